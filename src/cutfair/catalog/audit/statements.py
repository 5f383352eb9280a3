"""What a catalog states of each sweep, gathered for an audit. Nothing in it is yet known true."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from typing import Any, cast, get_args

from cutfair.catalog.published import is_published
from cutfair.catalog.store.database import Database
from cutfair.catalog.store.functions import Functions
from cutfair.catalog.store.sweeps import ShardRow
from cutfair.model.errors import InputError
from cutfair.model.graph6 import from_graph6
from cutfair.model.own.functions import cache_for_one_call
from cutfair.model.questions import EngineName, Question
from cutfair.search.core import MAX_VERTICES
from cutfair.search.sources import Enumeration, EnumeratorName
from cutfair.search.sources.classes import ALL, GraphClass
from cutfair.search.sources.enumerators import vertex_limit

Row = dict[str, Any]

_COUNTS = ("shard_count", "shards_done", "graphs", "witnesses", "unknown", "stored", "complete")


@dataclass(frozen=True, eq=False)
class Statement:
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
        given = tuple(one for one in self.graph_class.own if one.given)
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


def read_statements(db: Database) -> tuple[list[Statement], list[str]]:
    """The sweeps that can be read, and the fault of each of the others."""
    shards: dict[int, dict[int, ShardRow]] = defaultdict(dict)
    for shard in db.execute("SELECT * FROM shards"):
        shards[shard[0]][shard[1]] = ShardRow(*shard)
    has_shards, functions = not is_published(db), Functions(db)
    statements, faults = [], []
    for row in db.query("SELECT * FROM sweep_totals ORDER BY id"):
        try:
            statements.append(_statement(row, functions, shards[row["id"]] if has_shards else None))
        except (ArithmeticError, ValueError) as error:
            faults.append(f"{describe_sweep(row)}: {error}")
    return statements, faults


def _statement(row: Row, functions: Functions, shards: dict[int, ShardRow] | None) -> Statement:
    goal, graph_class = functions.goal(row["goal"]), GraphClass.parse(row["class"])
    least = None if row["least_alpha"] is None else Fraction(row["least_alpha"])
    found = Statement(row, Question(row["agents"], goal), graph_class, least, shards)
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


def read_group(db: Database, group: tuple[str, int, int]) -> dict[str, tuple[Any, Any]]:
    """`induced_minimal` and `alpha` of each stored witness of one goal, agents and vertices."""
    rows = db.execute(
        "SELECT graph6, induced_minimal, alpha FROM witnesses "
        "WHERE goal = ? AND agents = ? AND vertices = ?",
        group,
    )
    return {graph6: (minimal, alpha) for graph6, minimal, alpha in rows}


def read_findings(db: Database, sweep: Statement) -> dict[int, dict[str, bool]]:
    """For each shard, the graphs that the sweep keeps, and whether each falls under the cap."""
    findings: dict[int, dict[str, bool]] = defaultdict(dict)
    query = "SELECT shard, graph6, non_minimal FROM findings WHERE sweep = ?"
    for shard, graph6, non_minimal in db.execute(query, [sweep.row["id"]]):
        findings[shard][graph6] = bool(non_minimal)
    return findings
