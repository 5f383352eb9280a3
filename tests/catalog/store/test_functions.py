"""A name stands for one function in a catalog, whatever comes later."""

from contextlib import ExitStack
from dataclasses import replace

import pytest

from cutfair.catalog.database import reading, transaction, writing
from cutfair.catalog.kinds import Transfer
from cutfair.catalog.kinds.user_functions import (
    USER_FUNCTIONS,
    Functions,
    read_functions,
    record_functions,
)
from cutfair.model.errors import IncompleteError, InputError
from cutfair.model.own.functions import UserFunction
from cutfair.model.own.inputs import watching_inputs

OLD, NEW = (UserFunction("class", "mine", letter * 64, f"# {letter}") for letter in "ab")


def sweep(db, function, shards):
    notes = []
    record_functions(db, [function], notes.append)
    row = {"vertices": 5, "agents": 2, "goal": "EF", "class": "planar,mine", "shard_count": shards}
    db["sweeps"].insert(row | dict.fromkeys(("source", "engine", "efficiency"), ""), ignore=True)
    return notes


def with_code(function):
    """Only a function that can be run has inputs, and so work that is reused."""
    return replace(function, code=UserFunction.of(lambda graph: len(graph) > 1, "class").code)


@watching_inputs
def catalog(path, *versions):
    for function in versions:
        with writing(path) as db:
            notes = sweep(db, with_code(function), 1 if function == OLD else 2)
    return notes


def classes(db):
    return dict(db.execute("SELECT shard_count, class FROM sweeps"))


def test_a_changed_function_takes_the_name_and_the_earlier_one_can_return():
    assert "mine@aaaaaaaa" in catalog("a.db", OLD, NEW)[0]
    with reading("a.db") as db:
        assert classes(db) == {1: "planar,mine@aaaaaaaa", 2: "planar,mine"}
        assert [Functions(db).name_of(one) for one in (OLD, NEW)] == ["mine@aaaaaaaa", "mine"]
    catalog("a.db", OLD)
    with reading("a.db") as db:
        assert classes(db) == {1: "planar,mine", 2: "planar,mine@bbbbbbbb"}
        assert [one.source for one in read_functions(db)] == ["# a", "# b"]


def test_a_joined_catalog_takes_the_names_of_the_other():
    catalog("a.db", OLD)
    catalog("b.db", OLD, NEW)
    with writing("a.db") as into, reading("b.db") as theirs, ExitStack() as cleanup:
        transfer = Transfer(into, theirs, cleanup)
        USER_FUNCTIONS.merge(transfer)
        source = transfer.source
        assert classes(source) == {1: "planar,mine", 2: "planar,mine@bbbbbbbb"}
        assert read_functions(into) == read_functions(source) != read_functions(theirs)


def test_a_command_stops_if_another_takes_its_functions_name():
    with writing("a.db") as db:
        sweep(db, with_code(OLD), 1)
        catalog("a.db", NEW)
        with pytest.raises(IncompleteError, match="different class named mine"), transaction(db):
            pass


def test_one_command_cannot_have_two_functions_of_one_name():
    with writing("a.db") as db, pytest.raises(InputError, match="two different"):
        record_functions(db, [OLD, NEW])
