"""What is asked of a graph, and what is found. Plain values that cross processes."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Literal

from cutfair.model.goals import Goal

EngineName = Literal["native", "sat", "brute"]
# A witness's place under the cap: its edges, then its graph6.
Rank = tuple[int, str]


@dataclass(frozen=True)
class Question:
    """Asked of each graph: is there an allocation among `agents` that meets `goal`?"""

    agents: int
    goal: Goal


@dataclass(frozen=True)
class Witness:
    """A graph with no allocation for a question, by its canonical graph6.

    `induced_minimal` is None if the graph is too large to settle it. `alpha` is the best factor
    for a-EF1 with the goal's efficiency notion, and None unless the goal is EF1. `engine` is set
    if the sweep's own engine handed the graph over to another.
    """

    graph6: str
    edges: int
    induced_minimal: bool | None
    alpha: Fraction | None
    engine: str | None = field(default=None, compare=False)

    @property
    def rank(self) -> Rank:
        return self.edges, self.graph6


@dataclass(frozen=True)
class Tally:
    """One task's exact counts for one question.

    `kept` holds every witness that may be induced-minimal, and the first `keep` of the others
    in the order of (edges, graph6). `least_fair` is the witness first in the order of
    (alpha, edges, graph6), kept or not; None unless a witness has an alpha.
    """

    question: Question
    graphs: int
    witnesses: int
    unknown: int
    kept: tuple[Witness, ...]
    least_fair: Witness | None

    def kept_up_to(self, cutoff: Rank | None) -> tuple[Witness, ...]:
        """`kept`, without the non-minimal witnesses that rank past the cutoff."""
        return tuple(
            kept
            for kept in self.kept
            if not cutoff or kept.induced_minimal is not False or kept.rank <= cutoff
        )


@dataclass(frozen=True)
class ShardResult:
    """`non_minimal` counts all witnesses that fall under the cap, kept or not."""

    tally: Tally
    non_minimal: int


@dataclass(frozen=True)
class Minimality:
    """Each is None where settling it would take too large a search, or too long."""

    smallest: bool | None
    induced: bool | None
    subgraph: bool | None


def add_tallies(tallies: Sequence[Tally], keep: int | None) -> Tally:
    """The tally of one question over all their graphs."""
    by_graph = {witness.graph6: witness for tally in tallies for witness in tally.kept}
    ordered = sorted(by_graph.values(), key=lambda witness: witness.rank)
    capped = [witness for witness in ordered if witness.induced_minimal is False]
    dropped = set() if keep is None else set(capped[keep:])
    return Tally(
        tallies[0].question,
        sum(tally.graphs for tally in tallies),
        sum(tally.witnesses for tally in tallies),
        sum(tally.unknown for tally in tallies),
        tuple(witness for witness in ordered if witness not in dropped),
        least_fair_of(tally.least_fair for tally in tallies),
    )


def least_fair_of(witnesses: Iterable[Witness | None]) -> Witness | None:
    graded = (witness for witness in witnesses if witness and witness.alpha is not None)
    return min(graded, key=lambda witness: (witness.alpha, witness.rank), default=None)
