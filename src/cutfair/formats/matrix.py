"""Adjacency matrices, with or without names above and beside them, one or several."""

import re
from collections.abc import Iterable, Iterator, Sequence
from enum import IntEnum
from itertools import chain, islice, product
from math import isnan

from cutfair.formats.builder import Builder, Notify
from cutfair.formats.lines import Line, at_line, is_amount, is_number, is_zero, real_number
from cutfair.formats.table import Table
from cutfair.model.errors import InputError
from cutfair.model.graph import Graph

Cells = list[str]

_WORDS = {"": "0", "false": "0", "true": "1"}
_LOOKED_AT = 60


class Likeness(IntEnum):
    """Whether some rows are an adjacency matrix."""

    NO = 0
    MAYBE = 1
    SURELY = 2


def split_cells(fields: Cells) -> Cells:
    """`0110` is four cells."""
    is_packed = len(fields) == 1 and len(fields[0]) < 100_000 and not fields[0].strip("01")
    return list(fields[0]) if is_packed else fields


def _amounts(rows: Sequence[Cells]) -> list[list[float]] | None:
    cells = [[_WORDS.get(x.lower(), x) for x in row[:_LOOKED_AT]] for row in rows[:_LOOKED_AT]]
    are_numbers = all(is_amount(cell) for row in cells for cell in row)
    return [list(map(real_number, row)) for row in cells] if are_numbers and cells else None


def is_binary(rows: Sequence[Cells]) -> bool:
    amounts = _amounts(rows)
    return amounts is not None and all(amount in (0, 1) for row in amounts for amount in row)


def likeness(rows: Sequence[Cells], is_whole: bool = True) -> Likeness:
    order = len(rows[0]) if rows else 0
    has_shape = len(rows) == order if is_whole else len(rows) <= order
    amounts = _amounts(rows) if has_shape and all(len(row) == order for row in rows) else None
    if not amounts:
        return Likeness.NO
    places = range(len(amounts))
    is_hollow = not any(amounts[at][at] for at in places)
    is_symmetric = all(amounts[i][j] == amounts[j][i] for i in places for j in range(i))
    is_upper = not any(amounts[i][j] for i in places for j in range(i))
    if order <= 2:
        is_typical = is_binary(rows) or (is_symmetric and "." in "".join(rows[0]))
        return Likeness.SURELY if is_hollow and is_typical else Likeness.NO
    if is_hollow:
        is_sure = is_symmetric or is_upper or order > 3 or is_binary(rows)
        return Likeness.SURELY if is_sure else Likeness.MAYBE
    if is_symmetric and is_binary(rows):
        return Likeness.SURELY
    return Likeness.MAYBE if is_symmetric and order > 3 else Likeness.NO


def margins(table: Table) -> tuple[Likeness, bool, bool]:
    """The table's likeness to a matrix, and whether names stand above it and beside it."""
    rows = [split_cells(row.fields) for row in table.head]
    if len(rows) > 1 and table.head[0].fields == [str(len(rows[1]))] and len(rows[1]) > 1:
        rows = rows[1:]
    if _has_names_twice(rows, table.is_short):
        return Likeness.SURELY, True, True
    options = [(Likeness.NO, False, False)]
    for top, left in product((False, True), repeat=2):
        body = [row[left:] for row in rows[top:]]
        if not body or not body[0] or not (rows[0][0] or (top and left)):
            continue
        order = len(body[0])
        if not (top or left) and order > 2 and len(body) >= order + 2 and is_binary(body):
            body = body[:order]  # Further matrices may follow.
        names = [rows[0][-order:]] if top else []
        if left:
            names.append([row[0] for row in rows[top:]])
        are_distinct = all(len(set(side)) == len(side) for side in names)
        if are_distinct and _fits_margins(rows[0], body, top, left):
            score = likeness(body, table.is_short or len(body) == order)
            # Names on both sides that differ may be those of two kinds of vertices.
            is_foreign = top and left and not re.fullmatch(r"[VX]1|[01]", names[0][0])
            options.append((min(score, Likeness.MAYBE) if is_foreign else score, top, left))
    return max(options, key=lambda option: option[0])


def _has_names_twice(rows: list[Cells], is_whole: bool) -> bool:
    first, beside = rows[0], [row[0] for row in rows[1:]]
    has_corner = not is_number(first[0]) and first[:1] != beside[:1]
    above = first[has_corner:]
    if not beside or beside != (above if is_whole else above[: len(beside)]):
        return False
    is_default = len(beside) <= 3 and beside[0] == "0"  # as pandas names any columns
    is_filled = not first[0] or max(map(len, rows[1:])) == len(above) + 1
    return is_filled and not is_default and bool(_amounts([row[1:] for row in rows[1:]]))


def _fits_margins(first: Cells, body: list[Cells], top: bool, left: bool) -> bool:
    order = len(body[0])
    corner = len(first) - order
    if top and (corner not in (0, left) or (corner and is_number(first[0]))):
        return False
    if order > 2 or not (top or left):
        return not top or not is_number(first[-1]) or first[-1] in (str(order - 1), str(order))
    # So small a matrix with a margin is more often a list of edges.
    if top and left:
        return not first[0] or first in (["0"], ["0", "1"], ["V1", "V2"])
    is_blank = not any(cell.strip("0.") for row in body for cell in row)
    return order == 2 and (is_blank or (not is_number(first[0]) and body[0][1:] == body[-1][:1]))


def read_matrix(text: str, notify: Notify) -> list[Graph]:
    table = Table(text, notify)
    if not table.head:
        return []
    is_likely, top, left = margins(table)
    rows = ((row.number, split_cells(row.fields)) for row in table)
    if not is_likely:
        top = not _amounts([table.head[0].fields]) or not table.head[0].fields[0]
        left = not table.head[0].fields[0] or not _amounts([table.head[-1].fields])
    if top or left:
        return [_named_matrix(table, top, left)]
    graphs = []
    for number, cells in rows:
        is_count = len(cells) == 1 and cells != ["0"]
        first = next(rows, (number, cells)) if is_count else (number, cells)
        order = len(first[1])
        graphs.append(matrix_graph(chain([first], islice(rows, order - 1)), range(order), notify))
    return graphs


def _named_matrix(table: Table, top: bool, left: bool) -> Graph:
    beside = [row.fields[0] for row in islice(table, top, 100_000)]
    above = table.head[0].fields
    names = above[len(above) == len(beside) + 1 :] if top else beside
    if top and left and names != beside and not re.fullmatch(r"[VX]1|[01]", names[0]):
        raise InputError("the rows and columns of an adjacency matrix must have the same names")
    blanks = len(names) if top and left else 0  # A spreadsheet may leave out its zeros.
    body = ((row.number, row.fields[left:]) for row in islice(table, top, None))
    filled = ((number, cells + [""] * (blanks - len(cells))) for number, cells in body)
    return matrix_graph(filled, beside if left else names, table.notify)


def matrix_graph(
    rows: Iterable[tuple[int | None, Cells]], names: Sequence[str | int], notify: Notify
) -> Graph:
    builder = Builder(notify)
    for name in names:
        builder.declare(name)
    place = -1
    for place, (number, cells) in enumerate(rows):
        with at_line(number):
            if len(cells) != len(names) or place >= len(names):
                raise InputError(f"the matrix is not {len(names)} by {len(names)}")
            for column, weight in entries(cells):
                builder.edge(names[place], names[column], weight, number)
    if place + 1 != len(names):
        raise InputError(f"the matrix has {place + 1} rows and {len(names)} columns: cut off?")
    builder.is_directed = builder.repeats < builder.distinct_edges
    return builder.finish_both_ways()


def entries(cells: Cells) -> Iterator[Line]:
    """The place and text of each cell that is not zero."""
    for column, cell in enumerate(cells):
        if cell != "0" and not is_zero(weight := _WORDS.get(cell.lower(), cell)):
            if isnan(real_number(weight)):
                raise InputError(f"{cell!r} is not a number: write 0 where there is no edge")
            yield column, weight
