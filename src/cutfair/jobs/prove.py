"""Settling whole sizes by SAT, and certifying their counts."""

import itertools
import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

from cutfair.catalog.database import Database
from cutfair.catalog.kinds import proofs
from cutfair.catalog.kinds.user_functions import Functions
from cutfair.catalog.sweep_checkpoint import first_witnesses_of
from cutfair.catalog.sweep_counts import describe_proof
from cutfair.catalog.witness_rows import add_archive
from cutfair.encodings.manifest import check_certificate
from cutfair.encodings.sizes.checker import CountFolder
from cutfair.encodings.sizes.class_rules import ClassRules
from cutfair.encodings.sizes.formulas import recipes_in, record_of, size_in
from cutfair.encodings.sizes.shards import Size, SizeShard, shards_of
from cutfair.formats.files import make_folder
from cutfair.jobs.run import Run, Settings, ShardedJob, command_line, running
from cutfair.jobs.sweep import SearchResult
from cutfair.jobs.witnesses import complete_witnesses
from cutfair.model.arguments import format_numbers
from cutfair.model.errors import CheckError, IncompleteError, InputError
from cutfair.model.limits import Deadline
from cutfair.model.own.functions import UserFunction
from cutfair.model.questions import Question, Witness
from cutfair.search import plans
from cutfair.search.canonical import Key
from cutfair.search.proving import tasks
from cutfair.search.proving.orders import size_for
from cutfair.search.proving.tasks import certify_candidate
from cutfair.search.sources.classes import ALL, GraphClass

# So many witnesses in one shard mean that the size has far more.
_MANY_WITNESSES = 50


def prove(
    settings: Settings,
    plan: plans.SearchPlan,
    sizes: list[Size],
    *,
    lemmas: bool = True,
    first: bool = False,
    certificate: Path | None = None,
) -> SearchResult:
    functions = [function for question in plan.questions for function in question.goal.functions]
    folders = {} if certificate is None else _folders(certificate, sizes)
    graph_class = sizes[0].graph_class
    options = [
        ("-m", format_numbers(size.vertices for size in sizes)),
        ("-n", format_numbers(size.agents for size in sizes)),
        *(("-g", goal) for goal in dict.fromkeys(size.goal for size in sizes)),
        ("--class", None if graph_class.is_all else graph_class),
        ("--no-lemmas", not lemmas),
        ("--first", first),
        ("--shard", plan.part.as_option),
        ("--timeout", plan.timeout),
    ]
    with running(settings, command_line(["prove"], options, functions), functions) as run:
        run.tell_of_reuse()
        ids = {size: _register(run.catalog, size) for size in sizes}
        shards = ShardProofs(run, ids, plan, first)
        shards.complete()
        finished = certify_counts(run, ids.values(), plan.timeout, functions) and not shards.unknown
        cells = [proofs.proof_cell(run.catalog, proof) for proof in ids.values()]
        if all(cell.complete for cell in cells):
            finished &= complete_witnesses(run, plan.questions, plan.timeout)
        elif plan.part.count > 1:
            run.tell(
                "the cells are incomplete until `cutfair catalog merge` has joined all the parts"
            )
        for size, folder in folders.items():
            finished &= _write(run, size, ids[size], folder)
        return SearchResult(tuple(cells), tuple(first_witnesses_of(run.catalog, cells)), finished)


def sizes_for(
    plan: plans.SearchPlan,
    vertices: Sequence[int],
    graph_class: GraphClass = ALL,
    lemmas: bool = True,
) -> list[Size]:
    rules = ClassRules.parse(str(graph_class))
    sizes = [
        size_for(count, question, rules, lemmas=lemmas)
        for question in plan.questions
        for count in vertices
        if count > question.agents
    ]
    if not sizes:
        raise InputError("the range is empty: a proof needs more vertices than agents")
    return sizes


def _folders(path: Path, sizes: list[Size]) -> dict[Size, CountFolder]:
    def name(size: Size) -> str:
        return f"{size.goal}-n{size.agents}-m{size.vertices}".replace("/", "_")

    folders = {size: CountFolder(path / name(size) if sizes[1:] else path) for size in sizes}
    if sizes[1:] and CountFolder(path).exists:
        raise InputError(f"{path} is the certificate of one count: choose another folder")
    for folder in folders.values():
        folder.require_writable()
    make_folder(path)
    return folders


def _register(db: Database, size: Size) -> int:
    row = record_of(size) | {"shard_count": len(shards_of(size))}
    derived = proofs.derived_columns(size.vertices, size.goal, str(size.graph_class))
    return proofs.register_proof(db, row | derived)


class ShardProofs(ShardedJob[tasks.ShardProof, Any]):
    """Finds a recipe for each shard of the plan's part.

    A shard stops early for two causes. With `first`, it has a witness, and its size then needs no
    more work. Otherwise it has many: the user is told once, and the shard is run again to its end.
    """

    def __init__(
        self, run: Run, ids: Mapping[Size, int], plan: plans.SearchPlan, first: bool
    ) -> None:
        super().__init__(run)
        self._db, self._ids, self._plan, self._first = run.catalog, ids, plan, first
        self._answered = {
            size
            for size, proof in ids.items()
            if first and proofs.proof_cell(self._db, proof).witnesses
        }
        self._with_many: set[Question] = set()
        self._errors: list[tuple[Size, IncompleteError]] = []
        self._waiting = [shard for size in ids for shard in self._lacking(size)]
        self._done, self._total = 0, len(self._waiting)

    @property
    def unknown(self) -> list[IncompleteError]:
        """Why each shard that is still needed has no recipe."""
        return [error for size, error in self._errors if size not in self._answered]

    def complete(self) -> None:
        while self._waiting:
            super().complete()
        if errors := self.unknown:
            self.run.tell(
                f"{len(errors):,} of the shards are unknown ({errors[0]}); a rerun tries them again"
            )

    def _lacking(self, size: Size) -> list[SizeShard]:
        row, part = proofs.read_proof(self._db, self._ids[size]), self._plan.part
        done = recipes_in(proofs.read_recipes(self._db, row))
        shards = shards_of(size)[part.index :: part.count]
        return [shard for shard in shards if shard.name not in done]

    def owed(self) -> Iterator[tasks.ShardProof]:
        shards, self._waiting = self._waiting, []
        for shard in shards:
            is_known = Question(shard.size.agents, shard.size.goal) in self._with_many
            most = math.inf if is_known else _MANY_WITNESSES
            if shard.size not in self._answered:
                yield tasks.ShardProof(shard, self._plan.timeout, 1 if self._first else most)

    def store(self, task: tasks.ShardProof, outcome: Any) -> None:
        shard, proof = task.shard, self._ids[task.shard.size]
        if isinstance(outcome, IncompleteError):
            self._errors.append((shard.size, outcome))
            proofs.store_shard(self._db, proof, shard.name, None)
        elif outcome[0] is not None:
            proofs.store_shard(self._db, proof, shard.name, *outcome)
        elif self._first:
            self._keep_first(shard.size, outcome[1][0])
        else:
            self._warn_of_many(shard.size)
            self._waiting.append(shard)
            return
        self._done += 1
        self.run.report(self._done / self._total, self._done)

    def _keep_first(self, size: Size, witness: Witness) -> None:
        if size in self._answered:
            return
        self._answered.add(size)
        proofs.store_shard(self._db, self._ids[size], None, None, [witness])
        if size.goal.has_encoding:
            deadline = Deadline.after(self._plan.timeout)
            try:
                certificate = certify_candidate(size, witness.graph6, deadline)
                check_certificate(certificate, deadline)
            except IncompleteError as error:
                self.run.tell(f"the witness {witness.graph6} has no certificate ({error})")
                return
            question = Question(size.agents, size.goal)
            add_archive(self._db, Key(witness.graph6), question, certificate.to_bytes())

    def _warn_of_many(self, size: Size) -> None:
        if (question := Question(size.agents, size.goal)) not in self._with_many:
            self._with_many.add(question)
            self.run.tell(
                f"{size.goal} has many witnesses for {size.agents} agents on {size.vertices} "
                f"vertices: {_MANY_WITNESSES} in one shard already. prove goes on, but decides "
                "each one by itself; `cutfair search` counts them far faster, and --first stops "
                "at one"
            )


def certify_counts(
    run: Run,
    ids: Iterable[int],
    timeout: float | None = None,
    functions: Iterable[UserFunction] = (),
) -> bool:
    """Complete each of the proofs that has all its shards; False if a candidate stays open."""
    db = run.catalog
    finished, goal_of = True, Functions(db, functions).goal
    for proof in ids:
        cell, row = proofs.proof_cell(db, proof), proofs.read_proof(db, proof)
        if cell.certified or cell.shards_done < cell.shard_count:
            continue
        try:
            size, recipes = size_in(row, goal_of), recipes_in(proofs.read_recipes(db, row))
            if size.goal.lacks_a_function:
                raise IncompleteError("its functions were not given with --define")
            found = tasks.certified_witnesses(size, recipes, run.executor, seconds_each=timeout)
        except IncompleteError as error:
            run.tell(f"{describe_proof(row)} is not certified ({error}); a rerun tries again")
            finished = False
        except CheckError as error:
            raise CheckError(proofs.mark_disputed(db, proof, error)) from None
        else:
            proofs.store_count(db, proof, recipes, len(tasks.candidates_of(size, recipes)), found)
    return finished


def _write(run: Run, size: Size, proof: int, to: CountFolder) -> bool:
    """Make the proofs again from the stored recipes, and write them."""
    db = run.catalog
    row, numbers = proofs.read_proof(db, proof), itertools.count(1)
    if row["recipes"] is None:
        run.tell(f"{describe_proof(row)} is incomplete, so it has no certificate")
        return False
    recipes = recipes_in(proofs.read_recipes(db, row))
    stored = proofs.stored_witnesses(db, row)
    to.begin(size, recipes, stored)
    tasks.check_recipes(size, recipes, run.executor, keep=to.add_shard)
    found = tasks.certified_witnesses(
        size, recipes, run.executor, keep=lambda made: to.add_candidate(next(numbers), made)
    )
    if found != stored.keys():
        raise CheckError(proofs.mark_disputed(db, proof, "its witnesses are not the stored ones"))
    return True
