"""Running tasks on the workers of a dask.distributed scheduler."""

import importlib
import logging
import math
import pickle
import time
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager
from itertools import islice
from threading import Event
from typing import Any

from cutfair.model import VERSION
from cutfair.model.errors import IncompleteError, InputError
from cutfair.model.limits import Deadline
from cutfair.model.own.inputs import reporting
from cutfair.search.workers import Result, Task
from cutfair.search.workers.time_limits import WORKER_WAIT, Notify

_CONNECT_SECONDS = 10
_FETCH_SECONDS = 2.0
_RECOUNT_SECONDS = 2.0
_TASKS_FOR_EACH_THREAD = 3


@contextmanager
def connect(
    address: str, notify: Notify, wait_seconds: float | None = None
) -> Iterator["DaskExecutor"]:
    """An executor on the scheduler at `address`, whose workers all run this version.

    It gives up once the scheduler has had no worker for `wait_seconds`.
    """
    wait_limit = WORKER_WAIT.seconds(wait_seconds)
    try:
        import distributed
    except ImportError:
        raise InputError("a scheduler needs the extra `cluster`: pip install distributed") from None
    if not address.strip():
        # Given no address, Dask would start a cluster of its own.
        raise InputError("the scheduler's address is empty")
    dask: Any = distributed
    with _without_dask_logs():
        try:
            client = dask.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError, TypeError, RuntimeError) as error:
            raise InputError(f"cannot reach a scheduler at {address}: {error}") from None
        with client:
            executor = DaskExecutor(dask, client, notify, wait_limit)
            executor.require_same_version()
            yield executor


@contextmanager
def _without_dask_logs() -> Iterator[None]:
    """Dask logs a traceback for each lost connection; the error that follows says enough."""
    logger = logging.getLogger("distributed")
    level = logger.level
    logger.setLevel(logging.CRITICAL)
    try:
        yield
    finally:
        logger.setLevel(level)


def _version_checking_call() -> Callable[[bytes | None], tuple[str, Any]]:
    """A function for the workers that gives their version, and runs a task only if it is ours.

    As a nested function it is pickled whole, so it works where cutfair differs or is missing.
    """
    wanted = VERSION

    def call(payload: bytes | None) -> tuple[str, Any]:
        try:
            # The worker"s own cutfair, which may be any release.
            installed = importlib.import_module("cutfair").__version__
        except ImportError:
            return "no cutfair", None
        if installed != wanted or payload is None:
            return f"cutfair {installed}", None
        function, task = pickle.loads(payload)
        return f"cutfair {installed}", pickle.dumps(function(task))

    return call


def _require_ours(version: str, worker: str) -> None:
    if version != f"cutfair {VERSION}":
        raise InputError(f"{worker} has {version}, but this is cutfair {VERSION}")


class DaskExecutor:
    """Dask itself hands the tasks of a lost worker to another, a bounded number of times."""

    def __init__(self, dask: Any, client: Any, notify: Notify, wait_limit: float) -> None:
        self._dask, self._client, self._notify = dask, client, notify
        self._call = _version_checking_call()
        self._any_is_done = Event()
        self._threads, self._counted = 0, -math.inf
        self._wait_limit, self._fetch_seconds = wait_limit, _FETCH_SECONDS
        self._give_up: Deadline | None = None

    @property
    def workers(self) -> int:
        """The cluster's threads; workers come and go, so they are counted again and again."""
        if time.monotonic() >= self._counted + _RECOUNT_SECONDS:
            with self._translating_errors():
                threads = sum(self._client.nthreads().values())
            if threads:
                self._give_up = None
            elif self._give_up is None:
                self._give_up = Deadline.after(self._wait_limit)
                self._notify(
                    f"the scheduler has no workers; waiting up to {self._wait_limit:g} s for some "
                    f"({WORKER_WAIT.variable} sets this)"
                )
            self._threads, self._counted = threads, time.monotonic()
        return max(1, self._threads)

    def require_same_version(self) -> None:
        """Refuse early. A worker that joins later, or fails to answer, is checked by each task."""
        with self._translating_errors():
            answers = self._client.run(self._call, None, on_error="ignore")
        for worker, (version, _) in answers.items():
            _require_ours(version, f"the worker {worker}")

    def run(
        self, function: Callable[[Task], Result], tasks: Iterable[Task]
    ) -> Generator[tuple[Task, Result], None, None]:
        waiting = iter(tasks)
        reported, received = reporting(function)
        running: dict[Any, Task] = {}
        try:
            while True:
                room = _TASKS_FOR_EACH_THREAD * self.workers - len(running)
                for task in islice(waiting, max(0, room)):
                    running[self._submit(pickle.dumps((reported, task)))] = task
                if not running:
                    return
                if self._give_up and self._give_up.passed:
                    raise IncompleteError(
                        f"the scheduler has had no workers for {self._wait_limit:g} s. Finished "
                        "work is safe: start workers and run the same command again to go on"
                    )
                for future in self._finished(list(running)):
                    if (answer := self._fetch(future)) is None:
                        break
                    version, result = answer
                    _require_ours(version, "a worker")
                    future.release()
                    yield running.pop(future), received(pickle.loads(result))
        finally:
            for future in running:
                future.release()

    def _submit(self, payload: bytes) -> Any:
        with self._translating_errors():
            future = self._client.submit(self._call, payload, pure=False)
            future.add_done_callback(lambda _: self._any_is_done.set())
        return future

    def _fetch(self, future: Any) -> Any:
        """None if the result went with its worker: Dask would wait for ever for another."""
        with self._translating_errors():
            try:
                answer = future.result(timeout=self._fetch_seconds)
            except TimeoutError:
                if future.status == "error":
                    raise
                # It may only be large, or the network slow.
                self._fetch_seconds *= 2
                return None
        self._fetch_seconds = _FETCH_SECONDS
        return answer

    def _finished(self, futures: list[Any]) -> list[Any]:
        """Those that are done; it waits a short while if none is."""
        # Dask's own `wait` works only for the default client, which is the caller's to set.
        self._any_is_done.clear()
        if not any(future.done() for future in futures):
            self._any_is_done.wait(_RECOUNT_SECONDS)
        return [future for future in futures if future.done()]

    @contextmanager
    def _translating_errors(self) -> Iterator[None]:
        try:
            yield
        except self._dask.KilledWorker as error:
            raise IncompleteError(
                f"{error.allowed_failures + 1} workers died on one task"
            ) from None
        except Exception as error:
            if isinstance(error, CancelledError | OSError) or self._client.status != "running":
                raise IncompleteError(
                    "lost the connection to the scheduler; run the same command again to go on"
                ) from error
            raise
