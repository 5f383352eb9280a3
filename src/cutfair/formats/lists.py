"""Small formats that list a vertex or a few edges on each line. Each reader describes its own."""

import re
from collections.abc import Iterable, Iterator
from itertools import chain, islice, pairwise

from cutfair.formats.builder import Builder, Notify, held_together
from cutfair.formats.lines import at_line, data_lines, numbered_lines, whole_number
from cutfair.formats.matrix import matrix_graph
from cutfair.formats.table import Table
from cutfair.model.errors import InputError
from cutfair.model.graph import Graph

ARROW = r"<->|-->|->|--|[↔→\u2013—]"


COLON_LINE = re.compile(r'("[^"]*"|[^:,;\t"{]{1,200}?)\s*:(?=\s|$|[\d,; ]+$)(.*)')

Listing = tuple[int, list[str]]
_LINK = re.compile(rf" *(?:{ARROW}) *| +- +|-")
_ITEM = re.compile(rf"\w++(?:(?:{_LINK.pattern})\w++)*+")
DASHES_LINE = re.compile(rf"(?:{_ITEM.pattern}[\s,;]*+)++\.?")
SHOWG_TITLE = re.compile(r"Graph \d+, order (\d{1,30})\.")


def read_adjacency_list(text: str, notify: Notify) -> list[Graph]:
    """Adjacency lists: a vertex and its neighbours on each line, perhaps with a colon between."""
    _, first = next(data_lines(text), (1, ""))
    if not COLON_LINE.fullmatch(first):
        return [_adjacency_graph(((row.number, row.fields) for row in Table(text, notify)), notify)]
    # House of Graphs puts a blank line between graphs, and starts each at vertex 1.
    is_numbered = re.match(r"1 *:", first)
    breaks = re.finditer(r"\n[ \t]*\n(?= *1 *:)", text) if is_numbered else ()
    graphs, before = [], 0
    for start, end in pairwise(chain([0], (match.end() for match in breaks), [len(text)])):
        if next(data_lines(block := text[start:end]), None):
            graphs.append(_adjacency_graph(_listings(block, before), notify))
        before += block.count("\n")
    return graphs


def _listings(text: str, before: int) -> Iterator[Listing]:
    for number, line in data_lines(text):
        if not (match := COLON_LINE.fullmatch(line)):
            raise InputError(f"line {before + number} is not a vertex, a colon and its neighbours")
        rest = match[2].partition(" # ")[0].strip(" \t;[]{}")
        has_commas = "," in rest or (" " in match[1].strip('"') and '"' not in rest)
        names = re.findall(r' *"[^"]*"|[^,]+' if has_commas else r'"[^"]*"|\S+', rest)
        if any(re.search(r"[():]", name) for name in names if '"' not in name):
            raise InputError(f"line {before + number}: quote names that hold brackets or a colon")
        yield before + number, [name.strip(" \"'") for name in (match[1], *names)]


def _adjacency_graph(listings: Iterable[Listing], notify: Notify) -> Graph:
    builder = Builder(notify)
    heads = {}
    for number, (vertex, *neighbours) in listings:
        heads[vertex] = builder.vertex(vertex)
        for neighbour in filter(None, neighbours):
            builder.edge(vertex, neighbour, None, number)
    if builder.repeats and len(heads) < len(builder.index):
        missing = next(key for key in builder.index if key not in heads)
        raise InputError(
            f"vertex {missing!r} has no line of its own: the file may be cut off; if not, add one"
        )
    return builder.finish_both_ways()


def walks_in(line: str) -> list[list[str]]:
    """The walks on a line. One name alone is a vertex."""
    return [_LINK.split(item) for item in _ITEM.findall(line)]


def read_dashes(text: str, notify: Notify) -> list[Graph]:
    """Edges as people type them: `0-1, 1-2`, `a--b`, `a -> b -> c`."""
    builder = Builder(notify, is_directed=re.search(r"(?<!<)->|→", text) is not None)
    for number, line in data_lines(text):
        line = line.partition(" #")[0].rstrip()
        if not DASHES_LINE.fullmatch(line):
            raise InputError(f"line {number} is not a list of edges such as 0-1, 1-2")
        for item in _ITEM.finditer(line):
            walk = _LINK.split(item[0])
            builder.vertex(walk[0])
            for source, target in pairwise(walk):
                builder.edge(source, target, None, number)
    return [builder.finish()]


def read_sif(text: str, notify: Notify) -> list[Graph]:
    """Cytoscape's SIF: a vertex, the kind of interaction, and the vertices that it leads to."""
    builder = Builder(notify)
    for row in Table(text, notify):
        if len(row.fields) == 2:
            raise InputError(f"line {row.number}: a vertex name is missing")
        builder.vertex(row.fields[0])
        for neighbour in row.fields[2:]:
            builder.edge(row.fields[0], neighbour, None, row.number)
    notify(
        "the second column is read as the kind of edge, and ignored; --format edgelist undoes it"
    )
    return [builder.finish()]


def read_tgf(text: str, notify: Notify) -> list[Graph]:
    """The Trivial Graph Format: lines `ID [LABEL]`, a line `#`, then lines `ID ID [LABEL]`."""
    builder = Builder(notify)
    lines = numbered_lines(text)
    for number, line in lines:
        if line == "#":
            break
        key, *name = line.split(maxsplit=1)
        with at_line(number):
            builder.declare(key)
        builder.labels[key] = "".join(name) or key
    for number, line in lines:
        source, target, label, *_ = (*line.split(maxsplit=2), "", "")
        with at_line(number):
            if not target:
                raise InputError("a vertex is missing")
            builder.declared_edge(source, target, label or None, number)
    return [builder.finish()]


def read_showg(text: str, notify: Notify) -> list[Graph]:
    """What nauty's showg and listg print: `Graph 1, order 3.`, then lists, a matrix or edges."""
    return held_together(_shown_graphs(text, notify))


def _shown_graphs(text: str, notify: Notify) -> Iterator[Graph]:
    line, position = 1, 0
    for title, following in pairwise(chain(SHOWG_TITLE.finditer(text), [None])):
        if title:
            line, position = line + text.count("\n", position, title.start()), title.start()
            body = text[title.end() : following and following.start()]
            with at_line(line):
                yield _shown_graph(body, int(title[1]), line, notify)


def _shown_graph(body: str, order: int, line: int, notify: Notify) -> Graph:
    builder = Builder(notify)
    if ":" in body:
        builder.declare_numbered(order, first=0 if re.match(r"\s*0 *:", body) else 1)
        if not body.count(":") == body.count(";") == order or not body.rstrip().endswith(";"):
            raise InputError(f"the graph does not have {order} lists: cut off?")
        for listing in re.finditer(r"([^:;]*):([^;]*);", body):
            for neighbour in _numbers(listing[2]):
                builder.declared_edge(whole_number(listing[1].strip()), neighbour, None, line)
    elif re.match(rf"\s*{order} \d+ *(\n|$)", body):
        numbers = _numbers(body)
        builder.declare_numbered(next(numbers), first=int(order in islice(_numbers(body), 2, None)))
        size = next(numbers)
        for source, target in zip(numbers, numbers, strict=False):
            builder.declared_edge(source, target, None, line)
        builder.require_count(size)
    else:
        builder.declare_numbered(order)
        rows = ((None, list(row.replace(" ", "")[: order + 1])) for _, row in numbered_lines(body))
        return matrix_graph(rows, range(order), notify)
    return builder.finish_both_ways()


def _numbers(text: str) -> Iterator[int]:
    return (whole_number(word[0]) for word in re.finditer(r"\S+", text))
