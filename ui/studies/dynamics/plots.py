"""The plots of a simulation."""

import numpy as np

from kinematics import Machine
from kinematics.analysis.assumptions import force_caveat
from kinematics.analysis.dynamics.record import Simulation
from ui.document import Document
from ui.theme import theme
from ui.widgets.basics import Choice, keep_room
from ui.widgets.charts import TIME, Chart, Curve, Series, either_way
from ui.widgets.run_plots import RunPlots

NAME = "dynamics"

_MEANINGS = {
    "pose": "The pose coordinates, and any target that they track",
    "error": "Tracking error: target minus pose",
    "position": "Each drive's position",
    "rate": "Each drive's rate",
    "force": "Each drive's force or torque, positive towards a greater drive value",
    "energy": "Kinetic, gravitational and spring energy, relative to the start",
    "phase portrait": "Each coordinate's rate against its value",
    "error portrait": "Each error's rate against the error",
}
_OF_CONTROL = ("error", "error portrait")
_OF_POSE = ("pose", "phase portrait", *_OF_CONTROL)


class SimulationPlots(RunPlots):
    def __init__(self, document: Document) -> None:
        choice = Choice("Plotted coordinate", meaning="Which of the pose's coordinates are plotted")
        choice.setFixedWidth(choice.fontMetrics().horizontalAdvance("All coordinates") + 36)
        keep_room(choice)
        super().__init__(document, NAME, _MEANINGS, "Press Run, or choose a preset experiment.", choice)
        self._coordinate = choice
        choice.activated.connect(self._choose_coordinate)

    def refresh(self) -> None:
        machine, result = self.document.machine, self.document.result(NAME, Simulation)
        if result is None:
            self.clear()
            return
        lacking = (_OF_CONTROL if result.target is None else ()) + (() if result.q_rate.size else ("rate",))
        quantity = self.offer([each for each in _MEANINGS if each not in lacking], "pose", result.marks)
        symbols = [coordinate.symbol for coordinate in machine.family.pose]
        only = self.document.setting(NAME, "coordinate", "")
        self._coordinate.clear()
        self._coordinate.addItem("All coordinates", "")
        for symbol in symbols:
            self._coordinate.addItem(f"Only {symbol}", symbol)
        self._coordinate.setCurrentIndex(max(self._coordinate.findData(only), 0))
        self._coordinate.setVisible(quantity in _OF_POSE)
        others = [index for index, symbol in enumerate(symbols) if only in symbols and symbol != only]
        if quantity in _OF_POSE:
            self.draw(_of_pose(machine, result, quantity, others))
        else:
            self.draw(_of_drives(machine, result, quantity))

    def _choose_coordinate(self) -> None:
        self.document.remember(NAME, coordinate=self._coordinate.currentData())
        self.refresh()


def _of_pose(machine: Machine, result: Simulation, quantity: str, left_out: list[int]) -> list[Chart]:
    series = Series(result.time, machine.family.pose, machine, left_out)
    if quantity == "error":
        return series.charts("error", result.error)
    if quantity == "error portrait":
        return series.portraits("error", result.error, result.error_rate)
    name, pose, target = "pose", result.pose, result.target
    if not left_out and result.rest.any():  # several coordinates fit one plot only when counted from rest
        name, pose, target = "pose − rest", pose - result.rest, None if target is None else target - result.rest
    if quantity == "phase portrait":
        return series.portraits(name, pose, result.pose_rate)
    return series.charts(name, pose, target=target)


def _of_drives(machine: Machine, result: Simulation, quantity: str) -> list[Chart]:
    series, limits = Series(result.time, machine.family.drives, machine), machine.limits
    moving = series._replace(left_out=result.held)
    if quantity == "position":
        return moving.charts("position", result.q, limits=limits.drive_ranges)
    if quantity == "rate":
        return moving.charts("rate", result.q_rate, "/s", limits=either_way(limits.rate))
    if quantity == "force":
        return series.forces(result.force, np.minimum(result.force_limit, limits.force), force_caveat(machine))
    return [Chart(TIME, "energy gained (J)", [Curve("", theme.colours.accent, result.time, result.energy)])]
