"""What a report shows: the few results with which it opens, and the graphs that get a page."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial
from itertools import chain, count, takewhile

from cutfair.catalog import witness_queries
from cutfair.catalog.cells import Implications, Place
from cutfair.catalog.database import Database
from cutfair.catalog.dossier import ImpliedAnswer, implied_answers, stronger_failures
from cutfair.catalog.published import read_omissions
from cutfair.catalog.selection import Selection
from cutfair.catalog.witness_queries import (
    Record,
    StoredWitness,
    WeightedWitness,
    read_weighted,
    read_witnesses,
    select_records,
    weighted_records,
    witnesses_of,
)
from cutfair.model.goals import Goal
from cutfair.model.notions import EF, EF1, PO, SO
from cutfair.search.canonical import Key

MOST_HIGHLIGHTS = 6
_PLAINEST_FIRST = ("w.edges", "g.twin_classes", "w.graph6")


Witness = StoredWitness | WeightedWitness

# The most witnesses of a cell that is shown whole.
SMALL_FOR_EF1, SMALL_FOR_OTHERS = 60, 10
_KINDS = ("smallest", "subgraph", "induced")


@dataclass(frozen=True)
class GalleryGraph:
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

    exhibits: list[GalleryGraph]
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
            else witness_queries.witnesses_of(db, key.graph6, selection)
        )
        own = [one for one in featured if key_of(one) == key]
        own += [
            w for w in rows if isinstance(w, StoredWitness) and witness_queries.read_archive(db, w)
        ]
        exhibits.append(_exhibit([lead, *sorted({*rows, *own}, key=_place)], own, implications))
    minimal = replace(selection, minimal="induced")
    omissions = read_omissions(db) or {}
    return Gallery(
        sorted(exhibits, key=lambda one: (not _is_smallest(one.lead), _place(one.lead))),
        minimal=witness_queries.count_witnesses(db, minimal),
        unpublished=sum(count for key, count in omissions.items() if selection.asks(*key)),
        unsettled=witness_queries.count_unsettled(db, minimal),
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
    return witness_queries.read_witnesses(db, Selection((goal,), (agents,), (vertices,)))


def _minimal_by_turns(
    db: Database, questions: Iterable[tuple[str, int]], limit: int
) -> list[StoredWitness]:
    """So that no question with thousands crowds out one with two. EF1 gets the most turns."""
    priority: dict[StoredWitness, tuple[object, ...]] = {}
    for goal, agents in questions:
        asked = Selection(goals=(goal,), agents=(agents,), limit=limit)
        kinds = (
            witness_queries.read_witnesses(db, replace(asked, minimal=kind)) for kind in _KINDS
        )
        turns = {EF1.name: 8, EF.name: 1}.get(Goal.recorded(goal).notions[0].name, 2)
        for rank, witness in enumerate(dict.fromkeys(chain(*kinds))):
            priority[witness] = (0 if witness.smallest else rank / turns, _place(witness))
    return sorted(priority, key=priority.__getitem__)


def _exhibit(given: list[Witness], own: list[Witness], implications: Implications) -> GalleryGraph:
    """The rows in `own` keep their own proof, even where a weaker goal's would do."""
    rows = {(one.goal, one.agents): one for one in given}
    sound = {asked for asked in rows if not implications.is_disputed(*asked, given[0].vertices)}
    proved_by = {one: one for one in rows.values()}
    for answer in implied_answers(implications, rows, set(), sound):
        if (row := rows[answer.goal, answer.agents]) not in own:
            proved_by[row] = rows[answer.by, answer.agents]
    follows = stronger_failures(sound, Selection())
    implied = (one for one in follows if (one.goal, one.agents) not in rows)
    return GalleryGraph(tuple(rows.values()), tuple(implied), proved_by)


def _is_smallest(witness: Witness) -> bool:
    return isinstance(witness, StoredWitness) and bool(witness.smallest)


def _place(witness: Witness) -> tuple[object, ...]:
    rank = Goal.recorded(witness.goal).rank
    return rank, witness.agents, witness.vertices, witness.edges, str(key_of(witness))


@dataclass(frozen=True)
class Zeros:
    """No graph on up to so many `vertices` is a witness, for any of these numbers of agents."""

    agents: range
    vertices: int
    certified: bool
    by_lemma: bool


@dataclass(frozen=True)
class Failure:
    """A goal fails. It holds `below` this witness, and `beyond` its number of agents."""

    witness: Witness
    below: Zeros | None = None
    beyond: Zeros | None = None
    kind = "failure"

    @property
    def depth(self) -> int:
        """How many sizes a search must pass before it meets a witness."""
        return self.below.vertices - self.witness.agents if self.below else 0


@dataclass(frozen=True)
class LeastAlpha:
    """The least a for an efficiency notion. `record` is the least without weights, if any."""

    witness: Witness
    record: Record | None
    kind = "least_alpha"

    @property
    def next_goal(self) -> Goal:
        """The goal with the least factor above the witness's a that its values could give.

        A best a is a ratio of two values, and no value is above the weight of all edges.
        """
        alpha, key = self.witness.alpha or Fraction(0), key_of(self.witness)
        most = sum(key.weights) if key.weights else self.witness.edges
        # The next fraction after p/q has the greatest denominator d with p * d = -1 modulo q.
        p, q = alpha.numerator, alpha.denominator
        denominator = most - (most + pow(p, -1, q)) % q
        factor = Fraction((p * denominator + 1) // q, denominator)
        return Goal(EF1, Goal.recorded(self.witness.goal).efficiency, alpha=factor)


@dataclass(frozen=True)
class Vanishing:
    """The witness is K(1,k,k+2), of a family on which a tends to 0 for SO."""

    witness: Witness
    k: int
    kind = "vanishing"


@dataclass(frozen=True)
class NoWitness:
    goal: str
    zeros: Zeros
    witness = None
    kind = "no_witness"


Highlight = Failure | LeastAlpha | Vanishing | NoWitness


def read_holders(db: Database, selection: Selection) -> dict[Record, StoredWitness]:
    return {
        record: witnesses_of(db, record.graph6, Selection((record.goal,), (record.agents,)))[0]
        for record in select_records(db, selection)
    }


def choose_highlights(
    db: Database, selection: Selection, implications: Implications, goals: Sequence[str]
) -> list[Highlight]:
    """The paper's questions first, then what was hardest to find. No graph comes twice.

    Those of the `goals` without any witness come last. Nothing rests on a disputed cell.
    """
    failures = sorted(_failures(db, selection, implications), key=lambda one: -one.depth)
    boundaries = [one for one in failures if one.beyond and _is_the_papers(one.witness.goal)]
    alphas = list(_least_alphas(db, selection, implications))
    open_ended = [one for one in alphas if _efficiency(one.witness) in (PO, SO)]
    chosen: dict[object, Highlight] = {}
    for one in (*boundaries, *open_ended, *failures, *_weighted_failures(db, selection), *alphas):
        chosen.setdefault(key_of(one.witness), one)
    clear = _without_witness(db, goals, selection, implications)
    return [*chosen.values(), *clear][:MOST_HIGHLIGHTS]


def _is_the_papers(text: str) -> bool:
    goal = Goal.recorded(text)
    return goal.is_ef1 and goal.alpha == 1


def _efficiency(witness: Witness) -> object:
    return Goal.recorded(witness.goal).efficiency


def _failures(db: Database, selection: Selection, implications: Implications) -> Iterator[Failure]:
    """For each goal, the number of agents whose first witness comes latest."""
    first: dict[str, dict[int, int]] = {}
    for goal, agents, vertices in sorted(implications.stored):
        bounds = implications.bounds(Place(goal, agents, vertices))
        if selection.asks(goal, agents) and bounds.at_least and not bounds.is_contradictory:
            first.setdefault(goal, {}).setdefault(agents, vertices)
    for goal in sorted(first, key=lambda text: Goal.recorded(text).rank):
        below = {agents: _zeros(implications, goal, agents) for agents in first[goal]}
        agents = max(below, key=lambda n: zeros.vertices - n if (zeros := below[n]) else 0)
        size = first[goal][agents]
        smallest = Selection((goal,), (agents,), (size,), order=_PLAINEST_FIRST, limit=1)
        more = takewhile(partial(selection.asks, goal), count(agents + 1))
        beyond = _common_zeros(implications, goal, more, size)
        is_last = agents == max(first[goal])
        yield Failure(
            next(read_witnesses(db, smallest)), below[agents], beyond if is_last else None
        )


def _weighted_failures(db: Database, selection: Selection) -> Iterator[Failure]:
    """For each goal, the smallest graph for the most agents."""
    rows = sorted(read_weighted(db, selection), key=lambda w: (w.agents, -w.vertices, -w.edges))
    return map(Failure, {one.goal: one for one in rows}.values())


def _zeros(implications: Implications, goal: str, agents: int) -> Zeros | None:
    sizes = (implications.bounds(Place(goal, agents, size)) for size in count(agents + 1))
    if not (zeros := list(takewhile(lambda bounds: bounds.is_zero, sizes))):
        return None
    is_certified = all(bounds.is_certified for bounds in zeros)
    is_by_lemma = all(bounds.is_by_lemma for bounds in zeros)
    return Zeros(range(agents, agents + 1), agents + len(zeros), is_certified, is_by_lemma)


def _common_zeros(
    implications: Implications, goal: str, numbers: Iterable[int], least_size: int
) -> Zeros | None:
    """For as many of the consecutive numbers of agents as are clear up to the least size."""
    found: list[Zeros] = []
    for agents in numbers:
        zeros = _zeros(implications, goal, agents)
        if zeros is None or zeros.vertices < least_size:
            break
        found.append(zeros)
    if not found:
        return None
    vertices = min(one.vertices for one in found)
    among = range(found[0].agents.start, min(found[-1].agents.stop, vertices))
    is_certified = all(zeros.certified for zeros in found)
    return Zeros(among, vertices, is_certified, all(zeros.by_lemma for zeros in found))


def _least_alphas(
    db: Database, selection: Selection, implications: Implications
) -> Iterator[LeastAlpha | Vanishing]:
    """For each efficiency notion the lowest record, and the one with weights if that is lower."""
    holders = read_holders(db, selection)
    plain: dict[object, Record] = {}
    for record in sorted(holders, key=lambda one: one.alpha):
        if not implications.is_disputed(record.goal, record.agents, record.vertices):
            plain.setdefault(_efficiency(holders[record]), record)
    weighted: dict[object, WeightedWitness] = {}
    for one in sorted(weighted_records(db, selection), key=lambda one: one.alpha or 1):
        weighted.setdefault(_efficiency(one), one)
    for notion in sorted({*plain, *weighted}, key=str):
        lowest, rival = plain.get(notion), weighted.get(notion)
        if notion == SO and (family := _vanishing(db, selection, implications)):
            yield family
            continue
        if lowest:
            yield LeastAlpha(holders[lowest], lowest)
        if rival and (lowest is None or (rival.alpha or 1) < lowest.alpha):
            yield LeastAlpha(rival, lowest)


def _vanishing(db: Database, selection: Selection, implications: Implications) -> Vanishing | None:
    """The largest K(1,k,k+2), if two or more are stored with a = 2/(k + 1)."""
    goal, members = str(Goal(EF1, SO)), []
    if not selection.asks(goal, 3):
        return None
    named = Selection((goal,), (3,), conditions=(("g.name GLOB 'K(1,*'", ()),))
    for one in read_witnesses(db, named):
        k = (one.vertices - 3) // 2
        is_member = one.name == f"K(1,{k},{k + 2})" and one.alpha == Fraction(2, k + 1)
        if is_member and not implications.is_disputed(goal, 3, one.vertices):
            members.append(Vanishing(one, k))
    return members[-1] if len(members) > 1 else None


def _without_witness(
    db: Database, goals: Sequence[str], selection: Selection, implications: Implications
) -> Iterator[NoWitness]:
    """A goal that a stronger one of these makes plain is left out."""
    weighted = {(one.goal, one.agents) for one in read_weighted(db, Selection())}
    any_goal = Selection(agents=selection.agents)
    failing = {goal for goal, n in implications.failing | weighted if any_goal.asks(goal, n)}
    clear = [goal for goal in goals if not any(implications.implies(goal, o) for o in failing)]
    for goal in clear:
        if any(other != goal and implications.implies(other, goal) for other in clear):
            continue
        numbers = sorted({place.agents for place in implications.zeros([goal], selection)})
        run = (n for n, expected in zip(numbers, count(min(numbers, default=0))) if n == expected)
        if zeros := _common_zeros(implications, goal, run, 0):
            yield NoWitness(goal, zeros)
