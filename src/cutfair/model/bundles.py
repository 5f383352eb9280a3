"""An allocation as a user gives it: bundles of vertex names, in a list or as text."""

import re
import unicodedata
from collections.abc import Hashable, Iterable

from cutfair.model.allocation import Allocation, require_agents
from cutfair.model.errors import InputError
from cutfair.model.formats.node_link import load_json, vertex_name
from cutfair.model.graph import Graph

_QUOTED = r'"(?:[^"]|"")*"'
_MOST_NAMED = 10


def parse_bundles(text: str, graph: Graph) -> list[list[Hashable]]:
    """JSON (a list of lists, or what `decide --json` prints), `a,b|c`, or one bundle a line.

    >>> parse_bundles("{0, 1} {2}", Graph.from_edges(3, []))
    [['0', '1'], ['2']]
    """
    text = unicodedata.normalize("NFC", text.strip())
    if re.match(r'\[\s*\[|\{\s*"[^"]*"\s*:', text):
        data = load_json(text)
        data = data.get("allocation") if isinstance(data, dict) else data
        if not isinstance(data, list) or not all(isinstance(bundle, list) for bundle in data):
            raise InputError("the JSON holds no allocation: expected a list of lists of vertices")
        return [[vertex_name(name) for name in bundle] for bundle in data]
    known = set(map(str, graph.names))
    if text.startswith("{") and text.endswith("}"):
        parts = re.split(r"\}[\s,;|]*\{", text[1:-1])
    elif "\n" in text:
        parts = [line for line in text.split("\n") if line.strip() and not re.match(r"#\s", line)]
    else:
        parts = _split(text, "|" if "|" in text else ";")
    return [[name for piece in _split(p, ",;\t") for name in _names(piece, known)] for p in parts]


def _split(text: str, delimiters: str) -> list[str]:
    """At the delimiters that stand outside quotes."""
    return re.findall(rf"(?:^|(?<=[{delimiters}]))(?:{_QUOTED}|[^{delimiters}])*", text)


def _names(piece: str, known: set[str]) -> list[str]:
    piece = piece.strip()
    words = [piece] if piece in known else re.findall(rf"{_QUOTED}|\S+", piece)
    return [w[1:-1].replace('""', '"') if re.fullmatch(_QUOTED, w) else w for w in words]


def to_allocation(graph: Graph, bundles: Iterable[Iterable[Hashable]]) -> Allocation:
    """Names may be given as text, so that "7" finds the vertex 7."""
    vertex_of: dict[Hashable, int] = {str(name): v for v, name in enumerate(graph.names)}
    vertex_of |= {name: vertex for vertex, name in enumerate(graph.names)}
    owner: dict[int, int] = {}
    allocation = []
    for agent, names in enumerate(bundles, start=1):
        bundle = set()
        for name in names:
            vertex = vertex_of.get(name, vertex_of.get(str(name)))
            if vertex is None:
                raise InputError(f"bundle {agent} holds the unknown vertex {name!r}")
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
