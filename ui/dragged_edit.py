"""Dragging a dimension. Each new design is built off the GUI thread, and only the newest request waits."""

from collections.abc import Mapping
from contextlib import suppress
from functools import partial
from typing import Any

from kinematics import DesignError
from kinematics.machine.draft import proposed
from kinematics.model.family import Key
from ui.document import Document, Tone
from ui.history import State

_JOB = "edit"


def _prepared(start: State, changes: Mapping[Key, Any]) -> tuple[State, str]:
    c, draft, remark = proposed(*start, dict(changes))
    with suppress(DesignError):
        _ = c.machine.parameters, c.machine.stroke, c.slack, c.forward_margin, c.inverse_margin  # cached for the window
        c.machine.travel(c.machine.family.pose[0])
    return State(c, draft), remark


class DraggedEdit:
    def __init__(self, document: Document) -> None:
        self._document = document
        self._wanted: tuple[Mapping[Key, Any], str] | None = None
        document.drag_ending.connect(self._finish)

    def request(self, changes: Mapping[Key, Any], text: str) -> None:
        """Between the document's `begin_drag` and `end_drag`."""
        self._wanted, start = (changes, text), State(self._document.configuration, self._document.draft)
        if _JOB not in self._document.jobs.active():
            self._document.jobs.start(_JOB, lambda _: _prepared(start, changes), partial(self._adopt, changes, text))

    def _adopt(self, changes: Mapping[Key, Any], text: str, outcome: tuple[State, str]) -> None:
        document, wanted, self._wanted = self._document, self._wanted, None
        document.adopt(outcome[0], text)
        document.notify(outcome[1], Tone.INFO)
        if wanted and wanted[0] is not changes:
            self.request(*wanted)

    def _finish(self) -> None:
        wanted, self._wanted = self._wanted, None
        if wanted:
            self._document.jobs.cancel(_JOB)
            self._document.propose(*wanted)
