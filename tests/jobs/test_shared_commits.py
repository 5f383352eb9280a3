"""Quick shards share tasks and commits, which changes no catalog and loses no reported shard."""

import math
from itertools import count

import pytest
from search_support import contents, sql

from cutfair import run_search
from cutfair.jobs import sweep
from cutfair.search.sweep import ShardTask


def search(db, **options):
    return run_search(vertices=7, agents=3, goals="EF1+SO", keep=3, jobs=1, db=db, **options)


def stored_shards(db):
    return sql(db, "SELECT count(*) FROM shards")[0][0]


def share_commits(monkeypatch, seconds):
    monkeypatch.setattr(sweep, "_MANY_SHARDS", 0)
    monkeypatch.setattr(sweep, "_QUICK_SHARDS_FOR_A_TASK", 2)
    monkeypatch.setattr(sweep, "_SECONDS_FOR_A_COMMIT", seconds)


@pytest.mark.parametrize(
    ("seconds", "expected"), [(math.inf, [16] * 16), (-1, [1, 2, *sorted([*range(4, 17, 2)] * 2)])]
)
def test_a_shard_is_reported_only_once_it_is_committed(monkeypatch, seconds, expected):
    share_commits(monkeypatch, seconds)
    stored = []
    search("shared.db", progress=lambda *_: stored.append(stored_shards("shared.db")))
    assert stored == expected


def test_ctrl_c_keeps_the_waiting_shards_and_the_catalog_comes_out_the_same(monkeypatch):
    [cell] = search("single.db").cells
    assert cell.stored < cell.witnesses
    share_commits(monkeypatch, math.inf)
    run, calls = ShardTask.run, count()

    def interrupted(task):
        if next(calls) == 6:
            raise KeyboardInterrupt
        return run(task)

    monkeypatch.setattr(ShardTask, "run", interrupted)
    with pytest.raises(KeyboardInterrupt):
        search("shared.db")
    assert stored_shards("shared.db") == 6
    search("shared.db")
    assert contents("shared.db") == contents("single.db")
