"""The sheet of requirements, and its answer under the viewport."""

from PySide6.QtGui import QShowEvent

from ui.document import Document
from ui.studies import StudyPanel
from ui.studies.check.form import SheetForm
from ui.studies.check.lines import LineTable
from ui.widgets.basics import button, column, label, row


class CheckPanel(StudyPanel):
    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self._form, self._notes = SheetForm(document), label(role="warning", wrap=True)
        self._notes.setAccessibleName("Notes on the check")
        self.plots = self._lines = LineTable(document, self)
        limits = button(
            "Limits…",
            "The strokes, ratings and cones that the machine has are entered under Describe",
            lambda: document.page_requested.emit("limits"),
        )
        column(self, self._form, row(limits, None), self._notes, None).setSpacing(4)
        document.machine_changed.connect(self._show_sheet)
        document.draft_changed.connect(self._show_sheet)
        self._lines.follower.changed.connect(self._show_notes)

    def run(self) -> None:
        self._lines.follower.run()
        self.plots_wanted.emit()

    def showEvent(self, event: QShowEvent) -> None:
        self._show_sheet()
        if not event.spontaneous():
            self.plots_wanted.emit()

    def _show_sheet(self) -> None:
        if self.isVisible() and self.document.has_machine:
            self._form.show_sheet()

    def _show_notes(self) -> None:
        follower = self._lines.follower
        if follower.result or not follower.working:
            self._notes.setText("\n".join(follower.result.notes) if follower.result else "")
            self._notes.setVisible(bool(self._notes.text()))


PANEL = CheckPanel
