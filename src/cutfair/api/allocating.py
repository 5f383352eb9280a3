"""`allocate`: one of the paper's algorithms on one given graph."""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass

from cutfair.algorithms import named_algorithm, strongest_algorithm
from cutfair.algorithms.board import Chooser, Observer, RecordingChooser, Run
from cutfair.claims.exploration import Monitor, check_output, parse_choices
from cutfair.formats.reading import ColumnNames, GraphLike, as_graph
from cutfair.model.allocation import (
    from_owners,
    named_bundles,
    require_agents,
    values_in_units,
)
from cutfair.model.errors import InputError
from cutfair.model.graph import Amount, Graph
from cutfair.model.limits import Deadline
from cutfair.model.results import GraphResult


@dataclass(frozen=True)
class AllocateResult(GraphResult):
    """The bundles, in the graph's own vertex names, have been checked against `guarantee`."""

    vertices: int
    edges: int
    agents: int
    algorithm: str
    guarantee: str
    allocation: list[list[Hashable]]
    values: list[Amount]

    brief = "guarantee algorithm agents vertices edges values"


class _Tracer(Observer):
    def __init__(self, graph: Graph, agents: int, tell: Callable[[str], None], inner: Observer):
        self._graph, self._agents, self._tell, self._inner = graph, agents, tell, inner

    def moved(self, branch: str, vertices: Sequence[int], taker: int, owners: list[int]) -> None:
        names = ", ".join(str(self._graph.names[vertex]) for vertex in vertices)
        self._tell(f"{branch}: {names} to agent {taker + 1}")
        self._inner.moved(branch, vertices, taker, owners)

    def reached(self, place: str, owners: list[int], state: Callable[[], Hashable]) -> None:
        if place == "start":
            self._tell(f"start: {named_bundles(self._graph, from_owners(owners, self._agents))}")
        self._inner.reached(place, owners, state)


def allocate(
    graph: GraphLike,
    agents: int,
    *,
    weight: str | None = None,
    columns: ColumnNames = None,
    repeats: str | None = None,
    algorithm: str = "auto",
    seed: int | None = None,
    choices: str | None = None,
    as_printed: bool = False,
    timeout: float | None = None,
    trace: Callable[[str], None] | None = None,
) -> AllocateResult:
    """Share out a graph by one of the paper's algorithms.

    Args:
        graph: A networkx graph, a file, a graph6 string or a name such as "K2,3".
        agents: The number of agents.
        weight: The edge attribute or column of the weights; by default every edge counts 1.
        columns: A table's columns for the ends and perhaps the weight, such as "u,v,weight".
        repeats: "sum" or "max": what an edge weighs that is listed twice, or both ways.
        algorithm: A name as in `cutfair allocate`; "auto" takes the strongest guarantee of EF1.
        seed: Draws the start and each free choice; by default they are fixed.
        choices: Replays the choices of a failed verification.
        as_printed: Leave out the repairs.
        timeout: The most seconds.
        trace: Called with each step in words.

    Returns: The bundles, checked against the algorithm's guarantee.
    Raises: InputError if the algorithm does not apply, CheckError if its run fails, and
        IncompleteError if time runs out.

    >>> result = allocate("P7", 3)
    >>> result.algorithm, result.guarantee, sum(result.values)
    ('forest', 'EF1+SO', 12)
    """
    graph = as_graph(graph, weight=weight, columns=columns, repeats=repeats)
    require_agents(agents, graph.order)
    chosen = (
        strongest_algorithm(graph, agents) if algorithm == "auto" else named_algorithm(algorithm)
    )
    if not chosen.holds_for(graph) and choices is None:
        raise InputError(
            f"{chosen.name} can fail on weighted graphs, as `cutfair verify --weights 3` shows"
        )
    chooser, observer = Chooser(), Observer()
    if seed is not None or choices is not None:
        chooser = RecordingChooser(() if choices is None else parse_choices(choices), seed)
    # The algorithms see the graph without its isolated vertices.
    shared = graph.induced(filter(graph.degree, graph.vertices)) if graph.isolated else graph
    if as_printed or choices is not None:
        observer = Monitor(shared, agents, ignored={"observation-1"} if as_printed else ())
    if trace is not None:
        observer = _Tracer(shared, agents, trace, observer)
    result = chosen.run(graph, agents, Run(chooser, observer, as_printed, Deadline.after(timeout)))
    check_output(chosen, graph, agents, result)
    return AllocateResult(
        vertices=graph.order,
        edges=len(graph.edges),
        agents=agents,
        algorithm=chosen.name,
        guarantee=chosen.guarantee,
        allocation=named_bundles(graph, result),
        values=values_in_units(graph, result),
    )._about(graph)
