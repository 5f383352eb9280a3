"""`cutfair hunt`."""

from dataclasses import asdict
from typing import TYPE_CHECKING, Any

import click

from cutfair.cli.options import (
    db_option,
    define_option,
    fresh_option,
    jobs_option,
    json_option,
    vertices_option,
)
from cutfair.cli.output import notice, print_json, progress_bar
from cutfair.cli.tables import print_table, print_wrapped
from cutfair.model.errors import IncompleteError

if TYPE_CHECKING:
    from cutfair.jobs.hunt import Find, HuntResult


@click.command("hunt", epilog="Example: cutfair hunt -n 3 -g EF1+PO --seconds 60")
@click.option("-n", "--agents", type=int, required=True, help="The number of agents.")
@click.option("-g", "--goal", required=True, help="A goal such as EF1+PO.")
@define_option
@vertices_option()
@click.option("--seconds", type=float, default=60, show_default=True, help="The time to search.")
@click.option("--seed", type=int, default=0, show_default=True, help="Fixes each round's walk.")
@click.option("--weights", type=int, metavar="W", help="Let edges weigh from 1 to W.")
@jobs_option
@db_option
@fresh_option
@json_option
def command(as_json: bool, **request: Any) -> None:
    """Search for witnesses beyond exhaustive sizes.

    A seeded local search over blow-ups and general graphs, of up to 40 vertices unless -m says
    otherwise. What it finds is shrunk, confirmed by SAT and stored with a certificate. With a
    further or own notion it takes up to 14 vertices, and what SAT cannot take is decided again.
    """
    from cutfair.api.all_graphs import hunt
    from cutfair.model.goals import Goal

    goal = Goal.parse(request["goal"])
    with progress_bar("graphs") as update:
        result = hunt(progress=update, **request)
    if as_json:
        for find in result.witnesses:
            print_json(asdict(find))
    elif result.witnesses:
        rows = ((w.vertices, w.edges, w.alpha, w.name, _key(w)) for w in result.witnesses)
        print_table(["vertices", "edges", "best a", "name", "graph6"], rows)
    (notice if as_json else print_wrapped)(_summary(result, " by SAT" * goal.has_encoding))
    for find, why in zip(result.unconfirmed, result.causes, strict=True):
        judge = "SAT" if goal.has_encoding else "a second search"
        alpha = "" if find.alpha is None else f" (a = {find.alpha})"
        notice(f"not stored, as {judge} did not confirm it: {_key(find)}{alpha}: {why}")
    if result.interrupted or result.unconfirmed:
        cause = "interrupted" if result.interrupted else "some graphs are unconfirmed"
        raise IncompleteError(f"{cause}; the hunt is incomplete")


def _key(find: "Find") -> str:
    return getattr(find, "graph", find.graph6)


def _summary(result: "HuntResult", means: str) -> str:
    effort = (
        f"{result.graphs:,} graphs decided in {result.rounds:,} rounds, "
        f"{result.too_hard:,} passed over as too hard"
    )
    if result.witnesses or result.unconfirmed:
        return f"Witnesses confirmed{means} and stored: {len(result.witnesses)} ({effort})."
    text = f"No witness found ({effort}). That does not show that there is none."
    if miss := result.nearest_miss:
        fails = ", ".join(result.nearest_miss_fails)
        text += (
            f" Nearest miss: {miss.name or _key(miss)} on {miss.vertices} vertices"
            + ("" if miss.alpha is None else f", with a = {miss.alpha}")
            + (f"; it fails {fails}." if fails else ".")
        )
    return text
