"""For each size, the graph on which a user's quantity is greatest, or least."""

from dataclasses import dataclass, replace

from cutfair.catalog.kinds.extremes import put_leader, read_leaders
from cutfair.jobs.own_functions import OwnFunctionJob
from cutfair.jobs.run import Run, Settings, command_line, running
from cutfair.model.arguments import format_numbers
from cutfair.model.errors import CheckError, InputError
from cutfair.model.graph6 import from_graph6
from cutfair.model.own.functions import UserFunction
from cutfair.model.results import GraphResult
from cutfair.search.extremes import Leader, QuantityTask, Value, are_equal, value_on
from cutfair.search.own_functions import Instances, ShardSummary
from cutfair.search.sources.classes import ALL, with_digest


@dataclass(frozen=True)
class Extreme(GraphResult):
    """The graph with the greatest `value`, or the `least`, among the `graphs` of one size.

    Of graphs with equal values it is one with the fewest edges. `value` is exact unless the
    function returns floats. `graph6`, `edges` and `value` are None if no graph gave a value. If not
    `complete`, `unknown` calls ran out of time, and their graphs may do better.
    """

    vertices: int
    agents: int
    graph6: str | None
    value: Value | None
    graphs: int
    complete: bool
    edges: int | None
    unknown: int
    quantity: str
    least: bool
    graph_class: str

    brief = "quantity least vertices agents value graph6 graphs complete"


class _Leaders(OwnFunctionJob[Leader]):
    def __init__(
        self, run: Run, quantity: UserFunction, least: bool, timeout: float | None
    ) -> None:
        super().__init__(run)
        self._quantity, self._least, self._timeout = quantity, least, timeout
        self._name = with_digest(quantity).name

    def task(self, instances: Instances, number: int) -> QuantityTask:
        graphs, [agents] = instances.source.shard(number), instances.agents
        return QuantityTask(self._quantity, graphs, agents, self._least, self._timeout)

    def read(self, instances: Instances) -> dict[int, ShardSummary[Leader]]:
        return read_leaders(self.run.catalog, self._name, self._least, instances)

    def write(self, instances: Instances, number: int, summary: ShardSummary[Leader]) -> None:
        put_leader(self.run.catalog, self._name, self._least, instances, number, summary)

    def extreme_of(self, instances: Instances) -> Extreme:
        """For instances with one number of agents. A stored value is computed again."""
        self.total = ShardSummary()
        self.add_size([instances])
        leader, source, [agents] = self.total.first, instances.source, instances.agents
        if leader and not are_equal(
            leader.value, now := value_on(self._quantity, leader.graph6, agents)
        ):
            raise CheckError(
                f"the quantity {self._quantity} was {leader.value} on {leader.graph6}, and is "
                f"{now} now: it depends on something that has changed. Run it again with --fresh"
            )
        return Extreme(
            vertices=source.vertices,
            agents=agents,
            graph6=leader.graph6 if leader else None,
            value=leader.value if leader else None,
            graphs=self.total.graphs,
            complete=not self.total.unknown,
            edges=len(from_graph6(leader.graph6).edges) if leader else None,
            unknown=self.total.unknown,
            quantity=self._quantity.name,
            least=self._least,
            graph_class=str(source.graph_class),
        )


def find_extremes(
    settings: Settings,
    quantity: UserFunction,
    sizes: list[Instances],
    least: bool,
    timeout: float | None,
) -> list[Extreme]:
    graph_class = sizes[0].source.graph_class
    options = [
        ("-m", format_numbers(size.source.vertices for size in sizes)),
        ("-n", format_numbers(sizes[-1].agents)),
        ("--least", least),
        ("--class", None if graph_class == ALL else graph_class),
        ("--enumerator", sizes[0].source.name),
        ("--timeout", timeout),
    ]
    command = command_line(["maximise", quantity.as_argument], options, graph_class.functions)
    with running(settings, command, [with_digest(quantity), *graph_class.functions]) as run:
        leaders = _Leaders(run, quantity, least, timeout)
        extremes = [
            leaders.extreme_of(replace(size, agents=(agents,)))
            for size in sizes
            for agents in size.agents
        ]
    if not any(extreme.graphs for extreme in extremes):
        raise InputError(f"the range is empty: the class {graph_class} has no such graph")
    return extremes
