"""The census as grids of agents against vertices, and as LaTeX tables that need no package."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from enum import StrEnum

from cutfair.catalog.cells import Bounds, Cell, Implications, Place
from cutfair.catalog.selection import Selection
from cutfair.model.escaping import for_tex
from cutfair.model.goals import Goal
from cutfair.search.sources.classes import ALL

EVERYTHING = "all graphs"
_MOST_ROWS = 36
_MOST_SIZES = 10


class State(StrEnum):
    OUTSIDE = "outside"  # no more vertices than agents
    UNSEARCHED = "unsearched"
    PARTIAL = "partial"  # no witness so far
    AT_LEAST = "at-least"  # witnesses, but not all of them
    NONE = "none"
    WITNESSES = "witnesses"
    DISPUTED = "disputed"


_MARKS = {State.OUTSIDE: "", State.UNSEARCHED: "--", State.DISPUTED: "!"}
_LEGEND = {
    State.NONE: "0: no witness.",
    State.PARTIAL: r"$\geq k$: partly searched.",
    State.AT_LEAST: r"$\geq k$: partly searched.",
    State.UNSEARCHED: "--: not searched.",
    State.DISPUTED: "!: a check failed.",
}


@dataclass(frozen=True)
class Square:
    """`implied_by` names the cells from which the count follows, or else its being `certified`."""

    vertices: int
    state: State
    witnesses: int = 0
    graphs: int = 0
    certified: bool = False
    implied_by: tuple[str, ...] = ()
    is_implied: bool = False
    by_lemma: bool = False


@dataclass(frozen=True)
class Grid:
    """One goal among one population; `rows` has a square for each size, by number of agents."""

    goal: str
    sizes: Sequence[int]
    rows: Mapping[int, Sequence[Square]]

    def trimmed(self) -> "Grid":
        """Without the sizes at either end of which nothing is known."""
        blank = (State.OUTSIDE, State.UNSEARCHED)
        squares = (square for row in self.rows.values() for square in row)
        known = [square.vertices for square in squares if square.state not in blank]
        kept = slice(self.sizes.index(min(known)), self.sizes.index(max(known)) + 1)
        rows = {agents: row[kept] for agents, row in self.rows.items()}
        return Grid(self.goal, self.sizes[kept], rows)


def population_of(cell: Cell) -> str:
    of_class = "" if cell.graph_class == "all" else f" of class {cell.graph_class}"
    if cell.from_stream:
        return f"the graphs of {cell.source_in_words}{of_class}"
    return f"the graphs{of_class}" if of_class else EVERYTHING


def build_grids(
    cells: Sequence[Cell], implications: Implications, selection: Selection
) -> dict[str, list[Grid]]:
    """The grids of each population, all graphs first. A population's grids have the same sizes.

    They show the selected cells, and what follows from the rest of the catalog.
    """
    groups: dict[str, dict[Place, Cell | None]] = {}
    goals = selection.goals or {cell.goal for cell in cells if population_of(cell) == EVERYTHING}
    for place in implications.zeros(goals, selection) if selection.graph_class == ALL else ():
        groups.setdefault(EVERYTHING, {})[place] = None
    for cell in cells:
        groups.setdefault(population_of(cell), {})[Place.of(cell)] = cell
    return {population: _grids(groups[population], implications) for population in sorted(groups)}


def _grids(cells: Mapping[Place, Cell | None], implications: Implications) -> list[Grid]:
    searched = [place.vertices for place in cells]
    sizes = range(min(searched), max(searched) + 1)
    graph_class = next(iter(cells)).graph_class
    # A stream's grid is of its own graphs only, of which other cells say nothing.
    if any(cell and cell.from_stream for cell in cells.values()):
        implications = Implications(())
    grids = []
    for goal in sorted({place.goal for place in cells}, key=lambda text: Goal.recorded(text).rank):
        rows = {
            agents: [
                _square(place, cells.get(place), implications.bounds(place))
                for size in sizes
                for place in [Place(goal, agents, size, graph_class)]
            ]
            for agents in sorted({place.agents for place in cells if place.goal == goal})
        }
        grids.append(Grid(goal, sizes, rows))
    return grids


def _square(place: Place, cell: Cell | None, bounds: Bounds) -> Square:
    if place.vertices <= place.agents:
        return Square(place.vertices, State.OUTSIDE)
    if bounds.is_contradictory:
        return Square(place.vertices, State.DISPUTED)
    own = _own_square(cell) if cell else Square(place.vertices, State.UNSEARCHED)
    if bounds.is_exact:
        state = State.WITNESSES if bounds.at_least else State.NONE
        sources = [bounds.lower, bounds.upper]
    elif bounds.at_least > own.witnesses:
        state, sources = State.AT_LEAST, [bounds.lower]
    else:
        return own
    others = [count.name_beside(place) for count in sources if count and count.place != place]
    return replace(
        own,
        state=state,
        witnesses=bounds.at_least,
        certified=bounds.is_certified,
        by_lemma=bounds.is_by_lemma,
        implied_by=tuple(dict.fromkeys(others)),
        is_implied=bool(others) and not (cell and cell.complete),
    )


def _own_square(cell: Cell) -> Square:
    if cell.dispute:
        return Square(cell.vertices, State.DISPUTED)
    is_whole_stream = cell.from_stream and cell.shards_done == cell.shard_count and not cell.unknown
    if cell.complete or is_whole_stream:
        state = State.WITNESSES if cell.witnesses else State.NONE
    else:
        state = State.AT_LEAST if cell.witnesses else State.PARTIAL
    return Square(cell.vertices, state, cell.witnesses, cell.graphs)


def to_latex(populations: Mapping[str, Sequence[Grid]]) -> str:
    """A `tabular` for each population, split where it would not fit a page."""
    tables = [
        _table(population, page, slice(start, start + _MOST_SIZES))
        for population, grids in populations.items()
        for page in _pages(grids)
        for start in range(0, len(grids[0].sizes), _MOST_SIZES)
    ]
    return "\n\n\\bigskip\n".join(tables) + "\n"


def _pages(grids: Sequence[Grid]) -> Iterator[list[Grid]]:
    page: list[Grid] = []
    for grid in grids:
        if page and sum(len(shown.rows) for shown in [*page, grid]) > _MOST_ROWS:
            yield page
            page = []
        page.append(grid)
    yield page


def _entry(square: Square) -> str:
    number = f"{square.witnesses:,}".replace(",", r"\,")
    if square.state in (State.PARTIAL, State.AT_LEAST):
        number = rf"$\geq {number}$"
    signs = r"\mathrm{L}" if square.by_lemma else "*" if square.certified else ""
    if square.is_implied:
        signs += r"\dagger"
    return _MARKS.get(square.state, number) + (f"$^{{{signs}}}$" if signs else "")


def _table(population: str, grids: list[Grid], columns: slice) -> str:
    sizes = grids[0].sizes[columns]

    def across(text: str) -> str:
        return rf"\multicolumn{{{len(sizes) + 2}}}{{l}}{{{text}}} \\"

    lines = [
        rf"\begin{{tabular}}{{lr{'r' * len(sizes)}}}",
        across(f"Witnesses among {for_tex(population)} on $m$ vertices"),
        r"\hline",
        " & ".join(["goal", "$n$", f"$m={sizes[0]}$", *map(str, sizes[1:])]) + r" \\",
    ]
    shown: list[Square] = []
    for grid in grids:
        lines.append(r"\hline")
        for place, (agents, row) in enumerate(grid.rows.items()):
            label = "" if place else for_tex(grid.goal)
            lines.append(" & ".join([label, str(agents), *map(_entry, row[columns])]) + r" \\")
            shown += row[columns]
    notes = [across(rf"\footnotesize {line}") for line in _legend(shown) if line]
    return "\n".join([*lines, r"\hline", *notes, r"\end{tabular}"])


def _legend(shown: Sequence[Square]) -> Iterator[str]:
    states = {square.state for square in shown}
    yield " ".join(dict.fromkeys(text for state, text in _LEGEND.items() if state in states))
    is_by_sat = any(square.certified and not square.by_lemma for square in shown)
    is_implied = any(square.is_implied for square in shown)
    signs = {
        "$*$: certified by SAT proofs.": is_by_sat,
        "L: by lemma, with no SAT proof.": any(square.by_lemma for square in shown),
        r"$\dagger$: implied by another goal or class.": is_implied,
    }
    yield from (text for text, is_used in signs.items() if is_used)
