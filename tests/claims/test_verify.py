import json
import shlex
from dataclasses import replace
from pathlib import Path

import pytest

import cutfair
from cutfair.algorithms import ALGORITHMS, board, ef1_ts, ef1_wts, forest
from cutfair.algorithms.board import Board
from cutfair.claims import verification
from cutfair.claims.exploration import Trial
from cutfair.claims.verification import RARE_INPUTS
from cutfair.model.allocation import from_owners
from cutfair.model.goals import Goal
from cutfair.model.names import named_graph

QUICK = {"vertices": "3-6", "exhaustive_up_to": 4, "jobs": 1}


def kinds(algorithm, **options):
    (result,) = cutfair.verify(algorithm, **{**QUICK, **options})
    return {failure.kind for failure in result.failures}


def test_every_branch_of_every_algorithm_passes_and_is_recorded():
    results = cutfair.verify(**{**QUICK, "jobs": 2})
    assert [(result.algorithm, result.passed, result.unverified) for result in results] == [
        (name, True, []) for name in ALGORITHMS
    ]
    assert sorted(cutfair.list_verifications(), key=str) == sorted(results, key=str)


def test_a_branch_that_never_ran_is_not_verified(cli, monkeypatch):
    monkeypatch.setattr(verification, "RARE_INPUTS", {})
    run = cli("verify", "--algorithm", "forest", "-m", 4, "--jobs", 1)
    assert "not verified  line 25" in run.stdout


def test_as_printed_finds_the_stuck_tree_and_the_loops_and_each_replays(cli):
    run = cli("verify", "--as-printed", "-m", 5, "--exhaustive-up-to", 0, "--json", "--jobs", 1)
    assert run.returncode == 1
    found = {r["algorithm"]: r["failures"][0] for r in map(json.loads, run.stdout.splitlines())}
    assert {name: failure["kind"] for name, failure in found.items()} == {
        "forest": "stuck",
        "ef1-ts": "loop",
        "ef1-wts": "loop",
    }
    assert "[9, 11, 11]" in found["forest"]["detail"]
    for result in cutfair.list_verifications():
        replay = cli(*shlex.split(result.replay_command(result.failures[0]))[1:])
        assert (replay.returncode, result.failures[0].detail in replay.stderr) == (1, True)


def test_exhaustive_means_every_start():
    starts = set()

    def note_start(graph, agents, run):
        starts.add(tuple(Board(graph, agents, run, least_gain=0).owners))
        return ef1_wts.ef1_and_wts(graph, agents, replace(run, chooser=type(run.chooser)()))

    algorithm = replace(ALGORITHMS["ef1-wts"], procedure=note_start)
    Trial(algorithm, named_graph("P4"), 3, False, {"loop"}).exhaust()
    assert len(starts) == 3**4


def test_a_planted_fault_in_a_subroutine_is_found(monkeypatch, cli):
    monkeypatch.setattr(ef1_ts, "restore_ts", lambda board, _: board.reach("TS"))
    assert kinds("ef1-ts") == {"claim-3"}
    assert cli("verify", "--algorithm", "ef1-ts", "-m", 5, "--jobs", 1).returncode == 1


def test_a_planted_fault_in_the_potential_is_found(monkeypatch):
    def any_vertex(board, holders):
        return iter(board.bundles[holders[0]])

    monkeypatch.setattr(Board, "goods_for_first", any_vertex)
    assert "potential" in kinds("ef1-wts")


def test_a_planted_fault_in_a_round_is_found(monkeypatch):
    def to_one_agent(peeling, leaves, holder, branch):
        for leaf in leaves:
            peeling.give(leaf, (holder + 1) % len(peeling.agents), branch)

    monkeypatch.setattr(forest, "_spread", to_one_agent)
    assert "lemma-3" in kinds("forest")


@pytest.mark.parametrize("name", ALGORITHMS)
def test_a_planted_fault_in_the_output_is_found(monkeypatch, name):
    def in_turn(graph, agents, run):
        return from_owners([vertex % agents for vertex in graph.vertices], agents)

    monkeypatch.setitem(ALGORITHMS, name, replace(ALGORITHMS[name], procedure=in_turn))
    assert kinds(name, vertices=5) == {"output"}


@pytest.mark.parametrize(
    "arguments",
    [["-n", 1], ["-m", 2], ["-m", 40], ["--algorithm", "ef1-ts", "-n", 3], ["--algorithm", "x"]],
)
def test_bad_input_changes_nothing(cli, arguments):
    assert cli("verify", *arguments).returncode == 2
    assert not Path("cutfair.db").exists()


def test_algorithm_4_passes_on_its_own_where_only_the_corollary_fails(monkeypatch):
    stricter = replace(ALGORITHMS["equitable"], goal=Goal.parse("EF+wTS"))
    monkeypatch.setitem(ALGORITHMS, "equitable", stricter)
    results = cutfair.verify(["ef1-wts", "equitable"], vertices=4, jobs=1)
    assert [result.passed for result in results] == [True, False]


def test_a_weaker_corollary_does_not_vouch_for_algorithm_4(monkeypatch):
    stricter = replace(ALGORITHMS["ef1-wts"], goal=Goal.parse("EF+wTS"))
    monkeypatch.setitem(ALGORITHMS, "ef1-wts", stricter)
    assert kinds("ef1-wts", vertices=4) == {"output"}


def test_an_ignored_fault_is_the_one_at_which_a_strict_trial_ends():
    *_, stuck = RARE_INPUTS["forest"]

    def effort(ignored):
        return Trial(ALGORITHMS["forest"], stuck.graph, 3, True, ignored).exhaust(stuck.start)

    assert effort({"observation-1"}).ignored == effort(()).failures != []


def test_a_board_runs_alike_with_lists_and_with_counters(monkeypatch):
    with_lists = cutfair.verify("ef1-ts", vertices=6, jobs=1)
    monkeypatch.setattr(board, "_MOST_AGENTS_IN_A_LIST", 0)
    assert cutfair.verify("ef1-ts", vertices=6, jobs=1) == with_lists
