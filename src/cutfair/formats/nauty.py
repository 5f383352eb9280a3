"""Files of graph6 and sparse6: one graph a line."""

import re
from collections.abc import Iterator

from cutfair.formats.builder import Builder, Notify, ignore, request_of
from cutfair.formats.lines import Line, at_line, numbered_lines
from cutfair.model.errors import InputError
from cutfair.model.graph import Edge, Graph
from cutfair.model.graph6 import checked_graph6, digits_of, from_graph6, split_order
from cutfair.model.limits import MAX_EDGES, MAX_VERTICES, require_readable, require_within

_HEADER = re.compile(r"^>>(graph|sparse)6<<")


def read_nauty(text: str, notify: Notify) -> Iterator[Graph]:
    """Every line is checked before the first graph is given, but they are not all held at once."""
    if request_of(notify).weight is not None:
        raise InputError("weights are asked for, and graph6 and sparse6 have none")
    line = ""
    for number, line in _lines(text):
        with at_line(number):
            if line[0] in ":&;":
                read_line(line, notify)
            else:
                checked_graph6(line)
    if line.startswith(":") and not text.rstrip(" \t").endswith("\n"):
        notify("the last sparse6 line has no line end; if the file was cut off, edges are missing")
    return (read_line(line, ignore) for _, line in _lines(text))


def _lines(text: str) -> Iterator[Line]:
    for number, line in numbered_lines(text):
        if (bare := _HEADER.sub("", line)) and not re.match(r"#\s", line):
            yield number, bare


def read_line(line: str, notify: Notify) -> Graph:
    if line.startswith(("&", ";")):
        raise InputError("digraph6 and incremental sparse6 are not read")
    if not line.startswith(":"):
        return from_graph6(line)
    order, edges = sparse6_edges(line)
    builder = Builder(notify)
    builder.declare_numbered(order, first=0)
    for edge in edges:
        builder.edge(*edge)
    return builder.finish()


def is_graph6(word: str) -> bool:
    try:
        checked_graph6(word)
    except InputError:
        return False
    return True


def sparse6_edges(text: str) -> tuple[int, Iterator[Edge]]:
    """The order and the edges as listed, with any loops and repeats."""
    if not text.startswith(":"):
        raise InputError("sparse6 starts with a colon")
    order, body = split_order(digits_of(text[1:], "sparse6"), "sparse6")
    require_readable(order)
    width = max(order - 1, 0).bit_length()
    require_within(6 * len(body) // (1 + width), 2 * MAX_EDGES + MAX_VERTICES, "sparse6 entries")
    return order, _edges(order, width, body)


def _edges(order: int, width: int, body: bytes) -> Iterator[Edge]:
    current = bits = held = 0
    is_over = False
    for digit in body:
        bits, held = bits << 6 | digit, held + 6
        if is_over:
            break
        while held > width:
            step, other = divmod(bits >> held - 1 - width, 1 << width)
            if is_over := current + step >= order or other >= order:
                break
            held -= 1 + width
            bits &= (1 << held) - 1
            current += step
            if other > current:
                current = other
            else:
                yield other, current
    # What is left must be padding: fewer than six bits, all ones but perhaps the first.
    if held >= 6 or ~bits & (1 << max(held - 1, 0)) - 1:
        raise InputError("the sparse6 text is cut off, or names a vertex past its count")


def from_sparse6(text: str) -> Graph:
    """Read one simple graph, with no header and no line end.

    >>> from_sparse6(":Fa@x^").edges
    ((0, 1), (0, 2), (1, 2), (5, 6))
    """
    order, listed = sparse6_edges(text)
    edges: set[Edge] = set()
    for edge in listed:
        if edge[0] == edge[1] or edge in edges:
            raise InputError("the sparse6 graph has a loop or a repeated edge")
        edges.add(edge)
    return Graph.from_edges(order, edges)
