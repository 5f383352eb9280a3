"""Playing rounds on all cores until the time is up, and having SAT confirm what they found."""

from collections.abc import Callable, Iterable, Sequence
from contextlib import closing
from dataclasses import dataclass, field
from itertools import count, takewhile
from random import Random
from typing import TYPE_CHECKING

from cutfair.model.deadline import Deadline
from cutfair.model.errors import CheckError, IncompleteError, InputError
from cutfair.model.graph6 import from_graph6
from cutfair.model.own.guards import renumbered
from cutfair.search.argument import is_witness
from cutfair.search.engines import listing
from cutfair.search.engines.deciding import best_factor
from cutfair.search.hunt.rounds import Round, play
from cutfair.search.hunt.scoring import Score
from cutfair.search.questions import Question
from cutfair.search.workers import run_tasks

if TYPE_CHECKING:
    from cutfair.encodings.certificates import Certificate


@dataclass
class Haul:
    """`best` goes from the smallest graph found to the one that fails worst."""

    best: list[Score] = field(default_factory=list)
    rounds: int = 0
    decided: int = 0
    too_hard: int = 0
    interrupted: bool = False


def staircase(scores: Iterable[Score]) -> list[Score]:
    """The graphs that no other beats in both size and energy."""
    steps: list[Score] = []
    for found in sorted(scores, key=lambda one: (one.size[0], one.energy, one.bulk, one.key)):
        if not steps or found.energy < steps[-1].energy:
            steps.append(found)
    return steps


def play_rounds(
    question: Question,
    vertices: tuple[int, ...],
    seed: int,
    deadline: Deadline,
    jobs: int | None,
    on_round: Callable[[Haul], None],
    candidates: Sequence[str] = (),
    heaviest: int | None = None,
) -> Haul:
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
    haul = Haul()
    try:
        with closing(run_tasks(play, rounds, jobs)) as catches:
            for _, catch in catches:
                haul.best = staircase([*haul.best, *catch.best])
                haul.rounds += 1
                haul.decided += catch.decided
                haul.too_hard += catch.too_hard
                on_round(haul)
    except KeyboardInterrupt:
        haul.interrupted = True
    return haul


def confirm_by_sat(found: Score, question: Question, seconds: float | None) -> "Certificate | str":
    """A certificate, once SAT agrees on the verdict and the factor; or why there is none."""
    from cutfair.encodings.certificates import certify
    from cutfair.encodings.decider import best_alpha

    graph, agents, goal = found.key.graph, question.agents, question.goal
    deadline = Deadline.after(seconds)
    disagreement = f"the engines disagree on the graph {found.key} for {goal}, {agents} agents"
    try:
        certificate = certify(graph, agents, goal, deadline)
        if certificate is None:
            raise CheckError(f"{disagreement}: sat finds an allocation, and native found none")
        alpha = found.alpha
        if goal.is_ef1:
            alpha, _ = best_alpha(graph, agents, goal.efficiency, deadline)
        elif goal.graded:
            alpha, _ = best_factor(graph, agents, goal, goal.graded, "sat", deadline)
        if alpha != found.alpha:
            raise CheckError(f"{disagreement}: a is {alpha} by sat, {found.alpha} by native")
    except (IncompleteError, InputError) as error:  # The second means a formula past its limit.
        return str(error)
    return certificate


def confirm_without_sat(found: Score, question: Question, seconds: float) -> tuple[str, ...] | str:
    """The engines that find no allocation on the graph numbered backwards; or why none did."""
    graph, agents = from_graph6(found.graph6), question.agents
    mirrored = renumbered(graph, list(reversed(graph.vertices)))
    goal, deadline = question.goal, Deadline.after(seconds)
    try:
        by_definition = is_witness(mirrored, agents, goal, deadline)
        if by_definition is False or listing.find_allocation(
            mirrored, agents, goal, deadline, nameless=True
        ):
            raise CheckError(
                f"the graph {found.graph6} has no {goal} allocation for {agents} agents, "
                "but has one when its vertices are numbered backwards"
            )
    except IncompleteError as error:
        return str(error)
    return ("brute", "native") if by_definition else ("native",)
