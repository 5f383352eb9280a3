"""What a notion is: its check, the violation that the check returns, and its reason.

A *reason* is a condition on the graph. `prove` rules out every graph on which it holds, so it must
imply the notion. It compares values with a *base*, and may take for granted that no bundle is worth
less than the base and that no vertex is isolated.

Where the base is the least value and the notion holds, the reason should hold too, for some `slack`
from 0 up. Each notion says what the slack means to it. The allocation then misses the notion
exactly if its reason fails for every slack.
"""

import inspect
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial
from itertools import chain
from math import ceil
from typing import Literal, Protocol

from cutfair.model.allocation import Allocation, Bundle
from cutfair.model.errors import InputError
from cutfair.model.graph import Graph
from cutfair.model.limits import MAX_TOTAL_WEIGHT, NEVER, Deadline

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


def excesses(slack: int) -> range:
    """How far above the base a reason lets a bundle be. Each further amount costs clauses."""
    return range(1, slack + 4)


def goods_reach(terms: Terms, bundle: Bundle, least: int, amount: int) -> Condition:
    """Each vertex whose gain in the bundle is `least` or more has a gain of `amount` or more."""
    return all_of(
        terms.any_of(
            [
                terms.gain_at_most(bundle, vertex, least - 1),
                terms.gain_at_least(bundle, vertex, amount),
            ]
        )
        for vertex in sorted(bundle)
    )


def tolerates(terms: Terms, factor: Fraction, slack: int) -> Condition:
    """factor * (base + slack) <= base."""
    if slack == 0:
        return ALWAYS
    if factor == 1:
        return terms.any_of([])
    return terms.base_at_least(ceil(factor * slack / (1 - factor)))


class Violation(Protocol):
    def explain(self, graph: Graph, allocation: Allocation) -> str:
        """In words, with the user's own vertex names. Agents are numbered from 1."""


@dataclass(frozen=True, eq=False, repr=False)
class Notion:
    """A property of allocations. It equals its own text, so no two notions may share a name.

    `check(graph, allocation)` returns a violation, or None if the notion holds. Its docstring is
    the notion's: "NAME: definition.", and a paragraph "Source: ...". The check of a notion that
    `is_global` looks at every partition, and also takes a deadline; that of one that
    `takes_factor` takes `alpha`. `weaker` holds the notions that this one implies directly, on
    every graph. `removals` is the k of EFk; from 2 on, the check takes a deadline too.

    `reason(terms, slack)` is what `prove` needs: see above. It takes `alpha` as the check does.
    """

    name: str
    check: Callable[..., Violation | None]
    kind: Literal["fairness", "efficiency"] = "fairness"
    weaker: tuple["Notion", ...] = ()
    is_global: bool = False
    takes_factor: bool = False
    factor: Fraction = Fraction(1)
    removals: int = 0
    aliases: tuple[str, ...] = ()
    reason: Callable[..., Condition] | None = None

    def __str__(self) -> str:
        return self.name if self.factor == 1 else f"{self.factor}-{self.name}"

    __repr__ = __str__

    def __eq__(self, other: object) -> bool:
        return self is other or (isinstance(other, Notion | str) and str(self) == str(other))

    def __hash__(self) -> int:
        return hash(str(self))

    @property
    def definition(self) -> str:
        """A clause that completes "it holds when"."""
        return self._paragraph(f"{self.name}:").removesuffix(".")

    @property
    def source(self) -> str:
        return self._paragraph("Source:")

    def _paragraph(self, label: str) -> str:
        paragraphs = (inspect.getdoc(self.check) or "").split("\n\n")
        text = next((paragraph for paragraph in paragraphs if paragraph.startswith(label)), "")
        return " ".join(text.removeprefix(label).split())

    def violation(
        self, graph: Graph, allocation: Allocation, deadline: Deadline = NEVER
    ) -> Violation | None:
        check = partial(self.check, alpha=self.factor) if self.takes_factor else self.check
        is_long = self.is_global or self.removals > 1
        return check(graph, allocation, deadline) if is_long else check(graph, allocation)

    def met_because(self, terms: Terms, slack: int) -> Condition:
        if self.reason is None:
            raise InputError(f"{self} gives no reason why an allocation meets it")
        if self.takes_factor:
            return self.reason(terms, slack, alpha=self.factor)
        return self.reason(terms, slack)

    def with_factor(self, factor: Fraction) -> "Notion":
        if factor == self.factor:
            return self
        if not self.takes_factor:
            raise InputError(f"only EF1, EFX and MMS take a factor, {self} does not")
        if not 0 < factor <= 1:
            raise InputError(f"the factor of a-{self.name} must lie in (0, 1], not {factor}")
        if factor.denominator > MAX_TOTAL_WEIGHT:
            raise InputError(f"the factor {factor} has a denominator past the limit of 10^30")
        return replace(self, factor=factor)

    def implies(self, other: "Notion") -> bool:
        if self.name == other.name:
            return self.factor >= other.factor
        if self.factor < 1:
            scalable = (notion for notion in self.weaker if notion.takes_factor)
            return any(notion.with_factor(self.factor).implies(other) for notion in scalable)
        if 0 < self.removals < other.removals:
            return True
        return any(notion.implies(other) for notion in self.weaker)
