"""Classes of graphs to search: built-in conditions, and the user's functions that add to them."""

import math
import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field, fields, replace
from functools import cache
from typing import TYPE_CHECKING, Any

from cutfair.model.errors import InputError, MissingFunctionError, closest, did_you_mean
from cutfair.model.graph import Graph
from cutfair.model.graph6 import from_graph6, order_of
from cutfair.model.own.definitions import defined, names_a_file
from cutfair.model.own.functions import (
    SHORT_DIGEST,
    UserFunction,
    in_words,
    is_sampled,
    require_any_numbering,
)
from cutfair.search.core import core, encode

if TYPE_CHECKING:
    from cutfair.search import _core_portable
ClassLike = str | Callable[..., Any]
Classes = ClassLike | Iterable[ClassLike]
_FLAGS = (
    *("connected", "bipartite", "forest", "triangle_free", "planar", "multipartite"),
    *("regular", "chordal", "split", "outerplanar", "cactus"),
)
_LOWER_BOUNDS = ("min_degree", "min_edges", "girth")
_UPPER_BOUNDS = ("max_degree", "max_edges", "twin_classes")
_IMPLIED = {
    "forest": ("bipartite", "triangle_free", "planar"),
    "bipartite": ("triangle_free",),
    "split": ("chordal",),
    "outerplanar": ("planar",),
    "cactus": ("connected", "outerplanar", "planar"),
}
_ALIASES = {
    "all": (),
    "tree": ("connected", "forest"),
    "complete_multipartite": ("multipartite",),
    "cubic": ("min_degree=3", "max_degree=3"),
}
_KNOWN = (
    "connected, bipartite, forest, tree, triangle-free, planar, outerplanar, cactus, chordal, "
    "split, regular, cubic, multipartite, girth=K, min-degree=K, max-degree=K, min-edges=K, "
    "max-edges=K, twin-classes=K, or a class of your own with --define"
)
_ANY_GIRTH = 3
_NAME_WITH_DIGEST = re.compile(rf"([^@\s]+)@[0-9a-f]{{{SHORT_DIGEST}}}")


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
        match = _NAME_WITH_DIGEST.fullmatch(text)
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


@dataclass(frozen=True)
class GraphClass:
    """The graphs without isolated vertices that meet every condition that is set.

    `multipartite` means complete multipartite, and `twin_classes` bounds their number.
    `girth` is a lower bound, which forests meet. A cactus is connected. `own` holds the user's
    functions.

    >>> str(GraphClass.parse(["planar", "Forest", "max-degree=3", "connected"]))
    'tree,max-degree=3'
    """

    connected: bool = False
    bipartite: bool = False
    forest: bool = False
    triangle_free: bool = False
    planar: bool = False
    multipartite: bool = False
    min_degree: int = 1
    max_degree: int | None = None
    min_edges: int = 0
    max_edges: int | None = None
    twin_classes: int | None = None
    regular: bool = False
    chordal: bool = False
    split: bool = False
    outerplanar: bool = False
    cactus: bool = False
    girth: int = _ANY_GIRTH
    own: tuple[OwnClass, ...] = ()

    def __post_init__(self) -> None:
        # Equal classes must compare equal, however they were written.
        for name, setting in (
            dict.fromkeys(self._implied_flags(), True) | self._redundant()
        ).items():
            object.__setattr__(self, name, setting)
        object.__setattr__(self, "own", tuple(sorted(set(self.own))))
        if self.max_degree is not None and self.max_degree < self.min_degree:
            raise InputError(f"the range of degrees {self.min_degree}-{self.max_degree} is empty")
        if self.max_edges is not None and self.max_edges < self.min_edges:
            raise InputError(f"the range of edges {self.min_edges}-{self.max_edges} is empty")
        if self.twin_classes == 0:
            raise InputError("twin-classes must be at least 1")

    @classmethod
    def parse(cls, texts: "Iterable[str] | str | GraphClass") -> "GraphClass":
        """Combine conditions; one text may hold several, with commas between them."""
        if isinstance(texts, GraphClass):
            return texts
        settings: dict[str, Any] = {"min_degree": 1}
        for text in [texts] if isinstance(texts, str) else texts:
            for condition in text.split(","):
                _add_condition(settings, condition)
        return cls(**settings)

    @classmethod
    def chosen(cls, classes: Classes) -> "GraphClass":
        """As `parse`, for what a user gives: also functions, their names, and FILE.py:NAME."""
        texts, own = [], []
        for given in [classes] if isinstance(classes, str) or callable(classes) else classes:
            if callable(given) or names_a_file(given):
                own.append(OwnClass.of(given))
                continue
            for condition in given.split(","):
                if definition := _definition_of(condition):
                    own.append(OwnClass.of(definition))
                else:
                    texts.append(condition)
        parsed = cls.parse(texts)
        return replace(parsed, own=(*own, *parsed.own))

    def _implied_flags(self) -> set[str]:
        implied = {flag for cause in _IMPLIED if getattr(self, cause) for flag in _IMPLIED[cause]}
        return implied | ({"triangle_free"} if self.girth > _ANY_GIRTH else set())

    def _redundant(self) -> dict[str, Any]:
        """The defaults of the conditions that add nothing to the others."""
        redundant: dict[str, Any] = {}
        if self.forest:
            redundant |= dict.fromkeys(("chordal", "outerplanar", "cactus"), False)
        if self.forest or self.girth <= _ANY_GIRTH + 1:
            redundant["girth"] = _ANY_GIRTH
        if self.min_degree == self.max_degree:
            redundant["regular"] = False
        return redundant

    def _guarantees(self) -> dict[str, float]:
        """Each flag and lower bound, with the redundant ones that hold."""
        holds = {name: getattr(self, name) for name in (*_FLAGS, *_LOWER_BOUNDS)}
        holds["regular"] |= self.min_degree == self.max_degree
        if self.forest:
            holds.update(chordal=True, outerplanar=True, cactus=self.connected, girth=math.inf)
        return holds

    def __str__(self) -> str:
        implied = {*self._implied_flags(), "own"}
        parts = [
            part.name if part.name in _FLAGS else f"{part.name}={getattr(self, part.name)}"
            for part in fields(self)
            if getattr(self, part.name) != part.default and part.name not in implied
        ]
        built_in = ",".join(parts).replace("connected,forest", "tree").replace("_", "-")
        return (
            ",".join(filter(None, [built_in, *(own_class.text for own_class in self.own)])) or "all"
        )

    @property
    def functions(self) -> list[UserFunction]:
        """The user's, under the names that its text gives them."""
        return [with_digest(own_class.function) for own_class in self.own]

    @property
    def lacks_a_function(self) -> bool:
        """Whether it names a function that the user has not given, so that it cannot be tested."""
        return any(own_class.given is None for own_class in self.own)

    @property
    def is_of_blow_ups(self) -> bool:
        return self.multipartite or self.twin_classes is not None

    def includes(self, other: "GraphClass") -> bool:
        """Whether `other`'s conditions plainly imply these. False may mean "cannot tell"."""

        def top(graph_class: GraphClass, bound: str) -> float:
            limit: int | None = getattr(graph_class, bound)
            return math.inf if limit is None else limit

        return (
            set(self.own) <= set(other.own)
            and all(holds >= getattr(self, name) for name, holds in other._guarantees().items())
            and all(top(other, bound) <= top(self, bound) for bound in _UPPER_BOUNDS)
        )

    def contains(self, graph: Graph) -> bool:
        return any(self.members([encode(graph)]))

    def members(self, graphs: Iterable[str]) -> Iterator[str]:
        """Those of the graphs, as graph6, that lie in the class."""
        admitted: Iterator[str] = filter(to_core(self).admits, graphs)
        if self.is_of_blow_ups:
            admitted = filter(self._is_one_of_its_blow_ups, admitted)
        for own_class in self.own:
            admitted = own_class.members(admitted)
        return admitted

    def _is_one_of_its_blow_ups(self, graph6: str) -> bool:
        graph = from_graph6(graph6)
        return (self.twin_classes is None or len(graph.twin_classes) <= self.twin_classes) and (
            not self.multipartite or graph.multipartite_parts is not None
        )


ALL = GraphClass()


def _definition_of(condition: str) -> Callable[..., Any] | None:
    word = condition.strip().lower().replace("-", "_")
    definition = defined("class").get(word)
    if definition and (word in _FLAGS or word in _ALIASES):
        raise InputError(f"{condition.strip()} names a built-in class and yours: rename yours")
    return definition


def _add_condition(settings: dict[str, Any], condition: str) -> None:
    word = condition.strip().lower().replace("-", "_")
    bound = re.fullmatch(r"([a-z_]+)\s*[=:]\s*(\d{1,6})", word, re.ASCII)
    if word in _FLAGS:
        settings[word] = True
    elif word in _ALIASES:
        for part in _ALIASES[word]:
            _add_condition(settings, part)
    elif bound and bound[1] in (*_LOWER_BOUNDS, *_UPPER_BOUNDS):
        name, number = bound[1], int(bound[2])
        tighter = max if name in _LOWER_BOUNDS else min
        settings[name] = tighter(number, settings.get(name, number))
    elif own := OwnClass.read(condition.strip()):
        settings["own"] = (*settings.get("own", ()), own)
    else:
        raise InputError(
            f"unknown class {condition!r}{did_you_mean(_suggestion(word))}: give {_KNOWN}"
        )


def _suggestion(word: str) -> str | None:
    bounds = (*_LOWER_BOUNDS, *_UPPER_BOUNDS)
    own = defined("class")
    stem, number = word.rstrip("0123456789 =:_"), "".join(filter(str.isdigit, word))
    near = closest(stem, [*_FLAGS, *_ALIASES, *bounds, *own])
    # girth<5 and non-planar mean the opposite of what is closest.
    if near is None or re.search(r"[<>!]|^(no[nt]|dis|un|ir)", word):
        return None
    if near in own:
        return near
    return near.replace("_", "-") + (f"={number or 'K'}" if near in bounds else "")


def new_conditions(graph_class: GraphClass) -> "_core_portable.GraphClass":
    """The conditions that the core knows: all but `multipartite`, `twin_classes` and `own`."""
    conditions = core.GraphClass()
    for part in fields(graph_class):
        setting = getattr(graph_class, part.name)
        if setting is not None and part.name not in ("multipartite", "twin_classes", "own"):
            setattr(conditions, part.name, setting)
    return conditions


to_core = cache(new_conditions)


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
