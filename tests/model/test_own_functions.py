"""The user's functions: their digests, their travels, their errors and the guard."""

import os
import pickle
import subprocess
import sys
import threading
from functools import partial
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
from support import atlas

import cutfair
from cutfair.model.errors import FunctionError, InputError
from cutfair.model.graph6 import from_graph6
from cutfair.model.own.definitions import define_files, defined
from cutfair.model.own.functions import UserFunction, require_any_numbering
from cutfair.search.workers import pool, run_tasks

K23 = from_graph6("DFw")
FILE = '''
import dataclasses, enum, functools, re
import networkx as nx
import numpy as np
import neighbour

LIMIT, WORDS, PATTERN, ARRAY = 3, {"a", "b", "c"}, nx.path_graph(3), np.arange(3)
Colour = enum.Enum("Colour", "red blue")

@dataclasses.dataclass
class Rule:
    slack: int = 10
    @property
    def room(self):
        return self.slack + 20

@functools.cache
def steps(n):
    return 0 if n == 0 else steps(n - 1) + 30

def shifted(by):
    return lambda n: n + by

shift, rule, unused, letters = shifted(40), Rule(), 50, re.compile("x+")

def mine(graph, default=60):
    """Words."""
    import later
    # A comment.
    total = sum(steps(LIMIT) + neighbour.extra() for _ in WORDS) + shift(default) + rule.room
    total += len(PATTERN.edges) + ARRAY.sum() + Colour.red.value + later.LATE + len(letters.pattern)
    return nx.is_bipartite(graph) and total > 0
'''
FILES = {
    "mine.py": FILE,
    "neighbour.py": "EXTRA = 70\ndef extra():\n    return EXTRA\n",
    "later.py": "LATE = 80\n",
}


@pytest.fixture
def load(monkeypatch):
    monkeypatch.setattr(sys, "path", list(sys.path))
    monkeypatch.setattr(sys, "dont_write_bytecode", True)

    def loaded(old="", new=""):
        for name, text in FILES.items():
            Path(name).write_text(text.replace(old, new))
        return UserFunction.of("mine.py:mine", "class")

    return loaded


def test_the_digest_follows_all_that_the_function_names(load):
    changes = [(f"{number}", f"{number + 1}") for number in (10, 20, 30, 40, 60, 70)]
    changes += [("= 3,", "= 4,"), ('"c"', '"d"'), ("path_graph", "cycle_graph"), ("x+", "y+")]
    changes += [("arange", "ones"), ("red blue", "blue red"), ("is_bipartite", "is_tree")]
    digests = {load(*change).digest for change in [("", ""), *changes]}
    assert len(digests) == len(changes) + 1


def test_the_digest_ignores_the_rest(load):
    changes = [("", ""), ("50", "51"), ("Words", "Prose"), ("A comment.", "Two\n    # lines.")]
    assert len({load(*change).digest for change in changes}) == 1


def test_the_digest_is_the_same_in_a_new_process_and_after_use(load):
    function = load()
    script = (
        "from cutfair.model.own.functions import *; f = UserFunction.of('mine.py:mine', 'class');"
        "f.holds(Graph.from_edges(2, [(0, 1)]));"
        "print(f.digest, UserFunction.of(f.code.function, 'class').digest)"
    )
    environment = os.environ | {"PYTHONHASHSEED": "7"}
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, env=environment)
    assert done.stdout.decode().split() == [function.digest] * 2


def at_most(graph, edges):
    return len(graph.edges) <= edges


def test_every_kind_of_function_has_a_name_and_a_source():
    given = [nx.is_chordal, partial(at_most, edges=5), partial(at_most, edges=6), lambda g: True]
    chordal, five, six, anything = (UserFunction.of(one, "class") for one in given)
    assert (chordal.name, "networkx" in chordal.source) == ("is_chordal", True)
    assert five.name.startswith("at_most_")
    assert (five.name != six.name, "edges=5" in five.source) == (True, True)
    assert (anything.name[:7], "lambda g: True" in anything.source) == ("lambda_", True)
    assert [one.holds(K23) for one in (chordal, five, six, anything)] == [False, False, True, True]
    assert UserFunction.of(nx.is_chordal, "class") == chordal


def test_functions_reach_a_process_that_lacks_their_files(load, monkeypatch):
    monkeypatch.setattr(pool, "_FORKS", False)
    cell = {}
    exec("LIMIT = 5\ndef small(graph):\n    return len(graph) < LIMIT", cell)
    given = [load(), cell["small"], nx.is_chordal, partial(at_most, edges=6)]
    functions = [UserFunction.of(one, "class") for one in given]
    Path("mine.py").unlink()
    Path("neighbour.py").unlink()
    found = dict(run_tasks(partial(UserFunction.holds, graph=K23), functions, 2))
    assert [found[one] for one in functions] == [True, False, False, True]


def test_a_traceback_has_its_lines_where_the_file_is_missing(monkeypatch):
    monkeypatch.setattr(pool, "_FORKS", False)
    Path("gone.py").write_text("\ndef f(graph):\n    return 7 // 0\n")
    function = UserFunction.of("gone.py", "class")
    Path("gone.py").unlink()
    with pytest.raises(FunctionError, match=r'gone.py", line 3, in f\n +return 7 // 0'):
        list(run_tasks(partial(UserFunction.holds, graph=K23), [function], 2))


def test_a_function_that_cannot_be_packed_runs_forked_and_says_so_elsewhere(monkeypatch):
    lock = threading.Lock()
    function = UserFunction.of(lambda graph: not lock.locked(), "class")
    ask = partial(UserFunction.holds, graph=K23)
    assert pickle.loads(pickle.dumps(function)).holds(K23)
    monkeypatch.setattr(pool, "_FORKS", False)
    with pytest.raises(FunctionError, match="cannot be sent to a worker"):
        list(run_tasks(ask, [function], 2))


@pytest.mark.parametrize("jobs", [1, 2])
@pytest.mark.parametrize(
    ("function", "words"),
    [
        (lambda graph: 1 / 0, "(?s)ZeroDivisionError on the graph DFw.*Traceback.*1 / 0"),
        (lambda graph: sys.exit(0), "raised SystemExit"),
        (lambda graph: next(iter(())), "raised StopIteration"),
        (lambda graph: None, "`return` missing.* DFw"),
        (lambda graph: (True for _ in graph), "must return True or False"),
        (nx.check_planarity, "must return True or False"),
    ],
)
def test_a_fault_is_never_a_verdict(function, words, jobs):
    functions = [UserFunction.of(function, "class")]
    with pytest.raises(FunctionError, match=words):
        list(run_tasks(partial(UserFunction.holds, graph=K23), functions, jobs))


def test_numpy_and_cutfair_have_truth_values():
    assert UserFunction.of(lambda graph: np.int8(2) > 1, "class").holds(K23) is True
    claim = UserFunction.of(lambda graph, n: cutfair.decide(graph, n, "EF1+TS"), "claim")
    assert (claim.holds(K23, 2), claim.holds(K23, 3)) == (True, False)


def test_the_guard_stops_with_the_pair():
    sound = UserFunction.of(nx.is_chordal, "class")
    for graph in atlas(5):
        require_any_numbering(sound, graph, sound.holds(graph))
    unsound = UserFunction.of(lambda graph: graph.degree(0) == 2, "class")
    with pytest.raises(FunctionError, match=r"numbered.*\n  True on the graph DFw.*\n  False on"):
        require_any_numbering(unsound, K23, True, tries=20)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("absent.py:f", "cannot read absent.py"),
        ("two.py:h", "no function 'h' .it defines f, g"),
        ("two.py", "name the claim"),
        ("two.py:g", r"must take \(graph, agents\)"),
        ("f", "FILE.py:FUNCTION"),
    ],
)
def test_a_function_that_cannot_be_loaded_is_bad_input(text, words):
    Path("two.py").write_text("def f(graph, agents): pass\ndef g(graph): pass")
    with pytest.raises(InputError, match=words):
        UserFunction.of(text, "claim")


def test_a_file_defines_what_it_marks():
    Path("a.py").write_text(
        "import cutfair\n@cutfair.graph_class(hereditary=True)\ndef Small(g): return len(g) < 9\n"
        "rich = cutfair.notion(lambda a: a.low > 1)\ndef helper(): pass"
    )
    define_files("a.py", "./a.py")
    assert (list(defined("class")), list(defined("notion"))) == (["small"], ["rich"])
    assert UserFunction.of(defined("class")["small"], "class").hereditary
    Path("b.py").write_text("import cutfair\nrich = cutfair.notion(lambda a: a.low > 2)")
    with pytest.raises(InputError, match="rich is defined twice"):
        define_files("a.py", "b.py")
    Path("c.py").write_text("def broken(:")
    with pytest.raises(FunctionError, match="SyntaxError"):
        define_files("c.py")


def test_a_notion_that_a_claim_names_in_text_is_part_of_it(monkeypatch):
    def claim(graph, agents):
        return cutfair.decide(graph, agents, "EF1 + rich")

    claims = []
    for notion in (lambda one: one.low > 0, lambda one: one.low > 9):
        cutfair.notion(notion, name="rich")
        claims.append(UserFunction.of(claim, "claim"))
    assert claims[0] != claims[1]
    monkeypatch.setattr(pool, "_FORKS", False)
    found = dict(run_tasks(lambda one: one.holds(from_graph6("DFw"), 3), claims, 2))
    assert [found[one] for one in claims] == [True, False]
