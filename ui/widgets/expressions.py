"""A field for a number or an expression, and a label that is dragged to change one."""

from PySide6.QtCore import QEvent, QSize, Qt, Signal
from PySide6.QtGui import QHideEvent, QKeyEvent, QMouseEvent
from PySide6.QtWidgets import QAbstractSpinBox, QSizePolicy

from kinematics.basics.digits import entry
from kinematics.basics.units import tidy
from ui.widgets.basics import ShortLabel, label, row
from ui.widgets.numbers import NumberBox, parse_number, passed_on, shift_is_down

_PIXELS_A_STEP = 3
DRAG_ADVICE = "Drag this name sideways to change the number"
_UNLIMITED = {"inf": float("inf"), "-inf": float("-inf")}


def as_written(value: float) -> float:
    """A whole number is written without a point."""
    return int(value) if float(value).is_integer() else tidy(value)


class ExpressionBox(QAbstractSpinBox):
    """It only reports what was entered; its owner shows what was accepted. A number steps as in a spin box."""

    entered = Signal(object)  # a number, the text of an expression, or None if the field was emptied

    def __init__(self, name: str, entry_name: str = "") -> None:
        """With an `entry_name` it is one entry of a vector, with no arrows and that name inside."""
        super().__init__()
        self.written: float | str = 0.0
        self.steps = 1.0, 0.1  # the usual one, and that with Shift
        self._shown, self._suffix, self._is_entry = "", "", bool(entry_name)
        self.setAccessibleName(name)
        self.setAlignment(Qt.AlignmentFlag.AlignRight)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
        self.editingFinished.connect(self._enter)
        if entry_name:
            self.lineEdit().setLayout(row(label(entry_name, "muted"), None))
            self.lineEdit().setTextMargins(self.fontMetrics().horizontalAdvance(entry_name) + 2, 0, 0, 0)

    def show_written(self, written: float | str, suffix: str = "") -> None:
        """`suffix` follows a number, and may be typed after one."""
        self.written, self._suffix = written, suffix.strip()
        self._shown = written if isinstance(written, str) else entry(written, 7) + ("" if self._is_entry else suffix)
        symbols = QAbstractSpinBox.ButtonSymbols
        self.setButtonSymbols(symbols.NoButtons if self._is_entry or isinstance(written, str) else symbols.UpDownArrows)
        if self.text() != self._shown:
            self.lineEdit().setText(self._shown)
            self.lineEdit().setCursorPosition(0)  # so that a long text shows its start
        self.lineEdit().setModified(False)

    def stepped(self, start: float, steps: int) -> float:
        return as_written(start + steps * self.steps[shift_is_down()])

    def stepBy(self, steps: int) -> None:
        self._enter()
        if not isinstance(self.written, str):
            self.entered.emit(self.stepped(self.written, steps))

    def stepEnabled(self) -> QAbstractSpinBox.StepEnabledFlag:
        flag = QAbstractSpinBox.StepEnabledFlag
        return flag.StepNone if isinstance(self.written, str) else flag.StepUpEnabled | flag.StepDownEnabled

    def _enter(self) -> None:
        if (text := self.text().strip()) == self._shown.strip():
            return
        self._shown = text
        number = parse_number(text.removesuffix(self._suffix))
        self.entered.emit(_UNLIMITED.get(text, text or None) if number is None else as_written(number))

    def event(self, event: QEvent) -> bool:
        return passed_on(self, self.lineEdit, event) or super().event(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self.lineEdit().setText(self._shown)
        super().keyPressEvent(event)

    def sizeHint(self) -> QSize:
        return QSize(44, self.fontMetrics().height() + 8)

    def minimumSizeHint(self) -> QSize:
        return self.sizeHint()


class DragLabel(ShortLabel):
    """Dragged sideways, it steps the number in a box."""

    pressed = Signal()
    dragged = Signal(object)  # the number
    released = Signal()

    def __init__(self, text: str, box: ExpressionBox | NumberBox, widest: int = 7) -> None:
        super().__init__(text, widest)
        self._box = box
        self._held: tuple[float, float] | None = None  # where the pointer was at the last step, and the number then

    def mousePressEvent(self, event: QMouseEvent) -> None:
        written = self._box.value() if isinstance(self._box, NumberBox) else self._box.written
        if event.button() == Qt.MouseButton.LeftButton and not isinstance(written, str):
            self._held = event.globalPosition().x(), written
            self.pressed.emit()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._held and (steps := int((event.globalPosition().x() - self._held[0]) / _PIXELS_A_STEP)):
            self._held = self._held[0] + steps * _PIXELS_A_STEP, self._box.stepped(self._held[1], steps)
            self.dragged.emit(as_written(self._held[1]))

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        self._release()

    def hideEvent(self, event: QHideEvent) -> None:
        self._release()

    def _release(self) -> None:
        if self._held:
            self._held = None
            self.released.emit()
