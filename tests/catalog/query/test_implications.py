import json
import shutil
import sqlite3
from contextlib import closing
from dataclasses import replace
from itertools import product

import pytest

import cutfair
from cutfair.catalog.cells import Cell, Implications, Place
from cutfair.catalog.dossier import ImpliedAnswer
from cutfair.catalog.selection import Selection
from cutfair.model.goals import CHAIN_GOALS
from cutfair.render.census import State, build_grids

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


def cell(goal, witnesses, **changes):
    whole = Cell(6, 3, goal, "all", 122, witnesses, 0, True, 0, None, 1, 1, "builtin", "", None)
    return replace(whole, **changes)


@pytest.fixture(scope="module")
def searched(tmp_path_factory):
    db = tmp_path_factory.mktemp("implications") / "searched.db"
    cutfair.run_search(vertices="4-6", agents="3-4", goals="EF1+TS", db=db, jobs=1)
    cutfair.prove(vertices=7, agents=4, goals="EF1+PO", db=db, jobs=1)
    return db


@pytest.fixture(autouse=True)
def _default_catalog(_own_folder, searched):
    shutil.copy(searched, "cutfair.db")


def edit(statement):
    with closing(sqlite3.connect("cutfair.db")) as connection, connection:
        connection.execute(statement)


def test_the_bounds_hold_every_count_that_is_hidden_from_them():
    ask = {"vertices": "5-6", "agents": "3-4", "goals": CHAIN_GOALS, "keep": 0, "db": "all.db"}
    for name in ("all", "bipartite", "forest"):
        cutfair.run_search(**ask, classes=name, jobs=1)
    cells, exact = cutfair.census(db="all.db"), 0
    for hidden in cells:
        size = hidden.agents, hidden.vertices
        others = [one for one in cells if one is not hidden and (one.agents, one.vertices) == size]
        bounds = Implications(others[hidden.witnesses % 3 :: 3]).bounds(Place.of(hidden))
        assert bounds.at_least <= hidden.witnesses <= (bounds.upper or hidden).witnesses
        exact += bounds.is_exact
    assert 0 < exact < len(cells)


@pytest.mark.parametrize(
    ("known", "place", "at_least", "at_most"),
    [
        ([cell("EF1+PO", 0)], ["EF1+TS"], 0, 0),
        ([cell("EF1+TS", 0)], ["EF1+PO"], 0, None),
        ([cell("EF1+TS", 2)], ["EF1+PO"], 2, None),
        ([cell("EF1+SO", 2)], ["EF1+PO"], 0, 2),
        ([cell("5/8-EF1+PO", 0)], ["2/3-EF1+PO"], 0, None),
        ([cell("EF1+SO", 0)], ["EF1+PO", "forest"], 0, 0),
        ([cell("EF1+SO", 0, graph_class="forest")], ["EF1+PO"], 0, None),
        ([cell("EF1+TS", 2)], ["EF1+PO", "forest"], 0, None),
        ([cell("EF1+SO", 0, complete=False)], ["EF1+PO"], 0, None),
        ([cell("EF1+TS", 2, complete=False, source="stream:ab")], ["EF1+PO"], 0, None),
        ([cell("EF1+TS", 2, complete=False, dispute="x")], ["EF1+PO"], 0, None),
        ([cell("EF1+SO", 0), cell("EF1+PO", 0, dispute="x")], ["EF1+PO"], 0, None),
        ([cell("EFX+PO", 0), cell("EF1+PO", 1)], ["EFX"], 0, None),
        ([cell("EF1+mine", 0)], ["EF1"], 0, 0),
        ([cell("EF1+mine@0123abcd", 0)], ["EF1+mine"], 0, None),
        ([cell("EF+SO", 0)], ["EF1+mine"], 0, None),
    ],
)
def test_what_follows_and_what_does_not(known, place, at_least, at_most):
    bounds = Implications(known).bounds(Place(place[0], 3, 6, *place[1:]))
    assert (bounds.at_least, bounds.upper and bounds.upper.witnesses) == (at_least, at_most)


def test_the_map_marks_what_is_implied_certified_or_contradictory():
    def square(goal, *cells):
        populations = build_grids(cells, Implications(cells), Selection(goals=(goal,)))
        return next(grid for grid in populations["all graphs"] if grid.goal == goal).rows[3][0]

    proved = cell("EF1+PO", 0, certified=True)
    implied, swept = square("EF1", proved), square("EF1", proved, cell("EF1", 0))
    assert (implied.state, implied.certified, implied.is_implied) == (State.NONE, True, True)
    assert (swept.certified, swept.is_implied, swept.implied_by) == (True, False, ("EF1+PO",))
    assert not square("EF1+SO", proved, cell("EF1+SO", 0)).certified
    assert square("EF1", proved, cell("EF1", 1)).state == State.DISPUTED


def test_show_keeps_implied_answers_apart(cli):
    asked = ["catalog", "show", "K2,3", "-n", "3-4", "-g", "EF1+PO", "-g", "EF1+wTS"]
    record = json.loads(cli(*asked, "--json").stdout)
    assert (record["witnesses"], record["exists"], len(record["unrecorded"])) == ([], [], 4)
    assert record["implied"] == [
        {"goal": "EF1+wTS", "agents": 4, "exists": True, "by": "EF1+TS"},
        {"goal": "EF1+PO", "agents": 3, "exists": False, "by": "EF1+TS"},
    ]
    unanswered = [(one["goal"], one["agents"]) for one in record["unanswered"]]
    assert unanswered == [("EF1+wTS", 3), ("EF1+PO", 4)]
    assert "EF1+PO with 3 agents: implied by EF1+TS" in cli(*asked).stdout


def test_every_implied_answer_is_the_one_that_decide_gives():
    answers = {graph: cutfair.show(graph).implied for graph in ("K2,3", "C7")}
    assert ImpliedAnswer("EF1+TS", 4, True, "EF1+PO") in answers["C7"]
    assert ImpliedAnswer("EF+SO", 3, False, "EF1+TS") in answers["K2,3"]
    for graph, implied in answers.items():
        for one in implied:
            decision = cutfair.decide(graph, agents=one.agents, goal=one.goal)
            assert (decision.allocation is not None) == one.exists


def test_nothing_follows_from_a_disputed_row():
    edit("UPDATE sweeps SET dispute = 'x'")
    assert cutfair.show("K2,3").implied == ()


def test_a_missing_row_implies_no_allocation():
    edit("UPDATE sweeps SET goal = 'EF1+SO'")
    edit("DELETE FROM witnesses")
    known = cutfair.show("K2,3", goals="EF1+PO", agents=3)
    assert (known.implied, known.lost) == ((), (("EF1+PO", 3),))


def test_the_notices_say_what_is_implied():
    for query, goal in product((cutfair.list_witnesses, cutfair.census), ("EF1+TS", "EF1")):
        notes = []
        assert query(goals=goal, agents=4, vertices="7-8", notify=notes.append) == []
        assert notes[1:] == [
            f"{goal} with 4 agents: no witness (implied by EF1+PO, certified) on 7 vertices; "
            "not searched on 8 vertices"
        ]
    notes = []
    cutfair.list_witnesses(goals="EF1+SO", agents=3, notify=notes.append)
    assert "implied" not in " ".join(notes)
    assert "stored for EF1+TS, on 5-6 vertices" in notes[-1]


def test_a_weighted_witness_is_one_for_stronger_goals_only(cli):
    graph = "Es|o with weights 1,1,1,13,3,4,3,4,3,4"
    assert cli("catalog", "add", graph, "-n", 4, "-g", "EF1+PO").returncode == 0
    asked = ["catalog", "show", graph, "-g", "EF1+SO", "-g", "EF1+TS"]
    (implied,) = json.loads(cli(*asked, "--json").stdout)["implied"]
    assert implied == {"goal": "EF1+SO", "agents": 4, "exists": False, "by": "EF1+PO"}
    assert "EF1+SO with 4 agents: implied by EF1+PO" in cli(*asked).stdout


def test_the_latex_census_marks_what_is_implied(cli):
    table = cli("catalog", "export", "--format", "latex", "-g", "EF1+TS", "-n", 4).stdout
    assert r"EF1+TS & 4 & 0 & 0 & 0$^{*\dagger}$ \\" in table
    assert "implied by another goal" in table


def test_a_goal_that_was_never_searched_names_the_agents_that_stay_open(searched):
    known = cutfair.show("K2,3", goals="EF2+wTS", db=searched)
    assert [(one.agents, one.exists) for one in known.implied] == [(4, True)]
    assert (known.unanswered, known.unrecorded) == ((("EF2+wTS", 3),), ())
