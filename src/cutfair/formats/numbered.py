"""Formats that number their vertices, below a line of counts. Each reader describes its own."""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import chain, islice, zip_longest

from cutfair.formats.builder import Builder, Notify, request_of
from cutfair.formats.lines import (
    all_lines,
    at_line,
    data_lines,
    is_comment,
    is_zero,
    numbered_lines,
    whole_number,
)
from cutfair.formats.table import Table
from cutfair.model.errors import InputError
from cutfair.model.graph import Edge, Graph
from cutfair.model.limits import require_readable

_DIMACS_PROBLEMS = ("edge", "edges", "col", "sp", "tw", "td", "tdp", "vc", "cep", "tww", "ds")
KONECT_BANNER = r"\s*% *(sym|asym|bip)(?:[ \t]+(\w+))?[ \t]*\n"
_KONECT_COUNTS = r"(?:\s*% *(\d{1,30})[ \t]+(\d{1,30})[ \t]+(\d{1,30})\s)?"
METIS_COUNTS = re.compile(r"(\d{1,30})\s+(\d{1,30})(?:\s+([01]{1,3})(?:\s+(\d{1,4}))?)?", re.ASCII)


def read_dimacs(text: str, notify: Notify) -> list[Graph]:
    """DIMACS and PACE: `p edge VERTICES EDGES`, then a line `e U V`, or `U V`, for each edge."""
    builder = Builder(notify)
    declared: int | None = None
    for number, line in data_lines(text):
        kind, *fields = line.split()
        if kind.isdigit():
            kind, fields = "e", [kind, *fields]
        with at_line(number):
            if kind == "c":
                continue
            if declared is None:
                declared = _read_problem(builder, kind, fields)
            elif kind in ("e", "a") and len(fields) >= 2:
                source, target = map(whole_number, fields[:2])
                builder.declared_edge(source, target, fields[2] if fields[2:] else None, number)
                builder.is_directed |= kind == "a"
            elif kind == "n":
                builder.has_vertex_weights = True
            else:
                raise InputError(f"{line[:40]!r} is no DIMACS edge line")
    if declared is None:
        raise InputError("the DIMACS file has no line `p edge VERTICES EDGES`")
    # Some well-known files count each edge twice in the header only.
    is_doubled = declared == 2 * builder.listed_edges == 2 * builder.distinct_edges > 0
    if is_doubled and re.search(r"^\s*[ea]\s", text, re.MULTILINE):
        notify(f"the header declares {declared} edges, and {builder.listed_edges} are listed")
    else:
        builder.require_count(declared)
    return [builder.finish()]


def _read_problem(builder: Builder, kind: str, fields: list[str]) -> int:
    has_sides = len(fields) == 4 and fields[0] == "ocr"
    if kind != "p" or not (has_sides or (len(fields) == 3 and fields[0] in _DIMACS_PROBLEMS)):
        raise InputError("a DIMACS graph starts with `p edge VERTICES EDGES`")
    *sides, edges = map(whole_number, fields[1:])
    require_readable(sum(sides), edges)
    builder.declare_numbered(sum(sides))
    return edges


def read_maxcut(text: str, notify: Notify) -> list[Graph]:
    """MAX-CUT benchmarks: a line `VERTICES [EDGES]`, then a line `U V [WEIGHT]` for each edge."""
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


def read_metis(text: str, notify: Notify) -> list[Graph]:
    """METIS: `VERTICES EDGES [CODE [WEIGHTS]]`, then a line of neighbours for each vertex."""
    start, first = next(data_lines(text), (1, ""))
    if not (counts := METIS_COUNTS.fullmatch(first)):
        raise InputError(f"line {start}: a METIS file starts with `VERTICES EDGES [CODE]`")
    order, size = int(counts[1]), int(counts[2])
    require_readable(order, size)
    has_sizes, has_weights, has_edge_weights = map(int, (counts[3] or "").zfill(3))
    skipped = has_sizes + (int(counts[4] or 1) if has_weights else 0)
    # The format lists each edge at both its ends, which is no repeat.
    builder = Builder(replace(request_of(notify), repeats=None), default_weight="1")
    builder.declare_numbered(order)
    builder.has_vertex_weights = skipped > 0
    # A blank line is an isolated vertex, unless every vertex has a line without it.
    has_all = sum(1 for _ in islice(data_lines(text), order + 1)) > order
    lines = data_lines(text) if has_all else all_lines(text)
    body = (line for line in lines if line[0] > start and not is_comment(line[1]))
    for vertex, (number, line) in enumerate(body, start=1):
        fields = line.split()[skipped:]
        ends, weights = (fields[::2], fields[1::2]) if has_edge_weights else (fields, [])
        with at_line(number):
            if len(set(ends)) < len(ends) or (has_edge_weights and len(fields) % 2):
                raise InputError("a neighbour is repeated, or has no weight")
            for end, weight in zip_longest(ends, weights):
                builder.declared_edge(vertex, whole_number(end), weight, number)
    if not builder.listed_edges == 2 * builder.distinct_edges == 2 * size or builder.loops:
        raise InputError(f"the {size} edges declared are not each listed at both ends: cut off?")
    return [builder.finish_both_ways()]


def read_konect(text: str, notify: Notify) -> list[Graph]:
    """KONECT: each side of a bipartite network counts from 1, so its vertices become L1 and R1."""
    opening = re.match(KONECT_BANNER + _KONECT_COUNTS, text)
    kind, weighing, size, *orders = opening.groups("") if opening else [""] * 5
    if weighing == "dynamic":
        raise InputError("a dynamic KONECT network is many graphs: save the edges of one moment")
    left, right = ("L", "R") if kind == "bip" else ("", "")
    if size:
        require_readable((sum if left else max)(map(int, orders)))
    # In these kinds a line without a weight is one contact, of perhaps several.
    counts_contacts = weighing in ("unweighted", "positive")
    builder = Builder(notify, kind == "asym", default_weight="1" if counts_contacts else None)
    for number, line in data_lines(text):
        source, *rest = line.replace(",", " ").split() or [""]
        if not rest:
            raise InputError(f"line {number}: a vertex is missing")
        builder.edge(left + source, right + rest[0], rest[1] if rest[1:] else None, number)
        builder.has_edge_data |= len(rest) > 2
    lacks_a_rule = builder.weight_name and not builder.notify.repeats
    if weighing == "positive" and builder.repeats and lacks_a_rule:
        raise InputError(
            "an edge is listed once for each contact: give --repeats sum or --repeats max"
        )
    if size:
        builder.require_count(int(size))
        sides = zip((left, right), map(int, orders), strict=True)
        declared = dict.fromkeys(f"{side}{v}" for side, n in sides for v in range(1, n + 1))
        if builder.index.keys() <= declared.keys():
            for key in declared:
                builder.vertex(key)
        elif len(builder.index) < len(declared):
            raise InputError("the vertices are not numbered from 1 to the count declared")
    return [builder.finish()]


def read_matrix_market(text: str, notify: Notify) -> list[Graph]:
    """Matrix Market: a square matrix whose non-zero entries are the edges."""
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
