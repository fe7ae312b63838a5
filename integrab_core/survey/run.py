"""Hands tasks to an executor, and records what comes back."""

from __future__ import annotations

import warnings
from collections import deque
from collections.abc import Generator, Iterator, Sequence
from concurrent.futures import BrokenExecutor, CancelledError, Executor, Future
from contextlib import ExitStack, closing, suppress
from dataclasses import replace
from os import PathLike
from queue import Empty, SimpleQueue

from integrab_core.algebra.backends import find_backend
from integrab_core.data.errors import InputError
from integrab_core.data.limits import current_limits

from .journal import Journal
from .processes import LocalProcesses, available_cores
from .record import Record, Survey
from .tasks import SurveyTask
from .work import WorkSettings, perform

TIMEOUT = 60.0
_IN_FLIGHT = 2000  # enough to keep a cluster busy


class Run:
    def __init__(self, tasks: Sequence[SurveyTask], backend: str | None, timeout: float | None) -> None:
        if timeout is not None and not timeout > 0:
            raise InputError(f"the timeout must be a positive number of seconds, not {timeout}")
        self.tasks = tasks
        self._settings = WorkSettings(find_backend(backend).name, timeout, current_limits())
        self._records: dict[str, Record] = {}

    def survey(self) -> Survey:
        """What is finished, with the line numbers and names of the input as it is now."""
        finished = [(task, self._records[task.key]) for task in self.tasks if task.key in self._records]
        records = tuple(replace(r, line=t.line, position=t.position, name=t.name) for t, r in finished)
        return Survey(records, len(self.tasks) - len(records))

    def proceed(
        self, output: str | PathLike[str] | None, executor: Executor | None, jobs: int | None, retry: bool
    ) -> Generator[int, None, None]:
        """Do what the output lacks. Yields the number of finished results, also while it waits."""
        if jobs is not None and executor is not None:
            raise InputError("jobs is the number of local processes; an executor or a cluster has its own")
        if jobs is not None and (not isinstance(jobs, int) or jobs < 1):
            raise InputError(f"the number of jobs must be a positive whole number, not {jobs!r}")
        with ExitStack() as stack:
            journal = None if output is None else stack.enter_context(closing(Journal(output)))
            for task in self.tasks:
                known = journal.records.get(task.key) if journal else None
                if known and (known.status == "done" or not retry):
                    self._records[task.key] = known
            yield len(self._records)
            if executor is not None:
                try:
                    # A worker may die with several tasks in hand. Those that it took down get a turn alone.
                    yield from self._drain(executor, journal, _IN_FLIGHT, blame=False)
                    yield from self._drain(executor, journal, 1, blame=True)
                    return
                except BrokenExecutor:
                    warnings.warn(
                        "the executor broke, so the survey goes on in local processes", stacklevel=3
                    )
            local = LocalProcesses(jobs or available_cores())
            stack.callback(local.shutdown, cancel_futures=True)
            yield from self._drain(local, journal, _IN_FLIGHT, blame=True)

    def _drain(self, executor: Executor, journal: Journal | None, at_once: int, blame: bool) -> Iterator[int]:
        """With `blame`, a task that the executor loses is recorded as crashed. Otherwise it stays undone."""
        waiting = deque(task for task in self.tasks if task.key not in self._records)
        running: dict[Future[Record], SurveyTask] = {}
        finished: SimpleQueue[Future[Record]] = SimpleQueue()
        try:
            while waiting or running:
                while waiting and len(running) < at_once and finished.empty():
                    future = executor.submit(perform, waiting[0], self._settings)
                    running[future] = waiting.popleft()
                    future.add_done_callback(finished.put)
                with suppress(Empty):
                    future = finished.get(timeout=0.25)
                    if record := _outcome(future, running.pop(future), blame):
                        if journal:
                            journal.add(record)
                        self._records[record.key] = record
                yield len(self._records)
        finally:
            for future in running:
                future.cancel()


def _outcome(future: Future[Record], task: SurveyTask, blame: bool) -> Record | None:
    """A failure of the executor as a whole is no task's outcome, and is raised."""
    try:
        return future.result()
    except (BrokenExecutor, CancelledError):
        raise
    except Exception as error:
        return task.record("crashed", message=f"{type(error).__name__}: {error}") if blame else None
