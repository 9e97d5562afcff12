"""A slice through the workspace: the controls that move it, and its map."""

from collections.abc import Sequence

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QRectF, Signal
from PySide6.QtWidgets import QWidget

from kinematics.analysis.workspace import Workspace
from ui.document import Document
from ui.studies.workspace.chart import coordinates
from ui.studies.workspace.palette import overlay_colour
from ui.studies.workspace.settings import NAME, current, overlays
from ui.theme import rgb, theme
from ui.widgets.basics import Choice, stack
from ui.widgets.numbers import NumberBox
from ui.widgets.plots import Plot, pen
from ui.widgets.readers import Cells
from ui.widgets.slider import Slider


def slice_of(document: Document, workspace: Workspace) -> tuple[int, float]:
    """The axis that the slice is across, and its value there. By default it goes through where the scan began."""
    names, wanted = workspace.scope.axes, document.setting(NAME, "slice_axis", "")
    axis = names.index(wanted) if wanted in names else len(names) - 1
    began = float(coordinates(workspace, workspace.start.of(document.machine))[axis])
    value = document.setting(NAME, f"slice_{names[axis]}", began)
    return axis, value if workspace.lower[axis] <= value <= workspace.upper[axis] else began


def _inside_or_outside(inside: float) -> str:
    return "inside" if inside else "outside"


class Slicer(QWidget):
    """The controls. Its `plot` is for the owner to place, and shows a workspace of two axes whole."""

    picked = Signal(object)  # a point of the workspace
    moved = Signal()

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self._workspace: Workspace | None = None  # the one on show
        self._colours: Sequence[str] = ()
        self._plane = [0, 1]  # the axes of the plot
        self._across = Choice("Slice across", meaning="The coordinate that is constant in the slice")
        self._across.activated.connect(self._choose_axis)
        self._slider, self._value = Slider("Slice position"), NumberBox("Slice value")
        for control in (self._slider, self._value):
            control.setToolTip("Where the slice cuts the workspace")
        self._slider.requested.connect(self._move)
        self._value.valueChanged.connect(self._type)
        stack(self, self._across, self._slider, self._value)
        self.plot = Plot("Workspace slice")
        self.plot.setToolTip("Click to move the machine there. Right-click to save the plot")
        self.plot.clicked.connect(self._pick)
        self._fill = pg.ImageItem(axisOrder="col-major")
        self._marker = pg.ScatterPlotItem(size=11, symbol="+")

    def show_workspace(self, colours: Sequence[str]) -> None:
        self._workspace, self._colours = (workspace := current(self._document)), colours
        self.setVisible(workspace is not None and len(workspace.axes) == 3)
        self.plot.setVisible(workspace is not None)
        if workspace:
            self._across.clear()
            self._across.addItems([f"Slice across {axis.symbol}" for axis in workspace.axes])
            self._frame(workspace)
            self._draw(workspace)

    def show_pose(self) -> None:
        if (workspace := self._workspace) and workspace is current(self._document):
            point = coordinates(workspace, self._document.configuration)
            x, y = (point / self._document.machine.units.scales(workspace.axes))[self._plane]
            self._marker.setData([x], [y], brush=theme.colours.text, pen=None)

    def _choose_axis(self, index: int) -> None:
        if workspace := self._workspace:
            self._document.remember(NAME, slice_axis=workspace.axes[index].name)
            self._frame(workspace)
            self._draw(workspace)
            self.moved.emit()

    def _type(self, value: float) -> None:
        if workspace := self._workspace:
            self._move(
                value * self._document.machine.units.scale(workspace.axes[self._across.currentIndex()].kind), typed=True
            )

    def _move(self, value: float, *, typed: bool = False) -> None:
        if workspace := self._workspace:
            axis = self._across.currentIndex()
            value = float(np.clip(value, workspace.lower[axis], workspace.upper[axis]))
            name = workspace.axes[axis].name
            store = self._document.configure if typed else self._document.remember
            store(NAME, slice_axis=name, **{f"slice_{name}": value})
            self._draw(workspace)
            self.moved.emit()

    def _pick(self, x: float, y: float) -> None:
        if workspace := self._workspace:
            point = np.full(len(workspace.axes), slice_of(self._document, workspace)[1])
            point[self._plane] = self._document.machine.units.scales(workspace.axes)[self._plane] * [x, y]
            self.picked.emit(point)

    def _frame(self, workspace: Workspace) -> None:
        """Set the plot's axes to hold every slice, and the controls to suit the axis across it."""
        units, axes = self._document.machine.units, workspace.axes
        across, scales = slice_of(self._document, workspace)[0], units.scales(axes)
        self._plane = [axis for axis in range(len(axes)) if axis != across or len(axes) == 2]
        first, second = (axes[index] for index in self._plane)
        self.plot.reset(units.heading(first), units.heading(second), equal=first.kind is second.kind)
        ends = np.array([end for each in (workspace, *overlays(self._document)) for end in (each.lower, each.upper)])
        x, y = np.column_stack([ends.min(axis=0) / scales, ends.max(axis=0) / scales])[self._plane]
        self.plot.item.setRange(xRange=x, yRange=y, padding=0.03)
        self._across.setCurrentIndex(across)
        self._slider.set_span(workspace.lower[across], workspace.upper[across])
        self._value.setSuffix(units.suffix(axes[across].kind))
        self._value.setSingleStep(workspace.runs.lattice.spacing[across] / scales[across])

    def _draw(self, workspace: Workspace) -> None:
        axis, value = slice_of(self._document, workspace)
        self.plot.item.clear()
        self._draw_inside(workspace, axis, value)
        for place, other in enumerate(overlays(self._document)):
            self._draw_outline(other, axis, value, [overlay_colour(place)] * len(other.causes))
        self._draw_outline(workspace, axis, value, self._colours)
        self.plot.item.addItem(self._marker, ignoreBounds=True)
        self.show_pose()
        self._slider.show_value(value)
        self._value.show_value(self._document.machine.digits(workspace.axes[axis]).rounded(value))

    def _draw_inside(self, workspace: Workspace, axis: int, value: float) -> None:
        runs, lattice = workspace.runs, workspace.runs.lattice
        scales = self._document.machine.units.scales(workspace.axes)
        inside = runs.section(axis, value) if len(workspace.axes) == 3 else runs.mask(np.arange(lattice.grid))
        tint = (255 * np.array([*rgb(theme.colours.accent), 0.16])).astype(np.uint8)
        corner, size = (lattice.origin - lattice.spacing / 2) / scales, lattice.spacing * lattice.grid / scales
        self._fill.setImage(inside[..., None] * tint, levels=(0, 255))
        self._fill.setRect(QRectF(*corner[self._plane], *size[self._plane]))
        self.plot.item.addItem(self._fill)
        x, y = (lattice.points(np.array([[0], [lattice.grid - 1]])) / scales).T[self._plane]
        self.plot.read_with(Cells((*self.plot.labels, "workspace"), x, y, inside, _inside_or_outside))

    def _draw_outline(self, workspace: Workspace, axis: int, value: float, colours: Sequence[str]) -> None:
        boundary, scales = workspace.boundary, self._document.machine.units.scales(workspace.axes)
        solid = len(workspace.axes) == 3
        segments, causes = boundary.cut(axis, value) if solid else (boundary.vertices[boundary.faces], boundary.causes)
        tints = np.array(colours)[causes]
        for tint in np.unique(tints):
            x, y = (segments[tints == tint] / scales).reshape(-1, len(scales)).T[self._plane]
            self.plot.item.addItem(pg.PlotCurveItem(x, y, pen=pen(str(tint), 2), connect="pairs", antialias=True))
