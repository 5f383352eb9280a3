"""Print what each theorem of Theorems.v assumes, and fail unless that is nothing.

Also fail unless cutfair's list of machine-checked theorems is current; `--write` rewrites it.
"""

import re
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

PROOFS = Path(__file__).resolve().parent
SHIPPED_LIST = PROOFS.parent / "src/cutfair/machine_checked.txt"
CLOSED = "Closed under the global context"

# Coq reports these only where a theorem uses them, and no lemma may rest on one either.
UNPROVED = re.compile(
    r"\b(Admitted|Admit|admit|Axioms?|Parameters?|Conjectures?|bypass_check"
    r"|Unset\s+(Guard|Positivity|Universe)\s+Checking)\b"
)


def run_coq(script: str, proofs: Path = PROOFS) -> str:
    """What Coq prints for a script that may load the compiled proofs."""
    with TemporaryDirectory() as folder:
        source = Path(folder, "Script.v")
        source.write_text(script)
        command = ["coqc", "-R", str(proofs), "Cutfair", "-w", "none", str(source)]
        finished = subprocess.run(command, capture_output=True, text=True, check=False)
    if finished.returncode:
        sys.exit(f"coqc failed: {finished.stderr.strip()}")
    return finished.stdout


def theorem_names(proofs: Path) -> list[str]:
    """From the index that Coq wrote while it compiled them."""
    index = (proofs / "Theorems.glob").read_text()
    return re.findall(r"^prf \S+ <> (\S+)$", index, flags=re.MULTILINE)


def assumptions(names: list[str], proofs: Path) -> dict[str, str]:
    header = "From Cutfair Require Theorems.\n"
    # Asking for all at once is much faster, and if together they assume nothing, neither does any.
    together = ", ".join(["tt", *(f"@Theorems.{name}" for name in names)])
    printed = run_coq(f"{header}Definition all := ({together}). Print Assumptions all.", proofs)
    if printed.strip() == CLOSED:
        return dict.fromkeys(names, CLOSED)
    queries = "\n".join(f"Print Assumptions Theorems.{name}." for name in names)
    printed = run_coq(header + queries, proofs)
    answers = re.split(rf"^(?={CLOSED}$|Axioms:$)", printed, flags=re.MULTILINE)[1:]
    return {name: answer.strip() for name, answer in zip(names, answers, strict=True)}


def unproved_places(proofs: Path) -> list[str]:
    places = []
    for source in sorted(proofs.rglob("*.v")):
        code = re.sub(r"\(\*.*?\*\)", "", source.read_text(), flags=re.DOTALL)
        places += [f"{source.name} has `{found[0]}`" for found in UNPROVED.finditer(code)]
    return places


def faults(proofs: Path) -> list[str]:
    names = theorem_names(proofs)
    found = [] if names else ["Theorems.v states no theorem"]
    for name, answer in assumptions(names, proofs).items():
        print(f"{name}: {answer}")
        if answer != CLOSED:
            found.append(f"{name} rests on an assumption")
    return found + unproved_places(proofs)


def check(proofs: Path, shipped_list: Path, *, write: bool) -> None:
    if found := faults(proofs):
        sys.exit("\n".join(found))
    current = "".join(f"{name}\n" for name in sorted(theorem_names(proofs)))
    if write:
        shipped_list.write_text(current)
    elif not shipped_list.exists() or shipped_list.read_text() != current:
        sys.exit(f"{shipped_list.name} is out of date: run `make -C proofs list`")


if __name__ == "__main__":
    check(PROOFS, SHIPPED_LIST, write=sys.argv[1:] == ["--write"])
