"""How singular the present configuration is, and the animation of the motion that it frees."""

import math
import time
from functools import partial

from PySide6.QtCore import QSignalBlocker, QTimer
from PySide6.QtWidgets import QButtonGroup, QPushButton, QWidget

from kinematics import Configuration
from kinematics.analysis.singularity import diagnose
from kinematics.analysis.singularity.diagnosis import Diagnosis, Finding
from kinematics.analysis.singularity.freed_motion import freed_motion
from kinematics.analysis.singularity.margins import LOSSES, Loss
from kinematics.basics.digits import margin_text
from kinematics.basics.margin_grades import FORWARD, INVERSE, NEAR, RULE, grade
from ui.alarms import GRADE_ROLES
from ui.document import Document
from ui.scene_items import Item, Legend
from ui.studies.singular import NAME
from ui.theme import theme
from ui.viewport.vectors import axis_line
from ui.widgets.basics import button, label, row, set_role, stack, tooltip
from ui.widgets.live import Live, work_out

_LAYER = f"{NAME}.here"
_PERIOD = 2.0  # seconds for one swing there and back


class Here(QWidget):
    """`animate` is for the panel to place among its buttons."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self._chosen: Loss | None = None  # by the user, until the machine moves
        self._diagnosed: Configuration | None = None
        self._frames: list[Configuration] = []
        self._began = 0.0
        self._summary, self._detail = label(role="figure", wrap=True), label(role="muted", wrap=True)
        self._summary.setAccessibleName("Kind of singularity")
        self._summary.setToolTip(RULE)
        self._kinds: dict[Loss, QPushButton] = {}
        group = QButtonGroup(self)
        for loss in LOSSES:
            effect = FORWARD if loss is Loss.CONTROL else INVERSE
            meaning = tooltip(f"Distance from {loss.meaning}, from 0 to 1.\n{RULE}\n{effect}")
            self._kinds[loss] = kind = button(f"{loss.capitalize()} margin", meaning, partial(self._choose, loss))
            kind.setCheckable(True)
            kind.setProperty("role", "tab")
            group.addButton(kind)
        self.animate = button("Animate", "Show the free motion, or the weakest direction", self._toggle)
        self.animate.setCheckable(True)
        stack(self, self._summary, row(*self._kinds.values()), self._detail)
        self._timer = QTimer(self, interval=30)
        self._timer.timeout.connect(self._tick)
        self._live = Live(self, document, self._refresh, self._leave)
        document.frame_changed.connect(self._yield)
        document.moved.connect(self._halt)
        theme.changed.connect(self._live.now)

    def stop(self) -> None:
        """End the animation, and show the machine where it is."""
        if self._frames:
            self._halt()
            self._document.end_playback()

    def _refresh(self) -> None:
        if self._frames:
            return
        c = self._document.configuration
        if c is not self._diagnosed:
            self._diagnosed, self._chosen = c, None
        work_out(self._document, _LAYER, lambda: diagnose(c), partial(self._show, c))

    def _finding(self, diagnosis: Diagnosis) -> Finding:
        return diagnosis.findings[LOSSES.index(self._chosen)] if self._chosen else diagnosis.foremost

    def _show(self, c: Configuration, diagnosis: Diagnosis) -> None:
        finding = self._finding(diagnosis)
        self._summary.setText(diagnosis.summary)
        set_role(self._summary, GRADE_ROLES[grade(diagnosis.foremost.margin)])
        for each in diagnosis.findings:
            self._kinds[each.loss].setText(f"{each.loss.capitalize()} {margin_text(each.margin)}")
        self._kinds[finding.loss].setChecked(True)
        self._detail.setText(finding.text)
        self._document.set_layer(_LAYER, _free_axis(c, finding))

    def _leave(self) -> None:
        self.stop()
        self._document.jobs.cancel(_LAYER)
        self._document.set_layer(_LAYER, [])

    def _choose(self, loss: Loss) -> None:
        playing = bool(self._frames)
        self.stop()
        self._diagnosed, self._chosen = self._document.configuration, loss
        if playing:
            self._toggle()
        else:
            self._refresh()

    def _toggle(self) -> None:
        if self._frames:
            self.stop()
            return
        self._refresh()
        c = self._document.configuration
        frames = freed_motion(c, self._finding(diagnose(c)))
        if len(frames) == 1:
            self._halt()
            self._document.notify("The machine cannot move that way from here. Move it a little, and try again.")
            return
        self._frames, self._began = frames, time.monotonic()
        self.animate.setChecked(True)
        self._timer.start()

    def _tick(self) -> None:
        swing = math.sin(2 * math.pi * (time.monotonic() - self._began) / _PERIOD)
        frame = self._frames[round((1 + swing) / 2 * (len(self._frames) - 1))]
        if frame is not self._document.frame:
            self._document.show_frame(frame)

    def _yield(self) -> None:
        """Whatever ends the playback ends the animation."""
        if self._document.frame not in self._frames:
            self._halt()

    def _halt(self) -> None:
        self._frames = []
        self._timer.stop()
        with QSignalBlocker(self.animate):
            self.animate.setChecked(False)


def _free_axis(c: Configuration, finding: Finding) -> list[Item]:
    if finding.loss is not Loss.CONTROL or finding.margin >= NEAR:
        return []
    line = axis_line(c, finding.twist, theme.colours.danger)
    return [*line, Legend("Uncontrolled motion", [(theme.colours.danger, "Axis")])] if line else []
