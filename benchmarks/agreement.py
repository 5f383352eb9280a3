"""`prove` against `search`, graph by graph.

python benchmarks/agreement.py [goals] [share] [classes] [no-lemmas] [larger]

The first four parts take every cell of up to 8 vertices that has at most 500 witnesses, and the
last some cells of 9 to 11 vertices. Without a name, all run.
"""

import sys
import tempfile
import time
from collections.abc import Sequence
from itertools import islice, product
from typing import NamedTuple

import cutfair
from cutfair.model.goals import Goal
from cutfair.search.engines.listing import Lister

MOST_WITNESSES = 500
FAIRNESS = "EF1", "3/4-EF1", "EF2", "EFX", "3/4-EFX", "EFXpm", "EFX00", "EF"
EFFICIENCY = "", "+wTS", "+TS", "+PO", "+SO", "+MMS", "+LEXIMIN"
GOALS = list(map("".join, product(FAIRNESS, EFFICIENCY)))
WITH_LEMMAS = [f"{a}EF1{e}" for a in ("", "3/4-") for e in EFFICIENCY if e not in ("+SO", "+MMS")]
CLASSES = (
    "bipartite planar outerplanar forest triangle-free girth=5 connected "
    "min-degree=3 max-degree=3 min-edges=20 max-edges=9"
)


class Row(NamedTuple):
    """Without `agents`, it takes each number of them that gives few enough witnesses."""

    goal: str
    graph_class: str = "all"
    lemmas: bool = True
    sizes: Sequence[int] = range(3, 9)
    agents: Sequence[int] = ()


PARTS = {
    "goals": [Row(goal) for goal in GOALS],
    "share": [Row(goal) for goal in ("EFX+3/4-MMS", "3/4-MMS+SO")],
    "classes": [
        Row(goal, graph_class)
        for graph_class in CLASSES.split()
        for goal in ("EF1+PO", "EFX+SO", "EFX00")
    ],
    "no-lemmas": [Row(goal, lemmas=False) for goal in WITH_LEMMAS],
    "larger": [
        *(Row(goal, sizes=[9], agents=range(2, 9)) for goal in WITH_LEMMAS),
        Row("EFXpm", sizes=[9, 10], agents=[3, 4]),
        Row("EFX+wTS", sizes=[9, 10], agents=[3, 4]),
        Row("EF1+PO", sizes=[10], agents=[3]),
        Row("EF1+TS", sizes=[11], agents=[3]),
    ],
}


def agents_with_few_witnesses(row: Row, vertices: int) -> list[int]:
    graphs = list(cutfair.graphs(vertices, classes=row.graph_class))
    return [agents for agents in range(2, vertices) if has_few_witnesses(graphs, agents, row.goal)]


def has_few_witnesses(graphs: list[str], agents: int, goal: str) -> bool:
    lister = Lister.of(agents, Goal.parse(goal), merges_twins=True)
    witnesses = (graph6 for graph6 in graphs if not lister.has_allocation(graph6))
    return next(islice(witnesses, MOST_WITNESSES, None), None) is None


def outcome(command, **question) -> tuple[set[tuple], set[tuple]]:
    """The cells and the witnesses that the command leaves in an empty catalog."""
    with tempfile.TemporaryDirectory() as folder:
        # Minimality is no part of the comparison.
        options = {"db": f"{folder}/agreement.db", "notify": lambda message: None}
        cells = command(**question, **options, jobs=1, extra_seconds=1e-6).cells
        return (
            {(cell.agents, cell.witnesses, cell.complete) for cell in cells},
            {(found.agents, found.graph6) for found in cutfair.list_witnesses(**options)},
        )


def compare(row: Row) -> None:
    goal, graph_class, lemmas = row.goal, row.graph_class, row.lemmas
    cells = skipped = witnesses = 0
    started = time.process_time()
    for vertices in row.sizes:
        agents = list(row.agents) or agents_with_few_witnesses(row, vertices)
        question = {"vertices": vertices, "agents": agents, "goals": goal, "classes": graph_class}
        proved = outcome(cutfair.prove, **question, lemmas=lemmas)
        if proved != outcome(cutfair.run_search, **question):
            sys.exit(f"prove and search disagree on {question}")
        cells, witnesses = cells + len(agents), witnesses + len(proved[1])
        skipped += 0 if row.agents else vertices - 2 - len(agents)
    method = "" if lemmas else ", --no-lemmas"
    print(
        f"{goal}, {graph_class}{method}: the same {witnesses:,} witnesses in {cells} cells; "
        f"{skipped} have too many ({time.process_time() - started:.0f} s)",
        flush=True,
    )


def main() -> None:
    for part in sys.argv[1:] or PARTS:
        for row in PARTS[part]:
            compare(row)


if __name__ == "__main__":
    main()
