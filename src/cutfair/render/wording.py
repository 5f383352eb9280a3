"""Witnesses and arguments in words, for the terminal and the report."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from hashlib import sha256

from cutfair.catalog.coverage import name_questions
from cutfair.catalog.dossier import Dossier, name_implied
from cutfair.catalog.witness_queries import AnyWitness, StoredWitness, WeightedWitness
from cutfair.model.allocation import Bundle, named_bundles
from cutfair.model.errors import counted
from cutfair.model.escaping import printable
from cutfair.model.goals import Goal
from cutfair.model.graph import Graph
from cutfair.model.notions import SO
from cutfair.model.notions.envy import Envy
from cutfair.search.argument import Argument, Case
from cutfair.search.canonical import Invariants

CASES_SHOWN = 12
MOST_ARGUMENTS = 3
BY_A_WEAKER_GOAL = "A witness, as it is one for a weaker goal, for"


def graph_stem(witness: AnyWitness) -> str:
    """A file name for the graph. graph6 is none: it has `\\` and `|`, and needs letter case."""
    digest = sha256(str(witness.key).encode()).hexdigest()[:10]
    return f"m{witness.vertices}-e{witness.edges}-{digest}"


def witness_stem(witness: AnyWitness) -> str:
    goal = str(Goal.recorded(witness.goal)).lower().replace("+", "-").replace("/", "_")
    return f"{goal}-n{witness.agents}-{graph_stem(witness)}"


def graph_title(witness: AnyWitness) -> str:
    if isinstance(witness, WeightedWitness):
        return f"{witness.graph6} with weights"
    return witness.name or witness.graph6


def witness_title(witness: AnyWitness) -> str:
    return f"{graph_title(witness)}: no {witness.goal} allocation for {witness.agents} agents"


def describe(facts: StoredWitness | Invariants) -> list[str]:
    """A graph's invariants, in two lines."""
    kinds = ("connected", "bipartite", "forest", "triangle_free", "planar")
    words = {"forest": "a forest", "triangle_free": "triangle-free"}
    traits = [("" if getattr(facts, kind) else "not ") + words.get(kind, kind) for kind in kinds]
    degrees = " ".join(map(str, facts.degrees))
    return [
        f"{facts.vertices} vertices, {facts.edges} edges, degrees {degrees}, "
        f"chromatic number {facts.chromatic_number}, {counted(facts.twin_classes, 'twin class')}",
        ", ".join(traits),
    ]


def opening(argument: Argument) -> str:
    goal, cases = argument.goal, argument.cases
    total = counted(sum(case.count for case in cases), "allocation")
    kinds = f"{len(cases):,} up to symmetry"
    fairness = goal.without(goal.premise)
    if goal.premise is None:
        return f"The graph has {total}, {kinds}. None is {fairness}."
    meaning = goal.premise.definition
    if goal.premise == SO:
        meaning = f"the values add up to {sum(cases[0].values)}, the most possible"
    return (
        f"{goal.premise} means that {meaning}. That holds for {total}, {kinds}. None is {fairness}."
    )


def bundle_text(graph: Graph, bundle: Bundle) -> str:
    return "{" + ", ".join(printable(graph.names[vertex]) for vertex in sorted(bundle)) + "}"


def edges_text(graph: Graph) -> str:
    names = [printable(name) for name in graph.names]
    return ", ".join(f"{names[u]}-{names[v]}" for u, v in graph.edges)


def envy_text(argument: Argument, case: Case) -> str:
    envy, graph, goal = case.envy, argument.graph, argument.goal
    if not isinstance(envy, Envy):
        return f"Here {printable(envy.explain(graph, case.allocation))}."
    low, high = case.values[envy.envious], case.values[envy.envied]
    start = (
        f"{bundle_text(graph, case.allocation[envy.envious])} is worth {low} and envies "
        f"{bundle_text(graph, case.allocation[envy.envied])}, worth {high}"
    )
    if envy.vertex is None:
        return f"{start}."
    vertex = printable(graph.names[envy.vertex])
    if not envy.is_best and envy.remainder < high:
        rest = f"{start}; removing vertex {vertex} lowers that only to {envy.remainder}"
    else:
        rest = f"{start}; whichever vertex is removed, at least {envy.remainder} remains"
    missed = (notion for notion in goal.notions if not notion.is_global)
    factor = next(notion.factor for notion in missed if notion.violation(graph, case.allocation))
    return f"{rest}." if factor == 1 else f"{rest}, and {factor} of that is more than {low}."


def closing(argument: Argument) -> str:
    """Empty where all cases are shown."""
    hidden = len(argument.cases) - CASES_SHOWN
    return f"Not shown: {counted(hidden, 'more case')}, each checked." if hidden > 0 else ""


@dataclass(frozen=True)
class DossierText:
    """What `catalog show` prints: a heading, a table of the witnesses, and lines to wrap."""

    heading: str
    rows: list[Sequence[object]]
    lines: list[str]

    header = ("goal", "agents", "alpha", "minimality", "confirmed by", "certificate")


def dossier_text(dossier: Dossier) -> DossierText:
    facts = dossier.invariants
    title = f"{facts.name}, graph6 {dossier.graph6}" if facts.name else f"graph6 {dossier.graph6}"
    verdict = "A witness for" if dossier.witnesses else "Not stored as a witness."
    rows = [_witness_row(witness, dossier) for witness in dossier.witnesses]
    texts = list(_standing(dossier))
    for argument, previous in zip(dossier.arguments, [None, *dossier.arguments], strict=False):
        texts += _argument_lines(argument, previous)
    if len(dossier.arguments) < len(dossier.witnesses):
        texts += ["", _on_missing_arguments(dossier)]
    lines = [line for text in texts for line in text.split("\n")]
    return DossierText("\n".join([title, *describe(facts), "", verdict]), rows, lines)


def _witness_row(witness: StoredWitness, dossier: Dossier) -> Sequence[object]:
    if (witness.goal, witness.agents) in dossier.certified:
        certificate = "stored"
    elif Goal.recorded(witness.goal).has_encoding:
        certificate = "on demand"
    else:
        certificate = "none: no SAT encoding"
    engines = ", ".join(witness.confirmed_by)
    return witness.goal, witness.agents, witness.alpha, witness.minimality, engines, certificate


def _standing(dossier: Dossier) -> Iterator[str]:
    for record in dossier.records:
        yield f"\nRecord: a = {record.alpha} is the least found for {record.question}."
        yield f"None is lower among: {record.range_text}."
    failed, met = (name_implied(dossier.implied, exists=exists) for exists in (False, True))
    unanswered = name_questions(dossier.unanswered)
    sections = {
        "A witness all the same, as decided just now, for": name_questions(dossier.lost),
        BY_A_WEAKER_GOAL: failed,
        "An allocation exists, by a complete search, for": name_questions(dossier.exists),
        "An allocation exists, as it does for a stronger goal, for": met,
        "Not recorded either way (`cutfair decide` settles these):": unanswered,
    }
    for heading, lines in sections.items():
        if lines:
            yield f"\n{heading}"
            yield from (f"  {line}" for line in lines)
    if dossier.is_blank:
        yield "No search covers this graph, so that proves nothing; `cutfair decide` settles it."


def _argument_lines(argument: Argument, previous: Argument | None) -> Iterator[str]:
    yield f"\nWhy no allocation among {argument.agents} agents is {argument.goal}"
    if previous is None:
        yield f"Edges: {edges_text(argument.graph)}"
    yield opening(argument)
    if previous and previous.cases == argument.cases:
        yield "     The cases are those above."
        return
    for number, case in enumerate(argument.cases[:CASES_SHOWN], start=1):
        bundles = " ".join(bundle_text(argument.graph, bundle) for bundle in case.allocation)
        values = ", ".join(map(str, case.values))
        count = counted(case.count, "allocation")
        yield f"{number:>3}. {bundles}  values {values}  ({count})"
        yield f"     {envy_text(argument, case)}"
    if rest := closing(argument):
        yield f"{rest} --json gives them all."


def _on_missing_arguments(dossier: Dossier) -> str:
    if len(dossier.witnesses) > MOST_ARGUMENTS:
        return "Choose with -g and -n to see the argument for another question."
    if not all(Goal.recorded(witness.goal).has_encoding for witness in dossier.witnesses):
        return "An argument is left out if it has too many cases, or needs a function (--define)."
    return (
        "An argument with too many cases is left out; "
        "`cutfair decide --certificate DIR` gives a proof that a program can check."
    )


def dossier_record(dossier: Dossier) -> dict[str, object]:
    """What `catalog show --json` prints."""

    def questions(asked: Iterable[tuple[str, int]]) -> list[dict[str, object]]:
        return [{"goal": goal, "agents": agents} for goal, agents in asked]

    return {
        "graph6": dossier.graph6,
        **vars(dossier.invariants),
        "witnesses": dossier.witnesses,
        "certified": questions(dossier.certified),
        "exists": questions(dossier.exists),
        "unrecorded": questions(dossier.unrecorded),
        "lost": questions(dossier.lost),
        "implied": dossier.implied,
        "unanswered": questions(dossier.unanswered),
        "records": dossier.records,
        "arguments": list(map(_argument_record, dossier.arguments)),
    }


def _argument_record(argument: Argument) -> dict[str, object]:
    cases = [
        {
            "allocation": named_bundles(argument.graph, case.allocation),
            "values": case.values,
            "count": case.count,
            "envy": envy_text(argument, case),
        }
        for case in argument.cases
    ]
    return {"goal": str(argument.goal), "agents": argument.agents, "cases": cases}
