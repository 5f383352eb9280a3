"""A count's certificate as a folder: its manifest, each shard's proof, each candidate's verdict."""

import json
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path

from cutfair.encodings.certificates import Certificate
from cutfair.encodings.manifest import require_known_keys, without_repeated_keys
from cutfair.encodings.proofs import ProofError, ask_drat_trim
from cutfair.encodings.sizes.checking import all_shards, check_candidates, check_shard
from cutfair.encodings.sizes.formulas import formula_of
from cutfair.encodings.sizes.recipes import RECIPE_VERSION, Recipe, recipes_in, size_in
from cutfair.encodings.sizes.shards import Size, SizeShard
from cutfair.formats.files import make_folder, require_own_folder, write_bytes, write_text
from cutfair.model.deadline import Deadline
from cutfair.model.errors import CheckError
from cutfair.model.graph6 import to_graph6

_MANIFEST = "count.json"
_KIND = "cutfair certificate of a count"
_KEYS = {"kind", "vertices", "agents", "goal", "ranking", "recipe_version", "witnesses", "recipes"}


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
        record = {"kind": _KIND, "vertices": size.vertices, "agents": size.agents}
        record |= {"goal": str(size.goal), "ranking": size.order, "recipe_version": RECIPE_VERSION}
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
        certificates = (Certificate.from_bytes(_read(file)) for file in self._candidate_files())
        found = sorted(map(to_graph6, check_candidates(size, recipes, certificates, deadline)))
        if found != claimed:
            raise CheckError(f"{_MANIFEST} lists other witnesses than the {len(found)} there are")
        return size, found

    def _read_manifest(self) -> tuple[Size, dict[str, str], list[str]]:
        """The size, the recipes and the witnesses that it claims."""
        text = _read(self.path / _MANIFEST)
        try:
            record = json.loads(text, object_pairs_hook=without_repeated_keys)
            size, recipes = size_in(record), recipes_in(record["recipes"])
            require_known_keys(record, _KEYS, _MANIFEST)
            if record["kind"] != _KIND:
                raise CheckError(f"{_MANIFEST} is not that of a {_KIND}")
            if type(record["witnesses"]) is not list:
                raise CheckError(f"the witnesses in {_MANIFEST} are no list")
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


def _read(file: Path) -> bytes:
    try:
        return file.read_bytes()
    except OSError as error:
        raise CheckError(f"cannot read {file.name}: {error.strerror}") from None
