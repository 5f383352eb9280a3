"""A user's function as a notion, and the allocation as that function sees it."""

import random
import re
from collections.abc import Hashable, Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from cutfair.model.allocation import Allocation, bundle_text, value, values_in_units
from cutfair.model.errors import InputError
from cutfair.model.graph import Amount, Graph
from cutfair.model.notions import Notion
from cutfair.model.own.definitions import defined, is_built_in_notion, require_free_name
from cutfair.model.own.functions import (
    FunctionLike,
    UserFunction,
    dependence,
    in_words,
    is_sampled,
    renumbered,
)

_RECORDED_NAME = re.compile(r"(?!\d)\w+(@[0-9a-f]+)?")


class AllocationView:
    """An allocation in the user's own vertex names. Each part is made when it is first read.

    >>> star = Graph.from_edges(3, [(0, 1), (0, 2)], ["hub", "a", "b"])
    >>> view = AllocationView(star, (frozenset({0}), frozenset({1, 2})))
    >>> view.values, view.low, view.value(view.bundles[1] - {"a"}), view.graph.degree("hub")
    ([2, 2], 2, 1, 2)
    """

    def __init__(self, graph: Graph, allocation: Allocation) -> None:
        self._graph, self._allocation = graph, allocation

    def __repr__(self) -> str:
        return " ".join(bundle_text(self._graph, bundle) for bundle in self._allocation)

    @cached_property
    def bundles(self) -> list[frozenset[Hashable]]:
        """One set of vertices for each agent."""
        name = self._graph.names.__getitem__
        return [frozenset(map(name, bundle)) for bundle in self._allocation]

    @cached_property
    def values(self) -> list[Amount]:
        """What each bundle is worth."""
        return list(self._values)

    @cached_property
    def low(self) -> Amount:
        """The least of the values."""
        return min(self._values)

    @cached_property
    def graph(self) -> Any:
        """A new networkx graph, as the user gave it, which the function may change."""
        return self._graph.as_given()

    def value(self, vertices: Iterable[Hashable]) -> Amount:
        """What any set of vertices is worth."""
        bundle = set(map(self._numbers.__getitem__, vertices))
        return self._graph.in_units(value(self._graph, bundle))

    @cached_property
    def _values(self) -> list[Amount]:
        """Apart from `values`, which the function may change."""
        return values_in_units(self._graph, self._allocation)

    @cached_property
    def _numbers(self) -> dict[Hashable, int]:
        return {name: vertex for vertex, name in enumerate(self._graph.names)}


@dataclass(frozen=True)
class Unmet:
    """All that is known of a violation of the user's notion."""

    name: str
    is_symmetric: bool

    def explain(self, graph: Graph, allocation: Allocation) -> str:
        if self.is_symmetric:
            return f"{self.name} returns False"
        return f"{self.name} returns False with the agents in this order"


@dataclass(frozen=True)
class UnmetInEveryOrder:
    """A violation of notions that tell the agents apart, whoever gets which bundle."""

    names: tuple[str, ...]

    def explain(self, graph: Graph, allocation: Allocation) -> str:
        return f"{' or '.join(self.names)} returns False in every order of the agents"


@dataclass(unsafe_hash=True)
class _Check:
    """Calls the function, and on a sample tests what the user has promised of it.

    That is `symmetric=True`, and in a sweep that the numbering of the vertices does not matter.
    """

    function: UserFunction
    renumbers: bool = False
    calls: int = field(default=0, compare=False)

    def __call__(self, graph: Graph, allocation: Allocation) -> Unmet | None:
        verdict = self._holds(graph, allocation)
        if is_sampled(self.calls):
            self._guard(graph, allocation, verdict)
        self.calls += 1
        return None if verdict else Unmet(self.function.name, self.function.symmetric)

    def _holds(self, graph: Graph, allocation: Allocation) -> bool:
        view = AllocationView(graph, allocation)
        return self.function.verdict((view,), lambda: _in_words(graph, allocation))

    def _guard(self, graph: Graph, allocation: Allocation, verdict: bool) -> None:
        chance = random.Random(self.calls)
        trials = {}
        if self.function.symmetric:
            shuffled = tuple(chance.sample(allocation, len(allocation)))
            trials["the order of the agents, despite symmetric=True"] = graph, shuffled
        if self.renumbers:
            order = chance.sample(graph.vertices, graph.order)
            moved = tuple(frozenset(map(order.index, bundle)) for bundle in allocation)
            trials["how the vertices are numbered"] = renumbered(graph, order), moved
        for cause, trial in trials.items():
            if self._holds(*trial) != verdict:
                pair = _in_words(graph, allocation), _in_words(*trial)
                raise dependence(self.function, cause, verdict, *pair)


def _in_words(graph: Graph, allocation: Allocation) -> str:
    return f"the bundles {AllocationView(graph, allocation)} of {in_words(graph)}"


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class OwnNotion(Notion):
    """It implies only itself, and differs from another function of the same name."""

    function: UserFunction

    @classmethod
    def of(cls, given: FunctionLike | UserFunction) -> "OwnNotion":
        function = UserFunction.of(given, "notion")
        require_free_name(function.name, "notion")
        return cls(function.name, _Check(function), function=function)

    def __eq__(self, other: object) -> bool:
        if isinstance(other, str):
            return self.name == other
        return isinstance(other, OwnNotion) and self.function == other.function

    def __hash__(self) -> int:
        return hash(self.name)

    @property
    def definition(self) -> str:
        return f"the function {self.name} returns True"

    def implies(self, other: Notion) -> bool:
        return self == other

    def for_sweeps(self) -> "OwnNotion":
        """On one given graph a notion may look at the vertices' names, but in a sweep not."""
        return replace(self, check=_Check(self.function, renumbers=True))


def defined_notion(name: str) -> OwnNotion | None:
    """The notion in force under this name, in any letter case."""
    definition = defined("notion").get(name.lower())
    return None if definition is None else OwnNotion.of(definition)


def stand_in(name: str) -> OwnNotion | None:
    """For a name from a catalog: a notion that can be compared and shown, but not checked."""
    if not _RECORDED_NAME.fullmatch(name) or is_built_in_notion(name):
        return None
    return OwnNotion.of(UserFunction("notion", name))


def require_distinct_names(functions: Iterable[UserFunction]) -> None:
    known: dict[tuple[str, str], UserFunction] = {}
    for function in functions:
        if known.setdefault((function.role, function.name.lower()), function) != function:
            raise InputError(
                f"two different functions are named {function.name}: rename one, or give the "
                "decorator a name=..."
            )
