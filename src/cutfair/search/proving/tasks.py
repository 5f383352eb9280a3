"""The parts of a proof that workers share: settling a shard, and checking what is said of one."""

import math
from collections.abc import Callable, Iterator, Mapping
from contextlib import closing
from dataclasses import dataclass

from cutfair.encodings.certificates import Certificate
from cutfair.encodings.sizes.checking import (
    all_shards,
    check_candidates,
    check_shard,
    decide_candidates,
)
from cutfair.encodings.sizes.formulas import formula_of
from cutfair.encodings.sizes.recipes import Recipe
from cutfair.encodings.sizes.shards import Size, SizeShard
from cutfair.model.deadline import NEVER, Deadline
from cutfair.model.errors import IncompleteError
from cutfair.model.graph6 import from_graph6, to_graph6
from cutfair.search.engines import listing, native
from cutfair.search.engines.deciding import induced_minimal
from cutfair.search.invariants import canonical_graph6
from cutfair.search.proving.settling import certify_candidate, settle_shard
from cutfair.search.questions import Question, Witness
from cutfair.search.workers import Executor, run_task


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

        return set(map(to_graph6, check_candidates(size, recipes, certificates(), deadline)))
