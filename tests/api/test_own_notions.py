"""A function of the user's in a goal: on one graph, in a search, and in the catalog afterwards."""

import json
from itertools import combinations
from pathlib import Path

import networkx as nx
import pytest
from search_support import sql

import cutfair
from cutfair.model.goals import Goal
from cutfair.search.workers import pool

MINE = """
import cutfair
GAP = {gap}
@cutfair.notion
def balanced(allocation):  # </pre><script>
    sizes = [len(bundle) for bundle in allocation.bundles]
    return max(sizes) - min(sizes) <= GAP
"""
SEARCH = ["search", "-m", "4-6", "-n", 3, "-g", "SO+balanced", "-j", 1, "--json"]


def balanced(allocation):
    sizes = [len(bundle) for bundle in allocation.bundles]
    return max(sizes) - min(sizes) <= 1


def up_to_two(allocation):
    return all(
        any(
            allocation.value(bundle.difference(removed)) <= allocation.low
            for size in range(3)
            for removed in combinations(bundle, size)
        )
        for bundle in allocation.bundles
    )


def write(gap=1, name="mine.py"):
    Path(name).write_text(MINE.format(gap=gap))
    return "--define", name


def column(run, key):
    assert run.returncode == 0, run.stderr
    return [json.loads(line)[key] for line in run.stdout.splitlines()]


def counts(goal, **options):
    asked = {"vertices": "4-6", "agents": 3, "jobs": 1} | options
    return [cell.witnesses for cell in cutfair.run_search(goals=[goal], **asked).cells]


def test_ef2_as_a_function_has_the_witnesses_of_the_built_in_one():
    def witnesses(goal):
        found = cutfair.list_witnesses(goals=[goal], notify=lambda note: None)
        return [(one.graph6, one.agents, one.minimality) for one in found]

    goals = ["EF2+SO", ["SO", up_to_two]]
    cutfair.run_search(vertices="4-7", agents="2-4", goals=goals, keep="all", jobs=2)
    assert witnesses(goals[0]) == witnesses(goals[1]) != []


def test_the_engines_agree_and_spawned_workers_too(monkeypatch):
    expected = counts(["SO", balanced], engine="brute", db="brute.db")
    monkeypatch.setattr(pool, "_FORKS", False)
    assert counts(["SO", lambda one: balanced(one)], jobs=2) == expected
    assert any(expected)


def test_the_ways_to_write_a_goal():
    named = cutfair.notion(balanced)
    ways = [["EF1", balanced], (named, "ef1"), "Balanced + EF1", [Goal.parse("EF1"), "balanced"]]
    assert {str(Goal.parse(way)) for way in ways} == {"EF1+balanced"}
    assert list(map(str, Goal.parse_each(["EF1", balanced, ["SO", named]]))) == [
        "EF1",
        "balanced",
        "SO+balanced",
    ]


def test_a_name_is_never_shared():
    for name in ("ef1", "EF7", "eq1", "mms"):
        with pytest.raises(cutfair.InputError, match="built-in"):
            cutfair.notion(balanced, name=name)
    twins = [cutfair.notion(function, name="mine") for function in (balanced, up_to_two)]
    for goals in (twins, [twins]):
        with pytest.raises(cutfair.InputError, match="two different functions"):
            cutfair.run_search(goals=goals)


def test_on_one_graph_a_notion_may_use_the_names_even_of_twins():
    star = nx.star_graph(["hub", "a", "b", "c"])
    for leaf in "abc":

        def alone(allocation, leaf=leaf):
            assert nx.utils.graphs_equal(allocation.graph, star)
            return {leaf} in allocation.bundles

        assert [leaf] in cutfair.decide(star, 3, ["SO", alone]).allocation
    result = cutfair.check(star, "hub|a|b,c", goals=[alone, balanced])
    assert (result.meets(["SO", balanced]), result.meets(alone)) == (True, False)


@pytest.mark.parametrize(
    ("notion", "words"),
    [
        (lambda a: {0} in a.bundles, "how the vertices are numbered.*\n  .* on the bundles"),
        (lambda a: a.value({"x"}) > 0, "(?s)raised KeyError on the bundles .* graph C.*Traceback"),
        (lambda a: None, "`return` missing"),
    ],
)
def test_an_unsound_notion_completes_no_cell(notion, words):
    with pytest.raises(cutfair.FunctionError, match=words):
        counts(notion, vertices=4, jobs=2)
    assert sql("cutfair.db", "SELECT sum(complete) FROM census") == [(0,)]


def test_the_commands_take_a_defined_notion(cli):
    define = write()
    assert column(
        cli("decide", "K1,5", "-n", 2, "-g", "SO+balanced", *define, "--json"), "verdict"
    ) == ["none"]
    assert "balanced false" in cli("check", "K1,3", "0|1,2,3", *define).stdout
    assert cli("decide", "K1,5", "-n", 2, "-g", "SO+balanced").returncode == 2
    Path("bad.py").write_text("import cutfair\n@cutfair.notion\ndef bad(a):\n    return 1 / 0\n")
    run = cli("decide", "P3", "-n", 2, "-g", "bad", "--define", "bad.py")
    assert (run.returncode, run.stdout, 'bad.py", line 4' in run.stderr) == (2, "", True)


def test_a_changed_function_starts_afresh_and_the_old_one_resumes(cli):
    first = column(cli(*SEARCH, *write()), "witnesses")
    changed = cli(*SEARCH, *write(gap=9))
    assert (any(first), column(changed, "witnesses")) == (True, [0, 0, 0])
    assert "balanced has changed" in changed.stderr
    census = ["catalog", "census", "-g", "SO+balanced", "--json"]
    assert column(cli(*census), "witnesses") == [0, 0, 0]
    assert column(cli(*census, *write()), "witnesses") == first
    assert column(cli(*census, *write(gap=2)), "witnesses") == []
    shards = sql("cutfair.db", "SELECT * FROM shards")
    assert column(cli(*SEARCH, *write()), "witnesses") == first
    assert sql("cutfair.db", "SELECT * FROM shards") == shards


def test_a_merge_keeps_two_functions_of_one_name_apart(cli):
    first = column(cli(*SEARCH, *write(), "--db", "a.db"), "witnesses")
    cli(*SEARCH, *write(gap=9), "--db", "b.db")
    for _ in range(2):
        cells = cutfair.merge_catalogs("all.db", ["a.db", "b.db"], jobs=1)
        assert [cell.witnesses for cell in cells] == [*first, 0, 0, 0]
    audit = cli("catalog", "audit", "--db", "all.db", *write(), "-j", 1, "--json")
    assert column(audit, "sweeps") == [3]


def test_shards_are_merged_without_the_function_and_settled_with_it(cli):
    for part in (0, 1):
        cli(*SEARCH, *write(), "--shard", f"{part}/2", "--db", f"{part}.db")
    merge = ["catalog", "merge", "cutfair.db", "0.db", "1.db", "-j", 1]
    smallest = ["catalog", "list", "--minimal", "smallest", "--json"]
    assert "--define" in cli(*merge).stderr
    assert column(cli(*smallest), "goal") == []
    cli(*merge, *write())
    assert set(column(cli(*smallest), "goal")) == {"SO+balanced"}


def test_a_catalog_is_read_without_the_function_and_runs_none_of_it(cli):
    cli(*SEARCH, *write())
    trap = "open('ran', 'w')  # <script>"
    sql("cutfair.db", f"UPDATE functions SET source = '{trap.replace(chr(39), 2 * chr(39))}'")
    witness = column(cli("catalog", "list", "-g", "so+BALANCED", "--json"), "graph6")[0]
    assert column(cli("catalog", "list", "--functions", "--json"), "source") == [trap]
    assert "balanced" in cli("catalog", "show", witness).stdout
    assert (
        cli("catalog", "export", "p", "--format", "svg", "--allocation", "--limit", 1).returncode
        == 0
    )
    assert cli("report", "site", "--limit", 2, "-j", 1).returncode == 0
    assert "# &lt;script&gt;" in Path("site/index.html").read_text()
    assert cli("catalog", "export", "results", "--format", "published").returncode == 0
    for audited in (cutfair.audit(jobs=1), cutfair.audit("results", jobs=1)):
        assert (audited.witnesses, audited.failures) == (0, [])
        assert "--define" in " ".join(audited.skipped)
    assert not Path("ran").exists()


def test_with_the_function_a_witness_is_explained_and_audited(cli):
    cli(*SEARCH, *write())
    witness = column(cli("catalog", "list", "--json"), "graph6")[0]
    assert "balanced returns False" in cli("catalog", "show", witness, *write()).stdout
    cutfair.define(write(gap=2)[1])
    assert cutfair.audit(jobs=1).witnesses == 0
    cutfair.define(write()[1])
    audited = cutfair.audit(jobs=1)
    assert (audited.passed, audited.sweeps, audited.witnesses > 0) == (True, 3, True)
    sql("cutfair.db", "UPDATE shards SET witnesses = witnesses + 1 WHERE graphs > witnesses")
    assert cutfair.audit(jobs=1).failures


def test_an_audit_rejects_a_function_that_is_not_recorded(cli):
    cli(*SEARCH, *write())
    sql("cutfair.db", "UPDATE functions SET name = 'PO'")
    failures = " ".join(cutfair.audit(jobs=1).failures)
    assert "'balanced' is neither built in nor known" in failures
    assert "PO" in failures


def test_a_hunt_takes_a_function(monkeypatch):
    from cutfair.search.hunt import walk as campaign

    monkeypatch.setattr(campaign, "count", lambda: range(2))
    result = cutfair.hunt(3, ["SO", balanced], vertices="6-8", jobs=1)
    assert result.witnesses
    for find in result.witnesses:
        assert not cutfair.decide(find.graph6, 3, ["SO", balanced], engine="brute")
    stored = cutfair.list_witnesses(goals=[["SO", balanced]], notify=lambda note: None)
    assert {one.graph6 for one in stored} == {find.graph6 for find in result.witnesses}
