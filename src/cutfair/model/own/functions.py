"""A function of the user's, whatever its role: what identifies it, and how it is called."""

import inspect
import linecache
import pickle
import reprlib
import sys
import textwrap
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property, partial
from numbers import Integral
from typing import Any

from cutfair.model.errors import FunctionError, InputError, MissingFunctionError
from cutfair.model.graph import Graph
from cutfair.model.graph6 import to_graph6
from cutfair.model.own.definitions import Definition, Role, load_function, own_traceback, register
from cutfair.model.own.interrupts import Interrupts

FunctionLike = Callable[..., Any] | str

SHORT_DIGEST = 8
_PARAMETERS = {
    "notion": ("allocation",),
    "class": ("graph",),
    "claim": ("graph", "agents"),
    "algorithm": ("graph", "agents"),
}
_MOST_EDGES_SHOWN = 60


class _Code:
    """The function itself. It pickles as code, and is unpacked once in each process."""

    def __init__(self, digest: str, function: Any = None, found: Any = None) -> None:
        self.digest, self.function, self._found = digest, function, found
        self.brought: list[Definition] = []
        _PRESENT[digest] = self

    @cached_property
    def parcel(self) -> bytes | str:
        """Or why there can be none. A forked worker has the function already."""
        from cutfair.model.own.parcels import pack

        try:
            return pack((self.function, self._found.named), self._found.modules)
        except Exception as error:
            return str(error)

    def __reduce__(self) -> tuple[Any, ...]:
        return _arrived, (self.digest, self.parcel)

    def unpack(self) -> None:
        if isinstance(self.parcel, str):
            raise pickle.PicklingError(self.parcel)
        self.function, self.brought = pickle.loads(self.parcel)


_PRESENT: dict[str, _Code] = {}


def _arrived(digest: str, parcel: bytes | str) -> _Code:
    known = _PRESENT.get(digest)
    if known is not None and known.function is not None:
        return known
    code = _Code(digest)
    code.parcel = parcel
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

    @classmethod
    def of(cls, given: "FunctionLike | UserFunction", role: Role) -> "UserFunction":
        """From a function, a `Definition` or "FILE.py:NAME", as it and its globals are now."""
        from cutfair.model.own.digests import Fingerprint

        if isinstance(given, UserFunction):
            return given
        name, function = load_function(given, role) if isinstance(given, str) else (None, given)
        hereditary = False
        if isinstance(function, Definition):
            if function.role != role:
                raise InputError(f"{function.name or 'this'} is a {function.role}, not a {role}")
            name, hereditary = function.name or name, function.hereditary
            function = function.function
        if not callable(function):
            raise InputError(f"a {role} must be a function, not {reprlib.repr(function)}")
        found = Fingerprint(function, hereditary)
        name = name or _name(function, found.digest)
        _require_parameters(function, role, name)
        code = _Code(found.digest, function, found)
        source, place = _source(function)
        return cls(role, name, found.digest, source, hereditary, code, place)

    def __str__(self) -> str:
        return self.name

    def load(self) -> Any:
        """The function itself."""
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
        for definition in self.code.brought:
            register(definition)
        return self.code.function

    def call(
        self,
        arguments: tuple[Any, ...],
        where: Callable[[], str],
        read: Callable[[Any], Any] | None = None,
    ) -> Any:
        """Its result, through `read`. What it raises becomes a `FunctionError` with `where()`.

        What it prints goes to standard error, since it is no result.
        """
        function, interrupts = self.load(), Interrupts.count
        results, sys.stdout = sys.stdout, sys.stderr
        try:
            result = function(*arguments) if read is None else read(function(*arguments))
            if Interrupts.count != interrupts:
                raise KeyboardInterrupt
            return result
        except KeyboardInterrupt:
            raise
        except BaseException as error:  # Even sys.exit(0) is no answer.
            self._lend_source()
            raise FunctionError(
                f"the {self.role} {self.name} raised {type(error).__name__} on {where()}\n"
                f"{own_traceback(error)}"
            ) from error
        finally:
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
        hint = " (is a `return` missing?)" * (result is None)
        raise FunctionError(
            f"the {self.role} {self.name} must return True or False, but returned "
            f"{reprlib.repr(result)}{hint} on {where()}"
        )

    def holds(self, graph: Graph, *agents: int) -> bool:
        """The verdict of a class, or with `agents` of a claim, on a new networkx graph."""
        return self.verdict((graph.as_given(), *agents), lambda: in_words(graph, *agents))

    def _lend_source(self) -> None:
        """So that a traceback shows its lines on a machine that lacks the file."""
        if self.place and not linecache.getlines(file := self.place[0]):
            lines = ["\n"] * (self.place[1] - 1) + f"{self.source}\n".splitlines(keepends=True)
            linecache.cache[file] = len(self.source), None, lines, file


def in_words(graph: Graph, agents: int | None = None) -> str:
    """The instance, ready to paste: as graph6 for a command, and as edges for networkx."""
    if len(graph.edges) > _MOST_EDGES_SHOWN and graph.order > _MOST_EDGES_SHOWN:
        text = f"a graph of {graph.order:,} vertices and {len(graph.edges):,} edges"
    elif graph.is_weighted:
        weighted = [(graph.names[u], graph.names[v], w) for u, v, w in graph.edges_in_units]
        text = f"the graph on {graph.order} vertices with the weighted edges {weighted}"
    else:
        edges = [(graph.names[u], graph.names[v]) for u, v in graph.edges]
        text = f"the graph {to_graph6(graph)}" + f" {edges}" * (len(edges) <= _MOST_EDGES_SHOWN)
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
        given += [f"{key}={reprlib.repr(one)}" for key, one in function.keywords.items()]
        source, place = _source(function.func)
        return f"{source}\n# with {', '.join(given)}", place
    with suppress(OSError, TypeError, SyntaxError):
        inner = inspect.unwrap(function.function if isinstance(function, Definition) else function)
        lines, first = inspect.getsourcelines(inner if inspect.isroutine(inner) else type(inner))
        place = (inner.__code__.co_filename, first) if hasattr(inner, "__code__") else None
        return textwrap.dedent("".join(lines)).rstrip(), place
    return "# Python has not kept the source", None
