"""What workers do for a proof: settle a shard, and check what is said of one."""

import math
from collections.abc import Callable, Iterator, Mapping
from contextlib import closing
from dataclasses import dataclass
from typing import NamedTuple

from cutfair.encodings.certificates import Certificate, certify, certify_allocation
from cutfair.encodings.drat import check_refutation
from cutfair.encodings.formula import Solver
from cutfair.encodings.sizes.checker import (
    all_shards,
    check_candidates,
    check_shard,
    decide_candidates,
    fresh_proof,
)
from cutfair.encodings.sizes.class_rules import Cut, Subgraph
from cutfair.encodings.sizes.formulas import Recipe, ShardFormula, formula_of
from cutfair.encodings.sizes.rivals import Rival
from cutfair.encodings.sizes.shards import Size, SizeShard
from cutfair.model.errors import CheckError, IncompleteError
from cutfair.model.graph import Graph
from cutfair.model.graph6 import from_graph6, to_graph6
from cutfair.model.limits import NEVER, Deadline
from cutfair.model.questions import Question, Witness
from cutfair.search.canonical import canonical_graph6
from cutfair.search.core import encode
from cutfair.search.engines import listing, native
from cutfair.search.engines.decisions import induced_minimal
from cutfair.search.engines.native import find_allocation
from cutfair.search.proving.rival_search import find_obstruction, find_rival
from cutfair.search.sweep import confirm_as_stored
from cutfair.search.workers import Executor, run_task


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
        # A rival comes first: it rules out far more graphs than an obstruction does.
        if (rival := find_rival(self._shard, graph, self._deadline)) is not None:
            if rival in self._rivals:
                raise CheckError(f"the core and the formula disagree on {encode(graph)}")
            self._rivals[rival] = None
            self.built.add_rival(rival)
        elif (obstruction := find_obstruction(size.graph_class, graph)) is not None:
            self._obstructions.append(obstruction)
            self.built.obstruct(obstruction)
        else:
            self._excluded.append(graph)
            self.built.exclude(graph)
            self._decide(canonical_graph6(graph))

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


@dataclass(frozen=True)
class ShardProof:
    """One shard, in `timeout` seconds. It gives a checked recipe and its witnesses, or why not.

    At `most_witnesses` it stops, and gives no recipe and only one of them.
    """

    shard: SizeShard
    timeout: float | None
    most_witnesses: float = math.inf

    def run(self) -> tuple[str | None, list[Witness]] | IncompleteError:
        deadline = Deadline.after(self.timeout)
        try:
            recipe, found = settle_shard(self.shard, deadline, most_witnesses=self.most_witnesses)
            kept = sorted(found)[: 1 if recipe is None else None]
            return recipe, [self._graded(graph6, deadline) for graph6 in kept]
        except IncompleteError as error:
            return error

    def _graded(self, graph6: str, deadline: Deadline) -> Witness:
        graph, agents, goal = from_graph6(graph6), self.shard.size.agents, self.shard.size.goal
        alpha = None
        if goal.is_ef1:
            alpha, _ = native.best_alpha(graph, agents, goal.efficiency, deadline)
        if goal.fits_chains:
            deadline.check()
            minimal = induced_minimal(graph, Question(agents, goal))
        else:
            minimal = listing.is_induced_minimal(graph, agents, goal, deadline)
        return Witness(graph6, len(graph.edges), minimal, alpha)


@dataclass(frozen=True)
class ShardCheck:
    """A recipe's proof, made again and checked. With `keep` it gives the formula and the proof."""

    shard: SizeShard
    recipe: str
    seconds: float
    keep: bool

    def run(self) -> tuple[bytes, bytes] | None:
        shard, deadline = self.shard, Deadline.after(self.seconds)
        proof = check_shard(shard, self.recipe, None, deadline)
        if not self.keep:
            return None
        formula = formula_of(shard, Recipe.from_text(shard, self.recipe), deadline)
        return formula.to_dimacs().encode(), proof


@dataclass(frozen=True)
class CandidateProof:
    size: Size
    graph6: str
    seconds: float

    def run(self) -> Certificate:
        return certify_candidate(self.size, self.graph6, Deadline.after(self.seconds))


def check_recipes(
    size: Size,
    recipes: Mapping[str, str],
    executor: Executor,
    deadline: Deadline = NEVER,
    keep: Callable[[SizeShard, bytes, bytes], None] | None = None,
) -> None:
    """Raise `CheckError` unless each shard has a recipe whose formula has no model."""
    tasks = (
        ShardCheck(shard, recipes[shard.name], deadline.remaining, keep is not None)
        for shard in all_shards(size, recipes)
    )
    with closing(executor.run(run_task, tasks)) as results:
        for task, files in results:
            if keep and files:
                keep(task.shard, *files)


def candidates_of(size: Size, recipes: Mapping[str, str]) -> list[str]:
    """The graphs that the recipes exclude, once each, as canonical graph6."""
    parsed = (Recipe.from_text(shard, recipes[shard.name]) for shard in all_shards(size, recipes))
    return sorted({canonical_graph6(graph) for recipe in parsed for graph in recipe.excluded})


def certified_witnesses(
    size: Size,
    recipes: Mapping[str, str],
    executor: Executor,
    deadline: Deadline = NEVER,
    seconds_each: float | None = None,
    keep: Callable[[Certificate], None] | None = None,
) -> set[str]:
    """The witnesses among the candidates, once each candidate's certificate has passed."""
    candidates = candidates_of(size, recipes)
    each = math.inf if seconds_each is None else seconds_each
    if not size.goal.has_encoding:
        limit = deadline.within(each * max(len(candidates), 1))
        found = decide_candidates(size, recipes, map(from_graph6, candidates), limit)
        return set(map(to_graph6, found))
    tasks = (CandidateProof(size, graph6, min(deadline.remaining, each)) for graph6 in candidates)
    with closing(executor.run(run_task, tasks)) as results:

        def certificates() -> Iterator[Certificate]:
            for _, certificate in results:
                if keep:
                    keep(certificate)
                yield certificate

        found = check_candidates(size, recipes, certificates(), deadline, are_new=True)
        return set(map(to_graph6, found))
