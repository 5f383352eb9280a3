"""Every claim that `confirm` checks, and the checks of those on existence and on the algorithms."""

import re
from collections.abc import Callable, Iterable
from fractions import Fraction
from typing import NamedTuple

from cutfair.claims import lemmas
from cutfair.claims.experiments import Conclusion, Experiments, Survey, describe
from cutfair.claims.outcomes import Failure, Verification
from cutfair.model.arguments import format_numbers
from cutfair.model.errors import InputError, closest, did_you_mean
from cutfair.model.graph import Graph
from cutfair.model.names import multipartite
from cutfair.model.notions import PO
from cutfair.search.sources.classes import GraphClass

NOT_CHECKABLE = "The claim on complexity is not checkable by computation."


_ANY_NUMBER = range(2, 10)
_TIES = "agents keep their numbers, and ties go to the lower number"
_LEAVES = "hand out the leaves of a child that line 19 or 25 gives away, at once"


def summary(verification: Verification) -> str:
    name = f"The algorithm {verification.algorithm}"
    if verification.passed:
        untaken = ", ".join(verification.unverified)
        text = f"{name} passes {verification.runs:,} runs ({verification.scope})"
        return text + (f"; not verified, as it never ran: {untaken}." if untaken else ".")
    failure = verification.failures[0]
    return f"{name} fails ({failure.detail}): {verification.replay_command(failure)}"


def _by_algorithm(
    experiments: Experiments, goal: str, survey: Survey, algorithm: str, *more: str
) -> Conclusion:
    """A theorem that is proved by an algorithm: neither a witness nor a failing run may exist."""
    verification = experiments.verify(algorithm)
    holds = survey.witness is None and verification.passed
    evidence = " ".join([f"{goal}: {survey}.", summary(verification), *more])
    return "no-counterexample" if holds else "refuted", evidence


def _beyond(experiments: Experiments, goal: str, survey: Survey) -> str:
    """A survey just past a theorem's conditions, in words. Its witness is certified."""
    is_certified = survey.witness is not None and experiments.is_witness(*survey.witness, goal)
    return f"{goal} {survey} (certified)." if is_certified else f"{goal}: {survey}."


def proposition_1(experiments: Experiments) -> Conclusion:
    return _by_algorithm(
        experiments, "EF+SO", experiments.survey("EF+SO", range(2, 3)), "two-agents", NOT_CHECKABLE
    )


def theorem_1(experiments: Experiments) -> Conclusion:
    degrees = range(3, experiments.limits.theorem_1_degree + 1)
    failing = [d for d in degrees if experiments.is_witness(multipartite(2, d), 3, "EF1+TS")]
    if not set(degrees[::2]) <= set(failing):
        return "refuted", f"K(2,{min(set(degrees[::2]) - set(failing))}) has an EF1+TS allocation."
    return "confirmed", (
        f"Of K(2,d) for d = 3 to {degrees[-1]}, exactly d = {format_numbers(failing)} have no "
        "EF1+TS allocation for 3 agents, each with a checked certificate. "
        f"On either side: {experiments.survey('EF1+TS', range(2, 3))}; "
        f"{experiments.survey('EF1+TS', range(4, 5))}."
    )


def theorem_2(experiments: Experiments) -> Conclusion:
    three = _beyond(experiments, "EF1+TS", experiments.survey("EF1+TS", range(3, 4)))
    survey = experiments.prove("EF1+TS", _ANY_NUMBER[2:])
    return _by_algorithm(
        experiments, "EF1+TS", survey, "ef1-ts", f"With one agent fewer, {three}", NOT_CHECKABLE
    )


def theorem_3(experiments: Experiments) -> Conclusion:
    stronger = _beyond(experiments, "EF1+TS", experiments.survey("EF1+TS", _ANY_NUMBER))
    survey = experiments.prove("EF1+wTS", _ANY_NUMBER)
    return _by_algorithm(
        experiments, "EF1+wTS", survey, "ef1-wts", f"The stronger {stronger}", NOT_CHECKABLE
    )


def theorem_4(experiments: Experiments) -> Conclusion:
    survey = experiments.survey("EF1+SO", _ANY_NUMBER, GraphClass(forest=True))
    cyclic = _beyond(experiments, "EF1+SO", experiments.survey("EF1+SO", _ANY_NUMBER))
    return _by_algorithm(
        experiments, "EF1+SO", survey, "forest", f"Once cycles occur, {cyclic}", NOT_CHECKABLE
    )


def printed_theorem_5_graph(agents: int) -> Graph:
    return multipartite(*[1] * (agents - 2), 2 * agents)


def repaired_theorem_5_graph(agents: int) -> Graph:
    """On n + 2 vertices: one part of 3, the others of 2, and one of 1 if n is even."""
    return multipartite(*([] if agents % 2 else [1]), *[2] * ((agents - 1) // 2), 3)


def theorem_5(experiments: Experiments) -> Conclusion:
    counts = range(3, 11)
    repaired = {agents: repaired_theorem_5_graph(agents) for agents in counts}
    for agents, graph in repaired.items():
        if not experiments.is_witness(graph, agents, "EF1+SO"):
            return "refuted", f"The repaired {describe(graph)} is no witness for {agents} agents."
    fine = [
        n
        for n in counts
        if not experiments.is_witness(printed_theorem_5_graph(n), n, "EF1+SO", keep=False)
    ]
    names = ", ".join(f"{describe(graph)} for n = {agents}" for agents, graph in repaired.items())
    witnesses = f"Witnesses with checked certificates: {names}. Larger n are not computed."
    if not fine:
        return "confirmed", witnesses
    return "corrected", (
        f"Of n = 3 to 10, the printed graph has an EF1+SO allocation for n = {format_numbers(fine)}"
        f", so it does not prove the theorem; each n has a checked certificate. {witnesses}"
    )


def proposition_4(experiments: Experiments) -> Conclusion:
    return _by_algorithm(
        experiments, "1/2-EF1+PO", experiments.survey("1/2-EF1+PO", _ANY_NUMBER), "leximin"
    )


def corollary_1(experiments: Experiments) -> Conclusion:
    verification = experiments.verify("equitable")
    isolated = "Isolated vertices must be set aside first, and used to fill empty bundles."
    evidence = f"{summary(verification)} {isolated} {NOT_CHECKABLE}"
    return "no-counterexample" if verification.passed else "refuted", evidence


def remark_two_thirds(experiments: Experiments) -> Conclusion:
    bound = Fraction(2, 3)
    degrees = range(3, experiments.limits.theorem_1_degree + 1, 2)
    printed = {d: experiments.best_alpha(multipartite(2, d), 3, PO, keep=False) for d in degrees}
    others = {
        graph: experiments.best_alpha(graph, 3, PO)
        for graph in (multipartite(1, 1, 7), multipartite(1, 1, 9))
    }
    evidence = (
        "The best a for a-EF1+PO with 3 agents is "
        + ", ".join(f"{alpha} on K(2,{d})" for d, alpha in printed.items())
        + ", which are Theorem 1's graphs. It is "
        + " and ".join(f"{alpha} on {describe(graph)}" for graph, alpha in others.items())
        + ". For each, checked certificates show that it is reached and that no greater a is."
    )
    if min(printed.values()) <= bound:
        return "confirmed", evidence
    return "corrected" if min(others.values()) <= bound else "refuted", evidence


def _fault(
    verification: Verification, kind: str | None, more: Iterable[Failure] = ()
) -> str | None:
    for failure in (*verification.failures, *more):
        if kind in (None, failure.kind):
            return f"{failure.detail} ({verification.replay_command(failure)})"
    return None


def _as_printed_and_repaired(
    algorithm: str, kind: str | None, repair: str, note: str = ""
) -> Callable[[Experiments], Conclusion]:
    """A claim that no run has a fault of this kind; None stands for any kind."""

    def check(experiments: Experiments) -> Conclusion:
        repaired = experiments.verify(algorithm)
        if fault := _fault(repaired, kind):
            return "refuted", f"Even with the repairs, {fault}."
        printed = experiments.verify(algorithm, as_printed=True)
        if fault := _fault(printed, kind, experiments.faults_looked_past(algorithm)):
            return "corrected", f"As printed, {fault}. The repair: {repair}. {summary(repaired)}"
        both = "No run breaks it, as printed or repaired; a run ends at its first fault."
        return "no-counterexample", f"{both} {summary(repaired)} {note}".strip()

    return check


algorithm_1 = _as_printed_and_repaired("ef1-ts", None, _TIES)
algorithm_4 = _as_printed_and_repaired("ef1-wts", None, _TIES)
claim_3 = _as_printed_and_repaired("ef1-ts", "claim-3", _TIES, NOT_CHECKABLE)
claim_4 = _as_printed_and_repaired("ef1-wts", "claim-4", _TIES, NOT_CHECKABLE)
observation_1 = _as_printed_and_repaired("forest", "observation-1", _LEAVES)
lemma_3 = _as_printed_and_repaired("forest", "lemma-3", _LEAVES)
lemma_4 = _as_printed_and_repaired("forest", "stuck", _LEAVES)


class Claim(NamedTuple):
    check: Callable[[Experiments], Conclusion]
    statement: str


CLAIMS = {
    "theorem-1": Claim(theorem_1, "With 3 agents, EF1+TS can be impossible."),
    "theorem-2": Claim(theorem_2, "With 4 agents or more, EF1+TS always exists."),
    "theorem-3": Claim(theorem_3, "EF1+wTS always exists."),
    "theorem-4": Claim(theorem_4, "On forests, EF1+SO always exists."),
    "theorem-5": Claim(theorem_5, "For every n >= 3, EF1+SO can be impossible."),
    "proposition-1": Claim(proposition_1, "With 2 agents, EF+SO always exists."),
    "proposition-2": Claim(lemmas.proposition_2, "On forests, SO means that every edge is cut."),
    "proposition-3": Claim(lemmas.proposition_3, "Partial EF1 cannot always be completed."),
    "proposition-4": Claim(proposition_4, "A leximin allocation is 1/2-EF1 and PO."),
    "corollary-1": Claim(corollary_1, "Values can be within the greatest degree."),
    "lemma-1": Claim(lemmas.lemma_1, "EF1 need only hold for the least-valued agent."),
    "lemma-2": Claim(lemmas.lemma_2, "A vertex is a chore for at most two agents."),
    "lemma-3": Claim(lemma_3, "Each round of Algorithm 5 keeps EF1."),
    "lemma-4": Claim(lemma_4, "Algorithm 5 always has a case that applies."),
    "claim-1": Claim(lemmas.claim_1, "An agent has half the worth of the bundles of its chores."),
    "claim-2": Claim(lemmas.claim_2, "In Case II, agent 1 EF1-envies at most one bundle."),
    "claim-3": Claim(claim_3, "Algorithm 2 raises the welfare and ends with TS."),
    "claim-4": Claim(claim_4, "Algorithm 3 raises the potential and ends with wTS."),
    "observation-1": Claim(observation_1, "Algorithm 5 leaves no leaf as a root."),
    "algorithm-1": Claim(algorithm_1, "Algorithm 1 ends, with EF1+TS."),
    "algorithm-4": Claim(algorithm_4, "Algorithm 4 ends, with EF1+wTS."),
    "example-1": Claim(lemmas.example_1, "A vertex can be a good here and a chore there."),
    "example-2": Claim(lemmas.example_2, "Four allocations separate the efficiency notions."),
    "efficiency-chain": Claim(lemmas.efficiency_chain, "SO => PO => TS => wTS, and no converse."),
    "remark-two-thirds": Claim(remark_two_thirds, "Theorem 1 bounds a-EF1+PO by 2/3."),
    "remark-nash-welfare": Claim(lemmas.remark_nash_welfare, "Nash welfare does not give EF1."),
    "remark-mixed-ef1": Claim(lemmas.remark_mixed_ef1, "Theorem 1 holds for mixed-item EF1."),
}


def claim_name(text: str) -> str:
    """The claim that `Theorem 5`, `theorem5` or `theorem-5` means."""
    for name in CLAIMS:
        if name.replace("-", "") == re.sub(r"[\s_-]", "", text.lower()):
            return name
    # Another number is another claim, and no slip of the pen.
    number = re.sub(r"\D", "", text)
    near = closest(text, (name for name in CLAIMS if re.sub(r"\D", "", name) == number))
    raise InputError(f"unknown claim {text!r}{did_you_mean(near)}: give one of {', '.join(CLAIMS)}")
