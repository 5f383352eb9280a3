"""The claims about single allocations, tried on every allocation of every small graph."""

from collections.abc import Callable, Iterable
from functools import lru_cache
from itertools import combinations, pairwise, permutations

from cutfair.algorithms.dispatch import is_forest
from cutfair.claims.experiments import Conclusion, Experiments, Valuation, describe
from cutfair.model.allocation import Allocation, Bundle, bundle_text, gain
from cutfair.model.graph import Graph
from cutfair.model.graph6 import to_graph6
from cutfair.model.notions import EFFICIENCY_CHAIN, Notion
from cutfair.model.notions.envy import ef1_violation
from cutfair.model.notions.optimality import so_violation

Statement = Callable[[Valuation, Allocation], bool]


def _counterexample(cases: Iterable[tuple[Valuation, Allocation]], holds: Statement) -> str | None:
    for worth, bundles in cases:
        if not holds(worth, bundles):
            parts = " ".join(bundle_text(worth.graph, bundle) for bundle in bundles)
            name, graph6 = describe(worth.graph), to_graph6(worth.graph)
            return f"{parts} on {name if graph6 in name else f'{name} ({graph6})'}"
    return None


def _universal(experiments: Experiments, holds: Statement, note: str = "") -> Conclusion:
    if found := _counterexample(experiments.allocations(), holds):
        return "refuted", f"It fails for {found}."
    return "no-counterexample", f"It holds for {experiments.allocations_scope}{note}."


def _repaired(
    experiments: Experiments, printed: Statement, repaired: Statement, repair: str
) -> Conclusion:
    status, evidence = _universal(experiments, repaired)
    found = _counterexample(experiments.allocations(), printed)
    if status == "refuted" or found is None:
        return status, evidence
    return "corrected", f"As printed it fails for {found}. The repair: {repair}. {evidence}"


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
            rest = [b for b in bundles if b not in envied and not (repaired and b == first)]
            has_goods = not any(_has_no_good_for(worth, first, other) for other in rest)
            return len(envied) <= 1 and (has_goods or (repaired and not envied))

        def holds(worth: Valuation, bundles: Allocation) -> bool:
            low = min(map(worth.__getitem__, bundles))
            return all(holds_for(worth, b, bundles) for b in bundles if worth[b] == low)

        return holds

    repair = "its second sentence needs X to be non-empty, and A_j to be another agent's"
    return _repaired(experiments, statement(repaired=False), statement(repaired=True), repair)


def proposition_2(experiments: Experiments) -> Conclusion:
    def holds(worth: Valuation, bundles: Allocation) -> bool:
        if not is_forest(worth.graph):
            return True
        inside = (pair for bundle in bundles for pair in combinations(sorted(bundle), 2))
        return (so_violation(worth.graph, bundles) is None) == set(worth.graph.edges).isdisjoint(
            inside
        )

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
        found = _counterexample(experiments.allocations(), implies(weaker, stronger))
        evidence += f" A smallest allocation that is {weaker} but not {stronger}: "
        evidence += f"{found}." if found else "none in this range."
    return status, evidence
