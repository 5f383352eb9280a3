"""What Python programs give to the public functions, and how the results read as conditions."""

import inspect
import json
import pickle
import warnings
from dataclasses import asdict, replace
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest
from search_support import sql

import cutfair
from cutfair.jobs.hunt import HuntResult

FUNCTIONS = [name for name in cutfair.__all__ if name.islower()]
REQUIRED = {
    "graph": "K2,3",
    "source": "K2,3",
    "agents": 3,
    "vertices": 5,
    "goal": "EF1+TS",
    "goals": "EF1+TS",
    "allocation": [[0], [1], [2, 3, 4]],
    "path": "out.svg",
    "target": "out.g6",
    "folder": "site",
    "file": "mine.py",
    "claim": lambda graph, agents: True,
    "quantity": lambda graph, agents: 0,
    "into": "all.db",
    "sources": ["part.db"],
}
WRONG = [object(), [object()], 2.5j, b"3", {None: 1}, np.ones((2, 2))]


def call(name, /, **given):
    function = getattr(cutfair, name)
    parameters = inspect.signature(function).parameters.values()
    required = {one.name: REQUIRED[one.name] for one in parameters if one.default is one.empty}
    result = function(**required | given)
    return list(result) if inspect.isgenerator(result) else result


@pytest.mark.parametrize("name", FUNCTIONS)
def test_a_wrong_type_is_bad_input_in_one_line_and_changes_nothing(name):
    published = {"published": True} if name == "show" else {}
    for parameter in inspect.signature(getattr(cutfair, name)).parameters:
        has_a_reader = parameter in ("graph", "source", "allocation")
        for wrong in WRONG[:3] if has_a_reader else WRONG:
            with pytest.raises(cutfair.InputError) as refusal:
                call(name, **published | {parameter: wrong})
            message = str(refusal.value)
            assert "\n" not in message
            assert has_a_reader or message.startswith(f"{parameter} ")
    assert not list(Path().iterdir())


@pytest.mark.parametrize(
    "given",
    [
        {"agents": 3.0},
        {"agents": "3"},
        {"agents": True},
        {"timeout": "1"},
        {"alpha": "no"},
        {"alpha": Fraction(2, 3)},
    ],
)
def test_a_near_miss_is_not_guessed_at(given):
    with pytest.raises(cutfair.InputError, match=f"{next(iter(given))} must be"):
        call("decide", **given)


def test_numpy_numbers_are_numbers():
    three = np.int64(3)
    decision = cutfair.decide(
        "K2,3", three, np.str_("EF1+TS"), timeout=np.float32(600), nearest=np.False_
    )
    assert json.loads(json.dumps(asdict(decision)))["verdict"] == "none"
    assert cutfair.allocate("P7", three, seed=three) == cutfair.allocate("P7", 3, seed=3)
    assert len(list(cutfair.graphs(np.arange(4, 6), shard=(np.int8(0), np.int8(1))))) == 30
    search = cutfair.run_search(
        vertices=np.arange(4, 7), agents=three, goals="EF1+TS", jobs=np.uint8(1), keep=three
    )
    assert [cell.witnesses for cell in search.cells] == [0, 1, 1]
    assert len(cutfair.list_witnesses(agents=three, limit=np.int32(1), notify=print)) == 1


def test_none_for_a_flag_stays_none():
    Path("edges.csv").write_text("source,target\na,b\n")
    with warnings.catch_warnings(action="ignore"):
        orders = [next(cutfair.read_graphs("edges.csv", header=h)).order for h in (None, False)]
    assert orders == [2, 4]


def test_public_functions_can_be_sent_to_other_processes():
    assert pickle.loads(pickle.dumps(cutfair.decide)) is cutfair.decide


def test_a_decision_is_true_if_an_allocation_exists():
    assert cutfair.decide("K2,4", 3, "EF1+TS")
    none = cutfair.decide("K2,3", 3, "EF1+TS")
    assert not none
    with pytest.raises(cutfair.IncompleteError):
        bool(replace(none, verdict="unknown"))


def test_a_check_has_no_truth_without_a_goal():
    with pytest.raises(cutfair.InputError, match="meets"):
        bool(call("check"))


def test_a_failed_verification_and_a_refuted_claim_are_false():
    (verification,) = cutfair.verify("two-agents", vertices=3, jobs=1)
    assert (bool(verification), bool(replace(verification, failed=1))) == (True, False)
    (claim,) = cutfair.confirm("example-1", jobs=1)
    assert (bool(claim), bool(replace(claim, status="refuted"))) == (True, False)


def test_a_hunt_is_true_if_it_found_a_witness():
    nothing = HuntResult((), (), None, (), 1, 1, 0, interrupted=False)
    assert (bool(nothing), bool(replace(nothing, witnesses=("DFw",)))) == (False, True)
    for unfinished in ({"interrupted": True}, {"unconfirmed": ("DFw",)}):
        with pytest.raises(cutfair.IncompleteError):
            bool(replace(nothing, **unfinished))


def test_a_failed_audit_and_an_unfinished_search_are_false():
    asked = {"vertices": 5, "agents": 3, "goals": "EF1+TS", "jobs": 1}
    assert not cutfair.run_search(**asked, engine="brute", timeout=1e-12, db="late.db")
    assert cutfair.run_search(**asked)
    assert cutfair.audit(jobs=1)
    sql("cutfair.db", "UPDATE witnesses SET edges = 7")
    assert not cutfair.audit(jobs=1)
