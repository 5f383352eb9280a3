"""`cutfair decide`."""

from collections.abc import Hashable
from dataclasses import asdict
from itertools import chain, islice
from pathlib import Path
from typing import TYPE_CHECKING

import click

from cutfair.cli.graph_input import graph_input, read_input
from cutfair.cli.options import engine_option, json_option, timeout_option
from cutfair.cli.output import print_json, print_text
from cutfair.model.errors import IncompleteError, InputError

if TYPE_CHECKING:
    from cutfair.api.deciding import Decision
    from cutfair.model.graph import Graph


@click.command("decide", epilog="Example: cutfair decide K2,3 -n 3 -g EF1+PO --alpha")
@graph_input
@click.option("-n", "--agents", type=int, required=True, help="The number of agents.")
@click.option("-g", "--goal", required=True, help="A goal such as EF1+TS, EFX or 2/3-EF1+PO.")
@engine_option
@click.option("--alpha", is_flag=True, help="Also give the best a for a-EF1 at this efficiency.")
@timeout_option
@click.option(
    "--certificate",
    metavar="DIR",
    type=click.Path(path_type=Path),
    help="Write a proof there; for several graphs, into DIR/1, DIR/2 and so on.",
)
@click.option(
    "--draw",
    metavar="FILE",
    type=click.Path(path_type=Path),
    help="Draw the graph and its allocation: .svg, .tex, .dot or .graphml.",
)
@json_option
def command(
    graph: str,
    file_format: str | None,
    encoding: str | None,
    header: bool | None,
    agents: int,
    goal: str,
    engine: str,
    alpha: bool,
    timeout: float | None,
    certificate: Path | None,
    draw: Path | None,
    as_json: bool,
) -> None:
    """Decide whether a graph has an allocation that meets a goal.

    GRAPH is a file, - for standard input, a graph6 string, or a name such as K2,3, P5, C6 or
    petersen. A file of many graphs gives one answer for each, in order.
    """
    from cutfair.api.deciding import decide, undecided
    from cutfair.model.goals import Goal

    target = Goal.parse(goal)
    graphs = read_input(graph, file_format, encoding, header)
    first_two = list(islice(graphs, 2))
    has_many = len(first_two) > 1
    if draw is not None:
        _require_drawable(draw, first_two)
    unfinished = 0
    for number, one in enumerate(chain(first_two, graphs), start=1):
        folder = certificate / str(number) if certificate and has_many else certificate
        try:
            result = decide(
                one, agents, target, engine=engine, alpha=alpha, timeout=timeout, certificate=folder
            )
        except KeyboardInterrupt:
            _show(one, undecided(one, agents, target), alpha, as_json)
            raise
        except InputError as error:
            raise InputError(f"graph {number}: {error}" if has_many else str(error)) from None
        _show(one, result, alpha, as_json)
        if draw is not None:
            _draw(one, result, draw)
        lacks_extras = (alpha and result.alpha is None) or result.certificate != folder
        unfinished += result.verdict == "unknown" or lacks_extras
    if unfinished:
        which = f" on {unfinished} of the graphs" if has_many else ""
        raise IncompleteError(f"the time limit was reached{which} before all was settled")


def _require_drawable(path: Path, graphs: "list[Graph]") -> None:
    from cutfair.catalog.drawing import require_drawable

    if len(graphs) > 1:
        raise InputError("--draw takes one graph, and the input has several")
    require_drawable(path, graphs[0])


def _draw(graph: "Graph", result: "Decision", path: Path) -> None:
    from cutfair.catalog.drawing import save_drawing
    from cutfair.model.bundles import to_allocation

    bundles = result.allocation
    save_drawing(graph, None if bundles is None else to_allocation(graph, bundles), path)


def _show(graph: "Graph", result: "Decision", with_alpha: bool, as_json: bool) -> None:
    from cutfair.model.names import graph_name

    if as_json:
        print_json({k: v for k, v in asdict(result).items() if with_alpha or k != "alpha"})
        return
    name = graph_name(graph) or (result.graph6 if graph.order <= 20 else "the graph")
    print_text(
        f"{result.verdict}: {result.goal} for {result.agents} agents on {name} "
        f"({result.vertices} vertices, {result.edges} edges)"
        + (f", by {result.method}" if result.method else "")
    )
    if result.allocation and result.values:
        print_bundles(result.allocation, result.values)
    for other in result.nearest:
        print_text(f"nearest: {other.goal} exists")
        print_bundles(other.allocation, other.values)
    if with_alpha:
        print_text(f"best a for a-EF1: {'unknown' if result.alpha is None else result.alpha}")
    if result.certificate:
        print_text(f"certificate: {result.certificate}")


def print_bundles(allocation: list[list[Hashable]], values: list[int]) -> None:
    for agent, (bundle, value) in enumerate(zip(allocation, values, strict=True), start=1):
        print_text(f"  agent {agent}, value {value}: {{{', '.join(map(str, bundle))}}}")
    print_text(f"  welfare {sum(values)}")
