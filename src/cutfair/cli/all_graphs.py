"""The commands about all graphs: `search`, `prove`, `hunt` and `graphs`."""

import sys
from collections.abc import Iterator
from dataclasses import asdict
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from cutfair.cli import options
from cutfair.cli.output import discard_output, notice, print_json, progress_bar
from cutfair.cli.tables import print_census, print_census_json, print_table, print_wrapped
from cutfair.model.errors import IncompleteError

if TYPE_CHECKING:
    from cutfair.api import Cell, Find, FirstWitness, HuntResult, SearchResult

_LINES_AT_A_TIME = 2048


_STANDING = {True: "", False: "; a smaller exists", None: "; a smaller may exist"}


@options.command("search", example="search -m 4-9 -n 3-5 -g EF1+TS -g EF1+SO")
@options.vertices_option()
@options.agents_option("2-5")
@options.goals_option
@options.classes_option
@options.define_option
@options.engine_option
@options.enumerator_option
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
@options.shard_option
@click.option("--scheduler", metavar="ADDRESS", help="Run on this dask.distributed scheduler.")
@options.db_option
@options.fresh_option
@options.json_option
def search_command(goals: tuple[str, ...], db: Path | None, as_json: bool, **request: Any) -> None:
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
    # A proof does not count the graphs of most classes.
    if all(cell.complete and not cell.graphs and cell.source != "proof" for cell in cells):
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


@options.command("prove", example="prove -m 5-14 -n 4 -g EF1+PO")
@options.range_option("-m", "--vertices", help="Numbers of vertices: 7, 4-9 or 3,5.", required=True)
@options.agents_option(required=True)
@click.option(
    "-g",
    "--goal",
    "goals",
    metavar="GOAL",
    multiple=True,
    required=True,
    help="Any goal without MNW, such as EFX or EF1+PO. Repeat for several.",
)
@click.option(
    "--class",
    "classes",
    metavar="CLASS",
    multiple=True,
    help="connected, bipartite, forest, tree, triangle-free, planar, outerplanar, cubic, girth=K "
    "(at least K), min-degree=K, max-degree=K, min-edges=K or max-edges=K. Repeat to combine.",
)
@click.option(
    "--no-lemmas",
    "lemmas",
    flag_value=False,
    default=True,
    help="Use the method for any goal, without the lemmas about EF1: a second derivation.",
)
@click.option("--first", is_flag=True, help="Stop each cell at one witness.")
@click.option(
    "--certificate",
    metavar="DIR",
    type=click.Path(path_type=Path),
    help="Write the formulas and DRAT proofs of each count, for `catalog audit DIR`.",
)
@click.option(
    "--timeout",
    type=float,
    metavar="SECONDS",
    help="Leave the count unknown if one shard or candidate takes longer.",
)
@options.define_option
@options.jobs_option
@options.shard_option
@click.option("--scheduler", metavar="ADDRESS", help="Run on this dask.distributed scheduler.")
@options.db_option
@options.fresh_option
@options.json_option
def prove_command(as_json: bool, **request: Any) -> None:
    """Find every witness of a size by SAT, and certify the count.

    No graphs are listed, so where witnesses are few it reaches far beyond `search`. The same
    command continues a proof that was stopped.
    """
    from cutfair.api.all_graphs import prove

    with progress_bar("shards") as update:
        result = prove(notify=notice, progress=update, **request)
    finish_with(result, as_json=as_json)


@options.command("hunt", example="hunt -n 3 -g EF1+PO --seconds 60")
@click.option("-n", "--agents", type=int, required=True, help="The number of agents.")
@click.option("-g", "--goal", required=True, help="A goal such as EF1+PO.")
@options.define_option
@options.vertices_option()
@click.option("--seconds", type=float, default=60, show_default=True, help="The time to search.")
@click.option("--seed", type=int, default=0, show_default=True, help="Fixes each round's walk.")
@click.option("--weights", type=int, metavar="W", help="Let edges weigh from 1 to W.")
@options.jobs_option
@options.db_option
@options.fresh_option
@options.json_option
def hunt_command(as_json: bool, **request: Any) -> None:
    """Search for witnesses beyond exhaustive sizes.

    A seeded local search over blow-ups and general graphs, of up to 40 vertices unless -m says
    otherwise. What it finds is shrunk, confirmed by SAT and stored with a certificate. With a
    further or own notion it takes up to 14 vertices, and what SAT cannot take is decided again.
    """
    from cutfair.api.all_graphs import hunt
    from cutfair.model.goals import Goal

    goal = Goal.parse(request["goal"])
    with progress_bar("graphs") as update:
        result = hunt(progress=update, **request)
    if as_json:
        for find in result.witnesses:
            print_json(asdict(find))
    elif result.witnesses:
        rows = (
            (find.vertices, find.edges, find.alpha, find.name, _key(find))
            for find in result.witnesses
        )
        print_table(["vertices", "edges", "best a", "name", "graph6"], rows)
    (notice if as_json else print_wrapped)(_summary(result, goal.has_encoding))
    for find, why in zip(result.unconfirmed, result.causes, strict=True):
        judge = "SAT" if goal.has_encoding else "a second search"
        alpha = "" if find.alpha is None else f" (a = {find.alpha})"
        notice(f"not stored, as {judge} did not confirm it: {_key(find)}{alpha}: {why}")
    if result.interrupted or result.unconfirmed:
        cause = "interrupted" if result.interrupted else "some graphs are unconfirmed"
        raise IncompleteError(f"{cause}; the hunt is incomplete")


def _key(find: "Find") -> str:
    return getattr(find, "graph", find.graph6)


def _summary(result: "HuntResult", by_sat: bool) -> str:
    effort = (
        f"{result.graphs:,} graphs decided in {result.rounds:,} rounds, "
        f"{result.too_hard:,} passed over as too hard"
    )
    if result.witnesses or result.unconfirmed:
        means = " by SAT" if by_sat else ""
        return f"Witnesses confirmed{means} and stored: {len(result.witnesses)} ({effort})."
    text = f"No witness found ({effort}). That does not show that there is none."
    if miss := result.nearest_miss:
        fails = ", ".join(result.nearest_miss_fails)
        text += (
            f" Nearest miss: {miss.name or _key(miss)} on {miss.vertices} vertices"
            + ("" if miss.alpha is None else f", with a = {miss.alpha}")
            + (f"; it fails {fails}." if fails else ".")
        )
    return text


@options.command("graphs", example="graphs -m 7 --class connected --class planar")
@options.vertices_option()
@options.classes_option
@options.define_option
@options.enumerator_option
@options.shard_option
@click.option("--count", is_flag=True, help="Print only how many graphs were listed.")
def graphs_command(
    vertices: str | None, classes: tuple[str, ...], enumerator: str, shard: str | None, count: bool
) -> None:
    """List each graph without isolated vertices once, as graph6."""
    from cutfair.api.graphs import graphs

    if vertices is None:
        raise click.UsageError("give the number of vertices, as in -m 7")
    listed = graphs(vertices, classes=classes, enumerator=enumerator, shard=shard)
    if count:
        click.echo(sum(map(len, _blocks(listed))))
        return
    try:
        for block in _blocks(listed):
            sys.stdout.write("\n".join(block) + "\n")
        sys.stdout.flush()
    except BrokenPipeError:
        # The reader, such as `head`, has all that it wants.
        discard_output()


def _blocks(lines: Iterator[str]) -> Iterator[list[str]]:
    return iter(lambda: list(islice(lines, _LINES_AT_A_TIME)), [])
