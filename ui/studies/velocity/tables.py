"""Under the viewport: every drive's rate and force, the platform's rates, and the Jacobians."""

from collections.abc import Sequence

import numpy as np
from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from kinematics import Machine
from kinematics.analysis.assumptions import with_caveat
from kinematics.analysis.forces import force_unit
from kinematics.analysis.velocity import JACOBIANS, TWIST, Matrix
from kinematics.basics.arrays import Array
from kinematics.basics.units import Units, figure, with_units
from kinematics.model.family import Coordinate
from ui.studies.velocity.reading import Reading
from ui.theme import theme
from ui.widgets.basics import Choice, column, label, row, sentence
from ui.widgets.tables import FittedTable

_RATES = "rates"
_VIEWS = {_RATES: "Rates and forces", **{name: f"Jacobian: {title.lower()}" for name, title in JACOBIANS.items()}}
_MEANINGS = {  # of each table's columns
    "Drive rates and forces": ["How fast each drive moves", "The force or torque needed to hold the load"],
    "Pose rates": ["How fast each pose coordinate changes"],
    "Twist": ["The velocity of the platform's origin, and its angular velocity"],
}


def _column(title: str, values: Array | None, units: Sequence[str]) -> tuple[str, list[str]]:
    return with_units(title, ["unbounded"] * len(units) if values is None else list(map(figure, values)), units)


def _rates(title: str, machine: Machine, rows: Sequence[Coordinate], rates: Array | None) -> tuple[str, list[str]]:
    written = None if rates is None else rates / machine.units.scales(rows)
    return _column(title, written, [f"{machine.units.symbol(each.kind)}/s" for each in rows])


class Figures(QWidget):
    view_chosen = Signal(str)  # one of `_VIEWS`

    def __init__(self) -> None:
        super().__init__()
        self._named: Machine | None = None  # whose coordinates head the rows
        self._view = Choice("Table", meaning="What the tables show")
        self._view.activated.connect(lambda _: self.view_chosen.emit(self._view.currentData()))
        self._view.setMaximumWidth(max(map(self.fontMetrics().horizontalAdvance, _VIEWS.values())) + 50)
        self._note = label(role="muted")
        self._drives, self._pose, self._twist = map(FittedTable, _MEANINGS)
        self._matrix = FittedTable("Jacobian")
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
            [f"{each.symbol} ({units.symbol(each.kind)}/s)" for each in side] for side in (matrix.rows, matrix.columns)
        )
        self._matrix.set_columns(columns, [sentence(each.meaning) for each in matrix.columns])
        self._matrix.set_row_names(rows, [sentence(each.meaning) for each in matrix.rows])
        self._matrix.set_rows([[figure(v) if np.isfinite(v) else "unbounded" for v in line] for line in matrix.values])

    def _show_rates(self, reading: Reading) -> None:
        machine, velocity, forces = reading.machine, reading.velocity, reading.forces
        family, limits, colours = machine.family, machine.limits, theme.colours
        self._note.setText("A force is positive towards a greater drive value.")
        q_rate, pose_rate, twist = (velocity.q_rate, velocity.pose_rate, velocity.twist) if velocity else (None,) * 3
        force_heading, force_cells = _column("Force", forces, [force_unit(drive) for drive in family.drives])
        force = with_caveat(force_heading, reading.caveat), force_cells
        drive_rates = _rates("Drive rate", machine, family.drives, q_rate)
        pose_rates, twists = (
            _rates("Pose rate", machine, family.pose, pose_rate),
            _rates("Twist", machine, TWIST, twist),
        )
        tables = {
            self._drives: (family.drives, [drive_rates, force]),
            self._pose: (family.pose, [pose_rates]),
            self._twist: (TWIST, [twists]),
        }
        for table, (rows, columns) in tables.items():
            headings, cells = zip(*columns, strict=True)
            if machine is not self._named:
                table.set_columns(headings, _MEANINGS[table.accessibleName()])
                table.set_row_names([each.symbol for each in rows], [sentence(each.meaning) for each in rows])
            table.set_rows(list(zip(*cells, strict=True)))
        self._named = machine
        for place, (values, greatest) in enumerate(((q_rate, limits.rate), (forces, limits.force))):
            for drive, limit in enumerate(greatest):
                sound = values is not None and abs(values[drive]) <= limit
                self._drives.colour_cell(drive, place, colours.text if sound else colours.danger)
