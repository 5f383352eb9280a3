import os
import re
import sqlite3
from fractions import Fraction
from pathlib import Path

import pytest
from search_support import K23, sql
from support import multipartite

from cutfair.api.all_graphs import run_search
from cutfair.catalog import database
from cutfair.catalog.cells import read_cells
from cutfair.catalog.database import catalog_path, reading, transaction, writing
from cutfair.catalog.published import reading_published
from cutfair.catalog.schema import MIGRATIONS
from cutfair.encodings.certificates import certify
from cutfair.jobs.run import Settings, running
from cutfair.jobs.witnesses import add_witness, settle_minimality
from cutfair.model.errors import CheckError, IncompleteError, InputError
from cutfair.model.goals import Goal
from cutfair.model.questions import Question

DB = Path("cutfair.db")
QUESTION = Question(3, Goal.parse("EF1+PO"))
MANUAL = Path(__file__).parents[3] / "docs" / "catalog.md"


def create(path=DB):
    with writing(path):
        pass


def newer():
    create()
    sql(DB, f"PRAGMA user_version = {len(MIGRATIONS) + 1}")


def truncated():
    create()
    DB.write_bytes(DB.read_bytes()[:5000])


@pytest.mark.parametrize("opening", [reading, writing])
@pytest.mark.parametrize(
    ("make", "complaint"),
    [
        (lambda: DB.write_text("x"), "not a cutfair catalog"),
        (lambda: DB.write_text("my thesis\n" * 500), "not a cutfair catalog"),
        (lambda: sql(DB, "CREATE TABLE runs (distance)"), "not a cutfair catalog"),
        (newer, "newer version"),
        (truncated, "damaged"),
    ],
)
def test_other_files_are_refused_untouched(opening, make, complaint):
    make()
    before = DB.read_bytes()
    with pytest.raises(InputError, match=complaint), opening(DB):
        pass
    assert (DB.read_bytes(), list(Path().iterdir())) == (before, [DB])


@pytest.mark.parametrize("path", [".", "no/such/folder.db", "x" * 300])
def test_an_impossible_path_is_bad_input(path):
    with pytest.raises(InputError):
        create(path)


def test_reading_creates_and_changes_nothing():
    with pytest.raises(InputError, match="no catalog"), reading():
        pass
    with pytest.raises(InputError, match="no catalog"), writing(create=False):
        pass
    assert list(Path().iterdir()) == []
    create()
    with pytest.raises(InputError, match="readonly"), reading() as db:
        db.execute("DELETE FROM runs")
    assert list(Path().iterdir()) == [DB]


def test_a_read_only_catalog_is_read_without_side_files(monkeypatch):
    run_search(vertices=5, agents=3, goals="EF1+TS", jobs=1)
    DB.chmod(0o444)
    # Modes do not bind the superuser, as whom tests often run.
    monkeypatch.setattr(os, "access", lambda path, mode: False)
    with reading() as db:
        assert [cell.witnesses for cell in read_cells(db)] == [1]
        assert list(Path().iterdir()) == [DB]


def test_the_path_comes_from_the_environment_and_is_only_a_path(monkeypatch):
    monkeypatch.setenv("CUTFAIR_DB", "what? 100% #1.db")
    create(None)
    assert list(Path().iterdir()) == [catalog_path()] == [Path("what? 100% #1.db")]


def test_an_older_format_is_migrated_by_writers_and_left_alone_by_readers(monkeypatch):
    create()
    migrations = [*MIGRATIONS, lambda db: db.execute("CREATE TABLE later (x)")]
    monkeypatch.setattr("cutfair.catalog.database.MIGRATIONS", migrations)
    with reading() as db:
        assert "later" in db.table_names()
    assert sql(DB, "PRAGMA user_version") == [(len(MIGRATIONS),)]
    create()
    assert sql(DB, "PRAGMA user_version") == [(len(migrations),)]
    assert sql(DB, "SELECT * FROM later") == []


def test_a_transaction_is_all_or_nothing_and_foreign_keys_hold():
    def write_an_orphan(db):
        with transaction(db):
            db.execute("INSERT INTO runs (command, version, started) VALUES ('a', 'b', 'c')")
            db.execute("INSERT INTO certificates VALUES ('DFw', 3, 'EF1', x'00')")

    with writing() as db, pytest.raises(sqlite3.IntegrityError):
        write_an_orphan(db)
    assert sql(DB, "SELECT * FROM runs") == []


def test_a_full_disk_is_incomplete_work():
    def fill():
        with writing() as db:
            db.execute("PRAGMA max_page_count = 1")
            db.execute("INSERT INTO runs VALUES (1, zeroblob(99999), '', '', '', 0, '')")

    with pytest.raises(IncompleteError, match="disk is full"):
        fill()


def test_witnesses_from_elsewhere_are_settled_and_set_records():
    def add(db, size, alpha):
        graph = multipartite(2, size)
        return add_witness(db, graph, QUESTION, origin="hunt", confirmed_by=["native"], alpha=alpha)

    with writing() as db:
        add(db, 5, Fraction(4, 5))
        add(db, 3, Fraction(3, 4))
        add(db, 7, Fraction(6, 7))
    with running(Settings(jobs=1), None) as run:
        settle_minimality(run, [QUESTION])
    assert sql(DB, "SELECT alpha, graph6, least_up_to FROM least_alphas") == [("3/4", K23, None)]
    assert sql(DB, "SELECT smallest FROM witnesses ORDER BY vertices") == [(1,), (0,), (0,)]


def test_a_witness_with_another_graphs_certificate_is_refused():
    proof = certify(multipartite(2, 3), 3, QUESTION.goal)
    with writing() as db, pytest.raises(CheckError, match="certificate"):
        add_witness(
            db, multipartite(2, 5), QUESTION, origin="hunt", confirmed_by=[], certificate=proof
        )
    assert sql(DB, "SELECT * FROM graphs") == []


def test_the_manuals_queries_run_and_its_tables_are_the_catalogs():
    run_search(vertices="4-7", agents=3, jobs=1)
    manual = MANUAL.read_text()
    queries = re.findall(r"```sql\n(.*?)```", manual, re.DOTALL)
    assert queries
    for query in queries:
        assert sql(DB, query), query
    for (name,) in sql(DB, "SELECT name FROM sqlite_master WHERE type IN ('table', 'view')"):
        assert f"`{name}`" in manual


@pytest.mark.parametrize("opening", [writing, reading_published])
def test_too_old_an_sqlite_is_named_and_nothing_is_called_damaged(opening, monkeypatch):
    monkeypatch.setattr(sqlite3, "sqlite_version_info", (3, 29, 0))
    with pytest.raises(InputError, match=r"^a catalog needs SQLite 3\.30 or later"), opening():
        pass
    assert list(Path().iterdir()) == []


# What SQLite has gained since 3.30, as far as a pattern can tell.
LATER_SQL = re.compile(
    r"\b(RETURNING|MATERIALIZED|STRICT|GENERATED ALWAYS|DROP COLUMN|DISTINCT FROM|sqlite_schema)\b"
    r"|\b(RIGHT|FULL)( OUTER)? JOIN|->>|\b(iif|unixepoch|concat|concat_ws|string_agg|unhex)\("
    r"|ON CONFLICT\s+DO UPDATE|pragma_table_list"
)


def test_no_statement_needs_a_later_sqlite():
    assert LATER_SQL.search("INSERT INTO runs DEFAULT VALUES RETURNING id")
    sources = list(Path(database.__file__).parent.rglob("*.py"))
    assert len(sources) > 10
    assert [path.name for path in sources if LATER_SQL.search(path.read_text("utf-8"))] == []


def test_connect_gets_only_its_address_by_position(monkeypatch):
    connect = sqlite3.connect
    monkeypatch.setattr(sqlite3, "connect", lambda address, **named: connect(address, **named))
    create()
    with reading() as db:
        assert read_cells(db) == []
