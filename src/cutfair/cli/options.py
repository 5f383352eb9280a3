"""What several commands share, so that it means the same everywhere: options, and the GRAPH."""

import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, redirect_stdout
from itertools import chain, islice
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

import click

from cutfair.cli.output import notice
from cutfair.model.errors import InputError

if TYPE_CHECKING:
    from cutfair.model.graph import Graph


Command = TypeVar("Command", bound=Callable[..., Any])


class _Subcommand(click.Command):
    def get_help_option_names(self, ctx: click.Context) -> list[str]:
        # click keeps the names from the first context that it sees, so they must not depend on it.
        return ["-h", "--help"]


def command(name: str, *, example: str) -> Callable[[Callable[..., None]], click.Command]:
    """Makes a function a subcommand, whose help ends in `cutfair` and the example."""
    return click.command(name, cls=_Subcommand, epilog=f"Example: cutfair {example}")


def range_option(
    *names: str, help: str, default: str | None = None, required: bool = False
) -> Callable[[Command], Command]:
    """Repeats add up: the command gets `-n 3 -n 5` as the text 3,5, and no range as None."""
    return click.option(
        *names,
        metavar="RANGE",
        multiple=True,
        callback=lambda _context, _option, texts: ",".join(texts) if texts else None,
        default=[] if default is None else [default],
        show_default=default is not None,
        required=required,
        help=help,
    )


def vertices_option(default: str | None = None) -> Callable[[Command], Command]:
    text = "Numbers of vertices: 7, 4-9 or 3,5."
    return range_option("-m", "--vertices", help=text, default=default)


def agents_option(
    default: str | None = None, *, required: bool = False
) -> Callable[[Command], Command]:
    text = "Numbers of agents: 3, 3-5 or 3,5."
    return range_option("-n", "--agents", help=text, default=default, required=required)


class _GoalOption(click.Option):
    """Its help names the notions, which are imported only when it is shown."""

    def get_help_record(self, ctx: click.Context) -> tuple[str, str] | None:
        from cutfair.model.notions import NOTIONS

        record = super().get_help_record(ctx)
        return record and (record[0], record[1].replace("NOTIONS", ", ".join(map(str, NOTIONS))))


def goal_option(purpose: str = "", *, required: bool = False) -> Callable[[Command], Command]:
    text = f"{purpose}Any of NOTIONS, joined by +, as in EF1+TS or 2/3-EF1+PO. Repeat for several."
    names = "-g", "--goal", "goals"
    return click.option(
        *names, cls=_GoalOption, metavar="GOAL", multiple=True, required=required, help=text
    )


def _define(context: click.Context, _option: click.Parameter, files: tuple[str, ...]) -> None:
    if files and not context.resilient_parsing:
        from cutfair.api.decorators import defining

        context.with_resource(defining(files))


@contextmanager
def _private_output() -> Iterator[None]:
    """Keep standard output for our JSON, by sending file descriptor 1 to standard error.

    A solver, or a program that the user's function starts, may print to that descriptor.
    """
    kept = os.dup(1)
    try:
        os.dup2(2, 1)
        with open(kept, "w", encoding="utf-8", closefd=False) as results, redirect_stdout(results):
            yield
    finally:
        os.dup2(kept, 1)
        os.close(kept)


def _json(context: click.Context, _option: click.Parameter, as_json: bool) -> bool:
    is_own_process = sys.stdout is sys.__stdout__ and sys.stdout and sys.stderr
    if as_json and is_own_process and not context.resilient_parsing:
        context.with_resource(_private_output())
    return as_json


define_option = click.option(
    "--define",
    metavar="FILE.py",
    multiple=True,
    expose_value=False,
    callback=_define,
    help="Run this file, for the notions and classes that it defines. Repeat for several.",
)
fresh_option = click.option(
    "--fresh", is_flag=True, help="Do again the work that the catalog holds on your own functions."
)
goals_option: Callable[[Any], Any] = goal_option()
classes_option = click.option(
    "--class",
    "classes",
    metavar="CLASS",
    multiple=True,
    help="connected, bipartite, forest, tree, triangle-free, planar, outerplanar, cactus, "
    "chordal, split, regular, cubic, multipartite, girth=K (at least K), min-degree=K, "
    "max-degree=K, min-edges=K, max-edges=K, twin-classes=K, or your own from --define. "
    "Repeat to combine.",
)
engine_option = click.option(
    "--engine",
    type=click.Choice(["auto", "native", "sat", "brute"], case_sensitive=False),
    default="auto",
    show_default=True,
    help="The decider.",
)
enumerator_option = click.option(
    "--enumerator",
    type=click.Choice(["builtin", "geng"], case_sensitive=False),
    default="builtin",
    show_default=True,
    help="What lists the graphs; geng needs nauty on PATH.",
)
shard_option = click.option(
    "--shard", metavar="I/K", help="Take only part I of K, counting from 0."
)
jobs_option = click.option(
    "-j", "--jobs", type=click.IntRange(min=1), help="Worker processes.  [default: all cores]"
)
db_option = click.option(
    "--db",
    type=click.Path(path_type=Path),
    help="The catalog.  [default: $CUTFAIR_DB, else cutfair.db]",
)
published_option = click.option(
    "--published", is_flag=True, help="Read the results that ship with cutfair, not a catalog."
)
json_option = click.option(
    "--json",
    "as_json",
    is_flag=True,
    is_eager=True,
    callback=_json,
    help="Print one JSON object a line.",
)
timeout_option = click.option(
    "--timeout", type=float, metavar="S", help="Give up on a graph after S seconds: unknown."
)
draw_option = click.option(
    "--draw",
    metavar="FILE",
    type=click.Path(path_type=Path),
    help="Draw the allocation, or the nearest to one: .svg, .pdf, .png, .tikz, .dot or .graphml.",
)


def witness_filters(command: Command) -> Command:
    """Adds the options that choose among stored witnesses."""
    for option in reversed(_FILTERS):
        command = option(command)
    return command


_FILTERS = (
    goals_option,
    define_option,
    agents_option(),
    vertices_option(),
    range_option("--edges", help="Numbers of edges: 6, 6-12 or 6,10."),
    classes_option,
    click.option(
        "--minimal",
        type=click.Choice(["smallest", "induced", "subgraph"], case_sensitive=False),
        help="Only witnesses that are known to be minimal in this sense.",
    ),
    click.option(
        "--where",
        metavar="CONDITION",
        multiple=True,
        help="Such as 'chromatic_number>=3', 'planar=no' or 'alpha<2/3', on a field of "
        "`catalog list --json`. Repeat to combine.",
    ),
    click.option(
        "--sort",
        metavar="FIELDS",
        multiple=True,
        help="Such as alpha or -edges,name; a minus sign means descending.",
    ),
    click.option("--limit", type=click.IntRange(min=1), metavar="N", help="Only the first N."),
)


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
    from cutfair.api.one_graph import read_graphs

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


def only_graph(graphs: "Iterator[Graph]", command_name: str) -> "Graph":
    graph, *others = islice(graphs, 2)
    if others:
        raise InputError(f"{command_name} takes one graph, and the input has several")
    return graph


def each_graph(
    graphs: "Iterator[Graph]", draw: Path | None
) -> "Iterator[tuple[int | None, Graph]]":
    """Each graph with its number, or with None if it is the only one. Checks --draw first."""
    first_two = list(islice(graphs, 2))
    if draw is not None:
        from cutfair.api.one_graph import require_drawable

        if len(first_two) > 1:
            raise InputError("--draw takes one graph, and the input has several")
        require_drawable(draw, first_two[0])
    if len(first_two) == 1:
        return iter([(None, first_two[0])])
    return enumerate(chain(first_two, graphs), start=1)
