"""Checking that a list of witnesses is all of a size, trusting no list and no search.

The count is shown once `check_shard` has passed for every shard and `check_candidates` has passed
for the same recipes; or `decide_candidates`, for a goal without certificates. They are apart so
that workers can share the shards.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, nullcontext
from functools import partial

from cutfair.encodings.certificates import Certificate
from cutfair.encodings.checking import check_certificate
from cutfair.encodings.formula import Formula
from cutfair.encodings.proofs import ProofError, check_refutation
from cutfair.encodings.sizes.formulas import formula_of
from cutfair.encodings.sizes.recipes import Recipe
from cutfair.encodings.sizes.shards import Size, SizeShard, shards_of
from cutfair.encodings.solving import Solver
from cutfair.model.allocation import partitions
from cutfair.model.deadline import NEVER, Deadline
from cutfair.model.errors import CheckError, IncompleteError
from cutfair.model.graph import Graph
from cutfair.model.graph6 import to_graph6


def all_shards(size: Size, recipes: Mapping[str, str]) -> list[SizeShard]:
    """The size's shards; `CheckError` unless they are exactly those that have a recipe."""
    shards = shards_of(size)
    for shard in shards:
        if shard.name not in recipes:
            raise CheckError(f"shard {shard.name} is missing")
    if strangers := set(recipes) - {shard.name for shard in shards}:
        raise CheckError(f"{min(strangers)!r} is no shard of this size")
    return shards


def check_shard(
    shard: SizeShard, recipe: str, proof: bytes | None = None, deadline: Deadline = NEVER
) -> bytes:
    """Raise `CheckError` unless the proof refutes the recipe's formula.

    Without a proof, one is made and then checked. Either way, it is returned.
    """
    formula = formula_of(shard, Recipe.from_text(shard, recipe), deadline)
    with fresh_proof() if proof is None else nullcontext():
        if proof is None:
            proof = _prove(shard, formula, deadline)
        try:
            check_refutation(formula, proof, deadline)
        except ProofError as error:
            raise ProofError(f"shard {shard.name}: {error}") from None
    return proof


def _prove(shard: SizeShard, formula: Formula, deadline: Deadline) -> bytes:
    with Solver(formula, deadline, with_proof=True) as solver:
        if solver.solve() is not None:
            raise CheckError(f"the recipe of shard {shard.name} leaves a graph unaccounted for")
        return solver.proof().encode()


@contextmanager
def fresh_proof() -> Iterator[None]:
    """A proof that the solver has just written and that fails says nothing against the recipe."""
    try:
        yield
    except ProofError as error:
        raise IncompleteError(
            f"the solver's proof is cut short or damaged ({error}); is the temporary folder full?"
        ) from None


def check_candidates(
    size: Size,
    recipes: Mapping[str, str],
    certificates: Iterable[Certificate],
    deadline: Deadline = NEVER,
) -> list[Graph]:
    """The witnesses among the graphs that the recipes exclude; or `CheckError`.

    Every shard must have a recipe. Up to isomorphism, each excluded graph must have exactly one
    certificate, and each certificate an excluded graph.
    """
    candidates = _candidates(size, recipes, deadline)
    witnesses = []
    for certificate in certificates:
        graph = certificate.manifest.graph
        if graph.is_weighted:
            raise CheckError("a candidate's certificate is that of a weighted graph")
        name = certificate.graph6
        if (certificate.agents, certificate.goal) != (size.agents, size.goal):
            raise CheckError(f"the certificate of {name} answers another question")
        if graph.order != size.vertices or graph.isolated or not candidates.remove(graph):
            raise CheckError(f"{name} is no candidate, or has two certificates")
        check_certificate(certificate, deadline)
        if certificate.verdict == "none":
            witnesses.append(graph)
    if left := candidates.graphs():
        raise CheckError(f"{to_graph6(left[0])} is excluded, but has no certificate")
    return witnesses


def decide_candidates(
    size: Size, recipes: Mapping[str, str], numberings: Iterable[Graph], deadline: Deadline = NEVER
) -> list[Graph]:
    """The same for a goal without certificates, by trying every allocation of every candidate.

    A candidate that is isomorphic to one of the `numberings` is decided, and returned, as that.
    """
    candidates = _candidates(size, recipes, deadline)
    graphs = [graph for graph in numberings if candidates.remove(graph)] + candidates.graphs()
    listed = partial(partitions, size.vertices, size.agents)
    return [graph for graph in graphs if not any(size.goal.meeting(graph, listed, deadline))]


def _candidates(
    size: Size, recipes: Mapping[str, str], deadline: Deadline
) -> "_IsomorphismClasses":
    candidates = _IsomorphismClasses()
    for shard in all_shards(size, recipes):
        for graph in Recipe.from_text(shard, recipes[shard.name]).excluded:
            deadline.check()
            if candidates.find(graph) is None:
                if graph.order != size.vertices or not size.graph_class.contains(graph):
                    raise CheckError(f"{to_graph6(graph)} is no candidate of this size and class")
                candidates.add(graph)
    return candidates


class _IsomorphismClasses:
    """One graph of each class. networkx compares them, so that canonical forms need no trust."""

    def __init__(self) -> None:
        self._alike: dict[int, list[Graph]] = defaultdict(list)

    @staticmethod
    def _invariant(graph: Graph) -> int:
        colours = [0] * graph.order
        for _ in range(4):
            colours = [hash((*sorted(colours[v] for v in around),)) for around in graph.neighbours]
        return hash((*sorted(colours),))

    def add(self, graph: Graph) -> None:
        self._alike[self._invariant(graph)].append(graph)

    def find(self, graph: Graph) -> Graph | None:
        import networkx as nx

        for other in self._alike[self._invariant(graph)]:
            if nx.vf2pp_is_isomorphic(graph.to_networkx(), other.to_networkx()):
                return other
        return None

    def remove(self, graph: Graph) -> bool:
        """Take out the graph's class, and say whether it was there."""
        if found := self.find(graph):
            self._alike[self._invariant(graph)].remove(found)
        return found is not None

    def graphs(self) -> list[Graph]:
        return [graph for graphs in self._alike.values() for graph in graphs]
