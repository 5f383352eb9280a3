"""Running one algorithm on one instance, under one choice or all, and watching its invariants."""

from collections import Counter
from collections.abc import Callable, Container, Hashable, Iterator, Sequence
from dataclasses import dataclass, field
from operator import itemgetter
from typing import NamedTuple

from cutfair.algorithms import Algorithm, ef1_ts, ef1_wts, two_agents
from cutfair.algorithms.board import FaultError, Observer, RecordingChooser, Run
from cutfair.claims.outcomes import Failure
from cutfair.model.allocation import Allocation, Bundle, from_owners, is_allocation, values
from cutfair.model.errors import InputError
from cutfair.model.graph import Graph
from cutfair.model.notions import PO, SO
from cutfair.model.notions.envy import ef1_violation
from cutfair.model.notions.optimality import leximin_violation
from cutfair.model.notions.transfers import ts_violation, wts_violation
from cutfair.search.canonical import Key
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


class Measures(NamedTuple):
    """The potential is the least value, and then how few agents have it."""

    potential: tuple[int, int]
    welfare: int


class Judge:
    """Works out from the definitions what a monitor asks about one instance, each thing once.

    It sees only who owns each vertex, and never an algorithm's own accounts.
    """

    def __init__(self, graph: Graph, agents: int) -> None:
        self._graph, self._agents, self._edges = graph, agents, graph.weighted_edges
        self._leaves = [
            (v, around[0]) for v, around in enumerate(graph.neighbours) if len(around) == 1
        ]
        self._known_measures: dict[tuple[int, ...], Measures] = {}
        self._breaches: dict[tuple[str, tuple[int, ...]], list[tuple[str, str]]] = {}

    def bundles(self, owners: Sequence[int]) -> Allocation:
        # The owner -1 is the last of one agent more.
        return from_owners(owners, self._agents + 1)[:-1]

    def measures(self, owners: Sequence[int]) -> Measures:
        key = tuple(owners)
        if (measures := self._known_measures.get(key)) is None:
            worth = [0] * self._agents
            for u, v, weight in self._edges:
                if owners[u] != owners[v]:
                    worth[owners[u]] += weight
                    worth[owners[v]] += weight
            low = min(worth)
            measures = self._known_measures[key] = Measures((low, -worth.count(low)), sum(worth))
        return measures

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
        self._measures: Measures | None = None
        self._visited: set[Hashable] = set()
        self._unallocated = 0

    def report(self, kind: str, detail: str) -> None:
        if kind not in self._ignored:
            raise FaultError(kind, detail)

    def moved(self, branch: str, vertices: Sequence[int], taker: int, owners: list[int]) -> None:
        self.branches.append(branch)
        before = self._measures
        if before is None:  # Only the algorithms that start complete have a potential.
            return
        after = self._measures = self._judge.measures(owners)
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
            self._measures = self._judge.measures(owners)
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
    if algorithm.name == "leximin" and is_small and (better := leximin_violation(graph, result)):
        best = sorted(values(graph, better.allocation))
        raise FaultError("output", f"the values {worth} are not leximin: {best} is possible")


def _is_efficient(algorithm: Algorithm, graph: Graph, result: Allocation) -> bool:
    notion = algorithm.goal.efficiency
    if notion == SO:  # Only forests are promised SO, and all their edges can be cut.
        return sum(values(graph, result)) == 2 * graph.total_weight
    if notion == PO and graph.order > _MOST_VERTICES_FOR_ALL_PARTITIONS:
        # Isolated vertices change no value, and the core takes at most 64 vertices.
        firsts = set(map(min, result))
        kept = [v for v in graph.vertices if graph.degree(v) or v in firsts]
        if len(kept) <= MAX_VERTICES:
            small = tuple(frozenset(map(kept.index, bundle & set(kept))) for bundle in result)
            return native.find_dominating(graph.induced(kept), small) is None
        return sum(values(graph, result)) == 2 * graph.total_weight
    return notion is None or notion.violation(graph, result) is None


def format_choices(numbers: Sequence[int]) -> str:
    return ".".join(map(str, numbers)) or "0"


def parse_choices(text: str) -> list[int]:
    numbers = text.strip().split(".")
    if not all(number.isascii() and number.isdigit() and len(number) < 9 for number in numbers):
        raise InputError(f"cannot read {text[:40]!r} as choices: write them as 0.2.1")
    return list(map(int, numbers))


@dataclass
class RunTotals:
    """What a number of runs did. `ignored` has each instance's first ignored fault, if any."""

    instances: int = 0
    runs: int = 0
    most_steps: int = 0
    branches: Counter[str] = field(default_factory=Counter)
    failures: list[Failure] = field(default_factory=list)
    ignored: list[Failure] = field(default_factory=list)

    def add(self, other: "RunTotals") -> None:
        self.instances += other.instances
        self.runs += other.runs
        self.most_steps = max(self.most_steps, other.most_steps)
        self.branches.update(other.branches)
        self.failures += other.failures
        self.ignored += other.ignored


class _ExploredError(Exception):
    """The run has come to a state from which every continuation has been tried."""


class _TrialMonitor(Monitor):
    """Tells the trial of the faults that it ignores."""

    def __init__(self, trial: "Trial", chooser: RecordingChooser) -> None:
        super().__init__(trial.graph, trial.agents, trial.ignored, trial.judge)
        self._trial, self.chooser = trial, chooser

    def report(self, kind: str, detail: str) -> None:
        super().report(kind, detail)
        self._trial.record_fault(kind, detail, self.chooser)


class _MergingMonitor(_TrialMonitor):
    """Ends a run at a state that an earlier run of the trial has seen."""

    def reached(self, place: str, owners: list[int], state: Callable[[], Hashable]) -> None:
        key = place, state()
        self.visit(key, owners)
        self.check_place(place, owners)
        # Until its script is used up, a run only retraces an earlier one.
        if len(self.chooser.made) >= len(self.chooser.script):
            if key in self._trial.seen:
                raise _ExploredError
            self._trial.seen.add(key)


class Trial:
    """The runs on one instance, which has no isolated vertex.

    They end at the first fault whose kind is not in `ignored`.
    """

    def __init__(
        self,
        algorithm: Algorithm,
        graph: Graph,
        agents: int,
        as_printed: bool,
        ignored: Container[str],
    ) -> None:
        algorithm.require_applicable(graph, agents)
        self.algorithm, self.graph, self.agents = algorithm, graph, agents
        self.as_printed, self.ignored = as_printed, ignored
        self.totals = RunTotals(instances=1)
        self.judge = Judge(graph, agents)
        self.seen: set[Hashable] = set()
        self._checked: set[tuple[int, frozenset[Bundle]]] = set()

    def record_fault(self, kind: str, detail: str, chooser: RecordingChooser) -> None:
        faults = self.totals.ignored if kind in self.ignored else self.totals.failures
        if not faults:
            choices = format_choices([number for number, _ in chooser.made])
            graph6, weights = Key.of(self.graph)
            faults.append(Failure(graph6, self.agents, kind, detail, choices, weights))

    def _attempt(self, monitor: _TrialMonitor) -> None:
        try:
            run = Run(monitor.chooser, monitor, self.as_printed)
            result = self.algorithm.procedure(self.graph, self.agents, run)
            # No promise depends on the order of the bundles.
            if (unordered := (len(result), frozenset(result))) not in self._checked:
                check_output(self.algorithm, self.graph, self.agents, result)
                self._checked.add(unordered)
        except _ExploredError:
            pass
        except FaultError as fault:
            self.record_fault(fault.kind, fault.detail, monitor.chooser)
        totals = self.totals
        totals.runs += 1
        totals.most_steps = max(totals.most_steps, len(monitor.branches))
        for branch in monitor.branches:
            totals.branches[branch] += 1

    def sample(self, seeds: int) -> RunTotals:
        """The default run, then seeded ones, unless the algorithm has no choice to make."""
        name = f"{Key.of(self.graph)}/{self.agents}"
        for seed in (None, *(f"{name}/{number}" for number in range(seeds))):
            chooser = RecordingChooser(seed=seed)
            self._attempt(_TrialMonitor(self, chooser))
            if self.totals.failures or not chooser.made:
                break
        return self.totals

    def exhaust(self, pinned: Sequence[int] = ()) -> RunTotals:
        """Depth first through all choices after the `pinned` ones, merging equal states.

        A cycle among the states shows as a run that meets its own path, so no loop is missed.
        """
        script = list(pinned)
        while True:
            chooser = RecordingChooser(script)
            self._attempt(_MergingMonitor(self, chooser))
            made = chooser.made
            while len(made) > len(pinned) and made[-1][0] + 1 == made[-1][1]:
                made.pop()
            if self.totals.failures or len(made) <= len(pinned):
                return self.totals
            script = list(map(itemgetter(0), made))
            script[-1] += 1
