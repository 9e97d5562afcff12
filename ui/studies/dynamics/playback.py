"""Showing a simulation in the viewport: the run itself, or one of its mode shapes."""

import numpy as np
from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from kinematics import Configuration
from kinematics.analysis.dynamics.record import Simulation
from kinematics.analysis.dynamics.vibration import Vibration, swinging
from kinematics.basics.units import figure
from kinematics.model.limits import scales
from ui.document import Document
from ui.widgets.basics import Choice, stack
from ui.widgets.player import Player
from ui.widgets.tables import FittedTable

_CYCLES_A_SECOND = 0.7  # every shape is shown at this pace, whatever its frequency


class Playback(QWidget):
    time_shown = Signal(float)

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self._result: Simulation | None = None
        self._shown: Configuration | None = None
        self._cycle: list[Configuration] = []  # of the shape on show, if any
        self._run = Player(document, "the simulation", places=3)
        self._run.sought.connect(self._show_time)
        self._swing = Player(document, "the mode shape", " cycle")
        self._swing.set_span(0, 1, _CYCLES_A_SECOND)
        self._swing.sought.connect(self._show_phase)
        self._motion = Choice("Motion shown", meaning="Play the run, or one mode shape, slowed and enlarged")
        self._motion.activated.connect(self.play)
        self._frequencies = FittedTable("Natural frequencies")
        self._frequencies.setToolTip("Undamped natural frequencies. Click one to see its mode shape")
        self._frequencies.set_columns(
            ("ω (rad/s)", "f (Hz)", "Mostly"), ("Angular frequency", "Frequency", "The coordinate that moves most")
        )
        self._frequencies.cellClicked.connect(lambda index, _: self.play(index + 1))
        stack(self, self._run, self._swing, self._motion, self._frequencies)

    def set_result(self, result: Simulation | None) -> None:
        if self._document.frame is self._shown:
            self._document.end_playback()
        self._result = result
        vibration = result.vibration if result else None
        self._motion.clear()
        self._motion.addItem("Show the run")
        self._motion.setVisible(vibration is not None)
        self._frequencies.setVisible(vibration is not None)
        if vibration:
            self._list(vibration)
        if result:
            self._run.set_span(0, max(float(result.time[-1]), 1e-9))
            self._run.show_match(result.time, result.state, self._document.configuration.state)
            self.time_shown.emit(self._run.value)
        self._select(0)

    def play(self, motion: int = 0) -> None:
        """0 is the run, and the shapes follow."""
        self._select(motion)
        player = self._swing if motion else self._run
        if self.isVisible():
            player.seek(0)
            player.play()

    def seek(self, time: float) -> None:
        self._select(0)
        self._run.seek(time)

    def _list(self, vibration: Vibration) -> None:
        family = self._document.machine.family
        most = np.abs(vibration.shapes / scales(family.pose, family.size)).argmax(axis=-1)
        rows = []
        for rate, index in zip(vibration.frequencies.tolist(), most, strict=True):
            frequency = (figure(rate), figure(rate / (2 * np.pi))) if rate >= 0 else ("unstable", "–")
            rows.append([*frequency, family.pose[index].symbol])
        self._motion.addItems([f"Show shape {number}" for number in range(1, len(rows) + 1)])
        self._frequencies.set_row_names([f"Shape {number}" for number in range(1, len(rows) + 1)])
        self._frequencies.set_rows(rows)
        self._frequencies.fit_height()

    def _select(self, motion: int) -> None:
        self._run.pause()
        self._swing.pause()
        self._motion.setCurrentIndex(motion)
        self._run.setVisible(not motion)
        self._swing.setVisible(bool(motion))
        self._frequencies.clearSelection()
        if motion and self._result and self._result.vibration:
            self._frequencies.selectRow(motion - 1)
            rest = self._result.at_rest(self._document.machine)
            self._cycle = swinging(rest, self._result.vibration.shapes[motion - 1])

    def _show_time(self, time: float) -> None:
        if self._result:
            self._show(self._result.configuration(self._document.machine, time))
            self.time_shown.emit(time)

    def _show_phase(self, cycles: float) -> None:
        self._show(self._cycle[round(cycles * len(self._cycle)) % len(self._cycle)])

    def _show(self, configuration: Configuration) -> None:
        self._shown = configuration
        self._document.show_frame(configuration)
