"""`cutfair search`."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from cutfair.cli import options
from cutfair.cli.census_table import print_census, print_census_json
from cutfair.cli.graphs import enumerator_option, shard_option
from cutfair.cli.output import notice, progress_bar
from cutfair.cli.tables import print_wrapped
from cutfair.model.errors import IncompleteError

if TYPE_CHECKING:
    from cutfair.catalog.query.census import Cell
    from cutfair.catalog.store.checkpoint import FirstWitness
    from cutfair.jobs.sweep import SearchResult

_STANDING = {True: "", False: "; a smaller exists", None: "; a smaller may exist"}


@click.command("search", epilog="Example: cutfair search -m 4-9 -n 3-5 -g EF1+TS -g EF1+SO")
@options.vertices_option()
@options.agents_option("2-5")
@options.goals_option
@options.classes_option
@options.define_option
@options.engine_option
@enumerator_option
@click.option(
    "--from",
    "stream",
    metavar="FILE",
    help="Search the graphs of this graph6 or sparse6 file; - is standard input.",
)
@click.option("--name", "stream_name", help="What the census calls the graphs of --from.")
@click.option(
    "--keep",
    metavar="N|all",
    default="1000",
    show_default=True,
    help="The most non-minimal witnesses to store for one cell. All are counted.",
)
@click.option(
    "--timeout",
    type=float,
    metavar="SECONDS",
    help="Count a graph as unknown if one question about it takes longer.",
)
@options.jobs_option
@shard_option
@click.option("--scheduler", metavar="ADDRESS", help="Run on this dask.distributed scheduler.")
@options.db_option
@options.fresh_option
@options.json_option
def command(goals: tuple[str, ...], db: Path | None, as_json: bool, **request: Any) -> None:
    """Decide every graph in a range, and catalog those with no allocation.

    Unless told otherwise, it takes all graphs on up to 8 vertices, and the goals EF1+TS, EF1+PO
    and EF1+SO. The same command continues a search that was stopped.
    """
    from cutfair.api.all_graphs import DEFAULT_GOALS, run_search

    with progress_bar("graphs") as update:
        result = run_search(
            goals=goals or DEFAULT_GOALS, db=db, notify=notice, progress=update, **request
        )
    finish_with(result, as_json=as_json)


def finish_with(result: "SearchResult", *, as_json: bool) -> None:
    """Print the result, and exit as incomplete unless it is finished."""
    if as_json:
        print_census_json(result.cells)
    else:
        print_census(result.cells)
        _print_first_witnesses(result)
    if not result.finished:
        click.get_current_context().exit(IncompleteError.exit_status)


def _print_first_witnesses(result: "SearchResult") -> None:
    click.echo("\nSmallest witnesses found")
    goals = dict.fromkeys(cell.goal for cell in result.cells)
    for goal in goals:
        lines = [_describe(first) for first in result.first_witnesses if first.goal == goal]
        cells = [cell for cell in result.cells if cell.goal == goal]
        for line in lines or [_why_none(cells)]:
            print_wrapped(f"{goal.ljust(max(map(len, goals)))}  {line}")


def _why_none(cells: list["Cell"]) -> str:
    if any(cell.witnesses for cell in cells):
        return "none stored under the cap"
    if all(cell.complete and not cell.graphs for cell in cells):
        return "there is no graph to search"
    if all(cell.complete or _is_whole_stream(cell) for cell in cells):
        return "none found"
    return "none found so far; the search is incomplete"


def _is_whole_stream(cell: "Cell") -> bool:
    return cell.from_stream and not cell.unknown and cell.shards_done == cell.shard_count


def _describe(first: "FirstWitness") -> str:
    graph = f"{first.name}, graph6 {first.graph6}" if first.name else f"graph6 {first.graph6}"
    size = f"{first.vertices} vertices, {first.edges} edges"
    return f"n={first.agents}  {graph} ({size}{_STANDING[first.smallest]})"
