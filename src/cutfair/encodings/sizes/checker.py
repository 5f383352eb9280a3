"""Checking that a list of witnesses is all of a size, and a count's certificate as a folder.

The count is shown once `check_shard` has passed for every shard and `check_candidates` has passed
for the same recipes; or `decide_candidates`, for a goal without certificates. They are apart so
that workers can share the shards.
"""

import json
import sys
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, nullcontext
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

from cutfair.encodings.certificates import Certificate
from cutfair.encodings.drat import ProofError, ask_drat_trim, check_refutation
from cutfair.encodings.formula import Formula, Solver
from cutfair.encodings.manifest import check_certificate, require_known_keys, without_repeated_keys
from cutfair.encodings.sizes.formulas import Recipe, formula_of, recipes_in, record_of, size_in
from cutfair.encodings.sizes.shards import Size, SizeShard, shards_of
from cutfair.formats.files import make_folder, require_own_folder, write_bytes, write_text
from cutfair.model.allocation import partitions
from cutfair.model.errors import CheckError, IncompleteError
from cutfair.model.goals import Goal
from cutfair.model.graph import Graph
from cutfair.model.graph6 import from_graph6, to_graph6
from cutfair.model.limits import NEVER, Deadline

_MANIFEST = "count.json"
_KIND = "cutfair certificate of a count"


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
    *,
    are_new: bool = False,
) -> list[Graph]:
    """The witnesses among the graphs that the recipes exclude; or `CheckError`.

    Every shard must have a recipe. Up to isomorphism, each excluded graph must have exactly one
    certificate, and each certificate an excluded graph. If they `are_new`, those of `exists` have
    just passed this very check in `certify_allocation`, and are not checked twice.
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
        if certificate.verdict == "none" or not are_new:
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


_KEYS = {"kind", "vertices", "agents", "goal", "ranking", "recipe_version", "witnesses", "recipes"}
_KEYS |= {"class", "trusts", "functions"}


@dataclass(frozen=True)
class CountFolder:
    """Files that claim a count. Only `check` shows that it is true."""

    path: Path

    @property
    def exists(self) -> bool:
        """One that has lost its manifest counts too, so that it fails rather than is skipped."""
        has_parts = all((self.path / name).is_dir() for name in ("shards", "candidates"))
        return has_parts or (self.path / _MANIFEST).is_file()

    def require_writable(self) -> None:
        require_own_folder(self.path, _MANIFEST, _KIND, "a certificate of a count")

    def _shard_file(self, shard: SizeShard, kind: str) -> Path:
        return self.path / "shards" / f"{shard.name.replace(':', '_')}.{kind}"

    def _candidate_files(self) -> list[Path]:
        return sorted(self.path.glob("candidates/*.zip"))

    def begin(self, size: Size, recipes: Mapping[str, str], witnesses: Iterable[str]) -> None:
        """Write the manifest, and clear away the proofs of an earlier one."""
        self.require_writable()
        record = {"kind": _KIND, **record_of(size)}
        if size.graph_class.is_all:
            del record["class"]
        if size.goal.functions:
            record |= {"trusts": _trust_in(size.goal), "functions": _identities(size.goal)}
        record |= {"witnesses": sorted(witnesses), "recipes": recipes}
        make_folder(self.path)
        write_text(self.path / _MANIFEST, json.dumps(record, indent=1) + "\n")
        for pattern in ("shards/*.cnf", "shards/*.drat", "candidates/*.zip"):
            make_folder((self.path / pattern).parent)
            for stale in self.path.glob(pattern):
                stale.unlink()

    def add_shard(self, shard: SizeShard, formula: bytes, proof: bytes) -> None:
        write_bytes(self._shard_file(shard, "cnf"), formula)
        write_bytes(self._shard_file(shard, "drat"), proof)

    def add_candidate(self, number: int, certificate: Certificate) -> None:
        write_bytes(self.path / "candidates" / f"{number}.zip", certificate.to_bytes())

    def check(self, deadline: Deadline) -> tuple[Size, list[str]]:
        """The size and all its witnesses; or `CheckError`."""
        size, recipes, claimed = self._read_manifest()
        shards = all_shards(size, recipes)
        self._refuse_stray_files(shards)
        for shard in shards:
            self._check_shard(shard, recipes[shard.name], deadline)
        found = sorted(map(to_graph6, self._witnesses(size, recipes, claimed, deadline)))
        if found != claimed:
            raise CheckError(f"{_MANIFEST} lists other witnesses than the {len(found)} there are")
        return size, found

    def _witnesses(
        self, size: Size, recipes: Mapping[str, str], claimed: list[str], deadline: Deadline
    ) -> list[Graph]:
        files = self._candidate_files()
        if size.goal.has_encoding:
            certificates = (Certificate.from_bytes(_read(file)) for file in files)
            return check_candidates(size, recipes, certificates, deadline)
        if files:
            raise CheckError(f"{size.goal} has no certificates, so {files[0].name} is none")
        try:
            numberings = list(map(from_graph6, claimed))
        except (AttributeError, TypeError, ValueError):
            raise CheckError(f"a witness in {_MANIFEST} is no graph") from None
        return decide_candidates(size, recipes, numberings, deadline)

    def _read_manifest(self) -> tuple[Size, dict[str, str], list[str]]:
        """The size, the recipes and the witnesses that it claims."""
        text = _read(self.path / _MANIFEST)
        try:
            record = json.loads(text, object_pairs_hook=without_repeated_keys)
            goal_of = partial(Goal.parse, stand_ins="trusts" in record)
            size, recipes = size_in(record, goal_of), recipes_in(record["recipes"])
            require_known_keys(record, _KEYS, _MANIFEST)
            if record["kind"] != _KIND:
                raise CheckError(f"{_MANIFEST} is not that of a {_KIND}")
            if type(record["witnesses"]) is not list:
                raise CheckError(f"the witnesses in {_MANIFEST} are no list")
            if record.get("trusts") != _trust_in(size.goal):
                raise CheckError(f"{_MANIFEST} does not say rightly which functions it trusts")
            if size.goal.lacks_a_function:
                raise IncompleteError(f"it needs the functions of {size.goal}: give --define")
            _require_same_functions(size.goal, record.get("functions", {}))
            return size, recipes, sorted(record["witnesses"])
        except (LookupError, RecursionError, TypeError, ValueError) as error:
            raise CheckError(f"{_MANIFEST} cannot be read: {error}") from None

    def _refuse_stray_files(self, shards: Iterable[SizeShard]) -> None:
        """A reader would take them for checked. Notes beside the manifest are left alone."""
        expected = {self._shard_file(shard, kind) for shard in shards for kind in ("cnf", "drat")}
        expected.update(self._candidate_files())
        patterns = "shards/[!.]*", "candidates/[!.]*", "**/*.cnf", "**/*.drat"
        found = {file for pattern in patterns for file in self.path.glob(pattern)}
        if stray := found - expected:
            raise CheckError(f"{min(stray).relative_to(self.path)} is no part of this count")

    def _check_shard(self, shard: SizeShard, recipe: str, deadline: Deadline) -> None:
        stored, proof = (_read(self._shard_file(shard, kind)) for kind in ("cnf", "drat"))
        check_shard(shard, recipe, proof, deadline)
        # The stored formula is what an outside checker is given.
        formula = formula_of(shard, Recipe.from_text(shard, recipe), deadline)
        if stored.replace(b"\r\n", b"\n") != formula.to_dimacs().encode():
            raise CheckError(f"the formula of shard {shard.name} is not that of its recipe")
        try:
            ask_drat_trim(stored, proof, deadline)
        except ProofError as error:
            raise ProofError(f"shard {shard.name}: {error}") from None


def _trust_in(goal: Goal) -> str | None:
    if not goal.functions:
        return None
    return (
        f"the code of {' and '.join(map(str, goal.functions))}, as given to the checker: that it "
        "depends only on the bundles and the values that it reads, and not on how the vertices "
        "are numbered, nor on the order of the agents if it is declared symmetric"
    )


def _identities(goal: Goal) -> dict[str, dict[str, str]]:
    python = f"{sys.version_info.major}.{sys.version_info.minor}"
    return {
        function.name: {"digest": function.digest, "python": python, "source": function.source}
        for function in goal.functions
    }


def _require_same_functions(goal: Goal, recorded: Any) -> None:
    """The count of another function of the same name would answer another question."""
    given = _identities(goal)
    if sorted(recorded) != sorted(given):
        raise CheckError(f"{_MANIFEST} does not say rightly which functions it trusts")
    for name, identity in given.items():
        # A digest is of bytecode, so between two releases of Python only the sources compare.
        key = "digest" if recorded[name]["python"] == identity["python"] else "source"
        if recorded[name][key] != identity[key]:
            raise IncompleteError(
                f"it is about another function named {name}, whose source is in {_MANIFEST}: "
                "give that one with --define"
            )


def _read(file: Path) -> bytes:
    try:
        return file.read_bytes()
    except OSError as error:
        raise CheckError(f"cannot read {file.name}: {error.strerror}") from None
