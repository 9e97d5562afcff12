"""What stands in for a panel while the mechanism is unfinished."""

from PySide6.QtWidgets import QStackedWidget, QWidget

from ui.document import Document
from ui.widgets.basics import hint


class OnceFinished(QStackedWidget):
    """The panel keeps its room meanwhile, so that the view does not jump."""

    def __init__(self, document: Document, panel: QWidget, meanwhile: str) -> None:
        super().__init__()
        self._document = document
        self.addWidget(panel)
        self.addWidget(hint(meanwhile))
        document.draft_changed.connect(self._show)

    def _show(self) -> None:
        self.setCurrentIndex(0 if self._document.has_machine else 1)
