"""Editors for a table's numbers. Each may be an expression, and an optional one may be left empty."""

import math
from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QFormLayout, QPushButton, QWidget

from kinematics.basics.digits import entry
from kinematics.basics.errors import Fault
from kinematics.basics.units import Kind
from kinematics.machine.building.fields import EMPTY, Field, Shape
from kinematics.machine.building.sketch import Sketch
from ui.widgets.basics import ShortLabel, form, label, row, stack, tooltip
from ui.widgets.expressions import ExpressionBox

_IN_A_LINE = 3


def _worked_out(sketch: Sketch, written: float | str) -> str:
    if written == EMPTY or not isinstance(written, str):
        return ""
    try:
        return f"{written} = {entry(sketch.numbers.number(written, ''))}"
    except Fault as fault:
        return f"This field {fault}"


def _step(sketch: Sketch, field: Field) -> float:
    if field.kind is Kind.LENGTH:
        return float(10 ** math.floor(math.log10(sketch.size) - 1.5))
    if field.kind is Kind.ANGLE and sketch.numbers.radians == 1:
        return 0.01
    return 0.1 if field.shape is Shape.DIRECTION else 1.0


class FieldEditors(QWidget):
    """They are rebuilt only for fields of other names, so the focus outlives an edit."""

    entered = Signal(object, object)  # the field, and its new entries by their places

    def __init__(self) -> None:
        super().__init__()
        self._layout, self._content = stack(self), QWidget(self)
        self._layout.addWidget(self._content)
        self._built_for: object = None
        self._fields: Sequence[Field] = ()
        self._boxes: list[list[ExpressionBox]] = []

    def show_fields(self, sketch: Sketch, fields: Sequence[Field]) -> None:
        self._fields = fields
        if (layout := ([(f.label, f.names, f.kind, f.meaning) for f in fields], sketch.units)) != self._built_for:
            self._built_for = layout
            self._build(sketch)
        for field, boxes in zip(fields, self._boxes, strict=True):
            step = _step(sketch, field)
            for box, written in zip(boxes, field.entries, strict=True):
                box.show_written(written)
                box.steps = step, step / 10
                box.setToolTip(tooltip("\n".join(filter(None, (field.meaning, _worked_out(sketch, written))))))

    def _build(self, sketch: Sketch) -> None:
        for box in (box for boxes in self._boxes for box in boxes):
            box.blockSignals(True)  # losing the focus must not enter a value in another table's field
        self._content.hide()
        self._content.deleteLater()
        self._content, lines = QWidget(self), form()
        stack(self._content, lines)
        self._boxes = [self._add(lines, sketch, place) for place in range(len(self._fields))]
        self._layout.addWidget(self._content)
        self._content.show()

    def _add(self, lines: QFormLayout, sketch: Sketch, place: int) -> list[ExpressionBox]:
        field = self._fields[place]
        title = ShortLabel(sketch.units.titled(field.label, field.kind), widest=10)
        title.setToolTip(tooltip(field.meaning))
        boxes = [ExpressionBox(f"{field.label}, {name}" if name else field.label, name) for name in field.names]
        for index, box in enumerate(boxes):
            box.entered.connect(lambda value, index=index: self._enter(place, {index: value}))
        if len(boxes) < _IN_A_LINE:
            lines.addRow(title, row(*boxes))
            return boxes
        if field.shape is Shape.DIRECTION:
            lines.addRow(row(title, None, label("along", "muted"), *(self._along(place, axis) for axis in range(3))))
        else:
            lines.addRow(title)
        for first in range(0, len(boxes), _IN_A_LINE):
            lines.addRow(row(*boxes[first : first + _IN_A_LINE]))
        return boxes

    def _along(self, place: int, axis: int) -> QPushButton:
        button = QPushButton(name := "xyz"[axis])
        button.setAccessibleName(f"{self._fields[place].label} along {name}")
        button.setToolTip(f"Point it along {name}")
        button.setFixedHeight(self.fontMetrics().height() + 4)
        button.setStyleSheet("padding: 0 7px")
        button.clicked.connect(partial(self._point_along, place, axis))
        return button

    def _point_along(self, place: int, axis: int) -> None:
        self._enter(place, {index: int(index == axis) for index in range(3)})

    def _enter(self, place: int, entries: dict[int, float | str | None]) -> None:
        self.entered.emit(self._fields[place], entries)
