"""A table is read only if every line and field is accounted for, and each refusal has a remedy."""

import json
import pickle
import re
import warnings
from pathlib import Path

import networkx as nx
import pytest

import cutfair
from cutfair import InputError
from cutfair.formats.reading import as_graph

WEIGHTED = {"weight": "weight"}


def read(text, notify=lambda _: None, **options):
    Path("input").write_text(text)
    [graph] = cutfair.read_graphs("input", notify=notify, **options)
    return graph


def described(graph):
    """Such as `a-b:2 b-c:1/3 d`, where d is isolated."""
    edges = [
        "-".join(sorted(str(graph.names[end]) for end in (u, v)))
        + (f":{weight}" if graph.is_weighted else "")
        for u, v, weight in graph.edges_in_units
    ]
    return " ".join([*sorted(edges), *(str(graph.names[vertex]) for vertex in graph.isolated)])


def gexf(space, edges):
    return f'<gexf xmlns="{space}"><graph><nodes><node id="c"/></nodes>{edges}</graph></gexf>'


@pytest.mark.parametrize(
    ("text", "options", "expected"),
    [
        ("a,b,weight\na,b,1/3\nb,c,2/3\n", WEIGHTED, "a-b:1/3 b-c:2/3"),
        ("a,b,weight\nx,y,1/3\n", {}, "x-y"),
        ("p,q,share\nx,y,1/3\ny,z,2/3\n", WEIGHTED, "x-y:1/3 y-z:2/3"),
        ("# from to year weight\na b 1999 2\nb c 2000 3\n", WEIGHTED, "a-b:2 b-c:3"),
        ("#gene1\tgene2\tscore\tp\na\tb\t4\t0.1\n", {"weight": "score"}, "a-b:4"),
        ("# FromNodeId\tToNodeId\n0\t1\n1\t2\n", {}, "0-1 1-2"),
        ("start,end,node1,node2\n1999,2001,a,b\n2000,2003,b,c\n", {}, "a-b b-c"),
        ("person,friend,from,to\na,b,1999,2001\nb,c,2000,2003\n", {}, "a-b b-c"),
        ("source_id,target_id,source_name,target_name\n1,2,a,b\n2,3,b,c\n", {}, "1-2 2-3"),
        ("weight,u,v\n2,a,b\n3,b,c\n", WEIGHTED, "a-b:2 b-c:3"),
        ("source,target,year,strength\na,b,1999,2\n", WEIGHTED, "a-b:2"),
        ("a b 2 1999\nb c 3 2000\n", WEIGHTED, "a-b:2 b-c:3"),
        ("Ends,,Values\nsource,target,weight\na,b,2\nb,c,3\n", {}, "a-b b-c"),
        ("user_id,friend_id\na,b\nb,c\n", {}, "a-b b-c"),
        ("subject,predicate,object\na,knows,b\nb,knows,c\n", {}, "a-b b-c"),
        ("Source\tTarget\tLabel\tWeight\na\tb\t\t2\nb\tc\t\t3\n", WEIGHTED, "a-b:2 b-c:3"),
        ("a b 2,5E-01\nb c 1,5\n", WEIGHTED, "a-b:1/4 b-c:3/2"),
        ("a;b;1,250\nb;c;0,5\n", WEIGHTED, "a-b:5/4 b-c:1/2"),
        ("EU,NA\nNA,SA\n", {}, "EU-NA NA-SA"),
        ('a,"None"\n', {}, "None-a"),
        ("1 2\n3 3\n", {}, "1-2 3"),
        ("0 1\n1 2\n0 0\n", {}, "0-1 1-2"),
        ("10.0.0.1,10.0.0.2,kin\n", {}, "10.0.0.1-10.0.0.2"),
        ('"a;b",f(x)\nf(x),Paris (France)\n', {}, "Paris (France)-f(x) a;b-f(x)"),
        ("who,whom\na,b\n", {"columns": ["whom", "who"]}, "a-b"),
        ('[{"p": "a", "q": "b", "r": 2}]', {"columns": "p,q,r"}, "a-b:2"),
        ('{"r": [2], "p": ["a"], "q": ["b"]}', {"columns": "2,3,1"}, "a-b:2"),
        ("[(0, 1, 1/2), (1, 2, 3)]", WEIGHTED, "0-1:1/2 1-2:3"),
        ("*Vertices 3\n*Edges\n1 2 c Red\n2 3 4\n", WEIGHTED, "1-2:1 2-3:4"),
        ("% sym unweighted\n1 2\n", WEIGHTED, "1-2:1"),
        ("2 1 1\n2 5\n1 5\n", {"repeats": "sum", **WEIGHTED}, "1-2:5"),
        (gexf("http://www.gexf.net/1.3", '<edge source="a" target="b"/>'), WEIGHTED, "a-b:1 c"),
        (gexf("http://www.gephi.org/gexf", '<edge source="a" target="c"/>'), {}, "a-c"),
        (
            '{"nodes": [{"key": "a"}, {"key": "b"}], '
            '"edges": [{"source": "a", "target": "b", "attributes": {"weight": 2}}]}',
            WEIGHTED,
            "a-b:2",
        ),
        (
            '<graphml><key id="k" for="edge" attr.name="Weight"/><graph><node id="a"/>'
            '<node id="b"/><edge source="a" target="b"><data key="k">3</data></edge>'
            "</graph></graphml>",
            WEIGHTED,
            "a-b:3",
        ),
    ],
)
def test_what_can_mean_only_one_graph_is_read(text, options, expected):
    assert described(read(text, **options)) == expected


@pytest.mark.parametrize(
    ("text", "weight", "remedy", "expected"),
    [
        ("1999,a,b\n2000,b,c\n", None, {"columns": "2,3"}, "a-b b-c"),
        ("a,1999,b\nc,2000,d\n", None, {"columns": "1,3"}, "a-b c-d"),
        ("1999 1 2\n1999 2 3\n2000 1 3\n", None, {"columns": "2,3"}, "1-2 1-3 2-3"),
        ("0.5 1 2\n1.5 2 3\n", None, {"columns": "2,3,1"}, "1-2:1/2 2-3:3/2"),
        ("E 1 2\nE 2 3\n", None, {"columns": "2,3"}, "1-2 2-3"),
        ("year,winner,loser\n1999,a,b\n2000,b,c\n", None, {"columns": "winner,loser"}, "a-b b-c"),
        ("from,to,p,q\n1999,2001,a,b\n", None, {"columns": "p,q"}, "a-b"),
        ("start,end,u,v\n1,2,a,b\n3,4,b,c\n", None, {"columns": "u,v"}, "a-b b-c"),
        ("source,target,node1,node2\nx,y,a,b\nx,y,b,c\n", None, {"columns": "3,4"}, "a-b b-c"),
        ("1,2,3,1300000000\n2,3,4,1300000009\n", None, {"columns": "1,2,3"}, "1-2:3 2-3:4"),
        ("a b 1999\nb c 2000\n", "weight", {"weight": "3"}, "a-b:1999 b-c:2000"),
        ("a b 1999 2\nb c 2000 3\n", "weight", {"weight": "4"}, "a-b:2 b-c:3"),
        ("source,target,year\na,b,7\n", "weight", {"weight": "year"}, "a-b:7"),
        ("a b 1\nb a 2\n", "weight", {"repeats": "sum"}, "a-b:3"),
        ("a b 1\na b 2\n", "weight", {"repeats": "max"}, "a-b:2"),
        ("% sym positive\n1 2 1 5\n1 2 1 6\n", "weight", {"repeats": "sum"}, "1-2:2"),
        ("3 2 9\n1 2 7\n2 3 8\n", "weight", {"header": True}, "1-2:7 2-3:8"),
        ("3 4\n1 2\n2 3\n3 4\n", None, {"header": True}, "1-2 2-3 3-4"),
        ("3 2\na b\nb c\n", None, {"header": True}, "a-b b-c"),
        ("Friends\na b\nb c\n", None, {"header": True}, "a-b b-c"),
        ("who,whom\nAl,Bo\nBo,Cy\nCy,Al\n", None, {"header": True}, "Al-Bo Al-Cy Bo-Cy"),
        ("a;b\nb;c;d\ne;a;f;g\n", None, {"format": "adjlist"}, "a-b a-e b-c b-d e-f e-g"),
        ("from to weight\n5 1 2 7\n4 2 3 8\n", "weight", {"format": "indexed"}, "1-2:7 2-3:8"),
        ("Employee,Manager\nAl,Bo\nBo,Cy\n", None, {"header": True}, "Al-Bo Bo-Cy"),
        ("Home,Away\na,b\n", None, {"header": True}, "a-b"),
        ("1 2\n0 0\n", None, {"format": "edgelist"}, "1-2 0"),
        ("a,b\nb,None\n", None, {"format": "edgelist"}, "None-b a-b"),
        ("a) b\nb c\n", None, {"format": "edgelist"}, "a)-b b-c"),
    ],
)
def test_a_refusal_names_a_remedy_that_works(text, weight, remedy, expected):
    [option] = remedy
    with pytest.raises(InputError, match=f"--{option}"):
        read(text, weight=weight)
    assert described(read(text, **{"weight": weight, **remedy})) == expected


@pytest.mark.parametrize(
    ("text", "line"),
    [
        ("# a\nb 1.5\nc 2\n# b\nc 3\n", 1),
        ("# 0\n1 5\n2 3\n# 1\n2 7\n", 1),
        ("# 0\n1\n2\n# 1\n2\n", 2),
        ("UndirectedEdge[1, 2]\nUndirectedEdge[2, 3]\n", 1),
        ("UndirectedEdge[1,2]\nUndirectedEdge[2,3]\n", 1),
        ("- [a, b]\n- [b, c]\n", 1),
        ("<1,2>\n<2,3>\n", 1),
        ("1|2|5\n2|3|1\n", 1),
        ("1 2;\n2 3;\n", 1),
        ("u=1 v=2\nu=2 v=3\n", 1),
        ("a-b 5\nb-c 4\n", 1),
        ("a\tb\nb\tc,d\n", 2),
        ('a,"b,c"\nb,c\n', 1),
        ("a,b c\nb,c\n", 1),
        ("4\n3\n0 1\n1 2\n2 3\n", 1),
        ("Graph 1\n1 2\n2 3\n", 1),
        ("1 2\n2 3\nEND\n", 3),
        ("1 2\n2 3\nthe end\n", 3),
        ("1 2\n2 3\n0 0\n", 3),
        ("1 2\n2 3\n0\n", 3),
        ("0 1 7\n1 2 8\n-1 -1 0\n", 3),
        ("source,target,weight\na,b,1\nTotal,Total,1\n", 3),
        ("1 2\n2 3\ntime 0.5\n", 3),
        ("a b\nb c\n2 edges\n", 3),
        ("3 vertices\n2 edges\n1 2\n2 3\n", 1),
        ("v 1\nv 2\nv 3\ne 1 2\ne 2 3\n", 4),
        ("source,target\na,b\nc,NA\n", 3),
        ("source\ttarget\na\tb\nc\t\\N\n", 3),
        ("source,target\n1,2.0\n2,3.0\n3,\n", 2),
        ("".join(f"{v} {v + 1}\n" for v in range(1, 600)) + "count 599\n", 600),
        ("source,target\na,b\nsource,target\nb,c\n", 3),
        ("source,target,weight\na,b,1\nTotal,,1\n", 3),
        ("source,target,weight\na,b,1,5\nb,c,3\n", 2),
        ("".join(f"v{v} v{v + 1}\n" for v in range(3000)) + "v1 v2]\n", 3001),
    ],
    ids=lambda value: repr(value)[:30],
)
def test_a_text_of_another_shape_is_refused_at_its_line(text, line):
    with pytest.raises(InputError, match=rf"input: line {line}\b.*: "):
        read(text)


@pytest.mark.parametrize(
    "text", ['a,b,"1,200"\nb,c,950.5\n', "a;b;1,200\nb;c;950\n", "a;b;1.200\nb;c;950,5\n"]
)
def test_a_mark_of_thousands_is_no_decimal_mark(text):
    with pytest.raises(InputError, match=r"line 1: .*thousands"):
        read(text, **WEIGHTED)


def test_a_header_is_held_against_the_whole_table():
    path = "".join(f"p{v},p{v + 1}\n" for v in range(600))
    with pytest.raises(InputError, match=r"line 1: .* line 602 .* --no-header"):
        read(f"x,y\n{path}x,p3\n")
    assert len(read(f"x,y\n{path}x,p3\n", header=False).edges) == 602
    weighted = path.replace("\n", ",2\n")
    assert len(read(f"source,target,weight\n{weighted}p600,target,1\n").edges) == 601


def test_the_columns_are_chosen_by_all_the_rows():
    names_first = "source_name,target_name,source_id,target_id\n"
    path = "".join(f"p{v},p{v + 1},{v},{v + 1}\n" for v in range(600))
    assert read(names_first + path).order == 601
    # A namesake would be taken for the same vertex.
    with pytest.raises(InputError, match="--columns source_id,target_id"):
        read(f"{names_first}{path}p600,p7,600,601\n")
    path = "".join(f"{v},{v + 1},p{v},p{v + 1}\n" for v in range(600))
    assert (
        read(f"source_id,target_id,source_name,target_name\n{path}600,601,p600,p7\n").order == 602
    )

    with pytest.raises(InputError, match="--columns source_name,target_name"):
        read("source_grid,target_grid,source_name,target_name\n1,2,a,b\n2,3,b,a\n")

    rows = [(f"p{v}", f"p{v + 1}", 2, "" if v < 600 else 7) for v in range(610)]
    titles = "source", "target", "calls", "letters"
    as_text = "".join(",".join(map(str, row)) + "\n" for row in (titles, *rows))
    as_columns = json.dumps(dict(zip(titles, zip(*rows, strict=True), strict=True)))
    for text in (as_text, as_columns):
        with pytest.raises(InputError, match="--weight calls or --weight letters"):
            read(text, **WEIGHTED)


@pytest.mark.parametrize("place", [3, 650])
def test_one_odd_cell_does_not_change_the_columns(place):
    years = [1900 + v % 60 for v in range(700)]
    films = ["Alien"] * 700
    years[place], films[place] = "unknown", "300"
    couples = "".join(f"p{v},p{v + 1},{year},1990\n" for v, year in enumerate(years))
    assert read("husband,wife,from,to\n" + couples).order == 701
    casts = "".join(f"p{v},p{v + 1},{film},2\n" for v, film in enumerate(films))
    graph = read("source,target,film,scenes\n" + casts, **WEIGHTED)
    assert {weight for *_, weight in graph.edges_in_units} == {2}


def test_a_header_alone_is_no_graph():
    with pytest.raises(InputError, match="no graph"):
        read("source,target,weight\n")


def test_two_lists_of_edges_are_not_one_graph():
    with pytest.raises(InputError, match="several lists"):
        read("[(0,1),(1,2)]\n[(0,1),(0,2)]\n")


@pytest.mark.parametrize(
    ("source", "options", "cause"),
    [
        ("K2,3", {"format": "gml"}, "leave out --format"),
        ("petersen", {"format": "graph6"}, "leave out --format"),
        ("DFw", {"format": "edgelist"}, "leave out --format"),
        ("K2,3", {"columns": "1,2"}, "for a table"),
        ("graph.gml", {"columns": "1,2"}, "for a table"),
        ("table", {"columns": "u"}, "two ends"),
        ("table", {"columns": "u,u"}, "same column"),
        ("table", {"columns": "0,1"}, "named '0'"),
        ("table", {"columns": "u,v,v"}, "holds an end"),
        ("table", {"columns": "u,v,w", "weight": "x"}, "as the weights"),
        ("table", {"repeats": "sum"}, "--weighted"),
        ("table", {"repeats": "min", **WEIGHTED}, "sum or max"),
    ],
)
def test_an_option_that_cannot_apply_is_refused(source, options, cause):
    Path("table").write_text("u,v,w\na,b,2\n")
    nx.write_gml(nx.path_graph(2), "graph.gml")
    with pytest.raises(InputError, match=cause):
        cutfair.read_graphs(source, **options)


@pytest.mark.parametrize(
    "command",
    [
        ("decide", "input", "-n", "2", "-g", "EF1"),
        ("check", "input", "a,c|b"),
        ("allocate", "input", "-n", "2"),
        ("allocations", "input", "-n", "2"),
        ("catalog", "show", "input", "--published"),
    ],
    ids=lambda command: command[0],
)
def test_each_command_takes_the_options_and_says_what_it_read(cli, command):
    Path("input").write_text("year,calls,p,q\n1999,2,a,b\n2000,3,b,a\n2000,0.5,b,c\n")
    run = cli(*command, "--columns", "p,q,calls", "--repeats", "sum")
    assert run.returncode == 0, run.stderr
    [line] = re.findall("read as edgelist.*", run.stderr)
    assert line.endswith("the columns 'p', 'q', 'calls': vertices 3, edges 2, total weight 5.5")
    assert "read as" not in run.stdout


def test_python_is_warned_of_a_choice_of_columns_but_not_of_a_plain_list():
    Path("plain").write_text("a b\nb c\n")
    with warnings.catch_warnings(action="error"):
        cutfair.read_graphs("plain")
    Path("titled").write_text("source,target\na,b\n")
    with pytest.warns(UserWarning, match="the columns 'source', 'target'"):
        cutfair.read_graphs("titled")


def teams():
    graph = nx.cycle_graph("abcd")
    nx.set_node_attributes(graph, dict(zip("abcd", (1, 1, 2, 2), strict=True)), "team")
    nx.set_edge_attributes(graph, "road", "kind")
    return graph


SAVED = {
    "graphml": "\n".join(nx.generate_graphml(teams())),
    "gml": "\n".join(nx.generate_gml(teams())),
    "gexf": "\n".join(nx.generate_gexf(teams())),
    "node-link": json.dumps(nx.node_link_data(teams(), edges="edges")),
    "adjacency": json.dumps(nx.adjacency_data(teams())),
    "pajek": "*Vertices 4\n1 a team 1\n2 b team 1\n3 c team 2\n4 d team 2\n*Edges\n"
    + "".join(f"{v} {v % 4 + 1} 1 kind road\n" for v in range(1, 5)),
}


@pytest.mark.parametrize("name", SAVED)
def test_a_users_notion_sees_the_attributes_in_a_file(cli, name):
    given = pickle.loads(pickle.dumps(read(SAVED[name]))).as_given()
    assert dict(given.nodes(data="team")) == dict(teams().nodes(data="team"))
    assert [kind for *_, kind in given.edges(data="kind")] == ["road"] * 4
    Path("mine.py").write_text(
        "import cutfair\n\n@cutfair.notion\ndef by_team(allocation):\n"
        "    team = allocation.graph.nodes(data='team')\n"
        "    return all(sum(team[v] for v in bundle) in (2, 4) and len(bundle) == 2\n"
        "               for bundle in allocation.bundles)\n"
    )
    run = cli("decide", "input", "-n", "2", "-g", "by_team", "--define", "mine.py", "--json")
    assert sorted(map(sorted, json.loads(run.stdout)["allocation"])) == [["a", "b"], ["c", "d"]]


def test_the_attributes_of_tables_and_python_values_are_kept():
    for text in (
        "source,target,kind,since\na,b,road,1999\n",
        "a b {'kind': 'road', 'since': 1999}",
    ):
        assert read(text).as_given().edges["a", "b"] == {"kind": "road", "since": 1999}
    graph = teams()
    with pytest.warns(UserWarning, match="edge data"):
        kept, viewed = as_graph(graph), as_graph(graph.edges)
    graph.nodes["a"]["team"] = 9
    assert nx.utils.graphs_equal(kept.as_given(), teams())
    assert viewed.as_given().edges["a", "b"] == {"kind": "road"}
