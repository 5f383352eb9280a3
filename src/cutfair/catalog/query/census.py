"""Cells: what is known of one size and class of graphs for one question, and whether it is all."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, fields
from fractions import Fraction
from typing import Any

from cutfair.catalog.store.database import Database
from cutfair.model.goals import Goal
from cutfair.model.results import Result


@dataclass(frozen=True)
class Cell(Result):
    """The counts for one number of vertices, number of agents, goal and class.

    They hold for the whole class only if `complete`. `stored` of the `witnesses` are in the
    catalog, and `least_alpha` is the least among them all. `source` is `builtin`, `geng`,
    `stream:DIGEST` or `stream:DIGEST:NAME`. `dispute` says why the counts cannot be trusted, if a
    check has failed.

    `certified` means that `prove` has settled the count. It rests on `proofs` checked SAT proofs,
    one for each shard, on the verdicts of `candidates` graphs, and with `lemmas` on those about
    EF1. If they leave no shard, `proofs` is 0 and the count is `by_lemma`. Where no sweep has come
    as far, the `source` is `proof`, and `graphs` is 0 unless a formula counts the class.
    """

    vertices: int
    agents: int
    goal: str
    graph_class: str
    graphs: int
    witnesses: int
    unknown: int
    complete: bool
    stored: int
    least_alpha: Fraction | None
    shards_done: int
    shard_count: int
    source: str
    engine: str
    dispute: str | None
    certified: bool = field(default=False, compare=False)
    candidates: int | None = field(default=None, compare=False)
    proofs: int = field(default=0, compare=False)
    lemmas: bool = field(default=False, compare=False)

    brief = "goal agents vertices among graphs witnesses complete evidence least_alpha dispute"

    @property
    def by_lemma(self) -> bool:
        return self.certified and not self.proofs

    @property
    def evidence(self) -> str | None:
        """What a certified count rests on, in words."""
        if not self.certified:
            return None
        return evidence_in_words(self.proofs, Goal.recorded(self.goal), lemmas=self.lemmas)

    @property
    def from_stream(self) -> bool:
        return self.source.startswith("stream:")

    @property
    def among(self) -> str:
        """The class of graphs, and the stream if the counts are of that alone."""
        return self.graph_class + f" in {self.source_in_words}" * self.from_stream

    @property
    def stream_name(self) -> str | None:
        """What the user called the stream."""
        return "".join(self.source.split(":", 2)[2:]) or None

    @property
    def source_in_words(self) -> str:
        name = self.stream_name
        return f"{name} ({self.source.removesuffix(f':{name}')})" if name else self.source


def evidence_in_words(proofs: int, goal: Goal, *, lemmas: bool) -> str:
    """What a certified count with so many SAT proofs rests on."""
    if not proofs:
        return "by lemma, with no SAT proof"
    counted = f"{proofs:,} SAT {'proof' if proofs == 1 else 'proofs'}"
    if goal.functions:
        return f"by {counted}, trusting {' and '.join(map(str, goal.functions))}"
    return f"by the lemmas and {counted}" if lemmas else f"by {counted}, without the lemmas on EF1"


def read_cells(
    db: Database,
    *,
    vertices: Iterable[int] | None = None,
    agents: Iterable[int] | None = None,
    goals: Iterable[Goal | str] | None = None,
    graph_class: str | None = None,
) -> list[Cell]:
    """The cells by goal, agents and vertices. A filter that is None admits everything."""
    wanted = (
        None if vertices is None else set(vertices),
        None if agents is None else set(agents),
        None if goals is None else {str(Goal.recorded(str(goal))) for goal in goals},
        None if graph_class is None else {graph_class},
    )
    return [
        cell
        for cell in _all_cells(db)
        if all(
            choices is None or value in choices
            for value, choices in zip(
                (cell.vertices, cell.agents, cell.goal, cell.graph_class), wanted, strict=True
            )
        )
    ]


def _all_cells(db: Database) -> Iterator[Cell]:
    """A cell that shows its sweep still has the SAT proofs of its best proof."""
    best_last = db.query("SELECT * FROM proof_totals ORDER BY certified, -lemmas, shards_done")
    checked = {
        _place(row): {"proofs": row["shards_done"], "lemmas": row["lemmas"]} for row in best_last
    }
    for row in db.query("SELECT * FROM census"):
        is_stream = row["source"].startswith("stream:")
        if row["certified"]:  # A proof keeps every witness, whatever the sweep's cap.
            row["stored"] = row["witnesses"]
        yield cell_of(row if is_stream else row | checked.get(_place(row), {}))


def _place(row: dict[str, Any]) -> tuple[object, ...]:
    return row["vertices"], row["agents"], row["goal"], row["class"]


def read_sweeps(db: Database) -> dict[int, Cell]:
    """Each sweep's own counts, by its id. A cell shows the best of its sweeps."""
    return {row["id"]: cell_of(row) for row in db.query("SELECT * FROM sweep_totals")}


def cell_of(row: dict[str, Any]) -> Cell:
    alpha = row["least_alpha"]
    row = row | {
        "graph_class": row["class"],
        "graphs": int(row["graphs"]),
        "certified": bool(row.get("certified")),
        "candidates": row.get("candidates"),
        "proofs": row.get("proofs", 0),
        "lemmas": bool(row.get("lemmas")),
        "complete": bool(row["complete"]),
        "least_alpha": alpha and Fraction(alpha),
    }
    return Cell(**{one.name: row[one.name] for one in fields(Cell)})
