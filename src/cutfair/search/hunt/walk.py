"""The hunt's rounds of simulated annealing, on all cores, and confirming what they find."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass, field, replace
from itertools import combinations, count, takewhile
from random import Random
from typing import TYPE_CHECKING, NamedTuple

from cutfair.model.errors import CheckError, IncompleteError, InputError
from cutfair.model.graph import Graph
from cutfair.model.graph6 import from_graph6
from cutfair.model.limits import Deadline
from cutfair.model.own.functions import renumbered
from cutfair.model.questions import Question
from cutfair.search.argument import is_witness
from cutfair.search.canonical import Key, canonical_key
from cutfair.search.engines import listing
from cutfair.search.engines.decisions import best_factor
from cutfair.search.hunt.moves import Shape, WeightedShape
from cutfair.search.hunt.scores import Score, score
from cutfair.search.workers import run_tasks

if TYPE_CHECKING:
    from cutfair.encodings.certificates import Certificate

_STEPS = 500
_MOST_CLASSES = 7
_MOST_GENERAL_VERTICES = 14
_HOTTEST = 0.06
_HOTTEST_WITH_WEIGHTS = 0.03
# A candidate is nearly a witness, so a walk from one is cooler, and adds few vertices.
_HOTTEST_FROM_A_CANDIDATE = 0.02
_MOST_ADDED_VERTICES = 3
_MOST_ROUNDINGS = 50


@dataclass(frozen=True)
class Round:
    """Its walk depends on these fields alone; the deadline can only cut it short."""

    question: Question
    vertices: tuple[int, ...]
    seed: int
    number: int
    deadline: Deadline
    candidate: str | None = None
    heaviest: int | None = None


@dataclass(frozen=True)
class RoundResult:
    """A round's shrunk witnesses, or else its nearest miss, and how many graphs it met."""

    best: tuple[Score, ...]
    decided: int
    too_hard: int


@dataclass
class HuntSoFar:
    """`best` goes from the smallest graph found to the one that fails worst."""

    best: list[Score] = field(default_factory=list)
    rounds: int = 0
    decided: int = 0
    too_hard: int = 0
    interrupted: bool = False


class _Start(NamedTuple):
    shape: Shape | WeightedShape
    sizes: tuple[int, ...]
    most_classes: int
    with_twins: bool
    heat: float


def run_rounds(
    question: Question,
    vertices: tuple[int, ...],
    seed: int,
    deadline: Deadline,
    jobs: int | None,
    on_round: Callable[[HuntSoFar], None],
    candidates: Sequence[str] = (),
    heaviest: int | None = None,
) -> HuntSoFar:
    """Every other round starts from one of the `candidates`, if there are any.

    With `heaviest`, edges weigh from 1 up to that.
    """

    def start(number: int) -> str | None:
        return Random(f"{seed}/{number}").choice(candidates) if candidates and number % 2 else None

    numbers = takewhile(lambda _: not deadline.passed, count())
    rounds = (
        Round(question, vertices, seed, number, deadline, start(number), heaviest)
        for number in numbers
    )
    so_far = HuntSoFar()
    try:
        with closing(run_tasks(run_round, rounds, jobs)) as results:
            for _, result in results:
                so_far.best = pareto_front([*so_far.best, *result.best])
                so_far.rounds += 1
                so_far.decided += result.decided
                so_far.too_hard += result.too_hard
                on_round(so_far)
    except KeyboardInterrupt:
        so_far.interrupted = True
    return so_far


def pareto_front(scores: Iterable[Score]) -> list[Score]:
    """The graphs that no other beats in both size and energy."""
    front: list[Score] = []
    for graph in sorted(
        scores, key=lambda entry: (entry.size[0], entry.energy, entry.total_size, entry.key)
    ):
        if not front or graph.energy < front[-1].energy:
            front.append(graph)
    return front


def run_round(task: Round) -> RoundResult:
    scores = dict(_walk(task))
    decided = [graph for graph in scores.values() if graph]
    best: tuple[Score, ...] = ()
    if decided:
        least = min(graph.energy for graph in decided)
        nearest = min(
            (graph for graph in decided if graph.energy == least),
            key=lambda graph: graph.total_size,
        )
        best = (shrink(nearest, task, keep_energy=True),)
        if nearest.is_witness:
            best += (shrink(best[0], task, keep_energy=False),)
    return RoundResult(best, len(decided), len(scores) - len(decided))


def _candidate_start(graph: Graph, vertices: tuple[int, ...]) -> _Start:
    most = graph.order + _MOST_ADDED_VERTICES
    sizes = tuple(size for size in vertices if size <= most)
    return _Start(Shape.of(graph), sizes, most, False, _HOTTEST_FROM_A_CANDIDATE)


def _random_start(task: Round, chance: Random) -> _Start:
    with_twins = task.number % 3 != 2
    sizes = task.vertices
    if not with_twins:
        sizes = tuple(size for size in sizes if size <= _MOST_GENERAL_VERTICES) or sizes[:1]
    # Small graphs are far cheaper, so most rounds stay small.
    sizes = sizes[: 1 + max(1, int(len(sizes) * chance.random() ** 1.5))]
    most_classes = chance.randint(3, _MOST_CLASSES) if with_twins else sizes[-1]
    start = chance.choice(sizes)
    classes = chance.randint(2, min(most_classes, start)) if with_twins else start
    return _Start(Shape.random(chance, classes, start), sizes, most_classes, with_twins, _HOTTEST)


def _weighted_start(task: Round, chance: Random, heaviest: int) -> _Start:
    """Weights do the work of many vertices, so most rounds stay very small."""
    agents, with_twins = task.question.agents, task.number % 4 != 3
    sizes = task.vertices[: 2 + int(len(task.vertices) * chance.random() ** 4)]
    start = chance.choice(sizes if with_twins else sizes[:2])
    if task.number % 2 == 0:
        # A violator has three vertices or more.
        start = max(start, min(agents + 2, sizes[-1]))
        shape = WeightedShape.random(chance, agents, start, heaviest).made_unfair(chance)
    else:
        classes = min(agents + chance.randint(0, 2), start) if with_twins else start
        shape = WeightedShape.random(chance, classes, start, heaviest)
    return _Start(shape, sizes, len(shape.sizes) + 1, with_twins, _HOTTEST_WITH_WEIGHTS)


def _score(key: Key, task: Round) -> Score | None:
    return score(key.graph6, task.question, key.weights)


def _walk(task: Round) -> Iterator[tuple[Key, Score | None]]:
    chance, energy = Random(f"{task.seed}/{task.number}"), math.inf
    if task.heaviest is not None:
        shape, sizes, most_classes, with_twins, heat = _weighted_start(task, chance, task.heaviest)
    elif task.candidate is None:
        shape, sizes, most_classes, with_twins, heat = _random_start(task, chance)
    else:
        start = _candidate_start(from_graph6(task.candidate), task.vertices)
        shape, sizes, most_classes, with_twins, heat = start
        if shape.vertices in sizes and (scored := score(task.candidate, task.question)):
            yield scored.key, scored
            energy = scored.energy
    for step in range(_STEPS):
        if task.deadline.passed:
            return
        trial = shape.changed(chance, with_twins=with_twins)
        if trial.vertices not in sizes or len(trial.sizes) > most_classes:
            continue
        if trial.has_isolated_vertex:
            shape = trial if energy == math.inf else shape
            continue
        key = trial.key()
        scored = _score(key, task)
        yield key, scored
        allowed_rise = heat * (1 - step / _STEPS) * chance.expovariate(1)
        if scored and scored.energy <= energy + allowed_rise:
            shape, energy = trial, scored.energy


def shrink(start: Score, task: Round, *, keep_energy: bool) -> Score:
    """Delete vertices, edges and weight while the graph stays as bad, or just stays a witness."""
    current = start
    candidates = _smaller_graphs(current.key.graph)
    while (graph := next(candidates, None)) and not task.deadline.passed:
        if graph.order not in task.vertices:
            continue
        scored = _score(canonical_key(graph), task)
        if scored and (scored.energy <= current.energy if keep_energy else scored.is_witness):
            current = scored
            candidates = _smaller_graphs(current.key.graph)
    key = canonical_key(current.key.graph)
    return replace(current, graph6=key.graph6, weights=key.weights)


def _smaller_graphs(graph: Graph) -> Iterator[Graph]:
    """Being a witness is not hereditary, so this also deletes several vertices at a time."""
    classes = graph.twin_classes
    removals = [set(twins[:count]) for twins in classes for count in range(len(twins), 0, -1)]
    removals += [{first[0], second[0]} for first, second in combinations(classes, 2)]
    for removed in removals:
        yield graph.induced(v for v in graph.vertices if v not in removed).without_isolated()
    class_of = {vertex: twins[0] for twins in classes for vertex in twins}
    one_of_each_kind = {frozenset((class_of[u], class_of[v])): (u, v) for u, v in graph.edges}
    for edge in one_of_each_kind.values():
        rest = [(u, v, weight) for u, v, weight in graph.weighted_edges if (u, v) != edge]
        smaller = Graph.from_weighted_edges(graph.order, rest)
        yield (smaller if graph.is_weighted else smaller.unweighted()).without_isolated()
    heaviest = max(graph.weights or [1])
    for lighter in range(1, min(heaviest, _MOST_ROUNDINGS)):
        rounded = (
            (u, v, round(weight * lighter / heaviest)) for u, v, weight in graph.weighted_edges
        )
        yield Graph.from_weighted_edges(graph.order, rounded).without_isolated()


def confirm_by_sat(
    witness: Score, question: Question, seconds: float | None
) -> "Certificate | str":
    """A certificate, once SAT agrees on the verdict and the factor; or why there is none."""
    from cutfair.encodings.certificates import certify
    from cutfair.encodings.decider import best_alpha

    graph, agents, goal = witness.key.graph, question.agents, question.goal
    deadline = Deadline.after(seconds)
    disagreement = f"the engines disagree on the graph {witness.key} for {goal}, {agents} agents"
    try:
        certificate = certify(graph, agents, goal, deadline)
        if certificate is None:
            raise CheckError(f"{disagreement}: sat finds an allocation, and native found none")
        alpha = witness.alpha
        if goal.is_ef1:
            alpha, _ = best_alpha(graph, agents, goal.efficiency, deadline)
        elif goal.graded:
            alpha, _ = best_factor(graph, agents, goal, goal.graded, "sat", deadline)
        if alpha != witness.alpha:
            raise CheckError(f"{disagreement}: a is {alpha} by sat, {witness.alpha} by native")
    except (IncompleteError, InputError) as error:  # The second means a formula past its limit.
        return str(error)
    return certificate


def confirm_without_sat(
    witness: Score, question: Question, seconds: float
) -> tuple[str, ...] | str:
    """The engines that find no allocation on the graph numbered backwards; or why none did."""
    graph, agents = from_graph6(witness.graph6), question.agents
    mirrored = renumbered(graph, list(reversed(graph.vertices)))
    goal, deadline = question.goal, Deadline.after(seconds)
    try:
        by_definition = is_witness(mirrored, agents, goal, deadline)
        if by_definition is False or listing.find_allocation(
            mirrored, agents, goal, deadline, nameless=True
        ):
            raise CheckError(
                f"the graph {witness.graph6} has no {goal} allocation for {agents} agents, "
                "but has one when its vertices are numbered backwards"
            )
    except IncompleteError as error:
        return str(error)
    return ("brute", "native") if by_definition else ("native",)
