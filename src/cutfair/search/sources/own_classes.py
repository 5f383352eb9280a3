"""Calling a user's class or claim on graphs that come as graph6."""

import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field, replace
from typing import Any

from cutfair.model.errors import MissingFunctionError
from cutfair.model.graph6 import from_graph6, order_of
from cutfair.model.own.definitions import defined
from cutfair.model.own.functions import (
    SHORT_DIGEST,
    UserFunction,
    in_words,
    is_sampled,
    require_any_numbering,
)
from cutfair.search.core import core


def with_digest(function: UserFunction) -> UserFunction:
    """Under the name NAME@DIGEST, which rows of a catalog use, and no changed function shares."""
    return replace(function, name=f"{function.name}@{function.digest[:SHORT_DIGEST]}")


def networkx_of(graph6: str) -> Any:
    import networkx as nx

    graph = nx.Graph()
    graph.add_nodes_from(range(order_of(graph6)))
    graph.add_edges_from(core.edges(graph6))
    return graph


def holds(function: UserFunction, graph6: str, *agents: int, renumberings: int = 0) -> bool:
    """Its verdict on a new networkx graph, which must be the same on so many renumbered copies."""
    verdict = function.verdict(
        (networkx_of(graph6), *agents), lambda: in_words(from_graph6(graph6), *agents)
    )
    if renumberings:
        require_any_numbering(function, from_graph6(graph6), verdict, *agents, tries=renumberings)
    return verdict


_TEXT = re.compile(rf"([^@\s]+)@[0-9a-f]{{{SHORT_DIGEST}}}")


@dataclass(frozen=True, order=True)
class OwnClass:
    """`text` is NAME@DIGEST, as a catalog has it. The function is None unless the user gave it."""

    text: str
    given: UserFunction | None = field(default=None, compare=False)

    @classmethod
    def of(cls, given: Callable[..., Any] | str) -> "OwnClass":
        function = UserFunction.of(given, "class")
        return cls(with_digest(function).name, function)

    @classmethod
    def read(cls, text: str) -> "OwnClass | None":
        """From NAME@DIGEST, with the function if that very one is defined; None for other text."""
        match = _TEXT.fullmatch(text)
        if match is None or not match[1].isidentifier():
            return None
        definition = defined("class").get(match[1].lower())
        present = definition and cls.of(definition)
        return present if present and present.text == text else cls(text)

    @property
    def function(self) -> UserFunction:
        if self.given is None:
            raise MissingFunctionError(
                f"this needs the class {self.text}: give its file, unchanged, with --define"
            )
        return self.given

    def members(self, graphs: Iterable[str]) -> Iterator[str]:
        function = self.function
        return (
            graph6
            for call, graph6 in enumerate(graphs)
            if holds(function, graph6, renumberings=is_sampled(call))
        )
