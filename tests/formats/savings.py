"""A graph saved in each format and dialect, by networkx, numpy or pandas where they can.

A saving says which option settles its text where that is ambiguous, and how much of the graph it
keeps. Graphs have the vertices 0 to n - 1, and a weight on each edge.
"""

import io
import json
from collections.abc import Callable
from dataclasses import dataclass

import networkx as nx
import numpy as np
import pandas as pd

WORDS = ["ant", "bee", "cat", "dog", "eel", "fox", "gnu", "hen", "ibis", "jay", "kiwi", "lark"]


@dataclass
class Saving:
    write: Callable
    format: str | None = None
    name: Callable = int  # what the file calls each vertex
    has_isolated: bool = True


def from_one(vertex):
    return vertex + 1


def word(vertex):
    return WORDS[vertex]


def by(writer, *arguments, **options):
    def write(graph):
        buffer = io.BytesIO()
        writer(graph, buffer, *arguments, **options)
        return buffer.getvalue().decode()

    return write


def rows(table):
    return "".join(" ".join(map(str, row)) + "\n" for row in table)


def weighted(graph):
    return list(graph.edges(data="weight"))


def counts(graph):
    return len(graph), graph.number_of_edges()


def array(graph, weight=None):
    return nx.to_numpy_array(graph, weight=weight, dtype=int)


def savetxt(weight=None, **options):
    return by(lambda graph, file: np.savetxt(file, array(graph, weight), **options))


def frame(graph, weight=None):
    return nx.to_pandas_adjacency(graph, weight=weight)


def edge_frame(graph, columns=None):
    return pd.DataFrame(list(graph.edges), columns=columns)


def metis(code):
    def line(graph, vertex):
        pairs = (
            [v, data["weight"]] if code.endswith("1") else [v] for v, data in graph[vertex].items()
        )
        return [2] * code.zfill(3)[:2].count("1") + [field for pair in pairs for field in pair]

    return lambda graph: rows([[*counts(graph), code], *(line(graph, v) for v in graph)])


def colon_lists(graph, template="{}: {}\n", between=" "):
    return "".join(template.format(v, between.join(map(str, graph[v]))) for v in graph)


def showg(body):
    return lambda graph: f"\nGraph 1, order {len(graph)}.\n{body(graph)}"


def joined(template, between):
    return lambda graph: between.join(template.format(*edge) for edge in graph.edges)


def r_table(graph, header, quote):
    body = ([f'"{row}"', *map(quote.format, edge)] for row, edge in enumerate(graph.edges, 1))
    return rows([header, *body])


def leda(graph):
    vertices = [f"|{{{vertex}}}|" for vertex in graph]
    edges = [f"{WORDS.index(u) + 1} {WORDS.index(v) + 1} 0 |{{}}|" for u, v in graph.edges]
    lines = ["LEDA.GRAPH", "string", "void", "-2", len(graph), *vertices, len(edges), *edges]
    return rows([line] for line in lines)


def edges_only(write, format="edgelist", name=int):
    return Saving(write, format, name, has_isolated=False)


SAVINGS = {
    "graph6": Saving(by(nx.write_graph6)),
    "sparse6": Saving(by(nx.write_sparse6, header=False)),
    "gml": Saving(by(nx.write_gml), name=word),
    "graphml": Saving(by(nx.write_graphml_xml)),
    "gexf": Saving(by(nx.write_gexf), name=word),
    "pajek": Saving(by(nx.write_pajek), name=word),
    "leda": Saving(leda, name=word),
    "adjlist": Saving(by(nx.write_adjlist)),
    "adjlist, commas": Saving(by(nx.write_adjlist, delimiter=","), name=word),
    "adjlist, bare": Saving(lambda g: "\n".join(nx.generate_adjlist(g)), "adjlist"),
    "adjlist, words": Saving(lambda g: "\n".join(nx.generate_adjlist(g)), "adjlist", word),
    "adjlist, both ways": Saving(lambda g: rows([v, *g[v]] for v in g), "adjlist", from_one),
    "multiline": Saving(by(nx.write_multiline_adjlist)),
    "house of graphs": Saving(colon_lists, name=from_one),
    "colons, words": Saving(lambda g: colon_lists(g, between=", "), name=word),
    "showg": Saving(showg(lambda g: colon_lists(g, "  {} : {};\n"))),
    "showg -a": Saving(showg(savetxt(fmt="%d", delimiter=""))),
    "showg -A": Saving(showg(savetxt(fmt="%d"))),
    "showg -e": Saving(showg(lambda g: rows([counts(g)]) + joined("{} {}", "  ")(g) + "\n")),
    "maxcut": Saving(lambda g: rows([counts(g), *weighted(g)]), "maxcut", from_one),
    "maxcut, no weights": Saving(lambda g: rows([counts(g), *g.edges]), "maxcut", from_one),
    "maxcut, order only": Saving(lambda g: rows([[len(g)], *g.edges]), "maxcut", from_one),
    **{f"metis {x}": Saving(metis(x), "metis", from_one) for x in ("", "1", "10", "011", "111")},
    "dimacs": Saving(
        lambda g: rows([("p edge", *counts(g)), *(("e", *e) for e in g.edges)]), name=from_one
    ),
    "pace": Saving(lambda g: rows([("p tw", *counts(g)), *g.edges]), name=from_one),
    "konect": Saving(
        lambda g: rows(
            [["% sym positive"], ["%", g.size(), len(g), len(g)], *((*e, 99) for e in weighted(g))]
        ),
        name=from_one,
    ),
    "mtx": Saving(
        lambda g: rows(
            [["%%MatrixMarket matrix coordinate real general"], [len(g), *counts(g)], *weighted(g)]
        ),
        name=from_one,
    ),
    "tgf": Saving(lambda g: rows([*zip(g, g, strict=True), "#", *g.edges]), "tgf", from_one),
    "numpy": Saving(savetxt(), "matrix"),
    "numpy, whole": Saving(savetxt(fmt="%d"), "matrix"),
    "numpy, packed": Saving(savetxt(fmt="%d", delimiter=""), "matrix"),
    "numpy, weights": Saving(savetxt("weight", fmt="%.1f", delimiter=","), "matrix"),
    "numpy, printed": Saving(lambda g: str(array(g)), "matrix"),
    "numpy, repr": Saving(lambda g: repr(array(g)), "matrix"),
    "matrix, json": Saving(lambda g: json.dumps(array(g).tolist()), "matrix"),
    "pandas matrix": Saving(lambda g: frame(g).to_csv(), "matrix"),
    "pandas matrix, words": Saving(lambda g: frame(g, "weight").to_csv(sep="\t"), "matrix", word),
    "pandas matrix, printed": Saving(lambda g: frame(g).to_string(), "matrix", word),
    "pandas matrix, json": Saving(lambda g: frame(g).to_json(), "adjlist", word),
    "node-link": Saving(lambda g: json.dumps(nx.node_link_data(g, edges="edges"))),
    "adjacency json": Saving(lambda g: json.dumps(nx.adjacency_data(g)), name=word),
    "cytoscape json": Saving(lambda g: json.dumps(nx.cytoscape_data(g))),
    "dict of lists": Saving(lambda g: str(nx.to_dict_of_lists(g)), "adjlist"),
    "dict of lists, json": Saving(lambda g: json.dumps(nx.to_dict_of_lists(g)), "adjlist"),
    "dict of dicts": Saving(lambda g: str(nx.to_dict_of_dicts(g)), "adjlist", word),
    "list of lists": Saving(lambda g: json.dumps([list(g[v]) for v in g]), "adjlist"),
    "sage": Saving(lambda g: f"G = Graph([{list(g)}, {list(g.edges)}])"),
    "mathematica": Saving(
        lambda g: f"Graph[{set(g)}, {{{joined('{} <-> {}', ', ')(g)}}}]", name=from_one
    ),
    "edge list": edges_only(by(nx.write_edgelist, data=False)),
    "edge list, from 1": edges_only(by(nx.write_edgelist, data=False), name=from_one),
    "edge list, words": edges_only(by(nx.write_edgelist, data=False, delimiter=","), name=word),
    "edge list, data": edges_only(by(nx.write_edgelist)),
    "edge list, tuples": edges_only(by(nx.write_edgelist), name=lambda v: divmod(v, 3)),
    "edge list, pairs": edges_only(by(nx.write_edgelist, data=False), name=lambda v: divmod(v, 3)),
    "edge list, weights": edges_only(by(nx.write_weighted_edgelist)),
    "edge list, csv": edges_only(by(nx.write_weighted_edgelist, delimiter=",")),
    "edge list, lone": Saving(
        lambda g: rows([*g.edges, *([v] for v in nx.isolates(g))]), "edgelist"
    ),
    "pandas": edges_only(lambda g: nx.to_pandas_edgelist(g).to_csv()),
    "pandas, no index": edges_only(lambda g: nx.to_pandas_edgelist(g).to_csv(index=False)),
    "pandas, printed": edges_only(lambda g: nx.to_pandas_edgelist(g).to_string(), "indexed"),
    "pandas, json": edges_only(lambda g: nx.to_pandas_edgelist(g).to_json()),
    "pandas, default": edges_only(lambda g: edge_frame(g).to_csv(), "indexed"),
    "pandas, tabs": edges_only(lambda g: edge_frame(g).to_csv(sep="\t"), "indexed"),
    "pandas, header": edges_only(lambda g: edge_frame(g).to_csv(index=False), name=word),
    "pandas, index": edges_only(lambda g: edge_frame(g).to_csv(header=False), "indexed", word),
    "pandas, u v": edges_only(lambda g: edge_frame(g, ["u", "v"]).to_csv(index=False)),
    "R": edges_only(lambda g: r_table(g, ['"from"', '"to"'], '"{}"'), "indexed", word),
    "R, numbers": edges_only(lambda g: r_table(g, ['"V1"', '"V2"'], "{}"), "indexed", from_one),
    "sif": edges_only(joined("{}\tlinks to\t{}", "\n"), "sif", word),
    "python": edges_only(lambda g: str(g.edges)),
    "python, data": edges_only(lambda g: repr(g.edges(data=True)), name=word),
    "json": edges_only(lambda g: json.dumps(list(g.edges))),
    "json, weights": edges_only(lambda g: json.dumps(weighted(g))),
    "bracket lines": edges_only(joined("[{}, {}]", "\n")),
    "dashes": edges_only(joined("{}-{}", ", "), "dashes"),
    "dashes, lines": edges_only(joined("{}--{}", "\n"), "dashes", word),
    "rules": edges_only(lambda g: "{" + joined("{} -> {}", ", ")(g) + "}"),
}
