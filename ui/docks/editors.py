"""The editor for each shape of parameter: a number, a switch, a choice, a vector or a table of points."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any, TypeAlias

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCheckBox, QFormLayout, QLabel, QWidget

from kinematics import DesignError
from kinematics.basics.units import tidy
from kinematics.machine.entered import entered_parameters
from kinematics.machine.parameters import Parameter
from kinematics.machine.pasting import pasted_into
from kinematics.model.family import Key
from ui.document import Document
from ui.dragged_edit import DraggedEdit
from ui.widgets.basics import Choice, label, row, tooltip
from ui.widgets.expressions import DRAG_ADVICE, DragLabel, ExpressionBox, as_written
from ui.widgets.numbers import NumberBox
from ui.widgets.tables import NumberTable
from ui.widgets.waiting import mark_cells, mark_field

_WIDEST_NAME = 14  # lines of text; the families' own names all fit

Shower: TypeAlias = Callable[[Parameter], None]
"""Shows a parameter in its editor."""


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


def _shower(field: QWidget, set_value: Callable[[Any], None]) -> Shower:
    def show(shown: Parameter) -> None:
        set_value(shown.value)
        mark_field(field, bool(np.any(shown.waiting)))

    return show


@dataclass(frozen=True)
class Editors:
    document: Document
    edit: Callable[[Mapping[Key, Any], str], None]
    refuse: Callable[[str], None]

    def add(self, fields: QFormLayout, parameter: Parameter) -> Shower:
        shape, title = shape_of(parameter.value), label(parameter.label)
        title.setToolTip(tooltip(parameter.meaning))
        change = partial(self._change, parameter)
        if shape is float:
            box = self._number(parameter, change)
            if parameter.kind:
                title = self.drag_label(parameter, box, parameter.label, _WIDEST_NAME)
                title.setCursor(Qt.CursorShape.SizeHorCursor)
                title.setToolTip(tooltip(f"{parameter.meaning or parameter.label}\n{DRAG_ADVICE}"))
            fields.addRow(title, box)
            box.setSuffix(self._suffix(parameter))
            return _shower(box, box.show_value)
        if shape is bool:
            fields.addRow(title, check := QCheckBox())
            check.setAccessibleName(parameter.label)
            check.clicked.connect(change)
            return _shower(check, check.setChecked)
        if parameter.choices:
            fields.addRow(title, choice := Choice(parameter.label, parameter.choices, tooltip(parameter.meaning)))
            choice.textActivated.connect(change)
            return _shower(choice, choice.setCurrentText)
        if unit := self._suffix(parameter).strip():
            title.setText(f"{parameter.label} ({unit})")
        if _is_vector(shape):
            return self._add_vector(fields, title, parameter)
        if isinstance(shape, tuple) and len(set(shape)) == 1 and _is_vector(shape[0]):
            return self._add_table(fields, title, parameter)
        fields.addRow(title, words := label(wrap=True))
        return _shower(words, lambda value: words.setText(", ".join(np.ravel(value).astype(str))))

    def drag_label(self, parameter: Parameter, box: ExpressionBox | NumberBox, name: str, widest: int = 7) -> DragLabel:
        """The parameter's name. A whole drag of it is one step of the history."""
        title = DragLabel(parameter.label, box, widest)
        title.pressed.connect(self.document.begin_drag)
        title.dragged.connect(lambda number: self._dragged.request({parameter.key: number}, f"Edit {name}"))
        title.released.connect(self.document.end_drag)
        return title

    @cached_property
    def _dragged(self) -> DraggedEdit:
        return DraggedEdit(self.document)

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

    def _add_vector(self, fields: QFormLayout, title: QLabel, parameter: Parameter) -> Shower:
        boxes: list[NumberBox] = []
        for index, name in enumerate(_entry_names(parameter, len(parameter.value))):
            boxes.append(box := self._number(parameter, partial(self._change_entry, parameter, (index,))))
            box.setAccessibleName(f"{parameter.label}, value {index + 1}")
            box.make_entry(name)
        if len(boxes) <= 2:
            fields.addRow(title, row(*boxes))
        else:
            fields.addRow(title)
            for first in range(0, len(boxes), 3):
                fields.addRow(row(*boxes[first : first + 3]))

        def show(shown: Parameter) -> None:
            for each, value, waiting in zip(
                boxes, shown.value, np.broadcast_to(shown.waiting, len(boxes)), strict=True
            ):
                each.show_value(value)
                mark_field(each, bool(waiting))

        return show

    def _add_table(self, fields: QFormLayout, title: QLabel, parameter: Parameter) -> Shower:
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

        def show(shown: Parameter) -> None:
            table.show_values(shown.value)
            mark_cells(table, shown.waiting)

        return show

    def parameters(self) -> list[Parameter]:
        """As they are entered."""
        return entered_parameters(self.document.machine, self.document.design)

    def current(self, parameter: Parameter) -> Parameter:
        """The parameter as it is now. An editor outlives many edits."""
        return next(p for p in self.parameters() if p.key == parameter.key)

    def _change(self, parameter: Parameter, value: Any) -> None:
        if isinstance(value, float):
            value = as_written(value)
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
