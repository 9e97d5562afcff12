"""Dragging a linkage's joint: a job works out each new drawing, and only the newest place waits for it."""

from collections.abc import Callable
from functools import partial
from typing import Generic, NamedTuple, TypeVar

from PySide6.QtCore import QObject

from ui.document import Document

Start = TypeVar("Start")
Outcome = TypeVar("Outcome")
_JOB = "joint drag"


class _Move(NamedTuple):
    joint: str
    place: complex


class JointDrag(QObject, Generic[Start, Outcome]):
    def __init__(
        self,
        document: Document,
        redraw: Callable[[Start, str, complex], Outcome],
        adopt: Callable[[Outcome, str], None],
        parent: QObject,
    ) -> None:
        """`redraw` runs off the GUI thread. `adopt` is given each outcome, and the text of its undo step."""
        super().__init__(parent)
        self._document, self._redraw, self._adopt = document, redraw, adopt
        self._wanted: _Move | None = None
        self._start: Start | None = None  # each place is reached from here, so the way there leaves no trace
        document.drag_ending.connect(self._finish)
        document.opened.connect(self._forget)

    def move(self, now: Start, joint: str, place: complex) -> None:
        """`now` is the linkage as it stands. Only that of a drag's first move counts."""
        document, redraw = self._document, self._redraw
        self._wanted = move = _Move(joint, place)
        self._start = start = self._start or now
        if not document.history.dragging:
            self._finish()
        elif _JOB not in document.jobs.active():
            document.jobs.start(_JOB, lambda _: redraw(start, *move), partial(self._arrive, move))

    def _arrive(self, move: _Move, outcome: Outcome) -> None:
        waiting, self._wanted = self._wanted, None
        self._adopt(outcome, f"Move joint {move.joint}")
        if self._start and waiting and waiting != move:
            self.move(self._start, *waiting)

    def _finish(self) -> None:
        if self._start and (move := self._wanted):
            self._document.jobs.cancel(_JOB)
            self._arrive(move, self._redraw(self._start, *move))
        self._forget()

    def _forget(self) -> None:
        self._wanted = self._start = None
