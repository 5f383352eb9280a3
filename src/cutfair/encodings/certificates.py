"""Certificates: a manifest, DIMACS formulas and DRAT proofs, in memory, a folder or a zip file."""

import io
import tempfile
import zipfile
import zlib
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path

from cutfair.encodings.decider import SatDecider
from cutfair.encodings.drat import ProofError, check_refutation
from cutfair.encodings.formula import Formula, Solver
from cutfair.encodings.manifest import PROOFS, Manifest, check_allocations, load_record
from cutfair.encodings.optimality import leximin_optimum
from cutfair.model.allocation import Allocation
from cutfair.model.errors import CheckError, IncompleteError, InputError
from cutfair.model.goals import Goal, require_meets
from cutfair.model.graph import Graph
from cutfair.model.graph6 import to_graph6
from cutfair.model.limits import NEVER, Deadline
from cutfair.model.notions import MMS

MANIFEST = "manifest.json"
_FILE_NAMES = (MANIFEST, *(f"{name}.{kind}" for name in PROOFS for kind in ("cnf", "drat")))
_MAX_BYTES = 2**31


@dataclass(frozen=True)
class Certificate:
    """Named files that claim an answer. Only `manifest.check_certificate` shows that it is true."""

    files: Mapping[str, bytes] = field(repr=False)

    def __post_init__(self) -> None:
        for name in self.files:
            if name not in _FILE_NAMES:
                raise CheckError(f"a certificate has no file named {name!r}")

    def file(self, name: str) -> bytes:
        if name not in self.files:
            raise CheckError(f"{name} is missing")
        return self.files[name]

    @cached_property
    def manifest(self) -> Manifest:
        return Manifest.from_json(self.file(MANIFEST))

    @property
    def graph6(self) -> str:
        return to_graph6(self.manifest.graph)

    @property
    def agents(self) -> int:
        return self.manifest.agents

    @property
    def goal(self) -> Goal:
        return self.manifest.goal

    @property
    def verdict(self) -> str:
        """`none` or `exists`."""
        return self.manifest.verdict

    def write(self, folder: Path | str) -> None:
        """Write the files. They replace an earlier certificate there, and nothing else."""
        folder = Path(folder)
        require_writable(folder)
        try:
            folder.mkdir(parents=True, exist_ok=True)
            # The manifest goes first, so that what a crash leaves is known to be ours.
            for name, content in sorted(self.files.items(), key=lambda file: file[0] != MANIFEST):
                (folder / name).write_bytes(content)
            for name in set(_FILE_NAMES) - set(self.files):
                (folder / name).unlink(missing_ok=True)
        except (PermissionError, NotADirectoryError) as error:
            raise InputError(f"cannot write a certificate to {folder}: {error.strerror}") from None

    @classmethod
    def read(cls, folder: Path | str) -> "Certificate":
        """Read the files that a certificate can have; others in the folder are left alone."""
        if not Path(folder).is_dir():
            raise InputError(f"{folder} is not a folder")
        paths = [path for name in _FILE_NAMES if (path := Path(folder, name)).is_file()]
        try:
            return cls({path.name: path.read_bytes() for path in paths})
        except OSError as error:
            raise CheckError(f"cannot read {error.filename}: {error.strerror}") from None

    def to_bytes(self) -> bytes:
        """The files as a zip archive, without dates."""
        buffer = io.BytesIO()
        with zipfile.ZipFile(buffer, "w") as archive:
            for name, content in sorted(self.files.items()):
                entry = zipfile.ZipInfo(name)
                entry.external_attr = 0o644 << 16
                archive.writestr(entry, content, zipfile.ZIP_DEFLATED, compresslevel=3)
        return buffer.getvalue()

    @classmethod
    def from_bytes(cls, data: bytes) -> "Certificate":
        try:
            with zipfile.ZipFile(io.BytesIO(data)) as archive:
                if sum(entry.file_size for entry in archive.infolist()) > _MAX_BYTES:
                    raise CheckError("the certificate's archive unpacks to more than 2 GiB")
                names = archive.namelist()
                if len(set(names)) < len(names):
                    raise CheckError("the certificate's archive holds two files of one name")
                return cls({name: archive.read(name) for name in names})
        except (
            zipfile.BadZipFile,
            zlib.error,
            EOFError,
            OSError,
            RuntimeError,
            TypeError,
            ValueError,
        ) as error:
            raise CheckError(f"the certificate's archive is damaged: {error}") from None


def require_writable(folder: Path) -> None:
    """Refuse a folder where writing a certificate would destroy a file that is not part of one."""
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder} is a file, not a folder for a certificate")
    in_the_way = [name for name in _FILE_NAMES if (folder / name).exists()]
    if in_the_way:
        try:
            load_record((folder / MANIFEST).read_bytes())
        except (CheckError, OSError):
            raise InputError(
                f"{folder / in_the_way[0]} is not part of a certificate: choose another folder"
            ) from None


def _refuted(name: str, formula: Formula, deadline: Deadline) -> dict[str, bytes]:
    with Solver(formula, deadline, with_proof=True) as solver:
        if solver.solve() is not None:
            raise CheckError(f"the allocation is not {name}: SAT finds a better partition")
        return _files(name, formula, solver, deadline)


def _files(name: str, formula: Formula, solver: Solver, deadline: Deadline) -> dict[str, bytes]:
    """The formula that was solved, and its proof, which is checked against it."""
    proof = solver.proof().encode()
    try:
        check_refutation(formula, proof, deadline)
    except ProofError as error:
        # The solver writes its proof to a temporary file, and ignores a failed write.
        raise IncompleteError(
            f"the solver's proof is cut short or damaged ({name}.drat: {error}); "
            f"is the temporary folder {tempfile.gettempdir()} full? TMPDIR names another"
        ) from None
    return {f"{name}.cnf": formula.to_dimacs().encode(), f"{name}.drat": proof}


def _completed(manifest: Manifest, files: dict[str, bytes], deadline: Deadline) -> Certificate:
    for name in manifest.proofs:
        if f"{name}.drat" not in files:
            files |= _refuted(name, manifest.formula(name, deadline), deadline)
    certificate = Certificate({MANIFEST: manifest.to_json().encode(), **files})
    check_allocations(certificate.manifest)
    return certificate


def certify(
    graph: Graph, agents: int, goal: Goal, deadline: Deadline = NEVER
) -> Certificate | None:
    """A checked proof that no allocation meets the goal, or None if one does.

    A proof that fails its check raises `IncompleteError`.

    >>> from cutfair.model.graph6 import from_graph6
    >>> sorted(certify(from_graph6("DFw"), 3, Goal.parse("EF1+TS")).files)
    ['manifest.json', 'none.cnf', 'none.drat']
    """
    decider = SatDecider(graph, agents, deadline)
    question = decider.question(goal)
    with Solver(question.formula, deadline, with_proof=True) as solver:
        if allocation := decider.search(question, solver, goal):
            require_meets(graph, allocation, agents, goal)
            return None
        files = _files("none", question.formula, solver, deadline)
    optimum, maximin = decider.optimum_for(goal), decider.maximin_for(goal)
    manifest = Manifest(graph, agents, goal, None, optimum, tuple(decider.dominating), maximin)
    return _completed(manifest, files, deadline)


def certify_allocation(
    graph: Graph, allocation: Allocation, goal: Goal, deadline: Deadline = NEVER
) -> Certificate:
    """The allocation, with a checked proof of the goal's global notion, if any; or `CheckError`."""
    require_meets(graph, allocation, len(allocation), goal)
    manifest = Manifest(graph, len(allocation), goal, allocation)
    if goal.share is not None:
        manifest = replace(manifest, maximin=leximin_optimum(graph, len(allocation), MMS, deadline))
    return _completed(manifest, {}, deadline)
