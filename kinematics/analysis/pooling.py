"""Sharing work out among the cores, with progress and the chance to cancel."""

import math
import os
from collections.abc import Callable, Sequence
from concurrent.futures import Future, ThreadPoolExecutor, wait
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from kinematics.analysis.result import Progress
from kinematics.basics.arrays import Array

T = TypeVar("T")


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def gathered(futures: Sequence[Future[T]], progress: Progress) -> list[T]:
    """The results in order. If `progress` cancels, work that has not begun is dropped, and none is waited for."""
    try:
        for finished, future in enumerate(futures):
            waiting = {future}
            while waiting:
                progress(finished / len(futures))
                waiting = wait(waiting, timeout=0.05).not_done
    except BaseException:
        for future in futures:
            future.cancel()
        raise
    return [future.result() for future in futures]


def in_pieces(
    work: Callable[[slice], T], count: int, piece: int, progress: Progress, threads: int | None = None
) -> list[T]:
    """The work's result for each slice of `piece` rows out of `count`. `threads` defaults to all cores."""
    slices = [slice(first, first + piece) for first in range(0, count, piece)]
    if threads == 1:
        results = []
        for rows in slices:
            progress(rows.start / count)
            results.append(work(rows))
        return results
    pool = ThreadPoolExecutor(threads or usable_cores())
    futures = [pool.submit(work, rows) for rows in slices]
    pool.shutdown(wait=False)
    return gathered(futures, progress)


class Workers:
    """For a search that cannot know how much it has left to do. Progress nears 1 as the rows done pass `expected`."""

    def __init__(self, progress: Progress, expected: float, threads: int | None = None) -> None:
        self._progress, self._expected, self._threads = progress, expected, threads
        self._done = 0

    def report(self, ahead: float = 0.0) -> None:
        """Give the caller the chance to cancel. `ahead` counts the rows done of a `map` that is under way."""
        self._progress(1 - math.exp(-2 * (self._done + ahead) / self._expected))

    def call(self, function: Callable[[NDArray[Any]], Array], rows: NDArray[Any]) -> Array:
        """The function of rows that are few enough to work out on this thread."""
        self.report()
        self._done += len(rows)
        return function(rows)

    def map(self, function: Callable[[NDArray[Any]], Array], rows: NDArray[Any], piece: int) -> Array:
        """The function of all the rows, worked out `piece` at a time. No rows give an array of shape (0,)."""
        count = len(rows)
        parts = in_pieces(
            lambda some: function(rows[some]), count, piece, lambda done: self.report(done * count), self._threads
        )
        self._done += count
        return np.concatenate(parts) if parts else np.empty(0)
