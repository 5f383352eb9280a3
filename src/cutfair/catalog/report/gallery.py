"""Which witnesses get a page, when a catalog holds more than anyone could browse."""

from dataclasses import dataclass, replace
from itertools import chain

from cutfair.catalog.database import Database
from cutfair.catalog.dossier import goal_rank
from cutfair.catalog.published import read_omissions
from cutfair.catalog.queries import (
    StoredWitness,
    count_by_size,
    count_unsettled,
    count_witnesses,
    read_witnesses,
)
from cutfair.catalog.selection import Selection
from cutfair.model.goals import Fairness, Goal

_KINDS = ("smallest", "subgraph", "induced")
_TURNS = {Fairness.EF1: 8, Fairness.EFX: 2, Fairness.EF: 1}


@dataclass(frozen=True)
class Gallery:
    """`shown` of the `minimal` stored ones; `unpublished` and `unsettled` ones come on top."""

    shown: list[StoredWitness]
    minimal: int
    unpublished: int
    unsettled: int


def choose_gallery(db: Database, selection: Selection, limit: int) -> Gallery:
    """The smallest witnesses, then the others with each question taking its turn.

    So no question with thousands crowds out one with two. EF1 gets the most turns, EF the fewest.
    """
    questions = {(goal, agents) for goal, agents, _ in count_by_size(db)}
    priority: dict[StoredWitness, tuple[object, ...]] = {}
    for goal, agents in (question for question in questions if selection.asks(*question)):
        asked = Selection(goals=(goal,), agents=(agents,), limit=limit)
        kinds = (read_witnesses(db, replace(asked, minimal=kind)) for kind in _KINDS)
        turns = _TURNS[Goal.parse(goal).fairness]
        for rank, witness in enumerate(dict.fromkeys(chain(*kinds))):
            priority[witness] = (not witness.smallest, rank / turns, _place(witness))
    chosen = sorted(priority, key=priority.__getitem__)[:limit]
    minimal = replace(selection, minimal="induced")
    omissions = read_omissions(db) or {}
    return Gallery(
        shown=sorted(chosen, key=lambda one: (not one.smallest, _place(one))),
        minimal=count_witnesses(db, minimal),
        unpublished=sum(count for key, count in omissions.items() if selection.asks(*key)),
        unsettled=count_unsettled(db, minimal),
    )


def _place(witness: StoredWitness) -> tuple[object, ...]:
    return goal_rank(witness.goal), witness.agents, witness.vertices, witness.edges, witness.graph6
