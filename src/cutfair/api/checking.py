"""`check`: which notions hold for a given allocation, and why the others do not."""

from collections.abc import Hashable, Iterable
from dataclasses import dataclass
from fractions import Fraction

from cutfair.formats.bundles import parse_bundles, to_allocation
from cutfair.formats.reading import ColumnNames, GraphLike, as_graph
from cutfair.model.allocation import named_bundles, values_in_units
from cutfair.model.amounts import Amount
from cutfair.model.deadline import Deadline
from cutfair.model.errors import InputError, OutOfTimeError
from cutfair.model.goals import Goal, GoalLike, Goals
from cutfair.model.notions import EF1, FURTHER_NOTIONS, NOTIONS, Notion
from cutfair.model.notions.envy import ef1_factor
from cutfair.model.results import GraphResult
from cutfair.search.engines.judging import find_violation


@dataclass(frozen=True)
class CheckResult(GraphResult):
    """`notions` maps the name of each notion to True, False, or None for unknown.

    `reasons` explains each that is not True. `alpha` is the allocation's factor for a-EF1.
    The result has no truth of its own: `meets(goal)` gives True, False, or None for unknown, and
    raises `InputError` for a notion that was not checked.
    """

    allocation: list[list[Hashable]]
    values: list[Amount]
    alpha: Fraction
    notions: dict[str, bool | None]
    reasons: dict[str, str]

    brief = "values alpha notions reasons"

    def __bool__(self) -> bool:
        raise InputError("a check is neither true nor false: ask it whether it meets(goal)")

    def meets(self, goal: GoalLike) -> bool | None:
        holds = [self._holds(notion) for notion in Goal.parse(goal).notions]
        return False if False in holds else None if None in holds else True

    def _holds(self, notion: Notion) -> bool | None:
        if str(notion) in self.notions:
            return self.notions[str(notion)]
        if self.notions.get(notion.name):
            return True
        if notion.name == EF1:
            return self.alpha >= notion.factor
        raise InputError(f"{notion} was not checked: give it to check, as goals={str(notion)!r}")


def check(
    graph: GraphLike,
    allocation: Iterable[Iterable[Hashable]] | str | GraphResult,
    *,
    weight: str | None = None,
    columns: ColumnNames = None,
    repeats: str | None = None,
    goals: Goals = (),
    all_notions: bool = False,
    timeout: float | None = None,
) -> CheckResult:
    """Check an allocation against EF, EFX, EF1, wTS, TS, PO and SO, and any further notions.

    Args:
        graph: A networkx graph, a file, a graph6 string or a name such as "K2,3".
        allocation: Bundles of the graph's own vertex names, text such as "a,b|c", or a result.
        weight: The edge attribute or column of the weights; by default every edge counts 1.
        columns: A table's columns for the ends and perhaps the weight, such as "u,v,weight".
        repeats: "sum" or "max": what an edge weighs that is listed twice, or both ways.
        goals: Goals whose notions are checked too, such as "EF3+MMS" or a function of yours.
        all_notions: Also check EFX00, EFXpm, EF2, MMS, LEXIMIN and MNW.
        timeout: The most seconds; the notions that need a search are unknown past it.

    Returns: Which notions hold, and why the others do not.
    Raises: InputError if the bundles are no allocation of the graph.

    >>> result = check("K2,3", [[0], [1], [2, 3, 4]])
    >>> result.notions["SO"], result.notions["EF1"], str(result.alpha)
    (True, False, '3/4')
    """
    graph = as_graph(graph, weight=weight, columns=columns, repeats=repeats)
    given = parse_bundles(allocation, graph) if isinstance(allocation, str) else allocation
    bundles = to_allocation(graph, given)
    deadline = Deadline.after(timeout)
    notions: dict[str, bool | None] = {}
    reasons = {}
    for notion in _notions_to_check(goals, all_notions):
        try:
            violation = find_violation(graph, bundles, notion, deadline)
        except (OutOfTimeError, InputError) as error:  # The second is a size limit.
            notions[str(notion)], reasons[str(notion)] = None, str(error)
            continue
        notions[str(notion)] = violation is None
        if violation is not None:
            reasons[str(notion)] = violation.explain(graph, bundles)
    worth, alpha = values_in_units(graph, bundles), ef1_factor(graph, bundles)
    return CheckResult(named_bundles(graph, bundles), worth, alpha, notions, reasons)._about(graph)


def _notions_to_check(goals: Goals, all_notions: bool) -> list[Notion]:
    # `alpha` answers for every a-EF1.
    parsed = Goal.parse_each(goals)
    asked = (notion for goal in parsed for notion in goal.notions if notion.name != EF1)
    usual = (one for one in NOTIONS if all_notions or one not in FURTHER_NOTIONS)
    return list(dict.fromkeys([*usual, *asked]))
