"""The limits of a machine's passive joints, as gauges on its structure."""

from collections.abc import Iterator, Mapping, Sequence
from types import MappingProxyType
from typing import NamedTuple

import numpy as np

from kinematics.basics.arrays import EX, EZ, Array, cross, wrapped
from kinematics.basics.units import Kind
from kinematics.machine.machine import Blocked, Configuration, Machine
from kinematics.model.family import Coordinate
from kinematics.model.limits import scales
from kinematics.model.position.gauges import Gauge, Measure, reading_gauge
from kinematics.model.position.readings import passive_readings
from kinematics.model.structure import BASE, FIXED_FRAME, UNLIMITED, JointType, Range, Structure, is_type

_SPREAD = 0.05  # of the trial moves, in radians or sizes: enough to tell a curve from a line
_EXACT = 1e-9  # the misfit of a formula that is right


class Bound(NamedTuple):
    """A quantity that must stay in a range. It is its value at home plus a gauge's reading, or plus a sum of drives."""

    coordinate: Coordinate
    range: Range
    at_home: float
    gauge: Gauge | None = None
    of_line: bool = False  # the gauge's turn is that of the line between its points
    is_reach: bool = False  # the joints can go no further, whatever their limits
    drives: Mapping[str, float] = MappingProxyType({})  # what a unit move of each adds


def joint_bounds(structure: Structure) -> Iterator[Bound]:
    """The ranges and cones that a structure holds."""
    for each in structure.connections.values():
        for coordinate, gauge, at_home in passive_readings(structure, each, None):
            if (coordinate.least, coordinate.most) != UNLIMITED:
                yield Bound(coordinate, (coordinate.least, coordinate.most), at_home, gauge)


def fitted_bounds(machine: Machine, structure: Structure, wanted: Sequence[Coordinate]) -> Iterator[Bound]:
    """Those of a family's own quantities that trial moves show to be a sum of drives, or a joint's or a link's turn."""
    if not wanted:
        return
    family, home, trials = machine.family, machine.home, _trial_moves(machine)
    at_home = family.passive_values(home.state, home.q)
    changes = np.array([family.passive_values(c.state, c.q) for c in trials]) - at_home
    drive_scales = scales(family.drives, family.size)
    moves = np.array([c.q - home.q for c in trials]) / drive_scales
    turns = _turns(structure, home, trials)
    for coordinate in wanted:
        index, is_angle = family.passive.index(coordinate), coordinate.kind is Kind.ANGLE
        scale = 1.0 if is_angle else family.size
        change = wrapped(changes[:, index]) if is_angle else changes[:, index] / scale
        if np.abs(change).max() < _EXACT**0.5:  # any formula fits what stays the same near home, as a clearance may
            continue
        bound = Bound(coordinate, machine.limits.range_of(coordinate.name), float(at_home[index]))
        weights = np.linalg.lstsq(moves, change)[0]
        if np.abs(moves @ weights - change).max() < _EXACT:
            used = np.flatnonzero(np.abs(weights) > _EXACT**0.5)
            yield bound._replace(drives={family.drives[k].name: weights[k] * scale / drive_scales[k] for k in used})
        elif alike := [gauge for gauge, turn in turns if is_angle and np.abs(turn - change).max() < _EXACT]:
            yield bound._replace(gauge=alike[0])


def _trial_moves(machine: Machine) -> list[Configuration]:
    family, home, found = machine.family, machine.home, []
    for way in np.random.default_rng(0).uniform(-1, 1, (len(family.drives) + 4, len(family.drives))):
        move = _SPREAD * way * scales(family.drives, family.size)
        try:
            found.append(machine.follow(home, home.q + move))
        except Blocked as stop:
            found.append(machine.follow(home, (home.q + stop.reached.q) / 2))
    return found


def rotations_from_home(home: Configuration, others: Sequence[Configuration]) -> dict[str, Array]:
    """How each body is turned from where it is at home, shape (others, 3, 3)."""
    family = home.machine.family
    before = {BASE: FIXED_FRAME, **family.body_frames(home.state, home.q)}
    after = [{BASE: FIXED_FRAME, **family.body_frames(c.state, c.q)} for c in others]
    return {body: np.array([each[body].rotation @ before[body].rotation.T for each in after]) for body in before}


def _turns(structure: Structure, home: Configuration, trials: Sequence[Configuration]) -> list[tuple[Gauge, Array]]:
    """Each hinge's turn and each link's about z, both ways, with their readings in the trials."""
    gauges = [reading_gauge(structure, joint) for joint in structure.joints if is_type(joint, JointType.REVOLUTE)]
    gauges += [Gauge(Measure.TURN, BASE, body, EZ, EX) for body in structure.bodies if body != BASE]
    rotations, found = rotations_from_home(home, trials), list[tuple[Gauge, Array]]()
    for gauge in gauges:
        witness = rotations[gauge.a].mT @ rotations[gauge.b] @ gauge.witness
        turn = np.arctan2(witness @ cross(gauge.axis, gauge.witness), witness @ gauge.witness)
        found += [(gauge, turn), (gauge._replace(axis=-gauge.axis), -turn)]
    return found
