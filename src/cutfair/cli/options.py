"""Options that several commands share, so that they mean the same everywhere."""

from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

import click

Command = TypeVar("Command", bound=Callable[..., Any])


def vertices_option(default: str | None = None) -> Callable[[Command], Command]:
    return click.option(
        "-m",
        "--vertices",
        metavar="RANGE",
        default=default,
        show_default=True,
        help="Numbers of vertices: 7, 4-9 or 3,5.",
    )


def agents_option(default: str | None = None) -> Callable[[Command], Command]:
    return click.option(
        "-n",
        "--agents",
        metavar="RANGE",
        default=default,
        show_default=True,
        help="Numbers of agents: 3, 3-5 or 3,5.",
    )


goals_option = click.option(
    "-g",
    "--goal",
    "goals",
    metavar="GOAL",
    multiple=True,
    help="A goal such as EF1+TS, EFX or 2/3-EF1+PO. Repeat for several.",
)
classes_option = click.option(
    "--class",
    "classes",
    metavar="CLASS",
    multiple=True,
    help="connected, bipartite, forest, tree, triangle-free, planar, multipartite, or "
    "min-degree=K, max-degree=K, min-edges=K, max-edges=K, twin-classes=K. Repeat to combine.",
)
engine_option = click.option(
    "--engine",
    type=click.Choice(["auto", "native", "sat", "brute"], case_sensitive=False),
    default="auto",
    show_default=True,
    help="The decider.",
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
json_option = click.option("--json", "as_json", is_flag=True, help="Print one JSON object a line.")
timeout_option = click.option(
    "--timeout", type=float, metavar="S", help="Give up on a graph after S seconds: unknown."
)
draw_option = click.option(
    "--draw",
    metavar="FILE",
    type=click.Path(path_type=Path),
    help="Draw the graph and its allocation: .svg, .tikz, .dot or .graphml.",
)
