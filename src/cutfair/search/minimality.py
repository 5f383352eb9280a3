"""The three kinds of minimality, among all graphs of the domain, whatever class was searched.

A witness that holds another holds an induced-minimal one, and a sweep returns all of those. So
the sizes are taken in ascending order, and each that no finished search covers is swept here.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import groupby

from cutfair.model.graph import Graph
from cutfair.model.graph6 import order_of
from cutfair.search.classes import ALL, GraphClass
from cutfair.search.core import core, encode
from cutfair.search.enumerators import estimate_count, shards_of, vertex_limit
from cutfair.search.invariants import invariants
from cutfair.search.native import encode_question
from cutfair.search.sweep import run_task
from cutfair.search.tasks import Population, Question, Task, Witness

# The largest extra sweep: it admits all graphs on 10 vertices, which take seconds.
MOST_GRAPHS = 15_000_000
_CHEAP_UP_TO = 9
_MOST_EMBEDDING_STEPS = 1e7


@dataclass(frozen=True)
class Minimality:
    """Each is None where settling it would take too large a search."""

    smallest: bool | None
    induced: bool | None
    subgraph: bool | None


def induced_minimal(graph: Graph, question: Question) -> bool | None:
    """Whether no proper induced subgraph is a witness; None if there are too many to try."""
    return core.induced_minimal(encode(graph), encode_question(question.agents, question.goal))


def classify(
    question: Question,
    witnesses: Sequence[Witness],
    covered: Iterable[tuple[int, GraphClass]] = (),
) -> dict[str, Minimality]:
    """The minimality of each witness, by its canonical graph6.

    `covered` lists the (vertices, class) that were searched completely, with every witness that
    may be induced-minimal among `witnesses`. It saves sweeps and changes no True or False.
    """
    knowledge = _Knowledge(question, witnesses, covered)
    hosts = [witness.graph6 for witness in witnesses if witness.induced_minimal is not False]
    subgraph = _settle_subgraphs(knowledge, hosts)
    result = {}
    for witness in witnesses:
        is_minimal = subgraph.get(witness.graph6, False)
        is_smallest = False if is_minimal is False else _is_smallest(knowledge, witness)
        result[witness.graph6] = Minimality(
            smallest=is_smallest,
            induced=is_smallest or is_minimal or witness.induced_minimal,
            subgraph=is_smallest or is_minimal,
        )
    return result


class _Knowledge:
    """The witnesses known for one question, and the classes in which no minimal one is missing."""

    def __init__(
        self,
        question: Question,
        witnesses: Iterable[Witness],
        covered: Iterable[tuple[int, GraphClass]],
    ) -> None:
        self.question = question
        self._covered = list(covered)
        self._edges: dict[int, dict[str, int]] = {}
        self._add(witnesses)

    def _add(self, witnesses: Iterable[Witness]) -> None:
        for witness in witnesses:
            self._edges.setdefault(order_of(witness.graph6), {})[witness.graph6] = witness.edges

    def on(self, vertices: int) -> dict[str, int]:
        """The known witnesses of one size, with their edges."""
        return self._edges.get(vertices, {})

    def covers(self, vertices: int, needed: GraphClass) -> bool:
        return any(size == vertices and known.includes(needed) for size, known in self._covered)

    def cover(self, vertices: int, needed: GraphClass) -> bool:
        """Sweep the class unless it is covered; False if it is too large for that."""
        if self.covers(vertices, needed):
            return True
        found = _extra_sweep(self.question, Population(vertices, needed))
        if found is not None:
            self._add(found)
            self._covered.append((vertices, needed))
        return found is not None


@lru_cache(maxsize=16)
def _extra_sweep(question: Question, population: Population) -> tuple[Witness, ...] | None:
    if population.vertices > vertex_limit(population) or estimate_count(population) > MOST_GRAPHS:
        return None
    tasks = (Task(shard, (question,), keep=0) for shard in shards_of(population))
    return tuple(witness for task in tasks for witness in run_task(task)[0].kept)


def _holds_any(host: str, patterns: list[str]) -> bool | None:
    try:
        return core.has_any_subgraph(host, patterns, _MOST_EMBEDDING_STEPS)
    except core.LimitReachedError:
        return None


def _settle_subgraphs(knowledge: _Knowledge, hosts: list[str]) -> dict[str, bool | None]:
    """Subgraph-minimality of the hosts; those that hold another witness are left out."""
    standing: dict[str, bool | None] = dict.fromkeys(hosts, True)
    patterns: list[str] = []
    vertices = knowledge.question.agents + 1
    while remaining := [host for host in standing if order_of(host) >= vertices]:
        unsettled = [host for host in remaining if standing[host]]
        standing.update(dict.fromkeys(_cover_subgraphs(knowledge, vertices, unsettled)))
        known = knowledge.on(vertices)
        fresh_from = len(patterns)
        for graph6 in sorted(known, key=known.__getitem__):
            holds = _holds_any(graph6, patterns)
            _update(standing, graph6, holds)
            if not holds:
                patterns.append(graph6)
        if fresh := patterns[fresh_from:]:
            for host in remaining:
                if order_of(host) > vertices:
                    _update(standing, host, _holds_any(host, fresh))
        vertices += 1
    return standing


def _update(standing: dict[str, bool | None], host: str, holds_a_witness: bool | None) -> None:
    if holds_a_witness:
        standing.pop(host, None)
    elif holds_a_witness is None and host in standing:
        standing[host] = None


def _cover_subgraphs(knowledge: _Knowledge, vertices: int, hosts: list[str]) -> list[str]:
    """Cover the hosts' proper subgraphs of one size; returns the hosts for which that failed."""
    if not hosts or knowledge.covers(vertices, ALL):
        return []
    if vertices <= _CHEAP_UP_TO and knowledge.cover(vertices, ALL):
        return []
    needs = {host: _class_of_subgraphs(host, vertices) for host in hosts}

    def kind(host: str) -> str:
        return str(replace(needs[host], max_degree=None, max_edges=None))

    failed = []
    for _, alike in groupby(sorted(hosts, key=kind), key=kind):
        group = [host for host in alike if not knowledge.covers(vertices, needs[host])]
        if not group:
            continue
        common = replace(
            needs[group[0]],
            max_degree=max(needs[host].max_degree or 0 for host in group),
            max_edges=max(needs[host].max_edges or 0 for host in group),
        )
        if not knowledge.cover(vertices, common):
            failed += group
    return failed


def _class_of_subgraphs(host: str, vertices: int) -> GraphClass:
    facts = invariants(host)
    return GraphClass(
        bipartite=facts.bipartite,
        forest=facts.forest,
        triangle_free=facts.triangle_free,
        planar=facts.planar,
        max_degree=min(facts.max_degree, vertices - 1),
        max_edges=facts.edges - 1,
    )


def _is_smallest(knowledge: _Knowledge, witness: Witness) -> bool | None:
    order = order_of(witness.graph6)

    def is_beaten() -> bool:
        fewest_edges = min(knowledge.on(order).values())
        return fewest_edges < witness.edges or any(map(knowledge.on, range(order)))

    for vertices in range(knowledge.question.agents + 1, order + 1):
        if is_beaten():
            return False
        rivals = ALL if vertices < order else GraphClass(max_edges=witness.edges - 1)
        if not knowledge.cover(vertices, rivals):
            return None
    return not is_beaten()
