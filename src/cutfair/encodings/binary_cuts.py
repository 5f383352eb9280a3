"""Values, gains and fairness in binary: what `Cuts` and `notions` do in unary."""

from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import partial, reduce
from itertools import chain, permutations, product

from cutfair.encodings.binary import Bits, Term, added, both, either, greatest, least
from cutfair.encodings.formula import TRUE
from cutfair.encodings.notions import cut_after_removals
from cutfair.encodings.partition import Partition
from cutfair.model.goals import Goal
from cutfair.model.notions import EF, EFX, MMS
from cutfair.model.notions.chores import LEAST_GAIN_OF_A_GOOD


class BinaryCuts:
    """`outside[c][a]` is the weight that leaves agent `a`'s bundle from one vertex of class `c`.

    It means nothing if the agent holds none. A gain may be negative, so it is *raised* by the
    greatest degree. `crowding` is as for `Cuts`.
    """

    def __init__(self, partition: Partition, crowding: Callable[[int], int]) -> None:
        self.partition, self.formula = partition, partition.formula
        self._classes, self._agents = partition.classes, range(partition.agents)
        self._top = max(twins.degree for twins in self._classes)
        with self.formula.group("weight towards the other bundles"):
            self.outside = [
                [self._outside(index, agent) for agent in self._agents]
                for index in range(len(self._classes))
            ]
            for (index, twins), agent in product(enumerate(self._classes), self._agents):
                enough = self.outside[index][agent].at_least(twins.degree - crowding(twins.degree))
                self.formula.add(-self._held(index, agent)[0], enough)

    def _held(self, index: int, agent: int) -> list[int]:
        """The literals for "at least 1", "at least 2" and so on of the class's vertices."""
        count = self.partition.counts[index][agent]
        return [count.at_least(k + 1) for k in range(len(self._classes[index].members))]

    def _outside(self, index: int, agent: int) -> Bits:
        twins = self._classes[index]
        weights = {**twins.adjacent, index: twins.link}
        terms = ((w, -held) for other, w in weights.items() for held in self._held(other, agent))
        return added(self.formula, terms)

    def _uncut_terms(self, index: int) -> Iterator[Term]:
        """The edges within the class, and towards the earlier ones."""
        formula, twins = self.formula, self._classes[index]
        for agent in self._agents:
            yield from ((k * twins.link, held) for k, held in enumerate(self._held(index, agent)))
        for other, weight in twins.adjacent.items():
            if other < index:
                pairs = [product(self._held(index, a), self._held(other, a)) for a in self._agents]
                for choices in zip(*pairs, strict=True):
                    flags = [both(formula, *pair) for pair in choices]
                    if 1 in (len(twins.members), len(self._classes[other].members)):
                        flags = [reduce(partial(either, formula), flags)]  # At most one is true.
                    yield from ((weight, flag) for flag in flags)

    def uncut(self, limit: int) -> Bits:
        """The uncut weight, which may not pass the limit."""
        with self.formula.group(f"an uncut weight of at most {limit}"):
            terms = [term for c in range(len(self._classes)) for term in self._uncut_terms(c)]
            uncut = added(self.formula, terms)
            self.formula.add(uncut.at_most(limit))
        return uncut

    def values(self, **_: int) -> list[Bits]:
        """Each agent's value. The bounds that keep unary counters short are not needed."""
        values = []
        for agent in self._agents:
            with self.formula.group(f"value of agent {agent}"):
                parts = [
                    row[agent].only_if(held)
                    for index, row in enumerate(self.outside)
                    for held in self._held(index, agent)
                ]
                values.append(added(self.formula, chain(*(part.terms() for part in parts))))
        return values

    def _gains(self, agent: int) -> list[tuple[int, Bits]]:
        """For each class: whether the agent holds a vertex of it, and that one's raised gain."""
        return [
            (
                self._held(index, agent)[0],
                added(self.formula, [*row[agent].terms(2), (self._top - twins.degree, TRUE)]),
            )
            for index, (twins, row) in enumerate(zip(self._classes, self.outside, strict=True))
        ]

    def require_fairness(self, goal: Goal) -> list[Bits]:
        """Require the goal's fairness, and return the values."""
        values = self.values()
        if goal.fairness == MMS:
            return values
        with self.formula.group(f"{goal.envy_part}"):
            low = least(values)
            if goal.fairness in LEAST_GAIN_OF_A_GOOD:
                self._require_efx_with_chores(values, low, LEAST_GAIN_OF_A_GOOD[goal.fairness])
                return values
            for agent, value in enumerate(values):
                if goal.fairness == EF:
                    self.formula.add(low.reaches(value))
                    continue
                if goal.fairness.removals > 1:
                    cut = cut_after_removals(self.partition, agent, goal.fairness.removals)
                    self.formula.add(low.reaches(added(self.formula, cut)))
                    continue
                gains = self._gains(agent)
                self._require_ef1(gains, value, low, goal)
                if goal.fairness == EFX:
                    self._require_goods(gains, value, low, 1, goal.alpha)
        return values

    def _require_ef1(
        self, gains: list[tuple[int, Bits]], value: Bits, low: Bits, goal: Goal
    ) -> None:
        """For a = p / q: the bundle is not envied, or p (value - best gain) <= q low."""
        formula, (p, q) = self.formula, goal.alpha.as_integer_ratio()
        best = greatest(gain.only_if(held) for held, gain in gains)
        allowed = added(formula, [*low.terms(q), *best.terms(p)])
        needed = added(formula, [*value.terms(p), (p * self._top, TRUE)])
        formula.add(low.reaches(value), allowed.reaches(needed))

    def _require_goods(
        self,
        gains: list[tuple[int, Bits]],
        value: Bits,
        low: Bits,
        slightest: int,
        alpha: Fraction = Fraction(1),
    ) -> list[int]:
        """For a = p / q: each gain of `slightest` or more has p (value - gain) <= q low.

        Returns which gains are such.
        """
        formula, (p, q) = self.formula, alpha.as_integer_ratio()
        needed, goods = added(formula, [*value.terms(p), (p * self._top, TRUE)]), []
        for held, gain in gains:
            goods.append(both(formula, held, gain.at_least(self._top + slightest)))
            allowed = added(formula, [*low.terms(q), *gain.terms(p)])
            formula.add(-goods[-1], allowed.reaches(needed))
        return goods

    def _require_efx_with_chores(self, values: list[Bits], low: Bits, slightest: int) -> None:
        formula, high = self.formula, greatest(values)
        goods, chores = [], []
        for agent, value in enumerate(values):
            gains, raised_value = self._gains(agent), value.plus((self._top, TRUE))
            goods.append(self._require_goods(gains, value, low, slightest))
            chores.append([both(formula, h, g.at_most(self._top - slightest)) for h, g in gains])
            for chore, (_, gain) in zip(chores[-1], gains, strict=True):
                formula.add(-chore, raised_value.reaches(high.plus(*gain.terms())))
        for envious, envied in permutations(self._agents, 2):
            formula.add(values[envious].reaches(values[envied]), *goods[envied], *chores[envious])
