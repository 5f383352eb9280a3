"""However a graph is saved, no other graph comes back."""

import random
from itertools import combinations
from pathlib import Path

import networkx as nx
import pytest
from formats.savings import SAVINGS

from cutfair import InputError, read_graphs
from cutfair.formats.reading import FORMATS

GRAPHS = 40


def random_graph(chance, name):
    """Mostly tiny, where formats are most alike; cycles and matchings make rows of one width."""
    order = chance.choice([2, 2, 3, 3, 3, 4, 4, 4, 5, 5, 6, 8, 12])
    density = chance.choice([0, 0.2, 0.4, 0.4, 0.6, 0.8, 1])
    ring = chance.sample(range(order), order)
    edges = chance.choice(
        [[pair for pair in combinations(range(order), 2) if chance.random() < density]] * 6
        + [list(nx.utils.pairwise(ring, cyclic=True)), list(zip(ring[::2], ring[1::2]))]  # noqa: B905
    )
    graph = nx.empty_graph(map(name, range(order)))
    heaviest = chance.choice([1, 3, 9])
    for u, v in chance.sample(edges, len(edges)):
        graph.add_edge(name(u), name(v), weight=chance.randint(1, heaviest))
    return graph


def read(**options):
    [graph] = read_graphs("saved", notify=lambda _: None, **options)
    names = list(map(str, graph.names))
    return sorted(names), {frozenset((names[u], names[v])) for u, v in graph.edges}


@pytest.mark.parametrize("dialect", SAVINGS)
def test_no_other_graph_comes_back(dialect):
    saving, chance = SAVINGS[dialect], random.Random(dialect)
    refusals = 0
    for _ in range(GRAPHS):
        graph = random_graph(chance, saving.name)
        if not saving.has_isolated:
            graph.remove_nodes_from(list(nx.isolates(graph)))
        if not graph:
            continue
        Path("saved").write_text(text := saving.write(graph))
        expected = sorted(map(str, graph)), {frozenset(map(str, edge)) for edge in graph.edges}
        try:
            assert read() == expected, text
        except InputError as error:
            refusals += 1
            named = [x for x in (saving.format, "edgelist") if f"--format {x}" in str(error)]
            if graph.edges and not (named and read(format=named[0]) == expected):
                pytest.fail(f"{error}\n{text}")
        assert read(format=saving.format) == expected, text
    is_ambiguous = dialect in ("maxcut, no weights", "maxcut, order only")
    assert refusals < GRAPHS / 2 or is_ambiguous


def damaged(text, chance):
    pieces = [*"\n\t \"',;:#%*[]{}()<>-.012a", "", "", "null", "²", "9" * 5000]
    for _ in range(chance.randint(0, 3)):
        at = chance.randrange(len(text) + 1)
        text = text[:at] + chance.choice(pieces) + text[at + chance.choice((0, 1, 1, 5, 999)) :]
    return text


def test_damage_yields_only_our_input_error():
    chance, outcomes = random.Random(1), set()
    for saving in SAVINGS.values():
        text = saving.write(random_graph(chance, saving.name))
        for _ in range(25):
            Path("saved").write_bytes(damaged(text, chance).encode())
            try:
                chosen = chance.choice((None,) * 40 + FORMATS)
                outcomes.add(bool(list(read_graphs("saved", chosen, notify=lambda _: None))))
            except InputError as error:
                outcomes.add(type(error))
    assert outcomes == {True, InputError}
