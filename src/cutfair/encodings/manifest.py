"""What a certificate claims, the formulas that prove it, and checking it."""

import json
import re
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from cutfair.encodings.drat import ProofError, ask_drat_trim, check_refutation
from cutfair.encodings.formula import ENCODING_VERSION, WEIGHTED_ENCODING_VERSION, Formula
from cutfair.encodings.instances import (
    NEED_OPTIMUM,
    DominationQuestion,
    FairQuestion,
    LeximinQuestion,
    WelfareQuestion,
    all_edges_cut,
    is_fair,
)
from cutfair.encodings.optimality import uncut_edges
from cutfair.model.allocation import Allocation, values
from cutfair.model.errors import CheckError, IncompleteError, InputError
from cutfair.model.goals import Goal
from cutfair.model.graph import Graph
from cutfair.model.graph6 import from_graph6, to_graph6
from cutfair.model.limits import MAX_TOTAL_WEIGHT, NEVER, Deadline
from cutfair.model.notions import LEXIMIN, MMS, PO

if TYPE_CHECKING:
    from cutfair.encodings.certificates import Certificate

FORMAT = "cutfair certificate"
# Each stands for two files, NAME.cnf and NAME.drat.
PROOFS = ("maximin", "optimal", "undominated", "none")


_KEYS = {"format", "encoding", "graph6", "weights", "unit", "names", "agents", "goal", "verdict"}
_KEYS |= {"proofs", "allocation", "maximin", "optimum", "rivals"}


@dataclass(frozen=True)
class Manifest:
    """Either `allocation` meets the goal, or it is None and no allocation does.

    A "none" for SO, MMS or LEXIMIN rests on `optimum`, and for PO on the dominating partitions in
    `rivals`. Either verdict for a goal with a share rests on `maximin`, an MMS allocation.
    """

    graph: Graph
    agents: int
    goal: Goal
    allocation: Allocation | None = None
    optimum: Allocation | None = None
    rivals: tuple[Allocation, ...] = ()
    maximin: Allocation | None = None

    @property
    def verdict(self) -> str:
        return "none" if self.allocation is None else "exists"

    @property
    def proofs(self) -> list[str]:
        """The refutations that the claim needs."""
        names = [] if self.goal.share is None else ["maximin"]
        if self.goal.efficiency in NEED_OPTIMUM:
            names.append("optimal")
        if self.allocation is None:
            names.append("none")
        elif self.goal.efficiency == PO:
            names.append("undominated")
        return names

    def formula(self, name: str, deadline: Deadline) -> Formula:
        """The formula of one of the `proofs`."""
        graph, best = self.graph, self.allocation or self.optimum
        if name == "maximin":
            if self.maximin is None:
                raise CheckError("the manifest has no MMS allocation")
            return LeximinQuestion(graph, MMS, values(graph, self.maximin), deadline).formula
        if name == "none":
            question = FairQuestion.given(
                graph, self.agents, self.goal, best, deadline, self.maximin
            )
            for better in self.rivals:
                question.rule_out(values(graph, better))
            return question.formula
        if best is None:
            raise CheckError(f"the manifest has no allocation to prove {name}")
        if (notion := self.goal.efficiency) in (MMS, LEXIMIN):
            return LeximinQuestion(graph, notion, values(graph, best), deadline).formula
        if uncut_edges(graph, best) == 0:
            return all_edges_cut(deadline)
        if name == "optimal":
            return WelfareQuestion(graph, self.agents, uncut_edges(graph, best), deadline).formula
        return DominationQuestion(graph, values(graph, best), deadline).require()

    def to_json(self) -> str:
        record: dict[str, object] = {
            "format": FORMAT,
            **_graph_record(self.graph),
            "agents": self.agents,
            "goal": str(self.goal),
            "verdict": self.verdict,
            "proofs": self._files(),
        }
        if list(self.graph.names) != list(self.graph.vertices):
            record["names"] = [str(name) for name in self.graph.names]
        for key, partition in self._allocations().items():
            if partition is not None:
                record[key] = self._entry(partition)
        lines = [f"  {json.dumps(key)}: {json.dumps(entry)}" for key, entry in record.items()]
        if self.rivals:
            rows = ",\n".join(f"    {json.dumps(self._entry(row))}" for row in self.rivals)
            lines.append(f'  "rivals": [\n{rows}\n  ]')
        return "{\n" + ",\n".join(lines) + "\n}\n"

    def _allocations(self) -> dict[str, Allocation | None]:
        return {"allocation": self.allocation, "optimum": self.optimum, "maximin": self.maximin}

    def _files(self) -> list[dict[str, str]]:
        return [{"formula": f"{name}.cnf", "proof": f"{name}.drat"} for name in self.proofs]

    def _entry(self, partition: Allocation) -> dict[str, object]:
        return {"bundles": list(map(sorted, partition)), "values": values(self.graph, partition)}

    @classmethod
    def from_json(cls, text: bytes) -> "Manifest":
        """Read a manifest. Its partitions are real ones, worth what it says; or `CheckError`."""
        record = load_record(text)
        _require_known_encoding(_field(record, "encoding", int))
        require_known_keys(record, _KEYS, "the manifest")
        try:
            graph = _recorded_graph(record)
            goal = Goal.parse(_field(record, "goal", str)).require_encoding()
        except InputError as error:
            raise CheckError(f"the manifest is malformed: {error}") from None
        agents = _field(record, "agents", int)
        if not 2 <= agents <= graph.order:
            raise CheckError(f"the manifest has {agents} agents for {graph.order} vertices")

        def partition(entry: object, what: str) -> Allocation:
            return _partition(entry, graph, agents, what)

        verdict = _field(record, "verdict", str)
        if verdict == "exists":
            claim = cls(graph, agents, goal, partition(record.get("allocation"), "the allocation"))
        elif verdict != "none":
            raise CheckError(f"the manifest's verdict {verdict!r} is neither none nor exists")
        elif goal.efficiency in NEED_OPTIMUM:
            claim = cls(graph, agents, goal, None, partition(record.get("optimum"), "the optimum"))
        else:
            is_listed = goal.efficiency == PO and "rivals" in record
            entries = enumerate(_field(record, "rivals", list) if is_listed else [], start=1)
            listed = (partition(entry, f"dominating partition {at}") for at, entry in entries)
            claim = cls(graph, agents, goal, rivals=tuple(listed))
        if goal.share is not None:
            claim = replace(claim, maximin=partition(record.get("maximin"), "an MMS allocation"))
        claim._require_nothing_else(record)
        return claim

    def _require_nothing_else(self, record: dict[str, Any]) -> None:
        """A reader would take for checked whatever the manifest holds."""
        used = {**self._allocations(), "rivals": self.rivals}
        for key, entry in used.items():
            if record.get(key) and not entry:
                raise CheckError(f"{key!r} has no place in a manifest of this goal and verdict")
        if record.get("proofs") != self._files():
            raise CheckError(f"the manifest must list these proofs: {json.dumps(self._files())}")


def _graph_record(graph: Graph) -> dict[str, object]:
    if not graph.is_weighted:
        return {"encoding": ENCODING_VERSION, "graph6": to_graph6(graph)}
    return {
        "encoding": WEIGHTED_ENCODING_VERSION,
        "graph6": to_graph6(graph.unweighted()),
        "weights": graph.weighted_edges,
        "unit": str(graph.unit),
    }


def _recorded_graph(record: dict[str, Any]) -> Graph:
    graph = from_graph6(_field(record, "graph6", str))
    if record["encoding"] == ENCODING_VERSION:
        if record.keys() & {"weights", "unit"}:
            raise InputError(f"encoding {ENCODING_VERSION} has no weights")
        return graph
    rows, unit = _field(record, "weights", list), _field(record, "unit", str)
    if [tuple(row[:-1]) if type(row) is list else None for row in rows] != list(graph.edges):
        raise InputError("its weights are not those of the graph's edges, in order")
    weights = tuple(row[-1] for row in rows)
    are_positive = all(type(weight) is int and weight >= 1 for weight in weights)
    if not are_positive or sum(weights) > MAX_TOTAL_WEIGHT:
        raise InputError("its weights are not positive whole numbers within the limit")
    if not re.fullmatch(r"[1-9][0-9]{0,999}(/[1-9][0-9]{0,999})?", unit):
        raise InputError("its unit is no positive fraction")
    return replace(graph, weights=weights, unit=Fraction(unit))


def load_record(text: bytes) -> dict[str, Any]:
    try:
        record = json.loads(text, object_pairs_hook=without_repeated_keys)
    except (ValueError, RecursionError) as error:
        raise CheckError(f"the manifest is not JSON: {error}") from None
    if not isinstance(record, dict) or record.get("format") != FORMAT:
        raise CheckError("the manifest is not that of a cutfair certificate")
    return record


def without_repeated_keys(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    """For `json.loads`, which would keep a key's last value where a reader may see its first."""
    record = {}
    for key, entry in pairs:
        if key in record:
            raise CheckError(f"the key {key!r} is repeated")
        record[key] = entry
    return record


def require_known_keys(record: dict[str, Any], known: set[str], what: str) -> None:
    """A reader would take any other key for checked."""
    if unknown := record.keys() - known:
        raise CheckError(f"{what} has the unknown key {min(unknown)!r}")


def _require_known_encoding(version: int) -> None:
    if version > WEIGHTED_ENCODING_VERSION:
        raise IncompleteError(f"the certificate's encoding {version} needs a newer cutfair")
    if version < 1:
        raise CheckError(f"there is no encoding {version}")


def _field(record: dict[str, Any], key: str, kind: type) -> Any:
    if type(record.get(key)) is not kind:
        raise CheckError(f"the manifest's {key!r} is missing or not of type {kind.__name__}")
    return record[key]


def _partition(entry: object, graph: Graph, agents: int, what: str) -> Allocation:
    if not isinstance(entry, dict):
        raise CheckError(f"the manifest lacks {what}")
    require_known_keys(entry, {"bundles", "values"}, what)
    bundles = _field(entry, "bundles", list)
    if (
        len(bundles) != agents
        or any(type(bundle) is not list for bundle in bundles)
        or any(type(vertex) is not int for bundle in bundles for vertex in bundle)
        or sorted(vertex for bundle in bundles for vertex in bundle) != list(graph.vertices)
    ):
        raise CheckError(f"{what} is no partition of the vertices into {agents} bundles")
    partition = tuple(map(frozenset, bundles))
    if entry.get("values") != values(graph, partition):
        raise CheckError(f"{what} is worth {values(graph, partition)}, not what the manifest says")
    return partition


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
