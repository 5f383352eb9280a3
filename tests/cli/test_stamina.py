"""Real processes, killed in mid-search."""

import os
import resource
import signal
import sqlite3
import subprocess
import sys
from contextlib import closing
from pathlib import Path

import psutil
import pytest
from search_support import (
    HELD_FROM_SHARD,
    contents,
    environment,
    held_processes,
    require_sound,
    sql,
    wait_until,
)

from cutfair.api.all_graphs import run_search

DB = "cutfair.db"
SEARCH = ["search", "-m", "7", "-n", "3", "-g", "EF1+SO", "-g", "EF1+TS", "--keep", "5"]
HELD = "import search_support, cutfair.cli.main as m; search_support.hold_late_shards(); m.main()"


@pytest.fixture(scope="module")
def unbroken(tmp_path_factory):
    path = tmp_path_factory.mktemp("unbroken") / DB
    run_search(vertices=7, agents=3, goals=["EF1+SO", "EF1+TS"], keep=5, jobs=1, db=path)
    return contents(path)


@pytest.fixture
def start():
    started = []

    def run(*arguments, held=True, **options):
        launcher = ["-c", HELD] if held else ["-m", "cutfair"]
        process = subprocess.Popen(
            [sys.executable, *launcher, *arguments],
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            text=True,
            env=environment(),
            start_new_session=True,
            **options,
        )
        started.append(process)
        return process

    yield run
    for process in started:
        process.kill()
        process.communicate()


def is_gone(pid):
    try:
        return psutil.Process(pid).status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def shards_by_run():
    return sql(DB, "SELECT count(DISTINCT number) FROM shards GROUP BY run ORDER BY run")


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
def test_a_stopped_search_leaves_no_worker_and_resumes(start, cli, unbroken, stop):
    search = start(*SEARCH, "-j", "2")
    workers = held_processes(2)
    wait_until(lambda: shards_by_run() == [(HELD_FROM_SHARD,)])
    # A terminal sends Ctrl-C to the whole group.
    (os.killpg if stop == signal.SIGINT else os.kill)(search.pid, stop)
    _, errors = search.communicate(timeout=60)
    if stop == signal.SIGINT:
        assert search.returncode == 3
        assert errors.strip() == "cutfair: interrupted; the result is incomplete"
    wait_until(lambda: all(map(is_gone, workers)), seconds=20)
    require_sound(DB)
    assert sql(DB, "SELECT DISTINCT complete FROM census") == [(0,)]
    assert cli(*SEARCH, "-j", "3").returncode == 0
    assert shards_by_run() == [(HELD_FROM_SHARD,), (16 - HELD_FROM_SHARD,)]
    assert contents(DB) == unbroken


def test_a_killed_worker_changes_nothing(start, unbroken):
    search = start(*SEARCH, "-j", "2")
    os.kill(held_processes(2)[0], signal.SIGKILL)
    held_processes(3)
    Path("go").touch()
    assert search.wait(timeout=120) == 0
    assert contents(DB) == unbroken


def test_workers_inside_the_core_die_with_their_parent(start):
    search = start("search", "-m", "14", "-n", "3", "-g", "EF1+PO", "-j", "2", held=False)
    parent = psutil.Process(search.pid)
    wait_until(lambda: sum(child.cpu_times().user > 0.2 for child in parent.children()) == 2)
    workers = [child.pid for child in parent.children()]
    search.kill()
    wait_until(lambda: all(map(is_gone, workers)), seconds=20)
    assert "will take roughly" in search.communicate()[1]


def test_a_full_disk_stops_the_search_soundly(start, cli, unbroken):
    def limit_files():
        resource.setrlimit(resource.RLIMIT_FSIZE, (300_000, 300_000))

    search = start(*SEARCH, "-j", "2", held=False, preexec_fn=limit_files)
    _, errors = search.communicate(timeout=120)
    assert search.returncode == 3
    assert errors.startswith("cutfair: cannot write the catalog")
    assert errors.count("\n") == 1
    require_sound(DB)
    assert 0 < shards_by_run()[0][0] < 16
    assert cli(*SEARCH, "-j", "1").returncode == 0
    assert contents(DB) == unbroken


def test_two_searches_and_a_reader_share_a_new_catalog(start, unbroken):
    searches = [start(*SEARCH, "-j", "1") for _ in range(2)]
    held_processes(2)
    with closing(sqlite3.connect(DB, isolation_level=None)) as reader:
        reader.execute("BEGIN")
        before = reader.execute("SELECT * FROM census").fetchall()
        Path("go").touch()
        assert [search.wait(timeout=120) for search in searches] == [0, 0]
        assert reader.execute("SELECT * FROM census").fetchall() == before
    assert contents(DB) == unbroken
