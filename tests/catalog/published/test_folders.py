"""Auditing a folder of published results, and adding a catalog to one."""

import json
import shutil
from dataclasses import replace
from pathlib import Path

import pytest
from search_support import sql

import cutfair
from cutfair.catalog import contents, published
from cutfair.formats import files

FOLDER = Path("results")
GOALS = ["EF1+TS", "EF1+PO", "EF1+SO"]


def search(vertices, db="cutfair.db", **options):
    cutfair.run_search(**{"agents": 3, "goals": GOALS, **options}, vertices=vertices, db=db, jobs=1)


def publish(folder=FOLDER, **options):
    cutfair.export(folder, format="published", **options)


def texts(folder=FOLDER):
    return {path.name: path.read_text() for path in Path(folder).iterdir()}


def faults():
    return cutfair.audit(FOLDER, sample=1, jobs=1).failures


def rewrite(table, change):
    """Pass each row through `change`, which returns None to delete it."""
    header, *lines = (line.split("\t") for line in texts()[f"{table}.tsv"].splitlines())
    rows = filter(None, (change(dict(zip(header, line, strict=True))) for line in lines))
    lines = ["\t".join(map(str, row)) + "\n" for row in (header, *map(dict.values, rows))]
    (FOLDER / f"{table}.tsv").write_text("".join(lines))
    manifest = published.read_manifest(FOLDER)
    manifest["rows"][table] = len(lines) - 1
    (FOLDER / "manifest.json").write_text(json.dumps(manifest))


def restate(goal, **changes):
    def change(row):
        return row | changes if (row["goal"], row["vertices"]) == (goal, "7") else row

    rewrite("sweep_totals", change)


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    home = tmp_path_factory.mktemp("folders")
    search("4-7", home / "first.db")
    publish(home / "results", db=home / "first.db")
    return home


@pytest.fixture(autouse=True)
def _results(_own_folder, original):
    shutil.copytree(original / "results", FOLDER)


@pytest.mark.parametrize(
    ("goal", "changes", "cause"),
    [
        ("EF1+TS", {"shards_done": 3}, "complete is 0, not 1: 3 of its 16 shards"),
        ("EF1+TS", {"unknown": 1}, "complete is 0"),
        ("EF1+TS", {"shards_done": 3, "shard_count": 3}, "its shard_count is 16"),
        ("EF1+TS", {"factor": 0.5}, "its factor is 1.0"),
        ("EF1+TS", {"efficiency": "SO"}, "its efficiency is TS"),
        ("EF1+TS", {"class": "planar", "expected_graphs": r"\N"}, "graphs, not 3 in 888"),
        ("EF1+TS", {"graphs": r"\N"}, "a count is missing"),
        ("EF1+SO", {"witnesses": 50000}, "50000 witnesses and 0 unknown among 888 graphs"),
        ("EF1+SO", {"witnesses": 25}, "it has 24 witnesses in 888 graphs, not 25"),
        ("EF1+PO", {"witnesses": 2, "stored": 2}, "fewer witnesses than"),
        ("EF1+PO", {"least_alpha": "1/9"}, "beats the record"),
        ("EF1+SO", {"least_alpha": "9/10"}, "its least_alpha is"),
    ],
)
def test_a_false_total_is_rejected(goal, changes, cause):
    restate(goal, **changes)
    assert cause in "\n".join(faults())


def test_a_deleted_witness_is_missed():
    assert faults() == []
    doomed = ("EF1+SO", "7", "1")
    rewrite(
        "witnesses",
        lambda row: (row["goal"], row["vertices"], row["induced_minimal"]) != doomed and row,
    )
    assert "24 of its witnesses are stored, and 22 are" in "\n".join(faults())
    restate("EF1+SO", stored=22)
    assert "2 induced-minimal witnesses are missing" in "\n".join(faults())


def test_the_shipped_results_take_a_catalog_and_keep_every_line(cli):
    shutil.rmtree(FOLDER)
    shutil.copytree(published.FOLDER, FOLDER)
    search(6, goals="EF1+SO")
    search("5-7", goals="4/5-EF1+TS", classes="planar")
    assert cli("catalog", "export", FOLDER, "--format", "published", "--add").returncode == 0
    after = texts()
    for name, text in texts(published.FOLDER).items():
        if name not in ("manifest.json", "records.tsv"):
            assert set(text.splitlines()) <= set(after[name].splitlines()), name
    assert after["sweep_totals.tsv"].count("4/5-EF1+TS\tplanar") == 3
    assert cutfair.audit(FOLDER, sample=1, sweep_seconds=0.2, jobs=1).failures == []


def answers(folder):
    queries = (
        "SELECT vertices, goal, class, graphs, witnesses, complete, least_alpha FROM census",
        "SELECT * FROM least_alphas",
        "SELECT goal, vertices, sum(minimal) FROM (SELECT goal, vertices, minimal FROM omissions "
        "UNION ALL SELECT goal, vertices, 1 FROM witnesses WHERE induced_minimal) GROUP BY 1, 2",
    )
    with published.reading_published(folder) as results:
        return [results.execute(query).fetchall() for query in queries]


@pytest.mark.parametrize("limit", [1000, 0])
def test_adding_gives_what_one_catalog_would_and_twice_changes_nothing(limit, monkeypatch):
    monkeypatch.setattr(contents, "_GROUP_LIMITS", (limit,))
    steps = [
        {"vertices": "4-5"},
        {"vertices": 6, "shard": "0/2"},
        {"vertices": 7, "classes": "min-edges=15"},
        {"vertices": 7, "classes": "max-edges=16"},
        {"vertices": "5-7"},
    ]
    for number, step in enumerate(steps):
        search(**step, db=f"{number}.db")
        search(**step, db="whole.db")
        publish(db=f"{number}.db", add=number > 0)
        once = texts()
        publish(db=f"{number}.db", add=True)
        assert (texts(), faults()) == (once, [])
    publish("whole", db="whole.db")
    assert answers(FOLDER) == answers(Path("whole"))
    # Each catalog brings its own record holders, even past the limit.
    ours, theirs = (set(texts(one)["witnesses.tsv"].splitlines()) for one in (FOLDER, "whole"))
    assert ours == theirs if limit else ours > theirs


@pytest.mark.parametrize(
    ("falsify", "classes"),
    [
        (lambda: restate("EF1+SO", witnesses=25), "all"),
        (lambda: restate("EF1+SO", witnesses=800), "min-edges=2"),
        (
            lambda: rewrite("witnesses", lambda row: row | {"smallest": 0, "subgraph_minimal": 0}),
            "all",
        ),
    ],
)
def test_a_disagreement_writes_nothing(falsify, classes):
    falsify()
    before = texts()
    search("5,7", classes=classes)
    with pytest.raises(cutfair.CheckError, match=r"disagree.*nothing was written"):
        publish(add=True)
    assert texts() == before


def test_a_full_disk_leaves_the_results_whole(monkeypatch):
    def write_text(path, text):
        path.write_text(text[:5])
        if "witnesses" in path.name:
            raise OSError("no space left")

    before = texts()
    search(5, agents=4)
    monkeypatch.setattr(files, "write_text", write_text)
    with pytest.raises(OSError, match="no space"):
        publish(add=True)
    assert texts() == before


@pytest.mark.parametrize("arguments", ["new --format published", "all.g6"])
def test_there_must_be_results_to_add_to(cli, arguments):
    search(4)
    run = cli("catalog", "export", *arguments.split(), "--add")
    assert (run.returncode, "--add" in run.stderr, Path("new").exists()) == (2, True, False)


def test_claims_and_verifications_are_added_with_their_runs(monkeypatch):
    for vertices, db in ((3, "a.db"), (4, "b.db")):
        cutfair.verify("two-agents", vertices=vertices, db=db, jobs=1)
        cutfair.confirm("example-1", db=db, jobs=1)
        sql(db, "UPDATE claims SET evidence = ?", db)
    publish(db="a.db", add=True)
    with pytest.warns(UserWarning, match="differs in 1 of the rows of claims"):
        publish(db="b.db", add=True)
    monkeypatch.setattr(published, "FOLDER", FOLDER)
    expected = cutfair.list_verifications(db="a.db") + cutfair.list_verifications(db="b.db")
    assert cutfair.list_verifications(published=True) == expected
    [ours], [theirs] = cutfair.list_claims(published=True), cutfair.list_claims(db="b.db")
    assert (ours, faults()) == (replace(theirs, evidence="a.db"), [])


def test_a_later_release_renews_the_evidence_of_a_claim():
    for db, version in (("a.db", "0.9.0"), ("b.db", "0.10.0")):
        cutfair.confirm("example-1", db=db, jobs=1)
        sql(db, "UPDATE claims SET evidence = ?", db)
        sql(db, "UPDATE runs SET version = ?", version)
        publish(db=db, add=True)
    with pytest.warns(UserWarning, match="differs in 1 of the rows of claims"):
        publish(db="a.db", add=True)
    assert "\tb.db\t" in (FOLDER / "claims.tsv").read_text()
