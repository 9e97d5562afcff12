"""The page itself. Its controls are made when they are first needed, and it is idle while hidden."""

from functools import partial

import numpy as np
from PySide6.QtGui import QHideEvent, QShowEvent
from PySide6.QtWidgets import QCheckBox, QWidget

from kinematics.machine.building.sketch import is_general
from ui.builder.adding import Adder
from ui.builder.converting import TITLE, edit_as_bodies
from ui.builder.part_form import PartForm
from ui.builder.pointing import Pointing
from ui.builder.state import THE_BASE, BuilderState
from ui.builder.tree import BodyTree
from ui.builder.verdict import Verdict
from ui.document import Document
from ui.theme import theme
from ui.widgets.basics import button, column, label, row, scrolling, stack

_OFFER = (
    "This design is given by its family's dimensions. As bodies and joints, drawn at home, any joint can be moved, "
    "added or deleted.\n\nIt keeps its drives, limits and payload. Its dimensions become plain coordinates, and its "
    "modes are found by the general solver, which is slower. You are told if anything else is left out."
)


def _switch(text: str, meaning: str) -> QCheckBox:
    box = QCheckBox(text)
    box.setAccessibleName(text)
    box.setToolTip(meaning)
    return box


class _Builder(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document, self._active = document, False
        self._seen = document.configuration
        self._state = state = BuilderState(document, self)
        self._adder = Adder(state)
        self._pointing = Pointing(state, self._adder)
        self._machine = _switch("Show the machine", "Show it as the sliders have it, behind the joints as drawn")
        self._alike = _switch("Keep legs alike", "Change a joint in every copy of its leg, and not in one alone")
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


class BuilderPage(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self._builder: _Builder | None = None
        self._area, self._offer = scrolling(), QWidget()
        convert = button(TITLE, "Undo brings the design back", partial(edit_as_bodies, document), primary=True)
        column(self._offer, label(_OFFER, "muted", wrap=True), convert, None)
        stack(self, self._offer, self._area)
        for signal in (document.machine_changed, document.draft_changed, theme.changed):
            signal.connect(self._follow)
        document.opened.connect(self._start_afresh)

    def showEvent(self, event: QShowEvent) -> None:
        self._follow()

    def hideEvent(self, event: QHideEvent) -> None:
        self._follow()

    def _start_afresh(self) -> None:
        if self._builder:
            self._builder.start_afresh()
        self._follow()

    def _follow(self) -> None:
        """An unfinished mechanism is drawn whichever page shows, since there is nothing else to see."""
        general = is_general(self._document.design)
        active = general and (self.isVisible() or not self._document.has_machine)
        self._offer.setVisible(not general)
        self._area.setVisible(general)
        if active and self._builder is None:
            self._builder = _Builder(self._document)
            self._area.setWidget(self._builder)
        if self._builder:
            self._builder.follow(active)
