"""Prints which builds of the core to compile on x86-64, as a list for CMake.

pip asks for a wheel in the same way whether it will install it here or hand it out. So a wheel gets
both builds, unless the command that asked for it is plainly `pip install FOLDER`: pip neither keeps
nor shows that wheel. Any other tool, option or system gets both.
"""

import os
import re
from pathlib import Path

BOTH = ["portable", "avx2"]
AVX2_FLAGS = {"avx2", "bmi1", "bmi2", "popcnt"}
PIP_INSTALL = re.compile(r"[^\0]*\0(?:-m\0|[^\0]*/)pip[\d.]*\0install\0(.*)\0")
# With none of these does the package go anywhere but into the Python that runs pip.
PLAIN_OPTIONS = re.compile(
    r"-[qvU]+|--(quiet|verbose|upgrade|user|force-reinstall|disable-pip-version-check)"
    r"|--no-(deps|build-isolation|cache-dir|compile)"
)


def installs_only(command: str, folder: Path, project: Path) -> bool:
    """Whether the command, run in the folder, just installs the project. NUL ends each word."""
    match = PIP_INSTALL.fullmatch(command)
    words = match[1].split("\0") if match else []
    paths = [word.partition("[")[0] for word in words if not PLAIN_OPTIONS.fullmatch(word)]
    return [(folder / path).resolve() for path in paths] == [project]


def front_end(processes: Path, process: str) -> Path:
    """The ancestor that called the build's hook."""
    while True:
        command = (processes / process / "cmdline").read_bytes()
        status = (processes / process / "status").read_text()
        process = status.partition("\nPPid:")[2].split()[0]
        if b"\0build_wheel\0" in command:
            return processes / process


def choose_builds(project: Path, processes: Path = Path("/proc")) -> list[str]:
    try:
        caller = front_end(processes, "self")
        command = os.fsdecode((caller / "cmdline").read_bytes())
        if not installs_only(command, caller / "cwd", project):
            return BOTH
        flags = set((processes / "cpuinfo").read_text().split())
    except (OSError, ValueError, IndexError):
        return BOTH
    return ["avx2"] if flags >= AVX2_FLAGS else ["portable"]


if __name__ == "__main__":
    print(*choose_builds(Path(__file__).resolve().parents[1]), sep=";", end="")
