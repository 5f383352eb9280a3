"""`cutfair confirm`."""

from dataclasses import asdict
from typing import TYPE_CHECKING, Any

import click

from cutfair.cli.options import db_option, jobs_option, json_option
from cutfair.cli.output import notice, print_json, progress_bar
from cutfair.cli.tables import print_wrapped
from cutfair.model.errors import CheckError

if TYPE_CHECKING:
    from cutfair.claims.outcomes import ClaimResult

_STATUSES = {
    "confirmed": "confirmed",
    "no-counterexample": "with no counterexample in the range checked",
    "corrected": "corrected",
    "refuted": "refuted",
}


@click.command("confirm", epilog="Example: cutfair confirm theorem-1 theorem-5")
@click.argument("claims", metavar="[CLAIM]...", nargs=-1)
@click.option("--thorough", is_flag=True, help="Go further; this takes minutes.")
@jobs_option
@db_option
@json_option
def command(as_json: bool, **request: Any) -> None:
    """Check the paper's claims, with one status for each.

    A claim is confirmed (by a checked witness), has no-counterexample (in the range given), is
    corrected (the printed text fails, a repaired one passes) or is refuted, which exits with
    status 1. Where a claim is also proved in Coq for every size, its theorem is named.
    """
    from cutfair.api.paper import confirm

    with progress_bar("claims") as update:
        results = confirm(progress=update, **request)
    for result in results:
        if as_json:
            print_json(asdict(result))
        else:
            click.echo(f"{result.claim}: {result.status}")
            print_wrapped(result.statement, "  ", hanging="")
            if result.formal:
                print_wrapped(result.formal_text, "    ", hanging="")
            print_wrapped(result.evidence, "    ", hanging="")
    if as_json:
        notice(_summary(results))
    else:
        click.echo()
        print_wrapped(_summary(results), hanging="")
    if refuted := [result.claim for result in results if result.status == "refuted"]:
        raise CheckError(f"refuted: {', '.join(refuted)}")


def _summary(results: list["ClaimResult"]) -> str:
    """How many have each status, and which ones do not hold as printed."""
    parts = []
    for status, words in _STATUSES.items():
        names = [result.claim for result in results if result.status == status]
        if names and status in ("corrected", "refuted"):
            parts.append(f"{len(names)} {words} ({', '.join(names)})")
        elif names or status == "refuted":
            parts.append(f"{len(names)} {words}")
    claims = "1 claim" if len(results) == 1 else f"{len(results)} claims"
    return f"{claims} checked: {'; '.join(parts)}."
