"""`prove` with any goal, a class, the user's notions, --no-lemmas and --first."""

import json
import re
from pathlib import Path

import pytest

import cutfair
from cutfair.jobs import prove as prove_job
from cutfair.model.graph6 import from_graph6
from cutfair.search.sources.classes import GraphClass

NOTIONS = """
import cutfair

@cutfair.notion(symmetric=True)
def balanced(allocation):
    sizes = [len(bundle) for bundle in allocation.bundles]
    return max(sizes) - min(sizes) <= 1

@cutfair.notion
def first_leads(allocation):
    return allocation.values[0] == allocation.low + 1 and len(allocation.bundles[0]) == 1

@cutfair.notion
def apart(allocation):
    return not any({0, 1} <= bundle for bundle in allocation.bundles)

@cutfair.notion
def independent(allocation):
    return not any(allocation.graph.subgraph(bundle).edges for bundle in allocation.bundles)
"""
FAIRNESS = "EF", "EFX", "EFX00", "EFXpm", "EF2", "4/5-EF1", "4/5-EFX"
EFFICIENCY = "", "+wTS", "+TS", "+PO", "+SO", "+MMS", "+LEXIMIN"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("CUTFAIR_DB", raising=False)
    Path("mine.py").write_text(NOTIONS)


def rows(run):
    assert run.returncode == 0, run.stderr
    return [json.loads(line) for line in run.stdout.splitlines()]


def outcome(cli, command, words, *extra):
    db = "--db", f"{command}.db"
    cells = rows(cli(command, *words.split(), *extra, "-j1", "--json", *db))
    listed = rows(cli("catalog", "list", "--json", *db))
    keys = "goal", "agents", "vertices", "class", "witnesses", "complete"
    return (
        sorted(tuple(cell[key] for key in keys) for cell in cells),
        {(row["goal"], row["agents"], row["graph6"]) for row in listed},
    )


@pytest.mark.parametrize(
    "words",
    [
        *(f"-m 5 -n 2-4 {' '.join(f'-g {f}{e}' for e in EFFICIENCY)}" for f in FAIRNESS),
        "-m 6 -n 3-4 -g EF1+SO -g EFX+PO -g EFX00 -g 4/5-MMS+SO -g EF1+MMS+PO",
        *(
            f"-m 6-7 -n 3 -g EF1+SO -g EF1+TS --class {text}"
            for text in (
                "planar",
                "bipartite,connected",
                "min-degree=3,max-edges=12",
            )
        ),
        "-m 6-7 -n 3 -g EF+SO --class forest",
        "-m 6 -n 3 -g EF+SO -g EF1+SO --class outerplanar",
        "-m 7 -n 3 -g EF+wTS --class girth=5",
        "-m 5-6 -n 3 --define mine.py -g EF1+wTS+balanced -g first_leads -g PO+balanced",
    ],
)
def test_prove_and_search_find_the_same_witnesses(cli, words):
    _, witnesses = proved = outcome(cli, "prove", words)
    assert proved == outcome(cli, "search", words, "--keep", "all")
    assert witnesses or "EF2" in words
    # Each catalog checks the other.
    assert cli("catalog", "merge", "prove.db", "search.db", "-j1").returncode == 0


def test_no_lemmas_is_a_second_derivation_beside_the_first(cli):
    words = ["prove", "-m7", "-n3", "-gEF1+PO", "-j1", "--json"]
    [first], [second] = rows(cli(*words)), rows(cli(*words, "--no-lemmas", "--certificate", "c"))
    assert (first["witnesses"], second["witnesses"]) == (3, 3)
    assert (first["lemmas"], second["lemmas"]) == (True, False)
    assert "without the lemmas on EF1" in cli("catalog", "audit", "c").stdout
    assert "Counts proved again: 2" in cli("catalog", "audit", "-j1").stdout


def test_a_cell_with_two_proofs_has_the_evidence_of_one(cli):
    words = ["prove", "-m7", "-n3", "-gEF1+TS", "-j1", "--json"]
    [with_lemmas], [plain] = rows(cli(*words)), rows(cli(*words, "--no-lemmas"))
    assert plain["proofs"] != with_lemmas["proofs"]
    assert "without the lemmas" in plain["evidence"]
    assert rows(cli("catalog", "census", "--json")) == [plain]
    assert "without the lemmas on EF1" in cli("catalog", "census").stdout
    assert "the lemmas that they assume" in cli(*words[:-1]).stdout


def test_a_class_that_is_not_counted_is_not_called_empty(cli):
    run = cli("prove", "-m5", "-n3", "-gEF1+PO", "-j1", "--class", "outerplanar")
    assert ("not counted" in run.stdout, "EF1+PO  none found" in run.stdout) == (True, True)


def test_a_part_of_a_proof_does_not_say_that_there_are_no_graphs(cli):
    assert "not counted" in cli("prove", "-m6", "-n3", "-gEFX", "-j1", "--shard", "0/2").stdout


def test_a_class_is_no_count_of_all_graphs(cli):
    rows(cli("prove", "-m6", "-n3", "-gEF1+SO", "-j1", "--json"))
    run = cli("prove", "-m6", "-n3", "-gEF1+SO", "-j1", "--class", "min-degree=3")
    assert "not counted" in run.stdout
    graph6 = re.search(r"graph6 (\S+)", run.stdout)[1]
    assert GraphClass.parse("min-degree=3").contains(from_graph6(graph6))
    counts = {cell["class"]: cell["witnesses"] for cell in rows(cli("catalog", "census", "--json"))}
    assert counts["all"] == 6 > counts["min-degree=3"] > 0
    assert cli("catalog", "audit", "-j1").returncode == 0


def test_first_stops_at_one_witness_and_claims_no_count(cli):
    words = ["prove", "-m4,9", "-n3", "-gEF1+SO", "-j1", "--first", "--json"]
    for _ in range(2):
        none, some = rows(cli(*words))
        assert (none["witnesses"], none["complete"]) == (0, True)
        assert (some["witnesses"], some["complete"], some["certified"]) == (1, False, False)
    assert cli("catalog", "audit", "-j1").returncode == 0


def test_many_witnesses_are_announced_and_still_counted(cli, monkeypatch):
    monkeypatch.setattr(prove_job, "_MANY_WITNESSES", 2)
    run = cli("prove", "-m7", "-n3", "-gEF1+SO", "-j1", "--json")
    assert [cell["witnesses"] for cell in rows(run)] == [24]
    assert run.stderr.count("many witnesses") == 1
    assert "cutfair search" in " ".join(run.stderr.split())


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("-g EF1+MNW", "is MNW"),
        ("-g EF1 --class chordal", "class chordal"),
        ("-g EF1+independent --define mine.py", "reads .graph"),
        ("-g EFX --first --certificate c", "whole count"),
    ],
)
def test_what_prove_cannot_take_is_refused_before_any_work(cli, words, cause):
    run = cli("prove", "-m6", "-n3", *words.split())
    assert run.returncode == 2
    assert cause in " ".join(run.stderr.split())
    assert not Path("cutfair.db").exists()


def test_a_notion_that_is_seen_to_depend_on_the_numbering_is_refused(cli):
    run = cli("prove", "-m6", "-n3", "-gEF1+apart", "--define", "mine.py", "-j1")
    assert (run.returncode != 0, "numbered" in run.stderr) == (True, True)


def test_a_certificate_says_that_it_trusts_the_function(cli, cli_process):
    words = ["-m5", "-n3", "-gEF1+wTS+balanced", "-j1", "--certificate", "c", "--json"]
    rows(cli("prove", "--define", "mine.py", *words))
    assert "the code of balanced" in json.loads(Path("c/count.json").read_text())["trusts"]
    assert "trusting balanced" in cli("catalog", "audit", "c", "--define", "mine.py").stdout
    without = cli_process("catalog", "audit", "c")
    assert (without.returncode, "give --define" in without.stdout) == (3, True)
    assert "--define" in cli_process("catalog", "audit", "-j1").stdout


def test_a_certificate_is_checked_with_its_own_function_only(cli, cli_process):
    words = ["-m6", "-n3", "-gEF1+balanced", "-j1", "--certificate", "c"]
    table = cli("prove", "--define", "mine.py", *words).stdout
    assert "with balanced also trusts that function" in table
    assert "without the lemmas on EF1" in table
    # On 6 vertices this one has the same shards and reasons, so every proof would pass.
    Path("other.py").write_text(NOTIONS.replace("<= 1", "<= 0"))
    manifest = Path("c/count.json")
    record = json.loads(manifest.read_text())
    assert "<= 1" in record["functions"]["balanced"]["source"]
    for elsewhere in ({}, {"python": "3.0", "digest": "0" * 64}):
        record["functions"]["balanced"] |= elsewhere
        manifest.write_text(json.dumps(record))
        assert cli("catalog", "audit", "c", "--define", "mine.py").returncode == 0
        run = cli_process("catalog", "audit", "c", "--define", "other.py")
        assert (run.returncode, "another function named balanced" in run.stdout) == (3, True)


def test_a_count_is_not_reused_once_the_data_of_its_function_change():
    def near(allocation):
        return max(allocation.values) - allocation.low <= int(Path("gap.txt").read_text())

    counts = []
    for gap in "1", "0", "1":
        Path("gap.txt").write_text(gap)
        [proved] = cutfair.prove(5, 3, near, jobs=1).cells
        [swept] = cutfair.run_search(vertices=5, agents=3, goals=near, jobs=1, db="s.db").cells
        assert proved.witnesses == swept.witnesses
        assert proved.evidence.endswith("trusting near")
        counts.append(proved.witnesses)
    assert counts[0] == counts[2] < counts[1]


def test_a_function_that_changes_its_values_gets_the_same_low_in_a_proof():
    def unequal(allocation):
        allocation.values.remove(min(allocation.values))
        return allocation.low < min(allocation.values)

    [proved] = cutfair.prove(5, 3, unequal, jobs=1).cells
    [swept] = cutfair.run_search(vertices=5, agents=3, goals=unequal, jobs=1, db="s.db").cells
    assert proved.witnesses == swept.witnesses < swept.graphs


@pytest.mark.parametrize(
    ("words", "pattern", "forgery", "fault"),
    [
        ("-g EFX", r"M(-?\d+),0:", r"M\1,0,0:", "more numbers"),
        ("-g EFX", r"M(-?\d+),0:", r"M\1:", "needs a slack"),
        ("-g EFX", r"M(-?\d+),0:", r"M\1,1:", "shard"),
        ("-g EFX", r"M(-?\d+),0:", r"E0:", "no rival settles"),
        ("-g EFX", r"M(-?\d+),0:", r"C0:", "no rival cuts more"),
        ("-g first_leads", r"(M-?\d+(?:,-?\d+){4}),-?\d+", r"\1,9", "no reason"),
        ("-g EF1+SO --class outerplanar", r"-E\S{3}", "-E_??", "no obstruction"),
        ("-g EF+SO --class connected", r"/[01]{6}", "/000000", "no obstruction"),
        ("-g EF1+SO --class outerplanar", '"outerplanar"', '"planar"', "no obstruction"),
        ("-g EF1+SO --class outerplanar", r' "class": .*\n', "", "no obstruction"),
        ("-g EF1+TS --class planar", '"recipe_version": 2', '"recipe_version": 1', "version"),
        ("-g first_leads", r' "trusts": .*\n', "", "trusts"),
        ("-g first_leads", r'"first_leads": \{', '"second": {', "trusts"),
    ],
)
def test_audit_rejects_a_false_reason_or_obstruction(cli, words, pattern, forgery, fault):
    common = ["--define", "mine.py", "-j1"]
    cli("prove", "-m6", "-n3", *words.split(), "--certificate", "c", *common)
    assert cli("catalog", "audit", "c", *common).returncode == 0
    manifest = Path("c/count.json")
    forged, changes = re.subn(pattern, forgery, manifest.read_text())
    assert changes > 0
    manifest.write_text(forged)
    run = cli("catalog", "audit", "c", *common)
    assert run.returncode == 1
    assert fault in run.stdout
