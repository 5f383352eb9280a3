"""What exports and the report call a stored witness, and how they colour it."""

from hashlib import sha256

from cutfair.catalog.argument import explain
from cutfair.catalog.argument_words import counted
from cutfair.catalog.queries import StoredWitness
from cutfair.model.allocation import Allocation
from cutfair.model.deadline import Deadline
from cutfair.model.errors import OutOfTimeError
from cutfair.model.goals import Fairness, Goal
from cutfair.model.graph6 import from_graph6
from cutfair.model.notions import require_meets
from cutfair.search import native
from cutfair.search.invariants import Invariants

_SECONDS = 2


def graph_stem(witness: StoredWitness) -> str:
    """A file name for the graph. graph6 is none: it has `\\` and `|`, and needs letter case."""
    digest = sha256(witness.graph6.encode()).hexdigest()[:10]
    return f"m{witness.vertices}-e{witness.edges}-{digest}"


def witness_stem(witness: StoredWitness) -> str:
    goal = str(Goal.parse(witness.goal)).lower().replace("+", "-").replace("/", "_")
    return f"{goal}-n{witness.agents}-{graph_stem(witness)}"


def graph_title(witness: StoredWitness) -> str:
    return witness.name or witness.graph6


def witness_title(witness: StoredWitness) -> str:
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


def nearest_miss(witness: StoredWitness) -> Allocation | None:
    """The efficient allocation that comes nearest to EF1; None if finding it takes too long."""
    graph, goal = from_graph6(witness.graph6), Goal.parse(witness.goal)
    if argument := explain(graph, witness.agents, goal):
        return argument.cases[0].allocation
    try:
        alpha, allocation = native.best_alpha(
            graph, witness.agents, goal.efficiency, Deadline.after(_SECONDS)
        )
    except OutOfTimeError:
        return None
    if alpha:
        require_meets(graph, allocation, witness.agents, Goal(Fairness.EF1, goal.efficiency, alpha))
    return allocation
