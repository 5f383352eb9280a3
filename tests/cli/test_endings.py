"""`cite`, the summary of `confirm`, and output that stays JSON whatever the user's code prints."""

import json
import re
from pathlib import Path

import pytest

NOISY = """
import os
import cutfair

print("loading")

@cutfair.notion
def noisy(allocation):
    print("chatter")
    return True

@cutfair.notion
def solver(allocation):
    os.write(1, b"chatter")
    return True

@cutfair.graph_class
def loud(graph):
    print("chatter")
    return True

def claim(graph, agents):
    print("chatter")
    return True

def deal(graph, agents):
    print("chatter")
    return [list(graph)[start::agents] for start in range(agents)]
"""
CARELESS = """
import signal
import cutfair

@cutfair.notion
def careless(allocation):
    try:
        signal.raise_signal(signal.SIGINT)
        return True
    except:
        return False
"""


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("CUTFAIR_DB", raising=False)
    (tmp_path / "mine.py").write_text(NOISY)


def test_cite_agrees_with_the_citation_file(cli):
    cff = (Path(__file__).parents[2] / "CITATION.cff").read_text(encoding="utf-8")
    bibtex = cli("cite").stdout
    assert bibtex.count("{") == bibtex.count("}")
    plain = re.sub("[{}]", "", bibtex)
    facts = re.findall(r'(?:title|version|year|- name): "?([^"\n]+)', cff.partition("\n")[2])
    assert len(facts) == 6
    assert [fact for fact in facts if fact not in plain] == []
    authors = re.findall(r"family-names: (\w+)\s+given-names: (\w+)", cff)
    assert f"author = {' and '.join(map(', '.join, authors))}," in plain


def test_confirm_ends_with_a_summary_that_is_no_json_line(cli):
    summary = "2 claims checked: 2 confirmed; 0 refuted.\n"
    assert cli("confirm", "example-1", "example-2").stdout.endswith(f"\n\n{summary}")
    result = cli("confirm", "example-1", "example-2", "--json")
    assert len([json.loads(line) for line in result.stdout.splitlines()]) == 2
    assert result.stderr == f"cutfair: {summary}"


def test_the_summary_names_what_does_not_hold_as_printed(cli, monkeypatch):
    from cutfair.claims.statements import CLAIMS, Claim

    for name, status in {"lemma-1": "corrected", "lemma-2": "refuted"}.items():
        monkeypatch.setitem(
            CLAIMS, name, Claim(lambda lab, status=status: (status, "Seen."), "So.")
        )
    result = cli("confirm", "lemma-1", "lemma-2")
    assert result.returncode == 1
    assert result.stdout.endswith("checked: 1 corrected (lemma-1); 1 refuted (lemma-2).\n")


@pytest.mark.parametrize(
    "line",
    [
        "decide K2,3 -n 3 -g noisy --define mine.py",
        "check K2,3 0|1|2,3,4 -g noisy --define mine.py",
        "allocations K2,3 -n 3 -g noisy --define mine.py",
        "search -m 4 -n 3 -g EF1 --class mine.py:loud -j 1",
        "refute mine.py:claim -m 4 -n 3 -j 1",
        "verify --algorithm mine.py:deal -g noisy --define mine.py -m 4 -n 3 -j 1",
    ],
)
def test_what_a_function_prints_is_no_result(cli, line):
    result = cli(*line.split(), "--json")
    assert [json.loads(line) for line in result.stdout.splitlines()]
    assert "chatter" in result.stderr


def test_nor_is_what_a_solver_prints_in_a_worker(cli_process):
    line = "search -m 4 -n 3 -g solver+noisy -j 2 --define mine.py --json"
    result = cli_process(*line.split())
    assert json.loads(result.stdout)["complete"]
    assert "chatter" in result.stderr


def test_a_function_that_catches_ctrl_c_gives_no_verdict(cli):
    Path("mine.py").write_text(CARELESS)
    result = cli("decide", "P3", "-n", 2, "-g", "careless", "--define", "mine.py")
    assert (result.returncode, result.stdout.partition(":")[0]) == (3, "unknown")


def test_an_incomplete_search_does_not_end_with_a_plain_none(cli):
    words = ["prove", "-m", 6, "-n", 3, "-g", "EF1+PO", "-j", 1, "--shard", "900/1000"]
    assert cli(*words).stdout.endswith("none found so far; the search is incomplete\n")
