"""Cells as a table of vertices against agents, and as JSON."""

from collections.abc import Iterator, Sequence
from dataclasses import asdict
from typing import TYPE_CHECKING

import click

from cutfair.cli.output import print_json
from cutfair.cli.tables import print_wrapped, screen_width
from cutfair.render.escaping import printable

if TYPE_CHECKING:
    from cutfair.catalog.query.census import Cell

_BETWEEN_GOALS = "  | "
_UNSEARCHED, _OUTSIDE = ".", "-"
_MARKS = {
    "*": "* certified: by checked SAT proofs, and the lemmas that they assume",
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
        record["class"] = record.pop("graph_class")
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
    if used := [text for mark, text in _MARKS.items() if mark in shown]:
        click.echo("\n" + "\n".join(used))
    for dispute in sorted({cell.dispute for cell in cells if cell.dispute}):
        click.echo()
        print_wrapped(f"! {dispute}")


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
    # A proof lists no graphs, and most classes have no formula for their number.
    swept = {cell.vertices for cell in cells if cell.source != "proof" or not cell.complete}
    graphs = [
        f"{n:,}" if n or m in swept else "not counted" for m, n in zip(sizes, totals, strict=True)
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
    texts = {(c.agents, c.vertices): f"{c.witnesses:,}{_mark(c)}" for c in cells}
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
