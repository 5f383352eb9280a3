"""An allocation as a user gives it: bundles of vertex names, in a list or as text."""

import re
import unicodedata
from collections.abc import Hashable, Iterable, Mapping
from typing import Any

from cutfair.formats.files import with_plain_spaces
from cutfair.formats.literals import load_json, vertex_name
from cutfair.model.allocation import Allocation, require_agents
from cutfair.model.errors import InputError
from cutfair.model.graph import Graph
from cutfair.model.results import Result, bundles_of

_QUOTED = r'"(?:[^"]|"")*"'
_MOST_NAMED = 10


def parse_bundles(text: str, graph: Graph) -> list[list[Hashable]]:
    """JSON (a list of lists, or what `decide --json` prints), `a,b|c`, or one bundle a line.

    >>> parse_bundles("{0, 1} {2}", Graph.from_edges(3, []))
    [['0', '1'], ['2']]
    """
    text = _plain(text).strip()
    if re.match(r'\[\s*\[|\{\s*"[^"]*"\s*:', text):
        data = load_json(text)
        data = data.get("allocation") if isinstance(data, dict) else data
        if not isinstance(data, list) or not all(isinstance(bundle, list) for bundle in data):
            raise InputError("the JSON holds no allocation: expected a list of lists of vertices")
        return [[vertex_name(name) for name in bundle] for bundle in data]
    known = {_plain(str(name)) for name in graph.names}
    delimiters = ",;\t"
    if declared := re.match(r'"?sep=(.)"?[,;]*\r?\n', text):
        text, delimiters = text[declared.end() :], delimiters + re.escape(declared[1])
    # A spreadsheet writes an empty row as delimiters alone.
    lines = [line for line in text.split("\n") if line.strip(f' \r"{delimiters}')]
    lines = [line for line in lines if not re.match(r"#\s", line)]
    text = "\n".join(lines).strip()
    if text.startswith("{") and text.endswith("}"):
        parts = re.split(r"\}[\s,;|]*\{", text[1:-1])
    elif "\n" in text:
        parts = lines
    else:
        parts = _split(text, "|" if "|" in text else ";")
    pieces = (_split(part, delimiters) for part in parts)
    return [[name for piece in bundle for name in _names(piece, known)] for bundle in pieces]


def _plain(text: str) -> str:
    return unicodedata.normalize("NFC", with_plain_spaces(text))


def _split(text: str, delimiters: str) -> list[str]:
    """At the delimiters that stand outside quotes."""
    return re.findall(rf"(?:^|(?<=[{delimiters}]))(?:{_QUOTED}|[^{delimiters}])*", text)


def _names(piece: str, known: set[str]) -> list[str]:
    piece = piece.strip()
    words = [piece] if piece in known else re.findall(rf"{_QUOTED}|\S+", piece)
    return [w[1:-1].replace('""', '"') if re.fullmatch(_QUOTED, w) else w for w in words]


def _items(values: Any, what: str) -> list[Any]:
    """A dictionary would give its keys, which may spell some other allocation."""
    try:
        if not isinstance(values, Mapping | bytes):
            return list(values)
    except TypeError:
        pass
    raise InputError(f"{what}, not {type(values).__name__}")


def _vertex(vertex_of: dict[Hashable, int], name: Any) -> int | None:
    try:
        return vertex_of[name]
    except (KeyError, TypeError):
        return vertex_of.get(_plain(str(name)))


def to_allocation(graph: Graph, bundles: Iterable[Iterable[Hashable]] | Result) -> Allocation:
    """Names may be given as text, so that "7" finds the vertex 7."""
    vertex_of: dict[Hashable, int] = {_plain(str(name)): v for v, name in enumerate(graph.names)}
    vertex_of |= {name: vertex for vertex, name in enumerate(graph.names)}
    owner: dict[int, int] = {}
    allocation = []
    listed = _items(bundles_of(bundles), "an allocation must be a list of bundles")
    for agent, names in enumerate(listed, 1):
        bundle = set()
        for name in _items(names, f"bundle {agent} must be a list of vertices"):
            vertex = _vertex(vertex_of, name)
            if vertex is None:
                shown = " ".join(repr(name).splitlines())
                raise InputError(f"bundle {agent} holds the unknown vertex {shown}")
            if vertex in owner:
                raise InputError(
                    f"vertex {name!r} is repeated: bundles {owner[vertex]} and {agent}"
                )
            owner[vertex] = agent
            bundle.add(vertex)
        if not bundle:
            raise InputError(f"bundle {agent} is empty")
        allocation.append(frozenset(bundle))
    if missing := [repr(graph.names[v]) for v in graph.vertices if v not in owner]:
        more = f" and {len(missing) - _MOST_NAMED} more" if missing[_MOST_NAMED:] else ""
        raise InputError(
            f"missing from every bundle: vertex {', '.join(missing[:_MOST_NAMED])}{more}"
        )
    require_agents(len(allocation))
    return tuple(allocation)
