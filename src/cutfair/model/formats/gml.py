"""GML. networkx's reader refuses repeated edges, missing labels and text that is not ASCII."""

import html
import re
from collections.abc import Iterator

from cutfair.model.errors import InputError
from cutfair.model.formats.builder import Builder, Notify
from cutfair.model.graph import Graph

Entries = list[tuple[str, "str | Entries"]]

_TOKEN = re.compile(r'#[^\n]*|("[^"]*"?|[\[\]]|[^\s\[\]"]+)')


def read_gml(text: str, notify: Notify) -> list[Graph]:
    return [_graph(entries, notify) for entries in _lists(_parse(text), "graph")]


def _parse(text: str) -> Entries:
    def fault(position: int, cause: str) -> InputError:
        line = text.count("\n", 0, position) + 1
        return InputError(f"line {line}: {cause}")

    open_lists: list[Entries] = [[]]
    tokens = (match for match in _TOKEN.finditer(text) if match[1])
    for match in tokens:
        if match[1] == "]" and len(open_lists) > 1:
            open_lists.pop()
            continue
        value = following[1] if (following := next(tokens, None)) else "]"
        if not re.fullmatch(r"[A-Za-z_][\w.-]*", match[1]) or value == "]":
            raise fault(match.start(), f"expected a GML key and its value at {match[1][:40]!r}")
        if value == "[":
            inner: Entries = []
            open_lists[-1].append((match[1], inner))
            open_lists.append(inner)
        elif value.count('"') == 1:
            raise fault(match.start(), "a quoted text is never closed")
        else:
            open_lists[-1].append((match[1], value.strip('"')))
    if len(open_lists) > 1:
        raise InputError("the GML text is cut off: a [ is never closed")
    return open_lists[0]


def _lists(entries: Entries, key: str) -> Iterator[Entries]:
    for name, value in entries:
        if name == key:
            if isinstance(value, str):
                raise InputError(f"a GML {key} must be a list in brackets")
            yield value


def _text(entries: Entries, key: str, owner: str) -> str:
    found = [value for name, value in entries if name == key]
    if len(found) != 1 or not isinstance(found[0], str):
        raise InputError(f"each GML {owner} needs exactly one {key}")
    return found[0]


def _graph(entries: Entries, notify: Notify) -> Graph:
    builder = Builder(notify)
    for node in _lists(entries, "node"):
        key = _text(node, "id", "node")
        builder.declare(key)
        if any(name == "label" for name, _ in node):
            # Python refuses to convert a character reference of thousands of digits.
            label = re.sub(r"&(?=#\d{10})", "&amp;", _text(node, "label", "node"))
            builder.labels[key] = html.unescape(label) or key
    for edge in _lists(entries, "edge"):
        builder.declared_edge(_text(edge, "source", "edge"), _text(edge, "target", "edge"))
        builder.has_weights |= any(
            name not in ("source", "target", "id", "key") for name, _ in edge
        )
    return builder.finish()
