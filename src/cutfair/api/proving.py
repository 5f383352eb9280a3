"""`prove`: settle whole sizes by SAT, and certify their counts."""

import itertools
import math
import os
import shlex
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import ExitStack, closing
from pathlib import Path

from cutfair.api.searching import Progress, SearchResult
from cutfair.api.settling import certify_minimal, settle_minimality
from cutfair.catalog.store import proofs
from cutfair.catalog.store.checkpoint import first_witnesses_of
from cutfair.catalog.store.database import CatalogPath, Database, writing
from cutfair.catalog.store.disputes import describe_proof
from cutfair.catalog.store.functions import Functions, record_functions, reuse_notice
from cutfair.catalog.store.runs import logged_run
from cutfair.catalog.store.witnesses import add_archive
from cutfair.encodings.checking import check_certificate
from cutfair.encodings.sizes.class_rules import ClassRules
from cutfair.encodings.sizes.folders import CountFolder
from cutfair.encodings.sizes.recipes import recipes_in, record_of, size_in
from cutfair.encodings.sizes.shards import Size, SizeShard, shards_of
from cutfair.formats.files import make_folder
from cutfair.model.deadline import Deadline
from cutfair.model.errors import CheckError, IncompleteError, InputError
from cutfair.model.goals import Goals
from cutfair.model.own.functions import UserFunction, define_options
from cutfair.model.own.inputs import watching_inputs
from cutfair.model.ranges import Numbers, format_numbers, parse_numbers
from cutfair.search import planning
from cutfair.search.proving import tasks
from cutfair.search.proving.orders import size_for
from cutfair.search.proving.settling import certify_candidate
from cutfair.search.questions import Question, Witness
from cutfair.search.sources.classes import Classes, GraphClass
from cutfair.search.workers import Executor, LocalExecutor, choose_executor, run_task, worker_count
from cutfair.search.workers.patience import EXTRA_WORK, WORKER_WAIT, Notify, log_notice

# So many witnesses in one shard mean that the size has far more.
_MANY_WITNESSES = 50


@watching_inputs
def prove(
    vertices: Numbers,
    agents: Numbers,
    goals: Goals,
    *,
    classes: Classes = (),
    lemmas: bool = True,
    first: bool = False,
    certificate: str | os.PathLike[str] | None = None,
    shard: str | tuple[int, int] | None = None,
    timeout: float | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    db: CatalogPath = None,
    notify: Notify | None = None,
    progress: Progress | None = None,
    extra_seconds: float | None = None,
    wait_seconds: float | None = None,
    fresh: bool = False,
) -> SearchResult:
    """Find every witness of a size by SAT, without listing its graphs, and certify the count.

    Work that the catalog holds is not repeated, so the same call continues a stopped proof.

    Args:
        vertices: The numbers of vertices.
        agents: The numbers of agents.
        goals: Any without MNW, such as "EFX" or "EF1+PO". Your own notions may not read `.graph`.
        classes: Conditions on the graphs: connected, bipartite, forest, tree, triangle-free,
            planar, outerplanar, girth=K, and the bounds on degrees and edges.
        lemmas: False leaves out the lemmas about EF1, for a second derivation of a count.
        first: Stop each cell at one witness, which leaves it incomplete.
        certificate: A folder for the formulas and proofs, or for a folder of them for each cell.
        shard: "I/K" takes only part I of K, counting from 0.
        timeout: The most seconds for one shard or candidate; past it the count is unknown.
        jobs: The number of worker processes; by default one for each core.
        scheduler: The address of a dask.distributed scheduler to run on.
        db: The catalog; by default $CUTFAIR_DB, else cutfair.db.
        notify: Called with each notice; by default they are logged.
        progress: Called with the fraction done and the number of shards so far.
        extra_seconds: The most seconds for minimality, and for its certificates, on each question;
            by default $CUTFAIR_EXTRA_SECONDS, else 60.
        wait_seconds: How long a scheduler may have no workers; by default $CUTFAIR_WAIT_SECONDS,
            else 1800.
        fresh: Do again the work that the catalog holds on your own functions.

    Returns: The cells, each `complete` once it is `certified`, and the smallest witnesses found.
        A cell's `evidence` says what its count rests on.
    Raises: InputError if an argument is wrong or past a limit, CheckError if a proof fails or
        a search disagrees, and IncompleteError if workers keep dying or the disk is full.

    >>> result = prove("4-6", 3, "EF1+TS", db="example.db", jobs=1)
    >>> [(cell.witnesses, cell.certified) for cell in result.cells]
    [(0, True), (1, True), (1, True)]
    """
    tell = notify or log_notice
    extra, wait = EXTRA_WORK.seconds(extra_seconds), WORKER_WAIT.seconds(wait_seconds)
    plan = planning.make_plan(agents, goals, "auto", shard, "all", timeout)
    graph_class = ClassRules.parse(str(GraphClass.chosen(classes)))
    sizes = _sizes(plan, parse_numbers(vertices, "vertices"), graph_class, lemmas)
    functions = [function for question in plan.questions for function in question.goal.functions]
    if first and certificate is not None:
        raise InputError("a certificate is of a whole count, which --first does not find")
    folders = {} if certificate is None else _folders(Path(certificate), sizes)
    local = LocalExecutor(worker_count(jobs))
    with ExitStack() as stack:
        executor = stack.enter_context(choose_executor(local, scheduler, tell, wait))
        catalog = stack.enter_context(writing(db))
        if reused := record_functions(catalog, functions, tell, fresh=fresh):
            tell(reuse_notice(reused))
        command = [*_command(plan, sizes, lemmas, first), *define_options(functions)]
        stack.enter_context(logged_run(catalog, shlex.join(command)))
        ids = {size: _register(catalog, size) for size in sizes}
        finished = _Shards(catalog, ids, plan, first, tell).settle(executor, progress)
        finished &= certify_counts(catalog, ids.values(), executor, tell, timeout, functions)
        cells = [proofs.proof_cell(catalog, proof) for proof in ids.values()]
        if all(cell.complete for cell in cells):
            settle_minimality(catalog, plan.questions, executor, tell, extra)
            finished &= not certify_minimal(catalog, plan.questions, executor, timeout, tell, extra)
        elif plan.part.count > 1:
            tell("the cells are incomplete until `cutfair catalog merge` has joined all the parts")
        for size, folder in folders.items():
            finished &= _write(catalog, size, ids[size], folder, executor, tell)
        return SearchResult(tuple(cells), tuple(first_witnesses_of(catalog, cells)), finished)


def _sizes(
    plan: planning.SearchPlan, vertices: Sequence[int], graph_class: ClassRules, lemmas: bool
) -> list[Size]:
    sizes = [
        size_for(count, question, graph_class, lemmas=lemmas)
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


def _command(plan: planning.SearchPlan, sizes: list[Size], lemmas: bool, first: bool) -> list[str]:
    words = ["cutfair", "prove", "-m", format_numbers(size.vertices for size in sizes)]
    words += ["-n", format_numbers(size.agents for size in sizes)]
    for goal in dict.fromkeys(size.goal for size in sizes):
        words += ["-g", str(goal)]
    if not sizes[0].graph_class.is_all:
        words += ["--class", str(sizes[0].graph_class)]
    if not lemmas:
        words.append("--no-lemmas")
    if first:
        words.append("--first")
    if plan.part.count > 1:
        words += ["--shard", f"{plan.part.index}/{plan.part.count}"]
    if plan.timeout is not None:
        words += ["--timeout", str(plan.timeout)]
    return words


def _register(db: Database, size: Size) -> int:
    row = record_of(size) | {"shard_count": len(shards_of(size))}
    derived = proofs.derived_columns(size.vertices, size.goal, str(size.graph_class))
    return proofs.register_proof(db, row | derived)


class _Shards:
    """The shards of the plan's part that the catalog lacks.

    A shard stops early for two causes. With `first`, it has a witness, and its size then needs no
    more work. Otherwise it has many: the user is told once, and the shard is run again to its end.
    """

    def __init__(
        self,
        db: Database,
        ids: Mapping[Size, int],
        plan: planning.SearchPlan,
        first: bool,
        notify: Notify,
    ) -> None:
        self._db, self._ids, self._plan, self._first, self._notify = db, ids, plan, first, notify
        self._answered = {
            size for size, proof in ids.items() if first and proofs.proof_cell(db, proof).witnesses
        }
        self._with_many: set[Question] = set()

    def settle(self, executor: Executor, progress: Progress | None) -> bool:
        """Whether each now has its recipe, or with `first` its size has a witness."""
        owed, causes, done = self._owed(), [], 0
        total = len(owed)
        while owed:
            again = []
            with closing(executor.run(run_task, self._tasks(owed))) as results:
                for task, outcome in results:
                    shard, proof = task.shard, self._ids[task.shard.size]
                    if isinstance(outcome, IncompleteError):
                        causes.append((shard.size, outcome))
                        proofs.store_shard(self._db, proof, shard.name, None)
                    elif outcome[0] is not None:
                        proofs.store_shard(self._db, proof, shard.name, *outcome)
                    elif self._first:
                        self._keep_first(shard.size, outcome[1][0])
                    else:
                        self._warn_of_many(shard.size)
                        again.append(shard)
                        continue
                    done += 1
                    if progress:
                        progress(done / total, done)
            owed = again
        if errors := [error for size, error in causes if size not in self._answered]:
            self._notify(
                f"{len(errors):,} of the shards are unknown ({errors[0]}); a rerun tries them again"
            )
        return not errors

    def _owed(self) -> list[SizeShard]:
        owed, part = [], self._plan.part
        for size, proof in self._ids.items():
            done = recipes_in(proofs.read_recipes(self._db, proofs.read_proof(self._db, proof)))
            shards = shards_of(size)[part.index :: part.count]
            owed += [shard for shard in shards if shard.name not in done]
        return owed

    def _tasks(self, shards: list[SizeShard]) -> Iterator[tasks.ShardProof]:
        """Each is made only when a worker is free, so that it knows what has been found."""
        for shard in shards:
            is_known = Question(shard.size.agents, shard.size.goal) in self._with_many
            most = math.inf if is_known else _MANY_WITNESSES
            if shard.size not in self._answered:
                yield tasks.ShardProof(shard, self._plan.timeout, 1 if self._first else most)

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
                self._notify(f"the witness {witness.graph6} has no certificate ({error})")
                return
            question = Question(size.agents, size.goal)
            add_archive(self._db, witness.graph6, question, certificate.to_bytes())

    def _warn_of_many(self, size: Size) -> None:
        if (question := Question(size.agents, size.goal)) not in self._with_many:
            self._with_many.add(question)
            self._notify(
                f"{size.goal} has many witnesses for {size.agents} agents on {size.vertices} "
                f"vertices: {_MANY_WITNESSES} in one shard already. prove goes on, but decides "
                "each one by itself; `cutfair search` counts them far faster, and --first stops "
                "at one"
            )


def certify_counts(
    db: Database,
    ids: Iterable[int],
    executor: Executor,
    notify: Notify,
    timeout: float | None = None,
    functions: Iterable[UserFunction] = (),
) -> bool:
    """Complete each of the proofs that has all its shards; False if a candidate stays open."""
    finished, goal_of = True, Functions(db, functions).goal
    for proof in ids:
        cell, row = proofs.proof_cell(db, proof), proofs.read_proof(db, proof)
        if cell.certified or cell.shards_done < cell.shard_count:
            continue
        try:
            size, recipes = size_in(row, goal_of), recipes_in(proofs.read_recipes(db, row))
            if size.goal.lacks_a_function:
                raise IncompleteError("its functions were not given with --define")
            found = tasks.certified_witnesses(size, recipes, executor, seconds_each=timeout)
        except IncompleteError as error:
            notify(f"{describe_proof(row)} is not certified ({error}); a rerun tries again")
            finished = False
        except CheckError as error:
            raise CheckError(proofs.mark_disputed(db, proof, error)) from None
        else:
            proofs.store_count(db, proof, recipes, len(tasks.candidates_of(size, recipes)), found)
    return finished


def _write(
    db: Database, size: Size, proof: int, to: CountFolder, executor: Executor, notify: Notify
) -> bool:
    """Make the proofs again from the stored recipes, and write them."""
    row, numbers = proofs.read_proof(db, proof), itertools.count(1)
    if row["recipes"] is None:
        notify(f"{describe_proof(row)} is incomplete, so it has no certificate")
        return False
    recipes = recipes_in(proofs.read_recipes(db, row))
    stored = proofs.stored_witnesses(db, row)
    to.begin(size, recipes, stored)
    tasks.check_recipes(size, recipes, executor, keep=to.add_shard)
    found = tasks.certified_witnesses(
        size, recipes, executor, keep=lambda made: to.add_candidate(next(numbers), made)
    )
    if found != stored.keys():
        raise CheckError(proofs.mark_disputed(db, proof, "its witnesses are not the stored ones"))
    return True
