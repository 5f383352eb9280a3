"""Checking a DRAT proof: with drat-trim when it is on PATH, else with dratify."""

import math
import shutil
import subprocess
import tempfile
from collections.abc import Iterator, Sequence
from pathlib import Path

from cutfair.encodings.formula import Formula
from cutfair.model.deadline import Deadline
from cutfair.model.errors import CheckError, IncompleteError, OutOfTimeError


def check_refutation(formula: Formula, proof: bytes, deadline: Deadline) -> None:
    """Raise `CheckError` unless the proof refutes the formula."""
    # Checkers accept any text at all for a formula that unit propagation refutes.
    if proof.rstrip().rpartition(b"\n")[2].strip() != b"0":
        raise CheckError("the proof is cut short: it does not end with the empty clause")
    steps = _steps(proof, formula.variables, deadline)
    if program := shutil.which("drat-trim"):
        _run_drat_trim(program, formula, steps, deadline)
    else:
        _run_dratify(formula, steps, deadline)


Step = tuple[bool, list[int]]


def _steps(proof: bytes, variables: int, deadline: Deadline) -> Iterator[Step]:
    """Each line's clause, and whether the line deletes it."""
    for number, line in enumerate(proof.splitlines(), start=1):
        deadline.check()
        words = line.split()
        if not words or words[0] == b"c":
            continue
        deletes = words[0] == b"d"
        try:
            *clause, end = map(int, words[deletes:])
        except ValueError:
            raise CheckError(f"line {number} of the proof is no clause") from None
        if end != 0 or 0 in clause or max(map(abs, clause), default=0) > variables:
            raise CheckError(f"line {number} of the proof is no clause of this formula's variables")
        yield deletes, clause


def _run_dratify(formula: Formula, steps: Iterator[Step], deadline: Deadline) -> None:
    from dratify import CNF, DRATChecker, from_dimacs

    literals = range(-formula.variables, formula.variables + 1)
    internal = {literal: from_dimacs(literal) for literal in literals if literal}

    def converted(clause: Sequence[int]) -> list[int]:
        return [internal[literal] for literal in clause]

    cnf = CNF(formula.variables)
    for clause in formula.clauses:
        deadline.check()
        cnf.add(converted(clause))
    # Our solver needs unit propagation only. RAT steps are refused, because dratify keeps what a
    # deleted clause implied, and a RAT step can then contradict it in a satisfiable formula.
    result = DRATChecker(cnf, check_rat=False).check(
        ("d" if deletes else "a", converted(clause)) for deletes, clause in steps
    )
    if not (result.ok and result.reached_empty):
        raise CheckError(f"dratify rejects the proof at step {result.steps}: {result.reason}")


def _run_drat_trim(
    program: str, formula: Formula, steps: Iterator[Step], deadline: Deadline
) -> None:
    with tempfile.TemporaryDirectory() as folder:
        paths = Path(folder, "formula.cnf"), Path(folder, "proof.drat")
        paths[0].write_text(formula.to_dimacs(), "ascii")
        with paths[1].open("w", encoding="ascii") as file:
            for deletes, clause in steps:
                print(*(["d"] if deletes else []), *clause, 0, file=file)
        try:
            run = subprocess.run(
                [program, *map(str, paths)],
                stdin=subprocess.DEVNULL,
                capture_output=True,
                timeout=None if math.isinf(deadline.moment) else deadline.remaining,
            )
        except subprocess.TimeoutExpired:
            raise OutOfTimeError("the time limit was reached") from None
        except OSError as error:
            raise IncompleteError(f"cannot run {program}: {error.strerror}") from None
    verdicts = [line.strip() for line in run.stdout.splitlines() if line.startswith(b"s ")]
    if b"s NOT VERIFIED" in verdicts:
        raise CheckError("drat-trim rejects the proof")
    if verdicts != [b"s VERIFIED"] or run.returncode != 0:
        raise IncompleteError(f"{program} gave no clear verdict (exit status {run.returncode})")
