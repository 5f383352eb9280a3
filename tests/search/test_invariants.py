import hashlib
import random

import networkx as nx
import pytest
from hypothesis import given
from support import atlas, random_graphs

from cutfair.model.errors import InputError
from cutfair.model.graph import Graph
from cutfair.model.graph6 import to_graph6
from cutfair.search.canonical import canonical_graph6
from cutfair.search.core import core, encode


def shrikhande():
    steps = [(0, 1), (1, 0), (1, 1)]
    cells = [(x, y) for x in range(4) for y in range(4)]
    return nx.Graph(((x, y), ((x + a) % 4, (y + b) % 4)) for x, y in cells for a, b in steps)


def rook(side):
    return nx.cartesian_product(nx.complete_graph(side), nx.complete_graph(side))


SYMMETRIC = {
    "K(2,40)": nx.complete_bipartite_graph(2, 40),
    "K64": nx.complete_graph(64),
    "no edges": nx.empty_graph(64),
    "32 K2": nx.disjoint_union_all([nx.path_graph(2)] * 32),
    "12 C5": nx.disjoint_union_all([nx.cycle_graph(5)] * 12),
    "cycles": nx.disjoint_union_all([nx.cycle_graph(k) for k in (3, 3, 4, 5, 5, 6, 6, 7, 7, 8, 9)]),
    "6-cube": nx.hypercube_graph(6),
    "rook": rook(8),
    "Paley": nx.paley_graph(61).to_undirected(),
    "Hoffman-Singleton": nx.hoffman_singleton_graph(),
    "look-alikes": nx.disjoint_union_all([rook(4), shrikhande(), rook(4), shrikhande()]),
    "binary tree": nx.balanced_tree(2, 5),
    **{f"cubic {seed}": nx.random_regular_graph(3, 16, seed=seed) for seed in range(5)},
}


def shuffled(graph, seed):
    return graph.induced(random.Random(seed).sample(graph.vertices, graph.order))


@pytest.mark.parametrize("name", SYMMETRIC)
def test_the_form_of_a_symmetric_graph_ignores_labels(name):
    graph = Graph.from_networkx(SYMMETRIC[name])
    assert len({canonical_graph6(shuffled(graph, seed)) for seed in range(6)}) == 1


@given(random_graphs(0, 20))
def test_the_form_is_the_graph_in_canonical_order(graph):
    assert to_graph6(graph.induced(core.canonical_order(encode(graph)))) == canonical_graph6(
        shuffled(graph, 1)
    )


def test_graphs_that_refinement_cannot_tell_apart_differ():
    assert len({canonical_graph6(Graph.from_networkx(g)) for g in (rook(4), shrikhande())}) == 2


def test_keys_never_change():
    """Catalogs are keyed by these forms."""
    graphs = [*atlas(7, isolated=True), *map(Graph.from_networkx, list(SYMMETRIC.values())[:12])]
    keys = sorted({canonical_graph6(graph) for graph in graphs})
    assert len(keys) == 1044 + 12
    assert hashlib.sha256(" ".join(keys).encode()).hexdigest()[:16] == "6a8fce7b65e9f62b"


def test_65_vertices_are_refused():
    with pytest.raises(InputError, match="64"):
        canonical_graph6(Graph.from_edges(65, []))


@pytest.mark.parametrize("text", ["", "~", "D?", "D???", "D\x01?", "~?@@", "Dé"])
def test_the_core_refuses_bad_graph6(text):
    with pytest.raises(ValueError, match="graph6|vertices"):  # noqa: RUF043
        core.canonical_graph6(text)
