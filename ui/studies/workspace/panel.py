"""Scanning the workspace, and showing it round the machine."""

import time
from collections.abc import Mapping
from contextlib import suppress
from functools import partial
from pathlib import Path

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QMenu, QPushButton

from kinematics import Configuration, DesignError, NoAnswer, presets
from kinematics.analysis.result import Result, stage
from kinematics.analysis.workspace import LEAST_GRID, MOST_GRID, Scope, Workspace, scan_workspace
from kinematics.analysis.workspace.configuration_at_point import configuration_near
from kinematics.analysis.workspace.field import Field
from kinematics.analysis.workspace.parasitic import ParasiticMap, has_parasitic_motion, parasitic_map
from kinematics.basics.arrays import Array
from kinematics.exchange.comparison import comparable
from kinematics.exchange.snapshot import SUFFIX, read_cover
from kinematics.exchange.workspace_files import export_workspace
from kinematics.machine.mechanism import unreached
from ui import preferences
from ui.dialogs import choose_file, save_file
from ui.document import Document
from ui.jobs import Job
from ui.scene_items import Legend
from ui.studies import StudyPanel
from ui.studies.workspace.display import Display
from ui.studies.workspace.figures import Figures
from ui.studies.workspace.following import Follower, Sketch
from ui.studies.workspace.maps import Maps
from ui.studies.workspace.scope_form import Question
from ui.studies.workspace.settings import BESIDE, CLOUD, FREE, LIVE, NAME, PARASITIC, Switch, current, overlays
from ui.studies.workspace.side_panes import COMPARISON
from ui.theme import theme
from ui.widgets.basics import Choice, button, column, label, row
from ui.widgets.live import Live
from ui.widgets.stopping import CancelOrClear

_GRIDS = (32, 48, 64, 96, 128, 192, 256, 384, 512)
_FREE_GRID = 40  # searching the spare drives at every sample is slow
_BETWEEN_SKETCHES = 0.1  # seconds; any sooner, the last is still being drawn
_BETWEEN_FIGURES = 120  # ms, during a drag; nobody reads them any faster
_MOST_LISTED = 20
_KEEP_LIVE = (
    "Scan again after every change. While you drag a dimension under Describe, or an orientation, a coarse surface "
    "follows. It is refined when you let go"
)
_Results = Mapping[str, Result | None]


def _scan(start: Configuration, scope: Scope, grid: int, free: bool, job: Job[_Results], *, previews: bool) -> _Results:
    """The workspace, its parasitic map and the one with spare drives free, each delivered as soon as it is known."""
    machine, free = start.machine, free and bool(start.held)
    share, due = 0.3 if free else 1.0, 0.0

    def show(workspace: Workspace) -> None:
        job.preview({FREE: None, NAME: workspace})

    def sketch(coarse: Workspace) -> None:
        nonlocal due
        if time.monotonic() >= due:
            show(coarse)
            due = time.monotonic() + _BETWEEN_SKETCHES

    progress = stage(job.progress, 0, share)
    show(
        scan_workspace(machine, grid, scope=scope, start=start, progress=progress, preview=sketch if previews else None)
    )
    mapped = None
    if has_parasitic_motion(machine):
        with suppress(NoAnswer):
            mapped = parasitic_map(start, stage(job.progress, share, share))
    if not free:
        return {PARASITIC: mapped}
    job.preview({PARASITIC: mapped})
    freed = scope.model_copy(update={"free_spares": True})
    wider = scan_workspace(
        machine, min(grid, _FREE_GRID), scope=freed, start=start, progress=stage(job.progress, share, 1)
    )
    return {FREE: wider.model_copy(update={"title": "Spares free"})}


class WorkspacePanel(StudyPanel):
    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self._question, self._display = Question(document), Display(document)
        self.plots = self._maps = Maps(document)
        self._grid = Choice("Grid", meaning="Samples along each axis. A finer grid is slower and more accurate")
        self._grid.activated.connect(lambda _: document.configure(NAME, grid=self._grid.currentData()))
        scan = button("Scan", "Find the workspace that is connected to the present pose", self.run, primary=True)
        self._figures = Figures()
        self._follower = Follower(document, self._question.scope)
        self._sketch: Sketch | None = None
        self._figures_due = QTimer(self, singleShot=True, interval=_BETWEEN_FIGURES)
        self._figures_due.timeout.connect(self._show_sketch_figures)
        self._keep_live = Switch(document, LIVE, "Keep live", _KEEP_LIVE, of_view=True)
        self._keep_live.clicked.connect(self._switch_live)
        self._free = Switch(
            document, "free", "Compare with spare drives free", "Scan again with the held drives free to take any value"
        )
        self._compare = self._menu_button("Compare", "Overlay the workspace of a snapshot or of another design")
        self._compare.menu().aboutToShow.connect(self._list_others)
        self._export = self._menu_button("Export", "Save the points, the surface or the slice")
        self._export.menu().addAction("Points as CSV…", partial(self._save, "CSV tables (*.csv)"))
        self._surface = self._export.menu().addAction(
            "Surface as STL or PLY…", partial(self._save, "STL surfaces (*.stl);;PLY surfaces (*.ply)")
        )
        self._export.menu().addAction("Slice as PNG or SVG…", self._maps.slicer.plot.export)
        column(
            self,
            self._question,
            row(scan, CancelOrClear(document, NAME), self._grid),
            self._keep_live,
            label("Limits", "heading"),
            self._question.limits,
            self._free,
            label("View", "heading"),
            self._display,
            self._figures,
            row(self._compare, self._export),
            None,
        )
        for source in (self._display, self._maps.slicer):
            source.picked.connect(self._visit)
        self._maps.beside.picked.connect(self._visit_tilt)
        self._maps.slicer.moved.connect(self._display.show_slice)
        self._display.coloured.connect(self._maps.show_slice)
        self._live = Live(self, document, self._show_pose, self._display.leave)
        self._follower.began.connect(self._show_outdated)
        self._follower.sketched.connect(self._show_sketch)
        self._follower.dropped.connect(self._show_workspaces)
        self._follower.ended.connect(partial(self._start_scan, previews=False))
        for signal in (self._grid.activated, self._free.clicked):
            signal.connect(self._rescan_if_live)
        document.opened.connect(self._show)
        document.results_changed.connect(self._result_changed)
        theme.changed.connect(self._show)
        self._follower.restart()
        self._show()

    def run(self) -> None:
        if not self._follower.following:  # or a scan is on its way
            self._start_scan(previews=True)
        self.plots_wanted.emit()

    def _start_scan(self, *, previews: bool) -> None:
        document, grid = self.document, self._chosen_grid()
        document.remember(NAME, grid=grid)
        scope, free = self._question.scope(), self._free.isChecked()
        work = partial(_scan, document.configuration, scope, grid, free, previews=previews)
        document.jobs.start(NAME, work, self._deliver, "Scanning the workspace")

    def _switch_live(self, on: bool) -> None:
        self._follower.restart()
        if on:
            self.plots_wanted.emit()

    def _rescan_if_live(self) -> None:
        if self._follower.on and not self._follower.following:
            self._start_scan(previews=False)

    def _show_outdated(self) -> None:
        self._sketch = None
        self._display.show_outdated()
        self._maps.set_outdated(True)

    def _show_sketch(self, sketch: Sketch) -> None:
        none = [Legend("No workspace", [(theme.colours.danger, "Let go to see why")])]
        self.document.set_layer(NAME, sketch.items or none)
        self._sketch = sketch
        if not self._figures_due.isActive():
            self._figures_due.start()

    def _show_sketch_figures(self) -> None:
        if self._sketch and self._follower.following:
            self._figures.show_workspace(self._sketch.workspace, self.document.machine)

    def show_settings(self) -> None:
        self._question.show_settings()
        self._show()

    def compare_with(self, source: str) -> None:
        """Overlay a snapshot, a design file or a preset."""
        if workspace := current(self.document):
            name = f"{BESIDE}{Path(source).name}"
            self.document.jobs.start(
                name, lambda job: {name: comparable(source, workspace, job.progress)}, self._deliver, "Comparing"
            )
            self.plots_wanted.emit()

    def _deliver(self, results: _Results) -> None:
        for name, result in results.items():
            if result is not None or name in self.document.results:
                self.document.set_result(name, result)
            if result is not None and (name == FREE or name.startswith(BESIDE)):
                self._maps.beside.choose(COMPARISON)

    def _remove_overlays(self) -> None:
        document = self.document
        for name in [*document.jobs.active(), *document.results]:
            if name.startswith((BESIDE, FREE)):
                document.jobs.cancel(name)
                document.set_result(name, None)

    def _visit(self, point: Array) -> None:
        if workspace := current(self.document):
            middle = (workspace.lower + workspace.upper) / 2
            field = Field(workspace.start.of(self.document.machine), workspace.scope, middle=middle)
            self._go_to(field, point, (workspace.upper - workspace.lower) / min(workspace.grid, 64))

    def _visit_tilt(self, point: Array) -> None:
        if mapped := self.document.result(PARASITIC, ParasiticMap):
            field = Field(mapped.start.of(self.document.machine), Scope(axes=tuple(axis.name for axis in mapped.axes)))
            self._go_to(field, point, mapped.lattice.spacing)

    def _go_to(self, field: Field, point: Array, cell: Array) -> None:
        if found := configuration_near(field, point, cell):
            self.document.go_to(found, "Go to a point of the workspace")
        else:
            verdict = unreached(field.machine.family, "is outside the workspace")
            self.document.notify(f"That point {verdict}: {field.obstacle(point)}. Click inside the workspace.")

    def _menu_button(self, text: str, meaning: str) -> QPushButton:
        widget = button(text, meaning, lambda: None)
        widget.setMenu(QMenu(widget))
        return widget

    def _list_others(self) -> None:
        menu = self._compare.menu()
        menu.clear()
        for old in menu.findChildren(QMenu):
            old.deleteLater()
        paths = sorted(preferences.snapshot_folder().glob(f"*{SUFFIX}"), key=lambda path: -path.lstat().st_mtime)
        for path in paths[:_MOST_LISTED]:
            with suppress(DesignError):
                menu.addAction(read_cover(path).title[:60].replace("&", "&&"), partial(self.compare_with, str(path)))
        menu.addSeparator()
        listed = menu.addMenu("Preset")
        for name in presets():
            listed.addAction(name, partial(self.compare_with, name))
        menu.addAction("Snapshot or design file…", self._choose_other)
        menu.addAction("Remove overlays", self._remove_overlays).setEnabled(bool(overlays(self.document)))

    def _choose_other(self) -> None:
        if path := choose_file(self, "Compare with", f"Snapshots and designs (*{SUFFIX} *.toml)"):
            self.compare_with(str(path))

    def _save(self, filters: str) -> None:
        if workspace := current(self.document):
            write = partial(export_workspace, workspace, units=self.document.machine.units)
            save_file(self, "Export workspace", f"{workspace.title} workspace", filters, write)

    def _chosen_grid(self) -> int:
        grid: int = self.document.setting(NAME, "grid", 64)
        return grid if LEAST_GRID <= grid <= MOST_GRID else 64

    def _result_changed(self, name: str) -> None:
        if name == CLOUD:
            self._display.show_cloud()
        elif self._follower.following:
            return
        elif name == PARASITIC:
            self._maps.show_beside()
        elif name.startswith(NAME):
            self._show_workspaces()

    def _show_pose(self) -> None:
        self._display.show_pose()
        self._maps.slicer.show_pose()

    def _show(self) -> None:
        self._grid.clear()
        for grid in sorted({*_GRIDS, self._chosen_grid()}):
            self._grid.addItem(f"Grid of {grid}", grid)
        self._grid.setCurrentIndex(self._grid.findData(self._chosen_grid()))
        self._free.setVisible(bool(self.document.machine.family.spares))
        self._display.show_cloud()
        self._show_workspaces()

    def _show_workspaces(self) -> None:
        if self._follower.following:
            return
        workspace = current(self.document)
        self._maps.set_outdated(False)
        self._figures.show_workspace(workspace, self.document.machine)
        for widget in (self._compare, self._export):
            widget.setVisible(workspace is not None)
        self._surface.setEnabled(workspace is not None and len(workspace.axes) == 3)
        self._display.show_results()
        self._maps.show_beside()
        self._live.now()


PANEL = WorkspacePanel
