"""Whole sizes settled in one process, and greatest allocations straight from the definitions."""

from functools import cache
from itertools import pairwise

from cutfair.encodings.sizes.shards import Order, Size, shards_of
from cutfair.model.allocation import gain, partitions, value, values
from cutfair.model.goals import Goal
from cutfair.search.proving.tasks import settle_shard

# One of the five smallest witnesses for EF1+PO with 4 agents: 15 vertices and 42 edges.
FIFTEEN = "N???????wF^b~E~w^{W"


def size_of(vertices, agents, efficiency, order, alpha=1):
    goal = Goal.parse(f"{alpha}-EF1+{efficiency}" if efficiency else f"{alpha}-EF1")
    return Size(vertices, agents, goal, Order(order))


def witnesses_of(size):
    return {key for shard in shards_of(size) for key in settle_shard(shard, check=False)[1]}


def rank(graph, allocation, order):
    worth = sorted(values(graph, allocation))
    floor = worth[0], -worth.count(worth[0])
    if order is Order.LEXIMIN:
        return *floor, worth
    if order is Order.WELFARE:
        return *floor, sum(worth)
    gains = [gain(graph, bundle, vertex) for bundle in allocation for vertex in bundle]
    return *floor, min(gains) >= (order is Order.TS)


@cache
def _allocations(vertices, agents):
    return list(partitions(vertices, agents))


@cache
def _with_the_best_floor(graph, agents):
    worth = cache(lambda bundle: value(graph, bundle))
    floors = {}
    for allocation in _allocations(graph.order, agents):
        amounts = list(map(worth, allocation))
        floors.setdefault((min(amounts), -amounts.count(min(amounts))), []).append(allocation)
    return floors[max(floors)]


def greatest_allocations(graph, agents, order):
    ranked = [(rank(graph, each, order), each) for each in _with_the_best_floor(graph, agents)]
    best = max(key for key, _ in ranked)
    return [allocation for key, allocation in ranked if key == best]


def violators(graph, allocation, alpha=1):
    low = min(values(graph, allocation))
    return [
        bundle
        for bundle in allocation
        if value(graph, bundle) > low
        and all(alpha * value(graph, bundle - {vertex}) > low for vertex in bundle)
    ]


def sorted_labelling(graph, allocation, second=None):
    """The graph renumbered as a formula wants it, and the shape. `second` is the violator."""
    poorest = min(allocation, key=lambda bundle: value(graph, bundle))
    others = [bundle for bundle in allocation if bundle not in (poorest, second)]
    others.sort(key=lambda bundle: (len(bundle), value(graph, bundle)))
    bundles = [poorest, *([second] if second else []), *others]
    key = {v: (place, -gain(graph, held, v)) for place, held in enumerate(bundles) for v in held}
    labelling = sorted(graph.vertices, key=key.get)
    while (place := _first_rising_row(graph, labelling, key)) is not None:
        labelling[place], labelling[place + 1] = labelling[place + 1], labelling[place]
    return graph.induced(labelling), tuple(map(len, bundles))


def _first_rising_row(graph, labelling, key):
    for place, (u, v) in enumerate(pairwise(labelling)):
        columns = [column for column in labelling if column not in (u, v)]
        upper, lower = ([column in graph.neighbours[row] for column in columns] for row in (u, v))
        if key[u] == key[v] and upper < lower:
            return place
    return None
