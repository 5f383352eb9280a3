"""Verifying algorithms and confirming the paper's claims, and storing how they did."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from operator import attrgetter
from typing import TypeVar

from cutfair.catalog.kinds.claims import record_claim, record_verification
from cutfair.claims.experiments import QUICK, THOROUGH, Experiments
from cutfair.claims.outcomes import ClaimResult, Verification, coq_theorem
from cutfair.claims.own_algorithm import OwnPlan
from cutfair.claims.statements import CLAIMS
from cutfair.claims.verification import VerificationPlan, Verifier
from cutfair.jobs.own_functions import verify_algorithm
from cutfair.jobs.prove import prove, sizes_for
from cutfair.jobs.run import Progress, Run, Settings, command_line, running
from cutfair.jobs.witnesses import add_witness, settle_minimality
from cutfair.model.arguments import format_numbers
from cutfair.model.errors import IncompleteError
from cutfair.model.graph import Graph
from cutfair.model.graph6 import from_graph6
from cutfair.search.engines import native
from cutfair.search.plans import make_plan
from cutfair.search.sources.classes import ALL
from cutfair.search.workers import worker_count

Plan = TypeVar("Plan")


def verify_paper(
    settings: Settings, plans: list[VerificationPlan], command: str
) -> list[Verification]:
    with running(settings, command) as run:
        return _verify_each(run, plans, Verifier(run.executor.workers).verify)


def verify_own(settings: Settings, plans: list[OwnPlan]) -> list[Verification]:
    """The plans differ in their algorithms alone."""
    first, algorithms = plans[0], [plan.algorithm for plan in plans]
    first.require_possible()
    options = [
        *(("--algorithm", algorithm.as_argument) for algorithm in algorithms),
        ("-g", first.goal),
        ("-m", format_numbers(size.vertices for size in first.enumerations)),
        ("-n", format_numbers(first.agents)),
        ("--seeds", first.seeds),
        ("--timeout", f"{first.timeout:g}"),
        ("--class", None if first.graph_class == ALL else first.graph_class),
    ]
    defined = [*first.goal.functions, *first.graph_class.functions]
    with running(settings, command_line(["verify"], options, defined), algorithms + defined) as run:
        return _verify_each(run, plans, partial(verify_algorithm, run))


def _verify_each(
    run: Run, plans: list[Plan], verify: Callable[[Plan, Progress], Verification]
) -> list[Verification]:
    done: list[Verification] = []

    def report(fraction: float, runs: int) -> None:
        run.report((len(done) + fraction) / len(plans), runs + sum(past.runs for past in done))

    for plan in plans:
        done.append(verify(plan, report))
        record_verification(run.catalog, done[-1], run.id)
    return done


def confirm(settings: Settings, asked: list[str], thorough: bool) -> list[ClaimResult]:
    """The claims of these names, or all."""
    names = list(dict.fromkeys(asked or CLAIMS))
    prover = partial(_first_proved_witness, settings=replace(settings, progress=None))
    experiments = Experiments(THOROUGH if thorough else QUICK, worker_count(settings.jobs), prover)
    command = command_line(["confirm", *asked], [("--thorough", thorough)])
    results: list[ClaimResult] = []
    with running(settings, command) as run:
        for name in names:
            claim = CLAIMS[name]
            finding, formal = claim.check(experiments), coq_theorem(name)
            results.append(ClaimResult(name, *finding, claim.statement, thorough, *formal))
            record_claim(run.catalog, results[-1], list(CLAIMS).index(name), run.id)
            run.report(len(results) / len(names), len(results))
        for verification in experiments.verifications.values():
            record_verification(run.catalog, verification, run.id)
        _store_witnesses(run, experiments)
    return results


def _first_proved_witness(
    vertices: range, agents: range, goal: str, *, settings: Settings
) -> tuple[Graph, int] | None:
    plan = make_plan(agents, goal, "auto", None, "all", None)
    result = prove(settings, plan, sizes_for(plan, vertices))
    if not all(cell.certified for cell in result.cells):
        raise IncompleteError(f"the counts for {goal} are not all certified")
    first = min(result.first_witnesses, key=attrgetter("vertices", "edges"), default=None)
    return None if first is None else (from_graph6(first.graph6), first.agents)


def _store_witnesses(run: Run, experiments: Experiments) -> None:
    to_settle = []
    for (_, question), certificate in experiments.certificates.items():
        graph = certificate.manifest.graph
        alpha, _ = native.best_alpha(graph, question.agents, question.goal.efficiency)
        add_witness(
            run.catalog, graph, question, origin="confirm", alpha=alpha, certificate=certificate
        )
        # Minimality takes a sweep of the sizes from one more than the agents, up to the witness.
        if graph.order <= experiments.limits.swept_graphs:
            to_settle.append(question)
    settle_minimality(run, dict.fromkeys(to_settle))
