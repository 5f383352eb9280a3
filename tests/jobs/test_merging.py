from pathlib import Path

import pytest
from search_support import K23, contents, dump, sql
from support import multipartite

from cutfair.api.all_graphs import run_search
from cutfair.api.catalogs import merge_catalogs
from cutfair.catalog.database import writing
from cutfair.jobs.witnesses import add_witness
from cutfair.model.errors import CheckError, InputError
from cutfair.model.goals import Goal
from cutfair.model.questions import Question

SEARCH = {"vertices": "5-7", "agents": 3, "goals": ["EF1+SO", "EF1+TS"], "keep": 4, "jobs": 1}


def merge(into, sources):
    return merge_catalogs(into, sources, jobs=1)


@pytest.fixture
def parts():
    for index in range(3):
        run_search(**SEARCH, shard=f"{index}/3", db=f"{index}.db")
    return ["0.db", "1.db", "2.db"]


def test_merged_parts_equal_one_run_in_any_order(parts):
    run_search(**SEARCH, db="whole.db")
    assert all(cell.complete for cell in merge("at-once.db", parts))
    for part in reversed(parts):
        merge("one-by-one.db", part)
    assert contents("at-once.db") == contents("one-by-one.db") == contents("whole.db")


def test_merging_twice_changes_nothing(parts):
    merge("all.db", parts)
    before = {path: dump(path) for path in ["all.db", *parts]}
    merge("all.db", ["all.db", *parts])
    assert {path: dump(path) for path in before} == before


def test_a_missing_part_leaves_cells_incomplete_and_overlap_counts_once(parts):
    assert not any(cell.complete for cell in merge("all.db", parts[:2]))
    for index in range(2):
        run_search(**SEARCH, shard=f"{index}/2", db=f"half-{index}.db")
    cells = merge("all.db", ["half-0.db", "half-1.db"])
    assert {(cell.graphs, cell.complete) for cell in cells} == {(n, True) for n in (23, 122, 888)}


@pytest.mark.parametrize(
    ("tampering", "complaint"),
    [
        ("UPDATE shards SET witnesses = witnesses + 1", "two copies of shard"),
        ("UPDATE witnesses SET induced_minimal = 0", "disagree on the graph"),
        ("UPDATE sweeps SET shard_count = 99", "split into"),
        ("UPDATE sweeps SET dispute = 'sat objects'", "sat objects"),
    ],
)
def test_a_disagreement_merges_nothing(tampering, complaint):
    for path in ("ours.db", "theirs.db"):
        run_search(**SEARCH, db=path)
    run_search(vertices=4, jobs=1, db="innocent.db")
    sql("theirs.db", tampering)
    before = dump("ours.db")
    with pytest.raises(CheckError, match=f"theirs.db: .*{complaint}"):
        merge("ours.db", ["innocent.db", "theirs.db"])
    assert dump("ours.db") == before


def test_parts_that_miss_the_known_total_are_refused(parts):
    sql("2.db", "UPDATE shards SET graphs = graphs + 1 WHERE number = 2")
    with pytest.raises(CheckError, match="but there are"):
        merge("all.db", parts)


def test_a_bad_source_creates_nothing(parts):
    with pytest.raises(InputError, match="no catalog at missing"):
        merge("all.db", [*parts, "missing.db"])
    assert not Path("all.db").exists()


def test_a_hunted_witness_survives_the_cap_and_the_merge():
    with writing("hunt.db") as db:
        question = Question(3, Goal.parse("EF1+TS"))
        key = add_witness(db, multipartite(2, 5), question, origin="hunt", confirmed_by=["sat"])
    run_search(vertices="5,7", agents=3, goals="EF1+TS", keep=0, jobs=1, db="all.db")
    merge("all.db", "hunt.db")
    run_search(vertices="5,7", agents=3, goals="EF1+TS", keep=1, jobs=1, db="all.db")
    rows = sql("all.db", "SELECT graph6, origin, smallest FROM witnesses")
    assert {(K23, "search", 1), (key, "hunt", 0)} <= set(rows)
