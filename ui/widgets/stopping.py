"""The button that stands beside each study's own: Cancel while it works, and Clear afterwards."""

from PySide6.QtWidgets import QPushButton

from ui.document import Document


class CancelOrClear(QPushButton):
    """Acts on the jobs and results that have the study's name, alone or before a dot."""

    def __init__(self, document: Document, study: str) -> None:
        super().__init__()
        self._document, self._study = document, study
        self.setMinimumWidth(self.fontMetrics().horizontalAdvance("Cancel") + 24)
        self.clicked.connect(self._act)
        document.jobs.changed.connect(self._show)
        document.results_changed.connect(self._show)
        self._show()

    def _ours(self, name: str) -> bool:
        return name.partition(".")[0] == self._study

    def _jobs(self) -> list[str]:
        return [name for name, job in self._document.jobs.active().items() if job.label and self._ours(name)]

    def _results(self) -> list[str]:
        return [name for name in self._document.results if self._ours(name)]

    def _act(self) -> None:
        if jobs := self._jobs():
            for name in jobs:
                self._document.jobs.cancel(name)
        else:
            for name in self._results():
                self._document.set_result(name, None)

    def _show(self) -> None:
        working = bool(self._jobs())
        self.setText("Cancel" if working else "Clear")
        self.setAccessibleName(self.text())
        self.setToolTip("Stop, and keep the results so far" if working else "Remove the results")
        self.setEnabled(working or bool(self._results()))
