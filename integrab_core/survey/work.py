"""One task, wherever an executor runs it. It gets a process of its own, which can be stopped or can crash."""

from __future__ import annotations

import sys
import threading
import time
from collections.abc import Iterator, Mapping
from contextlib import closing, suppress
from functools import cache, partial
from importlib import import_module
from typing import NamedTuple

from ..algebra import Algebra
from ..errors import InputError
from ..formula import Symbol
from ..limits import limits
from ..result import Result
from ..running import named_test, steps
from ..supervision import Stopped, supervised
from ..system import System
from .record import Record, Status
from .tasks import Task

# A process forked while another thread imports would wait for that import for ever.
_importing = threading.Lock()


class Settings(NamedTuple):
    backend: str
    timeout: float | None
    limits: Mapping[str, int]


def perform(task: Task, settings: Settings) -> Record:
    if task.fault:
        return task.record("refused", message=task.fault)
    latest: Result | None = None
    status: Status = "done"
    message, imported, began = "", [], time.monotonic()
    try:
        with closing(supervised(partial(_compute, task, settings), settings.timeout)) as events:
            with _importing:
                _prepare(task.test, settings.backend)
                began = time.monotonic()
                next(events)
            for event in events:
                if isinstance(event, Result):
                    latest = event
                elif event:
                    imported = event
    except Stopped as stop:
        is_late = settings.timeout is not None and time.monotonic() - began >= settings.timeout
        status, message = "timeout" if is_late else "crashed", str(stop)
    except InputError as error:
        status, message = "refused", str(error)
    except Exception as error:
        status, message = "crashed", str(error).strip()
    seconds = round(time.monotonic() - began, 3)
    _import(imported)
    if latest is None:
        return task.record(status if message else "crashed", message=message or "no result", seconds=seconds)
    if message:
        latest = latest.cut_short(f"{message.splitlines()[-1 if status == 'crashed' else 0]}.")
    elif not latest.complete:
        status, message = "incomplete", " ".join(latest.notes)
    return task.record(
        status, headline=latest.headline(), message=message, seconds=seconds, data=latest.to_dict()
    )


def _compute(task: Task, settings: Settings) -> Iterator[Result | list[str] | None]:
    """Yields None at once, then the results, and last the modules that it had to import."""
    yield None
    known = set(sys.modules)
    with limits(**settings.limits):
        system = System(task.equations, values=task.values or None, **task.declarations)
        for step in steps(system, task.test, settings.backend, task.options):
            if isinstance(step, Result):
                yield step
    yield [name for name in sys.modules if name not in known]


@cache
def _prepare(test: str, backend: str) -> None:
    """Load the test and the backend's libraries, so that a time limit is not spent on them."""
    named_test(test)
    ring = Algebra(backend).ring([Symbol("x")])
    ring.factor(ring.generators[0] ** 2 - 1)


def _import(modules: list[str]) -> None:
    """Later tasks inherit them."""
    with _importing:
        for name in modules:
            with suppress(ImportError):  # some modules are made by others, and cannot be found by name
                import_module(name)
