"""Sweeping for a goal outside the chains, one graph at a time."""

from collections.abc import Sequence

from cutfair.model.allocation import has_few_partitions, named_bundles
from cutfair.model.deadline import NEVER, Deadline
from cutfair.model.errors import FunctionError, OutOfTimeError
from cutfair.model.goals import Goal
from cutfair.model.graph6 import from_graph6
from cutfair.model.notions import EF1, EFX, EFX00, EFXPM, TS
from cutfair.search.core import core
from cutfair.search.engines.listing import Lister, find_allocation, is_induced_minimal
from cutfair.search.questions import Question, Tally, Witness


def sweep_by_listing(question: Question, graphs: Sequence[str], timeout: float | None) -> Tally:
    """The tally with every witness. `timeout` is for each graph."""
    agents, goal = question.agents, question.goal
    # A sweep meets each graph in one labelling only, so its notions cannot look at names.
    lister = Lister.of(agents, goal, merges_twins=True)
    witnesses, unknown = [], 0
    for graph6 in graphs:
        deadline = NEVER if timeout is None else Deadline.after(timeout)
        try:
            if lister.has_allocation(graph6, deadline):
                continue
            canonical = core.canonical_graph6(graph6)
            if goal.functions:
                confirm_as_stored(canonical, question, deadline)
        except OutOfTimeError:
            unknown += 1
            continue
        graph = from_graph6(graph6)
        is_minimal = is_induced_minimal(graph, agents, goal, Deadline.after(timeout))
        witnesses.append(Witness(canonical, len(graph.edges), is_minimal, None))
    return Tally(question, len(graphs), len(witnesses), unknown, tuple(witnesses), None)


def confirm_as_stored(graph6: str, question: Question, deadline: Deadline) -> None:
    """Decide a small witness as `decide` would: in its stored numbering, with twins told apart."""
    graph, agents, goal = from_graph6(graph6), question.agents, question.goal
    if not has_few_partitions(graph.order, agents):
        return
    if found := find_allocation(graph, agents, goal, deadline):
        raise FunctionError(
            f"{goal} depends on how the vertices are numbered, or on chance, so no answer would be "
            f"sound. The bundles {named_bundles(graph, found)} of {graph6} meet it, and in another "
            "numbering none do"
        )


def stricter_chain_goal(goal: Goal) -> Goal | None:
    """A goal of the chains that implies this one where no vertex is isolated, if one is near.

    Only its witnesses can be this goal's, and the core lists those far faster.

    >>> [str(stricter_chain_goal(Goal.parse(text))) for text in ("EF2+PO", "EFX00", "EF1+MMS")]
    ['EF1+PO', 'EFX+TS', 'None']
    """
    notions = []
    for notion in goal.notions:
        # Two agents never envy. With more, TS makes every gain positive, so there is no chore.
        if notion in (EFX00, EFXPM):
            notions += [EFX, TS]
        elif notion.name == EFX:
            notions.append(EFX)
        else:
            notions.append(EF1 if notion.removals > 1 else notion)
    stricter = Goal(*notions)
    return stricter if stricter.fits_chains else None
