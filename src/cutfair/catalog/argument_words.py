"""An argument as sentences, in the graph's own vertex names."""

from cutfair.catalog.argument import Argument, Case
from cutfair.catalog.escaping import printable
from cutfair.model.allocation import Bundle
from cutfair.model.goals import Efficiency, Fairness
from cutfair.model.graph import Graph

CASES_SHOWN = 12

_MEANINGS = {
    Efficiency.WTS: "no move of one vertex raises both values",
    Efficiency.TS: "no move of one vertex raises one value without lowering the other",
    Efficiency.PO: "no partition gives every agent as much and one agent more",
}


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}" + ("" if number == 1 else "es" if noun.endswith("s") else "s")


def opening(argument: Argument) -> str:
    goal, cases = argument.goal, argument.cases
    total = counted(sum(case.count for case in cases), "allocation")
    kinds = f"{len(cases):,} up to symmetry"
    fairness = str(goal).partition("+")[0]
    if goal.efficiency is None:
        return f"The graph has {total}, {kinds}. None is {fairness}."
    meaning = _MEANINGS.get(goal.efficiency) or (
        f"the values add up to {sum(cases[0].values)}, the most possible"
    )
    return (
        f"{goal.efficiency} means that {meaning}. "
        f"That holds for {total}, {kinds}. None is {fairness}."
    )


def bundle_text(graph: Graph, bundle: Bundle) -> str:
    return "{" + ", ".join(printable(graph.names[vertex]) for vertex in sorted(bundle)) + "}"


def edges_text(graph: Graph) -> str:
    names = [printable(name) for name in graph.names]
    return ", ".join(f"{names[u]}-{names[v]}" for u, v in graph.edges)


def envy_text(argument: Argument, case: Case) -> str:
    envy, graph, goal = case.envy, argument.graph, argument.goal
    low, high = case.values[envy.envious], case.values[envy.envied]
    start = (
        f"{bundle_text(graph, case.allocation[envy.envious])} is worth {low} and envies "
        f"{bundle_text(graph, case.allocation[envy.envied])}, worth {high}"
    )
    if envy.vertex is None:
        return f"{start}."
    vertex = printable(graph.names[envy.vertex])
    if goal.fairness is Fairness.EFX and envy.remainder < high:
        return f"{start}; removing vertex {vertex} lowers that only to {envy.remainder}."
    rest = f"{start}; whichever vertex is removed, at least {envy.remainder} remains"
    if goal.alpha == 1:
        return f"{rest}."
    return f"{rest}, and {goal.alpha} of that is more than {low}."


def closing(argument: Argument) -> str:
    """Empty where all cases are shown."""
    hidden = len(argument.cases) - CASES_SHOWN
    return f"Not shown: {counted(hidden, 'more case')}, each checked." if hidden > 0 else ""
