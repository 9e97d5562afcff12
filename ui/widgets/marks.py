"""The list of a run's marks."""

from collections.abc import Sequence

from PySide6.QtCore import Signal

from kinematics.analysis.paths.marks import Mark
from ui.document import Document
from ui.widgets.basics import Choice
from ui.widgets.run_plots import RunPlots

_POPUP_PADDING = 24  # pixels, with room for a scroll bar


class MarkChoice(Choice):
    """Choosing a mark shows the plot that explains it, and its words over the view. It is hidden while empty."""

    sought = Signal(float)  # the middle of the chosen mark

    def __init__(self, document: Document, plots: RunPlots) -> None:
        super().__init__("Marks", meaning="Show the machine where a limit is exceeded or a singularity is met")
        self._document, self._plots = document, plots
        self._marks: Sequence[Mark] = ()
        self.setPlaceholderText("Go to a problem…")
        self.activated.connect(self._visit)

    def show_marks(self, marks: Sequence[Mark]) -> None:
        self._marks = marks
        self.clear()
        self.addItems([str(mark) for mark in marks])
        self.setVisible(bool(marks))
        self.view().setMinimumWidth(self.view().sizeHintForColumn(0) + _POPUP_PADDING)  # wider than the panel

    def _visit(self, index: int) -> None:
        mark = self._marks[index]
        self._plots.explain(mark)
        self.sought.emit((mark.start + mark.end) / 2)
        self._document.notify(str(mark), legs=() if mark.leg is None else (mark.leg,))
