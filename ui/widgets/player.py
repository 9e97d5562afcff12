"""Play, pause and scrub."""

import time

import numpy as np
from PySide6.QtCore import QTimer, Signal
from PySide6.QtGui import QHideEvent
from PySide6.QtWidgets import QToolButton, QWidget

from kinematics.basics.arrays import Array
from kinematics.basics.digits import STEPS, places_for
from ui.document import Document
from ui.theme import icon
from ui.widgets.basics import Choice, label, row
from ui.widgets.slider import Slider

_SPEEDS = (0.05, 0.1, 0.25, 0.5, 1.0, 2.0, 4.0)
_READINGS = 100  # the clock tells at least this many moments of a run apart, however short it is


class Player(QWidget):
    """Runs through a span of values by the clock, over and over, skipping frames if it must.

    It pauses when it is hidden, and when the user takes the machine over.
    """

    sought = Signal(float)  # the value to show now

    def __init__(self, document: Document, name: str, unit: str = " s", places: int = 2) -> None:
        super().__init__()
        self.value = 0.0
        self._unit, self._places, self._pace, self._ticked = unit, places, 1.0, 0.0
        self._least_places, self._is_clock = places, unit == " s"
        self._button = QToolButton()
        self._button.setCheckable(True)
        self._button.setIcon(icon("play"))
        self._button.setAccessibleName(f"Play {name}")
        self._button.setToolTip("Play or pause")
        self._button.toggled.connect(self._toggle)
        self._slider = Slider(f"Scrub {name}")
        self._slider.setToolTip("Drag to any moment")
        self._slider.sliderPressed.connect(self.pause)
        self._slider.requested.connect(self.seek)
        self._reading = label(role="muted")
        self._speed = Choice("Playing speed", (f"{speed:g}×" for speed in _SPEEDS))
        self._speed.setCurrentIndex(_SPEEDS.index(1.0))
        self._speed.setFixedWidth(self.fontMetrics().horizontalAdvance("0.05×") + 36)
        self.setLayout(row(self._button, self._slider, self._reading, self._speed))
        self._timer = QTimer(self, interval=20)
        self._timer.timeout.connect(self._tick)
        self.set_span(0, 1)
        document.steered.connect(self.pause)
        document.opened.connect(self.pause)

    @property
    def playing(self) -> bool:
        return self._timer.isActive()

    def set_span(self, start: float, end: float, pace: float = 1.0) -> None:
        """`pace` is how much of the span passes in one second at normal speed. Nothing is emitted."""
        self._pace = pace
        if self._is_clock and end > start:
            self._places = max(self._least_places, places_for((end - start) * STEPS / _READINGS))
        self._slider.set_span(start, end)
        widest = max(self.fontMetrics().horizontalAdvance(self._text(value)) for value in (start, end))
        self._reading.setFixedWidth(widest + 4)
        self.show_value(min(max(self.value, start), end))

    def show_value(self, value: float) -> None:
        """Move the knob without emitting anything."""
        self.value = value
        self._slider.show_value(value)
        self._reading.setText(self._text(value))

    def show_match(self, values: Array, states: Array, state: Array) -> None:
        """Put the knob at the value whose state that is, as in a snapshot taken mid-run, if there is one."""
        matches = values[(states == state).all(axis=-1)]
        if len(matches):
            self.show_value(float(matches[np.abs(matches - self.value).argmin()]))

    def seek(self, value: float) -> None:
        start, end = self._slider.span
        self.show_value(min(max(value, start), end))
        self.sought.emit(self.value)

    def stop_at(self, value: float) -> None:
        self.pause()
        self.seek(value)

    def play(self) -> None:
        self._button.setChecked(True)

    def pause(self) -> None:
        self._button.setChecked(False)

    def hideEvent(self, event: QHideEvent) -> None:
        self.pause()

    def _text(self, value: float) -> str:
        return f"{value:z.{self._places}f}{self._unit}"

    def _toggle(self, playing: bool) -> None:
        self._button.setIcon(icon("pause" if playing else "play"))
        self._ticked = time.monotonic()
        if playing:
            self._timer.start()
        else:
            self._timer.stop()

    def _tick(self) -> None:
        (start, end), now = self._slider.span, time.monotonic()
        passed, self._ticked = (now - self._ticked) * self._pace * _SPEEDS[self._speed.currentIndex()], now
        self.seek(start + (self.value + passed - start) % (end - start) if end > start else start)
