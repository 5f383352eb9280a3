"""A slip gets one line with what it may have meant, and is never answered for."""

import shlex

import pytest

MINE = """
import cutfair

@cutfair.notion
def balanced(allocation):
    return True

@cutfair.graph_class
def even_order(graph):
    return len(graph) % 2 == 0
"""
DECIDE = "decide K2,3 -n 3 --define mine.py -g"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("CUTFAIR_DB", raising=False)
    (tmp_path / "mine.py").write_text(MINE)


def refusal(cli, line):
    result = cli(*shlex.split(line))
    assert (result.returncode, result.stdout, result.stderr.count("\n")) == (2, "", 1)
    return result.stderr


@pytest.mark.parametrize(
    ("line", "meant"),
    [
        ("serch", "search"),
        ("decide petersn -n 3 -g EF1", "petersen"),
        ("allocations Karat -n 3", "karate"),
        ("allocate K2.3 -n 3", "K2,3"),
        ("check cycle6 0|1", "C6"),
        ("decide mine.pyy -n 3 -g EF1", "'mine.py'"),
        ("proof", "prove"),
        ("census", "catalog census"),
        ("catalogue list", "catalog"),
        ("catalog lst", "list"),
        (f"{DECIDE} EF1+OP", "EF1+PO"),
        (f"{DECIDE} EF1-PO", "EF1+PO"),
        (f"{DECIDE} efi+ts", "EF1+TS"),
        (f"{DECIDE} 2/3-EF1,PO", "2/3-EF1+PO"),
        (f"{DECIDE} EF3,PO", "EF3+PO"),
        (f"{DECIDE} EF1+balancd", "EF1+balanced"),
        ("allocations K2,3 -n 3 -g lexmin", "LEXIMIN"),
        ("prove -m 5 -n 3 -g EF1TS", "EF1+TS"),
        ("catalog list --published -g EF1+OP", "PO"),
        ("graphs -m 5 --class plnar", "planar"),
        ("graphs -m 5 --class maxdegree=3", "max-degree=3"),
        ("graphs -m 5 --class girth", "girth=K"),
        ("graphs -m 5 --define mine.py --class evenorder", "even_order"),
        ("confirm thm-2", "theorem-2"),
        ("search -m 4..6", "4-6"),
        ("search -m '4 to 6'", "4-6"),
        ("prove -g EF1 -n 3 -m 4\N{EN DASH}6", "4-6"),
        ("search -m 6-4", "4-6"),
        ("search -n '[3, 5]'", "3,5"),
    ],
)
def test_a_slip_gets_a_suggestion(cli, line, meant):
    assert f"(did you mean {meant}?)" in refusal(cli, line)


@pytest.mark.parametrize(
    "line",
    [
        "xyzzy",
        f"{DECIDE} fair",
        f"{DECIDE} '2/3 EF1+PO'",
        f"{DECIDE} 1/2-balanced",
        "graphs -m 5 --class nonplanar",
        "graphs -m 5 --class disconnected",
        "graphs -m 5 --class girth<5",
        "confirm theorem-9",
        "search -m 4-",
    ],
)
def test_another_question_is_not_suggested(cli, line):
    assert "did you mean" not in refusal(cli, line)


@pytest.mark.parametrize(
    "line",
    [
        *("catalog list", "catalog list --claims", "catalog census", "catalog show K2,3"),
        *("catalog audit", "report site", "refute max.py:claim --witnesses"),
    ],
)
def test_a_missing_catalog_points_to_the_published_results(cli, line, tmp_path):
    (tmp_path / "max.py").write_text("def claim(graph, agents): return True")
    assert "--published reads" in refusal(cli, line)


def test_a_merge_cannot_take_the_published_results(cli):
    assert "--published" not in refusal(cli, "catalog merge all.db part.db")


def test_prove_points_to_search_for_a_goal_that_it_cannot_take(cli):
    assert "search" in refusal(cli, "prove -m 5 -n 3 -g EF1+MNW")


@pytest.mark.parametrize(
    "line",
    [
        "refute other.py:claim -m 4 -n 3 --class even_order",
        "verify --algorithm other.py:claim -m 4 -n 3 -g balanced",
        "search -m 4 -n 3 -g balanced --class other.py:even_order",
    ],
)
def test_another_file_cannot_replace_a_defined_name_in_silence(cli, tmp_path, line):
    (tmp_path / "other.py").write_text(f"{MINE}\ndef claim(graph, agents): return True")
    assert "defined twice, in mine.py and in other.py" in refusal(cli, f"{line} --define mine.py")


def test_a_claim_may_stand_in_the_defined_file_or_import_from_it(cli, tmp_path):
    claim = "\ndef claim(graph, agents): return True"
    (tmp_path / "shared_notions.py").write_text(MINE + claim)
    (tmp_path / "other.py").write_text(f"import shared_notions{claim}")
    for file in ("shared_notions.py", "other.py"):
        line = f"refute {file}:claim -m 4 -n 3 -j 1 --class even_order --define shared_notions.py"
        assert cli(*line.split()).returncode == 0
