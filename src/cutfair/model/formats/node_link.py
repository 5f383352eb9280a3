"""Node-link JSON, as networkx and D3 write it, and plain JSON lists of edges."""

import json
from collections.abc import Hashable
from typing import Any

from cutfair.model.errors import InputError
from cutfair.model.formats.builder import Builder, Notify
from cutfair.model.graph import Graph


def load_json(text: str) -> Any:
    try:
        return json.loads(text)
    except json.JSONDecodeError as error:
        raise InputError(f"line {error.lineno}: bad JSON: {error.msg}") from None
    except (RecursionError, ValueError):
        raise InputError("the JSON is nested too deeply, or holds too long a number") from None


def vertex_name(value: Any, depth: int = 0) -> Hashable:
    """JSON has no tuples, so a list stands for one."""
    if isinstance(value, list) and depth < 8:
        return tuple(vertex_name(item, depth + 1) for item in value)
    if isinstance(value, bool) or not isinstance(value, str | int | float) or value != value:
        raise InputError("a vertex is missing, or is not named by a text or a number")
    return value


def read_node_link(text: str, notify: Notify) -> list[Graph]:
    data = load_json(text)
    if isinstance(data, list) and data and all(isinstance(x, dict) and "nodes" in x for x in data):
        return [_graph(record, notify) for record in data]
    return [_graph({"edges": data} if isinstance(data, list) else data, notify)]


def _graph(record: Any, notify: Notify) -> Graph:
    keys = [key for key in ("edges", "links") if isinstance(record, dict) and key in record]
    if len(keys) != 1:
        raise InputError('node-link JSON needs one list named "edges" or "links"')
    edges, nodes = record[keys[0]], record.get("nodes", [])
    if not isinstance(edges, list) or not isinstance(nodes, list):
        raise InputError('"nodes" and "edges" or "links" must be lists')
    builder = Builder(notify)
    pairs = [_ends(edge, builder) for edge in edges]
    by_position = all(isinstance(end, int) for pair in pairs for end in pair)
    for position, node in enumerate(nodes):
        if isinstance(node, dict) and "id" not in node and by_position:
            builder.declare(position)
            builder.labels[position] = str(vertex_name(node.get("name", position)))
        else:
            name = node.get("id", node.get("name")) if isinstance(node, dict) else node
            builder.declare(vertex_name(name))
    for pair in pairs:
        (builder.declared_edge if nodes else builder.edge)(*pair)
    return builder.finish()


def _ends(edge: Any, builder: Builder) -> tuple[Hashable, Hashable]:
    if isinstance(edge, dict):
        builder.has_weights |= bool(edge.keys() - {"source", "target", "id", "key"})
        return vertex_name(edge.get("source")), vertex_name(edge.get("target"))
    if not isinstance(edge, list) or len(edge) not in (2, 3):
        raise InputError("an edge must be a pair, or have a source and a target")
    builder.has_weights |= len(edge) == 3
    return vertex_name(edge[0]), vertex_name(edge[1])
