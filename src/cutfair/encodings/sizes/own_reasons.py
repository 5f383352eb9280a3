"""The reason of a user's notion: that the values which its function read are what they were.

The function is run without a graph, and given stated answers. If it returns True, it does so on
every graph that gives the same answers, as long as it depends on nothing else.
"""

from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from functools import partial
from itertools import accumulate, pairwise, takewhile
from typing import NamedTuple

from cutfair.model.allocation import Allocation, Bundle
from cutfair.model.errors import CheckError, FunctionError, InputError
from cutfair.model.own.functions import UserFunction

# What a set of vertices is worth, or None if that is not stated.
Answers = Callable[[Bundle], int | None]


class _UnansweredError(Exception):
    """Stops a function that has asked for what is not stated."""


class _View:
    """What `AllocationView` shows of an allocation, but for its graph."""

    def __init__(self, allocation: Allocation, answers: Answers) -> None:
        self.bundles = list(allocation)
        self._allocation, self._answers = allocation, answers
        self._vertices: dict[Hashable, int] = {v: v for bundle in allocation for v in bundle}
        self._values: list[int] | None = None
        # These two outlast an `except` in the function.
        self.lacks_an_answer = self.was_asked_for_graph = False

    @property
    def values(self) -> list[int]:
        if self._values is None:
            self._values = list(map(self.value, self._allocation))
        return self._values

    @property
    def low(self) -> int:
        return min(map(self.value, self._allocation))

    def value(self, vertices: Iterable[Hashable]) -> int:
        answer = self._answers(frozenset(map(self._vertices.__getitem__, vertices)))
        if answer is None:
            self.lacks_an_answer = True
            raise _UnansweredError
        return answer

    @property
    def graph(self) -> None:
        self.was_asked_for_graph = True
        raise _UnansweredError


def verdict(function: UserFunction, allocation: Allocation, answers: Answers) -> bool | None:
    """What the function returns on these answers, or None if it needs another."""
    view = _View(allocation, answers)
    holds = None
    try:
        holds = function.verdict((view,), lambda: f"the bundles {list(map(sorted, allocation))}")
    except FunctionError:
        if not (view.lacks_an_answer or view.was_asked_for_graph):
            raise
    if view.was_asked_for_graph:
        raise InputError(
            f"prove cannot take the notion {function.name}: it reads .graph, and a proof knows of "
            "a graph only the values of sets. Use .bundles, .values, .low and .value(), or "
            "`cutfair search`"
        )
    return None if view.lacks_an_answer else holds


def may_hold(functions: Sequence[UserFunction], sizes: Sequence[int]) -> bool:
    """False if, with bundles of these sizes in this order, one returns False and reads no value."""
    ends = pairwise(accumulate(sizes, initial=0))
    allocation = tuple(frozenset(range(start, end)) for start, end in ends)
    return all(verdict(function, allocation, lambda _: None) is not False for function in functions)


class Readings(NamedTuple):
    """The functions hold if `low` is among `lows`, and each of these sets is worth so much more."""

    leads: dict[Bundle, int]
    lows: range


def replay(
    functions: Sequence[UserFunction], allocation: Allocation, stated: Sequence[int], most_low: int
) -> Readings:
    """Raise `CheckError` unless all functions return True on the stated numbers.

    These are `low`, and then each value less `low` in the order in which it is first read. The same
    differences are then tried with a lower and a greater `low`, so that one rival serves for many.
    """
    low, *differences = stated
    unread: Iterator[int] = iter(differences)
    leads: dict[Bundle, int] = {}

    def answer(base: int, vertices: Bundle) -> int | None:
        if vertices not in leads:
            if (lead := next(unread, None)) is None:
                return None
            leads[vertices] = lead
        return base + leads[vertices]

    def all_hold(base: int) -> bool:
        try:
            return all(
                verdict(function, allocation, partial(answer, base)) for function in functions
            )
        except FunctionError:  # Perhaps no graph has these values.
            return False

    if not 0 <= low <= most_low or not all_hold(low) or next(unread, None) is not None:
        names = " and ".join(function.name for function in functions)
        raise CheckError(f"a rival's stated values are no reason for {names}")
    if not leads:
        return Readings(leads, range(most_low + 1))
    lower = takewhile(all_hold, range(low - 1, -1, -1))
    greater = takewhile(all_hold, range(low + 1, most_low + 1))
    return Readings(leads, range(min(lower, default=low), max(greater, default=low) + 1))
