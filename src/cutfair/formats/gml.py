"""GML. networkx's reader refuses repeated edges, missing labels and text that is not ASCII."""

import html
import re
from collections.abc import Iterator
from typing import Any

from cutfair.formats.builder import USUAL, Builder, Notify
from cutfair.formats.lines import at_line, typed
from cutfair.model.errors import InputError
from cutfair.model.graph import Graph

_TOKEN = re.compile(r'#[^\n]*|("[^"]*"?|[\[\]]|[^\s\[\]"]+)')
_KEY = re.compile(r"[A-Za-z_][\w.-]*")
_OTHER = "<other>"  # stands for any further key, and can be none
_KEPT = ("id", "label", "source", "target", "key", "weight", "value")


def read_gml(text: str, notify: Notify) -> list[Graph]:
    graphs, builder = [], Builder(notify, has_named_data=True)
    path: list[str] = []
    record: dict[str, str] = {}
    nested: list[dict[str, Any]] = []
    start = 0
    for line, depth, key, value in _entries(text):
        data = _note(nested, key, value) if builder.keeps_attributes else {}
        if value == "[" and depth < 2:
            path[depth:], record, start = [key], {}, line
        elif path[:1] != ["graph"] or (depth == 0 and key):
            if key == "graph" and depth == 0:
                raise InputError(f"line {line}: a GML graph must be a list in brackets")
        elif not key and depth == 0:
            builder.graph_attributes = _without(data, "node", "edge", "directed", "multigraph")
            graphs.append(builder.finish())
            builder = Builder(notify, has_named_data=True)
        elif not key and depth == 1:
            with at_line(start):
                _add(builder, path[1], record, data, start)
        elif depth == 1:
            if key in ("node", "edge"):
                raise InputError(f"line {line}: a GML {key} must be a list in brackets")
            builder.is_directed |= (key, value) == ("directed", "1")
        elif depth == 2 and key:
            if key.lower() == USUAL == (builder.weight_name or USUAL):
                key = USUAL
            is_weight = (key, path[1]) == (builder.weight_name, "edge")
            is_single = is_weight or (key in _KEPT[:4] and (key, path[1]) != ("label", "edge"))
            if key in record and is_single:
                raise InputError(f"line {line}: each GML {path[1]} needs exactly one {key}")
            is_kept = is_weight or (key in _KEPT and value != "[")
            record[key if is_kept else _OTHER] = value.strip('"')
    return graphs


def _entries(text: str) -> Iterator[tuple[int, int, str, str]]:
    """Line, depth, key and value. A list has the value `[`, and ends with an empty key."""
    tokens = (match for match in _TOKEN.finditer(text) if match[1])
    line, position, depth = 1, 0, 0
    for match in tokens:
        line, position = line + text.count("\n", position, match.start()), match.start()
        if match[1] == "]" and depth:
            depth -= 1
            yield line, depth, "", ""
            continue
        value = following[1] if (following := next(tokens, None)) else "]"
        if not _KEY.fullmatch(match[1]) or value == "]":
            raise InputError(f"line {line}: expected a GML key and its value at {match[1][:40]!r}")
        if value.count('"') == 1:
            raise InputError(f"line {line}: a quoted text is never closed")
        yield line, depth, match[1], value
        depth += value == "["
    if depth:
        raise InputError("the GML text is cut off: a [ is never closed")


def _unescaped(text: str) -> str:
    # Python refuses to convert a character reference of thousands of digits.
    return html.unescape(re.sub(r"&(?=#\d{10})", "&amp;", text))


def _note(nested: list[dict[str, Any]], key: str, value: str) -> dict[str, Any]:
    """Add an entry to the innermost of the open lists. Give that list if the entry closes it."""
    if not key:
        return nested.pop()
    entry: Any = (
        {} if value == "[" else _unescaped(value[1:-1]) if value[0] == '"' else typed(value)
    )
    if nested:
        nested[-1][key] = entry
    if value == "[":
        nested.append(entry)
    return {}


def _without(data: dict[str, Any], *keys: str) -> dict[str, Any]:
    return {key: value for key, value in data.items() if key not in keys}


def _add(
    builder: Builder, kind: str, record: dict[str, str], data: dict[str, Any], line: int
) -> None:
    if kind == "node":
        key = record.get("id", f"node {len(builder.index) + 1}")
        builder.declare(key)
        builder.labels[key] = _unescaped(record.get("label", "")) or key
        if builder.keeps_attributes:
            builder.vertex_attributes[key] = _without(data, "id", "label")
    elif kind == "edge":
        if not {"source", "target"} <= record.keys():
            raise InputError("each GML edge needs exactly one source and one target")
        weight = record.get("weight", record.get("value"))
        if builder.weight_name not in (None, USUAL):
            weight = record.get(builder.weight_name or USUAL)
        builder.early_edge(record["source"], record["target"], weight, line)
        builder.describe_edge(
            record["source"], record["target"], _without(data, "source", "target")
        )
        builder.has_edge_data |= _OTHER in record or "label" in record
