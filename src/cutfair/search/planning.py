"""Turning a user's request into a checked plan, before anything is created."""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import TypeVar

from cutfair.model.errors import InputError
from cutfair.model.goals import Goal
from cutfair.model.ranges import Numbers, format_numbers, parse_numbers
from cutfair.search.classes import GraphClass
from cutfair.search.core import MAX_VERTICES
from cutfair.search.counting import expected_count
from cutfair.search.enumerators import estimate_count, require_enumerable, shard_count
from cutfair.search.tasks import Batch, EngineName, EnumeratorName, Population, Question, Shard

Choice = TypeVar("Choice")

_ENGINES: dict[str, EngineName] = {
    "auto": "native",
    "native": "native",
    "sat": "sat",
    "brute": "brute",
}
_ENUMERATORS: dict[str, EnumeratorName] = {"builtin": "builtin", "geng": "geng"}
_LARGEST_CAP = 10**15
# Past this, the partitions of a single witness take hours.
_MOST_VERTICES_FOR_BRUTE = 16


@dataclass(frozen=True)
class Part:
    """The shards whose numbers leave the remainder `index` when divided by `count`."""

    index: int = 0
    count: int = 1

    @classmethod
    def parse(cls, part: str | tuple[int, int] | None) -> "Part":
        """
        >>> list(Part.parse("1/3").numbers(8))
        [1, 4, 7]
        """
        if part is None:
            return cls()
        text = "/".join(map(str, part)) if isinstance(part, tuple) else str(part)
        match = re.fullmatch(r"\s*(\d{1,9})\s*/\s*(\d{1,9})\s*", text, re.ASCII)
        if match is None or int(match[1]) >= int(match[2]):
            raise InputError(f"cannot read {text!r} as a shard: write I/K, with I from 0 to K - 1")
        return cls(int(match[1]), int(match[2]))

    def numbers(self, shard_count: int) -> range:
        return range(self.index, shard_count, self.count)


@dataclass(frozen=True)
class Supply:
    """The graphs of one size, in numbered shards. `size` may be an estimate; `expected` is not."""

    vertices: int
    graph_class: GraphClass
    source: str
    shard_count: int
    expected: int | None
    size: float
    shard: Callable[[int], Shard | Batch]


@dataclass(frozen=True)
class Plan:
    """What to ask, and how. `keep` is None for no cap."""

    questions: tuple[Question, ...]
    engine: EngineName
    part: Part
    keep: int | None
    timeout: float | None

    @property
    def fewest_agents(self) -> int:
        return min(question.agents for question in self.questions)

    def questions_for(self, supply: Supply) -> list[Question]:
        """Those for which the supply's graphs lie in the paper's domain."""
        return [question for question in self.questions if question.agents < supply.vertices]

    def require_decidable(self, vertices: int) -> None:
        limit = _MOST_VERTICES_FOR_BRUTE if self.engine == "brute" else MAX_VERTICES
        if vertices > limit:
            raise InputError(
                f"{vertices} vertices is past the limit of {limit} for a search by {self.engine}"
            )


def make_plan(
    agents: Numbers,
    goals: Iterable[Goal | str] | Goal | str,
    engine: str,
    shard: str | tuple[int, int] | None,
    keep: int | str,
    timeout: float | None,
) -> Plan:
    counts = parse_numbers(agents, "agents")
    if counts[0] < 2:
        raise InputError(f"a search needs at least 2 agents, not {counts[0]}")
    if counts[-1] >= MAX_VERTICES:
        raise InputError(f"{counts[-1]} agents is past the limit of {MAX_VERTICES - 1}")
    listed = [goals] if isinstance(goals, str | Goal) else goals
    distinct = dict.fromkeys(map(Goal.parse, listed))
    if not distinct:
        raise InputError("a search needs at least one goal")
    if timeout is not None and not (isinstance(timeout, int | float) and timeout > 0):
        raise InputError(f"the timeout must be a positive number of seconds, not {timeout!r}")
    questions = tuple(Question(count, goal) for goal in distinct for count in counts)
    return Plan(
        questions, _choose(engine, _ENGINES, "engine"), Part.parse(shard), _cap(keep), timeout
    )


def _cap(keep: int | str) -> int | None:
    text = str(keep).strip().lower()
    if text != "all" and not re.fullmatch(r"[0-9]{1,30}", text):
        raise InputError(f"keep must be a number of witnesses or 'all', not {keep!r}")
    return None if text == "all" or int(text) > _LARGEST_CAP else int(text)


def _choose(name: str, choices: dict[str, Choice], what: str) -> Choice:
    if (choice := choices.get(str(name).lower())) is None:
        raise InputError(f"unknown {what} {name!r}: give one of {', '.join(choices)}")
    return choice


def populations(sizes: Sequence[int], graph_class: GraphClass, enumerator: str) -> list[Population]:
    """One for each size; an error unless all of them can be listed."""
    name = _choose(enumerator, _ENUMERATORS, "enumerator")
    for size in reversed(sizes):
        require_enumerable(Population(size, graph_class, name))
    return [Population(size, graph_class, name) for size in sizes]


def enumerated_supplies(
    plan: Plan, sizes: Sequence[int], graph_class: GraphClass, enumerator: str
) -> list[Supply]:
    in_domain = [size for size in sizes if size > plan.fewest_agents]
    if not in_domain:
        raise InputError(
            f"the range is empty: a search needs more vertices ({format_numbers(sizes)}) "
            f"than agents ({format_numbers(question.agents for question in plan.questions)})"
        )
    listed = populations(in_domain, graph_class, enumerator)
    plan.require_decidable(in_domain[-1])
    return [
        Supply(
            population.vertices,
            graph_class,
            population.enumerator,
            shard_count(population),
            expected_count(population.vertices, graph_class),
            estimate_count(population),
            partial(Shard, population),
        )
        for population in listed
    ]
