"""`cutfair report`."""

from pathlib import Path
from typing import Any

import click

from cutfair.cli import options
from cutfair.cli.output import notice, progress_bar


@click.command("report", epilog="Example: cutfair report site --published")
@click.argument("folder", metavar="DIR", type=click.Path(path_type=Path))
@options.goals_option
@options.define_option
@options.agents_option()
@click.option(
    "--limit",
    type=click.IntRange(min=1),
    metavar="N",
    default=300,
    show_default=True,
    help="The most graphs in the gallery.",
)
@click.option(
    "--timeout",
    type=float,
    metavar="SECONDS",
    default=5,
    show_default=True,
    help="The time for making each certificate that is not stored. The findings' have no "
    "limit; 0 makes none at all.",
)
@options.jobs_option
@options.db_option
@options.published_option
def command(folder: Path, **request: Any) -> None:
    """Write a catalog as a web site that opens from disk.

    It has the main findings, the map of existence, a page for each graph of the gallery with its
    arguments and certificates, the records for a and the paper's claims. DIR must be new, empty or
    an earlier report. The page to open is printed.
    """
    from cutfair.api.report import report

    with progress_bar("pages") as update:
        result = report(folder, progress=update, **request)
    click.echo(click.format_filename(result.index))
    if result.uncertified:
        notice(
            f"{result.uncertified} of the {result.witnesses} witnesses have no certificate, "
            "and their pages say so; where SAT takes the goal, a longer --timeout may make them"
        )
