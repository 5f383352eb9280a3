"""The user's modules: telling them from libraries, finding them, and keeping namesakes apart.

Python has one `sys.modules`, but two folders may each have a `helpers.py`. So each module that a
file of the user's imports belongs to that file's `Folder`. At most one folder is active at a time,
and only its modules are in `sys.modules`; the others wait in their folders. A folder is active
whenever its code runs. Libraries belong to no folder, and are never swapped.
"""

import os
import re
import site
import sys
import sysconfig
import threading
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from functools import cache
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from pathlib import Path
from types import CodeType, ModuleType
from typing import TYPE_CHECKING, Any, ClassVar

if TYPE_CHECKING:
    from cutfair.model.own.inputs import Inputs

MAIN_MODULES = ("__main__", "__mp_main__")
_PACKAGES = re.compile(r"(^|/)(site|dist)-packages(/|$)")


class _Running(threading.local):
    """This thread's calls into the user's code, outermost first, each with folder and inputs."""

    def __init__(self) -> None:
        self.calls: list[tuple[Folder | None, Inputs | None]] = []


RUNNING = _Running()
IMPORT_LOCK = threading.RLock()


@contextmanager
def unobserved() -> Iterator[None]:
    """What the block reads or imports is not the doing of the user's function."""
    calls, RUNNING.calls = RUNNING.calls, []
    try:
        yield
    finally:
        RUNNING.calls = calls


@cache
def _library_folders() -> tuple[str, ...]:
    folders = [sysconfig.get_path(name) for name in ("stdlib", "purelib", "platlib")]
    folders += [*site.getsitepackages(), site.getusersitepackages(), str(Path(__file__).parents[2])]
    return tuple(f"{folder}{os.sep}" for folder in [*folders, *map(os.path.realpath, folders)])


@cache
def is_installed(file: str) -> bool:
    """Whether the file is part of Python, of cutfair or of a library."""

    def is_in_library(path: str) -> bool:
        return path.startswith(_library_folders()) or bool(_PACKAGES.search(path))

    with unobserved():
        return is_in_library(os.path.normpath(file)) or is_in_library(os.path.realpath(file))


def _is_users(file: str | None, folders: Iterable[str] | None) -> bool:
    if file:
        return file.endswith(".py") and not is_installed(file)
    return not all(map(is_installed, folders or ()))


def is_users_spec(spec: ModuleSpec) -> bool:
    """Also of a compiled module, which counts as a library once it is loaded."""
    if spec.has_location:
        return not is_installed(str(spec.origin))
    return _is_users(spec.origin, spec.submodule_search_locations)


def is_users_module(module: object) -> bool:
    # Not through `getattr`, which would make a lazy module load itself.
    if not issubclass(type(module), ModuleType):
        return False
    members = object.__getattribute__(module, "__dict__")
    try:
        return _is_users(members.get("__file__"), members.get("__path__"))
    except (AttributeError, KeyError, TypeError):  # It only poses as a file or a package.
        return False


def users_modules() -> dict[str, ModuleType]:
    """Those that are loaded, without the script."""
    loaded = sys.modules.copy().items()
    return {
        name: module
        for name, module in loaded
        if name not in MAIN_MODULES and is_users_module(module)
    }


def unload(name: str) -> None:
    """The next import runs the module's file again."""
    module = sys.modules.pop(name, None)
    package, _, child = name.rpartition(".")
    if module is not None and getattr(sys.modules.get(package), child, None) is module:
        delattr(sys.modules[package], child)


class Folder:
    """Where a file of the user's finds its neighbours, and the modules that it has loaded."""

    active: ClassVar["Folder | None"] = None

    def __init__(self, paths: Sequence[str]) -> None:
        self.paths = list(paths)
        self.names: set[str] = set()
        # While it is active, the namesakes that it hides; otherwise, its own modules.
        self._aside: dict[str, ModuleType] = {}

    def __reduce__(self) -> tuple[Any, ...]:
        return Folder, (self.paths,)

    def hide_namesakes(self) -> None:
        """Its neighbours come before modules of the same names that were loaded from elsewhere."""
        with IMPORT_LOCK, unobserved():
            activate(None)
            loaded = users_modules()
            for name in loaded:
                top = name.partition(".")[0]
                spec = PathFinder.find_spec(top, self.paths)
                if spec and spec.origin and spec.origin != _file_of(loaded.get(top)):
                    self.names.add(name)

    def _swap(self) -> None:
        leaving = {name: sys.modules.pop(name) for name in self.names if name in sys.modules}
        sys.modules.update(self._aside)
        self._aside = leaving


def _file_of(module: ModuleType | None) -> str | None:
    file = getattr(module, "__file__", None)
    return file and os.path.realpath(file)


def activate(folder: Folder | None) -> None:
    """Put the folder's modules into `sys.modules`, in place of those of any other."""
    with IMPORT_LOCK:
        if folder is not Folder.active:
            for swapped in filter(None, (Folder.active, folder)):
                swapped._swap()
            Folder.active = folder


@contextmanager
def inside(folder: Folder | None) -> Iterator[None]:
    """Imports in the block are those of a file in the folder."""
    install_finder()
    calls = RUNNING.calls
    activate(folder)
    calls.append((folder, None))
    try:
        yield
    finally:
        calls.pop()
        activate(calls[-1][0] if calls else None)


def find_module(name: str, folder: Folder | None) -> ModuleSpec | None:
    """Where an import would find the module now. Nothing is run."""
    package, _, child = name.rpartition(".")
    if not package:
        return _find_top_level(name, folder)
    parent = find_module(package, folder)
    places = parent and parent.submodule_search_locations
    return PathFinder.find_spec(child, list(places)) if places else None


def _find_top_level(name: str, folder: Folder | None) -> ModuleSpec | None:
    """A neighbour hides the user's other modules, but no library."""
    finders = (finder for finder in sys.meta_path if finder is not _Finder)
    usual = next(filter(None, (finder.find_spec(name, None) for finder in finders)), None)
    if folder is None or (usual and not is_users_spec(usual)):
        return usual
    neighbour = PathFinder.find_spec(name, folder.paths)
    # As in Python, a folder without __init__.py comes last.
    return neighbour if neighbour and (neighbour.origin or not usual) else usual


class _SourceLoader(SourceFileLoader):
    """Python's cached bytecode misses an edit that keeps the file's size and its second."""

    def get_code(self, fullname: str) -> CodeType:
        with unobserved():  # It counts as a module, wherever its folder is moved.
            return compile(self.get_data(self.path), self.path, "exec", dont_inherit=True)


class _Finder:
    """Finds the user's modules for the user's code, and leaves all other imports alone."""

    @staticmethod
    def find_spec(name: str, path: Sequence[str] | None, target: Any = None) -> ModuleSpec | None:
        if not RUNNING.calls:
            return None
        folder, inputs = RUNNING.calls[-1][0], RUNNING.calls[0][1]
        with unobserved():
            spec = PathFinder.find_spec(name, path) if path else _find_top_level(name, folder)
        if spec is None or not is_users_spec(spec):
            return None
        if not _is_users(spec.origin, spec.submodule_search_locations):
            return spec  # Compiled code cannot be loaded a second time.
        if type(spec.loader) is SourceFileLoader:
            spec.loader = _SourceLoader(name, str(spec.origin))
        if folder is not None:
            folder.names.add(name)
        if inputs is not None:
            inputs.loaded.add(name)
        return spec


def install_finder() -> None:
    if _Finder not in sys.meta_path:
        sys.meta_path.insert(0, _Finder)
