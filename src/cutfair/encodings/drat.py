"""Checking a DRAT proof: with the native checker, and for a second opinion with drat-trim."""

import io
import math
import re
import shutil
import subprocess
import tempfile
from pathlib import Path
from typing import IO

from cutfair.encodings import _core_proofs
from cutfair.encodings.formula import CLAUSES_A_SLICE, Formula
from cutfair.model.errors import CheckError, IncompleteError, OutOfTimeError
from cutfair.model.limits import Deadline

_BYTES_A_SLICE = 4096


class ProofError(CheckError):
    """A proof does not refute its formula."""


def check_refutation(formula: Formula, proof: bytes | IO[bytes], deadline: Deadline) -> None:
    """Raise `ProofError` unless the proof refutes the formula. A file is read piece by piece."""
    # The checker calls back into Python often, so that the deadline or Ctrl-C stops it.
    reader = _core_proofs.ProofReader(formula.variables, deadline.check)
    for start in range(0, len(formula.clauses), CLAUSES_A_SLICE):
        deadline.check()
        reader.assume(formula.clauses[start : start + CLAUSES_A_SLICE])
    file = io.BytesIO(proof) if isinstance(proof, bytes) else proof
    try:
        while lines := file.read(_BYTES_A_SLICE) + file.readline():
            deadline.check()
            reader.read_lines(lines)
        has_empty_clause = reader.finish()
    except ValueError as error:
        raise ProofError(str(error)) from None
    if not has_empty_clause:
        raise ProofError("the proof is cut short: it does not reach the empty clause")


def ask_drat_trim(dimacs: bytes, proof: bytes, deadline: Deadline) -> None:
    """Raise `ProofError` if drat-trim is on PATH and rejects the proof."""
    program = shutil.which("drat-trim")
    if program is None:
        return
    try:
        with tempfile.TemporaryDirectory() as folder:
            paths = Path(folder, "formula.cnf"), Path(folder, "proof.drat")
            paths[0].write_bytes(dimacs)
            # A comment can make drat-trim take the proof for a binary one.
            paths[1].write_bytes(re.sub(rb"c.*\n?", b"", proof))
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
        raise ProofError("drat-trim rejects the proof")
    if verdicts != [b"s VERIFIED"] or run.returncode != 0:
        raise IncompleteError(f"{program} gave no clear verdict (exit status {run.returncode})")
