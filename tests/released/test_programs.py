"""The promise to programs: what a release gave, every later one gives, and perhaps more."""

import gzip
import json
import shlex

import pytest
from released import program, second_program

PROGRAMS = (program, second_program)
# Words for people, and what depends on the engine's choice or on the time. Only their type is kept.
FREE = {"evidence", "method", "rounds", "too_hard", "digest", "candidates", "proved"}
FREE_PLACES = (".reasons.balanced", ".nearest.allocation", ".nearest.values", ".hunt.graphs")
# A corrected result: 0.2.0 left a count that it checked in a folder out of the audit's `proofs`.
CORRECTED = {".commands.catalog audit proofs/po --json.lines.proofs": 1}
# The published results grow, and with them the range in which a record is known to be the least.
RANGE = "--published --json.lines.records.least_"


def recorded(written):
    """What the program saw under its own release."""
    return json.loads(gzip.decompress(written.RECORD.read_bytes()))


def sizes_among(classes):
    """A class lists only the sizes that all graphs do not."""
    named = dict(classes)
    return lambda name: {*named.get(name, ()), *named.get("all", ())}


def losses(old, new, place=""):
    """Where `new` lacks something of `old`, or has it changed."""
    if place.rpartition(".")[2] in FREE or place.endswith(FREE_PLACES):
        kept = None in (old, new) or type(old) is type(new)
    elif place in CORRECTED:
        kept = new == CORRECTED[place]
    elif place.endswith(f"{RANGE}up_to"):
        kept = new >= old
    elif place.endswith(f"{RANGE}among"):
        kept = all(set(sizes) <= sizes_among(new)(name) for name, sizes in old)
    elif "--format published" in place and place.endswith(".lines"):
        kept = set(old) <= set(new)  # A new table is a new file.
    elif isinstance(old, dict) and isinstance(new, dict):
        for key, value in old.items():
            yield from (
                losses(value, new[key], f"{place}.{key}") if key in new else [f"{place}.{key}"]
            )
        return
    elif isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
        for pair in zip(old, new, strict=True):
            yield from losses(*pair, place)
        return
    else:
        kept = old == new and type(old) is type(new)
    if not kept:
        yield f"{place}: {old!r} became {new!r}"


@pytest.mark.parametrize("written", PROGRAMS, ids=lambda written: written.RECORD.name)
def test_a_program_for_a_release_sees_the_same(written):
    assert list(losses(recorded(written), written.observe())) == []


def test_the_programs_use_every_name_and_flag_of_their_releases():
    functions, commands = set(), []
    for written in PROGRAMS:
        seen = recorded(written)
        functions |= set(seen["functions"])
        commands += written.COMMANDS
        assert set(seen["signatures"]) < functions
        for command, flags in seen["flags"].items():
            lines = [line for line in commands if line.startswith(command)]
            used = {flags.get(word) for line in lines for word in shlex.split(line)}
            assert set(flags.values()) <= used, command


@pytest.mark.parametrize(
    "new", [{}, {"a": []}, {"a": [{"b": 2}]}, {"a": [{"b": True}]}, {"a": [{"b": 1}, {"b": 1}]}]
)
def test_a_lost_key_or_a_changed_value_is_noticed(new):
    old = {"a": [{"b": 1}]}
    assert list(losses(old, new))
    assert not list(losses(old, {"a": [{"b": 1, "c": 2}], "d": 3}))


def test_a_published_range_may_grow_but_not_shrink():
    old = {"least_up_to": 5, "least_among": [["all", [4, 5]], ["forest", [6, 7]]]}
    grown = {"least_up_to": 6, "least_among": [["all", [4, 5, 6]], ["forest", [7]]]}
    place = RANGE.removesuffix(".least_")
    assert not list(losses(old, grown, place))
    assert len(list(losses(grown, old, place))) == 2
