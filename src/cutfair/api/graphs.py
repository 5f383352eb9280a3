"""Listing the graphs that a search would decide."""

from collections.abc import Iterator
from itertools import chain

from cutfair.model.arguments import Numbers, parse_numbers
from cutfair.search.plans import Part, enumerations
from cutfair.search.sources import Shard
from cutfair.search.sources.classes import Classes, GraphClass
from cutfair.search.sources.enumerators import list_graphs, shard_count


def graphs(
    vertices: Numbers,
    *,
    classes: Classes = (),
    enumerator: str = "builtin",
    shard: str | tuple[int, int] | None = None,
) -> Iterator[str]:
    """List each graph without isolated vertices once, up to isomorphism.

    Args:
        vertices: The numbers of vertices.
        classes: Only graphs in all of these classes, such as "planar" or a function of a graph.
        enumerator: "builtin", or "geng" if nauty is installed.
        shard: "I/K" takes only part I of K, counting from 0.

    Returns: graph6 strings, as they are made.
    Raises: InputError if an argument is wrong or past a limit, and FunctionError if a function
        raises, depends on the numbering or is wrongly declared hereditary.

    >>> len(list(graphs(7, classes="tree")))
    11
    """
    part = Part.parse(shard)
    listed = enumerations(
        parse_numbers(vertices, "vertices"), GraphClass.chosen(classes), enumerator
    )
    return chain.from_iterable(
        list_graphs(Shard(enumeration, number))
        for enumeration in listed
        for number in part.numbers(shard_count(enumeration))
    )
