"""Writing a catalog as published results: the same text for the same catalog, within 2 MB."""

import csv
import io
import json
from collections import Counter
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

from cutfair.catalog.database import Database
from cutfair.catalog.files import make_folder, require_own_folder, write_text
from cutfair.catalog.published import KIND, MANIFEST, NULL, TOTALS, read_omissions
from cutfair.catalog.schema import MIGRATIONS
from cutfair.model.errors import InputError

MOST_BYTES = 2_000_000

_GROUP_LIMITS = (1000, 400, 200, 100, 50, 20, 0)
_SPECIAL_TABLES = {"sweeps", "shards", "findings", "certificates", "witnesses", "graphs"}
_RULE = (
    "Every smallest and subgraph-minimal witness, every record holder, and every witness from "
    "hunt or confirm. Of the others with one goal, number of agents and number of vertices: "
    "the induced-minimal ones if they are at most {minimal}, and all that the catalog stores "
    "if they are at most {whole}."
)
_CHOSEN = """
WITH sizes AS MATERIALIZED (
    SELECT goal, agents, vertices, count(*) AS whole, sum(induced_minimal IS NOT 0) AS minimal
    FROM witnesses GROUP BY goal, agents, vertices
)
SELECT witnesses.* FROM sizes JOIN witnesses USING (goal, agents, vertices)
WHERE subgraph_minimal = 1 OR origin != 'search' OR whole <= :whole
    OR (induced_minimal IS NOT 0 AND minimal <= :minimal)
    OR (graph6, agents, goal) IN (SELECT graph6, agents, goal FROM records)
"""

Table = tuple[list[str], list[Sequence[Any]]]


def publish(db: Database, folder: Path, most_bytes: int = MOST_BYTES) -> list[Path]:
    """Write as many witnesses as fit, by the most generous rule that does."""
    if read_omissions(db) is not None:
        raise InputError("results are published from a catalog, not from published results")
    require_own_folder(folder, MANIFEST, KIND, "published results")
    for limit in _GROUP_LIMITS:
        files = _files(db, {"minimal": limit, "whole": limit // 4})
        size = sum(len(text.encode()) for text in files.values())
        if size <= most_bytes:
            make_folder(folder)
            for name, text in files.items():
                write_text(folder / name, text)
            return [folder / name for name in files]
    raise InputError(
        f"the results take {size:,} bytes even without the witnesses that may be left out, "
        f"and the limit is {most_bytes:,}"
    )


def _files(db: Database, limits: dict[str, int]) -> dict[str, str]:
    witnesses = _query(db, f"{_CHOSEN} ORDER BY goal, agents, vertices, edges, graph6", limits)
    chosen = [dict(zip(witnesses[0], row, strict=True)) for row in witnesses[1]]
    tables = {
        "sweep_totals": _sweeps(db, chosen),
        "graphs": _query(
            db,
            f"SELECT * FROM graphs WHERE graph6 IN (SELECT graph6 FROM ({_CHOSEN})) "
            "ORDER BY vertices, edges, graph6",
            limits,
        ),
        "witnesses": witnesses,
        "omissions": _omissions(db, chosen),
    }
    for name in sorted(set(db.table_names()) - _SPECIAL_TABLES):
        keys = ", ".join(f"[{key}]" for key in db.table(name).pks)
        tables[name] = _query(db, f"SELECT * FROM [{name}] ORDER BY {keys}", {})
    manifest = {
        "kind": KIND,
        "format": len(MIGRATIONS),
        "witnesses": _RULE.format(**limits),
        "rows": {name: len(rows) for name, (_, rows) in tables.items()},
    }
    texts = {f"{name}.tsv": _as_text([header, *rows]) for name, (header, rows) in tables.items()}
    return {MANIFEST: json.dumps(manifest, indent=2) + "\n", **texts}


def _query(db: Database, query: str, parameters: dict[str, int]) -> Table:
    cursor = db.execute(query, parameters)
    return [column[0] for column in cursor.description], cursor.fetchall()


def _sweeps(db: Database, chosen: list[dict[str, Any]]) -> Table:
    """Every sweep with its totals, where `stored` counts only what is published."""
    stored = Counter(
        sweep
        for witness in chosen
        for (sweep,) in db.execute(
            "SELECT id FROM findings CROSS JOIN sweeps ON id = sweep "
            "WHERE graph6 = :graph6 AND agents = :agents AND goal = :goal",
            witness,
        )
    )
    header = [*(column.name for column in db["sweeps"].columns if not column.is_pk), *TOTALS]
    sweeps = db.query(
        "SELECT * FROM sweep_totals ORDER BY goal, agents, class, vertices, source, engine"
    )
    rows = (sweep | {"stored": stored[sweep["id"]]} for sweep in sweeps)
    return header, [[row[name] for name in header] for row in rows]


def _omissions(db: Database, chosen: list[dict[str, Any]]) -> Table:
    kept = Counter(
        (one["goal"], one["agents"], one["vertices"])
        for one in chosen
        if one["induced_minimal"] != 0
    )
    header, groups = _query(
        db,
        "SELECT goal, agents, vertices, count(*) AS minimal FROM witnesses "
        "WHERE induced_minimal IS NOT 0 GROUP BY 1, 2, 3 ORDER BY 1, 2, 3",
        {},
    )
    return header, [
        (*key, count - kept[tuple(key)]) for *key, count in groups if count > kept[tuple(key)]
    ]


def _as_text(rows: Iterable[Sequence[Any]]) -> str:
    text = io.StringIO()
    writer = csv.writer(text, csv.excel_tab, lineterminator="\n")
    writer.writerows([NULL if entry is None else entry for entry in row] for row in rows)
    return text.getvalue()
