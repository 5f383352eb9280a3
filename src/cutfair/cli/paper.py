"""The commands about the paper: `confirm`, `verify` and `cite`."""

from dataclasses import asdict
from typing import TYPE_CHECKING, Any

import click

from cutfair.cli import options
from cutfair.cli.output import notice, print_json, progress_bar
from cutfair.cli.tables import print_wrapped
from cutfair.model.errors import CheckError, counted

if TYPE_CHECKING:
    from cutfair.api import ClaimResult, Verification


_STATUSES = {
    "confirmed": "confirmed",
    "no-counterexample": "with no counterexample in the range checked",
    "corrected": "corrected",
    "refuted": "refuted",
}


@options.command("confirm", example="confirm theorem-1 theorem-5")
@click.argument("claims", metavar="[CLAIM]...", nargs=-1)
@click.option("--thorough", is_flag=True, help="Go further; this takes minutes.")
@options.jobs_option
@options.db_option
@options.json_option
def confirm_command(as_json: bool, **request: Any) -> None:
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
    return f"{counted(len(results), 'claim')} checked: {'; '.join(parts)}."


@options.command("verify", example="verify --algorithm forest -m 2-14")
@click.option(
    "--algorithm",
    "algorithms",
    multiple=True,
    help="two-agents, ef1-ts, ef1-wts, forest, equitable or leximin; or FILE.py:FUNCTION, which "
    "takes a networkx graph and the number of agents and returns bundles. Repeat for several.  "
    "[default: all of the paper's]",
)
@click.option("-g", "--goal", metavar="GOAL", help="What your algorithm's bundles must meet.")
@options.vertices_option()
@options.agents_option("2-7")
@options.classes_option
@options.define_option
@click.option(
    "--timeout",
    type=float,
    metavar="S",
    help="A run of your algorithm fails if it takes longer.  [default: 10]",
)
@click.option("--seeds", default=2, show_default=True, help="Seeded runs beside the default one.")
@click.option(
    "--exhaustive-up-to",
    metavar="M",
    type=int,
    help="Try every start and choice up to M vertices.  [default: 5; 7 for forests]",
)
@click.option("--as-printed", is_flag=True, help="Leave out the repairs, to find the faults.")
@click.option("--weights", type=int, metavar="W", help="Let the edges weigh from 1 to W.")
@options.jobs_option
@click.option(
    "--scheduler", metavar="ADDRESS", help="Run yours on this dask.distributed scheduler."
)
@options.db_option
@options.fresh_option
@options.json_option
def verify_command(as_json: bool, **request: Any) -> None:
    """Run the paper's algorithms, or your own, on every small graph.

    Checks each output and the proofs' invariants, and detects loops. Without -m, it takes graphs
    of up to 7 vertices and forests of up to 12. Your own is stopped at the smallest graph on
    which it misses the goal, raises or runs too long. Exits with status 1 if a run fails.
    """
    from cutfair.api.paper import verify

    with progress_bar("runs") as update:
        results = verify(notify=notice, progress=update, **request)
    for result in results:
        if as_json:
            print_json({**asdict(result), "passed": result.passed, "unverified": result.unverified})
        else:
            _show(result)
    if failed := [result.algorithm for result in results if not result.passed]:
        variant = ", as printed" if request["as_printed"] else ""
        raise CheckError(f"runs failed in {', '.join(failed)}{variant}")


def _show(result: "Verification") -> None:
    outcome = "passed" if result.passed else f"FAILED on {result.failed:,} of the instances"
    if result.is_own and not result.passed:
        outcome = "FAILED; this is the smallest failure, by vertices and then edges"
    variant = " as printed" if result.as_printed else ""
    click.echo(f"{result.algorithm}{variant}: {outcome}")
    print_wrapped(result.scope, "  ")
    steps = "" if result.is_own else f", at most {result.most_steps} steps in one"
    click.echo(f"  {result.instances:,} instances, {result.runs:,} runs{steps}")
    for branch, taken in result.branches.items():
        count = f"{taken:,}" if taken else "not verified"
        print_wrapped(f"{count:>14}  {branch}", "  ", hanging=" " * 16)
    for failure in result.failures:
        click.echo(f"  {failure.kind}: {failure.detail}\n    {result.replay_command(failure)}")


@options.command("cite", example="cite >> references.bib")
def cite_command() -> None:
    """Print BibTeX for this software and for the paper."""
    from cutfair.api.paper import cite

    click.echo(cite())
