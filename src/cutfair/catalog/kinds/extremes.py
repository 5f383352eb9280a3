"""The finished shards of `maximise`, each with its best graph."""

from fractions import Fraction

from cutfair.catalog.database import Database, transaction
from cutfair.catalog.kinds import Kind
from cutfair.model.graph import plain
from cutfair.search.extremes import Leader, Value
from cutfair.search.own_functions import Instances, ShardSummary


def _key(quantity: str, least: bool, instances: Instances) -> list[object]:
    source, [agents] = instances.source, instances.agents
    return [quantity, least, source.vertices, agents, str(source.graph_class), source.name]


def _value_in(text: str) -> Value:
    is_exact = text.lstrip("-").replace("/", "").isdecimal()
    return plain(Fraction(text)) if is_exact else float(text)


def read_leaders(
    db: Database, quantity: str, least: bool, instances: Instances
) -> dict[int, ShardSummary[Leader]]:
    """By the numbers of the shards. `quantity` is NAME@DIGEST."""
    rows = db.execute(
        "SELECT number, graphs, graph6, value FROM maximised_shards "
        "WHERE (quantity, least, vertices, agents, class, source) = (?, ?, ?, ?, ?, ?)",
        _key(quantity, least, instances),
    )
    return {
        number: ShardSummary(graphs, graph6 and Leader(graph6, _value_in(value), least))
        for number, graphs, graph6, value in rows
    }


def put_leader(
    db: Database,
    quantity: str,
    least: bool,
    instances: Instances,
    number: int,
    summary: ShardSummary[Leader],
) -> None:
    leader = (summary.first.graph6, str(summary.first.value)) if summary.first else (None, None)
    with transaction(db):
        db.execute(
            f"INSERT OR IGNORE INTO maximised_shards VALUES ({'?, ' * 9}?)",
            [*_key(quantity, least, instances), number, summary.graphs, *leader],
        )


EXTREMES = Kind(
    tables=("maximised_shards",),
    published=(),
    unaudited={"maximised_shards": "the shards of `maximise`; a run with --fresh repeats them"},
)
