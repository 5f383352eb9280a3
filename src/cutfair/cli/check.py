"""`cutfair check`."""

from dataclasses import asdict
from itertools import islice
from typing import Any

import click

from cutfair.cli.graph_input import graph_input, read_input, weight_options
from cutfair.cli.options import define_option, goal_option, json_option, timeout_option
from cutfair.cli.output import notice, print_bundles, print_json, print_text
from cutfair.cli.tables import print_wrapped
from cutfair.model.errors import CheckError, IncompleteError, InputError
from cutfair.model.goals import Goal
from cutfair.model.own.definitions import defined

_WORDS = {True: "true", False: "false", None: "unknown"}


@click.command("check", epilog="Example: cutfair check K2,3 '0|1|2,3,4'")
@graph_input
@weight_options
@click.argument("allocation")
@goal_option("Exit with status 1 unless the allocation meets it. ")
@click.option(
    "--all-notions", is_flag=True, help="Also check EFX00, EFXpm, EF2, MMS, LEXIMIN and MNW."
)
@define_option
@timeout_option
@json_option
def command(
    graph: str,
    allocation: str,
    goals: tuple[str, ...],
    all_notions: bool,
    timeout: float | None,
    as_json: bool,
    **reading: Any,
) -> None:
    """Say which notions an allocation meets, and why not the others.

    ALLOCATION is a file, - for standard input, or the text itself: a,b|c|d, a JSON list of
    lists, the JSON that decide or allocate prints, or one bundle a line.
    """
    from cutfair.api.one_graph import check

    targets = Goal.parse_each(goals)
    if graph == allocation == "-":
        raise InputError("standard input can give the graph or the allocation, not both")
    one, *others = islice(read_input(graph, **reading), 2)
    if others:
        raise InputError("check takes one graph, and the input has several")
    bundles = _allocation_text(allocation, reading["encoding"])
    asked: list[Goal | str] = [*targets, *defined("notion")]
    result = check(one, bundles, goals=asked, all_notions=all_notions, timeout=timeout)
    if as_json:
        print_json(asdict(result))
    else:
        print_bundles(result.allocation, result.values)
        width = max(map(len, result.notions))
        for notion, holds in result.notions.items():
            reason = f": {result.reasons[notion]}" if notion in result.reasons else ""
            print_wrapped(f"{notion:<{width}} {_WORDS[holds]}{reason}", hanging=" " * (width + 1))
        print_text(f"best a for a-EF1: {result.alpha}")
    if missed := [str(goal) for goal in targets if result.meets(goal) is False]:
        raise CheckError(f"the allocation is not {', nor '.join(missed)}")
    if None in (map(result.meets, targets) if targets else result.notions.values()):
        raise IncompleteError("not every notion could be settled")


def _allocation_text(allocation: str, encoding: str | None) -> str:
    from cutfair.formats.reading import is_file_or_stdin, read_text

    if not is_file_or_stdin(allocation):
        if not any(mark in allocation for mark in "|;[{\n"):
            raise InputError(f"{allocation!r} is neither a file nor bundles such as a,b|c|d")
        return allocation
    try:
        return read_text(allocation, encoding, notice)
    except InputError as error:
        raise InputError(f"{allocation}: {error}") from None
