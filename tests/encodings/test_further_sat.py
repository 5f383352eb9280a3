"""EFX00, EFXpm, MMS and LEXIMIN by SAT, and their certificates."""

import hashlib
import json
from dataclasses import replace

import pytest
from support import atlas

from cutfair.encodings import decider
from cutfair.encodings.certificates import MANIFEST, Certificate, certify, certify_allocation
from cutfair.encodings.formula import Solver
from cutfair.encodings.instances import FairQuestion, LeximinQuestion
from cutfair.encodings.manifest import check_certificate
from cutfair.model.allocation import partitions, values
from cutfair.model.errors import CheckError, InputError
from cutfair.model.goals import Goal
from cutfair.model.limits import NEVER
from cutfair.model.names import named_graph
from cutfair.model.notions import LEXIMIN, MMS
from cutfair.search.engines import native

TEXTS = "EFX00 EFXpm EFX00+wTS EFXpm+TS EFX00+PO EFXpm+SO EF1+MMS EFX+MMS EF1+LEXIMIN EFX00+LEXIMIN"
GOALS = [*map(Goal.parse, TEXTS.split()), Goal.parse("4/5-EF1+LEXIMIN")]
NAMED = [named_graph(name) for name in ("K2,3", "K2+K3", "K1,1,5", "K2+K1+K3")]


@pytest.mark.parametrize("goal", GOALS, ids=str)
def test_sat_agrees_with_the_core(goal):
    for graph in [*NAMED, *atlas(5, isolated=True)[::3], *atlas(6)[::20]]:
        for agents in (3, 4):
            verdicts = {
                one.find_allocation(graph, agents, goal) is None for one in (decider, native)
            }
            assert len(verdicts) == 1, (graph, agents)


@pytest.mark.parametrize("goal", GOALS[:2], ids=str)
def test_the_clauses_admit_exactly_the_fair_allocations(goal):
    for graph in [*atlas(5, isolated=True)[1::2], *atlas(6, isolated=True)[::15]]:
        question = FairQuestion(graph, 3, goal, None, NEVER)
        with Solver(question.formula, NEVER) as solver:
            for one in partitions(graph.order, 3):
                is_admitted = solver.solve(question.partition.encode(one)) is not None
                assert is_admitted == (goal.violation(graph, one) is None), (graph, one)


@pytest.mark.parametrize("notion", [MMS, LEXIMIN], ids=str)
def test_only_a_best_allocation_has_no_better(notion):
    for graph in [*NAMED, *atlas(5, isolated=True)[::4]]:
        for one in {
            tuple(sorted(values(graph, p))): p for p in partitions(graph.order, 3)
        }.values():
            question = LeximinQuestion(graph, notion, values(graph, one), NEVER)
            with Solver(question.formula, NEVER) as solver:
                assert (solver.solve() is None) == (notion.violation(graph, one) is None)


@pytest.mark.parametrize("goal", GOALS, ids=str)
def test_either_verdict_has_a_certificate(goal):
    for graph, agents in zip(NAMED, (3, 4, 3, 3), strict=True):
        found = native.find_allocation(graph, agents, goal)
        made = certify_allocation(graph, found, goal) if found else certify(graph, agents, goal)
        stored = Certificate.from_bytes(made.to_bytes())
        check_certificate(stored, second_opinion=False)
        assert (stored.goal, stored.verdict) == (goal, "exists" if found else "none")


def test_an_optimum_that_is_none_is_rejected():
    graph, goal = NAMED[0], Goal.parse("EF1+LEXIMIN")
    true = certify(graph, 3, goal)
    # It cuts every edge, which settles SO and PO but not LEXIMIN.
    false = replace(true.manifest, optimum=(frozenset({0, 1}), frozenset({2}), frozenset({3, 4})))
    files = {
        f"{name}.cnf": false.formula(name, NEVER).to_dimacs().encode() for name in false.proofs
    }
    forged = Certificate({**true.files, **files, MANIFEST: false.to_json().encode()})
    with pytest.raises(CheckError, match=r"optimal\.drat"):
        check_certificate(forged, second_opinion=False)


def test_a_goal_without_an_encoding_has_no_certificate():
    with pytest.raises(InputError, match="no SAT encoding"):
        certify(NAMED[0], 3, Goal.parse("EF1+MNW"))
    true = certify(NAMED[0], 3, Goal.parse("EFX00"))
    record = json.loads(true.file(MANIFEST)) | {"goal": "EF1+MNW"}
    with pytest.raises(CheckError, match="no SAT encoding"):
        check_certificate(Certificate({**true.files, MANIFEST: json.dumps(record).encode()}))


def test_the_encoding_never_changes():
    digest = hashlib.sha256()
    for graph in map(named_graph, ["K1,1,9", "K2+K1+C5"]):
        some = next(partitions(graph.order, 3))
        for goal in GOALS:
            best = some if goal.efficiency in ("SO", MMS, LEXIMIN) else None
            digest.update(
                FairQuestion.given(graph, 3, goal, best, NEVER).formula.to_dimacs().encode()
            )
        for notion in (MMS, LEXIMIN):
            question = LeximinQuestion(graph, notion, [2, 3, 3], NEVER)
            digest.update(question.formula.to_dimacs().encode())
    assert digest.hexdigest()[:16] == "846156a055584a07"
