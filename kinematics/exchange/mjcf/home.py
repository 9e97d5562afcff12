"""A machine's structure, drawn again at home, where every joint of the model is at zero."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np

from kinematics.basics.arrays import cross, unit, wrapped
from kinematics.machine.machine import Machine
from kinematics.model.position.gauges import Gauge, Measure, joint_gauges, reading_gauge
from kinematics.model.structure import BASE, FIXED_FRAME, UNLIMITED, Frame, Joint, Range, Structure


def structure_at_home(machine: Machine) -> Structure:
    """The ranges of its joints and telescopic rods are changes from home."""
    bodies, home = machine.bodies, machine.home
    drawn, frames = bodies.structure, {BASE: FIXED_FRAME, **bodies.displacements(home.state, home.q)}
    ranges = machine.limits.drive_ranges - home.q[:, None]
    of_drives = {drive.name: (low, high) for drive, (low, high) in zip(machine.family.drives, ranges, strict=True)}
    placed = bodies.at_home
    joints = []
    for old, new in zip(drawn.joints, placed.joints, strict=True):
        first, second, *_ = (*_passive_ranges(drawn, old, frames), old.range, old.range2)
        joints.append(replace(new, range=of_drives[old.name] if old.drive else first, range2=second))
    rods = (replace(rod, range=of_drives[rod.name] if rod.drive else UNLIMITED) for rod in placed.rods)
    return replace(placed, joints=tuple(joints), rods=tuple(rods))


def _passive_ranges(drawn: Structure, joint: Joint, frames: Mapping[str, Frame]) -> Iterator[Range]:
    """A passive angle is only known up to whole turns, so a range of a turn or more does not limit it."""
    if joint.type.freedoms not in (1, 2):
        return
    gauges = [reading_gauge(drawn, joint), *joint_gauges(drawn, joint)[1:]]
    for gauge, value, (low, high) in zip(
        gauges, (joint.value, joint.value2), (joint.range, joint.range2), strict=False
    ):
        reading = value + _motion(gauge, joint, frames)
        if gauge.measure is Measure.TURN:
            if high - low >= 2 * np.pi and np.isfinite(low) == np.isfinite(high):
                low, high = UNLIMITED
            reading = float(wrapped(np.array(reading), (low + high) / 2 if np.isfinite(high - low) else 0.0))
        yield low - reading, high - reading


def _motion(gauge: Gauge, joint: Joint, frames: Mapping[str, Frame]) -> float:
    """From the drawing."""
    relative = frames[gauge.a].inverse.then(frames[gauge.b])
    if gauge.measure is Measure.SLIDE:
        return float(gauge.axis @ (relative.at(joint.at) - joint.at))
    ahead, witness = unit(cross(gauge.axis, gauge.witness)), relative.rotation @ gauge.witness
    return float(np.arctan2(ahead @ witness, cross(ahead, gauge.axis) @ witness))
