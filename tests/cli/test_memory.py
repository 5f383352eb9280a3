"""Out of memory, every command exits as incomplete with one line."""

import subprocess
import sys

import pytest

from cutfair.search.workers.memory import is_out_of_memory

pytestmark = [pytest.mark.heavy, pytest.mark.skipif(sys.platform != "linux", reason="needs /proc")]

ONE_LINE = (3, "cutfair: out of memory; the result is incomplete\n")
PROVE = "prove", "-m", 6, "-n", 3, "-g", "EF1+PO"
DECIDE = "decide", "K2,3", "-n", 3, "-g", "EF1+PO", "--engine", "sat"
SEARCH = "search", "-m", 5, "-n", 3, "--engine", "sat"

# The real solver runs out: one clause makes it ask for a thousand million variables.
SCRIPT = """
import resource, sys
from cutfair.cli.main import main
from cutfair.encodings.formula import Solver

def limit(spare_bytes):
    used = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
    resource.setrlimit(resource.RLIMIT_AS, (used + spare_bytes,) * 2)

def abort(solver, *_):
    limit(20_000_000)
    solver._glucose.add_clause([10**9])

def load(*_, **__):
    limit(1_000_000)
    import pysolvers

setattr(Solver, *{"abort": ("solve", abort), "load": ("__init__", load)}[sys.argv[1]])
main(sys.argv[2:])
"""


@pytest.mark.parametrize(
    ("fault", "command"),
    [
        *(("abort", (*PROVE, "-j", jobs)) for jobs in (1, 2)),
        *(("load", (*PROVE, "-j", jobs)) for jobs in (1, 2)),
        ("abort", DECIDE),
        ("abort", (*SEARCH, "-j", 1)),
    ],
)
def test_a_solver_without_memory(fault, command):
    words = [sys.executable, "-c", SCRIPT, fault, *map(str, command)]
    run = subprocess.run(words, capture_output=True, text=True, timeout=300)
    assert (run.returncode, run.stderr) == ONE_LINE


@pytest.mark.parametrize("command", [("refute",), ("verify", "-g", "EF1", "--algorithm")])
def test_a_function_of_the_users_without_memory(cli, tmp_path, command):
    (file := tmp_path / "greedy.py").write_text("def claim(graph, agents):\n    [0] * 2**60\n")
    run = cli(*command, f"{file}:claim", "-m", 4, "-n", 3, "-j", 1)
    assert (run.returncode, run.stderr) == ONE_LINE


def test_other_errors_are_not_taken_for_it():
    assert not any(map(is_out_of_memory, [ImportError("no module"), OSError(28, "disk"), None]))
