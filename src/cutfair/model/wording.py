"""Violations in words, with the user's own vertex names. Agents are numbered from 1."""

from collections.abc import Set

from cutfair.model.allocation import Allocation, values
from cutfair.model.goals import Efficiency, Fairness, Goal
from cutfair.model.graph import Graph
from cutfair.model.violations import Envy, Move, Rival, Violation


def bundle_text(graph: Graph, bundle: Set[int]) -> str:
    return "{" + ", ".join(str(graph.names[vertex]) for vertex in sorted(bundle)) + "}"


def explain(
    graph: Graph, allocation: Allocation, violation: Violation, notion: Goal | Efficiency
) -> str:
    """Why the allocation misses a fairness goal or an efficiency notion."""
    worth = values(graph, allocation)
    match violation:
        case Envy():
            return _envy(graph, allocation, violation, notion)
        case Move(vertex, giver, taker, giver_change, taker_change):
            return (
                f"moving {graph.names[vertex]} from agent {giver + 1} to agent {taker + 1} changes "
                f"their values from {worth[giver]} and {worth[taker]} "
                f"to {worth[giver] + giver_change} and {worth[taker] + taker_change}"
            )
        case Rival(rival):
            bundles = " ".join(bundle_text(graph, bundle) for bundle in rival)
            better = values(graph, rival)
            if notion is Efficiency.SO:
                return f"{bundles} has welfare {sum(better)}, against {sum(worth)}"
            return f"{bundles} dominates it, with values {better} against {worth}"


def _envy(graph: Graph, allocation: Allocation, envy: Envy, notion: Goal | Efficiency) -> str:
    worth = values(graph, allocation)
    text = (
        f"agent {envy.envious + 1}, with {worth[envy.envious]}, envies agent {envy.envied + 1}'s "
        f"{bundle_text(graph, allocation[envy.envied])}, worth {worth[envy.envied]}"
    )
    if envy.vertex is None:
        return text
    is_best = not isinstance(notion, Goal) or notion.fairness is not Fairness.EFX
    removal = f"{graph.names[envy.vertex]}{', its best removal,' if is_best else ''}"
    return f"{text}; without {removal} it is still worth {envy.remainder}"
