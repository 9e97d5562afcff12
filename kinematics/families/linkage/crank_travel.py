"""How far the crank can turn, and which assembly the linkage is in on the way.

A dyad's reach margin may cross zero, which is a limit of the crank, or only touch it, as when a parallelogram lies
flat. At such a change point the smooth motion goes on in the dyad's other assembly.
"""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from kinematics.basics.arrays import Array
from kinematics.basics.errors import NoAnswer
from kinematics.families.linkage.dyads import DEAD, Placement, spins
from kinematics.families.linkage.forces import DyadMotion, Motion
from kinematics.families.linkage.model import Linkage

_SPACING = math.tau / 720
_ZOOM = np.linspace(0, 1, 129)  # samples of an interval, with which to narrow it
NEAR = 1e-6  # radians within which two events are one
MOST_TURNS = 16
CANNOT_TURN = "The crank cannot turn either way from here. Move a joint, or widen the drive's limits."
NEVER_REPEATS = f"The motion does not repeat within {MOST_TURNS} turns of the crank. Move a joint a little."


@dataclass(frozen=True)
class Travel(ABC):
    """The crank rocks between `lower` and `upper`, or else the motion repeats after that whole number of turns."""

    start: float
    lower: float
    upper: float
    rocks: bool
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

    def find(self, angle: float, placed: Placement) -> float | None:
        """That crank angle on the turn at which the links are placed so, if they ever are."""
        first = self.lower - 1e-9 + (angle - self.lower + 1e-9) % math.tau
        candidates = np.arange(first, self.upper + 1e-9, math.tau).tolist()
        return next((candidate for candidate in candidates if self._passes(candidate, placed)), None)

    def _within(self, angles: Array) -> Array:
        return angles if self.rocks else self.lower + (angles - self.lower) % self.length

    def clear_of_spins(self, angles: Array) -> Array:
        """The angles, moved a hair past any at which they do not fix the links."""
        return angles

    @abstractmethod
    def place(self, angles: Array) -> Placement: ...

    @abstractmethod
    def motion(self, angles: Array, speed: Array, acceleration: float) -> Motion: ...

    @abstractmethod
    def _passes(self, angle: float, placed: Placement) -> bool: ...


@dataclass(frozen=True)
class DyadTravel(Travel):
    linkage: Linkage
    changes: Array  # the crank angles of the change points, rising
    signs: Array  # (changes + 1, dyads): the assembly before, between and after them

    def signs_at(self, angles: Array) -> Array:
        """The assembly at each crank angle, shape (..., dyads), or (dyads,) if it never changes."""
        if not len(self.changes):
            return self.signs[:1].reshape(-1)
        return self.signs[np.searchsorted(self.changes, self._within(angles))]

    def clear_of_spins(self, angles: Array) -> Array:
        """The angles, moved a hair past any change point at which a dyad could swing freely."""
        linkage = self.linkage
        for change in self.changes:
            placed, _ = linkage.place(change, self.signs_at(change))
            if any(spins(dyad, linkage.dimensions, placed, NEAR) for dyad in linkage.dyads):
                gaps = (angles - change + NEAR) % self.length - NEAR
                angles = np.where(np.abs(gaps) < NEAR, angles - gaps + NEAR, angles)
        return angles

    def place(self, angles: Array) -> Placement:
        return self.linkage.place(angles, self.signs_at(angles))[0]

    def motion(self, angles: Array, speed: Array, acceleration: float) -> Motion:
        return DyadMotion(self.linkage, *self.linkage.place(angles, self.signs_at(angles)), speed, acceleration)

    def _passes(self, angle: float, placed: Placement) -> bool:
        return bool((self.signs_at(np.array(angle)) * np.sin(self.linkage.transmissions(placed)) > -1e-4).all())


class _Walk(NamedTuple):
    end: float
    stopped: bool  # at a limit, and not because the motion repeats
    changes: list[float]
    signs: list[Array]  # after each change


def dyad_travel(
    linkage: Linkage, start: float, placed: Placement, bounds: tuple[float, float] | None = None
) -> DyadTravel:
    """The travel from one position. `bounds` are limits of the drive, round `start`, which also turn the crank back."""
    least, most = bounds or (-math.inf, math.inf)
    signs = linkage.signs_of(placed)
    up = _walk(linkage, start, signs, 1, most)
    if not up.stopped:
        return DyadTravel(
            start, start, up.end, False, (*up.changes,), linkage, np.array(up.changes), np.array([signs, *up.signs])
        )
    down = _walk(linkage, start, signs, -1, least)
    if up.end - down.end < NEAR:
        raise NoAnswer(CANNOT_TURN)
    changes = [*down.changes[::-1], *up.changes]
    dead = tuple(angle for angle in (down.end, *changes, up.end) if angle not in (least, most))
    every_signs = np.array([*down.signs[::-1], signs, *up.signs])
    return DyadTravel(start, down.end, up.end, True, dead, linkage, np.array(changes), every_signs)


def _walk(linkage: Linkage, start: float, first: Array, way: int, bound: float) -> _Walk:
    """Turn the crank one way until it stops or the motion repeats. A change point at the start counts downwards."""
    changes: list[float] = []
    signs, here = [first], start
    beyond = start + NEAR  # events count from here on
    for turns in range(1, MOST_TURNS + 1):
        goal = start + way * (turns * math.tau + NEAR)
        goal = min(goal, bound) if way > 0 else max(goal, bound)
        while event := _next_event(linkage, here, beyond, goal, way, signs[-1]):
            here, stops = event
            if stops:
                return _Walk(here, True, changes, signs[1:])
            changes.append(here)
            signs.append(np.where(linkage.place(np.array(here), signs[-1])[1] < DEAD, -signs[-1], signs[-1]))
            beyond = here + way * NEAR
        if goal == bound:
            return _Walk(bound, True, changes, signs[1:])
        if (signs[-1] == first).all():
            return _Walk(start + way * turns * math.tau, False, changes, signs[1:])
        here = beyond = goal
    raise NoAnswer(NEVER_REPEATS)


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
