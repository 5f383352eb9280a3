"""Edge lists: two names a line, or one for a vertex that may have no edge."""

import re
from collections import Counter

from cutfair.model.errors import InputError
from cutfair.model.formats.builder import Builder, Notify
from cutfair.model.formats.rows import SPACES, Row, read_rows
from cutfair.model.graph import Graph

_NUMBER = re.compile(r"[-+]?(\d+([.,]\d*)?|[.,]\d+)([eE][-+]?\d+)?", re.ASCII)
_SOURCE = re.compile(r"(source|src|from|tail|head|start|origin)(node|vertex)?(id|name)?")
_TARGET = re.compile(r"(target|tgt|dst|dest|destination|to|head|tail|end)(node|vertex)?(id|name)?")
_NUMBERED_COLUMNS = re.compile(r"(node|vertex|id|name|person|end)(1 \1(2)|a \1b)")


def read_edge_list(text: str, notify: Notify, header: bool | None = None) -> list[Graph]:
    """`header` says whether the first row of edges is a header; None tells it from the content."""
    rows, delimiter = read_rows(text, notify)
    if not rows:
        return []
    _refuse_matrix(rows)
    start, columns = _preamble(rows, delimiter, header, notify)
    builder = Builder(notify)
    lone = []
    for row in rows[start:]:
        if row.is_odd:
            raise InputError(
                f"line {row.number} does not use the other lines' delimiter; "
                "quote it if it is one name"
            )
        if columns is None:
            _require_plain(row, delimiter)
        ends = [
            row.fields[at] for at in columns or (0, 1) if at < len(row.fields) and row.fields[at]
        ]
        if len(ends) == 2:
            builder.edge(*ends)
        elif len(ends) == 1 == sum(map(bool, row.fields)) or (ends and columns):
            builder.vertex(ends[0])
            lone.append(row.number)
        else:
            raise InputError(f"line {row.number}: a vertex name is missing")
        builder.has_weights |= len(row.fields) > 2 or row.has_attributes
    if lone:
        notify(f"line {lone[0]} has one name, which declares a vertex (such lines: {len(lone)})")
    _warn_of_look_alikes([str(name) for name in builder.index], notify)
    return [builder.finish()]


def _is_number(field: str) -> bool:
    return _NUMBER.fullmatch(field) is not None


def _refuse_matrix(rows: list[Row]) -> None:
    body = [row.fields[-len(rows) + 1 :] for row in rows[1:]] if len(rows) > 3 else []
    for table in ([row.fields for row in rows], body):
        is_square = len(table) >= 3 and all(len(fields) == len(table) for fields in table)
        if is_square and all(field in ("0", "1") for fields in table for field in fields):
            raise InputError("this looks like an adjacency matrix: list one edge a line instead")


def _fits(row: Row, delimiter: str) -> bool:
    """Whether the row can be an edge when no header explains further columns."""
    extra = row.fields[2:]
    if delimiter == SPACES and not all(map(_is_number, extra)):
        return False
    return not row.is_odd and all(name.count("(") == name.count(")") for name in row.fields[:2])


def _require_plain(row: Row, delimiter: str) -> None:
    if not _fits(row, delimiter):
        raise InputError(
            f"line {row.number} is not two names and a weight: quote names that hold the delimiter"
        )
    if len(row.fields) > 3 and all(field.isdigit() for field in row.fields):
        raise InputError(
            f"line {row.number} has {len(row.fields)} numbers, like an adjacency list: "
            "list one edge a line, or name the columns source and target in a header"
        )


def _named_columns(row: Row) -> tuple[int, int] | None:
    words = [re.sub(r"[\W_]", "", field.lower()) for field in row.fields]
    sources = [place for place, word in enumerate(words) if _SOURCE.fullmatch(word)]
    targets = [place for place, word in enumerate(words) if _TARGET.fullmatch(word)]
    for pair in ((one, other) for one in sources for other in targets if one != other):
        return pair
    return (0, 1) if _NUMBERED_COLUMNS.fullmatch(" ".join(words[:2])) else None


def _preamble(
    rows: list[Row], delimiter: str, header: bool | None, notify: Notify
) -> tuple[int, tuple[int, int] | None]:
    """How many rows are titles or the header, and the columns that a header names."""
    if header is False:
        return 0, None
    uses = Counter(field for row in rows for field in set(row.fields[:2]))

    def is_apart(row: Row) -> bool:
        return all(uses[field] <= 1 for field in row.fields[:2] if field)

    start, columns = _titles_and_header(rows, delimiter, [is_apart(row) for row in rows[:6]])
    if columns is None and header and start < len(rows):
        start, columns = start + 1, (0, 1)
    for row in rows[:start]:
        shown = " ".join(row.fields)[:40]
        notify(f"line {row.number} ({shown!r}) is read as a title or header; --no-header undoes it")
    if columns is None and len(rows) > start + 2 and len(first := rows[start].fields) > 1:
        counts_the_rest = first[1] == str(len(rows) - start - 1) and first[0].isdigit()
        if counts_the_rest or (is_apart(rows[start]) and not _is_number(first[0])):
            notify(f"line {rows[start].number} is read as an edge; if it is a header, use --header")
    return start, columns


def _titles_and_header(
    rows: list[Row], delimiter: str, apart: list[bool]
) -> tuple[int, tuple[int, int] | None]:
    for place, row in enumerate(rows[: len(apart)]):
        # Above a header, a row is a title unless it is an edge whose names occur again.
        if place and not apart[place - 1] and _fits(rows[place - 1], delimiter):
            break
        if apart[place] and (columns := _named_columns(row)):
            return place + 1, columns
    for place, row in enumerate(rows[: min(len(apart), len(rows) - 2)]):
        if not apart[place] and _fits(row, delimiter):
            break
        if _heads_numbers(row, rows[place + 1 :]):
            is_indexed = len(row.fields) > 2 and not row.fields[0]
            return place + 1, (1, 2) if is_indexed else None
    titles = 0
    while titles < min(len(apart), len(rows) - 2) and _is_title(rows[titles], delimiter):
        titles += 1
    return titles, None


def _heads_numbers(row: Row, below: list[Row]) -> bool:
    """Whether the row has words above the ends, or above the weights, that are all numbers."""
    return any(
        len(row.fields) > first
        and not any(map(_is_number, row.fields[first:last]))
        and all(len(later.fields) > first for later in below)
        and all(_is_number(field) for later in below for field in later.fields[first:last])
        for first, last in ((0, 2), (2, 3))
    )


def _is_title(row: Row, delimiter: str) -> bool:
    """A row of words that cannot be an edge."""
    if len(row.fields) == 1:
        return row.is_odd or (delimiter != SPACES and len(row.fields[0].split()) > 2)
    return len(row.fields) > 3 and not _fits(row, delimiter)


def _warn_of_look_alikes(names: list[str], notify: Notify) -> None:
    seen: dict[float | str, str] = {}
    for name in names:
        key = float(name.replace(",", ".")) if _is_number(name) and len(name) < 16 else name
        if seen.setdefault(key, name) != name:
            notify(f"{seen[key]!r} and {name!r} are read as two vertices")
            return
