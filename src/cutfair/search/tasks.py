"""What a worker is asked to do, and what it hands back. Plain values that cross processes."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Literal

from cutfair.model.goals import Goal
from cutfair.search.classes import GraphClass

EngineName = Literal["native", "sat", "brute"]
EnumeratorName = Literal["builtin", "geng"]


@dataclass(frozen=True)
class Question:
    """Asked of each graph: is there an allocation among `agents` that meets `goal`?"""

    agents: int
    goal: Goal


@dataclass(frozen=True)
class Population:
    """All graphs of a class on this many vertices, none isolated, as one enumerator lists them."""

    vertices: int
    graph_class: GraphClass
    enumerator: EnumeratorName = "builtin"


@dataclass(frozen=True)
class Shard:
    """Part `number` of a population's `enumerators.shard_count` fixed parts."""

    population: Population
    number: int


@dataclass(frozen=True)
class Batch:
    """Given graphs, all in the paper's domain and of one size, as graph6."""

    graphs: tuple[str, ...]


@dataclass(frozen=True)
class Task:
    """Answer every question for every graph of a shard or batch.

    `keep` caps, for each question, the witnesses returned that are known not to be
    induced-minimal; None lifts the cap. `timeout` limits the seconds for one graph and question.
    """

    graphs: Shard | Batch
    questions: tuple[Question, ...]
    engine: EngineName = "native"
    keep: int | None = None
    timeout: float | None = None


@dataclass(frozen=True)
class Witness:
    """A graph with no allocation for a question, by its canonical graph6.

    `induced_minimal` is None if the graph is too large to settle it. `alpha` is the best factor
    for a-EF1 with the goal's efficiency notion, and None for EF and EFX goals.
    """

    graph6: str
    edges: int
    induced_minimal: bool | None
    alpha: Fraction | None


@dataclass(frozen=True)
class Tally:
    """One task's exact counts for one question.

    `kept` holds every witness that may be induced-minimal, and the first `keep` of the others
    in the order of (edges, graph6). `least_fair` is the witness first in the order of
    (alpha, edges, graph6), kept or not; None without witnesses, and for EF and EFX goals.
    """

    question: Question
    graphs: int
    witnesses: int
    unknown: int
    kept: tuple[Witness, ...]
    least_fair: Witness | None
