"""Auditing what a catalog states of each proof, as far as that takes no solver."""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress

from cutfair.catalog.audit.statements import read_group
from cutfair.catalog.query.witnesses import count_by_size
from cutfair.catalog.store import proofs
from cutfair.catalog.store.database import Database
from cutfair.catalog.store.disputes import against_proof, describe_proof, in_class_of
from cutfair.model.errors import InputError
from cutfair.model.goals import Goal
from cutfair.search.sources.classes import GraphClass

_MOST_VERTICES = 40


def proof_faults(db: Database) -> Iterator[str]:
    goals = defaultdict(list)
    for name, agents, vertices in count_by_size(db):
        # A goal that cannot be read is the fault of its witness.
        with suppress(InputError):
            goals[agents, vertices].append(Goal.recorded(name))
    for row in proofs.read_proofs(db):
        try:
            faults = list(_faults(db, row, goals[row["agents"], row["vertices"]]))
            dispute = row["dispute"] or (against_proof(db, row) or (None, None))[1]
        except (ArithmeticError, TypeError, ValueError) as error:
            faults, dispute = [str(error)], row["dispute"]
        yield from (f"{describe_proof(row)}: {fault}" for fault in faults)
        if dispute:
            yield dispute


def _faults(db: Database, row: proofs.Row, stored_goals: list[Goal]) -> Iterator[str]:
    goal, size = Goal.recorded(row["goal"]), (row["agents"], row["vertices"])
    if not 2 <= row["agents"] < row["vertices"] <= _MOST_VERTICES or str(goal) != row["goal"]:
        raise InputError("no proof has this goal and these numbers of vertices and agents")
    if str(GraphClass.parse(row["class"])) != row["class"]:
        raise InputError("its class is not written as a catalog writes it")
    for column, value in proofs.derived_columns(row["vertices"], goal, row["class"]).items():
        if row[column] != value:
            yield f"its {column} is {value}, not {row[column]}"
    stored = proofs.stored_witnesses(db, row) if goal in stored_goals else {}
    if row["recipes"] is None:
        if row["witnesses"] > len(stored) or row["candidates"] is not None:
            yield "it counts witnesses that are not stored, or candidates that are not certified"
        return
    if row["least_alpha"] != (least := proofs.least_alpha(stored.values())):
        yield f"its least_alpha is {least}, not {row['least_alpha']}"
    for weaker in filter(goal.implies, stored_goals):
        if missed := set(in_class_of(row, read_group(db, (str(weaker), *size)))) - stored.keys():
            yield f"it lacks {min(missed)}, which is a witness even for {weaker}"
