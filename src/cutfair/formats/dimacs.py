"""DIMACS and PACE: `p edge VERTICES EDGES`, then a line `e U V`, or `U V`, for each edge."""

import re

from cutfair.formats.builder import Builder, Notify
from cutfair.formats.lines import at_line, data_lines, whole_number
from cutfair.model.errors import InputError
from cutfair.model.graph import Graph
from cutfair.model.limits import require_readable

_PROBLEMS = ("edge", "edges", "col", "sp", "tw", "td", "tdp", "vc", "cep", "tww", "ds")


def read_dimacs(text: str, notify: Notify) -> list[Graph]:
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
    if kind != "p" or not (has_sides or (len(fields) == 3 and fields[0] in _PROBLEMS)):
        raise InputError("a DIMACS graph starts with `p edge VERTICES EDGES`")
    *sides, edges = map(whole_number, fields[1:])
    require_readable(sum(sides), edges)
    builder.declare_numbered(sum(sides))
    return edges
