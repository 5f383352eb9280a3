"""Re-checking one stored witness, trusting nothing that is said of it."""

from dataclasses import dataclass
from fractions import Fraction

from cutfair.encodings.certificates import Certificate, certify
from cutfair.encodings.checking import check_certificate
from cutfair.model.deadline import Deadline
from cutfair.model.errors import CheckError, CutfairError, IncompleteError
from cutfair.model.goals import Fairness
from cutfair.model.graph import Graph
from cutfair.model.graph6 import from_graph6
from cutfair.search import native
from cutfair.search.canonical import canonical_graph6
from cutfair.search.minimality import induced_minimal
from cutfair.search.tasks import Question, Witness


@dataclass(frozen=True)
class Rechecked:
    """`witness` holds the facts as found afresh, and `new_archive` a certificate made just now."""

    witness: Witness
    is_proved: bool
    new_archive: bytes | None


@dataclass(frozen=True)
class Recheck:
    """`prove` asks for a certificate if `archive` holds none."""

    graph6: str
    question: Question
    archive: bytes | None
    prove: bool
    timeout: float | None

    def run(self) -> Rechecked | CutfairError:
        try:
            return self._run(from_graph6(self.graph6), Deadline.after(self.timeout))
        except (CheckError, IncompleteError) as error:
            return error
        except CutfairError as error:
            return CheckError(str(error))

    def _run(self, graph: Graph, deadline: Deadline) -> Rechecked:
        agents, goal = self.question.agents, self.question.goal
        if canonical_graph6(graph) != self.graph6:
            raise CheckError("its key is not in canonical form")
        if graph.isolated or graph.order <= agents:
            raise CheckError("it has an isolated vertex, or no more vertices than agents")
        if found := native.find_allocation(graph, agents, goal, deadline):
            raise CheckError(f"it is no witness: {[sorted(bundle) for bundle in found]} is {goal}")
        alpha: Fraction | None = None
        if goal.fairness is Fairness.EF1:
            alpha, _ = native.best_alpha(graph, agents, goal.efficiency, deadline)
        certificate = self._certificate(graph, deadline)
        minimal = induced_minimal(graph, self.question)
        is_new = certificate is not None and self.archive is None
        return Rechecked(
            Witness(self.graph6, len(graph.edges), minimal, alpha),
            certificate is not None,
            certificate.to_bytes() if certificate and is_new else None,
        )

    def _certificate(self, graph: Graph, deadline: Deadline) -> Certificate | None:
        agents, goal = self.question.agents, self.question.goal
        if self.archive is None and not self.prove:
            return None
        certificate = (
            certify(graph, agents, goal, deadline)
            if self.archive is None
            else Certificate.from_bytes(self.archive)
        )
        if certificate is None:
            raise CheckError("the engines disagree: sat finds an allocation, and native none")
        proved = canonical_graph6(certificate.manifest.graph), certificate.agents, certificate.goal
        if proved != (self.graph6, agents, goal) or certificate.verdict != "none":
            raise CheckError("its certificate is about another graph, question or verdict")
        check_certificate(certificate, deadline)
        return certificate
