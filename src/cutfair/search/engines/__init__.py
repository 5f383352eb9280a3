"""The deciders by name, and how `auto` shares the time between the native one and SAT."""

import importlib
from collections.abc import Callable
from fractions import Fraction
from typing import Protocol, TypeVar, cast

from cutfair.model.allocation import Allocation
from cutfair.model.errors import InputError, OutOfTimeError
from cutfair.model.goals import Goal
from cutfair.model.graph import Graph
from cutfair.model.limits import Deadline
from cutfair.model.notions import Notion
from cutfair.search.core import MAX_VERTICES

Result = TypeVar("Result")

_MODULES = {
    "native": "cutfair.search.engines.native",
    "sat": "cutfair.encodings.decider",
    "brute": "cutfair.search.engines.brute",
}
# Seconds for each first turn. The native engine mostly answers at once; SAT must build a formula.
_FIRST_SLICES = {"native": 0.04, "sat": 0.8}
_GROWTH = {"native": 6, "sat": 3}


class Decider(Protocol):
    def find_allocation(
        self, graph: Graph, agents: int, goal: Goal, deadline: Deadline
    ) -> Allocation | None: ...

    def best_alpha(
        self, graph: Graph, agents: int, efficiency: Notion | None, deadline: Deadline
    ) -> tuple[Fraction, Allocation]: ...


class Optimiser(Decider, Protocol):
    """`native` and `sat`, which can also judge a given allocation."""

    def social_optimum(self, graph: Graph, agents: int, deadline: Deadline) -> Allocation: ...

    def find_dominating(
        self, graph: Graph, allocation: Allocation, deadline: Deadline
    ) -> Allocation | None: ...


def require_engine(name: str) -> None:
    if name != "auto" and name not in _MODULES:
        raise InputError(f"unknown engine {name!r}: give auto, native, sat or brute")


def decider(name: str) -> Decider:
    return cast(Decider, importlib.import_module(_MODULES[name]))


def race(
    graph: Graph, ask: Callable[[Optimiser, Deadline], Result], deadline: Deadline
) -> tuple[str, Result]:
    """The first answer, and its engine. The two take turns, in slices that keep growing."""
    names = ["native", "sat"] if graph.order <= MAX_VERTICES else ["sat"]
    seconds = dict(_FIRST_SLICES)
    while True:
        for name in list(names):
            limit = deadline.within(seconds[name]) if len(names) > 1 else deadline
            try:
                return name, ask(cast(Optimiser, decider(name)), limit)
            except OutOfTimeError:
                deadline.check()
            except InputError:  # The instance is past this engine's limit.
                names.remove(name)
                if not names:
                    raise
        seconds = {name: min(seconds[name] * _GROWTH[name], 3 * seconds["sat"]) for name in seconds}
