"""The paper's examples and remarks, each worked through from the definitions."""

from collections.abc import Iterable
from itertools import permutations
from math import prod

from cutfair.claims.experiments import Conclusion, Experiments, Valuation
from cutfair.claims.lemmas import ef1_envies
from cutfair.model.allocation import Allocation, Bundle, partitions, values
from cutfair.model.graph import Graph
from cutfair.model.names import multipartite
from cutfair.model.notions.envy import ef1_violation
from cutfair.model.notions.optimality import dominates, po_violation, so_violation
from cutfair.model.notions.transfers import ts_violation, wts_violation

# The paper's figures are missing from its text. This graph fits both examples; o_k is k - 1.
FIGURE_1 = Graph.from_edges(8, [(0, 1), (0, 2), (0, 3), (0, 4), (4, 5), (4, 6), (4, 7)])
_ON_FIGURE_1 = "on two adjacent vertices o1 and o5 with three leaves each"
_THEOREM_1_DEGREES = (3, 5, 7)
_THEOREM_1_GRAPHS = "K(2,3), K(2,5) and K(2,7) with 3 agents"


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
    ts, rival = _bundles([1, 5], [2, 6], [3, 7], [4, 8]), _bundles([1, 6, 7], [5], [2, 3], [4, 8])
    wts = _bundles([1, 2], [3, 4], [5, 6])
    facts = {
        "the first allocation is SO": not so_violation(graph, so),
        "the second is PO, not SO": not po_violation(graph, po) and bool(so_violation(graph, po)),
        "the third is TS": not ts_violation(graph, ts),
        "the fourth dominates it": dominates(values(graph, rival), values(graph, ts)),
        "the last is wTS, not TS": not wts_violation(cycle, wts) and bool(ts_violation(cycle, wts)),
    }
    return _verdict(facts, f"{_ON_FIGURE_1}, and on C6")


def proposition_3(experiments: Experiments) -> Conclusion:
    graph = Graph.from_edges(6, [(0, 1), (2, 3), (4, 5)])
    partial = tuple(map(frozenset, ({0, 2}, {1, 3}, {5})))
    completions = [tuple(b | {4} if b is taker else b for b in partial) for taker in partial]
    facts = {
        "{0, 2} {1, 3} {5} is EF1": not ef1_violation(graph, partial),
        "it is not with vertex 4 in any bundle": all(ef1_violation(graph, c) for c in completions),
    }
    return _verdict(facts, "on the edges 0-1, 2-3 and 4-5")


def remark_nash_welfare(experiments: Experiments) -> Conclusion:
    def none_is_ef1(graph: Graph) -> bool:
        products = {bundles: prod(values(graph, bundles)) for bundles in partitions(graph.order, 3)}
        best = max(products.values())
        return all(ef1_violation(graph, bundles) for bundles, p in products.items() if p == best)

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
