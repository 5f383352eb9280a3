"""Proofs of a whole size: their shards while they run, and their recipes once they are certified.

A proof keeps every witness. So those that are stored for its size, class and question are its own.
"""

import json
import lzma
from collections.abc import Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from typing import Any

from cutfair.catalog import sweep_counts, witness_rows
from cutfair.catalog.cells import Cell, cell_of
from cutfair.catalog.database import Database, transaction
from cutfair.catalog.kinds import Kind, Row, Transfer
from cutfair.catalog.sweep_counts import GROUP, compare_with_proofs, describe_proof, in_class_of
from cutfair.catalog.witness_queries import goals_by_size, read_group
from cutfair.model.errors import CheckError, InputError
from cutfair.model.goals import Goal
from cutfair.model.questions import Question, Witness
from cutfair.search.sources.classes import GraphClass
from cutfair.search.sources.counts import expected_count

_IDENTITY = ("vertices", "agents", "goal", "ranking", "recipe_version", "class")
_FACTS = ("efficiency", "factor", "graphs", "shard_count")
_MOST_VERTICES = 40
_MOST_RECIPE_BYTES = 2**30


def derived_columns(vertices: int, goal: Goal, graph_class: str) -> Row:
    return {
        "efficiency": witness_rows.efficiency_name(goal),
        "factor": witness_rows.factor_of(goal),
        "graphs": str(expected_count(vertices, GraphClass.parse(graph_class)) or 0),
    }


def register_proof(db: Database, row: Mapping[str, Any]) -> int:
    """The id of the proof, which is added if it is new."""
    return int(sweep_counts.register(db, "proofs", _IDENTITY, _FACTS, row)["id"])


def read_proofs(db: Database) -> list[Row]:
    return list(db.query("SELECT * FROM proofs ORDER BY vertices, agents, goal"))


def read_proof(db: Database, proof: int) -> Row:
    return next(db.query("SELECT * FROM proofs WHERE id = ?", [proof]))


def proof_cell(db: Database, proof: int) -> Cell:
    query = "SELECT *, shards_done AS proofs FROM proof_totals WHERE id = ?"
    return cell_of(next(db.query(query, [proof])))


def read_recipes(db: Database, row: Row) -> Any:
    """The recipe of each shard that is done, by its name; whatever a damaged row holds."""
    if row["recipes"] is None:
        query = "SELECT name, recipe FROM proof_shards WHERE proof = ? AND recipe IS NOT NULL"
        return dict(db.execute(query, [row["id"]]))
    try:
        return json.loads(lzma.LZMADecompressor().decompress(row["recipes"], _MOST_RECIPE_BYTES))
    except (lzma.LZMAError, RecursionError, TypeError, ValueError):
        raise CheckError("its recipes are damaged") from None


def packed(recipes: Mapping[str, str]) -> bytes:
    return lzma.compress(json.dumps(recipes, sort_keys=True, separators=(",", ":")).encode())


def stored_witnesses(db: Database, row: Row) -> dict[str, Witness]:
    rows = db.conn.execute(f"SELECT graph6, edges, alpha FROM witnesses WHERE {GROUP}", row)
    found = {
        graph6: Witness(graph6, edges, None, alpha and Fraction(alpha))
        for graph6, edges, alpha in rows
    }
    return {graph6: found[graph6] for graph6 in in_class_of(row, found)}


def store_shard(
    db: Database, proof: int, name: str | None, recipe: str | None, found: Sequence[Witness] = ()
) -> None:
    """Commit a shard with its witnesses. Without a recipe it is unknown.

    Without a name, only the witnesses are stored.
    """
    with transaction(db):
        row = read_proof(db, proof)
        question = Question(row["agents"], Goal.recorded(row["goal"]))
        if name is not None:
            _put_shard(db, proof, name, recipe)
        witness_rows.insert_witnesses(db, question, found, "native", "prove")
        for witness in found:
            witness_rows.offer_record(db, question, witness, "native", "prove")
        dispute = _recount(db, row) if found else None
    if dispute:
        raise CheckError(dispute)


def _put_shard(db: Database, proof: int, name: str, recipe: str | None) -> None:
    db.execute(
        "INSERT INTO proof_shards SELECT id, ?, ? FROM proofs WHERE id = ? AND recipes IS NULL "
        "ON CONFLICT (proof, name) DO UPDATE SET recipe = coalesce(recipe, excluded.recipe)",
        [name, recipe, proof],
    )


def _recount(db: Database, row: Row) -> str | None:
    """Bring the count so far up to date, and compare it with what else the catalog holds."""
    stored = stored_witnesses(db, row)
    db.execute(
        "UPDATE proofs SET witnesses = ?, least_alpha = ? WHERE id = ? AND recipes IS NULL",
        [len(stored), least_alpha(stored.values()), row["id"]],
    )
    return compare_with_proofs(db, row)


def least_alpha(found: Iterable[Witness]) -> str | None:
    factors = [witness.alpha for witness in found if witness.alpha is not None]
    return str(min(factors)) if factors else None


def _put_certified(db: Database, proof: int, count: Row) -> None:
    db.conn.execute(
        "UPDATE proofs SET witnesses = :witnesses, least_alpha = :least_alpha, "
        "candidates = :candidates, recipes = :recipes WHERE id = :id AND recipes IS NULL",
        count | {"id": proof},
    )
    db.execute("DELETE FROM proof_shards WHERE proof = ?", [proof])


def store_count(
    db: Database, proof: int, recipes: Mapping[str, str], candidates: int, certified: set[str]
) -> None:
    """Complete the proof, whose recipes and candidates have passed their checks."""
    with transaction(db):
        _recount(db, read_proof(db, proof))
        row = read_proof(db, proof)
        stored = stored_witnesses(db, row)
        count = {"witnesses": len(certified), "candidates": candidates, "recipes": packed(recipes)}
        _put_certified(db, proof, row | count)
        question = Question(row["agents"], Goal.recorded(row["goal"]))
        confirmed = [stored[graph6] for graph6 in certified & stored.keys()]
        engine = "sat" if question.goal.has_encoding else "brute"
        witness_rows.insert_witnesses(db, question, confirmed, engine, "prove")
        dispute = compare_with_proofs(db, row) or read_proof(db, proof)["dispute"]
        if missed := certified - stored.keys():
            dispute = mark_disputed(db, proof, f"only {engine} finds {min(missed)} to be a witness")
    if dispute:
        raise CheckError(dispute)


def mark_disputed(db: Database, proof: int, fault: object) -> str:
    dispute = f"{describe_proof(read_proof(db, proof))}: {fault}"
    with transaction(db):
        db.execute("UPDATE proofs SET dispute = ? WHERE id = ?", [dispute, proof])
    return dispute


def _merge(transfer: Transfer) -> None:
    """After the source's witnesses and sweeps, with which each proof is compared."""
    into, source = transfer.into, transfer.source
    for row in read_proofs(source):
        if row["dispute"]:
            raise CheckError(f"an earlier check failed: {row['dispute']}")
        proof = register_proof(into, row)
        if row["recipes"] is not None:
            _put_certified(into, proof, row)
            if (ours := read_proof(into, proof)["witnesses"]) != row["witnesses"]:
                raise CheckError(
                    f"two copies of {describe_proof(row)} disagree: "
                    f"{ours} witnesses against {row['witnesses']}"
                )
        query = "SELECT name, recipe FROM proof_shards WHERE proof = ?"
        for name, recipe in source.execute(query, [row["id"]]):
            _put_shard(into, proof, name, recipe)
    for row in read_proofs(into):
        if dispute := _recount(into, row):
            raise CheckError(dispute)


def _audit(db: Database) -> Iterator[str]:
    """What is wrong in the rows of each proof, as far as that takes no solver."""
    goals = goals_by_size(db, Goal.recorded)
    for row in read_proofs(db):
        try:
            faults = list(_faults(db, row, goals[row["agents"], row["vertices"]]))
            dispute = row["dispute"] or (sweep_counts.against_proof(db, row) or (None, None))[1]
        except (ArithmeticError, TypeError, ValueError) as error:
            faults, dispute = [str(error)], row["dispute"]
        yield from (f"{describe_proof(row)}: {fault}" for fault in faults)
        if dispute:
            yield dispute


def _faults(db: Database, row: Row, stored_goals: list[Goal]) -> Iterator[str]:
    goal, size = Goal.recorded(row["goal"]), (row["agents"], row["vertices"])
    if not 2 <= row["agents"] < row["vertices"] <= _MOST_VERTICES or str(goal) != row["goal"]:
        raise InputError("no proof has this goal and these numbers of vertices and agents")
    if str(GraphClass.parse(row["class"])) != row["class"]:
        raise InputError("its class is not written as a catalog writes it")
    for column, value in derived_columns(row["vertices"], goal, row["class"]).items():
        if row[column] != value:
            yield f"its {column} is {value}, not {row[column]}"
    stored = stored_witnesses(db, row) if goal in stored_goals else {}
    if row["recipes"] is None:
        if row["witnesses"] > len(stored) or row["candidates"] is not None:
            yield "it counts witnesses that are not stored, or candidates that are not certified"
        return
    if row["least_alpha"] != (least := least_alpha(stored.values())):
        yield f"its least_alpha is {least}, not {row['least_alpha']}"
    for weaker in filter(goal.implies, stored_goals):
        if missed := set(in_class_of(row, read_group(db, (str(weaker), *size)))) - stored.keys():
            yield f"it lacks {min(missed)}, which is a witness even for {weaker}"


PROOFS = Kind(
    tables=("proofs", "proof_shards"),
    published=("proofs",),
    merge=_merge,
    publish=_merge,
    audit=_audit,
)
