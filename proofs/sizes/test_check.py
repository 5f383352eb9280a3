"""Run the extracted program end to end on cheap sizes, and on hints that it must not believe."""

import re

import networkx as nx
import pytest
from check import CheckError, check_proof, settle
from hints import hints_for

# The only witness on 5 vertices for 3 agents, as it is labelled in its shard.
K23 = "=0-1,0-2,0-3,1-4,2-4,3-4"


def settle_changed(vertices, agents, goal, change=lambda recipes: recipes):
    order, recipes = hints_for(vertices, agents, goal)
    return settle(vertices, agents, goal, order, change(recipes))


def settle_five(recipe, goal="EF1+PO", order="leximin"):
    return settle(5, 3, goal, order, f"1,3,1 {recipe}\n")


def isomorphism_classes(graph6s):
    classes = []
    for graph in (nx.from_graph6_bytes(graph6.encode()) for graph6 in graph6s):
        if not any(nx.is_isomorphic(graph, other) for other in classes):
            classes.append(graph)
    return classes


@pytest.mark.parametrize(
    ("vertices", "agents", "goal", "witnesses"),
    [
        *[(vertices, 4, "EF1+PO", 0) for vertices in range(5, 12)],
        (13, 5, "EF1+PO", 0),
        (8, 3, "EF1+wTS", 0),
        (10, 3, "5/8-EF1+PO", 0),
        (8, 3, "EF1+TS", 4),
        (8, 3, "EF1+PO", 14),
    ],
)
def test_exactly_the_witnesses_are_left(vertices, agents, goal, witnesses):
    left = settle_changed(vertices, agents, goal).candidates
    assert len(isomorphism_classes(left)) == witnesses


def test_a_missing_shard_is_refused():
    with pytest.raises(CheckError, match="shard 1,4,2,2 is missing"):
        settle_changed(9, 4, "EF1+PO", lambda recipes: re.sub(r"(?m)^1,4,2,2\b.*\n", "", recipes))


def test_values_that_no_shard_names_are_still_covered():
    assert settle(5, 3, "EF1+PO", "leximin", f"1,3,1:1-2\n1,3,1:3-3 {K23}\n").formulas == 2
    with pytest.raises(CheckError, match="satisfiable"):
        settle(5, 3, "EF1+PO", "leximin", "1,3,1:1-1\n1,3,1:2-2\n")


def test_missing_rivals_leave_a_formula_satisfiable():
    with pytest.raises(CheckError, match="satisfiable"):
        settle_changed(9, 4, "EF1+PO", lambda recipes: re.sub(r" .*", "", recipes))


@pytest.mark.parametrize(
    "rival",
    [
        pytest.param("S1:.....", id="the violator does not shrink"),
        pytest.param("S1:.0...", id="the poorest bundle is not kept"),
        pytest.param("E0:....1", id="a bundle is empty"),
        pytest.param("L3:.0...", id="there is no such agent"),
        pytest.param("O2:.2...", id="nothing outranks in this order"),
    ],
)
def test_a_rival_that_lemma_5_does_not_cover_is_refused(rival):
    with pytest.raises(CheckError, match="does not cover the rival"):
        settle_five(rival, "EF1+TS", "TS")


def test_false_rivals_do_not_rule_out_a_witness():
    with pytest.raises(CheckError, match="satisfiable"):
        settle_five("L0:.0... O2:.2... S1:.2... T0:.02.. E0:.02.. E1:.2... E2:.2...")


def test_another_candidate_does_not_stand_for_a_witness():
    with pytest.raises(CheckError, match="satisfiable"):
        settle_five(f"{K23},0-4")


@pytest.mark.parametrize(("goal", "order"), [("EF1+PO", "leximin"), ("EF1+TS", "TS")])
@pytest.mark.parametrize(
    "owners",
    [
        pytest.param("01112", id="not EF1"),
        pytest.param("00122", id="not efficient"),
        pytest.param("01110", id="a bundle is empty"),
        pytest.param("", id="no allocation"),
    ],
)
def test_a_false_allocation_does_not_clear_a_candidate(goal, order, owners):
    (left,) = isomorphism_classes(settle_five(f"{K23}:{owners}", goal, order).candidates)
    assert nx.is_isomorphic(left, nx.complete_bipartite_graph(2, 3))


def test_an_order_that_does_not_imply_the_goal_is_refused():
    with pytest.raises(CheckError, match="does not cover this question"):
        settle_five(K23, "EF1+PO", "TS")


@pytest.mark.parametrize("proof", [b"", b"0\n", b"-2 0\n0\n"])
def test_a_wrong_proof_is_refused(proof):
    with pytest.raises(CheckError, match="its proof"):
        check_proof(2, [[1, 2], [-1, 2]], proof)
