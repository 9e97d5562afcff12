"""Editors for the numbers of a design that may be expressions. Each shows the text as written, and its value."""

import math
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QBoxLayout, QFormLayout, QLabel

from kinematics.basics.digits import entry
from kinematics.machine.parameters import Parameter
from ui.docks.editors import Editors, Shower
from ui.widgets.basics import label, row, tooltip
from ui.widgets.expressions import DRAG_ADVICE, ExpressionBox
from ui.widgets.waiting import mark_field

_HOW = "Type a number, or an expression in the parameters"
_SHOWN_DIGITS = 6
_ROOM = 16  # for expressions in one line of three fields, in characters; with more, each field gets its own line


def _value_text(value: Any) -> str:
    return ", ".join(f"{each:z.{_SHOWN_DIGITS}g}" for each in np.ravel(value))


def _value_label() -> QLabel:
    """It goes under the fields whose expressions it works out."""
    widget = label(role="muted", wrap=True)
    widget.setAlignment(Qt.AlignmentFlag.AlignRight)
    return widget


@dataclass(frozen=True)
class ExpressionEditors:
    plain: Editors

    def add(self, fields: QFormLayout, parameter: Parameter, name: str) -> Shower:
        """`name` tells the parameter from its like on other joints, for screen readers and for Undo."""
        if parameter.written is None:
            return self.plain.add(fields, parameter)
        if np.ndim(parameter.value) == 0:
            return self._add_number(fields, parameter, name)
        title = label(self.plain.document.machine.units.titled(parameter.label, parameter.kind))
        title.setToolTip(tooltip(parameter.meaning))
        if np.ndim(parameter.value) == 1:
            return self._add_vector(fields, title, parameter, name, ())
        fields.addRow(title)
        lines = [
            self._add_vector(fields, None, parameter, f"{name} {k + 1}", (k,)) for k in range(len(parameter.value))
        ]

        def show(shown: Parameter) -> None:
            for line in lines:
                line(shown)

        return show

    def _add_number(self, fields: QFormLayout, parameter: Parameter, name: str) -> Shower:
        document, box, value = self.plain.document, ExpressionBox(name), _value_label()
        title = self.plain.drag_label(parameter, box, name)
        box.entered.connect(lambda written: self.plain.edit({parameter.key: written}, f"Edit {name}"))
        fields.addRow(title, box)
        fields.addRow(value)

        def show(shown: Parameter) -> None:
            suffix, follows = document.machine.units.suffix(shown.kind), isinstance(shown.written, str)
            self._show_entry(box, shown, shown.written, shown.value, shown.waiting)
            value.setText(f"= {_value_text(shown.value)}{suffix}")
            fields.setRowVisible(value, follows and not shown.waiting)
            title.setCursor(Qt.CursorShape.ArrowCursor if follows else Qt.CursorShape.SizeHorCursor)
            advice = "" if follows else DRAG_ADVICE
            title.setToolTip(tooltip("\n".join(filter(None, (shown.label, shown.meaning, advice)))))

        return show

    def _add_vector(
        self, fields: QFormLayout, title: QLabel | None, parameter: Parameter, name: str, at: tuple[int, ...]
    ) -> Shower:
        """The vector at the place `at` in the parameter."""
        count, values = np.shape(parameter.value)[-1], _value_label()
        names = parameter.axes if count == len(parameter.axes) else [str(k + 1) for k in range(count)]
        boxes = [ExpressionBox(f"{name}, {each}", each) for each in names]
        for index, box in enumerate(boxes):
            box.entered.connect(partial(self._enter, parameter, name, (*at, index)))
        lines = [row(*boxes[first : first + 3]) for first in range(0, count, 3)]
        if title:
            fields.addRow(title)
        for line in lines:
            fields.addRow(line)
        fields.addRow(values)

        def show(shown: Parameter) -> None:
            waiting = np.broadcast_to(shown.waiting, np.shape(shown.value))[at]
            written, numbers = np.array(shown.written, dtype=object)[at], np.array(shown.value)[at]
            for index, box in enumerate(boxes):
                self._show_entry(box, shown, written[index], numbers[index], bool(waiting[index]))
                lines[index // 3].setStretch(index % 3, min(len(box.text()), 30) + 4)
            for first, line in zip(range(0, count, 3), lines, strict=True):
                crowded = sum(len(each) for each in written[first : first + 3] if isinstance(each, str)) > _ROOM
                line.setDirection(QBoxLayout.Direction.TopToBottom if crowded else QBoxLayout.Direction.LeftToRight)
                line.setSpacing(2 if crowded else 6)
            values.setText(f"= {_value_text(numbers)}")
            fields.setRowVisible(values, any(isinstance(each, str) for each in written) and not waiting.any())

        return show

    def _enter(self, parameter: Parameter, name: str, place: tuple[int, ...], entered: float | str | None) -> None:
        written = np.array(self.plain.current(parameter).written, dtype=object)
        written[place] = _emptied(parameter, place[-1]) if entered is None else entered
        self.plain.edit({parameter.key: written.tolist()}, f"Edit {name}")

    def _show_entry(
        self, box: ExpressionBox, parameter: Parameter, written: float | str, value: float, waiting: bool
    ) -> None:
        """`value` is that in the last valid machine."""
        machine = self.plain.document.machine
        suffix = machine.units.suffix(parameter.kind)
        box.show_written(written, suffix)
        mark_field(box, waiting)
        worked_out = f"{written} = {entry(value)}{suffix}" if isinstance(written, str) and not waiting else ""
        box.setToolTip(tooltip("\n".join(filter(None, (parameter.meaning, worked_out, _HOW)))))
        if parameter.kind:
            digits = machine.digits(parameter.kind)
            box.steps = digits.plain().step, digits.resolution
        elif not box.hasFocus() and not self.plain.document.history.dragging:  # or it would shrink on the way to zero
            step = 10.0 ** math.floor(math.log10(np.abs(parameter.value).max() or 1) - 1)
            box.steps = step, step / 10


def _emptied(parameter: Parameter, index: int) -> float:
    """What an empty entry stands for: no limit at that end of a range, and otherwise zero."""
    return (-math.inf, math.inf)[index] if parameter.key[-1] in ("range", "range2") else 0
