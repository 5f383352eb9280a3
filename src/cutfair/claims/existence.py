"""The claims that an allocation always exists, or does not: each boundary from both sides."""

from fractions import Fraction

from cutfair.claims.experiments import Conclusion, Experiments, Survey, describe
from cutfair.claims.results import Verification
from cutfair.model.graph import Graph
from cutfair.model.names import multipartite
from cutfair.model.notions import PO
from cutfair.model.ranges import format_numbers
from cutfair.search.sources.classes import GraphClass

NOT_CHECKABLE = "The claim on complexity is not checkable by computation."
_ANY_NUMBER = range(2, 10)


def summary(verification: Verification) -> str:
    name = f"The algorithm {verification.algorithm}"
    if verification.passed:
        untaken = ", ".join(verification.unverified)
        text = f"{name} passes {verification.runs:,} runs ({verification.scope})"
        return text + (f"; not verified, as it never ran: {untaken}." if untaken else ".")
    failure = verification.failures[0]
    return f"{name} fails ({failure.detail}): {verification.replay_command(failure)}"


def _always(
    experiments: Experiments, goal: str, survey: Survey, algorithm: str, *more: str
) -> Conclusion:
    """A theorem that is proved by an algorithm: neither a witness nor a failing run may exist."""
    verification = experiments.verify(algorithm)
    holds = survey.witness is None and verification.passed
    evidence = " ".join([f"{goal}: {survey}.", summary(verification), *more])
    return "no-counterexample" if holds else "refuted", evidence


def _beyond(experiments: Experiments, goal: str, survey: Survey) -> str:
    """The other side of a boundary, with a certificate if it has a witness."""
    is_certified = survey.witness is not None and experiments.is_witness(*survey.witness, goal)
    return f"{goal} {survey} (certified)." if is_certified else f"{goal}: {survey}."


def proposition_1(experiments: Experiments) -> Conclusion:
    return _always(
        experiments, "EF+SO", experiments.survey("EF+SO", range(2, 3)), "two-agents", NOT_CHECKABLE
    )


def theorem_1(experiments: Experiments) -> Conclusion:
    degrees = range(3, experiments.reach.theorem_1_degree + 1)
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
    return _always(
        experiments, "EF1+TS", survey, "ef1-ts", f"With one agent fewer, {three}", NOT_CHECKABLE
    )


def theorem_3(experiments: Experiments) -> Conclusion:
    stronger = _beyond(experiments, "EF1+TS", experiments.survey("EF1+TS", _ANY_NUMBER))
    survey = experiments.prove("EF1+wTS", _ANY_NUMBER)
    return _always(
        experiments, "EF1+wTS", survey, "ef1-wts", f"The stronger {stronger}", NOT_CHECKABLE
    )


def theorem_4(experiments: Experiments) -> Conclusion:
    survey = experiments.survey("EF1+SO", _ANY_NUMBER, GraphClass(forest=True))
    cyclic = _beyond(experiments, "EF1+SO", experiments.survey("EF1+SO", _ANY_NUMBER))
    return _always(
        experiments, "EF1+SO", survey, "forest", f"Once cycles occur, {cyclic}", NOT_CHECKABLE
    )


def printed_theorem_5_graph(agents: int) -> Graph:
    return multipartite(*[1] * (agents - 2), 2 * agents)


def repaired_theorem_5_graph(agents: int) -> Graph:
    """On n + 2 vertices: one part of 3, the others of 2, and one of 1 if n is even."""
    return multipartite(*[1] * (1 - agents % 2), *[2] * ((agents - 1) // 2), 3)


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
    return _always(
        experiments, "1/2-EF1+PO", experiments.survey("1/2-EF1+PO", _ANY_NUMBER), "leximin"
    )


def corollary_1(experiments: Experiments) -> Conclusion:
    verification = experiments.verify("equitable")
    isolated = "Isolated vertices must be set aside first, and used to fill empty bundles."
    evidence = f"{summary(verification)} {isolated} {NOT_CHECKABLE}"
    return "no-counterexample" if verification.passed else "refuted", evidence


def remark_two_thirds(experiments: Experiments) -> Conclusion:
    bound = Fraction(2, 3)
    degrees = range(3, experiments.reach.theorem_1_degree + 1, 2)
    printed = {d: experiments.best_alpha(multipartite(2, d), 3, PO, keep=False) for d in degrees}
    others = {
        g: experiments.best_alpha(g, 3, PO) for g in (multipartite(1, 1, 7), multipartite(1, 1, 9))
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
