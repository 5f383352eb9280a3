import gzip
import io
import json
import random

import networkx as nx
import pytest
from hypothesis import given
from support import atlas, random_graphs

from cutfair.formats.nauty import from_sparse6
from cutfair.formats.reading import FORMATS, as_graph, read_graphs
from cutfair.model.errors import InputError
from cutfair.model.graph import Graph
from cutfair.model.names import graph_name, named_graph

EDGES = [("Zoë", "C#"), ("C#", "Bo"), ("Bo", "Zoë"), ("Bo", "Al")]
NUMBERS = [(1, 2), (2, 3), (3, 1), (3, 4)]
PLAIN = "".join(f"{u} {v}\n" for u, v in EDGES)


def read(content, **options):
    with open("input", "wb") as file:  # noqa: PTH123
        file.write(content.encode() if isinstance(content, str) else content)
    notices = []
    return list(read_graphs("input", notify=notices.append, **options)), notices


def named_edges(graph):
    return {frozenset((graph.names[u], graph.names[v])) for u, v in graph.edges}


def lines(template, edges=EDGES, before=""):
    return before + "".join(template.format(*edge) + "\n" for edge in edges)


def written(writer, **options):
    graph = nx.Graph(EDGES)
    graph.add_node("alone")
    buffer = io.BytesIO()
    writer(graph, buffer, **options)
    return buffer.getvalue().decode()


EDGE_LISTS = [
    PLAIN,
    lines("{}\t{}"),
    lines("  {}   \t{} "),
    lines("{},{}"),
    lines("{}, {}"),
    lines("{};{};"),
    lines('"{}","{}"'),
    lines('"{}" "{}"'),
    lines("'{}' '{}'"),
    lines("{} -- {}"),
    lines("{} {} {{}}"),
    lines("{} {} {{'weight': 2, 'kind': 'x'}}"),
    lines("{} {} 0,5"),
    lines("{};{};0,5"),
    lines("{} {} # a comment, with a comma"),
    lines("{},{}", before="source,target\n"),
    lines("{} {}", before="From To\n"),
    lines("{}\t{}", before="node1\tnode2\n"),
    lines("7,{},{},x", before=",Source,Target,Kind\n"),
    lines("{},{},3", before="who,whom,often\n"),
    lines("{},{}", before="Friends in 2020,\n,\nsource,target\n"),
    lines("{},{}", before="My friends\n"),
    lines("{} {}", before="Friends of mine in 2020\n"),
    lines("{}|{}", before="sep=|\n"),
    lines("{} {}", before="# comment\n% another one here\n// a third\n"),
]
WHOLE_FILES = [
    written(nx.write_gml),
    written(nx.write_graphml_xml),
    written(nx.write_pajek),
    json.dumps(nx.node_link_data(nx.parse_gml(written(nx.write_gml)), edges="links")),
    json.dumps(nx.node_link_data(nx.parse_gml(written(nx.write_gml)), edges="edges"), indent=1),
    PLAIN + "alone\n",
]
NUMBERED = [
    "c a comment\np edge 5 4\n" + lines("e {} {}", NUMBERS),
    "%%MatrixMarket matrix coordinate pattern general\n%\n5 5 4\n" + lines("{} {}", NUMBERS),
    "%%MatrixMarket matrix array integer symmetric\n5 5\n" + "\n".join("011000100010000"),
    "*Vertices 5\n*Edgeslist\n1 2 3\n3 2 4\n",
    "*Vertices 5\n*Matrix\n0 1 1 0 0\n0 0 1 0 0\n0 0 0 1 0\n0 0 0 0 0\n0 0 0 0 0\n",
    lines("{} {}", NUMBERS, before="u v\n") + "5\n",
]
SAVINGS = [
    str.encode,
    lambda text: text.encode("utf-8-sig"),
    lambda text: text.encode("utf-16"),
    lambda text: text.encode("utf-16-be"),
    lambda text: text.encode("cp1252"),
    lambda text: text.replace("\n", "\r\n").encode(),
    lambda text: text.replace("\n", "\r").encode(),
    lambda text: ("\n" + text.replace("\n", "\n\n")).encode(),
    lambda text: text.rstrip("\n").encode(),
    lambda text: gzip.compress(text.encode("utf-16")),
    lambda text: f"```text\n{text}\n```\n".encode(),
]


@pytest.mark.parametrize(
    ("text", "order", "edges"),
    [(text, 4, EDGES) for text in EDGE_LISTS]
    + [(text, 5, EDGES) for text in WHOLE_FILES]
    + [(text, 5, NUMBERS) for text in NUMBERED],
)
def test_every_way_of_saving_gives_the_same_graph(text, order, edges):
    for save in SAVINGS:
        (graph,), _ = read(save(text))
        assert (graph.order, named_edges(graph)) == (order, set(map(frozenset, edges)))


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("Ann Lee,Bo Li\nBo Li,Room # 4\n", ["Ann Lee", "Bo Li", "Room # 4"]),
        ("Ann Lee\tBo, Li\nBo, Li\tC\n", ["Ann Lee", "Bo, Li", "C"]),
        ("a #b\n#b c\n", ["a", "#b", "c"]),
        ("1,2 # note\n2,3\n", [1, 2, 3]),
        ("1 01\n01 2\n", ["1", "01", "2"]),
        ("0-1\n1-2\n", [0, 1, 2]),
        ("<b> a_b%\n=1+1 <b>\n", ["<b>", "a_b%", "=1+1"]),
        ("from to\nto be\n", ["from", "to", "be"]),
        ("a b\nc d\ne f\n", list("abcdef")),
        ("[[1, 2], [2, 3]]", [1, 2, 3]),
    ],
)
def test_names_are_kept_whole(text, names):
    assert list(read(text)[0][0].names) == names


def test_what_is_left_out_gets_one_notice_each():
    (graph,), notices = read("1 2 5\n2 1 5\n1 2 5\n3 3 1\n2 2 1\n")
    assert (graph.order, len(graph.edges)) == (3, 1)
    assert [notice.split()[0] for notice in notices] == ["edges", "loops", "weights", "read"]
    assert read(PLAIN)[1] == ["read as edgelist: vertices 4, edges 4, unweighted"]


def test_options_override_the_guess():
    assert read("x y\na b\nb c\n", header=True)[0][0].order == 3
    assert read("source target\na b\nb c\n", header=False)[0][0].order == 5
    assert read("Аня Боря\n".encode("cp1251"), encoding="cp1251")[0][0].names == ("Аня", "Боря")
    assert read("DFw\n", format="edgelist")[0][0].names == ("DFw",)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "no graph"),
        ("DFw\nDF\n", "line 2"),
        ("DFw\nDFw\nD w\n", "line 3"),
        (">>graph6<<DFw\nDF!\n", "line 2"),
        (":~~?zekg?\n", "limit"),
        ("p edge 1000000000 1\ne 1 2\n", "limit"),
        ("*Vertices 1000000000\n", "limit"),
        ("%%MatrixMarket matrix coordinate pattern general\n1000000000 1000000000 1\n", "limit"),
        ("p edge 3 3\ne 1 2\n", "cut off"),
        ("p edge 2 1\ne 1 3\n", "line 2"),
        ("e 1 2\ne 2 3\n", "p edge"),
        ("%%MatrixMarket matrix coordinate pattern general\n3 3 2\n1 2\n", "2 entries"),
        ("%%MatrixMarket matrix coordinate pattern general\n3 4 1\n1 2\n", "square"),
        (gzip.compress(PLAIN.encode())[:-6], "gzip"),
        ("graph [ node [ id 1 ]", "cut off"),
        ("graph [ " + "a [ " * 100_000, "cut off"),
        ("graph [ node [ id 1 ] edge [ source 1 target 2 ] ]", "not a declared vertex"),
        ('<?xml version="1.0"?><!DOCTYPE a [<!ENTITY b "c">]><graphml/>', "entities"),
        ("<graphml><graph><node id='a'/>", "bad XML"),
        ('{"nodes": ' + "[" * 100_000, "nested"),
        ('{"nodes": [], "adjacency": []}', "links"),
        ("0 1 1 0\n1 0 1 0\n1 1 0 1\n", "matrix that is not square"),
        ("1 2 3 4\n2 3\n", "adjacency list"),
        ("a b\nb c\nAnn Lee c\n", "line 3"),
        ("a,b\nb,c\nc d\nd,a\n", "line 3"),
        ('a,b\nb,"c\n', "line 2"),
        ("(0, 1) (0, 2)\n(1, 2) (1, 3)\n", "--format python"),
        ("graph G {\n a -- b\n}\n", "DOT"),
        (b"PK\3\4\0\0", "spreadsheet"),
    ],
    ids=lambda value: repr(value)[:24],
)
def test_bad_input_is_refused_with_its_cause(content, cause):
    with pytest.raises(InputError, match=cause):
        read(content)


@pytest.mark.parametrize("seed", range(4))
def test_fuzzing_yields_only_our_input_error(seed):
    chance = random.Random(seed)
    samples = [*EDGE_LISTS, *(WHOLE_FILES + NUMBERED + ["DFw\n:Fa@x^\n"]) * 2]
    pieces = [*(bytes([b]) for b in b"\0\n\t \"',;#%*[]{}<>&:~-.01\xff"), b"", b"9" * 5000, b"null"]
    outcomes = set()
    for _ in range(1200):
        data = bytearray(chance.choice(SAVINGS[:1] * 20 + SAVINGS)(chance.choice(samples)))
        for _ in range(chance.randint(1, 4)):
            at = chance.randrange(len(data) + 1)
            data[at : at + chance.choice((0, 1, 1, 5, 999))] = chance.choice(pieces)
        try:
            graphs, _ = read(bytes(data), format=chance.choice((None,) * 20 + FORMATS))
            outcomes.update(map(type, graphs))
        except InputError as error:
            outcomes.add(type(error))
    assert outcomes == {Graph, InputError}


@given(random_graphs(1, 18))
def test_sparse6_matches_networkx(graph):
    text = nx.to_sparse6_bytes(graph.to_networkx(), header=False).decode().strip()
    assert from_sparse6(text) == graph


def test_a_file_of_many_graphs_keeps_their_order():
    graphs, _ = read(">>sparse6<<:Fa@x^\r\n\r\nDFw\r\n>>graph6<<A_\r\n")
    assert [graph.order for graph in graphs] == [7, 5, 2]


def test_every_name_given_reads_back():
    graphs = [*atlas(6, isolated=True), Graph.from_networkx(nx.petersen_graph())]
    named = [(graph, name) for graph in graphs if (name := graph_name(graph))]
    assert len(named) > 40
    assert named[-1][1] == "Petersen"
    for graph, name in named:
        assert nx.is_isomorphic(named_graph(name).to_networkx(), graph.to_networkx())
    assert graph_name(Graph.from_networkx(nx.circular_ladder_graph(5))) is None


@pytest.mark.parametrize("text", ["K0", "C2", "P2,3", "K999999", "99999999K2", "no such file", 7])
def test_bad_graph_arguments_are_refused(text):
    with pytest.raises(InputError):
        as_graph(text)


def test_networkx_graphs_keep_their_names_and_warn():
    with pytest.warns(UserWarning, match="count once|directions") as warnings:
        graph = as_graph(nx.MultiDiGraph([("1", (2, 3)), ((2, 3), "1")]))
    assert len(warnings) == 2
    assert (graph.names, graph.edges) == (("1", (2, 3)), ((0, 1),))
