"""A size, and the shards that between them hold all its witnesses (lemma 7)."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from enum import StrEnum
from fractions import Fraction
from functools import cached_property
from itertools import accumulate, pairwise

from cutfair.encodings.sizes.class_rules import ALL_GRAPHS, ClassRules
from cutfair.encodings.sizes.own_reasons import may_hold
from cutfair.model.allocation import require_agents
from cutfair.model.errors import InputError
from cutfair.model.goals import Goal
from cutfair.model.notions import EF1, LEXIMIN, PO, TS, WTS, Notion
from cutfair.model.own.notions import OwnNotion

POOREST, VIOLATOR = 0, 1

# A recipe names an agent by one digit or letter, and larger formulas would not fit in memory.
MAX_VERTICES = 40


class Order(StrEnum):
    """How allocations are ranked.

    The first four are for the lemmas about EF1, and say what ranks partitions with the same `low`
    and the same number of bundles at `low`. The plain ones are for any goal: the sorted values
    alone; the same, with the larger of two bundles of one value ranked higher; and welfare before
    the sorted values.
    """

    LEXIMIN = "leximin"
    WELFARE = "welfare"
    TS = "TS"
    WTS = "wTS"
    PLAIN_LEXIMIN = "plain-leximin"
    PLAIN_LEXIMIN_PLUS = "plain-leximin++"
    PLAIN_WELFARE = "plain-welfare"


PLAIN_ORDERS = (Order.PLAIN_LEXIMIN, Order.PLAIN_LEXIMIN_PLUS, Order.PLAIN_WELFARE)


# The efficiency notions that every greatest allocation meets (lemma 2).
IMPLIED: dict[Order, tuple[Notion | None, ...]] = {
    Order.LEXIMIN: (None, WTS, TS, PO, LEXIMIN),
    Order.WELFARE: (None, WTS, TS, PO),
    Order.TS: (None, WTS, TS),
    Order.WTS: (None, WTS),
}


def orders_for(goal: Goal) -> list[Order]:
    """The orders that can settle the goal. The lemmas take a-EF1 and at most one more notion."""
    if not all(notion.reason or isinstance(notion, OwnNotion) for notion in goal.notions):
        return []
    fairness, efficiency, *others = *goal.notions, None, None
    if fairness is None or fairness.name != EF1.name or any(others):
        return list(PLAIN_ORDERS)
    return [*(order for order in IMPLIED if efficiency in IMPLIED[order]), *PLAIN_ORDERS]


@dataclass(frozen=True)
class Size:
    """The question: which graphs of the class on `vertices`, none isolated, are witnesses?

    The answer does not depend on the order, but the shards and their recipes do.
    """

    vertices: int
    agents: int
    goal: Goal
    order: Order
    graph_class: ClassRules = ALL_GRAPHS

    def __post_init__(self) -> None:
        require_agents(self.agents)
        if not self.agents < self.vertices <= MAX_VERTICES:
            raise InputError(
                f"a proof for {self.agents} agents takes more than {self.agents} vertices and at "
                f"most {MAX_VERTICES}, not {self.vertices}"
            )
        if not isinstance(self.order, Order) or self.order not in orders_for(self.goal):
            raise InputError(f"the {self.order} order cannot settle {self.goal}")

    @property
    def uses_lemmas(self) -> bool:
        return self.order not in PLAIN_ORDERS

    @cached_property
    def built_in_notions(self) -> list[Notion]:
        return [notion for notion in self.goal.notions if not isinstance(notion, OwnNotion)]

    @cached_property
    def ranked_shapes(self) -> frozenset[tuple[int, ...]] | None:
        """The ascending sizes of the allocations that a plain order ranks; None for all.

        Any choice is sound. It leaves out those that the user's notions refuse whatever the edges,
        unless the goal needs an allocation that is greatest of all.
        """
        functions = self.goal.functions
        if not functions or any(notion.is_global for notion in self.goal.notions):
            return None
        shapes = list(_ascending(self.vertices, self.agents, 1))
        kept = [
            shape
            for shape in shapes
            if any(may_hold(functions, sizes) for sizes in self._arrangements(shape))
        ]
        return frozenset(kept) if 0 < len(kept) < len(shapes) else None

    def _arrangements(self, shape: tuple[int, ...]) -> Iterator[tuple[int, ...]]:
        if self.goal.is_symmetric or len(shape) == 1:
            yield shape
            return
        for place in map(shape.index, sorted(set(shape))):
            for rest in self._arrangements(shape[:place] + shape[place + 1 :]):
                yield shape[place], *rest

    @property
    def has_every_shape(self) -> bool:
        return self.ranked_shapes is None

    def has_shape_of(self, bundles: Sequence[int]) -> bool:
        """Whether these bit masks are an allocation that the order ranks."""
        sizes = tuple(sorted(bundle.bit_count() for bundle in bundles))
        return sizes[0] > 0 and (self.ranked_shapes is None or sizes in self.ranked_shapes)

    def is_greatest_by(self, merit: str) -> bool:
        """In a plain order: whether no partition has more of the merit than the chosen one."""
        return self.has_every_shape and self.order == f"plain-{merit}"

    @property
    def has_greatest_low(self) -> bool:
        """In a plain order: whether no partition has a greater least value than the chosen one."""
        return self.has_every_shape and self.order is not Order.PLAIN_WELFARE

    @property
    def ranks_by_size(self) -> bool:
        """Whether, of two bundles with one value, that with more vertices ranks higher."""
        return self.order is Order.PLAIN_LEXIMIN_PLUS

    @property
    def alpha(self) -> Fraction:
        return self.goal.notions[0].factor

    @property
    def efficiency(self) -> Notion | None:
        return next(iter(self.goal.notions[1:]), None)


@dataclass(frozen=True)
class SizeShard:
    """The graphs whose greatest allocation has bundles of these sizes, and `low` in a range.

    The shape lists a poorest bundle, the violator if the lemmas are used, and the others by
    ascending size.
    """

    size: Size
    shape: tuple[int, ...]
    lows: range | None = None

    @property
    def name(self) -> str:
        """Its key within the size, such as `2,6,3,4` or `2,6,4,4:19-19`."""
        shape = ",".join(map(str, self.shape))
        return shape if self.lows is None else f"{shape}:{self.lows[0]}-{self.lows[-1]}"

    @property
    def bundles(self) -> tuple[int, ...]:
        """The allocation, as bit masks of consecutive vertices."""
        ends = accumulate(self.shape, initial=0)
        return tuple((1 << end) - (1 << start) for start, end in pairwise(ends))


def shards_of(size: Size) -> list[SizeShard]:
    """Every shard, always in the same order. There may be none: the lemmas then leave no witness.

    >>> [shard.name for shard in shards_of(Size(6, 3, Goal(EF1, PO), Order.LEXIMIN))]
    ['1,3,2', '1,4,1', '2,3,1']
    """
    if not size.uses_lemmas:
        shards = (SizeShard(size, shape) for shape in _plain_shapes(size))
        return [shard for shard in shards if size.has_shape_of(shard.bundles)]
    return [
        SizeShard(size, shape, lows) for shape in _shapes(size) for lows in _pieces(size, shape)
    ]


def _plain_shapes(size: Size) -> Iterator[tuple[int, ...]]:
    for poorest in range(1, size.vertices):
        for others in _ascending(size.vertices - poorest, size.agents - 1, 1):
            yield poorest, *others


def _shapes(size: Size) -> Iterator[tuple[int, ...]]:
    if size.agents == 2:  # the two bundles have the same value
        return
    fewest = size.agents - 2 if size.order is Order.WELFARE else 1  # lemma 6
    for poorest in range(fewest, size.vertices):
        for violator in range(1, size.vertices - poorest):
            if 2 * size.alpha * (violator - 1) > violator:  # lemma 4
                for others in _ascending(size.vertices - poorest - violator, size.agents - 2, 1):
                    yield poorest, violator, *others


def _ascending(amount: int, parts: int, least: int) -> Iterator[tuple[int, ...]]:
    """The ascending lists of `parts` numbers from `least` up whose sum is `amount`."""
    if parts == 1:
        if amount >= least:
            yield (amount,)
        return
    for first in range(least, amount // parts + 1):
        for rest in _ascending(amount - first, parts - 1, first):
            yield first, *rest


def _pieces(size: Size, shape: tuple[int, ...]) -> list[range | None]:
    """Ranges that cover every `low`. Which shapes are split bears on speed only."""
    poorest, violator, smallest_other, *_ = shape
    is_tight = size.efficiency in (PO, LEXIMIN) or (size.efficiency, size.agents) == (TS, 3)
    is_large = size.vertices >= 3 * size.agents + (3 if size.order is Order.WELFARE else 4)
    if not (is_tight and is_large and 2 <= poorest < violator and smallest_other >= 3):
        return [None]
    greatest = poorest * (size.vertices - poorest)
    cuts = [cut for cut in range(size.vertices - 2, 3 * size.vertices // 2) if cut <= greatest]
    return [range(start, end) for start, end in pairwise([1, *cuts, greatest + 1])]
