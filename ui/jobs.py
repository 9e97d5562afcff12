"""Work that runs off the GUI thread."""

import threading
import time
from collections.abc import Callable
from typing import Any, Generic, TypeVar

from PySide6.QtCore import QObject, QThread, Signal

T = TypeVar("T")
_LONGEST_PAUSE = 0.1  # seconds; the GUI thread may itself be waiting for the job to end


class Cancelled(Exception):
    """Raised inside a job that is no longer wanted."""


class Job(QThread, Generic[T]):
    """One piece of work. Its function is handed the job, to report to."""

    previewed = Signal(object)

    def __init__(
        self, name: str, work: "Callable[[Job[T]], T]", done: Callable[[T], None], label: str, parent: QObject
    ) -> None:
        super().__init__(parent)
        self.name, self.label, self.done = name, label, done
        self.fraction: float | None = None
        self.cancelled = False
        self.lasting = False
        self.began = time.monotonic()
        self.outcome: tuple[T] | Exception | None = None
        self.shown = threading.Event()
        self._work = work

    def progress(self, fraction: float) -> None:
        """Note the fraction done, or raise `Cancelled`. The window polls it, so call it as often as you like."""
        if self.cancelled:
            raise Cancelled
        self.fraction = fraction

    def preview(self, result: T) -> None:
        """Deliver a coarse result now, as the final one will be.

        The work pauses until it is shown, or it would compete for the GIL and double the window's wait.
        """
        self.shown.clear()
        self.previewed.emit(result)
        self.shown.wait(_LONGEST_PAUSE)

    def run(self) -> None:
        try:
            self.outcome = (self._work(self),)
        except Exception as error:  # the GUI thread reports it
            self.outcome = error


class Jobs(QObject):
    """Runs one job at a time for each name. A newer one cancels the older, whose result is dropped."""

    changed = Signal()  # a job with a label started, ended or was cancelled
    failed = Signal(object)  # its exception

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._running: dict[str, Job[Any]] = {}
        self._waiting: dict[str, Job[Any]] = {}
        self._held = False

    def hold(self) -> None:
        """Start no job until `release`."""
        self._held = True

    def release(self) -> None:
        self._held = False
        self._start_waiting()

    def start(
        self,
        name: str,
        work: Callable[[Job[T]], T],
        done: Callable[[T], None],
        label: str = "",
        *,
        lasting: bool = False,
    ) -> None:
        """`work` must touch only immutable input. `done` runs on the GUI thread. A label shows a progress bar.

        A `lasting` job is spared by `cancel_all`, so its result may be that of an earlier machine.
        """
        self.cancel(name)
        job = Job(name, work, done, label, self)
        job.lasting = lasting
        job.previewed.connect(self._preview)
        job.finished.connect(self._finish)
        self._waiting[name] = job
        self._start_waiting()
        if label:
            self.changed.emit()

    def active(self) -> dict[str, Job[Any]]:
        """The jobs whose results are still wanted."""
        return {name: job for name, job in self._running.items() if not job.cancelled} | self._waiting

    @property
    def idle(self) -> bool:
        return not (self._running or self._waiting)

    def cancel(self, name: str) -> None:
        job = self.active().get(name)
        if job is None:
            return
        job.cancelled = True
        if self._waiting.pop(name, None):
            job.deleteLater()
        if job.label:
            self.changed.emit()

    def cancel_all(self) -> None:
        for name, job in self.active().items():
            if not job.lasting:
                self.cancel(name)

    def shut_down(self) -> None:
        """Cancel everything and wait for it, since Qt aborts if a running thread is destroyed."""
        for name in self.active():
            self.cancel(name)
        for job in self._running.values():
            job.wait()

    def _start_waiting(self) -> None:
        for name in () if self._held else self._waiting.keys() - self._running.keys():
            self._running[name] = self._waiting.pop(name)
            self._running[name].start()

    def _preview(self, result: object) -> None:
        job = self.sender()
        assert isinstance(job, Job)
        if not job.cancelled:
            job.done(result)
        job.shown.set()

    def _finish(self) -> None:
        job = self.sender()
        assert isinstance(job, Job)
        job.wait()
        del self._running[job.name]
        self._start_waiting()
        job.deleteLater()
        outcome, job.outcome = job.outcome, None
        if job.label:
            self.changed.emit()
        if job.cancelled or outcome is None:
            return
        if isinstance(outcome, Exception):
            self.failed.emit(outcome)
        else:
            job.done(outcome[0])
