"""`prove` against `search`, graph by graph.

python benchmarks/agreement.py [goals] [share] [classes] [no-lemmas] [larger]

Each part compares every one of its cells that has at most 500 witnesses. Without a name, all run.
"""

import sys
import tempfile
import time
from itertools import islice, product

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
# Each row has the goal, the class, whether the lemmas are used, and the numbers of vertices.
PARTS = {
    "goals": [(goal, "all", True, range(3, 9)) for goal in GOALS],
    # Its reason is weak, and leaves too many candidates on 8 vertices.
    "share": [("3/4-MMS+SO", "all", True, range(3, 8))],
    "classes": [
        (goal, graph_class, True, range(3, 9))
        for graph_class in CLASSES.split()
        for goal in ("EF1+PO", "EFX+SO", "EFX00")
    ],
    "no-lemmas": [(goal, "all", False, range(3, 9)) for goal in WITH_LEMMAS],
    "larger": [(goal, "all", True, range(9, 10)) for goal in WITH_LEMMAS],
}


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


def compare(goal: str, graph_class: str, lemmas: bool, sizes: range) -> None:
    cells = skipped = witnesses = 0
    started = time.process_time()
    for vertices in sizes:
        graphs = list(cutfair.graphs(vertices, classes=graph_class))
        agents = [n for n in range(2, vertices) if has_few_witnesses(graphs, n, goal)]
        question = {"vertices": vertices, "agents": agents, "goals": goal, "classes": graph_class}
        proved = outcome(cutfair.prove, **question, lemmas=lemmas)
        if proved != outcome(cutfair.run_search, **question):
            sys.exit(f"prove and search disagree on {question}")
        cells, witnesses = cells + len(agents), witnesses + len(proved[1])
        skipped += vertices - 2 - len(agents)
    method = "" if lemmas else ", --no-lemmas"
    print(
        f"{goal}, {graph_class}{method}: the same {witnesses:,} witnesses in {cells} cells; "
        f"{skipped} have too many ({time.process_time() - started:.0f} s)",
        flush=True,
    )


def main() -> None:
    for part in sys.argv[1:] or PARTS:
        for row in PARTS[part]:
            compare(*row)


if __name__ == "__main__":
    main()
