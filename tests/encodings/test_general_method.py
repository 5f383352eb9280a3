"""The formulas for any goal are not too tight, since that would give a false zero with a proof."""

import random
from collections import Counter
from functools import cache, partial
from itertools import combinations, permutations, product

import pytest
from proof_support import sorted_labelling

import cutfair
from cutfair.encodings.formula import Formula, Solver
from cutfair.encodings.sizes import general_method, own_reasons
from cutfair.encodings.sizes.class_rules import ClassRules, Cut, Subgraph
from cutfair.encodings.sizes.formulas import ShardFormula
from cutfair.encodings.sizes.general_method import UnknownTerms, conditions_of
from cutfair.encodings.sizes.rivals import Ground, Rival, grounds_of
from cutfair.encodings.sizes.shards import PLAIN_ORDERS, Order, Size, SizeShard, shards_of
from cutfair.encodings.sizes.unknown_graph import UnknownGraph, members
from cutfair.model.allocation import partitions, values
from cutfair.model.errors import CheckError, InputError
from cutfair.model.goals import Goal
from cutfair.model.graph import Graph
from cutfair.model.graph6 import from_graph6
from cutfair.model.limits import NEVER
from cutfair.model.notions import chores, envy, optimality, transfers
from cutfair.search.proving.rival_search import KnownTerms
from cutfair.search.sources.classes import GraphClass

LOCAL = ["EF", "EF1", "EFX", "EFX00", "EFXpm", "EF2", "3/4-EF1", "2/3-EFX", "wTS", "TS"]
GLOBAL = ["PO", "SO", "MMS", "3/4-MMS", "LEXIMIN"]
# Where a reason misses no allocation that meets its notion.
LEXIMIN, LEXIMIN_PLUS, WELFARE = PLAIN_ORDERS
EXACT = {
    LEXIMIN: [*LOCAL, "MMS", "3/4-MMS"],
    LEXIMIN_PLUS: [*LOCAL, "MMS", "3/4-MMS"],
    WELFARE: [*LOCAL, "SO"],
}
CLASSES = (
    "all bipartite tree planar outerplanar triangle-free,planar planar,girth=5 connected "
    "min-degree=2,max-degree=3 min-edges=6,max-edges=8"
)


@cutfair.notion(symmetric=True)
def balanced(allocation):
    sizes = [len(bundle) for bundle in allocation.bundles]
    return max(sizes) - min(sizes) <= 1


def first_is_near(allocation):
    """It tells the agents apart, and depends on the values themselves."""
    first, second, *_ = allocation.bundles
    return 2 * allocation.low >= allocation.value(first | second) >= allocation.values[0]


def rank(graph, allocation, order):
    worth = values(graph, allocation)
    if order is LEXIMIN_PLUS:
        return sorted(zip(worth, map(len, allocation), strict=True))
    return sum(worth) if order is Order.PLAIN_WELFARE else 0, sorted(worth)


def masks(allocation):
    return tuple(sum(1 << vertex for vertex in bundle) for bundle in allocation)


@cache
def random_graphs():
    chance, graphs = random.Random(21), []
    while len(graphs) < 24:
        order, density = chance.choice([5, 6, 7, 7]), chance.choice([0.25, 0.4, 0.6, 0.8])
        pairs = combinations(range(order), 2)
        graph = Graph.from_edges(order, [pair for pair in pairs if chance.random() < density])
        if not graph.isolated:
            graphs.append((graph, (3, 4, 3, 2)[len(graphs) % 4]))
    # The densest graphs of two classes.
    fan = [(0, v) for v in range(1, 6)] + [(v, v + 1) for v in range(1, 5)]
    octahedron = [(u, v) for u, v in combinations(range(6), 2) if v - u != 3]
    graphs += [(Graph.from_edges(6, fan), 3), (Graph.from_edges(6, octahedron), 3)]
    # Here the greatest welfare and the greatest least value do not go together.
    return [*graphs, (from_graph6("EBYW"), 3)]


def chosen(graph, size):
    """The graph, labelled for its greatest allocation by the definitions; and that one's shard."""
    ranked = (
        each for each in partitions(graph.order, size.agents) if size.has_shape_of(masks(each))
    )
    greatest = max(ranked, key=lambda allocation: rank(graph, allocation, size.order))
    by_size = sorted(greatest, key=len, reverse=size.order is not LEXIMIN_PLUS)
    graph, shape = sorted_labelling(graph, by_size)
    return graph, SizeShard(size, shape)


def edge_literals(unknown, graph):
    edges = set(graph.edges)
    return [unknown.edge[pair] * (1 if pair in edges else -1) for pair in unknown.pairs]


def holding(graph, shard, rivals):
    """For each rival, whether its clause rules the graph out."""
    unknown = UnknownGraph(Formula(NEVER), shard.bundles)
    switches = unknown.formula.fresh(len(rivals))
    for switch, rival in zip(switches, rivals, strict=True):
        conditions = conditions_of(unknown, shard.size, rival)
        unknown.formula.add(-switch, *[-condition for condition in conditions])
    with Solver(unknown.formula, NEVER) as solver:
        return [solver.solve([*edge_literals(unknown, graph), on]) is None for on in switches]


def some_allocations(graph, shard, count):
    """The greatest few and random others, with the bundles in any order."""
    chance = random.Random(len(graph.edges))
    every = sorted(
        partitions(graph.order, shard.size.agents),
        key=lambda allocation: rank(graph, allocation, shard.size.order),
    )
    picked = [*every[-count // 2 :], *chance.sample(every, count // 2)]
    return [tuple(chance.sample(allocation, len(allocation))) for allocation in picked]


def values_of_chosen(graph, shard):
    return values(graph, [{v for v in graph.vertices if mask >> v & 1} for mask in shard.bundles])


def check_reasons(text, order):
    """Each reason implies its notion, and holds on the graph that it came from."""
    goal, chance, seen = Goal.parse(text), random.Random(1), Counter()
    for graph, agents in random_graphs():
        graph, shard = chosen(graph, Size(graph.order, agents, goal, order))
        had, cases = values_of_chosen(graph, shard), []
        for allocation in some_allocations(graph, shard, 6):
            meets = goal.violation(graph, allocation) is None
            terms = KnownTerms(shard.size, graph, had, allocation)
            slack, offset = terms.slack_of(goal.notions[0]), terms.base - min(had)
            assert slack is not None or not meets or text not in EXACT[order]
            if slack is not None:
                cases.append(
                    (Rival(Ground.MEETS, masks(allocation), offset, (slack,)), meets, True)
                )
            for shift, guess in [(0, 0), (chance.randint(-1, 1), chance.randint(0, 3))]:
                rival = Rival(Ground.MEETS, masks(allocation), offset + shift, (guess,))
                cases.append((rival, meets, False))
        verdicts = holding(graph, shard, [rival for rival, _, _ in cases])
        for (rival, meets, was_found), holds in zip(cases, verdicts, strict=True):
            assert meets or not holds, (graph, rival)
            assert holds or not was_found, (graph, rival)
            seen[holds] += 1
    assert seen[True] > 0
    assert seen[False] > 0


def check_greater_rivals(order):
    """No ground holds against a greatest allocation, and the formula starts by admitting it."""
    for goal in (Goal.parse("EFX"), Goal.parse(["EF1", balanced])):
        for graph, agents in random_graphs():
            graph, shard = chosen(graph, Size(graph.order, agents, goal, order))
            assert shard in shards_of(shard.size)
            built = ShardFormula(shard, NEVER)
            for allocation in some_allocations(graph, shard, 8):
                for ground in set(grounds_of(shard.size)) - {Ground.MEETS}:
                    for winner in range(
                        agents if shard.size.has_shape_of(masks(allocation)) else 0
                    ):
                        built.add_rival(Rival(ground, masks(allocation), winner))
            with Solver(built.formula, NEVER) as solver:
                assert solver.solve(edge_literals(built.graph, graph)), (graph, shard)


def check_outranking(order):
    """Against an allocation that need not be greatest, the ground holds just for greater ones."""
    chance, seen = random.Random(2), Counter()
    for graph, agents in random_graphs()[:12]:
        every = list(partitions(graph.order, agents))
        given = chance.choice(every)
        graph, shape = sorted_labelling(graph, sorted(given, key=len))
        shard = SizeShard(Size(graph.order, agents, Goal.parse("EFX"), order), shape)
        given = [frozenset(members(bundle)) for bundle in shard.bundles]
        # Those with the same least value are the ones that a wrong tie-break would misjudge.
        level = [each for each in every if min(values(graph, each)) == min(values(graph, given))]
        for other in chance.sample(level, min(len(level), 8)):
            seatings = product(permutations(masks(other)), range(agents))
            rivals = [Rival(Ground.OUTRANKS, *seating) for seating in seatings]
            is_greater = rank(graph, other, order) > rank(graph, given, order)
            assert any(holding(graph, shard, rivals)) == is_greater, (graph, shard, other)
            seen[is_greater] += 1
    assert min(seen[True], seen[False]) > 0


def check_classes():
    seen = set()
    for text in CLASSES.split():
        rules, graph_class = ClassRules.parse(text), GraphClass.parse(text)
        for graph, agents in random_graphs():
            assert rules.contains(graph) == graph_class.contains(graph)
            if rules.contains(graph):
                seen.add(text)
                size = Size(graph.order, agents, Goal.parse("EF1+SO"), Order.PLAIN_WELFARE, rules)
                labelled, shard = chosen(graph, size)
                built = ShardFormula(shard, NEVER)
                with Solver(built.formula, NEVER) as solver:
                    assert solver.solve(edge_literals(built.graph, labelled)), (text, graph)
    assert seen == set(CLASSES.split())


def check_own_reasons():
    """A reason that was read on one graph holds there, and on others only where the notion does."""
    goal, seen = Goal.parse(first_is_near), Counter()
    for graph, agents in random_graphs():
        graph, shard = chosen(graph, Size(graph.order, agents, goal, Order.PLAIN_LEXIMIN))
        had, found = values_of_chosen(graph, shard), {}
        for allocation in some_allocations(graph, shard, 6):
            terms = KnownTerms(shard.size, graph, had, allocation)
            assert (terms.own_details() is None) == (not goal.meeting_order(graph, allocation))
            if details := terms.own_details():
                found[Rival(Ground.MEETS, masks(allocation), -min(had), details)] = allocation
        assert all(holding(graph, shard, list(found)))
        for pair in list(combinations(graph.vertices, 2))[::3]:
            other = Graph.from_edges(graph.order, set(graph.edges) ^ {pair})
            for rival, holds in zip(found, holding(other, shard, list(found)), strict=True):
                seated = tuple(found[rival][agent] for agent in rival.details[:agents])
                assert not holds or goal.violation(other, seated) is None
                seen[holds] += 1
    assert min(seen[True], seen[False]) > 0


@pytest.mark.parametrize("text", [*LOCAL, *GLOBAL])
def test_a_reason_implies_its_notion_and_holds_where_it_was_found(text):
    for order in PLAIN_ORDERS if text in GLOBAL else PLAIN_ORDERS[:1]:
        if text != "LEXIMIN" or order is LEXIMIN:
            check_reasons(text, order)


@pytest.mark.parametrize("order", PLAIN_ORDERS)
def test_a_greatest_allocation_is_admitted(order):
    check_greater_rivals(order)


@pytest.mark.parametrize("order", [LEXIMIN, LEXIMIN_PLUS])
def test_a_rival_outranks_exactly_if_it_is_greater(order):
    check_outranking(order)


def test_every_graph_of_a_class_is_admitted():
    check_classes()


def test_the_reason_of_a_users_notion():
    check_own_reasons()


def shifted(method, by):
    return lambda self, vertices, extra=0: method(self, vertices, extra + by)


def always(*arguments):
    return ()


FAULTS = {
    "at most": (UnknownTerms, "value_at_most", shifted(UnknownTerms.value_at_most, 1), "EF1"),
    "at least": (UnknownTerms, "value_at_least", shifted(UnknownTerms.value_at_least, -1), "EF"),
    "gains": (UnknownTerms, "gain_at_most", always, "EFX"),
    "factor": (envy, "tolerates", always, "3/4-EF1"),
    "chores": (chores, "_chores_serve", always, "EFXpm"),
    "goods": (chores, "_goods_serve", always, "EFX00"),
    "stability": (transfers, "_own_gains_reach", always, "wTS"),
    "share": (optimality, "tolerates", always, "3/4-MMS"),
    "best": (UnknownTerms, "is_best", always, "PO"),
    "colouring": (UnknownTerms, "cuts_every_edge", always, "SO"),
    "maximin": (UnknownTerms, "maximin_at_most", always, "MMS"),
}


@pytest.mark.parametrize("fault", FAULTS)
def test_a_planted_fault_in_a_reason_is_caught(monkeypatch, fault):
    *change, text = FAULTS[fault]
    monkeypatch.setattr(*change)
    with pytest.raises(AssertionError, match="Rival"):
        check_reasons(text, LEXIMIN)


def any_low(*arguments, replay=own_reasons.replay):
    return replay(*arguments)._replace(leads={})


def too_few_edges(*arguments, most_edges=ClassRules.most_edges):
    return most_edges(*arguments) - 1


OTHER_FAULTS = {
    "leximin": (general_method, "wins_leximin", always, partial(check_greater_rivals, WELFARE)),
    "shapes": (Size, "has_every_shape", True, partial(check_greater_rivals, LEXIMIN)),
    "gains": (Size, "ranks_by_size", False, partial(check_greater_rivals, LEXIMIN_PLUS)),
    "no sizes": (Size, "ranks_by_size", False, partial(check_outranking, LEXIMIN_PLUS)),
    "sizes": (Size, "ranks_by_size", True, partial(check_outranking, LEXIMIN)),
    "maximin": (Size, "has_greatest_low", True, partial(check_reasons, "MMS", WELFARE)),
    "class": (ClassRules, "most_edges", too_few_edges, check_classes),
    "replay": (general_method, "replay", any_low, check_own_reasons),
}


@pytest.mark.parametrize("fault", OTHER_FAULTS)
def test_a_planted_fault_in_an_order_a_class_or_the_replay_is_caught(monkeypatch, fault):
    *change, check = OTHER_FAULTS[fault]
    monkeypatch.setattr(*change)
    with pytest.raises(AssertionError):
        check()


K33 = [(u, v) for u in range(3) for v in range(3, 6)]


@pytest.mark.parametrize(
    ("text", "edges", "is_obstruction"),
    [
        ("planar", K33, True),
        ("planar", K33[1:], False),
        ("outerplanar", K33[3:], True),
        ("outerplanar", K33[4:], False),
        ("forest", [(0, 1), (1, 2), (2, 3), (0, 3)], True),
        ("forest", [(0, 1), (1, 2), (2, 3)], False),
        ("girth=5", [(0, 1), (1, 2), (2, 3), (0, 3)], True),
        ("girth=5", [(0, 1), (1, 2), (2, 3), (3, 4), (0, 4)], False),
        ("connected", [(0, 1)], False),
        ("all", K33, False),
    ],
)
def test_only_a_true_obstruction_is_taken(text, edges, is_obstruction):
    unknown, rules = UnknownGraph(Formula(NEVER), (7, 56)), ClassRules.parse(text)
    if is_obstruction:
        rules.obstruct(unknown, Subgraph(Graph.from_edges(6, edges)))
        assert unknown.formula.clauses[-1] == tuple(-unknown.edge[pair] for pair in sorted(edges))
    else:
        with pytest.raises(CheckError, match="no obstruction"):
            rules.obstruct(unknown, Subgraph(Graph.from_edges(6, edges)))


@pytest.mark.parametrize(("text", "side"), [("planar", 1), ("connected", 0), ("connected", 63)])
def test_a_false_cut_is_refused(text, side):
    with pytest.raises(CheckError, match="no obstruction"):
        ClassRules.parse(text).obstruct(UnknownGraph(Formula(NEVER), (7, 56)), Cut(side))


def test_a_function_cannot_hide_that_it_reads_the_graph():
    def sly(allocation):
        try:
            return len(allocation.graph) > 0
        except Exception:
            return True

    [function] = Goal.parse(sly).functions
    with pytest.raises(InputError, match=r"reads \.graph"):
        own_reasons.verdict(function, (frozenset({0}), frozenset({1})), len)
