"""A formula in conjunctive normal form, and running the SAT solver on it."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import cache
from itertools import chain
from typing import Self

from cutfair.model.errors import IncompleteError, InputError
from cutfair.model.limits import Deadline

# Stored certificates are audited by rebuilding their formulas. Any change to a clause, to the
# numbering or to the header needs a new version, and must keep the old one checkable.
ENCODING_VERSION = 1
# A release that knows no weights must not take a weighted certificate for one of its own.
WEIGHTED_ENCODING_VERSION = 2
MAX_CLAUSES = 4_000_000
TRUE = 1
FALSE = -TRUE
# Work is counted, not timed, so that the same question always gets the same proof.
_PROPAGATIONS_A_SLICE = 500_000
CLAUSES_A_SLICE = 50_000

Clause = tuple[int, ...]


@cache
def _line(literals: int) -> str:
    return "%d " * literals + "0\n"


class Formula:
    """Clauses over DIMACS literals. Variable 1 is true, so that constants are literals too."""

    def __init__(self, deadline: Deadline) -> None:
        self.version = ENCODING_VERSION
        self.variables = 1
        self.clauses: list[Clause] = [(TRUE,)]
        self.comments: list[str] = []
        self._groups: list[str] = []
        self._deadline = deadline

    def fresh(self, count: int) -> range:
        self.expect(count)
        self.variables += count
        return range(self.variables - count + 1, self.variables + 1)

    def expect(self, clauses: int) -> None:
        """Stop before adding about this many clauses, if they are too many or time is up."""
        self._deadline.check()
        if len(self.clauses) + clauses > MAX_CLAUSES:
            raise InputError(f"the SAT formula is past the limit of {MAX_CLAUSES:,} clauses")

    def add(self, *literals: int) -> None:
        """Require one of the literals."""
        if TRUE in literals:
            return
        if FALSE in literals or not literals:
            literals = tuple([literal for literal in literals if literal != FALSE]) or (FALSE,)
        self.clauses.append(literals)

    @contextmanager
    def group(self, name: str) -> Iterator[None]:
        """Name the variables and clauses that the block adds, for the DIMACS header."""
        variables, clauses = self.variables, len(self.clauses)
        yield
        if len(self.clauses) > clauses:
            new = f"{variables + 1}-{self.variables}" if self.variables > variables else "none"
            self._groups.append(
                f"{name}: variables {new}, clauses {clauses + 1}-{len(self.clauses)}"
            )

    def to_dimacs(self) -> str:
        header = [
            f"Made by cutfair, encoding {self.version}; its docs/encodings.md explains it.",
            *self.comments,
            "variable 1 is the constant true",
            *self._groups,
        ]
        lines = [f"c {line}\n" for line in header]
        lines.append(f"p cnf {self.variables} {len(self.clauses)}\n")
        for start in range(0, len(self.clauses), CLAUSES_A_SLICE):
            self._deadline.check()
            part = self.clauses[start : start + CLAUSES_A_SLICE]
            lines.append("".join(map(_line, map(len, part))) % tuple(chain.from_iterable(part)))
        return "".join(lines)


class Solver:
    """Glucose on a formula that may grow between calls."""

    def __init__(self, formula: Formula, deadline: Deadline, *, with_proof: bool = False) -> None:
        from pysat.solvers import Glucose4

        self._formula, self._deadline = formula, deadline
        try:
            self._glucose = Glucose4(with_proof=with_proof)
        except OSError as error:
            raise IncompleteError(f"there is no temporary file for the proof: {error}") from None
        self._loaded = 0

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._glucose.delete()

    def _load(self) -> None:
        while part := self._formula.clauses[self._loaded : self._loaded + CLAUSES_A_SLICE]:
            self._deadline.check()
            self._glucose.append_formula(part)
            self._loaded += len(part)

    def prefer(self, literals: Sequence[int]) -> None:
        """Try these literals first."""
        self._load()
        self._glucose.set_phases(literals)

    def solve(self, assumptions: Sequence[int] = ()) -> list[int] | None:
        """A model, or None if there is none."""
        self._load()
        while True:
            self._deadline.check()
            self._glucose.prop_budget(_PROPAGATIONS_A_SLICE)
            # Without expect_interrupt, python-sat installs a SIGINT handler of its own that jumps
            # out of the solver and is never removed. With it, Python sees Ctrl-C after the slice.
            verdict = self._glucose.solve_limited(assumptions, expect_interrupt=True)
            if verdict is not None:
                return self._glucose.get_model() if verdict else None

    def proof(self) -> str:
        """The DRAT proof, after `solve` has found no model. It may be cut short: check it."""
        steps = self._glucose.get_proof()
        end = steps.index("0") if "0" in steps else len(steps)
        return "\n".join([*steps[:end], "0\n"])
