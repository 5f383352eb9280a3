"""`hunt`: search beyond exhaustive sizes, and store what SAT confirms."""

import math
import shlex
from collections.abc import Callable
from contextlib import closing
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from typing import Any

from cutfair.api.settling import add_witness, settle_minimality
from cutfair.catalog.store.database import CatalogPath, Database, writing
from cutfair.catalog.store.functions import record_functions, reuse_notice
from cutfair.catalog.store.proofs import read_proofs, read_recipes
from cutfair.catalog.store.runs import logged_run
from cutfair.catalog.store.weighted import put_weighted_witness, require_storable
from cutfair.encodings.sizes.recipes import RECIPE_VERSION, recipes_in, size_in
from cutfair.model.allocation import require_agents
from cutfair.model.deadline import Deadline
from cutfair.model.errors import IncompleteError, InputError
from cutfair.model.goals import Goal, GoalLike
from cutfair.model.graph6 import from_graph6
from cutfair.model.names import graph_name
from cutfair.model.own.functions import define_options
from cutfair.model.own.inputs import watching_inputs
from cutfair.model.ranges import Numbers, format_numbers, parse_numbers
from cutfair.model.results import GraphResult, Result
from cutfair.search.core import MAX_VERTICES
from cutfair.search.hunt.campaign import Haul, confirm_by_sat, confirm_without_sat, play_rounds
from cutfair.search.hunt.scoring import Score
from cutfair.search.proving.tasks import candidates_of
from cutfair.search.questions import Question
from cutfair.search.workers import run_tasks, worker_count
from cutfair.search.workers.patience import log_notice

_DEFAULT_MOST_VERTICES = 40
_MOST_OUTSIDE_CHAINS = 14
_LEAST_SECONDS_TO_CONFIRM = 30
_MOST_FINDS = 5
_MOST_WEIGHT = 10**6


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


@watching_inputs
def hunt(
    agents: int,
    goal: GoalLike,
    *,
    seconds: float = 60,
    seed: int = 0,
    vertices: Numbers | None = None,
    jobs: int | None = None,
    db: CatalogPath = None,
    progress: Callable[[float, int], None] | None = None,
    weights: int | None = None,
    fresh: bool = False,
) -> HuntResult:
    """Walk over blow-ups and general graphs, towards graphs that fail a goal.

    Half of the walks start from the candidates of the catalog's proofs, if it has any.

    Args:
        agents: The number of agents.
        goal: Notions joined by "+", such as "EF1+PO", or a list of notions and functions.
        seconds: How long to walk. Confirming what it finds comes on top.
        seed: Fixes each round's walk.
        vertices: The sizes to walk over; by default up to 40, or 14 with a further or own notion.
        jobs: The number of worker processes; by default one for each core.
        db: The catalog; by default $CUTFAIR_DB, else cutfair.db.
        progress: Called with the fraction done and a count of the work so far.
        weights: Let edges weigh from 1 up to this. Finds are then stored as weighted witnesses,
            and have the `graph` and `weights` of those.
        fresh: Do again the work that the catalog holds on your own functions.

    Returns: The witnesses that were confirmed, by SAT if it takes the goal, and stored. Finding
        none proves nothing.
    Raises: InputError if an argument is wrong or past a limit, and CheckError if two engines
        disagree.

    >>> hunt(2, "EF1", seconds=0.01, vertices=5, jobs=1).witnesses
    ()
    """
    require_agents(agents)
    question = Question(agents, Goal.parse(goal).for_sweeps())
    sizes = _sizes(question, vertices)
    if not 0 < seconds < math.inf:
        raise InputError(f"the time must be a positive number of seconds, not {seconds}")
    workers = worker_count(jobs)
    options = ["-n", agents, "-g", question.goal, "-m", format_numbers(sizes)]
    if weights is not None:
        require_storable(question.goal)
        if not 1 <= weights <= _MOST_WEIGHT:
            raise InputError(f"the greatest weight must be 1 to {_MOST_WEIGHT:,}, not {weights}")
        options += ["--weights", weights]
    command = ["cutfair", "hunt", *options, "--seconds", f"{seconds:g}", "--seed", seed]
    command += define_options(question.goal.functions)

    with writing(db) as catalog, logged_run(catalog, shlex.join(map(str, command))):
        if reused := record_functions(catalog, question.goal.functions, log_notice, fresh=fresh):
            log_notice(reuse_notice(reused))
        starts = [] if weights else _candidates(catalog, agents, sizes)
        deadline = Deadline.after(seconds)

        def report(haul: Haul) -> None:
            if progress:
                progress(1 - deadline.remaining / seconds, haul.decided)

        haul = play_rounds(question, sizes, seed, deadline, workers, report, starts, weights)
        found = _spread([one for one in haul.best if one.is_witness])
        patience = max(seconds / 2, _LEAST_SECONDS_TO_CONFIRM)
        causes = _confirm_and_store(catalog, question, found, patience, workers)

    miss = haul.best[-1] if haul.best and not found else None
    return HuntResult(
        witnesses=tuple(_find(one, question) for one in found if one not in causes),
        unconfirmed=tuple(_find(one, question) for one in found if one in causes),
        nearest_miss=_find(miss, question) if miss else None,
        nearest_miss_fails=tuple(map(str, miss.also_fails)) if miss else (),
        rounds=haul.rounds,
        graphs=haul.decided,
        too_hard=haul.too_hard,
        interrupted=haul.interrupted,
        causes=tuple(causes[one] for one in found if one in causes),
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
    found: dict[int, set[str]] = {agents: set(), agents - 1: set()}
    for row in read_proofs(db):
        is_near = row["agents"] in found and sizes[0] - 2 <= row["vertices"] <= sizes[-1]
        if is_near and row["candidates"] and row["recipe_version"] == RECIPE_VERSION:
            recipes = recipes_in(read_recipes(db, row))
            found[row["agents"]].update(candidates_of(size_in(row), recipes))
    return sorted(found[agents] or found[agents - 1])


def _spread(found: list[Score]) -> list[Score]:
    """The first, the last and a few between: a family can give a witness for every size."""
    if len(found) <= _MOST_FINDS:
        return found
    return [found[step * (len(found) - 1) // (_MOST_FINDS - 1)] for step in range(_MOST_FINDS)]


def _confirm_and_store(
    db: Database, question: Question, found: list[Score], seconds: float, jobs: int
) -> dict[Score, str]:
    """Returns why each graph that was not stored is unconfirmed."""
    causes = {}
    method: Any = confirm_by_sat if question.goal.has_encoding else confirm_without_sat
    confirm = partial(method, question=question, seconds=seconds)
    with closing(run_tasks(confirm, found, jobs)) as results:
        for one, proof in results:
            alpha = one.alpha if question.goal.is_ef1 else None
            if isinstance(proof, str):
                causes[one] = proof
            elif isinstance(proof, tuple):
                add_witness(
                    db, from_graph6(one.graph6), question, origin="hunt", confirmed_by=proof
                )
            elif one.weights:
                put_weighted_witness(db, one.key, question, alpha, proof.to_bytes())
            else:
                graph = from_graph6(one.graph6)
                add_witness(db, graph, question, origin="hunt", alpha=alpha, certificate=proof)
    settle_minimality(db, [question])
    return causes


def _find(found: Score, question: Question) -> Find:
    facts = found.graph6, *found.size, question.agents, str(question.goal), found.alpha
    if found.weights:
        return WeightedFind(*facts, None, str(found.key), tuple(found.key.graph.weighted_edges))
    return Find(*facts, graph_name(from_graph6(found.graph6)))
