"""The stiffness of the drives and rods, which is part of the design."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from PySide6.QtWidgets import QWidget

from kinematics import Machine
from kinematics.analysis.stiffness.wording import spring_unit
from kinematics.basics.digits import entry
from kinematics.basics.units import Kind
from kinematics.machine.stiffness_edits import stiffnesses, with_stiffnesses
from ui.document import Document
from ui.studies.check.cells import Cell
from ui.studies.stiffness import NAME
from ui.widgets.basics import label, sentence, stack
from ui.widgets.numbers import parse_number
from ui.widgets.pages import Pages
from ui.widgets.tables import NumberTable

_RIGID, _VARIOUS = "rigid", "various"
_LONG = 1e5  # from here on, zeros are hard to count
_ROD_MEANING = "Along its length: E·A/L. A telescopic one's is in series with its drive's"


class _Row(NamedTuple):
    name: str
    unit: str
    meaning: str
    springs: list[int]  # among the drives, and then the rods


def _alike(machine: Machine) -> list[_Row]:
    drives, rods = machine.family.drives, machine.bodies.springs.bars
    kinds = {kind: [index for index, drive in enumerate(drives) if drive.kind is kind] for kind in Kind}
    names = {Kind.LENGTH: "Sliding drives", Kind.ANGLE: "Turning drives"} if all(kinds.values()) else {}
    meaning = "At the joint, with its gears or screw and its servo loop"
    rows = [_Row(names.get(kind, "Drives"), spring_unit(kind), meaning, some) for kind, some in kinds.items()]
    rows.append(_Row("Rods", "N/m", f"Each rod. {_ROD_MEANING}", [len(drives) + k for k in range(len(rods))]))
    return [row for row in rows if row.springs]


def _singly(machine: Machine) -> list[_Row]:
    drives = [(f"Drive {d.symbol}", spring_unit(d.kind), sentence(d.meaning)) for d in machine.family.drives]
    rods = [(f"Rod {bar.name}", "N/m", _ROD_MEANING) for bar in machine.bodies.springs.bars]
    return [_Row(*texts, [index]) for index, texts in enumerate(drives + rods)]


def _cell(values: Sequence[float]) -> str:
    if len(set(values)) > 1:
        return _VARIOUS
    if math.isinf(value := values[0]):
        return _RIGID
    power = 3 * math.floor(math.log10(value) / 3)
    return f"{entry(value / 10.0**power)}e{power}" if value >= _LONG else entry(value)


class _SpringTable(NumberTable):
    def __init__(self, document: Document, name: str) -> None:
        super().__init__(name, blank=_RIGID)
        self._document = document
        self._rows: list[_Row] = []
        self.set_columns(["Stiffness"], ["Type a number such as 5e6 or 5 N/µm, or press Delete for a rigid part"])
        self.edited.connect(self._edit)
        self.refused.connect(self._refuse)

    def show_rows(self, rows: list[_Row]) -> None:
        if rows != self._rows:
            self._rows = rows
            self.set_row_names([f"{row.name} ({row.unit})" for row in rows], [row.meaning for row in rows])
        values = stiffnesses(self._document.machine)
        self.set_rows([[_cell(values[row.springs].tolist())] for row in rows])
        self.fit_height()

    def read_number(self, text: str, line: int) -> float:
        """It may have a unit, as on the sheet of requirements."""
        row, plain = self._rows[line], parse_number(text)
        return float(Cell((), row.name, row.unit).value(text) or 0) if plain is None else plain

    def _edit(self, line: int, _column: int, value: float | None) -> None:
        if value is not None and value <= 0:
            self._refuse("A stiffness must be greater than 0. Press Delete to make a part rigid.")
            return
        machine, row = self._document.machine, self._rows[line]
        values = stiffnesses(machine)
        values[row.springs] = np.inf if value is None else value
        self._document.edit(with_stiffnesses(machine, values), "Edit the stiffness")
        self.show_rows(self._rows)

    def _refuse(self, message: str) -> None:
        self._document.notify(message)
        self.show_rows(self._rows)


class SpringForm(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self._shown: Machine | None = None
        self._alike, self._singly = _SpringTable(document, "Stiffness of all"), _SpringTable(document, "Each stiffness")
        self._pages = Pages("Springs", {"All alike": self._alike, "One by one": self._singly})
        self._pages.turned.connect(lambda title: document.remember(NAME, springs=title))
        stack(self, label("Drives and rods", "heading"), self._pages).setSpacing(2)

    def show_springs(self) -> None:
        self._pages.show_page(self._document.setting(NAME, "springs", ""))
        if self._shown is not (machine := self._document.machine):
            self._shown = machine
            self._alike.show_rows(_alike(machine))
            self._singly.show_rows(_singly(machine))
