"""What both searches share: work on an executor, progress, previews, and a judged design as a `Candidate`."""

import math
import numbers
import pickle
import time
from collections.abc import Callable, Iterable, Mapping, Sequence
from concurrent.futures import Executor
from functools import cached_property, lru_cache
from typing import Any, TypeVar

from kinematics.analysis.optimisation.ranges import Ranges
from kinematics.analysis.optimisation.result import Candidate, Optimum
from kinematics.analysis.pooling import gathered
from kinematics.analysis.requirements import Line
from kinematics.analysis.result import Progress
from kinematics.basics.arrays import Array
from kinematics.basics.errors import NoAnswer
from kinematics.machine.machine import Machine

T = TypeVar("T")
UNFIT = ValueError, NoAnswer, ArithmeticError
"""What a design may raise whose dimensions make no sense."""

MOST_EFFORT = 1000
_PREVIEW_EVERY = 0.3  # seconds
_PREVIEW_SHARE = 0.1  # of the time, at most
_BINDING = 2e-3  # the margin of a line that has next to nothing to spare


class Shared:
    """Work's unchanging input. It is packed only once, and each process that is sent it unpacks it only once."""

    @cached_property
    def _packed(self) -> bytes:
        return pickle.dumps(vars(self))

    def __reduce__(self) -> tuple[Callable[..., "Shared"], tuple[type, bytes]]:
        return _unpacked, (type(self), self._packed)


@lru_cache(maxsize=4)
def _unpacked(kind: type[Shared], packed: bytes) -> Shared:
    made = object.__new__(kind)
    vars(made).update(pickle.loads(packed))
    return made


def check_settings(seed: int, effort: float) -> None:
    if not (isinstance(seed, numbers.Integral) and seed >= 0):
        raise ValueError(f"seed is {seed}; it must be a whole number that is not negative.")
    if not 0 < effort <= MOST_EFFORT:
        raise ValueError(f"effort is {effort:g}; it must be above 0 and at most {MOST_EFFORT}. The usual is 1.")


class Runner:
    """Nothing that a search decides depends on the executor or the clock, so a seed always gives the same answer."""

    def __init__(
        self, executor: Executor | None, progress: Progress, preview: Callable[[Optimum], None] | None, expected: float
    ) -> None:
        """`expected` is about how many pieces of work there will be."""
        self._executor, self._progress, self._preview, self._expected = executor, progress, preview, expected
        self._done, self._due = 0, 0.0
        self._news: Callable[[], Optimum] | None = None

    def map(self, work: Callable[[Any], T], items: Iterable[Any], each: int = 1) -> list[T]:
        """An item counts as `each` pieces of work."""
        if self._executor is None:
            results = []
            for item in items:
                self._report()
                results.append(work(item))
                self._done += each
            return results
        futures = [self._executor.submit(work, item) for item in items]
        results = gathered(futures, lambda share: self._report(share * each * len(futures)))
        self._done += each * len(futures)
        return results

    def announce(self, so_far: Callable[[], Optimum]) -> None:
        """There is a better design. It is previewed now, or as soon as that is due."""
        self._news = so_far
        self._report()

    def _report(self, ahead: float = 0.0) -> None:
        if self._preview and self._news and (began := time.monotonic()) >= self._due:
            news, self._news = self._news, None
            self._preview(news())
            ended = time.monotonic()
            self._due = ended + max(_PREVIEW_EVERY, min((ended - began) / _PREVIEW_SHARE, 10 * _PREVIEW_EVERY))
        self._progress(math.tanh(1.5 * (self._done + ahead) / self._expected))


def candidate(
    ranges: Ranges, values: Array, machine: Machine, figures: Mapping[str, float], lines: Sequence[Line], **more: Any
) -> Candidate:
    """`lines` are the tightest of their groups."""
    lines = sorted(lines, key=lambda line: line.margin)
    return Candidate(
        values=ranges.named(values),
        figures=dict(figures),
        failed=tuple(line for line in lines if not line.passed),
        binding=tuple(line.title for line in lines if line.passed and line.margin < _BINDING),
        text=machine.design.toml(),
        origin=machine.design.origin,
        **more,
    )
