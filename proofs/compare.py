"""Evaluate the definitions of Definitions.v on small cases, and compare them with cutfair's.

A proof of the wrong statement is worth nothing. Coq evaluates the list versions in Computable.v,
which are proved to mean the same as the definitions.
"""

import json
import re
import sys
from collections.abc import Iterator
from fractions import Fraction
from itertools import combinations, permutations, product
from typing import Any, NamedTuple

import networkx as nx
from assumptions import run_coq

import cutfair

MOST_AGENTS = 4

# In the order of `verdicts` in Computable.v, where they follow `allocation`.
NOTIONS = (
    *("EF", "EFX", "EF1", "3/4-EF1", "1/2-EF1", "wTS", "TS"),
    *("PO", "SO", "MMS", "2/3-MMS", "LEXIMIN", "2/3-EFX"),
)
GRAPH_FACTS = ("unweighted", "no isolated vertex", "forest", "greatest degree")

# Row u has the weights from u to the vertices before it.
Table = list[list[int]]
Facts = dict[str, Any]


class Case(NamedTuple):
    table: Table
    agents: int
    partitions: list[list[int]]


def unweighted_tables() -> Iterator[Table]:
    """Every graph on 2 to 5 vertices, up to isomorphism."""
    for graph in nx.graph_atlas_g():
        if 2 <= len(graph) <= 5:
            yield [[int(graph.has_edge(u, v)) for v in range(u)] for u in graph]


def weighted_tables() -> Iterator[Table]:
    """Every graph on 4 vertices with weights 1 and 3 and some 3, up to isomorphism."""
    pairs = list(combinations(range(4), 2))
    for weights in product((0, 1, 3), repeat=len(pairs)):
        weight = dict(zip(pairs, weights, strict=True))
        relabelled = (
            tuple(weight[min(to[u], to[v]), max(to[u], to[v])] for u, v in pairs)
            for to in permutations(range(4))
        )
        if 3 in weights and weights == max(relabelled):
            yield [[weight[v, u] for v in range(u)] for u in range(4)]


def partitions(vertices: int, agents: int) -> list[list[int]]:
    """Every allocation up to the agents' names, and one partition with an empty bundle."""
    allocations = [
        owners
        for owners in product(range(agents), repeat=vertices)
        if list(dict.fromkeys(owners)) == list(range(agents))
    ]
    # Rotating the names keeps the first vertex from always going to the first agent.
    rotated = [
        [(agent + turn) % agents for agent in owners] for turn, owners in enumerate(allocations)
    ]
    return [*rotated, [vertex % (agents - 1) for vertex in range(vertices)]]


def cases() -> list[Case]:
    return [
        Case(table, agents, partitions(len(table), agents))
        for table in (*unweighted_tables(), *weighted_tables())
        for agents in range(2, min(len(table), MOST_AGENTS) + 1)
    ]


def coq_list(rows: Table) -> str:
    return json.dumps(rows).replace(",", ";")


def by_coq(all_cases: list[Case]) -> Iterator[list[Facts]]:
    """For each case, the facts of its graph and then those of each partition."""
    lines = ["Require Import List. Import ListNotations.", "From Cutfair Require Computable."]
    lines.append("Set Printing Depth 1000000.")
    for table, agents, owners in all_cases:
        rows = f"Computable.partition_rows {coq_list(table)} {agents} {coq_list(owners)}"
        lines.append(f"Eval vm_compute in Computable.graph_row {coq_list(table)} :: {rows}.")
    for answer in re.findall(r"= (\[[\[\]\d;\s]*\])", run_coq("\n".join(lines))):
        graph_row, *rows = json.loads(answer.replace(";", ","))
        yield [dict(zip(GRAPH_FACTS, graph_row, strict=True)), *map(partition_facts, rows)]


def partition_facts(row: list[int]) -> Facts:
    is_allocation, *verdicts = row[: len(NOTIONS) + 1]
    low, *values = row[len(NOTIONS) + 1 :]
    if not is_allocation:
        return {"allocation": False}
    notions = dict(zip(NOTIONS, map(bool, verdicts), strict=True))
    return {"allocation": True, **notions, "low": low, "values": values}


def by_cutfair(case: Case) -> list[Facts]:
    graph = nx.empty_graph(len(case.table))
    edges = [(u, v, w) for u, row in enumerate(case.table) for v, w in enumerate(row) if w]
    graph.add_weighted_edges_from(edges)
    degrees = [degree for _, degree in graph.degree(weight="weight")]
    is_unweighted = all(weight == 1 for *_, weight in edges)
    facts = is_unweighted, min(degrees) > 0, nx.is_forest(graph), max(degrees)
    weight = None if is_unweighted else "weight"
    checks = [checked(graph, weight, owners, case.agents) for owners in case.partitions]
    maximin = next(check["low"] for check in checks if check.get("MMS"))
    for check in checks:
        if check["allocation"]:
            check["2/3-MMS"] = 3 * check["low"] >= 2 * maximin
    return [dict(zip(GRAPH_FACTS, facts, strict=True)), *checks]


def checked(graph: nx.Graph, weight: str | None, owners: list[int], agents: int) -> Facts:
    bundles = [[vertex for vertex in graph if owners[vertex] == agent] for agent in range(agents)]
    try:
        result = cutfair.check(graph, bundles, weight=weight, goals=["MMS", "LEXIMIN", "2/3-EFX"])
    except cutfair.InputError:
        return {"allocation": False}
    factors = {f"{factor}-EF1": result.alpha >= Fraction(factor) for factor in ("3/4", "1/2")}
    values = list(result.values)
    return {"allocation": True, **result.notions, **factors, "low": min(values), "values": values}


def compare(all_cases: list[Case]) -> None:
    seen: dict[str, set[str]] = {}
    for case, answers in zip(all_cases, by_coq(all_cases), strict=True):
        subjects = ["the graph", *case.partitions]
        for subject, coq, ours in zip(subjects, answers, by_cutfair(case), strict=True):
            for name, value in coq.items():
                if ours[name] != value:
                    sys.exit(
                        f"{name} of {subject} is {value} in Coq and {ours[name]} in cutfair, "
                        f"for {case.agents} agents and the weights {case.table}"
                    )
                seen.setdefault(name, set()).add(str(value))
    if constant := [name for name, values in seen.items() if len(values) < 2]:
        sys.exit(f"the cases do not test {', '.join(constant)}: the answer never varies")
    graphs = len({str(case.table) for case in all_cases})
    count = sum(len(case.partitions) for case in all_cases)
    print(f"Coq and cutfair.check agree on {count:,} partitions of {graphs} graphs.")


if __name__ == "__main__":
    compare(cases())
