"""DIMACS graphs: `p edge VERTICES EDGES`, then a line `e U V` for each edge."""

from cutfair.model.errors import InputError
from cutfair.model.formats.builder import Builder, Notify, at_line, numbered_lines, whole_number
from cutfair.model.graph import Graph
from cutfair.model.limits import require_readable


def read_dimacs(text: str, notify: Notify) -> list[Graph]:
    builder = Builder(notify)
    declared: int | None = None
    for number, line in numbered_lines(text):
        kind, *fields = line.split()
        with at_line(number):
            if kind == "c" or kind[0] in "#%":
                continue
            if declared is None:
                declared = _read_problem(builder, kind, fields)
            elif kind in ("e", "a") and len(fields) >= 2:
                builder.declared_edge(whole_number(fields[0]), whole_number(fields[1]))
                builder.has_weights |= len(fields) > 2
            elif kind == "n":
                builder.has_weights = True
            else:
                raise InputError(f"{line[:40]!r} is no DIMACS edge line")
    if declared is None:
        raise InputError("the DIMACS file has no line `p edge VERTICES EDGES`")
    if declared not in (builder.listed_edges, builder.distinct_edges):
        mismatch = f"the header declares {declared} edges, and {builder.listed_edges} are listed"
        # Some well-known files count each edge twice in the header only.
        counted_twice = declared == 2 * builder.listed_edges == 2 * builder.distinct_edges
        if builder.listed_edges < declared and not counted_twice:
            raise InputError(f"{mismatch}: the file may be cut off")
        notify(mismatch)
    return [builder.finish()]


def _read_problem(builder: Builder, kind: str, fields: list[str]) -> int:
    if kind != "p" or len(fields) != 3 or fields[0] not in ("edge", "edges", "col", "sp"):
        raise InputError("a DIMACS graph starts with `p edge VERTICES EDGES`")
    vertices, edges = map(whole_number, fields[1:])
    require_readable(vertices, edges)
    builder.declare_numbered(vertices)
    return edges
