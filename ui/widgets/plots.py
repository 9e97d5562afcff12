"""Plots that follow the theme and save themselves as PNG or SVG.

Importing pyqtgraph takes a noticeable time, so only study panels, which are built late, import this module.
"""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QBuffer, QRectF, QSize, Qt, Signal
from PySide6.QtGui import QAction, QGuiApplication, QPainter, QPen
from PySide6.QtSvg import QSvgGenerator
from PySide6.QtWidgets import QSizePolicy, QWidget

from kinematics.basics.arrays import Array
from kinematics.basics.digits import tick_labels
from kinematics.text.disk import replacing
from ui.dialogs import save_file
from ui.pictures import save_png
from ui.theme import theme
from ui.widgets.basics import stack
from ui.widgets.cursor import Cursor
from ui.widgets.readers import Cells, Reader, Trace, reader_of

_MOST_SMOOTH = 2000  # points in a curve; wide antialiased lines are slow beyond that


def _as_text(text: str) -> str:
    """pyqtgraph reads labels as HTML."""
    return text.replace("&", "&amp;").replace("<", "&lt;")


def ramp(fractions: Array) -> Array:
    """The perceptual colour map (viridis) at fractions from 0 to 1, as (..., 3) from 0 to 1."""
    colours: Array = pg.colormap.get("viridis").map(np.nan_to_num(fractions), mode="float")[..., :3]
    return colours


def pen(colour: str, width: float = 1, *, dashed: bool = False) -> QPen:
    """Unlike pyqtgraph's pens, it is as wide on any screen. Width 0 is the finest, and by far the fastest."""
    pixels = max(1, width * QGuiApplication.primaryScreen().devicePixelRatio())
    made: QPen = pg.mkPen(colour, width=pixels, style=Qt.PenStyle.DashLine if dashed else Qt.PenStyle.SolidLine)
    return made


class _Axis(pg.AxisItem):  # type: ignore[misc]
    """pyqtgraph's own labels stop at six digits, so that ticks round 600000.5 would all read alike."""

    def tickStrings(self, values: Sequence[float], scale: float, spacing: float) -> list[str]:
        return tick_labels([value * scale for value in values], spacing * scale)


class _Swatch(pg.ItemSample):  # type: ignore[misc]
    """A legend's sample of a line, shorter than pyqtgraph's so that six fit over a narrow plot."""

    def __init__(self, item: Any) -> None:
        super().__init__(item)
        self.setFixedWidth(16)

    def paint(self, painter: QPainter, *_: object) -> None:
        if self.item.isVisible():
            line = self.item.opts["pen"]
            for left, width in ((5, 10),) if line.style() == Qt.PenStyle.SolidLine else ((5, 4), (11, 4)):
                painter.fillRect(left, 10, width, 3, line.color())


class Plot(QWidget):
    """Axes with curves or a heat map, which its cursor reads.

    `item` is the pyqtgraph PlotItem, for anything else. `read_with` then tells the cursor what is there.
    """

    clicked = Signal(float, float)  # in the axes' own coordinates; Enter clicks at the cursor

    def __init__(self, name: str) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self._view = pg.PlotWidget(enableMenu=False, axisItems={side: _Axis(side) for side in ("bottom", "left")})
        self._view.setAccessibleName(name)
        self._view.setMinimumSize(120, 90)
        self.item: Any = self._view.getPlotItem()
        for side in ("bottom", "left"):  # before there is a label, or the ticks keep a scale that nothing shows
            self.item.getAxis(side).enableAutoSIPrefix(False)
        self.item.layout.setContentsMargins(4, 1, 8, 4)
        self.item.showGrid(x=True, y=True, alpha=0.18)
        self._legend = self.item.legend = pg.LegendItem(colCount=12, horSpacing=0, frame=False, sampleType=_Swatch)
        self._legend.layout.setContentsMargins(0, 0, 0, 0)
        self.item.layout.removeItem(self.item.titleLabel)
        self._legend.setSizePolicy(QSizePolicy.Policy.Maximum, QSizePolicy.Policy.Preferred)
        self.item.layout.addItem(self._legend, 0, 1)
        self._moment = pg.InfiniteLine()
        self._bar: Any = None
        stack(self, self._view)
        self.labels = "", ""  # of the x and y axes
        self._traces: list[Trace] = []
        self._reader: Reader | None = None
        self.value_cursor = Cursor(self._view, self._current_reader, self)
        self.value_cursor.chosen.connect(self.clicked)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        for text, act in (("Save as PNG or SVG…", self.export), ("Show all", self.item.enableAutoRange)):
            action = QAction(text, self)
            action.triggered.connect(lambda _=False, act=act: act())
            self.addAction(action)
        self._view.scene().sigMouseClicked.connect(self._click)
        theme.changed.connect(self._restyle)
        self._restyle()

    def reset(self, x_label: str, y_label: str, *, equal: bool = False) -> None:
        """Start an empty plot. Labels carry their units, as in "time (s)"."""
        self.item.clear()
        self._legend.clear()
        self.labels, self._traces = (x_label, y_label), []
        self.read_with(None)
        self.item.layout.setRowFixedHeight(0, 4)
        if self._bar:
            self._bar.hide()
        for side, text in (("bottom", x_label), ("left", y_label)):
            self.item.setLabel(side, _as_text(text))
        self.item.setAspectLocked(equal)
        self.item.enableAutoRange()

    def read_with(self, reader: Reader | None) -> None:
        """Have the cursor read that, and not the curves, until the next `reset`."""
        self._reader = reader
        self.value_cursor.forget_sample()

    def curve(
        self, x: Array, y: Array, colour: str, name: str = "", *, dashed: bool = False, exact: Trace | None = None
    ) -> Any:
        """A line that breaks wherever a value is not finite. A name puts it in the legend.

        The cursor reads `exact` in its place, if what is drawn is clipped or has no name.
        """
        if len(x):
            self._traces.append(exact or Trace(name, colour, x, y))
        smooth = len(x) <= _MOST_SMOOTH
        line = pen(colour, 1.6 if smooth else 0, dashed=dashed)
        if name:
            self.item.layout.setRowFixedHeight(0, self.fontMetrics().height() + 8)
        return self.item.plot(x, y, pen=line, name=_as_text(name) or None, connect="finite", antialias=smooth)

    def markers(self, x: Array, y: Array, colour: str | Sequence[str], size: float = 8) -> Any:
        brush = colour if isinstance(colour, str) else list(colour)
        self.item.addItem(points := pg.ScatterPlotItem(x, y, size=size, brush=brush, pen=pg.mkPen(None)))
        return points

    def heat_map(
        self, values: Array, x: Sequence[float], y: Sequence[float], title: str, *, from_zero: bool = False
    ) -> Any:
        """`values[i, j]` is sampled evenly from x[0] to x[-1] and y[0] to y[-1]. NaN is left clear."""
        image = pg.ImageItem(values, axisOrder="col-major")
        dx, dy = (x[-1] - x[0]) / max(values.shape[0] - 1, 1), (y[-1] - y[0]) / max(values.shape[1] - 1, 1)
        image.setRect(QRectF(x[0] - dx / 2, y[0] - dy / 2, x[-1] - x[0] + dx, y[-1] - y[0] + dy))
        image.setZValue(-1)
        self.item.addItem(image)
        self.prepare_heat_map()
        finite = values[np.isfinite(values)]
        low, high = (float(finite.min()), float(finite.max())) if finite.size else (0.0, 1.0)
        self._bar.setImageItem(image)
        if from_zero or high - low <= 1e-6 * abs(high):
            low = min(low, 0.0)
        self._bar.setLevels((low, high if high > low else low + 1))
        self._bar.getAxis("right").setLabel(_as_text(title))
        self._bar.show()
        self.read_with(Cells((*self.labels, title), x, y, values))
        return image

    def prepare_heat_map(self) -> None:
        """Make the colour bar. That is slow, so a panel does it as it is built, and not while a scan runs."""
        if self._bar is None:
            self._bar = pg.ColorBarItem(width=12, colorMap=pg.colormap.get("viridis"), interactive=False)
            self._bar.getAxis("right").enableAutoSIPrefix(False)
            self._bar.getAxis("right").setWidth(None)
            self._bar.setImageItem([], insert_in=self.item)
            self._bar.hide()
            self._restyle()

    def set_cursor(self, x: float) -> None:
        """A vertical line that marks the moment or angle on show."""
        if self._moment.scene() is None:
            self.item.addItem(self._moment, ignoreBounds=True)
        self._moment.setValue(x)

    def export(self) -> None:
        save_file(self, "Save plot", self.accessibleName(), "PNG images (*.png);;SVG drawings (*.svg)", self.save)

    def save(self, path: Path) -> None:
        if path.suffix.lower() != ".svg":
            save_png(self._view.grab().toImage(), path)
            return
        # pyqtgraph's own SVG exporter fails on recent versions of Qt.
        buffer, drawing = QBuffer(), QSvgGenerator()
        drawing.setOutputDevice(buffer)
        drawing.setSize(self._view.size())
        drawing.setViewBox(self._view.rect())
        drawing.setResolution(self.logicalDpiX())
        with QPainter(drawing) as painter:
            self._view.render(painter)
        with replacing(path) as file:
            file.write(buffer.data().data())

    def sizeHint(self) -> QSize:
        return QSize(320, 180)

    def _current_reader(self) -> Reader | None:
        if self._reader is None and self._traces:
            self._reader = reader_of(*self.labels, self._traces)
        return self._reader

    def _click(self, event: Any) -> None:
        box = self.item.getViewBox()
        if event.button() == Qt.MouseButton.LeftButton and box.sceneBoundingRect().contains(event.scenePos()):
            point = box.mapSceneToView(event.scenePos())
            self.clicked.emit(point.x(), point.y())

    def _restyle(self) -> None:
        colours = theme.colours
        self._view.setBackground(colours.panel)
        self._legend.setLabelTextColor(colours.text)
        self._moment.setPen(pen(colours.text))
        for owner in filter(None, (self.item, self._bar)):
            for side in ("left", "bottom", "right"):
                owner.getAxis(side).setPen(colours.muted)
                owner.getAxis(side).setTextPen(colours.muted)
