"""Under the viewport: the poses that fit, and each length's residual."""

import numpy as np
from PySide6.QtCore import QSignalBlocker, Signal
from PySide6.QtWidgets import QWidget

from kinematics import Machine
from kinematics.analysis.sensors import SensorFit, residual_text
from kinematics.basics.units import Kind
from ui.widgets.basics import hint, label, sentence, stack
from ui.widgets.tables import FittedTable


class Fits(QWidget):
    chosen = Signal(int)  # one of the poses, by the user

    def __init__(self) -> None:
        super().__init__()
        self._poses, self._residuals = FittedTable("Poses that fit"), FittedTable("Residuals")
        self._poses.currentCellChanged.connect(self._choose)
        self._poses.cellClicked.connect(self._choose)  # to return to the row that is current already
        self._residuals.set_columns("123456", [f"Platform joint {joint}" for joint in "123456"])
        self._hint, self._tables = hint("Press Fit to find the pose, and each length's residual."), QWidget()
        stack(
            self._tables,
            label("Poses that fit. Choose one to put the machine there.", "muted"),
            self._poses,
            label("Residuals of that pose: fitted length minus measured length.", "muted"),
            self._residuals,
        )
        stack(self, self._hint, self._tables).setContentsMargins(6, 4, 6, 4)

    def show_fit(self, machine: Machine, fit: SensorFit | None, current: int) -> None:
        self._hint.setVisible(fit is None)
        self._tables.setVisible(fit is not None)
        if fit is None:
            return
        units, family, unit = machine.units, machine.family, machine.units.symbol(Kind.LENGTH)
        self._poses.set_columns(
            [*map(units.heading, family.pose), f"Misfit ({unit})"],
            [*(sentence(each.meaning) for each in family.pose), "The largest residual"],
        )
        rows = []
        for c in fit.configurations(machine):
            pose = (machine.digits(each).number(value) for value, each in zip(c.pose, family.pose, strict=True))
            rows.append([*pose, residual_text(machine, c.misfit)])
        self._poses.set_rows(rows)
        with QSignalBlocker(self._poses):
            self._poses.selectRow(current)
        self._residuals.set_row_names((f"Leg ({unit})", f"Sensor ({unit})"))
        self._residuals.set_rows(
            [[residual_text(machine, value) for value in six] for six in np.split(fit.residuals[current], 2)]
        )
        self._residuals.fit_height()

    def _choose(self, line: int) -> None:
        if line >= 0:
            self.chosen.emit(line)
