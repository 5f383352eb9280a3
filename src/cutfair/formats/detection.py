"""Telling a file's format. Text that fits several is read only if all give the same graph."""

import re
from collections.abc import Callable, Iterable, Sequence
from itertools import islice, pairwise

from cutfair.formats import lists, numbered
from cutfair.formats.builder import Notify, Request, ignore
from cutfair.formats.lines import is_amount, is_comment, is_number, is_whole, numbered_lines
from cutfair.formats.lists import COLON_LINE, read_tgf
from cutfair.formats.literals import TWO_GROUPS, is_literal
from cutfair.formats.matrix import Likeness, is_binary, margins
from cutfair.formats.nauty import is_graph6
from cutfair.formats.numbered import METIS_COUNTS, read_maxcut, read_metis
from cutfair.formats.table import (
    ROW_NAME,
    SPACES,
    Table,
    find_heading,
    names_ends,
    title_pairs,
    weight_title,
    words,
)
from cutfair.model.errors import InputError
from cutfair.model.graph import Graph

Rows = list[list[str]]

_OPENING_CHARACTERS = 1 << 20
_LINES_LOOKED_AT = 200
_BANNERS = {
    "mtx": r"\s*%+ ?matrixmarket",
    "konect": numbered.KONECT_BANNER,
    "multiline": r"#.*\n# GMT .*\n#.*\n((.* 0\n)*.* \d+\n.*\}\n|(.* 0\n)+$)",
    "adjlist": r"#.*\n# GMT .*\n#",  # as networkx signs both
}
_OPENINGS = {
    "graph6": r">>(graph|sparse)6<<",
    "gexf": r"(<[?!][^>]*>\s*)*<gexf\b",
    "graphml": r"<(\?xml|!--|!doctype|(\w+:)?graphml\b)",
    "pajek": r"\*(vertices|network)\b",
    "leda": r"leda\.graph\n",
    "showg": lists.SHOWG_TITLE.pattern,
    "multiline": r"(\S+ 0\n)*\S+ [1-9]\d*\n\S+ \{.*\}$",
}
_UNREAD = {
    "DOT": r"(/\*(?s:.*?)\*/\s*)*(strict\s+)?(di)?graph\b[^\n{(\[]*\s*\{",
    "UCINET DL": r"dl\b[\s,]*(n[rcm]? *=|n +\d+\s+(format|labels|data))",
    "SteinLib": r"33d32945|section (graph|comment)\n",
    "TSPLIB": r"(?s:.*)^(dimension *:.*\n)(?s:.*)^\w+_section",
    "Tulip": r"\(tlp\b",
    "VNA": r"\*node data",
    "GDF": r"nodedef>",
    "dreadnaut": r"(!.*\n)?;?n=?\d+( \$=\d+ )?g(\d|;|\.|$)",
    "Mermaid": r"(graph|flowchart) (td|tb|lr|rl|bt);?\n.*--",
}
_DIMACS_LINE = re.compile(r"p\s+[a-z]+\s+\d+\s+\d+|e\s+\d+\s+\d+")
_INTERACTIONS = {"pp", "pd", "pr", "rc", "cr", "gl", "pm", "mp", "interacts", "interacts with"}
_SHAPES = {
    "edgelist": "a plain list of edges",
    "indexed": "edges after a column of row names",
    "maxcut": "a line of counts above edges",
    "metis": "a METIS file",
    "matrix": "an adjacency matrix",
    "adjlist": "an adjacency list",
    "sif": "edges with their kind between the ends",
    "tgf": "labelled vertices above edges",
    "dashes": "edges written as a-b",
    "python": "edges written as (a, b)",
}


def detect_formats(text: str, request: Request) -> list[str]:
    """One format, or the several between which the content does not choose."""
    start = text.lstrip()[:_OPENING_CHARACTERS]
    for name, pattern in _BANNERS.items():
        if re.match(pattern, start[:10_000], re.IGNORECASE):
            return [name]
    lines = [line for _, line in islice(numbered_lines(start), 50 * _LINES_LOOKED_AT)]
    body = [line for line in lines if not is_comment(line)]
    opening = "\n".join(line[:500] for line in body[:_LINES_LOOKED_AT])
    for name, pattern in _UNREAD.items():
        if re.match(pattern, opening, re.IGNORECASE | re.MULTILINE):
            raise InputError(f"{name} files are not read: save the graph as GML or as an edge list")
    for name, pattern in _OPENINGS.items():
        if re.match(pattern, opening, re.IGNORECASE | re.MULTILINE):
            return [name]
    if is_literal(opening):
        return _brackets(body[:_LINES_LOOKED_AT])
    if re.search(r"^(\w+ \S.* )?graph\s*\[", opening, re.MULTILINE):
        return ["gml"]
    if _is_dimacs(body):
        return ["dimacs"]
    body = body[:_LINES_LOOKED_AT]
    if request.columns or re.match(r'"?sep=', opening):
        return _table_formats(text, request)
    return _colons(body) or _dashes(body) or _graph6(body) or _table_formats(text, request)


def _is_dimacs(lines: list[str]) -> bool:
    body = list(islice((line for line in lines if not re.match(r"c(\s|$)", line)), 3))
    if body and body[0].startswith("p") and _DIMACS_LINE.match(body[0]):
        return True
    return len(body) > 1 and all(map(_DIMACS_LINE.fullmatch, body))


def _brackets(lines: list[str]) -> list[str]:
    matches = [match for line in lines if (match := TWO_GROUPS.match(line))]
    if len(matches) < len(lines) or not matches:
        return ["python"]
    first = matches[0]
    has_commas = "," in first[0][first.end(1) : first.start(2)]
    if has_commas and (len(lines) == 1 or first[3]):
        return ["python"]
    groups = [group for match in matches for group in match.group(1, 2)]
    has_repeats = len(set(groups)) < len(groups)
    is_named = has_repeats or (first[3] and "," not in first[3]) or ":" in first[0]
    return ["edgelist"] if is_named and not has_commas else ["python", "edgelist"]


def _colons(lines: list[str]) -> list[str]:
    heads = [match[1] for line in lines if (match := COLON_LINE.fullmatch(line))]
    if not heads or 2 * len(heads) <= len(lines) or not COLON_LINE.fullmatch(lines[0]):
        return []
    if not heads[0].isdigit() and lines[0].count(":") > 1:
        return []
    is_plain = len(heads) == len(lines) and not any(" " in head for head in heads)
    return ["adjlist"] if is_plain or heads[0].isdigit() else ["adjlist", "edgelist"]


def _dashes(lines: list[str]) -> list[str]:
    """A hyphen may join the ends of an edge, or be part of a name."""
    lines = [line.partition(" #")[0].rstrip() for line in lines]
    if not lines or not all(map(lists.DASHES_LINE.fullmatch, lines)):
        return []
    rows = list(map(lists.walks_in, lines))
    full = [row for row in rows if len(row) > 1]
    walks = [tuple(walk) for row in rows for walk in row if len(walk) > 1]
    is_mixed = any(len(walk) == 1 for row in full for walk in row)
    if not walks or (is_mixed and (len(lines) > 1 or len(walks) < 2)):
        return []
    has_arrows = re.search(rf"{lists.ARROW}| - ", "".join(lines))
    if has_arrows or not full:
        is_spaced = all(re.fullmatch(r"[\w ]+( (-|--|->|<->) [\w ]+)?", line) for line in lines)
        return [] if is_spaced and not full else ["dashes"]
    if len(set(walks)) < len(walks):
        return []
    if max(len([walk for walk in row if walk[1:]]) for row in full) > 2:
        return ["dashes"]
    is_likely = all(re.fullmatch(r"[1-9]\d*|.", name) for walk in walks for name in walk)
    return ["dashes", "edgelist"] if is_likely else []


def _graph6(lines: list[str]) -> list[str]:
    """Damaged graph6 counts too, so that it is refused rather than read as vertex names."""
    single = [line for line in lines if not re.search(r"[\s,]|.;|^[-+.\de]*\d$", line)]
    if not single or 2 * len(single) < len(lines):
        return []
    is_likely = any(len(word) > 2 and (word[0] == ":" or is_graph6(word)) for word in single)
    is_damaged = len(single) == len(lines) and not all(re.search(r"\d|\w\|\w", x) for x in single)
    return ["graph6"] if is_likely or is_damaged else []


def _table_formats(text: str, request: Request) -> list[str]:
    """Each probe gives the formats that remain possible, or none if nothing points to its shape."""
    table, header = Table(text, ignore), request.header
    rows = [row.fields for row in table.head]
    if not rows or any(row.attributes for row in table.head):
        return ["edgelist"]
    if request.columns:  # Numbers count the file's own columns; titles may stand one to the left.
        is_narrower = len(rows) > 1 and len(rows[0]) < len(rows[1])
        is_shifted = is_narrower and not request.columns[0].isdigit()
        return (_indexed(table, rows) if is_shifted else []) or ["edgelist"]
    counted = [] if header is False else _metis(table, rows) or _below_counts(table, rows)
    if header and counted:
        counted = counted[:1] if _reads(read_maxcut, table) or "edgelist" not in counted else []
    if counted == ["metis"]:
        return counted
    formats = _matrix(table) or _tgf(table, rows) or counted or _indexed(table, rows)
    if len(formats) > 1:
        return list(dict.fromkeys([*_adjacency_list(table, rows)[:1], *formats]))
    if formats or find_heading(table.head, table.caption, table.delimiter, request).is_familiar:
        return formats or ["edgelist"]
    return _adjacency_list(table, rows) or _sif(table, rows[bool(header) :]) or ["edgelist"]


def _reads(read: Callable[[str, Notify], object], table: Table) -> bool:
    try:
        read(table.text, ignore)
    except InputError:
        return False
    return True


def _are_whole(rows: Rows) -> bool:
    return all(is_whole(field) for row in rows for field in row)


def _is_simple(pairs: Rows) -> bool:
    edges = set(map(frozenset, pairs))
    return len(edges) == len(pairs) and all(len(edge) == 2 for edge in edges)


def _matrix(table: Table) -> list[str]:
    likeness, top, left = margins(table)
    if likeness is Likeness.SURELY:
        return ["matrix"]
    if not likeness and not _is_nearly_matrix([row.fields for row in table.head]):
        return []
    return ["matrix", "indexed" if (top and left) or not table.head[0].fields[0] else "edgelist"]


def _is_nearly_matrix(rows: Rows) -> bool:
    """The words of the first row name other rows too, and most cells are numbers."""
    titles = {field for field in rows[0] if field and not is_number(field)}
    cells = [field for row in rows[1:60] for field in row[:60]]
    is_header = len(titles) >= max(len(rows[0]) - 1, 3) and not any(map(is_number, rows[0]))
    are_mostly_numbers = 5 * sum(map(is_number, cells)) > 2 * len(cells)
    return is_header and len(titles & {*cells}) > 1 and are_mostly_numbers


def _tgf(table: Table, rows: Rows) -> list[str]:
    mark = re.search(r"\n#[ \t]*(\n|$)", table.text)
    if not mark or table.text.lstrip()[0] == "#" or not _reads(read_tgf, table):
        return []
    above = rows[: table.text.count("\n", 0, mark.start()) + 1]
    has_own_labels = all(row[1:] == row[:1] or not _are_whole([row]) for row in above if row[1:])
    return ["tgf"] if has_own_labels and is_whole(rows[0][0]) else ["tgf", "edgelist"]


def _metis(table: Table, rows: Rows) -> list[str]:
    first, body = rows[0], rows[1:]
    starts = [first, *(row[:1] for row in body)]
    if not METIS_COUNTS.fullmatch(" ".join(first)) or not _are_whole(starts):
        return []
    has_lines = body or table.text.count("\n") > int(first[0]) > 0
    if not has_lines or not _reads(read_metis, table):
        return []
    if first[1] == "0":
        return ["metis", "edgelist"]
    is_edges = {len(row) for row in rows} == {2} and _is_simple(body)
    return ["metis", "maxcut"] if is_edges else ["metis"]


def _below_counts(table: Table, rows: Rows) -> list[str]:
    """A first line of counts above edges, or a damaged file with such a line."""
    first, body = rows[0], rows[1:]
    if len(first) > 3 or not _are_whole([first, *(row[:2] for row in body)]):
        return []
    order, size = int(first[0]), int(first[-1])
    widths = set(map(len, body))
    top = max((int(end) for row in body for end in row[:2]), default=0)
    is_within = top + any("0" in row[:2] for row in body) <= order > 0
    if not is_within and not (len(first) == 1 or widths == {len(first) - 1} == {2}):
        # MAX-CUT with a vertex past its count is still no edge list.
        return ["maxcut"] if widths == {3} and len(first) == 2 < size == len(body) else []
    count = len(body) if table.is_short else sum(1 for _ in table) - 1
    if len(first) == 1:
        is_count = (is_within or size == count) and min(widths, default=2) > 1
        return ["maxcut", "edgelist"] if is_count and order > 0 else []
    if len(first) == 2:
        return _after_two_counts(body, order, size, count, top)
    if first[0] == first[1] and size == count:
        return ["maxcut"] if widths == {2} else ["maxcut", "edgelist"]
    if widths == {2} and str(count) in first[1:]:
        return ["maxcut", "edgelist"]
    is_coded = METIS_COUNTS.fullmatch(" ".join(first)) and len(widths - {1}) > 1 and max(widths) > 3
    return ["metis"] if is_coded else []


def _after_two_counts(body: Rows, order: int, size: int, count: int, top: int) -> list[str]:
    widths = set(map(len, body))
    if widths == {3} and (size == count or count > 1):
        return ["maxcut"]
    if widths <= {2}:
        is_doubled = count == 2 * size and all(row[::-1] in body for row in body[:20])
        is_cut_off = top >= order - 1 and max(count, order + 1) < size <= order * (order - 1) // 2
        return ["maxcut", "edgelist"] if size == count or is_doubled or is_cut_off else []
    is_mixed = max(widths) > 2 or (len(body[0]) == 1 and 2 in widths)
    is_within = _are_whole(body) and all(0 < int(end) <= order for row in body for end in row)
    return ["metis", "edgelist"] if is_mixed and is_within else []


def _indexed(table: Table, rows: Rows) -> list[str]:
    first, body = rows[0], rows[1:]
    is_unique = len({row[0] for row in body}) == len(body)
    if len(first) > 2 and ROW_NAME.fullmatch(words(first)[0]) and not names_ends(first):
        cells = [row[1:] for row in body]
        are_named = not first[0] and not _are_whole([row[:1] for row in body])
        if (is_binary(cells) and len(body) > 2) or (are_named and _are_whole(cells)):
            return ["matrix", "indexed"]
        is_repeated = not is_unique or any(row[0] == first[0] for row in body)
        if first[0] and (is_repeated or (len(first) == 3 and weight_title(first) == 2)):
            return []
        # `id` may also be the title of an end.
        are_words = not any(is_number(field) for row in cells for field in row[:2])
        is_sure = first[0].lower() != "id" or bool(title_pairs(first[1:3]))
        is_sure = is_sure or (are_words and _are_whole([row[:1] for row in body]))
        return ["indexed"] if is_sure else ["indexed", "edgelist"]
    is_header = not any(map(is_number, first)) or first == list(map(str, range(len(first))))
    if is_header and len(first) > 1 and {len(row) for row in body} == {len(first) + 1}:
        if not (is_unique and _are_whole([row[:1] for row in body])):
            return []
        is_marked = table.head[0].text[0].isspace() or re.match(r'"\d+"', table.head[1].text)
        if is_marked or not is_amount(body[0][2]):
            return ["indexed"]
        is_rising = all(int(row[0]) < int(later[0]) for row, later in pairwise(body))
        return ["indexed", "edgelist"] if is_rising and first[0] != "0" else []
    if names_ends(first) or (is_header and weight_title(first) == 2):
        return []
    return _unmarked_index(body if is_header and first[0] != "0" else rows, table.delimiter)


def _is_running(rows: Rows) -> bool:
    start = int(rows[0][0] == "1") if rows else 0
    return bool(rows) and all(row[0] == str(at) for at, row in enumerate(rows, start))


def _unmarked_index(rows: Rows, delimiter: str) -> list[str]:
    if not _is_running(rows) or min(map(len, rows)) < 3:
        return []
    second, third = {row[1] for row in rows}, {row[2] for row in rows}
    if not any(map(is_number, second | third)):
        return ["indexed"] if second & third else ["indexed", "edgelist"]
    are_whole = len(rows) >= 2 and _are_whole([row[:3] for row in rows])
    if not are_whole or not _is_simple([row[1:3] for row in rows]):
        return []
    # The vertices of a weighted path or star run like an index too.
    is_path = all(row[1] == later[0] for row, later in pairwise(rows))
    is_usual = delimiter == SPACES or is_path or len(third) == 1 or len(rows) < 3
    is_plain = _is_simple([row[:2] for row in rows]) or delimiter == SPACES
    return [] if is_usual and is_plain else ["indexed", "edgelist"]


def _adjacency_list(table: Table, rows: Rows) -> list[str]:
    heads, widths = {row[0] for row in rows}, set(map(len, rows))
    arcs = {(row[0], other) for row in rows for other in row[1:]}
    if max(widths) < 3 or len(heads) < len(rows) or len(arcs) < sum(len(row) - 1 for row in rows):
        return []
    both_ways = sum((target, source) in arcs for source, target in arcs)
    is_ragged = len(widths - {1}) > 1
    has_loop = any(source == target for source, target in arcs)
    if has_loop or (0 < both_ways < len(arcs) and not is_ragged):
        return []
    if all(other in heads for _, other in arcs) and table.is_short:
        lone = {row[0] for row in rows if len(row) == 1}
        seconds = (row[1] for row in rows if row[1:])
        is_plain = not is_ragged and max(widths) == 3 and lone.isdisjoint(seconds)
        return ["adjlist", "edgelist"] if is_plain and _are_whole(rows) else ["adjlist"]
    names = heads | {row[1] for row in rows if row[1:]}
    further = [field for row in rows for field in row[2:]]
    are_names = _are_whole(rows) or not all(map(is_number, names.intersection(further)))
    is_doubtful = is_ragged and are_names and (table.delimiter != SPACES or _are_whole(rows))
    return ["adjlist", "edgelist"] if is_doubtful else []


def _sif(table: Table, rows: Rows) -> list[str]:
    """A middle column that names no vertex, between two that do."""
    full = [row for row in rows if len(row) > 1]
    if not full or min(map(len, full)) < 3:
        return []
    left, kinds = {row[0] for row in full}, {row[1] for row in full}
    right = {field for row in full for field in row[2:]}
    if kinds & (left | right) or any(map(is_number, kinds)):
        return []
    if kinds <= _INTERACTIONS:
        return ["sif"]
    if any(map(is_number, right)):
        return ["sif", "edgelist"] if len(kinds) == 1 and left & right else []
    if left & right:
        is_regular = table.delimiter != SPACES or max(map(len, full)) == 3
        return ["sif"] if len(kinds) < len(full) and is_regular else ["sif", "edgelist"]
    is_phrase = table.delimiter == "\t" and " " in full[0][1] and " " not in full[0][0]
    return ["sif", "edgelist"] if len(kinds) == 1 and (len(right) > 1 or is_phrase) else []


def settled(formats: Sequence[str], read: Callable[[str], Iterable[Graph]]) -> str:
    if len(formats) == 1:
        return formats[0]
    readings = [_reading(name, read) for name in formats]
    if readings[0] is None or readings.count(readings[0]) < len(readings):
        choices = " or ".join(f"{_SHAPES[name]} (--format {name})" for name in formats)
        raise InputError(f"this may be {choices}: say which")
    return formats[-1]


def _reading(name: str, read: Callable[[str], Iterable[Graph]]) -> object:
    try:
        graphs = [(list(map(str, graph.names)), graph.edges_in_units) for graph in read(name)]
    except InputError:
        return None
    return [
        ({*names}, {(frozenset((names[u], names[v])), weight) for u, v, weight in edges})
        for names, edges in graphs
    ]
