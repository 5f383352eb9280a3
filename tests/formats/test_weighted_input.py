"""Weights from each format that has them, exactly; and each way in which they are refused."""

import json
from decimal import Decimal
from fractions import Fraction

import networkx as nx
import pytest

from cutfair.formats.reading import as_graph, read_graphs
from cutfair.model.errors import InputError

# More digits than a float holds.
LONG = "0.10000000000000000001"
GRAPHML = """<graphml><key id="a" for="edge" attr.name="{name}"><default>2</default></key>
<key id="b" for="edge" attr.name="{name}"/><graph><node id="1"/><node id="2"/><node id="3"/>
<edge source="1" target="2"/>
<edge source="2" target="3"><data key="b">{w}</data>
</edge></graph></graphml>"""
GEXF = """<?xml version="1.0"?>
<gexf xmlns="http://www.gexf.net/1.2draft" version="1.2"><graph><attributes class="edge">
<attribute id="0" title="cap" type="string"/></attributes><nodes><node id="1"/><node id="2"/>
<node id="3"/></nodes><edges>{edges}</edges></graph></gexf>"""
OWN = '<edge source="1" target="2" weight="2"/>\n<edge source="2" target="3" weight="{w}"/>'
NAMED = "\n".join(
    f'<edge source="{u}" target="{u + 1}" weight="9"><attvalues><attvalue for="0" value="{w}"/>'
    "</attvalues></edge>"
    for u, w in ((1, "2"), (2, "{w}"))
)
GML = (
    "graph [ node [ id 1 ] node [ id 2 ] node [ id 3 ]\n"
    "edge [ source 1 target 2 {name} 2 ]\nedge [ source 2 target 3 {name} {w} ] ]"
)
LINKS = (
    '{"links": [\n{"source": 1, "target": 2, "{name}": 2},\n'
    '{"source": 2, "target": 3, "{name}": {w}}]}'
)
# A path whose edges weigh 2 and w; the line of w, if the format tells; the name to ask for.
PATHS = {
    "spaces": ("a b 2\nb c {w}\n", 2, "weight"),
    "header": ("cost,to,from\n2,a,b\n{w},b,c\n", 3, "weight"),
    "column": ("source,target,weight,Cap\na,b,9,2\nb,c,9,{w}\n", 3, "cap"),
    "number": ("a,b,x,2\nb,c,y,{w}\n", 2, "4"),
    "indexed": (",source,target,weight\n0,a,b,2\n1,b,c,{w}\n", 3, "weight"),
    "attributes": ("a b {'cap': 2, 'weight': 9}\nb c {'weight': 9, 'cap': {w}}\n", 2, "cap"),
    "maxcut": ("3 2\n1 2 2\n2 3 {w}\n", 3, "weight"),
    "dimacs": ("p edge 3 2\ne 1 2 2\ne 2 3 {w}\n", 3, "weight"),
    "metis": ("3 2 1\n2 2\n1 2 3 {w}\n2 {w}\n", 3, "weight"),
    "konect": ("% sym posweighted\n1 2 2\n2 3 {w}\n", 3, "weight"),
    "pajek": ("*Vertices 3\n*Edges\n1 2 2\n2 3 {w}\n", 4, "weight"),
    "matrix": ("0 2 0\n2 0 {w}\n0 {w} 0\n", 2, "weight"),
    "mtx": ("%%MatrixMarket matrix coordinate real symmetric\n3 3 2\n2 1 2\n3 2 {w}", 4, "weight"),
    "tgf": ("1 a\n2 b\n3 c\n#\n1 2 2\n2 3 {w}\n", 6, "weight"),
    "gml": (GML.replace("{name}", "value"), 3, "weight"),
    "gml, named": (GML, 3, "cap"),
    "graphml": (GRAPHML, 4, "weight"),
    "graphml, named": (GRAPHML, 4, "cap"),
    "gexf": (GEXF.replace("{edges}", OWN), 5, "weight"),
    "gexf, named": (GEXF.replace("{edges}", NAMED), 5, "cap"),
    "d3": (LINKS.replace("{name}", "value"), 3, "weight"),
    "json, named": (LINKS, 3, "cap"),
    "triples": ('[["a", "b", 2],\n["b", "c", {w}]]', 2, "weight"),
    "neighbours": ('{"a": {"b": {"cap": 2}},\n"b": {"c": {"cap": {w}}}, "c": {}}', 2, "cap"),
    "columns": ('{"from": [1, 2], "to": [2, 3], "x": [9, 9], "cap": [2, {w}]}', None, "cap"),
    "python": ("[(1, 2, 2), (2, 3, {w})]", None, "weight"),
    "leda": (
        "LEDA.GRAPH\nstring\nint\n-2\n3\n|{a}|\n|{b}|\n|{c}|\n2\n1 2 0 |{2}|\n2 3 0 |{{w}}|\n",
        None,
        "weight",
    ),
}


@pytest.fixture
def read(tmp_path):
    def reader(text, weight="weight", **options):
        (path := tmp_path / "graph").write_text(text)
        notices = []
        [graph] = read_graphs(path, weight=weight, notify=notices.append, **options)
        return graph, notices

    return reader


def weights_of(graph):
    return sorted(weight for *_, weight in graph.edges_in_units)


@pytest.mark.parametrize("dialect", PATHS)
def test_each_format_gives_exact_weights_and_refuses_a_negative_one(read, dialect):
    template, line, name = PATHS[dialect]

    def text(weight):
        return template.replace("{w}", weight).replace("{name}", name)

    assert weights_of(read(text(LONG), name)[0]) == [Fraction(LONG), 2]
    zero = read(text("0"), name)[0]
    assert (zero.order, weights_of(zero)) == (3, [2])
    place = f"line {line}: " if line else ""
    with pytest.raises(InputError, match=f"graph: {place}the edge.*negat"):
        read(text("-1"), name)
    with pytest.raises(InputError, match=r"named 'other'|has no weight"):
        read(text("3"), "other")
    plain, notices = read(text("3"), None)
    assert not plain.is_weighted
    assert any("--weighted" in notice for notice in notices)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("a b 1/3\nb c 2/4\n", ["1/3", "1/2"]),
        ("0 1/3 0\n1/3 0 2\n0 2 0\n", ["1/3", "2"]),
        ("a;b;1,5\nb;c;2e3\n", ["3/2", "2000"]),
        ("a b 2\nb a 2.0\nb c 1\n", ["1", "2"]),
        ("0 1e-400\n1e-400 0.0\n", [f"1/{10**400}"]),
        ("a b {'weight': Fraction(1, 3)}\nb c {'weight': np.float64(0.5)}\n", ["1/3", "1/2"]),
        ("a 1\nb {'weight': 0.1}\nb 1\nc {'weight': 3}\nc 0\n", ["1/10", "3"]),
    ],
)
def test_spellings_of_weights(read, text, expected):
    options = {"format": "matrix"} if "e-400" in text else {}
    assert list(map(str, weights_of(read(text, **options)[0]))) == expected


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("a,b,1\nb,c\nc,d,1\n", "line 2: the edge b-c has no weight"),
        ("a,b,1\nb,c,nan\n", "line 2: .*'nan', which is not a number"),
        ("a,b,1\nb,c,1/0\n", "line 2: .*not a number"),
        ("a b heavy\nb c 1\nc d 2\nd a 2\n", "line 1 .*not a number"),
        ("a,b,1\nb,c,1\nb,a,2\n", "line 3: .*listed before with 1"),
        ("a,b,0\nb,a,2\n", "line 2: .*listed before with 0"),
        ("0 2 0 0\n3 0 1 0\n0 1 0 1\n0 0 1 0\n", "line 2: .*listed before with 2"),
        ("a,b,1\nb,c,1e999999999\n", "line 2: .*past the limits"),
        ("a,b,1\nb,c,1e30\n", r"limit of 10\^30"),
        ("source,target,cost,length\na,b,1,2\n", "--weight cost or --weight length"),
        ("1: 2 3\n2: 1\n3: 1\n", "line 1: .*has no weight"),
        ("DFw\n", "graph6 and sparse6 have none"),
        ("%%MatrixMarket matrix coordinate real skew-symmetric\n2 2 1\n2 1 2", "negative"),
    ],
)
def test_what_has_no_exact_weights_is_refused(read, text, cause):
    with pytest.raises(InputError, match=cause):
        read(text)


def test_networkx_graphs_and_what_networkx_writes(read):
    graph = nx.path_graph(5)
    given = dict(zip(graph.edges, (0.1, Decimal("0.2"), Fraction(1, 3), 4), strict=True))
    nx.set_edge_attributes(graph, given, "cap")
    expected = [Fraction(1, 10), Fraction(1, 5), Fraction(1, 3), 4]
    assert weights_of(as_graph(graph, weight="cap")) == expected
    for source, cause in ((graph, "0-1 has no weight"), ("K2,3", "has none")):
        with pytest.raises(InputError, match=cause):
            as_graph(source, weight="weight")
    mixed = nx.Graph([(0, 1, {"cap": 0.5}), (1, 2, {"cap": 3})])
    writers = nx.generate_graphml, nx.generate_gexf, nx.generate_gml, nx.generate_edgelist
    texts = ["\n".join(write(mixed)) for write in writers]
    texts += [json.dumps(save(mixed)) for save in (nx.adjacency_data, nx.cytoscape_data)]
    for text in texts:
        assert weights_of(read(text, "cap")[0]) == [Fraction(1, 2), 3], text
