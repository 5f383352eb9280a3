"""`cutfair catalog list` with --records, --verifications, --claims or --functions."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, fields
from typing import Any

from cutfair.api import queries
from cutfair.cli import output
from cutfair.cli.tables import print_table
from cutfair.model.errors import InputError
from cutfair.render.wording import VERIFICATION_HEADER, verification_row

_OPTION_NAMES = {"goals": "goal", "classes": "class"}


@dataclass(frozen=True)
class _Listing:
    read: Callable[..., Sequence[Any]]
    filters: tuple[str, ...]
    header: Sequence[str]
    row: Callable[[Any], Sequence[object]]


_LISTINGS = {
    "records": _Listing(
        queries.records,
        ("goals", "agents"),
        ("question", "least a", "vertices", "edges", "name", "none is lower among", "graph6"),
        lambda r: (r.question, r.alpha, r.vertices, r.edges, r.name, r.range_text, r.graph6),
    ),
    "verifications": _Listing(
        queries.list_verifications, (), VERIFICATION_HEADER, verification_row
    ),
    "claims": _Listing(
        queries.list_claims,
        (),
        ("claim", "status", "evidence"),
        lambda found: (found.claim, found.status, f"{found.formal_text} {found.evidence}".lstrip()),
    ),
    "functions": _Listing(queries.list_functions, (), (), lambda _: ()),
}


def print_others(
    kind: str, format_name: str, filters: Mapping[str, Any], source: Mapping[str, Any]
) -> None:
    listing = _LISTINGS[kind]
    for name, setting in filters.items():
        if setting and name not in listing.filters:
            raise InputError(f"--{_OPTION_NAMES.get(name, name)} does not apply to --{kind}")
    if format_name == "graph6" and kind != "records":
        raise InputError(f"--{kind} lists no graphs, so it cannot be printed as graph6")
    entries = listing.read(
        **{name: filters[name] for name in listing.filters}, **source, notify=output.notice
    )
    if not entries:
        return
    if format_name == "json":
        output.print_json_lines(entries)
    elif format_name == "csv":
        output.print_csv([field.name for field in fields(entries[0])], entries)
    elif format_name == "graph6":
        output.print_lines(dict.fromkeys(entry.graph6 for entry in entries))
    elif kind == "functions":
        for one in entries:
            for line in [
                f"# {one.role} {one.name}, digest {one.digest}",
                *one.source.splitlines(),
                "",
            ]:
                output.print_text(line.expandtabs())
    else:
        print_table(listing.header, map(listing.row, entries))
