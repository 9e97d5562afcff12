"""The form of the drives' motors, gears and friction."""

from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QSignalBlocker
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QWidget

from kinematics.basics.arrays import Array
from kinematics.basics.units import Kind, figure, tidy, with_units
from kinematics.machine.design import Design
from kinematics.model.family import Changes
from kinematics.model.limits import angular
from kinematics.model.motors import MotorTable
from ui.document import Document
from ui.widgets.basics import Choice, button, column, form, label, sentence
from ui.widgets.tables import FittedTable, NumberTable
from ui.widgets.waiting import mark_cells

_TABLE = "motors"
_WHERE = "These add to the drives' forces in motion. Friction is at the joint, after the gears."


class _Row(NamedTuple):
    key: str
    title: str
    units: tuple[str, str]  # for a sliding drive, and for a turning one
    meaning: str


_ROWS = (
    _Row("inertia", "Rotor inertia", ("kg·m²", "kg·m²"), "Of the rotor and all that turns with it"),
    _Row("gear_ratio", "Gear ratio", ("", ""), "Turns of the rotor to one of the joint, or of its screw"),
    _Row("lead", "Lead", ("{length}", ""), "A sliding drive's travel in one turn of its screw or pulley"),
    _Row("viscous", "Viscous friction", ("N·s/m", "N·m·s/rad"), "At the joint, in proportion to its speed"),
    _Row("coulomb", "Coulomb friction", ("N", "N·m"), "At the joint, against its motion whatever the speed"),
)
_AT_JOINTS = (
    _Row("inertia", "Inertia", ("kg", "kg·m²"), "The rotor's, as the joint feels it through the gears"),
    *(row._replace(title=row.title.removesuffix(" friction")) for row in _ROWS[-2:]),
)


def _entered(design: Design, key: str, drives: int) -> Array:
    """For each drive. A list that does not fit them is taken as absent."""
    usual, given = MotorTable.model_fields[key].default, design.get((_TABLE, key))
    values: Array = np.zeros(drives) + (given if given is not None and np.size(given) in (1, drives) else usual)
    return values


class MotorsForm(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document, self._rows = document, list(_ROWS)
        self._drive = Choice("Drives to edit", meaning="Type one value for all like drives, or for one of them")
        self._drive.activated.connect(self._show)
        self._values = NumberTable("Motor", "differ")
        self._values.set_columns(["Value"])
        self._values.edited.connect(self._edit)
        self._values.refused.connect(self._refuse)
        self._felt = FittedTable("Motors at the joints")
        self._remove = button("Remove the motors", "Make every drive ideal", self._remove_motors)
        parts = self._values, label("At the joints", "heading"), self._felt, label(_WHERE, "muted", wrap=True)
        column(self, form(("For", self._drive)), *parts, self._remove, None)
        document.machine_changed.connect(self._show)
        document.draft_changed.connect(self._show)

    def showEvent(self, event: QShowEvent) -> None:
        self._show()

    def _choices(self) -> dict[str, tuple[str, list[int]]]:
        """Each with its drives. Sliding and turning ones have other units, so they are never edited together."""
        drives = self._document.machine.family.drives
        turning = angular(drives)
        kinds = {"sliding": np.flatnonzero(~turning).tolist(), "turning": np.flatnonzero(turning).tolist()}
        choices = {
            f"all {kind}": ("All drives" if len(own) == len(drives) else f"All {kind} drives", own)
            for kind, own in kinds.items()
            if len(own) > 1
        }
        return choices | {f"drive {drive.name}": (drive.symbol, [index]) for index, drive in enumerate(drives)}

    def _chosen(self) -> list[int]:
        return self._choices()[self._drive.currentData()][1]

    def _show(self) -> None:
        if not self.isVisible():
            return
        document, machine = self._document, self._document.machine
        drives, length = machine.family.drives, machine.units.symbol(Kind.LENGTH)
        self._drive.offer({key: text for key, (text, _) in self._choices().items()}, self._drive.currentData())
        chosen = self._chosen()
        turns = drives[chosen[0]].kind is Kind.ANGLE
        self._rows = rows = [row for row in _ROWS if not (turns and row.key == "lead")]
        now, applied = (
            np.array([_entered(design, row.key, len(drives))[chosen] for row in rows])
            for design in (document.design, machine.design)
        )
        units = (row.units[turns].format(length=length) for row in rows)
        names = [f"{row.title} ({unit})" if unit else row.title for row, unit in zip(rows, units, strict=True)]
        with QSignalBlocker(self._values):
            self._values.set_row_names(names, [row.meaning for row in rows])
        self._values.show_values([[None if np.ptp(values) else values[0]] for values in now.tolist()])
        mark_cells(self._values, (now != applied).any(axis=1, keepdims=True))
        self._show_at_joints()
        self._remove.setEnabled(document.design.get((_TABLE,)) is not None)

    def _show_at_joints(self) -> None:
        machine = self._document.machine
        drives, motors = machine.family.drives, machine.bodies.motors
        headings, columns = [], []
        for row in _AT_JOINTS:
            units = [row.units[drive.kind is Kind.ANGLE] for drive in drives]
            heading, cells = with_units(row.title, [figure(value, 3) for value in getattr(motors, row.key)], units)
            headings.append(heading.replace(" (", "\n("))
            columns.append(cells)
        self._felt.set_columns(headings, [row.meaning for row in _AT_JOINTS])
        self._felt.set_row_names([drive.symbol for drive in drives], [sentence(drive.meaning) for drive in drives])
        self._felt.set_rows(list(zip(*columns, strict=True)))
        self._felt.fit_height()

    def _edit(self, line: int, _column: int, value: float | None) -> None:
        """An empty cell takes the default."""
        document, row = self._document, self._rows[line]
        (usual,) = MotorTable.model_fields[row.key].default
        values = _entered(document.design, row.key, len(document.machine.family.drives))
        values[self._chosen()] = usual if value is None else value
        written = [tidy(each) for each in values] if np.ptp(values) else tidy(values[0])
        changes: Changes = {(_TABLE, row.key): None if written == usual else written}
        is_empty = not document.design.edited(changes).get((_TABLE,))
        document.propose({(_TABLE,): None} if is_empty else changes, f"Edit the motors' {row.key.replace('_', ' ')}")
        self._show()

    def _remove_motors(self) -> None:
        self._document.propose({(_TABLE,): None}, "Remove the motors")

    def _refuse(self, message: str) -> None:
        self._document.notify(message)
        self._show()
