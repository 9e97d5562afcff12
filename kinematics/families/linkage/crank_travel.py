"""How far the crank can turn, and which assembly the linkage is in on the way.

A dyad's reach margin may cross zero, which is a limit of the crank, or only touch it, as when a parallelogram lies
flat. At such a change point the smooth motion goes on in the dyad's other assembly.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from kinematics.basics.arrays import Array
from kinematics.basics.errors import NoAnswer
from kinematics.families.linkage.dyads import DEAD, spins
from kinematics.families.linkage.model import Linkage

_SPACING = math.tau / 720
_ZOOM = np.linspace(0, 1, 129)  # samples of an interval, with which to narrow it
_NEAR = 1e-6  # radians within which two events are one
_MOST_TURNS = 16


@dataclass(frozen=True)
class Travel:
    """The crank rocks between `lower` and `upper`, or else the motion repeats after that whole number of turns."""

    start: float
    lower: float
    upper: float
    rocks: bool
    changes: Array  # the crank angles of the change points, rising
    signs: Array  # (changes + 1, dyads): the assembly before, between and after them
    dead: tuple[float, ...]  # the crank angles of all dead points

    @property
    def length(self) -> float:
        """The angle that the crank covers in one cycle."""
        return (self.upper - self.lower) * (2 if self.rocks else 1)

    def after(self, covered: Array, way: float) -> tuple[Array, Array]:
        """The crank's angle and its direction, ±1, once it has covered those angles, setting out in that `way`."""
        if not self.rocks:
            return self.start + way * covered, np.full(np.shape(covered), way)
        risen = (self.start - self.lower + way * covered) % self.length
        rising = risen <= self.length / 2
        return self.lower + np.where(rising, risen, self.length - risen), np.where(rising, way, -way)

    def covered(self, angle: float, way: float, direction: float) -> float:
        """The inverse of `after`."""
        risen = angle - self.lower if direction == way or not self.rocks else self.length - (angle - self.lower)
        return (way * (risen - (self.start - self.lower)) + 1e-12) % self.length

    def signs_at(self, angles: Array) -> Array:
        """The assembly at each crank angle, shape (..., dyads), or (dyads,) if it never changes."""
        if not len(self.changes):
            return self.signs[:1].reshape(-1)
        return self.signs[np.searchsorted(self.changes, self._within(angles))]

    def find(self, angle: float, transmissions: Array) -> float | None:
        """That crank angle on the turn at which the linkage has those signed transmission angles, if it ever has."""
        first = self.lower - 1e-9 + (angle - self.lower + 1e-9) % math.tau
        for candidate in np.arange(first, self.upper + 1e-9, math.tau):
            if (self.signs_at(np.array(candidate)) * np.sin(transmissions) > -1e-4).all():
                return float(candidate)
        return None

    def clear_of_spins(self, linkage: Linkage, angles: Array) -> Array:
        """The angles, moved a hair past any change point at which a dyad could swing freely."""
        for change in self.changes:
            placed, _ = linkage.place(change, self.signs_at(change))
            if any(spins(dyad, linkage.dimensions, placed, _NEAR) for dyad in linkage.dyads):
                gaps = (angles - change + _NEAR) % self.length - _NEAR
                angles = np.where(np.abs(gaps) < _NEAR, angles - gaps + _NEAR, angles)
        return angles

    def _within(self, angles: Array) -> Array:
        return angles if self.rocks else self.lower + (angles - self.lower) % self.length


class _Walk(NamedTuple):
    end: float
    stopped: bool  # at a limit, and not because the motion repeats
    changes: list[float]
    signs: list[Array]  # after each change


def find_travel(linkage: Linkage, start: float, signs: Array, bounds: tuple[float, float] | None = None) -> Travel:
    """The travel from one position. `bounds` are limits of the drive, round `start`, which also turn the crank back."""
    least, most = bounds or (-math.inf, math.inf)
    up = _walk(linkage, start, signs, 1, most)
    if not up.stopped:
        return Travel(start, start, up.end, False, np.array(up.changes), np.array([signs, *up.signs]), (*up.changes,))
    down = _walk(linkage, start, signs, -1, least)
    if up.end - down.end < _NEAR:
        raise NoAnswer("The crank cannot turn either way from here. Move a joint, or widen the drive's limits.")
    changes = [*down.changes[::-1], *up.changes]
    dead = tuple(angle for angle in (down.end, *changes, up.end) if angle not in (least, most))
    return Travel(
        start, down.end, up.end, True, np.array(changes), np.array([*down.signs[::-1], signs, *up.signs]), dead
    )


def _walk(linkage: Linkage, start: float, first: Array, way: int, bound: float) -> _Walk:
    """Turn the crank one way until it stops or the motion repeats. A change point at the start counts downwards."""
    changes: list[float] = []
    signs, here = [first], start
    beyond = start + _NEAR  # events count from here on
    for turns in range(1, _MOST_TURNS + 1):
        goal = start + way * (turns * math.tau + _NEAR)
        goal = min(goal, bound) if way > 0 else max(goal, bound)
        while event := _next_event(linkage, here, beyond, goal, way, signs[-1]):
            here, stops = event
            if stops:
                return _Walk(here, True, changes, signs[1:])
            changes.append(here)
            signs.append(np.where(linkage.place(np.array(here), signs[-1])[1] < DEAD, -signs[-1], signs[-1]))
            beyond = here + way * _NEAR
        if goal == bound:
            return _Walk(bound, True, changes, signs[1:])
        if (signs[-1] == first).all():
            return _Walk(start + way * turns * math.tau, False, changes, signs[1:])
        here = beyond = goal
    raise NoAnswer(f"The motion does not repeat within {_MOST_TURNS} turns of the crank. Move a joint a little.")


def _next_event(
    linkage: Linkage, here: float, beyond: float, goal: float, way: int, signs: Array
) -> tuple[float, bool] | None:
    """The first limit or change point on the way to `goal`, and whether it is a limit."""
    angles = here + way * _SPACING * np.arange(-1, abs(goal - here) / _SPACING + 3)
    reach_margins = linkage.place(angles, signs)[1]
    events = []
    if (unclosed := (reach_margins[2:] < -DEAD).any(axis=1)).any():  # the first two samples are behind and at `here`
        outside = int(unclosed.argmax()) + 2
        events.append((_limit(linkage, angles[outside - 1], angles[outside], signs), True))
        reach_margins = reach_margins[: outside + 1]
    # Between samples, a reach margin can only reach zero at a minimum that is low for its curvature.
    before, middle, after = reach_margins[:-2], reach_margins[1:-1], reach_margins[2:]
    dips = (middle <= before) & (middle < after) & (middle < before + after - 2 * middle)
    for index, dyad in zip(*np.nonzero(dips), strict=True):
        angle, reach_margin = _lowest(linkage, angles[index], angles[index + 2], signs, dyad)
        if reach_margin < -DEAD and way * (angle - here) > 0:
            events.append((_limit(linkage, angles[max(index, 1)], angle, signs), True))
        elif abs(reach_margin) <= DEAD and way * (angle - beyond) > 0:
            events.append((angle, False))
    return min((e for e in events if way * (goal - e[0]) >= 0), key=lambda event: way * event[0], default=None)


def _limit(linkage: Linkage, inside: float, outside: float, signs: Array) -> float:
    """The last angle at which every dyad closes, to the last digit."""
    for _ in range(7):
        angles = inside + (outside - inside) * _ZOOM
        reach_margins = linkage.place(angles, signs)[1]
        closes = (reach_margins >= np.minimum(reach_margins[0], 0)).all(axis=1)
        first = len(angles) - 1 if closes.all() else closes.argmin()
        inside, outside = angles[first - 1], angles[first]
    return float(inside)


def _lowest(linkage: Linkage, start: float, end: float, signs: Array, dyad: int) -> tuple[float, float]:
    """Where one dyad has least reach margin between two angles, and that reach margin."""
    for _ in range(4):
        angles = start + (end - start) * _ZOOM
        reach_margins = linkage.place(angles, signs)[1][:, dyad]
        best = int(reach_margins.argmin())
        start, end = angles[max(best - 1, 0)], angles[min(best + 1, len(angles) - 1)]
    return float(angles[best]), float(reach_margins[best])
