"""The built-in enumerator: canonical augmentation in the core."""

from collections.abc import Iterator
from functools import partial
from typing import TYPE_CHECKING

from cutfair.model.own.functions import cache_for_one_call
from cutfair.search.core import core
from cutfair.search.sources.classes import GraphClass, new_conditions
from cutfair.search.sources.heredity import can_grow

if TYPE_CHECKING:
    from cutfair.search import _core_portable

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
