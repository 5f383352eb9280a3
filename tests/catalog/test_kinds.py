"""Every table has its kind, and a new kind needs only a `Kind` and a migration."""

from dataclasses import dataclass
from pathlib import Path

import pytest
from search_support import sql

import cutfair
from cutfair.catalog import contents, published
from cutfair.catalog.database import temporary
from cutfair.catalog.kinds import Kind, Listing, references
from cutfair.catalog.schema import MIGRATIONS

FOLDER = Path("results")
GOALS = ("EF", "EFX+SO")
JOINED = (
    "SELECT name, data, sweeps.goal, parts.goal, command LIKE '%-g ' || name || ' %' "
    "FROM toys JOIN sweeps ON sweeps.id = sweep JOIN runs ON runs.id = run "
    "JOIN parts ON toy = toys.id ORDER BY name"
)


@dataclass
class Toy:
    name: str


def toy_migration(db):
    db.execute(
        "CREATE TABLE toys (id INTEGER PRIMARY KEY, name TEXT UNIQUE, data BLOB, "
        "run INTEGER REFERENCES runs (id), sweep INTEGER REFERENCES sweeps (id))"
    )
    db.execute(
        "CREATE TABLE parts (toy INTEGER REFERENCES toys, graph6 TEXT, agents INTEGER, "
        "goal TEXT, FOREIGN KEY (graph6, agents, goal) REFERENCES witnesses)"
    )
    db.execute("CREATE TABLE scraps (name TEXT PRIMARY KEY)")


def read_toys(db):
    return [Toy(name) for (name,) in db.execute("SELECT name FROM toys ORDER BY name")]


TOYS = Kind(
    tables=("toys", "parts", "scraps"),
    published=("toys", "parts"),
    impossible={"toys": {"a toy is empty": "length(data) = 0"}},
    audit=lambda db: (f"{toy.name} is no goal" for toy in read_toys(db) if toy.name not in GOALS),
    unaudited={"scraps": "the scraps"},
    listings=(Listing("toys", "List the toys instead.", read_toys, "no toy", ("name",)),),
)


@pytest.fixture
def _toy_tables():
    MIGRATIONS.append(toy_migration)
    yield
    MIGRATIONS.pop()


@pytest.fixture
def toy_catalogs(_toy_tables, monkeypatch):
    """Two catalogs, whose toys, runs and sweeps all have the id 1."""
    monkeypatch.setattr(contents, "KINDS", [*contents.KINDS, TOYS])
    for goal in GOALS:
        db = f"{goal}.db"
        cutfair.run_search(vertices=6, agents=3, goals=goal, db=db, jobs=1)
        sql(db, "INSERT INTO toys VALUES (1, ?, x'00ff', 1, 1)", goal)
        sql(db, "INSERT INTO parts SELECT 1, max(graph6), 3, goal FROM witnesses")
        sql(db, "INSERT INTO scraps VALUES (?)", goal)
    return [f"{goal}.db" for goal in GOALS]


def tables_without_exactly_one_kind():
    listed = contents.all_tables()
    with temporary() as db:
        existing = db.table_names()
    return {
        name for name in listed + existing if (listed.count(name), name in existing) != (1, True)
    }


def test_every_table_belongs_to_one_kind():
    assert tables_without_exactly_one_kind() == set()


@pytest.mark.usefixtures("_toy_tables")
def test_a_table_of_no_kind_or_of_two_is_noticed(monkeypatch):
    assert tables_without_exactly_one_kind() == set(TOYS.tables)
    monkeypatch.setattr(contents, "KINDS", [*contents.KINDS, TOYS, Kind(("runs",), ())])
    assert tables_without_exactly_one_kind() == {"runs"}


def test_a_table_comes_after_those_that_it_refers_to():
    tables, public = contents.all_tables(), {*contents.published_tables(), "sweeps"}
    with temporary() as db:
        for place, table in enumerate(tables):
            parents = {reference.to for reference in references(db, table)}
            assert parents <= set(tables[:place]), table
            assert table not in public or parents <= public, table


def test_a_new_kind_is_merged(toy_catalogs):
    cutfair.merge_catalogs("all.db", toy_catalogs * 2, jobs=1)
    assert sql("all.db", JOINED) == [(goal, b"\0\xff", goal, goal, 1) for goal in GOALS]
    assert sql("all.db", "SELECT count(*) FROM scraps") == [(2,)]
    sql("EF.db", "UPDATE toys SET data = x'01'")
    with pytest.raises(cutfair.CheckError, match=r"disagree in toys.*nothing was merged"):
        cutfair.merge_catalogs("all.db", ["EF.db"], jobs=1)


def test_a_new_kind_is_published_with_the_witnesses_that_it_names(toy_catalogs, monkeypatch):
    monkeypatch.setattr(contents, "_GROUP_LIMITS", (0,))
    for number, db in enumerate(toy_catalogs * 2):
        cutfair.export(FOLDER, format="published", db=db, add=number > 0)
    sql("EF.db", "UPDATE toys SET data = x'01'")
    with pytest.warns(UserWarning, match="differs in 1 of the rows of toys"):
        cutfair.export(FOLDER, format="published", db="EF.db", add=True)
    with published.reading_published(FOLDER) as results:
        rows = results.execute(JOINED).fetchall()
    assert rows == [(goal, b"\0\xff", goal, goal, 1) for goal in GOALS]
    assert not (FOLDER / "scraps.tsv").exists()
    assert cutfair.audit(FOLDER, sample=1, jobs=1).failures == []


@pytest.mark.usefixtures("toy_catalogs")
@pytest.mark.parametrize(
    ("damage", "failures"),
    [
        ("name = name", []),
        ("data = x''", ["the table toys: a toy is empty (rows: 1)"]),
        ("name = 'top'", ["top is no goal"]),
        ("name = x'00'", ["the table toys: an entry has the wrong type (rows: 1)"]),
    ],
)
def test_a_new_kind_is_audited(damage, failures):
    sql("EF.db", f"UPDATE toys SET {damage}")
    result = cutfair.audit(db="EF.db", sample=1, jobs=1)
    assert (result.failures, "the scraps" in result.skipped) == (failures, True)


@pytest.mark.usefixtures("toy_catalogs")
def test_a_new_kind_is_listed(cli):
    assert cli("catalog", "list", "--toys", "--db", "EF.db").stdout.split() == [
        "name",
        "----",
        "EF",
    ]
    assert cli("catalog", "list", "--toys", "--db", "EF.db", "-n3").returncode == 2
