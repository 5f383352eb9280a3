"""A shard's formula: a fixed function of the shard and its recipe."""

from cutfair.encodings.formula import Formula
from cutfair.encodings.sizes import general_method, greatest, rivals
from cutfair.encodings.sizes.class_rules import Cut, Subgraph
from cutfair.encodings.sizes.recipes import Recipe, record_of
from cutfair.encodings.sizes.rivals import Rival
from cutfair.encodings.sizes.shards import SizeShard
from cutfair.encodings.sizes.unknown_graph import UnknownGraph
from cutfair.model.deadline import Deadline
from cutfair.model.errors import CheckError
from cutfair.model.graph import Graph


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
