"""Matrix Market: a square matrix whose non-zero entries are the edges."""

import re
from collections.abc import Iterator
from itertools import chain

from cutfair.formats.builder import Builder, Notify
from cutfair.formats.lines import at_line, data_lines, is_zero, numbered_lines, whole_number
from cutfair.model.errors import InputError
from cutfair.model.graph import Edge, Graph
from cutfair.model.limits import require_readable


def read_matrix_market(text: str, notify: Notify) -> list[Graph]:
    banner = next(numbered_lines(text), (1, ""))[1].lower().lstrip("%").split()
    if len(banner) != 5 or banner[1:3] not in (["matrix", "coordinate"], ["matrix", "array"]):
        raise InputError("line 1: expected `%%MatrixMarket matrix coordinate FIELD SYMMETRY`")
    rows = data_lines(text)
    is_dense = banner[2] == "array"
    number, size = next(rows, (1, ""))
    commented = re.search(r"(?m)^% *((\d+) +\2 +\d+) *$", text[:100_000])
    if commented and not is_dense and len(size.split()) == 2:
        rows, size = chain([(number, size)], rows), commented[1]
    with at_line(number):
        order, declared = _read_size(size.split(), is_dense, banner[4])

    builder = Builder(notify)
    if builder.weight_name is not None and banner[4] == "skew-symmetric":
        raise InputError("line 1: a skew-symmetric matrix has negative weights")
    builder.declare_numbered(order)
    places = _dense_places(order, banner[4])
    listed = zeros = 0
    for number, line in rows:
        listed, fields = listed + 1, line.split()
        with at_line(number):
            if not is_dense and len(fields) < (2 if banner[3] == "pattern" else 3):
                raise InputError("the entry is incomplete")
            source, target = next(places, (1, 1)) if is_dense else map(whole_number, fields[:2])
            amounts = fields[0 if is_dense else 2 :]
            if amounts and all(list(map(is_zero, amounts))):
                zeros += not is_dense
            else:
                builder.declared_edge(source, target, " ".join(amounts) or None, number)
    if declared != listed:
        raise InputError(f"the header declares {declared} entries, and {listed} are listed")
    if zeros:
        notify(f"entries that are zero are no edges (entries: {zeros})")
    builder.is_directed = banner[4] == "general" and builder.repeats < builder.distinct_edges
    return [builder.finish()]


def _read_size(fields: list[str], is_dense: bool, symmetry: str) -> tuple[int, int]:
    if len(fields) != (2 if is_dense else 3):
        raise InputError("this is not the size line of a matrix")
    order, columns, *entries = map(whole_number, fields)
    if order != columns:
        raise InputError(f"a graph needs a square matrix, not {order} by {columns}")
    require_readable(order, sum(entries))
    if entries or symmetry == "general":
        return order, entries[0] if entries else order * order
    return order, order * (order + (-1 if symmetry == "skew-symmetric" else 1)) // 2


def _dense_places(order: int, symmetry: str) -> Iterator[Edge]:
    for column in range(1, order + 1):
        first = 1 if symmetry == "general" else column + (symmetry == "skew-symmetric")
        yield from ((row, column) for row in range(first, order + 1))
