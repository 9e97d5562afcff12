"""Sliders for the drives and for the pose."""

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np
from PySide6.QtCore import QTimer, Signal
from PySide6.QtWidgets import QGridLayout, QWidget

from kinematics import Machine
from kinematics.analysis.ranges import pose_ranges
from kinematics.basics.arrays import Array
from kinematics.basics.units import Kind
from kinematics.model.family import Coordinate
from ui.alarms import alarmed_coordinates
from ui.document import Document
from ui.theme import leg_colour
from ui.widgets.basics import ShortLabel, column, label, replace_content, scrolling, sentence, stack
from ui.widgets.numbers import NumberBox
from ui.widgets.slider import Slider

_RANGES_EVERY = 120  # ms, while the machine moves
_BESIDE, _OWN_LINE = 3.2, 17  # the room for a name beside its slider and above it, in lines of text
_FINE_HINT = "Hold Shift for the finest steps"


class _Control:
    """A slider and a spin box for one coordinate."""

    def __init__(self, document: Document, coordinate: Coordinate, request: Callable[[float], None]) -> None:
        units = document.machine.units
        self.coordinate = coordinate
        self._scale = units.scale(coordinate.kind)
        name = f"{coordinate.name}: {coordinate.meaning}"
        self.symbol = ShortLabel(coordinate.symbol, _OWN_LINE)
        self.slider = Slider(name, None if coordinate.leg is None else leg_colour(coordinate.leg))
        self.box = NumberBox(name)
        self._fitted: object = None
        self.symbol.setToolTip(sentence(coordinate.meaning))
        for widget in (self.slider, self.box):
            widget.setToolTip(f"{sentence(coordinate.meaning)}\n{_FINE_HINT}")
        self.slider.sliderPressed.connect(document.begin_drag)
        self.slider.sliderReleased.connect(document.end_drag)
        self.slider.requested.connect(request)
        scale = self._scale
        self.box.valueChanged.connect(lambda value: request(value * scale))

    def fit(self, machine: Machine, low: float, high: float) -> None:
        """Take the digits and steps of that machine, and span that range."""
        self.slider.set_span(low, high)
        digits = machine.digits(self.coordinate)
        greatest = max(abs(low), abs(high))
        if (fitted := (digits, len(digits.widest(greatest)))) != self._fitted:
            self._fitted = fitted
            self.box.show_as(digits, greatest)
            self.slider.fine_step = digits.resolution * digits.scale

    def show(self, value: float, alarmed: bool = False) -> None:
        self.slider.show_value(value, alarmed)
        self.box.show_value(value / self._scale)


class MotionPanel(QWidget):
    height_wanted = Signal(int)  # to show all of a new set of controls

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self._area = scrolling()
        stack(self, self._area)
        self._layout_key: object = None
        self._drives: list[_Control] = []
        self._pose: list[_Control] = []
        self._spanned: set[Slider] = set()  # those whose span has been fitted to a range
        self._ranges_timer = QTimer(self, singleShot=True, interval=_RANGES_EVERY)
        self._ranges_timer.timeout.connect(self._find_ranges)
        document.machine_changed.connect(self._adapt)
        document.homed.connect(self._forget_ranges)
        document.moved.connect(self._show)
        document.notice_changed.connect(self._show_drives)

    def _adapt(self) -> None:
        machine = self._document.machine
        family, units = machine.family, machine.units
        key = family.drives, family.pose, family.redundant, units
        if key != self._layout_key:
            self._layout_key = key
            self._build()
        for index, (control, stroke) in enumerate(zip(self._drives, machine.stroke, strict=True)):
            control.fit(machine, *stroke)
            free = index not in family.redundant and bool(stroke[0] < stroke[1])
            control.slider.setEnabled(free)
            control.box.setEnabled(free)
        for control, value in zip(self._pose, self._document.configuration.pose, strict=False):
            reach = family.size / 4 if control.coordinate.kind is Kind.LENGTH else 0.5
            reach = min(reach, machine.travel(control.coordinate))
            control.fit(machine, value - reach, value + reach)
            control.slider.band = None
        self._forget_ranges()

    def _forget_ranges(self) -> None:
        """The next ranges that are found then set the sliders' spans afresh."""
        self._spanned = set()

    def _build(self) -> None:
        document, family = self._document, self._document.machine.family
        self._drives = [_Control(document, c, partial(document.move_drive, i)) for i, c in enumerate(family.drives)]
        distinct = {c.name for c in family.pose} != {c.name for c in family.drives}  # a linkage's crank is both
        pose = family.pose if distinct else ()
        self._pose = [_Control(document, c, partial(document.move_pose, i)) for i, c in enumerate(pose)]
        for index in family.redundant:
            self._drives[index].symbol.setToolTip(f"{sentence(family.drives[index].meaning)}. It follows the others.")
        grid = QGridLayout()
        grid.setVerticalSpacing(2)
        grid.setColumnStretch(1, 1)
        self._add_controls(grid, "Drives", "Forward kinematics: the platform follows the drives", self._drives)
        inverse = "Inverse kinematics. The coloured part of a slider is within reach"
        if self._pose:
            self._add_controls(grid, "Pose", inverse, self._pose)
        content = QWidget()
        column(content, grid, None).setContentsMargins(10, 2, 10, 6)
        replace_content(self._area, content)
        self.height_wanted.emit(content.sizeHint().height())

    @staticmethod
    def _add_controls(grid: QGridLayout, title: str, meaning: str, controls: Sequence[_Control]) -> None:
        heading = label(title, "heading")
        heading.setToolTip(meaning)
        grid.addWidget(heading, grid.rowCount(), 0, 1, 3)
        widest = max(control.symbol.sizeHint().width() for control in controls)
        for control in controls:
            line = grid.rowCount()
            if widest > _BESIDE * heading.fontMetrics().height():
                grid.addWidget(control.symbol, line, 0, 1, 3)
                grid.addWidget(control.slider, line + 1, 0, 1, 2)
                grid.addWidget(control.box, line + 1, 2)
                continue
            for place, widget in enumerate((control.symbol, control.slider, control.box)):
                grid.addWidget(widget, line, place)

    def _show(self) -> None:
        c = self._document.configuration
        self._show_drives()
        for control, value in zip(self._pose, c.pose.tolist(), strict=False):
            control.show(value)
        if not self._ranges_timer.isActive():
            self._ranges_timer.start()

    def _show_drives(self) -> None:
        c = self._document.configuration
        if [control.coordinate for control in self._drives] == list(c.machine.family.drives):
            alarmed = alarmed_coordinates(c)
            for index, (control, value) in enumerate(zip(self._drives, c.q.tolist(), strict=True)):
                control.show(value, index in alarmed)

    def _find_ranges(self) -> None:
        c = self._document.configuration
        if self._pose:
            self._document.jobs.start("ranges", lambda _: pose_ranges(c), self._show_ranges)

    def _show_ranges(self, ranges: Array) -> None:
        machine = self._document.machine
        for control, (low, high) in zip(self._pose, ranges.tolist(), strict=True):
            slider, digits = control.slider, machine.digits(control.coordinate)
            # A span only grows until the next Home, so that its knob stands still while the others move.
            if not slider.isSliderDown() and high - low > 1e-6 * np.ptp(slider.span):
                margin = 0.15 * (high - low)
                if slider not in self._spanned:
                    self._spanned.add(slider)
                    slider.set_span(low - margin, high + margin)
                elif low < slider.span[0] or high > slider.span[1]:
                    slider.set_span(min(low - margin, slider.span[0]), max(high + margin, slider.span[1]))
            slider.set_band(low, high)
            ends = " to ".join(map(digits.text, (low, high)))
            slider.setToolTip(f"{sentence(control.coordinate.meaning)}\nWithin reach: about {ends}\n{_FINE_HINT}")
