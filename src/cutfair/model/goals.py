"""Goals: a fairness notion, alone or with one efficiency notion."""

import re
from dataclasses import dataclass
from enum import StrEnum
from fractions import Fraction

from cutfair.model.errors import InputError

# Keeps a * value within the native core's integers.
MAX_ALPHA_DENOMINATOR = 10**9


class Fairness(StrEnum):
    """From the strongest to the weakest."""

    EF = "EF"
    EFX = "EFX"
    EF1 = "EF1"


class Efficiency(StrEnum):
    """From the weakest to the strongest."""

    WTS = "wTS"
    TS = "TS"
    PO = "PO"
    SO = "SO"


_GOAL = re.compile(
    r"(?:(?P<alpha>\d{1,12}/\d{1,12}|\d{0,12}\.?\d{1,12})-)?"
    r"(?P<fairness>EF[1X]?)(?:\+(?P<efficiency>WTS|TS|PO|SO))?",
    re.ASCII,
)


@dataclass(frozen=True)
class Goal:
    """What an allocation should meet. `alpha` below 1 relaxes EF1 to a-EF1.

    >>> str(Goal.parse("4/6-ef1+po"))
    '2/3-EF1+PO'
    """

    fairness: Fairness
    efficiency: Efficiency | None = None
    alpha: Fraction = Fraction(1)

    def __post_init__(self) -> None:
        if not 0 < self.alpha <= 1:
            raise InputError(f"the factor of a-EF1 must lie in (0, 1], not {self.alpha}")
        if self.alpha.denominator > MAX_ALPHA_DENOMINATOR:
            raise InputError(f"the factor {self.alpha} has a denominator past the limit of 10^9")
        if self.alpha != 1 and self.fairness is not Fairness.EF1:
            raise InputError(f"only EF1 takes a factor, {self.fairness} does not")

    @classmethod
    def parse(cls, goal: "str | Goal") -> "Goal":
        if isinstance(goal, Goal):
            return goal
        match = _GOAL.fullmatch(re.sub(r"\s*([-+/])\s*", r"\1", str(goal).strip()).upper())
        if match is None:
            raise InputError(
                f"unknown goal {goal!r}: give EF, EFX, EF1 or a factor such as 2/3-EF1, "
                "alone or with +wTS, +TS, +PO or +SO"
            )
        try:
            alpha = Fraction(match["alpha"] or 1)
        except ZeroDivisionError:
            raise InputError(f"the factor in goal {goal!r} divides by zero") from None
        efficiency = Efficiency[match["efficiency"]] if match["efficiency"] else None
        return cls(Fairness(match["fairness"]), efficiency, alpha)

    def __str__(self) -> str:
        factor = "" if self.alpha == 1 else f"{self.alpha}-"
        return factor + "+".join(filter(None, (self.fairness, self.efficiency)))


ALL_GOALS = tuple(
    Goal(fairness, efficiency) for fairness in Fairness for efficiency in (None, *Efficiency)
)
