"""Draws the manual's pictures: `python tests/docs/pictures.py`."""

from functools import partial
from itertools import product
from pathlib import Path

import cutfair

DOCS = Path(__file__).parents[2] / "docs"


def smallest_for_four_agents():
    """Its edges, with the names that results.md gives its vertices."""
    sizes = {"a": 6, "b": 3, "c": 2}
    members = {kind: [f"{kind}{at + 1}" for at in range(size)] for kind, size in sizes.items()}
    neighbours = {"a": "wxyz", "b": "cyz", "c": "wx", "z": "xy"}
    return [
        edge
        for kind, others in neighbours.items()
        for other in others
        for edge in product(members.get(kind, [kind]), members.get(other, [other]))
    ]


def draw_all(folder):
    # Which engine answers for "auto", and so with which allocation, depends on the clock.
    decide = partial(cutfair.decide, engine="native")
    cutfair.draw(decide("K2,3", 3, "EF1+TS"), folder / "k23.svg")
    cutfair.draw(decide(smallest_for_four_agents(), 4, "EF1+PO"), folder / "fifteen.svg")


if __name__ == "__main__":
    draw_all(DOCS)
