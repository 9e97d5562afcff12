"""The page of the reactions' peaks along and across each link."""

from PySide6.QtWidgets import QWidget

from kinematics.analysis.cycle import Cycle, bounded
from ui.document import Document
from ui.studies.cycle.curves import SPLIT
from ui.studies.cycle.survey import NAME
from ui.widgets.basics import stack
from ui.widgets.tables import FittedTable


class SplitPage(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self._names: list[tuple[str, str]] = []
        self._table = FittedTable("Reactions along and across the links")
        self._table.setToolTip("Choose a row to plot it")
        self._table.set_columns(
            ("Peaks (N)", "Pull", "Push", "Across"),
            (
                "The pin, and the link that it acts on",
                "The greatest force along the link, away from its other pin",
                "The greatest force along the link, towards its other pin",
                "The greatest force across the link, which bends it",
            ),
        )
        self._table.cellClicked.connect(self._choose)
        self._table.cellActivated.connect(self._choose)
        stack(self, self._table)

    def show_cycle(self, cycle: Cycle | None) -> None:
        peaks = cycle.split_peaks if cycle else {}
        self._names = list(peaks)
        self._table.set_rows([(" on ".join(names), *map(bounded, values)) for names, values in peaks.items()])
        self._table.fit_height()
        self._table.setVisible(bool(peaks))

    def _choose(self, line: int) -> None:
        self._document.remember(NAME, pin=list(self._names[line]), quantity=SPLIT)
