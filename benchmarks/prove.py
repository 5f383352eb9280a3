"""The whole `prove` command, against the time of `geng -q -d1 10`.

python benchmarks/prove.py

Times are CPU seconds of all processes. Every proof starts from an empty catalog.
"""

import sys
import tempfile

from search import measure, row

from cutfair.search.sources.geng import find_geng

# Each command, with its target.
COMMANDS = {
    "-m 12 -n 4 -g EF1+PO": "",
    "-m 12 -n 4 -g EF1+PO --no-lemmas": "",
    "-m 14 -n 4 -g EF1+PO": "15 x geng, 1000 MB",
    "-m 11 -n 3 -g EFX": "",
    "-m 13 -n 3 -g EFX": "8 x geng, 1000 MB",
}


def main() -> None:
    geng = measure([find_geng(), "-q", "-d1", "10"]).cpu
    row("command", "target", "measured", "seconds", "memory")
    row(*["---"] * 5)
    row("`geng -q -d1 10`", "", "", f"{geng:.1f}", "")
    for words, target in COMMANDS.items():
        with tempfile.TemporaryDirectory() as folder:
            command = [sys.executable, "-m", "cutfair", "prove", *words.split(), "--jobs", "1"]
            cost = measure([*command, "--db", f"{folder}/benchmark.db"])
        ratio = f"{cost.cpu / geng:.2f} x geng"
        row(f"`prove {words}`", target, ratio, f"{cost.cpu:.1f}", f"{cost.megabytes:.0f} MB")


if __name__ == "__main__":
    main()
