"""Where an algorithm meets the outside: its free choices, and the steps that it reports."""

from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass, field
from itertools import islice, repeat
from random import Random
from typing import TypeVar

from cutfair.model.deadline import NEVER, Deadline
from cutfair.model.errors import CheckError, InputError

Option = TypeVar("Option")

# A seeded run draws among this many, so that it stays fast on large graphs.
_MOST_OPTIONS_DRAWN = 64


class FaultError(CheckError):
    """A run went wrong. `kind` is `stuck`, `loop`, `output`, or the invariant that broke."""

    def __init__(self, kind: str, detail: str) -> None:
        super().__init__(kind, detail)
        self.kind, self.detail = kind, detail

    def __str__(self) -> str:
        return f"{self.kind}: {self.detail}"


class Chooser:
    """Takes the first option, and never asks for the others."""

    def pick(self, options: Iterable[Option]) -> Option | None:
        return next(iter(options), None)

    def pick_numbers(self, count: int, times: int) -> Sequence[int]:
        """The same as so many picks from `range(count)`, which has at least two."""
        return [0] * times


class RecordingChooser(Chooser):
    """Follows a script of option numbers; after it, draws by the seed or takes the first.

    `made` holds each real choice so far, with the number of its options.
    """

    def __init__(self, script: Sequence[int] = (), seed: int | str | None = None) -> None:
        self.script = script
        self.made: list[tuple[int, int]] = []
        self._chance = None if seed is None else Random(seed)

    def pick(self, options: Iterable[Option]) -> Option | None:
        offered = list(islice(options, _MOST_OPTIONS_DRAWN) if self._chance else options)
        if len(offered) < 2:
            return offered[0] if offered else None
        return offered[self._pick_number(len(offered))]

    def pick_numbers(self, count: int, times: int) -> Sequence[int]:
        if self._chance:
            count = min(count, _MOST_OPTIONS_DRAWN)
        scripted = self.script[len(self.made) : len(self.made) + times]
        if len(scripted) == times and max(scripted, default=0) < count:
            self.made += zip(scripted, repeat(count))
            return scripted
        return [self._pick_number(count) for _ in range(times)]

    def _pick_number(self, count: int) -> int:
        place = len(self.made)
        if place < len(self.script):
            number = self.script[place]
            if number >= count:
                raise InputError(f"choice {place + 1} has no option {number} on this input")
        else:
            number = self._chance.randrange(count) if self._chance else 0
        self.made.append((number, count))
        return number


class Observer:
    """Sees a run. `owners[v]` is the agent who holds v, or -1."""

    def moved(self, branch: str, vertices: Sequence[int], taker: int, owners: list[int]) -> None:
        """The branch has just given these vertices to the taker."""

    def reached(self, place: str, owners: list[int], state: Callable[[], Hashable]) -> None:
        """The run is at a named place, and `state()` is all that its future depends on."""


@dataclass
class Run:
    """`as_printed` leaves out the repairs."""

    chooser: Chooser = field(default_factory=Chooser)
    observer: Observer = field(default_factory=Observer)
    as_printed: bool = False
    deadline: Deadline = NEVER

    def choose(self, options: Iterable[Option], what: str) -> Option:
        """A choice that the paper takes to be possible."""
        chosen = self.chooser.pick(options)
        if chosen is None:
            raise FaultError("stuck", f"there is no {what}")
        return chosen
