"""Everything that the panel shows of one configuration. It touches no widget, so a job can work it out."""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from kinematics import Configuration, Machine, NoAnswer
from kinematics.analysis.assumptions import holding_caveat, with_caveat
from kinematics.analysis.cables import slack_warning, tension_line
from kinematics.analysis.forces import force_unit
from kinematics.analysis.mobility import Mobility, mobility
from kinematics.analysis.velocity import (
    LOAD,
    TWIST,
    Matrix,
    Velocity,
    forward_velocity,
    free_twist,
    held_drives,
    holding_forces,
    inverse_velocity,
    written_jacobians,
)
from kinematics.basics.arrays import Array, norm
from kinematics.basics.units import figure
from kinematics.model.family import Coordinate
from kinematics.model.limits import scales
from ui.scene_items import Item, Legend
from ui.viewport.vectors import LOAD_COLOURS, axis_line, vector_pair
from ui.widgets.coordinate_fields import listed_values

_MOTION_COLOURS = "#14b8c8", "#9b5de5"


class Question(NamedTuple):
    given: str  # "pose", "twist" or "drives"
    rates: Mapping[str, object]  # as written, by name
    hold: Sequence[str]
    load: Mapping[str, object]
    weight: bool
    with_jacobians: bool


class Verdict(NamedTuple):
    text: str
    role: str


class Reading:
    """`velocity` and `forces` are None where a singularity leaves them unbounded, and their verdicts say why."""

    def __init__(self, c: Configuration, question: Question) -> None:
        self.machine = machine = c.machine
        self.coordinates = machine.family.drives if question.given == "drives" else machine.family.pose
        if question.given == "twist":
            self.coordinates = tuple(TWIST[index] for index in free_twist(c))
        self.rates, self.load = listed_values(question.rates, self.coordinates), listed_values(question.load, LOAD)
        self.velocity: Velocity | None = None
        self.forces: Array | None = None
        self.caveat = holding_caveat(machine, weight=question.weight)
        try:
            self.velocity = self._solved(c, question)
            self.fastest = _fastest(machine, self.velocity)
        except NoAnswer as error:
            self.fastest = Verdict(str(error), "danger")
        try:
            self.forces = holding_forces(c, self.load, weight=question.weight)
            self.strongest = _strongest(machine, self.forces, self.caveat)
        except NoAnswer as error:
            self.strongest = Verdict(str(error), "danger")
        self.jacobians: list[Matrix] = (
            written_jacobians(c, held_drives(c, question.hold)) if question.with_jacobians else []
        )
        self.mobility: Mobility = mobility(c)
        self.arrows = _arrows(c, self.velocity, np.array(self.load))

    def _solved(self, c: Configuration, question: Question) -> Velocity:
        rates = self.rates * c.machine.units.scales(self.coordinates)
        if question.given == "drives":
            return forward_velocity(c, rates)
        named = {each.name: rate for each, rate in zip(self.coordinates, rates, strict=True)}
        return inverse_velocity(c, named, question.hold)


def modest_rates(machine: Machine) -> dict[str, float]:
    """A round rate of one coordinate, so that there is a motion to show before any is typed."""
    family = machine.family
    first = next((each for each in family.pose if each.name == "z"), family.pose[0])
    whole = scales([first], family.size)[0] / machine.units.scale(first.kind)  # one size, or one radian
    return {first.name: 10.0 ** round(math.log10(whole / 10))}


def rate_text(machine: Machine, coordinate: Coordinate, rate: float) -> str:
    return f"{figure(rate / machine.units.scale(coordinate.kind))}{machine.units.suffix(coordinate.kind)}/s"


def force_text(coordinate: Coordinate, force: float) -> str:
    return f"{figure(force)} {force_unit(coordinate)}"


def _greatest(values: Array) -> int:
    """The first of those that are greatest in magnitude, so that rounding does not choose among equal legs."""
    return int(np.abs(values).round(9).argmax())


def _fastest(machine: Machine, velocity: Velocity) -> Verdict:
    drives = machine.family.drives
    sizes, excess = scales(drives, machine.family.size), np.abs(velocity.q_rate) / machine.limits.rate

    def greatest(values: Array) -> str:
        index = _greatest(values)
        return f"{drives[index].symbol} at {rate_text(machine, drives[index], velocity.q_rate[index])}"

    if velocity.misfit.any():
        worst = greatest(velocity.misfit / sizes)
        return Verdict(f"These rates are inconsistent. The nearest consistent ones are shown, with {worst}.", "warning")
    if excess.max() > 1:
        return Verdict(f"Over its rate limit: {greatest(excess)}", "warning")
    if not velocity.q_rate.any():
        return Verdict("No drive moves", "figure")
    return Verdict(f"Fastest drive: {greatest(velocity.q_rate / sizes)}", "figure")


def _strongest(machine: Machine, forces: Array, caveat: str) -> Verdict:
    drives, excess = machine.family.drives, np.abs(forces) / machine.limits.force

    def greatest(values: Array) -> str:
        index = _greatest(values)
        return f"{drives[index].symbol} at {force_text(drives[index], forces[index])}"

    if warning := slack_warning(machine, forces):
        return Verdict(warning, "danger")
    if excess.max() > 1:
        return Verdict(with_caveat(f"Over its force limit: {greatest(excess)}", caveat), "warning")
    if not forces.any():
        return Verdict(with_caveat("No drive is loaded", caveat), "figure")
    if machine.bodies.has_cables:
        return Verdict(with_caveat(tension_line(machine, forces).rstrip("."), caveat), "figure")
    efforts = forces * scales(drives, machine.family.size * machine.units.metres)
    return Verdict(with_caveat(f"Most loaded drive: {greatest(efforts)}", caveat), "figure")


def _arrows(c: Configuration, velocity: Velocity | None, load: Array) -> list[Item]:
    machine, size = c.machine, c.machine.family.size
    items, entries = vector_pair(c, load, 2 / (size * machine.units.metres), LOAD_COLOURS), []
    if velocity:
        items += vector_pair(c, velocity.twist, size / 2, _MOTION_COLOURS)
        items += axis_line(c, velocity.twist, _MOTION_COLOURS[1])
        motions = zip(
            ("Velocity", "Spin"), TWIST[::3], norm(velocity.twist.reshape(2, 3)), _MOTION_COLOURS, strict=True
        )
        entries += [(hue, f"{name} {rate_text(machine, each, speed)}") for name, each, speed, hue in motions if speed]
    loads = zip(("Force", "Moment"), LOAD[::3], norm(load.reshape(2, 3)), LOAD_COLOURS, strict=True)
    entries += [(hue, f"{name} {force_text(each, amount)}") for name, each, amount, hue in loads if amount]
    return [*items, Legend("Platform", entries)] if entries else []
