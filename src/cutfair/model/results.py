"""What all results share: a short repr, a view in a notebook, and the graph that they are about."""

import reprlib
from collections.abc import Iterable
from fractions import Fraction
from typing import Any, ClassVar, Self, TypeVar

from cutfair.model.errors import InputError, counted
from cutfair.model.graph import Graph
from cutfair.model.graph6 import from_graph6
from cutfair.model.showing import Shown

_Returned = TypeVar("_Returned")
_MOST_IN_A_REPR = 5
_SHORT = reprlib.Repr()
_SHORT.maxstring, _SHORT.maxother, _SHORT.maxdict = 70, 70, 20


class Result(Shown):
    """A dataclass whose repr and table show the attributes named in `brief`.

    They must include whatever qualifies the answer, such as `complete`.
    """

    brief: ClassVar[str]

    def __init_subclass__(cls) -> None:
        # `dataclass` would otherwise write its own.
        cls.__repr__ = Result.__repr__  # type: ignore[method-assign]

    def __repr__(self) -> str:
        shown = (f"{name}={_short(fact)}" for name, fact in facts_of(self).items())
        return f"{type(self).__name__}({', '.join(shown)})"


class GraphResult(Result):
    """A result about one graph, which is taken wherever a graph is.

    If `is_witness`, the graph is known to have no allocation among `agents` that meets `goal`.
    """

    # In a slot and no field, so that `vars`, `asdict`, JSON and data frames all lack it.
    __slots__ = ("_graph",)
    is_witness: ClassVar[bool] = False

    def _about(self, graph: Graph) -> Self:
        """Keep the graph as it was given, with its names."""
        object.__setattr__(self, "_graph", graph)
        return self

    def __setstate__(self, state: Any) -> None:
        """Pickle's own way would assign the slot, which a frozen dataclass refuses."""
        for part in state if isinstance(state, tuple) else (state,):
            for name, value in part.items():
                object.__setattr__(self, name, value)

    def to_networkx(self) -> Any:
        """The graph as a `networkx.Graph`, with its own vertex names and any weights."""
        import networkx as nx

        graph = graph_of(self)
        return nx.relabel_nodes(graph.to_networkx(), dict(enumerate(graph.names)))


class Results(list[Any], Shown):
    """A list of results, which a notebook shows as a table."""

    def __getitem__(self, place: Any) -> Any:
        item = super().__getitem__(place)
        return as_results(item) if isinstance(place, slice) else item

    def __repr__(self) -> str:
        hidden = len(self) - _MOST_IN_A_REPR
        more = [f"... {hidden:,} more"] if hidden > 0 else []
        return "[" + ",\n ".join([*map(repr, self[:_MOST_IN_A_REPR]), *more]) + "]"


def as_results(returned: _Returned) -> "_Returned | Results":
    """Anything but a list of results stays as it is."""
    is_listing = isinstance(returned, list) and returned and isinstance(returned[0], Result)
    return Results(returned) if is_listing else returned  # type: ignore[call-overload]


def facts_of(result: Result) -> dict[str, Any]:
    """The brief attributes that say something; a method stands for the lines that it gives."""
    facts = {name: getattr(result, name) for name in result.brief.split()}
    facts = {name: tuple(fact()) if callable(fact) else fact for name, fact in facts.items()}
    return {name: fact for name, fact in facts.items() if fact not in (None, (), [], {})}


def _short(fact: object) -> str:
    if isinstance(fact, tuple) and (len(fact) > _MOST_IN_A_REPR or isinstance(fact[0], Result)):
        return f"<{counted(len(fact), 'item')}>"
    if isinstance(fact, dict) and any(isinstance(entry, str) for entry in fact.values()):
        return f"<for {', '.join(fact)}>"
    return str(fact) if isinstance(fact, Fraction | Result) else _SHORT.repr(fact)


def has_graph(result: object) -> bool:
    has_one = hasattr(result, "_graph") or getattr(result, "graph6", None) is not None
    return isinstance(result, GraphResult) and has_one


def graph_of(result: Any) -> Graph:
    """`weights` follow the order of the edges in graph6, each alone or after its edge's ends."""
    if not has_graph(result):
        raise InputError(f"this {type(result).__name__} holds no graph")
    if isinstance(kept := getattr(result, "_graph", None), Graph):
        return kept
    graph = from_graph6(result.graph6)
    if (listed := getattr(result, "weights", None)) is None:
        return graph
    weights = (entry[-1] if isinstance(entry, tuple) else entry for entry in listed)
    edges = ((u, v, weight) for (u, v), weight in zip(graph.edges, weights, strict=True))
    return Graph.from_weighted_edges(graph.order, edges)


def bundles_of(given: Any) -> Iterable[Iterable[Any]]:
    """A result's allocation; anything else is taken to be bundles already."""
    bundles = getattr(given, "allocation", None) if isinstance(given, Result) else given
    if isinstance(given, Result) and bundles is None:
        raise InputError(f"this {type(given).__name__} holds no allocation")
    return bundles  # type: ignore[return-value]
