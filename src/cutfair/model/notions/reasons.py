"""The terms in which a notion says why an allocation of an unknown graph meets it.

A *reason* is a condition on the graph. `prove` rules out every graph on which it holds, so it must
imply the notion. It compares values with a *base*, and may take for granted that no bundle is worth
less than the base and that no vertex is isolated.

Where the base is the least value and the notion holds, the reason should hold too, for some `slack`
from 0 up. Each notion says what the slack means to it. The allocation then misses the notion
exactly if its reason fails for every slack.
"""

from collections.abc import Iterable
from fractions import Fraction
from itertools import chain
from math import ceil
from typing import Literal, Protocol

from cutfair.model.allocation import Allocation, Bundle

# Literals that must all be true. A notion only passes conditions on, and never looks inside.
Condition = tuple[int, ...]
ALWAYS: Condition = ()


class Terms(Protocol):
    """The conditions that a reason is made of, for one allocation and one base."""

    @property
    def bundles(self) -> Allocation: ...

    def value_at_most(self, vertices: Bundle, extra: int = 0) -> Condition:
        """The set is worth at most the base and `extra`."""

    def value_at_least(self, vertices: Bundle, extra: int = 0) -> Condition: ...

    def gain_at_most(self, bundle: Bundle, vertex: int, amount: int) -> Condition: ...

    def gain_at_least(self, bundle: Bundle, vertex: int, amount: int) -> Condition: ...

    def base_at_least(self, amount: int) -> Condition: ...

    def cuts_every_edge(self) -> Condition: ...

    def is_best(self, merit: Literal["welfare", "leximin"]) -> Condition:
        """It is seen to have the greatest merit, being as good as an allocation that has."""

    def maximin_at_most(self, extra: int) -> Condition:
        """It is seen that no partition's least value passes the base by more than `extra`."""

    def any_of(self, options: Iterable[Condition]) -> Condition: ...


def all_of(conditions: Iterable[Condition]) -> Condition:
    return tuple(chain.from_iterable(conditions))


def tolerates(terms: Terms, factor: Fraction, slack: int) -> Condition:
    """factor * (base + slack) <= base."""
    if slack == 0:
        return ALWAYS
    if factor == 1:
        return terms.any_of([])
    return terms.base_at_least(ceil(factor * slack / (1 - factor)))
