"""A search with a user's notion and SO, against a plain networkx loop over partitions.

python benchmarks/own_notion.py

Both take all graphs on 9 vertices with 3 agents, in CPU seconds. The loop is scaled from a sample,
on which the two must also agree.
"""

import os
import random
import tempfile
from pathlib import Path

import networkx as nx

import cutfair

VERTICES, AGENTS, SAMPLE, TARGET = 9, 3, 40, 30


def balanced_sizes(bundles) -> bool:
    sizes = [len(bundle) for bundle in bundles]
    return max(sizes) - min(sizes) <= 1


@cutfair.notion(symmetric=True)
def balanced(allocation) -> bool:
    return balanced_sizes(allocation.bundles)


def partitions(vertices: list[int], most: int):
    if not vertices:
        yield []
        return
    for rest in partitions(vertices[1:], most):
        for place, bundle in enumerate(rest):
            yield [*rest[:place], {vertices[0], *bundle}, *rest[place + 1 :]]
        if len(rest) < most:
            yield [*rest, {vertices[0]}]


def by_loop(graph: nx.Graph) -> bool:
    rated = [
        (sum(nx.cut_size(graph, bundle) for bundle in bundles), bundles)
        for bundles in partitions(list(graph), AGENTS)
        if len(bundles) == AGENTS
    ]
    best = max(welfare for welfare, _ in rated)
    return any(welfare == best and balanced_sizes(bundles) for welfare, bundles in rated)


def cpu_seconds() -> float:
    return sum(os.times()[:4])


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        start = cpu_seconds()
        [cell] = cutfair.run_search(
            vertices=VERTICES, agents=AGENTS, goals=[["SO", balanced]], db=Path(folder, "own.db")
        ).cells
        ours = cpu_seconds() - start
    sample = random.Random(0).sample(list(cutfair.graphs(VERTICES)), SAMPLE)
    graphs = [nx.from_graph6_bytes(graph6.encode()) for graph6 in sample]
    start = cpu_seconds()
    verdicts = list(map(by_loop, graphs))
    loop = (cpu_seconds() - start) * cell.graphs / SAMPLE
    if verdicts != [bool(cutfair.decide(graph, AGENTS, ["SO", balanced])) for graph in graphs]:
        raise SystemExit("the loop and cutfair disagree")
    print(f"{cell.graphs:,} graphs, {cell.witnesses:,} witnesses: {ours:.1f} s")
    print(f"the loop: {loop:,.0f} s, {loop / ours:.0f} times as long (target: {TARGET})")


if __name__ == "__main__":
    main()
