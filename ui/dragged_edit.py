"""Dragging a dimension. Each new design is built off the GUI thread, and only the newest request waits."""

from collections.abc import Mapping
from contextlib import suppress
from functools import partial
from typing import Any

from kinematics import Configuration, DesignError
from kinematics.machine.editing import edited, in_words_of_form
from kinematics.model.family import Key
from ui.document import Document, Tone

_JOB = "edit"


def _prepared(start: Configuration, changes: Mapping[Key, Any]) -> tuple[Configuration, str] | DesignError:
    try:
        c, remark = edited(start, changes)
    except DesignError as error:
        return error.with_traceback(None)
    with suppress(DesignError):
        _ = c.machine.parameters, c.machine.stroke, c.slack, c.forward_margin, c.inverse_margin  # cached for the window
        c.machine.travel(c.machine.family.pose[0])
    return c, remark


class DraggedEdit:
    def __init__(self, document: Document) -> None:
        self._document = document
        self._wanted: tuple[Mapping[Key, Any], str] | None = None
        document.drag_ending.connect(self._finish)

    def request(self, changes: Mapping[Key, Any], text: str) -> None:
        """Between the document's `begin_drag` and `end_drag`."""
        self._wanted, start = (changes, text), self._document.configuration
        if _JOB not in self._document.jobs.active():
            self._document.jobs.start(_JOB, lambda _: _prepared(start, changes), partial(self._adopt, changes, text))

    def _adopt(self, changes: Mapping[Key, Any], text: str, outcome: tuple[Configuration, str] | DesignError) -> None:
        document, wanted, self._wanted = self._document, self._wanted, None
        if isinstance(outcome, DesignError):
            document.notify(in_words_of_form(outcome, document.machine))
        else:
            document.go_to(outcome[0], text)
            document.notify(outcome[1], Tone.INFO)
        if wanted and wanted[0] is not changes:
            self.request(*wanted)

    def _finish(self) -> None:
        wanted, self._wanted = self._wanted, None
        if wanted:
            self._document.jobs.cancel(_JOB)
            self._document.edit(*wanted)
