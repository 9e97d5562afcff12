"""What a required motion asks at each pose, as terms from which any share of it follows.

At a share u of the speed and w of the acceleration, a drive's rate is u·`rate` and its acceleration is
u²·`bias` + w·`push`. Every force is its value at rest, plus u² and w times a term, plus a term for each load.
"""

from collections.abc import Callable
from functools import cached_property
from itertools import product
from typing import NamedTuple

import numpy as np

from kinematics.analysis.inverse_dynamics import Dynamics, inverse_dynamics
from kinematics.analysis.paths.sampling import BEND, SLOPE, STENCIL
from kinematics.analysis.requirements.regions import Batch, reach_near
from kinematics.basics.arrays import Array, Indices
from kinematics.machine.machine import Configuration, Machine
from kinematics.model.family import OUT_OF_REACH
from kinematics.model.limits import scales
from kinematics.model.multibody.spatial import wrench_at

# The step of the differences, in radians or sizes. It shrinks towards the end of reach, where the drives' curves bend.
_NUDGE, _LEAST_NUDGE, _OF_REACH = 1e-4, 1e-6, 2e-3
_AT_REST = 1e-7  # of the pose's pace: what differencing leaves in the rate of a drive that stands still


class Split(NamedTuple):
    """Forces in SI units, shape (corners, cases, n, ...), or with 1 for an axis on which a part does not depend.

    There is one corner, unless redundant cables make the forces nonlinear. Then there is one for each combination of
    the ends of the acceleration and the loads, which count in `rest`, and `speed` is the chord to the whole speed.
    """

    rest: Array  # under gravity, the middle of each load's range, and the `settled` share of the acceleration
    speed: Array
    acceleration: Array  # the share that is not settled, which counts either way
    loads: Array  # along one more first axis: for half of each range, which counts either way
    settled: Array  # (corners,)


class MotionTerms:
    """The drives' `rate`, `bias` and `push` have shape (cases, n, drives), and are in the library's units."""

    def __init__(self, machine: Machine, at: Batch, rate: Array, bias: Array, push: Array, *, timed: bool) -> None:
        self.machine, self.at = machine, at
        self.rate, self.bias, self.push = rate, bias, push
        self.timed = timed  # whether the motion has just its whole speed and acceleration, as on a path

    @classmethod
    def along(cls, start: Configuration, at: Batch, coordinates: Indices) -> "MotionTerms":
        """With one pose coordinate at its required speed and acceleration. Which has shape (cases, 1) or (1, n)."""
        required = start.machine.requirements
        speed, acceleration = required.speed[coordinates, None], required.acceleration[coordinates, None]
        if not (speed.any() or acceleration.any()):
            return cls(start.machine, at, *np.zeros((3, len(coordinates), *at.q.shape)), timed=False)
        slope, bend = _derivatives(start, at, np.eye(len(start.pose))[coordinates])
        return cls(start.machine, at, slope * speed, bend * speed**2, slope * acceleration, timed=False)

    @classmethod
    def own(cls, start: Configuration, at: Batch) -> "MotionTerms":
        """With the batch's own motion, as the one case."""
        slopes, bends = _derivatives(start, at, np.stack([at.motion.rate, at.motion.acceleration]))
        return cls(start.machine, at, slopes[:1], bends[:1], slopes[1:], timed=True)

    def split(self, forces_of: Callable[[Dynamics], Array]) -> Split:
        """For some of the forces in the machine. Its motors' own must be left out."""
        if self.machine.bodies.has_cables and self.machine.family.redundant:
            dynamics, settled = self._corners
            at_rest, moving = forces_of(dynamics)
            return Split(at_rest, moving - at_rest, np.zeros_like(at_rest), np.zeros((0, *at_rest.shape)), settled)
        forces, cases = forces_of(self._separately)[None], len(self.rate)
        rest = forces[:, 2 * cases : 2 * cases + 1]
        speed, acceleration, _, loads = np.split(forces - rest, [cases, 2 * cases, 2 * cases + 1], axis=1)
        loads = loads[0, :, None, None]
        if self.timed:
            return Split(rest + acceleration, speed, np.zeros_like(speed), loads, np.ones(1))
        return Split(rest, speed, acceleration, loads, np.zeros(1))

    @cached_property
    def _separately(self) -> Dynamics:
        """Along a first axis: each case's speed, each one's acceleration, rest, and each load."""
        middle, halves = _loads(self.machine.requirements.load)
        still = np.zeros((1 + len(halves), *self.at.q.shape))
        rates = np.concatenate([self.rate, np.zeros_like(self.rate), still])
        loads = middle + np.vstack([np.zeros((len(rates) - len(halves), 6)), halves])
        return self._dynamics(rates, np.concatenate([self.bias, self.push, still]), loads[:, None])

    @cached_property
    def _corners(self) -> tuple[Dynamics, Array]:
        """At rest and at the whole speed, for each corner; and the share of the acceleration in each."""
        middle, halves = _loads(self.machine.requirements.load)
        signs = np.array(list(product([1.0] if self.timed else [1.0, -1.0], *[[1.0, -1.0]] * len(halves))))
        speeds, shares = np.array([0.0, 1.0]).reshape(2, 1, 1, 1, 1), signs[:, 0]
        accelerations = speeds * self.bias + shares[:, None, None, None] * self.push
        rates = np.broadcast_to(speeds * self.rate, accelerations.shape)
        return self._dynamics(rates, accelerations, (middle + signs[:, 1:] @ halves)[:, None, None]), shares

    def _dynamics(self, rates: Array, accelerations: Array, on_tool: Array) -> Dynamics:
        machine, at, load = self.machine, self.at, None
        if on_tool.any():
            to_origin = machine.family.frame(at.state)[0] - machine.family.tool_frame(at.state).position
            load = wrench_at(on_tool, to_origin * machine.units.metres)
        return inverse_dynamics(machine, at.state, at.q, rates, accelerations, load=load)


def _loads(spans: Array) -> tuple[Array, Array]:
    """The middle of the loads' ranges (6,), and half of each that has any width, as wrenches (loads, 6)."""
    halves = np.diff(spans)[:, 0] / 2
    return spans.mean(axis=1), np.diag(halves)[halves > 0]


def _derivatives(start: Configuration, at: Batch, directions: Array) -> tuple[Array, Array]:
    """The drives' first and second derivatives along directions (cases, 1 or n, pose). NaN at the end of reach."""
    family = start.machine.family
    pace = np.abs(directions / scales(family.pose, family.size)).max(axis=-1, keepdims=True)
    nudge = (_OF_REACH * at.least_reach_margin).clip(_LEAST_NUDGE, _NUDGE)[:, None]
    step = nudge / np.where(pace > 0, pace, 1.0)
    poses = at.pose + np.multiply.outer(STENCIL, step * directions)
    _, q, reach_margin = reach_near(start, poses, at.state, at.q)
    known = (reach_margin >= OUT_OF_REACH).all(axis=(0, -1), keepdims=True) & at.reached[:, None]
    changes = np.where(known, (q - at.q) * (pace > 0), np.nan)
    slope = np.tensordot(SLOPE, changes, 1) / step
    is_still = np.abs(slope) < _AT_REST * pace * scales(family.drives, family.size)
    return np.where(is_still, 0.0, slope), np.tensordot(BEND, changes, 1) / step**2
