"""The efficiency notions as clauses. docs/encodings.md proves each rule."""

from collections.abc import Callable, Sequence

from cutfair.encodings.cuts import Ranking
from cutfair.encodings.formula import Formula
from cutfair.model.goals import Efficiency


def crowding(
    notion: Efficiency | None, agents: int, uncut: int | None = None
) -> Callable[[int], int]:
    """From a vertex's degree to the most neighbours that it can have in its own bundle.

    This is all of wTS and TS, and a consequence of PO and SO. `uncut` bounds the uncut edges.

    >>> [crowding(notion, 4)(6) for notion in (None, *Efficiency)]
    [6, 3, 2, 2, 1]
    """

    def most(degree: int) -> int:
        if notion is None:
            return degree
        if notion is Efficiency.SO:
            return degree // agents
        if notion is Efficiency.WTS or agents == 2:
            return degree // 2
        return max(degree - 1, 0) // 2

    return most if uncut is None else lambda degree: min(most(degree), uncut)


def forbid_dominated(formula: Formula, ranking: Ranking, rival_values: Sequence[int]) -> None:
    """The sorted values beat the rival's in some place, or match them in every place."""
    ascending = sorted(rival_values)
    with formula.group(f"not dominated by the values {' '.join(map(str, ascending))}"):
        beats = [ranking.at_least(place, amount + 1) for place, amount in enumerate(ascending)]
        for place, amount in enumerate(ascending):
            formula.add(*beats, ranking.at_least(place, amount))
