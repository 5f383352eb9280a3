"""The paper: `verify` its algorithms or the user's, `confirm` its claims, and `cite` it."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from cutfair.algorithms import ALGORITHMS, Algorithm, named_algorithm
from cutfair.catalog.database import CatalogPath
from cutfair.claims.outcomes import ClaimResult, Verification
from cutfair.claims.own_algorithm import OwnPlan
from cutfair.claims.statements import claim_name
from cutfair.claims.verification import VerificationPlan
from cutfair.jobs import paper as job
from cutfair.jobs.run import Progress, Settings, command_line
from cutfair.model import VERSION
from cutfair.model.allocation import require_agents
from cutfair.model.arguments import Numbers, format_numbers, parse_numbers
from cutfair.model.errors import InputError, OutOfTimeError
from cutfair.model.goals import Goal, GoalLike
from cutfair.model.limits import Deadline
from cutfair.model.own.definitions import names_a_file
from cutfair.model.own.functions import FunctionLike, UserFunction
from cutfair.model.own.inputs import watching_inputs
from cutfair.search.sources.classes import Classes, GraphClass
from cutfair.search.workers.time_limits import Notify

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
    progress: Progress | None = None,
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
    names = [name for name in given if isinstance(name, str) and not names_a_file(name)]
    counts = parse_numbers(agents, "agents")
    require_agents(counts[0])
    if seeds < 0:
        raise InputError(f"the number of seeds cannot be {seeds}")
    if weights is not None and not 1 <= weights <= _MOST_WEIGHT:
        raise InputError(f"the greatest weight must be from 1 to {_MOST_WEIGHT:,}, not {weights}")
    settings = Settings(db, jobs, scheduler, notify, progress, fresh=fresh)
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
            ("-n", format_numbers(counts)),
            ("--seeds", seeds),
            ("--weights", weights),
            ("--as-printed", as_printed),
            ("--exhaustive-up-to", exhaustive_up_to),
        ]
        return job.verify_paper(settings, plans, command_line(["verify"], options))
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
    return job.verify_own(settings, own)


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
        plans = [chosen for chosen in plans if chosen.enumerations] or plans
    for chosen in plans:
        chosen.require_possible()
    return plans


def _own_algorithm(given: FunctionLike) -> UserFunction:
    function = UserFunction.of(given, "algorithm")
    is_taken = function.name.lower() in ALGORITHMS
    return replace(function, name=f"own_{function.name}") if is_taken else function


def confirm(
    claims: Iterable[str] | str = (),
    *,
    thorough: bool = False,
    jobs: int | None = None,
    db: CatalogPath = None,
    progress: Progress | None = None,
) -> list[ClaimResult]:
    """Check the paper's claims, and store their statuses, proofs, verifications and witnesses.

    Args:
        claims: Names such as "theorem-1"; by default all.
        thorough: Go to larger graphs, which takes minutes.
        jobs: The number of worker processes; by default one for each core.
        db: The catalog; by default $CUTFAIR_DB, else cutfair.db.
        progress: Called with the fraction done and a count of the work so far.

    Returns: One status for each claim, with its evidence and any machine-checked theorem.
    Raises: InputError if a claim is unknown, CheckError if two engines disagree, and
        IncompleteError if a proof runs out of room.

    >>> [result.status for result in confirm("example-1")]
    ['confirmed']
    """
    asked = [claim_name(text) for text in ([claims] if isinstance(claims, str) else claims)]
    return job.confirm(Settings(db, jobs, progress=progress), asked, thorough)


_SOFTWARE = """\
@misc{cutfair,
  author = {{The cutfair contributors}},
  title = {{cutfair}: a counterexample search engine for the fair division of graphs},
  note = {Software, version VERSION},
}""".replace("VERSION", VERSION)
_PAPER = """\
@inproceedings{hosseini2026nonmonotonicity,
  author = {Hosseini, Hadi and Pathak, Shraddha and Zhou, Yu},
  title = {Non-Monotonicity in Fair Division of Graphs},
  booktitle = {Proceedings of the 40th AAAI Conference on Artificial Intelligence},
  year = {2026},
  eprint = {2511.03629},
  archiveprefix = {arXiv},
}"""


def cite(*, paper: bool = True) -> str:
    """Give the BibTeX with which to cite cutfair and its results.

    Args:
        paper: Also give the entry of the paper that cutfair studies.

    Returns: The entries, first that of this version of the software.
    Raises: InputError if `paper` is not True or False.

    >>> [line for line in cite().splitlines() if line.startswith("@")]
    ['@misc{cutfair,', '@inproceedings{hosseini2026nonmonotonicity,']
    >>> cite(paper=False).count("@")
    1
    """
    return f"{_SOFTWARE}\n\n{_PAPER}" if paper else _SOFTWARE
