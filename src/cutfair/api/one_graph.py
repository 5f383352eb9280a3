"""Questions about one given graph: `decide`, `check` and `allocations`."""

import math
import os
import time
from collections.abc import Callable, Hashable, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from pathlib import Path
from typing import Literal

from cutfair.formats.bundles import parse_bundles, to_allocation
from cutfair.formats.reading import ColumnNames, GraphLike, as_graph, is_file_or_stdin, read_text
from cutfair.formats.reading import read_graphs as read_graphs
from cutfair.model.allocation import (
    Allocation,
    named_bundles,
    require_agents,
    values,
    values_in_units,
    welfare,
)
from cutfair.model.errors import CheckError, IncompleteError, InputError, OutOfTimeError
from cutfair.model.goals import Goal, GoalLike, Goals, require_meets
from cutfair.model.graph import Amount, Graph
from cutfair.model.graph6 import to_graph6, with_weights
from cutfair.model.limits import Deadline
from cutfair.model.notions import EF1, EFX, FURTHER_NOTIONS, NOTIONS, Notion
from cutfair.model.notions.envy import ef1_factor
from cutfair.model.notions.optimality import Merit
from cutfair.model.results import GraphResult
from cutfair.search.core import MAX_VERTICES
from cutfair.search.engines import decisions, listing, native, require_engine
from cutfair.search.engines.decisions import find_violation

MOST_VERTICES_TO_DECIDE = 5000
MAX_SIZE = 1_000_000  # (vertices + edges) x agents
_LEAST_SECONDS_FOR_NEAREST = 2
_RESTS_ON = "the exhaustive search of {} alone; {} has no SAT encoding, and so no certificate"


@dataclass(frozen=True)
class Alternative(GraphResult):
    """A weaker goal that the graph can meet, and how."""

    goal: str
    allocation: list[list[Hashable]]
    values: list[Amount]

    brief = "goal allocation values"


@dataclass(frozen=True)
class Decision(GraphResult):
    """The answer for one graph. `allocation` is in the graph's own vertex names.

    `method` is what settled it. `alpha` and `certificate` are None unless they were asked for
    and finished in time. As a condition it is true for "exists" and false for "none"; "unknown"
    raises `IncompleteError`. `rests_on` says what to trust for a "none" that SAT cannot certify.
    With weights, `graph6` has the bare edges, and `weights` each one's named ends and weight.
    `factors` has the best factor of EFX or a-MMS, by the notion's name, with `alpha`.
    Weights and values are exact, in the graph's own units: an `int`, or else a `Fraction`.
    """

    graph6: str
    vertices: int
    edges: int
    agents: int
    goal: str
    verdict: Literal["exists", "none", "unknown"] = "unknown"
    allocation: list[list[Hashable]] | None = None
    values: list[Amount] | None = None
    method: str | None = None
    nearest: tuple[Alternative, ...] = ()
    alpha: Fraction | None = None
    certificate: Path | None = None
    rests_on: str | None = None
    weights: list[tuple[Hashable, Hashable, Amount]] | None = None
    factors: dict[str, Fraction] | None = None

    brief = "verdict goal agents vertices edges values alpha method certificate rests_on"

    def __bool__(self) -> bool:
        if self.verdict == "unknown":
            raise IncompleteError("the verdict is unknown, which is neither true nor false")
        return self.verdict == "exists"


def undecided(graph: Graph, agents: int, goal: Goal) -> Decision:
    """The verdict `unknown`, for an instance within the limits."""
    require_agents(agents, graph.order)
    if (
        graph.order > MOST_VERTICES_TO_DECIDE
        or (graph.order + len(graph.edges)) * agents > MAX_SIZE
    ):
        raise InputError(
            f"the instance is past decide's limits of {MOST_VERTICES_TO_DECIDE:,} vertices and of "
            f"{MAX_SIZE:,} for (vertices + edges) x agents; `allocate` takes larger graphs"
        )
    result = Decision(
        to_graph6(graph.unweighted()), graph.order, len(graph.edges), agents, str(goal)
    )
    if not graph.is_weighted:
        return result
    names = graph.names
    weights = [(names[start], names[end], weight) for start, end, weight in graph.edges_in_units]
    return replace(result, weights=weights)


def decide(
    graph: GraphLike,
    agents: int,
    goal: GoalLike,
    *,
    weight: str | None = None,
    columns: ColumnNames = None,
    repeats: str | None = None,
    engine: str = "auto",
    alpha: bool = False,
    nearest: bool = True,
    timeout: float | None = None,
    certificate: str | os.PathLike[str] | None = None,
) -> Decision:
    """Decide whether one graph has an allocation that meets a goal.

    Args:
        graph: A networkx graph, a file, a graph6 string or a name such as "K2,3".
        agents: The number of agents.
        goal: Notions joined by "+", such as "EF1+PO", or a list of notions and functions.
        weight: The edge attribute or column of the weights; by default every edge counts 1.
        columns: A table's columns for the ends and perhaps the weight, such as "u,v,weight".
        repeats: "sum" or "max": what an edge weighs that is listed twice, or both ways.
        engine: "auto", "native", "sat" or "brute".
        alpha: Also find the best factor for a-EF1 with the goal's efficiency notion; for a goal
            with a-EFX (a < 1) or a-MMS, the best for that.
        nearest: After a "none", take a short look for weaker goals that can be met.
        timeout: The most seconds. What is not settled by then is unknown, or left out.
        certificate: A folder to write a checked proof into.

    Returns: The verdict, with a checked allocation if it is "exists".
    Raises: InputError if an argument is wrong or past a limit, and CheckError if two engines
        disagree.

    >>> answer = decide("K2,3", agents=3, goal="EF1+TS", alpha=True)
    >>> answer.verdict, str(answer.alpha), [other.goal for other in answer.nearest]
    ('none', '3/4', ['3/4-EF1+TS', 'EF1+wTS'])
    """
    goal = Goal.parse(goal)
    graph = as_graph(graph, weight=weight, columns=columns, repeats=repeats)
    require_engine(engine)
    result = undecided(graph, agents, goal)
    deadline, started = Deadline.after(timeout), time.monotonic()
    if alpha or certificate is not None or engine == "sat":
        goal.require_encoding()
    if certificate is not None:
        _require_certifiable(graph, agents, Path(certificate))

    with suppress(OutOfTimeError):
        answer = decisions.solve(graph, agents, goal, engine, deadline)
        found = answer.allocation
        seconds = max(_LEAST_SECONDS_FOR_NEAREST, time.monotonic() - started)
        result = replace(
            result, verdict="none" if found is None else "exists", method=answer.method
        )
        if found is not None:
            result = replace(result, allocation=named_bundles(graph, found))
            result = replace(result, values=values_in_units(graph, found))
        elif not goal.has_encoding:
            result = replace(result, rests_on=_RESTS_ON.format(answer.method, goal))
        if alpha and goal.graded is None:
            result = replace(result, alpha=_alpha(graph, agents, goal, found, engine, deadline))
        elif alpha and goal.graded:
            best, _ = decisions.best_factor(graph, agents, goal, goal.graded, engine, deadline)
            result = replace(result, alpha=best, factors={goal.graded.name: best})
        if certificate is not None:
            _write_certificate(graph, agents, goal, answer, Path(certificate), deadline)
            result = replace(result, certificate=Path(certificate))
        if nearest and found is None:
            others = _nearest(graph, agents, goal, engine, deadline.within(seconds))
            result = replace(result, nearest=others)
        if alpha and goal.graded is None and EFX in goal.notions:
            best, _ = decisions.best_factor(graph, agents, goal, EFX, engine, deadline)
            result = replace(result, factors={EFX.name: best})
    return result._about(graph)


def _alpha(
    graph: Graph, agents: int, goal: Goal, found: Allocation | None, engine: str, deadline: Deadline
) -> Fraction:
    if found is not None and ef1_factor(graph, found) == 1:
        return Fraction(1)
    return decisions.best_alpha(graph, agents, goal.efficiency, engine, deadline)[0]


def _nearest(
    graph: Graph, agents: int, goal: Goal, engine: str, deadline: Deadline
) -> tuple[Alternative, ...]:
    others = []
    # The verdict stands whether or not a weaker goal's formula is too large or too slow.
    with suppress(OutOfTimeError, InputError):
        for weaker, found in decisions.nearest_goals(graph, agents, goal, engine, deadline):
            bundles, worth = named_bundles(graph, found), values_in_units(graph, found)
            others.append(Alternative(str(weaker), bundles, worth)._about(graph))
    return tuple(others)


def _require_certifiable(graph: Graph, agents: int, folder: Path) -> None:
    from cutfair.encodings.certificates import require_writable
    from cutfair.encodings.instances import require_encodable

    require_encodable(graph, agents)
    require_writable(folder)


def _write_certificate(
    graph: Graph,
    agents: int,
    goal: Goal,
    answer: decisions.Answer,
    folder: Path,
    deadline: Deadline,
) -> None:
    from cutfair.encodings.certificates import certify, certify_allocation

    found = answer.allocation
    try:
        proof = (
            certify(graph, agents, goal, deadline)
            if found is None
            else certify_allocation(graph, found, goal, deadline)
        )
    except OutOfTimeError:
        raise
    except (IncompleteError, InputError) as error:  # InputError: past a size limit.
        verdict = "none" if found is None else "exists"
        raise type(error)(f"the verdict {verdict!r} has no certificate: {error}") from None
    if proof is None:
        name = with_weights(to_graph6(graph.unweighted()), graph.weights)
        raise CheckError(
            f"the engines disagree on the graph {name} for {goal} and {agents} agents: "
            f"sat finds an allocation, and {answer.method} found none"
        )
    proof.write(folder)


@dataclass(frozen=True)
class CheckResult(GraphResult):
    """`notions` maps the name of each notion to True, False, or None for unknown.

    `reasons` explains each that is not True. `alpha` is the allocation's factor for a-EF1.
    The result has no truth of its own: `meets(goal)` gives True, False, or None for unknown, and
    raises `InputError` for a notion that was not checked.
    """

    allocation: list[list[Hashable]]
    values: list[Amount]
    alpha: Fraction
    notions: dict[str, bool | None]
    reasons: dict[str, str]

    brief = "values alpha notions reasons"

    def __bool__(self) -> bool:
        raise InputError("a check is neither true nor false: ask it whether it meets(goal)")

    def meets(self, goal: GoalLike) -> bool | None:
        holds = [self._holds(notion) for notion in Goal.parse(goal).notions]
        return False if False in holds else None if None in holds else True

    def _holds(self, notion: Notion) -> bool | None:
        if str(notion) in self.notions:
            return self.notions[str(notion)]
        if self.notions.get(notion.name):
            return True
        if notion.name == EF1:
            return self.alpha >= notion.factor
        raise InputError(f"{notion} was not checked: give it to check, as goals={str(notion)!r}")


def check(
    graph: GraphLike,
    allocation: Iterable[Iterable[Hashable]] | str | GraphResult,
    *,
    weight: str | None = None,
    columns: ColumnNames = None,
    repeats: str | None = None,
    goals: Goals = (),
    all_notions: bool = False,
    timeout: float | None = None,
) -> CheckResult:
    """Check an allocation against EF, EFX, EF1, wTS, TS, PO and SO, and any further notions.

    Args:
        graph: A networkx graph, a file, a graph6 string or a name such as "K2,3".
        allocation: Bundles of the graph's own vertex names, text such as "a,b|c", or a result.
        weight: The edge attribute or column of the weights; by default every edge counts 1.
        columns: A table's columns for the ends and perhaps the weight, such as "u,v,weight".
        repeats: "sum" or "max": what an edge weighs that is listed twice, or both ways.
        goals: Goals whose notions are checked too, such as "EF3+MMS" or a function of yours.
        all_notions: Also check EFX00, EFXpm, EF2, MMS, LEXIMIN and MNW.
        timeout: The most seconds; the notions that need a search are unknown past it.

    Returns: Which notions hold, and why the others do not.
    Raises: InputError if the bundles are no allocation of the graph.

    >>> result = check("K2,3", [[0], [1], [2, 3, 4]])
    >>> result.notions["SO"], result.notions["EF1"], str(result.alpha)
    (True, False, '3/4')
    """
    graph = as_graph(graph, weight=weight, columns=columns, repeats=repeats)
    given = parse_bundles(allocation, graph) if isinstance(allocation, str) else allocation
    bundles = to_allocation(graph, given)
    deadline = Deadline.after(timeout)
    notions: dict[str, bool | None] = {}
    reasons = {}
    for notion in _notions_to_check(goals, all_notions):
        try:
            violation = find_violation(graph, bundles, notion, deadline)
        except (OutOfTimeError, InputError) as error:  # InputError: past a size limit.
            notions[str(notion)], reasons[str(notion)] = None, str(error)
            continue
        notions[str(notion)] = violation is None
        if violation is not None:
            reasons[str(notion)] = violation.explain(graph, bundles)
    worth, alpha = values_in_units(graph, bundles), ef1_factor(graph, bundles)
    return CheckResult(named_bundles(graph, bundles), worth, alpha, notions, reasons)._about(graph)


def read_allocation_text(given: str, encoding: str | None, notify: Callable[[str], None]) -> str:
    """The bundles as text, from a file, from - for standard input, or as they are given."""
    if not is_file_or_stdin(given):
        if not any(mark in given for mark in "|;[{\n"):
            raise InputError(f"{given!r} is neither a file nor bundles such as a,b|c|d")
        return given
    try:
        return read_text(given, encoding, notify)
    except InputError as error:
        raise InputError(f"{given}: {error}") from None


def _notions_to_check(goals: Goals, all_notions: bool) -> list[Notion]:
    # `alpha` answers for every a-EF1.
    parsed = Goal.parse_each(goals)
    asked = (notion for goal in parsed for notion in goal.notions if notion.name != EF1)
    usual = (notion for notion in NOTIONS if all_notions or notion not in FURTHER_NOTIONS)
    return list(dict.fromkeys([*usual, *asked]))


_BEST: dict[str, Merit] = {"welfare": "welfare", "leximin": "leximin", "nash": "nash"}


@dataclass(frozen=True)
class ListedAllocation(GraphResult):
    """`allocation` is in the graph's own vertex names.

    `price_of_fairness` is given with `best="welfare"`: the greatest welfare of all over this one's,
    as a fraction; infinite if only this one's is 0.
    """

    allocation: list[list[Hashable]]
    values: list[Amount]
    price_of_fairness: Fraction | float | None = None

    brief = "allocation values price_of_fairness"


def allocations(
    graph: GraphLike,
    agents: int,
    goal: GoalLike | None = None,
    *,
    weight: str | None = None,
    columns: ColumnNames = None,
    repeats: str | None = None,
    best: str | None = None,
    timeout: float | None = None,
) -> Iterator[ListedAllocation]:
    """List the allocations that meet a goal, lazily, each once up to renaming the agents.

    Args:
        graph: A networkx graph, a file, a graph6 string or a name such as "K2,3".
        agents: The number of agents.
        goal: Notions joined by "+", or a list of notions and functions; "PO" gives the Pareto
            front. Without it, all allocations.
        weight: The edge attribute or column of the weights; by default every edge counts 1.
        columns: A table's columns for the ends and perhaps the weight, such as "u,v,weight".
        repeats: "sum" or "max": what an edge weighs that is listed twice, or both ways.
        best: "welfare", "leximin" or "nash": only those that are best by it within the goal.
        timeout: The most seconds, counted from the first request for an allocation.

    Returns: An iterator, which ends only where the list does. It promises no order.
    Raises: InputError at once if an argument is wrong or past a limit; and IncompleteError from
        the iterator when the time is up.

    >>> sorted(sorted(found.values) for found in allocations("K2,3", 3, "PO"))
    [[2, 4, 6], [2, 4, 6], [2, 4, 6], [3, 3, 6]]
    >>> str(next(allocations("K2,3", 3, "EF1", best="welfare")).price_of_fairness)
    '6/5'
    """
    asked = Goal() if goal is None else Goal.parse(goal)
    graph = as_graph(graph, weight=weight, columns=columns, repeats=repeats)
    require_agents(agents, graph.order)
    if graph.order > MAX_VERTICES:
        raise InputError(
            f"allocations takes at most {MAX_VERTICES} vertices, not {graph.order}; "
            "`decide` takes larger graphs"
        )
    if best is not None and best.lower() not in _BEST:
        raise InputError(f"best must be welfare, leximin or nash, not {best!r}")
    Deadline.after(timeout)  # refuses a bad one now
    return _listed(graph, agents, asked, _BEST[best.lower()] if best else None, timeout)


def _listed(
    graph: Graph, agents: int, goal: Goal, merit: Merit | None, timeout: float | None
) -> Iterator[ListedAllocation]:
    deadline = Deadline.after(timeout)
    threshold, price = None, None
    if merit is not None:
        if (first := listing.find_best(graph, agents, goal, merit, deadline)) is None:
            return
        threshold = merit, values(graph, first), False
        if merit == "welfare":
            optimum = native.social_optimum(graph, agents, deadline)
            price = _ratio(welfare(graph, optimum), welfare(graph, first))
    lister = listing.Lister.of(agents, goal, merges_twins=False)
    for allocation in lister.allocations(graph, deadline, threshold=threshold):
        require_meets(graph, allocation, agents, lister.known_to_core)
        worth = values_in_units(graph, allocation)
        yield ListedAllocation(named_bundles(graph, allocation), worth, price)._about(graph)


def _ratio(greatest: int, reached: int) -> Fraction | float:
    return Fraction(greatest, reached) if reached else math.inf if greatest else Fraction(1)


def require_drawable(path: Path, graph: Graph) -> None:
    """Refuse a file or a graph that `draw_bundles` would refuse, before any work is done."""
    from cutfair.render import drawing

    drawing.require_drawable(path, graph)


def draw_bundles(
    graph: Graph, allocation: list[list[Hashable]] | None, path: Path, missed: Goal | None = None
) -> None:
    """Draw the bundles of an answer. With `missed`, they are the nearest to meeting that goal."""
    from cutfair.render import drawing

    bundles = None if allocation is None else to_allocation(graph, allocation)
    drawing.save_drawing(graph, bundles, path, missed=missed)
