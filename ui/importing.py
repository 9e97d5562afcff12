"""Opening an MJCF model: choosing its output, beside what the design will and will not hold."""

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QDialog, QDialogButtonBox, QWidget

from kinematics.exchange.mjcf_import import contents, read_mjcf
from kinematics.exchange.mjcf_import.result import Imported
from kinematics.machine.design import Design
from ui import dialogs
from ui.jobs import Job, Jobs
from ui.widgets.basics import Choice, button, column, form, label, replace_content, scrolling, set_role, stack

if TYPE_CHECKING:
    from kinematics.exchange.mjcf_import.source import Source

_JOB = "import"


class ImportDialog(QDialog):
    def __init__(self, parent: QWidget, path: Path, begin: Callable[[Design], bool]) -> None:
        """`begin` opens a new design, and is False if the user would rather keep the open work."""
        super().__init__(parent)
        self.setWindowTitle(f"Open {path.name}")
        self._begin = begin
        self._source: Source | None = None
        self.imported: Imported | None = None  # for the output that is chosen, once it is known
        self.jobs = Jobs(self)
        self.jobs.failed.connect(self._refuse)

        self.output = Choice("Output", meaning="The body or site whose frame is reported")
        self.output.setEnabled(False)
        self.summary, self._details = label(wrap=True), scrolling()
        self.summary.setAccessibleName("Summary")
        self._open = button(
            "Open", "Open it as a new design. The model's file is not changed", self.accept, primary=True
        )
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        buttons.addButton(self._open, QDialogButtonBox.ButtonRole.ActionRole)
        column(self, form(("Output", self.output)), self.summary, self._details, buttons)
        self._open.setDefault(True)
        line = self.fontMetrics().height()
        self.resize(38 * line, 28 * line)

        buttons.rejected.connect(self.reject)
        self.output.activated.connect(lambda _: self._convert(self.output.currentData()))
        self.finished.connect(self._close_down)
        self._show_text("Reading the model…")
        self.jobs.start(_JOB, lambda _: read_mjcf(path), self._offer)

    def _offer(self, source: "Source") -> None:
        self._source = source
        self._convert(None)

    def _convert(self, output: str | None) -> None:
        source = self._source
        assert source is not None

        def work(_: Job[Imported | ValueError]) -> Imported | ValueError:
            try:
                return source.imported(output)
            except ValueError as error:  # another output may still do
                return error

        self._show_text("Making the design…")
        self.jobs.start(_JOB, work, self._show_outcome)

    def _show_outcome(self, outcome: Imported | ValueError) -> None:
        assert self._source is not None
        texts = {name: name if kind == "body" else f"{name} (site)" for name, kind in self._source.outputs.items()}
        self.output.setEnabled(True)
        self.output.setFocus()  # it was on Cancel, which would take Enter
        if isinstance(outcome, ValueError):
            chosen = self.output.currentData()
            self.output.offer(texts if chosen else {None: "Automatic", **texts}, chosen)
            self._show_text(str(outcome), "warning")
            return
        self.output.offer(texts, outcome.output)
        self._show_text(f"It opens as a new design, with {contents(outcome.machine)}.")
        self.imported = outcome
        self._open.setEnabled(True)
        parts: list[QWidget] = []
        for heading, sentences in (("Chosen or changed", outcome.notes), ("Left out", outcome.left_out)):
            parts += [label(heading, "heading"), *(label(each, wrap=True) for each in sentences)] if sentences else []
        stack(content := QWidget(), *parts, None)
        replace_content(self._details, content)

    def _show_text(self, text: str, role: str = "") -> None:
        self.imported = None
        self._open.setEnabled(False)
        self.summary.setText(text)
        set_role(self.summary, role)
        replace_content(self._details, QWidget())

    def _refuse(self, error: Exception) -> None:
        parent = self.parentWidget()
        self.reject()
        dialogs.report(parent, dialogs.NOT_OPENED, error)

    def accept(self) -> None:
        if self.imported and self._begin(self.imported.machine.design):
            super().accept()

    def _close_down(self) -> None:
        self.jobs.shut_down()
        self.deleteLater()
