import json
import sqlite3
from contextlib import closing
from fractions import Fraction
from itertools import combinations
from pathlib import Path
from random import Random

import networkx as nx
import pytest

import cutfair
from cutfair.model.graph import Graph
from cutfair.search.canonical import canonical_key

FAN = [(hub, leaf, w) for hub, w in zip("xyz", (4, 1, 3), strict=True) for leaf in "abc"]
FAN += [("y", "z", 13)]
BOOK = "K1,1,3 with weights 1,5,5,5,5,5,5"


def edge_file(name, edges):
    Path(name).write_text("".join(f"{u} {v} {weight}\n" for u, v, weight in edges))
    return name


def change(statement, db="cutfair.db"):
    with closing(sqlite3.connect(db)) as connection, connection:
        connection.execute(statement)


def shuffled(graph, chance):
    place, scale = chance.sample(graph.vertices, graph.order), Fraction(chance.randint(1, 9), 7)
    edges = [(place[u], place[v], weight * scale) for u, v, weight in graph.weighted_edges]
    return Graph.from_weighted_edges(graph.order, edges)


def test_a_key_is_the_same_for_every_labelling_and_scale_and_is_that_graph():
    chance, graphs = Random(0), []
    for _ in range(100):
        order, choices = chance.randint(2, 8), chance.choice([(0, 1), (1, 2), (0, 0, 0, 1, 2)])
        edges = [(u, v, chance.choice(choices)) for u, v in combinations(range(order), 2)]
        graphs.append(Graph.from_weighted_edges(order, edges))
    # Refinement tells no two vertices of these apart.
    regular = [nx.random_regular_graph(3, 12, seed) for seed in range(10)]
    regular += [nx.disjoint_union_all(map(nx.cycle_graph, (3, 3, 4, 4, 6))), nx.petersen_graph()]
    regular += [nx.disjoint_union_all([nx.path_graph(2)] * 12)]
    for one in regular:
        edges = [(u, v, 1 + one.has_edge(u, v)) for u, v in combinations(range(len(one)), 2)]
        graphs.append(Graph.from_weighted_edges(len(one), edges))
    same_weight = nx.isomorphism.categorical_edge_match("weight", 0)
    for graph in graphs:
        key = canonical_key(graph)
        assert key == canonical_key(shuffled(graph, chance)) == canonical_key(key.graph)
        if graph.order <= 8 and graph.unit == 1:
            assert nx.is_isomorphic(
                graph.to_networkx(), key.graph.to_networkx(), edge_match=same_weight
            )


def test_a_witness_is_stored_once_and_apart_from_the_census(cli):
    cutfair.run_search(vertices="5-6", agents=4, goals="EF1+PO", jobs=1)
    commands = [("list", "--json"), ("census", "--json"), ("list", "--records")]
    before = [cli("catalog", *words).stdout for words in commands]
    halved = [(v, u, weight / 2) for u, v, weight in reversed(FAN)]
    for edges in (FAN, halved):
        added = cli("catalog", "add", edge_file("g.txt", edges), "--weighted", "-n4", "-gEF1+PO")
        assert added.returncode == 0
    assert before == [cli("catalog", *words).stdout for words in commands]
    [row] = map(json.loads, cli("catalog", "list", "--weighted", "--json").stdout.splitlines())
    # Keys are part of the format.
    assert (row["graph"], row["alpha"]) == ("Es|o with weights 1,1,1,13,3,4,3,4,3,4", "3/4")
    assert str(cutfair.decide(row["graph"], 4, "EF1+PO", alpha=True).alpha) == "3/4"
    shown = json.loads(cli("catalog", "show", "g.txt", "--weighted", "--json").stdout)
    assert shown["witnesses"] == shown["records"] == [row]
    assert "proves nothing" in cli("catalog", "show", BOOK).stdout
    assert cli("catalog", "export", "g.graphml", "--weighted", "--allocation").returncode == 0
    with pytest.warns(UserWarning, match="edge data besides the weights"):
        found = cutfair.list_weighted_witnesses("g.graphml")
    assert [witness.graph for witness in found] == [row["graph"]]
    audit = cutfair.audit(jobs=1)
    assert (audit.passed, audit.certificates) == (True, 1)


@pytest.mark.parametrize(
    ("words", "status", "cause"),
    [
        (("add", BOOK, "-n4", "-gEF1+PO"), 1, "is no witness"),
        (("add", BOOK, "-n5", "-gEF1+PO"), 2, "more vertices than agents"),
        (("add", BOOK, "-n3", "-gEF1+MNW"), 2, "no SAT encoding"),
        (("add", "K2,3", "-n3", "-gEF1+PO"), 2, "give --weighted"),
        (("list", "--published", "--weighted", "--minimal", "smallest"), 2, "no class or"),
        (("list", "--published", "--weighted", "--class", "chordal"), 2, "no class or"),
        (("list", "--published", "--weighted", "--sort", "planar"), 2, "no class or"),
        (("list", "--published", "--weighted", "--format", "graph6"), 2, "cannot hold weights"),
        (("list", "--published", "--weighted", "--records", "-m5"), 2, "goal and agents only"),
        (("export", "--published", "--weighted", "--format", "graph6"), 2, "--weighted is for"),
    ],
)
def test_what_cannot_be_done_is_refused(cli, words, status, cause):
    run = cli("catalog", *words)
    assert (run.returncode, cause in run.stderr, run.stdout) == (status, True, "")
    assert not Path("cutfair.db").exists()


def test_what_sat_does_not_confirm_is_not_stored(monkeypatch):
    monkeypatch.setattr("cutfair.jobs.hunt.confirm_by_sat", lambda *_: "out of time")
    with pytest.raises(cutfair.IncompleteError, match="not stored"):
        cutfair.add_weighted_witness(BOOK, 3, "EF1+PO")
    with pytest.warns(UserWarning, match="does not show that there is none"):
        assert cutfair.list_weighted_witnesses() == []


@pytest.mark.parametrize(
    "damage",
    [
        "UPDATE weighted_witnesses SET alpha = '1/2', alpha_value = 0.5",
        "UPDATE weighted_witnesses SET edges = 3",
        "UPDATE weighted_witnesses SET agents = 4",
        "UPDATE weighted_witnesses SET weights = '1,x'",
        "UPDATE weighted_witnesses SET weights = '10,10,10,10,10,10,2'",
        "UPDATE weighted_certificates SET archive = x'00'",
        "DELETE FROM weighted_certificates",
    ],
)
def test_audit_notices_damage(damage):
    cutfair.add_weighted_witness(BOOK, 3, "EF1+PO")
    change(damage)
    assert not cutfair.audit(jobs=1).passed
    assert cutfair.audit(jobs=1, certify=True).passed == ("weighted_certificates" in damage)
    assert cutfair.audit(jobs=1).passed == ("weighted_certificates" in damage)


def test_merging_and_publishing_carry_witnesses_and_records():
    fairer = cutfair.add_weighted_witness(BOOK, 3, "EF1+PO", db="a.db")
    holder = cutfair.add_weighted_witness("K2,3 with weights 2,2,2,2,2,2", 3, "EF1+PO", db="b.db")
    cutfair.merge_catalogs("all.db", ["a.db", "b.db", "a.db"], jobs=1)
    assert cutfair.list_weighted_witnesses(db="all.db", sort="alpha") == [holder, fairer]
    assert cutfair.list_weighted_witnesses(db="all.db", records=True) == [holder]
    assert cutfair.audit(db="all.db", jobs=1).certificates == 2
    cutfair.export("out", format="published", db="a.db")
    cutfair.export("out", format="published", db="b.db", add=True)
    audit = cutfair.audit("out", jobs=1)
    assert (audit.passed, audit.certificates) == (True, 2)
    change("UPDATE weighted_witnesses SET alpha = '1/2'", "a.db")
    with pytest.raises(cutfair.CheckError, match="disagree"):
        cutfair.merge_catalogs("all.db", ["a.db"], jobs=1)
    with pytest.raises(cutfair.CheckError, match="disagree"):
        cutfair.export("out", format="published", db="a.db", add=True)


def test_the_published_factors():
    asked = {"goals": "EF1+PO", "published": True}
    found = {(w.agents, w.vertices, str(w.alpha)) for w in cutfair.list_weighted_witnesses(**asked)}
    assert {(3, 24, "13/21"), (4, 8, "5/6"), (4, 6, "3/4"), (5, 10, "15/16")} <= found
