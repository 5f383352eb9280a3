"""What a function consists of: its digest, and packing it for another process.

The digest is what a catalog calls the function by, so it leaves out comments, docstrings, file
names and line numbers. Whether stored work can be reused is for `inputs` to decide.
"""

import ast
import copyreg
import dis
import hashlib
import inspect
import io
import marshal
import sys
import threading
import uuid
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from functools import cache, cached_property, lru_cache
from pathlib import Path
from types import CodeType, FunctionType, MappingProxyType, ModuleType, NoneType
from typing import Any

import cloudpickle

from cutfair.model.own.definitions import Definition, named_in
from cutfair.model.own.imports import MAIN_MODULES, is_installed, is_users_module, users_modules

CACHED_FUNCTION: Any = type(cache(abs))

_PLAIN = (NoneType, bool, float, complex, str, bytes, range, type(...))
_WITHOUT_VALUE = (io.TextIOWrapper, type(threading.Lock()), type(threading.RLock()))
_CALLING_FLAGS = inspect.CO_VARARGS | inspect.CO_VARKEYWORDS | inspect.CO_GENERATOR
_THIS_PROCESS = uuid.uuid4().hex
# With these, code can reach values that it does not name.
_REFLECTION = frozenset(
    {"globals", "eval", "exec", "__globals__", "f_globals", "__main__", "get_ipython", "modules"}
)
_PROCESS_INPUT = frozenset({"argv", "stdin"})


def _is_library(module: ModuleType) -> bool:
    if module.__name__ in MAIN_MODULES or sys.modules.get(module.__name__) is not module:
        return False
    return not is_users_module(module)


def _release(module: str) -> str:
    top = module.partition(".")[0]
    is_ours = top == "cutfair" or top in sys.stdlib_module_names
    return module if is_ours else f"{module} {getattr(sys.modules.get(top), '__version__', '')}"


def library_name(thing: object) -> str | None:
    """The name under which a library offers this very function or class."""
    module, name = getattr(thing, "__module__", None), getattr(thing, "__name__", None)
    home = sys.modules.get(module) if isinstance(module, str) else None
    if home is None or not isinstance(name, str) or not _is_library(home):
        return None
    is_offered = isinstance(thing, type) or getattr(home, name, None) is thing
    return f"{module}.{name}" if is_offered else None


class Fingerprint:
    """The `digest` of a function, and what was met on the way.

    That is the user's `functions` and `modules`, the definitions `named` in its texts, and the
    `doubts` about what it reads. Modules other than `alone`, if that is given, count by name.
    """

    def __init__(self, *things: object, alone: ModuleType | None = None) -> None:
        self.functions: list[FunctionType] = []
        self.modules: set[ModuleType] = set()
        self.named: list[Definition] = []
        self.doubts: set[str] = set()
        self.is_reflective = False
        self._alone = alone
        # Each entry holds its object, so that no other can take its id.
        self._seen: dict[int, tuple[Any, str]] = {}
        self.digest = self._of(things)

    def clear_caches(self) -> None:
        """A cached function may hold what a file used to say, and would not read it again."""
        for thing, _ in self._seen.values():
            if type(thing) is CACHED_FUNCTION and not library_name(thing):
                thing.cache_clear()

    def stores(self) -> set[int]:
        """The ids of all that it reaches in which the content of a file could be kept."""
        stores = {
            id(function.__globals__)
            for function in self.functions
            if any(step.opname == "STORE_GLOBAL" for step in _steps(function.__code__))
        }
        for identity, (thing, _) in self._seen.items():
            is_fixed = type(thing) in (tuple, frozenset, CodeType) or isinstance(thing, ModuleType)
            if not is_fixed and not (callable(thing) and library_name(thing)):
                stores.add(identity)
        return stores

    def namespaces(self) -> "Fingerprint":
        """Of all that reflection could reach: whole globals, the script, the user's modules."""
        script = sys.modules["__main__"]
        is_ours = is_installed(getattr(script, "__file__", None) or "notebook")
        modules = [*([] if is_ours else [script]), *dict(sorted(users_modules().items())).values()]
        return Fingerprint([_members(function.__globals__) for function in self.functions], modules)

    def source_digest(self) -> str:
        """Of the files that hold its code, wherever they are, and without their comments."""
        files = {function.__globals__.get("__file__") for function in self.functions}
        files |= {vars(module).get("__file__") for module in self.modules}
        digests = sorted(source_state(file) for file in files if isinstance(file, str))
        return hashlib.sha256(" ".join(digests).encode()).hexdigest()

    def _of(self, thing: Any) -> str:
        if type(thing) is int:
            return hex(thing)
        if type(thing) is str and (named := named_in(thing)):
            self.named += named
            return repr([thing, *map(self._of, named)])
        if type(thing) in _PLAIN:
            return repr(thing)
        if id(thing) not in self._seen:
            self._seen[id(thing)] = thing, f"cycle {len(self._seen)}"
            try:
                parts = [type(thing).__name__, *map(self._of, self._parts(thing))]
            except Exception:  # What cannot be looked into equals only itself, and only here.
                parts = [_THIS_PROCESS, str(id(thing))]
                self.doubts.add(f"holds a {type(thing).__name__}, whose state cannot be seen")
            self._seen[id(thing)] = thing, hashlib.sha256(ascii(parts).encode()).hexdigest()
        return self._seen[id(thing)][1]

    def _parts(self, thing: Any) -> Any:
        kind = type(thing)
        if kind in (tuple, list):
            return thing
        if kind in (set, frozenset):
            return sorted(map(self._of, thing))
        if kind in (dict, MappingProxyType):
            return list(thing.items())
        if kind is CodeType:
            self.is_reflective |= not _REFLECTION.isdisjoint(thing.co_names)
            for name in _PROCESS_INPUT.intersection(thing.co_names):
                self.doubts.add(f"may read sys.{name}")
            return _code_parts(thing)
        if kind is Definition:
            return thing.function, thing.role, thing.name, thing.hereditary, thing.symmetric
        if kind is io.TextIOWrapper and thing.readable():
            self.doubts.add("holds an open file")
        if isinstance(thing, ModuleType):
            return self._module_parts(thing)
        if callable(thing) and (offered := library_name(thing)):
            self.is_reflective |= offered.removeprefix("builtins.") in _REFLECTION
            return offered, _release(thing.__module__)
        if kind is FunctionType:
            self.functions.append(thing)
        if isinstance(thing, type | FunctionType):
            self._note(sys.modules.get(thing.__module__))
            return _class_parts(thing) if isinstance(thing, type) else _function_parts(thing)
        return _object_parts(thing)

    def _note(self, module: ModuleType | None) -> None:
        if module is not None and not _is_library(module):
            self.modules.add(module)

    def _module_parts(self, module: ModuleType) -> list[Any]:
        if _is_library(module):
            return [_release(module.__name__)]
        self._note(module)
        if self._alone is None:
            return _members(vars(module))
        if module is not self._alone:
            return [module.__name__.encode()]
        # A package gains a member whenever one of its modules is loaded.
        children = [member for member in vars(module).values() if _is_child(member, module)]
        self.modules.update(children)
        return [item for item in _members(vars(module)) if not _is_child(item[1], module)]


def _is_child(member: object, package: ModuleType) -> bool:
    return isinstance(member, ModuleType) and member.__name__.startswith(f"{package.__name__}.")


def _members(namespace: dict[str, Any]) -> list[tuple[bytes, Any]]:
    names = sorted(name for name in namespace if not name.startswith("__"))
    return [(name.encode(), namespace[name]) for name in names]


def source_state(file: str) -> str:
    """A hash of the file's code, without its comments."""
    try:
        return _syntax_digest(Path(file).read_bytes())
    except OSError:
        return _syntax_digest(b"")


@lru_cache(maxsize=1024)
def _syntax_digest(source: bytes) -> str:
    with suppress(SyntaxError, ValueError, RecursionError):
        source = ast.dump(ast.parse(source)).encode()
    return hashlib.sha256(source).hexdigest()


def _code_parts(code: CodeType) -> Iterator[object]:
    yield code.co_argcount, code.co_kwonlyargcount, code.co_flags & _CALLING_FLAGS
    # Names go as bytes, since they are no texts that could name a notion.
    yield [name.encode() for name in code.co_varnames], code.co_exceptiontable
    for step in dis.get_instructions(code):
        yield step.opname.encode()
        if step.opcode in dis.hasconst:
            yield code.co_consts[step.arg or 0]
        else:
            yield step.argrepr.encode() or step.arg


def _steps(code: CodeType) -> Iterator[dis.Instruction]:
    yield from dis.get_instructions(code)
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _steps(constant)


def _function_parts(function: FunctionType) -> Iterator[object]:
    yield function.__code__, function.__defaults__, function.__kwdefaults__, vars(function)
    for cell in function.__closure__ or ():
        try:
            yield cell.cell_contents
        except ValueError:
            yield "an empty cell"
    for step in _steps(function.__code__):
        if step.opname in ("LOAD_GLOBAL", "LOAD_NAME") and step.argval in function.__globals__:
            yield step.argval.encode(), function.__globals__[step.argval]


def _class_parts(kind: type) -> Iterator[object]:
    yield kind.__name__, kind.__bases__
    for name, member in vars(kind).items():
        is_bookkeeping = name == "_abc_impl" or (name.startswith("__") and not callable(member))
        if not is_bookkeeping:
            yield name, member


def _object_parts(thing: Any) -> Iterator[object]:
    if isinstance(thing, CACHED_FUNCTION | staticmethod | classmethod):
        yield thing.__wrapped__
    elif isinstance(thing, property):
        yield thing.fget, thing.fset
    elif isinstance(thing, cached_property):
        yield thing.func
    elif inspect.ismethod(thing):
        yield thing.__func__, thing.__self__
    elif not isinstance(thing, _WITHOUT_VALUE):
        yield type(thing)
        yield from _pickled_parts(thing)


def _pickled_parts(thing: Any) -> Iterator[object]:
    reducer = copyreg.dispatch_table.get(type(thing))
    for part in reducer(thing) if reducer else thing.__reduce_ex__(4):
        if isinstance(part, dict):
            # A graph that has been looked at holds views and caches, and is the same graph.
            yield {key: member for key, member in part.items() if not _is_cache(thing, key)}
        else:
            yield list(part) if isinstance(part, Iterator) else part


def _is_cache(thing: object, key: object) -> bool:
    member = inspect.getattr_static(type(thing), str(key), None)
    return key == "__networkx_cache__" or isinstance(member, cached_property)


def _cached(function: Callable[..., Any], settings: dict[str, Any]) -> Any:
    return lru_cache(**settings)(function)


class _Packer(cloudpickle.Pickler):  # type: ignore[misc]
    def reducer_override(self, thing: Any) -> Any:
        # A cached function would be pickled by its name, which a worker cannot import.
        if type(thing) is CACHED_FUNCTION and not library_name(thing):
            return _cached, (thing.__wrapped__, thing.cache_parameters())
        # cloudpickle would drop the name of the code's file, and so the lines of its traceback.
        if type(thing) is CodeType:
            return marshal.loads, (marshal.dumps(thing),)
        reduced = super().reducer_override(thing)
        # A worker would take a class for the one that it was sent before, with its old attributes.
        if isinstance(thing, type) and _name_of_maker(reduced).startswith("_make_skeleton"):
            maker, (*description, _tracking_id, extra), *rest = reduced
            return maker, (*description, None, extra), *rest
        return reduced


def _name_of_maker(reduced: Any) -> str:
    return getattr(reduced[0], "__name__", "") if isinstance(reduced, tuple) else ""


def pack(functions: object, modules: Iterable[ModuleType]) -> bytes:
    """A pickle that holds the functions, and what they use of the user's `modules`, as code."""
    known = cloudpickle.list_registry_pickle_by_value()
    loaded = (module for module in modules if sys.modules.get(module.__name__) is module)
    added = [module for module in loaded if module.__name__ not in known]
    buffer = io.BytesIO()
    for module in added:
        cloudpickle.register_pickle_by_value(module)
    try:
        _Packer(buffer).dump(functions)
    finally:
        for module in added:
            cloudpickle.unregister_pickle_by_value(module)
    return buffer.getvalue()
