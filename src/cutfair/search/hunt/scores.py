"""How nearly a graph fails a goal."""

import math
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import islice
from operator import sub

from cutfair.model.allocation import Allocation, gain, values
from cutfair.model.errors import OutOfTimeError
from cutfair.model.goals import Goal
from cutfair.model.graph import Graph
from cutfair.model.graph6 import from_graph6, order_of
from cutfair.model.notions import FAIRNESS_CHAIN, LEXIMIN, SO, Notion
from cutfair.model.own.functions import cache_for_one_call
from cutfair.model.questions import Question
from cutfair.search.canonical import Key
from cutfair.search.core import Encoded, core, encode_with_weights
from cutfair.search.engines.listing import LEVEL_OF, Lister, best_factor
from cutfair.search.engines.native import encode_question

# A graph that takes longer is passed over. Steps, unlike seconds, keep a seed's walk the same.
_MOST_STEPS = 100_000
_MOST_STEPS_FOR_A_CANDIDATE = 1_000_000
_WEIGHT_OF_STRICTER_GOALS = 0.2
_TIE_BREAK = 0.02
_STEP_TO_UNFAIR = 0.15
_WEIGHTED_STEP_TO_UNFAIR = 0.7
_MOST_EXCESS = 0.5
_MOST_SLACK = 1.5
_MOST_TIES = 16
_PLENTY = 8
_LEXIMIN = Goal(LEXIMIN)


@dataclass(frozen=True)
class Score:
    """How a graph does. Lower `energy` is nearer to failing, or fails worse.

    `alpha` is its best factor for a-EF1 with the goal's efficiency notion, or for the goal's
    a-EFX or a-MMS; None for any other goal outside the chains.
    `also_fails` holds the stricter goals that it fails, if it passes the goal by a full EF1.
    """

    graph6: str
    is_witness: bool
    alpha: Fraction | None
    energy: float
    also_fails: tuple[Goal, ...] = ()
    weights: tuple[int, ...] | None = None

    @property
    def key(self) -> Key:
        return Key(self.graph6, self.weights)

    @property
    def size(self) -> tuple[int, int]:
        return order_of(self.graph6), len(self.weights or from_graph6(self.graph6).edges)

    @property
    def total_size(self) -> tuple[int, int, int]:
        """Vertices, edges and total weight. Of two graphs that fail alike, the smaller is kept."""
        return *self.size, sum(self.weights or ())


def _stricter_goals(goal: Goal) -> list[Goal]:
    fairer = [Goal(fairness, goal.efficiency) for fairness in FAIRNESS_CHAIN]
    more_efficient = list(LEVEL_OF)[LEVEL_OF[goal.efficiency] + 1 :]
    return [
        *fairer[: FAIRNESS_CHAIN.index(goal.fairness)][-1:],
        *(Goal(goal.fairness, efficiency) for efficiency in more_efficient),
    ]


def _attainment(
    graph: Encoded, agents: int, goal: Goal, steps: int = _MOST_STEPS
) -> tuple[Fraction, Fraction] | None:
    """The best factor for a-EF1, and the share of the goal's fairness that can be reached."""
    question = encode_question(agents, goal)
    try:
        grade, _ = core.fairest_allocation(graph, question, math.inf, steps)
    except core.LimitReachedError:
        return None
    reached, whole = Fraction(*grade), Fraction(1)
    return min(reached, whole), min(reached / Fraction(*question[2]), whole)


def _score_by_scarcity(key: Key, question: Question) -> Score | None:
    """Any notion can be counted: the fewer allocations meet it, the nearer it is to failing."""
    lister = _lister(question.agents, question.goal)
    met = 0
    try:
        for _ in islice(lister.allocations(key.graph, steps=_MOST_STEPS), _PLENTY):
            met += 1
    except OutOfTimeError:
        if not met:
            return None
        met = _PLENTY
    energy = 1 + _WEIGHT_OF_STRICTER_GOALS * met / _PLENTY if met else 0.0
    return Score(key.graph6, not met, None, energy, weights=key.weights)


def _score_by_factor(key: Key, question: Question, notion: Notion) -> Score | None:
    """For a-EFX and a-MMS: the lower the best factor, the nearer it is to failing."""
    graph, goal = key.graph, question.goal

    def find(scaled: Goal) -> Allocation | None:
        return next(_lister(question.agents, scaled).allocations(graph, steps=_MOST_STEPS), None)

    try:
        factor, _ = best_factor(graph, notion, goal.without(notion), find)
    except OutOfTimeError:
        return None
    if factor < 1:
        return Score(key.graph6, factor < notion.factor, factor, float(factor), weights=key.weights)
    exact = Goal(notion.with_factor(Fraction(1)), *goal.notions)
    scarce = _score_by_scarcity(key, Question(question.agents, exact))
    return scarce and replace(scarce, alpha=factor)


def _has_slack(goal: Goal) -> bool:
    """Whether a leximin allocation is efficient enough, and so must be unfair on a witness."""
    return goal.is_ef1 and goal.efficiency != SO


def _some_allocations(graph: Graph, agents: int, goal: Goal) -> list[Allocation]:
    """Empty if they take too long."""
    listed = _lister(agents, goal).allocations(graph, steps=_MOST_STEPS)
    try:
        return list(islice(listed, _MOST_TIES))
    except OutOfTimeError:
        return []


@cache_for_one_call(maxsize=128)
def _lister(agents: int, goal: Goal) -> Lister:
    return Lister.of(agents, goal, merges_twins=True)


def slack(graph: Graph, agents: int) -> float:
    """How far the fairest leximin allocation is from failing EF1. On a witness it is below 1."""
    greatest = _some_allocations(graph, agents, _LEXIMIN)
    return max((_slack_of(graph, allocation) for allocation in greatest), default=_MOST_SLACK)


def _weighted_energy(graph: Graph, agents: int, goal: Goal) -> float:
    """By the slack; below 1, by how nearly leximin dominates the allocations that meet the goal."""
    if (room := slack(graph, agents)) >= 1:
        return room + _WEIGHTED_STEP_TO_UNFAIR
    greatest = sorted(values(graph, _some_allocations(graph, agents, _LEXIMIN)[0]))
    excesses = (
        sum(max(0, excess) for excess in map(sub, sorted(values(graph, allocation)), greatest))
        for allocation in _some_allocations(graph, agents, goal)
    )
    return 1 + _TIE_BREAK + min(max(excesses, default=math.inf) / greatest[0], _MOST_EXCESS)


def _slack_of(graph: Graph, allocation: Allocation) -> float:
    """The least value, over the most that any bundle keeps without its best vertex."""
    worth = values(graph, allocation)
    kept = max(
        whole - max(gain(graph, bundle, vertex) for vertex in bundle)
        for bundle, whole in zip(allocation, worth, strict=True)
    )
    return min(min(worth) / kept, _MOST_SLACK) if kept > 0 else _MOST_SLACK


@cache_for_one_call(maxsize=50_000)
def score(graph6: str, question: Question, weights: tuple[int, ...] | None = None) -> Score | None:
    """None for a graph that is too hard to decide quickly."""
    goal, key = question.goal, Key(graph6, weights)
    if goal.graded:
        return _score_by_factor(key, question, goal.graded)
    if not goal.fits_chains:
        return _score_by_scarcity(key, question)
    graph = key.graph
    encoded = encode_with_weights(graph) if weights else graph6
    exact = Goal(goal.fairness, goal.efficiency)
    attained = _attainment(encoded, question.agents, exact)
    if attained is None and _has_slack(goal) and slack(graph, question.agents) < 1:
        attained = _attainment(encoded, question.agents, exact, _MOST_STEPS_FOR_A_CANDIDATE)
    if attained is None:
        return None
    alpha, share = attained
    if share < 1:
        return Score(graph6, share < goal.alpha, alpha, float(share), weights=weights)
    if weights and _has_slack(goal):
        energy = _weighted_energy(graph, question.agents, exact)
        return Score(graph6, False, alpha, energy, weights=weights)
    # Nearly all graphs pass outright, so the walk is led by the stricter goals that they fail.
    shares = {
        stricter: attained[1]
        if (attained := _attainment(encoded, question.agents, stricter))
        else 1
        for stricter in _stricter_goals(exact)
    }
    margin = sum(shares.values()) / len(shares) if shares else 1
    failed = tuple(stricter for stricter, reached in shares.items() if reached < 1)
    energy = 1 + _WEIGHT_OF_STRICTER_GOALS * float(margin)
    if _has_slack(goal):
        # The stricter goals only break ties here: they lead to graphs that fail SO and no more.
        room = slack(graph, question.agents)
        energy = 1 + _TIE_BREAK * float(margin) + (0 if room < 1 else room - 1 + _STEP_TO_UNFAIR)
    return Score(graph6, False, alpha, energy, failed, weights)
