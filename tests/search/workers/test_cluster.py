"""A real Dask scheduler and real workers, all on the loopback interface."""

import json
import socket
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from unittest.mock import Mock, patch

import pytest
from search_support import contents, environment, held_processes, sql, wait_until

import cutfair
from cutfair.api.all_graphs import run_search
from cutfair.model.errors import IncompleteError, InputError
from cutfair.search.workers import cluster

SEARCH = {"vertices": 7, "agents": "3-4", "goals": "EF1+SO", "keep": 5}
LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
HOLD = "import search_support; search_support.hold_late_shards()"
OUTDATE = "import cutfair; cutfair.__version__ = '0.0.1'"


class Cluster:
    def __init__(self):
        self.processes = []
        self.scheduler = self._start("scheduler", "--port", "0", "--scheduler-file", "dask.json")
        file = Path("dask.json")
        wait_until(lambda: file.exists() and file.read_text().endswith("}"))
        self.address = json.loads(file.read_text())["address"]

    def _start(self, role, *arguments):
        with Path(f"dask-{len(self.processes)}.log").open("w") as log:
            command = [sys.executable, "-m", f"distributed.cli.dask_{role}", *LOOPBACK, *arguments]
            self.processes.append(subprocess.Popen(command, stderr=log, env=environment()))
        return self.processes[-1]

    def add_worker(self, preload):
        options = ["--no-nanny", "--nthreads", "1", "--local-directory", ".", "--preload", preload]
        return self._start("worker", self.address, *options)


@pytest.fixture
def background():
    with ThreadPoolExecutor(1) as threads:
        yield lambda **options: threads.submit(run_search, **SEARCH, **options)


@pytest.fixture
def dask(background):
    cluster = Cluster()
    yield cluster
    for process in cluster.processes:
        process.kill()
        process.wait()


def test_a_search_survives_a_lost_worker(dask, background):
    run_search(**SEARCH, jobs=1, db="plain.db")
    workers = [dask.add_worker(HOLD) for _ in range(2)]
    search = background(scheduler=dask.address)
    assert sorted(held_processes(2)) == sorted(worker.pid for worker in workers)
    workers[0].kill()
    workers[0].wait()
    Path("go").touch()
    assert all(cell.complete for cell in search.result(timeout=120).cells)
    assert contents("cutfair.db") == contents("plain.db")


def test_a_proof_runs_on_a_worker(dask):
    dask.add_worker("import networkx")
    [cell] = cutfair.prove(7, 3, "EF1+PO", scheduler=dask.address, certificate="count").cells
    assert (cell.witnesses, cell.certified, cutfair.audit("count").passed) == (3, True, True)


def test_the_users_functions_travel_to_a_worker(dask):
    dask.add_worker("import networkx")
    thin = cutfair.graph_class(lambda graph: graph.size() <= 7, hereditary=True)
    asked = {"vertices": "5-6", "agents": 3, "classes": thin}

    def claim(graph, agents):
        return len(graph) < 6 or graph.size() < 2 * agents

    found = cutfair.refute(claim, **asked, scheduler=dask.address)
    assert found == cutfair.refute(claim, **asked, jobs=1, db="plain.db")
    assert (found.vertices, found.edges) == (6, 6)
    with pytest.raises(cutfair.FunctionError, match="ZeroDivisionError"):
        cutfair.refute(lambda graph, agents: 1 / 0, **asked, scheduler=dask.address)

    most = cutfair.maximise(lambda graph, agents: graph.size(), **asked, scheduler=dask.address)
    assert [(extreme.value, extreme.complete) for extreme in most] == [(7, True)] * 2

    search = {"vertices": 5, "agents": 3, "goals": [["SO", lambda one: one.low > 2]]}
    [cell] = run_search(**search, scheduler=dask.address).cells
    assert cell.witnesses == run_search(**search, jobs=1, db="plain.db").cells[0].witnesses > 0

    def endless(graph, agents):
        while True:
            pass

    [result] = cutfair.verify(endless, goal="EF1", timeout=0.01, scheduler=dask.address)
    assert result.failures[0].kind == "too-long"


def test_another_version_is_refused_and_a_lost_scheduler_is_incomplete(dask, background):
    notices = []
    search = background(scheduler=dask.address, notify=notices.append)
    wait_until(lambda: notices)
    assert "no workers" in notices[0]
    latecomer = dask.add_worker(OUTDATE)
    with pytest.raises(InputError, match=r"has cutfair 0\.0\.1"):
        search.result(timeout=120)
    assert sql("cutfair.db", "SELECT * FROM shards") == []

    with pytest.raises(InputError, match=r"127\.0\.0\.1.* has cutfair 0\.0\.1"):
        run_search(**SEARCH, scheduler=dask.address, db="never.db")
    assert not Path("never.db").exists()

    latecomer.terminate()
    latecomer.wait()
    search = background(scheduler=dask.address, notify=notices.append)
    wait_until(lambda: len(notices) == 2)
    dask.scheduler.kill()
    with pytest.raises(IncompleteError, match="lost the connection"):
        search.result(timeout=120)


def test_a_search_gives_up_aloud_once_its_workers_are_gone(dask, background, caplog):
    worker = dask.add_worker(HOLD)
    wait_until(lambda: "Registered to" in Path("dask-1.log").read_text())
    search = background(scheduler=dask.address, wait_seconds=0.01)
    held_processes(1)
    wait_until(lambda: sql("cutfair.db", "SELECT * FROM shards"))
    worker.kill()
    with pytest.raises(IncompleteError, match=r"no workers for 0\.01 s"):
        search.result(timeout=120)
    assert "no workers; waiting up to 0.01 s" in caplog.text
    assert sql("cutfair.db", "SELECT DISTINCT complete FROM census") == [(0,)]
    assert sql("cutfair.db", "SELECT outcome FROM runs") == [("incomplete",)]


def test_a_result_that_went_with_its_worker_is_not_awaited_for_ever():
    client = Mock(status="running")
    client.nthreads.return_value = {"worker": 1}

    def lose(timeout):
        client.nthreads.return_value = {}
        raise TimeoutError

    client.submit.return_value = Mock(result=lose, status="lost")
    executor = cluster.DaskExecutor(Mock(), client, lambda message: None, 1e-9)
    with patch.object(cluster, "_RECOUNT_SECONDS", 0), pytest.raises(IncompleteError, match="no w"):
        list(executor.run(abs, [1]))


def test_an_absent_scheduler_is_bad_input(cli, monkeypatch):
    monkeypatch.setattr(cluster, "_CONNECT_SECONDS", 0.2)
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        done = cli("search", "--scheduler", f"tcp://127.0.0.1:{deaf.getsockname()[1]}")
    assert done.returncode == 2
    assert "cannot reach a scheduler" in done.stderr
    assert not Path("cutfair.db").exists()


def test_the_missing_extra_is_named(cli, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    done = cli("search", "--scheduler", "tcp://127.0.0.1:0")
    assert done.returncode == 2
    assert "pip install distributed" in done.stderr


EDITED = """
import cutfair
class Rule:
    {attribute}
def limit():
    return {limit}
@cutfair.notion(symmetric=True)
def low(allocation):
    import helper
    return allocation.low >= helper.LIMIT + getattr(Rule, "extra", 0) + globals()["limit"]()
"""


def test_a_worker_keeps_nothing_of_an_earlier_function(dask, no_test_modules):
    Path("helper.py").write_text("LIMIT = 0")
    dask.add_worker("import sys; sys.path.append('.'); import helper")
    versions = [(0, "pass", 0, 0), (9, "pass", 0, 23), (0, "extra = 9", 0, 23), (0, "pass", 0, 0)]
    for helper, attribute, limit, witnesses in [*versions, (0, "pass", 9, 23)]:
        Path("helper.py").write_text(f"LIMIT = {helper}")
        Path("mine.py").write_text(EDITED.format(attribute=attribute, limit=limit))
        cutfair.define("mine.py")
        [cell] = run_search(vertices=5, agents=3, goals="low", scheduler=dask.address).cells
        assert (cell.witnesses, cell.complete) == (witnesses, True)

    class Rule:
        pass

    def low(allocation):
        return allocation.low >= getattr(Rule, "least", 0)

    asked = {"vertices": 5, "agents": 3, "goals": low, "scheduler": dask.address}
    Rule.least = 9
    assert run_search(**asked).cells[0].witnesses == 23
    del Rule.least
    assert run_search(**asked).cells[0].witnesses == 0


def test_a_worker_with_another_version_of_a_file_is_refused(dask):
    Path("elsewhere").mkdir()
    Path("elsewhere/limit.txt").write_text("9")
    Path("limit.txt").write_text("0")
    dask.add_worker(f"import os; os.chdir({str(Path('elsewhere').resolve())!r})")

    def low(allocation):
        return allocation.low >= int(Path("limit.txt").read_text())

    with pytest.raises(IncompleteError, match="another version"):
        run_search(vertices=5, agents=3, goals=low, scheduler=dask.address)
    assert sql("cutfair.db", "SELECT count(*) FROM shards") == [(0,)]
