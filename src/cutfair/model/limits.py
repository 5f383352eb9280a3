"""The largest input that is read at all, and the time limits that long computations poll."""

import math
import time
from dataclasses import dataclass

from cutfair.model.errors import InputError, OutOfTimeError

MAX_VERTICES = 2_000_000
MAX_EDGES = 10_000_000
# In least whole terms. Floats written with 17 digits fit, and the core's 128 bits hold any sum.
MAX_TOTAL_WEIGHT = 10**30
MAX_LINES = 25_000_000
MAX_BYTES = 256 * 2**20
# For text that is parsed whole, at many times its size, before any vertex can be counted.
MAX_PARSED_CHARACTERS = 16 * 2**20


def require_within(count: int, limit: int, what: str) -> None:
    if count > limit:
        raise InputError(f"{count:,} {what} is past the limit of {limit:,}")


def require_readable(vertices: int, edges: int = 0) -> None:
    require_within(vertices, MAX_VERTICES, "vertices")
    require_within(edges, MAX_EDGES, "edges")


@dataclass(frozen=True)
class Deadline:
    """A moment on the monotonic clock; by default, one that never comes."""

    moment: float = math.inf

    @classmethod
    def after(cls, seconds: float | None) -> "Deadline":
        if seconds is not None and not seconds >= 0:
            raise InputError(f"a time limit must be a number of seconds from 0 up, not {seconds}")
        return cls(math.inf if seconds is None else time.monotonic() + seconds)

    def within(self, seconds: float) -> "Deadline":
        """This deadline or `seconds` from now, whichever comes first."""
        return Deadline(min(self.moment, time.monotonic() + seconds))

    @property
    def remaining(self) -> float:
        return max(0.0, self.moment - time.monotonic())

    @property
    def passed(self) -> bool:
        return time.monotonic() >= self.moment

    def check(self) -> None:
        if self.passed:
            raise OutOfTimeError("the time limit was reached")


NEVER = Deadline()
