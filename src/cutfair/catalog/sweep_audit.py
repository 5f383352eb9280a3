"""Auditing what a catalog states of each sweep: by itself, against other rows, and by a recount.

A witness for a goal is one for every goal that implies it, in every class that holds the graph.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from itertools import permutations
from typing import cast, get_args

from cutfair.catalog import witness_rows
from cutfair.catalog.cells import cell_of
from cutfair.catalog.coverage import lost_by_shard, remedy
from cutfair.catalog.database import Database
from cutfair.catalog.kinds import Row
from cutfair.catalog.kinds.user_functions import Functions
from cutfair.catalog.published import is_published, read_omissions
from cutfair.catalog.sweep_counts import ShardRow, as_number, last_place
from cutfair.catalog.witness_queries import goals_by_size, read_group
from cutfair.catalog.witness_rows import alpha_columns, efficiency_name, is_possible_alpha
from cutfair.model.errors import InputError
from cutfair.model.graph6 import from_graph6
from cutfair.model.own.functions import cache_for_one_call
from cutfair.model.questions import EngineName, Question, Rank, Tally, add_tallies
from cutfair.search.core import MAX_VERTICES
from cutfair.search.sources import Enumeration, EnumeratorName
from cutfair.search.sources.classes import ALL, GraphClass
from cutfair.search.sources.counts import expected_count
from cutfair.search.sources.enumerators import shard_count, vertex_limit

_COUNTS = ("shard_count", "shards_done", "graphs", "witnesses", "unknown", "stored", "complete")


@dataclass(frozen=True, eq=False)
class StatedSweep:
    """A row of `sweep_totals`. `shards` is None in published results, which have only totals."""

    row: Row
    question: Question
    graph_class: GraphClass
    least_alpha: Fraction | None
    shards: dict[int, ShardRow] | None

    def __str__(self) -> str:
        return describe_sweep(self.row)

    @cached_property
    def enumeration(self) -> Enumeration | None:
        """None for a stream, whose graphs the catalog does not hold."""
        if self.row["source"].startswith("stream:"):
            return None
        enumerator = cast(EnumeratorName, self.row["source"])
        return Enumeration(self.row["vertices"], self.graph_class, enumerator)

    @property
    def group(self) -> tuple[str, int, int]:
        """The goal, agents and vertices, by which witnesses are stored and left out."""
        return self.row["goal"], self.row["agents"], self.row["vertices"]

    @property
    def shard_numbers(self) -> Sequence[int]:
        """The shards that are known to be done."""
        if self.shards is not None:
            return sorted(self.shards)
        return range(self.row["shard_count"] if self.has_all_shards else 0)

    @property
    def has_all_shards(self) -> bool:
        return bool(self.row["shards_done"] == self.row["shard_count"])

    def admits(self, graph6: str) -> bool:
        """Whether the graph is known to lie in the class."""
        return not self.graph_class.lacks_a_function and self.may_admit(graph6)

    def may_admit(self, graph6: str) -> bool:
        return self._testable == ALL or _is_in_class(graph6, self._testable)

    @cached_property
    def _testable(self) -> GraphClass:
        given = tuple(function for function in self.graph_class.own if function.given)
        return replace(self.graph_class, own=given)


@cache_for_one_call(maxsize=100_000)
def _is_in_class(graph6: str, graph_class: GraphClass) -> bool:
    try:
        return graph_class.contains(from_graph6(graph6))
    except InputError:
        return False


def describe_sweep(row: Row) -> str:
    of_class = "" if row["class"] == "all" else f" ({row['class']})"
    size = f"{row['vertices']} vertices{of_class}"
    return f"the search of {size} for {row['goal']} and {row['agents']} agents"


def read_stated_sweeps(db: Database) -> tuple[list[StatedSweep], list[str]]:
    """The sweeps that can be read, and the fault of each of the others."""
    shards: dict[int, dict[int, ShardRow]] = defaultdict(dict)
    for shard in db.execute("SELECT * FROM shards"):
        shards[shard[0]][shard[1]] = ShardRow(*shard)
    has_shards, functions = not is_published(db), Functions(db)
    sweeps, faults = [], []
    for row in db.query("SELECT * FROM sweep_totals ORDER BY id"):
        try:
            sweeps.append(_stated_sweep(row, functions, shards[row["id"]] if has_shards else None))
        except (ArithmeticError, ValueError) as error:
            faults.append(f"{describe_sweep(row)}: {error}")
    return sweeps, faults


def _stated_sweep(
    row: Row, functions: Functions, shards: dict[int, ShardRow] | None
) -> StatedSweep:
    goal, graph_class = functions.goal(row["goal"]), functions.graph_class(row["class"])
    least = None if row["least_alpha"] is None else Fraction(row["least_alpha"])
    found = StatedSweep(row, Question(row["agents"], goal), graph_class, least, shards)
    enumeration = found.enumeration
    if (str(goal), str(graph_class)) != (row["goal"], row["class"]):
        raise InputError("its goal or class is not written as cutfair writes it")
    if row["engine"] not in get_args(EngineName) or (
        enumeration and enumeration.enumerator not in get_args(EnumeratorName)
    ):
        raise InputError("its engine or its source of graphs is unknown")
    most = vertex_limit(enumeration) if enumeration else MAX_VERTICES
    if not 2 <= row["agents"] < row["vertices"] <= most:
        raise InputError("no search has these numbers of vertices and agents")
    if any(row[name] is None or row[name] < 0 for name in _COUNTS) or (row["keep"] or 0) < 0:
        raise InputError("a count is missing or negative")
    return found


def read_findings(db: Database, sweep: StatedSweep) -> dict[int, dict[str, bool]]:
    """For each shard, the graphs that the sweep keeps, and whether each falls under the cap."""
    findings: dict[int, dict[str, bool]] = defaultdict(dict)
    query = "SELECT shard, graph6, non_minimal FROM findings WHERE sweep = ?"
    for shard, graph6, non_minimal in db.execute(query, [sweep.row["id"]]):
        findings[shard][graph6] = bool(non_minimal)
    return findings


_shard_count = cache_for_one_call(maxsize=1024)(shard_count)


def _extent(enumeration: Enumeration) -> dict[str, int | None]:
    extent = {"expected_graphs": expected_count(enumeration.vertices, enumeration.graph_class)}
    if not enumeration.graph_class.lacks_a_function:
        extent["shard_count"] = _shard_count(enumeration)
    return extent


def sweep_faults(db: Database, sweep: StatedSweep) -> Iterator[str]:
    if sweep.row["dispute"] is not None:
        yield sweep.row["dispute"]
    yield from _derived_faults(sweep)
    yield from _count_faults(sweep)
    yield from _alpha_faults(db, sweep)
    if sweep.shards is not None:
        yield from _finding_faults(db, sweep, sweep.shards)


def _derived_faults(sweep: StatedSweep) -> Iterator[str]:
    row, goal = sweep.row, sweep.question.goal
    is_whole = sweep.has_all_shards and row["expected_graphs"] in (None, row["graphs"])
    derived = {
        "efficiency": efficiency_name(goal),
        "factor": witness_rows.factor_of(goal),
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


def _count_faults(sweep: StatedSweep) -> Iterator[str]:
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
    if row["shards_done"] > len(numbers) or not all(
        number in numbers for number in sweep.shards or ()
    ):
        yield f"it has shards beyond its {len(numbers)}"


def _alpha_faults(db: Database, sweep: StatedSweep) -> Iterator[str]:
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


def _finding_faults(db: Database, sweep: StatedSweep, shards: dict[int, ShardRow]) -> Iterator[str]:
    findings = read_findings(db, sweep)
    for number, shard in shards.items():
        if fault := _shard_fault(sweep, shard, findings.get(number, {})):
            yield f"shard {number} {fault}"
    if lost := sum(lost_by_shard(db, sweep.row["id"]).values()):
        yield f"it has lost {lost:,} of the witnesses that it kept; {remedy(cell_of(sweep.row))}"
    if findings.keys() - shards.keys():
        yield "it keeps witnesses of a shard that is not done"
    kept = {
        graph6: is_capped
        for in_shard in findings.values()
        for graph6, is_capped in in_shard.items()
    }
    if extra := [graph6 for graph6 in kept if not sweep.may_admit(graph6)]:
        yield f"it keeps the graph {extra[0]}, which is not of its class"
    rows = read_group(db, sweep.group) if kept else {}
    if any(is_capped and rows.get(graph6, (0,))[0] != 0 for graph6, is_capped in kept.items()):
        yield "it has under its cap a witness that may be induced-minimal"
    caps = [as_number(shard.keep) for shard in shards.values()]
    fewest = min([sum(shard.non_minimal for shard in shards.values()), *caps])
    is_exact = sweep.enumeration and not sweep.row["unknown"]
    if not (fewest if is_exact else 0) <= sum(kept.values()) <= as_number(sweep.row["keep"]):
        yield f"it keeps {sum(kept.values())} non-minimal witnesses, which its cap does not explain"


def _shard_fault(sweep: StatedSweep, shard: ShardRow, findings: dict[str, bool]) -> str | None:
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


def audit_sweeps(db: Database) -> Iterator[str]:
    """Every fault of the sweeps and witnesses that shows without a search."""
    yield from witness_rows.alpha_faults(db)
    sweeps, unreadable = read_stated_sweeps(db)
    yield from unreadable
    yield from (f"{sweep}: {fault}" for sweep in sweeps for fault in sweep_faults(db, sweep))
    yield from _faults_between_sweeps(sweeps)
    yield from _faults_against_witnesses(db, sweeps)


def _faults_between_sweeps(sweeps: Sequence[StatedSweep]) -> Iterator[str]:
    alike = defaultdict(list)
    first_of_class: dict[object, StatedSweep] = {}
    for sweep in sweeps:
        alike[sweep.group[1:]].append(sweep)
        if sweep.row["complete"]:
            first = first_of_class.setdefault((sweep.row["vertices"], sweep.graph_class), sweep)
            if first.row["graphs"] != sweep.row["graphs"]:
                yield f"{sweep}: it has another number of graphs than {first}"
    for group in alike.values():
        for part, whole in permutations(group, 2):
            if fault := contradiction(part, whole):
                yield fault


def contradiction(part: StatedSweep, whole: StatedSweep) -> str | None:
    """Of two sweeps with one size and number of agents, whether `whole` misses some of `part`."""
    if not (
        part.enumeration
        and whole.question.goal.implies(part.question.goal)
        and whole.graph_class.includes(part.graph_class)
    ):
        return None
    fault = _against_shards(part, whole)
    if whole.row["complete"]:
        fault = _against_totals(part, whole) or fault
    return fault and f"{whole}: {fault} than {part}"


def _against_totals(part: StatedSweep, whole: StatedSweep) -> str | None:
    ours, theirs = whole.row, part.row
    if ours["graphs"] < theirs["graphs"]:
        return "it has fewer graphs"
    if ours["witnesses"] < theirs["witnesses"]:
        return "it has fewer witnesses"
    met = [row["graphs"] - row["witnesses"] - row["unknown"] for row in (ours, theirs)]
    if whole.question == part.question and met[0] < met[1]:
        return "it has fewer graphs with an allocation"
    least = whole.least_alpha, part.least_alpha
    if least[0] is not None and least[1] is not None and least[0] > least[1]:
        return "it has a higher least_alpha"
    return None


def _against_shards(part: StatedSweep, whole: StatedSweep) -> str | None:
    if whole.enumeration != part.enumeration or not whole.shards or not part.shards:
        return None
    for number in sorted(whole.shards.keys() & part.shards.keys()):
        ours, theirs = whole.shards[number], part.shards[number]
        if ours.graphs != theirs.graphs or ours.witnesses + ours.unknown < theirs.witnesses:
            return f"its shard {number} has other graphs or fewer witnesses"
    return None


def _faults_against_witnesses(db: Database, sweeps: Sequence[StatedSweep]) -> Iterator[str]:
    goals, by_size = goals_by_size(db, Functions(db).goal), defaultdict(list)
    for sweep in sweeps:
        by_size[sweep.group[1:]].append(sweep)
    omissions = read_omissions(db) or {}
    if any(count is None or count < 1 for count in omissions.values()):
        yield "the table omissions: a count is not positive"
    for size, group in by_size.items():
        rows = {goal: read_group(db, (str(goal), *size)) for goal in goals[size]}
        for sweep in group:
            own = rows.get(sweep.question.goal, {})
            known = {
                graph6
                for goal, graphs in rows.items()
                if sweep.question.goal.implies(goal)
                for graph6 in filter(sweep.admits, graphs)
            }
            alphas = [alpha for graph6, (_, alpha) in own.items() if graph6 in known]
            omitted = (omissions.get(sweep.group) or 0) if sweep.graph_class == ALL else 0
            most = max(len(known), len(alphas) + omitted)
            yield from (f"{sweep}: {fault}" for fault in _stored_faults(sweep, most, alphas))


def _stored_faults(sweep: StatedSweep, known: int, alphas: list[str | None]) -> Iterator[str]:
    """`known` witnesses lie in the sweep's class; `alphas` are those of its own goal's rows."""
    row = sweep.row
    if sweep.graph_class.lacks_a_function:
        return
    if sweep.shards is None and row["stored"] > len(alphas):
        yield f"it says that {row['stored']} of its witnesses are stored, and {len(alphas)} are"
    if not row["complete"]:
        return
    if known > row["witnesses"]:
        yield f"it counts {row['witnesses']} witnesses, and more are stored or said to be left out"
    with suppress(ArithmeticError, ValueError):
        least = min(Fraction(alpha) for alpha in set(alphas) if alpha is not None)
        has_all = len(alphas) == row["witnesses"] and None not in alphas
        if least != sweep.least_alpha and (has_all or least < (sweep.least_alpha or 0)):
            yield f"its least_alpha is {sweep.least_alpha}, and that of its witnesses {least}"


def recount_faults(db: Database, sweep: StatedSweep, tallies: Mapping[int, Tally]) -> Iterator[str]:
    """`tallies` are those of some of the sweep's shards, with every witness."""
    total = add_tallies(list(tallies.values()), None)
    is_whole = len(tallies) == sweep.row["shard_count"]
    rows = read_group(db, sweep.group) if total.witnesses or sweep.row["witnesses"] else {}
    for witness in total.kept:
        minimal, alpha = rows.get(witness.graph6, (None, None))
        is_other = (
            None not in (minimal, witness.induced_minimal) and minimal != witness.induced_minimal
        )
        if is_other or alpha not in (None, alpha_columns(witness.alpha)[0]):
            yield f"its witness {witness.graph6} has another minimality or best a"
    if is_whole:
        extra = rows.keys() - {witness.graph6 for witness in total.kept}
        yield from (
            f"the stored graph {graph6} is no witness" for graph6 in filter(sweep.admits, extra)
        )
    if sweep.shards is None:
        yield from _total_faults(sweep, total, is_whole)
        omitted = (read_omissions(db) or {}).get(sweep.group) or 0
        absent = [
            found for found in total.kept if found.induced_minimal and found.graph6 not in rows
        ]
        if len(absent) > omitted:
            yield f"{len(absent)} induced-minimal witnesses are missing, and {omitted} said to be"
        return
    findings = read_findings(db, sweep)
    caps = {sweep.shards[number].keep for number in tallies}
    last = {keep: last_place(db, sweep.row["id"], keep) for keep in caps}
    for number, tally in tallies.items():
        shard = sweep.shards[number]
        if fault := _recounted_shard_fault(shard, tally, findings[number], last[shard.keep]):
            yield f"shard {number} {fault}"


def _total_faults(sweep: StatedSweep, found: Tally, is_whole: bool) -> Iterator[str]:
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


def _recounted_shard_fault(
    shard: ShardRow, found: Tally, findings: Mapping[str, bool], last: Rank | None
) -> str | None:
    if found.graphs != shard.graphs or not 0 <= found.witnesses - shard.witnesses <= shard.unknown:
        return f"has {found.witnesses} witnesses in {found.graphs} graphs, not {shard}"
    if extra := findings.keys() - {witness.graph6 for witness in found.kept}:
        return f"does not have the witness {min(extra)}"
    if shard.unknown:
        return None
    least = found.least_fair
    stated = shard.least_alpha, shard.least_alpha_graph6
    if least and stated != (str(least.alpha), least.graph6):
        return (
            f"has the least_alpha {least.alpha} on {least.graph6}, not {stated[0]} on {stated[1]}"
        )
    for witness in found.kept:
        is_due = witness.induced_minimal or last is None or (witness.edges, witness.graph6) <= last
        if is_due and witness.graph6 not in findings:
            return f"has the witness {witness.graph6}, which is missing"
    return None
