"""The reasons that hold on one known graph: each notion's slack, and what a function reads."""

from collections.abc import Iterable
from functools import cache, partial
from itertools import permutations
from typing import Literal

from cutfair.encodings.formula import FALSE
from cutfair.encodings.sizes.own_reasons import verdict
from cutfair.encodings.sizes.shards import Size
from cutfair.model.allocation import Allocation, Bundle, gain, value
from cutfair.model.graph import Graph
from cutfair.model.notions import Notion
from cutfair.model.notions.reasons import ALWAYS, Condition


def _holds(is_true: bool) -> Condition:
    return ALWAYS if is_true else (FALSE,)


class KnownTerms:
    """The terms of `model.notions.reasons`, where a condition that holds is `ALWAYS`.

    `had` are the chosen allocation's values, agent by agent. The base is the rival's least value.
    """

    def __init__(self, size: Size, graph: Graph, had: list[int], bundles: Allocation) -> None:
        self._size, self._graph, self._had, self.bundles = size, graph, had, bundles
        self._value = cache(partial(value, graph))
        self._worth = list(map(self._value, bundles))
        self.base = min(self._worth)

    def slack_of(self, notion: Notion) -> int | None:
        """The least with which its reason holds, if there is any."""
        most = max(*self._worth, *self._had, self.base + self._graph.order) - self.base
        slacks = range(min(most, len(self._graph.edges)) + 1)
        return next((slack for slack in slacks if notion.met_because(self, slack) == ALWAYS), None)

    def own_details(self) -> tuple[int, ...] | None:
        """An order of the agents in which the user's notions hold, `low`, and what they read."""
        goal, low, agents = self._size.goal, min(self._had), range(len(self.bundles))
        for seats in [tuple(agents)] if goal.is_symmetric else permutations(agents):
            allocation = tuple(self.bundles[agent] for agent in seats)
            read: dict[Bundle, int] = {}
            answers = partial(self._record, read)
            if all(verdict(function, allocation, answers) for function in goal.functions):
                return *seats, low, *(amount - low for amount in read.values())
        return None

    def _record(self, read: dict[Bundle, int], vertices: Bundle) -> int:
        return read.setdefault(vertices, self._value(vertices))

    def value_at_most(self, vertices: Bundle, extra: int = 0) -> Condition:
        return _holds(self._value(vertices) <= self.base + extra)

    def value_at_least(self, vertices: Bundle, extra: int = 0) -> Condition:
        return _holds(self._value(vertices) >= self.base + extra)

    def gain_at_most(self, bundle: Bundle, vertex: int, amount: int) -> Condition:
        return _holds(gain(self._graph, bundle, vertex) <= amount)

    def gain_at_least(self, bundle: Bundle, vertex: int, amount: int) -> Condition:
        return _holds(gain(self._graph, bundle, vertex) >= amount)

    def base_at_least(self, amount: int) -> Condition:
        return _holds(self.base >= amount)

    def cuts_every_edge(self) -> Condition:
        return _holds(sum(self._worth) == 2 * len(self._graph.edges))

    def is_best(self, merit: Literal["welfare", "leximin"]) -> Condition:
        if not self._size.is_greatest_by(merit):
            return _holds(False)
        if merit == "welfare":
            return _holds(sum(self._worth) >= sum(self._had))
        return _holds(all(new >= old for new, old in zip(self._worth, self._had, strict=True)))

    def maximin_at_most(self, extra: int) -> Condition:
        bound = maximin_bound(self._size, self._had)
        return _holds(bound is not None and bound <= self.base + extra)

    def any_of(self, options: Iterable[Condition]) -> Condition:
        return _holds(ALWAYS in options)


def maximin_bound(size: Size, had: list[int]) -> int | None:
    """What no partition's least value passes, as far as the chosen allocation shows it."""
    if size.is_greatest_by("leximin"):
        return min(had)
    return sum(had) // len(had) if size.is_greatest_by("welfare") else None
