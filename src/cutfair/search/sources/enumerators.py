"""One interface to the enumerators: the built-in one, its blow-ups, and geng."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Protocol

from cutfair.model.errors import InputError
from cutfair.model.graph import Graph
from cutfair.model.graph6 import from_graph6
from cutfair.search.core import MAX_VERTICES
from cutfair.search.sources import Batch, Enumeration, Shard, blowups, builtin, geng
from cutfair.search.sources.builtin import require_hereditary
from cutfair.search.sources.classes import ALL, GraphClass
from cutfair.search.sources.counts import expected_count


class _Enumerator(Protocol):
    def shard_count(self, vertices: int, graph_class: GraphClass) -> int: ...

    def list_graphs(self, vertices: int, graph_class: GraphClass, shard: int) -> Iterator[str]: ...


def _enumerator(enumeration: Enumeration) -> _Enumerator:
    if enumeration.enumerator == "geng":
        return geng
    return blowups if enumeration.graph_class.is_of_blow_ups else builtin


def _generated(enumeration: Enumeration) -> GraphClass:
    """The class that the enumerator makes. The user's other functions then sift it."""
    graph_class = enumeration.graph_class
    hereditary = tuple(own for own in graph_class.own if own.function.hereditary)
    return replace(graph_class, own=hereditary if _enumerator(enumeration) is builtin else ())


def is_augmented(enumeration: Enumeration) -> bool:
    """Whether the core makes the graphs, and so can decide a parent's children together."""
    is_plain = not enumeration.graph_class.own
    return enumeration.vertices >= 2 and is_plain and _enumerator(enumeration) is builtin


def vertex_limit(enumeration: Enumeration) -> int:
    """Past this size no machine could list the class."""
    graph_class = enumeration.graph_class
    if _enumerator(enumeration) is blowups:
        return MAX_VERTICES
    few_edges = graph_class.max_edges is not None and graph_class.max_edges <= 40
    if graph_class.forest or few_edges or (graph_class.max_degree or MAX_VERTICES) <= 4:
        return 32
    may_prune = graph_class.lacks_a_function or _generated(enumeration).own
    if graph_class.cactus or graph_class.girth > 5 or may_prune:
        return 32
    if graph_class.outerplanar or graph_class.girth == 5:
        return 24
    if graph_class.triangle_free or graph_class.planar:
        return 20
    return 18 if graph_class.chordal else 16 if graph_class.regular else 14


def require_enumerable(enumeration: Enumeration) -> None:
    graph_class, twin_classes = enumeration.graph_class, enumeration.graph_class.twin_classes or 0
    if enumeration.vertices > (limit := vertex_limit(enumeration)):
        raise InputError(
            f"{enumeration.vertices} vertices is past the limit of {limit} for class {graph_class}"
        )
    if enumeration.enumerator == "geng":
        geng.find_geng()
    elif not graph_class.multipartite and twin_classes > blowups.MAX_TWIN_CLASSES:
        raise InputError(f"twin-classes is limited to {blowups.MAX_TWIN_CLASSES}")
    if (generated := _generated(enumeration)).own and enumeration.vertices >= 2:
        require_hereditary(enumeration.vertices, generated)


def shard_count(enumeration: Enumeration) -> int:
    """The number of parts in which an enumeration is searched. It is the same in every release."""
    if enumeration.vertices < 2:
        return 1
    return _enumerator(enumeration).shard_count(enumeration.vertices, _generated(enumeration))


def list_graphs(shard: Shard) -> Iterator[str]:
    """The shard's graphs as graph6, in a fixed order, but not in canonical form."""
    enumeration = shard.enumeration
    if enumeration.vertices < 2:
        return iter(())
    generated = _generated(enumeration)
    graphs = _enumerator(enumeration).list_graphs(enumeration.vertices, generated, shard.number)
    for own_class in enumeration.graph_class.own:
        graphs = graphs if own_class in generated.own else own_class.members(graphs)
    return graphs


def graphs_in(part: Shard | Batch) -> Iterator[str]:
    return iter(part.graphs) if isinstance(part, Batch) else list_graphs(part)


def shards_of(enumeration: Enumeration) -> Iterator[Shard]:
    require_enumerable(enumeration)
    return (Shard(enumeration, number) for number in range(shard_count(enumeration)))


def graphs_of(vertices: int, graph_class: GraphClass = ALL) -> Iterator[Graph]:
    """Every graph of the class, once.

    >>> len(list(graphs_of(5)))
    23
    """
    for shard in shards_of(Enumeration(vertices, graph_class)):
        yield from map(from_graph6, list_graphs(shard))


def estimate_count(enumeration: Enumeration) -> float:
    """Before any function of the user's sifts them."""
    vertices, graph_class = enumeration.vertices, _generated(enumeration)
    exact = expected_count(vertices, graph_class)
    if exact is not None:
        return exact
    if _enumerator(enumeration) is blowups:
        return blowups.estimate_count(vertices, graph_class)
    return builtin.estimate_count(vertices, graph_class)
