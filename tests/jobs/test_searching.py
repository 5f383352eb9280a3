import io
import subprocess
import sys
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest
from search_support import K23, contents, plant, record_tasks, sql
from support import multipartite, needs_geng

from cutfair import run_search
from cutfair.encodings.certificates import Certificate
from cutfair.encodings.manifest import check_certificate
from cutfair.jobs import witnesses
from cutfair.model.errors import CheckError, InputError
from cutfair.model.graph6 import from_graph6
from cutfair.model.questions import Witness
from cutfair.search.canonical import canonical_graph6

DB = "cutfair.db"


def search(vertices, agents=3, goals="EF1+SO", **options):
    return run_search(vertices=vertices, agents=agents, goals=goals, jobs=1, **options)


def minimal_counts(goal, agents, column):
    query = f"SELECT count(*) FROM witnesses WHERE goal=? AND agents=? AND vertices=? AND {column}"
    return [sql(DB, query, goal, agents, size)[0][0] for size in range(5, 9)]


@pytest.mark.parametrize(
    ("goal", "agents", "name", "witnesses", "induced", "subgraph"),
    [
        ("EF1+TS", 3, "K(2,3)", [1, 1, 3, 4], [1, 1, 0, 0], [1, 0, 0, 0]),
        ("EF1+PO", 3, "K(2,3)", [1, 1, 3, 14], [1, 1, 0, 0], [1, 0, 0, 0]),
        ("EF1+SO", 3, "K(2,3)", [1, 6, 24, 342], [1, 3, 2, 32], [1, 0, 0, 1]),
        ("EF1+SO", 4, "K(1,2,3)", [0, 2, 19, 301], [0, 2, 6, 41], [0, 1, 3, 4]),
        ("EF1+SO", 5, "K(2,2,3)", [0, 0, 3, 42], [0, 0, 3, 21], [0, 0, 1, 2]),
    ],
)
def test_known_witnesses_and_their_minimality(goal, agents, name, witnesses, induced, subgraph):
    result = search("4-8", agents, goal)
    assert all(cell.complete for cell in result.cells)
    assert minimal_counts(goal, agents, "1") == witnesses
    assert minimal_counts(goal, agents, "induced_minimal") == induced
    assert minimal_counts(goal, agents, "subgraph_minimal") == subgraph
    assert [(first.name, first.smallest) for first in result.first_witnesses] == [(name, True)]
    certified = sql(DB, "SELECT graph6 FROM certificates ORDER BY 1")
    assert certified == sql(DB, "SELECT graph6 FROM witnesses WHERE subgraph_minimal ORDER BY 1")


def test_the_stored_certificate_checks():
    search(5, goals="EF1+TS")
    [(archive,)] = sql(DB, "SELECT archive FROM certificates")
    certificate = Certificate.from_bytes(archive)
    check_certificate(certificate)
    assert certificate.graph6 == K23 == canonical_graph6(multipartite(2, 3))
    assert sql(DB, "SELECT confirmed_by FROM witnesses") == [("native,sat",)]


def test_the_order_of_searches_does_not_matter():
    search("4-7", keep=5, db="upwards.db")
    assert search(7, keep=5).first_witnesses[0].smallest is False
    assert sql(DB, "SELECT count(*) FROM witnesses WHERE subgraph_minimal IS NOT 0") == [(0,)]
    for size in (6, 4, 5):
        search(size, keep=5)
    assert contents(DB) == contents("upwards.db")


def test_no_finished_shard_is_repeated_with_any_split(monkeypatch):
    search(7, db="whole.db")
    tasks = record_tasks(monkeypatch)
    [cell] = search(7, shard="0/2").cells
    assert not cell.complete
    assert not search(7, shard=(1, 3)).cells[0].complete
    assert search(7).cells[0].complete
    search(7, engine="native")
    assert sorted(task.graphs.number for task in tasks) == list(range(cell.shard_count))
    assert contents(DB) == contents("whole.db")


def test_only_new_questions_are_asked(monkeypatch):
    search(6)
    tasks = record_tasks(monkeypatch)
    search(6, goals=["ef1+so", "EF1+TS"])
    assert {str(question.goal) for task in tasks for question in task.questions} == {"EF1+TS"}


def test_the_cap_keeps_the_minimal_and_the_first_of_the_rest():
    notices = []
    search(7, goals="EF", keep="all", db="all.db", notify=notices.append)
    assert notices == []
    [cell] = search(7, goals="EF", keep=20, notify=notices.append).cells
    assert "cap of 20" in notices[0]
    query = "SELECT graph6 FROM witnesses WHERE induced_minimal = ? ORDER BY edges, graph6"
    assert sql(DB, query, 1) == sql("all.db", query, 1)
    assert sql(DB, query, 0) == sql("all.db", query, 0)[:20]
    assert cell.stored == sql(DB, "SELECT count(*) FROM graphs")[0][0] < cell.witnesses


def test_a_smaller_cap_or_another_class_loses_nothing():
    stored = "SELECT graph6 FROM witnesses"
    search(7, goals="EF", classes="min-edges=15", keep=10)
    dense = set(sql(DB, stored))
    search(7, goals="EF", keep=10)
    both = set(sql(DB, stored))
    assert dense < both
    search(7, goals="EF", keep=0)
    assert set(sql(DB, stored)) == both


@pytest.mark.parametrize("lifted", [15, "all"])
def test_lifting_the_cap_redoes_only_shards_that_lost_a_witness(monkeypatch, lifted):
    search(7, keep=lifted, db="direct.db")
    search(7, keep=10)
    losers = sql(
        DB,
        "SELECT number FROM shards WHERE non_minimal > "
        "(SELECT count(*) FROM findings WHERE shard = number AND findings.non_minimal)",
    )
    tasks = record_tasks(monkeypatch)
    search(7, keep=lifted)
    search(7, keep=lifted)
    assert [(task.graphs.number,) for task in tasks] == losers
    assert 0 < len(losers) < 16
    assert contents(DB) == contents("direct.db")


def test_the_record_is_kept_past_the_cap_with_its_range():
    search("4,5,7", goals="EF1+PO", keep=0)
    record = "SELECT alpha, least_up_to FROM least_alphas"
    assert sql(DB, record) == [("3/4", 5)]
    assert search(6, goals="EF1+PO").cells[0].least_alpha >= Fraction(3, 4)
    assert sql(DB, record) == [("3/4", 7)]
    # A weaker goal than the record says nothing about it.
    search(8, goals="1/2-EF1+PO")
    assert sql(DB, record) == [("3/4", 7)]
    [cell] = search(9, goals="EF1+PO", keep=0).cells
    assert (cell.least_alpha, sql(DB, record)) == (Fraction(2, 3), [("2/3", 7)])


@pytest.mark.parametrize(
    "other",
    [
        {"engine": "sat"},
        {"engine": "brute"},
        pytest.param({"enumerator": "geng"}, marks=needs_geng),
    ],
)
def test_other_engines_and_enumerators_agree_in_one_catalog(other):
    first, second = search("5-6", keep=2), search("5-6", keep=2, **other)
    assert [(cell.witnesses, cell.complete) for cell in second.cells] == [(1, True), (6, True)]
    assert first.first_witnesses == second.first_witnesses
    assert sql(DB, "SELECT count(*), (SELECT count(*) FROM census) FROM sweeps") == [(4, 2)]


@pytest.mark.parametrize(
    "other", [{"engine": "brute"}, pytest.param({"enumerator": "geng"}, marks=needs_geng)]
)
def test_a_sweep_that_misses_a_witness_is_caught_by_another(monkeypatch, other):
    search(5)
    plant(monkeypatch, lambda task, tally: {"witnesses": 0, "kept": (), "least_fair": None})
    with pytest.raises(CheckError, match=f"disagree.*only native finds the graph {K23}"):
        search(5, **other)
    assert sql(DB, "SELECT complete, dispute IS NULL FROM census") == [(0, 0)]


def test_sat_refutes_a_false_witness_and_the_cell_stays_disputed(monkeypatch):
    path = canonical_graph6(from_graph6("Ch"))
    false = Witness(path, 3, True, Fraction(1, 2))
    lie = {"witnesses": 1, "kept": (false,), "least_fair": false}
    with monkeypatch.context() as patch:
        plant(patch, lambda task, tally: task.graphs.number == 0 and lie)
        with pytest.raises(CheckError, match="engines disagree") as error:
            search(4)
    assert path in str(error.value)
    assert contents(DB)["witnesses"] == contents(DB)["records"] == []
    assert sql(DB, "SELECT complete FROM census") == [(0,)]
    assert sql(DB, "SELECT outcome FROM runs") == [("failed",)]
    with pytest.raises(CheckError, match="earlier check failed"):
        search(4)


def test_a_total_that_polya_contradicts_is_a_failure(monkeypatch):
    plant(monkeypatch, lambda task, tally: task.graphs.number == 0 and {"graphs": tally.graphs + 1})
    with pytest.raises(CheckError, match="saw 24 graphs, but there are 23"):
        search(5)
    assert sql(DB, "SELECT complete FROM census") == [(0,)]


def test_a_redone_shard_must_agree_with_itself(monkeypatch):
    search(7, keep=0)
    plant(monkeypatch, lambda task, tally: {"witnesses": tally.witnesses + 1})
    with pytest.raises(CheckError, match="two copies of shard"):
        search(7, keep="all")
    assert sql(DB, "SELECT complete FROM census") == [(0,)]


def test_timed_out_graphs_are_unknown_until_a_rerun_decides_them():
    result = search(5, engine="brute", timeout=1e-9)
    [cell] = result.cells
    assert (result.finished, cell.complete, cell.unknown > 0) == (False, False, True)
    result = search(5, engine="brute")
    [cell] = result.cells
    assert (result.finished, cell.complete, cell.unknown, cell.witnesses) == (True, True, 0, 1)


@pytest.mark.parametrize("step", ["settle_minimality", "certify_minimal"])
def test_a_rerun_finishes_what_follows_the_sweep(monkeypatch, step):
    def interrupt(*_):
        raise KeyboardInterrupt

    search("5-7", db="unbroken.db")
    real = getattr(witnesses, step)
    monkeypatch.setattr(witnesses, step, interrupt)
    with pytest.raises(KeyboardInterrupt):
        search("5-7")
    assert contents(DB) != contents("unbroken.db")
    monkeypatch.setattr(witnesses, step, real)
    search("5-7")
    assert contents(DB) == contents("unbroken.db")
    assert sql(DB, "SELECT outcome FROM runs") == [("interrupted",), ("finished",)]


@pytest.mark.parametrize(("vertices", "engine"), [(13, "auto"), (10, "sat"), (10, "brute")])
def test_a_search_of_days_says_so_before_it_starts(monkeypatch, vertices, engine):
    def stop(message):
        raise KeyboardInterrupt(message)

    tasks = record_tasks(monkeypatch)
    with pytest.raises(KeyboardInterrupt, match=r"roughly [\d,]+ (days|years)"):
        search(vertices, engine=engine, notify=stop)
    assert tasks == []


def test_progress_ends_at_the_whole():
    updates = []
    search("5-6", agents="3-4", progress=lambda *update: updates.append(update))
    assert updates == sorted(updates)
    assert updates[-1] == (pytest.approx(1), 23 + 122)


@pytest.mark.parametrize("forks", [True, False])
def test_a_script_needs_no_main_guard(forks):
    Path("script.py").write_text(
        "import cutfair.search.workers.pool\n"
        f"cutfair.search.workers.pool._FORKS = {forks}\n"
        "print('started')\n"
        "print(cutfair.run_search(vertices=6, agents=3, goals='EF1+SO', jobs=2).cells[0].witnesses)"
    )
    done = subprocess.run([sys.executable, "script.py"], capture_output=True, text=True)
    assert (done.stdout, done.stderr) == ("started\n6\n", "")


def test_numpy_numbers_are_numbers():
    numbers = {"jobs": np.int64(1), "keep": np.int32(5), "extra_seconds": np.int64(600)}
    shard = np.int8(0), np.int8(1)
    [cell] = run_search(vertices=5, agents=3, goals="EF1+TS", shard=shard, **numbers).cells
    assert (cell.witnesses, cell.complete) == (1, True)


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("jobs", np.eye(3)),
        ("jobs", np.True_),
        ("classes", 3),
        ("classes", None),
        ("classes", ["planar", 3]),
        ("stream", 0),
        ("stream", io.StringIO("DFw\n")),
        ("scheduler", 8786),
        ("db", 1),
        ("notify", True),
        ("progress", "yes"),
        ("extra_seconds", "long"),
        ("extra_seconds", float("nan")),
        ("wait_seconds", 0),
    ],
)
def test_a_wrong_type_gets_one_line_and_creates_nothing(name, value):
    with pytest.raises(InputError, match=name.removesuffix("es")) as error:
        run_search(vertices=5, agents=3, **{name: value})
    assert "\n" not in str(error.value)
    assert list(Path().iterdir()) == []
