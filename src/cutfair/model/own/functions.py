"""A function of the user's: what identifies it, how it is called, and testing what it promises."""

import importlib
import inspect
import linecache
import pickle
import random
import reprlib
import signal
import sys
import textwrap
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache, partial, wraps
from numbers import Integral
from typing import Any, TypeVar
from weakref import WeakValueDictionary

from cutfair.model.errors import FunctionError, InputError, MissingFunctionError
from cutfair.model.graph import Graph
from cutfair.model.graph6 import to_graph6
from cutfair.model.own import imports
from cutfair.model.own.definitions import (
    Definition,
    Role,
    defined,
    load_function,
    own_traceback,
    register,
)
from cutfair.model.own.imports import RUNNING, Folder
from cutfair.model.own.inputs import Inputs, Watch, observer

_ALWAYS_TESTED = 64
# A prime, so that the sample does not keep step with a loop over agents or partitions.
_THEN_ONE_IN = 23
FunctionLike = Callable[..., Any] | str
Result = TypeVar("Result")
SHORT_DIGEST = 8
_PARAMETERS = {
    "notion": ("allocation",),
    "class": ("graph",),
    "claim": ("graph", "agents"),
    "algorithm": ("graph", "agents"),
    "quantity": ("graph", "agents"),
}
_MOST_EDGES_SHOWN = 60


class _Code:
    """The user's function as one command found it, in a form that can be sent to workers.

    Pickling sends its code, and not its name. Each process holds at most one `_Code` for a
    command's token, so a worker unpacks the function once, and never uses it for another command.
    """

    def __init__(self, inputs: Inputs, function: Any = None, seen: Any = None) -> None:
        self.inputs, self.function, self._fingerprint = inputs, function, seen
        self.definitions: list[Definition] = []
        self.frame = inputs.folder, inputs
        _CODE_BY_TOKEN[inputs.token] = self
        imports.install_finder()

    def note_surroundings(self) -> Any:
        """Fill in `inputs.given`. Returns the fingerprint of all that the function can reach."""
        from cutfair.model.own.digests import source_state

        given, folder, seen = self.inputs.given, self.inputs.folder, self._fingerprint
        with imports.inside(folder):
            given["source"] = seen.source_digest()
            # A module that the function never names may still have changed a class or a library.
            for name, module in imports.users_modules().items():
                if (folder is None or name in folder.names) and vars(module).get("__file__"):
                    given[f"loaded:{name}"] = source_state(str(module.__file__))
            if seen.is_reflective:
                seen = seen.namespaces()
                given["namespace"] = seen.digest
        return seen

    def start_watching(self, watch: Watch) -> None:
        """Record what the function holds now; what it reads is recorded as it runs."""
        inputs = self.inputs
        if inputs.folder is not None:
            inputs.folder.hide_namesakes()
        seen = self.note_surroundings()
        inputs.stores = seen.stores()
        watch.add(inputs)
        seen.clear_caches()
        inputs.states |= inputs.given
        inputs.note("python")
        for action in seen.doubts:
            inputs.doubt(action)

    @cached_property
    def pickled(self) -> bytes | str:
        """The function as bytes, or else the reason why it cannot be pickled."""
        from cutfair.model.own.digests import Fingerprint, pack

        try:
            with imports.inside(self.inputs.folder):
                # Only the globals that code names travel with it, which is too few for reflection.
                reached = self._fingerprint.functions if self._fingerprint.is_reflective else ()
                namespaces = [(function, _globals_of(function)) for function in reached]
                seen = Fingerprint(self.function, namespaces) if namespaces else self._fingerprint
                return pack((self.function, seen.named, namespaces), seen.modules)
        except Exception as error:
            return str(error)

    def __reduce__(self) -> tuple[Any, ...]:
        return _received, (self.inputs.token, self.inputs.subject, self.inputs.folder, self.pickled)

    def unpack(self) -> None:
        if isinstance(self.pickled, str):
            raise pickle.PicklingError(self.pickled)
        with imports.inside(self.inputs.folder):
            function, named, namespaces = pickle.loads(self.pickled)
        for reached, members in namespaces:
            reached.__globals__.update(members)
        self.definitions = [replace(definition, folder=self.inputs.folder) for definition in named]
        self.function = function


def _globals_of(function: Any) -> dict[str, Any]:
    return {name: held for name, held in function.__globals__.items() if not name.startswith("__")}


_CODE_BY_TOKEN: WeakValueDictionary[str, _Code] = WeakValueDictionary()
# Keeps a worker's latest functions alive between its tasks.
_RECENTLY_RECEIVED: deque[_Code] = deque(maxlen=32)


def _received(token: str, subject: str, folder: Folder | None, pickled: bytes | str) -> _Code:
    with imports.IMPORT_LOCK:
        if (code := _CODE_BY_TOKEN.get(token)) is None:
            # A worker that lives on may have loaded the user's modules before they were edited.
            folder = folder or Folder([])
            imports.activate(None)
            folder.names.update(imports.users_modules())
            importlib.invalidate_caches()
            code = _Code(Inputs(subject, folder, token))
            code.pickled = pickled
            _RECENTLY_RECEIVED.append(code)
    return code


@dataclass(frozen=True)
class UserFunction:
    """Two are equal if role, name and digest are. One from a catalog has no `code` to run.

    >>> small = UserFunction.of(lambda graph: len(graph) < 4, "class")
    >>> small.holds(Graph.from_edges(3, [(0, 1), (1, 2)]))
    True
    """

    role: Role
    name: str
    digest: str = ""
    source: str = field(default="", compare=False, repr=False)
    hereditary: bool = field(default=False, compare=False, repr=False)
    code: _Code | None = field(default=None, compare=False, repr=False)
    # The file and line of `source`.
    place: tuple[str, int] | None = field(default=None, compare=False, repr=False)
    # The user's promise that a notion does not depend on the order of the agents.
    symmetric: bool = field(default=False, compare=False, repr=False)
    # What `--define` or FILE.py:NAME needs in order to give it.
    file: str | None = field(default=None, compare=False, repr=False)

    @classmethod
    def of(cls, given: "FunctionLike | UserFunction", role: Role) -> "UserFunction":
        """From a function, a `Definition` or "FILE.py:NAME", as it and its globals are now."""
        from cutfair.model.own.digests import Fingerprint

        if isinstance(given, UserFunction):
            return given
        definition = load_function(given, role) if isinstance(given, str) else given
        if not isinstance(definition, Definition):
            definition = Definition(definition, role)
        function, hereditary = definition.function, definition.hereditary
        if definition.role != role:
            raise InputError(f"{definition.name or 'this'} is a {definition.role}, not a {role}")
        if not callable(function):
            raise InputError(f"a {role} must be a function, not {reprlib.repr(function)}")
        with imports.inside(definition.folder), imports.unobserved():
            fingerprint = Fingerprint(function, hereditary)
            source, place = _source(function)
        name = definition.name or _name(function, fingerprint.digest)
        _require_parameters(function, role, name)
        code = _Code(Inputs(f"the {role} {name}", definition.folder), function, fingerprint)
        if role == "notion":
            # Not in the digest, which stays what released catalogs call the function.
            code.inputs.given["symmetry"] = str(definition.symmetric)
        if (caller := observer()) is not None:
            if defined(role).get(name.lower()) is given:
                caller.note(f"{role}:{name.lower()}")
        elif watch := Watch.current():
            code.start_watching(watch)
        file = definition.file or (place[0] if place and definition.name else None)
        details = source, hereditary, code, place, definition.symmetric, file
        return cls(role, name, fingerprint.digest, *details)

    @property
    def as_argument(self) -> str:
        """As a recorded command gives a claim or an algorithm."""
        return f"{self.file or 'FILE.py'}:{self.name}"

    @property
    def inputs(self) -> Inputs | None:
        return self.code.inputs if self.code else None

    def __str__(self) -> str:
        return self.name

    def load(self) -> _Code:
        """Its code, ready to run."""
        if self.code is None:
            raise MissingFunctionError(
                f"this needs the {self.role} {self.name}: give its file, unchanged, with --define"
            )
        if self.code.function is None:
            try:
                self.code.unpack()
            except Exception as error:
                raise FunctionError(
                    f"the {self.role} {self.name} cannot be sent to a worker: {error}"
                ) from error
        # Each time, since a Dask worker may meanwhile have been sent others of the same names.
        for definition in self.code.definitions:
            register(definition)
        return self.code

    def call(
        self,
        arguments: tuple[Any, ...],
        where: Callable[[], str],
        read: Callable[[Any], Any] | None = None,
    ) -> Any:
        """Its result, through `read`. What it raises becomes a `FunctionError` with `where()`.

        What it prints goes to standard error, since it is no result.
        """
        code, interrupts, calls = self.load(), Interrupts.count, RUNNING.calls
        function = code.function
        if code.frame[0] is not Folder.active:
            imports.activate(code.frame[0])
        results, sys.stdout = sys.stdout, sys.stderr
        calls.append(code.frame)
        try:
            result = function(*arguments) if read is None else read(function(*arguments))
            if Interrupts.count != interrupts:
                raise KeyboardInterrupt
            return result
        except (KeyboardInterrupt, MemoryError):
            raise
        except BaseException as error:  # Even sys.exit(0) is no answer.
            with imports.unobserved():
                self._cache_source()
                trace = own_traceback(error)
            raise FunctionError(
                f"the {self.role} {self.name} raised {type(error).__name__} on {where()}\n{trace}"
            ) from error
        finally:
            calls.pop()
            if calls:
                imports.activate(calls[-1][0])
            # Where another thread's call came first, it is the one to put the stream back.
            if results is not sys.stderr:
                sys.stdout = results

    def verdict(self, arguments: tuple[Any, ...], where: Callable[[], str]) -> bool:
        """As `call`, for a function that must answer yes or no."""
        result = self.call(arguments, where)
        if result is True or result is False:
            return result
        if _is_truth_value(result):
            return bool(result)
        hint = " (is a `return` missing?)" if result is None else ""
        raise FunctionError(
            f"the {self.role} {self.name} must return True or False, but returned "
            f"{reprlib.repr(result)}{hint} on {where()}"
        )

    def holds(self, graph: Graph, *agents: int) -> bool:
        """The verdict of a class, or with `agents` of a claim, on a new networkx graph."""
        return self.verdict((graph.as_given(), *agents), lambda: in_words(graph, *agents))

    def _cache_source(self) -> None:
        """So that a traceback shows its lines on a machine that lacks the file."""
        if self.place and not linecache.getlines(file := self.place[0]):
            lines = ["\n"] * (self.place[1] - 1) + f"{self.source}\n".splitlines(keepends=True)
            linecache.cache[file] = len(self.source), None, lines, file


class Interrupts:
    """Counts each Ctrl-C, so that it is noticed even if the user's function swallows it."""

    count = 0


@contextmanager
def counting_interrupts() -> Iterator[None]:
    """Count Ctrl-C in the block, unless it is ignored or the caller has a handler for it."""

    def interrupt(*_: object) -> None:
        Interrupts.count += 1
        raise KeyboardInterrupt

    is_main = threading.current_thread() is threading.main_thread()
    if not is_main or signal.getsignal(signal.SIGINT) is not signal.default_int_handler:
        yield
        return
    signal.signal(signal.SIGINT, interrupt)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, signal.default_int_handler)


def define_options(functions: Iterable[UserFunction]) -> list[str]:
    """The words that give a recorded command these notions and classes."""
    files = dict.fromkeys(function.file for function in functions if function.file)
    return [word for file in files for word in ("--define", file)]


def cache_for_one_call(maxsize: int) -> Callable[[Callable[..., Result]], Callable[..., Result]]:
    """`lru_cache` for arguments that may hold the user's functions.

    Two of those are equal if their digests are, though what they read may have changed between
    two calls of cutfair. So an entry serves only the call that took the functions.
    """

    def decorate(function: Callable[..., Result]) -> Callable[..., Result]:
        cached = lru_cache(maxsize)(lambda _tokens, *arguments: function(*arguments))

        @wraps(function)
        def call(*arguments: Any) -> Result:
            return cached(tuple(token for held in arguments for token in _tokens(held)), *arguments)

        return call

    return decorate


def _tokens(argument: Any) -> list[str]:
    """Of the functions in a question, goal, enumeration or class of graphs, or of one alone."""
    argument = getattr(argument, "graph_class", argument)
    if isinstance(argument, UserFunction):
        functions = [argument]
    elif hasattr(argument, "own"):
        functions = [condition.given for condition in argument.own if condition.given]
    else:
        functions = getattr(getattr(argument, "goal", argument), "functions", [])
    return [function.code.inputs.token for function in functions if function.code]


def in_words(graph: Graph, agents: int | None = None) -> str:
    """The instance, ready to paste: as graph6 for a command, and as edges for networkx."""
    if len(graph.edges) > _MOST_EDGES_SHOWN and graph.order > _MOST_EDGES_SHOWN:
        text = f"a graph of {graph.order:,} vertices and {len(graph.edges):,} edges"
    elif graph.is_weighted:
        weighted = [(graph.names[u], graph.names[v], w) for u, v, w in graph.edges_in_units]
        text = f"the graph on {graph.order} vertices with the weighted edges {weighted}"
    else:
        edges = [(graph.names[u], graph.names[v]) for u, v in graph.edges]
        listed = f" {edges}" if len(edges) <= _MOST_EDGES_SHOWN else ""
        text = f"the graph {to_graph6(graph)}{listed}"
    return text if agents is None else f"{text} with {agents} agents"


def _is_truth_value(result: Any) -> bool:
    kind = type(result)
    library = kind.__module__.partition(".")[0]
    return (
        (isinstance(result, Integral) and result in (0, 1))
        or (library == "numpy" and kind.__name__.startswith("bool"))
        or (library == "cutfair" and "__bool__" in vars(kind))
    )


def _name(function: Any, digest: str) -> str:
    """Its own, or one made from its digest for a lambda, a partial or a callable object."""
    name = str(getattr(function, "__name__", ""))
    if name.isidentifier():
        return name
    inner = getattr(function, "func", function)
    stem = str(getattr(inner, "__name__", type(inner).__name__)).strip("<>")
    return f"{stem if stem.isidentifier() else 'function'}_{digest[:SHORT_DIGEST]}"


def _require_parameters(function: Any, role: Role, name: str) -> None:
    wanted = _PARAMETERS[role]
    try:
        signature = inspect.signature(function)
    except (TypeError, ValueError):
        return
    try:
        signature.bind(*wanted)
    except TypeError:
        raise InputError(
            f"the {role} {name} must take ({', '.join(wanted)}), but takes {signature}"
        ) from None


def _source(function: Any) -> tuple[str, tuple[str, int] | None]:
    from cutfair.model.own.digests import library_name

    if name := library_name(function):
        return f"# {name}", None
    if isinstance(function, partial):
        given = [*map(reprlib.repr, function.args)]
        given += [f"{key}={reprlib.repr(held)}" for key, held in function.keywords.items()]
        source, place = _source(function.func)
        return f"{source}\n# with {', '.join(given)}", place
    with suppress(OSError, TypeError, SyntaxError):
        inner = inspect.unwrap(function.function if isinstance(function, Definition) else function)
        lines, first = inspect.getsourcelines(inner if inspect.isroutine(inner) else type(inner))
        place = (inner.__code__.co_filename, first) if hasattr(inner, "__code__") else None
        return textwrap.dedent("".join(lines)).rstrip(), place
    return "# Python has not kept the source", None


def is_sampled(call: int) -> bool:
    """Whether the call of this number, counting from 0, is one to test."""
    return call < _ALWAYS_TESTED or call % _THEN_ONE_IN == 0


def renumbered(graph: Graph, order: list[int]) -> Graph:
    """The same graph, in which the vertex `order[i]` has become i."""
    return replace(graph.induced(order), names=graph.vertices)


def require_any_numbering(
    function: UserFunction, graph: Graph, verdict: bool, *agents: int, tries: int = 1
) -> None:
    """Raise `FunctionError` with the pair if `function.holds` changes on a renumbered copy.

    A sweep sees each graph in one numbering only, so its counts would then mean nothing.
    """
    chance = random.Random(hash(graph.edges))
    for _ in range(tries):
        other = renumbered(graph, chance.sample(graph.vertices, graph.order))
        if function.holds(other, *agents) != verdict:
            pair = in_words(graph, *agents), in_words(other, *agents)
            raise dependence(function, "how the vertices are numbered", verdict, *pair)


def dependence(
    function: UserFunction, cause: str, verdict: bool, first: str, second: str
) -> FunctionError:
    """The error for a function that gave `verdict` on `first`, and the opposite on `second`."""
    return FunctionError(
        f"the {function.role} {function.name} depends on {cause}, or on chance, so no answer "
        f"would be sound. It is\n  {verdict} on {first}\n  {not verdict} on {second}"
    )
