"""Sentences, tables and the census, fitted to the screen. No word, graph or command is broken."""

import re
import shutil
import textwrap
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import asdict
from itertools import zip_longest
from typing import TYPE_CHECKING

import click

from cutfair.cli.output import print_json
from cutfair.model.escaping import printable

if TYPE_CHECKING:
    from cutfair.api import Cell

PIPE_WIDTH = 120
_GAP = "  "
_GRAPH_COLUMNS = ("graph6", "graph")
# A column of sentences that is any narrower is harder to read than a list.
_NARROWEST_PROSE = 28
_BETWEEN_GOALS = "  | "
_UNSEARCHED, _OUTSIDE = ".", "-"


_TO_BE_COPIED = re.compile(
    r"`cutfair .*?`(?=[\s.,;:)]|$)|cutfair allocate .*? --trace| with weights \d[\d,]*"
)

Row = Sequence[str]


def screen_width() -> int:
    """$COLUMNS, else the terminal's, else that of a pipe."""
    return shutil.get_terminal_size((PIPE_WIDTH, 24)).columns


def print_wrapped(text: str, indent: str = "", hanging: str = "  ") -> None:
    """Print sentences, whose later lines have `hanging` after the indent."""
    width = min(screen_width(), PIPE_WIDTH) - len(indent)
    click.echo("\n".join(indent + line for line in _wrap(printable(text), width, hanging)))


def print_table(header: Row, rows: Iterable[Sequence[object]]) -> None:
    """Print cells as plain text, or nothing if there are no rows. None is an empty cell."""
    body = [[printable("" if entry is None else entry) for entry in row] for row in rows]
    if body:
        click.echo("\n".join(table_lines(header, body, screen_width())))


def table_lines(header: Row, body: Sequence[Row], width: int) -> Iterator[str]:
    """Columns, with long cells wrapped; where those cannot fit, a short list for each row.

    A last column of graphs gives its longest ones a line of their own, below their row.
    """
    widths = _fitted_widths(header, body, width)
    if widths is None:
        yield from _as_lists(header, body, width)
        return
    for row in (header, ["-" * column_width for column_width in widths], *body):
        below = row[-1] if header[-1] in _GRAPH_COLUMNS and len(row[-1]) > widths[-1] else ""
        cells = map(_wrap, [*row[:-1], ""] if below else row, widths)
        for parts in zip_longest(*cells, fillvalue=""):
            yield _GAP.join(map(str.ljust, parts, widths)).rstrip()
        if below:
            yield _GAP + below if len(_GAP + below) <= width else below


def _fitted_widths(header: Row, body: Sequence[Row], width: int) -> list[int] | None:
    room = width - len(_GAP) * (len(header) - 1)
    columns = list(zip(header, *body, strict=True))
    widths = [max(map(len, column)) for column in columns]
    if sum(widths) <= room:
        return widths
    least = list(map(_least_width, columns))
    if header[-1] in _GRAPH_COLUMNS:
        spare = max(room - sum(least[:-1]), len(header[-1]))
        widths[-1] = least[-1] = max(len(cell) for cell in columns[-1] if len(cell) <= spare)
    if sum(least) > room:
        return None
    for cap in range(room, 0, -1):
        capped = [max(low, min(high, cap)) for low, high in zip(least, widths, strict=True)]
        if sum(capped) <= room:
            return capped
    return least


def _least_width(column: Row) -> int:
    longest_word = max((len(word) for cell in column for word in _glued(cell).split()), default=0)
    return max(longest_word, min(max(map(len, column)), _NARROWEST_PROSE))


def _as_lists(header: Row, body: Sequence[Row], width: int) -> Iterator[str]:
    for place, row in enumerate(body):
        if place:
            yield ""
        for title, cell in zip(header, row, strict=True):
            if cell:
                yield from _wrap(f"{title}: {cell}", width, _GAP)


def _glued(text: str) -> str:
    """The text with NUL for each space where no line may break: in commands and weighted graphs."""
    return _TO_BE_COPIED.sub(lambda match: match[0].replace(" ", "\0"), text)


def _wrap(text: str, width: int, hanging: str = "") -> list[str]:
    if len(text) <= width:
        return [text]
    lines = textwrap.wrap(
        _glued(text),
        max(width, 1),
        subsequent_indent=hanging,
        break_long_words=False,
        break_on_hyphens=False,
    )
    return [line.replace("\0", " ") for line in lines]


_MARKS = {
    "L": "L by lemma: the lemmas leave no case, so there is no SAT proof",
    "+": "+ incomplete: at least so many",
    "?": "? some graphs are undecided",
    "!": "! disputed: a check failed",
    _UNSEARCHED: f"{_UNSEARCHED} not searched",
    _OUTSIDE: f"{_OUTSIDE} outside the domain: no more vertices than agents",
}

Column = list[str]


def print_census_json(cells: Sequence["Cell"]) -> None:
    for cell in cells:
        record = asdict(cell)
        record["class"], record["evidence"] = record.pop("graph_class"), cell.evidence
        print_json(record)


def print_census(cells: Sequence["Cell"]) -> None:
    """One table for each class and stream, with as many goals side by side as fit."""
    groups: dict[str, list[Cell]] = {}
    for cell in cells:
        groups.setdefault(_title(cell), []).append(cell)
    for place, (title, group) in enumerate(groups.items()):
        if place:
            click.echo()
        print_wrapped(title)
        click.echo("\n".join(f"\n{table}" for table in _tables(group)))
    shown = {*map(_mark, cells), *(mark for group in groups.values() for mark in _gaps(group))}
    if used := [*_on_certified(cells), *(text for mark, text in _MARKS.items() if mark in shown)]:
        click.echo("\n" + "\n".join(used))
    for dispute in sorted({cell.dispute for cell in cells if cell.dispute}):
        click.echo()
        print_wrapped(f"! {dispute}")


def _on_certified(cells: Sequence["Cell"]) -> Iterator[str]:
    """What the counts with a star rest on."""
    starred = [cell for cell in cells if _mark(cell) == "*"]
    if any(cell.lemmas for cell in starred):
        yield "* certified: by checked SAT proofs, and the lemmas that they assume"
    elif starred:
        yield "* certified: by checked SAT proofs, without the lemmas on EF1"
    for name in dict.fromkeys(name for cell in starred for name in cell.trusted):
        yield f"  a certified count with {printable(name)} also trusts that function"


def _title(cell: "Cell") -> str:
    among = f"the graphs of {printable(cell.source_in_words)}" if cell.from_stream else "all graphs"
    of_class = "" if cell.graph_class == "all" else f" of class {cell.graph_class}"
    return f"Witnesses (no allocation meets the goal) among {among}{of_class}"


def _mark(cell: "Cell") -> str:
    if cell.dispute:
        return "!"
    if cell.unknown:
        return "?"
    if cell.certified:
        return "L" if cell.by_lemma else "*"
    whole_stream = cell.from_stream and cell.shards_done == cell.shard_count
    return "" if cell.complete or whole_stream else "+"


def _gap(agents: int, vertices: int) -> str:
    return _OUTSIDE if vertices <= agents else _UNSEARCHED


def _gaps(cells: list["Cell"]) -> set[str]:
    """The marks in the places of a table that have no cell."""
    places = {(cell.goal, cell.agents, cell.vertices) for cell in cells}
    return {
        _gap(agents, vertices)
        for goal, agents in {place[:2] for place in places}
        for vertices in {cell.vertices for cell in cells}
        if (goal, agents, vertices) not in places
    }


def _tables(cells: list["Cell"]) -> Iterator[str]:
    sizes = sorted({cell.vertices for cell in cells})
    totals = [max(cell.graphs for cell in cells if cell.vertices == size) for size in sizes]
    # A proof lists no graphs. It knows their number only at its end, and only in a few classes.
    swept = {cell.vertices for cell in cells if cell.source != "proof"}
    graphs = [
        f"{total:,}" if total or size in swept else "not counted"
        for size, total in zip(sizes, totals, strict=True)
    ]
    margin = _block("", [["vertices", *map(str, sizes)], ["graphs", *graphs]])
    width = screen_width()
    lines = margin
    for block in _goal_blocks(cells, sizes, width - len(margin[0] + _BETWEEN_GOALS)):
        if lines is not margin and len(lines[0] + _BETWEEN_GOALS + block[0]) > width:
            yield "\n".join(map(str.rstrip, lines))
            lines = margin
        lines = [_BETWEEN_GOALS.join(pair) for pair in zip(lines, block, strict=True)]
    yield "\n".join(map(str.rstrip, lines))


def _goal_blocks(cells: list["Cell"], sizes: list[int], room: int) -> Iterator[list[str]]:
    """A block for each goal, or several where its numbers of agents do not fit side by side."""
    for goal in dict.fromkeys(cell.goal for cell in cells):
        taken: list[Column] = []
        for column in _goal_columns([cell for cell in cells if cell.goal == goal], sizes):
            if taken and len(_block("", [*taken, column])[0]) > room:
                yield _block(goal, taken)
                taken = []
            taken.append(column)
        yield _block(goal, taken)


def _goal_columns(cells: list["Cell"], sizes: list[int]) -> list[Column]:
    texts = {(cell.agents, cell.vertices): f"{cell.witnesses:,}{_mark(cell)}" for cell in cells}
    return [
        [f"n={agents}", *(texts.get((agents, size), _gap(agents, size)) for size in sizes)]
        for agents in sorted({cell.agents for cell in cells})
    ]


def _block(heading: str, columns: list[Column]) -> list[str]:
    """The heading and the rows, all of one width."""
    aligned = [[text.rjust(max(map(len, column))) for text in column] for column in columns]
    rows = [" ".join(row) for row in zip(*aligned, strict=True)]
    width = max(len(heading), len(rows[0]))
    return [heading.ljust(width), *(row.rjust(width) for row in rows)]
