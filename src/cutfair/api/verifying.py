"""`verify`: run the paper's algorithms, or the user's, on every small graph."""

import shlex
from collections.abc import Callable, Iterable, Sequence
from contextlib import ExitStack
from dataclasses import replace
from typing import Any

from cutfair.algorithms.dispatch import ALGORITHMS, Algorithm, named_algorithm
from cutfair.catalog.store.claims import record_verification
from cutfair.catalog.store.database import CatalogPath, writing
from cutfair.catalog.store.functions import editions, record_functions, reuse_notice
from cutfair.catalog.store.runs import logged_run
from cutfair.catalog.store.verified_shards import VerifiedShards
from cutfair.claims.own_algorithm import OwnPlan, run_own_plan
from cutfair.claims.results import Verification
from cutfair.claims.verification import VerificationPlan, Verifier
from cutfair.model.allocation import require_agents
from cutfair.model.deadline import Deadline
from cutfair.model.errors import InputError, OutOfTimeError
from cutfair.model.goals import Goal, GoalLike
from cutfair.model.own.definitions import names_a_file
from cutfair.model.own.functions import FunctionLike, UserFunction, define_options
from cutfair.model.own.inputs import watching_inputs
from cutfair.model.ranges import Numbers, format_numbers, parse_numbers
from cutfair.search.sources.classes import ALL, Classes, GraphClass
from cutfair.search.workers import LocalExecutor, choose_executor, worker_count
from cutfair.search.workers.patience import Notify, log_notice

_REPAIRED = ("forest", "ef1-ts", "ef1-wts")
_SECONDS_FOR_A_RUN = 10.0
_MOST_WEIGHT = 10**9


@watching_inputs
def verify(
    algorithms: Iterable[FunctionLike] | FunctionLike = (),
    *,
    goal: GoalLike | None = None,
    vertices: Numbers | None = None,
    agents: Numbers = "2-7",
    classes: Classes = (),
    seeds: int = 2,
    timeout: float | None = None,
    exhaustive_up_to: int | None = None,
    as_printed: bool = False,
    weights: int | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    db: CatalogPath = None,
    progress: Callable[[float, int], None] | None = None,
    notify: Notify | None = None,
    fresh: bool = False,
) -> list[Verification]:
    """Run the paper's algorithms, or your own, on every small graph, and store how they did.

    Your own is stopped at the smallest graph on which it misses the goal, raises or runs too long.
    The same call continues its verification after a stop.

    Args:
        algorithms: Names as in `cutfair allocate`; by default all that apply. Or your own, as a
            function or "FILE.py:FUNCTION": it takes a networkx graph and the number of agents, and
            returns the bundles.
        goal: What your algorithm's bundles must meet.
        vertices: The numbers of vertices; by default up to 7, and 12 for the paper's on forests.
        agents: The numbers of agents.
        classes: Give your algorithm only graphs in all of these classes.
        seeds: The number of seeded runs beside the default one; for yours, on renumbered copies.
        timeout: The most seconds for one run of your algorithm; by default 10.
        exhaustive_up_to: Try every start and choice up to so many vertices; by default 5, and 7 for
            forests.
        as_printed: Leave out the repairs.
        weights: Run the paper's on graphs whose edges weigh from 1 to this much. The defaults are
            then 6 vertices and 7 for forests, and every start and choice up to 4 and 5.
        jobs: The number of worker processes; by default one for each core.
        scheduler: The address of a dask.distributed scheduler to run your algorithm on.
        db: The catalog; by default $CUTFAIR_DB, else cutfair.db.
        progress: Called with the fraction done and a count of the work so far.
        notify: Called with each notice; by default they are logged.
        fresh: Do again the work that the catalog holds on your own functions.

    Returns: One verification for each algorithm. A failing run is returned, not raised.
    Raises: InputError if an algorithm is unknown, or the range is empty.

    >>> verify("two-agents", vertices=4, jobs=1)[0].passed
    True
    >>> def in_turn(graph, agents):
    ...     return [list(graph)[first::agents] for first in range(agents)]
    >>> verify(in_turn, goal="EF1+SO", agents=2, jobs=1)[0].failures[0].kind
    'violation'
    """
    given = [algorithms] if isinstance(algorithms, str) or callable(algorithms) else [*algorithms]
    names = [one for one in given if isinstance(one, str) and not names_a_file(one)]
    counts = parse_numbers(agents, "agents")
    require_agents(counts[0])
    if seeds < 0:
        raise InputError(f"the number of seeds cannot be {seeds}")
    if weights is not None and not 1 <= weights <= _MOST_WEIGHT:
        raise InputError(f"the greatest weight must be from 1 to {_MOST_WEIGHT:,}, not {weights}")
    workers = worker_count(jobs)
    sizes = None if vertices is None else parse_numbers(vertices, "vertices")
    if len(names) == len(given):
        if classes or (goal, timeout, scheduler) != (None, None, None):
            raise InputError(
                "a goal, class, timeout or scheduler is for an algorithm of your own, "
                "given as FILE.py:FUNCTION"
            )
        plans = _paper_plans(names, sizes, counts, seeds, exhaustive_up_to, as_printed, weights)
        options = [
            *(("--algorithm", name) for name in names),
            ("-m", sizes and format_numbers(sizes)),
        ]
        options += [("-n", format_numbers(counts)), ("--seeds", str(seeds))]
        words = [str(word) for option in options if option[1] for word in option]
        words += [] if weights is None else ["--weights", str(weights)]
        words += ["--as-printed"] * as_printed
        words += [] if exhaustive_up_to is None else ["--exhaustive-up-to", str(exhaustive_up_to)]
        return _verify_paper(plans, words, workers, db, _Results(len(plans), progress))
    if names or as_printed or (exhaustive_up_to, weights) != (None, None):
        raise InputError("verify your own algorithm apart from the paper's and their options")
    if goal is None:
        raise InputError("give the goal that your algorithm should meet, as in -g EF1")
    Deadline.after(timeout)  # refuses a bad one now
    if timeout == 0:  # Having no time at all is no failure of the algorithm.
        raise OutOfTimeError("the time limit was reached")
    # First, since their files may define the notions and classes.
    functions = dict.fromkeys(map(_own_algorithm, given))
    asked = Goal.parse(goal).for_sweeps(), sizes or tuple(range(8)), counts
    limits = GraphClass.chosen(classes), seeds, float(timeout or _SECONDS_FOR_A_RUN)
    own = [OwnPlan(function, *asked, *limits) for function in functions]
    results = _Results(len(own), progress)
    return _verify_own(own, workers, scheduler, db, results, notify or log_notice, fresh)


class _Results(list[Verification]):
    """The verifications that are done, which the progress of the next one adds to."""

    def __init__(self, wanted: int, progress: Callable[[float, int], None] | None) -> None:
        self._wanted, self._progress = wanted, progress

    def report(self, fraction: float, runs: int) -> None:
        if self._progress:
            self._progress((len(self) + fraction) / self._wanted, runs + sum(r.runs for r in self))


def _paper_plans(
    names: Sequence[str],
    sizes: tuple[int, ...] | None,
    counts: tuple[int, ...],
    seeds: int,
    exhaustive_up_to: int | None,
    as_printed: bool,
    weights: int | None,
) -> list[VerificationPlan]:
    def plan(algorithm: Algorithm) -> VerificationPlan:
        largest, small = (12, 7) if algorithm.only_forests else (7, 5)
        if weights is not None:
            largest, small = (7, 5) if algorithm.only_forests else (6, 4)
        vertices = sizes or tuple(range(largest + 1))
        # The printed Algorithm 5 breaks Observation 1 long before it gets stuck.
        ignored = frozenset({"observation-1"} if as_printed else ())
        small = small if exhaustive_up_to is None else exhaustive_up_to
        return VerificationPlan(
            algorithm.name, vertices, counts, seeds, small, as_printed, ignored, weights
        )

    everything = _REPAIRED if as_printed else ALGORITHMS
    plans = [plan(named_algorithm(name)) for name in dict.fromkeys(names or everything)]
    if not names:
        plans = [one for one in plans if one.enumerations] or plans
    for one in plans:
        one.require_possible()
    return plans


def _verify_paper(
    plans: list[VerificationPlan], words: list[str], jobs: int, db: CatalogPath, results: _Results
) -> list[Verification]:
    with writing(db) as catalog, logged_run(catalog, f"cutfair verify {shlex.join(words)}") as run:
        verifier = Verifier(jobs)
        for plan in plans:
            results.append(verifier.verify(plan, results.report))
            record_verification(catalog, results[-1], run)
    return list(results)


def _own_algorithm(given: FunctionLike) -> UserFunction:
    function = UserFunction.of(given, "algorithm")
    is_taken = function.name.lower() in ALGORITHMS
    return replace(function, name=f"own_{function.name}") if is_taken else function


def _verify_own(
    plans: list[OwnPlan],
    jobs: int,
    scheduler: str | None,
    db: CatalogPath,
    results: _Results,
    notify: Notify,
    fresh: bool,
) -> list[Verification]:
    first, algorithms = plans[0], [plan.algorithm for plan in plans]
    first.require_possible()
    words: list[Any] = [word for given in algorithms for word in ("--algorithm", given.as_argument)]
    words += ["-g", first.goal, "-m", format_numbers(one.vertices for one in first.enumerations)]
    words += ["-n", format_numbers(first.agents), "--seeds", first.seeds]
    words += ["--timeout", f"{first.timeout:g}"]
    words += ["--class", first.graph_class] * (first.graph_class != ALL)
    asked = [*first.goal.functions, *first.graph_class.functions]
    words += define_options(asked)
    local = LocalExecutor(jobs)
    with ExitStack() as stack:
        executor = stack.enter_context(choose_executor(local, scheduler, notify))
        catalog = stack.enter_context(writing(db))
        record_functions(catalog, [*algorithms, *asked], notify, fresh=fresh)
        command = shlex.join(["cutfair", "verify", *map(str, words)])
        run = stack.enter_context(logged_run(catalog, command))
        for plan in plans:
            memory = VerifiedShards(catalog, plan.subject(editions(catalog, plan.functions)))
            if memory.holds_any(plan.vertices):
                notify(reuse_notice(plan.functions))
            results.append(run_own_plan(plan, executor, memory, results.report))
            record_verification(catalog, results[-1], run)
    return list(results)
