"""Checking a catalog's rows against each other and against fresh results; what an audit reports."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

from cutfair.catalog.audit.statements import Statement
from cutfair.catalog.store.sweeps import IDENTITY
from cutfair.model.errors import CutfairError, IncompleteError
from cutfair.model.results import Result


@dataclass(frozen=True)
class SampledSweep:
    """A sweep of which only `shards_swept` of the `shards_done` were swept again, perhaps none."""

    vertices: int
    agents: int
    goal: str
    graph_class: str
    source: str
    engine: str
    shards_swept: int
    shards_done: int


@dataclass
class AuditResult(Result):
    """`failures` are things that are wrong, and `unchecked` those that could not be checked.

    `skipped` says what the audit did not set out to check, which is no failure. `witnesses` counts
    the catalog rows decided again, `certificates` the proofs that were accepted, `stored` those
    of them that were stored just now, and `replaced` those that took a bad one's place. `sweeps`
    counts the sweeps that were repeated whole, and `sampled` lists the others. `proved` says what
    each certificate outside a catalog shows. `proofs` counts the certified counts that were proved
    again, `by_lemma` those of them that have no SAT proof, and `sat_proofs` the proofs of the rest.
    `unproved` has the vertices, agents and goal of the counts for which there was no time.
    As a condition it is `passed`.
    """

    witnesses: int = 0
    certificates: int = 0
    stored: int = 0
    proved: list[str] = field(default_factory=list)
    failures: list[str] = field(default_factory=list)
    unchecked: list[str] = field(default_factory=list)
    replaced: int = 0
    sweeps: int = 0
    sampled: list[SampledSweep] = field(default_factory=list)
    skipped: list[str] = field(default_factory=list)
    proofs: int = 0
    unproved: list[tuple[int, int, str]] = field(default_factory=list)
    by_lemma: int = 0
    sat_proofs: int = 0

    brief = "passed witnesses certificates sweeps proofs by_lemma failures unchecked skipped"

    @property
    def passed(self) -> bool:
        return not self.failures and not self.unchecked

    def __bool__(self) -> bool:
        return self.passed

    def note(self, subject: object, error: CutfairError) -> None:
        is_open = isinstance(error, IncompleteError)
        (self.unchecked if is_open else self.failures).append(f"{subject}: {error}")

    def count_proof(self, shards: int) -> None:
        """Take a count that was proved again, with a SAT proof for each of its shards."""
        self.proofs += 1
        self.sat_proofs += shards
        if not shards:
            self.by_lemma += 1

    def count_sweeps(self, repeated: Iterable[tuple[Statement, int]]) -> None:
        """Take each sweep with the number of its shards that were swept again."""
        lacking = []
        for sweep, shards in repeated:
            if shards < (done := sweep.row["shards_done"]):
                names: list[Any] = [*(sweep.row[name] for name in IDENTITY), shards, done]
                self.sampled.append(SampledSweep(*names))
                if sweep.enumeration and sweep.graph_class.lacks_a_function:
                    lacking.append(f"class {sweep.row['class']}")
                elif sweep.enumeration and sweep.question.goal.lacks_a_function:
                    lacking.append(f"goal {sweep.row['goal']}")
            else:
                self.sweeps += 1
        streams = sum(one.source.startswith("stream:") for one in self.sampled)
        if lacking:
            self.skipped.append(
                f"the counts and members of {len(lacking):,} of the sweeps, whose functions were "
                f"not given, unchanged, with --define: {'; '.join(sorted(set(lacking)))}"
            )
        if listed := len(self.sampled) - streams - len(lacking):
            untouched = sum(not one.shards_swept for one in self.sampled) - streams - len(lacking)
            self.skipped.append(
                f"the counts of {listed:,} of the sweeps ({listed - untouched:,} sampled, "
                f"{untouched:,} not swept again); --json lists them, and --sweep-seconds gives "
                "more time"
            )
        if streams:
            self.skipped.append(f"the counts of {streams:,} of the sweeps: streams are not kept")
