"""The three engines on weighted graphs: small weights, in unary, and large ones, in binary."""

import json
import random
from dataclasses import replace
from fractions import Fraction
from itertools import combinations

import pytest

from cutfair.encodings import decider as sat
from cutfair.encodings import instances as questions
from cutfair.encodings.certificates import Certificate, certify, certify_allocation
from cutfair.encodings.manifest import check_certificate
from cutfair.model.allocation import is_allocation, partitions, values, welfare
from cutfair.model.errors import CheckError, OutOfTimeError
from cutfair.model.goals import CHAIN_GOALS, Goal, require_meets
from cutfair.model.graph import Graph
from cutfair.model.limits import NEVER
from cutfair.model.notions import EF1, EFFICIENCY_CHAIN, LEXIMIN, PO, SO
from cutfair.model.notions.envy import next_factor
from cutfair.search.engines import brute, decisions, native
from cutfair.search.engines.listing import Lister

HUBS = Graph.from_weighted_edges(
    8, [(1, 2, 7), *((hub, leaf, 1 + (hub == 0)) for hub in range(3) for leaf in range(3, 8))]
)
BOOK = Graph.from_weighted_edges(
    24, [(0, 1, 4), *((hub, leaf, 1) for hub in range(2) for leaf in range(2, 24))]
)
FURTHER = "EFX00 EFXpm+TS EF2+PO EF1+MMS EFX+LEXIMIN EF1+MNW 9/10-EF1+SO PO MNW"
GOALS = [*CHAIN_GOALS, *map(Goal.parse, FURTHER.split())]
# Nearly equal large weights tell exact arithmetic from floats.
PALETTES = [(0, 1, 2), (0, 1, 1, 3, 7), (0, 2, 3, 40), (0, 10**27, 10**27 + 1, 2 * 10**27)]


def instances(count, seed, palettes=PALETTES, orders=(3, 6)):
    """Blow-ups of random graphs, so that twins with and without an edge between them occur."""
    chance = random.Random(seed)
    for number in range(count):
        order, palette = chance.randint(*orders), palettes[number % len(palettes)]
        kinds = [chance.randrange(order + 1) for _ in range(order)]
        between = {}
        edges = [
            (u, v, between.setdefault(frozenset((kinds[u], kinds[v])), chance.choice(palette)))
            for u, v in combinations(range(order), 2)
        ]
        yield Graph.from_weighted_edges(order, edges), chance.randint(2, min(order, 4))


def exists(engine, graph, agents, goal):
    if found := engine.find_allocation(graph, agents, goal, NEVER):
        require_meets(graph, found, agents, goal)
    return found is not None


def test_the_core_lists_and_decides_as_the_definitions_do():
    verdicts = set()
    for graph, agents in instances(60, 1):
        everything = list(partitions(graph.order, agents))
        for goal in GOALS:
            meeting = [one for one in everything if not goal.violation(graph, one)]
            listed = list(Lister.of(agents, goal, merges_twins=False).allocations(graph))
            assert len(listed) == len(meeting), (graph, agents, goal)
            assert set(listed) == set(meeting), (graph, agents, goal)
            assert exists(native, graph, agents, goal) == bool(meeting), (graph, agents, goal)
            verdicts.add((goal, bool(meeting)))
        for notion in (None, *EFFICIENCY_CHAIN, LEXIMIN):
            expected = brute.best_alpha(graph, agents, notion)[0]
            assert native.best_alpha(graph, agents, notion)[0] == expected, (graph, agents, notion)
        for notion in (PO, SO, LEXIMIN):
            for one in everything[:: len(everything) // 8 + 1]:
                is_violated = bool(decisions.quick_violation(graph, one, notion))
                assert is_violated == bool(notion.violation(graph, one))
    assert len(verdicts) > 1.5 * len(GOALS)


@pytest.mark.parametrize("most_unary", [0, 10**4])
def test_sat_agrees_in_both_encodings(monkeypatch, most_unary):
    monkeypatch.setattr(questions, "MOST_UNARY_WEIGHT", most_unary)
    goals = [goal for goal in GOALS if goal.has_encoding]
    palettes = [(0, 2, 3, 4), (0, 3, 3, 5, 11)]
    for number, (graph, agents) in enumerate(instances(24, 2, palettes)):
        for goal in goals[number % 3 :: 3]:
            expected = exists(native, graph, agents, goal)
            assert exists(sat, graph, agents, goal) == expected, (graph, agents, goal)


def test_the_quick_tries_agree(monkeypatch):
    monkeypatch.setattr(decisions, "_FIRST_LOOK_SECONDS", 0)
    monkeypatch.setattr(decisions, "_LEVELLING_STEPS", 50)
    real, methods = native.find_allocation, set()

    def late(graph, agents, goal, deadline):
        deadline.check()
        return real(graph, agents, goal)

    monkeypatch.setattr(native, "find_allocation", late)
    for number, (graph, agents) in enumerate(instances(40, 3)):
        for goal in GOALS[number % 3 :: 3]:
            answer = decisions.solve(graph, agents, goal, "auto", NEVER)
            assert bool(answer.allocation) == bool(real(graph, agents, goal)), (graph, agents, goal)
            methods.add(answer.method)
    assert {"counting", "local search", "native"} <= methods


def test_elimination_finds_the_greatest_welfare_or_declines():
    for graph, agents in instances(60, 6, orders=(3, 11)):
        found = native.optimum_by_elimination(graph, agents)
        assert is_allocation(graph, found, agents)
        assert welfare(graph, found) == welfare(graph, native.social_optimum(graph, agents))
    clique = Graph.from_weighted_edges(64, [(u, v, u + v) for u, v in combinations(range(64), 2)])
    assert native.optimum_by_elimination(clique, 3) is None


def test_weights_of_one_and_scaled_weights_change_no_verdict():
    """From 13 vertices on, the core also anneals."""
    for graph, agents in instances(12, 4, PALETTES[:2], (9, 13)):
        ones = replace(graph, weights=(1,) * len(graph.edges))
        # Unlike `from_weighted_edges`, this keeps the common factor.
        scaled = replace(graph, weights=tuple(w * 1234567891011121314151 for w in graph.weights))
        for goal in GOALS[4:15] if agents > 2 else GOALS:
            for one, other in ((ones, graph.unweighted()), (scaled, graph)):
                assert exists(native, one, agents, goal) == exists(native, other, agents, goal)


@pytest.mark.parametrize(("graph", "agents", "factor"), [(HUBS, 4, "5/6"), (BOOK, 3, "13/21")])
def test_the_known_factors_have_certificates(graph, agents, factor):
    alpha, allocation = native.best_alpha(graph, agents, PO)
    assert alpha == Fraction(factor)
    reached = certify_allocation(graph, allocation, Goal(EF1, PO, alpha=alpha))
    beyond = certify(graph, agents, Goal(EF1, PO, alpha=next_factor(graph, alpha)))
    for certificate in (reached, beyond):
        check_certificate(copy := Certificate.from_bytes(certificate.to_bytes()))
        assert copy.manifest.graph == graph


def test_a_large_weight_has_a_certificate_that_holds_for_no_other_weight():
    edges = [(hub, leaf, 10**6 + (leaf == 2)) for hub in range(2) for leaf in range(2, 5)]
    graph = Graph.from_weighted_edges(5, edges)
    alpha, allocation = sat.best_alpha(graph, 3, PO)
    assert alpha == brute.best_alpha(graph, 3, PO)[0] < 1
    assert max(values(graph, allocation)) == graph.total_weight
    certificate = certify(graph, 3, Goal.parse("EF1+TS"))
    check_certificate(certificate)
    record = json.loads(certificate.files["manifest.json"])
    first, *rest = record["weights"]
    for change in (
        {"weights": [[*first[:2], 5], *rest]},
        {"weights": [[*first[:2], 0.5], *rest]},
        {"weights": rest},
        {"unit": "0"},
        {"encoding": 1},
    ):
        forged = {**certificate.files, "manifest.json": json.dumps(record | change).encode()}
        with pytest.raises(CheckError):
            check_certificate(Certificate(forged))


def test_a_limit_on_steps_is_no_verdict():
    chance = random.Random(5)
    edges = [(u, v, chance.randint(1, 99)) for u, v in combinations(range(22), 2)]
    with pytest.raises(OutOfTimeError):
        native.best_alpha(Graph.from_weighted_edges(22, edges), 4, PO, steps=2000)
