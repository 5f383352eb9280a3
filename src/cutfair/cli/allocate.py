"""`cutfair allocate`."""

from dataclasses import asdict
from pathlib import Path
from typing import Any

import click

from cutfair.cli import output
from cutfair.cli.graph_input import each_graph, graph_input, read_input, weight_options
from cutfair.cli.options import agents_option, draw_option, json_option, timeout_option
from cutfair.model.arguments import parse_numbers


@click.command("allocate", epilog="Example: cutfair allocate petersen -n 4 --trace")
@graph_input
@weight_options
@agents_option(required=True)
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
@timeout_option
@draw_option
@json_option
def command(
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
    graphs = each_graph(read_input(graph, **reading), draw)
    for one, n in ((one, n) for _, one in graphs for n in counts):
        result = allocate(one, n, trace=tell if trace else None, **request)
        if as_json:
            output.print_json(asdict(result))
        else:
            output.print_text(f"{result.guarantee} for {n} agents, by {result.algorithm} (checked)")
            output.print_bundles(result.allocation, result.values)
        if draw is not None:
            output.draw_bundles(one, result.allocation, draw)
