"""The commands about stored results: those of `catalog`, and `report`."""

import copy
import sys
from collections.abc import Sequence
from dataclasses import asdict, fields
from functools import partial
from operator import attrgetter
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from cutfair.api import listings, load_catalog_without_pandas, streaming_witnesses
from cutfair.cli import options
from cutfair.cli.main import Group, Section
from cutfair.cli.output import (
    notice,
    print_csv,
    print_json,
    print_json_lines,
    print_lines,
    print_text,
    progress_bar,
    to_json,
)
from cutfair.cli.tables import print_census, print_census_json, print_table, print_wrapped
from cutfair.model.errors import CheckError, IncompleteError, InputError

if TYPE_CHECKING:
    from cutfair.api import Dossier
    from cutfair.api.queries import WeightedDossier

TABLE_ROWS = 200
_WITNESS_COLUMNS = ("goal", "agents", "vertices", "edges", "name", "alpha", "minimality", "graph6")
_WEIGHTED_COLUMNS = ("goal", "agents", "vertices", "edges", "alpha", "graph")
_LEGEND = "0 searched completely: no witness"
_OPTION_NAMES = {"goals": "goal", "classes": "class"}


catalog_command = Group(
    "catalog",
    Section(
        "Read a catalog, or the --published results",
        "catalogs",
        list="List the stored witnesses, or the records, claims and so on.",
        census="Count the witnesses of each size, and show what was searched.",
        show="Say all that is stored on one graph, and why it is a witness.",
        export="Write witnesses as pictures or graph files, the census as LaTeX.",
    ),
    Section(
        "Look after a catalog",
        "catalogs",
        audit="Check certificates again, or all that a catalog says.",
        merge="Join catalogs, such as the shards of one search.",
        add="Store a weighted witness of yours, with its certificate.",
    ),
    help="Query, export, audit, merge and add to catalogs.",
    epilog="Example: cutfair catalog list --published -g EF1+SO --minimal smallest",
)


@options.command("list", example="catalog list --published -g EF1+SO -n 4 --minimal smallest")
@options.witness_filters
@click.option("--weighted", is_flag=True, help="List the weighted witnesses, or records, instead.")
@click.option(
    "--format",
    "format_name",
    type=click.Choice(["table", "json", "csv", "graph6"], case_sensitive=False),
    help=f"A table stops at {TABLE_ROWS} rows unless --limit is given.  [default: table]",
)
@options.json_option
@options.db_option
@options.published_option
def _list(format_name: str | None, as_json: bool, weighted: bool, **request: Any) -> None:
    """List the stored witnesses: graphs with no allocation that meets a goal.

    Notices on standard error say what the list does not show: ranges that were not searched,
    and witnesses that were counted but not kept.
    """
    if as_json and format_name not in (None, "json"):
        raise InputError(f"give --json or --format {format_name}, not both")
    format_name = "json" if as_json else format_name or "table"
    declared = {option.name for option in _list.params}
    flags = {name: request.pop(name) for name in list(request) if name not in declared}
    kinds = [name.replace("_", "-") for name, is_given in flags.items() if is_given]
    if len(kinds) > 1:
        raise InputError(f"give --{kinds[0]} or --{kinds[1]}, not both")
    if weighted:
        _list_weighted(kinds, format_name, **request)
    elif kinds:
        _list_kind(kinds[0], format_name, **request)
    else:
        _list_witnesses(format_name, **request)


def list_command(typed: list[str] | None) -> click.Command:
    """`catalog list`, with the flags that the kinds of result give it.

    Loading all kinds takes a fifth of a quick query's time, so words that use none go without.
    """
    known = {flag for option in _list.params for flag in option.opts}
    if typed is not None and all(word in known for word in typed if word.startswith("-")):
        return _list
    load_catalog_without_pandas()
    flags = [
        click.Option([f"--{flag}"], is_flag=True, help=listing.help)
        for flag, listing in listings().items()
    ]
    place = [option.name for option in _list.params].index("format_name")
    command = copy.copy(_list)
    command.params = [*_list.params[:place], *flags, *_list.params[place:]]
    return command


def _list_witnesses(format_name: str, limit: int | None, **request: Any) -> None:
    is_cut = format_name == "table" and limit is None
    # One more row than is shown tells whether there are more.
    request["limit"] = TABLE_ROWS + 1 if is_cut else limit
    notes: list[str] = []
    with streaming_witnesses(notes.append, format_name == "graph6", **request) as (names, found):
        if format_name == "graph6":
            print_lines(found)
        elif format_name == "json":
            print_json_lines(found)
        elif format_name == "csv":
            print_csv(names, found)
        else:
            rows = [[getattr(witness, name) for name in _WITNESS_COLUMNS] for witness in found]
            if is_cut and len(rows) > TABLE_ROWS:
                rows.pop()
                advice = "--limit or --format gives more"
                notes.insert(0, f"the table stops at {TABLE_ROWS} rows; {advice}")
            print_table(_WITNESS_COLUMNS, rows)
    sys.stdout.flush()
    for note in notes:
        notice(note)


def _list_weighted(kinds: list[str], format_name: str, **request: Any) -> None:
    from cutfair.api.queries import list_weighted_witnesses

    if kinds not in ([], ["records"]):
        raise InputError(f"give --weighted or --{kinds[0]}, not both")
    if format_name == "graph6":
        raise InputError("graph6 cannot hold weights: give --format table, json or csv")
    found = list_weighted_witnesses(records=bool(kinds), notify=notice, **request)
    _print_weighted(found, format_name)


def _print_weighted(witnesses: Sequence[object], format_name: str) -> None:
    if format_name == "json":
        print_json_lines(witnesses)
    elif format_name == "csv":
        print_csv(_WEIGHTED_COLUMNS, witnesses)
    else:
        print_table(_WEIGHTED_COLUMNS, map(attrgetter(*_WEIGHTED_COLUMNS), witnesses))


def _list_kind(
    kind: str, format_name: str, db: Path | None, published: bool, **filters: Any
) -> None:
    from cutfair.api.queries import read_listing

    listing = listings()[kind]
    for name, setting in filters.items():
        if setting and name not in listing.filters:
            raise InputError(f"--{_OPTION_NAMES.get(name, name)} does not apply to --{kind}")
    if format_name == "graph6" and not listing.has_graphs:
        raise InputError(f"--{kind} lists no graphs, so it cannot be printed as graph6")
    chosen = {name: filters[name] for name in listing.filters}
    entries = read_listing(kind, db, published, notice, **chosen)
    if not entries:
        return
    if format_name == "json":
        print_json_lines(entries)
    elif format_name == "csv":
        print_csv([field.name for field in fields(entries[0])], entries)
    elif format_name == "graph6":
        print_lines(dict.fromkeys(entry.graph6 for entry in entries))
    elif listing.lines:
        for entry in entries:
            for line in listing.lines(entry):
                print_text(line)
    else:
        print_table(listing.header, map(listing.row, entries))


@options.command("census", example="catalog census --published -g EF1+TS --class all")
@options.goals_option
@options.agents_option()
@options.vertices_option()
@options.classes_option
@options.define_option
@options.json_option
@options.db_option
@options.published_option
def census_command(as_json: bool, **request: Any) -> None:
    """Count the witnesses for each size, number of agents and goal.

    Each class that was searched has its own table; --class all is the one of all graphs.
    """
    from cutfair.api.queries import census

    notes: list[str] = []
    cells = census(notify=notes.append, **request)
    if as_json:
        print_census_json(cells)
    elif cells:
        print_census(cells)
        click.echo(f"\n{_LEGEND}")
    for note in notes:
        notice(note)


@options.command("show", example="catalog show K2,3 --published -g EF1+TS")
@options.graph_input
@options.weight_options
@options.goals_option
@options.define_option
@options.agents_option()
@options.json_option
@options.db_option
@options.published_option
def show_command(
    goals: tuple[str, ...],
    agents: str | None,
    as_json: bool,
    db: Path | None,
    published: bool,
    **source: Any,
) -> None:
    """Say all that is known of a graph, and why it is a witness.

    GRAPH is a file, -, a graph6 string or a name such as K2,3, in any labelling. Of a weighted
    graph it gives the questions for which it is stored, and the records that it holds.
    """
    from cutfair.api.queries import WeightedDossier, dossier_as_json, dossiers

    known = dossiers(partial(options.read_input, **source), goals, agents, db, published)
    losses = []
    for place, dossier in enumerate(known):
        if isinstance(dossier, WeightedDossier):
            _print_weighted_dossier(dossier, as_json)
            continue
        if dossier.lost:
            losses.append(next(dossier.caveats()))
        if as_json:
            click.echo(to_json(dossier_as_json(dossier)))
            continue
        if place:
            click.echo()
        _print_dossier(dossier)
    if losses:
        raise CheckError(losses[0])


def _print_weighted_dossier(dossier: "WeightedDossier", as_json: bool) -> None:
    key, stored, implied = dossier.key, dossier.witnesses, dossier.implied
    if as_json:
        known = {"witnesses": stored, "records": dossier.records, "implied": implied}
        click.echo(to_json({"graph": str(key), **known}))
        return
    click.echo(f"{key}\n{key.graph.order} vertices, {len(key.graph.edges)} weighted edges\n")
    unknown = "Not stored as a witness, which proves nothing; `cutfair decide` settles it."
    click.echo("A witness for" if stored else "Not stored as a witness." if implied else unknown)
    print_table(["goal", "agents", "alpha"], map(attrgetter("goal", "agents", "alpha"), stored))
    if implied:
        click.echo("\n" + dossier.implied_in_words())
    for record in dossier.records:
        question = f"{record.goal}, {record.agents} agents"
        click.echo(f"Record for {question}: no lower a is stored with weights.")


def _print_dossier(dossier: "Dossier") -> None:
    from cutfair.api.queries import dossier_in_words

    text = dossier_in_words(dossier)
    click.echo(text.heading)
    print_table(text.header, text.rows)
    for line in text.lines:
        print_wrapped(line, hanging=" " * (len(line) - len(line.lstrip())))


@options.command(
    "export", example="catalog export k23.tikz --published -g EF1+TS -n 3 --minimal smallest"
)
@click.argument("target", type=click.Path(allow_dash=True), default="-")
@click.option(
    "--format",
    "format_name",
    type=click.Choice(
        ["svg", "pdf", "png", "tikz", "dot", "graphml", "graph6", "latex", "published"],
        case_sensitive=False,
    ),
    help="latex is the census; published is what --published reads.  [default: by TARGET's ending]",
)
@click.option(
    "--allocation",
    is_flag=True,
    help="Colour each witness by the efficient allocation that comes nearest to EF1.",
)
@click.option(
    "--add", is_flag=True, help="Add to the published results in TARGET, rather than replace them."
)
@click.option("--weighted", is_flag=True, help="Draw the weighted witnesses instead.")
@options.witness_filters
@options.db_option
@options.published_option
def export_command(target: str, format_name: str | None, **request: Any) -> None:
    """Write witnesses as pictures or graph files, or the census as a LaTeX table.

    TARGET is a file, a folder that gets one picture for each graph, or - for standard output,
    which is the default. The names of the files written are printed.
    """
    from cutfair.api.exports import export, export_as_text

    notes: list[str] = []
    if target == "-":
        click.echo(export_as_text(format_name, notify=notes.append, **request), nl=False)
    elif paths := export(target, format=format_name, notify=notes.append, **request):
        click.echo("\n".join(map(click.format_filename, paths)))
    else:
        notes.append(f"nothing was written to {target}")
    for note in notes:
        notice(note)


@options.command("audit", example="catalog audit --published --sample 20")
@click.argument("folder", metavar="[DIR]", required=False, type=click.Path(path_type=Path))
@options.db_option
@options.published_option
@click.option("--certify", is_flag=True, help="Make the certificates that are missing or bad.")
@click.option("--sample", type=int, metavar="N", help="Check only N witnesses, drawn at random.")
@click.option("--seed", default=0, show_default=True, help="Fixes the witnesses and shards drawn.")
@click.option(
    "--sweep-seconds",
    type=float,
    metavar="S",
    help="Sweep again for about S CPU seconds; inf does all.  [default: 30, or 2 with --sample]",
)
@click.option(
    "--proof-seconds",
    type=float,
    metavar="S",
    help="Prove certified counts again for S seconds; inf does all.  "
    "[default: 30, or 1 with --sample]",
)
@options.define_option
@options.timeout_option
@options.jobs_option
@options.json_option
def audit_command(folder: Path | None, as_json: bool, **request: Any) -> None:
    """Re-check certificates, or a whole catalog.

    DIR is a certificate's folder or zip file, or a folder of those. Each formula is rebuilt from
    its graph, and each proof checked against it. In a catalog, or a DIR of published results,
    the rows are checked against each other, the witnesses decided again, and the sweeps repeated:
    cheap ones whole, and a sample of the others. The counts from `prove` are proved again, the
    shortest first. What was left out is listed as skipped.
    """
    from cutfair.api.catalogs import audit, holds_published

    result = audit(folder, **request)
    if as_json:
        print_json({**asdict(result), "passed": result.passed})
    else:
        sections = {"ok": result.proved, "FAILED": result.failures, "unchecked": result.unchecked}
        sections["skipped"] = result.skipped
        for label, lines in sections.items():
            for line in lines:
                print_text(f"{label}: {line}")  # one line each, for grep
        rows = f"Sweeps repeated whole: {result.sweeps:,}. "
        if result.proofs:
            rows += f"Counts proved again: {result.proofs:,} ({result.by_lemma:,} by lemma; "
            rows += f"SAT proofs: {result.sat_proofs:,}). "
        rows += f"Witnesses decided again: {result.witnesses:,}. "
        if folder is not None and not holds_published(folder):
            rows = ""
        stored = f" Newly stored: {result.stored:,}." if request["certify"] else ""
        stored += f" Bad ones replaced: {result.replaced:,}." if result.replaced else ""
        print_wrapped(f"{rows}Certificates accepted: {result.certificates:,}.{stored}")
    if result.failures:
        raise CheckError(f"the audit failed (faults: {len(result.failures)})")
    if result.unchecked:
        raise IncompleteError(f"the audit is incomplete (unchecked: {len(result.unchecked)})")


@options.command("merge", example="catalog merge all.db part-0.db part-1.db")
@click.argument("into", type=click.Path(path_type=Path))
@click.argument(
    "sources", metavar="FROM...", nargs=-1, required=True, type=click.Path(path_type=Path)
)
@options.define_option
@options.jobs_option
@options.json_option
def merge_command(into: Path, sources: tuple[Path, ...], jobs: int | None, as_json: bool) -> None:
    """Add other catalogs to INTO, and print its census.

    INTO is made if it does not exist. Merging a catalog twice changes nothing.
    """
    from cutfair.api.catalogs import merge_catalogs

    cells = merge_catalogs(into, sources, jobs=jobs, notify=notice)
    (print_census_json if as_json else print_census)(cells)
    if lacking := [cell for cell in cells if cell.shards_done < cell.shard_count]:
        missing = sum(cell.shard_count - cell.shards_done for cell in lacking)
        notice(f"incomplete cells: {len(lacking)}; shards still missing from them: {missing:,}")


@options.command("add", example="catalog add graph.csv --weighted -n 4 -g EF1+PO")
@options.graph_input
@options.weight_options
@click.option("-n", "--agents", type=int, required=True, help="The number of agents.")
@click.option("-g", "--goal", required=True, help="A goal such as EF1+PO.")
@click.option("--timeout", type=float, metavar="S", help="Give each engine at most S seconds.")
@options.db_option
@options.json_option
def add_command(
    agents: int, goal: str, timeout: float | None, db: Path | None, as_json: bool, **source: Any
) -> None:
    """Store a weighted witness, with its certificate.

    GRAPH is a file, - or text such as 'K2,3 with weights 1,1,1,1,1,1'. The native engine and SAT
    must both find that no allocation meets the goal.
    """
    from cutfair.api.catalogs import add_weighted_witness

    for graph in options.read_input(**source):
        if not graph.is_weighted:
            raise InputError(
                "give --weighted; graphs without weights are stored by `search --from`"
            )
        stored = add_weighted_witness(graph, agents, goal, timeout=timeout, db=db)
        _print_weighted([stored], "json" if as_json else "table")


@options.command("report", example="report site --published")
@click.argument("folder", metavar="DIR", type=click.Path(path_type=Path))
@options.goals_option
@options.define_option
@options.agents_option()
@click.option(
    "--limit",
    type=click.IntRange(min=1),
    metavar="N",
    default=300,
    show_default=True,
    help="The most graphs in the gallery.",
)
@click.option(
    "--timeout",
    type=float,
    metavar="SECONDS",
    default=5,
    show_default=True,
    help="The time for making each certificate that is not stored. The findings' have no "
    "limit; 0 makes none at all.",
)
@options.jobs_option
@options.db_option
@options.published_option
def report_command(folder: Path, **request: Any) -> None:
    """Write a catalog as a web site that opens from disk.

    It has the main findings, the map of existence, a page for each graph of the gallery with its
    arguments and certificates, the records for a and the paper's claims. DIR must be new, empty or
    an earlier report. The page to open is printed.
    """
    from cutfair.api.report import report

    with progress_bar("pages") as update:
        result = report(folder, progress=update, **request)
    click.echo(click.format_filename(result.index))
    if result.uncertified:
        notice(
            f"{result.uncertified} of the {result.witnesses} witnesses have no certificate, "
            "and their pages say so; where SAT takes the goal, a longer --timeout may make them"
        )
