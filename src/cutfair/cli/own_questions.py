"""The commands that ask a question of the user's about every graph."""

import math
from dataclasses import asdict
from typing import TYPE_CHECKING, Any

import click

from cutfair.cli import options
from cutfair.cli.output import notice, print_json, print_text, progress_bar
from cutfair.cli.tables import print_table, print_wrapped
from cutfair.model.errors import IncompleteError, counted

if TYPE_CHECKING:
    from cutfair.api import Extreme, Refutation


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


@options.command("maximise", example="maximise mine.py:price -m 4-8 -n 3")
@click.argument("quantity", metavar="FILE.py:QUANTITY")
@options.vertices_option("3-8")
@options.agents_option("2-5")
@click.option("--least", is_flag=True, help="Find the least value instead.")
@options.classes_option
@options.define_option
@options.enumerator_option
@options.timeout_option
@options.jobs_option
@click.option("--scheduler", metavar="ADDRESS", help="Run on this dask.distributed scheduler.")
@options.db_option
@options.fresh_option
@options.json_option
@click.pass_context
def maximise_command(ctx: click.Context, /, quantity: str, as_json: bool, **request: Any) -> None:
    """Find, for each size, the graph with the greatest quantity(graph, agents).

    Whole numbers and fractions are compared exactly. Of graphs with equal values, one with the
    fewest edges is shown. The same command continues a run that was stopped.
    """
    from cutfair.api.own_questions import maximise

    with progress_bar("graphs") as update:
        extremes = maximise(quantity, notify=notice, progress=update, **request)
    if as_json:
        for extreme in extremes:
            # JSON has no infinity.
            is_infinite = extreme.value in (math.inf, -math.inf)
            print_json(asdict(extreme) | ({"value": str(extreme.value)} if is_infinite else {}))
    else:
        _print_extremes(extremes)
    if unknown := sum(extreme.unknown for extreme in extremes):
        notice(f"{counted(unknown, 'call')} ran out of time; a rerun tries them again")
        ctx.exit(IncompleteError.exit_status)


def _print_extremes(extremes: "list[Extreme]") -> None:
    def value_of(extreme: "Extreme") -> object:
        if extreme.complete:
            return "no graph" if extreme.value is None else extreme.value
        bound = "at most" if extreme.least else "at least"
        return "unknown" if extreme.value is None else f"{bound} {extreme.value}"

    first = extremes[0]
    among = "all graphs" if first.graph_class == "all" else f"graphs of class {first.graph_class}"
    print_wrapped(f"The {'least' if first.least else 'greatest'} {first.quantity} among {among}")
    rows = (
        [row.vertices, row.agents, f"{row.graphs:,}", value_of(row), row.graph6 or ""]
        for row in extremes
    )
    print_table(["vertices", "agents", "graphs", "value", "graph6"], rows)
