"""METIS: `VERTICES EDGES [CODE [WEIGHTS]]`, then a line of neighbours for each vertex."""

import re
from dataclasses import replace
from itertools import islice, zip_longest

from cutfair.formats.builder import Builder, Notify, request_of
from cutfair.formats.lines import all_lines, at_line, data_lines, is_comment, whole_number
from cutfair.model.errors import InputError
from cutfair.model.graph import Graph
from cutfair.model.limits import require_readable

COUNTS = re.compile(r"(\d{1,30})\s+(\d{1,30})(?:\s+([01]{1,3})(?:\s+(\d{1,4}))?)?", re.ASCII)


def read_metis(text: str, notify: Notify) -> list[Graph]:
    start, first = next(data_lines(text), (1, ""))
    if not (counts := COUNTS.fullmatch(first)):
        raise InputError(f"line {start}: a METIS file starts with `VERTICES EDGES [CODE]`")
    order, size = int(counts[1]), int(counts[2])
    require_readable(order, size)
    has_sizes, has_weights, has_edge_weights = map(int, (counts[3] or "").zfill(3))
    skipped = has_sizes + has_weights * int(counts[4] or 1)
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
