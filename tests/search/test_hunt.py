import json
import math
from dataclasses import replace
from fractions import Fraction
from pathlib import Path

import pytest
from proof_support import FIFTEEN
from support import atlas, multipartite

import cutfair
from cutfair.model.errors import CheckError
from cutfair.model.goals import Goal
from cutfair.model.graph6 import from_graph6
from cutfair.model.limits import NEVER, Deadline
from cutfair.model.notions import PO
from cutfair.model.questions import Question
from cutfair.search.canonical import canonical_graph6
from cutfair.search.engines import brute
from cutfair.search.hunt import walk
from cutfair.search.hunt.scores import score, slack
from cutfair.search.hunt.walk import Round, confirm_by_sat, run_round, shrink

EF1_PO = Question(3, Goal.parse("EF1+PO"))


def turn(number, largest=14):
    return Round(EF1_PO, tuple(range(4, largest + 1)), 0, number, NEVER)


def scored(*parts):
    return score(canonical_graph6(multipartite(*parts)), EF1_PO)


@pytest.fixture
def fixed_rounds(monkeypatch):
    """End hunts by a count of rounds, so that a slow machine finds the same."""
    monkeypatch.setattr(walk, "count", lambda: range(30))


def test_seeded_rounds_repeat_and_reach_five_eighths():
    catches = [run_round(turn(number)) for number in range(40)]
    assert catches[:3] == [run_round(turn(number)) for number in range(3)]
    assert min(found.alpha for catch in catches for found in catch.best) == Fraction(5, 8)


def test_scores_agree_with_brute():
    for found in {found for number in range(9) for found in run_round(turn(number, 7)).best}:
        alpha, _ = brute.best_alpha(from_graph6(found.graph6), 3, PO)
        assert (found.alpha, found.is_witness) == (alpha, alpha < 1)


def test_slack_is_below_one_just_where_every_leximin_allocation_is_unfair():
    for graph in atlas(6):
        is_fair = brute.find_allocation(graph, 3, Goal.parse("EF1+LEXIMIN")) is not None
        assert (slack(graph, 3) >= 1) == is_fair
    assert slack(from_graph6(FIFTEEN), 4) == 19 / 20


def test_a_near_witness_is_given_the_steps_that_it_needs():
    assert score("N???????[BNr~c^y^{w", Question(4, EF1_PO.goal)).alpha == Fraction(19, 20)


def test_every_other_round_starts_from_a_candidate_of_a_proof(monkeypatch):
    cutfair.prove(7, 3, "EF1+TS", jobs=1)
    turns = []
    monkeypatch.setattr(walk, "count", lambda: range(4))
    monkeypatch.setattr(walk, "run_round", lambda one: turns.append(one) or run_round(one))
    result = cutfair.hunt(3, "EF1+TS", seconds=600, vertices=7, jobs=1)
    assert [one.candidate is None for one in turns] == [True, False, True, False]
    assert from_graph6(turns[1].candidate).order == 7
    assert run_round(turns[1]).best[0].is_witness
    assert result.witnesses


def test_shrinking_steps_over_graphs_that_are_no_witnesses():
    assert shrink(scored(2, 11), turn(0), keep_energy=False) == scored(2, 3)
    assert shrink(scored(1, 1, 9), turn(0), keep_energy=True) == scored(1, 1, 9)


def test_sat_rejects_a_false_witness_and_a_false_factor():
    for lie in (
        replace(scored(2, 4), is_witness=True),
        replace(scored(2, 3), alpha=Fraction(1, 2)),
    ):
        with pytest.raises(CheckError, match="disagree"):
            confirm_by_sat(lie, EF1_PO, math.inf)


@pytest.mark.usefixtures("fixed_rounds")
def test_finds_are_stored_with_certificates_that_audit_accepts(cli):
    run = cli("hunt", "-n", 3, "-g", "EF1+PO", "-m", "4-11", "--seconds", 600, "--json")
    finds = list(map(json.loads, run.stdout.splitlines()))
    assert (finds[0]["name"], finds[0]["alpha"], finds[-1]["alpha"]) == ("K(2,3)", "3/4", "5/8")
    listed = map(json.loads, cli("catalog", "list", "--json").stdout.splitlines())
    assert {one["graph6"] for one in listed} == {one["graph6"] for one in finds}
    assert "5/8" in cli("catalog", "list", "--records").stdout
    assert cli("catalog", "audit").returncode == 0


@pytest.mark.usefixtures("fixed_rounds")
def test_finding_nothing_is_reported_as_just_that(cli):
    run = cli("hunt", "-n", 4, "-g", "EF1+TS", "-m", "5-8", "--seconds", 600, "--jobs", 1)
    assert run.returncode == 0
    assert "does not show that there is none" in run.stdout
    assert "Nearest miss" in run.stdout


@pytest.mark.usefixtures("fixed_rounds")
def test_what_sat_cannot_confirm_in_time_is_not_stored(monkeypatch, cli):
    expired = type("Expired", (), {"after": staticmethod(lambda _: Deadline(0))})
    monkeypatch.setattr(walk, "Deadline", expired)
    result = cutfair.hunt(3, "EF1+PO", seconds=600, vertices="4-8", jobs=1)
    assert result.unconfirmed
    assert not result.witnesses
    assert cli("catalog", "list", "--json").stdout == ""


@pytest.mark.parametrize(
    "arguments", [["-n", 1], ["-n", 3, "-m", 65], ["-n", 3, "-m", 3], ["-n", 3, "--seconds", 0]]
)
def test_bad_input_changes_nothing(cli, arguments):
    assert cli("hunt", "-g", "EF1", *arguments).returncode == 2
    assert not Path("cutfair.db").exists()
