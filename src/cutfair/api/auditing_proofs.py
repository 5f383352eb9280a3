"""The part of `audit` that makes a catalog's proofs again, within a time limit."""

from contextlib import suppress
from dataclasses import replace

from cutfair.catalog.audit import AuditResult
from cutfair.catalog.store import proofs
from cutfair.catalog.store.database import Database
from cutfair.catalog.store.disputes import describe_proof
from cutfair.catalog.store.functions import Functions
from cutfair.encodings.sizes.checking import all_shards
from cutfair.encodings.sizes.recipes import recipes_in, size_in
from cutfair.encodings.sizes.shards import Size, shards_of
from cutfair.model.deadline import Deadline
from cutfair.model.errors import CheckError, IncompleteError, OutOfTimeError
from cutfair.model.ranges import format_numbers
from cutfair.search.minimality import Classification
from cutfair.search.proving import tasks
from cutfair.search.sources.classes import GraphClass
from cutfair.search.workers import Executor


def prove_again(db: Database, result: AuditResult, executor: Executor, seconds: float) -> None:
    """Each proof's list of shards is checked. Its formulas are, the shortest first, in the time."""
    certified, goal_of = [], Functions(db).goal
    for row in proofs.read_proofs(db):
        try:
            size, recipes = size_in(row, goal_of), recipes_in(proofs.read_recipes(db, row))
            if size.goal.lacks_a_function:
                result.unproved.append((size.vertices, size.agents, str(size.goal)))
                result.skipped.append(
                    f"{describe_proof(row)}: its functions were not given, unchanged, with --define"
                )
                continue
            if row["shard_count"] != (count := len(shards_of(size))):
                raise CheckError(f"its shard_count is {count}, not {row['shard_count']}")
            if row["recipes"] is not None:
                all_shards(size, recipes)
                certified.append((row, size, recipes))
            elif recipes:
                result.skipped.append(f"{describe_proof(row)}, which is not complete")
        except (CheckError, IncompleteError) as error:
            result.note(describe_proof(row), error)
    deadline, skipped = Deadline.after(seconds), []
    for row, size, recipes in sorted(certified, key=lambda one: _effort(*one[1:])):
        try:
            _check(db, row, size, recipes, executor, deadline)
            result.count_proof(len(recipes))
        except OutOfTimeError:
            skipped.append(size)
        except (CheckError, IncompleteError) as error:
            result.note(describe_proof(row), error)
    if skipped:
        result.unproved += [(size.vertices, size.agents, str(size.goal)) for size in skipped]
        result.skipped.append(
            f"{len(skipped):,} of the proofs, after {seconds:g} s (on "
            f"{format_numbers(size.vertices for size in skipped)} vertices); minimality takes "
            "their counts as they stand. --json lists them, and --proof-seconds gives more time"
        )


def _effort(size: Size, recipes: dict[str, str]) -> int:
    """Roughly the clauses to build, by which the order depends on the catalog alone."""
    return len(recipes) * size.vertices**3 + 10 * sum(map(len, recipes.values()))


def _check(
    db: Database,
    row: proofs.Row,
    size: Size,
    recipes: dict[str, str],
    executor: Executor,
    deadline: Deadline,
) -> None:
    deadline.check()
    if row["candidates"] != (count := len(tasks.candidates_of(size, recipes))):
        raise CheckError(f"its recipes exclude {count} candidates, not {row['candidates']}")
    tasks.check_recipes(size, recipes, executor, deadline)
    found = tasks.certified_witnesses(size, recipes, executor, deadline)
    if odd := found ^ proofs.stored_witnesses(db, row).keys():
        state = "a witness, and is not stored" if min(odd) in found else "no witness of the proof"
        raise CheckError(f"the graph {min(odd)} is {state}")


def with_proved_sizes(db: Database, task: Classification) -> Classification:
    """The task, told of each size that a proof has settled, and of its witnesses."""
    for row in proofs.read_proofs(db):
        is_asked = (row["goal"], row["agents"]) == (str(task.question.goal), task.question.agents)
        if is_asked and row["recipes"] is not None and not row["dispute"]:
            # A row that cannot be read has been reported, and covers nothing.
            with suppress(ArithmeticError, ValueError):
                known = {witness.graph6 for witness in (*task.pending, *task.settled)}
                stored = proofs.stored_witnesses(db, row).values()
                task = replace(
                    task,
                    settled=(*task.settled, *(new for new in stored if new.graph6 not in known)),
                    covered=(*task.covered, (row["vertices"], GraphClass.parse(row["class"]))),
                )
    return task
