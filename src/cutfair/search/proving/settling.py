"""Settling one shard: solve, rule out the graph that is found, and solve again."""

import math
from typing import NamedTuple

from cutfair.encodings.certificates import Certificate, certify, certify_allocation
from cutfair.encodings.proofs import check_refutation
from cutfair.encodings.sizes.checking import fresh_proof
from cutfair.encodings.sizes.class_rules import Cut, Subgraph
from cutfair.encodings.sizes.formulas import ShardFormula
from cutfair.encodings.sizes.recipes import Recipe
from cutfair.encodings.sizes.rivals import Rival
from cutfair.encodings.sizes.shards import Size, SizeShard
from cutfair.encodings.solving import Solver
from cutfair.model.deadline import NEVER, Deadline
from cutfair.model.errors import CheckError
from cutfair.model.graph import Graph
from cutfair.model.graph6 import from_graph6
from cutfair.search.core import encode
from cutfair.search.engines.native import find_allocation
from cutfair.search.invariants import canonical_graph6
from cutfair.search.listed_sweep import confirm_as_stored
from cutfair.search.proving.rivals import find_obstruction, find_rival
from cutfair.search.questions import Question


class Settled(NamedTuple):
    """`recipe` is None if the search stopped at its limit of witnesses, and so shows no count."""

    recipe: str | None
    witnesses: set[str]


def settle_shard(
    shard: SizeShard,
    deadline: Deadline = NEVER,
    *,
    check: bool = True,
    most_witnesses: float = math.inf,
) -> Settled:
    """The recipe, and each witness whose chosen allocation fits the shard, with perhaps others.

    With `check`, the proof is checked. Running out of time or room raises `IncompleteError`.

    >>> from cutfair.encodings.sizes.shards import Order
    >>> from cutfair.model.goals import Goal
    >>> settle_shard(SizeShard(Size(5, 3, Goal.parse("EF1+TS"), Order.TS), (1, 3, 1))).witnesses
    {'DFw'}
    """
    search = _ShardSearch(shard, deadline)
    formula = search.built.formula
    with Solver(formula, deadline, with_proof=check) as solver:
        while (model := solver.solve()) is not None:
            search.rule_out(model)
            if len(search.witnesses) >= most_witnesses:
                return Settled(None, search.witnesses)
        proof = solver.proof().encode() if check else None
    if proof is not None:
        with fresh_proof():
            check_refutation(formula, proof, deadline)
    return Settled(search.recipe_text(), search.witnesses)


class _ShardSearch:
    """The formula only grows by what the recipe records, so a checker can build it again."""

    def __init__(self, shard: SizeShard, deadline: Deadline) -> None:
        self._shard, self._deadline = shard, deadline
        self.built = ShardFormula(shard, deadline)
        self.witnesses: set[str] = set()
        self._candidates: set[str] = set()
        self._rivals: dict[Rival, None] = {}
        self._excluded: list[Graph] = []
        self._obstructions: list[Subgraph | Cut] = []

    def rule_out(self, model: list[int]) -> None:
        size, unknown = self._shard.size, self.built.graph
        edges = [pair for pair in unknown.pairs if model[unknown.edge[pair] - 1] > 0]
        graph = Graph.from_edges(size.vertices, edges)
        if (obstruction := find_obstruction(size.graph_class, graph)) is not None:
            self._obstructions.append(obstruction)
            self.built.obstruct(obstruction)
        elif (rival := find_rival(self._shard, graph, self._deadline)) is None:
            self._excluded.append(graph)
            self.built.exclude(graph)
            self._decide(canonical_graph6(graph))
        elif rival in self._rivals:
            raise CheckError(f"the core and the formula disagree on {encode(graph)}")
        else:
            self._rivals[rival] = None
            self.built.add_rival(rival)

    def _decide(self, graph6: str) -> None:
        if graph6 in self._candidates:
            return
        self._candidates.add(graph6)
        size, graph = self._shard.size, from_graph6(graph6)
        if not find_allocation(graph, size.agents, size.goal, self._deadline, nameless=True):
            if size.goal.functions:
                confirm_as_stored(graph6, Question(size.agents, size.goal), self._deadline)
            self.witnesses.add(graph6)

    def recipe_text(self) -> str:
        """It must read back as it was made, since the proof was checked against that formula."""
        recipe = Recipe(tuple(self._rivals), tuple(self._excluded), tuple(self._obstructions))
        text = recipe.to_text(self._shard)
        read = Recipe.from_text(self._shard, text)
        is_same = (read.rivals, read.obstructions) == (recipe.rivals, recipe.obstructions)
        if not is_same or set(read.excluded) != set(recipe.excluded):
            raise CheckError(f"the recipe of shard {self._shard.name} does not read back")
        return text


def certify_candidate(size: Size, graph6: str, deadline: Deadline = NEVER) -> Certificate:
    """The certificate of a candidate's own verdict, for `check_candidates`."""
    graph, goal = from_graph6(graph6), size.goal
    if allocation := find_allocation(graph, size.agents, goal, deadline):
        return certify_allocation(graph, allocation, goal, deadline)
    if certificate := certify(graph, size.agents, goal, deadline):
        return certificate
    raise CheckError(f"the core and SAT disagree on {graph6} for {size.agents} agents and {goal}")
