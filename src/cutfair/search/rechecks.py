"""An audit's searches: deciding a stored witness again, and repeating a sweep or a sample of it."""

from collections import Counter, deque
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from enum import Enum, auto
from fractions import Fraction
from itertools import islice
from random import Random

from cutfair.encodings.certificates import Certificate, certify
from cutfair.encodings.manifest import check_certificate
from cutfair.model.errors import (
    CheckError,
    CutfairError,
    IncompleteError,
    InputError,
    OutOfTimeError,
)
from cutfair.model.goals import require_meets
from cutfair.model.graph import Graph
from cutfair.model.graph6 import from_graph6
from cutfair.model.limits import Deadline
from cutfair.model.notions import EF, PO
from cutfair.model.questions import Question, Tally, Witness, add_tallies
from cutfair.search.canonical import Key, canonical_key
from cutfair.search.engines import native
from cutfair.search.engines.decisions import induced_minimal
from cutfair.search.sources import Batch, Enumeration, Shard, enumerators
from cutfair.search.sources.classes import ALL
from cutfair.search.sources.counts import expected_count
from cutfair.search.sweep import SweepTask, run_sweep, stricter_chain_goal

MOST_SECONDS = 10
# The part of the time that goes to whole sweeps; the rest is for the sample.
_SHARE_OF_WHOLE_SWEEPS = 0.75
_GRAPHS_BETWEEN_LOOKS_AT_THE_CLOCK = 32
_SHARDS_IN_A_JOB = 16
# A sweep of all graphs goes before one of a class, unless it costs this many times as much.
_WORTH_OF_ALL = 30
_GRACE_SECONDS = 5
# Rough CPU seconds. They fix the choice of shards, so that it depends on the seed alone.
_SHARD_SECONDS = 1e-4
_WITNESS_SECONDS = 2e-5
_FAST_GRAPH_SECONDS = 6e-7
_SLOW_GRAPH_SECONDS = 4e-5
_OUTSIDE_CHAINS_GRAPH_SECONDS = 2e-4
_LISTING_SECONDS = 2e-6


@dataclass(frozen=True)
class Rechecked:
    """`witness` holds the facts as found afresh, and `new_archive` a certificate made just now."""

    witness: Witness
    is_proved: bool
    new_archive: bytes | None


@dataclass(frozen=True)
class Recheck:
    """`prove` asks for a certificate if `archive` holds none, or a bad one."""

    graph6: str
    question: Question
    archive: bytes | None
    prove: bool
    timeout: float | None
    weights: tuple[int, ...] | None = None

    @property
    def key(self) -> Key:
        return Key(self.graph6, self.weights)

    def run(self) -> Rechecked | CutfairError:
        try:
            return self._run(self.key.graph, Deadline.after(self.timeout))
        except (CheckError, IncompleteError) as error:
            return error
        except CutfairError as error:
            return CheckError(str(error))

    def _run(self, graph: Graph, deadline: Deadline) -> Rechecked:
        agents, goal = self.question.agents, self.question.goal
        if canonical_key(graph) != self.key:
            raise CheckError("its key is not in canonical form")
        if graph.isolated or graph.order <= agents:
            raise CheckError("it has an isolated vertex, or no more vertices than agents")
        if allocation := native.find_allocation(graph, agents, goal, deadline, nameless=True):
            raise CheckError(
                f"it is no witness: {[sorted(bundle) for bundle in allocation]} is {goal}"
            )
        alpha: Fraction | None = None
        if goal.is_ef1:
            alpha, _ = native.best_alpha(graph, agents, goal.efficiency, deadline)
        is_proved = self._has_good_certificate(deadline)
        wants_proof = self.prove and goal.has_encoding and not is_proved
        made = new_archive(graph, self.question, deadline) if wants_proof else None
        is_minimal = None if graph.is_weighted else induced_minimal(graph, self.question)
        witness = Witness(self.graph6, len(graph.edges), is_minimal, alpha)
        return Rechecked(witness, is_proved or made is not None, made)

    def _has_good_certificate(self, deadline: Deadline) -> bool:
        """A bad one is an error, unless another is to be made."""
        if self.archive is None:
            return False
        try:
            stored = Certificate.from_bytes(self.archive)
            proved = canonical_key(stored.manifest.graph), Question(stored.agents, stored.goal)
            if proved != (self.key, self.question) or stored.verdict != "none":
                raise CheckError("its certificate is about another graph, question or verdict")
            check_certificate(stored, deadline)
        except (CheckError, InputError) as error:
            if self.prove:
                return False
            raise CheckError(f"{error}; --certify replaces the certificate") from None
        return True


def new_archive(graph: Graph, question: Question, deadline: Deadline) -> bytes:
    """The checked certificate of a witness, as a zip file."""
    certificate = certify(graph, question.agents, question.goal, deadline)
    if certificate is None:
        raise CheckError(
            f"{Key.of(graph)} is no witness for {question.goal} and {question.agents} agents: "
            "SAT finds an allocation"
        )
    return certificate.to_bytes()


def has_allocations(graph: Graph, questions: Iterable[Question]) -> dict[Question, bool]:
    """Whether each question has an allocation. Those that take too long are left out."""
    deadline = Deadline.after(MOST_SECONDS)
    verdicts: dict[Question, bool] = {}
    asked = list(questions)
    goals = {question.goal for question in asked}
    # The strongest come first, since one checked allocation settles all that its goal implies.
    for question in sorted(asked, key=lambda first: -sum(map(first.goal.implies, goals))):
        agents, goal = question.agents, question.goal
        met = (past.goal for past, exists in verdicts.items() if exists and past.agents == agents)
        if any(stronger.implies(goal) for stronger in met):
            verdicts[question] = True
            continue
        with suppress(OutOfTimeError):
            deadline.check()
            allocation = native.find_allocation(
                graph, agents, goal, deadline.within(MOST_SECONDS / 4), nameless=True
            )
            if allocation is not None:
                require_meets(graph, allocation, agents, goal)
            verdicts[question] = allocation is not None
    return verdicts


class Verdict(Enum):
    REFUTED = auto()
    OUT_OF_TIME = auto()


@dataclass(frozen=True)
class Confirmation:
    """SAT's own answer for a witness: the archive of its certificate, or why there is none."""

    question: Question
    graph6: str
    timeout: float | None

    @property
    def subject(self) -> str:
        question = self.question
        return f"the certificate of {self.graph6} for {question.goal} and {question.agents} agents"

    def run(self) -> bytes | Verdict:
        graph, deadline = from_graph6(self.graph6), Deadline.after(self.timeout)
        try:
            certificate = certify(graph, self.question.agents, self.question.goal, deadline)
        except OutOfTimeError:
            return Verdict.OUT_OF_TIME
        return Verdict.REFUTED if certificate is None else certificate.to_bytes()


@dataclass(frozen=True)
class Swept:
    """The `shards` of an enumeration that are said to be done, and their counts together."""

    enumeration: Enumeration
    question: Question
    shards: Sequence[int]
    graphs: int
    witnesses: int


@dataclass(frozen=True)
class Resweep:
    """Some shards of the sweep with the key `sweep`. `timeout` is for one graph."""

    sweep: int
    enumeration: Enumeration
    question: Question
    shards: Sequence[int]
    deadline: Deadline
    timeout: float

    def run(self) -> dict[int, Tally]:
        """The tally, with every witness, of each shard that was decided whole in time."""
        tallies = {}
        for number in self.shards:
            if (tally := self._tally(Shard(self.enumeration, number))) is None:
                break
            tallies[number] = tally
        return tallies

    def _tally(self, shard: Shard) -> Tally | None:
        parts = [Tally(self.question, 0, 0, 0, (), None)]
        for piece in _pieces(shard):
            if self.deadline.passed:
                return None
            parts += run_sweep(SweepTask(piece, (self.question,), timeout=self.timeout))
            if parts[-1].unknown:
                return None
        return add_tallies(parts, None)


def _pieces(shard: Shard) -> Iterator[Shard | Batch]:
    """One blow-up can take a thousand times as long as another, so they go a few at a time."""
    if not shard.enumeration.graph_class.is_of_blow_ups:
        yield shard
        return
    graphs = enumerators.list_graphs(shard)
    while batch := tuple(islice(graphs, _GRAPHS_BETWEEN_LOOKS_AT_THE_CLOCK)):
        yield Batch(batch)


def plan_resweeps(sweeps: Mapping[int, Swept], seconds: float, seed: int) -> Iterator[Resweep]:
    """Jobs of about `seconds` in all, which give up if that proves far too low an estimate."""
    chosen = _choose_shards(sweeps, seconds, seed)
    deadline = Deadline.after(2 * seconds + _GRACE_SECONDS)
    for key, numbers in chosen.items():
        enumeration, question = sweeps[key].enumeration, sweeps[key].question
        for start in range(0, len(numbers), _SHARDS_IN_A_JOB):
            shards = numbers[start : start + _SHARDS_IN_A_JOB]
            yield Resweep(key, enumeration, question, shards, deadline, max(0.2, seconds / 30))


def _choose_shards(
    sweeps: Mapping[int, Swept], seconds: float, seed: int
) -> dict[int, Sequence[int]]:
    costs = {key: _seconds(sweep) for key, sweep in sweeps.items() if _can_repeat(sweep)}
    chosen: dict[int, Sequence[int]] = {}
    spent = 0.0

    def urgency(key: int) -> float:
        return costs[key] / (_WORTH_OF_ALL if sweeps[key].enumeration.graph_class == ALL else 1)

    for key in sorted(costs, key=urgency):
        if spent + costs[key] <= seconds * _SHARE_OF_WHOLE_SWEEPS:
            spent += costs[key]
            chosen[key] = sweeps[key].shards
    others = {
        key: cost / len(sweeps[key].shards) for key, cost in costs.items() if key not in chosen
    }
    chance = Random(seed)
    for key, size in _sample_sizes(sweeps, others, seconds - spent, chance).items():
        chosen[key] = chance.sample(sweeps[key].shards, size)
    return chosen


def _sample_sizes(
    sweeps: Mapping[int, Swept], shard_costs: Mapping[int, float], seconds: float, chance: Random
) -> Counter[int]:
    """A shard of each sweep in random order, then a second of each, while the time lasts."""
    sizes: Counter[int] = Counter()
    turns = deque(chance.sample(list(shard_costs), len(shard_costs)))
    while turns:
        key = turns.popleft()
        if shard_costs[key] <= seconds and sizes[key] < len(sweeps[key].shards):
            seconds -= shard_costs[key]
            sizes[key] += 1
            turns.append(key)
    return sizes


def _can_repeat(sweep: Swept) -> bool:
    if not sweep.shards or sweep.question.goal.lacks_a_function:
        return False
    with suppress(InputError):
        enumerators.require_enumerable(sweep.enumeration)
        return True
    return False


def _seconds(sweep: Swept) -> float:
    enumeration, goal = sweep.enumeration, stricter_chain_goal(sweep.question.goal)
    graph_class, vertices = enumeration.graph_class, enumeration.vertices
    if goal is None:
        return sweep.graphs * _OUTSIDE_CHAINS_GRAPH_SECONDS
    is_slow = goal.fairness == EF or not enumerators.is_augmented(enumeration)
    per_graph = _SLOW_GRAPH_SECONDS if is_slow else _FAST_GRAPH_SECONDS
    listing = 0.0
    if graph_class.is_of_blow_ups and goal.efficiency == PO:
        per_graph *= 1.6 ** min(max(vertices - 13, 0), 11)
    # Some classes are sifted from far more graphs than they hold.
    is_sifted = graph_class.planar or graph_class.girth > 5 or graph_class.is_of_blow_ups
    other_conditions = replace(graph_class, multipartite=False, twin_classes=None)
    if enumeration.enumerator == "geng" and is_sifted:
        listing = (expected_count(vertices, ALL) or 0) * _LISTING_SECONDS
    elif graph_class.is_of_blow_ups and other_conditions != ALL:
        listing = enumerators.estimate_count(enumeration) * _LISTING_SECONDS
    deciding = sweep.graphs * per_graph + sweep.witnesses * _WITNESS_SECONDS
    return listing + deciding + len(sweep.shards) * _SHARD_SECONDS
