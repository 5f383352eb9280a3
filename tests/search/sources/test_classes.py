from functools import cache
from itertools import combinations
from random import Random

import networkx as nx
import pytest
from support import atlas, needs_geng

import cutfair
from cutfair.model.errors import InputError
from cutfair.model.graph import Graph
from cutfair.search.canonical import canonical_graph6
from cutfair.search.core import core
from cutfair.search.sources.classes import GraphClass


def is_outerplanar(graph):
    return nx.is_planar(nx.Graph([*graph.edges, *((-1, vertex) for vertex in graph)]))


def is_cactus(graph):
    blocks = map(graph.subgraph, nx.biconnected_components(graph))
    return nx.is_connected(graph) and all(block.size() <= len(block) for block in blocks)


CONDITIONS = {
    "regular": nx.is_regular,
    "cubic": lambda graph: nx.is_k_regular(graph, 3),
    "chordal": nx.is_chordal,
    "split": lambda graph: nx.is_chordal(graph) and nx.is_chordal(nx.complement(graph)),
    "outerplanar": is_outerplanar,
    "cactus": is_cactus,
    **{f"girth={k}": lambda graph, k=k: nx.girth(graph) >= k for k in (4, 5, 6, 7)},
    "connected": nx.is_connected,
    "bipartite": nx.is_bipartite,
    "forest": nx.is_forest,
    "tree": nx.is_tree,
    "planar": nx.is_planar,
    "min-degree=2": lambda graph: min(degree for _, degree in graph.degree) >= 2,
}
CLASSES = [
    *CONDITIONS,
    *("regular,connected", "regular,bipartite", "regular,planar", "regular,chordal"),
    *(
        "chordal,outerplanar",
        "split,forest",
        "split,bipartite",
        "chordal,girth=5",
        "cactus,chordal",
    ),
    *("girth=5,bipartite", "girth=5,min-degree=2", "outerplanar,min-degree=2"),
]


@cache
def forms(vertices, name, enumerator="builtin"):
    listed = cutfair.graphs(vertices, classes=name, enumerator=enumerator)
    return sorted(map(core.canonical_graph6, listed))


@cache
def meeting(vertices, condition):
    return {graph for graph in atlas(vertices) if CONDITIONS[condition](graph.to_networkx())}


@pytest.mark.parametrize("name", CLASSES)
def test_classes_match_networkx(name):
    for vertices in range(2, 8):
        members = set.intersection(*(meeting(vertices, part) for part in name.split(",")))
        assert forms(vertices, name) == sorted(map(canonical_graph6, members))
        assert set(filter(GraphClass.parse(name).contains, atlas(vertices))) == members


@pytest.mark.parametrize("name", ["outerplanar", "cactus", "chordal", "girth=6"])
def test_membership_of_larger_graphs_matches_networkx(name):
    chance, verdicts = Random(1), set()
    for _ in range(60):
        graph = nx.random_labeled_tree(chance.choice([9, 14, 64]), seed=chance)
        graph.add_edges_from(chance.sample(list(combinations(graph, 2)), chance.randrange(5)))
        verdicts.add(verdict := CONDITIONS[name](graph))
        assert GraphClass.parse(name).contains(Graph.from_networkx(graph)) == verdict
    assert verdicts == {True, False}


@pytest.mark.parametrize(
    ("vertices", "name", "count"),
    [
        (11, "connected,regular", 539),  # OEIS A005177
        (14, "connected,cubic", 509),  # A002851
        (16, "connected,cubic,girth=5", 49),  # A014372
        (18, "connected,cubic,girth=6", 5),  # A014374
        (10, "connected,chordal", 109539),  # A048192
        (10, "split", 10766 - 2223),  # A048194, less those with an isolated vertex
        (10, "connected,outerplanar", 20074),  # A111563
        (12, "cactus", 24118),  # A000083
        (12, "connected,girth=5", 8167),  # A126757
    ],
)
def test_published_counts(vertices, name, count):
    assert sum(1 for _ in cutfair.graphs(vertices, classes=name)) == count


@needs_geng
@pytest.mark.parametrize("name", CLASSES)
def test_geng_lists_the_same_graphs(name):
    for vertices in (2, 3, 8):
        assert forms(vertices, name, "geng") == forms(vertices, name)


@pytest.mark.parametrize(
    ("written", "text"),
    [
        ("cubic,regular", "min-degree=3,max-degree=3"),
        ("girth=3", "all"),
        ("girth=4", "triangle-free"),
        ("girth=6,triangle-free,girth=5", "girth=6"),
        ("cactus,forest,girth=9,chordal", "tree"),
        ("planar,connected,cactus", "cactus"),
        ("chordal,split", "split"),
    ],
)
def test_a_class_has_one_text(written, text):
    assert str(GraphClass.parse(written)) == text
    assert GraphClass.parse(written) == GraphClass.parse(text)


def test_a_class_includes_only_what_it_must():
    pairs = {
        (outer, inner)
        for outer in CLASSES
        for inner in CLASSES
        if GraphClass.parse(outer).includes(GraphClass.parse(inner))
    }
    assert all(set(forms(8, inner)) <= set(forms(8, outer)) for outer, inner in pairs)
    assert pairs >= {("regular", "cubic"), ("cactus", "tree"), ("girth=7", "forest")}
    assert pairs >= {("chordal", "split"), ("planar", "cactus"), ("girth=5", "girth=6")}


@pytest.mark.parametrize(
    ("name", "limit"),
    [("regular", 16), ("chordal", 18), ("outerplanar", 24), ("girth=5", 24), ("cactus", 32)],
)
def test_sizes_past_the_limits_are_refused(name, limit):
    with pytest.raises(InputError, match=f"limit of {limit} "):
        cutfair.graphs(limit + 1, classes=name)


@pytest.mark.filterwarnings("ignore")
def test_a_catalog_searches_filters_and_audits_by_class(tmp_path):
    whole, part = tmp_path / "whole.db", tmp_path / "part.db"
    asked = {"vertices": 7, "agents": 3, "goals": "EF1+SO"}
    cutfair.run_search(**asked, db=whole, jobs=1)
    stored = {one.graph6 for one in cutfair.list_witnesses(db=whole)}
    for name in ("chordal", "split", "regular", "outerplanar", "girth=5"):
        members = stored & set(forms(7, name))
        assert {one.graph6 for one in cutfair.list_witnesses(classes=name, db=whole)} == members
        [cell] = cutfair.run_search(**asked, classes=name, db=part, jobs=1).cells
        assert (cell.witnesses, cell.complete) == (len(members), True)
    assert 0 < len(stored & set(forms(7, "chordal"))) < len(stored)
    cutfair.merge_catalogs(whole, [part], jobs=1)
    assert cutfair.audit(db=whole, sample=3, jobs=1).passed
