"""A heading that opens and closes what is under it."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLayout, QToolButton, QWidget

from ui.theme import icon
from ui.widgets.basics import label, row, stack


class Fold(QWidget):
    """It is closed at first. Its summary says what is inside, so that nothing counts unseen."""

    def __init__(self, title: str, meaning: str, *contents: QWidget | QLayout) -> None:
        super().__init__()
        self._button, self._summary, self._body = QToolButton(), label(role="muted"), QWidget()
        self._button.setText(title)
        self._button.setAccessibleName(title)
        self._button.setToolTip(meaning)
        self._button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self._button.setProperty("role", "fold")
        self._button.clicked.connect(lambda: self._open(self._body.isHidden()))
        stack(self._body, *contents).setSpacing(4)
        stack(self, row(self._button, None, self._summary), self._body).setSpacing(2)
        self._open(False)

    def summarise(self, text: str) -> None:
        self._summary.setText(text)

    def _open(self, wanted: bool) -> None:
        self._body.setVisible(wanted)
        self._button.setIcon(icon("small-down" if wanted else "small-right"))
        self._button.setAccessibleDescription("Open" if wanted else "Closed")
