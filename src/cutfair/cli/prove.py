"""`cutfair prove`."""

from pathlib import Path
from typing import Any

import click

from cutfair.cli import options
from cutfair.cli.graphs import shard_option
from cutfair.cli.output import notice, progress_bar
from cutfair.cli.search import finish_with


@click.command("prove", epilog="Example: cutfair prove -m 5-14 -n 4 -g EF1+PO")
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
@shard_option
@click.option("--scheduler", metavar="ADDRESS", help="Run on this dask.distributed scheduler.")
@options.db_option
@options.fresh_option
@options.json_option
def command(as_json: bool, **request: Any) -> None:
    """Find every witness of a size by SAT, and certify the count.

    No graphs are listed, so where witnesses are few it reaches far beyond `search`. The same
    command continues a proof that was stopped.
    """
    from cutfair.api.all_graphs import prove

    with progress_bar("shards") as update:
        result = prove(notify=notice, progress=update, **request)
    finish_with(result, as_json=as_json)
