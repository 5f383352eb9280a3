"""Looking into catalogs, planting faults in searches, and holding searches at a known point."""

import os
import sqlite3
import time
from contextlib import closing
from dataclasses import replace
from functools import cache
from itertools import combinations
from pathlib import Path

from cutfair.model.graph6 import from_graph6
from cutfair.search import sweep
from cutfair.search.canonical import canonical_graph6
from cutfair.search.engines import brute
from cutfair.search.sweep import run_sweep

K23 = "DFw"
HELD_FROM_SHARD = 6

_CONTENTS = {
    "census": "SELECT vertices, agents, goal, class, graphs, witnesses, unknown, complete, stored, "
    "least_alpha FROM census",
    "graphs": "SELECT * FROM graphs ORDER BY graph6",
    "witnesses": "SELECT * FROM witnesses ORDER BY graph6, agents, goal",
    "certificates": "SELECT graph6, agents, goal FROM certificates ORDER BY 1, 2, 3",
    "records": "SELECT * FROM least_alphas",
}


def is_minimal_by_brute(graph, agents, goal):
    """Whether no proper induced subgraph in the domain is a witness."""
    sizes = range(agents + 1, graph.order)
    subsets = (subset for size in sizes for subset in combinations(graph.vertices, size))
    parts = (part for part in map(graph.induced, subsets) if not part.isolated)
    return not any(_is_witness(canonical_graph6(part), agents, goal) for part in parts)


@cache
def _is_witness(graph6, agents, goal):
    return brute.find_allocation(from_graph6(graph6), agents, goal) is None


def sql(path, statement, *parameters):
    with closing(sqlite3.connect(path, timeout=60)) as connection, connection:
        return connection.execute(statement, parameters).fetchall()


def require_sound(path):
    assert sql(path, "PRAGMA integrity_check") == [("ok",)]
    assert sql(path, "PRAGMA foreign_key_check") == []


def contents(path):
    """All that a catalog says, apart from which run did what."""
    require_sound(path)
    return {name: sql(path, query) for name, query in _CONTENTS.items()}


def dump(path):
    with closing(sqlite3.connect(path)) as connection:
        return list(connection.iterdump())


def record_tasks(monkeypatch):
    """A list that receives each task that a search with one job runs."""
    tasks = []
    monkeypatch.setattr(sweep, "run_sweep", lambda task: tasks.append(task) or run_sweep(task))
    return tasks


def plant(monkeypatch, change):
    """Pass every tally through `change(task, tally)`, which returns the fields to falsify."""

    def faulty(task):
        return [replace(tally, **(change(task, tally) or {})) for tally in run_sweep(task)]

    monkeypatch.setattr(sweep, "run_sweep", faulty)


def wait_until(condition, seconds=120):
    give_up = time.monotonic() + seconds
    while not (found := condition()):
        assert time.monotonic() < give_up, "the condition never came true"
        time.sleep(0.02)
    return found


def hold_late_shards():
    """Make this process's late shards wait for a file `go`, leaving a file `held-PID` meanwhile."""

    def held(task):
        if task.graphs.number >= HELD_FROM_SHARD:
            Path(f"held-{os.getpid()}").touch()
            wait_until(Path("go").exists)
        return run_sweep(task)

    sweep.run_sweep = held


def held_processes(count):
    def find():
        found = [int(path.name.removeprefix("held-")) for path in Path().glob("held-*")]
        return len(found) >= count and found

    return wait_until(find)


def environment():
    """Lets another process import this module."""
    paths = [str(Path(__file__).parent), os.environ.get("PYTHONPATH", "")]
    return {**os.environ, "PYTHONPATH": os.pathsep.join(filter(None, paths))}
