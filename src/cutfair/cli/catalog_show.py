"""`cutfair catalog show`."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from cutfair.cli import options
from cutfair.cli.graph_input import graph_input, read_input, weight_options
from cutfair.cli.output import to_json
from cutfair.cli.tables import print_table, print_wrapped
from cutfair.model.allocation import named_bundles
from cutfair.model.errors import CheckError
from cutfair.model.goals import Goal

if TYPE_CHECKING:
    from cutfair.catalog.query.dossier import Dossier
    from cutfair.catalog.query.selection import Selection
    from cutfair.catalog.store.database import Database
    from cutfair.model.graph import Graph
    from cutfair.search.argument import Argument

_BY_A_WEAKER_GOAL = "A witness, as it is one for a weaker goal, for"


@click.command("show", epilog="Example: cutfair catalog show K2,3 --published -g EF1+TS")
@graph_input
@weight_options
@options.goals_option
@options.define_option
@options.agents_option()
@options.json_option
@options.db_option
@options.published_option
def command(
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
    from cutfair.catalog.query.selection import Selection

    selection = Selection.parse(goals=goals, agents=agents)
    losses = []
    with opening(db, published=published) as catalog:
        for place, given in enumerate(read_input(**source)):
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
    from cutfair.catalog.query import weighted
    from cutfair.catalog.query.dossier import name_implied, stronger_failures
    from cutfair.search.canonical import canonical_key

    key = canonical_key(graph)
    stored = weighted.weighted_witnesses_of(db, key, selection)
    records = [one for one in weighted.weighted_records(db, selection) if one.key == key]
    rows = weighted.weighted_witnesses_of(db, key, replace(selection, goals=None))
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
    from cutfair.catalog.query.coverage import name_questions
    from cutfair.catalog.query.dossier import name_implied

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
