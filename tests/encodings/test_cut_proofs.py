"""A proof that the solver could not write whole never becomes a certificate."""

import resource
import tempfile
from pathlib import Path

import pytest
from pysat.solvers import Glucose4

import cutfair
from cutfair.search.hunt import walk

CAUSE = "the solver's proof is cut short"
WHOLE_PROOF = Glucose4.get_proof


@pytest.fixture
def _cut_proofs(monkeypatch):
    monkeypatch.setattr(Glucose4, "get_proof", lambda _: ["-2 3"])  # cut in its first line


def test_a_temporary_file_that_cannot_grow_is_incomplete(cli_process):
    def limit_files():
        resource.setrlimit(resource.RLIMIT_FSIZE, (4096, 4096))

    question = ["C13", "-n", 5, "-g", "EF+PO", "--certificate", "proof"]
    run = cli_process("decide", *question, preexec_fn=limit_files)
    assert (run.returncode, run.stderr.count("\n")) == (3, 1)
    assert f"the verdict 'none' has no certificate: {CAUSE}" in run.stderr
    assert not Path("proof").exists()


def test_no_temporary_folder_is_incomplete(monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", "missing")
    with pytest.raises(cutfair.IncompleteError, match="no temporary file"):
        cutfair.decide("K2,3", 3, "EF1+TS", certificate="proof")


@pytest.mark.usefixtures("_cut_proofs")
@pytest.mark.parametrize(
    "command",
    [
        "decide K2,5 -n 3 -g EF1+TS --certificate proof",
        "decide petersen -n 2 -g EF1+SO --certificate proof",
        "confirm theorem-1 -j 1",
        "report site --published -g EF1+TS -n 3 --limit 1 -j 1",
    ],
)
def test_a_cut_proof_is_incomplete(cli, command):
    run = cli(*command.split())
    assert (run.returncode, run.stdout) == (3, "")
    assert CAUSE in run.stderr
    assert not [*Path().rglob("*.drat"), *Path().rglob("*.zip")]


@pytest.mark.usefixtures("_cut_proofs")
def test_a_search_stores_no_cut_proof_and_a_rerun_makes_a_whole_one(cli, monkeypatch):
    search = ["search", "-m", "4-5", "-n", 3, "-g", "EF1+TS", "-j", 1]
    run = cli(*search)
    assert (run.returncode, CAUSE in run.stderr) == (3, True)
    monkeypatch.setattr(Glucose4, "get_proof", WHOLE_PROOF)
    assert cli(*search).returncode == 0
    audit = cutfair.audit(jobs=1)
    assert (audit.failures, audit.certificates) == ([], 1)


@pytest.mark.usefixtures("_cut_proofs")
def test_a_hunt_names_what_it_could_not_store_and_why(cli, monkeypatch):
    monkeypatch.setattr(walk, "count", lambda: range(2))
    run = cli("hunt", "-n", 3, "-g", "EF1+PO", "-m", "4-8", "--seconds", 600, "-j", 1)
    assert run.returncode == 3
    assert "not stored" in run.stderr
    assert CAUSE in run.stderr
    assert cli("catalog", "list", "--json").stdout == ""
