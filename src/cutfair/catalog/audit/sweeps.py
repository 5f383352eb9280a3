"""Auditing each sweep by itself: what follows from its question, its counts, and its shards."""

from collections.abc import Iterator

from cutfair.catalog.audit.rows import is_possible_alpha
from cutfair.catalog.audit.statements import Statement, read_findings, read_group
from cutfair.catalog.query.census import cell_of
from cutfair.catalog.query.coverage import lost_by_shard, remedy
from cutfair.catalog.store.database import Database
from cutfair.catalog.store.sweeps import ShardRow, as_number
from cutfair.catalog.store.witnesses import efficiency_name, factor_of
from cutfair.model.own.functions import cache_for_one_call
from cutfair.search.sources import Enumeration
from cutfair.search.sources.counts import expected_count
from cutfair.search.sources.enumerators import shard_count

_shard_count = cache_for_one_call(maxsize=1024)(shard_count)


def _extent(enumeration: Enumeration) -> dict[str, int | None]:
    extent = {"expected_graphs": expected_count(enumeration.vertices, enumeration.graph_class)}
    if not enumeration.graph_class.lacks_a_function:
        extent["shard_count"] = _shard_count(enumeration)
    return extent


def sweep_faults(db: Database, sweep: Statement) -> Iterator[str]:
    if sweep.row["dispute"] is not None:
        yield sweep.row["dispute"]
    yield from _derived_faults(sweep)
    yield from _count_faults(sweep)
    yield from _alpha_faults(db, sweep)
    if sweep.shards is not None:
        yield from _finding_faults(db, sweep, sweep.shards)


def _derived_faults(sweep: Statement) -> Iterator[str]:
    row, goal = sweep.row, sweep.question.goal
    is_whole = sweep.has_all_shards and row["expected_graphs"] in (None, row["graphs"])
    derived = {
        "efficiency": efficiency_name(goal),
        "factor": factor_of(goal),
        **(_extent(sweep.enumeration) if sweep.enumeration else {}),
    }
    for column, value in derived.items():
        if row[column] != value:
            yield f"its {column} is {value}, not {row[column]}"
    is_complete = bool(sweep.enumeration and is_whole and not row["unknown"] and not row["dispute"])
    if row["complete"] != is_complete:
        yield (
            f"complete is {is_complete:d}, not {row['complete']}: {row['shards_done']} of its "
            f"{row['shard_count']} shards are done, with {row['unknown']} graphs unknown"
        )


def _count_faults(sweep: Statement) -> Iterator[str]:
    row = sweep.row
    graphs, witnesses, unknown = row["graphs"], row["witnesses"], row["unknown"]
    expected = (_extent(sweep.enumeration) if sweep.enumeration else row)["expected_graphs"]
    if expected is not None and (graphs > expected or (sweep.has_all_shards and graphs < expected)):
        yield f"it has {graphs} graphs, not {expected}"
    if witnesses + unknown > graphs:
        yield f"it counts {witnesses} witnesses and {unknown} unknown among {graphs} graphs"
    # Two runs that ran out of time on different graphs both leave their witnesses.
    if row["stored"] > witnesses + unknown:
        yield f"it counts {witnesses} witnesses, and more are stored"
    numbers = range(row["shard_count"])
    if row["shards_done"] > len(numbers) or not all(n in numbers for n in sweep.shards or ()):
        yield f"it has shards beyond its {len(numbers)}"


def _alpha_faults(db: Database, sweep: Statement) -> Iterator[str]:
    least, goal = sweep.least_alpha, sweep.question.goal
    if (least is not None) != (goal.is_ef1 and sweep.row["witnesses"] > 0):
        yield f"its least_alpha is {least}, with {sweep.row['witnesses']} witnesses"
    elif least is not None and not 0 <= least < goal.alpha:
        yield f"its least_alpha {least} is that of no witness"
    elif least is not None:
        query = "SELECT 1 FROM records WHERE agents = ? AND efficiency = ? AND alpha_value <= ?"
        key = [sweep.question.agents, efficiency_name(goal), float(least)]
        if not db.execute(query, key).fetchone():
            yield f"its least_alpha {least} beats the record"


def _finding_faults(db: Database, sweep: Statement, shards: dict[int, ShardRow]) -> Iterator[str]:
    findings = read_findings(db, sweep)
    for number, shard in shards.items():
        if fault := _shard_fault(sweep, shard, findings.get(number, {})):
            yield f"shard {number} {fault}"
    if lost := sum(lost_by_shard(db, sweep.row["id"]).values()):
        yield f"it has lost {lost:,} of the witnesses that it kept; {remedy(cell_of(sweep.row))}"
    if findings.keys() - shards.keys():
        yield "it keeps witnesses of a shard that is not done"
    kept = {graph6: is_capped for some in findings.values() for graph6, is_capped in some.items()}
    if strangers := [graph6 for graph6 in kept if not sweep.may_admit(graph6)]:
        yield f"it keeps the graph {strangers[0]}, which is not of its class"
    rows = read_group(db, sweep.group) if kept else {}
    if any(is_capped and rows.get(graph6, (0,))[0] != 0 for graph6, is_capped in kept.items()):
        yield "it has under its cap a witness that may be induced-minimal"
    fewest = min(
        [sum(one.non_minimal for one in shards.values())]
        + [as_number(one.keep) for one in shards.values()]
    )
    is_exact = sweep.enumeration and not sweep.row["unknown"]
    if not fewest * bool(is_exact) <= sum(kept.values()) <= as_number(sweep.row["keep"]):
        yield f"it keeps {sum(kept.values())} non-minimal witnesses, which its cap does not explain"


def _shard_fault(sweep: Statement, shard: ShardRow, findings: dict[str, bool]) -> str | None:
    if not 0 <= shard.non_minimal <= shard.witnesses <= shard.graphs - max(shard.unknown, 0):
        return f"counts {shard.witnesses} witnesses among {shard.graphs} graphs, or too few of them"
    if shard.unknown < 0 or as_number(shard.keep) > as_number(sweep.row["keep"]):
        return "has a negative count, or a higher cap than its sweep"
    least = shard.least_alpha, shard.least_alpha_value, shard.least_alpha_graph6
    if shard.witnesses and sweep.question.goal.is_ef1:
        if None in least or not is_possible_alpha(sweep.row["goal"], str(least[0]), least[1]):
            return f"cannot have the least_alpha {least[0]}, or {least[1]} as a number"
    elif least != (None, None, None):
        return "has a least_alpha, and no witness that could have it"
    # A stream may repeat a graph, which is then counted twice and kept once.
    capped, minimal = sum(findings.values()), shard.witnesses - shard.non_minimal
    is_exact = sweep.enumeration and not shard.unknown
    if is_exact and (capped > shard.non_minimal or len(findings) - capped != minimal):
        return (
            f"counts {minimal} minimal and {shard.non_minimal} other witnesses, "
            f"and keeps {len(findings) - capped} and {capped}"
        )
    return None
