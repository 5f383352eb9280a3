"""A merge keeps every witness; a catalog that 0.1.0's merge harmed is noticed and mended."""

import gzip
import re
import shlex
from pathlib import Path

import pytest
from search_support import record_tasks, require_sound, sql

import cutfair
from cutfair.search import rechecks

HARMED = Path(__file__).parents[2] / "fixtures" / "harmed-by-merge.db.gz"
QUESTION = {"agents": 3, "goals": "EF1+PO"}
ASKED = (("EF1+PO", 3),)


def search(db="cutfair.db", **options):
    return cutfair.run_search(**{**QUESTION, **options}, vertices=8, db=db, jobs=1)


def faults(db="cutfair.db"):
    return cutfair.audit(db=db, sample=1, jobs=1).failures


@pytest.fixture
def harmed():
    Path("cutfair.db").write_bytes(gzip.decompress(HARMED.read_bytes()))


# Without the other goal's witnesses, the graphs' rows went too, and a foreign key failed.
@pytest.mark.parametrize("with_another_goal", [True, False])
def test_a_witness_that_one_sweep_drops_and_a_later_one_keeps_stays(with_another_goal):
    search("a.db", keep=10, shard="0/2")
    if with_another_goal:
        search("a.db", goals="EF1+SO")
    search("b.db", keep=10, shard="1/2")
    search("b.db", classes="twin-classes=3")
    cutfair.merge_catalogs("cutfair.db", ["a.db", "b.db"], jobs=1)
    known = cutfair.show("K1,3,4", **QUESTION)
    assert (known.exists, [one.name for one in known.witnesses]) == ((), ["K(1,3,4)"])
    assert faults() == []


def test_show_decides_the_graph_rather_than_trust_a_missing_row(cli, harmed):
    with pytest.warns(UserWarning, match="has lost the witness"):
        known = cutfair.show("K1,3,4", **QUESTION)
    assert (known.exists, known.lost) == ((), ASKED)
    run = cli("catalog", "show", "K1,3,4", "-n", 3, "-g", "EF1+PO")
    assert (run.returncode, "allocation exists" in run.stdout) == (1, False)
    assert "A witness all the same" in run.stdout
    assert cutfair.show("K2,6", **QUESTION).exists == ASKED


def test_a_graph_that_is_not_decided_in_time_is_unrecorded(harmed, monkeypatch):
    monkeypatch.setattr(rechecks, "MOST_SECONDS", 0)
    with pytest.warns(UserWarning, match="not recorded either way"):
        known = cutfair.show("K1,3,4", **QUESTION)
    assert (known.exists, known.lost, known.unrecorded) == ((), (), ASKED)


def test_the_harm_is_told_and_the_command_that_is_named_mends_it(cli, harmed, monkeypatch):
    with pytest.warns(UserWarning, match="has lost 2"):
        [cell] = cutfair.census(classes="twin-classes=3")
    assert (cell.witnesses, cell.stored) == (7, 5)
    assert "has lost 2" in cli("catalog", "list", "-g", "EF1+PO").stderr
    [fault] = faults()
    tasks = record_tasks(monkeypatch)
    # A lower cap than the first search's must not stand in the way.
    words = shlex.split(re.search("`cutfair (.*)`", fault)[1])
    assert cli(*words, "--keep", 0, "--jobs", 1).returncode == 0
    assert (len(tasks), faults()) == (2, [])
    assert cutfair.show("K1,3,4", **QUESTION).witnesses


def test_mending_one_question_leaves_the_cap_of_another(harmed):
    search(goals=["EF1+PO", "EF1+TS"], classes="twin-classes=3", keep=0)
    assert sql("cutfair.db", "SELECT DISTINCT keep FROM shards WHERE sweep = 4") == [(0,)]
    assert faults() == []


def test_a_harmed_catalog_merges_with_a_notice_and_can_still_be_mended(cli, harmed):
    run = cli("catalog", "merge", "copy.db", "cutfair.db", "--jobs", 1)
    assert (run.returncode, "has lost 2" in run.stderr) == (0, True)
    require_sound("copy.db")
    search("copy.db")
    assert faults("copy.db") == []
