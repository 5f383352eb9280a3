"""Running many tasks on local workers, or on a cluster.

Each task gives exactly one result, or the whole run ends with an error. A task whose worker dies is
run again, so it must be safe to repeat: it only computes, and the caller stores its result.
"""

import os
from collections import deque
from collections.abc import Callable, Generator, Iterable
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass
from typing import Protocol, TypeVar

from cutfair.model.errors import IncompleteError, InputError
from cutfair.model.own.inputs import reporting
from cutfair.search.workers.time_limits import Notify

Task = TypeVar("Task")
Result = TypeVar("Result")
Outcome = TypeVar("Outcome", covariant=True)

MOST_ATTEMPTS = 3


class Runnable(Protocol[Outcome]):
    def run(self) -> Outcome: ...


def run_task(task: Runnable[Outcome]) -> Outcome:
    """What workers call for a task that knows how to run itself."""
    return task.run()


class Executor(Protocol):
    @property
    def workers(self) -> int: ...

    def run(
        self, function: Callable[[Task], Result], tasks: Iterable[Task]
    ) -> Generator[tuple[Task, Result], None, None]:
        """Each task with its result, as they finish. Closing the generator stops the work."""


@dataclass(frozen=True)
class LocalExecutor:
    """`run_tasks` with a fixed number of jobs."""

    jobs: int | None = None

    @property
    def workers(self) -> int:
        return worker_count(self.jobs)

    def run(
        self, function: Callable[[Task], Result], tasks: Iterable[Task]
    ) -> Generator[tuple[Task, Result], None, None]:
        return run_tasks(function, tasks, self.jobs)


def choose_executor(
    local: Executor, scheduler: str | None, notify: Notify, wait_seconds: float | None = None
) -> AbstractContextManager[Executor]:
    """The workers of the Dask scheduler if one is named, and else the local ones."""
    if scheduler is None:
        return nullcontext(local)
    from cutfair.search.workers.cluster import connect

    return connect(scheduler, notify, wait_seconds)


def worker_count(jobs: int | None) -> int:
    """`jobs`, or for None the cores that this process may use."""
    if jobs is None:
        allowed = getattr(os, "sched_getaffinity", None)
        return len(allowed(0)) if allowed else os.cpu_count() or 1
    if jobs < 1:
        raise InputError(f"jobs must be a whole number of at least 1, not {jobs}")
    return jobs


def run_tasks(
    function: Callable[[Task], Result], tasks: Iterable[Task], jobs: int | None = None
) -> Generator[tuple[Task, Result], None, None]:
    """Yield `(task, function(task))` for every task, in the order in which they finish.

    Tasks are drawn only as workers fall idle; they and their results must pickle. One job means
    this process alone. An error in `function` is raised here. A task whose worker dies is tried
    again, `MOST_ATTEMPTS` times in all. Workers end when the generator is closed (use
    `contextlib.closing` if the loop can end early) and when this process dies.

    >>> sorted(run_tasks(abs, [-2, 1], jobs=2))
    [(-2, 2), (1, 1)]
    """
    count = worker_count(jobs)
    if count == 1:
        return ((task, function(task)) for task in tasks)
    return _run_on_workers(function, tasks, count)


def _run_on_workers(
    function: Callable[[Task], Result], tasks: Iterable[Task], count: int
) -> Generator[tuple[Task, Result], None, None]:
    from cutfair.search.workers.pool import Pool, WorkerLostError

    fresh = ((task, 1) for task in tasks)
    retries: deque[tuple[Task, int]] = deque()

    reported, received = reporting(function)
    with Pool(reported) as pool:

        def hand_out() -> None:
            while pool.busy < count and (
                ticket := retries.popleft() if retries else next(fresh, None)
            ):
                pool.submit(ticket[0], ticket)

        hand_out()
        while pool.busy:
            (task, attempt), outcome = pool.next_outcome()
            if isinstance(outcome, WorkerLostError):
                if attempt == MOST_ATTEMPTS:
                    raise IncompleteError(f"{attempt} workers died on one task; the last {outcome}")
                retries.append((task, attempt + 1))
                hand_out()
            elif isinstance(outcome, BaseException):
                raise outcome
            else:
                # First, so that the worker is busy while the caller handles its result.
                hand_out()
                yield task, received(outcome.value)
