"""`cutfair allocations`."""

from collections.abc import Iterator
from itertools import islice
from typing import TYPE_CHECKING, Any

import click

from cutfair.cli import options
from cutfair.cli.graph_input import graph_input, read_input, weight_options
from cutfair.cli.output import notice, print_json, print_text
from cutfair.model.errors import IncompleteError, InputError, OutOfTimeError
from cutfair.model.graph import amount_text

if TYPE_CHECKING:
    from cutfair.api.one_graph import ListedAllocation


@click.command("allocations", epilog="Example: cutfair allocations K2,3 -n 3 -g EF1 --best welfare")
@graph_input
@weight_options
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
def command(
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

    one, *others = islice(read_input(graph, **reading), 2)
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
