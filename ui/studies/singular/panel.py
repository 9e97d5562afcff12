"""Singularities: what kind the machine is at or near, and scans for where they lie."""

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QWidget

from kinematics import Configuration, Machine
from kinematics.analysis.result import Result, stage
from kinematics.analysis.singularity import diagnose, free_ranges, scan_singularities
from kinematics.analysis.singularity.free_range import FreeRanges
from kinematics.analysis.singularity.scan import SingularityMap
from kinematics.basics.arrays import Array
from kinematics.basics.margin_grades import FORWARD, RULE
from kinematics.machine.mechanism import unreached
from ui.document import Document
from ui.jobs import Job
from ui.studies import StudyPanel
from ui.studies.singular import NAME
from ui.studies.singular.diagnosis import Here
from ui.studies.singular.form import ScanForm
from ui.studies.singular.layers import pose_marker, scan_layer
from ui.studies.singular.map import MapPlot
from ui.studies.singular.ranges import RangeTable, headline
from ui.theme import theme
from ui.widgets.basics import button, column, hint, label, row
from ui.widgets.live import Live
from ui.widgets.stopping import CancelOrClear

_FREE, _MARKER = f"{NAME}.free", f"{NAME}.pose"
_MAP_SHARE = 0.6  # of the progress bar; the free ranges take the rest


def _verdict(machine: Machine, scan: SingularityMap) -> str:
    """That of a map names its axes, since the free ranges beside it go along every coordinate."""
    if len(scan.axes) != 2:
        return scan.summary
    symbols = " and ".join(machine.family.pose[axis].symbol for axis in scan.axes)
    return f"Over {symbols}: {scan.summary[:1].lower()}{scan.summary[1:]}"


class SingularPanel(StudyPanel):
    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self._here, self._form = Here(document), ScanForm(document)
        scan = button(
            "Scan",
            "Map the singularities around this pose, and find its singularity-free ranges",
            self.run,
            primary=True,
        )
        self._found, self._free = label(wrap=True), label(role="figure", wrap=True)
        self._found.setAccessibleName("Scan result")
        self._free.setAccessibleName("Free ranges")
        column(
            self,
            row(scan, CancelOrClear(document, NAME), self._here.animate),
            self._here,
            self._form,
            self._free,
            self._found,
            label(f"{RULE} {FORWARD}", "muted", wrap=True),
            None,
        )
        self._hint = hint("Press Scan to map the singular poses.")
        self._map, self._ranges = MapPlot(), RangeTable()
        self.plots = QWidget()
        self.plots.setLayout(layout := row(self._hint, self._map, self._ranges))
        layout.setContentsMargins(0, 4, 4, 2)
        self._map.chosen.connect(self._go_to)
        self._ranges.chosen.connect(self._go_to)
        self._live = Live(self, document, self._show_pose, lambda: document.set_layer(_MARKER, []))
        document.machine_changed.connect(self._machine_changed)
        document.results_changed.connect(self._result_changed)
        document.settings_changed.connect(self._setting_changed)
        document.opened.connect(self._show_results)
        theme.changed.connect(self._show_results)
        self._show_results()

    def run(self) -> None:
        self._here.stop()
        self._form.show_settings()
        start, grid = self.document.configuration, self._form.grid()
        axes, ranges = [], {}
        for axis in self._form.axes():
            axes.append(name := start.machine.family.pose[axis].name)
            if span := self._form.span(axis):
                ranges[name] = start.pose[axis] - span, start.pose[axis] + span

        def work(job: Job[Result]) -> Result:
            scan = scan_singularities(
                start, axes, ranges, grid, progress=stage(job.progress, 0, _MAP_SHARE), preview=job.preview
            )
            if diagnose(start).kind != "regular":
                return scan
            job.preview(scan)
            return free_ranges(start, progress=stage(job.progress, _MAP_SHARE, 1))

        self.document.set_result(_FREE, None)
        self.document.jobs.start(NAME, work, self._deliver, "Scanning for singularities")
        self.plots_wanted.emit()

    def show_settings(self) -> None:
        self._form.show_settings()

    def showEvent(self, event: QShowEvent) -> None:
        self._form.show_settings()

    def _deliver(self, result: Result) -> None:
        self.document.set_result(_FREE if isinstance(result, FreeRanges) else NAME, result)
        if isinstance(result, SingularityMap) and result.surfaces:
            self.document.fit_wanted.emit()

    def _go_to(self, start: Configuration, pose: Array) -> None:
        self._here.stop()
        if found := start.at_pose(pose):
            self.document.go_to(found, "Go to a scanned pose")
        else:
            verdict = unreached(start.machine.family)
            self.document.notify(f"That pose {verdict} on this branch. Click within the coloured part of the map.")

    def _machine_changed(self) -> None:
        if self.isVisible():
            self._form.show_settings()

    def _setting_changed(self, section: str) -> None:
        if section == NAME:
            self._show_map()

    def _result_changed(self, name: str) -> None:
        if name == NAME:
            self._show_scan()
        elif name == _FREE:
            self._show_free()

    def _show_results(self) -> None:
        self._show_scan()
        self._show_free()

    def _show_scan(self) -> None:
        machine, scan = self.document.machine, self.document.result(NAME, SingularityMap)
        self._show_map()
        self._hint.setVisible(scan is None)
        self._found.setVisible(scan is not None)
        self._found.setText(_verdict(machine, scan) if scan else "")
        items = scan_layer(machine, scan, lambda pose: self._go_to(scan.start(machine), pose)) if scan else []
        self.document.set_layer(NAME, items)

    def _show_map(self) -> None:
        self._map.show_scan(self.document.machine, self.document.result(NAME, SingularityMap), self._form.measure())
        self._live.now()

    def _show_pose(self) -> None:
        c, scan = self.document.configuration, self.document.result(NAME, SingularityMap)
        self._map.show_pose(c)
        self.document.set_layer(_MARKER, pose_marker(c, scan) if scan else [])

    def _show_free(self) -> None:
        machine, free = self.document.machine, self.document.result(_FREE, FreeRanges)
        self._ranges.show_ranges(machine, free)
        self._free.setText(headline(machine, free) if free else "")
        self._free.setVisible(bool(self._free.text()))


PANEL = SingularPanel
