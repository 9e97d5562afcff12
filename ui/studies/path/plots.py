"""The plots of a path or a log."""

import numpy as np

from kinematics import Machine
from kinematics.analysis.assumptions import force_caveat, what_has_mass
from kinematics.analysis.cables import pull_note
from kinematics.analysis.loads import PathLoads
from kinematics.analysis.paths.runs import Motion, Run, Samples, Track
from kinematics.basics.arrays import Mask, norm
from kinematics.basics.margin_grades import RULE
from kinematics.basics.units import Kind
from ui.document import Document
from ui.studies.path.load_charts import load_charts
from ui.studies.path.source import NAME
from ui.theme import theme
from ui.widgets.basics import label
from ui.widgets.charts import TIME, Chart, Curve, Series, either_way
from ui.widgets.run_plots import RunPlots

_MEANINGS = {
    "position": "Each drive's position",
    "rate": "Each drive's rate",
    "acceleration": "Each drive's acceleration",
    "force": "Each drive's force or torque, positive towards a greater drive value",
    "loads": "The loads in the joints and rods, and on the base",
    "margin": f"Distance from a singularity, from 0 to 1.\n{RULE}",
    "pose": "The pose coordinates",
    "pose_rate": "Each pose coordinate's rate",
    "pose_acceleration": "Each pose coordinate's acceleration",
    "speed": "The speed and acceleration of the platform's origin, whatever their direction",
}
_OF_LOGS = ("position", "margin", "pose")  # the others need a path, and grow without bound at a singularity


class PathPlots(RunPlots):
    def __init__(self, document: Document) -> None:
        note = label(role="muted")
        note.setMinimumWidth(1)  # so that it does not widen the dock
        super().__init__(document, NAME, _MEANINGS, "Choose a source and press Run.", note)
        self._note = note
        self._loads: PathLoads | None = None

    def show_loads(self, loads: PathLoads | None) -> None:
        if loads is not self._loads:
            self._loads = loads
            self.refresh()

    def refresh(self) -> None:
        machine, run = self.document.machine, self.document.results.get(NAME)
        if not (isinstance(run, Run) and len(run.rows)):
            self.clear()
            return
        offered, usual = (_MEANINGS, "position") if isinstance(run, Motion) else (_OF_LOGS, "pose")
        quantity = self.offer([each for each in offered if self._loads or each != "loads"], usual, run.marks_and_stop)
        self._note.setText(_note(machine, run, quantity))
        framed = None if quantity in _OF_LOGS else _clear_of_singularities(run.samples)
        if quantity == "loads" and (loads := self._loads):
            charts = load_charts(loads, self.document.setting(NAME, "loads_plot", ""))
            self.draw(charts, _clear_of_singularities(run.samples)[: len(loads.time)])
        else:
            self.draw(_charts(machine, run, quantity), framed)


def _still(run: Run) -> tuple[int, ...]:
    """The drives that are held throughout. A log may move any."""
    return run.held if isinstance(run, Motion) else ()


def _charts(machine: Machine, run: Run, quantity: str) -> list[Chart]:
    family, limits, samples = machine.family, machine.limits, run.samples
    if quantity == "margin":
        forward = Curve("forward", theme.colours.accent, samples.time, samples.forward_margin)
        inverse = Curve("inverse", theme.colours.good, samples.time, samples.inverse_margin, dashed=True)
        return [Chart(TIME, "margin", [forward, inverse], from_zero=True)]
    posed = Series(samples.time, family.pose, machine)
    if quantity == "pose":
        return posed.charts("pose", samples.pose, limits=limits.pose_ranges)
    moving = Series(samples.time, family.drives, machine, left_out=_still(run))
    if quantity == "position":
        return moving.charts("position", samples.q, limits=limits.drive_ranges)
    assert isinstance(run, Motion)
    if quantity == "rate":
        return moving.charts("rate", run.samples.q_rate, "/s", limits=either_way(limits.rate))
    if quantity == "acceleration":
        return moving.charts("acceleration", run.samples.q_acceleration, "/s²", limits=either_way(limits.acceleration))
    if quantity == "pose_rate":
        return posed.charts("rate", run.samples.pose_rate, "/s", limits=either_way(limits.pose_rate))
    if quantity == "pose_acceleration":
        greatest = either_way(limits.pose_acceleration)
        return posed.charts("acceleration", run.samples.pose_acceleration, "/s²", limits=greatest)
    if quantity == "speed":
        return _speed_charts(machine, run.samples)
    every = Series(samples.time, family.drives, machine)
    return every.forces(run.samples.force, limits.force, force_caveat(machine))


def _speed_charts(machine: Machine, samples: Samples) -> list[Chart]:
    length, charts = machine.units.symbol(Kind.LENGTH), []
    for name, per, twists in (("speed", "/s", samples.twist), ("acceleration", "/s²", samples.twist_rate)):
        curve = Curve(name, theme.colours.accent, samples.time, norm(twists[:, :3]))
        charts.append(Chart(TIME, f"{name} ({length}{per})", [curve], from_zero=True))
    return charts


def _note(machine: Machine, run: Run, quantity: str) -> str:
    if quantity == "force":
        return pull_note(machine) or what_has_mass(machine)
    held = [machine.family.drives[index].symbol for index in _still(run)]
    return f"Held still: {', '.join(held)}" if held and quantity in ("position", "rate", "acceleration") else ""


def _clear_of_singularities(samples: Track) -> Mask:
    margin = np.minimum(samples.forward_margin, samples.inverse_margin)
    clear: Mask = margin >= margin.max() / 10
    return clear
