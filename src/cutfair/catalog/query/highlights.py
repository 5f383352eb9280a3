"""The few results of a catalog with which a report opens."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from itertools import count, takewhile

from cutfair.catalog.query.gallery import Witness, key_of
from cutfair.catalog.query.implications import Implications, Place
from cutfair.catalog.query.selection import Selection
from cutfair.catalog.query.weighted import WeightedWitness, read_weighted, weighted_records
from cutfair.catalog.query.witnesses import (
    Record,
    StoredWitness,
    read_witnesses,
    select_records,
    witnesses_of,
)
from cutfair.catalog.store.database import Database
from cutfair.model.goals import Goal
from cutfair.model.notions import EF1, PO, SO

MOST_HIGHLIGHTS = 6
_PLAINEST_FIRST = ("w.edges", "g.twin_classes", "w.graph6")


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
