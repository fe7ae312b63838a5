"""Runs a generator in another process, which can be killed even inside a library call."""

from __future__ import annotations

import os
import pickle
import signal
import sys
import threading
import time
from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import contextmanager, suppress
from queue import Empty, SimpleQueue
from typing import IO, Any, TypeVar

from .errors import InputError
from .limits import current_limits, limits

T = TypeVar("T")
_CAN_FORK = sys.platform == "linux"  # elsewhere fork is missing, or unsafe with the system's libraries


class Stopped(Exception):
    """The work did not finish: its time ran out, or its process died."""


def supervised(work: Callable[[], Iterable[T]], timeout: float | None) -> Generator[T | None, None, None]:
    """Yield what `work()` yields, and None while waiting. All that it yields must pickle, as must `work`."""
    deadline = time.monotonic() + (float("inf") if timeout is None else timeout)
    messages: SimpleQueue[bytes] = SimpleQueue()
    with (_forked if _CAN_FORK else _spawned)(work) as pipe:
        threading.Thread(target=_receive, args=(pipe, messages), daemon=True).start()
        while True:
            if (left := deadline - time.monotonic()) <= 0:
                raise Stopped(f"Stopped at the time limit of {timeout:g} s")
            try:
                message = messages.get(timeout=min(left, 0.2))  # short waits let Ctrl-C through everywhere
            except Empty:
                yield None
                continue
            if not message:
                raise Stopped("The computation died, perhaps for want of memory")
            kind, value = pickle.loads(message)
            if kind == "end":
                return
            if kind == "error":
                raise value
            yield value


def _receive(pipe: IO[bytes], messages: SimpleQueue[bytes]) -> None:
    with pipe:
        while (size := int.from_bytes(pipe.read(8))) and len(message := pipe.read(size)) == size:
            messages.put(message)
    messages.put(b"")


def _serve(work: Callable[[], Iterable[Any]], pipe: IO[bytes]) -> None:
    def send(kind: str, value: Any) -> None:
        message = pickle.dumps((kind, value))
        pipe.write(len(message).to_bytes(8) + message)
        pipe.flush()

    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C reaches both processes; the parent decides
    try:
        for value in work():
            send("value", value)
        send("end", None)
    except InputError as error:
        send("error", error)
    except Exception:
        import traceback

        send("error", RuntimeError(f"the computation failed:\n{traceback.format_exc()}"))


@contextmanager
def _forked(work: Callable[[], Iterable[Any]]) -> Iterator[IO[bytes]]:
    parent, (source, sink) = os.getpid(), os.pipe()
    if (child := os.fork()) == 0:
        try:
            os.close(source)
            die_with(parent)
            _serve(work, os.fdopen(sink, "wb"))
        finally:
            os._exit(0)
    os.close(sink)
    try:
        yield os.fdopen(source, "rb")
    finally:
        with suppress(ProcessLookupError, ChildProcessError):
            os.kill(child, signal.SIGKILL)
            os.waitpid(child, 0)


def die_with(parent: int) -> None:
    """Have Linux kill this process when its parent dies, so that no computation is orphaned."""
    import ctypes

    set_parent_death_signal = 1
    ctypes.CDLL(None).prctl(set_parent_death_signal, signal.SIGKILL)
    if os.getppid() != parent:
        os._exit(0)


@contextmanager
def _spawned(work: Callable[[], Iterable[Any]]) -> Iterator[IO[bytes]]:
    from subprocess import PIPE, Popen

    child = Popen([sys.executable, "-m", __name__], stdin=PIPE, stdout=PIPE)
    assert child.stdin and child.stdout
    try:
        with child.stdin:
            pickle.dump((work, current_limits()), child.stdin)
        yield child.stdout
    finally:
        child.kill()
        child.wait()


if __name__ == "__main__":
    results, sys.stdout = sys.stdout.buffer, sys.stderr
    job, raised = pickle.load(sys.stdin.buffer)
    with limits(**raised):
        _serve(job, results)
