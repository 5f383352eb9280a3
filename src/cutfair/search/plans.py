"""Turning a user's request into a checked plan, and estimating how long it will take."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from math import factorial
from typing import TypeVar

from cutfair.model.arguments import Numbers, format_numbers, parse_numbers
from cutfair.model.errors import InputError
from cutfair.model.goals import Goal, Goals
from cutfair.model.limits import Deadline
from cutfair.model.notions import EF, PO, SO
from cutfair.model.questions import EngineName, Question
from cutfair.search.core import MAX_VERTICES
from cutfair.search.sources import Enumeration, EnumeratorName, Shard, Source
from cutfair.search.sources.classes import GraphClass
from cutfair.search.sources.counts import expected_count
from cutfair.search.sources.enumerators import estimate_count, require_enumerable, shard_count
from cutfair.search.sweep import stricter_chain_goal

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
WORTH_A_WARNING_SECONDS = 3600
# Rough CPU seconds for one graph and question on 10 vertices; a measured rate soon replaces them.
_NATIVE_SECONDS = {None: 1e-7, PO: 2e-7, SO: 2e-7}
_NATIVE_EF_SECONDS = 1e-6
_OUTSIDE_CHAINS_SECONDS = 3e-5
_SAT_SECONDS = 0.02
_BRUTE_SECONDS_FOR_A_PARTITION = 2e-5
_LISTING_SECONDS = 3e-6  # and deciding each graph alone, without its siblings
_GROWTH_FOR_A_VERTEX = 1.3
_UNITS = (("years", 365 * 86400), ("days", 86400), ("hours", 3600), ("minutes", 60))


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

    @property
    def as_option(self) -> str | None:
        """What `--shard` takes for it; None for the whole."""
        return f"{self.index}/{self.count}" if self.count > 1 else None

    def numbers(self, shard_count: int) -> range:
        return range(self.index, shard_count, self.count)


@dataclass(frozen=True)
class SearchPlan:
    """What to ask, and how. `keep` is None for no cap."""

    questions: tuple[Question, ...]
    engine: EngineName
    part: Part
    keep: int | None
    timeout: float | None

    @property
    def fewest_agents(self) -> int:
        return min(question.agents for question in self.questions)

    def questions_for(self, source: Source) -> list[Question]:
        """Those for which the source's graphs lie in the paper's domain."""
        return [question for question in self.questions if question.agents < source.vertices]

    def require_decidable(self, vertices: int) -> None:
        limit = _MOST_VERTICES_FOR_BRUTE if self.engine == "brute" else MAX_VERTICES
        if vertices > limit:
            raise InputError(
                f"{vertices} vertices is past the limit of {limit} for a search by {self.engine}"
            )


def make_plan(
    agents: Numbers,
    goals: Goals,
    engine: str,
    shard: str | tuple[int, int] | None,
    keep: int | str,
    timeout: float | None,
) -> SearchPlan:
    counts = parse_numbers(agents, "agents")
    if counts[0] < 2:
        raise InputError(f"a search needs at least 2 agents, not {counts[0]}")
    if counts[-1] >= MAX_VERTICES:
        raise InputError(f"{counts[-1]} agents is past the limit of {MAX_VERTICES - 1}")
    distinct = [goal.for_sweeps() for goal in Goal.parse_each(goals)]
    if not distinct:
        raise InputError("a search needs at least one goal")
    Deadline.after(timeout)  # refuses a bad one now
    questions = tuple(Question(count, goal) for goal in distinct for count in counts)
    chosen = _choose(engine, _ENGINES, "engine")
    for goal in distinct if chosen == "sat" else ():
        goal.require_encoding()
    return SearchPlan(questions, chosen, Part.parse(shard), _cap(keep), timeout)


def _cap(keep: int | str) -> int | None:
    text = str(keep).strip().lower()
    if text != "all" and not re.fullmatch(r"[0-9]{1,30}", text):
        raise InputError(f"keep must be a number of witnesses or 'all', not {keep!r}")
    return None if text == "all" or int(text) > _LARGEST_CAP else int(text)


def _choose(name: str, choices: dict[str, Choice], what: str) -> Choice:
    if (choice := choices.get(str(name).lower())) is None:
        raise InputError(f"unknown {what} {name!r}: give one of {', '.join(choices)}")
    return choice


def enumerations(
    sizes: Sequence[int], graph_class: GraphClass, enumerator: str
) -> list[Enumeration]:
    """One for each size; an error unless all of them can be listed."""
    name = _choose(enumerator, _ENUMERATORS, "enumerator")
    for size in reversed(sizes):
        require_enumerable(Enumeration(size, graph_class, name))
    return [Enumeration(size, graph_class, name) for size in sizes]


def enumerated_sources(
    plan: SearchPlan, sizes: Sequence[int], graph_class: GraphClass, enumerator: str
) -> list[Source]:
    in_domain = [size for size in sizes if size > plan.fewest_agents]
    if not in_domain:
        raise InputError(
            f"the range is empty: a search needs more vertices ({format_numbers(sizes)}) "
            f"than agents ({format_numbers(question.agents for question in plan.questions)})"
        )
    listed = enumerations(in_domain, graph_class, enumerator)
    plan.require_decidable(in_domain[-1])
    return list(map(source_of, listed))


def source_of(enumeration: Enumeration) -> Source:
    vertices, graph_class = enumeration.vertices, enumeration.graph_class
    counts = expected_count(vertices, graph_class), estimate_count(enumeration)
    name, shards = enumeration.enumerator, shard_count(enumeration)
    return Source(vertices, graph_class, name, shards, *counts, partial(Shard, enumeration))


def seconds_for_shard(source: Source, question: Question, engine: EngineName) -> float:
    """The CPU seconds that one question costs on an average shard."""
    growth = _GROWTH_FOR_A_VERTEX ** (min(source.vertices, 20) - 10)
    per_graph: float
    if engine == "brute":
        partitions = question.agents**source.vertices / factorial(question.agents)
        per_graph = partitions * _BRUTE_SECONDS_FOR_A_PARTITION
    elif engine == "sat":
        per_graph = _SAT_SECONDS * growth
    elif (goal := stricter_chain_goal(question.goal)) is None:
        per_graph = _OUTSIDE_CHAINS_SECONDS * growth
    elif goal.fairness == EF:
        per_graph = _NATIVE_EF_SECONDS * growth
    else:
        per_graph = _NATIVE_SECONDS.get(goal.efficiency, _NATIVE_SECONDS[None]) * growth
    if source.name != "builtin":
        per_graph += _LISTING_SECONDS
    return per_graph * source.size / source.shard_count


def in_words(seconds: float) -> str:
    """
    >>> in_words(400_000), in_words(5000)
    ('5 days', '83 minutes')
    """
    unit, length = next((pair for pair in _UNITS if seconds >= 2 * pair[1]), ("seconds", 1))
    return f"{float(f'{seconds / length:.2g}'):,.0f} {unit}"
