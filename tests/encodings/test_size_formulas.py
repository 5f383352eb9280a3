"""A formula that is too tight gives a false zero that its own proof confirms. These guard it."""

import random
from collections import Counter
from fractions import Fraction
from functools import cache
from itertools import combinations

import pytest
from proof_support import FIFTEEN, greatest_allocations, rank, size_of, sorted_labelling, violators

from cutfair.encodings.formula import TRUE, Formula, Solver
from cutfair.encodings.sizes import greatest, rivals, shards, unknown_graph
from cutfair.encodings.sizes.formulas import ShardFormula
from cutfair.encodings.sizes.quantities import weighted
from cutfair.encodings.sizes.rivals import Ground, Rival, forbid, grounds_of, single_moves
from cutfair.encodings.sizes.shards import IMPLIED, Order, SizeShard, shards_of
from cutfair.encodings.sizes.unknown_graph import UnknownGraph, members
from cutfair.model.allocation import from_owners, gain, value, values
from cutfair.model.graph import Graph
from cutfair.model.graph6 import from_graph6
from cutfair.model.limits import NEVER
from cutfair.search.proving.rival_search import RivalSearch

LEMMA_GROUNDS = [Ground.LIFTS, Ground.OUTRANKS, Ground.SHRINKS, Ground.TIES, Ground.SETTLES]


def random_graph(chance, vertices):
    """Half are a few hubs with leaves, since those have unfair greatest allocations."""
    while True:
        hubs = chance.choice([vertices, vertices, 2, 3])
        density = chance.choice([0.3, 0.6, 0.9] if hubs == vertices else [0.75, 0.9])
        pairs = combinations(range(vertices), 2)
        edges = [(u, v) for u, v in pairs if chance.random() < (density if u < hubs else 0.03)]
        if not (graph := Graph.from_edges(vertices, edges)).isolated:
            return graph


def admits(unknown, graph, *literals):
    edges = [unknown.edge[pair] * (1 if pair in graph.edges else -1) for pair in unknown.pairs]
    with Solver(unknown.formula, NEVER) as solver:
        return solver.solve([*edges, *literals]) is not None


def as_sets(bundles):
    return tuple(frozenset(members(bundle)) for bundle in bundles)


def random_rival(chance, shard, ground):
    """A few moves away, with the bundles sometimes changing hands."""
    agents, given = shard.size.agents, shard.bundles
    while True:
        owners = [agent for agent, count in enumerate(shard.shape) for _ in range(count)]
        first = shard.shape[0] * (ground is Ground.SHRINKS)
        for _ in range(chance.randint(1, 4)):
            owners[chance.randrange(first, len(owners))] = chance.randrange(bool(first), agents)
        bundles = [sum(1 << vertex for vertex in held) for held in from_owners(owners, agents)]
        if chance.random() < 0.2:
            chance.shuffle(bundles)
        numbers = range(agents)
        if ground is Ground.SHRINKS:
            numbers = [n for n in numbers if bundles[n] != given[1] and not bundles[n] & ~given[1]]
        if all(bundles) and numbers:
            return Rival(ground, tuple(bundles), chance.choice(numbers))


def check_quantities_match_their_definitions():
    chance = random.Random(1)
    for _ in range(60):
        graph, shard = (
            random_graph(chance, 8),
            SizeShard(size_of(8, 4, "PO", "leximin"), (2, 3, 1, 2)),
        )
        unknown, given = UnknownGraph(Formula(NEVER), shard.bundles), as_sets(shard.bundles)
        mask, vertex, agent = chance.randrange(256), chance.randrange(8), chance.randrange(4)
        chosen, rival = set(members(mask)), random_rival(chance, shard, Ground.TIES).bundles
        won = sum(values(graph, as_sets(rival))) - sum(values(graph, given))
        for quantity, expected in [
            (unknown.low, value(graph, given[0])),
            (unknown.gain(vertex, mask), gain(graph, chosen, vertex)),
            (unknown.lead(mask, agent), value(graph, chosen) - value(graph, given[agent])),
            (unknown.extra_cut(rival), won // 2),
        ]:
            assert admits(unknown, graph, -quantity[expected + 1], -quantity.at_most(expected - 1))
            assert not admits(unknown, graph, -quantity[expected])
            assert not admits(unknown, graph, -quantity.at_most(expected))


def ground_holds(graph, shard, rival):
    """What lemma 5 concludes of a rival whose conditions hold."""
    given, bundles, size = as_sets(shard.bundles), as_sets(rival.bundles), shard.size
    old, new = rank(graph, given, size.order), rank(graph, bundles, size.order)
    match rival.ground:
        case Ground.LIFTS:
            return new[:2] > old[:2]
        case Ground.OUTRANKS:
            return new > old
        case Ground.SHRINKS:
            return new >= old and value(graph, bundles[rival.number]) > old[0]
        case Ground.TIES:
            return new >= old and not violators(graph, bundles)
        case Ground.SETTLES:
            return size.goal.violation(graph, bundles) is None


def check_rivals_forbid_only_on_their_grounds():
    chance, forbidden = random.Random(2), Counter()
    for _ in range(250):
        order, agents = chance.choice(list(IMPLIED)), chance.choice([3, 4])
        size = size_of(6, agents, "PO" if "PO" in IMPLIED[order] else order.value, order)
        owners = [*range(agents), *chance.choices(range(agents), k=6 - agents)]
        graph, shape = sorted_labelling(random_graph(chance, 6), from_owners(owners, agents))
        shard = SizeShard(size, shape)
        for ground in 2 * grounds_of(size):
            if ground is not Ground.SHRINKS or shape[1] > 1:
                rival = random_rival(chance, shard, ground)
                unknown = UnknownGraph(Formula(NEVER), shard.bundles)
                forbid(unknown, size, rival)
                if not admits(unknown, graph):
                    assert ground_holds(graph, shard, rival)
                    forbidden[ground] += 1
    assert set(forbidden) == set(LEMMA_GROUNDS)


def check_any_greatest_allocation_passes():
    """The constraints that do not speak of a violator hold on every graph."""
    chance = random.Random(3)
    for _ in range(60):
        graph, agents = random_graph(chance, 7), chance.choice([3, 3, 4, 5])
        for order in IMPLIED:
            allocation = chance.choice(greatest_allocations(graph, agents, order))
            labelled, shape = sorted_labelling(graph, allocation)
            shard = SizeShard(size_of(7, agents, None, order), shape)
            unknown = UnknownGraph(Formula(NEVER), shard.bundles)
            for name in ("require_stable", "require_double_counts", "require_sorted"):
                getattr(greatest, name)(unknown, shard.size)
            grounds = {Ground.LIFTS, Ground.OUTRANKS}.intersection(grounds_of(shard.size))
            others = [random_rival(chance, shard, ground) for ground in 5 * sorted(grounds)]
            for rival in [*single_moves(shard), *others]:
                forbid(unknown, shard.size, rival)
            assert admits(unknown, labelled)


def require_a_shard_admits(graph, allocation, size, grounds, chance):
    (violator,) = violators(graph, allocation)
    labelled, shape = sorted_labelling(graph, allocation, violator)
    low = min(values(graph, allocation))
    fitting = [s for s in shards_of(size) if s.shape == shape and low in (s.lows or [low])]
    assert len(fitting) == 1
    built = ShardFormula(fitting[0], NEVER)
    for ground in 4 * [ground for ground in grounds_of(size) if ground in grounds]:
        built.add_rival(random_rival(chance, fitting[0], ground))
    assert admits(built.graph, labelled)


@cache
def unfair_greatest_allocations():
    chance, found = random.Random(4), []
    for _ in range(300):
        graph = random_graph(chance, chance.choice([5, 6, 7, 7, 8]))
        for order in IMPLIED:
            allocations = greatest_allocations(graph, 3, order)
            if unfair := [each for each in allocations if violators(graph, each)]:
                chosen = min(unfair, key=lambda each: len(violators(graph, each)[0]))
                found.append((graph, order, chosen, len(unfair) == len(allocations)))
    return found


def check_an_unfair_greatest_allocation_passes():
    chance, cases = random.Random(5), Counter()
    for graph, order, allocation, all_are_unfair in unfair_greatest_allocations():
        if order is Order.WELFARE and not all_are_unfair:
            continue  # lemma 6 is about witnesses only
        grounds = [Ground.LIFTS, Ground.OUTRANKS, *[Ground.SHRINKS, Ground.TIES] * all_are_unfair]
        (violator,), low = violators(graph, allocation), min(values(graph, allocation))
        rest = min(value(graph, violator - {vertex}) for vertex in violator)
        # The least factor that it misses is the hardest to get right.
        for alpha in (1, Fraction(low, rest) + Fraction(1, 1000)):
            size = size_of(graph.order, 3, None, order, alpha)
            require_a_shard_admits(graph, allocation, size, grounds, chance)
        cases[order] += 1
    assert min(cases[order] for order in IMPLIED) >= 5


def climbed(graph, size):
    """A greatest allocation with a smallest violator, where partitions are too many to list."""
    owners = [vertex % size.agents for vertex in graph.vertices]
    allocation = from_owners(owners, size.agents)
    while True:
        second = next(iter(violators(graph, allocation)), None)
        graph, shape = sorted_labelling(graph, allocation, second)
        shard = SizeShard(size, shape)
        for ground in [Ground.LIFTS, Ground.OUTRANKS, Ground.SHRINKS]:
            if better := RivalSearch(shard, graph, NEVER).nearest(ground, graph.order):
                allocation = as_sets(better.bundles)
                break
        else:
            return graph, as_sets(shard.bundles)


@cache
def chosen_allocations_on_fifteen():
    sizes = [size_of(15, 4, "PO", order) for order in ("leximin", "welfare")]
    return [(*climbed(from_graph6(FIFTEEN), size), size) for size in sizes]


def check_allocations_for_more_agents_pass():
    chance = random.Random(6)
    for graph, allocation, size in chosen_allocations_on_fifteen():
        require_a_shard_admits(graph, allocation, size, LEMMA_GROUNDS, chance)
    # These leximin allocations are unfair, though others that tie with them are fair.
    for graph6, shape in ("KsaC?BBGo}?]", (1, 5, 2, 2, 2)), ("LsaBcCI@oDOZ?}", (1, 5, 1, 2, 2, 2)):
        size = size_of(sum(shape), len(shape), "LEXIMIN", "leximin")
        allocation, grounds = (
            as_sets(SizeShard(size, shape).bundles),
            [Ground.LIFTS, Ground.OUTRANKS],
        )
        require_a_shard_admits(from_graph6(graph6), allocation, size, grounds, chance)


def also(constraint):
    return greatest, "CONSTRAINTS", (*greatest.CONSTRAINTS, lambda graph, _: constraint(graph))


def _leaning_gain(graph):
    return graph.gain(members(graph.bundles[1])[0], graph.bundles[0])


def _rows_always_fall(graph, u, v, _):
    _rows(graph, u, v, TRUE)


_shapes, _rows = shards._shapes, greatest._require_falling_rows

# Each guard, with faults that it must notice.
FAULTS = {
    check_quantities_match_their_definitions: {
        "an edge counts once": (unknown_graph, "weighted", lambda f, v, _: weighted(f, v, 1)),
    },
    check_any_greatest_allocation_passes: {
        "wTS asks for a gain": (greatest, "least_gain", lambda _: 1),
        "rows fall across gains": (greatest, "_require_falling_rows", _rows_always_fall),
    },
    check_an_unfair_greatest_allocation_passes: {
        "a shape is left out": (shards, "_shapes", lambda size: list(_shapes(size))[1:]),
        "over half lean": also(lambda g: _leaning_gain(g).require_at_most(-1)),
        "one bundle is poorest": also(lambda g: g.excess(g.bundles[2]).require_at_least(1)),
    },
    check_rivals_forbid_only_on_their_grounds: {
        f"{name} is dropped": (rivals, name, lambda *_, **__: [])
        for name in (
            "_keeps_floor",
            "wins_leximin",
            "as_great",
            "_fair",
            "no_edge_inside",
            "_stable",
        )
    },
    check_allocations_for_more_agents_pass: {
        "low is bounded too tightly": also(lambda g: g.low.require_at_most(18)),
    },
}


@pytest.mark.parametrize("guard", FAULTS)
def test_the_formulas_are_not_too_tight(guard):
    guard()


@pytest.mark.parametrize(("guard", "fault"), [(g, fault) for g in FAULTS for fault in FAULTS[g]])
def test_a_planted_fault_is_caught(monkeypatch, guard, fault):
    monkeypatch.setattr(*FAULTS[guard][fault])
    with pytest.raises(AssertionError):
        guard()


@pytest.mark.parametrize("size", [size_of(16, 4, "PO", "leximin"), size_of(13, 3, "TS", "TS")])
def test_the_pieces_of_a_split_shape_cover_every_low(size):
    lows = {}
    for shard in shards_of(size):
        if shard.lows is not None:
            lows.setdefault(shard.shape, []).extend(shard.lows)
    assert lows
    for (poorest, *_), covered in lows.items():
        assert covered == list(range(1, poorest * (size.vertices - poorest) + 1))
