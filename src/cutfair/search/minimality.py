"""The three kinds of minimality, among all graphs of the domain, whatever class was searched.

A witness that holds another as a subgraph holds an induced-minimal one, and a sweep returns all of
those. So the sizes are taken in ascending order. A class of one size is *covered* once all its
induced-minimal witnesses are known, and each class that is needed but not covered is swept here. A
*host* is a witness that is being examined, and a *pattern* a witness that is sought inside it.

False always rests on a smaller witness that is known, and True on covered classes. Time and memory
are bounded, and what they leave open is None. A sweep that is cut short covers nothing, though its
witnesses count.
"""

import hashlib
import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cache
from itertools import groupby

from cutfair.model.errors import OutOfTimeError
from cutfair.model.graph6 import order_of
from cutfair.model.limits import NEVER, Deadline
from cutfair.model.questions import Minimality, Question, Witness
from cutfair.search.canonical import invariants
from cutfair.search.core import core
from cutfair.search.sources import Enumeration, Shard
from cutfair.search.sources.classes import ALL, GraphClass
from cutfair.search.sources.enumerators import estimate_count, shards_of, vertex_limit
from cutfair.search.sweep import SweepTask, run_sweep
from cutfair.search.workers.time_limits import EXTRA_WORK

# The largest extra sweep: it admits all graphs on 10 vertices, which take seconds.
MOST_GRAPHS = 15_000_000
# The most witnesses to take from extra sweeps, each at some 150 bytes.
MOST_WITNESSES = 500_000
_CHEAP_UP_TO = 9
_MOST_EMBEDDING_STEPS = 1e7
# There are few different ones, and one object for each is quicker to make and to send.
_shared_minimality = cache(Minimality)


def classify(
    question: Question,
    witnesses: Sequence[Witness],
    covered: Iterable[tuple[int, GraphClass]] = (),
    deadline: Deadline = NEVER,
) -> dict[str, Minimality]:
    """The minimality of each witness, by its canonical graph6.

    `covered` lists the (vertices, class) that were searched completely, with every witness that
    may be induced-minimal among `witnesses`. It saves sweeps and changes no True or False.
    """
    knowledge = _Knowledge(question, witnesses, covered, deadline)
    hosts = [witness.graph6 for witness in witnesses if witness.induced_minimal is not False]
    subgraph = _settle_subgraphs(knowledge, hosts)
    result = {}
    for witness in witnesses:
        is_minimal = subgraph.get(witness.graph6, False)
        is_smallest = False if is_minimal is False else _is_smallest(knowledge, witness)
        result[witness.graph6] = _shared_minimality(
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
        deadline: Deadline,
    ) -> None:
        self.question, self.deadline = question, deadline
        # The vertices and edges of the smallest witness known.
        self.least: tuple[float, float] = (math.inf, math.inf)
        self._covered = list(covered)
        self._edges: dict[int, dict[str, int]] = {}
        self._room = MOST_WITNESSES
        self._add(witnesses)

    def _add(self, witnesses: Iterable[Witness]) -> None:
        for witness in witnesses:
            order = order_of(witness.graph6)
            self._edges.setdefault(order, {})[witness.graph6] = witness.edges
            self.least = min(self.least, (order, witness.edges))

    def on(self, vertices: int) -> dict[str, int]:
        """The known witnesses of one size, with their edges."""
        return self._edges.get(vertices, {})

    def covers(self, vertices: int, needed: GraphClass) -> bool:
        return any(size == vertices and known.includes(needed) for size, known in self._covered)

    def cover(self, vertices: int, needed: GraphClass) -> bool:
        """Sweep the class unless it is covered; False if that takes too much time or memory."""
        if self.covers(vertices, needed):
            return True
        enumeration = Enumeration(vertices, needed)
        if self._is_spent() or _is_too_large(enumeration):
            return False
        if not all(map(self._sweep, shards_of(enumeration))):
            return False
        self._covered.append((vertices, needed))
        return True

    def _is_spent(self) -> bool:
        return self.deadline.passed or self._room <= 0

    def _sweep(self, shard: Shard) -> bool:
        """Whether every graph of the shard was decided."""
        if self._is_spent():
            return False
        [tally] = run_sweep(
            SweepTask(shard, (self.question,), keep=0, timeout=self.deadline.remaining)
        )
        self._add(tally.kept)
        self._room -= len(tally.kept)
        return not tally.unknown


def _is_too_large(enumeration: Enumeration) -> bool:
    is_past_the_limit = enumeration.vertices > vertex_limit(enumeration)
    return is_past_the_limit or estimate_count(enumeration) > MOST_GRAPHS


def _holds_any(host: str, patterns: list[str], deadline: Deadline) -> bool | None:
    deadline.check()
    try:
        return core.has_any_subgraph(host, patterns, _MOST_EMBEDDING_STEPS)
    except core.LimitReachedError:
        return None


def _settle_subgraphs(knowledge: _Knowledge, hosts: list[str]) -> dict[str, bool | None]:
    """Subgraph-minimality of the hosts; those that hold another witness are left out."""
    is_minimal: dict[str, bool | None] = dict.fromkeys(hosts, True)
    patterns: list[str] = []
    vertices = knowledge.question.agents + 1
    try:
        while any(order_of(host) >= vertices for host in is_minimal):
            _settle_size(knowledge, vertices, is_minimal, patterns, set(hosts) - set(is_minimal))
            vertices += 1
    except OutOfTimeError:
        is_minimal.update({host: None for host in is_minimal if order_of(host) >= vertices})
    return is_minimal


def _settle_size(
    knowledge: _Knowledge,
    vertices: int,
    is_minimal: dict[str, bool | None],
    patterns: list[str],
    examined: set[str],
) -> None:
    """Test the hosts against the witnesses of one size, and add the minimal ones to the patterns.

    A host leaves `is_minimal` once it holds a pattern. Those that have left are `examined`.
    """
    # Where witnesses abound, the few sparse graphs rule out most hosts, and spare the full sweep.
    sparse = [vertices, 3 * vertices // 2] if vertices > _CHEAP_UP_TO else []
    size_from = len(patterns)
    for most_edges in (*sparse, None):
        remaining = [host for host in is_minimal if order_of(host) >= vertices]
        unsettled = [host for host in remaining if is_minimal[host]]
        failed = _cover_subgraphs(knowledge, vertices, unsettled, most_edges)
        if most_edges is None:
            is_minimal.update(dict.fromkeys(failed))
        known = knowledge.on(vertices)
        new = {graph6: edges for graph6, edges in known.items() if graph6 not in examined}
        examined.update(new)
        fresh_from = len(patterns)
        for _, equally_dense in groupby(sorted(new, key=new.__getitem__), key=new.__getitem__):
            # None of these holds another, and a host has already met the smaller patterns.
            for_hosts, for_others = patterns[size_from:], patterns[:]
            for graph6 in equally_dense:
                untried = for_hosts if graph6 in is_minimal else for_others
                holds = _holds_any(graph6, untried, knowledge.deadline)
                _update(is_minimal, graph6, holds)
                if not holds:
                    patterns.append(graph6)
        if fresh := patterns[fresh_from:]:
            for host in remaining:
                if host not in new:
                    _update(is_minimal, host, _holds_any(host, fresh, knowledge.deadline))


def _update(is_minimal: dict[str, bool | None], host: str, holds_a_witness: bool | None) -> None:
    if holds_a_witness:
        is_minimal.pop(host, None)
    elif holds_a_witness is None and host in is_minimal:
        is_minimal[host] = None


def _cover_subgraphs(
    knowledge: _Knowledge, vertices: int, hosts: list[str], most_edges: int | None
) -> list[str]:
    """Cover the hosts' proper subgraphs of one size; returns the hosts for which that failed."""
    if not hosts or knowledge.covers(vertices, ALL):
        return []
    if vertices <= _CHEAP_UP_TO and knowledge.cover(vertices, ALL):
        return []
    needs = {}
    for host in hosts:
        knowledge.deadline.check()
        needs[host] = _class_of_subgraphs(host, vertices, most_edges)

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


def _class_of_subgraphs(host: str, vertices: int, most_edges: int | None) -> GraphClass:
    facts = invariants(host)
    return GraphClass(
        bipartite=facts.bipartite,
        forest=facts.forest,
        triangle_free=facts.triangle_free,
        planar=facts.planar,
        max_degree=min(facts.max_degree, vertices - 1),
        max_edges=min(facts.edges - 1, most_edges or facts.edges),
    )


def _is_smallest(knowledge: _Knowledge, witness: Witness) -> bool | None:
    order = order_of(witness.graph6)

    def is_beaten() -> bool:
        return knowledge.least < (order, witness.edges)

    for vertices in range(knowledge.question.agents + 1, order + 1):
        if is_beaten():
            return False
        smaller = ALL if vertices < order else GraphClass(max_edges=witness.edges - 1)
        if not knowledge.cover(vertices, smaller):
            return False if is_beaten() else None
    return not is_beaten()


@dataclass(frozen=True)
class Classification:
    """The minimality of the `pending` witnesses, in the light of the `settled` ones.

    What takes more than `seconds` stays None.
    """

    question: Question
    pending: tuple[Witness, ...]
    settled: tuple[Witness, ...]
    covered: tuple[tuple[int, GraphClass], ...]
    seconds: float = field(default_factory=EXTRA_WORK.seconds)

    @property
    def subject(self) -> str:
        """Names the work; any other witness or covered class gives another name."""
        parts = [
            sorted(witness.graph6 for witness in part) for part in (self.pending, self.settled)
        ]
        covered = sorted(f"{vertices} {graph_class}" for vertices, graph_class in self.covered)
        digest = hashlib.sha256(repr((parts, covered)).encode()).hexdigest()[:16]
        return f"minimality for {self.question.goal} and {self.question.agents} agents, {digest}"

    def run(self) -> dict[str, Minimality]:
        # So marked, they count as witnesses but are not examined again.
        known = [replace(witness, induced_minimal=False) for witness in self.settled]
        deadline = Deadline.after(self.seconds)
        results = classify(self.question, [*self.pending, *known], self.covered, deadline)
        return {witness.graph6: results[witness.graph6] for witness in self.pending}
