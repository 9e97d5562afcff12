"""What can stand beside the slice: a map of the parasitic motion, or a table that compares workspaces."""

from collections.abc import Sequence

import numpy as np
from PySide6.QtCore import Signal

from kinematics.analysis.workspace import Workspace, wording
from kinematics.analysis.workspace.parasitic import ParasiticMap
from ui.document import Document
from ui.studies.workspace.palette import overlay_colour
from ui.studies.workspace.settings import NAME, PARASITIC, current, overlays
from ui.theme import theme
from ui.widgets.basics import Choice, tooltip
from ui.widgets.plots import Plot
from ui.widgets.tables import FittedTable

COMPARISON = "Comparison"


class Beside(Choice):
    """The choice between them. Its `plot` and `table` are for the owner to place."""

    picked = Signal(object)  # a point of the parasitic map

    def __init__(self, document: Document) -> None:
        super().__init__("Beside the slice", meaning="What is shown to the right of the slice")
        self._document = document
        self.plot, self.table = Plot("Parasitic motion"), FittedTable("Comparison of workspaces")
        self.plot.setToolTip("Click to move the machine there. Right-click to save the plot")
        self.plot.prepare_heat_map()
        self.plot.clicked.connect(self._pick)
        self.textActivated.connect(self.choose)

    def choose(self, text: str) -> None:
        self._document.remember(NAME, beside=text)
        self.show_results()

    def show_results(self) -> None:
        document = self._document
        workspace, others, mapped = current(document), overlays(document), document.result(PARASITIC, ParasiticMap)
        motions = mapped.motions if workspace and mapped else ()
        self.clear()
        self.addItems([f"Parasitic {motion.symbol}" for motion in motions] + [COMPARISON] * bool(others))
        self.setCurrentIndex(chosen := max(self.findText(document.setting(NAME, "beside", "")), 0))
        self.setVisible(self.count() > 0)
        self.plot.setVisible(chosen < len(motions))
        self.table.setVisible(self.currentText() == COMPARISON)
        if mapped and chosen < len(motions):
            self._show_parasitic(mapped, chosen)
        if workspace and others:
            self._show_comparison([workspace, *others])

    def _show_parasitic(self, mapped: ParasiticMap, chosen: int) -> None:
        units, motion = self._document.machine.units, mapped.motions[chosen]
        x, y = (mapped.lattice.points(np.array([[0], [mapped.lattice.grid - 1]])) / units.scales(mapped.axes)).T
        self.plot.reset(units.heading(mapped.axes[0]), units.heading(mapped.axes[1]), equal=True)
        values = mapped.values[..., chosen] / units.scale(motion.kind)
        self.plot.heat_map(values, x, y, "parasitic " + units.heading(motion))

    def _show_comparison(self, workspaces: Sequence[Workspace]) -> None:
        figures = wording.comparison(workspaces, self._document.machine.units)
        titles = [each.title for each in workspaces]
        self.table.set_columns([title[:20] for title in titles], [tooltip(title) for title in titles])
        self.table.set_row_names(list(figures))
        self.table.set_rows(list(figures.values()))
        for place in range(len(workspaces)):
            self.table.colour_cell(0, place, overlay_colour(place - 1) if place else theme.colours.accent)

    def _pick(self, x: float, y: float) -> None:
        if mapped := self._document.result(PARASITIC, ParasiticMap):
            self.picked.emit(self._document.machine.units.scales(mapped.axes) * [x, y])
