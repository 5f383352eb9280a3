"""Catalogs as released versions wrote them. These files are never rewritten."""

import gzip
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest
from released import second_program

import cutfair
from cutfair.catalog.schema import MIGRATIONS

FIXTURES = Path(__file__).parents[1] / "fixtures"


@pytest.mark.parametrize("version", range(1, len(MIGRATIONS) + 1))
def test_a_released_catalog_opens_whole_and_can_be_continued(version):
    packed = (FIXTURES / f"format-{version}.db.gz").read_bytes()
    Path("cutfair.db").write_bytes(gzip.decompress(packed))

    def witnesses_by_size():
        cells = cutfair.census(goals="EF1+SO", agents=3)
        return {cell.vertices: cell.witnesses for cell in cells if cell.complete}

    assert witnesses_by_size() == {4: 0, 5: 1, 6: 6}
    caveats = []
    assert [
        one.name
        for one in cutfair.list_witnesses(goals="EF1+SO", minimal="smallest", notify=caveats.append)
    ] == [
        "K(2,3)",
        "K(1,2,3)",
    ]
    assert {one.origin for one in cutfair.list_witnesses(notify=caveats.append)} == {
        "search",
        "hunt",
        "confirm",
    }
    assert ("PO", "5/8") in {(one.efficiency, str(one.alpha)) for one in cutfair.records()}
    assert [claim.status for claim in cutfair.list_claims()] == ["confirmed"]
    assert [one.failures[0].kind for one in cutfair.list_verifications()] == ["loop"]

    # The file holds shard 0/2 of 7 vertices, and today's code must supply exactly the rest.
    cutfair.run_search(vertices=7, agents=3, goals="EF1+SO", shard="1/2", jobs=1)
    assert witnesses_by_size()[7] == 24
    audit = cutfair.audit(jobs=1)
    assert (audit.passed, audit.certificates > 5) == (True, True)


def test_a_catalog_with_every_kind_of_result_keeps_each_row():
    packed = gzip.decompress(second_program.CATALOG.read_bytes())
    for name in ("released.db", "cutfair.db"):
        Path(name).write_bytes(packed)
    cutfair.run_search(vertices=4, agents=2, goals="EF", jobs=1)
    cutfair.merge_catalogs("merged.db", "released.db", jobs=1, notify=lambda message: None)

    with closing(sqlite3.connect("released.db")) as db:
        db.execute("ATTACH 'cutfair.db' AS continued")
        db.execute("ATTACH 'merged.db' AS merged")
        for (table,) in db.execute(
            "SELECT name FROM sqlite_master WHERE type = 'table'"
        ).fetchall():
            columns = ", ".join(f'"{row[1]}"' for row in db.execute(f"PRAGMA table_info({table})"))
            rows = f"SELECT {columns} FROM {{}}.{table}"
            lost = f"{rows.format('main')} EXCEPT {rows.format('continued')}"
            assert db.execute(lost).fetchall() == [], table
            released, merged = (
                db.execute(rows.format(name)).fetchall() for name in ("main", "merged")
            )
            assert len(merged) >= len(released), table
    assert cutfair.audit(jobs=1).passed
