"""a-EFX and a-MMS in every command and engine, and the certificates of these and of EFk."""

import json
import random
from dataclasses import replace
from fractions import Fraction
from itertools import combinations

import pytest
from support import atlas

import cutfair
from cutfair.encodings import decider as sat
from cutfair.encodings.certificates import MANIFEST, Certificate, certify, certify_allocation
from cutfair.encodings.formula import Solver
from cutfair.encodings.instances import FairQuestion
from cutfair.encodings.manifest import check_certificate
from cutfair.model.allocation import partitions, value, values
from cutfair.model.errors import CheckError, InputError
from cutfair.model.goals import Goal
from cutfair.model.graph import Graph
from cutfair.model.limits import NEVER
from cutfair.model.names import named_graph
from cutfair.model.notions import EFX, MMS
from cutfair.model.questions import Question
from cutfair.search.engines import brute, decisions, native
from cutfair.search.hunt.scores import score

TEXTS = (
    "3/4-EFX+PO 2/3-EFX+SO 4/5-EFX+TS 4/5-MMS+SO MMS+SO 3/4-MMS+PO EF+2/3-MMS EF1+9/10-MMS EF2+SO"
)
GOALS = [Goal.parse(text) for text in [*TEXTS.split(), "4/5-EFX+LEXIMIN", "EF2+MMS"]]
NAMED = [named_graph(name) for name in ("K2,3", "K2+K3", "K1,1,5", "K1,2,4", "K2+K1+K3")]


def weighted(count, weights):
    chance = random.Random(len(weights))
    for _ in range(count):
        edges = [(u, v, chance.choice(weights)) for u, v in combinations(range(5), 2)]
        yield Graph.from_weighted_edges(5, edges)


WEIGHTED = [*weighted(3, (0, 1, 2, 5)), *weighted(2, (0, 10**27, 3 * 10**27 + 1))]


def test_the_checks_are_the_definitions():
    factor = Fraction(2, 3)
    for graph in atlas(6, isolated=True)[::9]:
        share = max(min(values(graph, each)) for each in partitions(6, 3, allow_empty=True))
        for allocation in partitions(6, 3):
            low = min(values(graph, allocation))
            envied = [bundle for bundle in allocation if value(graph, bundle) > low]
            rests = {bundle: [value(graph, bundle - {v}) for v in bundle] for bundle in envied}
            is_efx = all(
                factor * min(left) <= low
                and all(factor * rest <= low for rest in left if rest < value(graph, bundle))
                for bundle, left in rests.items()
            )
            assert (EFX.with_factor(factor).violation(graph, allocation) is None) == is_efx
            is_mms = MMS.with_factor(factor).violation(graph, allocation) is None
            assert is_mms == (low >= factor * share)
            quick = decisions.quick_violation(graph, allocation, MMS.with_factor(factor))
            assert (quick is None) == is_mms


@pytest.mark.parametrize(
    ("stronger", "weaker", "implies"),
    [
        ("EF", "1/2-EFX", True),
        ("2/3-EFX", "1/2-EFX", True),
        ("2/3-EFX", "2/3-EF1", True),
        ("2/3-EFX", "3/4-EF1", False),
        ("2/3-EFX", "EF2", False),
        ("EF1", "1/2-EFX", False),
        ("LEXIMIN", "1/2-MMS", True),
        ("1/2-MMS", "MMS", False),
    ],
)
def test_implications(stronger, weaker, implies):
    assert Goal.parse(stronger).implies(Goal.parse(weaker)) == implies


@pytest.mark.parametrize("goal", GOALS, ids=str)
def test_the_engines_agree_and_each_verdict_has_a_certificate(goal):
    for graph in [*NAMED, *atlas(6)[5::30], *WEIGHTED]:
        found = brute.find_allocation(graph, 3, goal)
        for engine in (native, sat):
            assert (engine.find_allocation(graph, 3, goal) is None) == (found is None), graph
        if graph in NAMED:
            made = certify_allocation(graph, found, goal) if found else certify(graph, 3, goal)
            check_certificate(Certificate.from_bytes(made.to_bytes()), second_opinion=False)


@pytest.mark.parametrize("text", ["2/3-EFX", "EF2"])
def test_the_clauses_admit_exactly_the_fair_allocations(text):
    goal = Goal.parse(text)
    for graph in [named_graph("K1,6"), named_graph("K1,1,5"), *atlas(6, True)[::25], *WEIGHTED]:
        question = FairQuestion(graph, 3, goal, None, NEVER)
        with Solver(question.formula, NEVER) as solver:
            for allocation in partitions(graph.order, 3):
                is_admitted = solver.solve(question.partition.encode(allocation)) is not None
                assert is_admitted == (goal.violation(graph, allocation) is None)


def test_ef2_has_a_certificate_of_none():
    check_certificate(certify(named_graph("K1,4,6"), 3, Goal.parse("EF2+SO")))


def test_a_certificate_with_a_poor_maximin_allocation_is_rejected():
    graph, goal = named_graph("K1,2,4"), Goal.parse("MMS+SO")
    colouring = native.social_optimum(graph, 3)
    with pytest.raises(CheckError):
        certify_allocation(graph, colouring, goal)
    honest = certify_allocation(graph, colouring, Goal.parse("1/2-MMS+SO"))
    for claim in [{"goal": goal}, {"goal": goal, "maximin": colouring}]:
        manifest = replace(honest.manifest, **claim).to_json().encode()
        with pytest.raises(CheckError):
            check_certificate(Certificate({**honest.files, MANIFEST: manifest}))
    assert "maximin" in json.loads(honest.files[MANIFEST])


@pytest.mark.parametrize("text", ["1/2-EFX+PO", "1/2-EFX+SO", "MMS+SO", "EF1+1/2-MMS"])
def test_the_best_factor_is_met_and_the_next_is_not(text):
    goal = Goal.parse(text)
    for graph in NAMED[:4]:
        found = {
            decisions.best_factor(graph, 3, goal, goal.graded, engine, NEVER)[0]
            for engine in ("native", "sat", "brute")
        }
        (best,) = found
        assert cutfair.decide(graph, 3, goal, alpha=True, nearest=False).alpha == best
        assert score(cutfair.decide(graph, 3, goal).graph6, Question(3, goal)).alpha == best
        for factor in (best, best + Fraction(1, 1000)):
            if factor <= 1:
                scaled = Goal(goal.graded.with_factor(factor), *goal.without(goal.graded).notions)
                assert (brute.find_allocation(graph, 3, scaled) is not None) == (factor == best)


def test_alpha_stays_that_of_ef1_for_plain_efx():
    answer = cutfair.decide("K2+K3", 4, "EFX+TS", alpha=True)
    assert answer.alpha == 1 > answer.factors["EFX"]


def test_check_answers_for_a_factor_only_if_it_knows():
    result = cutfair.check("K2,3", [[0], [1], [2, 3, 4]], goals=["3/4-EFX", "4/5-EFX", "3/4-MMS"])
    assert [result.meets(goal) for goal in ("3/4-EFX", "4/5-EFX", "3/4-MMS")] == [True, False, True]
    with pytest.raises(InputError, match="1/2-EFX was not checked"):
        result.meets("1/2-EFX")


def test_sweeps_by_the_core_and_by_brute_agree(tmp_path):
    goals = ["3/4-EFX+PO", "4/5-MMS+SO"]
    counts = [
        [
            cell.witnesses
            for cell in cutfair.run_search(vertices="4-6", agents=3, goals=goals, **options).cells
        ]
        for options in ({"engine": e, "jobs": 1, "db": tmp_path / e} for e in ("native", "brute"))
    ]
    assert counts[0] == counts[1]
    assert sum(counts[0]) > 0


@pytest.mark.parametrize("agents", range(4, 8))
def test_no_factor_of_efx_goes_with_efficiency_for_every_number_of_agents(agents):
    for goal in ("1/9-EFX+wTS", "1/9-EFX+PO", "1/9-EFX+SO"):
        answer = cutfair.decide(f"K2+K{agents - 1}", agents, goal, alpha=True, engine="brute")
        assert answer.alpha == Fraction(1, agents - 2)


@pytest.mark.parametrize("k", [4, 6, 10])
def test_no_factor_of_mms_goes_with_so(k):
    answer = cutfair.decide(f"K1,{k},{k + 2}", 3, "MMS+SO", alpha=True, nearest=False)
    assert answer.alpha <= Fraction(4, k + 2)
