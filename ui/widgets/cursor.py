"""The cursor of every plot. It follows the pointer or the arrow keys, and shows the values of the sample there."""

import math
from collections.abc import Callable, Sequence
from typing import Any

from PySide6.QtCore import QEvent, QObject, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import (
    QColor,
    QFocusEvent,
    QGuiApplication,
    QKeyEvent,
    QKeySequence,
    QMouseEvent,
    QPainter,
    QPaintEvent,
    QPen,
)
from PySide6.QtWidgets import QWidget

from ui.theme import theme
from ui.widgets.readers import Index, Line, Point, Reader, Reading

_ARROWS = {Qt.Key.Key_Left: (-1, 0), Qt.Key.Key_Right: (1, 0), Qt.Key.Key_Down: (0, -1), Qt.Key.Key_Up: (0, 1)}
_LEAPS = {Qt.Key.Key_PageDown: -0.1, Qt.Key.Key_PageUp: 0.1, Qt.Key.Key_Home: -1.0, Qt.Key.Key_End: 1.0}  # shares
_PRESSES = 200  # of an arrow key cross the longest curve; with Shift it goes sample by sample
_BY_KEYBOARD = (Qt.FocusReason.TabFocusReason, Qt.FocusReason.BacktabFocusReason)
_PADDING, _GAP, _SWATCH, _DOT = 4, 10, 11, 3.5  # pixels


class Cursor(QWidget):
    """It lies over the plot and is no part of it, so a saved picture is free of it."""

    chosen = Signal(float, float)  # Enter was pressed at this point

    def __init__(self, view: Any, reader: Callable[[], Reader | None], parent: QWidget) -> None:
        """`view` is a pyqtgraph PlotWidget. `reader` is only asked while the cursor shows."""
        super().__init__(parent)
        self._view, self._box, self._reader = view, view.getPlotItem().getViewBox(), reader
        self._point: Point | None = None  # where it was last put; it stays there when the plot is drawn again
        self._index: Index | None = None  # of the sample there, once that has been found
        self.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self.hide()
        view.installEventFilter(self)
        view.viewport().installEventFilter(self)
        self._box.sigTransformChanged.connect(self._redraw)

    @property
    def reading(self) -> Reading | None:
        """What it shows, if anything."""
        if self.isHidden() or (reader := self._reader()) is None:
            return None
        return reader.read(self._sample(reader))

    def forget_sample(self) -> None:
        """The plot's data have changed."""
        self._index = None
        self.update()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        kind = event.type()
        if isinstance(event, QMouseEvent) and kind == QEvent.Type.MouseMove:
            self._follow(event.position())
        elif isinstance(event, QKeyEvent) and kind == QEvent.Type.KeyPress:
            return self._press(event)
        elif isinstance(event, QFocusEvent) and event.gotFocus() and event.reason() in _BY_KEYBOARD:
            self._appear()
        elif kind in (QEvent.Type.Leave, QEvent.Type.FocusOut, QEvent.Type.Hide):
            self.hide()
        elif kind == QEvent.Type.Resize:
            self.setGeometry(self._view.geometry())
        return False

    # Where it is

    def _sample(self, reader: Reader) -> Index:
        if self._index is None:
            point = self._point or self._box.viewRect().center().toTuple()
            self._index = reader.nearest(point, self._box.viewPixelSize())
        return self._index

    def _follow(self, pixel: QPointF) -> None:
        place = self._view.mapToScene(pixel.toPoint())
        if self._box.sceneBoundingRect().contains(place):
            self._point, self._index = self._box.mapSceneToView(place).toTuple(), None
            self._appear()
        else:
            self.hide()

    def _press(self, event: QKeyEvent) -> bool:
        """Returns whether the key was the cursor's."""
        if (reader := self._reader()) is None:
            return False
        key, index = event.key(), self._sample(reader)
        if key in _ARROWS:
            finest = event.modifiers() & Qt.KeyboardModifier.ShiftModifier
            across, up = (1 if finest else max(count // _PRESSES, 1) for count in reader.shape)
            right, upwards = _ARROWS[Qt.Key(key)]
            self._step(reader, index[0] + right * across, index[1] + upwards * up)
        elif key in _LEAPS:
            share = _LEAPS[Qt.Key(key)]
            leap = int(math.copysign(math.ceil(abs(share) * reader.shape[0]), share))
            self._step(reader, index[0] + leap, index[1])
        elif key in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            x, y = reader.read(index).point
            self.chosen.emit(x, 0.0 if math.isnan(y) else y)
        elif event.matches(QKeySequence.StandardKey.Copy):
            QGuiApplication.clipboard().setText(reader.read(index).text + "\n")
        else:
            return False
        return True

    def _step(self, reader: Reader, across: int, up: int) -> None:
        self._index = min(max(across, 0), reader.shape[0] - 1), min(max(up, 0), reader.shape[1] - 1)
        self._point = reader.read(self._index).point
        self._appear()

    def _appear(self) -> None:
        self.setGeometry(self._view.geometry())
        self.show()
        self.raise_()
        self.update()
        self._view.setAccessibleDescription(reading.text if (reading := self.reading) else "")

    def _redraw(self) -> None:
        self.update()

    # How it looks

    def paintEvent(self, event: QPaintEvent) -> None:
        if (reading := self.reading) is None:
            return
        area = QRectF(self._view.mapFromScene(self._box.sceneBoundingRect()).boundingRect())
        x, y = reading.point
        at = self._pixel((x, y if math.isfinite(y) else 0.0))
        with QPainter(self) as painter:
            painter.setClipRect(area)
            painter.setPen(QPen(QColor(theme.colours.text), 1, Qt.PenStyle.DotLine))
            if area.left() <= at.x() <= area.right():
                painter.drawLine(QPointF(at.x(), area.top()), QPointF(at.x(), area.bottom()))
            if math.isfinite(y) and area.top() <= at.y() <= area.bottom():
                painter.drawLine(QPointF(area.left(), at.y()), QPointF(area.right(), at.y()))
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(QColor(theme.colours.panel))
            for point, colour in reading.dots:
                if area.contains(centre := self._pixel(point)):
                    painter.setBrush(QColor(colour))
                    painter.drawEllipse(centre, _DOT, _DOT)
            painter.setClipping(False)
            self._paint_lines(painter, reading.lines, at.x())

    def _pixel(self, point: Point) -> QPointF:
        pixel: QPointF = self._view.viewportTransform().map(self._box.mapViewToScene(QPointF(*point)))
        return pixel

    def _paint_lines(self, painter: QPainter, lines: Sequence[Line], beside: float) -> None:
        """In a box on the roomier side of the cursor, and in as many columns as the plot's height calls for."""
        height = self.fontMetrics().height()
        most = max((self.height() - 2 * _PADDING - 2) // height, 1)
        rows = math.ceil(len(lines) / math.ceil(len(lines) / most))
        columns = [lines[first : first + rows] for first in range(0, len(lines), rows)]
        widths = [self._width_of(column) for column in columns]
        box = QRectF(0, 1, sum(widths) + _GAP * (len(columns) - 1) + 2 * _PADDING, rows * height + 2 * _PADDING)
        left = beside + _GAP if beside < self.width() / 2 else beside - _GAP - box.width()
        box.moveLeft(max(min(left, self.width() - box.width() - 1), 1))
        painter.setPen(QColor(theme.colours.line))
        painter.setBrush(QColor(theme.colours.field))
        painter.drawRoundedRect(box, _PADDING, _PADDING)
        left = box.left() + _PADDING
        for column, width in zip(columns, widths, strict=True):
            for place, line in enumerate(column):
                _paint_line(painter, line, QRectF(left, box.top() + _PADDING + place * height, width, height))
            left += width + _GAP

    def _width_of(self, lines: Sequence[Line]) -> int:
        advance = self.fontMetrics().horizontalAdvance
        return max(_SWATCH * bool(line.colour) + advance(line.name) + _GAP + advance(line.value) for line in lines)


def _paint_line(painter: QPainter, line: Line, place: QRectF) -> None:
    if line.colour:
        painter.fillRect(QRectF(place.left(), place.center().y() - 1.5, _SWATCH - 3, 3), QColor(line.colour))
    painter.setPen(QColor(theme.colours.muted))
    painter.drawText(place.adjusted(_SWATCH * bool(line.colour), 0, 0, 0), Qt.AlignmentFlag.AlignLeft, line.name)
    painter.setPen(QColor(theme.colours.text))
    painter.drawText(place, Qt.AlignmentFlag.AlignRight, line.value)
