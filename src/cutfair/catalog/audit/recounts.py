"""Comparing what a catalog states of a sweep with shards that were swept again."""

from collections.abc import Iterator, Mapping

from cutfair.catalog.audit.statements import Statement, read_findings, read_group
from cutfair.catalog.published import read_omissions
from cutfair.catalog.store.database import Database
from cutfair.catalog.store.sweeps import ShardRow, last_place
from cutfair.catalog.store.witnesses import alpha_columns
from cutfair.model.questions import Rank, Tally, add_tallies


def recount_faults(db: Database, sweep: Statement, tallies: Mapping[int, Tally]) -> Iterator[str]:
    """`tallies` are those of some of the sweep's shards, with every witness."""
    total = add_tallies(list(tallies.values()), None)
    is_whole = len(tallies) == sweep.row["shard_count"]
    rows = read_group(db, sweep.group) if total.witnesses or sweep.row["witnesses"] else {}
    for one in total.kept:
        minimal, alpha = rows.get(one.graph6, (None, None))
        is_other = None not in (minimal, one.induced_minimal) and minimal != one.induced_minimal
        if is_other or alpha not in (None, alpha_columns(one.alpha)[0]):
            yield f"its witness {one.graph6} has another minimality or best a"
    if is_whole:
        strangers = rows.keys() - {one.graph6 for one in total.kept}
        yield from (f"the stored graph {g} is no witness" for g in filter(sweep.admits, strangers))
    if sweep.shards is None:
        yield from _total_faults(sweep, total, is_whole)
        omitted = (read_omissions(db) or {}).get(sweep.group) or 0
        absent = [one for one in total.kept if one.induced_minimal and one.graph6 not in rows]
        if len(absent) > omitted:
            yield f"{len(absent)} induced-minimal witnesses are missing, and {omitted} said to be"
        return
    findings = read_findings(db, sweep)
    caps = {sweep.shards[number].keep for number in tallies}
    last = {keep: last_place(db, sweep.row["id"], keep) for keep in caps}
    for number, tally in tallies.items():
        shard = sweep.shards[number]
        if fault := _shard_fault(shard, tally, findings[number], last[shard.keep]):
            yield f"shard {number} {fault}"


def _total_faults(sweep: Statement, found: Tally, is_whole: bool) -> Iterator[str]:
    """Where only totals are stated, a sample can show no more than that they are too low."""
    row, least = sweep.row, found.least_fair.alpha if found.least_fair else None
    too_few = found.graphs > row["graphs"] or found.witnesses > row["witnesses"] + row["unknown"]
    too_many = found.graphs < row["graphs"] or found.witnesses < row["witnesses"]
    if too_few or (is_whole and too_many):
        yield (
            f"it has {'' if is_whole else 'at least '}{found.witnesses} witnesses in "
            f"{found.graphs} graphs, not {row['witnesses']} in {row['graphs']}"
        )
    is_lower = least is not None and least < (sweep.least_alpha or 0)
    if not row["unknown"] and (least != sweep.least_alpha if is_whole else is_lower):
        yield f"its least_alpha is {'' if is_whole else 'at most '}{least}"


def _shard_fault(
    shard: ShardRow, found: Tally, findings: Mapping[str, bool], last: Rank | None
) -> str | None:
    if found.graphs != shard.graphs or not 0 <= found.witnesses - shard.witnesses <= shard.unknown:
        return f"has {found.witnesses} witnesses in {found.graphs} graphs, not {shard}"
    if strangers := findings.keys() - {one.graph6 for one in found.kept}:
        return f"does not have the witness {min(strangers)}"
    if shard.unknown:
        return None
    least = found.least_fair
    stated = shard.least_alpha, shard.least_alpha_graph6
    if least and stated != (str(least.alpha), least.graph6):
        return (
            f"has the least_alpha {least.alpha} on {least.graph6}, not {stated[0]} on {stated[1]}"
        )
    for one in found.kept:
        is_due = one.induced_minimal or last is None or (one.edges, one.graph6) <= last
        if is_due and one.graph6 not in findings:
            return f"has the witness {one.graph6}, which is missing"
    return None
