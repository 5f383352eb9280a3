"""Running one algorithm on one instance: once, by seeds, or under every start and choice."""

from collections import Counter
from collections.abc import Callable, Container, Hashable, Sequence
from dataclasses import dataclass, field
from operator import itemgetter

from cutfair.algorithms.choices import FaultError, RecordingChooser, Run
from cutfair.algorithms.dispatch import Algorithm
from cutfair.claims.monitor import Judge, Monitor, check_output
from cutfair.claims.results import Failure
from cutfair.model.allocation import Bundle
from cutfair.model.errors import InputError
from cutfair.model.graph import Graph
from cutfair.model.graph6 import to_graph6, with_weights


def format_choices(numbers: Sequence[int]) -> str:
    return ".".join(map(str, numbers)) or "0"


def parse_choices(text: str) -> list[int]:
    numbers = text.strip().split(".")
    if not all(number.isascii() and number.isdigit() and len(number) < 9 for number in numbers):
        raise InputError(f"cannot read {text[:40]!r} as choices: write them as 0.2.1")
    return list(map(int, numbers))


@dataclass
class Effort:
    """What a number of runs did. `ignored` has each instance's first ignored fault, if any."""

    instances: int = 0
    runs: int = 0
    most_steps: int = 0
    branches: Counter[str] = field(default_factory=Counter)
    failures: list[Failure] = field(default_factory=list)
    ignored: list[Failure] = field(default_factory=list)

    def add(self, other: "Effort") -> None:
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
        self.effort = Effort(instances=1)
        self.judge = Judge(graph, agents)
        self.seen: set[Hashable] = set()
        self._checked: set[tuple[int, frozenset[Bundle]]] = set()

    def record_fault(self, kind: str, detail: str, chooser: RecordingChooser) -> None:
        faults = self.effort.ignored if kind in self.ignored else self.effort.failures
        if not faults:
            choices = format_choices([number for number, _ in chooser.made])
            graph6, weights = to_graph6(self.graph.unweighted()), self.graph.weights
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
        effort = self.effort
        effort.runs += 1
        effort.most_steps = max(effort.most_steps, len(monitor.branches))
        for branch in monitor.branches:
            effort.branches[branch] += 1

    def sample(self, seeds: int) -> Effort:
        """The default run, then seeded ones, unless the algorithm has no choice to make."""
        name = (
            f"{with_weights(to_graph6(self.graph.unweighted()), self.graph.weights)}/{self.agents}"
        )
        for seed in (None, *(f"{name}/{number}" for number in range(seeds))):
            chooser = RecordingChooser(seed=seed)
            self._attempt(_TrialMonitor(self, chooser))
            if self.effort.failures or not chooser.made:
                break
        return self.effort

    def exhaust(self, pinned: Sequence[int] = ()) -> Effort:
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
            if self.effort.failures or len(made) <= len(pinned):
                return self.effort
            script = list(map(itemgetter(0), made))
            script[-1] += 1
