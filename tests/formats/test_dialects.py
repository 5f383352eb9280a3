"""Small files in shapes that a plain edge list could be mistaken for, and the limits on size."""

import gzip
import io
import tracemalloc
import warnings
from pathlib import Path

import networkx as nx
import numpy as np
import pytest

import cutfair
from cutfair import InputError, read_graphs
from cutfair.formats import builder
from cutfair.formats.reading import FORMATS, as_graph
from cutfair.model import limits


def read(text, **options):
    Path("input").write_bytes(text.encode() if isinstance(text, str) else text)
    notices = []
    return list(read_graphs("input", notify=notices.append, **options)), notices


def described(graph):
    """Its edges and isolated vertices, such as `1-2 2-3 4`."""
    edges = ("-".join(sorted(str(graph.names[end]) for end in edge)) for edge in graph.edges)
    return " ".join([*sorted(edges), *(str(graph.names[vertex]) for vertex in graph.isolated)])


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("4 2\n1 2 -1\n2 3 1\n", "1-2 2-3 4"),
        ("3 2\n0 1 5\n1 2 0.5\n", "0-1 1-2"),
        ("4 4 2\n2 1\n3 2\n", "1-2 2-3 4"),
        ("% a mesh\n4 2\n3\n\n1 4\n3\n", "1-3 3-4 2"),
        ("4 4\n2 4\n1 3\n2 4\n1 3\n", "1-2 1-4 2-3 3-4"),
        ("2 1 11 2\n7 7 2 5\n8 8 1 5\n", "1-2"),
        ("p ocr 2 2 1\n1 3\n", "1-3 2 4"),
        ("% bip unweighted\n% 2 2 2\n1 1\n2 1\n", "L1-R1 L2-R1 R2"),
        ("% asym positive\n1 2 1 1300000000\n", "1-2"),
        ("1: 2\n2: 1\n3:\n\n1: 3\n2:\n3: 1\n", "1-2 3 / 1-3 2"),
        ("011\n100\n100\n\n01\n10\n", "0-1 0-2 / 0-1"),
        ("3\n0 1 0\n1 0 0\n0 0 0\n", "0-1 2"),
        (";a;b;c\na;;1;\nb;1;;\nc;;;\n", "a-b c"),
        ("a,b,c\n0,1,0\n1,0,0\n0,0,0\n", "a-b c"),
        ('"V1" "V2" "V3"\n"1" 0 1 0\n"2" 1 0 0\n"3" 0 0 0\n', "1-2 3"),
        ("Graph 1, order 3.\n 0 : 1\n   2;\n 1 : 0;\n 2 : 0;\n", "0-1 0-2"),
        ("*Vertices 4 1\n*Matrix\n1 0 1\n", "1-2 1-4 3"),
        ("%MatrixMarket matrix coordinate pattern symmetric\n% 3 3 1\n3 1\n", "1-3 2"),
        ("id,a,b\n7,1,2\n9,2,3\n", "1-2 2-3"),
        ("key,node_1,node_2\n7,1,2\n9,2,3\n", "1-2 2-3"),
        ("character1,character2\nAnn,Bo\nBo,Cy\n", "Ann-Bo Bo-Cy"),
        ("node1 node2\nnode3 node4\n", "node1-node2 node3-node4"),
        ("1 pp 2 3\n2 pp 3\n4\n", "1-2 1-3 2-3 4"),
        ("1 one\n2 two\n3 three\n#\n1 2\n", "one-two three"),
        ("{UndirectedEdge[a, b], b \\[UndirectedEdge] c}", "a-b b-c"),
        ("Graph({0: [2, 3], 1: [2, 3]})", "0-2 0-3 1-2 1-3"),
        ("edges = {('a', 'b'): 2, ('b', 'c'): 3}", "a-b b-c"),
        ('{"n": 3, "edges": [[0, 1]]}', "0-1 2"),
        ('{"vertices": ["a", "b", "c"], "edges": [["a", "b"]]}', "a-b c"),
        ("(0, 1), (1, 2), (2, 3)\n", "0-1 1-2 2-3"),
        ("a -> b -> c\n", "a-b b-c"),
        ("a\xa0b,c\na b,d\n", "a b-c a b-d"),
        ("graph [ edge [ source 1 target 2 ] node [ id 1 ] node [ id 2 ] ]", "1-2"),
        # Edge lists that come close to other shapes.
        ("3 4\n1 2\n2 3\n", "1-2 2-3 3-4"),
        ("0 1 5\n1 2 3\n0 2 1\n", "0-1 0-2 1-2"),
        ("1,2,3\n2,3,4\n3,4,5\n", "1-2 2-3 3-4"),
        ("a,b,friend\nb,c,foe\n", "a-b b-c"),
        ("1 2\n2 3 0.5\n", "1-2 2-3"),
        ("{0,1}\t{2,3}\n{2,3}\t{0,4}\n", "{0,1}-{2,3} {0,4}-{2,3}"),
        ("(0, 0) (0, 1) {}\n", "(0, 0)-(0, 1)"),
        ("Jean-Luc,Mary-Ann\n", "Jean-Luc-Mary-Ann"),
        ("0-1 0-2\n0-2 1-2\n", "0-1-0-2 0-2-1-2"),
        ("from,to,weight\n1,2,2\n2,3,1\n", "1-2 2-3"),
    ],
)
def test_a_shape_is_read_as_its_graph(text, expected):
    for saved in (text, text.replace("\n", "\r\n")):
        assert " / ".join(map(described, read(saved)[0])) == expected


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("4 3\n1 2 1\n2 3 1\n", "cut off"),
        ("10 15\n1 2\n2 10\n", "--format maxcut"),
        ("5 6\n3 4 5\n3 4 5\n1 2\n", "--format metis"),
        ("% sym unweighted\n% 3 3 3\n1 2\n", "cut off"),
        ("% sym dynamic\n1 2 1 5\n1 2 -1 6\n", "dynamic"),
        ("p tw 3 2\n1 2\n", "cut off"),
        ("1: 2 3\n2: 1 3\n", "cut off"),
        ("Graph 1, order 3.\n0 : 1;\n1 : 0;\n", "cut off"),
        ("[(0, 1), (1, 2)", "cut off"),
        ("[(0, 1), ..., (8, 9)]", "whole list"),
        (",x,y,z\na,1,0,1\nb,0,1,1\n", "matrix"),
        ('{"p": [0, 1], "q": [1, 2]}', "--format edgelist"),
        ("0 1, 1 2, 2 3\n", "line 1: '0 1' holds"),
        (",b,a,c\na,1.0,0.0,0.0\nb,0.0,1.0,1.0\nc,1.0,0.0,0.0\n", "--format matrix"),
        (";n4g3;3;3.\n", "dreadnaut"),
        ("edges\n1 2\n", "--header"),
        ("A_ 1\nBw 3\n", "column 2 may hold values"),
        ("DL n=2\ndata:\n0 1\n1 0\n", "UCINET"),
        ("/* x */\ngraph {\n a [\n b=c ];\n}\n", "DOT"),
        ("SECTION Graph\nNodes 2\nEdges 1\nE 1 2 1\nEND\n", "SteinLib"),
    ],
)
def test_a_damaged_or_foreign_shape_is_refused(text, cause):
    with pytest.raises(InputError, match=cause):
        read(text)


def test_the_header_flags_settle_a_line_of_counts():
    text = "4 2\n1 2\n2 3\n"
    assert described(read(text, header=True)[0][0]) == "1-2 2-3 4"
    assert described(read(text, header=False)[0][0]) == "1-2 2-3 2-4"


def test_shapes_are_told_apart_past_the_first_rows():
    path = "".join(f"{v} {v + 1}\n" for v in range(1, 600))
    with pytest.raises(InputError, match="--format maxcut"):
        read(f"700 599\n{path}")
    lists = "\n".join(nx.generate_adjlist(nx.ladder_graph(400)))
    with pytest.raises(InputError, match="--format adjlist"):
        read(lists)
    np.savetxt("matrix", nx.to_numpy_array(nx.path_graph(510)), fmt="%d")
    assert len(as_graph("matrix").edges) == 509


def test_help_names_every_format(cli):
    words = cli("decide", "--help").stdout.replace(",", " ").replace(".", " ").split()
    assert set(FORMATS) <= set(words)


def test_names_that_differ_in_case_get_a_notice():
    assert read("Ann Bo\nBo ann\n")[1][0] == "'Ann' and 'ann' are read as two vertices"


@pytest.mark.parametrize(
    ("text", "line"),
    [
        ("a b 0.10\n", 1),
        ("a b {'kind': 1, 'weight': 0.10}\n", 1),
        ("source,target,kind,weight\na,b,x,0.10\n", 2),
        ("2 1\n1 2 0.10\n", 2),
        ("2 1 1\n2 0.10\n1 0.10\n", 2),
        ("p edge 2 1\ne 1 2 0.10\n", 2),
        ("% sym weighted\n1 2 0.10 7\n", 2),
        ("0 0.10\n0.10 0\n", 1),
        ("*Vertices 2\n*Edges\n1 2 0.10\n", 3),
        ("%%MatrixMarket matrix coordinate real symmetric\n2 2 1\n2 1 0.10\n", 3),
        ("graph [ node [ id 1 ] node [ id 2 ]\nedge [ source 1 target 2 weight 0.10 ] ]", 2),
        (
            '<graphml><key id="k" for="edge" attr.name="weight"/><graph><node id="a"/>\n'
            '<node id="b"/><edge source="a" target="b"><data key="k">0.10</data></edge>'
            "</graph></graphml>",
            2,
        ),
        ('[["a", "b", 0.10]]', None),
        ("{0: {1: {'weight': 0.10}}}", None),
    ],
)
def test_the_builder_gets_each_weight_as_written(monkeypatch, text, line):
    seen, add = [], builder.Builder.edge

    def edge(self, source, target, weight=None, line=None):
        seen.append((weight, line))
        add(self, source, target, weight, line)

    monkeypatch.setattr(builder.Builder, "edge", edge)
    assert any("weights" in notice for notice in read(text)[1])
    assert ("0.10", line) in seen


@pytest.mark.parametrize(
    ("opening", "line"),
    [
        ("", "a{0} b{0}\n"),
        ("", "a b\n"),
        ("", "a{0}: b{0}\n"),
        ("% sym\n", "1 2\n"),
        ("p edge 2 1\n", "e 1 2\n"),
        ("*Vertices 2\n*Edges\n", "1 2\n"),
        ("%%MatrixMarket matrix coordinate pattern general\n2 2 1\n", "1 2\n"),
        ("", "Graph {0}, order 900.\n900 0\n"),
        ("graph [\n", "node [ id {0} ]\n"),
        ("<graphml><graph>", '<node id="{0}"/>'),
    ],
)
def test_reading_stops_at_a_limit(monkeypatch, opening, line):
    """The bad last line would be the complaint if the reader got so far."""
    monkeypatch.setattr(builder, "MAX_VERTICES", 1000)
    monkeypatch.setattr(builder, "MAX_EDGES", 1000)
    with pytest.raises(InputError, match=r"past the limit of [125],000"):
        read(opening + "".join(map(line.format, range(3000))) + '"\n')


def test_a_repeated_edge_costs_no_memory_beyond_its_text():
    packed = gzip.compress(b"10 20\n" * 60_000)
    tracemalloc.start()
    try:
        assert len(read(packed)[0][0].edges) == 1
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert peak < 5 * 2**20


@pytest.mark.parametrize(
    "text",
    [
        b"\n" * (limits.MAX_LINES + 1),
        b"1 " * (3 * limits.MAX_VERTICES + 1),
        b"[" + b"[" * (limits.MAX_EDGES + limits.MAX_VERTICES),
        b"~@Fg" + b"~" * (4584 * 4583 // 12),
    ],
    ids=["lines", "fields", "json", "graph6"],
)
def test_what_can_be_counted_is_refused_before_it_is_parsed(text):
    with pytest.raises(InputError, match="past the limit"):
        read(text)


@pytest.mark.parametrize(
    ("graph", "lost"),
    [
        (nx.DiGraph([(0, 1)]), "directions"),
        (nx.Graph([(0, 1, {"capacity": 3})]), "edge data"),
        (nx.Graph([(0, 1, {"weight": 0})]), "weights"),
        (nx.Graph([(0, 1), (1, 1)]), "loops"),
    ],
)
def test_what_a_networkx_graph_loses_is_said(graph, lost):
    with pytest.warns(UserWarning, match=lost):
        as_graph(graph)
    Path("saved").write_text("\n".join(nx.generate_gml(graph)))
    with pytest.warns(UserWarning, match=lost):
        as_graph("saved")


def test_a_plain_networkx_graph_gets_no_warning():
    with warnings.catch_warnings(action="error"):
        assert as_graph(nx.Graph([(0, 1, {"weight": 1.0})])).edges == ((0, 1),)


@pytest.mark.parametrize(
    "wrong", [None, 7, [0, 1], [[[0]], [1]], {"0": 1, "1": 1}, b"0|1", nx.Graph]
)
def test_a_wrong_type_is_an_input_error(wrong):
    for call in (
        lambda: cutfair.check("K2", wrong),
        lambda: cutfair.check(wrong, [[0], [1]]),
        lambda: read_graphs(wrong),
        lambda: cutfair.run_search(stream=wrong or io.StringIO(), agents=2, goals="EF1"),
    ):
        with pytest.raises(InputError, match=r"\A.*\Z"):
            call()


@pytest.mark.parametrize(
    "allocation",
    [
        np.array([[0, 1], [2, 3]]),
        [{np.int32(0), np.uint8(1)}, np.arange(2, 4)],
        "0,1\n2,3\n,\n",
        "sep=;\n0;1\n2;3\n;\n",
        'sep=|\r\n0|1\r\n2|3\r\n""|""\r\n',
    ],
)
def test_allocations_from_numpy_and_spreadsheets(allocation):
    assert cutfair.check("P4", allocation).allocation == [[0, 1], [2, 3]]
