import csv
import io
import json
import shutil
import sqlite3
from contextlib import closing
from fractions import Fraction
from pathlib import Path

import networkx as nx
import numpy as np
import pytest

import cutfair
from cutfair.api.all_graphs import run_search
from cutfair.api.exports import export
from cutfair.api.queries import (
    census,
    list_claims,
    list_verifications,
    list_witnesses,
    records,
    show,
)
from cutfair.catalog.cells import Implications
from cutfair.catalog.selection import Selection
from cutfair.model.graph6 import from_graph6
from cutfair.render.census import State, build_grids, to_latex
from cutfair.search.sources.classes import GraphClass


@pytest.fixture(scope="module")
def searched(tmp_path_factory):
    """EF1+SO is whole up to 7 vertices and capped on 8; EF1+TS has half of 7; EFX+TS, forests."""
    db = tmp_path_factory.mktemp("queries") / "searched.db"
    run_search(vertices="4-7", agents="3-4", goals=["EF1+SO"], db=db, jobs=1)
    run_search(vertices=8, agents=3, goals=["EF1+SO"], keep=5, db=db, jobs=1)
    run_search(vertices="4-6", agents="3-4", goals=["EF1+TS"], db=db, jobs=1)
    run_search(vertices=8, agents=4, goals=["EF1+TS"], shard="0/2", db=db, jobs=1)
    run_search(vertices="5-7", agents="3-4", goals=["EFX+TS"], classes=["forest"], db=db, jobs=1)
    return db


@pytest.fixture(autouse=True)
def _default_catalog(_own_folder, searched):
    shutil.copy(searched, "cutfair.db")


def edit(statement, *parameters):
    with closing(sqlite3.connect("cutfair.db")) as connection, connection:
        connection.execute(statement, parameters)


def listed(**filters):
    """The catalog is partial, so most lists come with caveats, which `notes_of` is for."""
    return list_witnesses(notify=[].append, **filters)


def notes_of(**filters):
    notes = []
    list_witnesses(notify=notes.append, **filters)
    return "\n".join(notes)


@pytest.mark.parametrize(("minimal", "count"), [(None, 21), ("induced", 8), ("subgraph", 4)])
def test_minimality_filters_give_the_known_counts(minimal, count):
    assert len(list_witnesses(goals="ef1+so", agents=4, minimal=minimal)) == count


@pytest.mark.parametrize(
    ("filters", "holds"),
    [
        ({"edges": "6,10-12"}, lambda w: w.edges in (6, 10, 11, 12)),
        ({"vertices": "6-7", "agents": 3}, lambda w: w.vertices in (6, 7) and w.agents == 3),
        ({"where": "chromatic-number >= 4"}, lambda w: w.chromatic_number >= 4),
        ({"where": ["planar=no", "min_degree<4"]}, lambda w: not w.planar and w.min_degree < 4),
        ({"where": "alpha<=3/4"}, lambda w: w.alpha is not None and w.alpha <= Fraction(3, 4)),
        ({"where": "degrees=2,2,2,3,3"}, lambda w: w.name == "K(2,3)"),
        ({"where": "name!=K(2,3)"}, lambda w: w.name != "K(2,3)"),
    ],
)
def test_a_filter_keeps_exactly_what_it_says(filters, holds):
    everything = listed()
    expected = list(filter(holds, everything))
    assert listed(**filters) == expected
    assert 0 < len(expected) < len(everything)


@pytest.mark.parametrize(
    "name",
    ["multipartite", "connected,bipartite", "planar,max-degree=4", "twin-classes=3,min-edges=9"],
)
def test_a_class_filter_agrees_with_the_class(name):
    contains = GraphClass.parse(name).contains
    expected = [one for one in listed() if contains(from_graph6(one.graph6))]
    assert listed(classes=name) == expected != []


def test_sorting_and_limiting():
    keys = sorted((-one.edges, one.max_degree) for one in listed())
    found = listed(sort="-edges,max_degree", limit=9)
    assert [(-one.edges, one.max_degree) for one in found] == keys[:9]


def test_text_in_a_condition_is_no_sql():
    assert listed(where="name=' OR 1=1 --") == []


@pytest.mark.parametrize(
    ("filters", "said"),
    [
        ({"goals": "EF1+TS", "agents": 4, "vertices": "5-6"}, "all graphs searched up to 6 vert"),
        ({"goals": "EF1+TS", "agents": 4}, "partly searched on 8 vertices; not searched on 7 "),
        ({"goals": "EF1+TS", "agents": 3, "vertices": 9}, "not searched on 9 vertices"),
        ({"goals": "EF1+PO"}, "not searched"),
        ({"goals": "EF1+TS", "agents": "3,5"}, "EF1+TS with 5 agents: not searched"),
        ({"goals": "EFX+TS", "agents": 4}, "agents: only class forest searched up to 7"),
        ({"goals": "EFX+TS", "vertices": 6, "classes": "tree"}, "of class tree searched on 6"),
        ({"goals": "EF1+SO", "agents": 3}, "the cap was hit on 8 vertices"),
    ],
)
def test_an_answer_says_what_it_does_not_show(filters, said):
    assert said in notes_of(**filters)


def test_a_whole_answer_has_no_caveat():
    assert notes_of(goals="EF1+SO", agents=4) == ""
    assert notes_of(goals="EF1+SO", agents=3, minimal="induced") == ""


def test_unsettled_minimality_is_never_a_no(cli):
    edit("UPDATE witnesses SET smallest = NULL, subgraph_minimal = NULL WHERE vertices = 5")
    choice = ["catalog", "list", "-g", "EF1+TS", "-m", 5]
    assert "subgraph-minimal: not settled" in cli(*choice).stdout
    assert json.loads(cli(*choice, "--json").stdout)["smallest"] is None
    assert "left out: 1 " in cli(*choice, "--minimal", "smallest").stderr
    assert len(listed(goals="EF1+TS", where="smallest=unknown")) == 1


def test_the_formats_agree(cli):
    expected = [one.graph6 for one in listed()]
    assert any("\\" in graph6 for graph6 in expected)
    lines = [json.loads(line) for line in cli("catalog", "list", "--json").stdout.splitlines()]
    assert list(lines[0])[:5] == ["graph6", "vertices", "edges", "agents", "goal"]
    rows = csv.DictReader(io.StringIO(cli("catalog", "list", "--format", "csv").stdout))
    assert [line["graph6"] for line in lines] == [row["graph6"] for row in rows] == expected
    bare = cli("catalog", "list", "--format", "graph6").stdout
    assert bare.split() == list(dict.fromkeys(expected))
    assert cli("catalog", "export", "--format", "graph6").stdout == bare


def test_names_stay_text_in_csv_and_on_the_terminal(cli):
    edit("UPDATE graphs SET name = ?", "=1+1\x1b[2J")
    assert r",'=1+1\x1b[2J," in cli("catalog", "list", "--format", "csv").stdout
    assert "\x1b" not in cli("catalog", "list").stdout + cli("catalog", "show", "K2,3").stdout


def test_a_long_table_says_where_it_stops(cli, monkeypatch):
    monkeypatch.setattr("cutfair.cli.catalogs.TABLE_ROWS", 3)
    result = cli("catalog", "list")
    assert len(result.stdout.splitlines()) == 2 + 3
    assert "stops at 3 rows" in result.stderr


def test_the_census_keeps_its_states_apart(cli):
    cells = census(goals="EF1+TS", agents=4)
    (grid,) = build_grids(cells, Implications(cells), Selection())["all graphs"]
    states = [square.state for square in grid.rows[4]]
    assert states == [State.NONE, State.NONE, State.UNSEARCHED, State.PARTIAL]
    assert r"EF1+TS & 4 & 0 & 0 & -- & $\geq 0$ \\" in to_latex({"all graphs": [grid]})
    result = cli("catalog", "census", "-g", "EF1+TS", "-n", 4, "-m", "5-9")
    assert "0+" in result.stdout
    assert "not searched on 7,9 vertices" in result.stderr


def test_the_census_of_forests_is_not_that_of_all_graphs(cli):
    assert census(goals="EFX+TS", classes="all", notify=[].append) == []
    cells = census(goals="EFX+TS")
    grids = build_grids(cells, Implications(cells), Selection(goals=("EFX+TS",)))
    assert list(grids) == ["the graphs of class forest"]
    line = json.loads(cli("catalog", "census", "-g", "EFX+TS", "--json").stdout.splitlines()[0])
    assert line["class"] == "forest"
    assert line.keys() >= set("vertices agents goal graphs witnesses unknown complete".split())  # noqa: SIM905


def test_show_takes_any_labelling_and_argues_in_it(cli):
    Path("k23.txt").write_text("".join(f"{u} {v}\n" for v in ("<b>", "y", "z") for u in "ab"))
    text = cli("catalog", "show", "k23.txt", "-g", "EF1+TS").stdout
    assert text.startswith("K(2,3), graph6 ")
    assert "{a} is worth 3 and envies {<b>, y, z}, worth 6" in text
    record = json.loads(cli("catalog", "show", "k23.txt", "-g", "EF1+TS", "--json").stdout)
    assert record["exists"] == [{"goal": "EF1+TS", "agents": 4}]
    assert record["arguments"][0]["cases"][0]["values"] == [3, 3, 6]


@pytest.mark.parametrize(
    ("graph", "goal", "agents", "is_known"),
    [
        ("C7", "EF1+SO", 3, True),
        ("C8", "EF1+SO", 3, False),  # the cap was hit
        ("C8", "EF1+TS", 4, False),  # half of the shards
        ("P6", "EFX+TS", 4, True),
        ("C6", "EFX+TS", 4, False),  # only forests were searched
        ("C9", "EF1+SO", 3, False),
        (nx.disjoint_union(nx.cycle_graph(5), nx.empty_graph(1)), "EF1+SO", 3, False),
    ],
)
def test_absence_proves_an_allocation_only_where_it_does(graph, goal, agents, is_known):
    known = show(graph, goals=goal, agents=agents, notify=[].append)
    asked = ((goal, agents),)
    assert (known.exists, known.unrecorded) == ((asked, ()) if is_known else ((), asked))


def test_show_fails_on_a_row_that_is_no_witness(cli):
    edit("UPDATE witnesses SET goal = 'EF1' WHERE goal = 'EF1+TS' AND vertices = 5")
    result = cli("catalog", "show", "K2,3")
    assert result.returncode == 1
    assert "is no witness" in result.stderr


def test_a_record_says_how_far_it_is_the_least(cli):
    (record,) = records(goals="EF1+TS")
    assert (record.agents, record.alpha, record.name) == (3, Fraction(3, 4), "K(2,3)")
    assert record.least_up_to == 6
    assert "all graphs on 4-6 vertices" in cli("catalog", "list", "--records").stdout


def test_export_writes_one_file_for_each_graph():
    paths = export("pictures", format="graphml", goals="EF1+SO", agents=4)
    assert sorted(paths) == sorted(Path("pictures").iterdir())
    for path, witness in zip(paths, list_witnesses(goals="EF1+SO", agents=4), strict=True):
        assert nx.is_isomorphic(nx.read_graphml(path), from_graph6(witness.graph6).to_networkx())


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("list --where girth=3", "unknown field"),
        ("list --where edges", "cannot read the condition"),
        ("list --where planar=maybe", "no value of planar"),
        ("list --where alpha<1/0", "no value of alpha"),
        ("list --where name<3", "no number"),
        ("list --sort 1;DROP", "unknown field"),
        ("list -n 1", "at least 2 agents"),
        ("list --db nowhere.db", "no catalog"),
        ("list --db cutfair.db --published", "not both"),
        ("list --records --claims", "not both"),
        ("list --claims --minimal smallest", "--minimal"),
        ("list --claims --format graph6", "graph6"),
        ("show P65", "1 to 64 vertices"),
        ("export all.svg", "a file holds one"),
        ("export all.tex", "cannot tell the format"),
        ("export cutfair.db --format graph6", "it is a database"),
        ("export . --format published", "not published results"),
        ("export out --format published -n 3", "give no filter"),
        ("export --format latex --minimal smallest", "filtered by goal"),
    ],
)
def test_bad_input_gets_one_line_and_changes_nothing(cli, arguments, cause):
    before = Path("cutfair.db").read_bytes()
    result = cli("catalog", *arguments.split())
    assert (result.returncode, result.stdout) == (2, "")
    assert cause in result.stderr
    assert len(result.stderr.splitlines()) == 1
    assert [path.read_bytes() for path in Path().iterdir()] == [before]


@pytest.mark.parametrize(
    ("query", "said"),
    [
        (lambda: list_witnesses(goals="EF1+SO", vertices=8, where="edges=27"), "the cap was hit"),
        (lambda: list_witnesses(goals="EF1+TS", agents=3, edges=1), "larger graphs not searched"),
        (lambda: census(goals="EF1+TS", agents=3, vertices="6-7"), "not searched on 7"),
        (lambda: show("C9"), "no search covers"),
        (lambda: show("C8", goals="EF1+SO", agents=3), "not recorded either way"),
        (lambda: records(goals="EF1+PO"), "no record"),
        (lambda: export("all.g6", goals="EF1+SO", agents=3), "the cap was hit"),
        (list_claims, "no claim"),
        (list_verifications, "no algorithm"),
    ],
)
def test_without_notify_what_is_left_out_is_one_warning(query, said):
    with pytest.warns(UserWarning, match=said) as caught:
        query()
    assert len(caught) == 1


def test_there_is_no_warning_for_a_whole_answer_or_with_notify():
    assert list_witnesses(goals="EF1+TS", agents=4, vertices="5-6") == []
    assert list_witnesses(goals="EF1+SO", agents=4)
    assert "the cap was hit" in notes_of(goals="EF1+SO", agents=3)


def test_a_warning_points_at_the_callers_line():
    with pytest.warns(UserWarning, match="the cap was hit") as caught:
        cutfair.list_witnesses(goals="EF1+SO", agents=3)
    assert caught[0].filename == __file__


def test_numpy_integers_are_numbers():
    three, two = np.int64(3), np.int32(2)
    choice = {"goals": "EF1+SO", "agents": three, "vertices": np.arange(5, 7), "limit": two}
    assert [one.vertices for one in cutfair.list_witnesses(**choice)] == [5, 6]
    audit = cutfair.audit(sample=two, seed=three, jobs=np.int8(1), sweep_seconds=np.int64(0))
    assert audit.witnesses == 2


@pytest.mark.parametrize(
    "call",
    [
        lambda: cutfair.list_witnesses(where=3),
        lambda: cutfair.list_witnesses(minimal=["induced"]),
        lambda: cutfair.list_witnesses(limit=True),
        lambda: cutfair.census(goals=3),
        lambda: cutfair.census(classes=[None]),
        lambda: cutfair.records(notify="yes"),
        lambda: cutfair.show("K2,3", db=3),
        lambda: cutfair.export(3),
        lambda: cutfair.draw("K2,3", "k.svg", allocation=3),
        lambda: cutfair.draw("K2,3", "k.svg", allocation=[0, 1]),
        lambda: cutfair.draw("K2,3", "k.svg", allocation=[[[0]]]),
        lambda: cutfair.audit(sample="3"),
        lambda: cutfair.audit(sweep_seconds=-1),
        lambda: cutfair.merge_catalogs("all.db", [3]),
    ],
)
def test_a_wrong_type_gets_one_line(call):
    with pytest.raises(cutfair.InputError, match=r"\A.+\Z"):
        call()
