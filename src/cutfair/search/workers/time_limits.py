"""Time limits: on work that the user did not ask for, and on one call of Python code."""

import ctypes
import os
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext, suppress
from dataclasses import dataclass
from numbers import Real
from types import FrameType
from typing import TypeVar

from cutfair.model.errors import InputError, OutOfTimeError
from cutfair.model.limits import NEVER, Deadline
from cutfair.model.own.imports import is_installed

Notify = Callable[[str], None]
Result = TypeVar("Result")
_SECONDS_BETWEEN_LOOKS = 0.05


def log_notice(message: str) -> None:
    """For a caller who gave no `notify`: to standard error, unless logging is set up otherwise."""
    import logging  # Every command imports this module, and none logs.

    logging.getLogger("cutfair").warning("cutfair: %s", message)


@dataclass(frozen=True)
class TimeLimit:
    """Seconds that the argument `name` sets, else the environment's `variable`, else `default`."""

    name: str
    default: float

    @property
    def variable(self) -> str:
        return f"CUTFAIR_{self.name.upper()}"

    def seconds(self, given: object = None) -> float:
        if given is None:
            given = os.environ.get(self.variable) or self.default
            with suppress(ValueError):
                given = float(given)
        if isinstance(given, Real) and not isinstance(given, bool) and float(given) > 0:
            return float(given)
        raise InputError(
            f"{self.name} (or {self.variable}) must be a positive number, not {given!r}"
        )


EXTRA_WORK = TimeLimit("extra_seconds", 60)
WORKER_WAIT = TimeLimit("wait_seconds", 1800)


class _Overdue(BaseException):
    """Not an `Exception`, so that the code which it stops is unlikely to catch it."""


class Alarm:
    """Limits each of many calls to any `seconds`. A call into C is stopped only as it returns."""

    def __init__(self, seconds: float | None) -> None:
        self._seconds, self._deadline = seconds, NEVER
        self._lock = threading.Lock()

    def call(self, function: Callable[[], Result]) -> Result:
        """Call it, inside a `watching` block. Past the limit, it always raises `OutOfTimeError`."""
        if self._seconds is None:
            return function()
        deadline = Deadline.after(self._seconds)
        try:
            try:
                self._deadline = deadline
                result = function()
            finally:
                with self._lock:
                    self._deadline = NEVER
        except (_Overdue, Exception):
            self._deadline = NEVER
            if not deadline.passed:
                raise
        if deadline.passed:
            raise OutOfTimeError("the time limit was reached")
        return result

    def watching(self) -> AbstractContextManager[None]:
        if self._seconds is None:
            return nullcontext()
        import networkx  # noqa: F401 (or the first call would be charged for loading it)

        is_main = threading.current_thread() is threading.main_thread()
        return self._by_signal() if is_main else self._by_thread()

    def _is_due(self, frame: FrameType | None) -> bool:
        """A library that is stopped as it loads stays broken, so it is left to finish."""
        while self._deadline.passed and frame and frame.f_code is not Alarm.call.__code__:
            is_loading = getattr(frame.f_globals.get("__spec__"), "_initializing", False)
            if is_loading and is_installed(frame.f_code.co_filename):
                return False
            frame = frame.f_back
        return self._deadline.passed

    @contextmanager
    def _by_signal(self) -> Iterator[None]:
        def look(_: int, frame: FrameType | None) -> None:
            if self._is_due(frame):
                raise _Overdue

        handler = signal.signal(signal.SIGALRM, look)
        timer = signal.setitimer(signal.ITIMER_REAL, *[_SECONDS_BETWEEN_LOOKS] * 2)
        try:
            yield
        finally:
            signal.setitimer(signal.ITIMER_REAL, *timer)
            signal.signal(signal.SIGALRM, handler)

    @contextmanager
    def _by_thread(self) -> Iterator[None]:
        """Dask runs its tasks in threads, which get no signals."""
        target, is_over = ctypes.c_ulong(threading.get_ident()), threading.Event()

        def look() -> None:
            while not is_over.wait(_SECONDS_BETWEEN_LOOKS):
                with self._lock:
                    if self._is_due(sys._current_frames().get(target.value)):
                        ctypes.pythonapi.PyThreadState_SetAsyncExc(
                            target, ctypes.py_object(_Overdue)
                        )

        threading.Thread(target=look, daemon=True).start()
        try:
            yield
        finally:
            is_over.set()
