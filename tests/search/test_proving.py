import math
import signal
import subprocess
import sys
from dataclasses import replace
from functools import cache
from hashlib import sha256

import pytest
from proof_support import (
    FIFTEEN,
    greatest_allocations,
    size_of,
    violators,
    witnesses_of,
)
from support import atlas

from cutfair.encodings.certificates import Certificate, certify_allocation
from cutfair.encodings.formula import Solver
from cutfair.encodings.sizes import unknown_graph
from cutfair.encodings.sizes.checker import all_shards, check_candidates, check_shard
from cutfair.encodings.sizes.shards import IMPLIED, Order, SizeShard, shards_of
from cutfair.formats.reading import as_graph
from cutfair.model.errors import CheckError, IncompleteError, InputError, OutOfTimeError
from cutfair.model.goals import Goal
from cutfair.model.graph6 import from_graph6, to_graph6
from cutfair.model.limits import Deadline
from cutfair.model.questions import Question
from cutfair.search.canonical import canonical_graph6
from cutfair.search.core import core
from cutfair.search.engines.native import encode_question, find_allocation
from cutfair.search.proving import orders, tasks
from cutfair.search.proving.tasks import candidates_of, certify_candidate, settle_shard
from cutfair.search.sources import builtin
from cutfair.search.sources.classes import GraphClass


def size_for(vertices, agents, goal):
    return orders.size_for(vertices, Question(agents, Goal.parse(goal)))


def check_size(size, recipes, certificates, proofs=None):
    for shard in all_shards(size, recipes):
        check_shard(shard, recipes[shard.name], proofs and proofs.get(shard.name, b""))
    return check_candidates(size, recipes, certificates)


@cache
def swept(vertices, agents, goal):
    graphs = GraphClass()
    enumerator = builtin.enumerator(vertices, graphs)
    question = encode_question(agents, Goal.parse(goal))
    return {
        canonical_graph6(from_graph6(witness[0]))
        for shard in range(enumerator.shard_count)
        for witness in core.sweep_shard(
            enumerator, shard, [question], (None, [99], math.inf, False)
        )[0][3]
    }


@pytest.mark.parametrize("order", IMPLIED)
@pytest.mark.parametrize("vertices", range(3, 9))
def test_the_witnesses_are_those_of_the_sweep(vertices, order):
    for agents in range(2, vertices):
        for efficiency in set(IMPLIED[order]) - {"LEXIMIN"}:
            for alpha in ("1", "4/5", "3/4") if agents == 3 else ("1",):
                size = size_of(vertices, agents, efficiency, order, alpha)
                assert witnesses_of(size) == swept(vertices, agents, size.goal), size


@pytest.mark.parametrize(("vertices", "alpha"), [(5, "1"), (6, "1"), (7, "1"), (7, "4/5")])
def test_leximin_witnesses_are_those_of_the_definition(vertices, alpha):
    size = size_for(vertices, 3, f"{alpha}-EF1+LEXIMIN")
    expected = {
        canonical_graph6(graph)
        for graph in atlas(vertices)
        if all(
            violators(graph, allocation, size.alpha)
            for allocation in greatest_allocations(graph, 3, Order.LEXIMIN)
        )
    }
    assert witnesses_of(size) == expected != set()


def test_half_ef1_needs_no_shard():
    size = size_for(20, 3, "1/2-EF1+PO")
    assert shards_of(size) == check_size(size, {}, []) == []


def test_a_witness_for_four_agents_is_certified():
    certificate = certify_candidate(size_for(15, 4, "EF1+PO"), FIFTEEN)
    assert certificate.verdict == "none"


@pytest.mark.parametrize(
    "question",
    [
        *[(5, 1, "EF1"), (4, 4, "EF1"), (41, 4, "EF1")],
        (6, 3, "EF1+MNW"),
    ],
)
def test_a_bad_question_is_refused(question):
    with pytest.raises(InputError):
        size_for(*question)


@pytest.mark.parametrize(("efficiency", "order"), [("PO", "TS"), ("LEXIMIN", "welfare")])
def test_an_order_that_does_not_imply_the_notion_is_refused(efficiency, order):
    with pytest.raises(InputError, match="cannot settle"):
        size_of(8, 3, efficiency, order)


SIZE = size_for(8, 3, "EF1+PO")
SHARD = SizeShard(SIZE, (2, 4, 2))


@cache
def _evidence():
    recipes = {shard.name: settle_shard(shard, check=False)[0] for shard in shards_of(SIZE)}
    return (
        recipes,
        [certify_candidate(SIZE, key) for key in candidates_of(SIZE, recipes)],
        {shard.name: check_shard(shard, recipes[shard.name]) for shard in shards_of(SIZE)},
    )


@pytest.fixture
def evidence():
    return [part.copy() for part in _evidence()]


def test_the_count_is_certified_by_the_proofs_or_by_the_recipes_alone(evidence):
    recipes, certificates, proofs = evidence
    assert {certificate.verdict for certificate in certificates} == {"none", "exists"}
    for given in (proofs, None):
        witnesses = check_size(SIZE, recipes, certificates, given)
        assert sorted(map(to_graph6, witnesses)) == sorted(swept(8, 3, "EF1+PO"))


def test_a_missing_or_strange_shape_is_rejected(evidence):
    recipes, certificates, _ = evidence
    with pytest.raises(CheckError, match="no shard"):
        check_size(SIZE, recipes | {"3,2,3": ""}, certificates)
    del recipes["4,3,1"]
    for check in (check_size, check_candidates):
        with pytest.raises(CheckError, match="4,3,1 is missing"):
            check(SIZE, recipes, certificates)


@pytest.mark.parametrize("verdict", ["none", "exists"])
def test_a_dropped_candidate_is_rejected(evidence, verdict):
    recipes, certificates, proofs = evidence
    dropped = next(each for each in certificates if each.verdict == verdict)
    certificates.remove(dropped)
    with pytest.raises(CheckError, match="has no certificate"):
        check_candidates(SIZE, recipes, certificates)

    def is_dropped(word):
        return word[0] == "=" and canonical_graph6(from_graph6(word[1:])) == dropped.graph6

    for name, recipe in recipes.items():
        recipes[name] = " ".join(word for word in recipe.split() if not is_dropped(word))
    for given in (proofs, None):
        with pytest.raises(CheckError, match="shard"):
            check_size(SIZE, recipes, certificates, given)


def test_a_certificate_counts_once_and_for_its_own_question(evidence):
    recipes, certificates, _ = evidence
    witness = next(each for each in certificates if each.verdict == "none")
    relabelled = to_graph6(witness.manifest.graph.induced(reversed(range(8))))
    with pytest.raises(CheckError, match="two certificates"):
        check_candidates(SIZE, recipes, [witness, certify_candidate(SIZE, relabelled)])
    weaker = certify_candidate(replace(SIZE, goal=Goal.parse("EF1+wTS")), witness.graph6)
    with pytest.raises(CheckError, match="another question"):
        check_candidates(SIZE, recipes, [weaker])


def test_a_candidate_with_a_false_verdict_is_rejected(evidence):
    recipes, certificates, _ = evidence
    witness = next(each for each in certificates if each.verdict == "none")
    forged = Certificate({**witness.files, "none.drat": b"0\n"})
    with pytest.raises(CheckError, match=r"none\.drat"):
        check_candidates(SIZE, recipes, [forged])


def test_a_weighted_graph_cannot_stand_in_for_a_candidate(evidence):
    recipes, certificates, _ = evidence
    witness = next(each for each in certificates if each.verdict == "none")
    edges = len(witness.manifest.graph.edges)
    weighted = as_graph(f"{witness.graph6} with weights {'1,' * (edges - 1)}9")
    found = find_allocation(weighted, SIZE.agents, SIZE.goal)
    certificates[certificates.index(witness)] = certify_allocation(weighted, found, SIZE.goal)
    with pytest.raises(CheckError, match="weighted graph"):
        check_candidates(SIZE, recipes, certificates)


def test_a_false_exclusion_is_rejected(evidence):
    recipes, certificates, proofs = evidence
    recipes[SHARD.name] += " =G~~~~{"
    with pytest.raises(CheckError, match="is excluded, but has no certificate"):
        check_size(SIZE, recipes, certificates, proofs)


@pytest.mark.parametrize(
    ("efficiency", "order", "word", "complaint"),
    [
        ("PO", "leximin", "E0:......11", "no allocation"),
        ("LEXIMIN", "leximin", "E0:..2.....", "no rival settles"),
        ("TS", "TS", "O0:..2.....", "no rival outranks"),
        ("PO", "leximin", "S1:..0.....", "keep the poorest"),
        ("PO", "leximin", "S1:........", "part of the violator"),
        ("PO", "leximin", "S2:..2.....", "part of the violator"),
        ("PO", "leximin", "L3:..0.....", "singles out"),
        ("PO", "leximin", "L0:..3.....", "is no rival"),
        ("PO", "leximin", "L0:..0", "is no rival"),
        ("PO", "leximin", "=DFw", "5 vertices"),
        ("PO", "leximin", "=", "is no graph"),
    ],
)
def test_a_reason_that_no_lemma_covers_is_rejected(efficiency, order, word, complaint):
    with pytest.raises(CheckError, match=complaint):
        check_shard(SizeShard(size_of(8, 3, efficiency, order), SHARD.shape), word, b"0\n")


def test_a_cut_or_missing_proof_is_rejected(evidence):
    recipes, certificates, proofs = evidence
    proof = proofs.pop(SHARD.name)
    half = proof[: proof.index(b"\n", len(proof) // 2) + 1]
    for cut in ({}, {SHARD.name: half}, {SHARD.name: half + b"0\n"}):
        with pytest.raises(CheckError, match=f"shard {SHARD.name}"):
            check_size(SIZE, recipes, certificates, proofs | cut)


def test_stored_recipes_keep_their_shards_and_their_meaning():
    sizes = [(16, 4, "PO", "leximin"), (13, 3, "TS", "TS"), (19, 5, "PO", "welfare")]
    assert "3,5,3,3,4:16-16" in [shard.name for shard in shards_of(size_of(18, 5, "PO", "welfare"))]
    names = " ".join(shard.name for size in sizes for shard in shards_of(size_of(*size)))
    assert sha256(names.encode()).hexdigest()[:16] == "bf6aa52b081c6389"
    recipe = "L0:.2..0.. L0:.2....0 L2:.20.... =F]oxo =F]qxo"
    assert check_shard(SizeShard(size_of(7, 3, "PO", "leximin"), (2, 3, 2)), recipe).endswith(
        b"0\n"
    )


def test_a_shard_that_cannot_finish_gives_no_count(monkeypatch):
    with pytest.raises(OutOfTimeError):
        settle_shard(SHARD, Deadline.after(0))
    with monkeypatch.context() as patched:
        patched.setattr(Solver, "proof", lambda _: "")
        with pytest.raises(IncompleteError, match="cut short"):
            settle_shard(SHARD)
    monkeypatch.setattr(unknown_graph, "MAX_CLAUSES", 100)
    with pytest.raises(IncompleteError, match="clauses"):
        settle_shard(SHARD)


def test_a_rival_that_rules_nothing_out_stops_the_shard(monkeypatch):
    monkeypatch.setattr(tasks.ShardFormula, "add_rival", lambda *_: None)
    with pytest.raises(CheckError, match="disagree"):
        settle_shard(SHARD)


_INTERRUPTED = """
import os, signal
from cutfair.encodings.sizes.shards import Order, Size, SizeShard
from cutfair.model.goals import Goal
from cutfair.search.proving.tasks import settle_shard

signal.signal(signal.SIGVTALRM, lambda *_: os.kill(os.getpid(), signal.SIGINT))
signal.setitimer(signal.ITIMER_VIRTUAL, 0.2)
settle_shard(SizeShard(Size(16, 3, Goal.parse("EF1+PO"), Order.LEXIMIN), (4, 8, 4)))
"""


def test_ctrl_c_stops_a_shard():
    run = subprocess.run([sys.executable, "-c", _INTERRUPTED], capture_output=True, timeout=120)
    assert run.returncode == -signal.SIGINT
    assert run.stderr.endswith(b"KeyboardInterrupt\n")
