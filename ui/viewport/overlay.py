"""Text and symbols painted over the 3D picture."""

from collections.abc import Sequence

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetrics, QLinearGradient, QPainter, QPen

from kinematics.basics.arrays import Array
from ui.scene_items import Legend
from ui.theme import theme
from ui.viewport.camera import Lens
from ui.viewport.handles import AXIS_COLOURS

_CENTRE = Qt.AlignmentFlag.AlignCenter
_LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter


def badge(painter: QPainter, at: Array, text: str, colour: str) -> None:
    """Bold text on a rounded tag of one colour."""
    painter.save()
    font = QFont(painter.font())
    font.setBold(True)
    font.setPointSizeF(0.9 * font.pointSizeF())
    painter.setFont(font)
    height = painter.fontMetrics().height() + 3
    width = max(height, painter.fontMetrics().horizontalAdvance(text) + 9)
    box = QRectF(at[0] - width / 2, at[1] - height / 2, width, height)
    painter.setPen(QPen(QColor(theme.colours.sky), 1.2))
    painter.setBrush(QColor(colour).darker(112))
    painter.drawRoundedRect(box, height / 2, height / 2)
    painter.setPen(QColor("white"))
    painter.drawText(box, _CENTRE, text)
    painter.restore()


def _card(painter: QPainter, box: QRectF) -> None:
    fill = QColor(theme.colours.panel)
    fill.setAlpha(215)
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(fill)
    painter.drawRoundedRect(box, 4, 4)
    painter.setPen(QColor(theme.colours.text))


def caption_boxes(metrics: QFontMetrics, labels: Sequence[tuple[Array, str]]) -> list[QRectF]:
    """Each is above and to the right of its point, and is lifted clear of those before it."""
    boxes: list[QRectF] = []
    height = metrics.height() + 4
    for at, text in labels:
        box = QRectF(at[0] + 8, at[1] - height - 2, metrics.horizontalAdvance(text) + 10, height)
        for other in sorted(boxes, key=QRectF.top, reverse=True):
            if box.intersects(other):
                box.moveBottom(other.top() - 1)
        boxes.append(box)
    return boxes


def captions(painter: QPainter, labels: Sequence[tuple[Array, str]]) -> None:
    for box, (_, text) in zip(caption_boxes(painter.fontMetrics(), labels), labels, strict=True):
        _card(painter, box)
        painter.drawText(box, _CENTRE, text)


def tag(painter: QPainter, at: Array, text: str) -> None:
    """Text on a square label, which cannot be taken for a leg's round badge."""
    metrics = painter.fontMetrics()
    box = QRectF(0, 0, metrics.horizontalAdvance(text) + 6, metrics.height())
    box.moveCenter(QPointF(*at.round()))
    painter.fillRect(box, QColor(theme.colours.ghost))
    painter.setPen(QColor(theme.colours.sky))
    painter.drawText(box, _CENTRE, text)


def grip(painter: QPainter, at: Array, hot: bool) -> None:
    painter.setPen(QPen(QColor(theme.colours.accent), 2.5 if hot else 1.5))
    painter.setBrush(Qt.BrushStyle.NoBrush)
    painter.drawEllipse(QPointF(*at), 9, 9)


def compass(painter: QPainter, lens: Lens, scale: str) -> None:
    """The base frame's axes, and the size of the floor's squares."""
    centre = QPointF(46, lens.height - 46)
    right, up, back = lens.camera.axes
    for axis in back.argsort():
        if abs(back[axis]) < 0.98:
            reach = QPointF(right[axis], -up[axis])
            painter.setPen(QPen(QColor(AXIS_COLOURS[axis]), 2, Qt.PenStyle.SolidLine, Qt.PenCapStyle.RoundCap))
            painter.drawLine(centre, centre + reach * 25)
            painter.drawText(QRectF(-10, -10, 20, 20).translated(centre + reach * 34), _CENTRE, "xyz"[axis])
    painter.setPen(QColor(theme.colours.muted))
    corner = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignBottom
    painter.drawText(QRectF(0, 0, lens.width - 10, lens.height - 8), corner, scale)


def _joined(shown: Sequence[Legend]) -> list[Legend]:
    """Legends that have the same title become one."""
    entries: dict[tuple[str, bool], list[tuple[str, str]]] = {}
    for legend in shown:
        entries.setdefault((legend.title, legend.ramp), []).extend(legend.entries)
    return [Legend(title, each, ramp) for (title, ramp), each in entries.items()]


def legends(painter: QPainter, lens: Lens, shown: Sequence[Legend]) -> None:
    """Stacked upwards from the lower right corner."""
    metrics = painter.fontMetrics()
    line = metrics.height() + 2
    bottom = lens.height - line - 14
    for legend in _joined(shown):
        texts = [text for _, text in legend.entries]
        width = max(metrics.horizontalAdvance(legend.title), *(metrics.horizontalAdvance(t) + 18 for t in texts)) + 16
        rows = 5 if legend.ramp else len(texts)
        box = QRectF(lens.width - width - 8, bottom - (rows + 1) * line - 10, width, (rows + 1) * line + 10)
        bottom = int(box.top()) - 6
        _card(painter, box)
        left, top = box.left() + 8, box.top() + 5 + line
        painter.drawText(QRectF(left, top - line, width, line), _LEFT, legend.title)
        ramp = QLinearGradient(0, top + (rows - 0.5) * line, 0, top + line / 2)
        for index, (colour, text) in enumerate(legend.entries):
            share = index / max(1, len(texts) - 1)
            y = top + line * ((rows - 1) * (1 - share) if legend.ramp else index)
            ramp.setColorAt(share, QColor(colour))
            painter.fillRect(QRectF(left, y + line / 2 - 5, 11, 10), QColor(colour))
            painter.drawText(QRectF(left + 18, y, width, line), _LEFT, text)
        if legend.ramp:
            painter.fillRect(QRectF(left, top + line / 2 - 5, 11, (rows - 1) * line + 10), ramp)
