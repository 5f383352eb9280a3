import json
from pathlib import Path

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import random_graphs

import cutfair
from cutfair.model.allocation import partitions
from cutfair.search.engines import decisions


@pytest.mark.parametrize(
    "text",
    ["0,2|1|3,4", "0 2; 1; 3 4", "[[0,2],[1],[3,4]]", "{0, 2} {1} {3, 4}", "0 2\r\n1\r\n3,4\r\n"],
)
def test_each_notion_with_its_reason(cli, text):
    Path("bundles").write_text(text, encoding="utf-16")
    run = cli("check", "K2,3", "bundles")
    assert run.stdout == cli("check", "K2,3", text).stdout
    assert run.returncode == 0
    assert "EF1 true" in run.stdout
    assert "EF  false: agent 1, with 3, envies agent 3's {3, 4}, worth 4" in run.stdout
    assert "TS  false: moving 2 from agent 1 to agent 3" in run.stdout
    assert "PO  false: {0} {1} {2, 3, 4} dominates it" in run.stdout


def test_decides_own_output_can_be_checked(cli):
    Path("edges.csv").write_text("Ann Lee,Bo\nBo,C|D\nC|D,Ann Lee\n")
    edges = "edges.csv", "--format", "edgelist"
    Path("found").write_text(cli("decide", *edges, "-n", 2, "-g", "EF+SO", "--json").stdout)
    assert all(json.loads(cli("check", *edges, "found", "--json").stdout)["notions"].values())
    assert cli("check", *edges, 'Ann Lee, Bo | "C|D"', "-g", "EF+SO").returncode == 0


@pytest.mark.parametrize(("goal", "status"), [("EF1+SO", 1), ("3/4-EF1+SO", 0), ("4/5-EF1", 1)])
def test_a_goal_sets_the_exit_status(cli, goal, status):
    assert cli("check", "K2,3", "0|1|2,3,4", "-g", goal).returncode == status


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("0|1|2,3", "missing from every bundle: vertex 4"),
        ("0,3|1|2,3,4", "'3' is repeated"),
        ("0|1|2,3,4,9", "unknown vertex '9'"),
        ("0,1||2,3,4", "bundle 2 is empty"),
        ("[[0,1,2,3,4]]", "at least 2 agents"),
        ('{"allocation": null}', "no allocation"),
        ("missing.json", "neither a file"),
    ],
)
def test_a_bad_allocation_is_named(cli, text, cause):
    run = cli("check", "K2,3", text)
    assert run.returncode == 2
    assert cause in run.stderr


@given(random_graphs(4, 7), st.integers(2, 4), st.data())
def test_the_engines_judge_as_the_definitions_do(graph, agents, data):
    allocation = data.draw(st.sampled_from(list(partitions(graph.order, agents))))
    for bundles in (
        allocation,
        cutfair.decide(graph, agents, "1/99-EF1+TS").allocation or allocation,
    ):
        expected = cutfair.check(graph, bundles).notions
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(decisions, "has_few_partitions", lambda *_: False)
            assert cutfair.check(graph, bundles).notions == expected


def test_a_time_out_leaves_po_and_so_unknown():
    graph = nx.gnp_random_graph(62, 0.5, seed=1)
    result = cutfair.check(graph, cutfair.decide(graph, 3, "EF1+TS").allocation, timeout=0.05)
    assert [result.notions[notion] for notion in ("TS", "PO", "SO")] == [True, None, None]
    assert result.meets("EF1+PO") is None
