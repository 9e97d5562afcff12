"""Stiffness at the present configuration, which follows the machine as it moves, and over a slice of its workspace."""

import numpy as np
from PySide6.QtWidgets import QWidget

from kinematics import Configuration, NoAnswer
from kinematics.analysis.assumptions import with_caveat
from kinematics.analysis.forces import force_unit
from kinematics.analysis.stiffness import StiffnessMap, stiffness_map, wording
from kinematics.analysis.stiffness.mapping import MEASURES
from kinematics.analysis.velocity import LOAD
from ui.document import Document
from ui.studies._live_panel import LivePanel
from ui.studies.stiffness import NAME
from ui.studies.stiffness.plots import StiffnessPlots
from ui.studies.stiffness.reading import Reading
from ui.studies.stiffness.springs import SpringForm
from ui.studies.stiffness.vibration import VibrationPage
from ui.theme import theme
from ui.widgets.basics import Choice, button, column, form, label, row, set_role, stack
from ui.widgets.coordinate_fields import listed_values
from ui.widgets.live import work_out
from ui.widgets.pages import Pages
from ui.widgets.slice_map import slice_choices
from ui.widgets.stopping import CancelOrClear

_DEFLECTION, _VIBRATION, _MAP = "Deflection", "Vibration", "Map"
_MAP_JOB = f"{NAME}.map"
_FIRST_LOAD = {"fx": 100.0}  # so that there is a deflection to show before any load is typed
_ALL_RIGID = "Every part is rigid so far. Type the stiffness of the drives or the rods."


def _read(c: Configuration, load: list[float], weight: bool) -> Reading | str:
    """Or why there is nothing to read."""
    if c.machine.bodies.springs.rigid:
        return _ALL_RIGID
    try:
        return Reading(c, load, weight)
    except NoAnswer as error:
        return str(error)


class StiffnessPanel(LivePanel):
    def __init__(self, document: Document) -> None:
        super().__init__(document, NAME)
        self._reading: Reading | None = None
        self._springs, self._vibration = SpringForm(document), VibrationPage(document)
        self._vibration.changed.connect(self._draw)
        self._least, self._deflection, self._worst = (label(role="figure", wrap=True) for _ in range(3))
        for line, name in ((self._least, "Least stiffness"), (self._deflection, "Deflection"), (self._worst, "Worst")):
            line.setAccessibleName(name)
        pages = {_DEFLECTION: self._load_page(), _VIBRATION: self._vibration, _MAP: self._map_page()}
        self._pages = Pages("Stiffness results", pages)
        self._pages.turned.connect(lambda title: self._remember(page=title))
        column(self, self._springs, self._least, self._pages, None)
        self.plots = self._plots = StiffnessPlots(document)
        theme.changed.connect(self._recolour_map)
        document.machine_changed.connect(self._live.now)
        document.results_changed.connect(lambda name: self._show_map() if name == NAME else None)

    def _load_page(self) -> QWidget:
        self._load_heading = label(role="muted")
        self._load, self._weight = self._load_fields()
        stack(page := QWidget(), row(self._load_heading, None, self._weight), self._load, self._deflection)
        return page

    def _map_page(self) -> QWidget:
        self._axes = Choice("Stiffness map over", meaning="The slice of the workspace, through the present pose")
        self._axes.activated.connect(lambda _: self._set(axes=self._axes.currentData().split()))
        self._measure = Choice("Measure", meaning="What the map shows")
        self._measure.activated.connect(lambda _: self._remember(measure=self._measure.currentData()))
        self._form, self._remark = form(("Show", self._measure)), label(role="warning", wrap=True)
        start = button("Map", "Map the stiffness, deflection and lowest frequency", self.run, primary=True)
        buttons = row(start, CancelOrClear(self.document, NAME))
        stack(page := QWidget(), form(("Over", self._axes)), buttons, self._form, self._worst, self._remark)
        return page

    def run(self) -> None:
        self._remember(page=_MAP)
        c, axes, (load, weight) = self.document.configuration, self._chosen_axes(), self._loading()
        if c.machine.bodies.springs.rigid:
            self.document.notify(_ALL_RIGID)
            return
        self.document.jobs.start(
            _MAP_JOB,
            lambda job: stiffness_map(c, axes, load=load, at_tool=True, weight=weight, progress=job.progress),
            self._deliver,
            "Mapping stiffness",
        )

    def _remember(self, **values: object) -> None:
        self.document.remember(NAME, **values)
        self._live.now()

    def _loading(self) -> tuple[list[float], bool]:
        setting = self.document.setting
        return listed_values(setting(NAME, "load", _FIRST_LOAD), LOAD), setting(NAME, "weight", False)

    def _chosen_axes(self) -> list[str]:
        chosen = " ".join(map(str, self.document.setting(NAME, "axes", [])))
        self._axes.offer(slice_choices(self.document.machine.family), chosen)
        return str(self._axes.currentData()).split()

    def _deliver(self, result: StiffnessMap) -> None:
        self.document.set_result(NAME, result)
        self.plots_wanted.emit()

    def _refresh(self) -> None:
        c, (load, weight) = self.document.configuration, self._loading()
        self._springs.show_springs()
        self._pages.show_page(self.document.setting(NAME, "page", ""))
        self._load_heading.setText(f"Load at {wording.tool_name(c.machine)}")
        self._load.show_values(LOAD, [f" {force_unit(each)}" for each in LOAD], load)
        self._weight.setChecked(weight)
        self._chosen_axes()
        self._show_map()
        work_out(self.document, NAME, lambda: _read(c, load, weight), self._show)

    def _show(self, reading: Reading | str) -> None:
        if isinstance(reading, str):
            self._reading = None
            self._least.setText(reading)
            set_role(self._least, "muted" if reading == _ALL_RIGID else "danger")
            self._deflection.setText("")
            self._vibration.show_frequencies(None)
        else:
            self._reading, machine, found = reading, reading.machine, reading.found
            least = f"{wording.least_stiffness(found)}, and {wording.least_rotational_stiffness(found)}"
            self._least.setText(with_caveat(f"Least stiffness: {least}", wording.caveat(machine)))
            set_role(self._least, "figure")
            deflection = f"Deflection: {wording.deflection_text(machine, reading.deflection)}"
            self._deflection.setText(with_caveat(deflection, wording.deflection_caveat(machine, self._loading()[1])))
            self._vibration.show_frequencies(reading.frequencies, wording.frequency_caveat(machine))
        self._plots.show_reading(self._reading, self._least.text())
        self._draw()

    def _draw(self) -> None:
        reading, page = self._reading, self._pages.title
        if reading is None or page == _MAP or not self.isVisible():
            self.document.set_layer(NAME, [])
        elif page == _VIBRATION:
            self.document.set_layer(NAME, reading.shape_items(self._vibration.shape, self._vibration.phase))
        else:
            self.document.set_layer(NAME, reading.deflection_items())

    def _recolour_map(self) -> None:
        self._show_map(again=True)

    def _show_map(self, *, again: bool = False) -> None:
        result, machine = self.document.result(NAME, StiffnessMap), self.document.machine
        titles = {name: MEASURES[name].title for name in (result.values if result else ())}
        self._measure.offer(titles, self.document.setting(NAME, "measure", ""))
        self._form.setRowVisible(self._measure, result is not None)
        name, worst = self._measure.currentData(), ""
        if result:
            worst = with_caveat(
                f"Worst: {wording.worst_text(machine, result, name)}", wording.map_caveat(machine, result, name)
            )
        self._worst.setText(worst)
        self._remark.setText(self._warning(result, name) if result else "")
        self._plots.show_map(result if self._pages.title == _MAP else None, name, again=again)

    def _warning(self, result: StiffnessMap, name: str) -> str:
        load, weight = self._loading()
        if name == "deflection" and (load, weight) != (result.load.tolist(), result.weight):
            return "The load has changed. Map again."
        c = self.document.configuration
        if not np.allclose(np.delete(c.pose, result.axes), np.delete(result.pose, result.axes)):
            return "The machine has left this slice. Map again."
        return wording.SINGULAR_NOTE if result.singular else ""


PANEL = StiffnessPanel
