"""The whole `search` command against the time that geng takes just to list the same graphs.

python benchmarks/search.py [--two-workers] [--with-11]

Times are CPU seconds of all processes, and every search starts from an empty catalog. Each ratio is
the median of three rounds, and each round times geng afresh. --two-workers compares two workers
with one by the clock, and --with-11 adds all graphs on 11 vertices.
"""

import os
import subprocess
import sys
import tempfile
import time
from statistics import median
from typing import IO, NamedTuple

from cutfair.model.goals import CHAIN_GOALS
from cutfair.search.sources.geng import find_geng

ROUNDS = 3
THREE_GOALS = "-g EF1+TS -g EF1+PO -g EF1+SO"
ALL_GOALS = " ".join(f"-g {goal}" for goal in CHAIN_GOALS)
TARGETS = {
    "-m 10 -n 3 -g EF1+TS": 0.5,
    f"-m 10 -n 3 {THREE_GOALS}": 1,
    "-m 10 -n 5 -g EF1+SO": 1,
    "-m 10 -n 4 -g EFX": 0.6,
    f"-m 9 -n 4 {ALL_GOALS}": 2,
}
TWO_WORKERS = f"-m 10 -n 3-5 {THREE_GOALS}"


class Cost(NamedTuple):
    cpu: float
    wall: float
    megabytes: float  # the peak of the largest process


def measure(command: list[str], output: IO[bytes] | int = subprocess.DEVNULL) -> Cost:
    start = time.perf_counter()
    process = subprocess.Popen(command, stdout=output, stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode:
        sys.exit(f"{' '.join(command)} ended with status {process.returncode}")
    return Cost(
        usage.ru_utime + usage.ru_stime, time.perf_counter() - start, usage.ru_maxrss / 1024
    )


def search(options: str, jobs: int = 2) -> Cost:
    with tempfile.TemporaryDirectory() as folder:
        command = [sys.executable, "-m", "cutfair", "search", *options.split()]
        return measure([*command, "--jobs", str(jobs), "--db", f"{folder}/benchmark.db"])


def row(*cells: str) -> None:
    print("| " + " | ".join(cells) + " |", flush=True)


def one_round() -> tuple[float, dict[str, Cost]]:
    geng = measure([find_geng(), "-q", "-d1", "10"]).cpu
    return geng, {options: search(options) for options in TARGETS}


def main() -> None:
    rounds = [one_round() for _ in range(ROUNDS)]
    row("search", "target", "measured", "seconds", "memory")
    row(*["---"] * 5)
    row("`geng -q -d1 10`", "", "1", f"{median(geng for geng, _ in rounds):.1f}", "")
    for options, target in TARGETS.items():
        ratio = median(costs[options].cpu / geng for geng, costs in rounds)
        seconds = median(costs[options].cpu for _, costs in rounds)
        megabytes = max(costs[options].megabytes for _, costs in rounds)
        name = f"`{options}`".replace(f" {ALL_GOALS}`", f"`, all {len(CHAIN_GOALS)} goals")
        row(name, str(target), f"{ratio:.2f}", f"{seconds:.1f}", f"{megabytes:.0f} MB")
    if "--two-workers" in sys.argv:
        one, two = (search(TWO_WORKERS, jobs) for jobs in (1, 2))
        cells = f"{one.wall / two.wall:.2f} x one", f"{one.wall:.1f}, {two.wall:.1f}"
        row(f"two workers, `{TWO_WORKERS}`", "1.8 x one", *cells, f"{two.megabytes:.0f} MB")
    if "--with-11" in sys.argv:
        cpu, _, megabytes = search(options := "-m 11 -n 3 -g EF1+TS")
        row(f"`{options}`", "memory as at 10", "", f"{cpu:.0f}", f"{megabytes:.0f} MB")


if __name__ == "__main__":
    main()
