"""What all long work shares: one run of a command, and a job that is done shard by shard."""

import shlex
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import AbstractContextManager, ExitStack, closing, contextmanager
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from cutfair.catalog.database import CatalogPath, Database, catalog_path, writing
from cutfair.catalog.kinds.runs import logged_run
from cutfair.catalog.kinds.user_functions import record_functions, reuse_notice
from cutfair.model.own.functions import UserFunction, define_options
from cutfair.search.workers import (
    Executor,
    LocalExecutor,
    Runnable,
    choose_executor,
    run_task,
    worker_count,
)
from cutfair.search.workers.time_limits import EXTRA_WORK, WORKER_WAIT, Notify, log_notice

Progress = Callable[[float, int], None]
Task = TypeVar("Task", bound=Runnable[Any])
Outcome = TypeVar("Outcome")


@dataclass(frozen=True)
class Settings:
    """Where and how the caller wants the work done: the API's arguments of these names."""

    db: CatalogPath = None
    jobs: int | None = None
    scheduler: str | None = None
    notify: Notify | None = None
    progress: Progress | None = None
    extra_seconds: float | None = None
    wait_seconds: float | None = None
    fresh: bool = False

    def __post_init__(self) -> None:
        """A bad one is refused now, before a stream is read or a catalog is made."""
        EXTRA_WORK.seconds(self.extra_seconds)
        WORKER_WAIT.seconds(self.wait_seconds)
        worker_count(self.jobs)

    def tell(self, notice: str) -> None:
        """For what no caller should miss: without `notify`, it is logged."""
        (self.notify or log_notice)(notice)

    def mention(self, notice: str) -> None:
        """For what the result says too: without `notify`, it is dropped."""
        if self.notify:
            self.notify(notice)


@dataclass
class Run:
    """One command at work. `id` is its row in the catalog's log, or 0 if it has none."""

    settings: Settings
    catalog: Database
    executor: Executor
    id: int
    # The user's functions on which the catalog holds work that is still valid.
    reusable: list[UserFunction]

    @property
    def extra_seconds(self) -> float:
        return EXTRA_WORK.seconds(self.settings.extra_seconds)

    def tell(self, notice: str) -> None:
        self.settings.tell(notice)

    def tell_of_reuse(self) -> None:
        """Say, once, that stored work on the user's functions is used again."""
        if self.reusable:
            self.tell(reuse_notice(self.reusable))
        self.reusable = []

    def report(self, fraction: float, count: int) -> None:
        if self.settings.progress:
            self.settings.progress(min(1.0, fraction), count)

    def outcomes(self, tasks: Iterable[Task]) -> AbstractContextManager[Iterator[tuple[Task, Any]]]:
        """Each task with its outcome, as they finish. Leaving the block stops the workers."""
        return closing(self.executor.run(run_task, tasks))


@contextmanager
def running(
    settings: Settings,
    command: str | None,
    functions: Sequence[UserFunction] = (),
    opening: Callable[[CatalogPath], AbstractContextManager[Database]] = writing,
) -> Iterator[Run]:
    """Reach the workers, open the catalog, record the user's functions, and log the command."""
    local, wait = LocalExecutor(worker_count(settings.jobs)), settings.wait_seconds
    for function in functions:
        # The run itself changes the catalog, which must not stop a function that looks at it.
        if function.inputs:
            function.inputs.note_written(str(catalog_path(settings.db)))
    with ExitStack() as stack:
        executor = stack.enter_context(
            choose_executor(local, settings.scheduler, settings.tell, wait)
        )
        catalog = stack.enter_context(opening(settings.db))
        reusable = record_functions(catalog, functions, settings.tell, fresh=settings.fresh)
        logged = 0 if command is None else stack.enter_context(logged_run(catalog, command))
        yield Run(settings, catalog, executor, logged, reusable)


def command_line(
    words: Sequence[object],
    options: Iterable[tuple[str, object]] = (),
    defined: Iterable[UserFunction] = (),
) -> str:
    """The command that does the same work again, whether it was typed or called from Python.

    An option whose value is None or False is left out, and one whose value is True is a flag.

    >>> command_line(["confirm", "lemma-2"], [("--thorough", True), ("-j", 2), ("--db", None)])
    'cutfair confirm lemma-2 --thorough -j 2'
    """
    line = ["cutfair", *words]
    for option, value in options:
        if value is True:
            line.append(option)
        elif value is not None and value is not False:
            line += [option, value]
    return shlex.join([*map(str, line), *define_options(defined)])


class ShardedJob(ABC, Generic[Task, Outcome]):
    """Work in shards, whose outcomes are stored as they come, so that a stopped job continues.

    A task runs in a worker, and sees no catalog. `owed` and `store` run in the main process.
    """

    def __init__(self, run: Run) -> None:
        self.run = run

    @abstractmethod
    def owed(self) -> Iterable[Task]:
        """A task for each shard that the catalog lacks. It is read only as workers fall idle."""

    @abstractmethod
    def store(self, task: Task, outcome: Outcome) -> None:
        """Take in what a task has returned."""

    def complete(self) -> None:
        with self.run.outcomes(self.owed()) as finished:
            for task, outcome in finished:
                self.store(task, outcome)
