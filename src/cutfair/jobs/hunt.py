"""The hunt beyond exhaustive sizes: walk, then store what a second engine confirms."""

from contextlib import closing
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from typing import Any

from cutfair.catalog.database import Database
from cutfair.catalog.kinds.proofs import read_proofs, read_recipes
from cutfair.catalog.selection import Selection
from cutfair.catalog.witness_queries import WeightedWitness, read_weighted
from cutfair.catalog.witness_rows import put_weighted_witness
from cutfair.encodings.sizes.formulas import RECIPE_VERSION, recipes_in, size_in
from cutfair.jobs.run import Run, Settings, command_line, running
from cutfair.jobs.witnesses import add_witness, settle_minimality
from cutfair.model.allocation import named_bundles
from cutfair.model.arguments import Numbers, format_numbers, parse_numbers
from cutfair.model.errors import CheckError, IncompleteError, InputError
from cutfair.model.goals import require_meets
from cutfair.model.graph import Graph
from cutfair.model.graph6 import from_graph6
from cutfair.model.limits import Deadline
from cutfair.model.names import graph_name
from cutfair.model.questions import Question
from cutfair.model.results import GraphResult, Result
from cutfair.search.canonical import canonical_key
from cutfair.search.core import MAX_VERTICES
from cutfair.search.engines import native
from cutfair.search.hunt.scores import Score
from cutfair.search.hunt.walk import HuntSoFar, confirm_by_sat, confirm_without_sat, run_rounds
from cutfair.search.proving.tasks import candidates_of

_DEFAULT_MOST_VERTICES = 40
_MOST_OUTSIDE_CHAINS = 14
_LEAST_SECONDS_TO_CONFIRM = 30
_MOST_FINDS = 5


@dataclass(frozen=True)
class Find(GraphResult):
    """A graph from a hunt. `alpha` is its best factor for a-EF1 with the goal's efficiency.

    For a goal with a-EFX (a < 1) or a-MMS it is the best for that. For any other it is None, unless
    the goal is EF, EFX or a-EF1, alone or with wTS, TS, PO or SO.
    """

    graph6: str
    vertices: int
    edges: int
    agents: int
    goal: str
    alpha: Fraction | None
    name: str | None

    brief = "goal agents vertices edges alpha name graph6"


@dataclass(frozen=True)
class WeightedFind(Find):
    """A graph from a hunt with weights. `graph` and `weights` are as in `WeightedWitness`."""

    graph: str
    weights: tuple[tuple[int, int, int], ...]

    brief = "goal agents vertices edges alpha graph"


@dataclass(frozen=True)
class HuntResult(Result):
    """What a hunt met. An empty `witnesses` shows nothing about existence.

    `witnesses` are confirmed and stored, from the smallest to the one that fails worst;
    `unconfirmed` ones are not stored, and `causes` says why for each. `nearest_miss` is given
    when there are neither, with the stricter goals that it does fail. `graphs` counts the graphs
    decided, once in each round, and `too_hard` those passed over. As a condition it is true if
    there are `witnesses`; without any, a hunt that is incomplete raises `IncompleteError`.
    """

    witnesses: tuple[Find, ...]
    unconfirmed: tuple[Find, ...]
    nearest_miss: Find | None
    nearest_miss_fails: tuple[str, ...]
    rounds: int
    graphs: int
    too_hard: int
    interrupted: bool
    causes: tuple[str, ...] = ()

    brief = "witnesses unconfirmed nearest_miss graphs too_hard interrupted"

    def __bool__(self) -> bool:
        if not self.witnesses and (self.unconfirmed or self.interrupted):
            raise IncompleteError("the hunt is incomplete, which is neither true nor false")
        return bool(self.witnesses)


def hunt(
    settings: Settings,
    question: Question,
    vertices: Numbers | None,
    seconds: float,
    seed: int,
    weights: int | None,
) -> HuntResult:
    sizes, functions = _sizes(question, vertices), question.goal.functions
    options = [("-n", question.agents), ("-g", question.goal), ("-m", format_numbers(sizes))]
    options += [("--weights", weights), ("--seconds", f"{seconds:g}"), ("--seed", seed)]
    with running(settings, command_line(["hunt"], options, functions), functions) as run:
        run.tell_of_reuse()
        starts = [] if weights else _candidates(run.catalog, question.agents, sizes)
        deadline = Deadline.after(seconds)

        def report(met: HuntSoFar) -> None:
            run.report(1 - deadline.remaining / seconds, met.decided)

        met = run_rounds(question, sizes, seed, deadline, settings.jobs, report, starts, weights)
        witnesses = _spread([score for score in met.best if score.is_witness])
        seconds_to_confirm = max(seconds / 2, _LEAST_SECONDS_TO_CONFIRM)
        causes = _confirm_and_store(run, question, witnesses, seconds_to_confirm)

    miss = met.best[-1] if met.best and not witnesses else None
    return HuntResult(
        witnesses=tuple(_find(score, question) for score in witnesses if score not in causes),
        unconfirmed=tuple(_find(score, question) for score in witnesses if score in causes),
        nearest_miss=_find(miss, question) if miss else None,
        nearest_miss_fails=tuple(map(str, miss.also_fails)) if miss else (),
        rounds=met.rounds,
        graphs=met.decided,
        too_hard=met.too_hard,
        interrupted=met.interrupted,
        causes=tuple(causes[score] for score in witnesses if score in causes),
    )


def _sizes(question: Question, vertices: Numbers | None) -> tuple[int, ...]:
    agents = question.agents
    if vertices is None:
        most = _DEFAULT_MOST_VERTICES if question.goal.fits_chains else _MOST_OUTSIDE_CHAINS
        vertices = range(min(max(most, 2 * agents), MAX_VERTICES) + 1)
    sizes = tuple(size for size in parse_numbers(vertices, "vertices") if size > agents)
    if not sizes:
        raise InputError(
            f"the range is empty: a witness has more vertices than its {agents} agents"
        )
    if sizes[-1] > MAX_VERTICES:
        raise InputError(f"{sizes[-1]} vertices is past the hunt's limit of {MAX_VERTICES}")
    return sizes


def _candidates(db: Database, agents: int, sizes: tuple[int, ...]) -> list[str]:
    """Those of the certified proofs for as many agents, or else one fewer, whatever the goal."""
    by_agents: dict[int, set[str]] = {agents: set(), agents - 1: set()}
    for row in read_proofs(db):
        is_near = row["agents"] in by_agents and sizes[0] - 2 <= row["vertices"] <= sizes[-1]
        if is_near and row["candidates"] and row["recipe_version"] == RECIPE_VERSION:
            recipes = recipes_in(read_recipes(db, row))
            by_agents[row["agents"]].update(candidates_of(size_in(row), recipes))
    return sorted(by_agents[agents] or by_agents[agents - 1])


def _spread(witnesses: list[Score]) -> list[Score]:
    """The first, the last and a few between: a family can give a witness for every size."""
    if len(witnesses) <= _MOST_FINDS:
        return witnesses
    return [
        witnesses[step * (len(witnesses) - 1) // (_MOST_FINDS - 1)] for step in range(_MOST_FINDS)
    ]


def _confirm_and_store(
    run: Run, question: Question, witnesses: list[Score], seconds: float
) -> dict[Score, str]:
    """Returns why each graph that was not stored is unconfirmed."""
    db, causes = run.catalog, {}
    method: Any = confirm_by_sat if question.goal.has_encoding else confirm_without_sat
    confirm = partial(method, question=question, seconds=seconds)
    with closing(run.executor.run(confirm, witnesses)) as results:
        for score, proof in results:
            alpha = score.alpha if question.goal.is_ef1 else None
            if isinstance(proof, str):
                causes[score] = proof
            elif isinstance(proof, tuple):
                add_witness(
                    db, from_graph6(score.graph6), question, origin="hunt", confirmed_by=proof
                )
            elif score.weights:
                put_weighted_witness(db, score.key, question, alpha, proof.to_bytes())
            else:
                graph = from_graph6(score.graph6)
                add_witness(db, graph, question, origin="hunt", alpha=alpha, certificate=proof)
    settle_minimality(run, [question])
    return causes


def _find(score: Score, question: Question) -> Find:
    facts = score.graph6, *score.size, question.agents, str(question.goal), score.alpha
    if score.weights:
        return WeightedFind(*facts, None, str(score.key), tuple(score.key.graph.weighted_edges))
    return Find(*facts, graph_name(from_graph6(score.graph6)))


def add_weighted(
    settings: Settings, given: Graph, question: Question, timeout: float | None
) -> WeightedWitness:
    """Store a graph that the user has found, once the native engine and SAT agree that it fails."""
    agents, goal = question.agents, question.goal
    key, deadline = canonical_key(given), Deadline.after(timeout)
    if allocation := native.find_allocation(given, agents, goal, deadline, nameless=True):
        require_meets(given, allocation, agents, goal)
        raise CheckError(f"the graph is no witness: {named_bundles(given, allocation)} is {goal}")
    alpha = native.best_alpha(given, agents, goal.efficiency, deadline)[0] if goal.is_ef1 else None
    command = command_line(["catalog", "add", key], [("-n", agents), ("-g", goal)])
    with running(settings, command) as run:
        claimed = Score(key.graph6, True, alpha, 0, weights=key.weights)
        if isinstance(proof := confirm_by_sat(claimed, question, timeout), str):
            raise IncompleteError(f"not stored, as SAT did not confirm it: {proof}")
        put_weighted_witness(run.catalog, key, question, alpha, proof.to_bytes())
        return read_weighted(run.catalog, Selection((str(goal),), (agents,)), key)[0]
