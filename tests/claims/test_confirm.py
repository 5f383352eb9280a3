import json
import re
from dataclasses import replace
from pathlib import Path

import pytest
from support import multipartite

import cutfair
from cutfair.algorithms import ef1_wts
from cutfair.claims import lemmas, statements
from cutfair.claims.experiments import QUICK
from cutfair.claims.statements import CLAIMS
from cutfair.jobs import paper
from cutfair.model.names import named_graph
from cutfair.search.engines import native

MANUAL = (Path(__file__).parents[2] / "docs/paper.md").read_text(encoding="utf-8")
DOCUMENTED = {
    claim: status
    for status, claims in re.findall(r"^\| ([a-z-]+) \|[^|]+\|(.+)", MANUAL, re.MULTILINE)
    for claim in re.findall(r"`(.+?)`", claims)
}


def test_every_claim_has_the_documented_status_and_goes_into_the_catalog(cli):
    run = cli("confirm", "--json")
    records = {record["claim"]: record for record in map(json.loads, run.stdout.splitlines())}
    assert run.returncode == 0
    assert {name: record["status"] for name, record in records.items()} == DOCUMENTED
    assert records["theorem-5"]["status"] == "corrected"
    assert "for n = 3-5," in records["theorem-5"]["evidence"]
    assert [claim.claim for claim in cutfair.list_claims()] == list(CLAIMS)
    with pytest.warns(UserWarning, match="not searched"):
        stored = cutfair.list_witnesses(goals=["EF1+SO"])
    assert {witness.agents for witness in stored} == set(range(3, 11))
    assert cutfair.audit(sample=3, jobs=1).failures == []


@pytest.mark.parametrize(
    ("claim", "owner", "name", "fault"),
    [
        ("theorem-1", statements, "multipartite", lambda two, d: multipartite(two, d + 1)),
        ("theorem-5", statements, "repaired_theorem_5_graph", statements.printed_theorem_5_graph),
        ("theorem-3", ef1_wts, "restore_wts", lambda board: board.reach("wTS")),
        ("claim-4", ef1_wts, "restore_wts", lambda board: board.reach("wTS")),
        ("lemma-1", lemmas, "ef1_envies", lambda *_: False),
        ("lemma-2", lemmas, "gain", lambda *_: 0),
        ("claim-1", lemmas, "_has_no_good_for", lambda *_: True),
        ("proposition-2", lemmas, "is_forest", lambda _: True),
        ("example-1", lemmas, "FIGURE_1", named_graph("P8")),
        ("example-2", lemmas, "FIGURE_1", named_graph("P8")),
        ("remark-nash-welfare", lemmas, "_THEOREM_1_DEGREES", (4,)),
        ("remark-mixed-ef1", lemmas, "_THEOREM_1_DEGREES", (4,)),
        ("remark-two-thirds", statements, "multipartite", lambda *_: multipartite(2, 3)),
    ],
)
def test_a_planted_fault_refutes_its_claim(cli, monkeypatch, claim, owner, name, fault):
    monkeypatch.setattr(owner, name, fault)
    run = cli("confirm", claim, "--jobs", 1)
    assert (run.returncode, run.stdout.splitlines()[0]) == (1, f"{claim}: refuted")


def test_a_false_existence_theorem_is_refuted_by_the_sweep(cli, monkeypatch):
    monkeypatch.setattr(statements, "_ANY_NUMBER", range(1, 10))  # Theorem 2 from 3 agents on
    run = cli("confirm", "Theorem 2", "--jobs", 1)
    assert run.returncode == 1
    assert "fails on K(2,3)" in run.stdout


def test_the_thorough_theorems_2_and_3_rest_on_certified_counts(cli, monkeypatch):
    monkeypatch.setattr(paper, "THOROUGH", replace(QUICK, proved_graphs=6))
    [result] = cutfair.confirm("theorem-2", thorough=True, jobs=1)
    assert "up to 6 vertices with 4 to 5 agents, by the lemmas of `prove`" in result.evidence
    assert [(cell.certified, cell.witnesses) for cell in cutfair.census()] == [(True, 0)] * 3
    monkeypatch.setattr(statements, "_ANY_NUMBER", range(1, 10))
    run = cli("confirm", "theorem-2", "--thorough", "--jobs", 1, "--json")
    assert (run.returncode, "EF1+TS: fails on K(2,3)" in run.stdout) == (1, True)


def test_a_false_none_confirms_nothing(cli, monkeypatch):
    monkeypatch.setattr(native, "find_allocation", lambda *_: None)
    run = cli("confirm", "theorem-1", "--jobs", 1)
    assert (run.returncode, run.stdout) == (1, "")
    assert "disagree" in run.stderr


def test_an_unknown_claim_changes_nothing(cli):
    assert cli("confirm", "theorem-6").returncode == 2
    assert not Path("cutfair.db").exists()
