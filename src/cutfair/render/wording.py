"""Witnesses, arguments and verifications in words, for the terminal and the report."""

from hashlib import sha256

from cutfair.catalog.witness_queries import StoredWitness, WeightedWitness
from cutfair.claims.outcomes import Verification
from cutfair.model.allocation import Bundle
from cutfair.model.errors import counted as counted
from cutfair.model.goals import Goal
from cutfair.model.graph import Graph
from cutfair.model.notions import SO
from cutfair.model.notions.envy import Envy
from cutfair.render.escaping import printable
from cutfair.search.argument import Argument, Case
from cutfair.search.canonical import Invariants

VERIFICATION_HEADER = ("algorithm", "scope", "instances", "runs", "most steps", "outcome")
CASES_SHOWN = 12

AnyWitness = StoredWitness | WeightedWitness


def graph_stem(witness: AnyWitness) -> str:
    """A file name for the graph. graph6 is none: it has `\\` and `|`, and needs letter case."""
    key = witness.graph if isinstance(witness, WeightedWitness) else witness.graph6
    digest = sha256(key.encode()).hexdigest()[:10]
    return f"m{witness.vertices}-e{witness.edges}-{digest}"


def witness_stem(witness: AnyWitness) -> str:
    goal = str(Goal.recorded(witness.goal)).lower().replace("+", "-").replace("/", "_")
    return f"{goal}-n{witness.agents}-{graph_stem(witness)}"


def graph_title(witness: AnyWitness) -> str:
    if isinstance(witness, WeightedWitness):
        return f"{witness.graph6} with weights"
    return witness.name or witness.graph6


def witness_title(witness: AnyWitness) -> str:
    return f"{graph_title(witness)}: no {witness.goal} allocation for {witness.agents} agents"


def describe(facts: StoredWitness | Invariants) -> list[str]:
    """A graph's invariants, in two lines."""
    kinds = ("connected", "bipartite", "forest", "triangle_free", "planar")
    words = {"forest": "a forest", "triangle_free": "triangle-free"}
    traits = [("" if getattr(facts, kind) else "not ") + words.get(kind, kind) for kind in kinds]
    degrees = " ".join(map(str, facts.degrees))
    return [
        f"{facts.vertices} vertices, {facts.edges} edges, degrees {degrees}, "
        f"chromatic number {facts.chromatic_number}, {counted(facts.twin_classes, 'twin class')}",
        ", ".join(traits),
    ]


def verification_row(verification: Verification) -> tuple[str, ...]:
    outcome = "passed" if verification.passed else f"failed on {verification.failed:,}"
    if verification.unverified:
        outcome += f"; branches that never ran: {', '.join(verification.unverified)}"
    counts = (verification.instances, verification.runs, verification.most_steps)
    return (
        verification.algorithm + (" (as printed)" if verification.as_printed else ""),
        verification.scope,
        *(f"{count:,}" for count in counts),
        outcome,
    )


def opening(argument: Argument) -> str:
    goal, cases = argument.goal, argument.cases
    total = counted(sum(case.count for case in cases), "allocation")
    kinds = f"{len(cases):,} up to symmetry"
    fairness = goal.without(goal.premise)
    if goal.premise is None:
        return f"The graph has {total}, {kinds}. None is {fairness}."
    meaning = goal.premise.definition
    if goal.premise == SO:
        meaning = f"the values add up to {sum(cases[0].values)}, the most possible"
    return (
        f"{goal.premise} means that {meaning}. That holds for {total}, {kinds}. None is {fairness}."
    )


def bundle_text(graph: Graph, bundle: Bundle) -> str:
    return "{" + ", ".join(printable(graph.names[vertex]) for vertex in sorted(bundle)) + "}"


def edges_text(graph: Graph) -> str:
    names = [printable(name) for name in graph.names]
    return ", ".join(f"{names[u]}-{names[v]}" for u, v in graph.edges)


def envy_text(argument: Argument, case: Case) -> str:
    envy, graph, goal = case.envy, argument.graph, argument.goal
    if not isinstance(envy, Envy):
        return f"Here {printable(envy.explain(graph, case.allocation))}."
    low, high = case.values[envy.envious], case.values[envy.envied]
    start = (
        f"{bundle_text(graph, case.allocation[envy.envious])} is worth {low} and envies "
        f"{bundle_text(graph, case.allocation[envy.envied])}, worth {high}"
    )
    if envy.vertex is None:
        return f"{start}."
    vertex = printable(graph.names[envy.vertex])
    if not envy.is_best and envy.remainder < high:
        rest = f"{start}; removing vertex {vertex} lowers that only to {envy.remainder}"
    else:
        rest = f"{start}; whichever vertex is removed, at least {envy.remainder} remains"
    missed = (notion for notion in goal.notions if not notion.is_global)
    factor = next(notion.factor for notion in missed if notion.violation(graph, case.allocation))
    return f"{rest}." if factor == 1 else f"{rest}, and {factor} of that is more than {low}."


def closing(argument: Argument) -> str:
    """Empty where all cases are shown."""
    hidden = len(argument.cases) - CASES_SHOWN
    return f"Not shown: {counted(hidden, 'more case')}, each checked." if hidden > 0 else ""
