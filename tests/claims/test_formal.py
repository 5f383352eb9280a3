"""Which claims are said to be machine-checked. `make proofs` keeps the shipped list true."""

import json
import re
from pathlib import Path

import cutfair
from cutfair.claims import outcomes
from cutfair.claims.outcomes import COQ_THEOREMS, machine_checked_theorems
from cutfair.claims.statements import CLAIMS

THEOREMS = Path(__file__).parents[2] / "proofs/Theorems.v"


def test_each_label_names_a_theorem_that_is_stated_and_checked():
    stated = re.findall(r"^Theorem (\w+)", THEOREMS.read_text(encoding="utf-8"), re.MULTILINE)
    assert machine_checked_theorems() == set(stated)
    for claim, (theorem, scope) in COQ_THEOREMS.items():
        assert claim in CLAIMS
        assert {theorem, *re.findall(r"\w+_\w+", scope)} <= machine_checked_theorems()


def test_confirm_names_the_theorem_or_null_and_keeps_the_status(cli):
    run = cli("confirm", "lemma-1", "example-1", "--json", "--jobs", 1)
    records = map(json.loads, run.stdout.splitlines())
    assert [(record["status"], record["formal"]) for record in records] == [
        ("no-counterexample", "lemma_1"),
        ("confirmed", None),
    ]
    assert [claim.formal for claim in cutfair.list_claims()] == ["lemma_1", None]


def test_a_theorem_that_the_build_did_not_list_is_not_named(cli, monkeypatch):
    assert "Machine-checked as lemma_1." in cli("confirm", "lemma-1", "--jobs", 1).stdout
    monkeypatch.setattr(outcomes, "machine_checked_theorems", frozenset)
    assert [claim.formal for claim in cutfair.list_claims()] == [None]
    assert "lemma_1" not in cli("catalog", "list", "--claims").stdout


def test_no_label_covers_an_algorithm():
    claims = {claim.claim: claim for claim in cutfair.list_claims(published=True)}
    for name in ("theorem-2", "theorem-3", "theorem-4", "proposition-1", "corollary-1"):
        assert "algorithm and its running time are not covered" in claims[name].formal_text
    for name in ("algorithm-1", "algorithm-4", "lemma-3", "lemma-4", "claim-3", "observation-1"):
        assert claims[name].formal is None


def test_the_list_of_claims_and_the_report_name_the_theorem_with_its_scope(cli, tmp_path):
    cli("confirm", "lemma-1", "--jobs", 1)
    label = "Machine-checked as lemma_1. At every size"
    assert label in " ".join(cli("catalog", "list", "--claims").stdout.split())
    assert cli("report", tmp_path / "report").returncode == 0
    assert label in (tmp_path / "report/index.html").read_text(encoding="utf-8")
