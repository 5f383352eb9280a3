"""The commands about one graph: `decide`, `check`, `allocations` and `allocate`."""

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import asdict
from itertools import count, islice, product
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from cutfair.cli import options
from cutfair.cli.output import notice, print_json, print_text
from cutfair.cli.tables import print_wrapped
from cutfair.model.arguments import parse_numbers
from cutfair.model.errors import CheckError, IncompleteError, InputError, OutOfTimeError, counted
from cutfair.model.goals import Goal
from cutfair.model.graph import Amount, amount_text
from cutfair.model.names import graph_name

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
    from cutfair.api.one_graph import decide, draw_bundles, undecided

    targets = Goal.parse_each(goals)
    questions = list(product(targets, parse_numbers(agents, "agents")))
    _require_one_to_draw(draw, len(questions))
    places, unfinished = map(str, count(1)), 0
    for number, given in options.each_graph(options.read_input(graph, **reading), draw):
        is_one_of_many = number is not None or len(questions) > 1
        for goal, agent_count in questions:
            folder = certificate / next(places) if certificate and is_one_of_many else certificate
            try:
                result = decide(
                    given,
                    agent_count,
                    goal,
                    engine=engine,
                    alpha=alpha,
                    timeout=timeout,
                    certificate=folder,
                )
            except KeyboardInterrupt:
                _show(given, undecided(given, agent_count, goal), alpha, as_json)
                raise
            except InputError as error:
                raise InputError(f"graph {number}: {error}" if number else str(error)) from None
            _show(given, result, alpha, as_json)
            if draw is not None and result.nearest:
                draw_bundles(given, result.nearest[0].allocation, draw, missed=goal)
            elif draw is not None:
                draw_bundles(given, result.allocation, draw)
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
        print_json({key: value for key, value in asdict(result).items() if not unasked.get(key)})
        return
    name = graph_name(graph.unweighted()) or (result.graph6 if graph.order <= 20 else "the graph")
    edges = "weighted edges" if graph.is_weighted else "edges"
    print_text(
        f"{result.verdict}: {result.goal} for {result.agents} agents on {name} "
        f"({result.vertices} vertices, {result.edges} {edges})"
        + (f", by {result.method}" if result.method else "")
    )
    if result.rests_on:
        print_text(f"rests on {result.rests_on}")
    if result.allocation and result.values:
        _print_bundles(result.allocation, result.values)
    for other in result.nearest:
        print_text(f"nearest: {other.goal} exists")
        _print_bundles(other.allocation, other.values)
    if with_alpha:
        graded = Goal.recorded(result.goal).graded
        factors = {graded.name if graded else "EF1": result.alpha} | (result.factors or {})
        for notion, factor in factors.items():
            print_text(f"best a for a-{notion}: {'unknown' if factor is None else factor}")
    if result.certificate:
        print_text(f"certificate: {result.certificate}")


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
    from cutfair.api.decorators import defined_notions
    from cutfair.api.one_graph import check, read_allocation_text

    targets = Goal.parse_each(goals)
    if graph == allocation == "-":
        raise InputError("standard input can give the graph or the allocation, not both")
    given = options.only_graph(options.read_input(graph, **reading), "check")
    bundles = read_allocation_text(allocation, reading["encoding"], notice)
    asked: list[Goal | str] = [*targets, *defined_notions()]
    result = check(given, bundles, goals=asked, all_notions=all_notions, timeout=timeout)
    if as_json:
        print_json(asdict(result))
    else:
        _print_bundles(result.allocation, result.values)
        width = max(map(len, result.notions))
        for notion, holds in result.notions.items():
            reason = f": {result.reasons[notion]}" if notion in result.reasons else ""
            print_wrapped(f"{notion:<{width}} {_WORDS[holds]}{reason}", hanging=" " * (width + 1))
        print_text(f"best a for a-EF1: {result.alpha}")
    if missed := [str(goal) for goal in targets if result.meets(goal) is False]:
        raise CheckError(f"the allocation is not {', nor '.join(missed)}")
    if None in (map(result.meets, targets) if targets else result.notions.values()):
        raise IncompleteError("not every notion could be settled")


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

    given = options.only_graph(options.read_input(graph, **reading), "allocations")
    listed = allocations(given, agents, goal, best=best, timeout=timeout)
    count, last = _print_all(islice(listed, limit), as_json)
    tell = notice if as_json else print_text
    if last and last.price_of_fairness is not None:
        welfare = amount_text(sum(last.values))
        tell(f"price of fairness {last.price_of_fairness}, at welfare {welfare}")
    ending = "--limit is reached, and there may be more" if count == limit else "that is all"
    tell(f"{counted(count, 'allocation')}; {ending}")


def _print_all(
    listed: "Iterator[ListedAllocation]", as_json: bool
) -> "tuple[int, ListedAllocation | None]":
    """How many there were, and the last."""
    count, found = 0, None
    try:
        for found in listed:
            count += 1
            if as_json:
                record: dict[str, object] = {"allocation": found.allocation, "values": found.values}
                if found.price_of_fairness:
                    record["price_of_fairness"] = str(found.price_of_fairness)
                print_json(record)
            else:
                bundles = " ".join(map(_bundle_text, found.allocation))
                print_text(f"{bundles}  values {', '.join(map(amount_text, found.values))}")
    except OutOfTimeError as error:
        raise IncompleteError(f"{error}; the list is incomplete (listed: {count:,})") from None
    return count, found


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
    from cutfair.api.allocating import allocate
    from cutfair.api.one_graph import draw_bundles

    counts = parse_numbers(agents, "agents")
    _require_one_to_draw(draw, len(counts))
    tell = notice if as_json else print_text
    about_input = "file_format", "encoding", "header", "weighted", "weight", "columns", "repeats"
    reading = {name: request.pop(name) for name in about_input}
    request["algorithm"] = request["algorithm"].lower()
    graphs = options.each_graph(options.read_input(graph, **reading), draw)
    for _, given in graphs:
        for agent_count in counts:
            result = allocate(given, agent_count, trace=tell if trace else None, **request)
            if as_json:
                print_json(asdict(result))
            else:
                means = f"by {result.algorithm} (checked)"
                print_text(f"{result.guarantee} for {agent_count} agents, {means}")
                _print_bundles(result.allocation, result.values)
            if draw is not None:
                draw_bundles(given, result.allocation, draw)


def _bundle_text(bundle: list[Hashable]) -> str:
    return "{" + ", ".join(map(str, bundle)) + "}"


def _print_bundles(allocation: list[list[Hashable]], values: Sequence[Amount]) -> None:
    for agent, (bundle, value) in enumerate(zip(allocation, values, strict=True), start=1):
        print_text(f"  agent {agent}, value {amount_text(value)}: {_bundle_text(bundle)}")
    print_text(f"  welfare {amount_text(sum(values))}")


def _require_one_to_draw(draw: Path | None, questions: int) -> None:
    if draw is not None and questions > 1:
        raise InputError(f"--draw takes one answer, and {questions} are asked for")
