"""`cutfair decide`."""

from dataclasses import asdict
from itertools import count, product
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from cutfair.cli import options, output
from cutfair.cli.graph_input import each_graph, graph_input, read_input, weight_options
from cutfair.model.arguments import parse_numbers
from cutfair.model.errors import IncompleteError, InputError
from cutfair.model.goals import Goal
from cutfair.model.names import graph_name

if TYPE_CHECKING:
    from cutfair.api.one_graph import Decision
    from cutfair.model.graph import Graph


@click.command("decide", epilog="Example: cutfair decide K2,3 -n 3 -g EF1+PO --alpha")
@graph_input
@weight_options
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
def command(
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
    for number, one in each_graph(read_input(graph, **reading), draw):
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
