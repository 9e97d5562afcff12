"""Keeping unsaved work on disk, so that it outlives a crash."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any
from uuid import uuid4

from PySide6.QtCore import QLockFile, QObject, QTimer, Signal
from PySide6.QtWidgets import QWidget

from kinematics import DesignError
from kinematics.exchange.snapshot import SUFFIX, Snapshot, load_snapshot, save_snapshot
from ui import dialogs, preferences
from ui.design_file import DesignFile
from ui.dialogs import Answer
from ui.document import Document

_DELAY = 1500  # ms after a change
_RETRY = 10_000  # ms after a failure, in case room has been made
_SECTION = "recovery"


def _lock(path: Path) -> QLockFile:
    """A running window holds the lock of its file. Qt frees it once that process is gone."""
    lock = QLockFile(str(path.with_suffix(".lock")))
    lock.setStaleLockTime(0)
    return lock


def _is_abandoned(lock: QLockFile) -> bool:
    """Take the lock unless a running window holds it. On a full disk nobody can, and the work is still wanted."""
    return lock.tryLock(0) or lock.error() != QLockFile.LockError.LockFailedError


def _write(snapshot: Snapshot, path: Path) -> Exception | None:
    try:
        save_snapshot(snapshot, path)
    except (OSError, ValueError) as error:
        return error
    return None


def _remove(path: Path) -> None:
    with suppress(OSError):
        path.unlink()


def _modified_time(path: Path) -> float:
    try:
        return path.stat().st_mtime
    except OSError:
        return 0.0  # another window has just removed it


def _design_file(source: Mapping[str, Any]) -> DesignFile | None:
    """An older release may have noted a relative path, which names no certain file, and it noted no digest."""
    path = Path(source.get("path", ""))
    return DesignFile(path, source.get("digest", "")) if path.is_absolute() else None


class Recovery(QObject):
    """While there are unsaved edits, entries or results, a snapshot of the work is kept up to date."""

    failure_changed = Signal(str)  # why the copy cannot be written; empty once it can, or is not needed

    def __init__(self, document: Document, window: QWidget) -> None:
        super().__init__(window)
        self._document, self._window = document, window
        self._path = preferences.data_folder() / "recovery" / f"{uuid4().hex}{SUFFIX}"
        self._lock = _lock(self._path)
        self._timer = QTimer(self, singleShot=True, interval=_DELAY)
        self._timer.timeout.connect(self.keep)
        self._retry = QTimer(self, singleShot=True, interval=_RETRY)
        self._retry.timeout.connect(self.keep)
        self._failure = ""
        document.file_changed.connect(self._soon)
        document.results_changed.connect(self._soon)

    def keep(self) -> None:
        document, path = self._document, self._path
        if not (document.modified or document.has_unsaved_results):
            document.jobs.start(_SECTION, lambda _: _remove(path), self._report)
            return
        snapshot = document.snapshot(document.name, b"")
        source: dict[str, Any] = {"modified": document.modified}
        if file := document.file:
            source |= {"path": str(file.path), "digest": file.digest}
        snapshot = replace(snapshot, settings={**snapshot.settings, _SECTION: source})
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            self._report(error)
            return
        if not self._lock.isLocked():
            self._lock.tryLock(0)
        document.jobs.start(_SECTION, lambda _: _write(snapshot, path), self._report)

    def _report(self, error: Exception | None) -> None:
        """A failure must not stop the work itself, so it is a notice, given once for as long as it lasts."""
        failure = ""
        if error:
            failure = f"The recovery copy cannot be written, so save your work yourself. {dialogs.cause_of(error)}"
            self._retry.start()
        if failure == self._failure:
            return
        notice = self._document.notice
        if failure or (notice and notice.text == self._failure):
            self._document.notify(failure)
        self._failure = failure
        self.failure_changed.emit(failure)

    def finish(self) -> None:
        """The window closed as the user wished."""
        self._timer.stop()
        self._retry.stop()
        _remove(self._path)
        self._lock.unlock()

    def offer(self) -> None:
        """Ask about each piece of work that a crash left, newest first, until one is taken up."""
        for path in sorted(self._path.parent.glob(f"*{SUFFIX}"), key=_modified_time, reverse=True):
            lock = _lock(path)
            if path != self._path and _is_abandoned(lock):
                recovered = self._offer(path)
                lock.unlock()
                if recovered:
                    return

    def _offer(self, path: Path) -> bool:
        try:
            snapshot = load_snapshot(path)
        except DesignError:
            return False  # perhaps a newer version's, so it stays
        question = f"Strutwork did not close properly. Open the unsaved work on {snapshot.title}?"
        answer = dialogs.ask(
            self._window, question, "Cancel keeps it for the next start.", Answer.Open | Answer.Discard
        )
        if answer == Answer.Discard:
            _remove(path)
        if answer != Answer.Open:
            return False
        settings = dict(snapshot.settings)
        source = settings.pop(_SECTION, {})
        work = replace(snapshot, settings=settings)
        self._document.recover(work, _design_file(source), modified=bool(source.get("modified")))
        self._lock.tryLock(0)
        with suppress(OSError):  # it is then offered again, which loses nothing
            path.replace(self._path)
        return True

    def _soon(self) -> None:
        if not self._timer.isActive():
            self._timer.start()
