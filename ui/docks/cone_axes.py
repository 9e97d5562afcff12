"""The part of the Limits page that says how ball joints are mounted."""

import numpy as np
from PySide6.QtWidgets import QWidget

from kinematics import DesignError
from kinematics.basics.arrays import Points
from kinematics.basics.units import tidy
from kinematics.machine.pasting import pasted_numbers, placed
from kinematics.model.cone_axes import ALONG_LEG, CONE_AXES, ConeAxes
from ui.document import Document
from ui.widgets.basics import Choice, label, row, sentence, stack
from ui.widgets.tables import NumberTable

_USUAL, _TYPED = "usual", "typed"
_MOUNTINGS = {_USUAL: "Not tilted", ALONG_LEG: "Along the leg at home", _TYPED: "As typed"}
_LONGEST_NAME = "Platform joint "  # so that the choices line up
_PLACES = 6  # of a unit vector: a fifth of an arcsecond


class _Mounting(QWidget):
    """Of the joints that one key of the limits bounds."""

    def __init__(self, document: Document, key: str) -> None:
        super().__init__()
        self._document, self._key = document, key
        name = sentence(key.replace("_", " "))
        self._choice = Choice(f"{name} mounting", meaning="The direction from which the joint's angle is measured")
        self._choice.activated.connect(self._choose)
        self._table = table = NumberTable(f"{name} axes")
        table.set_columns(["x", "y", "z"], ["A direction of any length, in the frame of the plate that holds it"] * 3)
        table.edited.connect(lambda r, c, value: self._type({(r, c): value}))
        table.pasted.connect(self._paste)
        table.refused.connect(self._refuse)
        title = label(name)
        title.setMinimumWidth(title.fontMetrics().horizontalAdvance(_LONGEST_NAME))
        stack(self, row(title, self._choice), table)

    def _axes(self) -> Points:
        """As they are typed, or else as they come out."""
        machine = self._document.machine
        own, typed = machine.family.cone_axes[self._key], getattr(machine.spec.cone_axes, self._key, None)
        return np.array(np.broadcast_to(typed, own.shape)) if typed else own.round(_PLACES) + 0.0

    def refresh(self) -> None:
        machine = self._document.machine
        self.setVisible(self._key in machine.family.cone_axes)
        if self._key in machine.family.cone_axes:
            given = getattr(machine.spec.cone_axes, self._key, None)
            self._choice.offer(_MOUNTINGS, _USUAL if given is None else _TYPED if given else ALONG_LEG)
            self._table.setVisible(bool(given))
            if given:
                self._table.set_row_names([f"Leg {leg + 1}" for leg in range(len(self._axes()))])
                self._table.show_values(self._axes().tolist())

    def _choose(self) -> None:
        self._write({_USUAL: None, ALONG_LEG: ALONG_LEG, _TYPED: self._axes().tolist()}[self._choice.currentData()])

    def _type(self, cells: dict[tuple[int, int], float]) -> None:
        axes = self._axes()
        for cell, value in cells.items():
            axes[cell] = tidy(value)
        self._write(axes.tolist())

    def _paste(self, text: str) -> None:
        try:
            block = pasted_numbers(text, ("x", "y", "z"), None, self._document.machine.units)
            top, left = placed(block, self._axes().shape, self._table.corner())
        except DesignError as error:
            self._refuse(str(error))
        else:
            self._type({(top + r, left + c): float(value) for (r, c), value in np.ndenumerate(block)})

    def _write(self, value: object) -> None:
        self._document.edit({(CONE_AXES, self._key): value}, "Edit cone axes")
        self.refresh()

    def _refuse(self, message: str) -> None:
        self._document.notify(message)
        self.refresh()


class ConeAxesForm(QWidget):
    """It is hidden for a machine that has no such joints. Its rows are made when they are first needed."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self._mountings: dict[str, _Mounting] = {}
        self._layout = stack(self, label("Cone axes", "heading"))
        document.machine_changed.connect(self._refresh)

    def _refresh(self) -> None:
        offered = self._document.machine.family.cone_axes if self._document.has_machine else {}
        for key in ConeAxes.model_fields:
            if key in offered and key not in self._mountings:
                self._layout.addWidget(self._mountings.setdefault(key, _Mounting(self._document, key)))
        for mounting in self._mountings.values():
            mounting.refresh()
        self.setVisible(bool(offered))
