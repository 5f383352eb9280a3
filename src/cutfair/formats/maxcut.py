"""MAX-CUT benchmarks: a line `VERTICES [EDGES]`, then a line `U V [WEIGHT]` for each edge."""

from itertools import islice

from cutfair.formats.builder import Builder, Notify
from cutfair.formats.lines import at_line, whole_number
from cutfair.formats.rows import Table
from cutfair.model.errors import InputError
from cutfair.model.graph import Graph
from cutfair.model.limits import require_readable


def read_maxcut(text: str, notify: Notify) -> list[Graph]:
    table = Table(text, notify)
    if not table.head:
        return []
    with at_line(table.head[0].number):
        order, *counts = map(whole_number, table.head[0].fields)
        if len(counts) > 1 and counts[:-1] != [order]:  # A matrix's size gives the order twice.
            raise InputError("expected the numbers of vertices and edges")
        require_readable(order, sum(counts[-1:]))
    builder = Builder(notify)
    has_zero = any("0" in row.fields[:2] for row in islice(table, 1, None))
    builder.declare_numbered(order, first=0 if has_zero else 1)
    for row in islice(table, 1, None):
        with at_line(row.number):
            if len(row.fields) not in (2, 3):
                raise InputError("expected two vertices and a weight")
            source, target, weight, *_ = (*row.fields, "")
            builder.declared_edge(
                whole_number(source), whole_number(target), weight or None, row.number
            )
    if counts:
        builder.require_count(counts[-1])
    return [builder.finish()]
