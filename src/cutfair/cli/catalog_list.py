"""`cutfair catalog list`."""

import sys
from dataclasses import fields, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from cutfair.cli import options
from cutfair.cli.output import notice, print_csv, print_json_lines, print_lines
from cutfair.cli.tables import print_table
from cutfair.cli.weighted_table import print_weighted
from cutfair.model.errors import InputError

if TYPE_CHECKING:
    from cutfair.catalog.query.selection import Selection
    from cutfair.catalog.store.database import Database

TABLE_ROWS = 200


@click.command(
    "list", epilog="Example: cutfair catalog list --published -g EF1+SO -n 4 --minimal smallest"
)
@options.witness_filters
@click.option("--weighted", is_flag=True, help="List the weighted witnesses, or records, instead.")
@click.option("--records", is_flag=True, help="List the least a found for a-EF1 instead.")
@click.option("--verifications", is_flag=True, help="List what `verify` has checked instead.")
@click.option("--claims", is_flag=True, help="List the paper's claims from `confirm` instead.")
@click.option("--functions", is_flag=True, help="List your functions, with their source, instead.")
@click.option(
    "--format",
    "format_name",
    type=click.Choice(["table", "json", "csv", "graph6"], case_sensitive=False),
    help=f"A table stops at {TABLE_ROWS} rows unless --limit is given.  [default: table]",
)
@options.json_option
@options.db_option
@options.published_option
def command(
    format_name: str | None,
    as_json: bool,
    db: Path | None,
    published: bool,
    weighted: bool,
    **filters: Any,
) -> None:
    """List the stored witnesses: graphs with no allocation that meets a goal.

    Notices on standard error say what the list does not show: ranges that were not searched,
    and witnesses that were counted but not kept.
    """
    from cutfair.catalog.published import opening
    from cutfair.catalog.query.selection import Selection

    if as_json and format_name not in (None, "json"):
        raise InputError(f"give --json or --format {format_name}, not both")
    format_name = "json" if as_json else format_name or "table"
    kinds = [
        kind for kind in ("records", "verifications", "claims", "functions") if filters.pop(kind)
    ]
    if len(kinds) > 1:
        raise InputError(f"give --{kinds[0]} or --{kinds[1]}, not both")
    if weighted:
        _print_weighted(kinds, format_name, db=db, published=published, **filters)
        return
    if kinds:
        from cutfair.cli.catalog_list_others import print_others

        print_others(kinds[0], format_name, filters, {"db": db, "published": published})
        return
    selection = Selection.parse(**filters)
    notes: list[str] = []
    with opening(db, published=published) as catalog:
        _print_witnesses(catalog, selection, format_name, notes)
    sys.stdout.flush()
    for note in notes:
        notice(note)


def _print_weighted(kinds: list[str], format_name: str, **request: Any) -> None:
    from cutfair.api.queries import list_weighted_witnesses

    if kinds not in ([], ["records"]):
        raise InputError(f"give --weighted or --{kinds[0]}, not both")
    if format_name == "graph6":
        raise InputError("graph6 cannot hold weights: give --format table, json or csv")
    found = list_weighted_witnesses(records=bool(kinds), notify=notice, **request)
    print_weighted(found, format_name)


def _print_witnesses(
    catalog: "Database", selection: "Selection", format_name: str, notes: list[str]
) -> None:
    from cutfair.catalog.query.coverage import with_notes
    from cutfair.catalog.query.witnesses import StoredWitness, read_graph6, read_witnesses

    if format_name == "graph6":
        print_lines(with_notes(read_graph6, catalog, selection, notes.append))
        return
    is_cut = format_name == "table" and selection.limit is None
    selection = replace(selection, limit=TABLE_ROWS + 1) if is_cut else selection
    witnesses = with_notes(read_witnesses, catalog, selection, notes.append)
    if format_name == "json":
        print_json_lines(witnesses)
    elif format_name == "csv":
        print_csv([field.name for field in fields(StoredWitness)], witnesses)
    else:
        header = ["goal", "agents", "vertices", "edges", "name", "alpha", "minimality", "graph6"]
        rows = [[getattr(witness, name) for name in header] for witness in witnesses]
        if is_cut and len(rows) > TABLE_ROWS:
            rows.pop()
            notes.insert(0, f"the table stops at {TABLE_ROWS} rows; --limit or --format gives more")
        print_table(header, rows)
