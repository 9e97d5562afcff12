"""Fields for numbers. All take a decimal comma or a decimal point."""

import math
import re
from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QEvent, QSignalBlocker, QSize, Qt
from PySide6.QtGui import QGuiApplication, QKeyEvent, QKeySequence, QValidator
from PySide6.QtWidgets import QDoubleSpinBox, QLineEdit, QSizePolicy, QWidget

from kinematics import Machine
from kinematics.basics.digits import Digits, decimal, entry
from kinematics.basics.units import Kind
from ui.widgets.basics import label, row

_LARGEST = 1e14
_UNFINISHED = re.compile(r"\s*[-+−]?\d*[.,]?\d*([eE][-+]?\d*)?\s*")


def parse_number(text: str) -> float | None:
    try:
        value = float(text.replace(",", ".").replace("−", "-"))
    except ValueError:
        return None
    return value if math.isfinite(value) else None


def shift_is_down() -> bool:
    """Shift asks a field or a slider for its finest steps."""
    return bool(QGuiApplication.keyboardModifiers() & Qt.KeyboardModifier.ShiftModifier)


def passed_on(box: QWidget, line_edit: Callable[[], QLineEdit], event: QEvent) -> bool:
    """Whether a field leaves an event to what is round it.

    Unless an entry is half typed, Undo and Redo are the document's. Without the focus the wheel scrolls the panel, so
    that passing over a field does not change it.
    """
    if isinstance(event, QKeyEvent) and event.type() == QEvent.Type.ShortcutOverride:
        history = event.matches(QKeySequence.StandardKey.Undo) or event.matches(QKeySequence.StandardKey.Redo)
        passed = history and not line_edit().isModified()
    else:
        passed = event.type() == QEvent.Type.Wheel and not box.hasFocus()
    if passed:
        event.ignore()
    return passed


class NumberBox(QDoubleSpinBox):
    """A spin box that keeps every digit of its value while showing only a few.

    `valueChanged` fires when an entry is finished or stepped, and never for `show_value`.
    """

    def __init__(self, name: str, suffix: str = "", places: int | None = None, parent: QWidget | None = None) -> None:
        """With `places` None, a value is shown with as many as it needs."""
        super().__init__(parent)
        self._write: Callable[[float], str] = entry if places is None else partial(decimal, places=places)
        self._is_ragged = places is None  # its text has no set length
        self._fine_step: float | None = None
        self._widest = "-000.00 mm"
        self.setAccessibleName(name)
        self.setDecimals(15)
        self.setRange(-_LARGEST, _LARGEST)
        self.setSuffix(suffix)
        self.setKeyboardTracking(False)
        self.setAlignment(Qt.AlignmentFlag.AlignRight)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.editingFinished.connect(self._accept_text)

    def make_entry(self, name: str) -> None:
        """Become one entry of a vector: as narrow as its row needs, with no arrows, and with its name inside."""
        self.setButtonSymbols(QDoubleSpinBox.ButtonSymbols.NoButtons)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.setMinimumWidth(44)
        self._write, self._is_ragged = "{:z.7g}".format, True
        self.lineEdit().setLayout(row(label(name, "muted"), None))
        self.lineEdit().setTextMargins(self.fontMetrics().horizontalAdvance(name), 0, 0, 0)

    def step_as_dimension(self, machine: Machine, kind: Kind) -> None:
        """Step by a share of the whole machine, and with Shift by the least that its pose shows."""
        digits = machine.digits(kind)
        self.setSingleStep(digits.plain().step)
        self._fine_step = digits.resolution

    def show_as(self, digits: Digits, greatest: float) -> None:
        """Take that coordinate's places, unit and steps, and be wide enough for values up to `greatest`."""
        self.setSingleStep(digits.step)
        self._fine_step = digits.resolution
        self._write, self._is_ragged = lambda written: digits.number(written * digits.scale), False
        self._widest = digits.widest(greatest)
        with QSignalBlocker(self):
            self.setSuffix(digits.suffix)  # this also writes the value afresh
        self.updateGeometry()

    def stepped(self, start: float, steps: int) -> float:
        return start + steps * (self._fine_step if self._fine_step and shift_is_down() else self.singleStep())

    def stepBy(self, steps: int) -> None:
        usual = self.singleStep()
        if self._fine_step and shift_is_down():
            self.setSingleStep(self._fine_step)
        super().stepBy(steps)
        self.setSingleStep(usual)

    def _accept_text(self) -> None:
        self.lineEdit().setModified(False)

    def show_value(self, value: float) -> None:
        if value != self.value():
            with QSignalBlocker(self):
                self.setValue(value)
            if self._is_ragged and not self.hasFocus():
                self.lineEdit().setCursorPosition(0)  # so that a long number shows its start

    def textFromValue(self, value: float) -> str:
        return self._write(value)

    def _digits(self, text: str) -> str:
        return text.strip().removesuffix(self.suffix().strip()).strip()

    def valueFromText(self, text: str) -> float:
        if self.signalsBlocked():  # `show_value` is at work
            return self.value()
        value = parse_number(self._digits(text))
        untouched = self._digits(text) == self.textFromValue(self.value()) and not self.lineEdit().isModified()
        return self.value() if value is None or untouched else value

    def validate(self, text: str, position: int) -> tuple[QValidator.State, str, int]:
        return QValidator.State.Acceptable if self.signalsBlocked() else self._state(text), text, position

    def _state(self, text: str) -> QValidator.State:
        value = parse_number(self._digits(text))
        if value is not None and self.minimum() <= value <= self.maximum():
            return QValidator.State.Acceptable
        return QValidator.State.Intermediate if _UNFINISHED.fullmatch(self._digits(text)) else QValidator.State.Invalid

    def fixup(self, text: str) -> str:
        """An entry out of range goes to the nearer end of it."""
        value = parse_number(self._digits(text))
        return text if value is None else f"{min(max(value, self.minimum()), self.maximum())!r}{self.suffix()}"

    def event(self, event: QEvent) -> bool:
        return passed_on(self, self.lineEdit, event) or super().event(event)

    def sizeHint(self) -> QSize:
        return QSize(self.fontMetrics().horizontalAdvance(self._widest) + 26, self.fontMetrics().height() + 8)

    def minimumSizeHint(self) -> QSize:
        return QSize(self.fontMetrics().horizontalAdvance("-00.0") + 22, self.sizeHint().height())
