"""The checks must fail on planted faults. These tests need Coq, so `make proofs` runs them."""

import subprocess
from dataclasses import replace

import assumptions
import compare
import pytest

import cutfair

PATH = compare.Case([[], [1], [1, 0], [0, 1, 0]], 3, compare.partitions(4, 3))


def compiled(folder, source):
    (folder / "Theorems.v").write_text(source)
    subprocess.run(["coqc", "-R", ".", "Cutfair", "Theorems.v"], cwd=folder, check=True)
    return folder


@pytest.mark.parametrize(
    "planted",
    [
        "Axiom magic : False. Theorem bad : False. Proof. exact magic. Qed.",
        "Theorem bad : False. Admitted.",
        "Require Classical. Theorem bad : forall P, P \\/ ~ P. exact Classical_Prop.classic. Qed.",
        "Unset Guard Checking. Fixpoint loop (n : nat) : False := loop n. Set Guard Checking.\n"
        "Theorem bad : False. Proof. exact (loop 0). Qed.",
    ],
)
def test_a_theorem_that_assumes_something_is_named(tmp_path, planted):
    found = assumptions.faults(compiled(tmp_path, f"Theorem good : True. exact I. Qed.\n{planted}"))
    assert [fault for fault in found if "rests on" in fault] == ["bad rests on an assumption"]


def test_an_admitted_lemma_fails_though_no_theorem_uses_it(tmp_path):
    compiled(tmp_path, "(* Nothing is Admitted. *) Theorem good : True. exact I. Qed.")
    assert assumptions.faults(tmp_path) == []
    (tmp_path / "Lemmas.v").write_text("Lemma unused : False. Admitted.")
    assert assumptions.faults(tmp_path) == ["Lemmas.v has `Admitted`"]


def test_the_shipped_list_must_be_current_and_never_gets_an_unproved_theorem(tmp_path):
    listed = tmp_path / "list.txt"
    listed.write_text("good\nwithdrawn\n")
    compiled(tmp_path, "Theorem good : True. exact I. Qed.")
    with pytest.raises(SystemExit, match="out of date"):
        assumptions.check(tmp_path, listed, write=False)
    assumptions.check(tmp_path, listed, write=True)
    assumptions.check(tmp_path, listed, write=False)
    with pytest.raises(SystemExit, match="bad rests on"):
        assumptions.check(compiled(tmp_path, "Theorem bad : False. Admitted."), listed, write=True)
    assert listed.read_text() == "good\n"


def test_a_difference_from_cutfair_is_named(monkeypatch):
    check = cutfair.check

    def taking_wts_for_ts(*arguments, **options):
        result = check(*arguments, **options)
        return replace(result, notions=result.notions | {"TS": result.notions["wTS"]})

    monkeypatch.setattr(cutfair, "check", taking_wts_for_ts)
    with pytest.raises(SystemExit, match=r"^TS of .* is False in Coq and True in cutfair"):
        compare.compare([PATH])


def test_cases_on_which_a_notion_never_varies_are_too_few():
    with pytest.raises(SystemExit, match=r"do not test .*forest"):
        compare.compare([PATH])
