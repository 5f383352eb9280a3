"""What a failed check returns: the reason why a notion does not hold."""

from dataclasses import dataclass

from cutfair.model.allocation import Allocation


@dataclass(frozen=True)
class Envy:
    """Agent `envious` holds a least-valued bundle, and bundle `envied` is worth too much.

    `vertex` is the removal that falls short, and `remainder` what the envied bundle is worth
    after it: the best removal for EF1, one that lowers the value too little for EFX, and no
    removal for EF.
    """

    envious: int
    envied: int
    vertex: int | None
    remainder: int


@dataclass(frozen=True)
class Move:
    """Moving `vertex` from `giver` to `taker` changes their values by these amounts."""

    vertex: int
    giver: int
    taker: int
    giver_change: int
    taker_change: int


@dataclass(frozen=True)
class Rival:
    """A better partition, agent by agent: it dominates (PO), or has more welfare (SO)."""

    allocation: Allocation


Violation = Envy | Move | Rival
