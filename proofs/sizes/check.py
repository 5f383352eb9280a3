"""Settle whole sizes with the formulas that the program extracted from Coq makes.

`refute` and `settle` are trusted to hand every formula to the DRAT checker. The solver and the
hints are not trusted. Exit status: 0 if there is no witness, 3 if candidates are left, 1 if a check
fails, 2 on bad input.
"""

import argparse
import re
import subprocess
import sys
import tempfile
from fractions import Fraction
from itertools import islice
from pathlib import Path
from typing import NamedTuple

import networkx as nx
from hints import HintError, hints_for
from pysat.solvers import Glucose4

from cutfair.encodings._core_proofs import ProofReader

PROGRAM = Path(__file__).with_name("formulas")
GOAL = re.compile(r"(?:([1-9]\d{0,2}/[1-9]\d{0,2})-)?EF1\+(wTS|TS|PO|LEXIMIN)")


class CheckError(Exception):
    """The size is not settled."""


class Outcome(NamedTuple):
    formulas: int
    candidates: list[str]


def refute(variables: int, clauses: list[list[int]]) -> bytes:
    """A DRAT proof that the checker has accepted; or `CheckError`."""
    with Glucose4(bootstrap_with=clauses, with_proof=True) as solver:
        if solver.solve():
            raise CheckError("its formula is satisfiable")
        steps = [*solver.get_proof(), "0"]
    proof = "\n".join([*steps[: steps.index("0")], "0\n"]).encode()
    check_proof(variables, clauses, proof)
    return proof


def check_proof(variables: int, clauses: list[list[int]], proof: bytes) -> None:
    checker = ProofReader(variables, lambda: None)
    checker.assume(clauses)
    try:
        checker.read_lines(proof)
        has_empty_clause = checker.finish()
    except ValueError as error:
        raise CheckError(f"its proof is wrong: {error}") from None
    if not has_empty_clause:
        raise CheckError("its proof does not reach the empty clause")


def settle(
    vertices: int, agents: int, goal: str, order: str, recipes: str, keep: Path | None = None
) -> Outcome:
    """Refute each formula of the size. Every witness is then a copy of one of the candidates."""
    factor, efficiency = GOAL.fullmatch(goal).groups("1")
    question = [vertices, agents, *Fraction(factor).as_integer_ratio(), efficiency, order]
    formulas, candidates = 0, []
    with tempfile.TemporaryFile("w+") as hints, tempfile.TemporaryFile("w+") as errors:
        hints.write(recipes)
        hints.seek(0)
        with subprocess.Popen(
            [PROGRAM, *map(str, question)], stdin=hints, stdout=subprocess.PIPE, stderr=errors
        ) as program:
            for line in program.stdout:
                match line.decode().split():
                    case ["c", "shard", name]:
                        shard = name
                    case ["c", "candidate", *ends]:
                        candidates.append(graph6(vertices, list(map(int, ends))))
                    case ["p", "cnf", variables, count]:
                        lines = list(islice(program.stdout, int(count)))
                        clauses = [list(map(int, clause.split()[:-1])) for clause in lines]
                        try:
                            proof = refute(int(variables), clauses)
                        except CheckError as error:
                            raise CheckError(f"shard {shard}: {error}") from None
                        formulas += 1
                        if keep:
                            keep.mkdir(parents=True, exist_ok=True)
                            (keep / f"{shard}.cnf").write_bytes(b"".join([line, *lines]))
                            (keep / f"{shard}.drat").write_bytes(proof)
                    case _:
                        raise CheckError(f"the program wrote {line!r}")
        if program.returncode != 0:
            errors.seek(0)
            raise CheckError(errors.read().strip() or "the program was stopped")
    return Outcome(formulas, candidates)


def graph6(vertices: int, ends: list[int]) -> str:
    graph = nx.empty_graph(vertices)
    graph.add_edges_from(zip(ends[::2], ends[1::2], strict=True))
    return nx.to_graph6_bytes(graph, header=False).decode().strip()


def numbers(text: str) -> range:
    first, _, last = text.partition("-")
    return range(int(first), int(last or first) + 1)


def arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("-m", "--vertices", type=numbers, required=True, help="such as 5-14")
    parser.add_argument("-n", "--agents", type=numbers, required=True, help="such as 4 or 4-6")
    parser.add_argument("-g", "--goal", required=True, help="such as EF1+PO or 5/8-EF1+PO")
    parser.add_argument("--keep", type=Path, help="a folder for the formulas and their proofs")
    options = parser.parse_args()
    if not (goal := GOAL.fullmatch(options.goal)) or Fraction(goal[1] or 1) > 1:
        parser.error("the goal must be EF1 or p/q-EF1 with p <= q, and +wTS, +TS, +PO or +LEXIMIN")
    options.sizes = [(m, n) for n in options.agents for m in options.vertices if m > n]
    if not options.sizes or options.agents[0] < 3:
        parser.error("it takes 3 agents or more, and more vertices than agents")
    return options


def main() -> int:
    options, status = arguments(), 0
    for vertices, agents in options.sizes:
        size = f"{options.goal}, {agents} agents, {vertices} vertices"
        keep = options.keep and options.keep / f"m{vertices}-n{agents}"
        try:
            order, recipes = hints_for(vertices, agents, options.goal)
            formulas, candidates = settle(vertices, agents, options.goal, order, recipes, keep)
        except (CheckError, HintError, OSError) as error:
            print(f"{size}: not settled: {error}", file=sys.stderr)
            return 1
        found = "no witness"
        if candidates:
            found, status = f"every witness is a copy of one of {' '.join(candidates)}", 3
        print(f"{size}: {found} (formulas refuted: {formulas})", flush=True)
    return status


if __name__ == "__main__":
    sys.exit(main())
