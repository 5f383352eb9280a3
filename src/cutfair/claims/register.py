"""Every claim that `confirm` checks: its name, what it says, and its check."""

import re
from collections.abc import Callable
from typing import NamedTuple

from cutfair.claims import algorithms, examples, existence, lemmas
from cutfair.claims.experiments import Conclusion, Experiments
from cutfair.model.errors import InputError
from cutfair.model.suggestions import closest, did_you_mean


class Claim(NamedTuple):
    check: Callable[[Experiments], Conclusion]
    statement: str


CLAIMS = {
    "theorem-1": Claim(existence.theorem_1, "With 3 agents, EF1+TS can be impossible."),
    "theorem-2": Claim(existence.theorem_2, "With 4 agents or more, EF1+TS always exists."),
    "theorem-3": Claim(existence.theorem_3, "EF1+wTS always exists."),
    "theorem-4": Claim(existence.theorem_4, "On forests, EF1+SO always exists."),
    "theorem-5": Claim(existence.theorem_5, "For every n >= 3, EF1+SO can be impossible."),
    "proposition-1": Claim(existence.proposition_1, "With 2 agents, EF+SO always exists."),
    "proposition-2": Claim(lemmas.proposition_2, "On forests, SO means that every edge is cut."),
    "proposition-3": Claim(examples.proposition_3, "Partial EF1 cannot always be completed."),
    "proposition-4": Claim(existence.proposition_4, "A leximin allocation is 1/2-EF1 and PO."),
    "corollary-1": Claim(existence.corollary_1, "Values can be within the greatest degree."),
    "lemma-1": Claim(lemmas.lemma_1, "EF1 need only hold for the least-valued agent."),
    "lemma-2": Claim(lemmas.lemma_2, "A vertex is a chore for at most two agents."),
    "lemma-3": Claim(algorithms.lemma_3, "Each round of Algorithm 5 keeps EF1."),
    "lemma-4": Claim(algorithms.lemma_4, "Algorithm 5 always has a case that applies."),
    "claim-1": Claim(lemmas.claim_1, "An agent has half the worth of the bundles of its chores."),
    "claim-2": Claim(lemmas.claim_2, "In Case II, agent 1 EF1-envies at most one bundle."),
    "claim-3": Claim(algorithms.claim_3, "Algorithm 2 raises the welfare and ends with TS."),
    "claim-4": Claim(algorithms.claim_4, "Algorithm 3 raises the potential and ends with wTS."),
    "observation-1": Claim(algorithms.observation_1, "Algorithm 5 leaves no leaf as a root."),
    "algorithm-1": Claim(algorithms.algorithm_1, "Algorithm 1 ends, with EF1+TS."),
    "algorithm-4": Claim(algorithms.algorithm_4, "Algorithm 4 ends, with EF1+wTS."),
    "example-1": Claim(examples.example_1, "A vertex can be a good here and a chore there."),
    "example-2": Claim(examples.example_2, "Four allocations separate the efficiency notions."),
    "efficiency-chain": Claim(lemmas.efficiency_chain, "SO => PO => TS => wTS, and no converse."),
    "remark-two-thirds": Claim(existence.remark_two_thirds, "Theorem 1 bounds a-EF1+PO by 2/3."),
    "remark-nash-welfare": Claim(examples.remark_nash_welfare, "Nash welfare does not give EF1."),
    "remark-mixed-ef1": Claim(examples.remark_mixed_ef1, "Theorem 1 holds for mixed-item EF1."),
}


def claim_name(text: str) -> str:
    """The claim that `Theorem 5`, `theorem5` or `theorem-5` means."""
    for name in CLAIMS:
        if name.replace("-", "") == re.sub(r"[\s_-]", "", text.lower()):
            return name
    # Another number is another claim, and no slip of the pen.
    number = re.sub(r"\D", "", text)
    near = closest(text, (name for name in CLAIMS if re.sub(r"\D", "", name) == number))
    raise InputError(f"unknown claim {text!r}{did_you_mean(near)}: give one of {', '.join(CLAIMS)}")
