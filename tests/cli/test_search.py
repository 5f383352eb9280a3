import json
import shlex
import subprocess
import sys
from pathlib import Path

import pytest
from search_support import K23, contents, sql

SMALL = ["search", "-m", "5-6", "-n", "3", "-g", "ef1+ts", "-j", "1"]


def records(done):
    return [json.loads(line) for line in done.stdout.splitlines()]


def test_the_default_search_fits_one_screen(cli, monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")
    done = cli("search")
    lines = done.stdout.splitlines()
    assert (done.returncode, done.stderr) == (0, "")
    assert len(lines) <= 22
    assert max(map(len, lines)) <= 80
    [eight] = [line for line in lines if "11,302" in line]
    assert [part.split() for part in eight.split("|")[1:]] == [
        ["0", "4", "0", "0"],
        ["0", "14", "0", "0"],
        ["0", "342", "301", "42"],
    ]


def test_json_has_one_object_for_each_cell_of_the_domain(cli):
    done = cli("search", "-m", "4-5", "-n", "3-4", "-g", "EF1+TS", "-j", "1", "--json")
    keys = ["vertices", "agents", "goal", "graphs", "witnesses", "unknown", "complete"]
    assert [[record[key] for key in keys] for record in records(done)] == [
        [4, 3, "EF1+TS", 7, 0, 0, True],
        [5, 3, "EF1+TS", 23, 1, 0, True],
        [5, 4, "EF1+TS", 23, 0, 0, True],
    ]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("-g EF0", "unknown goal"),
        ("--class round", "unknown class"),
        ("-m 9-4", "empty"),
        ("-m 3 -n 3", "more vertices"),
        ("-n 1", "at least 2 agents"),
        ("-n 2-99999", "limit"),
        ("-m 5-40", "limit of 14"),
        ("-m 30 --class tree --engine brute", "limit"),
        ("--shard 3/3", "I/K"),
        ("--shard 1", "I/K"),
        ("--keep -1", "keep"),
        ("--timeout nan", "time limit"),
        ("--jobs 0", "jobs"),
        ("--from missing.g6", "cannot read missing.g6"),
        ("--from x --enumerator geng", "only one"),
        ("--db nowhere/x.db", "no folder"),
    ],
)
def test_bad_input_exits_2_and_creates_nothing(cli, arguments, cause):
    done = cli("search", *arguments.split())
    assert (done.returncode, done.stdout, done.stderr.count("\n")) == (2, "", 1)
    assert cause in done.stderr
    assert list(Path().iterdir()) == []


def test_a_finished_part_exits_0_but_is_shown_as_incomplete_until_merged(cli):
    for index in range(2):
        done = cli(*SMALL, "--shard", f"{index}/2", "--db", f"{index}.db")
        assert done.returncode == 0
        assert "+ incomplete" in done.stdout
    done = cli("catalog", "merge", "all.db", "0.db", "-j", "1")
    assert "incomplete cells: 2" in done.stderr
    done = cli("catalog", "merge", "all.db", "1.db", "-j", "1", "--json")
    assert (done.returncode, done.stderr) == (0, "")
    assert [(r["witnesses"], r["complete"]) for r in records(done)] == [(1, True), (1, True)]


def test_undecided_graphs_exit_3(cli):
    done = cli(*SMALL, "--engine", "brute", "--timeout", "1e-9")
    assert done.returncode == 3
    assert "0?" in done.stdout


def test_the_logged_command_repeats_the_search(cli):
    cli(*SMALL, "--class", "planar", "--keep", "3")
    [(command,)] = sql("cutfair.db", "SELECT command FROM runs")
    assert cli(*shlex.split(command)[1:], "--db", "again.db").returncode == 0
    assert contents("again.db") == contents("cutfair.db")


def test_graphs_pipe_into_a_search(cli, cli_process):
    listed = cli("graphs", "-m", "5", "--class", "bipartite").stdout
    done = cli_process("search", "--from", "-", "-n", "3", "-g", "EF1+TS", input=listed)
    assert done.returncode == 0
    assert "among the graphs of stream:" in done.stdout
    assert f"K(2,3), graph6 {K23}" in done.stdout


def test_graphs_are_counted_and_sharded(cli):
    assert cli("graphs", "-m", "2-7", "--count").stdout == f"{1 + 2 + 7 + 23 + 122 + 888}\n"
    parts = [cli("graphs", "-m", "6", "--shard", f"{index}/3").stdout for index in range(3)]
    assert sorted("".join(parts).split()) == sorted(set(cli("graphs", "-m", "6").stdout.split()))
    assert all(parts)


@pytest.mark.parametrize("arguments", ["", "-m 5-40", "-m 5 --class round", "-m 5 --shard 2/2"])
def test_graphs_refuses_bad_input_before_it_prints(cli, arguments):
    done = cli("graphs", *arguments.split())
    assert (done.returncode, done.stdout) == (2, "")


@pytest.mark.parametrize(
    ("arguments", "start", "status"),
    [("graphs -m 13", b"L", 0), ("catalog list --published --json", b'{"graph6"', 3)],
)
def test_output_streams_and_ends_quietly_on_a_closed_pipe(arguments, start, status):
    command = [sys.executable, "-m", "cutfair", *arguments.split()]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        assert process.stdout.readline().startswith(start)
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", status)
