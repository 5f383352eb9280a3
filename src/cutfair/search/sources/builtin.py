"""The built-in enumerator: canonical augmentation in the core, pruned by any hereditary class.

It grows a graph from its induced subgraphs, so it may drop what lies outside such a class. If the
user wrongly declares a class hereditary, members are lost and a count would pass for complete, so
the second half of this module tests that declaration.
"""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from random import Random
from typing import TYPE_CHECKING
from zlib import crc32

from cutfair.model.errors import FunctionError
from cutfair.model.graph import Graph
from cutfair.model.graph6 import from_graph6, order_of, to_graph6
from cutfair.model.own.functions import UserFunction, cache_for_one_call, in_words
from cutfair.search.core import core
from cutfair.search.sources.classes import GraphClass, holds, new_conditions, to_core

if TYPE_CHECKING:
    from cutfair.search import _core_portable

_ALL_TESTED_UP_TO = 6
_THEN_ONE_IN = 23
_SAMPLES = 30
_DESCENTS = 2000
_COSTLY_DESCENTS = 10


@cache_for_one_call(maxsize=4)
def enumerator(vertices: int, graph_class: GraphClass) -> "_core_portable.Enumerator":
    """Cached, since every shard of a class starts from the same list of small ancestors.

    Any function of the user's in the class must be hereditary.
    """
    conditions = new_conditions(graph_class)
    if graph_class.own:
        conditions.prune_unless(partial(can_grow, graph_class))
    return core.Enumerator(vertices, conditions)


def shard_count(vertices: int, graph_class: GraphClass) -> int:
    return enumerator(vertices, graph_class).shard_count


def list_graphs(vertices: int, graph_class: GraphClass, shard: int) -> Iterator[str]:
    walk = core.Walk(enumerator(vertices, graph_class), shard)
    while graphs := walk.next_graphs():
        yield from graphs


def estimate_count(vertices: int, graph_class: GraphClass) -> float:
    descents = _COSTLY_DESCENTS if graph_class.own else _DESCENTS
    return enumerator(vertices, graph_class).estimate_count(descents)


def can_grow(graph_class: GraphClass, graph6: str) -> bool:
    """The enumerator's test of each graph and ancestor. A fixed sample also tests the functions."""
    is_sampled = crc32(graph6.encode()) % _THEN_ONE_IN == 0
    for function in (own_class.function for own_class in graph_class.own):
        if not _is_member(function, graph6, renumberings=is_sampled):
            return False
        if is_sampled:
            chance = Random(graph6)
            _require_kept(function, from_graph6(graph6), chance.randrange(order_of(graph6)))
    return True


def _is_member(function: UserFunction, graph6: str, renumberings: int = 0) -> bool:
    """The function need not know isolated vertices: what is left is an induced subgraph too."""
    ends = {vertex for edge in core.edges(graph6) for vertex in edge}
    if 0 < len(ends) < order_of(graph6):
        graph6 = to_graph6(from_graph6(graph6).induced(sorted(ends)))
    return not ends or holds(function, graph6, renumberings=renumberings)


def _without(graph: Graph, vertex: int) -> Graph:
    return graph.induced(v for v in graph.vertices if v != vertex).without_isolated()


def _require_kept(function: UserFunction, member: Graph, vertex: int) -> None:
    rest = _without(member, vertex)
    if not _is_member(function, to_graph6(rest), renumberings=1):
        raise FunctionError(
            f"the class {function.name} is declared hereditary, but is not. It is\n"
            f"  True on {in_words(member)}\n"
            f"  False on its induced subgraph, {in_words(rest)}"
        )


@cache_for_one_call(maxsize=64)
def require_hereditary(vertices: int, graph_class: GraphClass) -> None:
    """Test graphs that pruning would hide: all small ones, and samples up to `vertices`."""
    chance, plain = Random(vertices), _ancestors(graph_class)
    samples = list(_random_graphs(vertices, plain, chance))
    for own_class in graph_class.own:
        _test_small_graphs(own_class.function, min(vertices, _ALL_TESTED_UP_TO), plain)
        for graph in samples:
            while graph.order:
                vertex = chance.randrange(graph.order)
                if _is_member(own_class.function, to_graph6(graph)):
                    _require_kept(own_class.function, graph, vertex)
                graph = _without(graph, vertex)


@cache_for_one_call(maxsize=16)
def _test_small_graphs(function: UserFunction, most: int, plain: GraphClass) -> None:
    for vertices in range(2, most + 1):
        graphs = core.Enumerator(vertices, to_core(plain))
        for shard in range(graphs.shard_count):
            for graph6 in core.Walk(graphs, shard).next_graphs():
                if holds(function, graph6, renumberings=2):
                    for vertex in range(vertices):
                        _require_kept(function, from_graph6(graph6), vertex)


def _ancestors(graph_class: GraphClass) -> GraphClass:
    """The built-in conditions that every induced subgraph of a member meets."""
    lifted = replace(graph_class, connected=False, regular=False, cactus=False, own=())
    return replace(lifted, min_degree=1, min_edges=0)


def _random_graphs(vertices: int, plain: GraphClass, chance: Random) -> Iterator[Graph]:
    """From sparse to dense, thinned until they lie in the class."""
    conditions = to_core(plain)
    pairs = [(low, high) for high in range(vertices) for low in range(high)]
    for sample in range(1, _SAMPLES + 1):
        wanted = max(1, round(len(pairs) * (sample / _SAMPLES) ** 2))
        edges = chance.sample(pairs, wanted)
        while True:
            graph = Graph.from_edges(vertices, edges).without_isolated()
            if not edges or conditions.admits(to_graph6(graph)):
                break
            del edges[len(edges) * 7 // 8 :]
        yield graph
