"""Verifications as the rows of a table, for the terminal and the report."""

from cutfair.claims.results import Verification

VERIFICATION_HEADER = ("algorithm", "scope", "instances", "runs", "most steps", "outcome")


def verification_row(verification: Verification) -> tuple[str, ...]:
    outcome = "passed" if verification.passed else f"failed on {verification.failed:,}"
    if verification.unverified:
        outcome += f"; branches that never ran: {', '.join(verification.unverified)}"
    counts = (verification.instances, verification.runs, verification.most_steps)
    return (
        verification.algorithm + (" (as printed)" if verification.as_printed else ""),
        verification.scope,
        *(f"{count:,}" for count in counts),
        outcome,
    )
