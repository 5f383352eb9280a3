"""Rows from a catalog as aligned text, JSON or CSV."""

import csv
import json
import sys
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import is_dataclass
from itertools import islice
from typing import Any

import click

from cutfair.catalog.escaping import for_spreadsheet, printable


def print_columns(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Unlike a table that fits the terminal, this never breaks a graph6 string in two."""
    body = [[printable("" if entry is None else entry) for entry in row] for row in rows]
    if not body:
        return
    widths = [max(map(len, column)) for column in zip(header, *body, strict=True)]
    lines = [header, ["-" * width for width in widths], *body]
    click.echo("\n".join("  ".join(map(str.ljust, line, widths)).rstrip() for line in lines))


def to_json(thing: Any) -> str:
    return _ENCODER.encode(thing)


def _plain(thing: Any) -> object:
    return vars(thing) if is_dataclass(thing) else str(thing)


_ENCODER = json.JSONEncoder(default=_plain)


def print_json_lines(rows: Iterable[Any]) -> None:
    print_lines(map(to_json, rows))


def print_lines(lines: Iterable[str]) -> None:
    """In blocks, which is fast even where standard output has no buffer."""
    remaining = iter(lines)
    while block := list(islice(remaining, 4096)):
        sys.stdout.write("\n".join(block) + "\n")


def print_csv(header: Sequence[str], rows: Iterable[Any]) -> None:
    writer = csv.writer(sys.stdout, lineterminator="\n")
    writer.writerow(header)
    writer.writerows([_csv_entry(getattr(row, name)) for name in header] for row in rows)


def _csv_entry(entry: object) -> object:
    if entry is None or isinstance(entry, int):
        return int(entry) if isinstance(entry, bool) else entry
    # graph6 passes unchanged: only that of a single vertex, never a witness, begins with @.
    if isinstance(entry, tuple | list) and all(isinstance(part, int | str) for part in entry):
        return for_spreadsheet(" ".join(map(str, entry)))
    is_nested = isinstance(entry, tuple | list | Mapping) or is_dataclass(entry)
    return to_json(entry) if is_nested else for_spreadsheet(entry)
