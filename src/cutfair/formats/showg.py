"""What nauty's showg and listg print: `Graph 1, order 3.`, then lists, a matrix or edges."""

import re
from collections.abc import Iterator
from itertools import chain, islice, pairwise

from cutfair.formats.builder import Builder, Notify, held_together
from cutfair.formats.lines import at_line, numbered_lines, whole_number
from cutfair.formats.matrix import matrix_graph
from cutfair.model.errors import InputError
from cutfair.model.graph import Graph

TITLE = re.compile(r"Graph \d+, order (\d{1,30})\.")


def read_showg(text: str, notify: Notify) -> list[Graph]:
    return held_together(_graphs(text, notify))


def _graphs(text: str, notify: Notify) -> Iterator[Graph]:
    line, position = 1, 0
    for title, following in pairwise(chain(TITLE.finditer(text), [None])):
        if title:
            line, position = line + text.count("\n", position, title.start()), title.start()
            body = text[title.end() : following and following.start()]
            with at_line(line):
                yield _graph(body, int(title[1]), line, notify)


def _graph(body: str, order: int, line: int, notify: Notify) -> Graph:
    builder = Builder(notify)
    if ":" in body:
        builder.declare_numbered(order, first=0 if re.match(r"\s*0 *:", body) else 1)
        if not body.count(":") == body.count(";") == order or not body.rstrip().endswith(";"):
            raise InputError(f"the graph does not have {order} lists: cut off?")
        for listing in re.finditer(r"([^:;]*):([^;]*);", body):
            for other in _numbers(listing[2]):
                builder.declared_edge(whole_number(listing[1].strip()), other, None, line)
    elif re.match(rf"\s*{order} \d+ *(\n|$)", body):
        numbers = _numbers(body)
        builder.declare_numbered(next(numbers), first=int(order in islice(_numbers(body), 2, None)))
        size = next(numbers)
        for source, target in zip(numbers, numbers, strict=False):
            builder.declared_edge(source, target, None, line)
        builder.require_count(size)
    else:
        builder.declare_numbered(order)
        rows = ((None, list(row.replace(" ", "")[: order + 1])) for _, row in numbered_lines(body))
        return matrix_graph(rows, range(order), notify)
    return builder.finish_both_ways()


def _numbers(text: str) -> Iterator[int]:
    return (whole_number(word[0]) for word in re.finditer(r"\S+", text))
