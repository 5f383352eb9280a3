"""A count's certificate as a folder: its manifest, each shard's proof, each candidate's verdict."""

import json
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from cutfair.encodings.certificates import Certificate
from cutfair.encodings.manifest import require_known_keys, without_repeated_keys
from cutfair.encodings.proofs import ProofError, ask_drat_trim
from cutfair.encodings.sizes.checking import (
    all_shards,
    check_candidates,
    check_shard,
    decide_candidates,
)
from cutfair.encodings.sizes.formulas import formula_of
from cutfair.encodings.sizes.recipes import Recipe, recipes_in, record_of, size_in
from cutfair.encodings.sizes.shards import Size, SizeShard
from cutfair.formats.files import make_folder, require_own_folder, write_bytes, write_text
from cutfair.model.deadline import Deadline
from cutfair.model.errors import CheckError, IncompleteError
from cutfair.model.goals import Goal
from cutfair.model.graph import Graph
from cutfair.model.graph6 import from_graph6, to_graph6

_MANIFEST = "count.json"
_KIND = "cutfair certificate of a count"
_KEYS = {"kind", "vertices", "agents", "goal", "ranking", "recipe_version", "witnesses", "recipes"}
_KEYS |= {"class", "trusts"}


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
            record["trusts"] = _trust_in(size.goal)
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
        "are numbered"
    )


def _read(file: Path) -> bytes:
    try:
        return file.read_bytes()
    except OSError as error:
        raise CheckError(f"cannot read {file.name}: {error.strerror}") from None
