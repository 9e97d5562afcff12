"""Undo and redo. A configuration holds its machine, so one command serves moves and edits; another serves entries."""

import time
from collections.abc import Callable, Hashable
from typing import NamedTuple, TypeAlias

from PySide6.QtCore import QObject
from PySide6.QtGui import QUndoCommand, QUndoStack

from kinematics import Configuration
from kinematics.analysis.result import Result
from kinematics.machine.draft import Draft
from ui.settings import SectionState, changed_cells


class State(NamedTuple):
    """One side of an undo step."""

    configuration: Configuration
    draft: Draft | None = None


Results: TypeAlias = dict[str, Result]
Apply: TypeAlias = Callable[[State, Results], Results]
"""Shows a state. If its machine differs, the results are exchanged too, and the old ones come back."""
Restore: TypeAlias = Callable[[SectionState], None]

_PAUSE = 0.7  # seconds between two key presses or wheel clicks that still make one step
_DEPTH = 500


class _Change(QUndoCommand):
    def __init__(self, text: str, before: State, after: State, apply: Apply) -> None:
        super().__init__(text)
        self.before, self.after, self._apply = before, after, apply
        self._other_results: Results = {}

    def redo(self) -> None:
        self._other_results = self._apply(self.after, self._other_results)

    def undo(self) -> None:
        self._other_results = self._apply(self.before, self._other_results)


class _Entry(QUndoCommand):
    """The panel already shows what was entered, so the first `redo`, which Qt calls on pushing, does nothing."""

    def __init__(self, before: SectionState, after: SectionState, restore: Restore) -> None:
        super().__init__(f"Change the {after.section} settings")
        self.before, self.after, self._restore = before, after, restore
        self._ever_undone = False

    def redo(self) -> None:
        if self._ever_undone:
            self._restore(self.after)

    def undo(self) -> None:
        self._ever_undone = True
        self._restore(self.before)


class History(QUndoStack):
    def __init__(self, apply: Apply, restore: Restore, parent: QObject) -> None:
        super().__init__(parent)
        self.setUndoLimit(_DEPTH)
        self._apply, self._restore = apply, restore
        self.dragging = False
        self._open: tuple[Hashable, QUndoCommand, float] | None = None  # the step that the next change may extend
        self.indexChanged.connect(self._close_step)

    def record(self, text: str, before: State, after: State, control: Hashable = None) -> None:
        """Make a change. It extends the last step within a drag, or if the same control was used a moment ago."""
        now, change = time.monotonic(), self._step_to_extend(control)
        if isinstance(change, _Change):
            change.after = after
            self._apply(after, {})
        else:
            change = _Change(text, before, after, self._apply)
            self.push(change)
        self._open = control, change, now

    def record_entry(self, before: SectionState, after: SectionState) -> None:
        """Note an entry that has been made in a panel. Quick steps of one field are undone together."""
        control = after.section, tuple(after.values), tuple(changed_cells(before.values, after.values))
        entry = None if self.dragging else self._step_to_extend(control)
        if isinstance(entry, _Entry):
            entry.after = after
        else:
            entry = _Entry(before, after, self._restore)
            self.push(entry)
        self._open = control, entry, time.monotonic()

    def _step_to_extend(self, control: Hashable) -> QUndoCommand | None:
        if self._open is None:
            return None
        last_control, step, last_used = self._open
        repeated = control and control == last_control and time.monotonic() - last_used < _PAUSE
        return step if self.dragging or repeated else None

    def begin_drag(self) -> None:
        self.dragging, self._open = True, None

    def end_drag(self) -> None:
        self.dragging, self._open = False, None

    def _close_step(self) -> None:
        self._open = None
