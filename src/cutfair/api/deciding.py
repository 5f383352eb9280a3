"""`decide`: does this graph have an allocation that meets the goal?"""

import os
import time
from collections.abc import Hashable
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from pathlib import Path
from typing import Literal

from cutfair.formats.reading import ColumnNames, GraphLike, as_graph
from cutfair.model.allocation import Allocation, named_bundles, require_agents, values_in_units
from cutfair.model.amounts import Amount
from cutfair.model.deadline import Deadline
from cutfair.model.errors import CheckError, IncompleteError, InputError, OutOfTimeError
from cutfair.model.goals import Goal, GoalLike
from cutfair.model.graph import Graph
from cutfair.model.graph6 import to_graph6, with_weights
from cutfair.model.notions import EFX
from cutfair.model.notions.envy import ef1_factor
from cutfair.model.results import GraphResult
from cutfair.search.engines import deciding, require_engine

MAX_VERTICES = 5000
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
    if graph.order > MAX_VERTICES or (graph.order + len(graph.edges)) * agents > MAX_SIZE:
        raise InputError(
            f"the instance is past decide's limits of {MAX_VERTICES:,} vertices and of "
            f"{MAX_SIZE:,} for (vertices + edges) x agents; `allocate` takes larger graphs"
        )
    result = Decision(
        to_graph6(graph.unweighted()), graph.order, len(graph.edges), agents, str(goal)
    )
    if not graph.is_weighted:
        return result
    weights = [(graph.names[u], graph.names[v], weight) for u, v, weight in graph.edges_in_units]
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
        answer = deciding.solve(graph, agents, goal, engine, deadline)
        found = answer.allocation
        patience = max(_LEAST_SECONDS_FOR_NEAREST, time.monotonic() - started)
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
            best, _ = deciding.best_factor(graph, agents, goal, goal.graded, engine, deadline)
            result = replace(result, alpha=best, factors={goal.graded.name: best})
        if certificate is not None:
            _write_certificate(graph, agents, goal, answer, Path(certificate), deadline)
            result = replace(result, certificate=Path(certificate))
        if nearest and found is None:
            others = _nearest(graph, agents, goal, engine, deadline.within(patience))
            result = replace(result, nearest=others)
        if alpha and goal.graded is None and EFX in goal.notions:
            best, _ = deciding.best_factor(graph, agents, goal, EFX, engine, deadline)
            result = replace(result, factors={EFX.name: best})
    return result._about(graph)


def _alpha(
    graph: Graph, agents: int, goal: Goal, found: Allocation | None, engine: str, deadline: Deadline
) -> Fraction:
    if found is not None and ef1_factor(graph, found) == 1:
        return Fraction(1)
    return deciding.best_alpha(graph, agents, goal.efficiency, engine, deadline)[0]


def _nearest(
    graph: Graph, agents: int, goal: Goal, engine: str, deadline: Deadline
) -> tuple[Alternative, ...]:
    others = []
    # The verdict stands whether or not a weaker goal's formula is too large or too slow.
    with suppress(OutOfTimeError, InputError):
        for weaker, found in deciding.nearest_goals(graph, agents, goal, engine, deadline):
            bundles, worth = named_bundles(graph, found), values_in_units(graph, found)
            others.append(Alternative(str(weaker), bundles, worth)._about(graph))
    return tuple(others)


def _require_certifiable(graph: Graph, agents: int, folder: Path) -> None:
    from cutfair.encodings.certificates import require_writable
    from cutfair.encodings.questions import require_encodable

    require_encodable(graph, agents)
    require_writable(folder)


def _write_certificate(
    graph: Graph, agents: int, goal: Goal, answer: deciding.Answer, folder: Path, deadline: Deadline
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
    except (IncompleteError, InputError) as error:  # The second is a size limit.
        verdict = "none" if found is None else "exists"
        raise type(error)(f"the verdict {verdict!r} has no certificate: {error}") from None
    if proof is None:
        name = with_weights(to_graph6(graph.unweighted()), graph.weights)
        raise CheckError(
            f"the engines disagree on the graph {name} for {goal} and {agents} agents: "
            f"sat finds an allocation, and {answer.method} found none"
        )
    proof.write(folder)
