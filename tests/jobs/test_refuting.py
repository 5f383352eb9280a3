import json
from pathlib import Path

import networkx as nx
import pytest
from search_support import K23, sql
from support import atlas

import cutfair
from cutfair.search.own_functions import ClaimTask

DB = "claims.db"


def refute(claim, **settings):
    return cutfair.refute(claim, **{"agents": 3, "jobs": 1, "db": DB} | settings)


def few_triangles(graph, agents):
    return sum(nx.triangles(graph).values()) < 3 * agents or len(graph) < 6


def always(graph, agents):
    return True


def test_the_counterexample_is_the_least_on_any_number_of_workers():
    one, two = (refute(few_triangles, agents="3-4", jobs=jobs, db=f"{jobs}.db") for jobs in (1, 2))
    failing = [graph for graph in atlas(6) if not few_triangles(graph.to_networkx(), 3)]
    assert one == two
    assert (one.vertices, one.edges, one.agents) == (6, min(len(g.edges) for g in failing), 3)
    assert (one.graphs, one.complete, bool(one)) == (7 + 23 + 122, True, True)
    assert not few_triangles(one.graph, 3)


def test_a_claim_may_ask_cutfair_and_spoil_its_graph():
    def has_allocation(graph, agents):
        verdict = cutfair.decide(graph, agents, "EF1+TS").verdict
        graph.clear()
        return verdict == "exists"

    found = refute(has_allocation, agents="2-4", jobs=2)
    assert (found.graph6, found.agents) == (K23, 3)


def test_a_class_limits_the_range():
    assert refute(lambda graph, _: nx.is_bipartite(graph), classes="girth=5").vertices == 5
    none = refute(few_triangles, vertices="3-6", classes=nx.is_bipartite)
    assert (none.graph6, none.graph, none.complete, bool(none)) == (None, None, True, False)
    assert none.graphs == len(list(cutfair.graphs("4-6", classes="bipartite")))
    assert "is_bipartite@" in none.scope
    assert "4-6 vertices" in none.scope


@pytest.mark.parametrize(
    ("claim", "words"),
    [
        (lambda graph, agents: 1 / (graph.size() - 7) != 0, "ZeroDivisionError on the graph"),
        (lambda graph, agents: None, "True or False"),
        (lambda graph, agents: graph.degree(0) >= graph.degree(1), "numbered"),
    ],
)
def test_a_faulty_claim_gives_no_verdict(claim, words):
    for jobs in (2, 1):
        with pytest.raises(cutfair.FunctionError, match=words):
            refute(claim, jobs=jobs)


def test_a_time_out_is_unknown_and_is_tried_again(cli):
    Path("mine.py").write_text(
        "import os, time\n"
        "def claim(graph, agents):\n"
        "    while graph.size() == 2 and not os.path.exists('go'):\n"
        "        time.sleep(0.01)\n"
        "    return graph.size() != 2\n"
    )
    words = ["refute", "mine.py:claim", "-m", 4, "-n", 3, "-j", 1, "--json"]
    stopped = cli(*words, "--timeout", 0.05)
    assert stopped.returncode == 3
    assert json.loads(stopped.stdout).items() >= {"graph6": None, "complete": False}.items()
    Path("go").touch()
    assert json.loads(cli(*words).stdout).items() >= {"edges": 2, "complete": True}.items()


def test_a_time_out_lets_a_library_finish_loading(cli_process):
    Path("site-packages").mkdir()
    Path("site-packages/slow.py").write_text(
        "import time\ntime.sleep(0.3)\nopen('loaded', 'w').close()"
    )
    Path("mine.py").write_text(
        "import sys\nsys.path.append('site-packages')\n"
        "def claim(graph, agents):\n    import slow\n    return True\n"
    )
    run = cli_process("refute", "mine.py:claim", "-m", 3, "-n", 2, "-j", 1, "--timeout", 0.01)
    assert (run.returncode, "Traceback" in run.stderr, Path("loaded").exists()) == (3, False, True)


def test_a_stopped_run_resumes_unless_the_claim_has_changed(monkeypatch):
    def stop(fraction, graphs):
        if graphs > 60:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        refute(always, vertices="4-6", progress=stop)
    ran, run = [], ClaimTask.run
    monkeypatch.setattr(ClaimTask, "run", lambda task: ran.append(task) or run(task))
    assert refute(always, vertices="4-6").graphs == 152
    assert 0 < len(ran) < 16

    def changed(graph, agents):
        return False

    changed.__name__ = "always"
    assert refute(changed, vertices="4-6").vertices == 4


def test_a_claim_changes_with_a_notion_that_it_names():
    def claim(graph, agents):
        return bool(cutfair.decide(graph, agents, "EF1+mine"))

    cutfair.notion(lambda allocation: True, name="mine")
    assert not refute(claim, vertices=4)
    cutfair.notion(lambda allocation: False, name="mine")
    assert refute(claim, vertices=4)


def test_a_merge_keeps_the_checkpoint_and_a_wrong_one_is_caught(monkeypatch):
    whole = refute(always, vertices=5)
    cutfair.merge_catalogs("all.db", [DB], jobs=1)
    monkeypatch.setattr(ClaimTask, "run", None)
    assert refute(always, vertices=5, db="all.db") == whole
    assert any("refute" in line for line in cutfair.audit(db="all.db", jobs=1).skipped)
    sql(DB, "UPDATE tested_shards SET graphs = graphs + 1")
    with pytest.raises(cutfair.CheckError, match="there are 23"):
        refute(always, vertices=5)
    sql("all.db", "UPDATE tested_shards SET edges = 6, graph6 = 'DFw', failing_agents = 3")
    with pytest.raises(cutfair.CheckError, match="true now"):
        refute(always, vertices=5, db="all.db")


def test_stored_witnesses_and_what_was_not_stored():
    asked = {"vertices": "4-7", "agents": 3, "goals": "EF1+SO", "db": DB, "jobs": 1}
    cutfair.run_search(**asked, keep=0)
    capped = refute(always, witnesses=True, **asked)
    assert (capped.complete, "cap was hit" in capped.caveats[0]) == (False, True)
    with pytest.raises(cutfair.IncompleteError):
        bool(capped)
    cutfair.run_search(**asked, keep="all")
    whole = refute(always, witnesses=True, **asked)
    assert (whole.graphs, whole.complete, whole.caveats) == (1 + 6 + 24, True, ())
    found = refute(lambda graph, _: nx.is_bipartite(graph), witnesses=True, **asked)
    odd = cutfair.list_witnesses(db=DB, where="bipartite=no", sort="vertices,edges,graph6")
    assert found.graph6 == odd[0].graph6
    assert not refute(few_triangles, witnesses=True, classes="bipartite", **asked)


@pytest.mark.parametrize(
    ("words", "status", "record"),
    [
        (["mine.py:small"], 0, {"vertices": 5, "edges": 3, "agents": 3, "complete": True}),
        (["mine.py:small", "-m", 4], 0, {"graph6": None, "agents": None, "graphs": 7}),
        (["mine.py:small", "--published", "-g", "EF1+TS", "-m", 5], 0, {"graph6": K23}),
        (["mine.py:small", "--published", "-m", 40, "-g", "EF"], 3, {"complete": False}),
        (["mine.py:small", "--witnesses"], 2, None),
        (["mine.py:small", "-g", "EF1"], 2, None),
        (["mine.py:small", "-m", 3], 2, None),
        (["mine.py:absent"], 2, None),
    ],
)
def test_the_command(cli, words, status, record):
    Path("mine.py").write_text("def small(graph, agents):\n    print(1)\n    return len(graph) < 5")
    words = ["refute", *words, "-n", 3, "-j", 1]
    result = cli(*words, "--json")
    assert result.returncode == cli(*words).returncode == status
    if record is None:
        assert (result.stdout, result.stderr.count("\n"), Path("cutfair.db").exists()) == (
            "",
            1,
            False,
        )
    else:
        assert json.loads(result.stdout).items() >= record.items()
