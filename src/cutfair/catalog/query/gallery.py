"""Which graphs get a page, when a catalog holds more than anyone could browse."""

from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import chain

from cutfair.catalog.published import read_omissions
from cutfair.catalog.query import witnesses
from cutfair.catalog.query.dossier import ImpliedAnswer, implied_answers, stronger_failures
from cutfair.catalog.query.implications import Implications, Place
from cutfair.catalog.query.selection import Selection
from cutfair.catalog.query.weighted import WeightedWitness, read_weighted
from cutfair.catalog.query.witnesses import StoredWitness
from cutfair.catalog.store.database import Database
from cutfair.model.goals import Goal
from cutfair.model.notions import EF, EF1
from cutfair.search.canonical import Key

Witness = StoredWitness | WeightedWitness

# The most witnesses of a cell that is shown whole.
SMALL_FOR_EF1, SMALL_FOR_OTHERS = 60, 10
_KINDS = ("smallest", "subgraph", "induced")


@dataclass(frozen=True)
class Exhibit:
    """One graph with all its selected rows. It was chosen for the first of them."""

    witnesses: tuple[Witness, ...]
    implied: tuple[ImpliedAnswer, ...]
    # For each row, the one whose proof covers it: itself, or that of a weaker goal.
    proved_by: dict[Witness, Witness]

    @property
    def lead(self) -> Witness:
        return self.witnesses[0]

    @property
    def proved(self) -> list[Witness]:
        return list(dict.fromkeys(self.proved_by.values()))


@dataclass(frozen=True)
class Gallery:
    """It has some of the `minimal` stored witnesses; `unpublished` and `unsettled` come on top."""

    exhibits: list[Exhibit]
    minimal: int
    unpublished: int
    unsettled: int

    @property
    def witnesses(self) -> list[Witness]:
        return [one for exhibit in self.exhibits for one in exhibit.witnesses]

    @property
    def minimal_shown(self) -> int:
        return sum(isinstance(w, StoredWitness) and bool(w.induced_minimal) for w in self.witnesses)


def key_of(witness: Witness) -> Key:
    return witness.key if isinstance(witness, WeightedWitness) else Key(witness.graph6)


def choose_gallery(
    db: Database, selection: Selection, implications: Implications, featured: Collection[Witness]
) -> Gallery:
    """`selection.limit` graphs, and those of the `featured` witnesses, each with its own proof."""
    limit, selection = selection.limit or 0, replace(selection, limit=None)
    weighted = read_weighted(db, selection)
    leads: dict[Key, Witness] = {}
    for group in _candidates(db, selection, implications, weighted, limit):
        new = {key_of(one): one for one in group if key_of(one) not in leads}
        if len(leads) + len(new) <= limit:
            leads |= new
    leads |= {key_of(one): one for one in reversed(list(featured))}
    exhibits = []
    for key, lead in leads.items():
        rows = (
            [one for one in weighted if one.key == key]
            if key.weights
            else witnesses.witnesses_of(db, key.graph6, selection)
        )
        own = [one for one in featured if key_of(one) == key]
        own += [w for w in rows if isinstance(w, StoredWitness) and witnesses.read_archive(db, w)]
        exhibits.append(_exhibit([lead, *sorted({*rows, *own}, key=_place)], own, implications))
    minimal = replace(selection, minimal="induced")
    omissions = read_omissions(db) or {}
    return Gallery(
        sorted(exhibits, key=lambda one: (not _is_smallest(one.lead), _place(one.lead))),
        minimal=witnesses.count_witnesses(db, minimal),
        unpublished=sum(count for key, count in omissions.items() if selection.asks(*key)),
        unsettled=witnesses.count_unsettled(db, minimal),
    )


def _candidates(
    db: Database,
    selection: Selection,
    implications: Implications,
    weighted: list[WeightedWitness],
    limit: int,
) -> Iterator[Iterable[Witness]]:
    """Groups that are shown whole or not at all, the best first."""
    stored = {key: count for key, count in implications.stored.items() if selection.asks(*key)}
    minimal = _minimal_by_turns(db, {key[:2] for key in stored}, limit)
    yield from ([one] for one in minimal if one.smallest)
    by_alpha = sorted(weighted, key=lambda one: (one.vertices, one.alpha or 1))
    yield from ([one] for one in {one.question: one for one in reversed(by_alpha)}.values())
    whole = [
        key
        for key in sorted(stored, key=lambda key: (Goal.recorded(key[0]).rank, key[2], key[1]))
        if implications.bounds(Place(*key)).at_least <= stored[key] <= limit
    ]
    for key in whole:
        if stored[key] <= (SMALL_FOR_EF1 if Goal.recorded(key[0]).is_ef1 else SMALL_FOR_OTHERS):
            yield _rows_of(db, *key)
    yield from ([one] for one in minimal)
    yield from ([one] for one in by_alpha)
    yield from (_rows_of(db, *key) for key in whole)


def _rows_of(db: Database, goal: str, agents: int, vertices: int) -> Iterator[StoredWitness]:
    return witnesses.read_witnesses(db, Selection((goal,), (agents,), (vertices,)))


def _minimal_by_turns(
    db: Database, questions: Iterable[tuple[str, int]], limit: int
) -> list[StoredWitness]:
    """So that no question with thousands crowds out one with two. EF1 gets the most turns."""
    priority: dict[StoredWitness, tuple[object, ...]] = {}
    for goal, agents in questions:
        asked = Selection(goals=(goal,), agents=(agents,), limit=limit)
        kinds = (witnesses.read_witnesses(db, replace(asked, minimal=kind)) for kind in _KINDS)
        turns = {EF1.name: 8, EF.name: 1}.get(Goal.recorded(goal).notions[0].name, 2)
        for rank, witness in enumerate(dict.fromkeys(chain(*kinds))):
            priority[witness] = (0 if witness.smallest else rank / turns, _place(witness))
    return sorted(priority, key=priority.__getitem__)


def _exhibit(given: list[Witness], own: list[Witness], implications: Implications) -> Exhibit:
    """The rows in `own` keep their own proof, even where a weaker goal's would do."""
    rows = {(one.goal, one.agents): one for one in given}
    sound = {asked for asked in rows if not implications.is_disputed(*asked, given[0].vertices)}
    proved_by = {one: one for one in rows.values()}
    for answer in implied_answers(implications, rows, set(), sound):
        if (row := rows[answer.goal, answer.agents]) not in own:
            proved_by[row] = rows[answer.by, answer.agents]
    follows = stronger_failures(sound, Selection())
    implied = (one for one in follows if (one.goal, one.agents) not in rows)
    return Exhibit(tuple(rows.values()), tuple(implied), proved_by)


def _is_smallest(witness: Witness) -> bool:
    return isinstance(witness, StoredWitness) and bool(witness.smallest)


def _place(witness: Witness) -> tuple[object, ...]:
    rank = Goal.recorded(witness.goal).rank
    return rank, witness.agents, witness.vertices, witness.edges, str(key_of(witness))
