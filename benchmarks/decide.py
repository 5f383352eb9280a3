"""`decide` against CP-SAT, in CPU seconds, one worker each, both inside this process.

python benchmarks/decide.py [FOLDER]
python benchmarks/decide.py --weighted

FOLDER holds these public files, which are not shipped. Without it, only the other graphs are run.

    files                                        GitHub repository
    karate.gml, test.graphml, utf8_with_bom.net  igraph/igraph
    myciel3.col, queen5_5.col, jean.col          rafaelcalpena/graph-coloring
    chesapeake.mtx                               gunrock/gunrock
    hartford_drug.edgelist                       networkx/networkx
    N5-all.g6                                    graph-algorithms/edge-addition-planarity-suite
    sample-geng-header.s6                        mbojan/rgraph6
"""

import random
import sys
import time
from collections.abc import Iterator
from pathlib import Path
from statistics import geometric_mean

import cpsat_model
import networkx as nx

import cutfair
from cutfair.formats.reading import as_graph, read_graphs
from cutfair.model.graph import Graph

LIMIT_SECONDS = 5

FILES = {
    "karate.gml": (2, 3, 4, 5, 8),
    "myciel3.col": (3,),
    "queen5_5.col": (4, 5),
    "jean.col": (10,),
    "chesapeake.mtx": (3, 5),
    "hartford_drug.edgelist": (2, 3),
    "test.graphml": (3,),
    "utf8_with_bom.net": (3,),
    "N5-all.g6": (3,),
    "sample-geng-header.s6": (3,),
}
NAMED_WITNESSES = [
    ("K2,13", 3, "EF1+TS"),
    ("K2,21", 3, "EF1+TS"),
    ("K2,27", 3, "EF1+SO"),
    ("K1,1,17", 3, "EF1+TS"),
    ("K1,8,10", 3, "EF1+SO"),
    ("K1,4,5,7", 4, "EF1+SO"),
]
# Witnesses with hardly any twins: (vertices, edge probability, seed, agents, goal).
RANDOM_WITNESSES = [
    (16, 0.5, 0, 4, "EF+SO"),
    (18, 0.5, 1, 3, "EF1+SO"),
    (22, 0.4, 34, 3, "EF1+SO"),
    (26, 0.3, 0, 4, "EF+SO"),
    (30, 0.2, 19, 3, "EF1+SO"),
    (30, 0.25, 0, 3, "EF+SO"),
]
# (vertices, edge probability, agents, greatest weight)
RANDOM_WEIGHTED = [
    (order, density, agents, most)
    for order, density in ((15, 0.5), (20, 0.4), (25, 0.3), (30, 0.2))
    for agents, most in ((3, 10), (4, 100), (3, 10**6))
]
# Ordinary graphs on which EF fails or holds for reasons of arithmetic, which a search sees late.
CORNERS = [
    ("P101", nx.path_graph(101), 3, ("EF", "EF+TS", "EF+PO")),
    ("C100", nx.cycle_graph(100), 3, ("EF+TS", "EF+SO")),
    ("G(20, 0.5), seed 1", nx.gnp_random_graph(20, 0.5, seed=1), 3, ("EF+PO",)),
    ("tree on 40, seed 1", nx.random_labeled_tree(40, seed=1), 5, ("EF+TS",)),
    ("tree on 100, seed 1", nx.random_labeled_tree(100, seed=1), 5, ("EF+TS", "EF+PO")),
    ("cubic on 34, seed 1", nx.random_regular_graph(3, 34, seed=1), 3, ("EF+PO",)),
    ("5-cube", nx.hypercube_graph(5), 5, ("EF+PO",)),
    ("10 x 10 grid", nx.grid_2d_graph(10, 10), 5, ("EF+wTS",)),
    ("wheel on 30", nx.wheel_graph(30), 3, ("EF+PO",)),
    ("wheel on 30", nx.wheel_graph(30), 5, ("EF",)),
    ("windmill of 9 triangles", nx.windmill_graph(9, 3), 5, ("EF",)),
]


def instances(folder: Path | None) -> Iterator[tuple[str, list[Graph], int, str]]:
    for name, agent_counts in FILES.items() if folder else ():
        graphs = list(read_graphs(Path(folder or "", name), notify=lambda _: None))
        yield from ((name, graphs, agents, "EF1+SO") for agents in agent_counts)
    for name, agents, goal in NAMED_WITNESSES:
        yield name, [as_graph(name)], agents, goal
    for order, density, seed, agents, goal in RANDOM_WITNESSES:
        graph = as_graph(nx.gnp_random_graph(order, density, seed=seed))
        yield f"G({order}, {density}), seed {seed}", [graph], agents, goal
    for name, corner, agents, goals in CORNERS:
        yield from ((name, [as_graph(corner)], agents, goal) for goal in goals)


def weighted_instances() -> Iterator[tuple[str, list[Graph], int, str]]:
    networks = {"karate club": nx.karate_club_graph(), "Les Miserables": nx.les_miserables_graph()}
    for name, network in networks.items():
        yield from ((name, [as_graph(network, weight="weight")], n, "EF1+SO") for n in (2, 3, 4, 5))
    for seed, (order, density, agents, most) in enumerate(RANDOM_WEIGHTED):
        chance = random.Random(seed)
        edges = nx.gnp_random_graph(order, density, seed=seed).edges
        graph = Graph.from_weighted_edges(order, [(*e, chance.randint(1, most)) for e in edges])
        yield f"G({order}, {density}), weights to {most:,}", [graph], agents, "EF1+SO"


def main() -> None:
    cutfair.decide("K2,3", 3, "EF1+PO", engine="sat")  # Imports are not what is measured.
    print("| graph | n | goal | verdict | cutfair | CP-SAT | ratio |\n" + "| --- " * 7 + "|")
    ratios = []
    folder = Path(sys.argv[1]) if sys.argv[1:] else None
    chosen = weighted_instances() if "--weighted" in sys.argv else instances(folder)
    for name, graphs, agents, goal in chosen:
        start = time.process_time()
        ours = [
            cutfair.decide(graph, agents, goal, nearest=False, timeout=LIMIT_SECONDS).verdict
            for graph in graphs
        ]
        middle = time.process_time()
        bound = ""
        try:
            theirs = [cpsat_model.exists(g, agents, goal, LIMIT_SECONDS) for g in graphs]
            if "unknown" not in ours and theirs != [verdict == "exists" for verdict in ours]:
                sys.exit(f"the answers differ on {name}")
        except TimeoutError:
            bound = "> "
        own, other = middle - start, time.process_time() - middle
        ratios.append(other / own)
        cells = [name, agents, goal, ", ".join(sorted(set(ours))), f"{own:.4f}"]
        cells += [f"{bound}{other:.3f}", f"{bound}{ratios[-1]:.1f}"]
        print("| " + " | ".join(map(str, cells)) + " |", flush=True)
    print(f"\nGeometric mean {geometric_mean(ratios):.0f}, least ratio {min(ratios):.1f}.")


if __name__ == "__main__":
    main()
