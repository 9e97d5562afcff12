"""Keeping the workspace live: coarse scans follow each change, and a full one comes when the changes stop."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np
from PySide6.QtCore import QObject, QTimer, Signal

from kinematics import Configuration, NoAnswer
from kinematics.analysis.workspace import Scope, Workspace
from kinematics.analysis.workspace.scan import sketch_workspace
from kinematics.analysis.workspace.scope import has_workspace, kept_coordinates
from kinematics.model.limits import scales
from ui.document import Document
from ui.jobs import Job
from ui.scene_items import Item
from ui.studies.workspace.display import sketch_items
from ui.studies.workspace.settings import LIVE, NAME, current

_REST = 250  # ms without a change, after which a run of key presses counts as over
_SAME = 1e-7  # in radians or sizes; a move of one coordinate leaves rounding error in the others


@dataclass(frozen=True)
class Sketch:
    """A coarse workspace and its picture. If there is none, the full scan will say why."""

    workspace: Workspace | None
    items: list[Item]


@dataclass(frozen=True)
class _Request:
    start: Configuration
    scope: Scope

    def holds_at(self, c: Configuration) -> bool:
        """Whether the machine, and the coordinates that the scan keeps fixed, are the same."""
        start, family = self.start, c.machine.family
        if c.machine is not start.machine or c.held != start.held:
            return False
        turns = np.abs(c.pose - start.pose) / scales(family.pose, family.size)
        shifts = np.abs(c.q - start.q) / scales(family.drives, family.size)
        return bool((turns[kept_coordinates(family, self.scope)] < _SAME).all() and (shifts[[*c.held]] < _SAME).all())

    def same_as(self, other: "_Request") -> bool:
        scopes = [each.scope.model_copy(update={"axes": sorted(each.scope.axes)}) for each in (self, other)]
        return (
            scopes[0] == scopes[1]
            and self.holds_at(other.start)
            and np.array_equal(self.start.inverse_hints.branch, other.start.inverse_hints.branch)
        )

    def sketched(self, near: Workspace | None, job: Job[Sketch]) -> Sketch:
        try:
            workspace = sketch_workspace(self.start, self.scope, near, job.progress)
        except (NoAnswer, ValueError):
            return Sketch(None, [])
        return Sketch(workspace, sketch_items(self.start.machine, workspace))


class Follower(QObject):
    """One sketch is made at a time, and only the newest request waits.

    A sketch may be a step behind the machine, so it is only shown. The last one alone becomes the document's result.
    """

    began = Signal()
    sketched = Signal(Sketch)
    dropped = Signal()  # what is on show no longer stands in for anything
    ended = Signal()  # the full scan is due

    def __init__(self, document: Document, scope: Callable[[], Scope]) -> None:
        super().__init__()
        self._document, self._scope = document, scope
        self.following = False  # what is on show stands in for a result
        self._wanted: _Request | None = None
        self._begun: _Request | None = None
        self._sketch: Sketch | None = None  # of `_begun`, once it is made
        self._rest = QTimer(self, singleShot=True)
        self._rest.timeout.connect(self._rested)
        document.machine_changed.connect(self._machine_changed)
        document.moved.connect(self._moved)
        document.drag_ending.connect(partial(self._check_in, 0))
        document.settings_changed.connect(self._settings_changed)
        document.opened.connect(self.restart)

    @property
    def on(self) -> bool:
        document = self._document
        return document.setting(NAME, LIVE, False) and document.has_machine and has_workspace(document.machine)

    def restart(self) -> None:
        """Forget the scans so far. If it is on, a result that is still true is kept, and any other is replaced."""
        if self._sketching:
            self._document.jobs.cancel(NAME)
        workspace = current(self._document)
        self._wanted = None
        if workspace and workspace.box:
            self._wanted = _Request(workspace.start.of(self._document.machine), workspace.scope)
        if self.following:
            self.following = False
            self.dropped.emit()
        self._check_in(0)

    @property
    def _sketching(self) -> bool:
        job = self._document.jobs.active().get(NAME)
        return job is not None and job.lasting

    def _check_in(self, milliseconds: int) -> None:
        if self.on:
            self._rest.start(milliseconds)

    def _settings_changed(self, section: str) -> None:
        if section == NAME:
            self._check_in(_REST)

    def _machine_changed(self) -> None:
        """Undo and snapshots bring their own results."""
        if self.on and current(self._document) is None:
            self._request()
        else:
            self.restart()

    def _moved(self) -> None:
        if self.on and self._wanted and not self._wanted.holds_at(self._document.configuration):
            self._request()
        self._check_in(_REST)

    def _request(self) -> None:
        document = self._document
        self._wanted = _Request(document.configuration, self._scope())
        if not self.following:
            self.following, self._sketch = True, None
            document.set_result(NAME, None)
            self.began.emit()
        if not self._sketching:
            self._start(self._wanted)

    def _start(self, request: _Request) -> None:
        """The job outlasts edits, or a quick drag would cancel every sketch before it was done."""
        near = self._sketch.workspace if self._sketch and self._document.history.dragging else None
        self._begun, self._sketch = request, None
        self._document.jobs.start(NAME, partial(request.sketched, near), self._show, lasting=True)

    def _show(self, sketch: Sketch) -> None:
        self._sketch = sketch
        self.sketched.emit(sketch)
        if self._wanted and self._wanted is not self._begun:
            self._start(self._wanted)
        elif not self._rest.isActive():
            self._rested()

    def _rested(self) -> None:
        """The scope and the branch take longer to compare, so they are looked at only now."""
        document = self._document
        if not self.on or document.history.dragging:
            return
        if not (self._wanted and self._wanted.same_as(_Request(document.configuration, self._scope()))):
            self._request()
        if not (self.following and self._wanted):
            return
        if self._wanted is not self._begun or not (self._sketch or self._sketching):
            self._start(self._wanted)
        elif self._sketch:
            self.following = False
            document.set_result(NAME, self._sketch.workspace)
            self.ended.emit()
