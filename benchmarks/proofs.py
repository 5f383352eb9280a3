"""The proof checker's CPU time, against the solver's and, if it is on PATH, drat-trim's.

python benchmarks/proofs.py [VERTICES]...

Each formula says that a random graph has a better 3-cut than its best one.
"""

import os
import shutil
import sys
from collections.abc import Callable

import networkx as nx
from pysat.solvers import Solver

from cutfair.encodings.drat import ask_drat_trim, check_refutation
from cutfair.encodings.instances import WelfareQuestion
from cutfair.encodings.optimality import uncut_edges
from cutfair.model.graph import Graph
from cutfair.model.limits import NEVER
from cutfair.search.engines import native


def cpu_seconds(work: Callable[[], object]) -> float:
    before = sum(os.times()[:4])
    work()
    return sum(os.times()[:4]) - before


def measure(vertices: int, name: str) -> str:
    graph = Graph.from_networkx(nx.gnp_random_graph(vertices, 0.6, seed=1))
    uncut = uncut_edges(graph, native.social_optimum(graph, 3))
    formula = WelfareQuestion(graph, 3, uncut, NEVER).formula
    with Solver(name, formula.clauses, with_proof=True) as solver:
        solving = cpu_seconds(solver.solve)
        proof = "\n".join([*solver.get_proof(), "0\n"]).encode()
    ours = cpu_seconds(lambda: check_refutation(formula, proof, NEVER))
    line = f"{name}, {len(proof) / 1e6:.2f} MB: solved in {solving:.2f} s, checked in {ours:.2f} s"
    if shutil.which("drat-trim"):
        theirs = cpu_seconds(lambda: ask_drat_trim(formula.to_dimacs().encode(), proof, NEVER))
        line += f", {ours / theirs:.2f} times drat-trim's {theirs:.2f} s"
    return line


if __name__ == "__main__":
    for size in map(int, sys.argv[1:] or ["18", "20", "23"]):
        for solver_name in ("glucose4", "cadical195"):
            print(measure(size, solver_name), flush=True)
