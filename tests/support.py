"""Graphs and marks that many tests use."""

import os
import shutil
from functools import cache
from itertools import combinations

import networkx as nx
import pytest
from hypothesis import strategies as st

from cutfair.model.graph import Graph
from cutfair.render.drawing import file_content
from cutfair.render.drawing.subject import Subject


def needs(*names):
    """Skip unless a program of one of these names is installed. CI skips nothing."""
    is_missing = not any(map(shutil.which, names)) and not os.environ.get("CI")
    return pytest.mark.skipif(is_missing, reason=f"needs {names[0]}")


needs_geng = needs("geng", "nauty-geng")


def multipartite(*parts):
    return Graph.from_networkx(nx.complete_multipartite_graph(*parts))


@cache
def atlas(order, isolated=False):
    """Every graph on `order` <= 7 vertices, from networkx and so independent of our enumerator."""
    graphs = (Graph.from_networkx(graph) for graph in nx.graph_atlas_g() if len(graph) == order)
    return [graph for graph in graphs if isolated or not graph.isolated]


@st.composite
def random_graphs(draw, smallest=2, largest=8):
    """Graphs of every density; isolated vertices occur."""
    order = draw(st.integers(smallest, largest))
    density = draw(st.sampled_from([0.15, 0.3, 0.5, 0.7, 0.9]))
    chance = draw(st.randoms(use_true_random=True))
    pairs = combinations(range(order), 2)
    return Graph.from_edges(order, [pair for pair in pairs if chance.random() < density])


def render(graph, allocation, format_name, title="", *, missed=None):
    """The text of a drawing."""
    return file_content(Subject(graph, allocation, title, missed), format_name).decode()
