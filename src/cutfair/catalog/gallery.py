"""What a report shows: the few results with which it opens, and the graphs that get a page."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial
from itertools import chain, count, takewhile

from cutfair.catalog.cells import Implications, Place
from cutfair.catalog.database import Database
from cutfair.catalog.dossier import ImpliedAnswer, implied_answers, stronger_failures
from cutfair.catalog.published import read_omissions
from cutfair.catalog.selection import Selection
from cutfair.catalog.witness_queries import (
    AnyWitness,
    Record,
    StoredWitness,
    WeightedWitness,
    archive_of,
    count_unsettled,
    count_witnesses,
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
_MINIMALITIES = ("smallest", "subgraph", "induced")
# The most witnesses of a cell that is shown whole.
SMALL_FOR_EF1, SMALL_FOR_OTHERS = 60, 10
_PLAINEST_FIRST = ("w.edges", "g.twin_classes", "w.graph6")


@dataclass(frozen=True)
class GalleryGraph:
    """One graph with all its selected rows. It was chosen for the first of them."""

    witnesses: tuple[AnyWitness, ...]
    implied: tuple[ImpliedAnswer, ...]
    # For each row, the one whose proof covers it: itself, or that of a weaker goal.
    proved_by: dict[AnyWitness, AnyWitness]

    @property
    def main_witness(self) -> AnyWitness:
        return self.witnesses[0]

    @property
    def proved(self) -> list[AnyWitness]:
        return list(dict.fromkeys(self.proved_by.values()))


@dataclass(frozen=True)
class Gallery:
    """It has some of the `minimal` stored witnesses; `unpublished` and `unsettled` come on top."""

    graphs: list[GalleryGraph]
    minimal: int
    unpublished: int
    unsettled: int

    @property
    def witnesses(self) -> list[AnyWitness]:
        return [witness for graph in self.graphs for witness in graph.witnesses]

    @property
    def minimal_shown(self) -> int:
        return sum(
            isinstance(row, StoredWitness) and bool(row.induced_minimal) for row in self.witnesses
        )


def choose_gallery(
    db: Database, selection: Selection, implications: Implications, featured: Collection[AnyWitness]
) -> Gallery:
    """`selection.limit` graphs, and those of the `featured` witnesses, each with its own proof."""
    limit, selection = selection.limit or 0, replace(selection, limit=None)
    weighted = read_weighted(db, selection)
    chosen: dict[Key, AnyWitness] = {}
    for group in _candidates(db, selection, implications, weighted, limit):
        new = {witness.key: witness for witness in group if witness.key not in chosen}
        if len(chosen) + len(new) <= limit:
            chosen |= new
    chosen |= {witness.key: witness for witness in reversed(list(featured))}
    graphs = []
    for key, main_witness in chosen.items():
        rows = (
            [row for row in weighted if row.key == key]
            if key.weights
            else witnesses_of(db, key.graph6, selection)
        )
        own = [row for row in featured if row.key == key]
        own += [row for row in rows if isinstance(row, StoredWitness) and archive_of(db, row)]
        graphs.append(
            _gallery_graph([main_witness, *sorted({*rows, *own}, key=_place)], own, implications)
        )
    minimal = replace(selection, minimal="induced")
    omissions = read_omissions(db) or {}
    return Gallery(
        sorted(
            graphs,
            key=lambda graph: (not _is_smallest(graph.main_witness), _place(graph.main_witness)),
        ),
        minimal=count_witnesses(db, minimal),
        unpublished=sum(count for key, count in omissions.items() if selection.asks(*key)),
        unsettled=count_unsettled(db, minimal),
    )


def _candidates(
    db: Database,
    selection: Selection,
    implications: Implications,
    weighted: list[WeightedWitness],
    limit: int,
) -> Iterator[Iterable[AnyWitness]]:
    """Groups that are shown whole or not at all, the best first."""
    stored = {key: count for key, count in implications.stored.items() if selection.asks(*key)}
    minimal = _minimal_by_turns(db, {key[:2] for key in stored}, limit)
    yield from ([witness] for witness in minimal if witness.smallest)
    by_alpha = sorted(weighted, key=lambda row: (row.vertices, row.alpha or 1))
    yield from ([row] for row in {row.question: row for row in reversed(by_alpha)}.values())
    whole = [
        key
        for key in sorted(stored, key=lambda key: (Goal.recorded(key[0]).rank, key[2], key[1]))
        if implications.bounds(Place(*key)).at_least <= stored[key] <= limit
    ]
    for key in whole:
        if stored[key] <= (SMALL_FOR_EF1 if Goal.recorded(key[0]).is_ef1 else SMALL_FOR_OTHERS):
            yield _rows_of(db, *key)
    yield from ([witness] for witness in minimal)
    yield from ([witness] for witness in by_alpha)
    yield from (_rows_of(db, *key) for key in whole)


def _rows_of(db: Database, goal: str, agents: int, vertices: int) -> Iterator[StoredWitness]:
    return read_witnesses(db, Selection((goal,), (agents,), (vertices,)))


def _minimal_by_turns(
    db: Database, questions: Iterable[tuple[str, int]], limit: int
) -> list[StoredWitness]:
    """So that no question with thousands crowds out one with two. EF1 gets the most turns."""
    priority: dict[StoredWitness, tuple[object, ...]] = {}
    for goal, agents in questions:
        asked = Selection(goals=(goal,), agents=(agents,), limit=limit)
        kinds = (read_witnesses(db, replace(asked, minimal=kind)) for kind in _MINIMALITIES)
        turns = {EF1.name: 8, EF.name: 1}.get(Goal.recorded(goal).notions[0].name, 2)
        for rank, witness in enumerate(dict.fromkeys(chain(*kinds))):
            priority[witness] = (0 if witness.smallest else rank / turns, _place(witness))
    return sorted(priority, key=priority.__getitem__)


def _gallery_graph(
    given: list[AnyWitness], own: list[AnyWitness], implications: Implications
) -> GalleryGraph:
    """The rows in `own` keep their own proof, even where a weaker goal's would do."""
    rows = {(row.goal, row.agents): row for row in given}
    sound = {asked for asked in rows if not implications.is_disputed(*asked, given[0].vertices)}
    proved_by = {row: row for row in rows.values()}
    for answer in implied_answers(implications, rows, set(), sound):
        if (row := rows[answer.goal, answer.agents]) not in own:
            proved_by[row] = rows[answer.by, answer.agents]
    follows = stronger_failures(sound, Selection())
    implied = (answer for answer in follows if (answer.goal, answer.agents) not in rows)
    return GalleryGraph(tuple(rows.values()), tuple(implied), proved_by)


def _is_smallest(witness: AnyWitness) -> bool:
    return isinstance(witness, StoredWitness) and bool(witness.smallest)


def _place(witness: AnyWitness) -> tuple[object, ...]:
    rank = Goal.recorded(witness.goal).rank
    return rank, witness.agents, witness.vertices, witness.edges, str(witness.key)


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

    witness: AnyWitness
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

    witness: AnyWitness
    record: Record | None
    kind = "least_alpha"

    @property
    def next_goal(self) -> Goal:
        """The goal with the least factor above the witness's a that its values could give.

        A best a is a ratio of two values, and no value is above the weight of all edges.
        """
        alpha, key = self.witness.alpha or Fraction(0), self.witness.key
        most = sum(key.weights) if key.weights else self.witness.edges
        # The next fraction has the greatest denominator d with top * d = -1 modulo bottom.
        top, bottom = alpha.numerator, alpha.denominator
        denominator = most - (most + pow(top, -1, bottom)) % bottom
        factor = Fraction((top * denominator + 1) // bottom, denominator)
        return Goal(EF1, Goal.recorded(self.witness.goal).efficiency, alpha=factor)


@dataclass(frozen=True)
class Vanishing:
    """The witness is K(1,k,k+2), of a family on which a tends to 0 for SO."""

    witness: AnyWitness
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
    failures = sorted(_failures(db, selection, implications), key=lambda failure: -failure.depth)
    boundaries = [
        failure for failure in failures if failure.beyond and _is_the_papers(failure.witness.goal)
    ]
    alphas = list(_least_alphas(db, selection, implications))
    open_ended = [least for least in alphas if _efficiency(least.witness) in (PO, SO)]
    chosen: dict[object, Highlight] = {}
    for highlight in (
        *boundaries,
        *open_ended,
        *failures,
        *_weighted_failures(db, selection),
        *alphas,
    ):
        chosen.setdefault(highlight.witness.key, highlight)
    clear = _without_witness(db, goals, selection, implications)
    return [*chosen.values(), *clear][:MOST_HIGHLIGHTS]


def _is_the_papers(text: str) -> bool:
    goal = Goal.recorded(text)
    return goal.is_ef1 and goal.alpha == 1


def _efficiency(witness: AnyWitness) -> object:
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
        agents = max(
            below, key=lambda number: zeros.vertices - number if (zeros := below[number]) else 0
        )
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
    rows = sorted(
        read_weighted(db, selection), key=lambda row: (row.agents, -row.vertices, -row.edges)
    )
    return map(Failure, {row.goal: row for row in rows}.values())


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
    vertices = min(zeros.vertices for zeros in found)
    among = range(found[0].agents.start, min(found[-1].agents.stop, vertices))
    is_certified = all(zeros.certified for zeros in found)
    return Zeros(among, vertices, is_certified, all(zeros.by_lemma for zeros in found))


def _least_alphas(
    db: Database, selection: Selection, implications: Implications
) -> Iterator[LeastAlpha | Vanishing]:
    """For each efficiency notion the lowest record, and the one with weights if that is lower."""
    holders = read_holders(db, selection)
    plain: dict[object, Record] = {}
    for record in sorted(holders, key=lambda record: record.alpha):
        if not implications.is_disputed(record.goal, record.agents, record.vertices):
            plain.setdefault(_efficiency(holders[record]), record)
    weighted: dict[object, WeightedWitness] = {}
    for holder in sorted(weighted_records(db, selection), key=lambda holder: holder.alpha or 1):
        weighted.setdefault(_efficiency(holder), holder)
    for notion in sorted({*plain, *weighted}, key=str):
        lowest, with_weights = plain.get(notion), weighted.get(notion)
        if notion == SO and (family := _vanishing(db, selection, implications)):
            yield family
            continue
        if lowest:
            yield LeastAlpha(holders[lowest], lowest)
        if with_weights and (lowest is None or (with_weights.alpha or 1) < lowest.alpha):
            yield LeastAlpha(with_weights, lowest)


def _vanishing(db: Database, selection: Selection, implications: Implications) -> Vanishing | None:
    """The largest K(1,k,k+2), if two or more are stored with a = 2/(k + 1)."""
    goal, members = str(Goal(EF1, SO)), []
    if not selection.asks(goal, 3):
        return None
    named = Selection((goal,), (3,), conditions=(("g.name GLOB 'K(1,*'", ()),))
    for witness in read_witnesses(db, named):
        k = (witness.vertices - 3) // 2
        is_member = witness.name == f"K(1,{k},{k + 2})" and witness.alpha == Fraction(2, k + 1)
        if is_member and not implications.is_disputed(goal, 3, witness.vertices):
            members.append(Vanishing(witness, k))
    return members[-1] if len(members) > 1 else None


def _without_witness(
    db: Database, goals: Sequence[str], selection: Selection, implications: Implications
) -> Iterator[NoWitness]:
    """A goal that a stronger one of these makes plain is left out."""
    weighted = {(row.goal, row.agents) for row in read_weighted(db, Selection())}
    any_goal = Selection(agents=selection.agents)
    failing = {
        goal for goal, agents in implications.failing | weighted if any_goal.asks(goal, agents)
    }
    clear = [
        goal for goal in goals if not any(implications.implies(goal, failed) for failed in failing)
    ]
    for goal in clear:
        if any(other != goal and implications.implies(other, goal) for other in clear):
            continue
        numbers = sorted({place.agents for place in implications.zeros([goal], selection)})
        run = (
            number
            for number, expected in zip(numbers, count(min(numbers, default=0)))
            if number == expected
        )
        if zeros := _common_zeros(implications, goal, run, 0):
            yield NoWitness(goal, zeros)
