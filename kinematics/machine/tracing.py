"""The path that a point of a linkage traces as its crank turns, and how near the crank comes to being stopped."""

import math

import numpy as np

from kinematics.basics.arrays import Array
from kinematics.basics.errors import suggestion
from kinematics.families.linkage.closed_form import DyadLinkage
from kinematics.families.linkage.dyads import Frame, Placement, Plane
from kinematics.families.linkage.tracking import find_travel
from kinematics.machine.arguments import spelt
from kinematics.machine.cranks import Cranked, turns_fully
from kinematics.machine.machine import Machine

_SAMPLES = 180  # steps of the crank
_THINNED = 5  # every so many are held to the limits, where each position is dear
_CLEAR = 0.01  # the least reach margin of a dyad: a transmission angle of about 6°


def traceable(machine: Machine) -> list[str]:
    """The joints that move, the likeliest to be traced first: those that are on one link alone, the last first."""
    graph = Cranked(machine).linkage.graph
    moving = [joint for joint, links in reversed(graph.carriers.items()) if graph.ground not in links]
    return sorted(moving, key=lambda joint: len(graph.carriers[joint]) > 1)


def traced_joint(machine: Machine, name: str | None) -> str:
    known = traceable(machine)
    if (joint := known[0] if name is None else spelt(name, known)) not in known:
        raise ValueError(f"{name!r} is not a moving joint or point of {machine.name}. {suggestion(joint, known)}")
    return joint


class Tracing:
    """Over a whole turn in home's mode or, if the drive's limits span less, over those. Angles are the drive's."""

    def __init__(self, machine: Machine, joint: str) -> None:
        self._cranked = cranked = Cranked(machine)
        self._joint, linkage, home = joint, cranked.linkage, machine.home
        lower, upper = machine.limits.drive_ranges[0].tolist()
        self.closed = turns_fully(machine)
        start, placed = float(home.q[0]), cranked.placement(home)
        first, last = (start, start + math.tau) if self.closed else (lower, upper)
        self.angles = np.linspace(first, last, _SAMPLES + 1)
        self._signs, self._travel = linkage.signs_of(placed), None
        if linkage.graph.closed_form:
            self._placed, reach_margins = linkage.place(cranked.sense * self.angles, self._signs)
            self.freedom = float(reach_margins.min(initial=1.0)) - _CLEAR  # negative if the crank cannot cover them
        else:
            ends = np.sort(cranked.sense * self.angles[[0, -1]]).tolist()
            self._travel = find_travel(linkage, cranked.sense * start, placed, None if self.closed else tuple(ends))
            covered = (self._travel.upper - self._travel.lower) / (ends[1] - ends[0])
            self.freedom = -abs(covered - 1) - _CLEAR if self._travel.dead or abs(covered - 1) > 1e-6 else 1.0
            self._placed = self._place(self.angles)
        self.curve = self._point(self._placed)

    def _place(self, angles: Array) -> Placement:
        """Where the crank cannot go, the links are merely near."""
        turns, travel = self._cranked.sense * angles, self._travel
        if travel is None:
            return self._cranked.linkage.place(turns, self._signs)[0]
        if travel.rocks:
            middle = (travel.lower + travel.upper) / 2
            turns = (middle + (turns - middle + math.pi) % math.tau - math.pi).clip(travel.lower, travel.upper)
        return travel.place(turns)

    def _point(self, placed: Placement) -> Plane:
        linkage = self._cranked.linkage
        return linkage.origin + placed[linkage.graph.owner(self._joint)].at(linkage.joints[self._joint])

    def at(self, angles: Array) -> Plane:
        return self._point(self._place(angles))

    def slack(self) -> Array:
        """The least slack on the way of each of `limits.coordinates`. The drive's own is left infinite."""
        cranked, machine = self._cranked, self._cranked.machine
        limits = machine.limits
        if not (np.isfinite(limits.lower[1:]).any() or np.isfinite(limits.upper[1:]).any()):
            return np.full(len(limits.coordinates), np.inf)
        if isinstance(machine.family, DyadLinkage):
            slack = limits.slack(machine.family.state_in(self._placed), self.angles[:, None])
        else:
            angles = self.angles[::_THINNED]
            placed = self._place(angles)
            each = ({link: _one(frame, k) for link, frame in placed.items()} for k in range(len(angles)))
            slack = np.array(
                [cranked.configuration(one, cranked.sense * at).slack for one, at in zip(each, angles, strict=True)]
            )
        return np.append(np.inf, np.nan_to_num(slack[:, 1:], nan=-1.0, posinf=np.inf).min(axis=0))


def _one(frame: Frame, index: int) -> Frame:
    return Frame(*(part[index] if part.ndim else part for part in frame))
