"""An executor on local processes, in which a worker's death costs only the call that it was making.

In a ProcessPoolExecutor it would cost every call, and the workers would outlive a parent that is killed.
"""

from __future__ import annotations

import os
import pickle
import sys
import threading
from collections.abc import Callable
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from contextlib import suppress
from subprocess import PIPE, Popen
from typing import Any, TypeVar

from ..supervision import die_with

T = TypeVar("T")


class LocalProcesses(Executor):
    """Each of `jobs` threads talks to a worker of its own, and replaces it if it dies."""

    def __init__(self, jobs: int) -> None:
        self._threads = ThreadPoolExecutor(jobs)
        self._workers: dict[int, Popen[bytes]] = {}
        self._lock, self._killed = threading.Lock(), False

    def submit(self, fn: Callable[..., T], /, *args: Any, **kwargs: Any) -> Future[T]:
        return self._threads.submit(self._call, (fn, args, kwargs))

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = False) -> None:
        """It always waits, and `cancel_futures` stops the calls in progress too."""
        self._threads.shutdown(wait=not cancel_futures, cancel_futures=cancel_futures)
        with self._lock:
            self._killed = True
            for worker in self._workers.values():
                worker.kill()
        self._threads.shutdown()
        for worker in self._workers.values():
            _bury(worker)

    def _call(self, call: tuple[Any, ...]) -> Any:
        worker, request = self._worker(), pickle.dumps(call)
        assert worker.stdin and worker.stdout
        try:
            worker.stdin.write(request)
            worker.stdin.flush()
            value, error = pickle.load(worker.stdout)
        except (OSError, EOFError, pickle.UnpicklingError):
            _bury(worker)
            raise ChildProcessError(f"the worker died, with the exit status {worker.returncode}") from None
        if error:
            raise error
        return value

    def _worker(self) -> Popen[bytes]:
        with self._lock:
            if self._killed:
                raise RuntimeError("the executor is shut down")
            worker = self._workers.get(threading.get_ident())
            if worker is None or worker.poll() is not None:
                worker = self._workers[threading.get_ident()] = _start()
            return worker


def _start() -> Popen[bytes]:
    """A fresh interpreter, which does not run the user's script again, and which Ctrl-C does not reach."""
    command = [sys.executable, "-P", "-c", f"from {__name__} import serve; serve({os.getpid()})"]
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(filter(None, sys.path))}
    return Popen(command, stdin=PIPE, stdout=PIPE, env=environment, start_new_session=True)


def _bury(worker: Popen[bytes]) -> None:
    worker.kill()
    with suppress(OSError), worker:  # closes the pipes, and waits
        pass
    worker.wait()


def serve(parent: int) -> None:
    """The life of a worker: answer calls until there are no more."""
    if sys.platform == "linux":
        die_with(parent)
    replies = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())  # what a test prints must not spoil the replies
    with suppress(EOFError, BrokenPipeError):
        while True:
            function, arguments, keywords = pickle.load(sys.stdin.buffer)
            try:
                reply = pickle.dumps((function(*arguments, **keywords), None))
            except Exception as error:
                reply = pickle.dumps((None, error))
            replies.write(reply)
            replies.flush()


def available_cores() -> int:
    return len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count() or 1
