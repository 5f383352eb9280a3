"""The user's functions that a catalog's rows name. Their source is text, and is never run.

Within a catalog a name stands for one digest. When a changed function takes a name over, every
row of the earlier one is renamed to NAME@DIGEST, and gets its name back if that function returns.

Beside each function stand the inputs that its work rests on. Where those have changed, or cannot be
compared, the rows move to a digest that no function has, and so are never reused.
"""

import hashlib
import json
import uuid
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing, suppress
from dataclasses import astuple, dataclass, replace
from functools import cached_property, partial

from cutfair.catalog.database import Database, before_each_change, copy_of, transaction
from cutfair.catalog.kinds import HarmlessNotice, Kind, Listing, Transfer
from cutfair.model.errors import IncompleteError, InputError, did_you_mean
from cutfair.model.goals import Goal, goal_meant, is_built_in
from cutfair.model.own.definitions import Role, defined
from cutfair.model.own.functions import SHORT_DIGEST, UserFunction
from cutfair.model.own.inputs import Inputs, States, Watch, conflict, essential_hash, in_words
from cutfair.model.own.notions import OwnNotion, require_distinct_names, stand_in
from cutfair.search.sources.classes import GraphClass, OwnClass

# In any table, the column that names functions of a role, and what joins several names in it.
COLUMNS: dict[Role, tuple[str, str]] = {
    "notion": ("goal", "+"),
    "class": ("class", ","),
    "claim": ("claim", ","),
    "algorithm": ("algorithm", ","),
    "quantity": ("quantity", ","),
}
_NO_RECORD = "doubt:has work of which the inputs were not recorded"
_UNRECORDED: States = {_NO_RECORD: ""}


@dataclass(frozen=True)
class StoredFunction:
    """A notion, class, claim, quantity or algorithm of the user's, as the catalog knows it."""

    role: Role
    name: str
    digest: str
    source: str

    @property
    def plain_name(self) -> str:
        return self.name.partition("@")[0]

    @property
    def retired_name(self) -> str:
        return f"{self.plain_name}@{self.digest[:SHORT_DIGEST]}"

    def set_apart(self, mark: str) -> "StoredFunction":
        """A copy under a digest and a name that no function has: its rows are never reused."""
        apart = replace(self, digest=hashlib.sha256(f"{self.digest} {mark}".encode()).hexdigest())
        return replace(apart, name=apart.retired_name)


def read_functions(db: Database) -> list[StoredFunction]:
    rows = db.execute("SELECT role, name, digest, source FROM functions ORDER BY role, name")
    return [StoredFunction(row[0], *map(str, row[1:])) for row in rows]


def _read_inputs(db: Database, function: StoredFunction | UserFunction) -> tuple[str, States]:
    """The edition of the function's work (see `editions`), and the inputs that it rests on."""
    query = "SELECT edition, inputs FROM function_inputs WHERE role = ? AND name = ?"
    row = db.execute(query, [function.role, function.name]).fetchone()
    with suppress(TypeError, ValueError, AttributeError):
        return str(row[0]), {key: str(state) for key, state in json.loads(row[1]).items()}
    return "", _UNRECORDED


def _put_inputs(db: Database, function: StoredFunction, edition: str, states: States) -> None:
    row = [function.role, function.name, edition, json.dumps(states, sort_keys=True)]
    db.execute("INSERT OR REPLACE INTO function_inputs VALUES (?, ?, ?, ?)", row)


def editions(db: Database, functions: Iterable[UserFunction]) -> list[str]:
    """For each, a name that changes whenever its work is begun anew."""
    return [_read_inputs(db, function)[0] for function in functions]


def reuse_notice(functions: Iterable[UserFunction]) -> str:
    names = " and ".join(f"the {item.role} {item.name.partition('@')[0]}" for item in functions)
    return (
        f"reusing stored work on {names}: nothing that it was seen to read has changed. "
        "--fresh does it again"
    )


def record_functions(
    db: Database,
    functions: Iterable[UserFunction],
    notify: Callable[[str], None] | None = None,
    *,
    fresh: bool = False,
) -> list[UserFunction]:
    """Let each name stand for this function, before any row is read or written under it.

    Rows keep the name only if all their inputs are unchanged; it returns the functions that have
    such rows. Then it calls `record_inputs`.
    """
    every = list(functions)
    given = list(dict.fromkeys(every))
    if not given:
        return []
    require_distinct_names(given)
    notices = []
    with transaction(db):
        for function in given:
            if old := _take_name(db, _row(function)):
                notices.append(_moved_notice(old, "has changed", old.retired_name))
            notices += _begin_anew_unless_unchanged(db, function, fresh)
        kept = [function for function in given if function.name in names_in_use(db, function.role)]
        record_inputs(db, every)
    for notice in notices:
        if notify:
            notify(notice)
    return kept


def record_inputs(db: Database, functions: Iterable[UserFunction]) -> None:
    """Let each later transaction also store what the functions have read by then."""
    held = [(function, _read_inputs(db, function)[0]) for function in functions if function.code]
    before_each_change(db, partial(_store_inputs, held))


def _row(function: UserFunction) -> StoredFunction:
    return StoredFunction(function.role, function.name, function.digest, function.source)


def _moved_notice(old: StoredFunction, event: str, name: str) -> str:
    return (
        f"the {old.role} {old.plain_name} {event}; what the catalog holds for the earlier "
        f"one is now under {name}"
    )


def _watched_inputs(function: UserFunction) -> Inputs | None:
    watch = Watch.current()
    return function.inputs if watch and function.inputs in watch.inputs else None


def _begin_anew_unless_unchanged(db: Database, function: UserFunction, fresh: bool) -> list[str]:
    """Returns the notice, if rows had to give way."""
    row, inputs = _row(function), _watched_inputs(function)
    edition, recorded = _read_inputs(db, row)
    changes = inputs.changes(recorded) if inputs else list(_UNRECORDED)
    if not fresh and not changes:
        return []
    notices = []
    if row.name in names_in_use(db, row.role):
        apart = row.set_apart(edition or uuid.uuid4().hex)
        _rename(db, row, apart.name, apart.digest)
        db.execute("INSERT INTO functions VALUES (?, ?, ?, ?)", astuple(row))
        cause = "that was asked for" if fresh else in_words(changes[0])
        notices.append(_moved_notice(row, f"starts afresh, since {cause}", apart.name))
    _put_inputs(db, row, uuid.uuid4().hex, inputs.report().states if inputs else _UNRECORDED)
    return notices


def _take_name(db: Database, new: StoredFunction) -> StoredFunction | None:
    """Returns the function that had to give way, if it leaves any rows."""
    known = {row.name: row for row in read_functions(db) if row.role == new.role}
    old = known.get(new.name)
    if old is not None and old.digest == new.digest:
        return None
    has_rows = old is not None and old.name in names_in_use(db, old.role)
    if old is not None:
        _rename(db, old, old.retired_name)
    if (earlier := known.get(new.retired_name)) and earlier.digest == new.digest:
        _rename(db, earlier, new.name)
    else:
        db.execute("INSERT INTO functions VALUES (?, ?, ?, ?)", astuple(new))
    return old if has_rows else None


def _store_inputs(held: list[tuple[UserFunction, str]], db: Database) -> None:
    for function, edition in held:
        stored_edition, recorded = _read_inputs(db, function)
        if stored_edition != edition:
            raise IncompleteError(
                f"another command has meanwhile given the catalog a different {function.role} "
                f"named {function.name}. Finished work is safe: run one after the other"
            )
        inputs = _watched_inputs(function)
        if inputs:
            inputs.combine(recorded)
        states = inputs.report().states if inputs else recorded | _UNRECORDED
        if states != recorded:
            _put_inputs(db, _row(function), edition, states)


def _texts(db: Database, role: Role) -> Iterator[tuple[str, str]]:
    """Each table with the role's column, and each distinct text in it."""
    column = COLUMNS[role][0]
    for table in db.table_names():
        if "]" not in table and column in db.table(table).columns_dict:
            rows = db.execute(f"SELECT DISTINCT [{column}] FROM [{table}]").fetchall()
            yield from ((table, text) for (text,) in rows if isinstance(text, str))


def names_in_use(db: Database, role: Role) -> set[str]:
    """The names in the role's columns, the built-in ones among them."""
    return {name for _, text in _texts(db, role) for name in text.split(COLUMNS[role][1])}


def _rename(db: Database, function: StoredFunction, name: str, digest: str | None = None) -> None:
    column, separator = COLUMNS[function.role]
    db.execute("PRAGMA defer_foreign_keys = ON")
    for table, text in list(_texts(db, function.role)):
        renamed = separator.join(
            name if part == function.name else part for part in text.split(separator)
        )
        if renamed != text:
            db.execute(f"UPDATE [{table}] SET [{column}] = ? WHERE [{column}] = ?", [renamed, text])
    key = [function.role, function.name]
    update = "UPDATE OR REPLACE functions SET name = ?, digest = ? WHERE role = ? AND name = ?"
    db.execute(update, [name, digest or function.digest, *key])
    update = "UPDATE OR REPLACE function_inputs SET name = ? WHERE role = ? AND name = ?"
    db.execute(update, [name, *key])


def _merge(transfer: Transfer, *, trust_unrecorded: bool = False) -> None:
    """Add the source's functions. The kinds that follow read the source under their names here.

    With `trust_unrecorded`, work whose inputs were not recorded joins any other work on the same
    function. Published results need that, since they record no inputs.
    """
    into, source = transfer.into, transfer.source
    functions = read_functions(source)
    joined = [(theirs, _join(into, source, theirs, trust_unrecorded)) for theirs in functions]
    if moves := [(theirs, ours) for theirs, ours in joined if ours.name != theirs.name]:
        transfer.source = copy = transfer.cleanup.enter_context(closing(copy_of(source)))
        with transaction(copy):
            # First to a spare name, then to the final one, since two functions may swap names.
            spares = [theirs.set_apart("moving") for theirs, _ in moves]
            for (theirs, _), spare in zip(moves, spares, strict=True):
                _rename(copy, theirs, spare.name)
            for (_, ours), spare in zip(moves, spares, strict=True):
                _rename(copy, spare, ours.name, ours.digest)


def _join(
    into: Database, source: Database, theirs: StoredFunction, trust_unrecorded: bool
) -> StoredFunction:
    """The row of `into` for the source's function. Work on other inputs is kept apart."""
    edition, states = _read_inputs(source, theirs)
    known = [ours for ours in read_functions(into) if ours.role == theirs.role]
    same = {ours.digest: ours for ours in known if ours.plain_name == theirs.plain_name}

    def differs(recorded: States) -> bool:
        is_one_unrecorded = (_NO_RECORD in recorded) != (_NO_RECORD in states)
        return conflict(recorded, states) or (is_one_unrecorded and not trust_unrecorded)

    while (ours := same.get(theirs.digest)) and differs(_read_inputs(into, ours)[1]):
        theirs = theirs.set_apart(essential_hash(states))
    if ours is None:
        is_taken = any(other.name == theirs.name for other in known)
        ours = replace(theirs, name=theirs.retired_name) if is_taken else theirs
        into.execute("INSERT OR IGNORE INTO functions VALUES (?, ?, ?, ?)", astuple(ours))
    else:
        edition, recorded = _read_inputs(into, ours)
        if any(states.get(key, state) != state for key, state in recorded.items()):
            states = states | {"doubt:has merged work from different surroundings": ""}
        states = states | recorded
    _put_inputs(into, ours, edition, states)
    return ours


class Functions:
    """A catalog's functions, matched with those that are `given` or defined.

    The digests must be equal, and nothing that the stored work read may plainly have changed.
    """

    def __init__(self, db: Database, given: Iterable[UserFunction] = ()) -> None:
        self.stored = {(row.role, row.name): row for row in read_functions(db)}
        self._given = list(given)
        self._recorded = {key: _read_inputs(db, row)[1] for key, row in self.stored.items()}

    def _is_stored_as(self, function: UserFunction, row: StoredFunction) -> bool:
        inputs, recorded = function.inputs, self._recorded[row.role, row.name]
        return function.digest == row.digest and not (inputs and inputs.contradicts(recorded))

    @cached_property
    def _given_by_digest(self) -> dict[str, UserFunction]:
        definitions = (definition for role in COLUMNS for definition in defined(role).values())
        found = [*(UserFunction.of(item, item.role) for item in definitions), *self._given]
        return {function.digest: function for function in found if function.code}

    def function(self, role: Role, name: str) -> UserFunction:
        """The one that rows mean by this name. It has `code` only if the user has given it."""
        if (stored := self.stored.get((role, name))) is None:
            raise InputError(f"the {role} {name!r} is neither built in nor known to the catalog")
        given = self._given_by_digest.get(stored.digest)
        if given is None or not self._is_stored_as(given, stored):
            return UserFunction(role, name, stored.digest, stored.source)
        return replace(given, role=role, name=name)

    def goal(self, text: str) -> Goal:
        """The goal of a row, which can be decided unless it `lacks_a_function`."""
        return Goal.recorded(text).with_own(
            lambda own: OwnNotion.of(self.function("notion", own.name)).for_sweeps()
        )

    def graph_class(self, text: str) -> GraphClass:
        """The class of a row, which can be tested unless it `lacks_a_function`."""
        parsed = GraphClass.parse(text)
        own = (OwnClass(item.text) if self._is_outdated(item) else item for item in parsed.own)
        return replace(parsed, own=tuple(own))

    def class_of(self, asked: GraphClass) -> GraphClass:
        """The class of a query, under a name that no rows have if theirs are outdated."""
        own = list(asked.own)
        for place, item in enumerate(own):
            if self._is_outdated(item):
                apart = self.stored["class", item.text].set_apart("without rows")
                own[place] = replace(item, text=apart.name)
        return replace(asked, own=tuple(own))

    def _is_outdated(self, own_class: OwnClass) -> bool:
        row = self.stored.get(("class", own_class.text))
        return bool(row and own_class.given and not self._is_stored_as(own_class.given, row))

    def caveats(self, asked: Iterable[UserFunction]) -> Iterator[str]:
        """For the functions of a query, where a change may or may not have outdated their rows."""
        for function in asked:
            row = self.stored.get((function.role, self.name_of(function)))
            if row and function.code:
                function.code.note_surroundings()
                changes = function.code.inputs.changes_in_code(self._recorded[row.role, row.name])
                if changes:
                    yield (
                        f"the rows on the {row.role} {row.plain_name} may be outdated, since "
                        f"{in_words(changes[0])}: search again to be sure"
                    )

    def text_of(self, asked: Goal) -> str:
        """What rows call the goal of a query."""
        return str(asked.with_own(lambda own: OwnNotion.of(self._renamed(own.function))))

    def _renamed(self, asked: UserFunction) -> UserFunction:
        return replace(asked, name=self.name_of(asked))

    def name_of(self, asked: UserFunction) -> str:
        """What rows call a function that a query gives or, without a digest, only names."""
        known = [row for row in self.stored.values() if row.role == asked.role]
        if asked.digest:
            row = _row(asked)
            for name in (row.name, row.retired_name):
                holder = self.stored.get((asked.role, name))
                if holder is None or self._is_stored_as(asked, holder):
                    return name
            return row.set_apart("without rows").name
        for row in sorted(known, key=lambda row: row.name != asked.name):
            if asked.name.lower() in (row.name.lower(), row.retired_name.lower()):
                return row.name
        near = did_you_mean(goal_meant(asked.name, (row.name for row in known)))
        raise InputError(
            f"unknown goal {asked.name!r}{near}: it is not built in, defined, or in the catalog"
        )


def _publish(transfer: Transfer) -> None:
    _merge(transfer, trust_unrecorded=True)
    transfer.publish_by_keys("functions")


def _function_faults(db: Database) -> Iterator[str]:
    functions = Functions(db)
    for (role, name), stored in functions.stored.items():
        if role not in COLUMNS or name not in (stored.plain_name, stored.retired_name):
            yield f"the table functions: the {role} {name!r} has an impossible role or name"
        elif role == "notion" and is_built_in(name):
            yield f"the table functions: {name} is the name of a built-in notion"
    for name in sorted(names_in_use(db, "notion")):
        try:
            if stand_in(name):
                functions.function("notion", name)
        except InputError as error:
            yield str(error)


def _source_lines(function: StoredFunction) -> list[str]:
    title = f"# {function.role} {function.name}, digest {function.digest}"
    return [line.expandtabs() for line in (title, *function.source.splitlines(), "")]


FUNCTION_LISTING = Listing(
    "functions",
    "List your functions, with their source, instead.",
    read_functions,
    HarmlessNotice("no function of your own was used"),
    lines=_source_lines,
)
USER_FUNCTIONS = Kind(
    tables=("functions", "function_inputs"),
    published=("functions",),
    merge=_merge,
    publish=_publish,
    audit=_function_faults,
    listings=(FUNCTION_LISTING,),
)
