"""Stored work on a user's function is reused only while all that it read is unchanged."""

import gzip
import importlib
import json
import py_compile
import sys
from pathlib import Path

import pytest
from search_support import sql

import cutfair
from cutfair.model.own.imports import users_modules
from cutfair.search.workers import pool

REPOSITORY = Path(__file__).parents[2]
DB = "cutfair.db"


@pytest.fixture(autouse=True)
def _own_modules(monkeypatch, tmp_path, no_test_modules):
    monkeypatch.setattr(sys, "path", list(sys.path))
    monkeypatch.setattr(sys, "dont_write_bytecode", False)
    before = set(sys.modules)
    yield
    for name in set(sys.modules) - before:
        if str(tmp_path) in str(vars(sys.modules[name]).get("__file__")):
            del sys.modules[name]


def write(files):
    for name, text in files.items():
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(name).write_text(text)


def claim_file(limit, top=""):
    """`limit` is the body of a function that gives the size of the smallest counterexample."""
    body = limit.replace("\n", "\n    ")
    claim = "def claim(graph, agents):\n    return len(graph) < limit()\n"
    return f"import os, sys\n{top}\ndef limit():\n    {body}\n{claim}"


def refute(claim="mine.py:claim", **options):
    """The size of the counterexample, and whether stored work was reused."""
    notices = []
    asked = {"vertices": "4-5", "agents": 3, "jobs": 1} | options
    found = cutfair.refute(claim, notify=notices.append, **asked)
    return found.vertices, any("reusing stored work" in notice for notice in notices)


READ = "return int(open('limit.txt').read())"
HELPER = {"helper.py": "LIMIT = 9"}, {"helper.py": "LIMIT = 5"}
DATA = {"limit.txt": "9"}, {"limit.txt": "5"}
APPEARS = {}, {"low": ""}
EDITS = {
    "data": (claim_file(READ), *DATA),
    "data at the top": (claim_file("return N", "N = int(open('limit.txt').read())"), *DATA),
    "cached data": (claim_file(READ, "import functools\n@functools.cache"), *DATA),
    "data by numpy": (claim_file("import numpy\nreturn int(numpy.loadtxt('limit.txt'))"), *DATA),
    "import": (claim_file("import helper\nreturn helper.LIMIT"), *HELPER),
    "import by name": (
        claim_file(
            "return find('hel' + 'per').LIMIT", "from importlib import import_module as find"
        ),
        *HELPER,
    ),
    "import twice": (
        claim_file("from helper import LIMIT\nreturn LIMIT", "import helper"),
        *HELPER,
    ),
    "sys.modules": (claim_file("return sys.modules['helper'].LIMIT", "import helper"), *HELPER),
    "relative import": (
        claim_file("return rules.limit()", "from package import rules"),
        {
            "package/__init__.py": "",
            "package/rules.py": "def limit():\n    from . import values\n    return values.LIMIT",
            "package/values.py": "LIMIT = 9",
        },
        {"package/values.py": "LIMIT = 5"},
    ),
    "globals": (
        claim_file("return globals()['hidden']()", "def hidden(): return 9"),
        {},
        {"mine.py": claim_file("return globals()['hidden']()", "def hidden(): return 5")},
    ),
    "globals that hold data": (
        claim_file("return globals()['N']", "N = int(open('limit.txt').read())"),
        *DATA,
    ),
    "data of a module": (
        claim_file("import helper\nreturn helper.LIMIT"),
        {"helper.py": "LIMIT = int(open('limit.txt').read())"} | DATA[0],
        DATA[1],
    ),
    "module by its path": (
        claim_file(
            "spec = util.spec_from_file_location('rules', 'helper.py')\n"
            "spec.loader.exec_module(rules := util.module_from_spec(spec))\nreturn rules.LIMIT",
            "from importlib import util",
        ),
        HELPER[0],
        {"helper.py": "LIMIT = 5\n"},
    ),
    "data of a package": (
        claim_file("return int(pkgutil.get_data('package', 'limit'))", "import pkgutil, package"),
        {"package/__init__.py": "", "package/limit": "9"},
        {"package/limit": "5"},
    ),
    "module that is never named": (
        claim_file("return Rule.newest()", "import rules\nfrom base import Rule"),
        {
            "base.py": "class Rule:\n    newest = classmethod(lambda c: c.__subclasses__()[-1].N)",
            "rules.py": "import base\nclass Small(base.Rule): N = 9",
        },
        {"rules.py": "import base\nclass Small(base.Rule): N = 5"},
    ),
    "missing file": (claim_file("return 5 if os.path.exists('low') else 9"), *APPEARS),
    "missing on opening": (
        claim_file("try: open('low').close()\nexcept OSError: return 9\nreturn 5"),
        *APPEARS,
    ),
    "missing module": (
        claim_file("try: import helper\nexcept ImportError: return 9\nreturn 5"),
        {},
        HELPER[1],
    ),
    "listing": (
        claim_file("return 9 - 4 * ('b' in os.listdir('rules'))"),
        {"rules/a": ""},
        {"rules/b": ""},
    ),
}


@pytest.mark.parametrize("jobs", [1, 2])
@pytest.mark.parametrize("edit", EDITS)
def test_work_is_reused_until_what_it_read_changes(edit, jobs):
    text, before, after = EDITS[edit]
    write({"mine.py": text} | before)
    assert refute(jobs=jobs) == (None, False)
    write({"unrelated.txt": "", "unrelated.py": ""})
    assert refute(jobs=jobs) == (None, True)
    write(after)
    assert refute(jobs=jobs) == (5, False)


@pytest.mark.parametrize("edit", ["relative import", "globals", "data"])
def test_a_new_process_and_spawned_workers_agree(edit, cli_process, monkeypatch):
    text, before, after = EDITS[edit]
    write({"mine.py": text} | before)
    monkeypatch.setattr(pool, "_FORKS", False)
    assert refute(jobs=2) == (None, False)
    write(after)
    words = ["refute", "mine.py:claim", "-m", "4-5", "-n", 3, "-j", 1, "--json"]
    changed, again = cli_process(*words), cli_process(*words)
    assert [json.loads(run.stdout)["vertices"] for run in (changed, again)] == [5, 5]
    assert ("starts afresh" in changed.stderr, "reusing" in again.stderr) == (True, True)


def test_a_comment_changes_nothing_and_fresh_reuses_nothing(cli):
    write({"mine.py": claim_file("return 9")})
    refute()
    write({"mine.py": claim_file("return 9", "# A remark.")})
    assert (refute(), refute(fresh=True), refute()) == ((None, True), (None, False), (None, True))
    assert "reusing" not in cli("refute", "mine.py:claim", "-m", 4, "-n", 3, "--fresh").stderr


def test_the_environment_and_the_working_folder_are_inputs(monkeypatch, tmp_path):
    write({"mine.py": claim_file("return int(os.environ.get('LIMIT', 9))")})
    assert (refute(), refute()) == ((None, False), (None, True))
    monkeypatch.setenv("LIMIT", "5")
    assert refute() == (5, False)
    write({"mine.py": claim_file("return int(open(os.path.abspath('limit.txt')).read())")})
    write({"limit.txt": "9", "other/limit.txt": "5"})
    assert refute() == (None, False)
    monkeypatch.chdir("other")
    assert refute("../mine.py:claim", db=tmp_path / DB) == (5, False)


@pytest.mark.parametrize(
    "deed",
    [
        "limit.__dict__ or setattr(limit, 'status', os.system(''))",
        "import sqlite3; sqlite3.connect('limits.db').close()",
        "import threading; threading.Thread().start()",
        "open('notes', 'a+').close()",
        "sys.argv",
    ],
)
def test_what_cannot_be_compared_is_done_again(deed):
    write({"mine.py": claim_file(f"{deed}\nreturn 9")})
    assert [refute(vertices=4) for _ in range(2)] == [(None, False)] * 2


def test_a_log_that_the_function_writes_is_no_input():
    write({"mine.py": claim_file("with open('log', 'a') as log: log.write('.')\nreturn 9")})
    refute()
    calls = Path("log").read_text()
    assert (refute(), Path("log").read_text()) == ((None, True), calls)


def test_a_notebook_changes_its_globals_and_its_modules():
    write({"helper.py": "LIMIT = 9", "limit.txt": "9"})
    sys.path.append(str(Path.cwd()))
    helper, cell = importlib.import_module("helper"), {"N": 9}
    exec(claim_file("return globals()['N']"), cell)
    assert refute(cell["claim"]) == (None, False)
    cell["N"] = 5
    assert refute(cell["claim"]) == (5, False)

    exec(claim_file("import helper\nreturn helper.LIMIT"), cell)
    assert [refute(cell["claim"]) for _ in range(2)] == [(None, False), (None, True)]
    helper.LIMIT = 5
    assert refute(cell["claim"]) == (5, False)

    exec(claim_file(READ, "import functools\n@functools.cache"), cell)
    assert refute(cell["claim"]) == (None, False)
    write(DATA[1])
    assert refute(cell["claim"]) == (5, False)


def test_work_of_a_module_that_was_edited_after_its_import_is_not_that_of_the_new_file():
    write({"mine.py": claim_file("import helper\nreturn helper.LIMIT")} | HELPER[0])
    sys.path.append(str(Path.cwd()))
    importlib.import_module("helper")
    write(HELPER[1])
    assert refute() == (None, False)
    del sys.modules["helper"]
    assert refute() == (5, False)


@pytest.mark.parametrize("jobs", [1, 2])
def test_a_file_that_changes_during_a_run_stops_it(jobs):
    write({"mine.py": claim_file(READ), "limit.txt": "9"})

    def change_the_limit(*_):
        # In one step, or a worker could find the file empty.
        write({"new.txt": "04"})
        Path("new.txt").replace("limit.txt")

    with pytest.raises(cutfair.IncompleteError, match=r"limit\.txt has changed"):
        refute(jobs=jobs, progress=change_the_limit)
    assert refute(jobs=jobs) == (4, False)


CHANGES_AFTER_ONE_READING = """\
from cutfair.model.own.inputs import unobserved
text = open('limit.txt').read()
with unobserved():  # as if by another program
    with open(f'{{os.getpid()}}.txt', 'w') as new:
        new.write('{}')
    os.replace(new.name, 'limit.txt')
return int(text)"""


@pytest.mark.parametrize("jobs", [1, 2])
@pytest.mark.parametrize("new_text", ["04", "no number"])
def test_a_file_that_changes_between_two_calls_is_blamed_and_not_the_function(jobs, new_text):
    write({"mine.py": claim_file(CHANGES_AFTER_ONE_READING.format(new_text)), "limit.txt": "9"})
    with pytest.raises(cutfair.IncompleteError, match=r"limit\.txt has changed"):
        refute(jobs=jobs)


@pytest.mark.parametrize("jobs", [1, 2])
def test_a_function_that_looks_at_the_catalog_runs_but_is_not_reused(jobs):
    write({"mine.py": claim_file(f"return 9 if os.path.exists('{DB}') else 4")})
    assert [refute(jobs=jobs) for _ in range(2)] == [(None, False)] * 2


def test_a_notion_whose_name_is_computed_is_an_input():
    def claim(graph, agents):
        return bool(cutfair.decide(graph, agents, "enim+1FE"[::-1]))

    cutfair.notion(lambda allocation: True, name="mine")
    assert [refute(claim, vertices=4) for _ in range(2)] == [(None, False), (None, True)]
    cutfair.notion(lambda allocation: False, name="mine")
    assert refute(claim, vertices=4) == (4, False)


def test_an_upgrade_of_a_library_and_its_arrival_are_noticed(cli_process, monkeypatch):
    monkeypatch.setenv("PYTHONPATH", "site-packages", prepend=":")
    monkeypatch.setenv("PYTHONDONTWRITEBYTECODE", "1")
    write({"mine.py": "def share(graph, agents):\n import lib.rule\n return lib.rule.share(graph)"})
    words = ["verify", "--algorithm", "mine.py:share", "-g", "EF1", "-m", 3, "-n", 2, "-j", 1]
    assert "ModuleNotFoundError" in cli_process(*words).stdout
    assert sql(DB, "SELECT count(*) FROM verified_shards WHERE kind IS NOT NULL") == [(0,)]

    rule = "def share(graph):\n    hub = max(graph, key=graph.degree)\n    return "
    record = Path("site-packages/lib-1.0.dist-info")
    record.mkdir(parents=True)
    write({"site-packages/lib/__init__.py": ""})
    write({"site-packages/lib/rule.py": rule + "[{hub}, set(graph) - {hub}]"})
    first, second = cli_process(*words), cli_process(*words)
    assert (first.returncode, second.returncode, "reusing" in second.stderr) == (0, 0, True)
    record.rename("site-packages/lib-2.0.dist-info")
    write({"site-packages/lib/rule.py": rule + "None"})
    assert cli_process(*words).returncode == 1


MINE = """
import cutfair
@cutfair.notion(symmetric=True)
def even(allocation):
    sizes = [len(bundle) for bundle in allocation.bundles]
    return max(sizes) - min(sizes) <= int(open("limit.txt").read())

@cutfair.graph_class(hereditary=True)
def thin(graph):
    return max(degree for _, degree in graph.degree) <= int(open("limit.txt").read())
"""
SEARCH = {"vertices": 6, "agents": 3, "goals": "SO+even", "jobs": 1}


def witnesses(limit, **options):
    write({"mine.py": MINE, "limit.txt": str(limit)})
    cutfair.define("mine.py")
    return cutfair.run_search(**SEARCH | options).cells[0].witnesses


@pytest.mark.parametrize("db", [DB, "new.db"])
def test_a_hereditary_class_is_listed_anew_in_the_same_process(db):
    def graphs(limit, **options):
        write({"limit.txt": str(limit)})
        asked = SEARCH | {"vertices": 7, "goals": "EF1+TS"} | options
        return cutfair.run_search(**asked).cells[0].graphs

    write({"mine.py": MINE})
    cutfair.define("mine.py")
    for limit, catalog in ((2, DB), (5, db)):
        truth = graphs(limit, classes=f"max-degree={limit}", db="truth.db")
        assert graphs(limit, classes="thin", db=catalog) == truth
        assert len(list(cutfair.graphs(7, classes="thin"))) == truth


@pytest.mark.parametrize("engine", ["native", "brute"])
def test_a_search_moves_work_on_other_data_aside(engine):
    notices = []
    asked = {"vertices": 5 + (engine == "native"), "engine": engine, "notify": notices.append}
    strict = witnesses(1, **asked)
    assert (strict > 0, witnesses(1, **asked), "reusing" in notices[0]) == (True, strict, True)
    write({"limit.txt": "9"})
    assert not cutfair.census(goals="SO+even", notify=notices.append)
    assert "--define" in " ".join(cutfair.audit(jobs=1).skipped)
    assert witnesses(9, **asked) == 0
    assert any("limit.txt has changed" in notice for notice in notices)
    assert sorted(cell.witnesses for cell in cutfair.census()) == [0, strict]
    assert witnesses(0, **asked) >= strict
    assert cutfair.audit(jobs=1).failures == []


CACHES = {
    "lru_cache": "import functools\n@functools.cache\ndef limit(): return int(open('n').read())",
    "global": "N = 0\ndef limit():\n  global N\n  N = N or int(open('n').read())\n  return N",
}


@pytest.mark.parametrize("jobs", [1, 2])
@pytest.mark.parametrize("cache", CACHES)
def test_functions_that_share_a_cache_share_what_filled_it(cache, jobs):
    tests = {"first": "limit()", "second": "limit()", "apart": "1"}
    notions = [f"@cutfair.notion\ndef {n}(a): return a.low >= {low}" for n, low in tests.items()]
    write({"mine.py": "\n".join(["import cutfair", CACHES[cache], *notions])})

    def witnesses(limit, notify):
        write({"n": limit})
        cutfair.define("mine.py")
        found = cutfair.run_search(vertices=4, agents=2, goals=[*tests], jobs=jobs, notify=notify)
        return {cell.goal: cell.witnesses for cell in found.cells}

    notices = []
    assert witnesses("1", notices.append) == {"first": 0, "second": 0, "apart": 0}
    assert witnesses("9", notices.append) == {"first": 7, "second": 7, "apart": 0}
    assert "reusing stored work on the notion apart:" in notices[-1]


def test_a_query_does_not_take_the_rows_of_a_class_on_other_data():
    text = (
        "import cutfair\n@cutfair.graph_class\ndef big(g): return g.size() > int(open('n').read())"
    )
    write({"mine.py": text, "n": "4"})
    cutfair.define("mine.py")
    asked = {"vertices": 4, "agents": 2, "goals": "EF1", "classes": "big"}
    cutfair.run_search(jobs=1, **asked)
    assert [cell.graphs for cell in cutfair.census(**asked)] == [2]
    assert cutfair.show("K4").exists

    write({"n": "0"})
    notices = []
    assert cutfair.census(notify=notices.append, **asked) == []
    assert "no cell matches" in notices
    assert not cutfair.show("P4", notify=notices.append).exists
    audit = cutfair.audit(jobs=1)
    assert (audit.failures, audit.sweeps) == ([], 0)


@pytest.mark.parametrize("query", [cutfair.census, cutfair.list_witnesses])
def test_a_query_says_when_the_code_around_a_notion_has_changed(query):
    text = "import cutfair\nN = {}\n@cutfair.notion\ndef rich(a): return a.low > globals()['N']"
    for limit in (0, 9):
        write({"mine.py": text.format(limit)})
        cutfair.define("mine.py")
        if limit == 0:
            cutfair.run_search(vertices=4, agents=2, goals="rich", jobs=1)
        notices = []
        list(query(goals="rich", notify=notices.append))
        assert any("rich may be outdated" in notice for notice in notices) == (limit == 9)


@pytest.mark.parametrize("top", ["import compiled", ""])
def test_a_compiled_module_beside_the_file_is_found(top):
    write({"rules/mine.py": claim_file("import compiled\nreturn compiled.LIMIT", top)})
    write({"source.py": "LIMIT = 5"})
    py_compile.compile("source.py", "rules/compiled.pyc")
    assert refute("rules/mine.py:claim") == (5, False)


def test_work_under_a_promise_of_symmetry_is_not_reused_without_it():
    def rich(allocation):
        return allocation.low > 1

    notices = []
    for symmetric in (True, False):
        goal = cutfair.notion(rich, symmetric=symmetric)
        cutfair.run_search(vertices=4, agents=2, goals=goal, jobs=1, notify=notices.append)
    assert ["symmetry has changed" in notice for notice in notices] == [True]


def test_a_merge_joins_only_work_on_the_same_data():
    truth = witnesses(1, db="whole.db")
    for limit, part in ((1, 0), (9, 1), (1, 1)):
        witnesses(limit, shard=f"{part}/2", db=f"{limit}-{part}.db")
    for _ in range(2):
        cells = cutfair.merge_catalogs("all.db", ["1-0.db", "9-1.db"], jobs=1)
        assert [cell.complete for cell in cells] == [False, False]
    cells = cutfair.merge_catalogs("all.db", ["1-1.db"], jobs=1)
    assert [cell.witnesses for cell in cells if cell.complete] == [truth]
    notices = []
    assert witnesses(1, db="all.db", notify=notices.append) == truth
    assert "reusing" in notices[0]


def test_verify_follows_the_data_of_its_goal():
    def passes(limit):
        write({"mine.py": MINE, "limit.txt": str(limit)})
        cutfair.define("mine.py")
        asked = {"goal": "even", "vertices": 4, "agents": 2, "jobs": 1}
        return cutfair.verify(lambda graph, _: [[0], [1, 2, 3]], **asked)[0].passed

    assert [passes(limit) for limit in (2, 1, 2)] == [True, False, True]


def test_a_hunt_follows_the_data_of_its_goal(monkeypatch):
    monkeypatch.setattr("cutfair.search.hunt.walk.count", lambda: range(2))
    write({"mine.py": MINE})
    cutfair.define("mine.py")
    for limit in (1, 9):
        write({"limit.txt": str(limit)})
        found = cutfair.hunt(3, "SO+even", vertices="6-7", jobs=1).witnesses
        stored = cutfair.list_witnesses(goals="SO+even", notify=lambda notice: None)
        assert bool(found) == bool(stored) == (limit == 1)


def test_work_from_a_released_format_is_kept_but_not_reused():
    Path(DB).write_bytes(
        gzip.decompress((REPOSITORY / "tests/fixtures/format-2.db.gz").read_bytes())
    )
    strict = witnesses(1)
    sql(DB, "DELETE FROM function_inputs")  # as the migration leaves it
    assert [cell.witnesses for cell in cutfair.census(goals="SO+even")] == [strict]
    witnesses(9, db="new.db")
    merged = cutfair.merge_catalogs("new.db", DB, jobs=1, notify=lambda notice: None)
    assert sorted(cell.witnesses for cell in merged if "even" in cell.goal) == [0, strict]
    assert witnesses(9) == 0
    assert strict in [cell.witnesses for cell in cutfair.census() if "even@" in cell.goal]


@pytest.mark.skipif(sys.version_info[:2] != (3, 11), reason="a digest is of one Python's bytecode")
def test_the_example_is_the_published_notion():
    cutfair.define(REPOSITORY / "examples/balanced_bundles.py")
    assert cutfair.census(goals="EF1+balanced", published=True)


@pytest.mark.parametrize(
    "where", ["import helpers\ndef {0}(a):", "def {0}(a):\n    import helpers"]
)
def test_each_folder_has_its_own_helpers(where, cli):
    for folder, name, verdict in (("a", "yes", True), ("b", "no", False)):
        text = where.format(name) + f"\n    return helpers.VERDICT\n{name} = cutfair.notion({name})"
        write({f"{folder}/mine.py": f"import cutfair\n{text}"})
        write({f"{folder}/helpers.py": f"VERDICT = {verdict}"})
    write({"helpers.py": "VERDICT = None"})
    sys.path.insert(0, str(Path.cwd()))
    importlib.import_module("helpers")
    files = ["--define", "a/mine.py", "--define", "b/mine.py", "--json"]
    for goal, verdict in (("yes", "exists"), ("no", "none"), ("yes", "exists")):
        assert (
            json.loads(cli("decide", "P3", "-n", 2, "-g", goal, *files).stdout)["verdict"]
            == verdict
        )
    for jobs in (1, 2):
        run = cli(
            "search", "-m", 4, "-n", 2, "-g", "yes", "-g", "no", "-j", jobs, "--fresh", *files
        )
        cells = map(json.loads, run.stdout.splitlines())
        assert {cell["goal"]: cell["witnesses"] for cell in cells} == {"yes": 0, "no": 7}
    assert users_modules()["helpers"].VERDICT is None


def test_an_empty_class_is_no_evidence_for_a_claim(cli):
    write({"mine.py": claim_file("return 9")})
    run = cli("refute", "mine.py:claim", "-m", 5, "-n", 3, "--class", "cubic", "-j", 1)
    assert (run.returncode, run.stdout, "no such graph" in run.stderr) == (2, "", True)


def test_recorded_commands_name_the_files(cli):
    write({"mine.py": MINE, "limit.txt": "3", "claim.py": claim_file("return 9")})
    write({"share.py": "def share(graph, agents): return [[0], [1], [2, 3]]"})
    common = ["-m", 4, "-n", 3, "-j", 1, "--define", "mine.py"]
    cli("search", "-g", "even", "--class", "thin", *common)
    cli("hunt", "-g", "even", "--seconds", 0.01, *common)
    cli("verify", "--algorithm", "share.py", "-g", "even", *common)
    cli("refute", "claim.py:claim", "--class", "thin", *common)
    commands = [command for (command,) in sql(DB, "SELECT command FROM runs")]
    assert [command.count("--define mine.py") for command in commands] == [1] * 4
    assert ("share.py:share" in commands[2], "claim.py:claim" in commands[3]) == (True, True)
