"""Worker processes that each hold one task at a time, so that a death loses a known task."""

import ctypes
import gc
import os
import pickle
import signal
import subprocess
import sys
import threading
import time
import traceback
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from typing import Any, NoReturn, Self

import multiprocess
from multiprocess.connection import Connection, wait
from multiprocess.reduction import ForkingPickler

from cutfair.model.errors import CutfairError
from cutfair.search.workers.memory import instead_of_aborting, is_out_of_memory

_PR_SET_PDEATHSIG = 1
_OUT_OF_MEMORY_STATUS = 112
_OBJECTS_BETWEEN_COLLECTIONS = 50_000
# Forked workers start at once. Elsewhere the system's own libraries do not survive a fork.
_FORKS = sys.platform == "linux"
_BOOTSTRAP = (
    "import sys; sys.path[:] = sys.argv[3:]; from cutfair.search.workers import pool; "
    "pool.serve_spawned(int(sys.argv[1]), int(sys.argv[2]))"
)


class WorkerLostError(Exception):
    """The worker died before it answered."""


@dataclass(frozen=True)
class Reply:
    value: Any


class Pool:
    """Starts a worker whenever a task finds none idle, and kills them all at the end.

    A worker is known by its pipe. It is busy exactly while that pipe has a ticket, the caller's own
    label for the task, and `next_outcome` returns each ticket once, even if the worker dies.
    """

    def __init__(self, function: Callable[[Any], Any]) -> None:
        self._function = function
        self._processes: dict[Any, Any] = {}
        self._tickets: dict[Any, Any] = {}

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        for process in self._processes.values():
            process.kill()
        for pipe in list(self._processes):
            self._remove_worker(pipe)

    @property
    def busy(self) -> int:
        return len(self._tickets)

    def submit(self, task: object, ticket: object) -> None:
        """Start the task; `next_outcome` gives the ticket back."""
        idle = (pipe for pipe in self._processes if pipe not in self._tickets)
        pipe = next(idle, None) or self._start_worker()
        self._tickets[pipe] = ticket
        # A worker that died while idle is noticed when its answer is due.
        with suppress(ConnectionError):
            # multiprocess's own pickler is written in Python, and many times slower.
            pipe.send_bytes(pickle.dumps(task))

    def next_outcome(self) -> tuple[Any, Reply | BaseException]:
        pipe = wait(list(self._tickets))[0]
        ticket = self._tickets.pop(pipe)
        try:
            message = pipe.recv_bytes()
        except (EOFError, OSError):
            status = self._remove_worker(pipe)
            if status == _OUT_OF_MEMORY_STATUS:
                return ticket, MemoryError("a worker ran out of memory")
            cause = f"by signal {-status}" if status < 0 else f"with status {status}"
            return ticket, WorkerLostError(f"ended {cause}")
        return ticket, pickle.loads(message)

    def _start_worker(self) -> Any:
        ours, theirs = multiprocess.Pipe()
        # Lambdas, and functions of the main module, go as code, with the globals that they use.
        pickled = None if _FORKS else ForkingPickler.dumps(self._function, recurse=True)
        # A Ctrl-C must not reach the worker before it has chosen to ignore it.
        mask = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
        try:
            self._processes[ours] = _fork(self._function, theirs) if _FORKS else _Spawned(theirs)
        finally:
            theirs.close()
            signal.pthread_sigmask(signal.SIG_SETMASK, mask)
        if pickled is not None:
            with suppress(ConnectionError):
                ours.send_bytes(pickled)
        return ours

    def _remove_worker(self, pipe: Any) -> int:
        process = self._processes.pop(pipe)
        process.kill()
        process.join()
        pipe.close()
        return int(process.exitcode or 0)


def _fork(function: Callable[[Any], Any], pipe: Any) -> Any:
    process = multiprocess.get_context("fork").Process(
        target=_serve, args=(function, pipe, os.getpid()), daemon=True
    )
    process.start()
    return process


class _Spawned:
    """A fresh interpreter. Unlike those of multiprocess, it never runs the caller's script."""

    def __init__(self, pipe: Any) -> None:
        arguments = map(str, [pipe.fileno(), os.getpid(), *sys.path])
        self._process = subprocess.Popen(
            [sys.executable, "-c", _BOOTSTRAP, *arguments],
            stdin=subprocess.DEVNULL,
            pass_fds=[pipe.fileno()],
        )
        self.kill, self.join = self._process.kill, self._process.wait

    @property
    def exitcode(self) -> int | None:
        return self._process.returncode


def serve_spawned(descriptor: int, parent: int) -> None:
    """The main function of a spawned worker. The first message on its pipe is the function."""
    pipe = Connection(descriptor)
    with suppress(EOFError, ConnectionError):
        pickled = pipe.recv_bytes()
        # Unpacked within a task, so that a failure reaches the caller as that task's error.
        unpacked = cache(lambda: ForkingPickler.loads(pickled))
        _serve(lambda task: unpacked()(task), pipe, parent)


def _serve(function: Callable[[Any], Any], pipe: Any, parent: int) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    _die_with(parent)
    # The collector would touch, and so copy, the memory that a fork shares. Tasks make few cycles.
    gc.freeze()
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    with instead_of_aborting(_exit_out_of_memory), suppress(EOFError, ConnectionError):
        try:
            while True:
                pipe.send_bytes(_outcome(function, pipe.recv_bytes()))
        except MemoryError:
            _exit_out_of_memory()


def _exit_out_of_memory() -> NoReturn:
    """Sending a message would need memory, so the exit status reports the cause."""
    os._exit(_OUT_OF_MEMORY_STATUS)


def _outcome(function: Callable[[Any], Any], task: bytes) -> bytes:
    try:
        return pickle.dumps(Reply(function(pickle.loads(task))))
    except Exception as error:
        if is_out_of_memory(error):
            _exit_out_of_memory()
        if not isinstance(error, CutfairError):
            error.add_note(f"In a worker:\n{traceback.format_exc()}")
        return pickle.dumps(error)


def _die_with(parent: int) -> None:
    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(0.2)
        os._exit(1)

    # The kernel's signal works even while a solver holds the interpreter's lock.
    if sys.platform == "linux" and ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL) == 0:
        if os.getppid() != parent:
            os._exit(1)
    else:
        threading.Thread(target=watch, daemon=True).start()
