"""The line that says why the marked values are waiting. It is below the Describe pages, so that no field moves."""

from PySide6.QtWidgets import QFrame

from kinematics.machine.form_wording import in_words_of_form
from ui.document import Document
from ui.widgets.basics import button, column, label, row


class DraftLine(QFrame):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document, self._wanted = document, False
        self.setProperty("role", "waiting-line")
        self._cause = label(wrap=True)
        self._cause.setAccessibleName("Why values are waiting")
        self._cause.setMinimumWidth(1)  # or a long name would widen the dock
        advice = label("Marked values apply once the others fit.", "muted", wrap=True)
        discard = button("Discard", "Return to the last valid design, which the view shows", document.discard_draft)
        line = row(advice, discard)
        line.setStretch(0, 1)
        column(self, self._cause, line).setContentsMargins(8, 6, 8, 6)
        document.draft_changed.connect(self._show)
        self.hide()

    def offer(self, wanted: bool) -> None:
        """Say whether the page on show is one that the line belongs below."""
        self._wanted = wanted
        self._show()

    def _show(self) -> None:
        document = self._document
        draft = document.draft if document.has_machine else None
        self._cause.setText(in_words_of_form(draft.fault, document.machine) if draft else "")
        self.setVisible(self._wanted and draft is not None)
