"""The status bar: limits, both margins, the time of the last solve, and running work."""

import time

from PySide6.QtCore import QRectF, Qt, QTimer
from PySide6.QtGui import QColor, QPainter, QPaintEvent
from PySide6.QtWidgets import QProgressBar, QSizePolicy, QStatusBar, QToolButton, QWidget

from kinematics.analysis.interference import interference_text, pair_text
from kinematics.basics.digits import margin_text
from kinematics.basics.margin_grades import AT, FAIR, FORWARD, GOOD, INVERSE, NEAR, RULE, grade, graded
from ui.alarms import GRADE_ROLES, alarmed_coordinates
from ui.document import MODES_JOB, Document
from ui.theme import icon, theme
from ui.widgets.basics import label, sentence, set_role, tooltip

_STEPS = (AT, NEAR, FAIR, GOOD, 3 * GOOD)  # the margins at which each bar of a meter lights


class _Meter(QWidget):
    def __init__(self, name: str, meaning: str) -> None:
        super().__init__()
        self._name, self.margin = name, 0.0
        self.setAccessibleName(name)
        self.setToolTip(meaning)
        metrics = self.fontMetrics()
        self.setFixedSize(metrics.horizontalAdvance(f"{name}0.000 singular") + 56, metrics.height())

    def show_margin(self, margin: float) -> None:
        self.margin = margin
        self.setAccessibleDescription(graded(margin))
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        colours, lit = theme.colours, sum(self.margin >= step for step in _STEPS)
        verdict = grade(self.margin)
        colour = getattr(colours, GRADE_ROLES[verdict])
        reading = f"{margin_text(self.margin)} {verdict}"
        left = self.fontMetrics().horizontalAdvance(self._name) + 8
        with QPainter(self) as painter:
            painter.setPen(QColor(colours.muted))
            painter.drawText(self.rect(), Qt.AlignmentFlag.AlignVCenter, self._name)
            painter.setPen(QColor(colours.text if self.margin >= FAIR else colours.danger))
            painter.drawText(self.rect().adjusted(left + 41, 0, 0, 0), Qt.AlignmentFlag.AlignVCenter, reading)
            for bar in range(len(_STEPS)):
                shape = QRectF(left + 7 * bar, self.height() / 2 - 5, 5, 10)
                painter.fillRect(shape, QColor(colour if bar < lit else colours.line))


class StatusBar(QStatusBar):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self.setSizeGripEnabled(False)
        self._document = document
        self._limits = label()
        self._limits.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self._forward = _Meter("Forward margin", f"How firmly the locked drives hold the platform.\n{RULE}\n{FORWARD}")
        self._inverse = _Meter("Inverse margin", f"How well each drive moves its leg.\n{RULE}\n{INVERSE}")
        self._timing = label(role="muted")
        metrics = self.fontMetrics()  # a fixed size spares the window a new layout at every step
        self._timing.setFixedSize(metrics.horizontalAdvance("Solved in 00.0 ms") + 18, metrics.height() + 2)
        self._no_recovery = label("No recovery copy", "warning")
        self._no_recovery.setAccessibleName(self._no_recovery.text())
        self._last_valid = label("Showing the last valid machine", "warning")
        self._last_valid.setAccessibleName(self._last_valid.text())
        self._last_valid.setToolTip("Some values do not fit the others yet. They are marked under Describe")
        self._activity = label()
        self._bar = QProgressBar(textVisible=False)
        self._bar.setAccessibleName("Progress")
        self._bar.setFixedSize(130, 8)
        self._cancel = QToolButton()
        self._cancel.setIcon(icon("close"))
        self._cancel.setAccessibleName("Cancel")
        self._cancel.setToolTip("Cancel (Esc)")
        self._cancel.clicked.connect(self.cancel_work)
        self.addWidget(self._limits, 1)
        for warning in (self._last_valid, self._no_recovery):
            self.addPermanentWidget(warning)
            warning.hide()
        for widget in (self._activity, self._bar, self._cancel, self._forward, self._inverse, self._timing):
            self.addPermanentWidget(widget)
        self.setFixedHeight(self.fontMetrics().height() + 14)
        self._poll = QTimer(self, interval=100)
        self._poll.timeout.connect(self._show_work)
        document.moved.connect(self._show_configuration)
        document.frame_changed.connect(self._show_configuration)
        document.solved_changed.connect(self._show_configuration)
        document.draft_changed.connect(self._show_draft)
        document.solved_changed.connect(self._show_timing)
        document.jobs.changed.connect(self._show_work)

    def cancel_work(self) -> None:
        for name, job in self._document.jobs.active().items():
            if job.label:
                self._document.jobs.cancel(name)

    def show_recovery_failure(self, message: str) -> None:
        """A notice goes with the next move, so this stays until the message is empty."""
        self._no_recovery.setToolTip(tooltip(message))
        self._no_recovery.setVisible(bool(message))

    def _show_configuration(self) -> None:
        for meter in (self._forward, self._inverse, self._timing):
            meter.setVisible(self._document.has_machine)
        if not self._document.has_machine:
            self._limits.setText("● The mechanism is unfinished")
            set_role(self._limits, "muted")
            return
        c = self._document.shown
        alarmed = alarmed_coordinates(c)
        text, pairs = "Within limits", self._document.interference
        if alarmed:
            more = f" (and {len(alarmed) - 1} more)" if len(alarmed) > 1 else ""
            text = sentence(c.machine.limits.describe(alarmed[0], c.state, c.q)) + more
        if pairs:
            text += f"{'; ' if alarmed else ', but '}{interference_text(pairs)}"
        self._limits.setText(f"● {text}")
        self._limits.setToolTip(tooltip("\n".join(map(pair_text, pairs))))
        set_role(self._limits, "danger" if alarmed or pairs else "good")
        self._forward.show_margin(c.forward_margin)
        self._inverse.show_margin(c.inverse_margin)

    def _show_draft(self) -> None:
        self._last_valid.setVisible(self._document.draft is not None and self._document.has_machine)

    def _show_timing(self) -> None:
        solved = self._document.solved
        self._timing.clear()
        if solved:
            seconds = solved.seconds
            self._timing.setText(
                f"Solved in {1000 * seconds:.1f} ms" if seconds < 0.1 else f"Solved in {seconds:.1f} s"
            )
        if solved is None or self._poll.isActive():
            self._show_work()

    def _show_work(self) -> None:
        active = self._document.jobs.active()
        job = next((job for job in active.values() if job.label), None)
        unsolved = self._document.solved is None
        waited = time.monotonic() - active[MODES_JOB].began if unsolved and MODES_JOB in active else 0
        waiting_for = "Finding the modes" if self._document.machine.family.drawn else "Preparing the solver"
        self._activity.setText(job.label if job else f"{waiting_for}… {waited:.0f} s")
        self._activity.setVisible(bool(job) or (waited > 1 and self._document.has_machine))
        self._bar.setValue(round(100 * (job.fraction or 0)) if job else 0)  # a busy bar would repaint without pause
        self._bar.setVisible(bool(job))
        self._cancel.setVisible(bool(job))
        if job or unsolved:
            self._poll.start()
        else:
            self._poll.stop()
