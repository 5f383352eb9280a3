"""Auditing certificates on disk: a folder, a zip file, or a folder of those."""

from pathlib import Path

from cutfair.catalog.audit_findings import AuditResult
from cutfair.encodings.certificates import MANIFEST, Certificate
from cutfair.encodings.checking import check_certificate
from cutfair.model.deadline import Deadline
from cutfair.model.errors import CheckError, IncompleteError, InputError


def audit_files(path: Path, timeout: float | None) -> AuditResult:
    result = AuditResult()
    for place in _certificates_in(path):
        try:
            is_zip = place.is_file()
            found = (
                Certificate.from_bytes(place.read_bytes()) if is_zip else Certificate.read(place)
            )
            check_certificate(found, Deadline.after(timeout))
        except (CheckError, IncompleteError) as error:
            result.note(place, error)
            continue
        result.certificates += 1
        result.proved.append(
            f"{place}: {found.verdict} for {found.goal} and {found.agents} agents on {found.graph6}"
        )
    return result


def _is_certificate(path: Path) -> bool:
    """A folder that has lost its manifest counts too, so that it fails rather than is skipped."""
    if not path.is_dir():
        return path.suffix == ".zip"
    return any(file.name == MANIFEST or file.suffix in (".cnf", ".drat") for file in path.iterdir())


def _certificates_in(path: Path) -> list[Path]:
    if not path.exists():
        raise InputError(f"there is no folder {path}")
    found = [path] if _is_certificate(path) else []
    if path.is_dir():
        inside = sorted(path.iterdir(), key=lambda child: (len(child.name), child.name))
        found += filter(_is_certificate, inside)
    if not found:
        raise InputError(f"{path} holds no certificate; a catalog is named with --db")
    return found
