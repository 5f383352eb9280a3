"""A time limit that long computations poll."""

import math
import time
from dataclasses import dataclass

from cutfair.model.errors import InputError, OutOfTimeError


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
