"""The travel of the one crank of any linkage, by pseudo-arclength continuation of its closure equations.

The curve of its positions folds back at a limit of the crank. Where another curve crosses it, at a change point, the
smooth one is kept. Steps shorten on the way to either, so that a near miss is not taken for a crossing.
"""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from kinematics.basics.arrays import Array, Indices, norm, wrapped
from kinematics.basics.errors import NoAnswer
from kinematics.families.linkage.closure import Equations
from kinematics.families.linkage.crank_travel import CANNOT_TURN, MOST_TURNS, NEAR, NEVER_REPEATS, Travel, dyad_travel
from kinematics.families.linkage.dyads import Placement
from kinematics.families.linkage.forces import Motion
from kinematics.families.linkage.model import Linkage
from kinematics.families.linkage.multibody_forces import LinkageBodies, MultibodyMotion, Singular
from kinematics.solvers.newton import descended

_LONGEST, _CROSSING = 0.25, 1e-4  # steps along the curve: the second is the one that passes a change point
_STRAIGHT = 0.98  # the least cosine between the tangents at the ends of a step
_LEVEL = 1e-8  # the crank's part of the tangent at a limit
_CLOSES = 1e-13
_LOST = 1e-7  # a singular value that counts as zero
_SAME = 1e-3  # between two states, in steps: near a limit, a position is known only to the root of its error
_ACROSS = 4e-3  # radians between the samples of an interpolation: positions are poorly fixed nearer to a change point
_AT_LIMIT = 1e-11  # radians: a limit's angle is known to rounding, unlike a change point's
_RUNS_OFF = 1e3  # sizes from the crank, where a block is taken to leave for good as two guides become parallel
_MOST_STEPS = 20_000


@dataclass(frozen=True)
class TrackedTravel(Travel):
    linkage: Linkage
    equations: Equations
    angles: Array  # rising from `lower` to `upper`
    states: Array  # at those

    def place(self, angles: Array) -> Placement:
        return self.linkage.placement_of(self._states_at(angles))

    def _states_at(self, angles: Array) -> Array:
        flat = np.reshape(self._within(angles), -1)
        guesses = np.column_stack([np.interp(flat, self.angles, column) for column in self.states.T])

        def linearised(states: Array, rows: Indices) -> tuple[Array, Array]:
            return self.equations(states, flat[rows, None])[:2]

        states, _ = descended(linearised, self.equations.advance, guesses, 60)
        return states.reshape(*np.shape(angles), -1)

    @cached_property
    def _bodies(self) -> LinkageBodies:
        return LinkageBodies(self.linkage)

    def motion(self, angles: Array, speed: Array, acceleration: float) -> Motion:
        return MultibodyMotion(self._bodies, self.place(angles), speed, acceleration, self._singular(angles))

    def _singular(self, angles: Array) -> Singular:
        """The motion is smooth through a change point, so it is interpolated there from both sides."""
        dead, ends = np.array(self.dead), (self.lower, self.upper) if self.rocks else ()
        from_end = np.abs(dead[:, None] - ends).min(axis=1, initial=np.inf)
        gaps = np.abs((angles[:, None] - dead + self.length / 2) % self.length - self.length / 2)
        at_dead_point = np.asarray((gaps < np.where(from_end, NEAR, _AT_LIMIT)).any(axis=1))
        passing = np.asarray(((gaps < _ACROSS / 4) & (from_end > 2 * _ACROSS)).any(axis=1))
        if not passing.any():
            return Singular(at_dead_point, passing, np.empty(0))
        around = angles[passing, None] + _ACROSS * np.array([-1.5, -0.5, 0.5, 1.5])
        gearing = self._bodies.gearing(self._bodies.constraints(self.place(around.ravel())))
        cubic = np.array([-1, 9, 9, -1]) / 16
        return Singular(at_dead_point, passing, gearing.reshape(*gearing.shape[:-1], -1, 4) @ cubic)

    def _passes(self, angle: float, placed: Placement) -> bool:
        states = (self.linkage.state_of(each) for each in (self.place(np.array(angle)), placed))
        return _are_same(self.equations, *states)


def _are_same(equations: Equations, state: Array, other: Array) -> bool:
    gaps = state - other
    gaps[2::3] = wrapped(gaps[2::3])
    return bool(np.abs(gaps / equations.step_sizes).max() < _SAME)


class _Point(NamedTuple):
    values: Array  # the state, and then the crank's angle
    tangent: Array  # of unit length, in steps
    clearance: float  # the singular value that is zero where two curves cross


class _Walk(NamedTuple):
    points: list[_Point]
    stopped: bool  # at a limit, and not because the motion repeats
    changes: list[float]


def find_travel(linkage: Linkage, start: float, placed: Placement, bounds: tuple[float, float] | None = None) -> Travel:
    """In closed form, where the linkage has one."""
    return (dyad_travel if linkage.graph.closed_form else tracked_travel)(linkage, start, placed, bounds)


def tracked_travel(
    linkage: Linkage, start: float, placed: Placement, bounds: tuple[float, float] | None = None
) -> TrackedTravel:
    """The travel from one position. `bounds` are limits of the drive, round `start`, which also turn the crank back."""
    least, most = bounds or (-math.inf, math.inf)
    curve = _Curve(linkage)
    first = curve.first_point(np.append(linkage.state_of(placed), start))
    up = curve.walk(first, 1, most)
    down = curve.walk(first._replace(tangent=-first.tangent), -1, least) if up.stopped else _Walk([first], False, [])
    values = np.array([point.values for point in (*down.points[:0:-1], *up.points)])
    lower, upper = float(values[0, -1]), float(values[-1, -1])
    if upper - lower < NEAR:
        raise NoAnswer(CANNOT_TURN)
    dead = [*down.changes[::-1], *[start] * (first.clearance < _LOST), *up.changes]
    if up.stopped:
        dead = [angle for angle in (lower, *dead, upper) if angle not in (least, most)]
    angles = np.maximum.accumulate(values[:, -1])
    return TrackedTravel(start, lower, upper, up.stopped, tuple(dead), linkage, curve.equations, angles, values[:, :-1])


class _Curve:
    def __init__(self, linkage: Linkage) -> None:
        self.equations = Equations(linkage)
        self._scales = np.append(self.equations.step_sizes, 1.0)

    def _linearised(self, values: Array) -> tuple[Array, Array]:
        error, by_step, by_drive = self.equations(values[:-1], values[-1:])
        return error, np.hstack([by_step, by_drive])

    def _point(self, values: Array, jacobian: Array, heading: Array) -> _Point:
        """With the tangent that is nearest to `heading`."""
        _, singular, directions = np.linalg.svd(jacobian)
        rank = len(values) - 1
        free = directions[int((singular[:rank] > _LOST).sum()) :]
        tangent = (free @ heading) @ free
        tangent = tangent / norm(tangent) if norm(tangent) > _LEVEL else free[-1]
        return _Point(values, tangent, float(singular[rank - 1]))

    def first_point(self, values: Array) -> _Point:
        """Heading the way in which the crank's angle rises."""
        point = self._point(values, self._linearised(values)[1], np.eye(len(values))[-1])
        if point.clearance < _LOST and (beside := self._stepped(point, _SAME)):  # one of the curves that cross here
            return point._replace(tangent=beside.tangent)
        return point

    def _closed(self, values: Array, normal: Array, heading: Array) -> _Point | None:
        """The point of the curve in the plane through `values` that has that normal."""
        for _ in range(8):
            error, jacobian = self._linearised(values)
            if np.abs(error).max() < _CLOSES * max(1.0, np.abs(values / self._scales).max()):
                return self._point(values, jacobian, heading)
            step = np.linalg.lstsq(np.vstack([jacobian, normal]), np.append(-error, 0.0))[0]
            values = values + step * self._scales
        nearly = np.abs(error).max() < _LEVEL / 10  # a redundant bar closes only as well as its joints are written
        return self._point(values, jacobian, heading) if nearly else None

    def _stepped(self, here: _Point, length: float) -> _Point | None:
        return self._closed(here.values + length * here.tangent * self._scales, here.tangent, here.tangent)

    def _at_angle(self, here: _Point, beyond: _Point, angle: float) -> _Point:
        """The point between two others at which the crank has that angle."""
        share = (angle - here.values[-1]) / ((beyond.values[-1] - here.values[-1]) or 1.0)
        guess = here.values + share * (beyond.values - here.values)
        point = self._closed(guess, np.eye(len(guess))[-1], here.tangent) or here._replace(values=guess)
        return point._replace(values=np.append(point.values[:-1], angle))

    def walk(self, first: _Point, way: int, bound: float) -> _Walk:
        """Turn the crank one way until it stops or the motion repeats."""
        points, turns, length = [first], 1, float(np.clip(first.clearance, _CROSSING, _LONGEST))
        for _ in range(_MOST_STEPS):
            here = points[-1]
            there = self._stepped(here, length)
            if there is None or there.tangent @ here.tangent < _STRAIGHT:
                if (length := length / 2) < _LEVEL:
                    return _Walk(points, True, _change_points(points))
                continue
            before, after = way * here.tangent[-1], way * there.tangent[-1]
            if after < -_LEVEL:  # past a limit, at which the secant aims
                length *= float(np.clip(before / (before - after), 0, 0.99))
                continue
            goal = float(first.values[-1]) + way * turns * math.tau
            goal = min(goal, bound) if way > 0 else max(goal, bound)
            if way * (there.values[-1] - goal) >= 0:
                points.append(there := self._at_angle(here, there, goal))
                if goal == bound or _are_same(self.equations, there.values[:-1], first.values[:-1]):
                    return _Walk(points, goal == bound, _change_points(points))
                if (turns := turns + 1) > MOST_TURNS:
                    break
                continue
            points.append(there)
            reach = float(np.abs(there.values / self._scales)[:-1].reshape(-1, 3)[:, :2].max())
            if after < _LEVEL or reach > _RUNS_OFF:
                return _Walk(points, True, _change_points(points))
            fall = here.clearance - there.clearance
            to_crossing = length * there.clearance / fall if fall > 0 else math.inf
            length = max(min(2 * length, _LONGEST * max(1.0, reach), to_crossing / 2), _CROSSING)
        raise NoAnswer(NEVER_REPEATS)


def _change_points(points: list[_Point]) -> list[float]:
    """The crank's angles at which the clearance falls straight to zero, and rises again."""
    found = []
    for before, here, after in zip(points, points[1:], points[2:], strict=False):
        if before.clearance > here.clearance <= after.clearance:
            share = before.clearance / (before.clearance + after.clearance)
            angle = before.values[-1] + share * (after.values[-1] - before.values[-1])
            if 3 * here.clearance < before.clearance + after.clearance and _is_short(before, after):
                found.append(float(angle))
    return found


def _is_short(start: _Point, end: _Point) -> bool:
    """Whether two points are as close as the steps get at a crossing."""
    return bool(abs(end.values[-1] - start.values[-1]) < 4 * _CROSSING)
