"""The finished shards from which `refute`, and `verify` of a user's algorithm, resume."""

from dataclasses import astuple

from cutfair.catalog.database import Database, transaction
from cutfair.catalog.kinds import Kind
from cutfair.claims.outcomes import Failure
from cutfair.model.arguments import format_numbers
from cutfair.model.own.functions import UserFunction
from cutfair.search.own_functions import Counterexample, Instances, ShardSummary
from cutfair.search.sources.classes import with_digest

_KEY = "claim, vertices, agents, class, source"


def _key(claim: UserFunction, instances: Instances) -> list[object]:
    source, agents = instances.source, format_numbers(instances.agents)
    return [with_digest(claim).name, source.vertices, agents, str(source.graph_class), source.name]


def read_tested(
    db: Database, claim: UserFunction, instances: Instances
) -> dict[int, ShardSummary[Counterexample]]:
    """By the numbers of the shards."""
    rows = db.execute(
        "SELECT number, graphs, edges, graph6, failing_agents FROM tested_shards "
        f"WHERE ({_KEY}) = (?, ?, ?, ?, ?)",
        _key(claim, instances),
    )
    vertices = instances.source.vertices
    return {
        number: ShardSummary(graphs, graph6 and Counterexample(vertices, edges, graph6, agents))
        for number, graphs, edges, graph6, agents in rows
    }


def put_tested(
    db: Database,
    claim: UserFunction,
    instances: Instances,
    number: int,
    tested: ShardSummary[Counterexample],
) -> None:
    least = tested.first
    found = (least.edges, least.graph6, least.agents) if least else (None, None, None)
    row = [*_key(claim, instances), number, tested.graphs, *found]
    with transaction(db):
        db.execute(f"INSERT OR IGNORE INTO tested_shards VALUES ({'?, ' * 9}?)", row)


def read_verified(db: Database, subject: str, asked: Instances) -> dict[int, ShardSummary[Failure]]:
    """By the numbers of the shards. Past a failure a shard's graphs were not all counted."""
    rows = db.execute(
        "SELECT number, instances, runs, graph6, agents, kind, detail FROM verified_shards "
        "WHERE subject = ? AND vertices = ?",
        [subject, asked.source.vertices],
    )
    return {
        number: ShardSummary(
            instances // len(asked.agents),
            graph6 and Failure(graph6, agents, kind, detail, ""),
            instances=instances,
            runs=runs,
        )
        for number, instances, runs, graph6, agents, kind, detail in rows
    }


def put_verified(
    db: Database, subject: str, vertices: int, number: int, summary: ShardSummary[Failure]
) -> None:
    failure = astuple(summary.first)[:4] if summary.first else (None,) * 4
    row = [subject, vertices, number, summary.instances, summary.runs, *failure]
    with transaction(db):
        db.execute(f"INSERT OR IGNORE INTO verified_shards VALUES ({'?, ' * 8}?)", row)


FUNCTION_CHECKPOINTS = Kind(
    tables=("tested_shards", "verified_shards"),
    published=(),
    merge=lambda transfer: transfer.copy("tested_shards", "verified_shards"),
    unaudited={"tested_shards": "the checkpoint of `refute`; a run on a new catalog repeats it"},
)
