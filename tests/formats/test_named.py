"""networkx's named graphs, and arguments that are no graph."""

import networkx as nx
import pytest

import cutfair
from cutfair.formats.builder import ignore
from cutfair.formats.from_networkx import NETWORKX_NAMES


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def read(text, **options):
    [graph] = cutfair.read_graphs(text, **{"notify": ignore, **options})
    return graph


def test_each_name_gives_networkx_s_graph_with_its_vertex_names():
    for name, generator in NETWORKX_NAMES.items():
        ours, theirs = read(name), getattr(nx, f"{generator}_graph")()
        edges = {frozenset((ours.names[u], ours.names[v])) for u, v in ours.edges}
        assert edges == set(map(frozenset, theirs.edges)), name


def test_weights_are_used_only_when_asked_for():
    notices = []
    assert not read("Karate club", notify=notices.append).is_weighted
    assert "--weighted" in notices[0]
    assert read("karate_club_graph", weight="weight").total_weight == 231


def test_a_file_and_graph6_come_before_a_name(tmp_path):
    (tmp_path / "karate").write_text("a b\nb c\n")
    notices = []
    assert read("karate").order == 3
    assert (read("Heawood", notify=notices.append).order, read("heawood_graph").order) == (9, 14)
    assert "heawood_graph" in notices[0]


@pytest.mark.parametrize("text", ["graph.csv", "data/graph", "karate.gml", "K2,3.txt", "a\0/b"])
def test_a_missing_file_is_a_missing_file(text):
    with pytest.raises(cutfair.InputError, match=r"^there is no file"):
        read(text)


def test_damaged_graph6_keeps_its_cause():
    with pytest.raises(cutfair.InputError, match=r"graph6: \w"):
        read("DF")
