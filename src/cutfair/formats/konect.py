"""KONECT: `% sym|asym|bip KIND`, perhaps `% EDGES ORDER ORDER`, then `U V [WEIGHT [TIME]]`."""

import re

from cutfair.formats.builder import Builder, Notify
from cutfair.formats.lines import data_lines
from cutfair.model.errors import InputError
from cutfair.model.graph import Graph
from cutfair.model.limits import require_readable

BANNER = r"\s*% *(sym|asym|bip)(?:[ \t]+(\w+))?[ \t]*\n"
_COUNTS = r"(?:\s*% *(\d{1,30})[ \t]+(\d{1,30})[ \t]+(\d{1,30})\s)?"


def read_konect(text: str, notify: Notify) -> list[Graph]:
    """Each side of a bipartite network is numbered from 1, so its vertices become L1 and R1."""
    opening = re.match(BANNER + _COUNTS, text)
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
    if (
        weighing == "positive"
        and builder.repeats
        and builder.weight_name
        and not builder.notify.repeats
    ):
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
