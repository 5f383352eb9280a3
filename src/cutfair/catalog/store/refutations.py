"""The checkpoint of `refute`: the shards on which a claim has been tested to the end."""

from cutfair.catalog.store.database import Database, transaction
from cutfair.model.arguments import format_numbers
from cutfair.model.own.functions import UserFunction
from cutfair.search.own_functions import Counterexample, Instances, ShardSummary
from cutfair.search.sources.own_classes import with_digest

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
    with transaction(db):
        db.execute(
            f"INSERT OR IGNORE INTO tested_shards VALUES ({'?, ' * 9}?)",
            [*_key(claim, instances), number, tested.graphs, *found],
        )


def has_tested_shards(db: Database) -> bool:
    return db.execute("SELECT 1 FROM tested_shards LIMIT 1").fetchone() is not None
