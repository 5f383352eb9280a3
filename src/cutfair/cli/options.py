"""Options that several commands share, so that they mean the same everywhere."""

import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, redirect_stdout
from pathlib import Path
from typing import Any, TypeVar

import click

Command = TypeVar("Command", bound=Callable[..., Any])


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
        from cutfair.model.own.definitions import define_files, passing_definitions

        context.with_resource(passing_definitions())
        define_files(*files)


@contextmanager
def _private_output() -> Iterator[None]:
    """What a solver or a program that the user's function starts prints goes to standard error."""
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
    """Adds the keys of `Filters`."""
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
