"""The families of docs/theorems.md, on which no allocation is EF1+PO, as edge lists.

python benchmarks/witness_families.py pairs 5 | cutfair decide - --weighted -n 5 -g EF1+PO --alpha
python benchmarks/witness_families.py fan 3 4 1 3 13
python benchmarks/witness_families.py book 22 4
python benchmarks/witness_families.py rings 5
"""

import sys
from itertools import combinations, product

import networkx as nx


def book(leaves: int, spine: int) -> nx.Graph:
    """K(1,1,leaves), with the weight `spine` between its two hubs. For 3 agents."""
    graph = nx.Graph()
    graph.add_edges_from(product("xy", (f"b{i}" for i in range(leaves))), weight=1)
    graph.add_edge("x", "y", weight=spine)
    return graph


def fan(leaves: int, to_x: int, to_y: int, to_z: int, y_to_z: int) -> nx.Graph:
    """Three hubs and some leaves. For 4 agents."""
    graph = nx.Graph()
    for hub, weight in zip("xyz", (to_x, to_y, to_z), strict=True):
        graph.add_edges_from(((hub, f"b{i}") for i in range(leaves)), weight=weight)
    graph.add_edge("y", "z", weight=y_to_z)
    return graph


def pairs(agents: int) -> nx.Graph:
    """A weighted witness on 2n vertices, for n >= 4 agents."""
    r, graph = agents - 2, nx.Graph()
    graph.add_edges_from((("x", f"b{i}") for i in range(3)), weight=4 * r - 2)
    graph.add_edges_from(((f"b{i}", f"u{j}") for i in range(3) for j in range(2 * r)), weight=1)
    graph.add_edges_from(((f"u{j}", f"u{j + r}") for j in range(r)), weight=6 * r - 5)
    return graph


def rings(agents: int) -> nx.Graph:
    """A witness without weights on 3n(n - 2) + 1 vertices, for n >= 5 agents.

    A vertex's name is its class and its place, as in P.0 or X2.7.
    """
    r, graph = agents - 2, nx.Graph()
    t, others = 3 * r, [f"X{k}" for k in range(r)]

    def at(ring: str, place: int) -> str:
        return f"{ring}.{place % t}"

    for i in range(t):
        graph.add_edges_from((at("P", i), at("B", j)) for j in range(t))
        for ring, other in product("PB", others):
            graph.add_edges_from((at(ring, i), at(other, i + step)) for step in range(3))
        for earlier, later in combinations(others, 2):
            graph.add_edges_from((at(earlier, i), at(later, i + step)) for step in range(6))
    for i in range(t):
        ends = at("P", i - 2), at(others[i // 3], i)
        graph.remove_edge(*ends)
        graph.add_edges_from(("B.extra", end) for end in ends)
    graph.remove_edges_from([("P.0", "X1.2"), ("P.2", "X0.4")])
    graph.add_edge("X0.4", "X1.2")
    return graph


if __name__ == "__main__":
    family = {one.__name__: one for one in (book, fan, pairs, rings)}[sys.argv[1]]
    print(*nx.generate_edgelist(family(*map(int, sys.argv[2:])), data=["weight"]), sep="\n")
