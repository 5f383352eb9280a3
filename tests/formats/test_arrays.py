"""Lists, arrays and bytes as graphs."""

import warnings
from fractions import Fraction

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.sparse
from hypothesis import given
from support import random_graphs

from cutfair.formats.reading import as_graph
from cutfair.model.errors import InputError

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


def named_edges(graph):
    return {frozenset((graph.names[u], graph.names[v])) for u, v in graph.edges}


@pytest.mark.parametrize(
    "form",
    [
        [(0, 1), (1, 2)],
        [[0, 1], [1, 2]],
        {(1, 2), (0, 1)},
        [(0, 1), (1, 0), (1, 2), (2, 1)],
        [(0, 1, 5), (1, 2, {"weight": 2})],
        [(np.int64(0), np.int64(1)), np.array([1, 2])],
        nx.path_graph(3).edges,
        nx.path_graph(3).edges(data=True),
        [[0, 1, 0], [1, 0, 1], [0, 1, 0]],
        ((0, 1, 0), (1, 0, 1), (0, 1, 0)),
        np.array([[0, 1, 0], [1, 0, 1], [0, 1, 0]], dtype=bool),
        np.array([[0, 2.5, 0], [2.5, 0, 1], [0, 1, 0]]),
        b"Bg",
        nx.to_graph6_bytes(nx.path_graph(3)),
        nx.to_sparse6_bytes(nx.path_graph(3)),
    ],
    ids=repr,
)
def test_a_path_in_many_forms(form):
    graph = as_graph(form)
    assert (list(graph.names), graph.edges) == ([0, 1, 2], ((0, 1), (1, 2)))


@given(random_graphs(2, 6))
def test_a_graph_comes_back_as_itself_or_is_refused(graph):
    matrix = nx.to_numpy_array(graph.to_networkx())
    for form in (matrix, matrix.astype(int).tolist()):
        assert as_graph(form) == graph
    edges, neighbours = list(graph.edges), list(map(list, graph.neighbours))
    columns = [np.array(edges).T] * (len(edges) > 1)
    for form in (edges, list(map(list, edges)), np.array(edges), neighbours, *columns):
        try:
            read = as_graph(form)
        except InputError:
            continue
        assert named_edges(read) == named_edges(graph), form


def test_weights_count_when_they_are_asked_for():
    for form in ([(0, 1, 0.5), (1, 2, 2)], np.array([[0, 0.5, 0], [0.5, 0, 2], [0, 2, 0]])):
        graph = as_graph(form, weight="weight")
        assert graph.edges_in_units == [(0, 1, Fraction(1, 2)), (1, 2, 2)]
        with warnings.catch_warnings(record=True) as notices:
            warnings.simplefilter("always")
            assert not as_graph(form).is_weighted
        assert "weight" in str(notices[0].message)
    for form in ([(0, 1)], b"Bg"):
        with pytest.raises(InputError, match="weight"):
            as_graph(form, weight="weight")


@pytest.mark.parametrize(
    ("form", "cause"),
    [
        ([[1, 3], [0, 2], [1, 3], [0, 2]], "neighbours"),
        (np.array([[0, 1], [1, 2]]), "adjacency matrix"),
        ([[0, 2], [2, 0]], "adjacency matrix"),
        ([[2, -1, -1], [-1, 2, -1], [-1, -1, 2]], "adjacency matrix"),
        (np.array([[1, 0], [1, 1], [0, 1]]), "adjacency matrix"),
        (np.array([[0, 1, 2], [1, 2, 3]]), "transpose"),
        (np.ones((4, 5)), "square matrix"),
        (np.zeros(3), "2 dimensions"),
        (np.full((4, 4), np.nan), "not a number"),
        (np.array([[0.5, 1], [1, 2], [2, 3]]), "names of vertices"),
        ([("a", None)], "names of vertices"),
        ([("a", "b", "c")], "third part"),
        (["ab", "bc"], "does not hold"),
        ([], "does not hold"),
        ({(0, 1): [(1, 2)]}, "not dict"),
        (pd.DataFrame([(0, 1)]), "not DataFrame"),
        (b"Bg\nBg\n", "several"),
        (b"\xff\xfe", "graph6"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_may_be_another_graph_or_is_none_is_refused(form, cause):
    with pytest.raises(InputError, match=cause):
        as_graph(form)


def test_edge_views_keep_their_weights_and_keys_are_none():
    edges = [(0, 1, {"weight": 2}), (1, 2, {"weight": 0.5})]
    simple, multi = nx.Graph(edges), nx.MultiGraph([*edges, (0, 1, {"weight": 3})])
    for view in (simple.edges, simple.edges(data="weight"), nx.DiGraph(edges).in_edges):
        assert as_graph(view, weight="weight").edges_in_units == [(0, 1, 2), (1, 2, 0.5)]
    for view in (multi, multi.edges, multi.edges(data=True, keys=True)):
        graph = as_graph(view, weight="weight", repeats="sum")
        assert graph.edges_in_units == [(0, 1, 5), (1, 2, 0.5)]
    for keyed in (multi.edges, multi.edges(keys=True)):
        assert as_graph(keyed).edges == ((0, 1), (1, 2))
    for keyed, cause in ((list(multi.edges), "keys"), (multi.edges([0], keys=True), "no weight")):
        with pytest.raises(InputError, match=cause):
            as_graph(keyed, weight="weight")


@pytest.mark.parametrize(
    "kind", ["csr_array", "coo_array", "csc_matrix", "dok_matrix", "lil_array"]
)
def test_a_sparse_matrix_is_an_adjacency_matrix(kind):
    make = getattr(scipy.sparse, kind)
    graph = as_graph(make([[0, 2.5, 0], [2.5, 0, 0], [0, 0, 0]]), weight="weight")
    assert (graph.order, graph.edges_in_units) == (3, [(0, 1, 2.5)])
    assert as_graph(make([[False, True], [True, False]])).edges == ((0, 1),)
    with pytest.raises(InputError, match="square"):
        as_graph(make([[0, 1, 1], [1, 0, 1]]))
