"""Checking a certificate, trusting nothing in it."""

from typing import TYPE_CHECKING

from cutfair.encodings.manifest import Manifest
from cutfair.encodings.proofs import ProofError, ask_drat_trim, check_refutation
from cutfair.encodings.questions import is_fair
from cutfair.model.deadline import NEVER, Deadline
from cutfair.model.errors import CheckError, IncompleteError, InputError
from cutfair.model.goals import Goal

if TYPE_CHECKING:
    from cutfair.encodings.certificates import Certificate


def check_certificate(
    certificate: "Certificate", deadline: Deadline = NEVER, *, second_opinion: bool = True
) -> None:
    """Raise `CheckError` unless the certificate proves its verdict, which may be `exists`.

    Each formula is rebuilt from the manifest's graph, and the proof must refute that one. The
    stored formula must equal it, since that is what an outside checker is given. The
    `second_opinion` is drat-trim's, where that is on PATH.
    """
    manifest = certificate.manifest
    check_allocations(manifest)
    for name in manifest.proofs:
        stored, proof = certificate.file(f"{name}.cnf"), certificate.file(f"{name}.drat")
        try:
            formula = manifest.formula(name, deadline)
        except InputError as error:
            raise IncompleteError(f"{name}.cnf cannot be rebuilt: {error}") from None
        if stored.replace(b"\r\n", b"\n") != formula.to_dimacs().encode():
            raise CheckError(f"{name}.cnf is not the formula of the manifest's graph and goal")
        try:
            check_refutation(formula, proof, deadline)
            if second_opinion:
                ask_drat_trim(stored, proof, deadline)
        except ProofError as error:
            raise ProofError(f"{name}.drat: {error}") from None


def check_allocations(manifest: Manifest) -> None:
    """The part that needs no proof. Reading the manifest has checked partitions and values."""
    graph, goal, allocation = manifest.graph, manifest.goal, manifest.allocation
    if not all(allocation or manifest.optimum or ()):
        raise CheckError("the manifest's allocation has an empty bundle")
    if allocation is None:
        return
    local = Goal(*(notion for notion in goal.notions if not notion.is_global))
    if violation := local.violation(graph, allocation):
        raise CheckError(f"the manifest's allocation is not {goal}: {violation}")
    if not is_fair(graph, allocation, goal, manifest.maximin):
        raise CheckError(f"the manifest's allocation is not {goal}: its least value is too small")
