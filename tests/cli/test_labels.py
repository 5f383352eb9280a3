"""No notice or label says more, or other, than what happened."""

import json
from pathlib import Path

import pytest

import cutfair

QUESTION = "-n", 3, "-g", "EF1+PO", "-j", 1
WEIGHTED = "Es|o with weights 1,1,1,13,3,4,3,4,3,4"


def notices_of_a_list(cli):
    return cli("catalog", "list", "-g", "EF1+PO").stderr


def test_a_proof_brings_back_what_the_cap_left_out(cli):
    assert "was hit" in cli("search", "-m", 7, *QUESTION, "--keep", 0).stderr
    assert "was hit" in notices_of_a_list(cli)
    cli("prove", "-m", 7, *QUESTION)
    assert "was hit" not in notices_of_a_list(cli)
    assert "was hit" not in cli("search", "-m", 7, *QUESTION, "--keep", 0).stderr
    assert json.loads(cli("catalog", "census", "--json").stdout)["stored"] == 3


def test_a_wider_search_brings_back_what_the_cap_left_out(cli):
    assert (
        "was hit" in cli("search", "-m", 7, *QUESTION, "--keep", 0, "--class", "connected").stderr
    )
    cli("search", "-m", 7, *QUESTION)
    assert "was hit" not in notices_of_a_list(cli)


@pytest.mark.parametrize(("keep", "is_hit"), [(1000, False), (4, False), (1, True)])
def test_a_stream_that_repeats_graphs_hits_the_cap_only_if_it_does(cli, keep, is_hit):
    Path("twice.g6").write_text(cli("graphs", "-m", 7).stdout * 2)
    run = cli("search", "--from", "twice.g6", *QUESTION, "--keep", keep)
    assert ("was hit" in run.stderr, "was hit" in notices_of_a_list(cli)) == (is_hit, is_hit)


def test_an_empty_class_is_not_said_to_be_free_of_witnesses(cli):
    run = cli("search", "-m", 5, *QUESTION, "--class", "min-edges=30")
    assert "nothing was decided" in run.stderr
    assert "there is no graph to search" in run.stdout


@pytest.mark.parametrize(
    "command",
    [
        ("decide", "petersen", "-n", 3, "-g", "EF1+PO", "--engine", "brute"),
        ("check", "K2,3", "0|1|2,3,4"),
        ("allocate", "K2,3", "-n", 4),
        ("allocations", "K2,3", "-n", 3),
        ("search", "-m", 5, *QUESTION, "--engine", "brute"),
        ("prove", "-m", 6, *QUESTION),
        ("refute", "own.py:claim", "-m", 4, "-n", 3, "-j", 1),
        ("verify", "--algorithm", "own.py:deal", "-m", 4, *QUESTION),
        ("catalog", "add", WEIGHTED, "-n", 4, "-g", "EF1+PO"),
    ],
    ids=lambda command: command[0],
)
def test_a_timeout_of_zero_gives_no_time_and_one_below_is_refused(cli, command):
    Path("own.py").write_text(
        "def claim(graph, agents):\n    return True\n"
        "def deal(graph, agents):\n    return [list(graph)[i::agents] for i in range(agents)]\n"
    )
    assert [cli(*command, "--timeout", seconds).returncode for seconds in (0, -1)] == [3, 2]


def test_an_audit_without_limits_skips_nothing(cli):
    cutfair.run_search(vertices=6, agents=3, goals="EF1+SO", jobs=1)
    cutfair.prove("5-6", 3, "EF1+PO", jobs=1)
    cutfair.export("results", format="published")
    limits = "--sweep-seconds", "inf", "--proof-seconds", "inf"
    run = cli("catalog", "audit", "results", *limits, "-j", 1, "--json")
    assert (run.returncode, json.loads(run.stdout)["skipped"]) == (0, [])
