"""Graphs from networkx: its own, its named ones, and LEDA and multiline lists, which it reads."""

import os
import re
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from itertools import chain
from pathlib import Path
from typing import Any

from cutfair.formats.builder import USUAL, Builder, Notify, request_of
from cutfair.model.errors import InputError, closest, did_you_mean
from cutfair.model.graph import Graph
from cutfair.model.limits import MAX_PARSED_CHARACTERS, require_readable, require_within
from cutfair.model.names import named_graph

# networkx makes each with NAME_graph().
_GENERATORS = (
    *("karate_club", "les_miserables", "florentine_families", "davis_southern_women"),
    *("bull", "chvatal", "cubical", "desargues", "diamond", "dodecahedral", "frucht", "heawood"),
    *("hoffman_singleton", "house", "house_x", "icosahedral", "krackhardt_kite", "moebius_kantor"),
    *("octahedral", "pappus", "petersen", "sedgewick_maze", "tetrahedral", "truncated_cube"),
    *("truncated_tetrahedron", "tutte"),
)
NETWORKX_NAMES = {name: name for name in _GENERATORS} | {
    "karate": "karate_club",
    "lesmis": "les_miserables",
    "florentine": "florentine_families",
    "davis": "davis_southern_women",
}
_FAMILIES = {"k": "K", "complete": "K", "p": "P", "path": "P", "c": "C", "cycle": "C"}
# graph6 has no dot and no slash.
_PATH = re.compile(r"/|\.[A-Za-z]\w*$")


def networkx_builder(graph: Any, notify: Notify) -> Builder:
    require_readable(len(graph.nodes))
    builder = Builder(notify, graph.is_directed(), has_named_data=True)
    name = USUAL if builder.weight_name is None else builder.weight_name
    for node, data in graph.nodes(data=True):
        builder.vertex(node)
        builder.has_vertex_weights |= data.get(USUAL) is not None
        if builder.keeps_attributes:
            builder.vertex_attributes[node] = data
    builder.graph_attributes = graph.graph
    for source, target, data in graph.edges(data=True):
        builder.edge(source, target, _spelt(data[name]) if name in data else None)
        builder.describe_edge(source, target, data)
        builder.has_edge_data |= bool(data.keys() - {name, "id", "key", "source", "target"})
    return builder


def from_networkx(graph: Any, notify: Notify) -> Graph:
    """A graph that has more than vertices and edges is kept as it is now, for a user's function."""
    simple = networkx_builder(graph, notify).finish(names=list(graph.nodes))
    has_data = any(data for *_, data in chain(graph.nodes(data=True), graph.edges(data=True)))
    if has_data or graph.graph or graph.is_directed() or graph.is_multigraph():
        return replace(simple, original=graph.copy().copy)
    return simple


def _spelt(weight: object) -> str:
    """A float stands for the shortest decimal that gives it, so that 0.1 + 0.2 is 0.3."""
    try:
        return str(weight)
    except ValueError:
        raise InputError("a weight is past the limit of digits") from None


def read_with_networkx(kind: str, read: Callable[[Any], Any], notify: Notify) -> Graph:
    import networkx as nx

    try:
        graph = read(nx)
    except Exception as error:  # Its readers raise whatever bad input happens to cause.
        raise InputError(f"bad {kind}: {' '.join(str(error).split())[:120]}") from None
    return networkx_builder(graph, notify).finish()


def read_whole(kind: str, text: str, read: Callable[[Any], Any], notify: Notify) -> list[Graph]:
    require_within(len(text), MAX_PARSED_CHARACTERS, f"characters of {kind}")
    return [read_with_networkx(kind, read, notify)]


def read_leda(text: str, notify: Notify) -> list[Graph]:
    labels = re.findall(r"(?m)^\|\{(.+)\}\| *$", text[:MAX_PARSED_CHARACTERS])
    if len(set(labels)) < len(labels):  # networkx would merge them.
        raise InputError("some LEDA vertices share a label: give each its own")

    def read(nx: Any) -> Any:
        graph = nx.parse_leda(text.strip())
        for *_, data in graph.edges(data=True) if request_of(notify).weight else ():
            data[USUAL] = data.pop("label")
        return graph

    return read_whole("LEDA", text, read, notify)


def read_multiline(text: str, notify: Notify) -> list[Graph]:
    lines = (line[0] for line in re.finditer(r"(?m)^[^#\n].*", text))
    return read_whole("multiline list", text, lambda nx: nx.parse_multiline_adjlist(lines), notify)


def networkx_name(text: str) -> str | None:
    """The generator that `karate`, `Karate club` or `karate_club_graph` means."""
    return NETWORKX_NAMES.get(re.sub(r"[\s-]", "_", text.lower()).removesuffix("_graph"))


def networkx_graph(name: str) -> Any:
    import networkx as nx

    return getattr(nx, f"{name}_graph")()


def no_such_graph(text: str, graph6_fault: str) -> InputError:
    if _PATH.search(text):
        return no_such_file(text)
    if suggestion := _family_name(text) or closest(text, NETWORKX_NAMES):
        return InputError(
            f"{text[:80]!r} is no file, graph name or graph6{did_you_mean(suggestion)}"
        )
    return InputError(f"{text[:80]!r} is no file, graph name or graph6: {graph6_fault}")


def no_such_file(text: str) -> InputError:
    folder, name = os.path.split(text)
    near = None
    with suppress(OSError, ValueError):
        near = closest(name, (entry.name for entry in Path(folder).iterdir()))
    suggestion = near and repr(str(Path(folder, near)))
    return InputError(f"there is no file {text[:200]!r}{did_you_mean(suggestion)}")


def _family_name(text: str) -> str | None:
    """K2,3 for K2.3 or K2x3, and P5 for path5."""
    match = re.fullmatch(r"([a-z]+?)(?:_graph)?[\W_]*(\d[\d\Wx_]*)", text.lower(), re.ASCII)
    if match is None or match[1] not in _FAMILIES:
        return None
    name = _FAMILIES[match[1]] + ",".join(re.findall(r"\d+", match[2]))
    with suppress(InputError):
        return name if named_graph(name) else None
    return None
