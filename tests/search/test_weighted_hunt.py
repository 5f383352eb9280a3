import json
from fractions import Fraction
from random import Random

import pytest

import cutfair
from cutfair.model.goals import Goal
from cutfair.model.limits import NEVER
from cutfair.model.questions import Question
from cutfair.search.canonical import canonical_key
from cutfair.search.engines import brute
from cutfair.search.hunt.moves import WeightedShape
from cutfair.search.hunt.walk import Round, run_round

GOAL = Goal.parse("EF1+PO")


def test_a_shape_keeps_to_its_weights_and_knows_its_isolated_vertices():
    chance = Random(0)
    shape, seen = WeightedShape.random(chance, 3, 5, 4), set()
    for _ in range(300):
        if (trial := shape.changed(chance, with_twins=True)).vertices <= 8:
            shape, graph = trial, trial.key().graph
            assert max(graph.weights, default=0) <= 4
            assert shape.has_isolated_vertex == bool(graph.isolated)
            seen.add(shape.has_isolated_vertex)
    assert seen == {True, False}


@pytest.mark.parametrize(
    ("agents", "seed", "number", "most"), [(3, 2, 0, Fraction(7, 10)), (4, 2, 4, Fraction(99, 100))]
)
def test_a_round_finds_what_no_graph_without_weights_reaches(agents, seed, number, most):
    found = run_round(Round(Question(agents, GOAL), (5, 6), seed, number, NEVER, heaviest=40)).best[
        0
    ]
    assert found.key == canonical_key(found.key.graph)
    assert found.alpha == brute.best_alpha(found.key.graph, agents, GOAL.efficiency)[0] <= most


def test_finds_are_confirmed_and_stored_with_their_weights(cli, monkeypatch):
    # One whole round, however long it takes.
    monkeypatch.setattr("cutfair.search.hunt.walk.count", lambda: [0])
    run = cli(
        "hunt",
        "-n3",
        "-gEF1+PO",
        "-m5-6",
        "--weights=40",
        "--seed=2",
        "--seconds=600",
        "-j1",
        "--json",
    )
    finds = {(one["graph"], one["alpha"]) for one in map(json.loads, run.stdout.splitlines())}
    assert finds == {(one.graph, str(one.alpha)) for one in cutfair.list_weighted_witnesses()}
    assert cutfair.audit(jobs=1).certificates == len(finds) > 0
    assert cli("catalog", "list").stdout == ""


@pytest.mark.parametrize(
    ("goal", "weights", "cause"), [("EF1+PO", 0, "must be 1 to"), ("MNW", 5, "no SAT encoding")]
)
def test_bad_requests_are_refused(goal, weights, cause):
    with pytest.raises(cutfair.InputError, match=cause):
        cutfair.hunt(3, goal, weights=weights)
