"""This machine's cores, for work in plain Python, which threads cannot share."""

import multiprocessing
import os
import signal
import sys
import time
from collections.abc import Callable, Iterator
from concurrent.futures import Executor, Future, ProcessPoolExecutor, ThreadPoolExecutor
from contextlib import contextmanager, suppress
from importlib import import_module
from multiprocessing.process import BaseProcess
from threading import Lock, Thread
from types import ModuleType
from typing import ParamSpec, TypeVar

from kinematics.analysis.pooling import usable_cores

P = ParamSpec("P")
T = TypeVar("T")
_WORTH_PROCESSES = 1.0  # seconds of work: about what it takes to start one
_MOST_PROCESSES = 8  # each takes some 200 MB, and a search has few more designs to try at once
_STARTING = Lock()


class Cores(Executor):
    """Works on one thread at first. If the work lasts, processes are started, and take over once they are ready.

    The work must come from a module that they can import. Shutting down ends them, with any work that they are at.
    """

    def __init__(self) -> None:
        self._thread, self._began = ThreadPoolExecutor(1), time.monotonic()
        self._count = min(usable_cores(), _MOST_PROCESSES)
        self._pool: ProcessPoolExecutor | None = None
        self._processes: set[BaseProcess] = set()
        self._greetings: list[Future[None]] = []

    def submit(self, fn: Callable[P, T], /, *args: P.args, **kwargs: P.kwargs) -> Future[T]:
        if self._count > 1 and time.monotonic() - self._began >= _WORTH_PROCESSES:
            self._start(getattr(fn, "func", fn).__module__)
        is_ready = any(each.done() and not each.exception() for each in self._greetings)
        return (self._pool if self._pool and is_ready else self._thread).submit(fn, *args, **kwargs)

    def _start(self, module: str) -> None:
        count, self._count = self._count, 1  # it is tried only once
        with _STARTING, suppress(OSError, NotImplementedError):  # where no process can start, the thread carries on
            others = set(multiprocessing.active_children())
            self._pool = ProcessPoolExecutor(count, multiprocessing.get_context("spawn"), _serve)
            with _deaf_to_interrupts(), _without_main():
                self._greetings = [self._pool.submit(_load, module) for _ in range(count)]
            self._processes = set(multiprocessing.active_children()) - others

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = False) -> None:
        if self._pool:
            self._pool.shutdown(wait=False, cancel_futures=True)
        for process in self._processes:
            process.terminate()
        self._thread.shutdown(wait, cancel_futures=True)


@contextmanager
def _without_main() -> Iterator[None]:
    """A process that starts meanwhile does not import the main script, which might run all over again."""
    main, sys.modules["__main__"] = sys.modules["__main__"], ModuleType("__main__")
    try:
        yield
    finally:
        sys.modules["__main__"] = main


@contextmanager
def _deaf_to_interrupts() -> Iterator[None]:
    """Ctrl+C reaches every process of a terminal. Those that start meanwhile leave it to this one from the first."""
    before = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT]) if hasattr(signal, "pthread_sigmask") else None
    try:
        yield
    finally:
        if before is not None:
            signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _serve() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    Thread(target=_end_with_parent, daemon=True).start()


def _end_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(0)


def _load(module: str) -> None:
    import_module(module)
