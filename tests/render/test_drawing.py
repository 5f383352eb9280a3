import subprocess
from itertools import pairwise
from pathlib import Path
from xml.etree import ElementTree

import networkx as nx
import pytest
from hypothesis import given
from support import atlas, multipartite, needs, random_graphs, render

from cutfair.api.exports import draw
from cutfair.model.allocation import from_owners
from cutfair.model.errors import InputError
from cutfair.model.graph import Graph
from cutfair.render.drawing import WRITERS, save_drawing
from cutfair.render.drawing.layout import Layout, layout_of
from cutfair.render.drawing.scene import RADIUS, crossings, distance_to_segment, least_gap, style_of

NAMES = ["<b>", "a_b%", "=1+1", 'say "x"', "back\\n", "&amp;", "$#{}^~", "]]>--", "bell\a\n"]
SHOWN = [*NAMES[:-1], r"bell\x07\n"]
AWKWARD = Graph.from_edges(len(NAMES), pairwise(range(len(NAMES))), NAMES)
BUNDLES = from_owners([vertex % 3 for vertex in AWKWARD.vertices], 3)


def texts_of(svg):
    return [text.text for text in ElementTree.fromstring(svg).findall(".//{*}text")]


def is_clear(graph, layout):
    return least_gap(layout.points) > 3.5 * RADIUS and all(
        distance_to_segment(layout.points[vertex], *piece) > 1.45 * RADIUS
        for edge in graph.edges
        for piece in pairwise(layout.curve(edge))
        for vertex in graph.vertices
        if vertex not in edge
    )


def test_the_clearance_check_sees_an_edge_through_a_vertex():
    assert not is_clear(multipartite(1, 1, 1), Layout([0j, 1 + 0j, 2 + 0j], {}))


def test_small_and_symmetric_graphs_are_drawn_clear():
    larger = [multipartite(2, 30), multipartite(1, 2, 2, 3), multipartite(*[1] * 15)]
    larger.append(Graph.from_networkx(nx.karate_club_graph()))
    for graph in [*atlas(1, True), *atlas(5, True), *atlas(6), *larger]:
        assert is_clear(graph, layout_of(graph)), graph


@given(random_graphs(7, 14))
def test_random_graphs_are_drawn_clear(graph):
    assert is_clear(graph, layout_of(graph))


def test_k23_is_two_rows():
    points = layout_of(multipartite(2, 3)).points
    assert points[0].imag == points[1].imag < points[2].imag == points[3].imag == points[4].imag


@pytest.mark.parametrize("seed", range(5))
def test_a_tree_has_straight_edges_that_do_not_cross(seed):
    tree = Graph.from_networkx(nx.random_labeled_tree(25, seed=seed))
    layout = layout_of(tree)
    assert not layout.bends
    assert crossings([tuple(layout.curve(edge)) for edge in tree.edges]) == 0


def test_a_drawing_is_the_same_in_every_process(cli_process, monkeypatch):
    pictures = set()
    for seed in "12":
        monkeypatch.setenv("PYTHONHASHSEED", seed)
        choice = ["-g", "EF1+SO", "-n", 3, "-m", 8, "--limit", 1, "--allocation"]
        result = cli_process("catalog", "export", "--published", "--format", "svg", *choice)
        pictures.add(result.stdout)
    assert len(pictures) == 1
    assert pictures.pop().startswith("<svg")


def test_bundles_differ_by_colour_and_shape_and_then_by_number():
    styles = [style_of(agent) for agent in range(7)]
    assert len({style.fill for style in styles}) == len({style.corners for style in styles}) == 7
    star = multipartite(1, 29)
    assert "29 (30)" in texts_of(render(star, from_owners(range(30), 30), "svg"))


def test_names_stay_text_in_svg():
    texts = texts_of(render(AWKWARD, BUNDLES, "svg", "</title><script>"))
    assert texts[: len(NAMES)] == SHOWN
    assert "agent 1: value 5" in texts


def test_graphml_reads_back_with_names_and_agents():
    graph = nx.parse_graphml(render(AWKWARD, BUNDLES, "graphml", "<&>"))
    assert list(graph.edges) == list(pairwise(SHOWN))
    assert [agent for _, agent in graph.nodes(data="agent")] == [1, 2, 3] * 3


def test_graphml_keeps_vertices_apart_whose_names_print_alike():
    graph = Graph.from_edges(2, [(0, 1)], [1, "1"])
    assert len(nx.parse_graphml(render(graph, None, "graphml"))) == 2


@needs("dot")
def test_graphviz_shows_the_names():
    source = render(AWKWARD, BUNDLES, "dot", 'a"b\\')
    svg = subprocess.run(["dot", "-Tsvg"], input=source.encode(), capture_output=True, check=True)
    assert {*SHOWN, "circle, agent 1: value 5"} <= set(texts_of(svg.stdout))


def test_tikz_has_no_markup_from_names():
    source = render(AWKWARD, BUNDLES, "tikz", "title\n\\evil")
    assert r"{\textless{}b\textgreater{}};" in source
    assert r"{a\texttt{\char95}b\%};" in source
    assert "\n\\evil" not in source


@needs("pdflatex")
@needs("pdftotext")
def test_tikz_and_the_census_table_compile(cli):
    save_drawing(AWKWARD, BUNDLES, "names.tikz")
    draw(nx.Graph([("é中", "Ω")]), "letters.tex")
    assert (
        cli("catalog", "export", "census.tex", "--format", "latex", "--published").returncode == 0
    )
    Path("paper.tex").write_text(
        r"\documentclass{article}\usepackage{tikz}\begin{document}"
        r"\input{names.tikz}\par\input{letters}\par\input{census}\end{document}"
    )
    subprocess.run(["pdflatex", "-halt-on-error", "paper"], capture_output=True, check=True)
    text = subprocess.check_output(["pdftotext", "paper.pdf", "-"], text=True).replace(" ", "")
    for expected in ("<b>", "a_b%", "=1+1", "back\\n", "&amp;", "U+4E2D", "EF1+SO", "342"):
        assert expected in text


@pytest.mark.parametrize("ending", WRITERS)
def test_draw_takes_bundles_of_names(ending):
    draw(nx.path_graph("abc"), f"path.{ending}", allocation=[["a", "c"], ["b"]])
    assert style_of(1).fill in Path(f"path.{ending}").read_text()


@pytest.mark.parametrize(
    ("graph", "path", "cause"),
    [
        (multipartite(2, 3), "picture.jpg", "end it in .svg"),
        (multipartite(2, 3), "missing/picture.svg", "no folder"),
        (multipartite(1, 200), "picture.svg", "at most 200 vertices"),
        (Graph.from_edges(0, []), "picture.svg", "without vertices"),
    ],
)
def test_what_cannot_be_drawn_is_refused(graph, path, cause):
    with pytest.raises(InputError, match=cause):
        save_drawing(graph, None, path)
    assert not list(Path().iterdir())
