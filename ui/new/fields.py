"""The fields of a new design. What is typed stays as it is, whether or not it fits."""

import math
from collections.abc import Collection, Mapping
from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QLineEdit, QWidget

from kinematics.basics.digits import entry
from kinematics.basics.units import Kind, Units
from kinematics.machine.templates.proposal import default_of
from kinematics.machine.templates.template import Dimension, Misfit, rounded
from ui.widgets.basics import form, label, row, set_role, stack
from ui.widgets.numbers import parse_number

_STEPS = {Qt.Key.Key_Up: 1, Qt.Key.Key_Down: -1}
_LABEL_WIDTH = 8  # in lines of text, so that the dialog's forms line up


def aligned_form(*rows: tuple[str, QWidget]) -> QWidget:
    widget, fields = QWidget(), form()
    for text, field in rows:
        name = label(text)
        name.setMinimumWidth(_LABEL_WIDTH * name.fontMetrics().height())
        fields.addRow(name, field)
    stack(widget, fields)
    return widget


class TextField(QLineEdit):
    """Enter finishes an entry, as it does in the main window. Only a second Enter presses the dialog's button."""

    def __init__(self, name: str, meaning: str) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setToolTip(meaning)

    def mark(self, at_fault: bool) -> None:
        set_role(self, "waiting" if at_fault else "")

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and self.isModified():
            self.setModified(False)
            self.selectAll()
        else:
            super().keyPressEvent(event)


class _SizeField(TextField):
    """A number with its unit inside. Left empty, it shows in grey the value that is used."""

    def __init__(self, dimension: Dimension) -> None:
        automatic = ". Leave it empty to have it follow the others" if dimension.default is None else ""
        super().__init__(dimension.label, dimension.meaning + automatic)
        self.dimension = dimension
        self.used: float | None = None
        self._unit = label(role="muted")
        self._unit.setFixedWidth(self.fontMetrics().horizontalAdvance("mm") + 6)
        self.setAlignment(Qt.AlignmentFlag.AlignRight)
        self.setLayout(row(None, self._unit))
        self.setTextMargins(0, 0, self._unit.width(), 0)

    def show_unit(self, units: Units) -> None:
        self._unit.setText(units.symbol(self.dimension.kind))

    def show_used(self, value: float | None) -> None:
        self.used = value
        number = "" if value is None else f"{value:.5g}"
        self.setPlaceholderText(f"auto  {number}".strip() if self.dimension.default is None else number)

    def number(self) -> float | None:
        return parse_number(self.text().strip().removesuffix(self._unit.text()))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Up and Down step an angle by a degree, and a length in its second digit."""
        value = self.number() if self.text().strip() else self.used
        if event.key() not in _STEPS or value is None:
            super().keyPressEvent(event)
            return
        is_length = self.dimension.kind is Kind.LENGTH and value
        step = 10.0 ** (math.floor(math.log10(abs(value))) - 1) if is_length else 1.0
        self.selectAll()
        self.insert(entry(rounded(value + _STEPS[Qt.Key(event.key())] * step, 12)))


class SizesForm(QWidget):
    """Entries are kept for each kind. A change of unit converts the defaults, and leaves typed numbers alone."""

    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self._typed: dict[tuple[str, str], str] = {}
        self._fields: dict[str, _SizeField] = {}
        self._shown: object = None
        self._kind = ""
        self._rows = QWidget()
        self._layout = stack(self, self._rows)

    def show_dimensions(self, kind: str, dimensions: tuple[Dimension, ...], unit: str) -> None:
        if self._shown == (kind, dimensions, unit):
            return
        self._shown, self._kind = (kind, dimensions, unit), kind
        self._fields = {each.key: _SizeField(each) for each in dimensions}
        for key, field in self._fields.items():
            default = default_of(field.dimension, unit)
            field.setText(self._typed.get((kind, key), "" if default is None else entry(default)))
            field.show_unit(Units(unit))
            field.show_used(default)
            field.textEdited.connect(partial(self._take, kind, key))
        old, self._rows = self._rows, aligned_form(*((each.dimension.label, each) for each in self._fields.values()))
        self._layout.replaceWidget(old, self._rows)
        self._rows.show()
        old.hide()
        old.deleteLater()

    def values(self) -> dict[str, float]:
        """Those that are not left empty. Raises `Misfit` if one is no number."""
        values = {}
        for key, field in self._fields.items():
            if (number := field.number()) is not None:
                values[key] = number
            elif field.text().strip():
                raise Misfit(f"{field.dimension.label} must be a number.", key)
        return values

    def show_used(self, sizes: Mapping[str, float]) -> None:
        for key, field in self._fields.items():
            if field.dimension.default is None:
                field.show_used(sizes.get(key))

    def mark(self, keys: Collection[str], message: str) -> None:
        """Of those that play a part, the ones that the message names or that were typed; failing any, all of them."""
        typed = {key for kind, key in self._typed if kind == self._kind}
        named = {key for key, field in self._fields.items() if field.dimension.label in message}
        suspects = (typed | named) & set(keys) or keys
        for key, field in self._fields.items():
            field.mark(key in suspects)

    def _take(self, kind: str, key: str, text: str) -> None:
        self._typed[kind, key] = text
        self.changed.emit()
