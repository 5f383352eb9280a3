"""The claims about the algorithms' runs, as printed and as repaired."""

from collections.abc import Callable, Iterable

from cutfair.claims.existence import NOT_CHECKABLE, summary
from cutfair.claims.experiments import Conclusion, Experiments
from cutfair.claims.results import Failure, Verification


def _fault(
    verification: Verification, kind: str | None, more: Iterable[Failure] = ()
) -> str | None:
    for failure in (*verification.failures, *more):
        if kind in (None, failure.kind):
            return f"{failure.detail} ({verification.replay_command(failure)})"
    return None


def _as_printed_and_repaired(
    algorithm: str, kind: str | None, repair: str, note: str = ""
) -> Callable[[Experiments], Conclusion]:
    """A claim that no run has a fault of this kind; None stands for any kind."""

    def check(experiments: Experiments) -> Conclusion:
        repaired = experiments.verify(algorithm)
        if fault := _fault(repaired, kind):
            return "refuted", f"Even with the repairs, {fault}."
        printed = experiments.verify(algorithm, as_printed=True)
        if fault := _fault(printed, kind, experiments.faults_looked_past(algorithm)):
            return "corrected", f"As printed, {fault}. The repair: {repair}. {summary(repaired)}"
        both = "No run breaks it, as printed or repaired; a run ends at its first fault."
        return "no-counterexample", f"{both} {summary(repaired)} {note}".strip()

    return check


_TIES = "agents keep their numbers, and ties go to the lower number"
_LEAVES = "hand out the leaves of a child that line 19 or 25 gives away, at once"

algorithm_1 = _as_printed_and_repaired("ef1-ts", None, _TIES)
algorithm_4 = _as_printed_and_repaired("ef1-wts", None, _TIES)
claim_3 = _as_printed_and_repaired("ef1-ts", "claim-3", _TIES, NOT_CHECKABLE)
claim_4 = _as_printed_and_repaired("ef1-wts", "claim-4", _TIES, NOT_CHECKABLE)
observation_1 = _as_printed_and_repaired("forest", "observation-1", _LEAVES)
lemma_3 = _as_printed_and_repaired("forest", "lemma-3", _LEAVES)
lemma_4 = _as_printed_and_repaired("forest", "stuck", _LEAVES)
