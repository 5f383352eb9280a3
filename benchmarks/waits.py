"""The longest waits that users meet, as multiples of the CPU time of `geng -q -d1`.

python benchmarks/waits.py [--sample-geng] [ROW]...

Each command has one worker and an empty catalog. The script fails if a count is not the expected
one, or a process passes 1 GB. geng runs once for each size; on 11 vertices that takes about ten
minutes, and --sample-geng scales it up from a fiftieth of the graphs instead.
"""

import argparse
import json
import sys
import tempfile
import venv
from functools import cache
from pathlib import Path
from typing import NamedTuple

from search import Cost, measure, row

import cutfair
from cutfair.search.sources.geng import find_geng

PROJECT = Path(__file__).resolve().parents[1]
MOST_MEGABYTES = 1000
GRAPHS_ON_11 = 1_006_992_696
SAMPLED_PARTS = ["7/200", "57/200", "107/200", "157/200"]


class Wait(NamedTuple):
    """`counts` are each cell's graphs and witnesses, the verifications' runs, or the builds."""

    command: str
    target: float
    counts: list[object]
    geng_vertices: int = 10


WAITS = {
    "install": Wait("pip install .", 7, [1]),
    "confirm": Wait("confirm", 2, [573, 733, 811, 812, 3246, 3246, 5835, 14638, 16100]),
    "verify": Wait("verify -m 2-7 -n 2-7", 4, [5013, 5494, 51415, 76688, 93564, 93564]),
    "multipartite": Wait(
        "search -m 20 -n 3-6 -g EF1+PO --class multipartite", 0.5, [(626, 107), *[(626, 0)] * 3]
    ),
    "twin-classes": Wait(
        "search -m 22 -n 3-6 -g EF1+PO --class twin-classes=4",
        1.5,
        [(24029, 2577), *[(24029, 0)] * 3],
    ),
    "prove-12": Wait("prove -m 12 -n 3 -g EF1+TS", 5, [(164072174728, 28)]),
    "prove-15": Wait("prove -m 15 -n 4 -g EF1+PO", 5, [(31397431814147073280, 5)]),
    "sweep-ts": Wait("search -m 11 -n 3 -g EF1+TS", 0.1, [(GRAPHS_ON_11, 18)], 11),
    "sweep-po": Wait("search -m 11 -n 4 -g EF1+PO", 0.2, [(GRAPHS_ON_11, 0)], 11),
}


@cache
def geng_seconds(vertices: int, is_sampled: bool) -> float:
    command = [find_geng(), "-q", "-d1", str(vertices)]
    if not is_sampled:
        return measure(command).cpu
    seconds = graphs = 0
    for part in SAMPLED_PARTS:
        with tempfile.TemporaryFile() as output:
            seconds += measure([*command, part], output).cpu
            output.seek(0)
            graphs += sum(1 for _ in output)
    return seconds * GRAPHS_ON_11 / graphs


def install(folder: Path) -> tuple[Cost, list[object]]:
    """Into a new environment. The tools of the build are fetched, but no dependency."""
    venv.create(folder, with_pip=True)
    cost = measure([str(folder / "bin/pip"), "install", "--no-deps", str(PROJECT)])
    return cost, [len(list(folder.glob("lib/*/site-packages/cutfair/search/_core_*.so")))]


def run(command: str, folder: Path) -> tuple[Cost, list[object]]:
    db, path = folder / "benchmark.db", folder / "output.json"
    words = [*command.split(), "--jobs", "1", "--db", str(db), "--json"]
    with path.open("wb") as output:
        cost = measure([sys.executable, "-m", "cutfair", *words], output)
    if words[0] in ("confirm", "verify"):
        return cost, sorted(result.runs for result in cutfair.list_verifications(db=db))
    cells = map(json.loads, path.read_text().splitlines())
    return cost, [(cell["graphs"], cell["witnesses"]) for cell in cells if cell["complete"]]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("rows", nargs="*", metavar="ROW", help=f"of {', '.join(WAITS)}")
    parser.add_argument("--sample-geng", action="store_true", help="estimate geng on 11 vertices")
    arguments = parser.parse_args()
    if unknown := set(arguments.rows) - set(WAITS):
        parser.error(f"no such row: {', '.join(sorted(unknown))}")
    faults = []
    row("work", "geng on", "target", "ratio", "seconds", "MB")
    row(*["---"] * 6)
    for name in arguments.rows or WAITS:
        command, target, expected, vertices = WAITS[name]
        is_sampled = arguments.sample_geng and vertices == 11
        geng = geng_seconds(vertices, is_sampled)
        with tempfile.TemporaryDirectory() as folder:
            cost, counts = (
                install(Path(folder)) if name == "install" else run(command, Path(folder))
            )
        size = f"{vertices}, sampled" if is_sampled else str(vertices)
        figures = f"{cost.cpu / geng:.3g}", f"{cost.cpu:.1f}", f"{cost.megabytes:.0f}"
        row(f"`{command}`", size, str(target), *figures)
        if counts != expected:
            faults.append(f"{name} counts {counts}, not {expected}")
        if cost.megabytes > MOST_MEGABYTES:
            faults.append(f"{name} takes more than {MOST_MEGABYTES} MB")
    sys.exit("\n".join(faults) or 0)


if __name__ == "__main__":
    main()
