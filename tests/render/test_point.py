"""What a picture says about its allocation."""

import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import multipartite, needs, random_graphs, render

from cutfair.formats.reading import as_graph
from cutfair.model.allocation import from_owners
from cutfair.model.goals import Goal
from cutfair.model.graph import Graph
from cutfair.model.notions.envy import ef1_violation
from cutfair.render.drawing.blowups import blowup_of
from cutfair.render.drawing.layout import layout_of
from cutfair.render.drawing.picture import build_scene
from cutfair.render.drawing.scene import ENVIED, REMOVED, TWINS, UNCUT, crossings
from cutfair.render.drawing.subject import Subject

SMALLEST_FOR_FOUR = "N???????wF^b~E~w^{W"

UNEVEN = from_owners([1, 2, 1, 0, 2], 3)
K23_MISS = from_owners([0, 1, 2, 2, 2], 3)


def texts_of(svg):
    return [text.text for text in ElementTree.fromstring(svg).findall(".//{*}text")]


def test_just_the_uncut_edges_are_dashed():
    graph = multipartite(2, 3)
    lines = build_scene(Subject(graph, UNEVEN), legend=False).lines
    dashed = [edge for edge, line in zip(graph.edges, lines, strict=True) if line.pen == UNCUT]
    assert dashed == [(0, 2), (1, 4)]
    assert {"4 cut edges", "2 uncut edges"} <= set(texts_of(render(graph, UNEVEN, "svg")))
    assert render(graph, UNEVEN, "tikz").count(r"\draw[uncut]") == len(dashed) + 1  # the legend's
    assert render(graph, UNEVEN, "dot").count("style=dashed") == len(dashed)
    data = nx.parse_graphml(render(graph, UNEVEN, "graphml"), node_type=int)
    assert [(u, v) for u, v, uncut in data.edges(data="uncut") if uncut] == dashed


def test_the_envied_bundle_and_its_best_removal_are_marked():
    graph = multipartite(2, 3)
    scene = build_scene(Subject(graph, K23_MISS), legend=False)
    pens = {halo.at: halo.pen for halo in scene.halos}
    assert [pens.get(mark.at) for mark in scene.marks] == [None, None, REMOVED, ENVIED, ENVIED]
    for format_name in ("svg", "tikz", "dot"):
        text = render(graph, K23_MISS, format_name)
        assert "envied by agent 1" in text
        assert "best removal leaves 4 " in text
    data = nx.parse_graphml(render(graph, K23_MISS, "graphml"))
    assert [name for name, envied in data.nodes(data="envied") if envied] == ["2", "3", "4"]
    assert [name for name, removed in data.nodes(data="removed") if removed] == ["2"]


@given(random_graphs(3, 8), st.data())
def test_the_legend_shows_envy_past_one_removal_exactly_if_ef1_fails(graph, data):
    owners = data.draw(st.lists(st.integers(0, 2), min_size=graph.order, max_size=graph.order))
    subject = Subject(graph, from_owners(owners, 3))
    says_so = subject.envy is not None and subject.envy.remainder > min(subject.values)
    assert says_so == (ef1_violation(graph, subject.allocation) is not None)


def test_a_miss_of_efx_shows_the_removal_that_falls_short():
    graph, bundles = as_graph("P5"), from_owners([0, 1, 0, 2, 2], 3)
    assert "best removal leaves 1 ≤ 1" in render(graph, bundles, "svg")
    assert "this removal leaves 2 &gt; 1" in render(graph, bundles, "svg", missed=Goal.parse("EFX"))


@pytest.mark.parametrize(
    ("name", "owners", "goal", "ringed", "said"),
    [
        ("C6", [0, 0, 1, 2, 1, 2], "EFX00", [0], "gain zero: removal changes nothing"),
        ("K2,3", [0, 1, 2, 2, 2], "EFX00", [2], "removing this good leaves 4 > 3"),
        ("P5", [0, 0, 1, 2, 1], "EFXpm", [0], "removing this chore gives 2 < 3"),
        ("K2,7", [0, 1, *[2] * 7], "EF2", [], "envied by agent 1 after any 2 removals"),
        ("K2,3", [0, 1, 2, 2, 2], "EF", [], "envied by agent 1"),
    ],
)
def test_a_miss_is_drawn_by_the_goals_own_notion(name, owners, goal, ringed, said):
    graph, bundles, missed = as_graph(name), from_owners(owners, 3), Goal.parse(goal)
    subject = Subject(graph, bundles, missed=missed)
    assert list(filter(subject.is_removed, graph.vertices)) == ringed
    texts = texts_of(render(graph, bundles, "svg", missed=missed))
    assert said in texts
    assert not any("best removal" in text or "nearest" in text for text in texts)


def test_a_witness_is_drawn_with_its_nearest_allocation(cli):
    assert cli("decide", "K1,1,9", "-n", 3, "-g", "EF1+PO", "--draw", "k.svg").returncode == 0
    texts = texts_of(Path("k.svg").read_text())
    assert {"No allocation is EF1+PO. The nearest:", "best removal leaves 16 > 10"} <= set(texts)
    cli("decide", "K1,1,9", "-n", 3, "-g", "EF1", "--draw", "k.svg")
    assert "No allocation" not in Path("k.svg").read_text()


def test_a_large_blowup_is_its_classes_with_their_sizes():
    graph = multipartite(1, 18, 21)
    bundles = from_owners([0] * 9 + [1] * 10 + [0] * 9 + [2] * 12, 3)
    scene = build_scene(Subject(graph, bundles), legend=False)
    texts = [text.text.replace("\N{MULTIPLICATION SIGN}", "x") for text in scene.texts]
    assert texts == [
        *("0", "18 vertices", "x8", "x10", "21 vertices", "x9", "x1", "x11"),
        *("8 of 18 uncut", "9 of 21 uncut", "72 of 378 uncut"),
    ]
    assert len(scene.lines) == 3
    assert "21 vertices" in texts_of(render(graph, None, "svg"))
    assert len(nx.parse_graphml(render(graph, bundles, "graphml")).edges) == len(graph.edges)


def test_a_class_says_that_it_is_a_clique_and_what_its_edges_weigh():
    edges = [(u, v, 3 if u else 2) for v in range(7) for u in range(v)]
    graph, bundles = Graph.from_weighted_edges(7, edges), from_owners([0, 0, 0, 1, 1, 1, 1], 2)
    texts = set(texts_of(render(graph, bundles, "svg")))
    assert {"clique of 6", "weight 3", "7 of 15 uncut", "2 each; 2 of 6 uncut"} <= texts


def test_small_graphs_and_those_without_twins_are_drawn_whole():
    for name in ("K2,3", "K1,1,9", "K12", "C60"):
        assert blowup_of(Subject(as_graph(name))) is None


def test_the_smallest_witness_for_four_agents_shows_every_vertex_and_no_crossing():
    scene = build_scene(Subject(as_graph(SMALLEST_FOR_FOUR)), legend=False)
    assert sorted(int(text.text) for text in scene.texts) == list(range(15))
    assert [patch.pen for patch in scene.patches] == [TWINS] * 3
    assert len(scene.lines) == 11
    assert crossings([(line.start, line.end) for line in scene.lines]) == 0


@pytest.mark.parametrize(("name", "crossed"), [("petersen", 5), ("K1,1,9", 0)])
def test_well_known_graphs_look_as_in_books(name, crossed):
    graph = as_graph(name)
    assert crossings([tuple(layout_of(graph).curve(edge)) for edge in graph.edges]) == crossed


@needs("pdftotext")
def test_pdf_and_png(cli):
    for name in ("k.pdf", "k.png"):
        assert cli("decide", "K2,3", "-n", 3, "-g", "EF1+TS", "--draw", name).returncode == 0
    assert "leaves 4 > 3" in subprocess.check_output(["pdftotext", "k.pdf", "-"], text=True)
    assert Path("k.png").read_bytes().startswith(b"\x89PNG")


def test_a_missing_extra_is_named_before_any_work(cli, monkeypatch):
    monkeypatch.setitem(sys.modules, "vl_convert", None)
    result = cli("decide", "K2,3", "-n", 3, "-g", "EF1+TS", "--draw", "k.pdf")
    assert (result.returncode, result.stdout) == (2, "")
    assert result.stderr.count("\n") == 1
    assert "pip install vl-convert-python" in result.stderr


def test_the_catalog_exports_pdf_and_png(cli):
    choice = ["--published", "-g", "EF1+TS", "-n", 3, "-m", 5, "--allocation"]
    assert cli("catalog", "export", "k.pdf", *choice).returncode == 0
    assert Path("k.pdf").read_bytes().startswith(b"%PDF")
    [name] = cli("catalog", "export", "all", "--format", "png", *choice).stdout.split()
    assert Path(name).read_bytes().startswith(b"\x89PNG")
    assert "name a file" in cli("catalog", "export", "--format", "png", *choice).stderr
