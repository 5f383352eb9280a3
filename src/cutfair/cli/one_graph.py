"""The commands about one graph: `decide`, `check`, `allocations` and `allocate`."""

from collections.abc import Iterator
from dataclasses import asdict
from itertools import count, islice, product
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from cutfair.cli import options, output
from cutfair.cli.output import notice, print_bundles, print_json, print_text
from cutfair.cli.tables import print_wrapped
from cutfair.model.arguments import parse_numbers
from cutfair.model.errors import CheckError, IncompleteError, InputError, OutOfTimeError
from cutfair.model.goals import Goal
from cutfair.model.graph import amount_text
from cutfair.model.names import graph_name
from cutfair.model.own.definitions import defined

if TYPE_CHECKING:
    from cutfair.api.one_graph import Decision, ListedAllocation
    from cutfair.model.graph import Graph


@options.command("decide", example="decide K2,3 -n 3 -g EF1+PO --alpha")
@options.graph_input
@options.weight_options
@options.agents_option(required=True)
@options.goal_option(required=True)
@options.define_option
@options.engine_option
@click.option("--alpha", is_flag=True, help="Also give the best a for a-EF1, a-EFX or a-MMS.")
@options.timeout_option
@click.option(
    "--certificate",
    metavar="DIR",
    type=click.Path(path_type=Path),
    help="Write a proof there; for several answers, into DIR/1, DIR/2 and so on.",
)
@options.draw_option
@options.json_option
def decide_command(
    graph: str,
    agents: str,
    goals: tuple[str, ...],
    engine: str,
    alpha: bool,
    timeout: float | None,
    certificate: Path | None,
    draw: Path | None,
    as_json: bool,
    **reading: Any,
) -> None:
    """Decide whether a graph has an allocation that meets a goal.

    GRAPH is a file, - for standard input, a graph6 string, or a name such as K2,3, P5, C6 or
    petersen. There is one answer for each graph of a file, each goal and each number of agents,
    in that order.
    """
    from cutfair.api.one_graph import decide, undecided

    targets = Goal.parse_each(goals)
    questions = list(product(targets, parse_numbers(agents, "agents")))
    output.require_one_to_draw(draw, len(questions))
    places, unfinished = map(str, count(1)), 0
    for number, one in options.each_graph(options.read_input(graph, **reading), draw):
        is_one_of_many = number is not None or len(questions) > 1
        for goal, n in questions:
            folder = certificate / next(places) if certificate and is_one_of_many else certificate
            try:
                result = decide(
                    one, n, goal, engine=engine, alpha=alpha, timeout=timeout, certificate=folder
                )
            except KeyboardInterrupt:
                _show(one, undecided(one, n, goal), alpha, as_json)
                raise
            except InputError as error:
                raise InputError(f"graph {number}: {error}" if number else str(error)) from None
            _show(one, result, alpha, as_json)
            if draw is not None and result.nearest:
                output.draw_bundles(one, result.nearest[0].allocation, draw, missed=goal)
            elif draw is not None:
                output.draw_bundles(one, result.allocation, draw)
            lacks_extras = (alpha and result.alpha is None) or result.certificate != folder
            unfinished += result.verdict == "unknown" or lacks_extras
    if unfinished:
        raise IncompleteError(
            f"the time limit was reached before all was settled (answers: {unfinished})"
        )


def _show(graph: "Graph", result: "Decision", with_alpha: bool, as_json: bool) -> None:

    if as_json:
        unasked = {"alpha": not with_alpha, "weights": not graph.is_weighted}
        unasked["factors"] = result.factors is None
        output.print_json({k: v for k, v in asdict(result).items() if not unasked.get(k)})
        return
    name = graph_name(graph.unweighted()) or (result.graph6 if graph.order <= 20 else "the graph")
    output.print_text(
        f"{result.verdict}: {result.goal} for {result.agents} agents on {name} "
        f"({result.vertices} vertices, {result.edges} {'weighted ' * graph.is_weighted}edges)"
        + (f", by {result.method}" if result.method else "")
    )
    if result.rests_on:
        output.print_text(f"rests on {result.rests_on}")
    if result.allocation and result.values:
        output.print_bundles(result.allocation, result.values)
    for other in result.nearest:
        output.print_text(f"nearest: {other.goal} exists")
        output.print_bundles(other.allocation, other.values)
    if with_alpha:
        graded = Goal.recorded(result.goal).graded
        factors = {graded.name if graded else "EF1": result.alpha} | (result.factors or {})
        for notion, factor in factors.items():
            output.print_text(f"best a for a-{notion}: {'unknown' if factor is None else factor}")
    if result.certificate:
        output.print_text(f"certificate: {result.certificate}")


_WORDS = {True: "true", False: "false", None: "unknown"}


@options.command("check", example="check K2,3 '0|1|2,3,4'")
@options.graph_input
@options.weight_options
@click.argument("allocation")
@options.goal_option("Exit with status 1 unless the allocation meets it. ")
@click.option(
    "--all-notions", is_flag=True, help="Also check EFX00, EFXpm, EF2, MMS, LEXIMIN and MNW."
)
@options.define_option
@options.timeout_option
@options.json_option
def check_command(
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
    one, *others = islice(options.read_input(graph, **reading), 2)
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


@options.command("allocations", example="allocations K2,3 -n 3 -g EF1 --best welfare")
@options.graph_input
@options.weight_options
@click.option("-n", "--agents", type=int, required=True, help="The number of agents.")
@click.option("-g", "--goal", help="A goal such as EF1+TS; PO gives the Pareto front.")
@options.define_option
@click.option(
    "--best",
    type=click.Choice(["welfare", "leximin", "nash"], case_sensitive=False),
    help="Only the best of those that meet the goal; with welfare, also the price of fairness.",
)
@click.option("--limit", type=click.IntRange(min=1), metavar="N", help="Only the first N.")
@options.timeout_option
@options.json_option
def allocations_command(
    graph: str,
    agents: int,
    goal: str | None,
    best: str | None,
    limit: int | None,
    timeout: float | None,
    as_json: bool,
    **reading: Any,
) -> None:
    """List a graph's allocations, each once up to renaming the agents.

    GRAPH is a file, - for standard input, a graph6 string, or a name such as K2,3. The last line
    says whether the list is complete; with --json it goes to standard error.
    """
    from cutfair.api.one_graph import allocations

    one, *others = islice(options.read_input(graph, **reading), 2)
    if others:
        raise InputError("allocations takes one graph, and the input has several")
    listed = allocations(one, agents, goal, best=best, timeout=timeout)
    count, last = _print_all(islice(listed, limit), as_json)
    tell = notice if as_json else print_text
    if last and last.price_of_fairness is not None:
        welfare = amount_text(sum(last.values))
        tell(f"price of fairness {last.price_of_fairness}, at welfare {welfare}")
    ending = "--limit is reached, and there may be more" if count == limit else "that is all"
    tell(f"{count:,} allocation{'s' * (count != 1)}; {ending}")


def _print_all(
    listed: "Iterator[ListedAllocation]", as_json: bool
) -> "tuple[int, ListedAllocation | None]":
    """How many there were, and the last."""
    count, one = 0, None
    try:
        for one in listed:
            count += 1
            if as_json:
                price = (
                    {"price_of_fairness": str(one.price_of_fairness)}
                    if one.price_of_fairness
                    else {}
                )
                print_json({"allocation": one.allocation, "values": one.values, **price})
            else:
                bundles = " ".join(f"{{{', '.join(map(str, each))}}}" for each in one.allocation)
                print_text(f"{bundles}  values {', '.join(map(amount_text, one.values))}")
    except OutOfTimeError as error:
        raise IncompleteError(f"{error}; the list is incomplete (listed: {count:,})") from None
    return count, one


@options.command("allocate", example="allocate petersen -n 4 --trace")
@options.graph_input
@options.weight_options
@options.agents_option(required=True)
@click.option(
    "--algorithm",
    default="auto",
    show_default=True,
    help="auto, two-agents, ef1-ts, ef1-wts, forest, equitable or leximin.",
)
@click.option("--seed", type=int, help="Draw the start and the free choices by this seed.")
@click.option("--choices", metavar="0.2.1", help="Replay the choices that verify reported.")
@click.option("--as-printed", is_flag=True, help="Leave out the repairs.")
@click.option("--trace", is_flag=True, help="Show each step; with --json, on standard error.")
@options.timeout_option
@options.draw_option
@options.json_option
def allocate_command(
    graph: str, agents: str, trace: bool, draw: Path | None, as_json: bool, **request: Any
) -> None:
    """Share out a graph by one of the paper's algorithms.

    auto takes the strongest guarantee of EF1 for the graph and the number of agents. The result
    is checked before it is shown.
    """
    from cutfair.api.one_graph import allocate

    counts = parse_numbers(agents, "agents")
    output.require_one_to_draw(draw, len(counts))
    tell = output.notice if as_json else output.print_text
    about_input = "file_format", "encoding", "header", "weighted", "weight", "columns", "repeats"
    reading = {name: request.pop(name) for name in about_input}
    request["algorithm"] = request["algorithm"].lower()
    graphs = options.each_graph(options.read_input(graph, **reading), draw)
    for one, n in ((one, n) for _, one in graphs for n in counts):
        result = allocate(one, n, trace=tell if trace else None, **request)
        if as_json:
            output.print_json(asdict(result))
        else:
            output.print_text(f"{result.guarantee} for {n} agents, by {result.algorithm} (checked)")
            output.print_bundles(result.allocation, result.values)
        if draw is not None:
            output.draw_bundles(one, result.allocation, draw)
