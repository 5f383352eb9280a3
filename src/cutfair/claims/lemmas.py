"""The paper's lemmas, examples and remarks, each worked through from the definitions."""

from collections.abc import Callable, Iterable
from functools import lru_cache
from itertools import combinations, pairwise, permutations
from math import prod

from cutfair.algorithms import is_forest
from cutfair.claims.experiments import Conclusion, Experiments, Valuation, describe
from cutfair.model.allocation import Allocation, Bundle, bundle_text, gain, partitions, values
from cutfair.model.graph import Graph
from cutfair.model.graph6 import to_graph6
from cutfair.model.names import multipartite
from cutfair.model.notions import EFFICIENCY_CHAIN, Notion
from cutfair.model.notions.envy import ef1_violation
from cutfair.model.notions.optimality import dominates, po_violation, so_violation
from cutfair.model.notions.transfers import ts_violation, wts_violation

Statement = Callable[[Valuation, Allocation], bool]
# The paper's figures are missing from its text. This graph fits both examples; o_k is k - 1.
FIGURE_1 = Graph.from_edges(8, [(0, 1), (0, 2), (0, 3), (0, 4), (4, 5), (4, 6), (4, 7)])
_ON_FIGURE_1 = "on two adjacent vertices o1 and o5 with three leaves each"
_THEOREM_1_DEGREES = (3, 5, 7)
_THEOREM_1_GRAPHS = "K(2,3), K(2,5) and K(2,7) with 3 agents"


def _counterexample(cases: Iterable[tuple[Valuation, Allocation]], holds: Statement) -> str | None:
    for worth, bundles in cases:
        if not holds(worth, bundles):
            parts = " ".join(bundle_text(worth.graph, bundle) for bundle in bundles)
            name, graph6 = describe(worth.graph), to_graph6(worth.graph)
            return f"{parts} on {name if graph6 in name else f'{name} ({graph6})'}"
    return None


def _universal(experiments: Experiments, holds: Statement, note: str = "") -> Conclusion:
    if example := _counterexample(experiments.allocations(), holds):
        return "refuted", f"It fails for {example}."
    return "no-counterexample", f"It holds for {experiments.allocations_scope}{note}."


def _repaired(
    experiments: Experiments, printed: Statement, repaired: Statement, repair: str
) -> Conclusion:
    status, evidence = _universal(experiments, repaired)
    example = _counterexample(experiments.allocations(), printed)
    if status == "refuted" or example is None:
        return status, evidence
    return "corrected", f"As printed it fails for {example}. The repair: {repair}. {evidence}"


def ef1_envies(worth: Valuation, own: Bundle, other: Bundle) -> bool:
    """The paper's definition, for one pair of agents."""
    mine = worth[own]
    return worth[other] > mine and all(worth[other - {o}] > mine for o in other)


def lemma_1(experiments: Experiments) -> Conclusion:
    def holds(worth: Valuation, bundles: Allocation) -> bool:
        by_pairs = not any(ef1_envies(worth, *pair) for pair in permutations(bundles, 2))
        return by_pairs == (ef1_violation(worth.graph, bundles) is None)

    return _universal(experiments, holds)


def lemma_2(experiments: Experiments) -> Conclusion:
    # A partial allocation is some of these bundles and some empty ones, and of four agents or
    # more, two are left when at most two are taken away.
    def holds(worth: Valuation, bundles: Allocation) -> bool:
        chores = [
            o for bundle in (*bundles, frozenset[int]()) for o in chores_for(worth.graph, bundle)
        ]
        return all(chores.count(o) <= 2 for o in chores)

    @lru_cache(maxsize=1024)
    def chores_for(graph: Graph, bundle: Bundle) -> list[int]:
        return [o for o in graph.vertices if gain(graph, bundle, o) <= 0]

    note = ", and so for their parts. It needs the paper's assumption of no isolated vertex"
    return _universal(experiments, holds, note)


def _has_no_good_for(worth: Valuation, own: Bundle, other: Bundle) -> bool:
    mine = worth[own]
    for o in other:  # noqa: SIM110 (a generator takes three times as long)
        if worth[own | {o}] > mine:
            return False
    return True


def claim_1(experiments: Experiments) -> Conclusion:
    def statement(*, with_own: bool) -> Statement:
        # Values are never negative, so the largest possible X is the hardest case.
        def holds(worth: Valuation, bundles: Allocation) -> bool:
            return all(
                2 * worth[own]
                >= sum(
                    worth[other]
                    for other in bundles
                    if (with_own or other != own) and _has_no_good_for(worth, own, other)
                )
                for own in bundles
            )

        return holds

    repair = "X must not contain agent i's own bundle"
    return _repaired(experiments, statement(with_own=True), statement(with_own=False), repair)


def claim_2(experiments: Experiments) -> Conclusion:
    def statement(*, repaired: bool) -> Statement:
        def holds_for(worth: Valuation, first: Bundle, bundles: Allocation) -> bool:
            envied = [other for other in bundles if ef1_envies(worth, first, other)]
            if not all(_has_no_good_for(worth, first, other) for other in envied):
                return True
            rest = [own for own in bundles if own not in envied and not (repaired and own == first)]
            has_goods = not any(_has_no_good_for(worth, first, other) for other in rest)
            return len(envied) <= 1 and (has_goods or (repaired and not envied))

        def holds(worth: Valuation, bundles: Allocation) -> bool:
            low = min(map(worth.__getitem__, bundles))
            return all(holds_for(worth, own, bundles) for own in bundles if worth[own] == low)

        return holds

    repair = "its second sentence needs X to be non-empty, and A_j to be another agent's"
    return _repaired(experiments, statement(repaired=False), statement(repaired=True), repair)


def proposition_2(experiments: Experiments) -> Conclusion:
    def holds(worth: Valuation, bundles: Allocation) -> bool:
        if not is_forest(worth.graph):
            return True
        inside = (pair for bundle in bundles for pair in combinations(sorted(bundle), 2))
        cuts_every_edge = set(worth.graph.edges).isdisjoint(inside)
        return (so_violation(worth.graph, bundles) is None) == cuts_every_edge

    return _universal(experiments, holds, " that is a forest")


def efficiency_chain(experiments: Experiments) -> Conclusion:
    def meets(notion: Notion, worth: Valuation, bundles: Allocation) -> bool:
        return notion.violation(worth.graph, bundles) is None

    def is_chain(worth: Valuation, bundles: Allocation) -> bool:
        verdicts = [meets(notion, worth, bundles) for notion in EFFICIENCY_CHAIN]
        return all(weaker or not stronger for weaker, stronger in pairwise(verdicts))

    def implies(premise: Notion, conclusion: Notion) -> Statement:
        return lambda *case: not meets(premise, *case) or meets(conclusion, *case)

    status, evidence = _universal(experiments, is_chain)
    for weaker, stronger in pairwise(EFFICIENCY_CHAIN):
        example = _counterexample(experiments.allocations(), implies(weaker, stronger))
        evidence += f" A smallest allocation that is {weaker} but not {stronger}: "
        evidence += f"{example}." if example else "none in this range."
    return status, evidence


def _verdict(facts: dict[str, bool], where: str) -> Conclusion:
    if false := [fact for fact, holds in facts.items() if not holds]:
        return "refuted", f"Not true {where}: {'; '.join(false)}."
    return "confirmed", f"Checked from the definitions {where}: {'; '.join(facts)}."


def _bundles(*groups: Iterable[int]) -> Allocation:
    return tuple(frozenset(number - 1 for number in group) for group in groups)


def example_1(experiments: Experiments) -> Conclusion:
    worth = values(FIGURE_1, _bundles([1], [1, 3], [2], [2, 3]))
    return _verdict({"S, T, W and U are worth 4, 3, 1 and 2": worth == [4, 3, 1, 2]}, _ON_FIGURE_1)


def example_2(experiments: Experiments) -> Conclusion:
    graph, cycle = FIGURE_1, Graph.from_edges(6, [(k, (k + 1) % 6) for k in range(6)])
    so = _bundles([1, 6], [2], [3], [4], [5], [7], [8])
    po = _bundles([1, 5], [2], [3], [4], [6], [7], [8])
    ts, above = _bundles([1, 5], [2, 6], [3, 7], [4, 8]), _bundles([1, 6, 7], [5], [2, 3], [4, 8])
    wts = _bundles([1, 2], [3, 4], [5, 6])
    facts = {
        "the first allocation is SO": not so_violation(graph, so),
        "the second is PO, not SO": not po_violation(graph, po) and bool(so_violation(graph, po)),
        "the third is TS": not ts_violation(graph, ts),
        "the fourth dominates it": dominates(values(graph, above), values(graph, ts)),
        "the last is wTS, not TS": not wts_violation(cycle, wts) and bool(ts_violation(cycle, wts)),
    }
    return _verdict(facts, f"{_ON_FIGURE_1}, and on C6")


def proposition_3(experiments: Experiments) -> Conclusion:
    graph = Graph.from_edges(6, [(0, 1), (2, 3), (4, 5)])
    partial = tuple(map(frozenset, ({0, 2}, {1, 3}, {5})))
    completions = [
        tuple(own | {4} if own is taker else own for own in partial) for taker in partial
    ]
    facts = {
        "{0, 2} {1, 3} {5} is EF1": not ef1_violation(graph, partial),
        "it is not with vertex 4 in any bundle": all(
            ef1_violation(graph, full) for full in completions
        ),
    }
    return _verdict(facts, "on the edges 0-1, 2-3 and 4-5")


def remark_nash_welfare(experiments: Experiments) -> Conclusion:
    def none_is_ef1(graph: Graph) -> bool:
        products = {bundles: prod(values(graph, bundles)) for bundles in partitions(graph.order, 3)}
        best = max(products.values())
        return all(
            ef1_violation(graph, bundles) for bundles in products if products[bundles] == best
        )

    holds = all(none_is_ef1(multipartite(2, d)) for d in _THEOREM_1_DEGREES)
    fact = "no allocation of the greatest Nash welfare is EF1"
    return _verdict({fact: holds}, f"on {_THEOREM_1_GRAPHS}")


def _is_mixed_ef1(graph: Graph, bundles: Allocation) -> bool:
    worth = Valuation(graph)

    def drops_a_chore(own: Bundle, other: Bundle) -> bool:
        return any(worth[own - {o}] >= worth[other] for o in own)

    pairs = permutations(bundles, 2)
    return all(not ef1_envies(worth, *pair) or drops_a_chore(*pair) for pair in pairs)


def remark_mixed_ef1(experiments: Experiments) -> Conclusion:
    cases = [
        (graph, bundles)
        for graph in (multipartite(2, d) for d in _THEOREM_1_DEGREES)
        for bundles in partitions(graph.order, 3)
    ]
    facts = {
        "every EF1 allocation is EF1 in the mixed-item sense": all(
            _is_mixed_ef1(*case) for case in cases if not ef1_violation(*case)
        ),
        "no TS allocation is": not any(
            _is_mixed_ef1(*case) for case in cases if not ts_violation(*case)
        ),
    }
    return _verdict(facts, f"on {_THEOREM_1_GRAPHS}")
