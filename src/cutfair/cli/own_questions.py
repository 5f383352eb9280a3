"""The commands that ask a question of the user's about every graph."""

from dataclasses import asdict
from typing import TYPE_CHECKING, Any

import click

from cutfair.cli import options
from cutfair.cli.output import notice, print_json, print_text, progress_bar
from cutfair.cli.tables import print_wrapped
from cutfair.model.errors import IncompleteError

if TYPE_CHECKING:
    from cutfair.api import Refutation


@options.command("refute", example="refute mine.py:claim -m 3-8 -n 3")
@click.argument("claim", metavar="FILE.py:CLAIM")
@click.option("--witnesses", is_flag=True, help="Test only the catalog's stored witnesses.")
@options.witness_filters
@options.enumerator_option
@options.timeout_option
@options.jobs_option
@click.option("--scheduler", metavar="ADDRESS", help="Run on this dask.distributed scheduler.")
@options.db_option
@options.fresh_option
@options.published_option
@options.json_option
@click.pass_context
def refute_command(ctx: click.Context, /, claim: str, as_json: bool, **request: Any) -> None:
    """Find the smallest graph on which claim(graph, agents) is false.

    Unless told otherwise, it takes all graphs on 3 to 8 vertices, with 2 to 5 agents. Filters other
    than -m, -n and --class are for --witnesses and --published. The same command continues a run
    that was stopped.
    """
    from cutfair.api.own_questions import refute

    with progress_bar("graphs") as update:
        result = refute(claim, notify=notice, progress=update, **request)
    if as_json:
        print_json(asdict(result))
    else:
        _print_in_words(result)
    if result.unknown:
        notice(f"{result.unknown:,} calls ran out of time; a rerun tries them again")
    if result.unknown or not (result.complete or result.graph6):
        ctx.exit(IncompleteError.exit_status)


def _print_in_words(result: "Refutation") -> None:
    if result.graph6 is None:
        verdict = (
            "has no counterexample" if result.complete else "is unsettled: no counterexample found"
        )
        print_wrapped(f"{result.claim} {verdict} among {result.scope}: {result.graphs:,} tested")
        return
    size = f"{result.vertices} vertices, {result.edges} edges"
    print_text(f"{result.claim} is false on {result.graph6} ({size}) with {result.agents} agents")
    print_text(f"  edges: {list(result.graph.edges)}")
    standing = "the smallest" if result.complete else "a smaller may have been missed"
    print_wrapped(f"{standing} among {result.scope}", "  ")
