"""One face for the enumerators: the built-in one, its blow-ups, and geng."""

from collections.abc import Iterator
from typing import Protocol

from cutfair.model.errors import InputError
from cutfair.model.graph import Graph
from cutfair.model.graph6 import from_graph6
from cutfair.search import blowups, builtin, geng
from cutfair.search.classes import ALL, GraphClass
from cutfair.search.core import MAX_VERTICES
from cutfair.search.counting import expected_count
from cutfair.search.tasks import Population, Shard


class _Enumerator(Protocol):
    def shard_count(self, vertices: int, graph_class: GraphClass) -> int: ...

    def list_graphs(self, vertices: int, graph_class: GraphClass, shard: int) -> Iterator[str]: ...


def _enumerator(population: Population) -> _Enumerator:
    if population.enumerator == "geng":
        return geng
    return blowups if population.graph_class.is_of_blow_ups else builtin


def is_augmented(population: Population) -> bool:
    """Whether the core makes the graphs, so that a parent can lend its children allocations."""
    return population.vertices >= 2 and _enumerator(population) is builtin


def vertex_limit(population: Population) -> int:
    """Past this size no machine could list the class."""
    graph_class = population.graph_class
    if _enumerator(population) is blowups:
        return MAX_VERTICES
    few_edges = graph_class.max_edges is not None and graph_class.max_edges <= 40
    if graph_class.forest or few_edges or (graph_class.max_degree or MAX_VERTICES) <= 4:
        return 32
    return 20 if graph_class.triangle_free or graph_class.planar else 14


def require_enumerable(population: Population) -> None:
    graph_class = population.graph_class
    if population.vertices > (limit := vertex_limit(population)):
        raise InputError(
            f"{population.vertices} vertices is past the limit of {limit} for class {graph_class}"
        )
    if population.enumerator == "geng":
        geng.find_geng()
    elif (
        graph_class.twin_classes or 0
    ) > blowups.MAX_TWIN_CLASSES and not graph_class.multipartite:
        raise InputError(f"twin-classes is limited to {blowups.MAX_TWIN_CLASSES}")


def shard_count(population: Population) -> int:
    """The number of parts in which a population is searched. It is the same in every release."""
    if population.vertices < 2:
        return 1
    return _enumerator(population).shard_count(population.vertices, population.graph_class)


def list_graphs(shard: Shard) -> Iterator[str]:
    """The shard's graphs as graph6, in a fixed order, but not in canonical form."""
    population = shard.population
    if population.vertices < 2:
        return iter(())
    return _enumerator(population).list_graphs(
        population.vertices, population.graph_class, shard.number
    )


def shards_of(population: Population) -> Iterator[Shard]:
    require_enumerable(population)
    return (Shard(population, number) for number in range(shard_count(population)))


def graphs_of(vertices: int, graph_class: GraphClass = ALL) -> Iterator[Graph]:
    """Every graph of the class, once.

    >>> len(list(graphs_of(5)))
    23
    """
    for shard in shards_of(Population(vertices, graph_class)):
        yield from map(from_graph6, list_graphs(shard))


def estimate_count(population: Population) -> float:
    vertices, graph_class = population.vertices, population.graph_class
    exact = expected_count(vertices, graph_class)
    if exact is not None:
        return exact
    if _enumerator(population) is blowups:
        return blowups.estimate_count(vertices, graph_class)
    return builtin.estimate_count(vertices, graph_class)
