"""Matrix Market: a square matrix whose non-zero entries are the edges."""

from collections.abc import Iterator

from cutfair.model.errors import InputError
from cutfair.model.formats.builder import (
    Builder,
    Notify,
    at_line,
    numbered_lines,
    real_number,
    whole_number,
)
from cutfair.model.graph import Edge, Graph
from cutfair.model.limits import require_readable


def read_matrix_market(text: str, notify: Notify) -> list[Graph]:
    banner = next(numbered_lines(text), (1, ""))[1].lower().split()
    if len(banner) != 5 or banner[1:3] not in (["matrix", "coordinate"], ["matrix", "array"]):
        raise InputError("line 1: expected `%%MatrixMarket matrix coordinate FIELD SYMMETRY`")
    rows = [(number, line.split()) for number, line in numbered_lines(text) if line[0] != "%"]
    if not rows:
        raise InputError("the matrix has no size line")
    is_dense = banner[2] == "array"
    with at_line(rows[0][0]):
        order, declared = _read_size(rows[0][1], is_dense, banner[4])
    if declared != len(rows) - 1:
        raise InputError(f"the header declares {declared} entries, and {len(rows) - 1} are listed")

    builder = Builder(notify)
    builder.declare_numbered(order)
    places = _dense_places(order, banner[4])
    zeros = 0
    for number, fields in rows[1:]:
        with at_line(number):
            if not is_dense and len(fields) < (2 if banner[3] == "pattern" else 3):
                raise InputError("the entry is incomplete")
            ends = next(places) if is_dense else tuple(map(whole_number, fields[:2]))
            amounts = [real_number(field) for field in fields[0 if is_dense else 2 :]]
            if amounts and not any(amounts):
                zeros += not is_dense
                continue
            builder.declared_edge(*ends)
            builder.has_weights |= any(amount != 1 for amount in amounts)
    if zeros:
        notify(f"entries that are zero are no edges (entries: {zeros})")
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
