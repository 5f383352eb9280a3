"""How `allocate` scales from 10,000 to 100,000 vertices, in CPU seconds, its check included.

python benchmarks/allocate.py
"""

import time
from collections.abc import Callable
from random import Random

import cutfair
from cutfair.model.graph import Edge, Graph

SIZES = (10_000, 100_000)


def sparse(order: int) -> list[Edge]:
    chance = Random(order)
    pairs = ((chance.randrange(order), chance.randrange(order)) for _ in range(3 * order))
    return [(u, v) for u, v in pairs if u != v]


def random_tree(order: int) -> list[Edge]:
    chance = Random(order)
    return [(vertex, chance.randrange(vertex)) for vertex in range(1, order)]


FAMILIES: dict[str, Callable[[int], list[Edge]]] = {
    "random, mean degree 6": sparse,
    "K(2,d)": lambda order: [(hub, leaf) for hub in (0, 1) for leaf in range(2, order)],
    "path": lambda order: [(vertex - 1, vertex) for vertex in range(1, order)],
    "star": lambda order: [(0, leaf) for leaf in range(1, order)],
    "random tree": random_tree,
}
CASES = [
    *(("random, mean degree 6", agents, "auto") for agents in (2, 3, 4, 20)),
    *(("K(2,d)", agents, "auto") for agents in (3, 4)),
    *((family, 3, "auto") for family in ("path", "star", "random tree")),
    *((family, 4, "ef1-ts") for family in ("path", "star")),
]


def main() -> None:
    print("| graph | n | algorithm | 10,000 | 100,000 | ratio |\n" + "| --- " * 6 + "|")
    for family, agents, algorithm in CASES:
        seconds = []
        for order in SIZES:
            graph = Graph.from_edges(order, FAMILIES[family](order))
            start = time.process_time()
            used = cutfair.allocate(graph, agents, algorithm=algorithm).algorithm
            seconds.append(time.process_time() - start)
        small, large = seconds
        print(f"| {family} | {agents} | {used} | {small:.2f} | {large:.2f} | {large / small:.0f} |")


if __name__ == "__main__":
    main()
