"""The editor for each shape of parameter: a number, a switch, a choice, a vector or a table of points."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any, TypeAlias

import numpy as np
from PySide6.QtWidgets import QCheckBox, QFormLayout, QLabel

from kinematics import DesignError
from kinematics.basics.units import tidy
from kinematics.machine.parameters import Parameter
from kinematics.machine.pasting import pasted_into
from kinematics.model.family import Key
from ui.document import Document
from ui.widgets.basics import Choice, label, row, tooltip
from ui.widgets.numbers import NumberBox
from ui.widgets.tables import NumberTable

Setter: TypeAlias = Callable[[Any], None]
"""Shows a parameter's value in its editor."""


def shape_of(value: Any) -> object:
    """What decides a value's editor: its type, and for a list the shapes of its entries."""
    if isinstance(value, list):
        return tuple(map(shape_of, value))
    return type(value) if isinstance(value, str | bool) else float


def _is_vector(shape: object) -> bool:
    return isinstance(shape, tuple) and set(shape) == {float}


def _entry_names(parameter: Parameter, count: int) -> list[str]:
    """A point's coordinates go by their axes, and the entries of a longer list by number."""
    return list(parameter.axes[:count]) if count <= len(parameter.axes) else [str(k + 1) for k in range(count)]


@dataclass(frozen=True)
class Editors:
    document: Document
    edit: Callable[[Mapping[Key, Any], str], None]
    refuse: Callable[[str], None]

    def add(self, fields: QFormLayout, parameter: Parameter) -> Setter:
        shape, title = shape_of(parameter.value), label(parameter.label)
        title.setToolTip(tooltip(parameter.meaning))
        change = partial(self._change, parameter)
        if shape is float:
            fields.addRow(title, box := self._number(parameter, change))
            box.setSuffix(self._suffix(parameter))
            return box.show_value
        if shape is bool:
            fields.addRow(title, check := QCheckBox())
            check.setAccessibleName(parameter.label)
            check.clicked.connect(change)
            return check.setChecked
        if parameter.choices:
            fields.addRow(title, choice := Choice(parameter.label, parameter.choices, tooltip(parameter.meaning)))
            choice.textActivated.connect(change)
            return choice.setCurrentText
        if unit := self._suffix(parameter).strip():
            title.setText(f"{parameter.label} ({unit})")
        if _is_vector(shape):
            return self._add_vector(fields, title, parameter)
        if isinstance(shape, tuple) and len(set(shape)) == 1 and _is_vector(shape[0]):
            return self._add_table(fields, title, parameter)
        fields.addRow(title, words := label(wrap=True))
        return lambda value: words.setText(", ".join(np.ravel(value).astype(str)))

    def _suffix(self, parameter: Parameter) -> str:
        return self.document.machine.units.suffix(parameter.kind) if parameter.kind else f" {parameter.unit}".rstrip()

    def _number(self, parameter: Parameter, change: Callable[[float], None]) -> NumberBox:
        machine, box = self.document.machine, NumberBox(parameter.label)
        box.setToolTip(tooltip(parameter.meaning or parameter.label))
        if parameter.kind:
            box.step_as_dimension(machine, parameter.kind)
        else:
            box.setSingleStep(10.0 ** math.floor(math.log10(np.abs(parameter.value).max() or 1) - 0.5))
        box.valueChanged.connect(change)
        return box

    def _add_vector(self, fields: QFormLayout, title: QLabel, parameter: Parameter) -> Setter:
        boxes: list[NumberBox] = []
        typed: dict[int, float] = {}  # the entries that have not been applied yet

        def enter(index: int, value: float) -> None:
            typed[index] = tidy(value)
            apply(index)

        def apply(index: int) -> None:
            """From (1, 0, 0) to (0, 0, 1) the way leads through a vector that is not valid, so that one waits."""
            if typed:
                values = [typed.get(k, float(value)) for k, value in enumerate(self.current(parameter).value)]
                going_on = any(box.hasFocus() for box in boxes if box is not boxes[index])
                if not going_on or self.document.accepts({parameter.key: values}):
                    typed.clear()
                    self._change(parameter, values)

        for index, name in enumerate(_entry_names(parameter, len(parameter.value))):
            boxes.append(box := self._number(parameter, partial(enter, index)))
            box.editingFinished.connect(partial(apply, index))
            box.setAccessibleName(f"{parameter.label}, value {index + 1}")
            box.make_entry(name)
        if len(boxes) <= 2:
            fields.addRow(title, row(*boxes))
        else:
            fields.addRow(title)
            for first in range(0, len(boxes), 3):
                fields.addRow(row(*boxes[first : first + 3]))

        def show(values: list[float]) -> None:
            typed.clear()
            for each, value in zip(boxes, values, strict=True):
                each.show_value(value)

        return show

    def _add_table(self, fields: QFormLayout, title: QLabel, parameter: Parameter) -> Setter:
        rows, columns = np.shape(parameter.value)
        table = NumberTable(parameter.label)
        table.setToolTip(tooltip(f"{parameter.meaning}\nCtrl+V pastes rows from a spreadsheet."))
        table.set_columns(_entry_names(parameter, columns))
        table.set_row_names([str(r + 1) for r in range(rows)])
        table.edited.connect(lambda r, c, value: self._change_entry(parameter, (r, c), value))
        table.refused.connect(self.refuse)
        table.pasted.connect(partial(self._paste, parameter, table))
        fields.addRow(title)
        fields.addRow(table)
        return table.show_values

    def current(self, parameter: Parameter) -> Parameter:
        """The parameter as it is now. An editor outlives many edits."""
        return next(p for p in self.document.machine.parameters if p.key == parameter.key)

    def _change(self, parameter: Parameter, value: Any) -> None:
        if isinstance(value, float):
            value = int(value) if value.is_integer() else tidy(value)
        self.edit({parameter.key: value}, f"Edit {parameter.label}")

    def _change_entry(self, parameter: Parameter, place: tuple[int, ...], value: float) -> None:
        values = np.array(self.current(parameter).value, dtype=float)
        values[place] = tidy(value)
        self._change(parameter, values.tolist())

    def _paste(self, parameter: Parameter, table: NumberTable, text: str) -> None:
        try:
            values = pasted_into(self.current(parameter), text, table.corner(), self.document.machine.units)
        except DesignError as error:
            self.refuse(str(error))
        else:
            self._change(parameter, values)
