"""What a user's function reads as it runs, recorded as a build system records it.

An *input* has a key, such as "file:limits.txt", and a *state*, such as a hash of that file.
Whatever has no state that can be compared, such as another program's answer, is a *doubt*. Three
rules hold:

1. Stored work is reused only if it has no doubt, and every recorded input still has its state.
2. No stored result mixes two states of a file, a module, a notion or a class. If one changes during
  a run, or differs on a worker, the run ends with `IncompleteError`.
3. Only what the user's function reads is recorded. cutfair's own work runs `unobserved`.

Reads are seen through an audit hook and a few wrappers (`_Hooks`), in whichever process runs the
function. Workers send a `Report` with each result, and the command's `Watch` brings them together.
"""

import builtins
import hashlib
import importlib
import importlib.util
import os
import stat
import sys
import threading
import uuid
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import wraps
from pathlib import Path
from types import ModuleType
from typing import Any, ClassVar, ParamSpec, TypeVar
from urllib.parse import unquote, urlsplit
from weakref import WeakValueDictionary

from cutfair.model.errors import FunctionError, IncompleteError
from cutfair.model.own import imports
from cutfair.model.own.definitions import defined
from cutfair.model.own.imports import RUNNING, Folder, unobserved

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")
States = dict[str, str]

_MISSING = "missing"
_KINDS_IN_WORDS = {
    "source": "its source file",
    "loaded": "the module {}",
    "namespace": "what its globals hold",
    "symmetry": "its promise of symmetry",
    "python": "Python",
    "library": "the library {}",
    "module": "the module {}",
    "contents": "what the module {} holds",
    "file": "the file {}",
    "listing": "the folder {}",
    "cwd": "the working folder",
    "variable": "the environment variable {}",
    "environment": "the environment",
    "notion": "the notion {}",
    "class": "the class {}",
}
# Results that rest on two states of one of these would be of no single function.
_NEVER_MIXED = ("file", "module", "notion", "class")
# A change in these may well leave the function what it was, as an audit can then confirm.
_SURROUNDING_CODE = ("source", "loaded", "namespace")
_INCIDENTAL = (*_SURROUNDING_CODE, "python", "library", "contents", "cwd", "environment", "doubt")

_DOUBTFUL_EVENTS = {
    **dict.fromkeys(
        ("subprocess.Popen", "os.system", "os.exec", "os.posix_spawn", "os.spawn", "os.fork"),
        "starts another program",
    ),
    **dict.fromkeys(("socket.connect", "socket.bind", "socket.sendto"), "uses the network"),
    **dict.fromkeys(("ctypes.dlopen", "ctypes.dlsym"), "calls compiled code through ctypes"),
    "builtins.input": "reads standard input",
    "os.chdir": "changes the working folder",
}
_CHANGING_EVENTS = {"os.rename": 2, "os.remove": 1, "os.mkdir": 1, "os.rmdir": 1, "os.truncate": 1}
_EVENTS = frozenset(
    ["open", "os.listdir", "os.scandir", "sqlite3.connect", *_DOUBTFUL_EVENTS, *_CHANGING_EVENTS]
)
_SIDE_FILES = ("__pycache__", "-wal", "-shm", "-journal")
# An upgrade does not change a library that this process has loaded already.
_LOADED_LIBRARIES: dict[str, tuple[object, str]] = {}


def hash_of(content: object) -> str:
    data = content if isinstance(content, bytes) else ascii(content).encode()
    return hashlib.sha256(data).hexdigest()[:32]


def _kind(key: str) -> str:
    return key.partition(":")[0]


def in_words(key: str) -> str:
    """
    >>> in_words("file:limits.txt"), in_words("doubt:uses threads")
    ('the file limits.txt has changed', 'it uses threads')
    """
    kind, _, name = key.partition(":")
    if kind == "doubt":
        return f"it {name}"
    return f"{_KINDS_IN_WORDS.get(kind, 'something that it reads').format(name)} has changed"


def _signature(path: str) -> object:
    """Changes whenever the file does, and costs less than its hash."""
    try:
        facts = os.stat(path)  # noqa: PTH116
    except (OSError, ValueError):
        return None
    if not stat.S_ISREG(facts.st_mode):
        return stat.S_IFMT(facts.st_mode)
    return facts.st_ino, facts.st_size, facts.st_mtime_ns, facts.st_ctime_ns


def file_state(path: str) -> str:
    try:
        if Path(path).is_file():
            with Path(path).open("rb") as file:
                return hashlib.file_digest(file, "sha256").hexdigest()[:32]
        link = Path(path).readlink() if Path(path).is_symlink() else ""
        return f"no regular file {link}" if Path(path).exists() else _MISSING
    except (OSError, ValueError) as error:
        return type(error).__name__


def _listing_state(path: str) -> str:
    try:
        names = [entry.name for entry in Path(path).iterdir()]
    except (OSError, ValueError):
        return _MISSING
    return hash_of(sorted(name for name in names if not name.endswith(_SIDE_FILES)))


def _library_state(name: str, folder: Folder | None) -> str:
    module = sys.modules.get(name)
    if module is None:
        return _installed_state(name, folder)
    if name not in _LOADED_LIBRARIES or _LOADED_LIBRARIES[name][0] is not module:
        _LOADED_LIBRARIES[name] = module, _installed_state(name, folder)
    return _LOADED_LIBRARIES[name][1]


def _installed_state(name: str, folder: Folder | None) -> str:
    """Its first file and its version; where the version is not to be found, all its files."""
    spec = imports.find_module(name, folder)
    if spec is None:
        return _MISSING
    places = [Path(place) for place in spec.submodule_search_locations or [str(spec.origin)]]
    versions = sorted(
        record.name for place in places for record in place.parent.glob(f"{name}-*.dist-info")
    )
    patterns = () if versions else ("*.py", "*.so")
    files = sorted(file for place in places for kind in patterns for file in place.rglob(kind))
    signatures = [_signature(str(file)) for file in files]
    return hash_of((file_state(str(spec.origin)), versions, signatures))


def _is_standard(name: str) -> bool:
    top = name.partition(".")[0]
    return top in sys.stdlib_module_names or top == "cutfair" or top in imports.MAIN_MODULES


@dataclass(frozen=True)
class Report:
    """What one process has seen of a function's inputs."""

    states: States
    written: frozenset[str]


class Inputs:
    """The inputs of one function during one command, or one call from Python.

    `token` is its name in every process. `given` holds the states that were settled when the
    function was taken, and `states` all that this process has seen.
    """

    present: ClassVar["WeakValueDictionary[str, Inputs]"] = WeakValueDictionary()

    def __init__(self, subject: str, folder: Folder | None, token: str | None = None) -> None:
        self.subject, self.folder, self.token = subject, folder, token or uuid.uuid4().hex
        self.given: States = {}
        self.states: States = {}
        # The user's modules that the function itself has caused to be loaded.
        self.loaded: set[str] = set()
        self.imports_seen: set[tuple[object, ...]] = set()
        # Of two functions that share a cache only the first reads the file, so each takes in what
        # its `partners` read: those that have one of its `stores`.
        self.stores: set[int] = set()
        self.partners: list[Inputs] = []
        self._seen_elsewhere: States = {}
        self._written: set[str] = set()
        self._signatures: dict[str, object] = {}
        self._modules_counted = 0
        Inputs.present[self.token] = self

    def state_of(self, key: str) -> str | None:
        """The present state. A doubt has none."""
        kind, _, name = key.partition(":")
        match kind:
            case "file":
                return file_state(name)
            case "listing":
                return _listing_state(name)
            case "variable":
                return hash_of(os.environ[name]) if name in os.environ else _MISSING
            case "environment":
                return hash_of(sorted(os.environ.items()))
            case "cwd":
                return hash_of(str(Path.cwd()))
            case "python":
                return sys.version.split()[0]
            case "library":
                return _library_state(name, self.folder)
            case "module":
                spec = imports.find_module(name, self.folder)
                return _MISSING if spec is None else file_state(spec.origin or os.curdir)
            case "contents" | "notion" | "class":
                return self._state_in_memory(kind, name)
        return self.given.get(key)

    def _state_in_memory(self, kind: str, name: str) -> str:
        from cutfair.model.own.digests import Fingerprint

        if kind != "contents":
            definition = defined("notion" if kind == "notion" else "class").get(name)
            return _MISSING if definition is None else Fingerprint(definition).digest
        with imports.inside(self.folder):
            module = sys.modules.get(name)
            return _MISSING if module is None else Fingerprint(module, alone=module).digest

    def changes(self, recorded: Mapping[str, str]) -> list[str]:
        """The keys of the recorded inputs that cannot be shown to be unchanged."""
        with unobserved():
            return [key for key, state in recorded.items() if not self._is_unchanged(key, state)]

    def _is_unchanged(self, key: str, recorded: str) -> bool:
        now = self.state_of(key)
        if _kind(key) != "contents":
            return now == recorded
        # "new" marks a module that the function loaded itself: its files decide what it holds.
        origin, _, digest = recorded.partition(" ")
        return origin == "new" if now == _MISSING else now == digest

    def contradicts(self, recorded: Mapping[str, str]) -> bool:
        """Whether work with these inputs is plainly that of another function."""
        essential = {key: state for key, state in recorded.items() if _kind(key) not in _INCIDENTAL}
        return bool(self.changes(essential))

    def changes_in_code(self, recorded: Mapping[str, str]) -> list[str]:
        """Those of the `changes` that are in the user's code around the function."""
        return [key for key in self.changes(recorded) if _kind(key) in _SURROUNDING_CODE]

    def doubt(self, action: str) -> None:
        self.states[f"doubt:{action}"] = ""

    def note(self, key: str) -> None:
        if key not in self.states:
            with unobserved():
                self.states[key] = self.state_of(key) or ""

    def note_file(self, path: str, *, is_opened: bool) -> None:
        if path not in self._signatures and not imports.is_installed(os.path.abspath(path)):  # noqa: PTH100
            self._signatures[path] = _signature(path)
            self.note(f"file:{path}")
        is_stream = self._signatures.get(path) in (stat.S_IFIFO, stat.S_IFCHR, stat.S_IFSOCK)
        if is_opened and is_stream and path != os.devnull:
            self.doubt(f"reads {path}, which is no regular file")

    def note_written(self, path: str) -> None:
        self._written.add(os.path.abspath(path))  # noqa: PTH100

    def note_module(self, name: str) -> None:
        """One that the function imports, or tries to; and the user's others that it leads to."""
        from cutfair.model.own.digests import Fingerprint

        module = sys.modules.get(name)
        if module is None or not imports.is_users_module(module):
            self.note(f"module:{name}")
        elif (key := f"contents:{name}") not in self.states:
            self.note(f"module:{name}")
            fingerprint = Fingerprint(module, alone=module)
            self.states[key] = f"{'new' if name in self.loaded else 'old'} {fingerprint.digest}"
            if name not in self.loaded:
                fingerprint.clear_caches()
                for action in fingerprint.doubts:
                    self.doubt(action)
            if fingerprint.is_reflective:
                self.doubt(f"imports {name}, which looks up globals or modules by their names")
            for reached in fingerprint.modules:
                self.note_module(reached.__name__)

    def report(self) -> Report:
        """All that is known. `IncompleteError` if a file has changed since it was read."""
        with unobserved():
            self._note_libraries()
            for path, signature in self._signatures.copy().items():
                if not self._doubt_if_written(path) and _signature(path) != signature:
                    raise self.mixture_error(f"file:{path}")
            states = self._seen_elsewhere.copy()
            self._unite(states, self.states.copy())
        for partner in self.partners:
            read = partner._seen_elsewhere | partner.states
            states = {key: read[key] for key in read.keys() - partner.given.keys()} | states
        return Report(self.states | states, frozenset(self._written))

    def _note_libraries(self) -> None:
        """Any library that is loaded may have been used, since using one leaves no trace."""
        if self._modules_counted != len(sys.modules):
            self._modules_counted = len(sys.modules)
            for name, module in sys.modules.copy().items():
                is_top = name.isidentifier() and module is not None and not _is_standard(name)
                if is_top and not imports.is_users_module(module):
                    self.note(f"library:{name}")

    def _doubt_if_written(self, path: str) -> bool:
        if is_written := os.path.abspath(path) in self._written:  # noqa: PTH100
            self.doubt(f"both reads and writes {path}")
        return is_written

    def add(self, report: Report) -> None:
        """Take in what a worker has seen. `IncompleteError` if it ran another function."""
        self._written |= report.written
        with unobserved():
            for key, state in report.states.items():
                if key not in self._seen_elsewhere:
                    self._require_ours(key, state)
            self.combine(report.states)

    def _require_ours(self, key: str, theirs: str) -> None:
        """A worker may read files that this machine lacks, but not other versions of ours."""
        is_compared = _kind(key) in _NEVER_MIXED or (_kind(key), theirs[:3]) == ("contents", "new")
        is_ours = is_compared and self.state_of(key) != _MISSING
        if is_ours and not self._is_unchanged(key, theirs):
            self._note_mixture(key)

    def combine(self, states: Mapping[str, str]) -> None:
        """Take in what another process has seen."""
        self._unite(self._seen_elsewhere, states)

    def _unite(self, known: States, more: Mapping[str, str]) -> None:
        for key, state in more.items():
            if known.setdefault(key, state) != state and _kind(key) != "contents":
                self._note_mixture(key)

    def _note_mixture(self, key: str) -> None:
        kind, _, name = key.partition(":")
        if kind not in (*_NEVER_MIXED, "contents"):
            self.doubt(f"ran while {in_words(key)}")
        elif kind != "file" or not self._doubt_if_written(name):
            raise self.mixture_error(key)

    def mixture_error(self, key: str) -> IncompleteError:
        return IncompleteError(
            f"{in_words(key)} while {self.subject} was running, or a worker has another version "
            "of it. No result from both is kept: run the same command again"
        )


def conflict(first: Mapping[str, str], second: Mapping[str, str]) -> bool:
    """Whether two records are plainly those of different functions."""
    shared = (key for key in first.keys() & second.keys() if _kind(key) not in _INCIDENTAL)
    return any(first[key] != second[key] for key in shared)


def essential_hash(recorded: Mapping[str, str]) -> str:
    """A hash that two records share only if they do not `conflict`."""
    return hash_of(sorted(item for item in recorded.items() if _kind(item[0]) not in _INCIDENTAL))


def observer() -> Inputs | None:
    """The inputs of the outermost user's function that this thread is running, if any."""
    return RUNNING.calls[0][1] if RUNNING.calls else None


def _path_of(given: object) -> str | None:
    return os.fsdecode(given) if isinstance(given, str | bytes | os.PathLike) else None


def _on_event(event: str, arguments: tuple[Any, ...]) -> None:
    if event not in _EVENTS or not _Hooks.users or (inputs := observer()) is None:
        return
    # The folders that an import searches count as the module that it finds.
    if event != "open" and sys._getframe(1).f_code.co_filename.startswith("<frozen importlib"):
        return
    with unobserved():
        if event in _DOUBTFUL_EVENTS:
            inputs.doubt(_DOUBTFUL_EVENTS[event])
        elif event in _CHANGING_EVENTS:
            for path in filter(None, map(_path_of, arguments[: _CHANGING_EVENTS[event]])):
                inputs.note_written(path)
        elif event == "open":
            _note_opening(inputs, arguments[0], arguments[2])
        elif event == "sqlite3.connect":
            if (address := _path_of(arguments[0])) not in (None, "", ":memory:"):
                inputs.doubt("opens a database")
                # It may be the very catalog that this command writes.
                inputs.note_written(unquote(urlsplit(str(address)).path))
        else:
            path = _path_of(arguments[0]) or os.curdir
            if not imports.is_installed(os.path.abspath(path)):  # noqa: PTH100
                inputs.note(f"listing:{path}")


def _note_opening(inputs: Inputs, file: object, flags: int) -> None:
    if file == 0:
        inputs.doubt("reads standard input")
    if (path := _path_of(file)) is None:
        return
    with suppress(ValueError):  # Cached bytecode is read in place of its source.
        path = importlib.util.source_from_cache(path) if path.endswith(".pyc") else path
    if flags & (os.O_WRONLY | os.O_RDWR):
        inputs.note_written(path)
    if not flags & os.O_WRONLY:
        inputs.note_file(path, is_opened=True)


def _noting(real: Callable[..., Any], note: Callable[..., None]) -> Callable[..., Any]:
    @wraps(real)
    def noted(*arguments: Any, **keywords: Any) -> Any:
        if (inputs := observer()) is not None:
            with unobserved():
                note(inputs, *arguments, **keywords)
        return real(*arguments, **keywords)

    # shutil asks these sets what a function can do.
    for able in (os.supports_dir_fd, os.supports_fd, os.supports_follow_symlinks):
        if real in able:
            able.add(noted)
    return noted


def _note_probe(inputs: Inputs, path: object = None, *_: object, **__: object) -> None:
    if (text := _path_of(path)) is not None:
        inputs.note_file(text, is_opened=False)


def _import(name: str, package: str | None, members: Any, real: Callable[[], Any]) -> Any:
    """Run an import of the user's function, and note the modules that it asks for."""
    inputs, folder = observer(), RUNNING.calls[-1][0]
    if inputs is None or _is_standard(name):
        if inputs and name in imports.MAIN_MODULES and "namespace" not in inputs.given:
            inputs.doubt("imports the script")
        if name in sys.modules:
            return real()
        with unobserved():
            return real()
    request = name, package, *members
    with imports.IMPORT_LOCK:
        imports.activate(folder)
        if request in inputs.imports_seen:
            return real()
        name = importlib.util.resolve_name(name, package) if package else name
        top = name.partition(".")[0]
        with unobserved():
            is_users = _is_users(top, folder)
        try:
            if is_users:
                return real()
            # What a library reads as it loads counts as its version.
            with unobserved():
                return real()
        finally:
            inputs.imports_seen.add(request)
            with unobserved():
                _note_import(inputs, name if is_users else top, members if is_users else None)


def _is_users(name: str, folder: Folder | None) -> bool:
    if name in sys.modules:
        return imports.is_users_module(sys.modules[name])
    spec = imports.find_module(name, folder) if name.isidentifier() else None
    return spec is not None and imports.is_users_spec(spec)


def _note_import(inputs: Inputs, name: str, members: Any) -> None:
    if members is None:
        module = sys.modules.get(name)
        if isinstance(module, ModuleType) and module.__spec__ is None:
            inputs.doubt(f"imports {name}, which has no file")
        elif name.isidentifier() and not _is_standard(name):
            inputs.note(f"library:{name}")
        return
    parts = name.split(".")
    packages = [".".join(parts[:end]) for end in range(1, len(parts) + 1)]
    children = [f"{name}.{member}" for member in members if member != "*"]
    for module_name in (*packages, *children):
        inputs.note_module(module_name)


def _import_statement(real: Callable[..., Any]) -> Callable[..., Any]:
    def noted(
        name: str, globals: Any = None, locals: Any = None, fromlist: Any = (), level: int = 0
    ) -> Any:
        if not RUNNING.calls:
            return real(name, globals, locals, fromlist, level)
        package = (globals or {}).get("__package__") if level else None
        request = "." * level + name, package, fromlist or ()
        return _import(*request, lambda: real(name, globals, locals, fromlist, level))

    return noted


def _import_by_name(real: Callable[..., Any]) -> Callable[..., Any]:
    def noted(name: str, package: str | None = None, level: int = 0) -> Any:
        if not RUNNING.calls:
            return real(name, package, level)
        request = "." * level + name, package if level else None, ()
        return _import(*request, lambda: real(name, package, level))

    return noted


def _wrappers() -> list[tuple[Any, str, Callable[..., Any]]]:
    """Each function for which Python raises no audit event: its owner, name and wrapper."""
    environ = type(os.environ)
    notes: dict[tuple[Any, str], Callable[..., None]] = {
        **dict.fromkeys([(os, "stat"), (os, "lstat"), (os, "access")], _note_probe),
        (threading.Thread, "start"): lambda inputs, _: inputs.doubt("uses threads"),
        (os, "getcwd"): lambda inputs: inputs.note("cwd"),
        (environ, "__getitem__"): lambda inputs, _, key: inputs.note(f"variable:{_path_of(key)}"),
        (environ, "__iter__"): lambda inputs, _: inputs.note("environment"),
    }
    machinery = sys.modules["importlib._bootstrap"]
    return [
        *((*place, _noting(getattr(*place), note)) for place, note in notes.items()),
        (builtins, "__import__", _import_statement(builtins.__import__)),
        (machinery, "_gcd_import", _import_by_name(machinery._gcd_import)),
    ]


class _Hooks:
    """The wrappers are in place only while some thread is watching. An audit hook never goes."""

    users = 0
    _lock = threading.Lock()
    _is_audited = False
    _replaced: tuple[tuple[Any, str, Any], ...] = ()

    @classmethod
    def hold(cls) -> None:
        with cls._lock:
            if not cls._is_audited:
                sys.addaudithook(_on_event)
                cls._is_audited = True
            if not cls.users:
                wrappers = _wrappers()
                cls._replaced = tuple(
                    (owner, name, getattr(owner, name)) for owner, name, _ in wrappers
                )
                for owner, name, wrapper in wrappers:
                    setattr(owner, name, wrapper)
            cls.users += 1

    @classmethod
    def release(cls) -> None:
        with cls._lock:
            cls.users -= 1
            for owner, name, real in () if cls.users else cls._replaced:
                setattr(owner, name, real)


class _Current(threading.local):
    watch: "Watch | None" = None


_CURRENT = _Current()


class Watch:
    """The inputs of all the user's functions in one command, or one call from Python."""

    def __init__(self) -> None:
        self.inputs: list[Inputs] = []

    @staticmethod
    def current() -> "Watch | None":
        return _CURRENT.watch

    def add(self, inputs: Inputs) -> None:
        if not self.inputs:
            importlib.invalidate_caches()
            _Hooks.hold()
        for other in self.inputs:
            if not other.stores.isdisjoint(inputs.stores):
                other.partners.append(inputs)
                inputs.partners.append(other)
        self.inputs.append(inputs)

    def close(self) -> None:
        if self.inputs:
            _Hooks.release()
        for inputs in self.inputs:
            with imports.inside(inputs.folder):
                for name in sorted(inputs.loaded, reverse=True):
                    imports.unload(name)


@contextmanager
def _blaming_changes(watched: Iterable[Inputs]) -> Iterator[None]:
    """A function whose file changes under it may fail or waver through no fault of its own."""
    try:
        yield
    except FunctionError:
        for inputs in watched:
            inputs.report()
        raise


def watching_inputs(command: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
    """For a function of the API that stores or reuses work on the user's functions."""

    @wraps(command)
    def watched(*arguments: Arguments.args, **keywords: Arguments.kwargs) -> Result:
        outer, watch = _CURRENT.watch, Watch()
        _CURRENT.watch = watch
        try:
            with _blaming_changes(watch.inputs):
                result = command(*arguments, **keywords)
            for inputs in watch.inputs:
                inputs.report()
            return result
        finally:
            _CURRENT.watch = outer
            watch.close()

    return watched


@dataclass(frozen=True)
class _ReportingTask:
    """Runs a task in a worker, and adds what the functions of these `tokens` have read there."""

    function: Callable[[Any], Any]
    tokens: tuple[str, ...]

    def __call__(self, task: object) -> tuple[Any, dict[str, Report]]:
        _Hooks.hold()
        try:
            with _blaming_changes(self._present()):
                result = self.function(task)
        finally:
            _Hooks.release()
        return result, {inputs.token: inputs.report() for inputs in self._present()}

    def _present(self) -> Iterator[Inputs]:
        return filter(None, map(Inputs.present.get, self.tokens))


def reporting(
    function: Callable[[Any], Result],
) -> tuple[Callable[[Any], Any], Callable[[Any], Result]]:
    """A wrapper of the function for workers, and what turns its answer back into a result."""
    watch = Watch.current()
    if watch is None or not watch.inputs:
        return function, lambda result: result
    by_token = {inputs.token: inputs for inputs in watch.inputs}

    def received(answer: tuple[Result, dict[str, Report]]) -> Result:
        result, reports = answer
        for token, report in reports.items():
            by_token[token].add(report)
        return result

    return _ReportingTask(function, tuple(by_token)), received
