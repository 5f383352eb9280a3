"""A shard's recipe as text, and the formula that is a fixed function of it."""

import re
from collections.abc import Callable, Mapping
from string import ascii_letters, digits
from typing import Any, NamedTuple

from cutfair.encodings.formula import Formula
from cutfair.encodings.sizes import general_method, greatest, rivals
from cutfair.encodings.sizes.class_rules import ClassRules, Cut, Subgraph
from cutfair.encodings.sizes.rivals import Ground, Rival
from cutfair.encodings.sizes.shards import Order, Size, SizeShard
from cutfair.encodings.sizes.unknown_graph import UnknownGraph, members
from cutfair.model.errors import CheckError, IncompleteError, InputError
from cutfair.model.goals import Goal
from cutfair.model.graph import Graph
from cutfair.model.graph6 import from_graph6, to_graph6
from cutfair.model.limits import Deadline

# Stored recipes are audited by solving their formulas again. A change to the shards, or one that
# weakens a constraint, needs a new version.
RECIPE_VERSION = 1
# For a class or a plain order. A release that knows neither must not take the count for another.
GENERAL_RECIPE_VERSION = 2


_AGENTS = digits + ascii_letters
_LETTERS = dict(zip(Ground, "LOSTECM", strict=True))
_GROUNDS = {letter: ground for ground, letter in _LETTERS.items()}
_RIVAL = re.compile(r"([LOSTECM])(-?\d{1,4}(?:,-?\d{1,4})*):([.0-9a-zA-Z]+)", re.ASCII)
_EXCLUDED, _SUBGRAPH, _CUT = "=", "-", "/"


def record_of(size: Size) -> dict[str, Any]:
    """The size, as a catalog's row and a manifest name it."""
    is_first = size.uses_lemmas and size.graph_class.is_all
    return {
        "vertices": size.vertices,
        "agents": size.agents,
        "goal": str(size.goal),
        "class": str(size.graph_class),
        "ranking": str(size.order),
        "recipe_version": RECIPE_VERSION if is_first else GENERAL_RECIPE_VERSION,
    }


def size_in(record: Mapping[str, Any], goal_of: Callable[[str], Goal] = Goal.parse) -> Size:
    """The size that a catalog's row or a manifest names; or `CheckError`."""
    if record["recipe_version"] not in (RECIPE_VERSION, GENERAL_RECIPE_VERSION):
        raise IncompleteError(f"its recipes are not of version 1 to {GENERAL_RECIPE_VERSION}")
    vertices, agents = record["vertices"], record["agents"]
    if type(vertices) is not int or type(agents) is not int:
        raise CheckError("its numbers of vertices and agents are not whole")
    try:
        graph_class = ClassRules.parse(str(record.get("class", "all")))
        size = Size(
            vertices, agents, goal_of(record["goal"]), Order(record["ranking"]), graph_class
        )
    except ValueError as error:
        raise CheckError(str(error)) from None
    if record["recipe_version"] != record_of(size)["recipe_version"]:
        raise CheckError("the version of its recipes is not that of its order and class")
    return size


def recipes_in(record: object) -> dict[str, str]:
    if not isinstance(record, dict) or not all(type(text) is str for text in record.values()):
        raise CheckError("its recipes are not text")
    return record


class Recipe(NamedTuple):
    """The rivals in order of use, the candidates in each labelling, and the obstructions."""

    rivals: tuple[Rival, ...] = ()
    excluded: tuple[Graph, ...] = ()
    obstructions: tuple[Subgraph | Cut, ...] = ()

    def to_text(self, shard: SizeShard) -> str:
        """One line of words. A rival lists each vertex's agent, with a dot if it has not moved."""
        words = [_word(shard, rival) for rival in self.rivals]
        words += [_obstruction_word(shard, obstruction) for obstruction in self.obstructions]
        return " ".join([*words, *sorted(_EXCLUDED + to_graph6(graph) for graph in self.excluded)])

    @classmethod
    def from_text(cls, shard: SizeShard, text: str) -> "Recipe":
        rivals, excluded = [], []
        obstructions: list[Subgraph | Cut] = []
        for word in text.split():
            if word[0] == _EXCLUDED:
                excluded.append(_graph(shard, word[1:]))
            elif word[0] == _SUBGRAPH:
                obstructions.append(Subgraph(_graph(shard, word[1:])))
            elif word[0] == _CUT:
                obstructions.append(_cut(shard, word[1:]))
            else:
                rivals.append(_rival(shard, word))
        return cls(tuple(rivals), tuple(excluded), tuple(obstructions))


def _obstruction_word(shard: SizeShard, obstruction: Subgraph | Cut) -> str:
    if isinstance(obstruction, Subgraph):
        return _SUBGRAPH + to_graph6(obstruction.graph)
    return _CUT + "".join(str(obstruction.side >> v & 1) for v in range(shard.size.vertices))


def _cut(shard: SizeShard, sides: str) -> Cut:
    if len(sides) != shard.size.vertices or set(sides) - {"0", "1"}:
        raise CheckError(f"{sides[:80]!r} is no cut of shard {shard.name}")
    return Cut(int(sides[::-1], 2))


def _word(shard: SizeShard, rival: Rival) -> str:
    owners = ["."] * shard.size.vertices
    for agent, (old, new) in enumerate(zip(shard.bundles, rival.bundles, strict=True)):
        for vertex in members(new & ~old):
            owners[vertex] = _AGENTS[agent]
    numbers = ",".join(map(str, (rival.number, *rival.details)))
    return f"{_LETTERS[rival.ground]}{numbers}:{''.join(owners)}"


def _rival(shard: SizeShard, word: str) -> Rival:
    match = _RIVAL.fullmatch(word)
    names = "." + _AGENTS[: shard.size.agents]
    if not match or len(match[3]) != shard.size.vertices or set(match[3]) - set(names):
        raise CheckError(f"{word[:80]!r} is no rival of shard {shard.name}")
    bundles = [0] * shard.size.agents
    for agent, bundle in enumerate(shard.bundles):
        for vertex in members(bundle):
            owner = match[3][vertex]
            bundles[agent if owner == "." else _AGENTS.index(owner)] |= 1 << vertex
    number, *details = map(int, match[2].split(","))
    return Rival(_GROUNDS[match[1]], tuple(bundles), number, tuple(details))


def _graph(shard: SizeShard, graph6: str) -> Graph:
    try:
        return from_graph6(graph6)
    except InputError as error:
        raise CheckError(f"a word of shard {shard.name} is no graph: {error}") from None


class ShardFormula:
    """The formula of an empty recipe, to which rivals, obstructions and exclusions are then added.

    Only rivals add variables, so a proof that was found while the formula grew is one for the end.
    """

    def __init__(self, shard: SizeShard, deadline: Deadline) -> None:
        self.shard, self.formula = shard, Formula(deadline)
        size = shard.size
        version = record_of(size)["recipe_version"]
        self.formula.comments.append(
            f"{size.vertices} vertices, {size.agents} agents, {size.goal}, {size.order} order, "
            f"shard {shard.name}, recipe version {version}: see docs/proving.md"
        )
        self.graph = UnknownGraph(self.formula, shard.bundles)
        self.formula.comments.append(f"edges: variables 2-{self.formula.variables}, row by row")
        if shard.lows is not None:
            self.graph.low.require_at_least(shard.lows[0])
            self.graph.low.require_at_most(shard.lows[-1])
        if not size.graph_class.is_all:
            with self.formula.group(f"class {size.graph_class}"):
                size.graph_class.require(self.graph)
        constraints = greatest.CONSTRAINTS if size.uses_lemmas else general_method.CONSTRAINTS
        for constraint in constraints:
            with self.formula.group(constraint.__name__):
                constraint(self.graph, size)
        single_moves = rivals.single_moves if size.uses_lemmas else general_method.single_moves
        with self.formula.group("single moves"):
            for rival in single_moves(shard):
                self.add_rival(rival)

    def add_rival(self, rival: Rival) -> None:
        self.graph.require_room()
        forbid = rivals.forbid if self.shard.size.uses_lemmas else general_method.forbid
        forbid(self.graph, self.shard.size, rival)

    def obstruct(self, obstruction: Subgraph | Cut) -> None:
        self.graph.require_room()
        self.shard.size.graph_class.obstruct(self.graph, obstruction)

    def exclude(self, graph: Graph) -> None:
        """Forbid one graph, as it is labelled."""
        self.graph.require_room()
        if graph.order != self.shard.size.vertices:
            raise CheckError(f"shard {self.shard.name} excludes a graph of {graph.order} vertices")
        edges, edge = set(graph.edges), self.graph.edge
        self.formula.add(
            *[-edge[pair] if pair in edges else edge[pair] for pair in self.graph.pairs]
        )


def formula_of(shard: SizeShard, recipe: Recipe, deadline: Deadline) -> Formula:
    built = ShardFormula(shard, deadline)
    with built.formula.group("rivals"):
        for rival in recipe.rivals:
            built.add_rival(rival)
    with built.formula.group("obstructions"):
        for obstruction in recipe.obstructions:
            built.obstruct(obstruction)
    with built.formula.group("candidates"):
        for graph in recipe.excluded:
            built.exclude(graph)
    return built.formula
