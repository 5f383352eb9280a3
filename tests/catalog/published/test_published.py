import random
import shutil
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import pytest

from cutfair.api.all_graphs import run_search
from cutfair.api.exports import export
from cutfair.api.queries import census, list_claims, list_witnesses, records, show
from cutfair.catalog import contents, published
from cutfair.catalog.database import reading
from cutfair.encodings.certificates import certify
from cutfair.encodings.manifest import check_certificate
from cutfair.model.errors import InputError
from cutfair.model.goals import CHAIN_GOALS, Goal
from cutfair.model.graph6 import from_graph6
from cutfair.model.notions.envy import next_factor
from cutfair.search.canonical import canonical_graph6
from cutfair.search.engines import native


@pytest.fixture(scope="module")
def small(tmp_path_factory):
    db = tmp_path_factory.mktemp("published") / "small.db"
    run_search(vertices="3-6", agents="2-5", goals=CHAIN_GOALS, db=db, jobs=1)
    run_search(vertices=7, agents="3-5", goals=["EF1+TS", "EF1+PO", "EF1+SO"], db=db, jobs=1)
    return db


def counts(cells):
    return {
        (c.goal, c.agents, c.vertices): (c.graphs, c.witnesses, c.complete, c.least_alpha)
        for c in cells
    }


def texts(folder):
    return {path.name: path.read_bytes() for path in Path(folder).iterdir()}


def test_the_small_cells_come_out_again(small):
    assert counts(census(db=small)).items() <= counts(census(classes="all", published=True)).items()


def test_the_small_witnesses_come_out_again(small):
    def facts(**choice):
        found = list_witnesses(vertices="3-6", agents="2-5", goals=CHAIN_GOALS, **choice)
        return {replace(one, confirmed_by=(), origin="") for one in found}

    assert facts(published=True) <= facts(db=small)
    assert facts(published=True, minimal="subgraph") == facts(db=small, minimal="subgraph")


def test_a_sample_has_true_keys_and_checked_proofs():
    witnesses = list_witnesses(published=True, vertices="3-8", notify=[].append)
    witnesses = [one for one in witnesses if Goal.recorded(one.goal).has_encoding]
    for witness in random.Random(0).sample(witnesses, 12):
        graph = from_graph6(witness.graph6)
        assert canonical_graph6(graph) == witness.graph6
        check_certificate(certify(graph, witness.agents, Goal.parse(witness.goal)))


def test_the_small_records_have_their_factors_and_a_proof_against_the_next():
    small = [record for record in records(published=True) if record.vertices <= 12]
    assert small
    for record in small:
        graph, notion = from_graph6(record.graph6), Goal.parse(record.goal).efficiency
        assert native.best_alpha(graph, record.agents, notion)[0] == record.alpha
        fairer = Goal.parse(f"{next_factor(graph, record.alpha)}-EF1+{notion}")
        check_certificate(certify(graph, record.agents, fairer))


def test_the_claims_are_published():
    statuses = {claim.claim: claim.status for claim in list_claims(published=True)}
    assert statuses["theorem-5"] == "corrected"


def test_the_files_fit_the_limit():
    assert sum(map(len, texts(published.FOLDER).values())) <= 2_000_000


def test_a_query_needs_no_catalog_and_no_heavy_library():
    query = "catalog list --published -g EF1+SO -n 4 --minimal smallest"
    command = [sys.executable, "-X", "importtime", "-m", "cutfair", *query.split()]
    result = subprocess.run(command, capture_output=True, text=True, check=True)
    assert "K(1,2,3)" in result.stdout
    loaded = {line.rpartition("|")[2].strip() for line in result.stderr.splitlines()}
    assert "sqlite3" in loaded
    assert not loaded & {"networkx", "pysat", "jinja2", "rich", "multiprocess"}
    assert not list(Path().iterdir())


def test_publishing_is_repeatable_and_keeps_the_answers(small, monkeypatch):
    export("results", format="published", db=small)
    first = texts("results")
    export("results", format="published", db=small)
    assert texts("results") == first
    monkeypatch.setattr(published, "FOLDER", Path("results"))
    assert counts(census(published=True)) == counts(census(db=small))
    assert records(published=True) == records(db=small)
    choice = {"goals": "EF1+SO", "agents": "3-5"}
    assert list_witnesses(published=True, **choice) == list_witnesses(db=small, **choice)


def test_what_is_left_out_is_said_and_proves_nothing(small, monkeypatch):
    monkeypatch.setattr(contents, "_GROUP_LIMITS", (0,))
    export("results", format="published", db=small)
    monkeypatch.setattr(published, "FOLDER", Path("results"))
    notes = []
    choice = {"goals": "EF1+SO", "agents": 4, "published": True}
    assert len(list_witnesses(minimal="induced", notify=notes.append, **choice)) == 4
    assert "leave out 4 witnesses" in notes[0]
    left_out = list_witnesses(goals="EF1+SO", agents=4, where="induced_minimal=no", db=small)[-1]
    with pytest.warns(UserWarning, match="not recorded either way"):
        known = show(left_out.graph6, **choice)
    assert (known.exists, known.unrecorded) == ((), (("EF1+SO", 4),))


def test_results_past_the_limit_are_refused(small):
    with reading(small) as db, pytest.raises(InputError, match="the limit is 1,000"):
        contents.publish(db, Path("results"), most_bytes=1000)
    assert not Path("results").exists()


def test_a_file_cut_short_is_noticed(monkeypatch):
    shutil.copytree(published.FOLDER, "results")
    lines = Path("results/witnesses.tsv").read_text().splitlines(keepends=True)
    Path("results/witnesses.tsv").write_text("".join(lines[:-1]))
    monkeypatch.setattr(published, "FOLDER", Path("results"))
    with pytest.raises(InputError, match="damaged"):
        census(published=True)
