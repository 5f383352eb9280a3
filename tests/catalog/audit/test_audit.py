import json
import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest
from pysat.formula import CNF
from pysat.solvers import Minisat22
from search_support import sql

import cutfair
from cutfair.encodings.certificates import Certificate
from cutfair.model.names import named_graph
from cutfair.search.canonical import canonical_graph6

# It has EF1+TS allocations, so its proof must show each of them dominated.
NEEDS_RIVALS = "K1,3,4"


def prove(graph, goal, folder="proof", agents=3):
    return cutfair.decide(graph, agents, goal, certificate=folder, nearest=False)


def edit_manifest(change):
    path = Path("proof/manifest.json")
    record = json.loads(path.read_text())
    change(record)
    path.write_text(json.dumps(record))


def assert_rejected(cli, cause, *arguments):
    run = cli("catalog", "audit", *arguments)
    assert run.returncode == 1
    assert cause in run.stdout


@pytest.mark.parametrize("goal", ["EF", "EFX+wTS", "EF1+TS", "EF1+PO", "2/3-EF1+PO", "EF1+SO"])
@pytest.mark.parametrize("graph", ["K1,1,9", "K4+K1", "petersen"])
def test_certificates_of_both_verdicts_pass(graph, goal):
    verdict = prove(graph, goal).verdict
    result = cutfair.audit("proof")
    assert (result.passed, result.certificates) == (True, 1)
    assert f": {verdict} for {goal}" in result.proved[0]
    for formula in Path("proof").glob("*.cnf"):
        with Minisat22(bootstrap_with=CNF(from_file=formula)) as solver:
            assert not solver.solve()


@pytest.mark.parametrize("ending", ["", "0\n"])
def test_a_cut_short_proof_is_rejected(cli, ending):
    prove("petersen", "EF+TS")
    proof = Path("proof/none.drat")
    proof.write_text("".join(proof.read_text().splitlines(keepends=True)[:3]) + ending)
    assert_rejected(cli, "none.drat", "proof")


@pytest.mark.parametrize("files", [["none.drat"], ["none.drat", "none.cnf"]])
def test_a_proof_of_another_graph_is_rejected(cli, files):
    prove("petersen", "EF+TS")
    prove("K2,3", "EF1+TS", "other")
    for name in files:
        shutil.copy(Path("other", name), "proof")
    assert_rejected(cli, files[-1], "proof")


def test_a_manifest_moved_to_a_graph_that_is_no_witness_is_rejected(cli):
    prove("K2,3", "EF1+TS")
    edit_manifest(lambda record: record.update(graph6="DhC"))
    assert_rejected(cli, "not the formula", "proof")


def test_a_changed_formula_is_rejected(cli):
    prove("K2,3", "EF1+TS")
    with Path("proof/none.cnf").open("a") as formula:
        formula.write("-1 0\n")
    assert_rejected(cli, "not the formula", "proof")


@pytest.mark.parametrize(
    ("lie", "cause"),
    [
        (lambda rival: rival.update(values=[99, 99, 99]), "not what the manifest says"),
        (lambda rival: rival["bundles"][0].extend(rival["bundles"][1]), "no partition"),
    ],
)
def test_a_false_dominating_allocation_is_rejected(cli, lie, cause):
    prove(NEEDS_RIVALS, "EF1+PO")
    edit_manifest(lambda record: lie(record["rivals"][0]))
    assert_rejected(cli, cause, "proof")


def test_a_false_optimum_is_rejected(cli):
    prove("K2,3", "EF1+SO")
    worse = {"bundles": [[0, 2], [1], [3, 4]], "values": [3, 3, 4]}
    edit_manifest(lambda record: record.update(optimum=worse))
    assert_rejected(cli, "optimal.cnf", "proof")


def test_an_unfair_allocation_is_rejected(cli):
    prove("K2,3", "EF1")
    unfair = {"bundles": [[0], [1], [2, 3, 4]], "values": [3, 3, 6]}
    edit_manifest(lambda record: record.update(allocation=unfair))
    assert_rejected(cli, "is not EF1", "proof")


@pytest.mark.parametrize("name", ["manifest.json", "optimal.drat", "none.cnf"])
def test_a_missing_file_is_rejected(cli, name):
    prove("K2,3", "EF1+SO")
    Path("proof", name).unlink()
    assert_rejected(cli, f"{name} is missing", "proof")


def test_a_zip_file_is_audited_too(cli):
    prove("K2,3", "EF1+SO")
    archive = Certificate.read("proof").to_bytes()
    Path("proof.zip").write_bytes(archive)
    assert cli("catalog", "audit", "proof.zip").returncode == 0
    Path("proof.zip").write_bytes(archive[:-30])
    assert_rejected(cli, "damaged", "proof.zip")


def test_foreign_files_are_never_overwritten(cli):
    Path("manifest.json").write_text("mine")
    assert cli("decide", "K2,3", "-n", 3, "-g", "EF1", "--certificate", ".").returncode == 2
    assert Path("manifest.json").read_text() == "mine"


@pytest.mark.parametrize(
    ("script", "status"),
    [("echo 's VERIFIED'", 0), ("echo 's NOT VERIFIED'", 1), ("echo 's VERIFIED'; kill -9 $$", 3)],
)
def test_drat_trims_verdict_is_read_strictly(cli, monkeypatch, tmp_path, script, status):
    prove("K2,3", "EF1+TS")
    Path("drat-trim").write_text(f'#!/bin/sh\n[ -s "$1" ] && [ -s "$2" ] || exit 9\n{script}\n')
    Path("drat-trim").chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path))
    assert cli("catalog", "audit", "proof").returncode == status


@pytest.fixture(scope="module")
def searched(tmp_path_factory):
    path = tmp_path_factory.mktemp("audit") / "searched.db"
    cutfair.run_search(vertices="4-6", agents="3-4", goals=["EF1+TS", "EF1+SO"], db=path, jobs=1)
    return path


@pytest.fixture
def edit(searched):
    shutil.copy(searched, "cutfair.db")

    def execute(script):
        with closing(sqlite3.connect("cutfair.db")) as connection:
            connection.executescript(script)

    return execute


def test_a_searched_catalog_passes_and_can_be_certified_whole(edit):
    before = cutfair.audit(jobs=1)
    assert (before.passed, before.witnesses, before.certificates) == (True, 11, 3)
    assert cutfair.audit(certify=True, jobs=2).stored == 8
    after = cutfair.audit(jobs=1)
    assert (after.passed, after.certificates) == (True, 11)
    assert cutfair.audit(sample=4, jobs=1).witnesses == 4


SPARE = "graph6 = (SELECT max(graph6) FROM witnesses WHERE NOT induced_minimal)"
# Every row agrees that 6 vertices have no witness for the goal and 3 agents.
HUSH = """
CREATE TEMP TABLE hushed AS SELECT id FROM sweeps WHERE (vertices, agents, goal) = (6, 3, '{0}');
DELETE FROM findings WHERE sweep IN hushed;
DELETE FROM witnesses WHERE (vertices, agents, goal) = (6, 3, '{0}');
UPDATE shards SET witnesses = 0, non_minimal = 0, least_alpha = NULL, least_alpha_value = NULL,
    least_alpha_graph6 = NULL WHERE sweep IN hushed;
"""


def moved_to(graph6):
    tables = ("graphs", "witnesses", "findings", "certificates", "records")
    return "".join(f"UPDATE {t} SET graph6 = '{graph6}' WHERE graph6 = 'DFw';" for t in tables)


@pytest.mark.parametrize(
    ("script", "cause"),
    [
        (moved_to(canonical_graph6(named_graph("C5"))), "no witness"),
        (moved_to("D]o"), "canonical"),
        (moved_to("oops"), "graph6"),
        ("UPDATE witnesses SET goal = 'EF1+wTS' WHERE goal = 'EF1+TS'", "no witness"),
        ("UPDATE witnesses SET goal = 'fair' WHERE goal = 'EF1+TS'", "neither built in nor known"),
        ("UPDATE witnesses SET smallest = 1", "smallest is 0"),
        ("UPDATE witnesses SET subgraph_minimal = 0", "subgraph_minimal is 1"),
        ("UPDATE witnesses SET induced_minimal = 1", "induced_minimal is 0"),
        ("UPDATE witnesses SET alpha = '1/9'", "best a"),
        ("UPDATE graphs SET planar = 1 - planar", "invariants"),
        ("UPDATE records SET alpha = '1/9'", "record"),
        ("DELETE FROM records", "beats the record"),
        ("UPDATE shards SET witnesses = 0", "more are stored"),
        ("UPDATE sweeps SET expected_graphs = NULL; UPDATE shards SET graphs = 1", "graphs, not"),
        ("UPDATE certificates SET archive = (SELECT min(archive) FROM certificates)", "another"),
        ("UPDATE certificates SET archive = 'x'", "damaged"),
        ("DELETE FROM graphs", "missing graphs"),
        (f"DELETE FROM witnesses WHERE {SPARE}", "has lost 1 of the witnesses"),
        (f"DELETE FROM findings WHERE {SPARE}; DELETE FROM witnesses WHERE {SPARE}", "its cap"),
        ("UPDATE sweeps SET factor = 0.5", "its factor is 1.0, not 0.5"),
        ("UPDATE sweeps SET efficiency = 'PO'", "its efficiency is SO, not PO"),
        ("UPDATE sweeps SET class = 'connected'", "its expected_graphs is 21, not 23"),
        ("UPDATE sweeps SET class = 'planar', expected_graphs = NULL WHERE vertices = 5", "shard"),
        ("UPDATE sweeps SET class = 'round'", "unknown class"),
        ("UPDATE sweeps SET shard_count = 17", "its shard_count is 16, not 17"),
        ("UPDATE sweeps SET vertices = 60 WHERE id = 1", "no search has"),
        ("UPDATE sweeps SET engine = 'oracle'", "unknown"),
        ("UPDATE sweeps SET keep = 1", "higher cap"),
        ("UPDATE shards SET witnesses = 50000 WHERE number = 0", "unknown among 122 graphs"),
        ("UPDATE shards SET number = 16 WHERE number = 15", "shards beyond its 16"),
        ("UPDATE shards SET graphs = 'many'", "wrong type"),
        ("UPDATE shards SET least_alpha = '1/9' WHERE witnesses", "1/9 beats the record"),
        ("UPDATE shards SET least_alpha = '1/0' WHERE witnesses", "the search of"),
        ("UPDATE shards SET least_alpha_value = 0.1 WHERE witnesses", "0.1 as a number"),
        ("UPDATE shards SET least_alpha_graph6 = 'DhC' WHERE witnesses", "not 3/4 on DhC"),
        ("UPDATE findings SET non_minimal = 1", "may be induced-minimal"),
        ("UPDATE witnesses SET confirmed_by = 'me'", "engines are unknown"),
        ("DROP VIEW census; CREATE VIEW census AS SELECT * FROM sweep_totals", "view census"),
    ],
)
def test_an_edited_catalog_is_rejected(cli, edit, script, cause):
    edit(script)
    assert_rejected(cli, cause, "--jobs", 1)


def test_a_stronger_goal_cannot_have_fewer_witnesses(cli, edit):
    cutfair.run_search(vertices=6, agents=3, goals="EF1+PO", jobs=1)
    edit(HUSH.format("EF1+PO"))
    cause = "EF1+PO and 3 agents: it has fewer witnesses than the search of 6 vertices for EF1+TS"
    assert_rejected(cli, cause, "--jobs", 1, "--sweep-seconds", 0)


def test_rows_that_agree_on_a_false_count_are_caught_by_sweeping_again(edit):
    edit(HUSH.format("EF1+TS"))
    trusting = cutfair.audit(jobs=1, sweep_seconds=0)
    assert (trusting.passed, trusting.sweeps, len(trusting.sampled)) == (True, 0, 10)
    assert "10 not swept again" in trusting.skipped[0]
    [failure] = cutfair.audit(jobs=1).failures
    assert "EF1+TS and 3 agents: shard" in failure


def test_a_large_sweep_is_sampled_which_is_said_and_no_failure(cli):
    cutfair.run_search(vertices=9, agents=4, goals="EF1+TS", jobs=1)
    run = cli("catalog", "audit", "--sweep-seconds", 0.05, "--jobs", 1, "--json")
    report = json.loads(run.stdout)
    [sweep] = report["sampled"]
    assert (run.returncode, report["passed"], report["sweeps"]) == (0, True, 0)
    assert 0 < sweep["shards_swept"] < sweep["shards_done"] == 16
    assert "1 sampled" in report["skipped"][0]
    sql("cutfair.db", "UPDATE shards SET graphs = graphs + 1 - 2 * (number % 2)")
    first, again, other = (cutfair.audit(sweep_seconds=0.05, seed=s, jobs=1) for s in (0, 0, 1))
    assert len(first.failures) == sweep["shards_swept"]
    assert first.failures == again.failures != other.failures


def test_streams_time_outs_and_other_engines_pass():
    Path("graphs.g6").write_text("DFw\nD]o\nDhC\n")
    question = {"agents": 3, "goals": "EF1+TS", "jobs": 1}
    cutfair.run_search(stream="graphs.g6", **question)
    cutfair.run_search(vertices=5, engine="brute", timeout=1e-9, **question)
    cutfair.run_search(vertices=5, engine="sat", classes="bipartite", **question)
    result = cutfair.audit(jobs=1)
    assert (result.passed, result.sweeps) == (True, 2)
    assert result.skipped == ["the counts of 1 of the sweeps: streams are not kept"]


def cut_proof():
    [(archive,)] = sql("cutfair.db", "SELECT archive FROM certificates WHERE rowid = 1")
    return Certificate({**Certificate.from_bytes(archive).files, "none.drat": b"0\n"}).to_bytes()


@pytest.mark.parametrize("bad", [cut_proof, lambda: b"x"])
def test_certify_replaces_a_bad_certificate(cli, edit, bad):
    sql("cutfair.db", "UPDATE certificates SET archive = ? WHERE rowid = 1", bad())
    assert_rejected(cli, "--certify replaces", "--jobs", 1)
    mended = cutfair.audit(certify=True, jobs=1)
    assert (mended.passed, mended.replaced) == (True, 1)
    assert cutfair.audit(jobs=1).passed


def test_a_missing_certificate_leaves_the_audit_incomplete(cli, edit):
    edit("DELETE FROM certificates")
    assert cli("catalog", "audit", "--jobs", 1).returncode == 3


@pytest.mark.parametrize("arguments", [[], ["--certify"], ["nowhere"], ["."]])
def test_nothing_to_audit_is_bad_input_and_creates_nothing(cli, arguments):
    assert cli("catalog", "audit", *arguments).returncode == 2
    assert not list(Path().iterdir())
