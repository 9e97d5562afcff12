"""The natural frequencies, and the player of their shapes."""

from collections.abc import Sequence

from PySide6.QtCore import QSignalBlocker, Signal
from PySide6.QtWidgets import QWidget

from kinematics.analysis.assumptions import with_caveat
from ui.document import Document
from ui.widgets.basics import label, stack
from ui.widgets.payload_line import PayloadLine
from ui.widgets.player import Player
from ui.widgets.tables import FittedTable

_CYCLES_A_SECOND = 0.7  # every shape is shown at this pace, whatever its frequency


class VibrationPage(QWidget):
    changed = Signal()  # another shape is chosen, or another moment of it

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._heading = label(role="muted", wrap=True)
        self._heading.setAccessibleName("What the frequencies assume")
        self._player = Player(document, "the stiffness mode", " cycle")
        self._player.set_span(0, 1, _CYCLES_A_SECOND)
        self._player.sought.connect(self.changed)
        self._table = FittedTable("Natural frequencies of the springs")
        self._table.setToolTip("Undamped natural frequencies. Choose one to see its shape")
        self._table.set_columns(("f (Hz)", "Mostly"), ("Frequency", "How the platform moves most"))
        self._table.currentCellChanged.connect(self._play)
        self._table.cellClicked.connect(self._play)
        stack(self, self._heading, self._player, self._table, PayloadLine(document)).setSpacing(4)

    @property
    def shape(self) -> int:
        return self._table.currentRow()

    @property
    def phase(self) -> float:
        return self._player.value

    def show_frequencies(self, rows: Sequence[Sequence[str]] | None, caveat: str = "") -> None:
        """None if they are not known."""
        none = "" if rows is None else "The springs move no mass. Give a payload, or masses under Describe."
        self._heading.setText(with_caveat("Natural frequencies", caveat) if rows else none)
        self._table.caveat = caveat
        for widget in (self._player, self._table):
            widget.setVisible(bool(rows))
        if rows:
            with QSignalBlocker(self._table):
                chosen = min(max(self.shape, 0), len(rows) - 1)
                self._table.set_row_names([f"Shape {number}" for number in range(1, len(rows) + 1)])
                self._table.set_rows(rows)
                self._table.setCurrentCell(chosen, 0)
            self._table.fit_height()

    def _play(self) -> None:
        self._player.play()
        self.changed.emit()
