"""The notions and classes that the user has named, and the files that hold functions."""

import importlib
import linecache
import os
import re
import sys
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager, redirect_stdout
from dataclasses import dataclass, field, replace
from pathlib import Path
from types import FunctionType, ModuleType
from typing import Any, Literal

from cutfair.model.errors import FunctionError, InputError
from cutfair.model.own.imports import RUNNING, Folder, inside

Role = Literal["notion", "class", "claim", "algorithm", "quantity"]

# No module of this name can be imported, so what a file defines travels as code.
_MODULE = "<defined>"


def _running_folder() -> Folder | None:
    return RUNNING.calls[-1][0] if RUNNING.calls else None


@dataclass(frozen=True)
class Definition:
    """What the decorators return. It is called like the function that it holds.

    If cutfair ran a file for it, `file` is that one as the user named it, and `folder` has what
    the file imports.
    """

    function: Callable[..., Any]
    role: Role
    name: str | None = None
    hereditary: bool = False
    symmetric: bool = False
    folder: Folder | None = field(default_factory=_running_folder, compare=False, repr=False)
    file: str | None = field(default=None, compare=False, repr=False)

    def __call__(self, *arguments: Any, **keywords: Any) -> Any:
        return self.function(*arguments, **keywords)


_DEFINED: dict[tuple[Role, str], Definition] = {}
# Those that `define_files` last put in force, each with its file.
_FROM_FILES: dict[tuple[Role, str], tuple[Path, Definition]] = {}


def register(definition: Definition) -> Definition:
    """Let texts name it. As in Python, a later definition replaces an earlier one."""
    name = definition.name or getattr(definition.function, "__name__", "")
    if definition.name is not None and not name.isidentifier():
        raise InputError(f"{name!r} cannot name a {definition.role}: use letters, digits and _")
    if name.isidentifier():
        require_free_name(name, definition.role)
        definition = replace(definition, name=name)
        _DEFINED[definition.role, name.lower()] = definition
    return definition


def is_built_in_notion(name: str) -> bool:
    from cutfair.model.goals import is_built_in

    return is_built_in(name)


def require_free_name(name: str, role: Role) -> None:
    if role == "notion" and is_built_in_notion(name):
        raise InputError(f"{name} is a built-in notion: give yours another name, as in my_{name}")


def defined(role: Role) -> dict[str, Definition]:
    """The definitions in force, by their names in lower case."""
    return {name: held for (its_role, name), held in _DEFINED.items() if its_role == role}


def named_in(text: str) -> list[Definition]:
    """Those that the text would name as a goal or a class."""
    words = {word.strip() for word in re.split("[+,]", text.lower().replace("-", "_"))}
    return [_DEFINED[key] for key in sorted(_DEFINED) if key[1] in words]


@contextmanager
def passing_definitions() -> Iterator[None]:
    """What the block defines is forgotten after it."""
    before = dict(_DEFINED)
    try:
        yield
    finally:
        _DEFINED.clear()
        _DEFINED.update(before)


def define_files(*paths: str | os.PathLike[str]) -> list[Definition]:
    """Run the files, and put their notions and classes in force."""
    by_key: dict[tuple[Role, str], tuple[Path, Definition]] = {}
    folders: dict[Path, Folder] = {}
    for resolved, path in {Path(given).resolve(): Path(given) for given in paths}.items():
        folder = folders.setdefault(resolved.parent, _folder_of(path))
        definitions = _definitions_in(path, folder)
        if not definitions:
            raise InputError(
                f"{path} defines nothing: mark its functions with @cutfair.notion or "
                "@cutfair.graph_class"
            )
        for definition in definitions:
            key = definition.role, str(definition.name).lower()
            first, known = by_key.setdefault(key, (path, definition))
            if known.function is not definition.function:
                raise InputError(f"{definition.name} is defined twice, in {first} and in {path}")
    _FROM_FILES.update({key: (path, register(new)) for key, (path, new) in by_key.items()})
    return [_DEFINED[key] for key in by_key]


def _folder_of(path: Path) -> Folder:
    return Folder([str(path.resolve().parent)])


def _definitions_in(path: Path, folder: Folder) -> list[Definition]:
    before = dict(_DEFINED)
    members = vars(_run(path, folder)).items()
    # A lambda or a partial takes the name of its variable.
    definitions = [
        replace(member, name=member.name or variable)
        for variable, member in members
        if isinstance(member, Definition)
    ]
    definitions += [new for key, new in _DEFINED.items() if before.get(key) is not new]
    return [replace(definition, file=str(path)) for definition in definitions]


def names_a_file(text: str) -> bool:
    """Whether the text has the form FILE.py or FILE.py:NAME."""
    return text.endswith(".py") or text.rpartition(":")[0].endswith(".py")


def load_function(text: str, role: Role) -> Definition:
    """The function that FILE.py:NAME gives, or FILE.py if it has only one."""
    if not names_a_file(text):
        raise InputError(f"give the {role} as FILE.py:FUNCTION, not {text!r}")
    file, _, name = (text, "", "") if text.endswith(".py") else text.rpartition(":")
    folder = _folder_of(Path(file))
    members = vars(_run_beside_definitions(Path(file), folder))
    own = [
        key
        for key, member in members.items()
        if isinstance(member, FunctionType) and member.__module__ == _MODULE and key[0] != "_"
    ]
    if not name and len(own) == 1:
        [name] = own
    if not callable(members.get(name)):
        fault = f"{file} has no function {name!r}" if name else f"name the {role}: {file}:FUNCTION"
        raise InputError(f"{fault} (it defines {', '.join(own) or 'none'})")
    if isinstance(chosen := members[name], Definition):
        return replace(chosen, name=chosen.name or name, file=file)
    return Definition(chosen, role, name, folder=folder, file=file)


def _run_beside_definitions(path: Path, folder: Folder) -> ModuleType:
    """Run the file, and refuse it if it redefines a name that `--define` took from another."""
    given = {key: held for key, held in _FROM_FILES.items() if _DEFINED.get(key) is held[1]}
    module = _run(path, folder)
    for key, (first, known) in given.items():
        if _home(_DEFINED[key], path) != _home(known, first) and _DEFINED[key] is not known:
            _DEFINED.update({key: held[1] for key, held in given.items()})
            raise InputError(f"{known.name} is defined twice, in {first} and in {path}")
    for key, (first, known) in given.items():
        _FROM_FILES[key] = first, register(replace(_DEFINED[key], file=known.file))
    return module


def _home(definition: Definition, loaded: Path) -> Path:
    """The file of its code, which the loaded one may have imported."""
    code = getattr(definition.function, "__code__", None)
    return Path(code.co_filename if code else loaded).resolve()


def _run(path: Path, folder: Folder) -> ModuleType:
    try:
        source = path.read_bytes()
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None
    module = ModuleType(_MODULE)
    file = module.__file__ = str(path.resolve())
    linecache.cache.pop(file, None)
    importlib.invalidate_caches()
    folder.hide_namesakes()
    paths_before = list(sys.path)
    sys.modules[_MODULE] = module  # dataclasses look for it
    try:
        # What a file prints as it loads is no result.
        with inside(folder), redirect_stdout(sys.stderr):
            exec(compile(source, file, "exec"), vars(module))
    except (InputError, KeyboardInterrupt):
        raise
    except BaseException as error:
        raise FunctionError(f"{path} could not be run\n{own_traceback(error)}") from error
    finally:
        sys.modules.pop(_MODULE, None)
    added = [entry for entry in sys.path if entry not in paths_before]
    folder.paths += [os.path.realpath(entry) for entry in added]
    return module


def own_traceback(error: BaseException) -> str:
    """The traceback below the frame that caught the error."""
    below = error.__traceback__ and error.__traceback__.tb_next
    return "".join(traceback.format_exception(type(error), error, below)).rstrip()
