"""A weighted graph through each command, in the user's own units."""

import json
import re
from fractions import Fraction
from pathlib import Path

import networkx as nx
import pytest
from click.testing import CliRunner

import cutfair
from cutfair.cli.main import cutfair as root
from cutfair.formats.reading import as_graph
from cutfair.model.errors import InputError

# The witness for 4 agents on 8 vertices, with each weight divided by 10.
HUBS = [("y", "z", "0.7")] + [
    (hub, f"leaf{leaf}", "0.2" if hub == "x" else "0.1") for hub in "xyz" for leaf in range(5)
]


@pytest.fixture(autouse=True)
def hubs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("hubs.csv").write_text("\n".join(map(",".join, [("source", "target", "cap"), *HUBS])))


def run(command, line):
    return CliRunner().invoke(root, f"{command} {line}".split(), catch_exceptions=False).stdout


def test_decide_names_the_weighted_graph_and_certifies_its_answer():
    asked = "hubs.csv -n 4 -g EF1+PO --alpha --json"
    plain = json.loads(run("decide", asked))
    assert plain["verdict"] == "exists"
    assert "weights" not in plain
    answer = json.loads(run("decide", f"{asked} --weight cap --certificate proof"))
    assert (answer["verdict"], answer["alpha"]) == ("none", "5/6")
    graph = nx.Graph((u, v, {"w": Fraction(w)}) for u, v, w in answer["weights"])
    assert nx.utils.graphs_equal(graph, nx.Graph((u, v, {"w": Fraction(w)}) for u, v, w in HUBS))
    for near in answer["nearest"]:
        cuts = [nx.cut_size(graph, bundle, weight="w") for bundle in near["allocation"]]
        assert list(map(Fraction, near["values"])) == cuts
    assert "ok: proof" in (audit := run("catalog audit", "proof"))
    assert "with weights 7,1,1," in " ".join(audit.split())


def test_text_is_in_the_units_of_the_file():
    said = run("check", "hubs.csv x|y|z|leaf0,leaf1,leaf2,leaf3,leaf4 --weighted")
    assert "value 1.2: {y}" in said
    assert "worth 2; without leaf0, its best removal, it is still worth 1.6" in " ".join(
        said.split()
    )
    assert "at welfare 5.4" in run("allocations", "hubs.csv -n 4 --weighted --best welfare")
    assert "by ef1-ts (checked)" in run("allocate", "hubs.csv -n 4 --weighted")


def test_an_own_notion_sees_the_weights():
    def sees(allocation):
        cuts = [nx.cut_size(allocation.graph, one, weight="weight") for one in allocation.bundles]
        assert cuts == allocation.values == list(map(allocation.value, allocation.bundles))
        return allocation.low == Fraction(1, 4)

    path = nx.Graph([("a", "b", {"w": 0.25}), ("b", "c", {"w": 2})])
    [only] = cutfair.allocations(path, 2, sees, weight="w")
    assert only.values == [Fraction(1, 4)] * 2


def test_a_factor_of_many_digits_can_be_asked_for_again():
    graph = nx.complete_bipartite_graph(2, 3)
    nx.set_edge_attributes(graph, {e: 1 + (2 in e) / 700 for e in graph.edges}, "weight")
    answer = cutfair.decide(graph, 3, "EF1+PO", weight="weight", alpha=True)
    assert answer.alpha.denominator > 10**12
    assert cutfair.decide(graph, 3, answer.nearest[0].goal, weight="weight")
    just_above = Fraction(3, 4) + Fraction(1, 10**20)
    for goal in ("EF1+PO", "EF1+LEXIMIN"):
        assert not cutfair.decide("K2,3", 3, f"{just_above}-{goal}", engine="native")
        assert cutfair.decide("K2,3", 3, f"{Fraction(3, 2) - just_above}-{goal}", engine="native")


@pytest.mark.parametrize("ending", ["svg", "tikz", "dot", "graphml"])
def test_drawings_show_the_weights(ending):
    run("decide", f"hubs.csv -n 4 -g EF1 --weighted --draw hubs.{ending}")
    text = Path(f"hubs.{ending}").read_text()
    for weight in ("0.1", "0.2", "0.7"):
        assert re.search(rf'[>{{"]{re.escape(weight)}( each|[<}}"])', text)
    if ending == "graphml":
        read = [as_graph(name, print, weight="weight") for name in ("hubs.graphml", "hubs.csv")]
        assert read[0] == read[1]


def test_verify_finds_that_only_the_forest_algorithm_fails():
    for found in cutfair.verify(vertices=4, weights=2, exhaustive_up_to=0, jobs=1, db="a.db"):
        assert found.passed
        assert found.instances > 20
    [found] = cutfair.verify("forest", vertices=6, agents=3, weights=3, seeds=0, jobs=1, db="a.db")
    assert found in cutfair.list_verifications(db="a.db")
    failure = found.failures[0]
    assert failure.graph in found.replay_command(failure)
    with pytest.raises(cutfair.CheckError, match=failure.kind):
        cutfair.allocate(failure.graph, 3, algorithm="forest", choices=failure.choices)
    with pytest.raises(InputError, match="can fail on weighted"):
        cutfair.allocate(failure.graph, 3, algorithm="forest")
    assert cutfair.allocate(failure.graph, 3).algorithm == "ef1-wts"
