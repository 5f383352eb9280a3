"""Running out of memory, in the forms that it takes in Python and in a solver's C++."""

import ctypes
import errno
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, NoReturn

# How the loader and the interpreter report a failed allocation, where it is no MemoryError.
_SYMPTOMS = {
    ImportError: ("failed to map segment", "cannot map zero-fill", "annot allocate memory"),
    RuntimeError: ("can't start new thread", "can't allocate"),
    SystemError: ("without exception set", "without setting an exception"),
}
_CPP_RUNTIME = "libc++abi.dylib" if sys.platform == "darwin" else "libstdc++.so.6"
_Handler = ctypes.CFUNCTYPE(None)


def is_out_of_memory(error: BaseException | None) -> bool:
    """Whether the error, or one that led to it, is a failed allocation."""
    while error is not None:
        if isinstance(error, MemoryError):
            return True
        if isinstance(error, OSError) and error.errno == errno.ENOMEM:
            return True
        if any(symptom in str(error) for symptom in _SYMPTOMS.get(type(error), ())):
            return True
        error = error.__cause__ or error.__context__
    return False


@contextmanager
def instead_of_aborting(end: Callable[[], NoReturn]) -> Iterator[None]:
    """Call `end` if C++ runs out of memory where nothing catches it, as the SAT solver does.

    The C++ runtime cannot go back to Python then, so `end` must leave by `os._exit`.
    """
    try:
        runtime = ctypes.CDLL(_CPP_RUNTIME)
    except OSError:
        yield
        return
    set_terminate = runtime["_ZSt13set_terminatePFvvE"]
    thrown_type = runtime["__cxa_current_exception_type"]
    set_terminate.restype = _Handler
    # A type_info holds a pointer to its virtual table, and then its name.
    thrown_type.restype = ctypes.POINTER(ctypes.c_char_p)
    # A thread's first exception needs memory of its own, so that is taken now.
    runtime["__cxa_get_globals"]()

    def terminate() -> None:
        name = thrown[1] if (thrown := thrown_type()) else b""
        if b"OutOfMemory" in name or b"bad_alloc" in name:
            end()
        previous()

    def unraisable(report: Any) -> None:
        # Cleaning up fails too, and Python would print a traceback for each object.
        if not is_out_of_memory(report.exc_value):
            previous_hook(report)

    handler = _Handler(terminate)
    previous = set_terminate(handler)
    previous_hook, sys.unraisablehook = sys.unraisablehook, unraisable
    try:
        yield
    finally:
        sys.unraisablehook = previous_hook
        set_terminate(previous)
