"""The work that follows a search is announced, bounded and kept."""

import pytest
from search_support import contents, sql

from cutfair.api.all_graphs import run_search
from cutfair.api.catalogs import merge_catalogs
from cutfair.model.errors import InputError
from cutfair.search import minimality, rechecks
from cutfair.search.rechecks import Confirmation
from cutfair.search.sweep import run_sweep

DB = "cutfair.db"
NO_TIME = 1e-12
OPEN = "SELECT count(*) FROM witnesses WHERE smallest IS NULL OR subgraph_minimal IS NULL"


@pytest.fixture
def work(monkeypatch):
    """A list that receives each piece of extra work."""
    done = []

    def run_task(task):
        if isinstance(task, minimality.Classification | Confirmation):
            done.append(task)
        return task.run()

    monkeypatch.setattr("cutfair.jobs.run.run_task", run_task)
    return done


def search(vertices=7, **options):
    notices = []
    result = run_search(
        vertices=vertices, agents=4, goals="EF1+SO", jobs=1, notify=notices.append, **options
    )
    return result.finished, "\n".join(notices)


def test_where_witnesses_abound_sparse_graphs_settle_them(cli, monkeypatch):
    swept = []

    def sweep(task):
        swept.extend(tallies := run_sweep(task))
        return tallies

    monkeypatch.setattr(minimality, "run_sweep", sweep)
    command = "search -m 10 -n 9 -g EF --class multipartite --timeout 600 -j 1"
    done = cli(*command.split())
    assert done.returncode == 0
    assert "settling the minimality of 41 witnesses" in done.stderr
    assert "SAT is confirming 1 witness:" in done.stderr
    assert 0 < sum(tally.graphs for tally in swept) < 10_000
    assert sql(DB, OPEN) == [(0,)]
    # Five disjoint edges are a witness, and only the star has no subgraph to spare.
    minimal = "SELECT name, smallest FROM minimal_witnesses WHERE subgraph_minimal"
    assert sql(DB, minimal) == [("K(1,9)", 0)]
    swept.clear()
    assert (cli(*command.split()).stderr, swept) == ("", [])


def test_unsettled_minimality_is_said_and_tried_again_only_with_more_time(work):
    search(db="unhurried.db")
    for attempts in (1, 0):
        work.clear()
        finished, notices = search(extra_seconds=NO_TIME)
        assert (finished, len(work)) == (True, attempts)
        assert "6 witnesses stays unsettled" in notices
        assert sql(DB, OPEN) == [(6,)]
    assert search() == (True, "")
    assert contents(DB) == contents("unhurried.db")


def test_a_new_cell_is_reason_to_try_again(monkeypatch, work):
    monkeypatch.setattr(minimality, "MOST_GRAPHS", 0)
    search()
    search()
    assert len(work) == 1
    assert search("5-7") == (True, "")
    assert sql(DB, OPEN) == [(0,)]


def test_a_certificate_that_ran_out_of_time_is_tried_again_only_with_more(monkeypatch, work):
    with monkeypatch.context() as patch:
        patch.setattr(rechecks.Confirmation, "run", lambda job: rechecks.Verdict.OUT_OF_TIME)
        for attempts in (5, 0):
            work.clear()
            finished, notices = search("5-7", timeout=500)
            assert (finished, len(work)) == (False, attempts)
            assert "ran out of time on 4" in notices
    assert search("5-7", timeout=600) == (True, "")
    assert sql(DB, "SELECT count(*) FROM certificates") == [(4,)]


def test_each_run_goes_on_with_the_certificates_that_had_no_turn():
    search("5-7")
    sql(DB, "DELETE FROM certificates")
    for stored in (1, 2):
        finished, notices = search("5-7", timeout=600, extra_seconds=NO_TIME)
        assert not finished
        assert f"no time to certify {4 - stored} witnesses" in notices
        assert sql(DB, "SELECT count(*) FROM certificates") == [(stored,)]


def test_a_merge_is_bounded_too_and_logs_what_it_left(monkeypatch, caplog, work):
    for index in range(2):
        search(shard=(index, 2), db=f"{index}.db")
    monkeypatch.setenv("CUTFAIR_EXTRA_SECONDS", str(NO_TIME))
    for _ in range(2):
        merge_catalogs(DB, ["0.db", "1.db"], jobs=1)
    assert len(work) == 1
    assert "6 witnesses stays unsettled" in caplog.text


def test_a_bad_limit_in_the_environment_is_named(monkeypatch):
    monkeypatch.setenv("CUTFAIR_EXTRA_SECONDS", "soon")
    with pytest.raises(InputError, match=r"CUTFAIR_EXTRA_SECONDS.*'soon'"):
        search()
