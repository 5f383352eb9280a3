import hashlib
from functools import cache

import networkx as nx
import pytest
from known_answers import GRAPHS
from support import atlas, needs_geng

from cutfair.model.errors import IncompleteError, InputError
from cutfair.model.graph6 import from_graph6
from cutfair.search.canonical import canonical_graph6
from cutfair.search.core import core
from cutfair.search.sources import Enumeration, Shard
from cutfair.search.sources.classes import ALL, GraphClass
from cutfair.search.sources.counts import expected_count
from cutfair.search.sources.enumerators import estimate_count, list_graphs, shard_count, shards_of

CONDITIONS = {
    "all": lambda g: True,
    "connected": nx.is_connected,
    "bipartite": nx.is_bipartite,
    "forest": nx.is_forest,
    "tree": nx.is_tree,
    "triangle-free": lambda g: not any(nx.triangles(g).values()),
    "planar": nx.is_planar,
    "min-degree=3": lambda g: min(d for _, d in g.degree) >= 3,
    "max-degree=3": lambda g: max(d for _, d in g.degree) <= 3,
    "min-edges=9": lambda g: g.size() >= 9,
    "max-edges=11": lambda g: g.size() <= 11,
    "multipartite": lambda g: nx.complement(g).edges == nx.power(nx.complement(g), 2).edges,
}
CLASSES = [
    *CONDITIONS,
    "connected,bipartite",
    "min-degree=3,max-degree=3",
    "min-edges=9,max-edges=11,planar",
    "triangle-free,min-degree=3",
    "tree,max-degree=3",
    "forest,min-edges=9",
    "multipartite,planar",
]


def listed(vertices, name, enumerator="builtin"):
    enumeration = Enumeration(vertices, GraphClass.parse(name), enumerator)
    return [graph6 for shard in shards_of(enumeration) for graph6 in list_graphs(shard)]


@cache
def forms(vertices, name, enumerator="builtin"):
    return sorted(map(core.canonical_graph6, listed(vertices, name, enumerator)))


@pytest.mark.parametrize("vertices", range(2, 10))
def test_published_counts_without_repeats(vertices):
    assert len(set(forms(vertices, "all"))) == len(forms(vertices, "all")) == GRAPHS[vertices]
    assert expected_count(vertices, ALL) == GRAPHS[vertices]


@pytest.mark.parametrize("vertices", [0, 1])
def test_tiny_orders_have_no_graph_without_isolated_vertices(vertices):
    assert listed(vertices, "all") == []


@pytest.mark.parametrize("name", CLASSES)
def test_classes_match_networkx(name):
    graph_class = GraphClass.parse(name)
    for vertices in range(2, 8):
        members = [
            graph
            for graph in atlas(vertices)
            if all(CONDITIONS[part](graph.to_networkx()) for part in name.split(","))
        ]
        assert forms(vertices, name) == sorted(map(canonical_graph6, members))
        assert list(filter(graph_class.contains, atlas(vertices))) == members


@pytest.mark.parametrize(
    ("vertices", "name", "count"),
    [
        (16, "tree", 19320),
        (9, "connected,planar", 71885),
        (11, "connected,bipartite", 25598),
        (10, "connected,triangle-free", 9832),
        (12, "connected,min-degree=3,max-degree=3", 85),
    ],
)
def test_published_counts_of_classes(vertices, name, count):
    assert len(listed(vertices, name)) == count


@pytest.mark.parametrize(
    ("vertices", "name"),
    [(16, "forest"), (8, "connected"), (11, "min-edges=9,max-edges=12"), (20, "multipartite")],
)
def test_formulas_agree_with_listing(vertices, name):
    assert len(listed(vertices, name)) == expected_count(vertices, GraphClass.parse(name))


@pytest.mark.parametrize("classes", range(1, 7))
def test_blow_ups_are_the_graphs_with_few_twin_classes(classes):
    for vertices in (2, 5, 8):
        few = [g for g in forms(vertices, "all") if len(from_graph6(g).twin_classes) <= classes]
        assert forms(vertices, f"twin-classes={classes}") == few
        both = sorted(set(few) & set(forms(vertices, "multipartite")))
        assert forms(vertices, f"multipartite,twin-classes={classes}") == both


def test_large_blow_ups_have_no_repeats():
    assert len(set(forms(40, "twin-classes=3"))) == len(forms(40, "twin-classes=3")) > 3000


def test_the_estimate_is_near():
    estimate = estimate_count(Enumeration(11, GraphClass.parse("connected,bipartite")))
    assert estimate == pytest.approx(25598, rel=0.25)


@pytest.mark.parametrize(
    ("vertices", "name", "shards", "digest"),
    [
        (7, "all", 16, "11d9d8095f09"),
        (10, "all", 256, "1efd3bd68c4f"),
        (11, "all", 4096, "ac6f82fe4a6d"),
        (14, "forest", 16, "df9e77e13bb0"),
        (11, "bipartite", 16, "6b406983d489"),
        (9, "planar", 16, "d3e5ed5166c8"),
        (20, "twin-classes=4", 16, "fba2692f2247"),
        (20, "multipartite", 16, "4c748b5f93d1"),
    ],
)
def test_shards_never_change(vertices, name, shards, digest):
    """Catalogs record finished shards by number."""
    enumeration = Enumeration(vertices, GraphClass.parse(name))
    graphs = sorted(map(core.canonical_graph6, list_graphs(Shard(enumeration, 5))))
    assert shard_count(enumeration) == shards
    assert hashlib.sha256(" ".join(graphs).encode()).hexdigest()[:12] == digest


@pytest.mark.parametrize(
    "name", ["cubical", "max-degree", "max-degree=0", "min-edges=5,max-edges=4"]
)
def test_bad_classes_are_refused(name):
    with pytest.raises(InputError):
        GraphClass.parse(name)


@pytest.mark.parametrize(
    ("vertices", "name"), [(15, "all"), (33, "tree"), (65, "multipartite"), (9, "twin-classes=7")]
)
def test_sizes_past_the_limits_are_refused(vertices, name):
    with pytest.raises(InputError, match="limit"):
        listed(vertices, name)


def test_a_class_includes_only_what_it_must():
    for outer in map(GraphClass.parse, CLASSES):
        assert GraphClass.parse(str(outer)) == outer
        for inner in map(GraphClass.parse, CLASSES):
            if outer.includes(inner):
                assert set(forms(7, str(inner))) <= set(forms(7, str(outer)))
    assert GraphClass.parse("bipartite").includes(GraphClass.parse("tree"))


@needs_geng
@pytest.mark.parametrize("name", [*CLASSES, "max-degree=1", "tree,max-degree=1", "twin-classes=3"])
def test_geng_lists_the_same_isomorphism_classes(name):
    for vertices in range(2, 9):
        assert forms(vertices, name, "geng") == forms(vertices, name)


@pytest.mark.parametrize(
    "script",
    [
        "echo 'DFw'; kill -9 $$",
        "echo 'DFw'; echo '>Z 1 graphs generated' >&2; exit 1",
        "printf 'DFw\\nDF'; echo '>Z 2 graphs generated' >&2",
        "echo 'DFw'; echo '>Z 2 graphs generated' >&2",
        "echo 'DFw'",
    ],
)
def test_a_failing_geng_is_an_error(script, tmp_path, monkeypatch):
    (tmp_path / "geng").write_text(f"#!/bin/sh\n{script}\n")
    (tmp_path / "geng").chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path))
    with pytest.raises(IncompleteError, match="geng"):
        listed(5, "all", "geng")


def test_a_missing_geng_is_named(tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(tmp_path))
    with pytest.raises(InputError, match="nauty"):
        listed(5, "all", "geng")
