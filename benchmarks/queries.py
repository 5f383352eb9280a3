"""Time the reading commands, each as a new process, on a large catalog and the published results.

    python benchmarks/queries.py [CATALOG]

A CATALOG that does not exist is filled with 500,000 different graphs on 10 vertices. They are
stored as witnesses without being decided, so that catalog is good for timing only.
The target is under a second for each query.
"""

import resource
import shlex
import subprocess
import sys
import tempfile
from itertools import islice
from pathlib import Path

from cutfair.catalog.database import transaction, writing
from cutfair.catalog.witness_rows import insert_witnesses
from cutfair.model.goals import Goal
from cutfair.model.questions import Question, Witness
from cutfair.search.canonical import canonical_graph6
from cutfair.search.sources.enumerators import graphs_of

ROWS = 500_000
QUESTIONS = [Question(agents, Goal.parse(goal)) for agents in (5, 6) for goal in ("EF+SO", "EF+PO")]
ON_THE_CATALOG = [
    "catalog list",
    "catalog list -g EF+SO -n 5 --minimal smallest",
    "catalog list --minimal induced",
    "catalog list -g EF+PO -n 6 -m 10 --edges 30-36 --format csv",
    "catalog list --class bipartite",
    "catalog list --class multipartite --json",
    "catalog list --where chromatic_number>=3",
    "catalog list --where chromatic_number=12",
    "catalog list --where name=K(4,5)",
    "catalog list --sort -edges --limit 10",
    "catalog list --sort -max_degree,twin_classes --limit 10",
    "catalog list --format graph6",
    "catalog list --records",
    "catalog census",
    "catalog show C10",
]
ON_THE_PUBLISHED = [
    "catalog list --published -g EF1+SO -n 4 --minimal smallest",
    "catalog census --published",
    "catalog show --published K2,3",
]


def run(arguments: list[str]) -> tuple[float, str]:
    """The CPU seconds and the output of one command."""
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    command = [sys.executable, "-m", "cutfair", *arguments]
    output = subprocess.run(command, check=True, capture_output=True, text=True).stdout
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime, output


def fill(catalog: Path) -> None:
    witnesses = [
        Witness(canonical_graph6(graph), len(graph.edges), place % 49 == 0, None)
        for place, graph in enumerate(islice(graphs_of(10), ROWS))
    ]
    with writing(catalog) as db, transaction(db):
        for place, question in enumerate(QUESTIONS):
            insert_witnesses(db, question, witnesses[place :: len(QUESTIONS)], "native", "search")


def measure(catalog: Path) -> None:
    db = ["--db", str(catalog)]
    if not catalog.exists():
        fill(catalog)
    stored = run(["catalog", "list", "--format", "csv", *db])[1].count("\n") - 1
    start_up = min(run(["--version"])[0] for _ in range(3))
    print(f"{stored:,} witnesses; `cutfair --version` takes {start_up:.2f} CPU seconds")
    print("CPU s  ratio   lines  command")
    for query in ON_THE_CATALOG + ON_THE_PUBLISHED:
        arguments = shlex.split(query) + (db if query in ON_THE_CATALOG else [])
        seconds, output = min(run(arguments) for _ in range(3))
        lines = output.count("\n")
        print(f"{seconds:5.2f}  {seconds / start_up:5.1f}  {lines:6}  {query}", flush=True)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        measure(Path(sys.argv[1]) if sys.argv[1:] else Path(folder, "large.db"))
