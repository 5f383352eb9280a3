"""Completing stored witnesses: their minimality, and SAT's certificates for the minimal ones.

Nobody asked for this work, so it is announced unless it is slight, and it has a time limit. What
it leaves open is noted in the catalog, and tried again only with more time or more knowledge.
"""

import math
from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import takewhile
from typing import TYPE_CHECKING

from cutfair.catalog import witness_rows
from cutfair.catalog.cells import read_cells
from cutfair.catalog.database import Database, transaction
from cutfair.catalog.kinds.runs import failed_attempts, note_failed_attempt
from cutfair.catalog.sweep_counts import compare_with_proofs
from cutfair.catalog.witness_rows import Origin, add_archive, insert_witnesses, offer_record
from cutfair.jobs.run import Run
from cutfair.model.errors import CheckError, InputError, counted
from cutfair.model.graph import Graph
from cutfair.model.graph6 import from_graph6, order_of
from cutfair.model.limits import Deadline
from cutfair.model.questions import Minimality, Question, Witness
from cutfair.search.canonical import Key, canonical_graph6
from cutfair.search.engines.decisions import induced_minimal
from cutfair.search.minimality import Classification
from cutfair.search.rechecks import Confirmation, Verdict
from cutfair.search.sources.classes import ALL, GraphClass
from cutfair.search.workers.time_limits import EXTRA_WORK

if TYPE_CHECKING:
    from cutfair.encodings.certificates import Certificate

# Work within these bounds takes about a second, and passes without a notice.
_SLIGHT_VERTICES = 8
_SLIGHT_WITNESSES = 20_000
_SLIGHT_CERTIFICATES = 100


def complete_witnesses(
    run: Run, questions: Sequence[Question], timeout: float | None = None
) -> bool:
    """Settle minimality, and certify the minimal witnesses. False if one still lacks its proof."""
    settle_minimality(run, questions)
    return not certify_minimal(run, questions, timeout)


def settle_minimality(run: Run, questions: Iterable[Question]) -> None:
    """Settle the minimality of each stored witness that lacks it."""
    db, limit = run.catalog, run.extra_seconds
    tried = failed_attempts(db)
    wanted = _classifications(db, questions, limit)
    if lacking := [task for task in wanted if task.question.goal.lacks_a_function]:
        run.tell(
            f"minimality stays unsettled ({_questions(lacking)}): give the functions with --define"
        )
        wanted = [task for task in wanted if not task.question.goal.lacks_a_function]
    tasks = [task for task in wanted if tried.get(task.subject, 0) < limit]
    if long := [task for task in tasks if not _is_slight(task)]:
        run.tell(
            f"settling the minimality of {_pending(long)}, "
            f"which may sweep other graphs: {_at_most(limit)} a question ({_questions(long)})"
        )
    with run.outcomes(tasks) as results:
        for task, found in results:
            _keep(db, task, found)
    if left := _classifications(db, (task.question for task in wanted), limit):
        cause, remedy = "too large a sweep", "Search or prove all sizes up to theirs"
        if math.isfinite(limit):
            cause += f", or more than {limit:g} s"
            remedy += f", or raise {EXTRA_WORK.variable}"
        run.tell(
            f"the minimality of {_pending(left)} stays "
            f"unsettled ({_questions(left)}): it needs {cause}. {remedy}"
        )


def _classification(db: Database, question: Question, seconds: float) -> Classification:
    # The cells are read first: all witnesses of a cell are there before it is complete.
    cells = read_cells(db, agents=[question.agents])
    complete = [cell for cell in cells if cell.complete and cell.goal == str(question.goal)]
    covered = tuple((cell.vertices, GraphClass.parse(cell.graph_class)) for cell in complete)
    return Classification(question, *witness_rows.read_minimal(db, question), covered, seconds)


def _classifications(
    db: Database, questions: Iterable[Question], seconds: float
) -> list[Classification]:
    tasks = (_classification(db, question, seconds) for question in questions)
    return [task for task in tasks if task.pending]


def _keep(db: Database, task: Classification, found: dict[str, Minimality]) -> None:
    with transaction(db):
        witness_rows.store_minimality(db, task.question, found)
        rest = _classification(db, task.question, task.seconds)
        # Meanwhile another search may have added witnesses or cells, and those are untried.
        was_tried = rest.covered == task.covered and all(
            witness.graph6 in found for witness in rest.pending
        )
        if rest.pending and was_tried:
            note_failed_attempt(db, rest.subject, task.seconds)


def _is_slight(task: Classification) -> bool:
    largest = max(order_of(witness.graph6) for witness in task.pending)
    sizes = range(max(_SLIGHT_VERTICES, task.question.agents) + 1, largest + 1)
    is_covered = all((vertices, ALL) in task.covered for vertices in sizes)
    return is_covered and len(task.pending) <= _SLIGHT_WITNESSES


def certify_minimal(run: Run, questions: Iterable[Question], timeout: float | None) -> int:
    """Store a certificate for each subgraph-minimal witness; returns how many still lack one.

    Each gets `timeout`, or else the run's extra time. None is begun once the questions have had
    that time each.
    """
    db, limit = run.catalog, run.extra_seconds
    each = limit if timeout is None else timeout
    tried = failed_attempts(db)
    wanted = [
        Confirmation(question, graph6, each)
        for question in questions
        if question.goal.has_encoding
        for graph6 in witness_rows.uncertified(db, question)
    ]
    tasks = [task for task in wanted if tried.get(task.subject, 0) < each]
    total = limit * max(1, len({task.question for task in tasks}))
    if len(tasks) > _SLIGHT_CERTIFICATES or any(
        order_of(task.graph6) > _SLIGHT_VERTICES for task in tasks
    ):
        ending = f", and none is begun after {total:g} s" if math.isfinite(total) else ""
        witnesses = counted(len(tasks), "witness")
        run.tell(f"SAT is confirming {witnesses}: {_at_most(each)} for each{ending}")
    begun, stored = _certify(run, tasks, each, Deadline.after(total))
    if late := len(wanted) - len(tasks) + begun - stored:
        run.tell(
            f"SAT ran out of time on {late:,} minimal witnesses, which lack certificates. "
            f"A higher --timeout, or without one {EXTRA_WORK.variable}, tries them again"
        )
    if waiting := len(tasks) - begun:
        witnesses = counted(waiting, "witness")
        run.tell(f"there was no time to certify {witnesses}; the same command goes on")
    return len(wanted) - stored


def _certify(
    run: Run, tasks: list[Confirmation], each: float, deadline: Deadline
) -> tuple[int, int]:
    """How many of the tasks were begun, and how many gave a certificate."""
    db, begun, stored = run.catalog, 0, 0
    in_time = takewhile(lambda task: task is tasks[0] or not deadline.passed, tasks)
    with run.outcomes(in_time) as results:
        for task, outcome in results:
            begun += 1
            if outcome is Verdict.REFUTED:
                raise CheckError(witness_rows.withdraw(db, task.graph6, task.question))
            if outcome is Verdict.OUT_OF_TIME:
                note_failed_attempt(db, task.subject, each)
            else:
                add_archive(db, Key(task.graph6), task.question, outcome)
                stored += 1
    return begun, stored


def _at_most(seconds: float) -> str:
    return f"up to {seconds:g} s" if math.isfinite(seconds) else "no time limit"


def _pending(tasks: list[Classification]) -> str:
    return counted(sum(len(task.pending) for task in tasks), "witness")


def _questions(tasks: list[Classification]) -> str:
    return ", ".join(f"{task.question.goal} for {task.question.agents} agents" for task in tasks)


def add_witness(
    db: Database,
    graph: Graph,
    question: Question,
    *,
    origin: Origin,
    confirmed_by: Iterable[str] = ("native", "sat"),
    alpha: Fraction | None = None,
    certificate: "Certificate | None" = None,
) -> str:
    """Store a witness found outside a sweep, for good, and return its canonical graph6.

    `confirmed_by` names the engines that found no allocation. `alpha` is the best factor for
    a-EF1 with the goal's efficiency notion. `settle_minimality` does the rest.
    """
    if graph.isolated or graph.order <= question.agents:
        raise InputError("a stored witness has more vertices than agents, and none isolated")
    if alpha is not None and (not question.goal.is_ef1 or alpha >= question.goal.alpha):
        raise CheckError(f"{alpha} cannot be the best factor of a witness for {question.goal}")
    graph6 = canonical_graph6(graph)
    witness = Witness(graph6, len(graph.edges), induced_minimal(graph, question), alpha)
    with transaction(db):
        insert_witnesses(db, question, [witness], ",".join(sorted(set(confirmed_by))), origin)
        if certificate is not None:
            add_certificate(db, graph6, question, certificate)
        offer_record(db, question, witness, origin=origin)
        group = {"goal": str(question.goal), "agents": question.agents, "vertices": graph.order}
        dispute = compare_with_proofs(db, group)
    if dispute:
        raise CheckError(dispute)
    return graph6


def add_certificate(
    db: Database, graph6: str, question: Question, certificate: "Certificate"
) -> None:
    """Attach SAT's proof to a stored witness, in place of any earlier one."""
    proved = canonical_graph6(from_graph6(certificate.graph6))
    claim = (proved, certificate.agents, certificate.goal, certificate.verdict)
    if claim != (graph6, question.agents, question.goal, "none"):
        raise CheckError(f"the certificate is not that of the witness {graph6}")
    add_archive(db, Key(graph6), question, certificate.to_bytes())
