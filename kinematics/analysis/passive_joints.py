"""What every joint that is not driven reads in one configuration."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np

from kinematics.basics.arrays import cross, norm, wrapped
from kinematics.basics.errors import DesignError
from kinematics.basics.rotations import to_quaternion
from kinematics.basics.units import Kind
from kinematics.machine.machine import Configuration
from kinematics.model.family import Coordinate
from kinematics.model.structure import BASE, FIXED_FRAME, Frame, Joint, JointType, Rod


class JointReading(NamedTuple):
    coordinate: Coordinate
    value: float
    lower: float = -np.inf
    upper: float = np.inf
    from_home: bool = False  # it has no zero of its own, and so no limits


def passive_joints(c: Configuration) -> list[JointReading]:
    """The quantities that a design may limit, and then how far each other joint has moved from home."""
    family, limits = c.machine.family, c.machine.limits
    readings = []
    values = family.passive_values(c.state, c.q).tolist()
    for index, (coordinate, value) in enumerate(zip(family.passive, values, strict=True), len(family.drives)):
        lower, upper = float(limits.lower[index]), float(limits.upper[index])
        if coordinate.kind is Kind.ANGLE and np.isfinite(upper - lower):
            value = float(wrapped(np.array(value), np.array((lower + upper) / 2)))
        readings.append(JointReading(coordinate, value, lower, upper))
    try:
        return [*readings, *_from_home(c, c.machine.home)]
    except DesignError:
        return readings


def _from_home(c: Configuration, home: Configuration) -> Iterator[JointReading]:
    family = c.machine.family
    structure = family.structure()
    named = {each.name for each in family.passive}
    now, then = ({BASE: FIXED_FRAME, **family.body_frames(each.state, each.q)} for each in (c, home))
    for joint in structure.joints:
        if joint.type.freedoms and not joint.drive and not {joint.name, f"{joint.name}_x"} & named:
            yield _joint_motion(joint, _relative(now, *joint.bodies), _relative(then, *joint.bodies))
    for rod in structure.rods if family.drawn else ():  # the other families name their rods' angles themselves
        for end in (end for end in (0, 1) if rod.cones[end] is None):
            yield _rod_swing(rod, end, now, then)


def _relative(frames: Mapping[str, Frame], first: str, second: str) -> Frame:
    return frames[first].inverse.then(frames[second])


def _joint_motion(joint: Joint, now: Frame, then: Frame) -> JointReading:
    """`now` and `then` are the second body's frame in the first's. A joint with several axes gives its whole turn."""
    if joint.type is JointType.PRISMATIC:
        slide = float((now.at(joint.at) - then.at(joint.at)) @ joint.axis)
        return _reading(joint.name, Kind.LENGTH, f"how far {joint.name} has slid from home", slide)
    quaternion = to_quaternion(now.rotation @ then.rotation.T)
    if joint.type is JointType.REVOLUTE:
        turn = float(wrapped(2 * np.arctan2(quaternion[1:] @ joint.axis, quaternion[0])))
    else:
        turn = 2 * float(np.arctan2(norm(quaternion[1:]), abs(quaternion[0])))
    return _reading(joint.name, Kind.ANGLE, f"how far {joint.name} has turned from home", turn)


def _rod_swing(rod: Rod, end: int, now: Mapping[str, Frame], then: Mapping[str, Frame]) -> JointReading:
    body, other = rod.bodies[end], rod.bodies[1 - end]
    new, old = (_relative(frames, body, other).at(rod.ends[1 - end]) - rod.ends[end] for frames in (now, then))
    swing = float(np.arctan2(norm(cross(old, new)), old @ new))
    return _reading(f"{rod.name}_end{end + 1}", Kind.ANGLE, f"how far {rod.name} has swung on {body} from home", swing)


def _reading(name: str, kind: Kind, meaning: str, value: float) -> JointReading:
    return JointReading(Coordinate(name, name, kind, meaning), value, from_home=True)
