"""Sweeping dimensions, and loading any design of the sweep by a click."""

from collections.abc import Iterator

import numpy as np

from kinematics import DesignError, NoAnswer
from kinematics.analysis.dimensions import dimensions
from kinematics.analysis.sweep import PENDING, Sweep, sweep
from kinematics.basics.arrays import Array
from kinematics.basics.digits import entry
from kinematics.basics.margin_grades import graded
from kinematics.basics.units import Units, figure
from kinematics.basics.volumes import volume_text
from ui.document import Document
from ui.history import State
from ui.studies import StudyPanel
from ui.studies.sweep import NAME, STUDY
from ui.studies.sweep.form import SweepForm
from ui.studies.sweep.plots import SweepPlots
from ui.theme import theme
from ui.widgets.basics import Choice, button, column, form, label, row
from ui.widgets.stopping import CancelOrClear

_INVITATION = (
    "Scans the default workspace of each design, with the current limits. If there are requirements, each design is "
    "also checked, and any line can be plotted."
)
_USUAL_LINE = "needs.force"
_SAME_VOLUME, _SAME_MARGIN = 0.005, 0.001  # designs that differ by less have no best; the first is a fraction


def _where_greatest(result: Sweep, figures: Array, units: Units) -> str:
    best = np.unravel_index(np.nanargmax(figures), figures.shape)
    places = zip(result.names, result.written(units), best, result.kinds, strict=True)
    return "\nand ".join(
        f"{name} = {entry(values[index], 6)}{units.suffix(kind)}" for name, values, index, kind in places
    )


def _largest(result: Sweep, units: Units) -> str:
    if np.isnan(result.volume).all():
        return ""
    volume, error = result.volume / result.volume_scale, result.volume_error / result.volume_scale
    best = np.nanargmax(volume)
    largest = volume_text(float(volume.flat[best]), result.volume_unit)
    if PENDING not in result.remarks and np.nanmin(volume) >= (1 - _SAME_VOLUME) * volume.flat[best]:
        return f"Every workspace is about {largest}"
    doubt = f"± {figure(float(100 * error.flat[best] / volume.flat[best]), 1)}%"
    return f"Largest: {largest} {doubt}\nat {_where_greatest(result, volume, units)}"


def _safest(result: Sweep, units: Units) -> str:
    """Empty if the margins do not differ."""
    margin = result.worst_margin
    if np.isnan(margin).all() or not np.nanmax(margin) - np.nanmin(margin) > _SAME_MARGIN:
        return ""
    return f"Best margin: {graded(float(np.nanmax(margin)))}\nat {_where_greatest(result, margin, units)}"


def _remarks(result: Sweep) -> Iterator[str]:
    yield f"The {'line' if len(result.names) == 1 else 'red dot'} marks the open design. Click another to load it."
    if result.passed is not None:
        marked = " Those that fail are marked in amber." * (not result.passed.all())
        yield f"{result.passed.sum()} of {result.passed.size} pass the check.{marked}"
    if (result.worst_margin == 0).any():
        yield "A worst margin of 0 means that the workspace contains a singularity."
    if pending := result.remarks.count(PENDING):
        yield f"{pending} of {len(result.remarks)} are not scanned."
    if result.volume_unit and (failed := [remark for remark in result.remarks if remark not in ("", PENDING)]):
        yield f"No workspace for {len(failed)} of {len(result.remarks)}. The first: {failed[0]}"


class SweepPanel(StudyPanel):
    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self._form = SweepForm(document)
        self._largest, self._safest = label(role="figure", wrap=True), label(role="figure", wrap=True)
        self._largest.setAccessibleName("Largest workspace")
        self._safest.setAccessibleName("Best margin")
        self._remarks = label(role="muted", wrap=True)
        self._line = Choice("Line to plot", meaning="A line of the check, or what the drives need")
        self._line.setMaxVisibleItems(20)
        self._line.activated.connect(self._choose_line)
        self._line_row = form(("Plot", self._line))
        self.plots = self._plots = SweepPlots()
        self._plots.chosen.connect(self._load)
        start = button("Sweep", "Scan the workspace of every design", self.run, primary=True)
        buttons = row(start, CancelOrClear(document, NAME))
        column(self, self._form, buttons, self._line_row, self._largest, self._safest, self._remarks, None)
        document.machine_changed.connect(self.show_settings)
        document.results_changed.connect(self._result_changed)
        theme.changed.connect(self._show_result)
        self.show_settings()
        self._show_result()

    def run(self) -> None:
        machine, grid = self.document.machine, self._form.grid()
        try:
            vary = self._form.vary()
        except ValueError as error:
            self.document.notify(str(error))
            return
        self._form.keep()
        self.document.jobs.start(
            NAME,
            lambda job: sweep(machine, vary, grid, progress=job.progress, preview=job.preview),
            self._deliver,
            "Sweeping",
        )
        self.plots_wanted.emit()

    def _deliver(self, result: Sweep) -> None:
        self.document.set_result(NAME, result)

    def show_settings(self) -> None:
        if STUDY.applies(self.document.machine):
            self._form.show_settings()

    def _result_changed(self, name: str) -> None:
        if name == NAME:
            self._show_result()

    def _show_result(self) -> None:
        machine, result = self.document.machine, self.document.result(NAME, Sweep)
        titles = {name: line.title for name, line in result.lines.items()} if result else {}
        margin = {"": "The workspace's worst margin"} if result and result.volume_unit else {}
        self._line.offer(titles | margin, self.document.setting(NAME, "line", _USUAL_LINE))
        self._line_row.setRowVisible(self._line, bool(titles))
        self._plots.show_result(machine, result, self._line.currentData())
        for line, wording in ((self._largest, _largest), (self._safest, _safest)):
            line.setText(wording(result, machine.units) if result else "")
            line.setVisible(bool(line.text()))
        self._remarks.setText(" ".join(_remarks(result)) if result else _INVITATION)

    def _choose_line(self) -> None:
        self.document.remember(NAME, line=self._line.currentData())
        self._show_result()

    def _load(self, place: list[int]) -> None:
        document, result, text = self.document, self.document.result(NAME, Sweep), "Load a swept design"
        if result is None:
            return
        if set(result.names) <= dimensions(document.machine).keys():
            document.edit(result.changes(document.machine, place), text)
        else:  # home has moved, and the machine goes there
            try:
                document.adopt(State(result.design(document.machine, place).home), text)
            except (DesignError, NoAnswer) as error:
                document.notify(str(error))
        document.set_result(NAME, result)  # an edit drops results, but the sweep still describes this design


PANEL = SweepPanel
