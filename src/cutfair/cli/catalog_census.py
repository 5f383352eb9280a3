"""`cutfair catalog census`."""

from typing import Any

import click

from cutfair.cli import options
from cutfair.cli.census_table import print_census, print_census_json
from cutfair.cli.output import notice

_LEGEND = "0 searched completely: no witness"


@click.command("census", epilog="Example: cutfair catalog census --published -g EF1+TS --class all")
@options.goals_option
@options.agents_option()
@options.vertices_option()
@options.classes_option
@options.define_option
@options.json_option
@options.db_option
@options.published_option
def command(as_json: bool, **request: Any) -> None:
    """Count the witnesses for each size, number of agents and goal.

    Each class that was searched has its own table; --class all is the one of all graphs.
    """
    from cutfair.api.queries import census

    notes: list[str] = []
    cells = census(notify=notes.append, **request)
    if as_json:
        print_census_json(cells)
    elif cells:
        print_census(cells)
        click.echo(f"\n{_LEGEND}")
    for note in notes:
        notice(note)
