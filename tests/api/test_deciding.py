import json
import signal
import subprocess
import sys
from fractions import Fraction
from pathlib import Path

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import random_graphs

import cutfair
from cutfair.model.allocation import is_allocation, welfare
from cutfair.model.errors import CheckError, OutOfTimeError
from cutfair.model.goals import CHAIN_GOALS
from cutfair.model.graph import Graph
from cutfair.model.graph6 import to_graph6
from cutfair.model.limits import NEVER
from cutfair.search.engines import brute, decisions, native
from cutfair.search.engines.quick_tries import Climber

HARD = to_graph6(Graph.from_networkx(nx.gnp_random_graph(62, 0.5, seed=1)))
ENGINES = ["auto", "native", "sat", "brute"]


@pytest.mark.parametrize("engine", ENGINES)
def test_none_comes_with_the_best_factor_and_what_is_nearest(engine):
    graph = nx.complete_bipartite_graph(2, 3)
    result = cutfair.decide(graph, agents=3, goal="ef1+po", engine=engine, alpha=True)
    assert (result.verdict, result.allocation, result.alpha) == ("none", None, Fraction(3, 4))
    assert [other.goal for other in result.nearest] == ["3/4-EF1+PO", "EF1+wTS"]


def test_bundles_come_in_the_users_own_names():
    graph = nx.grid_2d_graph(3, 3)
    graph.add_node("alone")
    result = cutfair.decide(graph, 3, "EF1+SO")
    assert {name for bundle in result.allocation for name in bundle} == set(graph)
    assert result.values == [nx.cut_size(graph, bundle) for bundle in result.allocation]


@pytest.mark.parametrize(("agents", "best"), [(2, 122), (3, 150), (4, 154), (8, 156)])
def test_the_karate_clubs_greatest_welfare(agents, best):
    result = cutfair.decide(nx.Graph(nx.karate_club_graph().edges), agents, "EF1+SO")
    assert sum(result.values) == best


@given(random_graphs(4, 7), st.integers(2, 4), st.sampled_from(CHAIN_GOALS))
def test_the_route_for_large_graphs_agrees_with_brute(graph, agents, goal):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(decisions, "MAX_VERTICES", 0)
        found = decisions.solve(graph, agents, goal, "auto", NEVER).allocation
    assert (found is None) == (brute.find_allocation(graph, agents, goal) is None)
    assert found is None or goal.violation(graph, found) is None


@given(random_graphs(5, 12), st.integers(2, 5))
def test_peeling_and_climbing_keep_the_greatest_welfare(graph, agents):
    best = welfare(graph, native.social_optimum(graph, agents))
    optimum = decisions.social_optimum(graph, agents, NEVER)
    for allocation in Climber(graph, agents, optimum).rounds(6, NEVER):
        assert is_allocation(graph, allocation, agents)
        assert welfare(graph, allocation) == best


def test_a_graph_past_the_cores_limit():
    result = cutfair.decide(nx.disjoint_union_all([nx.complete_graph(5)] * 30), 3, "EF1+SO")
    assert (result.verdict, sum(result.values)) == ("exists", 30 * 16)
    assert cutfair.decide("K2,65", 3, "EF1+TS", nearest=False).verdict == "none"


def test_a_solvers_wrong_allocation_is_never_shown(monkeypatch):
    wrong = (frozenset({0}), frozenset({1}), frozenset({2, 3, 4}))
    monkeypatch.setattr(native, "find_allocation", lambda *_: wrong)
    with pytest.raises(CheckError):
        cutfair.decide("K2,3", 3, "EF1+TS")


def test_a_wrong_none_gets_no_certificate(monkeypatch):
    monkeypatch.setattr(native, "find_allocation", lambda *_: None)
    with pytest.raises(CheckError, match="disagree"):
        cutfair.decide("K2,4", 3, "EF1+TS", certificate="proof")
    assert not Path("proof").exists()


def test_a_late_factor_leaves_the_verdict_and_exits_3(cli, monkeypatch):
    def late(*_):
        raise OutOfTimeError("late")

    monkeypatch.setattr(decisions, "best_alpha", late)
    run = cli("decide", "K2,3", "-n", 3, "-g", "EF1+TS", "--alpha", "--json")
    record = json.loads(run.stdout)
    assert (run.returncode, record["verdict"], record["alpha"]) == (3, "none", None)


@pytest.mark.parametrize("engine", ENGINES)
def test_a_time_out_is_unknown(cli, engine):
    run = cli(
        "decide", HARD, "-n", 3, "-g", "EF1+SO", "--engine", engine, "--timeout", 0.3, "--json"
    )
    assert (run.returncode, json.loads(run.stdout)["verdict"]) == (3, "unknown")


@pytest.mark.parametrize("engine", ENGINES)
def test_ctrl_c_is_unknown(engine):
    Path("two.g6").write_text(f"DFw\n{HARD}\n")
    command = [sys.executable, "-m", "cutfair", "decide", "two.g6", "-n", "3", "-g", "EF1+SO"]
    with subprocess.Popen([*command, "--engine", engine, "--json"], stdout=subprocess.PIPE) as run:
        try:
            assert json.loads(run.stdout.readline())["verdict"] == "none"
            with pytest.raises(subprocess.TimeoutExpired):
                run.wait(1)
            run.send_signal(signal.SIGINT)
            assert run.wait(60) == 3
            assert json.loads(run.stdout.readline())["verdict"] == "unknown"
        finally:
            run.kill()


def test_a_file_of_many_graphs_gets_an_answer_and_a_certificate_each(cli):
    Path("two.g6").write_text("DFw\nDhC\n")
    run = cli("decide", "two.g6", "-n", 3, "-g", "EF1+SO", "--json", "--certificate", "proofs")
    records = list(map(json.loads, run.stdout.splitlines()))
    assert [(one["graph6"], one["verdict"]) for one in records] == [
        ("DFw", "none"),
        ("DhC", "exists"),
    ]
    assert {"vertices", "edges", "agents", "goal", "allocation", "values"} < records[0].keys()
    assert cli("catalog", "audit", "proofs").returncode == 0


def test_names_stay_text_on_the_terminal_and_in_a_drawing(cli):
    Path("edges").write_text("<b> [red]x\n[red]x \x1b[2J\n")
    run = cli(
        "decide", "edges", "--format", "edgelist", "-n", 2, "-g", "EF+SO", "--draw", "out.svg"
    )
    assert "[red]x" in run.stdout
    assert "\x1b" not in run.stdout
    assert "&lt;b&gt;" in Path("out.svg").read_text()


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["K2,3", "-n", 1], "at least 2 agents"),
        (["K2,3", "-n", 6], "at least 6 vertices"),
        (["missing.txt", "-n", 2], "no file"),
        (["P65", "-n", 2, "--engine", "native"], "64"),
        (["P6000", "-n", 2], "limit"),
        (["K300", "-n", 9, "--engine", "sat"], "too large"),
        (["K3", "-n", 2, "--timeout", "nan"], "time limit"),
        (["K3", "-n", 2, "--format", "xls"], "format"),
    ],
)
def test_bad_input_exits_2_with_one_line(cli, arguments, cause):
    run = cli("decide", *arguments, "-g", "EF1+SO")
    assert (run.returncode, run.stdout, run.stderr.count("\n")) == (2, "", 1)
    assert cause in run.stderr
