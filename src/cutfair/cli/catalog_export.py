"""`cutfair catalog export`."""

from pathlib import Path
from typing import Any

import click

from cutfair.cli import options
from cutfair.cli.output import notice


@click.command(
    "export",
    epilog="Example: cutfair catalog export k23.tikz --published -g EF1+TS -n 3 --minimal smallest",
)
@click.argument("target", type=click.Path(allow_dash=True), default="-")
@click.option(
    "--format",
    "format_name",
    type=click.Choice(
        ["svg", "pdf", "png", "tikz", "dot", "graphml", "graph6", "latex", "published"],
        case_sensitive=False,
    ),
    help="latex is the census; published is what --published reads.  [default: by TARGET's ending]",
)
@click.option(
    "--allocation",
    is_flag=True,
    help="Colour each witness by the efficient allocation that comes nearest to EF1.",
)
@click.option(
    "--add", is_flag=True, help="Add to the published results in TARGET, rather than replace them."
)
@click.option("--weighted", is_flag=True, help="Draw the weighted witnesses instead.")
@options.witness_filters
@options.db_option
@options.published_option
def command(
    target: str,
    format_name: str | None,
    allocation: bool,
    add: bool,
    weighted: bool,
    db: Path | None,
    published: bool,
    **filters: Any,
) -> None:
    """Write witnesses as pictures or graph files, or the census as a LaTeX table.

    TARGET is a file, a folder that gets one picture for each graph, or - for standard output,
    which is the default. The names of the files written are printed.
    """
    from cutfair.api.exports import Export, format_of
    from cutfair.catalog.published import opening
    from cutfair.catalog.query.selection import Selection

    format_name = format_of(Path(target), format_name)
    selection = Selection.parse(**filters)
    notes: list[str] = []
    export = Export(format_name, selection, allocation, notes.append, add, weighted)
    with opening(db, published=published) as catalog:
        if target == "-":
            click.echo(export.text(catalog), nl=False)
        elif paths := export.write(catalog, Path(target)):
            click.echo("\n".join(map(click.format_filename, paths)))
        else:
            notes.append(f"nothing was written to {target}")
    for note in notes:
        notice(note)
