"""The editor of a rigid body's mass, centre and inertia."""

import numpy as np
from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from kinematics.model.sections import PlatformMass
from ui.widgets.basics import label, row, stack
from ui.widgets.numbers import NumberBox
from ui.widgets.tables import NumberTable


class MassEditor(QWidget):
    edited = Signal(str, object)  # a key of a mass table, and its new value
    refused = Signal(str)

    def __init__(self, name: str, meaning: str) -> None:
        super().__init__()
        self._body = PlatformMass(mass=0.0)
        self._mass = NumberBox(f"{name} mass", " kg")
        self._mass.setToolTip(meaning)
        self._mass.setMinimum(0)
        self._mass.valueChanged.connect(lambda mass: self.edited.emit("mass", mass))
        self._table = NumberTable(f"{name} centre and inertia")
        self._table.setToolTip("Along the axes of the platform's frame")
        self._table.set_columns("xyz")
        self._table.edited.connect(self._typed)
        self._table.refused.connect(self.refused)
        caption = label(name)
        caption.setMinimumWidth(self.fontMetrics().horizontalAdvance("Inertia kg·m²"))  # the same in every editor
        line = row(caption, self._mass)
        line.setStretch(1, 1)
        stack(self, line, self._table)

    def show_body(self, body: PlatformMass | None, length_unit: str) -> None:
        self._body = body or PlatformMass(mass=0.0)
        self._mass.show_value(self._body.mass)
        meanings = ("The centre of mass", "The moments of inertia about the centre of mass")
        self._table.set_row_names((f"Centre {length_unit}", "Inertia kg·m²"), meanings)
        self._table.show_values([self._body.centre, np.diag(self._body.inertia).tolist()])
        self._table.setVisible(body is not None)

    def _typed(self, line: int, axis: int, value: float) -> None:
        centre, inertia = list(self._body.centre), np.array(self._body.inertia)
        if line == 0:
            centre[axis] = value
            self.edited.emit("centre", centre)
        else:
            inertia[axis, axis] = value
            self.edited.emit("inertia", (inertia if np.triu(inertia, 1).any() else np.diag(inertia)).tolist())
