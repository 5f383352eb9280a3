"""Parsing JSON, and values pasted from Python, Sage or Mathematica. Nothing is evaluated."""

import json
import json.scanner
import re
from bisect import bisect
from collections.abc import Callable, Iterator
from typing import Any, cast

from cutfair.model.errors import InputError
from cutfair.model.limits import MAX_EDGES, MAX_PARSED_CHARACTERS, MAX_VERTICES, require_within

_ARROW = r"<->|->|\\\[(?:Und|D)irectedEdge\]|[↔→\uf3d4\uf3d5]"
_CALL = r"(?:\w+\.)?(?:\w*Graph|\w*View|\w*irectedEdge|array|[mM]atrix|u?int\d+|float\d+|str_)"
_TEXT = r""""(?:[^"\\\n]|\\.)*+"|'(?:[^'\\\n]|\\.)*+'"""
_ATOM = rf"{_TEXT}|(?:[\w.+]|-(?!>)|(?<=\d)/(?=\d))++"
_ASSIGNMENT = r"\s*(?:\w+ *= *)?"
_TOKEN = re.compile(rf"#.*|({_ARROW}|(?:{_CALL})?[(\[{{]|{_ATOM}|[^\s,;])")
_OPENING = re.compile(
    rf"{_ASSIGNMENT}(?:(?:{_CALL})[(\[]\s*[(\[{{]|[(\[{{]\s*(?:[(\[{{\]}}]|(?:{_CALL})[(\[]"
    rf"|(?:{_ATOM})\s*(?:[,:]|{_ARROW})|\d+ +\d+[\])]))"
)
_GROUP = r"[(\[{][^][(){}\n]*[)\]}]"
# Two bracketed groups on a line may be two edges, or the two names of one.
TWO_GROUPS = re.compile(rf"({_GROUP})[ \t;,]+({_GROUP})([ \t;,]+(?:\{{.*\}}|[-\d.]+))?$", re.M)
_CLOSING = {"(": ")", "[": "]", "{": "}"}
_DEEPEST = 20


class _Written(float):
    """A JSON fraction that remembers its spelling, so that a weight stays exact."""

    __slots__ = ("text",)

    def __init__(self, text: str) -> None:
        self.text = text

    def __str__(self) -> str:
        return self.text


class _List(list[Any]):
    line: int


class _Record(dict[Any, Any]):
    line: int


def line_of(value: object) -> int | None:
    """The line on which a JSON list or object starts, if `load_json` was asked to keep it."""
    return value.line if isinstance(value, _List | _Record) else None


def _decoder_with_lines(text: str) -> json.JSONDecoder:
    """Several times slower, since only the scanner in Python tells where it is."""
    decoder: Any = json.JSONDecoder(parse_float=_Written)
    line_ends = [match.start() for match in re.finditer("\n", text)]

    def with_line(parse: Callable[..., Any], kind: type[_List | _Record]) -> Callable[..., Any]:
        def parse_with_line(place: tuple[str, int], *rest: Any) -> tuple[Any, int]:
            plain, end = parse(place, *rest)
            value = kind(plain)
            value.line = bisect(line_ends, place[1] - 1) + 1
            return value, end

        return parse_with_line

    decoder.parse_array = with_line(decoder.parse_array, _List)
    decoder.parse_object = with_line(decoder.parse_object, _Record)
    decoder.scan_once = json.scanner.py_make_scanner(decoder)  # type: ignore[attr-defined]
    return cast(json.JSONDecoder, decoder)


def is_literal(opening: str) -> bool:
    return _OPENING.match(opening) is not None and not re.match(r"\([^()]*\)[ \t]+\w", opening)


def load_json(text: str, *, keeps_lines: bool = False) -> Any:
    most = MAX_EDGES + MAX_VERTICES
    require_within(text.count("[") + text.count("{"), most, "JSON lists and objects")
    require_within(text.count(","), 4 * most, "JSON values")
    try:
        if keeps_lines and len(text) <= MAX_PARSED_CHARACTERS:
            return _decoder_with_lines(text).decode(text)
        return json.loads(text, parse_float=_Written)
    except json.JSONDecodeError as error:
        raise InputError(f"line {error.lineno}: bad JSON: {error.msg}") from None
    except (RecursionError, ValueError):
        raise InputError("the JSON is nested too deeply, or holds too long a number") from None


def load_literal(text: str) -> Any:
    """Sets become lists, arrows pairs, and fractions stay text. Several values make a list."""
    require_within(len(text), MAX_PARSED_CHARACTERS, "characters that are not JSON")
    text = re.sub(rf"\A{_ASSIGNMENT}", "", text)
    values = _values((match[1] for match in _TOKEN.finditer(text) if match[1]), "", 0)
    if len(values) > 1 and any(map(_is_list_of_pairs, values)):
        raise InputError(
            "there are several lists of edges: give one graph a file, or, if each list is one "
            "edge, put brackets around them all"
        )
    return values[0] if len(values) == 1 else values


def _is_list_of_pairs(value: Any) -> bool:
    return (
        bool(value) and type(value) is list and all(type(item) in (list, tuple) for item in value)
    )


def _values(tokens: Iterator[str], closing: str, depth: int) -> Any:
    """What stands before the closing bracket: a list, or a dictionary if it has colons."""
    values: list[Any] = []
    entries: dict[Any, Any] = {}
    for token in tokens:
        if token == closing:
            if entries and values:
                raise InputError("a dictionary has a key without a value")
            return entries or values
        if values and token == ":":
            key = values.pop()
            entries[vertex_name(key)] = _value(next(tokens, ""), tokens, depth)
        elif values and re.fullmatch(_ARROW, token):
            values.append((values.pop(), _value(next(tokens, ""), tokens, depth)))
        else:
            values.append(_value(token, tokens, depth))
    if closing or entries:
        raise InputError(f"the text is cut off: a {closing or '}'} is missing")
    return values


def _value(token: str, tokens: Iterator[str], depth: int) -> Any:
    if re.fullmatch(r"0|-?[1-9][0-9]{0,14}", token):
        return int(token)
    if re.fullmatch(_ATOM, token) and token != "...":
        return re.sub(r"\\(['\"\\])", r"\1", token[1:-1]) if token[0] in "'\"" else token
    if depth > _DEEPEST:
        raise InputError("the brackets are nested too deeply")
    if token[-1:] not in _CLOSING:
        raise InputError(f"unexpected {token[:40]!r}: paste only the whole list or dictionary")
    inner = _values(tokens, _CLOSING[token[-1]], depth + 1)
    if isinstance(inner, dict) or not inner or token in "[{":
        return inner
    if token == "(" or "irectedEdge" in token:
        return tuple(inner)
    parts = inner[0] if len(inner) == 1 else inner
    if "Graph" in token and _are_vertices_and_edges(parts):
        return {"nodes": parts[0], "edges": parts[1]}
    if len(inner) > 1:
        raise InputError(f"the options of {token[:-1]} are not read: leave them out")
    return inner[0]


def _are_vertices_and_edges(parts: Any) -> bool:
    if not isinstance(parts, list) or [type(part) for part in parts] != [list, list]:
        return False
    return all(isinstance(edge, tuple | list) for edge in parts[1])


def plain_value(value: Any) -> Any:
    """Python's own types for those that remember their spelling or their line."""
    if isinstance(value, dict):
        return {key: plain_value(item) for key, item in value.items()}
    if isinstance(value, list):
        return list(map(plain_value, value))
    return float(value) if isinstance(value, float) else value


def vertex_name(value: Any, depth: int = 0) -> Any:
    """JSON has no tuples, so a list stands for one."""
    if isinstance(value, list | tuple) and depth < 8:
        return tuple(vertex_name(item, depth + 1) for item in value)
    if isinstance(value, bool) or not isinstance(value, str | int | float) or value != value:
        raise InputError("a vertex is missing, or is not named by a text or a number")
    return float(value) if isinstance(value, float) else value
