"""What `verify` and `confirm` find."""

import shlex
from dataclasses import dataclass
from functools import cache
from importlib.resources import files
from typing import Literal

from cutfair.algorithms import ALGORITHMS
from cutfair.model.graph6 import from_graph6, with_weights
from cutfair.model.results import GraphResult, Result

Status = Literal["confirmed", "no-counterexample", "corrected", "refuted"]
_EXISTENCE_ONLY = "The paper's algorithm and its running time are not covered."
# Each claim's theorem in proofs/Theorems.v, and how much of the claim that theorem states.
COQ_THEOREMS = {
    "theorem-1": ("theorem_1", "K(2,d) is a witness for every odd d >= 3."),
    "theorem-2": ("theorem_2", f"Existence at every size, with weights too. {_EXISTENCE_ONLY}"),
    "theorem-3": ("theorem_3", f"Existence at every size, with weights too. {_EXISTENCE_ONLY}"),
    "theorem-4": (
        "theorem_4",
        f"Existence at every size, for 2 agents or more, without weights. {_EXISTENCE_ONLY}",
    ),
    "theorem-5": ("theorem_5", "A witness for every n >= 3, which is not the printed graph."),
    "proposition-1": (
        "proposition_1",
        f"Existence at every size, with weights too. {_EXISTENCE_ONLY} Nor is NP-hardness.",
    ),
    "proposition-2": ("proposition_2", "At every size, for 2 agents or more, with weights too."),
    "proposition-4": ("proposition_4", "At every size, with weights too."),
    "corollary-1": ("corollary_1", f"Existence at every size, with weights too. {_EXISTENCE_ONLY}"),
    "lemma-1": ("lemma_1", "At every size, with weights too."),
    "efficiency-chain": (
        "efficiency_chain",
        "The three implications at every size, with weights too. That no converse holds is "
        "efficiency_chain_is_strict.",
    ),
}


@dataclass(frozen=True)
class Failure(GraphResult):
    """A run that went wrong, with the choices that replay it, and any weights of the edges."""

    graph6: str
    agents: int
    kind: str
    detail: str
    choices: str
    weights: tuple[int, ...] | None = None

    brief = "graph agents kind detail"

    @property
    def rank(self) -> tuple[int, int, str]:
        """Among failures on as many vertices, the one of least rank is shown."""
        return len(from_graph6(self.graph6).edges), self.agents, self.graph6

    @property
    def graph(self) -> str:
        """As a command takes it."""
        return with_weights(self.graph6, self.weights)


@dataclass(frozen=True)
class Verification(Result):
    """One algorithm on a range of inputs.

    `failed` counts the instances with a failing run, and `failures` keeps the first few of each
    kind. `branches` says how often each ran. The user's algorithm is stopped at its smallest
    failure, the only one counted and kept. As a condition it is `passed`.
    """

    algorithm: str
    as_printed: bool
    scope: str
    vertices: str
    agents: str
    instances: int
    runs: int
    most_steps: int
    failed: int
    branches: dict[str, int]
    failures: tuple[Failure, ...]

    brief = "algorithm as_printed scope instances passed unverified failures"

    def __bool__(self) -> bool:
        return self.passed

    @property
    def passed(self) -> bool:
        return self.failed == 0

    @property
    def unverified(self) -> list[str]:
        """The branches that never ran."""
        return [branch for branch, taken in self.branches.items() if not taken]

    @property
    def is_own(self) -> bool:
        return self.algorithm not in ALGORITHMS

    def replay_command(self, failure: Failure) -> str:
        """A command; for the user's algorithm, a line of Python."""
        if self.is_own:
            graph = f"nx.from_graph6_bytes({failure.graph6.encode()!r})"
            return f"{self.algorithm}({graph}, {failure.agents})"
        words = ["cutfair", "allocate", failure.graph, "-n", str(failure.agents)]
        words += ["--algorithm", self.algorithm, *(["--as-printed"] if self.as_printed else [])]
        return shlex.join([*words, "--choices", failure.choices, "--trace"])


@cache
def machine_checked_theorems() -> frozenset[str]:
    """The theorems that the Coq build found to rest on no assumption. It writes the list."""
    return frozenset(files("cutfair").joinpath("machine_checked.txt").read_text("utf-8").split())


def coq_theorem(claim: str) -> tuple[str, str] | tuple[None, None]:
    """The claim's machine-checked theorem, if it has one, and what that covers."""
    entry = COQ_THEOREMS.get(claim)
    return entry if entry and entry[0] in machine_checked_theorems() else (None, None)


@dataclass(frozen=True)
class ClaimResult(Result):
    """As a condition it is false for a refuted claim, and true for the other statuses.

    The status and the evidence come from computation alone. `formal` names the claim's
    machine-checked Coq theorem, if any, and `formal_scope` says how much of the claim it covers.
    """

    claim: str
    status: Status
    evidence: str
    statement: str
    thorough: bool
    formal: str | None = None
    formal_scope: str | None = None

    brief = "claim status evidence formal formal_scope"

    def __bool__(self) -> bool:
        return self.status != "refuted"

    @property
    def formal_text(self) -> str:
        """The theorem and its scope in words; empty if there is none."""
        return f"Machine-checked as {self.formal}. {self.formal_scope}" if self.formal else ""
