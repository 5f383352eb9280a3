"""Finding the graph of a shard on which a user's quantity is greatest, or least."""

import math
import random
import reprlib
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from functools import partial
from numbers import Rational, Real

from cutfair.model.errors import FunctionError, OutOfTimeError
from cutfair.model.graph import plain
from cutfair.model.graph6 import from_graph6, to_graph6
from cutfair.model.own.functions import UserFunction, in_words, is_sampled, renumbered
from cutfair.search.core import core
from cutfair.search.own_functions import ShardSummary, first_of
from cutfair.search.sources import Batch, Shard
from cutfair.search.sources.classes import networkx_of
from cutfair.search.sources.enumerators import graphs_in
from cutfair.search.workers.time_limits import Alarm

Value = int | Fraction | float

# How far a float may differ between two numberings of a graph, by rounding alone.
_ROUNDING = 1e-9


@dataclass(frozen=True)
class Leader:
    """The best graph so far, in canonical form. Of equal values, the fewest edges win."""

    graph6: str
    value: Value
    least: bool

    @property
    def rank(self) -> tuple[Value, int, str]:
        return self.value if self.least else -self.value, len(core.edges(self.graph6)), self.graph6


def value_on(quantity: UserFunction, graph6: str, agents: int) -> Value:
    def where() -> str:
        return in_words(from_graph6(graph6), agents)

    result = quantity.call((networkx_of(graph6), agents), where)
    if isinstance(result, Rational) and not isinstance(result, bool):
        return plain(Fraction(int(result.numerator), int(result.denominator)))
    if isinstance(result, Decimal) and result.is_finite():
        return plain(Fraction(result))
    if isinstance(result, Real) and not isinstance(result, bool) and not math.isnan(result):
        return float(result)
    raise FunctionError(
        f"the quantity {quantity.name} must return a number, but returned {reprlib.repr(result)} "
        f"on {where()}"
    )


def are_equal(first: Value, second: Value) -> bool:
    """Exactly, unless one is a float."""
    if isinstance(first, float) or isinstance(second, float):
        return math.isclose(first, second, rel_tol=_ROUNDING, abs_tol=_ROUNDING)
    return first == second


def value_on_copy(
    quantity: UserFunction, graph6: str, value: Value, copy: str, agents: int
) -> Value:
    """The value on another numbering of the graph; `FunctionError` unless it is the same."""
    if not are_equal(value, other := value_on(quantity, copy, agents)):
        first, second = (in_words(from_graph6(text), agents) for text in (graph6, copy))
        raise FunctionError(
            f"the quantity {quantity.name} depends on how the vertices are numbered, or on chance, "
            f"so no answer would be sound. It is\n  {value} on {first}\n  {other} on {second}"
        )
    return other


@dataclass(frozen=True)
class QuantityTask:
    """Finds the leader of one shard. `timeout` is for one graph."""

    quantity: UserFunction
    graphs: Shard | Batch
    agents: int
    least: bool
    timeout: float | None

    def run(self) -> ShardSummary[Leader]:
        graphs, unknown, leader = 0, 0, None
        alarm = Alarm(self.timeout)
        with alarm.watching():
            for graph6 in graphs_in(self.graphs):
                try:
                    leader = alarm.call(
                        partial(self._challenge, leader, graph6, is_sampled(graphs))
                    )
                except OutOfTimeError:
                    unknown += 1
                graphs += 1
        return ShardSummary(graphs, leader, unknown, is_lasting=not unknown)

    def _challenge(self, leader: Leader | None, graph6: str, is_tested: bool) -> Leader | None:
        """The leader after this graph. A sample of the graphs `is_tested` in another numbering."""
        value = value_on(self.quantity, graph6, self.agents)
        if is_tested:
            graph = from_graph6(graph6)
            order = random.Random(graph6).sample(graph.vertices, graph.order)
            copy = to_graph6(renumbered(graph, order))
            value_on_copy(self.quantity, graph6, value, copy, self.agents)
        if leader and Leader(graph6, value, self.least).rank[:2] > leader.rank[:2]:
            return leader
        canonical = core.canonical_graph6(graph6)
        if leader and Leader(canonical, value, self.least).rank > leader.rank:
            return leader
        # The value that is shown must be that of the graph as it is shown.
        value = value_on_copy(self.quantity, graph6, value, canonical, self.agents)
        return first_of([leader, Leader(canonical, value, self.least)])
