"""Every dimension and drive with its tolerance, ranked once they have been analysed."""

import numpy as np
from PySide6.QtWidgets import QHeaderView

from kinematics.analysis.tolerance import Tolerances
from kinematics.analysis.tolerance.model import ErrorModel
from kinematics.basics.arrays import Mask
from kinematics.basics.digits import entry, percent
from kinematics.basics.units import figure
from kinematics.model.limits import scales
from ui.document import Document
from ui.studies.tolerance import NAME
from ui.studies.tolerance.form import own_tolerances
from ui.widgets.tables import NumberTable

_USUAL, _LEFT_OUT = "usual", "left out"


def matters(result: Tolerances) -> Mask:
    """Which effects (measures, sources) are more than the noise of the finite differences."""
    effects = np.abs(result.effects) / scales(result.measures, result.size)[:, None]
    above: Mask = effects > 1e-7 * effects.max()
    return above


class SourceTable(NumberTable):
    def __init__(self, document: Document) -> None:
        super().__init__("Tolerances", blank=_USUAL)
        self._document = document
        self._listed: list[str] = []
        self.edited.connect(self._set_own)

    def show_sources(self, result: Tolerances | None, measure: int) -> None:
        machine, own = self._document.machine, own_tolerances(self._document)
        sources = [result.sources[i] for i in result.ranking(measure)] if result else ErrorModel(machine).sources
        if self._listed != (names := [source.name for source in sources]):
            self._listed = names
            self.clearSelection()
        headings, meanings = ["±"], ["Type its own tolerance, or press Delete for the default"]
        columns, shares = [[entry(own[name]) if name in own else _USUAL for name in self._listed]], []
        if result:
            chosen, ranking = result.measures[measure], result.ranking(measure)
            effects = np.where(matters(result), result.effects, 0.0)[measure, ranking]
            headings.append(f"Δ{machine.units.heading(chosen)}")
            meanings.append(f"The error in {chosen.symbol} with this source at its upper tolerance")
            written = zip(self._listed, effects / machine.units.scale(chosen.kind), strict=True)
            columns.append([_LEFT_OUT if name in result.left_out else figure(effect, 2) for name, effect in written])
            shares = [
                f"{percent(share)} of the variance of {chosen.symbol}" for share in result.shares(measure)[ranking]
            ]
        self.set_columns(headings, meanings)
        self.set_row_names([machine.units.heading(source) for source in sources], shares)
        self.set_rows(list(zip(*columns, strict=True)))
        if result:
            self.lock_column(1)
            self.horizontalHeader().setSectionResizeMode(1, QHeaderView.ResizeMode.ResizeToContents)
        self.fit_height()

    def _set_own(self, line: int, _column: int, value: float | None) -> None:
        own = own_tolerances(self._document)
        if value is None:
            own.pop(self._listed[line], None)
        else:
            own[self._listed[line]] = abs(value)
        self._document.configure(NAME, own=own)
