"""A slider for real numbers, which can show the part of its range that is within reach."""

from PySide6.QtCore import QPointF, QRectF, QSignalBlocker, QSize, Qt, Signal
from PySide6.QtGui import QColor, QKeyEvent, QMouseEvent, QPainter, QPaintEvent, QPen, QWheelEvent
from PySide6.QtWidgets import QSlider

from kinematics.basics.digits import STEPS
from ui.theme import theme

_TICKS = 1_000_000
_FINE_DRAG = 0.02  # with Shift, the knob goes this share of the pointer's way
_KNOB = 7.0
_ARROWS: dict[int, int] = {Qt.Key.Key_Right: 1, Qt.Key.Key_Up: 1, Qt.Key.Key_Left: -1, Qt.Key.Key_Down: -1}


class Slider(QSlider):
    """`requested` carries what the user asks for. The knob stands wherever `show_value` last put it."""

    requested = Signal(float)

    def __init__(self, name: str, colour: str | None = None) -> None:
        super().__init__(Qt.Orientation.Horizontal)
        self.setAccessibleName(name)
        self.setRange(0, _TICKS)
        self.setSingleStep(_TICKS // 200)
        self.setPageStep(_TICKS // 10)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.span = (0.0, 1.0)
        self.band: tuple[float, float] | None = None  # the part that is within reach
        self.fine_step: float | None = None  # that of Shift with a key or the wheel; by default 1/STEPS of the span
        self._pointer = 0.0  # where it last was in a drag
        self._colour, self._value, self._alarmed, self._grab = colour, 0.0, False, 0.0
        self._shown: object = None
        self.valueChanged.connect(self._request_ticks)

    def set_span(self, low: float, high: float) -> None:
        self.span = (float(low), float(high))
        self.setEnabled(bool(high > low))
        self.show_value(self._value, self._alarmed)

    def set_band(self, low: float, high: float) -> None:
        self.band = (low, high)
        self.update()

    def show_value(self, value: float, alarmed: bool = False) -> None:
        if (value, alarmed, self.span, self.value()) == self._shown:
            return
        self._value, self._alarmed = value, alarmed
        with QSignalBlocker(self):
            self.setValue(round(_TICKS * self._fraction(value)))
        self._shown = value, alarmed, self.span, self.value()
        self.update()

    def x_of(self, value: float) -> float:
        return _KNOB + 2 + self._fraction(value) * (self.width() - 2 * _KNOB - 4)

    def _fraction(self, value: float) -> float:
        low, high = self.span
        return min(max((value - low) / (high - low), 0.0), 1.0) if high > low else 0.5

    def _request(self, fraction: float) -> None:
        low, high = self.span
        self.requested.emit(high if fraction >= 1 else low + max(fraction, 0.0) * (high - low))

    def _request_ticks(self, ticks: int) -> None:
        self._request(ticks / _TICKS)

    def _nudge(self, steps: int) -> None:
        low, high = self.span
        step = self.fine_step or (high - low) / STEPS
        self.requested.emit(min(max(self._value + steps * step, low), high))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.modifiers() & Qt.KeyboardModifier.ShiftModifier and event.key() in _ARROWS:
            self._nudge(_ARROWS[event.key()])
        else:
            super().keyPressEvent(event)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() != Qt.MouseButton.LeftButton:
            return
        self.setSliderDown(True)
        self._pointer = event.position().x()
        self._grab = self._pointer - self.x_of(self._value)
        if abs(self._grab) > _KNOB + 2:
            self._grab = 0.0
            self.mouseMoveEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if not self.isSliderDown():
            return
        pointer = event.position().x()
        if event.modifiers() & Qt.KeyboardModifier.ShiftModifier:
            self._grab += (1 - _FINE_DRAG) * (pointer - self._pointer)
        self._pointer = pointer
        self._request((pointer - self._grab - _KNOB - 2) / (self.width() - 2 * _KNOB - 4))

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        self.setSliderDown(False)

    def wheelEvent(self, event: QWheelEvent) -> None:
        if not self.hasFocus():
            event.ignore()
        elif event.modifiers() & Qt.KeyboardModifier.ShiftModifier:
            turned = event.angleDelta().y() or event.angleDelta().x()  # some systems make Shift scroll sideways
            self._nudge((turned > 0) - (turned < 0))
        else:
            super().wheelEvent(event)

    def sizeHint(self) -> QSize:
        return QSize(120, 20)

    def minimumSizeHint(self) -> QSize:
        return QSize(60, 20)

    def paintEvent(self, event: QPaintEvent) -> None:
        colours = theme.colours
        colour = QColor(colours.danger if self._alarmed else self._colour or colours.accent)
        colour = colour if self.isEnabled() else QColor(colours.muted)
        middle, knob = self.height() / 2, self.x_of(self._value)
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(QColor(colours.line))
            painter.drawRoundedRect(QRectF(_KNOB, middle - 2, self.width() - 2 * _KNOB, 4), 2, 2)
            if self.isEnabled():
                left, right = (self.x_of(end) for end in self.band or (self.span[0], self._value))
                painter.setBrush(colour)
                painter.drawRoundedRect(QRectF(left - 2, middle - 2, right - left + 4, 4), 2, 2)
            painter.setPen(QPen(colour, 2))
            painter.setBrush(colour if self.hasFocus() else QColor(colours.field))
            painter.drawEllipse(QPointF(knob, middle), _KNOB - 1, _KNOB - 1)
