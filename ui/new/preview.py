"""The machine that a new design would be, in a view that can be turned."""

from dataclasses import replace

from PySide6.QtWidgets import QStackedWidget

from kinematics import Configuration
from kinematics.exchange.snapshot import Snapshot
from ui.document import Document
from ui.viewport.view import Viewport
from ui.widgets.basics import hint


class Preview(QStackedWidget):
    def __init__(self, stand_in: Configuration) -> None:
        """The view needs a machine from the start, though it does not show this one."""
        super().__init__()
        self.document = Document(stand_in, self)
        self.document.jobs.hold()  # a preview needs no modes
        self.view = Viewport(self.document)
        self.view.setAccessibleName("Preview")
        self._hint = hint("")
        self.addWidget(self._hint)
        self.addWidget(self.view)

    @property
    def has_machine(self) -> bool:
        return self.currentWidget() is self.view

    def show_text(self, text: str) -> None:
        self._hint.setText(text)
        self.setCurrentWidget(self._hint)

    def show_machine(self, home: Configuration) -> None:
        """It is seen from the same side as the one before, so that only the change shows."""
        before = self.view.camera
        follows = self.has_machine and self.document.machine.family.planar == home.machine.family.planar
        self.setCurrentWidget(self.view)
        self.document.open(Snapshot(home))
        if follows:
            self.view.camera = replace(self.view.camera, azimuth=before.azimuth, elevation=before.elevation)
            self.view.fit()
