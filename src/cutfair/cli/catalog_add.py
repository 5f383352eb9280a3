"""`cutfair catalog add`."""

from pathlib import Path
from typing import Any

import click

from cutfair.cli import options
from cutfair.cli.graph_input import graph_input, read_input, weight_options
from cutfair.cli.weighted_table import print_weighted
from cutfair.model.errors import InputError


@click.command("add", epilog="Example: cutfair catalog add graph.csv --weighted -n 4 -g EF1+PO")
@graph_input
@weight_options
@click.option("-n", "--agents", type=int, required=True, help="The number of agents.")
@click.option("-g", "--goal", required=True, help="A goal such as EF1+PO.")
@click.option("--timeout", type=float, metavar="S", help="Give each engine at most S seconds.")
@options.db_option
@options.json_option
def command(
    agents: int, goal: str, timeout: float | None, db: Path | None, as_json: bool, **source: Any
) -> None:
    """Store a weighted witness, with its certificate.

    GRAPH is a file, - or text such as 'K2,3 with weights 1,1,1,1,1,1'. The native engine and SAT
    must both find that no allocation meets the goal.
    """
    from cutfair.api.catalogs import add_weighted_witness

    for graph in read_input(**source):
        if not graph.is_weighted:
            raise InputError(
                "give --weighted; graphs without weights are stored by `search --from`"
            )
        stored = add_weighted_witness(graph, agents, goal, timeout=timeout, db=db)
        print_weighted([stored], "json" if as_json else "table")
