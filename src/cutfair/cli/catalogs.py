"""The commands about stored results: those of `catalog`, and `report`."""

import sys
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass, fields, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from cutfair.cli import options, output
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
from cutfair.model.allocation import named_bundles
from cutfair.model.errors import CheckError, IncompleteError, InputError
from cutfair.model.goals import Goal

if TYPE_CHECKING:
    from cutfair.catalog.database import Database
    from cutfair.catalog.dossier import Dossier
    from cutfair.catalog.selection import Selection
    from cutfair.catalog.witness_queries import WeightedWitness
    from cutfair.model.graph import Graph
    from cutfair.search.argument import Argument

TABLE_ROWS = 200
_HEADER = ("goal", "agents", "vertices", "edges", "alpha", "graph")
_LEGEND = "0 searched completely: no witness"
_BY_A_WEAKER_GOAL = "A witness, as it is one for a weaker goal, for"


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
def list_command(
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
    from cutfair.catalog.selection import Selection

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
    from cutfair.catalog.coverage import with_notes
    from cutfair.catalog.witness_queries import StoredWitness, read_graph6, read_witnesses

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


_OPTION_NAMES = {"goals": "goal", "classes": "class"}


@dataclass(frozen=True)
class _Listing:
    read: Callable[..., Sequence[Any]]
    filters: tuple[str, ...]
    header: Sequence[str]
    row: Callable[[Any], Sequence[object]]


def _listings() -> dict[str, _Listing]:
    from cutfair.api import queries
    from cutfair.render.wording import VERIFICATION_HEADER, verification_row

    return {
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
            lambda found: (
                found.claim,
                found.status,
                f"{found.formal_text} {found.evidence}".lstrip(),
            ),
        ),
        "functions": _Listing(queries.list_functions, (), (), lambda _: ()),
    }


def print_others(
    kind: str, format_name: str, filters: Mapping[str, Any], source: Mapping[str, Any]
) -> None:
    listing = _listings()[kind]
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


def print_weighted(witnesses: "Sequence[WeightedWitness]", format_name: str) -> None:
    if format_name == "json":
        output.print_json_lines(witnesses)
    elif format_name == "csv":
        output.print_csv(_HEADER, witnesses)
    else:
        print_table(_HEADER, ([getattr(one, n) for n in _HEADER] for one in witnesses))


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
    from cutfair.api.queries import checked_dossier
    from cutfair.catalog.published import opening
    from cutfair.catalog.selection import Selection

    selection = Selection.parse(goals=goals, agents=agents)
    losses = []
    with opening(db, published=published) as catalog:
        for place, given in enumerate(options.read_input(**source)):
            if given.is_weighted:
                _show_weighted(catalog, given, selection, as_json)
                continue
            dossier = checked_dossier(catalog, given, selection)
            if dossier.lost:
                losses.append(next(dossier.caveats()))
            if as_json:
                click.echo(to_json(_as_record(dossier)))
                continue
            if place:
                click.echo()
            _print(dossier)
    if losses:
        raise CheckError(losses[0])


def _show_weighted(db: "Database", graph: "Graph", selection: "Selection", as_json: bool) -> None:
    from cutfair.catalog import witness_queries
    from cutfair.catalog.dossier import name_implied, stronger_failures
    from cutfair.search.canonical import canonical_key

    key = canonical_key(graph)
    stored = witness_queries.weighted_witnesses_of(db, key, selection)
    records = [one for one in witness_queries.weighted_records(db, selection) if one.key == key]
    rows = witness_queries.weighted_witnesses_of(db, key, replace(selection, goals=None))
    implied = stronger_failures({(one.goal, one.agents) for one in rows}, selection.within(db))
    if as_json:
        known = {"witnesses": stored, "records": records, "implied": implied}
        click.echo(to_json({"graph": str(key), **known}))
        return
    click.echo(f"{key}\n{graph.order} vertices, {len(graph.edges)} weighted edges\n")
    unknown = "Not stored as a witness, which proves nothing; `cutfair decide` settles it."
    click.echo("A witness for" if stored else "Not stored as a witness." if implied else unknown)
    print_table(["goal", "agents", "alpha"], ((one.goal, one.agents, one.alpha) for one in stored))
    if implied:
        click.echo("\n  ".join([f"\n{_BY_A_WEAKER_GOAL}", *name_implied(implied, exists=False)]))
    for one in records:
        click.echo(
            f"Record for {one.goal}, {one.agents} agents: no lower a is stored with weights."
        )


def _as_record(dossier: "Dossier") -> dict[str, object]:
    def questions(asked: Iterable[tuple[str, int]]) -> list[dict[str, object]]:
        return [{"goal": goal, "agents": agents} for goal, agents in asked]

    return {
        "graph6": dossier.graph6,
        **vars(dossier.invariants),
        "witnesses": dossier.witnesses,
        "certified": questions(dossier.certified),
        "exists": questions(dossier.exists),
        "unrecorded": questions(dossier.unrecorded),
        "lost": questions(dossier.lost),
        "implied": dossier.implied,
        "unanswered": questions(dossier.unanswered),
        "records": dossier.records,
        "arguments": list(map(_argument_record, dossier.arguments)),
    }


def _argument_record(argument: "Argument") -> dict[str, object]:
    from cutfair.render.wording import envy_text

    cases = [
        {
            "allocation": named_bundles(argument.graph, case.allocation),
            "values": case.values,
            "count": case.count,
            "envy": envy_text(argument, case),
        }
        for case in argument.cases
    ]
    return {"goal": str(argument.goal), "agents": argument.agents, "cases": cases}


def _print(dossier: "Dossier") -> None:
    from cutfair.render.wording import describe

    facts = dossier.invariants
    click.echo(
        f"{facts.name}, graph6 {dossier.graph6}" if facts.name else f"graph6 {dossier.graph6}"
    )
    click.echo("\n".join(describe(facts)))
    click.echo("\nA witness for" if dossier.witnesses else "\nNot stored as a witness.")
    print_table(
        ["goal", "agents", "alpha", "minimality", "confirmed by", "certificate"],
        (
            [
                *(one.goal, one.agents, one.alpha, one.minimality, ", ".join(one.confirmed_by)),
                "stored" if (one.goal, one.agents) in dossier.certified else _to_be_had(one.goal),
            ]
            for one in dossier.witnesses
        ),
    )
    _print_sentences(_standing(dossier))
    for argument, previous in zip(dossier.arguments, [None, *dossier.arguments], strict=False):
        _print_sentences(_argument_lines(argument, previous))
    if len(dossier.arguments) < len(dossier.witnesses):
        _print_sentences(["", _on_missing_arguments(dossier)])


def _print_sentences(texts: Iterable[str]) -> None:
    for line in (line for text in texts for line in text.split("\n")):
        print_wrapped(line, hanging=" " * (len(line) - len(line.lstrip())))


def _to_be_had(goal: str) -> str:
    return "on demand" if Goal.recorded(goal).has_encoding else "none: no SAT encoding"


def _standing(dossier: "Dossier") -> Iterator[str]:
    from cutfair.catalog.coverage import name_questions
    from cutfair.catalog.dossier import name_implied

    for record in dossier.records:
        yield f"\nRecord: a = {record.alpha} is the least found for {record.question}."
        yield f"None is lower among: {record.range_text}."
    failed, met = (name_implied(dossier.implied, exists=exists) for exists in (False, True))
    unanswered = name_questions(dossier.unanswered)
    sections = {
        "A witness all the same, as decided just now, for": name_questions(dossier.lost),
        _BY_A_WEAKER_GOAL: failed,
        "An allocation exists, by a complete search, for": name_questions(dossier.exists),
        "An allocation exists, as it does for a stronger goal, for": met,
        "Not recorded either way (`cutfair decide` settles these):": unanswered,
    }
    for heading, lines in sections.items():
        if lines:
            yield f"\n{heading}"
            yield from (f"  {line}" for line in lines)
    if dossier.is_blank:
        yield "No search covers this graph, so that proves nothing; `cutfair decide` settles it."


def _argument_lines(argument: "Argument", previous: "Argument | None") -> Iterator[str]:
    from cutfair.render import wording as words

    yield f"\nWhy no allocation among {argument.agents} agents is {argument.goal}"
    if previous is None:
        yield f"Edges: {words.edges_text(argument.graph)}"
    yield words.opening(argument)
    if previous and previous.cases == argument.cases:
        yield "     The cases are those above."
        return
    for number, case in enumerate(argument.cases[: words.CASES_SHOWN], start=1):
        bundles = " ".join(words.bundle_text(argument.graph, bundle) for bundle in case.allocation)
        values = ", ".join(map(str, case.values))
        count = words.counted(case.count, "allocation")
        yield f"{number:>3}. {bundles}  values {values}  ({count})"
        yield f"     {words.envy_text(argument, case)}"
    if closing := words.closing(argument):
        yield f"{closing} --json gives them all."


def _on_missing_arguments(dossier: "Dossier") -> str:
    from cutfair.api.queries import MOST_ARGUMENTS

    if len(dossier.witnesses) > MOST_ARGUMENTS:
        return "Choose with -g and -n to see the argument for another question."
    if not all(Goal.recorded(one.goal).has_encoding for one in dossier.witnesses):
        return "An argument is left out if it has too many cases, or needs a function (--define)."
    return (
        "An argument with too many cases is left out; "
        "`cutfair decide --certificate DIR` gives a proof that a program can check."
    )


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
def export_command(
    target: str,
    format_name: str | None,
    allocation: bool,
    add: bool,
    weighted: bool,
    db: Path | None,
    published: bool,
    **filters: Any,
) -> None:
    """Write witnesses as pictures or graph files, or the census as a LaTeX table.

    TARGET is a file, a folder that gets one picture for each graph, or - for standard output,
    which is the default. The names of the files written are printed.
    """
    from cutfair.api.exports import Export, format_of
    from cutfair.catalog.published import opening
    from cutfair.catalog.selection import Selection

    format_name = format_of(Path(target), format_name)
    selection = Selection.parse(**filters)
    notes: list[str] = []
    export = Export(format_name, selection, allocation, notes.append, add, weighted)
    with opening(db, published=published) as catalog:
        if target == "-":
            click.echo(export.text(catalog), nl=False)
        elif paths := export.write(catalog, Path(target)):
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
    from cutfair.api.catalogs import audit
    from cutfair.catalog.published import holds_published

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
        print_weighted([stored], "json" if as_json else "table")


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
