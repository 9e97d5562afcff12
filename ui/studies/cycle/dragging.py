"""Dragging a joint: a job works out each new drawing and its cycle, and only the newest place waits for it."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple, TypeAlias

from PySide6.QtCore import QObject

from kinematics import Configuration, DesignError, NoAnswer
from kinematics.machine.linkages import with_joint_moved
from ui.document import Document
from ui.studies.cycle.survey import Survey, survey

_JOB = "cycle.drag"

Redrawn: TypeAlias = tuple[Configuration, Survey | NoAnswer] | DesignError


def redrawn(change: Callable[[Configuration], Configuration], c: Configuration) -> Redrawn:
    try:
        changed = change(c)
    except DesignError as error:
        return error
    _ = changed.machine.parameters  # cached here, to spare the design dock the work
    return changed, survey(changed)


class _Move(NamedTuple):
    joint: str
    place: complex

    def of(self, c: Configuration) -> Redrawn:
        return redrawn(lambda c: with_joint_moved(c, *self), c)


class JointDrag(QObject):
    def __init__(self, document: Document, adopt: Callable[[Redrawn, str], None], parent: QObject) -> None:
        """`adopt` is given each drawing, and the text of its undo step."""
        super().__init__(parent)
        self._document, self._adopt = document, adopt
        self._wanted: _Move | None = None
        self._start: Configuration | None = None  # each place is reached from here, so the way there leaves no trace
        document.drag_ending.connect(self._finish)
        document.opened.connect(self._forget)

    def move(self, joint: str, place: complex) -> None:
        document = self._document
        self._wanted = move = _Move(joint, place)
        self._start = start = self._start or document.configuration
        if not document.history.dragging:
            self._finish()
        elif _JOB not in document.jobs.active():
            document.jobs.start(_JOB, lambda _: move.of(start), partial(self._arrive, move))

    def _arrive(self, move: _Move, outcome: Redrawn) -> None:
        waiting, self._wanted = self._wanted, None
        self._adopt(outcome, f"Move joint {move.joint}")
        if waiting and waiting != move:
            self.move(*waiting)

    def _finish(self) -> None:
        if self._start and (move := self._wanted):
            self._document.jobs.cancel(_JOB)
            self._arrive(move, move.of(self._start))
        self._forget()

    def _forget(self) -> None:
        self._wanted = self._start = None
