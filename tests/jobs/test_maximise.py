"""`maximise`: the graph of each size on which a user's quantity is greatest, or least."""

import json
import math
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
from search_support import sql
from support import atlas

import cutfair
from cutfair.search.extremes import QuantityTask

DB = "cutfair.db"
EXAMPLE = Path(__file__).parents[2] / "examples" / "price_of_ef1.py"


def triangles_for_an_edge(graph, agents):
    return Fraction(sum(nx.triangles(graph).values()) - agents, 3 * graph.number_of_edges())


def edges(graph, agents):
    return graph.number_of_edges()


def maximise(quantity, **options):
    options = {"vertices": 5, "agents": 3, "jobs": 1, "notify": lambda notice: None} | options
    return cutfair.maximise(quantity, **options)


@pytest.mark.parametrize(("least", "jobs"), [(False, 1), (True, 2)])
def test_it_agrees_with_a_plain_loop_over_the_atlas(least, jobs):
    found = maximise(triangles_for_an_edge, vertices="3-6", agents="2-3", least=least, jobs=jobs)
    cells = [(3, 2), (4, 2), (4, 3), (5, 2), (5, 3), (6, 2), (6, 3)]
    assert [(extreme.vertices, extreme.agents) for extreme in found] == cells
    for extreme in found:
        graphs = [graph.to_networkx() for graph in atlas(extreme.vertices)]
        values = [triangles_for_an_edge(graph, extreme.agents) for graph in graphs]
        best = min(values) if least else max(values)
        sizes = [
            len(graph.edges) for graph, value in zip(graphs, values, strict=True) if value == best
        ]
        assert (extreme.value, extreme.edges, extreme.graphs) == (best, min(sizes), len(graphs))
        assert triangles_for_an_edge(extreme.to_networkx(), extreme.agents) == best
        assert extreme.complete


def test_the_price_of_ef1(cli):
    run = cli("maximise", f"{EXAMPLE}:price", "-m", "4-6", "-n", 3, "-j", 1, "--json")
    rows = [json.loads(line) for line in run.stdout.splitlines()]
    assert list(rows[0])[:6] == ["vertices", "agents", "graph6", "value", "graphs", "complete"]
    assert [(row["value"], row["graphs"]) for row in rows] == [(1, 7), ("6/5", 23), ("9/8", 122)]
    again = cli("maximise", f"{EXAMPLE}:price", "-m", 5, "-n", 3, "-j", 1)
    assert "reusing stored work on the quantity price" in again.stderr
    assert again.stdout.splitlines()[-1].split() == ["5", "3", "23", "6/5", "DFw"]


@pytest.mark.parametrize(
    ("convert", "value"),
    [
        (lambda count: 10**30 + Fraction(count, 10**30), 10**30 + Fraction(10, 10**30)),
        (lambda count: Decimal(count) / 4, Fraction(5, 2)),
        (np.int64, 10),
        (lambda count: count / 3, 10 / 3),
        (lambda count: math.inf if count == 10 else -count, math.inf),
    ],
    ids=["fraction", "decimal", "numpy", "float", "infinite"],
)
def test_a_value_comes_back_from_the_catalog_as_it_went_in(convert, value):
    def quantity(graph, agents):
        return convert(graph.number_of_edges())

    for _ in range(2):
        [extreme] = maximise(quantity)
        assert (extreme.graph6, extreme.value, type(extreme.value)) == ("D~{", value, type(value))


@pytest.mark.parametrize(
    ("quantity", "words"),
    [
        (lambda graph, agents: None, "must return a number"),
        (lambda graph, agents: True, "must return a number"),
        (lambda graph, agents: math.nan, "must return a number"),
        (lambda graph, agents: 1 / 0, "raised ZeroDivisionError"),
        (lambda graph, agents: graph.degree(0), "depends on how the vertices are numbered"),
    ],
)
def test_a_faulty_quantity_gives_no_answer(quantity, words):
    with pytest.raises(cutfair.FunctionError, match=words):
        maximise(quantity)


def test_classes():
    found = maximise(edges, vertices="5-6", classes=["planar", lambda graph: len(graph) == 6])
    assert [(extreme.value, extreme.graph6 is None) for extreme in found] == [
        (None, True),
        (12, False),
    ]
    with pytest.raises(cutfair.InputError, match="no such graph"):
        maximise(edges, classes="min-edges=11")


def test_a_time_out_is_incomplete_and_is_not_stored(cli):
    Path("mine.py").write_text("def size(graph, agents): return graph.size()")
    run = cli("maximise", "mine.py", "-m", 4, "-n", 3, "-j", 1, "--timeout", 0, "--json")
    row = json.loads(run.stdout)
    assert (run.returncode, row["complete"], row["value"], row["unknown"]) == (3, False, None, 7)
    assert sql(DB, "SELECT sum(graphs) FROM maximised_shards") in ([(0,)], [(None,)])


def test_a_stopped_run_continues_also_after_a_merge(monkeypatch):
    def stop(fraction, graphs):
        if fraction > 0.5:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        maximise(edges, vertices=6, progress=stop)
    cutfair.merge_catalogs("all.db", DB, jobs=1)
    ran, run = [], QuantityTask.run
    monkeypatch.setattr(QuantityTask, "run", lambda task: ran.append(task) or run(task))
    [extreme] = maximise(edges, vertices=6, db="all.db")
    assert (extreme.value, extreme.graphs, 0 < len(ran) < 8) == (15, 122, True)
    assert maximise(edges, vertices=6, least=True, db="all.db")[0].value == 3
    assert any("maximise" in line for line in cutfair.audit(db="all.db", jobs=1).skipped)


def test_changed_data_starts_afresh():
    def scaled(graph, agents):
        return int(Path("factor.txt").read_text()) * graph.number_of_edges()

    for factor, value in ((1, 10), (-1, -3)):
        Path("factor.txt").write_text(str(factor))
        assert maximise(scaled)[0].value == value


@pytest.mark.parametrize(
    ("change", "words"), [("graphs = graphs + 1", "there are 23"), ("value = '99'", "is \\d+ now")]
)
def test_a_wrong_row_is_caught(change, words):
    maximise(edges)
    sql(DB, f"UPDATE maximised_shards SET {change}")
    with pytest.raises(cutfair.CheckError, match=words):
        maximise(edges)
