"""Deciding one graph, or one allocation: the quick tries first, then the exact engines."""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from functools import partial

from cutfair.algorithms import strongest_algorithm
from cutfair.algorithms.board import Run
from cutfair.model.allocation import Allocation, has_few_partitions, values, welfare
from cutfair.model.errors import CheckError, InputError, OutOfTimeError
from cutfair.model.goals import Goal, require_meets
from cutfair.model.graph import Graph
from cutfair.model.limits import NEVER, Deadline
from cutfair.model.notions import EF, EF1, EFFICIENCY_CHAIN, FAIRNESS_CHAIN, MMS, PO, SO, TS, Notion
from cutfair.model.notions.envy import ef1_factor
from cutfair.model.notions.notion import Violation
from cutfair.model.notions.optimality import MERIT_OF, MERITS, BetterPartition, Merit, dominates
from cutfair.model.notions.transfers import ts_violation
from cutfair.model.questions import Question
from cutfair.search.core import MAX_VERTICES, core, encode
from cutfair.search.engines import Optimiser, decider, listing, native, race
from cutfair.search.engines.quick_tries import Climber, equal_values, least_gain, peel

# The core's own local search and exact search settle most graphs in this time.
_FIRST_LOOK_SECONDS = 0.02
_CLIMBING_ROUNDS = 30
_LEVELLING_STEPS = 5000


_GLOBAL = (PO, *MERIT_OF)


@dataclass(frozen=True)
class Answer:
    """An allocation that has passed the model's checks, or None if there is none."""

    method: str
    allocation: Allocation | None


def solve(graph: Graph, agents: int, goal: Goal, engine: str, deadline: Deadline) -> Answer:
    if engine == "auto":
        answer = _solve_auto(graph, agents, goal, deadline)
    else:
        answer = Answer(engine, decider(engine).find_allocation(graph, agents, goal, deadline))
    if answer.allocation is not None:
        require_meets(graph, answer.allocation, agents, goal)
    return answer


def _solve_auto(graph: Graph, agents: int, goal: Goal, deadline: Deadline) -> Answer:
    if graph.order <= MAX_VERTICES:
        with suppress(OutOfTimeError):
            first_look = deadline.within(_FIRST_LOOK_SECONDS)
            return Answer("native", native.find_allocation(graph, agents, goal, first_look))
    is_ef = goal.fits_chains and goal.fairness == EF
    shared = equal_values(graph, agents, goal.efficiency) if is_ef else ()
    if is_ef and not shared:
        return Answer("counting", None)
    for method, allocation, is_optimal in _quick_tries(graph, agents, goal, shared, deadline):
        if _meets(graph, allocation, goal, is_optimal, deadline):
            return Answer(method, allocation)
        if shared and _rules_out_ef(values(graph, allocation), shared[-1], goal):
            return Answer("counting", None)

    def ask(engine: Optimiser, limit: Deadline) -> Allocation | None:
        return engine.find_allocation(graph, agents, goal, limit)

    if goal.has_encoding:
        return Answer(*race(graph, ask, deadline))
    if graph.order > MAX_VERTICES:
        raise InputError(
            f"the quick tries found no {goal} allocation, and an exact search for that goal "
            f"takes at most {MAX_VERTICES} vertices, not {graph.order}"
        )
    return Answer("native", native.find_allocation(graph, agents, goal, deadline))


def _quick_tries(
    graph: Graph, agents: int, goal: Goal, shared: Sequence[int], deadline: Deadline
) -> Iterator[tuple[str, Allocation, bool]]:
    """Each allocation with its method, and whether it is known to be SO.

    For EF, `shared` holds the values that all agents might have in common, in ascending order.
    """
    deadline.check()
    climber = Climber(graph, agents)
    for allocation in climber.rounds(_CLIMBING_ROUNDS, deadline):
        yield "local search", allocation, False
    if shared:
        gain = least_gain(agents, goal.efficiency) if goal.efficiency else -math.inf
        yield "local search", climber.level(shared[-1], gain, _LEVELLING_STEPS, deadline), False
    algorithm = strongest_algorithm(graph, agents)
    allocation = algorithm.run(graph, agents, Run(deadline=deadline))
    yield f"the algorithm {algorithm.name}", allocation, False
    if goal.premise in _GLOBAL:
        optimum = social_optimum(graph, agents, deadline)
        for allocation in Climber(graph, agents, optimum).rounds(_CLIMBING_ROUNDS, deadline):
            yield "local search from an optimum", allocation, True


def _meets(
    graph: Graph, allocation: Allocation, goal: Goal, is_optimal: bool, deadline: Deadline
) -> bool:
    """Whether it is seen to meet the goal without a look at other partitions."""
    worth = values(graph, allocation)
    is_optimal = is_optimal or sum(worth) == 2 * graph.total_weight
    # The greatest welfare, shared out as evenly as can be, is the best by every merit.
    is_even = max(worth) - min(worth) <= 1
    settled = [notion for notion in _GLOBAL if is_optimal and (is_even or notion in (PO, SO))]
    # No partition's least value is above the mean of the greatest welfare.
    mean = sum(worth) // len(worth)
    shares = (notion for notion in goal.notions if notion.name == MMS and is_optimal)
    settled += [notion for notion in shares if min(worth) >= notion.factor * mean]
    rest = [notion for notion in goal.notions if notion not in settled]
    if any(notion.is_global for notion in rest):
        return False
    return Goal(*rest).violation(graph, allocation, deadline) is None


def _rules_out_ef(worth: list[int], most_shared: int, goal: Goal) -> bool:
    """Whether a partition with these values shows that no EF allocation is efficient enough."""
    has_more_welfare = sum(worth) > len(worth) * most_shared
    dominates = has_more_welfare and min(worth) >= most_shared
    return has_more_welfare if goal.efficiency == SO else dominates and goal.efficiency == PO


def social_optimum(graph: Graph, agents: int, deadline: Deadline) -> Allocation:
    """An SO allocation. Only the components of the graph's core need an exact engine."""

    def ask(part: Graph, engine: Optimiser, limit: Deadline) -> Allocation:
        return engine.social_optimum(part, agents, limit)

    bundles: list[set[int]] = [set() for _ in range(agents)]
    dense, _ = peel(graph, agents)
    for component in graph.induced(dense).components:
        members = [dense[vertex] for vertex in component]
        part = graph.induced(members)
        narrow = part.is_weighted and native.optimum_by_elimination(part, agents, deadline)
        optimum = narrow or race(part, partial(ask, part), deadline)[1]
        for bundle, share in zip(bundles, optimum, strict=True):
            bundle.update(members[vertex] for vertex in share)
    return Climber(graph, agents, tuple(map(frozenset, bundles))).allocation


def best_alpha(
    graph: Graph, agents: int, efficiency: Notion | None, engine: str, deadline: Deadline
) -> tuple[Fraction, Allocation]:
    """The greatest a for a-EF1 with the efficiency notion, and a checked allocation that has it."""

    def ask(optimiser: Optimiser, limit: Deadline) -> tuple[Fraction, Allocation]:
        return optimiser.best_alpha(graph, agents, efficiency, limit)

    if engine == "auto":
        _, (alpha, allocation) = race(graph, ask, deadline)
    else:
        alpha, allocation = decider(engine).best_alpha(graph, agents, efficiency, deadline)
    if ef1_factor(graph, allocation) != alpha:
        raise CheckError(f"a solver's allocation does not have the factor {alpha}")
    if alpha > 0:
        require_meets(graph, allocation, agents, Goal(EF1, efficiency, alpha=alpha))
    return alpha, allocation


def best_factor(
    graph: Graph, agents: int, goal: Goal, notion: Notion, engine: str, deadline: Deadline
) -> tuple[Fraction, Allocation | None]:
    """The greatest factor for one notion of the goal, while its others stay as they are."""

    def find(scaled: Goal) -> Allocation | None:
        return solve(graph, agents, scaled, engine, deadline).allocation

    return listing.best_factor(graph, notion, goal.without(notion), find)


def nearest_goals(
    graph: Graph, agents: int, goal: Goal, engine: str, deadline: Deadline
) -> Iterator[tuple[Goal, Allocation]]:
    """For a goal that fails: the fairest that keeps its efficiency, then the reverse."""
    levels = [None, *EFFICIENCY_CHAIN]

    def first_met(goals: list[Goal]) -> list[tuple[Goal, Allocation]]:
        for weaker in goals:
            if allocation := solve(graph, agents, weaker, engine, deadline).allocation:
                return [(weaker, allocation)]
        return []

    if not goal.fits_chains:
        # Each notion in turn gives way to those that it implies, or else is dropped.
        for notion in goal.notions:
            others = goal.without(notion).notions
            eased = [Goal(*others, *notion.weaker)] if notion.factor == 1 else []
            if notion == goal.graded:
                factor, allocation = best_factor(graph, agents, goal, notion, engine, deadline)
                if allocation is not None:
                    yield Goal(notion.with_factor(factor), *others), allocation
                    continue
            yield from first_met(
                [weaker_goal for weaker_goal in (*eased, Goal(*others)) if weaker_goal.notions]
            )
        return
    less_fair = FAIRNESS_CHAIN[FAIRNESS_CHAIN.index(goal.fairness) + 1 :]
    met = first_met([Goal(fairness, goal.efficiency) for fairness in less_fair])
    if not met:
        alpha, allocation = best_alpha(graph, agents, goal.efficiency, engine, deadline)
        met = [(Goal(EF1, goal.efficiency, alpha=alpha), allocation)] if alpha else []
    yield from met
    less_efficient = reversed(levels[: levels.index(goal.efficiency)])
    yield from first_met([goal.with_efficiency(level) for level in less_efficient])


def induced_minimal(graph: Graph, question: Question) -> bool | None:
    """Whether no proper induced subgraph is a witness; None if there are too many to try."""
    if not question.goal.fits_chains:
        return listing.is_induced_minimal(graph, question.agents, question.goal)
    return core.induced_minimal(
        encode(graph), native.encode_question(question.agents, question.goal)
    )


def find_violation(
    graph: Graph, bundles: Allocation, notion: Notion, deadline: Deadline
) -> Violation | None:
    """By the definition, unless there are too many partitions to try."""
    if has_few_partitions(graph.order, len(bundles)):
        return notion.violation(graph, bundles, deadline)
    return quick_violation(graph, bundles, notion, deadline)


def quick_violation(
    graph: Graph, bundles: Allocation, notion: Notion, deadline: Deadline = NEVER
) -> Violation | None:
    """For a notion that compares partitions, an engine finds a better one, which is checked."""
    if notion.name == MMS:
        tolerated = min(values(graph, bundles)) // notion.factor
        worth = [min(tolerated, graph.total_weight)] * len(bundles)
        return _better_by("least", graph, bundles, worth, deadline)
    if notion not in (PO, *MERIT_OF):
        return notion.violation(graph, bundles, deadline)
    if notion.implies(TS) and (move := ts_violation(graph, bundles)):
        return move
    if notion not in (PO, SO):
        return _better_by(MERIT_OF[notion], graph, bundles, values(graph, bundles), deadline)
    own = welfare(graph, bundles)
    if own == 2 * graph.total_weight:
        return None
    if notion == SO:
        optimum = social_optimum(graph, len(bundles), deadline)
        if welfare(graph, optimum) < own:
            raise CheckError("a solver's optimum has less welfare than the given allocation")
        return BetterPartition(optimum, "welfare") if welfare(graph, optimum) > own else None
    _, better = race(graph, lambda engine, by: engine.find_dominating(graph, bundles, by), deadline)
    if better is not None and not dominates(values(graph, better), values(graph, bundles)):
        raise CheckError("a solver's partition does not dominate the allocation")
    return None if better is None else BetterPartition(better)


def _better_by(
    merit: Merit, graph: Graph, bundles: Allocation, worth: list[int], deadline: Deadline
) -> BetterPartition | None:
    """A partition with more merit than the values `worth`, which stand for those of the bundles."""
    own = values(graph, bundles)
    if sum(own) == 2 * graph.total_weight and max(own) - min(own) <= 1:
        return None
    # If any partition is better, a TS allocation is.
    lister = listing.Lister.of(len(bundles), Goal(TS), merges_twins=True)
    better = next(lister.allocations(graph, deadline, threshold=(merit, worth, True)), None)
    if better is not None and MERITS[merit](values(graph, better)) <= MERITS[merit](worth):
        raise CheckError("a solver's partition is no better than the allocation")
    return None if better is None else BetterPartition(better, merit)
