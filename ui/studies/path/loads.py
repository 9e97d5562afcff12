"""The loads in the joints along a path: their peaks, and which of them to plot."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from kinematics.analysis.loads import PathLoads, loads_along
from kinematics.analysis.loads.tables import ON_BASE, heaviest_line, peak_tables
from kinematics.analysis.paths import Motion
from ui.document import Document
from ui.studies.path.load_charts import joint_view, load_views, rod_view
from ui.studies.path.source import NAME
from ui.widgets.basics import Choice, form, label, stack
from ui.widgets.load_table import LoadTableView

_JOB = f"{NAME}.loads"


class PeakLoads(QWidget):
    """They are worked out from the run when they are wanted, so a snapshot need not hold them."""

    changed = Signal()
    plot_wanted = Signal()
    sought = Signal(float)  # the time of a peak that was clicked

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self._motion: Motion | None = None
        self.loads: PathLoads | None = None
        self._heading, self._notes = label(role="heading", wrap=True), label(role="muted", wrap=True)
        self._heading.setAccessibleName("Greatest joint load")
        self._tables = [
            LoadTableView(f"Peak loads {of}", narrow=True) for of in ("in joints", "in rods", "on the base")
        ]
        for place, table in enumerate(self._tables):
            table.setToolTip("Click a peak to see it in the plot and the view")
            table.cellClicked.connect(lambda row, column, place=place: self._choose(place, row, column // 2))
        self._view = Choice("Loads to plot", meaning="Whose loads to plot under the view")
        self._view.activated.connect(lambda _: self._plot(self._view.currentData()))
        stack(self, self._heading, form(("Plot", self._view)), *self._tables, self._notes).setSpacing(4)
        self.hide()

    def follow(self, motion: Motion | None) -> None:
        """Show the loads of that run, if the settings ask for them."""
        document = self._document
        motion = motion if motion and len(motion.rows) and document.setting(NAME, "loads", False) else None
        if motion is self._motion and (motion is None or self.loads or _JOB in document.jobs.active()):
            return
        self._motion, machine = motion, document.machine
        document.jobs.cancel(_JOB)
        self._show(None)
        if motion:
            document.jobs.start(
                _JOB, lambda job: loads_along(machine, motion, progress=job.progress), self._show, "Finding the loads"
            )

    def _show(self, loads: PathLoads | None) -> None:
        self.loads = loads
        self.setVisible(loads is not None)
        if loads:
            self._heading.setText(heaviest_line(loads))
            self._view.offer(load_views(loads), self._document.setting(NAME, "loads_plot", ""))
            for view, table in zip(self._tables, peak_tables(loads), strict=True):
                view.show_table(table, table.caveat(loads))
                view.fit_height()
            self._notes.setText("\n".join(loads.notes))
            self._notes.setVisible(bool(loads.notes))
        self.changed.emit()

    def _choose(self, place: int, row: int, pair: int) -> None:
        """Each table has two pairs of columns: a peak, and its time."""
        if not (loads := self.loads):
            return
        quantity = ("force", "moment")[pair]
        if place == 0:
            view, peak = joint_view(loads.joints[row]), loads.peaks[quantity][loads.joints[row]]
        elif place == 1:
            view, peak = rod_view(loads.rods[row]), loads.peaks[("tension", "compression")[pair]][loads.rods[row]]
        else:
            view = list(ON_BASE)[row]
            peak = loads.peaks[view][quantity]
        self._plot(view)
        self.sought.emit(peak.time)

    def _plot(self, view: str) -> None:
        self._document.remember(NAME, loads_plot=view)
        self._view.setCurrentIndex(self._view.findData(view))
        self.plot_wanted.emit()
