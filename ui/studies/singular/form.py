"""What to scan, and how to colour it."""

from functools import partial

from PySide6.QtWidgets import QWidget

from kinematics.analysis.singularity.scan import default_axes
from ui.document import Document
from ui.studies.singular import NAME
from ui.studies.singular.map import MEASURES
from ui.widgets.basics import Choice, form, row, stack
from ui.widgets.numbers import NumberBox

_GRIDS, _USUAL_GRID = (48, 96, 192, 384), 96
_PLACES = ("First", "Second", "Third")
_WIDEST_SPAN = 1e9


class ScanForm(QWidget):
    """The document holds the settings. Axes are indices into the pose, and spans are in the library's units."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self._shown: list[int | None] = []  # the axis in each place
        self._axes, self._spans = [], []
        for place, title in enumerate(_PLACES):
            axis = Choice(f"{title} axis", meaning="A pose coordinate to scan. Two give curves, and three a surface")
            axis.activated.connect(partial(self._choose_axis, place))
            span = NumberBox(f"{title} span")
            span.setToolTip("How far the scan goes each way from the present pose. 0 covers the reachable range")
            span.setRange(0, _WIDEST_SPAN)
            span.setSpecialValueText("auto")
            span.setButtonSymbols(NumberBox.ButtonSymbols.NoButtons)
            span.setSizePolicy(axis.sizePolicy())
            span.valueChanged.connect(partial(self._choose_span, place))
            for field in (axis, span):
                field.setMinimumWidth(40)
            self._axes.append(axis)
            self._spans.append(span)
        self._grid = Choice("Grid", meaning="Samples along each axis of the map; a surface has a third as many")
        self._grid.activated.connect(lambda _: document.configure(NAME, grid=self._grid.currentData()))
        self._measure = Choice("Measure", meaning="The quantity that colours the map")
        self._measure.activated.connect(lambda _: document.remember(NAME, measure=self._measure.currentData()))
        map_row = row(self._measure, self._grid)
        map_row.setStretch(0, 4)
        map_row.setStretch(1, 3)
        stack(self, form(("Axes", row(*self._axes)), ("Span ±", row(*self._spans)), ("Map", map_row)))

    def axes(self) -> list[int]:
        names = [each.name for each in self._document.machine.family.pose]
        chosen = [names.index(name) for name in self._document.setting(NAME, "axes", []) if name in names]
        return list(dict.fromkeys(chosen))[: len(_PLACES)] or list(default_axes(self._document.configuration))

    def span(self, axis: int) -> float:
        """0 leaves it to the scan."""
        span: float = self._document.setting(NAME, f"span_{self._document.machine.family.pose[axis].name}", 0.0)
        return span if 0 < span <= _WIDEST_SPAN else 0.0

    def grid(self) -> int:
        grid: int = self._document.setting(NAME, "grid", _USUAL_GRID)
        return grid if grid in _GRIDS else _USUAL_GRID

    def measure(self) -> str:
        measure: str = self._document.setting(NAME, "measure", "")
        return measure if measure in MEASURES else next(iter(MEASURES))

    def show_settings(self) -> None:
        machine, chosen = self._document.machine, self.axes()
        units, pose = machine.units, machine.family.pose
        symbols: dict[int | None, str] = {index: each.symbol for index, each in enumerate(pose)}
        self._shown = [*chosen, *[None] * (len(_PLACES) - len(chosen))]
        for place, (axis, choice, span) in enumerate(zip(self._shown, self._axes, self._spans, strict=True)):
            choice.offer(symbols | {None: "none"} if place else symbols, axis)
            choice.setEnabled(place <= len(chosen))
            span.setEnabled(axis is not None)
            for field in (choice, span):
                field.setVisible(place < len(pose))
            if axis is None:
                span.show_value(0.0)
            else:
                span.setSuffix(units.suffix(pose[axis].kind))
                span.show_value(self.span(axis) / units.scale(pose[axis].kind))
        self._grid.offer({grid: f"Grid of {grid}" for grid in _GRIDS}, self.grid())
        self._measure.offer(MEASURES, self.measure())

    def _choose_axis(self, place: int, _index: int) -> None:
        """A coordinate that another axis has already changes places with this one's."""
        axes, wanted = self._shown, self._axes[place].currentData()
        if wanted is not None and wanted in axes:
            axes[axes.index(wanted)] = axes[place]
        axes[place] = wanted
        self._document.configure(NAME, axes=self._shown_names())
        self.show_settings()

    def _choose_span(self, place: int, written: float) -> None:
        machine = self._document.machine
        each = machine.family.pose[self._axes[place].currentData()]
        span = {f"span_{each.name}": written * machine.units.scale(each.kind)}
        # With the axes, or the default ones could change as the machine moves, and leave the span unused.
        self._document.configure(NAME, axes=self._shown_names(), **span)

    def _shown_names(self) -> list[str]:
        pose = self._document.machine.family.pose
        return [pose[axis].name for axis in self._shown if axis is not None]
