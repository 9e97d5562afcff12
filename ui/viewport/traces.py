"""The line that the tool draws as it moves."""

from typing import NamedTuple

import numpy as np

from kinematics import Machine
from kinematics.basics.arrays import Array, Points, norm
from kinematics.basics.units import Kind
from ui.scene_items import Item, Lines

_MOST_POINTS = 6000


class Trace(NamedTuple):
    title: str
    time: Array
    points: Points

    @property
    def segments(self) -> Points:
        return np.stack([self.points[:-1], self.points[1:]], axis=1)


def trace_of(machine: Machine, time: Array, state: Array) -> Trace:
    """Of the tool's origin or, if the tool turns with hardly any travel, of a point on one of its axes."""
    shown = np.unique(np.linspace(0, len(time) - 1, _MOST_POINTS).astype(int))
    origin, rotation = machine.family.tool_frame(state[shown])
    body = "tool" if machine.family.has_tool else "platform"
    arm, axis = float(f"{machine.family.size / 2:.1g}"), 0 if machine.family.planar else 2
    tip = origin + arm * rotation[..., axis]
    if norm(np.ptp(origin, axis=0)) >= norm(np.ptp(tip, axis=0)) / 10:
        return Trace(f"Trace of the {body}'s origin", time[shown], origin)
    place = f"{'xyz'[axis]} = {arm:g}{machine.units.suffix(Kind.LENGTH)}"
    return Trace(f"Trace at {place} on the {body}", time[shown], tip)


def seen_through(segments: Points, colour: str, width: float = 2.0) -> list[Item]:
    """Lines that are fainter where the machine hides them."""
    return [Lines(segments, colour, width), Lines(segments, colour, width, 0.7, on_top=True)]
