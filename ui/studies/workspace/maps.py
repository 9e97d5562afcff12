"""What stands under the viewport: a slice of the workspace, and beside it a comparison or the parasitic motion."""

from collections.abc import Sequence

from PySide6.QtWidgets import QWidget

from ui.document import Document
from ui.studies.workspace.settings import current
from ui.studies.workspace.side_panes import Beside
from ui.studies.workspace.slices import Slicer
from ui.widgets.basics import column, hint, row

_FADED = 0.3
_PRESS_SCAN = "Press Scan to map the workspace."


class Maps(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.slicer, self.beside = Slicer(document), Beside(document)
        self._hint, self._controls = hint(_PRESS_SCAN), QWidget()
        column(self._controls, self.slicer, None, self.beside).setContentsMargins(8, 6, 0, 6)
        self._controls.setFixedWidth(self.fontMetrics().horizontalAdvance("Slice across pitch") + 44)
        views = {self.slicer.plot: 2, self.beside.plot: 2, self.beside.table: 4}
        self.setLayout(layout := row(self._hint, self._controls, *views))
        for view, stretch in views.items():
            layout.setStretchFactor(view, stretch)

    def show_slice(self, colours: Sequence[str]) -> None:
        """`colours` has one for each of the current workspace's causes."""
        self._hint.setVisible(current(self._document) is None)
        self.slicer.show_workspace(colours)
        self._show_controls()

    def set_outdated(self, outdated: bool) -> None:
        """Redrawing the plots would slow a drag, so they fade until it ends."""
        self.setEnabled(not outdated)
        self._hint.setText("Scanning the workspace…" if outdated else _PRESS_SCAN)
        for plot in (self.slicer.plot, self.beside.plot):
            plot.item.setOpacity(_FADED if outdated else 1.0)

    def show_beside(self) -> None:
        self.beside.show_results()
        self._show_controls()

    def _show_controls(self) -> None:
        self._controls.setVisible(not (self.slicer.isHidden() and self.beside.isHidden()))
