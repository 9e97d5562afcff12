"""Which dimensions to vary, and over what ranges."""

import math
from functools import partial
from typing import NamedTuple

import numpy as np
from PySide6.QtWidgets import QWidget

from kinematics import Machine
from kinematics.analysis.dimensions import Dimension, dimensions
from kinematics.analysis.variables import HELD, meaning_of, variables
from kinematics.basics.arrays import Array
from kinematics.basics.units import Kind, tidy
from kinematics.model.fields import Role
from kinematics.model.limits import angular, scales
from ui.document import Document
from ui.studies.sweep import NAME
from ui.widgets.basics import Choice, form, label, row, stack
from ui.widgets.numbers import NumberBox

_GRIDS, _USUAL_GRID = (24, 32, 48, 64), 32
_NOTHING = "nothing"
_EACH_WAY = 3  # steps from the present value, in a usual range


class _Range(NamedTuple):
    """One varied dimension as the settings keep it, in the design's units."""

    name: str = _NOTHING
    first: float = 0
    last: float = 0
    steps: float = 2 * _EACH_WAY + 1


def _usual_range(machine: Machine, varied: Dimension | None) -> _Range:
    """About a quarter each way, in round steps that pass through the present value; or a held drive's range."""
    if varied is None:
        return _Range()
    scale = machine.units.scale(varied.kind)
    if varied.key == HELD:
        first, last = (tidy(each / scale) for each in machine.stroke[varied.place[0]].tolist())
        return _Range(varied.name, first, last)
    reach = abs(varied.value) / 4 or float(scales([varied], machine.family.size)[0]) / 10
    step = reach / scale / _EACH_WAY
    step = round(step, -math.floor(math.log10(step)))
    first, last = (float(f"{varied.value / scale + side * _EACH_WAY * step:.6g}") for side in (-1, 1))
    return _Range(varied.name, first, last)


def _kept_range(machine: Machine, kept: object, default: Dimension | None) -> _Range:
    """The range in a setting, if that is sound and this machine has its dimension."""
    match kept:
        case [str(name), int() | float() as first, int() | float() as last, int() | float() as steps]:
            if name in variables(machine):
                return _Range(name, first, last, steps)
    return _usual_range(machine, default)


def _foremost(machine: Machine) -> Dimension | None:
    """The largest length, or the largest angle of a machine that only turns, whose size changes nothing.

    A dimension that stands alone comes before one coordinate of a point, which would make the machine lopsided.
    """
    kind = Kind.ANGLE if angular(machine.family.pose).all() else Kind.LENGTH
    least = 0.1 * machine.family.size if kind is Kind.LENGTH else 0.0

    def merit(each: Dimension) -> tuple[bool, bool, bool, float]:
        return (
            each.role is Role.DIMENSION,
            each.kind is kind,
            not each.place and abs(each.value) > least,
            abs(each.value),
        )

    return max(dimensions(machine).values(), key=merit, default=None)


class _RangeFields:
    def __init__(self, title: str) -> None:
        self.name = Choice(f"{title} dimension")
        self.name.setMaxVisibleItems(20)
        first, last, steps = (
            NumberBox(f"{title} from"),
            NumberBox(f"{title} to"),
            NumberBox(f"{title} steps", " steps", 0),
        )
        steps.setRange(2, 100)
        self.boxes = first, last, steps
        for box, meaning in zip(self.boxes, ("The first value", "The last value", "How many values"), strict=True):
            box.setToolTip(meaning)
        for box in (first, last):
            box.setSizePolicy(self.name.sizePolicy())
        self.ends = row(first, label("to"), last)
        self.rows = (title, row(self.name, steps)), ("from", self.ends)

    def typed(self) -> _Range:
        return _Range(self.name.currentText(), *(box.value() for box in self.boxes))

    def show_range(self, machine: Machine, shown: _Range) -> None:
        varied = variables(machine).get(shown.name)
        self.name.setCurrentText(shown.name)
        for box, value in zip(self.boxes, shown[1:], strict=True):
            box.setEnabled(varied is not None)
            box.show_value(value)
        meaning = meaning_of(machine, varied) if varied else ""
        self.name.setToolTip(": ".join(filter(None, ["The dimension to vary", meaning])))
        if varied:
            for box in self.boxes[:2]:
                box.setSuffix(machine.units.suffix(varied.kind))
                box.setSingleStep(abs(shown.last - shown.first) / max(shown.steps - 1, 1))


class SweepForm(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self._fields = first, second = _RangeFields("Vary"), _RangeFields("And")
        for fields in self._fields:
            fields.name.activated.connect(partial(self._choose, fields))
            for box in fields.boxes:
                box.valueChanged.connect(self._enter)
        self._grid = Choice("Sweep grid", meaning="Samples along each axis of each design's workspace")
        self._grid.activated.connect(self._enter)
        self._form = form(*first.rows, *second.rows, ("Scan", self._grid))
        stack(self, self._form)

    def grid(self) -> int:
        return int(self._grid.currentData())

    def vary(self) -> dict[str, Array]:
        """The values of each chosen dimension in the library's units. Raises ValueError with what to change."""
        machine = self._document.machine
        values: dict[str, Array] = {}
        for name, first, last, steps in (fields.typed() for fields in self._fields):
            if varied := variables(machine).get(name):
                if name in values:
                    raise ValueError(f"{name} is chosen twice. Choose another dimension, or {_NOTHING}.")
                if first == last:
                    raise ValueError(f"The range of {name} is empty. Give two different values.")
                values[name] = np.sort(np.linspace(first, last, round(steps))) * machine.units.scale(varied.kind)
        return values

    def keep(self) -> None:
        """Store the ranges, so that they stay as they are when a swept design is loaded."""
        self._document.remember(NAME, ranges=self._ranges(), grid=self.grid())

    def _enter(self) -> None:
        self._document.configure(NAME, ranges=self._ranges(), grid=self.grid())

    def _ranges(self) -> list[list[object]]:
        return [list(fields.typed()) for fields in self._fields]

    def show_settings(self) -> None:
        machine, kept = self._document.machine, [*self._document.setting(NAME, "ranges", []), None, None]
        names = list(variables(machine))
        for fields, setting, default in zip(self._fields, kept, (_foremost(machine), None), strict=False):
            shown = _kept_range(machine, setting, default)
            fields.name.offer({name: name for name in (names if default else [_NOTHING, *names])}, shown.name)
            self._show_range(fields, shown)
        grid = self._document.setting(NAME, "grid", _USUAL_GRID)
        self._grid.offer({each: f"Grid of {each}" for each in _GRIDS}, grid if grid in _GRIDS else _USUAL_GRID)

    def _show_range(self, fields: _RangeFields, shown: _Range) -> None:
        fields.show_range(self._document.machine, shown)
        self._form.setRowVisible(fields.ends, shown.name != _NOTHING)

    def _choose(self, fields: _RangeFields, _index: int) -> None:
        machine = self._document.machine
        self._show_range(fields, _usual_range(machine, variables(machine).get(fields.name.currentText())))
        self._enter()
