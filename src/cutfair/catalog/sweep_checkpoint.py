"""A search's checkpoint: which shards are still to do, and storing those that are done."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

from cutfair.catalog import sweep_counts, witness_rows
from cutfair.catalog.cells import Cell, read_sweeps
from cutfair.catalog.coverage import lost_by_shard
from cutfair.catalog.database import Database, transaction
from cutfair.catalog.kinds import Row
from cutfair.catalog.sweep_counts import compare_with_others, wrong_total
from cutfair.model.errors import CheckError
from cutfair.model.questions import Question, Rank, ShardResult, Tally, least_fair_of
from cutfair.model.results import GraphResult
from cutfair.search.plans import SearchPlan
from cutfair.search.sources import Source
from cutfair.search.sources.classes import GraphClass

_FIRST_FINDING = """
SELECT goal, agents, graph6, name, graphs.vertices, graphs.edges, alpha, smallest
FROM (SELECT graph6 FROM findings WHERE sweep = ?1 ORDER BY edges, graph6 LIMIT 1)
JOIN sweeps ON id = ?1 JOIN witnesses USING (graph6, agents, goal) JOIN graphs USING (graph6)"""


@dataclass(frozen=True)
class FirstWitness(GraphResult):
    """Of the witnesses that a search kept for a question, the first by vertices, then edges.

    `smallest` says whether it is the smallest among all graphs; None if that is not settled.
    """

    goal: str
    agents: int
    graph6: str
    name: str | None
    vertices: int
    edges: int
    alpha: Fraction | None
    smallest: bool | None

    brief = "goal agents vertices edges name alpha smallest graph6"
    is_witness = True

    @classmethod
    def from_row(cls, row: Row) -> "FirstWitness":
        alpha, smallest = row["alpha"], row["smallest"]
        row["alpha"], row["smallest"] = alpha and Fraction(alpha), {0: False, 1: True}.get(smallest)
        return cls(**row)


class Checkpoint:
    def __init__(self, db: Database, run: int, plan: SearchPlan, sources: Sequence[Source]) -> None:
        self._db, self._run, self._plan = db, run, plan
        with transaction(db):
            self._sweeps = {
                (source.vertices, question): self._register(source, question)
                for question in plan.questions
                for source in sources
                if question in plan.questions_for(source)
            }
        # Shards whose witnesses an old merge has lost are swept again; see `coverage.py`.
        self._shards_with_losses = {
            sweep: lost_by_shard(db, sweep) for sweep in self._sweeps.values()
        }
        self._held: list[tuple[int, int, int | None, ShardResult]] = []
        # The first non-minimal witnesses that have come in, whether or not they are committed.
        self._first: dict[int, list[Rank]] = {sweep: [] for sweep in self._sweeps.values()}

    def _register(self, source: Source, question: Question) -> int:
        goal = question.goal
        row = {
            "vertices": source.vertices,
            "agents": question.agents,
            "goal": str(goal),
            "class": str(source.graph_class),
            "source": source.name,
            "engine": self._plan.engine,
            "efficiency": witness_rows.efficiency_name(goal),
            "factor": witness_rows.factor_of(goal),
            "shard_count": source.shard_count,
            "expected_graphs": source.expected,
            "keep": self._plan.keep,
        }
        return sweep_counts.register_sweep(self._db, row)

    def owed(self, source: Source, question: Question) -> int:
        """How many of this search's shards are still to do."""
        part, sweep = self._plan.part, self._sweeps[source.vertices, question]
        finished = self._db.execute(
            "SELECT number FROM shards WHERE sweep = ? AND number % ? = ? AND unknown = 0 "
            "AND (keep IS NULL OR keep >= ?)",
            [sweep, part.count, part.index, self._plan.keep],
        )
        done = sum(number not in self._shards_with_losses[sweep] for (number,) in finished)
        return len(part.numbers(source.shard_count)) - done

    def owed_by_shard(
        self, source: Source, number: int
    ) -> tuple[tuple[Question, ...], int | None, dict[Question, Rank]]:
        """The shard's open questions, its cap, and for each question the last rank worth keeping.

        They are read afresh, since another search may have answered some just now.
        """
        plan, db = self._plan, self._db
        questions, cutoffs, keep = [], {}, plan.keep
        for question in plan.questions_for(source):
            sweep = self._sweeps[source.vertices, question]
            done = sweep_counts.read_shard(db, sweep, number)
            is_owed = (
                done is None
                or done.unknown
                or sweep_counts.as_number(done.keep) < sweep_counts.as_number(plan.keep)
            )
            if has_losses := number in self._shards_with_losses[sweep]:
                # What was lost may lie past this search's cap, but not past the sweep's.
                keep = max(keep, sweep_counts.cap_of(db, sweep), key=sweep_counts.as_number)
            if is_owed or has_losses:
                questions.append(question)
                if cutoff := self._cutoff(sweep):
                    cutoffs[question] = cutoff
        return tuple(questions), keep, cutoffs

    def _cutoff(self, sweep: int) -> Rank | None:
        keep, first = sweep_counts.cap_of(self._db, sweep), self._first[sweep]
        places = [
            sweep_counts.last_place(self._db, sweep, keep),
            *(first[keep - 1 : keep] if keep else ()),
        ]
        return min(filter(None, places), default=None)

    def hold(
        self, vertices: int, number: int, keep: int | None, results: Sequence[ShardResult]
    ) -> None:
        """Take a finished shard, which is not safe until the next `commit`."""
        rows = [
            (self._sweeps[vertices, result.tally.question], number, keep, result)
            for result in results
        ]
        self._held += rows
        for sweep, _, _, result in rows:
            first = self._first[sweep]
            kept = result.tally.kept_up_to(first[-1] if keep and len(first) >= keep else None)
            capped = [
                (found.edges, found.graph6) for found in kept if found.induced_minimal is False
            ]
            if keep and capped:
                # A stream may hold one graph in several shards.
                self._first[sweep] = sorted(dict.fromkeys(first + capped))[:keep]

    def commit(self) -> None:
        """Store the counts and witnesses of the shards that are held, all together."""
        held, self._held = self._held, []
        if not held:
            return
        tallies: dict[int, dict[int, Tally]] = {}
        disputes = []
        with transaction(self._db):
            for sweep, number, keep, result in held:
                if dispute := self._store_counts(sweep, number, keep, result):
                    sweep_counts.mark_disputed(self._db, [sweep], dispute)
                    disputes.append(dispute)
                else:
                    tallies.setdefault(sweep, {})[number] = result.tally
            for sweep, by_shard in tallies.items():
                self._store_witnesses(sweep, by_shard)
                if dispute := compare_with_others(self._db, sweep, list(by_shard)):
                    disputes.append(dispute)
        if disputes:
            raise CheckError(disputes[0])

    def _store_counts(
        self, sweep: int, number: int, keep: int | None, result: ShardResult
    ) -> str | None:
        tally, least = result.tally, result.tally.least_fair
        keep = min(keep, sweep_counts.cap_of(self._db, sweep), key=sweep_counts.as_number)
        row = sweep_counts.ShardRow(
            *(sweep, number, tally.graphs, tally.witnesses, tally.unknown, result.non_minimal),
            *(keep, *witness_rows.alpha_columns(least.alpha if least else None)),
            *(least.graph6 if least else None, self._run),
        )
        return sweep_counts.put_shard(self._db, row)

    def _store_witnesses(self, sweep: int, by_shard: dict[int, Tally]) -> None:
        db, engine, question = self._db, self._plan.engine, next(iter(by_shard.values())).question
        cutoff = self._cutoff(sweep)
        kept = [
            (found, shard) for shard in by_shard for found in by_shard[shard].kept_up_to(cutoff)
        ]
        if kept:
            db.conn.executemany(
                sweep_counts.ADD_FINDING,
                (
                    (sweep, found.induced_minimal is False, found.edges, found.graph6, shard)
                    for found, shard in kept
                ),
            )
            # The cap comes first, so that invariants are computed only for what stays.
            dropped = sweep_counts.apply_cap(db, sweep)
            staying = [found for found, _ in kept if found.graph6 not in dropped]
            witness_rows.insert_witnesses(db, question, staying, engine, "search")
            agents, goal = question.agents, str(question.goal)
            witness_rows.evict_unclaimed(db, [(graph6, agents, goal) for graph6 in dropped])
        if least := least_fair_of(tally.least_fair for tally in by_shard.values()):
            witness_rows.offer_record(db, question, least, engine)

    def require_right_totals(self) -> None:
        for sweep in self._sweeps.values():
            if message := wrong_total(self._db, sweep):
                raise CheckError(message)

    def cells(self) -> list[Cell]:
        """The counts of this search's sweeps, whichever runs did their shards."""
        cells = read_sweeps(self._db)
        return [cells[sweep] for sweep in self._sweeps.values()]

    def first_witnesses(self) -> list[FirstWitness]:
        found: dict[Question, FirstWitness] = {}
        for (_, question), sweep in self._sweeps.items():
            for row in self._db.query(_FIRST_FINDING, [sweep]):
                found.setdefault(question, FirstWitness.from_row(row))
        return list(found.values())


def first_witnesses_of(db: Database, cells: Sequence[Cell]) -> list[FirstWitness]:
    """For each question, the first stored witness in these cells, which ascend in size."""
    found: dict[tuple[str, int], FirstWitness] = {}
    for cell in cells:
        rows = db.query(
            """SELECT goal, agents, graph6, name, vertices, edges, alpha, smallest
            FROM witnesses JOIN graphs USING (graph6, vertices, edges)
            WHERE goal = ? AND agents = ? AND vertices = ? ORDER BY edges, graph6""",
            [cell.goal, cell.agents, cell.vertices],
        )
        graph_class = GraphClass.parse(cell.graph_class)
        if row := next((row for row in rows if any(graph_class.members([row["graph6"]]))), None):
            found.setdefault((cell.goal, cell.agents), FirstWitness.from_row(row))
    return list(found.values())
