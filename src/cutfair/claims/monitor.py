"""Watching a run: the proofs' invariants and the output, judged by the model alone."""

from collections.abc import Callable, Container, Hashable, Iterator, Sequence
from typing import NamedTuple

from cutfair.algorithms import ef1_ts, ef1_wts, two_agents
from cutfair.algorithms.choices import FaultError, Observer
from cutfair.algorithms.dispatch import Algorithm
from cutfair.model.allocation import Allocation, from_owners, is_allocation, values
from cutfair.model.graph import Graph
from cutfair.model.notions import PO, SO
from cutfair.model.notions.envy import ef1_violation
from cutfair.model.notions.optimality import leximin_violation
from cutfair.model.notions.transfers import ts_violation, wts_violation
from cutfair.search.core import MAX_VERTICES
from cutfair.search.engines import native

# The branches whose every move must raise the welfare or the potential, and who says so.
_RAISES_WELFARE = {two_agents.GROW: "welfare", **dict.fromkeys(ef1_ts.SUBROUTINE, "claim-3")}
_RAISES_POTENTIAL = {
    **dict.fromkeys((ef1_ts.CASE_I, ef1_wts.CASE_1), "potential"),
    **dict.fromkeys(ef1_wts.SUBROUTINE, "claim-4"),
}
_PLACES_WITH_INVARIANTS = frozenset({"TS", "wTS", "EF1"})
_MOST_VERTICES_FOR_ALL_PARTITIONS = 6


class Standing(NamedTuple):
    """The potential is the least value, and then how few agents have it."""

    potential: tuple[int, int]
    welfare: int


class Judge:
    """Works out from the definitions what a monitor asks about one instance, each thing once.

    It sees only who owns each vertex, and never an algorithm's own accounts.
    """

    def __init__(self, graph: Graph, agents: int) -> None:
        self._graph, self._agents = graph, agents
        self._leaves = [
            (v, around[0]) for v, around in enumerate(graph.neighbours) if len(around) == 1
        ]
        self._standings: dict[tuple[int, ...], Standing] = {}
        self._breaches: dict[tuple[str, tuple[int, ...]], list[tuple[str, str]]] = {}

    def bundles(self, owners: Sequence[int]) -> Allocation:
        # The owner -1 is the last of one agent more.
        return from_owners(owners, self._agents + 1)[:-1]

    def standing(self, owners: Sequence[int]) -> Standing:
        key = tuple(owners)
        if (standing := self._standings.get(key)) is None:
            worth = values(self._graph, self.bundles(owners))
            low = min(worth)
            standing = self._standings[key] = Standing((low, -worth.count(low)), sum(worth))
        return standing

    def breaches(self, place: str, owners: Sequence[int]) -> list[tuple[str, str]]:
        """The kind and detail of each invariant of this place that does not hold."""
        key = place, tuple(owners)
        if (breaches := self._breaches.get(key)) is None:
            breaches = self._breaches[key] = list(self._find_breaches(place, owners))
        return breaches

    def _find_breaches(self, place: str, owners: Sequence[int]) -> Iterator[tuple[str, str]]:
        graph = self._graph
        if place == "TS" and ts_violation(graph, self.bundles(owners)):
            yield "claim-3", "Algorithm 2 ends without TS"
        if place == "wTS" and wts_violation(graph, self.bundles(owners)):
            yield "claim-4", "Algorithm 3 misses wTS"
        if place == "EF1":
            if ef1_violation(graph, self.bundles(owners)):
                yield "lemma-3", "a round ends without EF1"
            for leaf, neighbour in self._leaves:
                if owners[leaf] < 0 <= owners[neighbour]:
                    yield "observation-1", f"a round leaves leaf {leaf} as a root"


class Monitor(Observer):
    """Raises `FaultError` at a broken invariant whose kind is not in `ignored`, and at a loop."""

    def __init__(
        self, graph: Graph, agents: int, ignored: Container[str] = (), judge: Judge | None = None
    ) -> None:
        self._judge, self._ignored = judge or Judge(graph, agents), ignored
        self.branches: list[str] = []  # of each move so far
        self._standing: Standing | None = None
        self._visited: set[Hashable] = set()
        self._unallocated = 0

    def report(self, kind: str, detail: str) -> None:
        if kind not in self._ignored:
            raise FaultError(kind, detail)

    def moved(self, branch: str, vertices: Sequence[int], taker: int, owners: list[int]) -> None:
        self.branches.append(branch)
        before = self._standing
        if before is None:  # Only the algorithms that start complete have a potential.
            return
        after = self._standing = self._judge.standing(owners)
        if after.potential < before.potential:
            claim = _RAISES_POTENTIAL.get(branch) or _RAISES_WELFARE.get(branch, "potential")
            self.report(claim, f"the potential falls at {branch}")
        if branch in _RAISES_POTENTIAL and after.potential <= before.potential:
            self.report(_RAISES_POTENTIAL[branch], f"the potential does not rise at {branch}")
        if branch in _RAISES_WELFARE and after.welfare <= before.welfare:
            self.report(_RAISES_WELFARE[branch], f"the welfare does not rise at {branch}")

    def reached(self, place: str, owners: list[int], state: Callable[[], Hashable]) -> None:
        # No loop consists only of steps that leave fewer vertices to hand out.
        before, self._unallocated = self._unallocated, owners.count(-1)
        if self._unallocated >= before:
            self.visit((place, state()), owners)
        self.check_place(place, owners)

    def visit(self, state: Hashable, owners: list[int]) -> None:
        if state in self._visited:
            bundles = [sorted(bundle) for bundle in self._judge.bundles(owners)]
            raise FaultError("loop", f"the run returns to {bundles}, so it can go on for ever")
        self._visited.add(state)

    def check_place(self, place: str, owners: list[int]) -> None:
        if place == "start":
            self._standing = self._judge.standing(owners)
        elif place in _PLACES_WITH_INVARIANTS:
            for kind, detail in self._judge.breaches(place, owners):
                self.report(kind, detail)


def check_output(algorithm: Algorithm, graph: Graph, agents: int, result: Allocation) -> None:
    """Raise `FaultError` unless the result is all that the algorithm promises."""
    if not is_allocation(graph, result, agents):
        raise FaultError("output", f"the result is no allocation among {agents} agents")
    worth = values(graph, result)
    is_fair = algorithm.fairness.violation(graph, result) is None
    if not (is_fair and _is_efficient(algorithm, graph, result)):
        raise FaultError("output", f"the result, worth {worth}, is not {algorithm.goal}")
    if algorithm.promises_equity and max(worth) - min(worth) > max(graph.degrees):
        raise FaultError("output", f"the values {worth} differ by more than the greatest degree")
    is_small = graph.order <= _MOST_VERTICES_FOR_ALL_PARTITIONS
    if algorithm.name == "leximin" and is_small and (rival := leximin_violation(graph, result)):
        best = sorted(values(graph, rival.allocation))
        raise FaultError("output", f"the values {worth} are not leximin: {best} is possible")


def _is_efficient(algorithm: Algorithm, graph: Graph, result: Allocation) -> bool:
    notion = algorithm.goal.efficiency
    if notion == SO:  # Only forests are promised SO, and all their edges can be cut.
        return sum(values(graph, result)) == 2 * graph.total_weight
    if notion == PO and graph.order > _MOST_VERTICES_FOR_ALL_PARTITIONS:
        # Isolated vertices change no value, and the core takes at most 64 vertices.
        kept = [v for v in graph.vertices if graph.degree(v) or any(min(b) == v for b in result)]
        if len(kept) <= MAX_VERTICES:
            small = tuple(frozenset(i for i, v in enumerate(kept) if v in b) for b in result)
            return native.find_dominating(graph.induced(kept), small) is None
        return sum(values(graph, result)) == 2 * graph.total_weight
    return notion is None or notion.violation(graph, result) is None
