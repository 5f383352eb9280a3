"""Results go to standard output; notices and progress to standard error."""

import json
import os
import sys
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager

import click


def print_json(record: Mapping[str, object]) -> None:
    click.echo(json.dumps(record, default=str))


def print_text(line: str) -> None:
    """Print a line that holds users' text, with control characters spelt out."""
    from cutfair.catalog.escaping import printable

    click.echo(printable(line))


def notice(message: str) -> None:
    click.echo(f"cutfair: {message}", err=True)


def discard_output() -> None:
    """After a failed write; Python would otherwise fail again at exit, flushing the same output."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def print_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Print cells as plain text: never read as markup, and never cut short to fit."""
    from rich import box
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
    for title in header:
        table.add_column(Text(title), overflow="fold")
    for row in rows:
        table.add_row(*(Text(str(cell)) for cell in row))
    Console(width=None if sys.stdout.isatty() else 10_000).print(table)


@contextmanager
def progress_bar(unit: str) -> Iterator[Callable[[float, int], None]]:
    """Yield `update(fraction done, units so far)`, which draws only on a terminal."""
    if not sys.stderr.isatty():
        yield lambda fraction, units: None
        return
    from rich import progress
    from rich.console import Console

    with progress.Progress(
        progress.BarColumn(),
        progress.TaskProgressColumn(),
        progress.TextColumn("{task.description}"),
        progress.TimeRemainingColumn(),
        console=Console(stderr=True),
        transient=True,
        redirect_stdout=False,
    ) as bar:
        task = bar.add_task("", total=1)

        def update(fraction: float, units: int) -> None:
            rate = units / max(bar.tasks[0].elapsed or 0, 1e-3)
            text = f"{units:,} {unit}, {rate:,.0f}/s, left:"
            bar.update(task, completed=fraction, description=text)

        yield update
