"""A sweep gives SAT the graphs on which the core takes too long."""

import sqlite3
from contextlib import closing

import networkx as nx

import cutfair
from cutfair.model.errors import OutOfTimeError
from cutfair.model.goals import Goal
from cutfair.model.graph import Graph
from cutfair.model.graph6 import to_graph6
from cutfair.model.questions import Question
from cutfair.search import sweep
from cutfair.search.engines import native
from cutfair.search.sources import Batch
from cutfair.search.sweep import SweepTask, run_sweep


def hand_over_everything(monkeypatch):
    def too_slow(*_):
        raise OutOfTimeError("too slow")

    def sweep_graphs(graphs, questions, limits):
        return [(len(graphs), 0, 0, [], None, list(graphs)) for _ in questions]

    monkeypatch.setattr(sweep.core, "sweep_graphs", sweep_graphs)
    monkeypatch.setattr(native, "find_allocation", too_slow)


def test_what_the_core_hands_over_is_counted_once(monkeypatch):
    graphs = tuple(cutfair.graphs(7))[::4]
    goals = map(Goal.parse, ["EF1+SO", "EF+wTS"])
    task = SweepTask(Batch(graphs), tuple(Question(4, goal) for goal in goals), keep=5)
    expected, handed_over, decide_one = run_sweep(task), [], sweep._decide_one
    monkeypatch.setattr(sweep, "HAND_OVER_SECONDS", 0.0)
    monkeypatch.setattr(sweep, "_decide_one", lambda *a: handed_over.append(a) or decide_one(*a))
    assert run_sweep(task) == expected
    assert handed_over


def test_a_witness_names_the_engine_that_settled_it(monkeypatch, tmp_path):
    hand_over_everything(monkeypatch)
    stream, db = tmp_path / "graphs.g6", tmp_path / "catalog.db"
    stream.write_text(to_graph6(Graph.from_networkx(nx.complete_bipartite_graph(2, 5))) + "\n")
    result = cutfair.run_search(stream=stream, agents=3, goals="EF1+TS", db=db, jobs=1)
    assert [(cell.graphs, cell.witnesses, cell.unknown) for cell in result.cells] == [(1, 1, 0)]
    with closing(sqlite3.connect(db)) as catalog:
        rows = catalog.execute("SELECT confirmed_by, alpha FROM witnesses").fetchall()
    assert rows == [("sat", "4/5")]


def test_a_graph_that_sat_does_not_settle_in_time_is_unknown(monkeypatch):
    monkeypatch.setattr(sweep, "HAND_OVER_SECONDS", 0.0)
    hard = to_graph6(Graph.from_networkx(nx.gnp_random_graph(60, 0.5, seed=1)))
    task = SweepTask(Batch((hard,)), (Question(3, Goal.parse("EF1+SO")),), timeout=0.05)
    (tally,) = run_sweep(task)
    assert (tally.graphs, tally.witnesses, tally.unknown) == (1, 0, 1)
