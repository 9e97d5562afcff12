"""Under the viewport: every drive's rate and force, the platform's rates, and the Jacobians."""

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np
from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from kinematics import Machine
from kinematics.analysis.assumptions import holding_caveat, with_caveat
from kinematics.analysis.velocity import JACOBIANS, TWIST, Matrix
from kinematics.basics.arrays import Array
from kinematics.basics.units import Units, figure
from kinematics.model.family import Coordinate
from ui.studies.velocity.reading import Reading, force_text, rate_text
from ui.theme import theme
from ui.widgets.basics import Choice, column, label, row, sentence
from ui.widgets.tables import Table

_RATES = "rates"
_VIEWS = {_RATES: "Rates and forces", **{name: f"Jacobian: {title.lower()}" for name, title in JACOBIANS.items()}}


class Figures(QWidget):
    view_chosen = Signal(str)  # one of `_VIEWS`

    def __init__(self) -> None:
        super().__init__()
        self._named: Machine | None = None  # whose coordinates head the rows
        self._view = Choice("Table", meaning="What the tables show")
        self._view.activated.connect(lambda _: self.view_chosen.emit(self._view.currentData()))
        self._view.setMaximumWidth(max(map(self.fontMetrics().horizontalAdvance, _VIEWS.values())) + 50)
        self._note = label(role="muted")
        self._drives, self._pose, self._twist = Table("Drive rates and forces"), Table("Pose rates"), Table("Twist")
        self._pose.set_columns(("Pose rate",), ("How fast each pose coordinate changes",))
        self._twist.set_columns(("Twist",), ("The velocity of the platform's origin, and its angular velocity",))
        self._matrix = Table("Jacobian")
        tables = row(self._drives, self._pose, self._twist, self._matrix)
        for place, stretch in enumerate((5, 3, 3)):
            tables.setStretch(place, stretch)
        column(self, row(self._view, self._note, None), tables).setContentsMargins(6, 4, 6, 4)

    def choose(self, view: str) -> bool:
        """Returns whether that view needs the Jacobians."""
        self._view.offer(_VIEWS, view)
        return bool(self._view.currentData() != _RATES)

    def show_reading(self, reading: Reading) -> None:
        matrix = next((each for each in reading.jacobians if each.name == self._view.currentData()), None)
        for table in (self._drives, self._pose, self._twist):
            table.setVisible(matrix is None)
        self._matrix.setVisible(matrix is not None)
        if matrix:
            self._show_matrix(matrix, reading.machine.units)
        else:
            self._show_rates(reading)

    def _show_matrix(self, matrix: Matrix, units: Units) -> None:
        self._note.setText("Each row's rate for a unit rate of each column.")
        rows, columns = (
            [f"{each.symbol} {units.symbol(each.kind)}/s" for each in side] for side in (matrix.rows, matrix.columns)
        )
        self._matrix.set_columns(columns, [sentence(each.meaning) for each in matrix.columns])
        self._matrix.set_row_names(rows, [sentence(each.meaning) for each in matrix.rows])
        self._matrix.set_rows([[figure(v) if np.isfinite(v) else "unbounded" for v in line] for line in matrix.values])

    def _show_rates(self, reading: Reading) -> None:
        machine, velocity, forces = reading.machine, reading.velocity, reading.forces
        family, limits, colours = machine.family, machine.limits, theme.colours
        self._note.setText("A force is positive towards a greater drive value.")
        if machine is not self._named:
            self._named = machine
            headings = "Drive rate", with_caveat("Force", holding_caveat(machine))
            self._drives.set_columns(headings, ("How fast each drive moves", "What it exerts to hold the load"))
            for table, rows in ((self._drives, family.drives), (self._pose, family.pose), (self._twist, TWIST)):
                table.set_row_names([each.symbol for each in rows], [sentence(each.meaning) for each in rows])

        def texts(coordinates: Sequence[Coordinate], values: Array | None, text: Callable[..., str]) -> list[str]:
            return ["unbounded"] * len(coordinates) if values is None else list(map(text, coordinates, values))

        rate = partial(rate_text, machine)
        q_rate, pose_rate, twist = (velocity.q_rate, velocity.pose_rate, velocity.twist) if velocity else (None,) * 3
        columns = texts(family.drives, q_rate, rate), texts(family.drives, forces, force_text)
        self._drives.set_rows(list(zip(*columns, strict=True)))
        self._pose.set_rows([[text] for text in texts(family.pose, pose_rate, rate)])
        self._twist.set_rows([[text] for text in texts(TWIST, twist, rate)])
        for place, (values, greatest) in enumerate(((q_rate, limits.rate), (forces, limits.force))):
            for drive, limit in enumerate(greatest):
                sound = values is not None and abs(values[drive]) <= limit
                self._drives.colour_cell(drive, place, colours.text if sound else colours.danger)
