"""The notions as clauses. docs/encodings.md proves each rule."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from itertools import permutations

from cutfair.encodings.binary import Term, both, either
from cutfair.encodings.formula import TRUE, Formula
from cutfair.encodings.partition import Cuts, Partition, Ranking
from cutfair.encodings.unary import Number, combine, indicator, limited, maximum, minimum, total
from cutfair.model.goals import Goal
from cutfair.model.notions import EF, EFX, MMS, SO, WTS, Notion
from cutfair.model.notions.chores import LEAST_GAIN_OF_A_GOOD


def require_fairness(cuts: Cuts, goal: Goal, welfare: range) -> list[Number]:
    """Require the goal's fairness where the welfare lies in this range; return the values."""
    formula, graph, agents = cuts.formula, cuts.partition.graph, cuts.partition.agents
    greatest_gain = max(map(graph.degree, graph.vertices))

    def most_beside(low: int) -> int:
        """The most that a bundle of a fair allocation is worth when the least is `low`."""
        if goal.fairness == EF:
            return low
        if goal.fairness == MMS:
            return graph.total_weight
        removable = max(1, goal.fairness.removals) * greatest_gain
        return min(_tolerated(low, goal.alpha) + removable, graph.total_weight)

    highest_low = welfare[-1] // agents
    values = cuts.values(limit=most_beside(highest_low))
    if goal.fairness == MMS:
        return values
    with formula.group("least value"):
        low = limited(formula, minimum(formula, values), highest_low)
        for amount, _, more in low.cases():
            if amount + (agents - 1) * most_beside(amount) < welfare[0]:
                formula.add(more)
    if goal.fairness in LEAST_GAIN_OF_A_GOOD:
        with formula.group(f"{goal.fairness}"):
            _require_efx_with_chores(cuts, values, low, LEAST_GAIN_OF_A_GOOD[goal.fairness])
        return values
    for agent, value in enumerate(values):
        with formula.group(f"{goal.envy_part} towards agent {agent}"):
            if goal.fairness == EF:
                _require_at_most(cuts, value, low)
                continue
            if goal.fairness.removals > 1:
                cut = cut_after_removals(cuts.partition, agent, goal.fairness.removals)
                terms = [indicator(literal).times(weight) for weight, literal in cut]
                _require_at_most(cuts, total(formula, terms, limit=highest_low), low)
                continue
            excess = _require_ef1(cuts, agent, value, low, goal.alpha)
            if goal.fairness == EFX:
                _require_every_gain(cuts, agent, excess)
    return values


def cut_after_removals(partition: Partition, agent: int, removals: int) -> list[Term]:
    """EFk: the edges that the bundle cuts without at most `removals` vertices of its choice.

    Twins are interchangeable, so it holds the first few of each class, and keeps the first ones.
    """
    formula = partition.formula
    kept: dict[int, int] = {}
    removed = []
    for twins, counts in zip(partition.classes, partition.counts, strict=True):
        earlier = TRUE
        for place, vertex in enumerate(twins.members):
            held = counts[agent].at_least(place + 1)
            (kept[vertex],) = formula.fresh(1)
            formula.add(-kept[vertex], held)
            formula.add(-kept[vertex], earlier)
            removed.append(indicator(both(formula, held, -kept[vertex])))
            earlier = kept[vertex]
    total(formula, removed, limit=removals)
    return [
        (weight, both(formula, either(formula, kept[u], kept[v]), -both(formula, kept[u], kept[v])))
        for u, v, weight in partition.graph.weighted_edges
    ]


def _tolerated(low: int, alpha: Fraction) -> int:
    """The greatest r with alpha * r <= low."""
    return low * alpha.denominator // alpha.numerator


def _require_at_most(
    cuts: Cuts, smaller: Number, larger: Number, unless: Sequence[int] = ()
) -> None:
    for amount, less, _ in smaller.cases():
        cuts.formula.add(less, larger.at_least(amount), *unless)


def _require_ef1(cuts: Cuts, agent: int, value: Number, low: Number, alpha: Fraction) -> Number:
    """An envied bundle has a vertex whose gain covers the value's excess over `low` / alpha.

    Returns that excess. For alpha = 1 it is 0 exactly when the bundle is not envied.
    """
    formula = cuts.formula
    gains = [row[agent] for row in cuts.gains]
    # Below 1, a bundle can be envied without any excess, and still fail if all its gains are
    # negative: the definition asks for a removal even then.
    floor = 0 if alpha == 1 else min(0, *(gain.values[0] for gain in gains))
    held_gains = [
        combine(
            formula,
            lambda held, amount: max(amount, floor) if held else floor,
            indicator(row[agent].at_least(1)),
            gain,
        )
        for row, gain in zip(cuts.partition.counts, gains, strict=True)
    ]
    best_gain = maximum(formula, held_gains)
    allowance = low.mapped(lambda amount: _tolerated(amount, alpha)).subtracted_from(0)
    excess = combine(
        formula, lambda a, b: max(a + b, floor), value, allowance, max(0, best_gain.values[-1])
    )
    unless = []
    if floor < 0:
        envied = combine(formula, lambda a, b: int(a + b > 0), value, low.subtracted_from(0))
        unless.append(envied.at_most(0))
    _require_at_most(cuts, excess, best_gain, unless)
    return excess


def _require_every_gain(cuts: Cuts, agent: int, excess: Number) -> None:
    """EFX: every positive gain in the bundle covers its excess over `low`."""
    for counts, gains in zip(cuts.partition.counts, cuts.gains, strict=True):
        gain = gains[agent]
        for amount, _, more in gain.cases():
            if amount > 0:
                cuts.formula.add(
                    counts[agent].at_most(0), gain.at_most(0), more, excess.at_most(amount)
                )


def _require_efx_with_chores(cuts: Cuts, values: list[Number], low: Number, least: int) -> None:
    """A good has a gain of `least` or more, and a chore a loss of `least` or more."""
    formula = cuts.formula
    high = maximum(formula, values)
    has_good, has_chore = [], []
    for agent, value in enumerate(values):
        gains = [row[agent] for row in cuts.gains]
        losses = [gain.subtracted_from(0) for gain in gains]
        has_good.append(_require_covering(cuts, agent, gains, least, _gap(cuts, value, low)))
        has_chore.append(_require_covering(cuts, agent, losses, least, _gap(cuts, high, value)))
    for envious, envied in permutations(range(len(values)), 2):
        unless = has_good[envied], has_chore[envious]
        _require_at_most(cuts, values[envied], values[envious], unless)


def _gap(cuts: Cuts, larger: Number, smaller: Number) -> Number:
    """The difference of two values. One vertex closes it, so it is at most the greatest degree."""
    limit = max(twins.degree for twins in cuts.partition.classes)
    return combine(
        cuts.formula, lambda a, b: max(a + b, 0), larger, smaller.subtracted_from(0), limit
    )


def _require_covering(
    cuts: Cuts, agent: int, changes: list[Number], least: int, gap: Number
) -> int:
    """Each change of `least` or more in the bundle covers the gap.

    Returns a literal that can be true only if the bundle has such a change.
    """
    formula = cuts.formula
    has_any, *examples = formula.fresh(len(changes) + 1)
    formula.add(-has_any, *examples)
    for counts, change, example in zip(cuts.partition.counts, changes, examples, strict=True):
        formula.add(-example, counts[agent].at_least(1))
        formula.add(-example, change.at_least(least))
        for amount, less, more in change.cases():
            if amount >= least:
                formula.add(counts[agent].at_most(0), less, more, gap.at_most(amount))
    return has_any


def crowding(notion: Notion | None, agents: int, uncut: int | None = None) -> Callable[[int], int]:
    """From a vertex's degree to the most neighbours that it can have in its own bundle.

    This is all of wTS and TS, and a consequence of PO, LEXIMIN and SO. `uncut` bounds the
    uncut edges.

    >>> from cutfair.model.notions import EFFICIENCY_CHAIN
    >>> [crowding(notion, 4)(6) for notion in (None, *EFFICIENCY_CHAIN)]
    [6, 3, 2, 2, 1]
    """

    def most(degree: int) -> int:
        if notion in (None, MMS):
            return degree
        if notion == SO:
            return degree // agents
        if notion == WTS or agents == 2:
            return degree // 2
        return max(degree - 1, 0) // 2

    return most if uncut is None else lambda degree: min(most(degree), uncut)


def forbid_dominated(formula: Formula, ranking: Ranking, worth: Sequence[int]) -> None:
    """The sorted values beat these in some place, or match them in every place."""
    ascending = sorted(worth)
    with formula.group(f"not dominated by the values {' '.join(map(str, ascending))}"):
        beats = [ranking.at_least(place, amount + 1) for place, amount in enumerate(ascending)]
        for place, amount in enumerate(ascending):
            formula.add(*beats, ranking.at_least(place, amount))


def ranked_values(notion: Notion, worth: Sequence[int]) -> list[int]:
    """What MMS or LEXIMIN compares, lexicographically: the least value, or all in order."""
    return sorted(worth)[: 1 if notion == MMS else None]


def require_greater(formula: Formula, ranking: Ranking, ascending: Sequence[int]) -> None:
    """The sorted values beat these in some place, and fall short in none before it."""
    with formula.group(f"greater than the values {' '.join(map(str, ascending))}"):
        beats = [ranking.at_least(place, amount + 1) for place, amount in enumerate(ascending)]
        formula.add(*beats)
        for place, amount in enumerate(ascending):
            formula.add(*beats[:place], ranking.at_least(place, amount))
