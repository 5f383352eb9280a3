"""Which order settles a size fastest. Every order that `Size` accepts gives the same witnesses."""

from collections.abc import Iterable
from functools import partial
from itertools import combinations, product
from random import Random

from cutfair.encodings.sizes.class_rules import ALL_GRAPHS, ClassRules
from cutfair.encodings.sizes.own_reasons import verdict
from cutfair.encodings.sizes.shards import MAX_VERTICES, PLAIN_ORDERS, Order, Size, orders_for
from cutfair.model.allocation import from_owners, value
from cutfair.model.errors import InputError
from cutfair.model.goals import Goal
from cutfair.model.graph import Graph
from cutfair.model.notions import EFX00, LEXIMIN, PO, SO, TS, WTS
from cutfair.model.own.notions import OwnNotion
from cutfair.model.questions import Question

_TRIALS = 30


def size_for(
    vertices: int, question: Question, graph_class: ClassRules = ALL_GRAPHS, *, lemmas: bool = True
) -> Size:
    """The question about all graphs of one size, in the order that suits it.

    >>> size_for(16, Question(5, Goal.parse("EF1+PO"))).order
    <Order.WELFARE: 'welfare'>
    """
    goal = question.goal
    if not orders_for(goal):
        lacking = next(notion for notion in goal.notions if not orders_for(Goal(notion)))
        raise InputError(
            f"prove cannot take {goal}, as it knows no reason why an allocation is {lacking}; "
            "`cutfair search` takes any goal"
        )
    if question.agents < vertices <= MAX_VERTICES:
        _try_functions(vertices, question)
    has_lemmas = orders_for(goal) != list(PLAIN_ORDERS)
    order = _order_with_lemmas(question) if lemmas and has_lemmas else _plain_order(goal)
    return Size(vertices, question.agents, goal, order, graph_class)


def _try_functions(vertices: int, question: Question) -> None:
    """Before any work, refuse one that a few trials show to read the graph or its numbering."""
    agents, chance = question.agents, Random(0)
    own = [notion for notion in question.goal.notions if isinstance(notion, OwnNotion)]
    for notion, _ in product(own, range(_TRIALS)):
        pairs = combinations(range(vertices), 2)
        edges = [(u, v) for u, v in pairs if v == u + 1 or chance.random() < 0.3]
        owners = [*range(agents), *chance.choices(range(agents), k=vertices - agents)]
        graph, allocation = Graph.from_edges(vertices, edges), from_owners(owners, agents)
        verdict(notion.function, allocation, partial(value, graph))
        notion.violation(graph, allocation)


def pointer_to_prove(questions: Iterable[Question], vertices: int) -> str:
    """A sentence for the end of a message, if `prove` takes any of these questions."""
    goals = dict.fromkeys(question.goal for question in questions if orders_for(question.goal))
    # Whether it takes a function of the user's shows only when that is run.
    names = [str(goal) for goal in goals if not goal.functions]
    if not names or vertices > MAX_VERTICES:
        return ""
    return f". `cutfair prove` settles {', '.join(names)} without listing the graphs"


def _plain_order(goal: Goal) -> Order:
    if SO in goal.notions and LEXIMIN not in goal.notions:
        return Order.PLAIN_WELFARE
    # Leximin++ leaves far fewer graphs, but its greatest allocation may hold a vertex of no gain.
    if {LEXIMIN, PO, TS, EFX00}.isdisjoint(goal.notions):
        return Order.PLAIN_LEXIMIN_PLUS
    return Order.PLAIN_LEXIMIN


def _order_with_lemmas(question: Question) -> Order:
    efficiency = question.goal.notions[1:]
    # Lemma 6 prunes more with each further agent; the other orders have fewer ties.
    if question.agents >= 5 and efficiency != (LEXIMIN,):
        return Order.WELFARE
    if efficiency in ((), (WTS,)):
        return Order.WTS
    return Order.TS if efficiency == (TS,) else Order.LEXIMIN
