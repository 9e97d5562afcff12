"""The Builder's controls, for a design of bodies and joints."""

import numpy as np
from PySide6.QtWidgets import QWidget

from ui.builder.adding import Adder
from ui.builder.part_form import PartForm
from ui.builder.pointing import Pointing
from ui.builder.state import THE_BASE, BuilderState
from ui.builder.tree import BodyTree
from ui.builder.verdict import Verdict
from ui.document import Document
from ui.widgets.basics import check_box, column, row


class BuilderControls(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document, self._active = document, False
        self._seen = document.configuration
        self._state = state = BuilderState(document, self)
        self._adder = Adder(state)
        self._pointing = Pointing(state, self._adder)
        self._machine = check_box("Show the machine", "Show it as the sliders have it, behind the joints as drawn")
        self._alike = check_box("Keep legs alike", "Change a joint in every copy of its leg, and not in one alone")
        switches = row(self._machine, self._alike, None)
        column(self, Verdict(state), self._adder, BodyTree(state), switches, PartForm(state), None)
        self._alike.clicked.connect(state.keep_alike)
        for signal in (state.changed, self._machine.toggled, self._adder.placing_changed):
            signal.connect(self._draw)
        document.moved.connect(self._follow_sliders)
        document.settings_changed.connect(self._follow_view)

    def follow(self, active: bool) -> None:
        """Take up the document's design, or else leave the viewport."""
        self._active, self._seen = active, self._document.configuration
        if active:
            self._state.refresh()
        else:
            self._adder.stop_placing()
            self._pointing.hide()

    def start_afresh(self) -> None:
        self._state.selection = THE_BASE
        self._adder.stop_placing()
        self._machine.setChecked(False)

    def _draw(self) -> None:
        self._machine.setEnabled(self._document.has_machine)
        self._alike.setVisible(bool(self._state.sketch.legs))
        if self._active:
            self._pointing.show(with_machine=self._document.has_machine and self._machine.isChecked())

    def _follow_sliders(self) -> None:
        """A machine that is being moved must be seen."""
        before, now = self._seen, self._document.configuration
        self._seen = now
        if self._active and now.machine is before.machine and not np.array_equal(now.state, before.state):
            self._machine.setChecked(True)

    def _follow_view(self, section: str) -> None:
        if section == "view":
            self._draw()
