"""The experiments that the claims share, each run once: sweeps, proofs and verifications."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cache, cached_property
from itertools import repeat

from cutfair.claims.outcomes import Failure, Status, Verification
from cutfair.claims.verification import VerificationPlan, Verifier
from cutfair.encodings.certificates import Certificate, certify, certify_allocation
from cutfair.model.allocation import Allocation, Bundle, partitions, value
from cutfair.model.errors import CheckError
from cutfair.model.goals import Goal
from cutfair.model.graph import Graph
from cutfair.model.graph6 import from_graph6, to_graph6
from cutfair.model.names import graph_name
from cutfair.model.notions import EF1, Notion
from cutfair.model.notions.envy import next_factor
from cutfair.model.questions import Question
from cutfair.search.canonical import canonical_graph6
from cutfair.search.engines import native
from cutfair.search.sources import Enumeration
from cutfair.search.sources.classes import ALL, GraphClass
from cutfair.search.sources.enumerators import graphs_of, shards_of
from cutfair.search.sweep import SweepTask, run_sweep
from cutfair.search.workers import run_tasks

Conclusion = tuple[Status, str]
# Certifies the counts for these vertices, agents and goal; gives the first witness and its agents.
Prover = Callable[[range, range, str], tuple[Graph, int] | None]

_IN_THE_DOMAIN = "in the paper's domain"


@dataclass(frozen=True)
class SizeLimits:
    """The most vertices for each kind of experiment; verifications also have an exhaustive size."""

    swept_graphs: int
    swept_forests: int
    partitioned: int
    verified_graphs: tuple[int, int]
    verified_forests: tuple[int, int]
    theorem_1_degree: int
    proved_graphs: int = 0


QUICK = SizeLimits(8, 12, 6, (6, 4), (10, 6), 9)
THOROUGH = SizeLimits(10, 17, 7, (7, 5), (14, 8), 21, 16)


@dataclass(frozen=True)
class Survey:
    """A sweep's range in words, and its smallest witness if it has one."""

    scope: str
    witness: tuple[Graph, int] | None

    def __str__(self) -> str:
        if self.witness is None:
            return f"no witness among {self.scope}"
        return f"fails on {describe(self.witness[0])} with {self.witness[1]} agents"


def describe(graph: Graph) -> str:
    return graph_name(graph) or f"the graph {to_graph6(graph)}"


class Valuation(dict[Bundle, int]):
    """The value of each bundle in one graph, worked out when it is first asked for."""

    def __init__(self, graph: Graph) -> None:
        self.graph = graph

    def __missing__(self, bundle: Bundle) -> int:
        self[bundle] = value(self.graph, bundle)
        return self[bundle]


@dataclass
class Experiments:
    limits: SizeLimits
    jobs: int | None = None
    prover: Prover | None = None
    verifications: dict[VerificationPlan, Verification] = field(default_factory=dict)
    certificates: dict[tuple[str, Question], Certificate] = field(default_factory=dict)

    def survey(self, goal: str, agents: range, graph_class: GraphClass = ALL) -> Survey:
        """Sweep the sizes in ascending order, up to the first that has a witness."""
        largest = self.limits.swept_forests if graph_class.forest else self.limits.swept_graphs
        counts = [n for n in agents if n < largest]
        span = f"{counts[0]} to {counts[-1]}" if len(counts) > 1 else counts[0]
        kind = "graphs" if graph_class == ALL else f"graphs of class {graph_class}"
        scope = f"all {kind} {_IN_THE_DOMAIN} on up to {largest} vertices with {span} agents"
        for vertices in range(counts[0] + 1, largest + 1):
            questions = tuple(Question(n, Goal.parse(goal)) for n in counts if n < vertices)
            shards = shards_of(Enumeration(vertices, graph_class))
            tasks = (SweepTask(shard, questions, keep=1) for shard in shards)
            witnesses = [
                (witness.edges, tally.question.agents, witness.graph6)
                for _, tallies in run_tasks(run_sweep, tasks, self.jobs if vertices > 8 else 1)
                for tally in tallies
                for witness in tally.kept
            ]
            if witnesses:
                _, count, graph6 = min(witnesses)
                return Survey(scope, (from_graph6(graph6), count))
        return Survey(scope, None)

    def prove(self, goal: str, agents: range) -> Survey:
        """Certified counts for all agents from these up; or a sweep, if no size is to be proved."""
        largest = self.limits.proved_graphs
        if not (largest and self.prover):
            return self.survey(goal, agents)
        counts = range(agents.start, largest)
        scope = (
            f"all graphs {_IN_THE_DOMAIN} on up to {largest} vertices with {counts[0]} to "
            f"{counts[-1]} agents, by the lemmas of `prove` and, where they leave a case, "
            "checked SAT proofs"
        )
        return Survey(scope, self.prover(range(counts[0] + 1, largest + 1), counts, goal))

    @cached_property
    def _verifier(self) -> Verifier:
        return Verifier(self.jobs)

    def _plan(self, algorithm: str, as_printed: bool) -> VerificationPlan:
        limits = (
            self.limits.verified_forests if algorithm == "forest" else self.limits.verified_graphs
        )
        sizes, agents = tuple(range(limits[0] + 1)), tuple(range(2, 8))
        # The printed Algorithm 5 breaks Observation 1 first, which would hide what follows.
        ignored = frozenset({"observation-1"} if as_printed else ())
        return VerificationPlan(algorithm, sizes, agents, 2, limits[1], as_printed, ignored)

    def verify(self, algorithm: str, *, as_printed: bool = False) -> Verification:
        plan = self._plan(algorithm, as_printed)
        self.verifications[plan] = self._verifier.verify(plan)
        return self.verifications[plan]

    def faults_looked_past(self, algorithm: str) -> list[Failure]:
        """The smallest of those that the printed algorithm's verification ignores."""
        return self._verifier.smallest_ignored_faults(self._plan(algorithm, as_printed=True))

    def is_witness(self, graph: Graph, agents: int, goal: str, *, keep: bool = True) -> bool:
        """Either answer has a checked certificate. A witness's is kept for the catalog if asked."""
        question = Question(agents, Goal.parse(goal))
        if allocation := native.find_allocation(graph, agents, question.goal):
            certify_allocation(graph, allocation, question.goal)
            return False
        graph6 = canonical_graph6(graph)
        if (graph6, question) not in self.certificates:
            certificate = certify(from_graph6(graph6), agents, question.goal)
            if certificate is None:
                raise CheckError(f"the engines disagree on {graph6} for {goal}, {agents} agents")
            if keep:
                self.certificates[graph6, question] = certificate
        return True

    def best_alpha(
        self, graph: Graph, agents: int, efficiency: Notion, *, keep: bool = True
    ) -> Fraction:
        """With checked certificates that an allocation reaches it, and that none does better."""
        alpha, allocation = native.best_alpha(graph, agents, efficiency)
        certify_allocation(graph, allocation, Goal(EF1, efficiency, alpha=alpha))
        if alpha < 1:
            fairer = str(Goal(EF1, efficiency, alpha=next_factor(graph, alpha)))
            if not self.is_witness(graph, agents, fairer, keep=keep):
                raise CheckError(f"{describe(graph)} has a {fairer} allocation, past its best a")
        return alpha

    @cached_property
    def small_graphs(self) -> list[Graph]:
        """Those on which every partition is tried, from the smallest up."""
        sizes = range(2, self.limits.partitioned + 1)
        graphs = (graph for vertices in sizes for graph in graphs_of(vertices))
        return sorted(graphs, key=lambda graph: (graph.order, len(graph.edges)))

    def allocations(self) -> Iterator[tuple[Valuation, Allocation]]:
        by_order = cache(lambda m: [split for n in range(2, m) for split in partitions(m, n)])
        for graph in self.small_graphs:
            yield from zip(repeat(Valuation(graph)), by_order(graph.order))

    @property
    def allocations_scope(self) -> str:
        largest = self.limits.partitioned
        return f"every allocation of every graph {_IN_THE_DOMAIN} on up to {largest} vertices"
