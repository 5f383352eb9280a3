"""`prove` through the command: against the sweep, in parts, published, and forged."""

import json
import shutil
import sqlite3
from contextlib import closing
from math import comb, factorial
from pathlib import Path

import pytest

import cutfair
from cutfair.catalog.database import reading
from cutfair.catalog.kinds.proofs import packed, read_proofs, read_recipes
from cutfair.encodings.sizes.shards import shards_of
from cutfair.model.goals import Goal
from cutfair.model.graph6 import from_graph6
from cutfair.model.questions import Question
from cutfair.search import plans
from cutfair.search.canonical import canonical_graph6
from cutfair.search.proving import tasks
from cutfair.search.proving.orders import size_for
from cutfair.search.sources import counts as counting

QUESTION = "-n", 3, "-g", "EF1+PO", "-j", 1
SHARD = "2,3,2"


def cells(run):
    return [json.loads(line) for line in run.stdout.splitlines()]


def counts(run):
    return [(cell["witnesses"], cell["complete"], cell["certified"]) for cell in cells(run)]


def sql(statement, *parameters, db="cutfair.db"):
    with closing(sqlite3.connect(db, isolation_level=None)) as connection:
        return connection.execute(statement, parameters).fetchall()


@pytest.fixture(scope="module")
def _proved(tmp_path_factory):
    folder = tmp_path_factory.mktemp("proved")
    cutfair.prove("4-6", 3, "EF1+PO", db=folder / "cutfair.db", jobs=1)
    cutfair.prove(7, 3, "EF1+PO", certificate=folder / "count", db=folder / "cutfair.db", jobs=1)
    return folder


@pytest.fixture
def proved(_proved):
    shutil.copytree(_proved, Path.cwd(), dirs_exist_ok=True)


def test_prove_and_search_store_the_same_witnesses(cli):
    asked = "-m", "3-7", "-n", "2-6", "-g", "EF1", "-g", "EF1+TS", "-g", "4/5-EF1+PO"
    asked += "-g", "EF1+LEXIMIN", "-j", 1, "--json"
    by_proof = cli("prove", *asked, "--db", "a.db")
    by_sweep = cli("search", *asked, "--keep", "all", "--db", "b.db")
    keys = "vertices", "agents", "goal", "graphs", "witnesses", "complete", "least_alpha"
    assert (by_proof.returncode, by_sweep.returncode) == (0, 0)
    assert [[cell[key] for key in keys] for cell in cells(by_proof)] == [
        [cell[key] for key in keys] for cell in cells(by_sweep)
    ]
    query = "SELECT graph6, agents, goal, smallest, induced_minimal, alpha FROM witnesses"
    assert sql(query, db="a.db") == sql(query, db="b.db") != []
    merged = cutfair.merge_catalogs("a.db", "b.db", jobs=1)
    assert {(cell.certified, cell.source) for cell in merged} == {(True, "builtin")}


@pytest.mark.usefixtures("proved")
def test_the_census_says_what_is_certified_and_a_rerun_does_nothing(cli, monkeypatch):
    monkeypatch.delattr(tasks.ShardProof, "run")
    monkeypatch.delattr(tasks.CandidateProof, "run")
    assert "K(2,3), graph6 DFw (5 vertices, 6 edges)" in cli("prove", "-m", "4-7", *QUESTION).stdout
    cli("search", "-m", 5, "-n", 3, "-g", "EF1+SO", "-j", 1)
    table = cli("catalog", "census").stdout
    assert (table.count("1*"), table.count("3*"), "* certified" in table) == (2, 1, True)
    assert "on 4 vertices" not in cli("catalog", "list", "-g", "EF1+PO").stderr
    assert [record.least_up_to for record in cutfair.records(goals="EF1+PO")] == [7]


def test_parts_are_incomplete_until_they_are_merged(cli):
    for part in (0, 1):
        run = cli("prove", "-m", 7, *QUESTION, "--shard", f"{part}/2", "--db", part, "--json")
        assert (run.returncode, counts(run)[0][1:]) == (0, (False, False))
    for _ in range(2):
        assert cli("catalog", "merge", "cutfair.db", 0, 1, "-j", 1).returncode == 0
        assert counts(cli("catalog", "census", "--json")) == [(3, True, True)]


def test_a_time_out_is_unknown_and_a_rerun_goes_on(cli):
    run = cli("prove", "-m", 6, *QUESTION, "--timeout", 1e-9, "--certificate", "count")
    assert (run.returncode, "0?" in run.stdout, list(Path("count").iterdir())) == (3, True, [])
    assert counts(cli("catalog", "census", "--json")) == [(0, False, False)]
    run = cli("prove", "-m", 6, "-n", 3, "-g", "EF1+PO", "-j", 2, "--json")
    assert (run.returncode, counts(run)) == (0, [(1, True, True)])


def test_an_open_candidate_leaves_the_count_uncertified(cli, monkeypatch):
    real = tasks.CandidateProof
    monkeypatch.setattr(tasks, "CandidateProof", lambda size, graph6, _: real(size, graph6, 0))
    run = cli("prove", "-m", 6, *QUESTION, "--json")
    assert (run.returncode, counts(run)) == (3, [(1, False, False)])


@pytest.mark.parametrize("verdict", [True, False])
def test_a_wrong_verdict_of_the_core_is_a_dispute(cli, monkeypatch, verdict):
    def decide(search, graph6):
        search.witnesses |= {graph6} if verdict else set()

    monkeypatch.setattr(tasks._ShardSearch, "_decide", decide)
    assert cli("prove", "-m", 8 if verdict else 6, *QUESTION).returncode == 1
    assert counts(cli("catalog", "census", "--json"))[0][1:] == (False, False)


@pytest.mark.parametrize("commands", [("prove", "search"), ("search", "prove")])
def test_a_false_zero_is_disputed_by_the_sweep(cli, monkeypatch, commands):
    monkeypatch.setattr(tasks, "settle_shard", lambda *_, **__: ("", set()))
    first, second = (cli(command, "-m", 5, *QUESTION) for command in commands)
    assert (first.returncode, second.returncode) == (0, 1)
    assert "only a search finds DFw" in second.stderr
    assert counts(cli("catalog", "census", "--json"))[0][1:] == (False, False)
    assert cli("prove", "-m", 5, *QUESTION).returncode == 1


@pytest.mark.usefixtures("proved")
@pytest.mark.parametrize("count", [0, 2])
def test_a_sweep_with_another_count_is_not_merged(cli, count):
    cli("search", "-m", 5, *QUESTION, "--db", "other.db")
    sql("UPDATE shards SET witnesses = ? WHERE witnesses", count, db="other.db")
    run = cli("catalog", "merge", "cutfair.db", "other.db")
    assert (run.returncode, f"1 witnesses against {count}" in run.stderr) == (1, True)


def test_each_command_points_to_the_other(cli, monkeypatch):
    run = cli("prove", "-m", 6, "-n", 3, "-g", "EF1+MNW")
    assert (run.returncode, "cutfair search" in run.stderr) == (2, True)
    assert not Path("cutfair.db").exists()
    assert "cutfair prove" in cli("search", "-m", 15, *QUESTION).stderr
    assert "cutfair prove" not in cli("search", "-m", 15, "-g", "MNW").stderr
    monkeypatch.setattr(plans, "WORTH_A_WARNING_SECONDS", 0)
    assert "cutfair prove" in cli("search", "-m", 4, *QUESTION).stderr
    assert "cutfair prove" not in cli("search", "-m", 4, *QUESTION, "--class", "tree").stderr


@pytest.mark.usefixtures("proved")
def test_audit_proves_again_and_says_what_it_skips(cli):
    run = cli("catalog", "audit", "count")
    assert (run.returncode, "is 3 for EF1+PO and 3 agents" in run.stdout) == (0, True)
    cutfair.export("results", format="published")
    cutfair.export("results", format="published", add=True)
    for place in (None, "results"):
        audit = cutfair.audit(place, jobs=1, proof_seconds=float("inf"))
        assert (audit.passed, audit.proofs, audit.unproved) == (True, 4, [])
    audit = cutfair.audit(jobs=1, proof_seconds=0)
    assert (audit.proofs, len(audit.unproved), "--proof-seconds" in audit.skipped[0]) == (
        0,
        4,
        True,
    )


def without_a_shape(recipes, _):
    del recipes[SHARD]


def without_a_candidate(recipes, witness):
    def is_dropped(word):
        return word[0] == "=" and canonical_graph6(from_graph6(word[1:])) == witness

    for name, recipe in recipes.items():
        recipes[name] = " ".join(word for word in recipe.split() if not is_dropped(word))


def with_a_false_exclusion(recipes, _):
    recipes[SHARD] += " =F~~~w"


def with_a_false_reason(recipes, _):
    recipes[SHARD] += " S1:......."


def without_rivals(recipes, _):
    for name, recipe in recipes.items():
        recipes[name] = " ".join(word for word in recipe.split() if word[0] == "=")


FORGERIES = [
    *(without_a_shape, without_a_candidate, without_rivals),
    *(with_a_false_exclusion, with_a_false_reason),
]


@pytest.mark.usefixtures("proved")
@pytest.mark.parametrize("forge", FORGERIES)
def test_audit_rejects_forged_recipes(cli, forge):
    manifest = json.loads(Path("count/count.json").read_text())
    witness = manifest["witnesses"][-1]
    forge(manifest["recipes"], witness)
    with reading() as db:
        assert read_recipes(db, read_proofs(db)[-1]) != manifest["recipes"]
    sql("UPDATE proofs SET recipes = ? WHERE vertices = 7", packed(manifest["recipes"]))
    if forge is without_a_candidate:  # and every count that would give it away
        manifest["witnesses"].remove(witness)
        sql("UPDATE proofs SET witnesses = 2, candidates = candidates - 1 WHERE vertices = 7")
        sql("DELETE FROM witnesses WHERE graph6 = ?", witness)
    Path("count/count.json").write_text(json.dumps(manifest))
    assert cli("catalog", "audit", "count").returncode == 1
    run = cli("catalog", "audit", "-j", 1, "--proof-seconds", "inf")
    assert run.returncode == 1
    assert "FAILED: the proof of EF1+PO for 3 agents on 7 vertices: " in run.stdout


@pytest.mark.usefixtures("proved")
@pytest.mark.parametrize(
    "name", [f"shards/{SHARD}.drat", f"shards/{SHARD}.cnf", "candidates/1.zip", "count.json"]
)
def test_audit_rejects_a_cut_or_missing_file(cli, name):
    file = Path("count", name)
    file.write_bytes(file.read_bytes()[: file.stat().st_size // 2])
    assert cli("catalog", "audit", "count").returncode == 1
    file.unlink()
    assert cli("catalog", "audit", "count").returncode == 1


@pytest.mark.usefixtures("proved")
@pytest.mark.parametrize(
    ("old", "new", "fault"),
    [
        ('"vertices": 7', '"vertices": 17, "vertices": 7', "'vertices' is repeated"),
        ('"recipes": {', f'"recipes": {{"{SHARD}": "",', f"'{SHARD}' is repeated"),
        ('"vertices": 7', '"vertices": 7, "note": 1', "unknown key"),
        ("certificate of a count", "certificate of more", "is not that of a"),
    ],
)
def test_audit_rejects_a_manifest_that_says_more_than_is_checked(cli, old, new, fault):
    manifest = Path("count/count.json")
    manifest.write_text(manifest.read_text().replace(old, new))
    run = cli("catalog", "audit", "count")
    assert (run.returncode, fault in run.stdout) == (1, True)


@pytest.mark.usefixtures("proved")
@pytest.mark.parametrize(
    "name", ["shards/9,9,9.drat", "shards/9,9,9.cnf", "shards/more", "candidates/9.txt", "a.drat"]
)
def test_audit_rejects_a_stray_file(cli, name):
    Path("count/README").write_text("A note is left alone.")
    Path("count", name).write_text("0\n")
    run = cli("catalog", "audit", "count")
    assert (run.returncode, f"{name} is no part of this count" in run.stdout) == (1, True)


@pytest.mark.parametrize("extra", ['"agents": 4', '"complete": true'])
def test_audit_rejects_repeated_and_unknown_keys_in_the_certificate_of_a_graph(cli, extra):
    cutfair.decide("K2,3", 3, "EF1+TS", certificate="graph")
    manifest = Path("graph/manifest.json")
    manifest.write_text(manifest.read_text().replace("{", f"{{{extra},", 1))
    assert cli("catalog", "audit", "graph").returncode == 1


def test_a_count_without_a_shard_is_by_lemma(cli):
    asked = "-m", 16, "-n", 9, "-g", "EF1+PO", "-j", 1
    run = cli("prove", *asked, "--certificate", "count")
    assert ("0L" in run.stdout, "by lemma" in run.stdout, "*" in run.stdout) == (True, True, False)
    for run in cli("prove", *asked, "--json"), cli("catalog", "census", "--json"):
        assert [(cell["certified"], cell["proofs"]) for cell in cells(run)] == [(True, 0)]
    assert "by lemma, with no SAT proof" in repr(cutfair.census()[0])
    assert "by lemma, with no SAT proof" in cli("catalog", "audit", "count").stdout
    assert "1 (1 by lemma; SAT proofs: 0)" in " ".join(cli("catalog", "audit").stdout.split())
    table = cli("catalog", "export", "--format", "latex").stdout
    assert ("L: by lemma" in table, "*" in table) == (True, False)


@pytest.mark.usefixtures("proved")
def test_proofs_counts_the_checked_proofs_even_beside_a_sweep(cli):
    files = len(list(Path("count/shards").glob("*.drat")))
    cli("search", "-m", "7-8", *QUESTION)
    found = cells(cli("catalog", "census", "-m", "7-8", "--json"))
    assert [(cell["source"], cell["proofs"]) for cell in found] == [
        ("builtin", files),
        ("builtin", 0),
    ]
    assert f"by the lemmas and {files} SAT proofs" in cli("catalog", "audit", "count").stdout


def test_the_published_counts_have_a_proof_for_each_shard(cli):
    certified = [
        c for c in cells(cli("catalog", "census", "--published", "--json")) if c["certified"]
    ]
    assert {bool(cell["proofs"]) for cell in certified} == {False, True}
    for cell in certified:
        if (goal := Goal.recorded(cell["goal"])).functions:
            continue  # Its shards depend on the function.
        question = Question(cell["agents"], goal)
        assert cell["proofs"] == len(
            shards_of(size_for(cell["vertices"], question, lemmas=cell["lemmas"]))
        )


def test_the_census_tells_what_is_not_searched_from_what_is_outside_the_domain(cli):
    cli("search", "-m", "4-5", *QUESTION)
    cli("search", "-m", 6, "-n", 4, "-g", "EF1+PO", "-j", 1)
    table = cli("catalog", "census").stdout
    rows = [line.split("|")[1].split() for line in table.splitlines() if "|" in line]
    assert rows[2:] == [["0", "-"], ["1", "."], [".", "0"]]
    assert ". not searched\n- outside the domain" in table


def test_counting_the_graphs_of_a_large_size_takes_the_short_way(cli, monkeypatch):
    monkeypatch.delattr(counting, "_pair_cycles")
    (cell,) = cells(cli("prove", "-m", 40, "-n", 2, "-g", "EF1", "--timeout", 1, "-j", 1, "--json"))
    # Nearly all graphs of this size have no symmetry.
    assert cell["graphs"] / (2 ** comb(40, 2) // factorial(40)) == pytest.approx(1, abs=1e-8)


@pytest.mark.usefixtures("proved")
@pytest.mark.parametrize(
    "change",
    [
        *("witnesses = 0", "least_alpha = '1/2'", "graphs = '9'", "shard_count = 1", "factor = 2"),
        *("recipes = x'00'", "ranking = 'TS'", "goal = 'EF1+SO'", "vertices = 99"),
    ],
)
def test_audit_rejects_a_changed_row_even_without_time(change):
    sql(f"UPDATE proofs SET {change} WHERE vertices = 7")
    assert cutfair.audit(jobs=1, proof_seconds=0).failures
