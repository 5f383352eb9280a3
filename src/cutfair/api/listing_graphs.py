"""Listing the graphs that a search would decide."""

from collections.abc import Iterable, Iterator
from itertools import chain

from cutfair.model.ranges import Numbers, parse_numbers
from cutfair.search.classes import GraphClass
from cutfair.search.enumerators import list_graphs, shard_count
from cutfair.search.planning import Part, populations
from cutfair.search.tasks import Shard


def graphs(
    vertices: Numbers,
    *,
    classes: Iterable[str] | str = (),
    enumerator: str = "builtin",
    shard: str | tuple[int, int] | None = None,
) -> Iterator[str]:
    """One graph6 string for each isomorphism class without isolated vertices, as they are made.

    >>> len(list(graphs(7, classes="tree")))
    11
    """
    part = Part.parse(shard)
    listed = populations(parse_numbers(vertices, "vertices"), GraphClass.parse(classes), enumerator)
    return chain.from_iterable(
        list_graphs(Shard(population, number))
        for population in listed
        for number in part.numbers(shard_count(population))
    )
