"""The form of the payload: its mass, centre and inertia, and gravity."""

from typing import Any, NamedTuple

import numpy as np
from PySide6.QtGui import QHideEvent, QShowEvent
from PySide6.QtWidgets import QWidget

from kinematics.analysis.payload import box_moments, box_sides
from kinematics.basics.arrays import Array
from kinematics.basics.units import Kind, figure, tidy
from kinematics.machine.design import Design
from kinematics.model.family import Changes
from ui.document import Document
from ui.viewport.payload import PayloadLayer
from ui.widgets.basics import button, column, form, label
from ui.widgets.numbers import NumberBox
from ui.widgets.tables import NumberTable
from ui.widgets.waiting import mark_cells, mark_field

_TABLE = "platform_mass"
_BOX_DIGITS = 6  # it follows from the inertia by a square root
_WHERE = "It counts in every force, together with the links' masses."


class _Entered(NamedTuple):
    """As a design gives it, valid or not."""

    mass: float
    centre: Array
    inertia: Array  # (3, 3)
    gravity: Array


def _entered(design: Design, usual_gravity: tuple[float, ...]) -> _Entered:
    inertia = np.array(design.get((_TABLE, "inertia")) or [0, 0, 0], dtype=float)
    return _Entered(
        design.get((_TABLE, "mass")) or 0,
        np.array(design.get((_TABLE, "centre")) or [0, 0, 0], dtype=float),
        np.diag(inertia) if inertia.ndim == 1 else inertia,
        np.array([*(design.get(("gravity",)) or usual_gravity), 0][:3], dtype=float),
    )


def _written(values: Array) -> Any:
    return np.vectorize(tidy)(values).tolist()


def written_inertia(inertia: Array) -> Any:
    """Three numbers, if it is along the axes."""
    return _written(inertia if np.triu(inertia, 1).any() else np.diag(inertia))


class PayloadForm(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document, self._layer = document, PayloadLayer(document, self)
        self._mass = NumberBox("Payload mass", " kg")
        self._mass.setToolTip("Of all that the platform carries, and of the platform unless Mass gives it its own")
        self._mass.setMinimum(0)
        self._mass.valueChanged.connect(lambda mass: self._change({(_TABLE, "mass"): tidy(mass)}, "mass"))
        self._place, self._inertia = self._table("Payload centre and size"), self._table("Payload inertia")
        self._gravity = self._table("Gravity")
        self._place.edited.connect(self._edit_place)
        self._inertia.edited.connect(self._edit_inertia)
        self._gravity.edited.connect(self._edit_gravity)
        self._inertia.set_row_names("xyz")
        self._inertia.setToolTip("The inertia tensor about the centre of mass, along the axes of the platform's frame")
        self._gravity.set_row_names(["m/s²"], ["Along the base's axes"])
        self._weight = label(role="muted", wrap=True)
        self._remove = button("Remove the payload", "Make the platform massless", self._remove_payload)
        column(
            self,
            form(("Mass", self._mass)),
            self._place,
            label("Inertia (kg·m²)", "heading"),
            self._inertia,
            label("Gravity", "heading"),
            self._gravity,
            self._weight,
            self._remove,
            None,
        )
        document.machine_changed.connect(self._show)
        document.draft_changed.connect(self._show)

    def showEvent(self, event: QShowEvent) -> None:
        self._show()
        self._layer.show_detail(True)

    def hideEvent(self, event: QHideEvent) -> None:
        self._layer.show_detail(False)

    def _table(self, name: str) -> NumberTable:
        table = NumberTable(name)
        table.set_columns("xyz")
        table.refused.connect(self._refuse)
        return table

    def _now(self) -> _Entered:
        return _entered(self._document.design, self._document.machine.family.gravity)

    def _show(self) -> None:
        if not self.isVisible():
            return
        machine, now = self._document.machine, self._now()
        applied, unit = _entered(machine.design, machine.family.gravity), machine.units.symbol(Kind.LENGTH)
        self._mass.show_value(now.mass)
        mark_field(self._mass, now.mass != applied.mass)
        meanings = (
            "The centre of mass, in the frame that the pose describes",
            "The sides of a solid box of this mass and inertia. Type them to set the inertia",
        )
        self._place.set_row_names((f"Centre ({unit})", f"As a box ({unit})"), meanings)
        sides = box_sides(now.mass, np.diag(now.inertia)) / machine.units.metres
        self._place.show_values([now.centre.tolist(), [float(f"{side:.{_BOX_DIGITS}g}") for side in sides]])
        self._inertia.show_values(now.inertia.tolist())
        self._gravity.show_values([now.gravity.tolist()])
        mark_cells(self._place, [now.centre != applied.centre, [False] * 3])
        mark_cells(self._inertia, now.inertia != applied.inertia)
        mark_cells(self._gravity, now.gravity != applied.gravity)
        self._weight.setText(f"Weight {figure(now.mass * float(np.linalg.norm(now.gravity)))} N. {_WHERE}")
        self._remove.setEnabled(self._document.design.get((_TABLE,)) is not None)

    def _edit_place(self, line: int, axis: int, value: float) -> None:
        now, metres = self._now(), self._document.machine.units.metres
        if line == 0:
            now.centre[axis] = value
            self._change({(_TABLE, "centre"): _written(now.centre)}, "centre")
        elif now.mass > 0 and value >= 0:
            sides = box_sides(now.mass, np.diag(now.inertia))
            sides[axis] = value * metres
            self._change({(_TABLE, "inertia"): _written(box_moments(now.mass, sides))}, "inertia")
        else:
            self._refuse("A side cannot be negative." if now.mass > 0 else "Give the payload a mass first.")
        self._document.fit_wanted.emit()

    def _edit_inertia(self, line: int, axis: int, value: float) -> None:
        inertia = self._now().inertia
        inertia[line, axis] = inertia[axis, line] = value
        self._change({(_TABLE, "inertia"): written_inertia(inertia)}, "inertia")

    def _edit_gravity(self, _line: int, axis: int, value: float) -> None:
        gravity = self._now().gravity
        gravity[axis] = value
        self._document.propose({("gravity",): _written(gravity)}, "Edit gravity")
        self._show()

    def _change(self, changes: Changes, what: str) -> None:
        """The table needs a mass, so one goes with whatever is typed first."""
        massless: Changes = {} if self._document.design.get((_TABLE,)) else {(_TABLE, "mass"): 0}
        self._document.propose(massless | changes, f"Edit the payload's {what}")
        self._show()

    def _remove_payload(self) -> None:
        self._document.propose({(_TABLE,): None}, "Remove the payload")

    def _refuse(self, message: str) -> None:
        self._document.notify(message)
        self._show()
