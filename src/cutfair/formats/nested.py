"""Graphs as nested values, in JSON or pasted from code: lists, matrices or node-link records."""

import re
from collections.abc import Hashable, Iterable
from dataclasses import replace
from functools import lru_cache
from typing import Any

from cutfair.formats.builder import (
    USUAL,
    Builder,
    Notify,
    Request,
    held_together,
    ignore,
    request_of,
    weight_key,
)
from cutfair.formats.detection import settled
from cutfair.formats.from_networkx import read_with_networkx
from cutfair.formats.literals import line_of, load_json, load_literal, plain_value, vertex_name
from cutfair.formats.matrix import Likeness, entries, is_binary, likeness, matrix_graph
from cutfair.formats.table import Body, end_columns, names_ends, weight_column
from cutfair.model.errors import InputError
from cutfair.model.graph import Graph
from cutfair.model.limits import require_readable

_COUNT_KEYS = ("n", "order", "num_nodes", "num_vertices")


def read_nested(text: str, notify: Notify, shape: str | None = None) -> list[Graph]:
    """`shape` is edgelist, adjlist or matrix; None tells it from the content."""
    data = _load(text, notify)
    if request_of(notify).columns:
        shape = "edgelist"
    if isinstance(data, list) and data and all(isinstance(x, dict) and "nodes" in x for x in data):
        return held_together(_node_link_graph(record, notify) for record in data)
    if isinstance(data, dict):
        return [_from_dictionary(data, notify, shape)]
    if not isinstance(data, list | tuple):
        raise InputError("expected a list or a dictionary")
    if data and all(isinstance(item, str | int) for item in data) and len(data) == 2:
        data = [data]
    shape = shape or settled(_shapes(data), lambda name: [_from_list(data, ignore, name)])
    return [_from_list(data, notify, shape)]


def _load(text: str, notify: Notify) -> Any:
    try:
        return load_json(text, keeps_lines=request_of(notify).weight is not None)
    except InputError as error:
        if "bad JSON" not in str(error) or re.match(r'[\s\[]*\{\s*"(nodes|directed)"', text):
            raise
    if re.search(r"(?<!<)->|DiGraph|OutEdge|DirectedEdge|[→\uf3d5]", text):
        notify("directions are dropped: every arc is an edge")
    return load_literal(text)


def _cells(rows: Iterable[Any]) -> list[list[str]]:
    return [list(map(str, row)) for row in rows]


def _shapes(data: Any) -> list[str]:
    if not data or not all(isinstance(row, list) for row in data):
        return ["edgelist"]
    widths = set(map(len, data))
    if widths == {len(data)} and (score := likeness(_cells(data[:60]), len(data) <= 60)):
        return ["matrix"] if score is Likeness.SURELY else ["matrix", "edgelist"]
    if widths == {3} and len(data) > 2 and is_binary(_cells(data[:60])):
        return ["matrix", "edgelist"]
    if not all(type(end) is int and 0 <= end <= len(data) for row in data for end in row):
        return ["edgelist"]
    if not are_neighbours(data):
        return ["edgelist"] if widths in ({2}, {3}) else ["adjlist", "edgelist"]
    has_repeats = len({frozenset(row[:2]) for row in data}) < len(data)
    return ["adjlist", "edgelist"] if widths <= {2, 3} and not has_repeats else ["adjlist"]


def _first_number(rows: Any) -> int:
    """Lists of neighbours count from 0, unless only counting from 1 fits."""
    if any(0 in row for row in rows):
        return 0
    return int(any(len(rows) in row for row in rows) or _is_symmetric(rows, 1) > (not any(rows)))


def are_neighbours(rows: Any) -> bool:
    """Whether whole numbers are each vertex's neighbours, with every edge given both ways."""
    return _is_symmetric(rows, _first_number(rows))


def _is_symmetric(rows: Any, first: int) -> bool:
    numbers = range(first, first + len(rows))
    around = [set(row) for row in rows[:2000]]
    return all(
        v in numbers and v != u and (v - first >= len(around) or u in around[v - first])
        for u, row in enumerate(around, first)
        for v in row
    )


def _from_list(data: Any, notify: Notify, shape: str) -> Graph:
    if shape == "edgelist":
        return _node_link_graph({"edges": list(data)}, notify)
    if not all(isinstance(row, list | tuple) for row in data):
        raise InputError("expected a list of lists")
    if shape == "matrix":
        return matrix_graph(
            ((line_of(row), _cells([row])[0]) for row in data), range(len(data)), notify
        )
    rows = [list(map(vertex_name, row)) for row in data]
    builder = Builder(notify)
    builder.declare_numbered(len(rows), first := _first_number(rows))
    for vertex, row in enumerate(rows, first):
        for other in row:
            builder.declared_edge(vertex, other)
    return builder.finish_both_ways()


def _from_dictionary(data: dict[Any, Any], notify: Notify, shape: str | None) -> Graph:
    if shape != "adjlist" and _is_node_link(data):
        return _node_link_graph(data, notify)
    if all(isinstance(key, tuple) and not isinstance(data[key], list | dict) for key in data):
        return _node_link_graph({"edges": [(*key, weight) for key, weight in data.items()]}, notify)
    if not all(isinstance(around, list | tuple | dict) for around in data.values()):
        raise InputError('expected lists of neighbours, or a list named "edges" or "links"')
    if shape == "edgelist" or (shape is None and names_ends(list(map(str, data)))):
        return _from_columns(data, notify)
    if shape is None and _may_be_columns(data):
        settled(["adjlist", "edgelist"], lambda name: [_from_dictionary(data, ignore, name)])
    return _from_neighbours(data, notify)


def _from_columns(data: dict[Any, Any], notify: Notify) -> Graph:
    request, titles = request_of(notify), list(map(str, data))
    columns = [
        list(given.values() if isinstance(given, dict) else given) for given in data.values()
    ]
    if len(columns) < 2 or len(set(map(len, columns))) > 1:
        raise InputError("the columns of edges must be two or more, of one length")
    rows = list(zip(*columns, strict=True))
    body = Body(len(titles), lambda: (_cells([row])[0] for row in rows))
    ends = end_columns(titles, body, request) or (0, 1)
    used, further = list(ends), [at for at in range(len(titles)) if at not in ends]
    if request.weight is not None:
        used.append(weight_column(titles, body, ends, request.weight))
        if used[2] >= len(titles):
            raise InputError("no column holds the weights")
        request = replace(request, weight=titles[used[2]])
    request.findings.append(f"the columns {', '.join(repr(titles[at][:40]) for at in used)}")
    edges = [(row[ends[0]], row[ends[1]], {titles[at]: row[at] for at in further}) for row in rows]
    return _node_link_graph({"edges": edges}, replace(request, columns=None))


def _may_be_columns(data: dict[Any, Any]) -> bool:
    """Whether the keys may name the columns of a table, as in `{"u": [0, 1], "v": [1, 2]}`."""
    lengths = set(map(len, data.values()))
    if len(data) < 2 or len(lengths) > 1 or lengths == {0}:
        return False
    lists = {str(key): list(map(str, around)) for key, around in data.items()}
    if all(isinstance(around, dict) for around in data.values()):
        corner = [cell for key in data for at, cell in data[key].items() if str(at) == str(key)]
        if any(cell != 0 and not isinstance(cell, dict) for cell in corner):
            return True
    elif any(key in around for key, around in lists.items()):
        return True
    are_words = not any(key.isdigit() or key[:1] == "(" for key in lists)
    return are_words and not any(name in lists for around in lists.values() for name in around)


def _from_neighbours(data: dict[Any, Any], notify: Notify) -> Graph:
    """JSON's keys are text, so vertices are matched by their text."""
    builder = Builder(notify, has_named_data=True)
    for vertex in data:
        builder.declare(str(vertex))
    for vertex, around in data.items():
        for other in around:
            if isinstance(other, list | tuple) and not isinstance(vertex, tuple):
                raise InputError('a neighbour must be one name; name a list of edges "edges"')
            detail = around[other] if isinstance(around, dict) else None
            if not isinstance(detail, int | float) or any(entries([str(detail)])):
                ends = str(vertex), str(vertex_name(other))
                line = line_of(detail) or line_of(around)
                builder.edge(*ends, _add_data(builder, *ends, detail), line)
            elif builder.weight_name is not None:
                builder.vertex(str(other))
    return builder.finish_both_ways()


def _is_node_link(record: dict[Any, Any]) -> bool:
    return not record.keys().isdisjoint(("edges", "links", "nodes", "elements"))


def _node_link_graph(record: dict[Any, Any], notify: Notify) -> Graph:
    """As networkx, D3, Gephi and Cytoscape write them."""
    keys = [key for key in ("edges", "links") if key in record]
    if not keys and request_of(notify).columns:
        raise InputError("--columns needs titled edges: records, or a dictionary of columns")
    if not keys and "elements" in record:
        return read_with_networkx("Cytoscape JSON", lambda nx: nx.cytoscape_graph(record), notify)
    if not keys and record.get("adjacency"):
        return read_with_networkx("adjacency JSON", lambda nx: nx.adjacency_graph(record), notify)
    if len(keys) != 1:
        raise InputError('node-link JSON needs one list named "edges" or "links"')
    edges = record[keys[0]]
    count: Any = next((record[key] for key in _COUNT_KEYS if isinstance(record.get(key), int)), [])
    nodes: Any = record.get("nodes", record.get("vertices", count))
    if not isinstance(edges, list) or not isinstance(nodes, list | int):
        raise InputError('"nodes" and "edges" or "links" must be lists')
    builder = Builder(notify, record.get("directed") in (True, "True"), has_named_data=True)
    if builder.keeps_attributes:
        builder.graph_attributes = plain_value(_data(record.get("graph", record.get("attributes"))))
    if isinstance(nodes, int):
        has_last = any(nodes in _edge(edge, builder)[:2] for edge in edges)
        builder.declare_numbered(nodes, first=int(has_last))
    elif nodes:
        require_readable(len(nodes))
        are_numbers = all(isinstance(end, int) for e in edges for end in _edge(e, builder)[:2])
        _declare(builder, nodes, are_numbers)
    for edge in edges:
        (builder.declared_edge if nodes else builder.edge)(*_edge(edge, builder), line_of(edge))
    return builder.finish()


def _data(record: Any, *structure: str) -> dict[Any, Any]:
    """A record's attributes. Gephi keeps them one level down."""
    if not isinstance(record, dict):
        return {}
    data = {key: value for key, value in record.items() if key not in structure}
    if isinstance(data.get("attributes"), dict):
        data.update(data.pop("attributes"))
    return data


def _declare(builder: Builder, nodes: list[Any], by_position: bool) -> None:
    for position, node in enumerate(nodes):
        key = node
        if isinstance(node, dict):
            key = node.get("id", node.get("key", position if by_position else node.get("name")))
            if by_position and not node.keys() & {"id", "key"}:
                builder.labels[position] = str(vertex_name(node.get("name", position)))
        builder.declare(key := vertex_name(key))
        if builder.keeps_attributes:
            builder.vertex_attributes[key] = plain_value(_data(node, "id", "key"))


@lru_cache(maxsize=100)
def _end_keys(keys: tuple[str, ...], columns: tuple[str, str] | None) -> list[str]:
    is_plain = "source" in keys and "target" in keys and not columns
    ends = None if is_plain else end_columns(keys, Body(0, list), Request(ignore, columns=columns))
    return [keys[at] for at in ends] if ends else ["source", "target"]


def _edge(edge: Any, builder: Builder) -> tuple[Hashable, Hashable, str | None]:
    if isinstance(edge, dict):
        ends = _end_keys(tuple(map(str, edge)), builder.notify.columns)
        edge = [*map(edge.get, ends), _data(edge, *ends, "id", "key", "undirected")]
    elif builder.notify.columns:
        raise InputError("--columns needs titled edges: records, or a dictionary of columns")
    if not isinstance(edge, list | tuple) or len(edge) not in (2, 3):
        raise InputError("an edge must be a pair, or have a source and a target")
    source, target = vertex_name(edge[0]), vertex_name(edge[1])
    return source, target, _add_data(builder, source, target, edge[2]) if edge[2:] else None


def _add_data(builder: Builder, source: Hashable, target: Hashable, detail: Any) -> str | None:
    """Note an edge's other data, and give its weight."""
    name = builder.weight_name or USUAL
    if isinstance(detail, dict):
        if builder.keeps_attributes:
            builder.describe_edge(source, target, plain_value(detail))
        if name not in detail:
            name = weight_key(map(str, detail), name)
        if builder.weight_name == name == USUAL and USUAL not in detail:
            name = "value"  # as D3 has it
        builder.has_edge_data |= bool(detail.keys() - {name})
        detail = detail.get(name)
    elif name != USUAL:
        return None
    return None if detail in (None, "None", []) else str(detail)
