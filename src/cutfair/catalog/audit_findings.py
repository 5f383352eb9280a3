"""What an audit reports."""

from dataclasses import dataclass, field

from cutfair.model.errors import CutfairError, IncompleteError


@dataclass
class AuditResult:
    """`failures` are things that are wrong, and `unchecked` those that could not be checked.

    `witnesses` counts the catalog rows decided again, `certificates` the proofs that were
    accepted, and `stored` those of them that were made and stored just now. `proved` says what
    each certificate outside a catalog shows.
    """

    witnesses: int = 0
    certificates: int = 0
    stored: int = 0
    proved: list[str] = field(default_factory=list)
    failures: list[str] = field(default_factory=list)
    unchecked: list[str] = field(default_factory=list)

    @property
    def passed(self) -> bool:
        return not self.failures and not self.unchecked

    def note(self, subject: object, error: CutfairError) -> None:
        is_open = isinstance(error, IncompleteError)
        (self.unchecked if is_open else self.failures).append(f"{subject}: {error}")
