"""networkx graphs, and the formats that networkx reads for us: LEDA and multiline lists."""

import re
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from cutfair.formats.builder import USUAL, Builder, Notify, request_of
from cutfair.model.errors import InputError
from cutfair.model.graph import Graph
from cutfair.model.limits import MAX_PARSED_CHARACTERS, require_readable, require_within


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
    has_data = any(data for _, data in graph.nodes(data=True)) or any(
        data for *_, data in graph.edges(data=True)
    )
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
