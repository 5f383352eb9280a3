"""The GRAPH argument and the options that say how to read it."""

from collections.abc import Iterator
from itertools import chain, islice
from pathlib import Path
from typing import TYPE_CHECKING

import click

from cutfair.cli.options import Command
from cutfair.cli.output import notice
from cutfair.model.errors import InputError

if TYPE_CHECKING:
    from cutfair.model.graph import Graph


def graph_input(command: Command) -> Command:
    """Adds the parameters that `read_input` takes."""
    parameters = [
        click.argument("graph"),
        click.option(
            "--format",
            "file_format",
            metavar="FORMAT",
            help="graph6, sparse6, edgelist, dimacs, gml, graphml, pajek, mtx, json, python, "
            "indexed, dashes, maxcut, metis, pace, konect, adjlist, matrix, showg, sif, tgf, gexf, "
            "leda or multiline.  "
            "[default: told from the content]",
        ),
        click.option("--encoding", help="The file's text encoding, where it is not evident."),
        click.option(
            "--header/--no-header",
            default=None,
            help="Whether an edge list starts with a header.  [default: told from the content]",
        ),
        click.option(
            "--columns",
            metavar="U,V[,W]",
            help="A table's columns for the two ends and the weight, by title or by number from 1. "
            "W implies --weighted.",
        ),
    ]
    for parameter in reversed(parameters):
        command = parameter(command)
    return command


def weight_options(command: Command) -> Command:
    """Adds the further parameters of `read_input`."""
    flag = click.option("--weighted", is_flag=True, help="Use the input's weights, exactly.")
    name = click.option(
        "--weight",
        metavar="NAME",
        help="The column or attribute of the weights, or a column's number. Implies --weighted.",
    )
    repeats = click.option(
        "--repeats",
        type=click.Choice(["sum", "max"], case_sensitive=False),
        help="With weights: what an edge weighs that is listed twice, or both ways.",
    )
    return flag(name(repeats(command)))


def read_input(
    graph: str,
    file_format: str | None,
    encoding: str | None,
    header: bool | None,
    weighted: bool = False,
    weight: str | None = None,
    columns: str | None = None,
    repeats: str | None = None,
) -> "Iterator[Graph]":
    from cutfair.formats.reading import read_graphs

    chosen = file_format and file_format.lower()
    name = "weight" if weighted and weight is None else weight
    return read_graphs(
        graph,
        chosen,
        encoding=encoding,
        header=header,
        weight=name,
        columns=columns,
        repeats=repeats,
        notify=notice,
    )


def each_graph(
    graphs: "Iterator[Graph]", draw: Path | None
) -> "Iterator[tuple[int | None, Graph]]":
    """Each graph with its number, or with None if it is the only one. Checks --draw first."""
    first_two = list(islice(graphs, 2))
    if draw is not None:
        from cutfair.render.drawing import require_drawable

        if len(first_two) > 1:
            raise InputError("--draw takes one graph, and the input has several")
        require_drawable(draw, first_two[0])
    if len(first_two) == 1:
        return iter([(None, first_two[0])])
    return enumerate(chain(first_two, graphs), start=1)
