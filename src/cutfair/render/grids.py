"""The census as grids of agents against vertices, with a state for every square."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from enum import StrEnum

from cutfair.catalog.query.census import Cell
from cutfair.catalog.query.implications import Bounds, Implications, Place
from cutfair.catalog.query.selection import Selection
from cutfair.model.goals import Goal
from cutfair.search.sources.classes import ALL

EVERYTHING = "all graphs"


class State(StrEnum):
    OUTSIDE = "outside"  # no more vertices than agents
    UNSEARCHED = "unsearched"
    PARTIAL = "partial"  # no witness so far
    AT_LEAST = "at-least"  # witnesses, but not all of them
    NONE = "none"
    WITNESSES = "witnesses"
    DISPUTED = "disputed"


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
        known = [
            one.vertices for row in self.rows.values() for one in row if one.state not in blank
        ]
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
    others = [one.name_beside(place) for one in sources if one and one.place != place]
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
