"""Results go to standard output; notices and progress to standard error."""

import csv
import json
import os
import sys
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import is_dataclass
from itertools import islice
from typing import Any

import click

from cutfair.model.escaping import for_spreadsheet, printable

_LINES_AT_A_TIME = 4096


def print_json(record: Mapping[str, object]) -> None:
    click.echo(json.dumps(record, default=str))


def print_text(line: str) -> None:
    """Print a line that holds users' text, with control characters spelt out."""
    click.echo(printable(line))


def notice(message: str) -> None:
    click.echo(f"cutfair: {message}", err=True)


def discard_output() -> None:
    """After a failed write; Python would otherwise fail again at exit, flushing the same output."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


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


def to_json(thing: Any) -> str:
    return _ENCODER.encode(thing)


def _plain(thing: Any) -> object:
    return vars(thing) if is_dataclass(thing) else str(thing)


def print_json_lines(rows: Iterable[Any]) -> None:
    print_lines(map(to_json, rows))


def print_lines(lines: Iterable[str]) -> None:
    """In blocks, which is fast even where standard output has no buffer."""
    remaining = iter(lines)
    while block := list(islice(remaining, _LINES_AT_A_TIME)):
        sys.stdout.write("\n".join(block) + "\n")


def print_csv(header: Sequence[str], rows: Iterable[Any]) -> None:
    writer = csv.writer(sys.stdout, lineterminator="\n")
    writer.writerow(header)
    writer.writerows([_csv_entry(getattr(row, name)) for name in header] for row in rows)


def _csv_entry(entry: object) -> object:
    if entry is None or isinstance(entry, int):
        return int(entry) if isinstance(entry, bool) else entry
    # for_spreadsheet alters text that begins with @. No witness's graph6 does.
    if isinstance(entry, tuple | list) and all(isinstance(part, int | str) for part in entry):
        return for_spreadsheet(" ".join(map(str, entry)))
    is_nested = isinstance(entry, tuple | list | Mapping) or is_dataclass(entry)
    return to_json(entry) if is_nested else for_spreadsheet(entry)


_ENCODER = json.JSONEncoder(default=_plain)
