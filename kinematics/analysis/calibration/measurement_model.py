"""From where the output is to what an instrument reads, with the derivatives of that.

The **set-up** is twelve numbers: the position and angles of the instrument's frame in the work frame, and those of
the target in the frame that the pose describes. Positions are in sizes.
"""

import itertools
from typing import NamedTuple

import numpy as np
from scipy.optimize import least_squares

from kinematics.analysis.calibration.columns import Sort, passive_pose
from kinematics.analysis.calibration.measurements import Measurements
from kinematics.basics.arrays import Array, Indices, Points, cross, dot, norm, unit, wrapped
from kinematics.basics.rotations import about_axis, from_angles, skew, to_angles, to_angles_near
from kinematics.machine.machine import Machine
from kinematics.model.limits import scales
from kinematics.model.structure import Frame

SETUP = 12
_LOCKED = 0.02  # the cosine of the middle Euler angle, below which the outer two say next to nothing apart
_REGISTERED_ROWS = 40  # are enough to find the set-up roughly
_USUAL_MISFIT = 0.02  # in sizes and radians. A row that is further off counts for less while the set-up is sought
_STAYING = 1e-5  # the weight that keeps what no measurement bears on at zero


class Outputs(NamedTuple):
    """The leading axes are the measurements' rows and ends."""

    frame: Frame  # the output's, in the base frame
    readings: Array  # of the pose's passive joints, and then of the redundant drives
    rates: Array  # (..., 6 + readings, unknowns): the frame's shift and turn, and the readings' changes


def nominal_outputs(machine: Machine, states: Array, q: Array) -> Outputs:
    family, flat = machine.family, states.reshape(-1, states.shape[-1])
    position, rotation = family.frame(flat)
    joints = family.pose_of(flat)[:, list(passive_pose(machine))].reshape(*q.shape[:-1], len(passive_pose(machine)))
    readings = np.concatenate([joints, q[..., list(family.redundant)]], axis=-1)
    frame = Frame(position.reshape(*q.shape[:-1], 3), rotation.reshape(*q.shape[:-1], 3, 3))
    return Outputs(frame, readings, np.zeros((*q.shape[:-1], 6 + readings.shape[-1], 0)))


def setup_places(machine: Machine, measured: Measurements, *, instrument: bool, target: bool) -> Indices:
    """Those of the set-up's numbers that are asked for, and on which such measurements could bear."""
    own = (0, 1, 5) if machine.family.planar else tuple(range(6))
    positions, angles = measured.of_sort(Sort.POSITION).any(), measured.of_sort(Sort.ORIENTATION).any()
    lengths = positions or measured.of_sort(Sort.DISTANCE).any()
    places = [k for k in own if instrument and (positions or (angles and k >= 3))]
    places += [6 + k for k in own if target and (lengths if k < 3 else angles)]
    return np.array(places, dtype=int)


class Observer:
    """Residuals are the predicted less the measured, in sizes and radians, with NaN where nothing was measured."""

    def __init__(self, machine: Machine, measured: Measurements) -> None:
        self._family, self._measured, self._order = machine.family, measured, machine.bodies.structure.order
        self._outer, self._middle, self._inner = ("xyz".index(axis) for axis in self._order)
        self._places = [each.place for each in measured.columns]
        self.scales = scales(measured.columns, machine.family.size)

    def residuals(self, outputs: Outputs, setup: Array) -> tuple[Array, Array]:
        """Shape (rows, columns), and their rates (rows, columns, set-up + unknowns)."""
        measured = self._measured
        seen, twists = self._seen(outputs, setup)
        angles = to_angles_near(seen.rotation[:, 0], self._order, self._measured_angles())
        rates = np.concatenate([twists[:, 0, :3], self._angle_rates(angles) @ twists[:, 0, 3:]], axis=1)
        of_readings = np.pad(outputs.rates[:, 0, 6:], [(0, 0), (0, 0), (SETUP, 0)])
        span = seen.position[:, -1] - seen.position[:, 0]
        of_distance = np.vecmat(unit(span), twists[:, -1, :3] - twists[:, 0, :3])
        position = seen.position[:, 0] - self._family.pose_pivot
        values = np.hstack([position, angles, outputs.readings[:, 0], norm(span)[:, None]])
        rates = np.concatenate([rates, of_readings, of_distance[:, None]], axis=1)
        gaps = values[:, self._places] - measured.values
        gaps = np.where(measured.turning, wrapped(gaps), gaps)
        return gaps / self.scales, rates[:, self._places] / self.scales[:, None]

    def without_locked_angles(self, outputs: Outputs, setup: Array) -> Array:
        """The measured values, less the outer Euler angles of the rows that are in gimbal lock."""
        angles = to_angles(self._seen(outputs, setup)[0].rotation[:, 0], self._order)
        locked = np.abs(np.cos(angles[:, self._middle])) < _LOCKED
        outer = np.isin(self._places, [3 + self._outer, 3 + self._inner])
        return np.where(locked[:, None] & outer, np.nan, self._measured.values)

    def facing(self, outputs: Outputs, setup: Array) -> Points:
        """The target's angles with which the first row that has all three of them measured is met."""
        angles = self._measured_angles()
        row = int(np.isfinite(angles).all(axis=1).argmax())
        if np.isnan(angles[row]).any():
            return np.zeros(3)
        seen = self._seen(outputs, np.r_[setup[:9], np.zeros(3)])[0].rotation[row, 0]
        return to_angles(seen.T @ from_angles(angles[row], self._order), self._order)

    def _seen(self, outputs: Outputs, setup: Array) -> tuple[Frame, Array]:
        """The target in the instrument's frame, and its twists there."""
        family, size = self._family, self._family.size
        instrument, target = (Frame(size * at, from_angles(by, self._order)) for at, by in setup.reshape(2, 2, 3))
        from_base = family.work.then(instrument).inverse
        output = from_base.then(outputs.frame)
        posed = output.then(family.posed_frame)
        seen = posed.then(target)
        twists = np.zeros((*seen.position.shape[:-1], 6, SETUP + outputs.rates.shape[-1]))
        back = -instrument.rotation.T @ self._axes(setup[3:6])
        twists[..., :3, :3] = -size * instrument.rotation.T
        twists[..., :3, 3:6], twists[..., 3:, 3:6] = -skew(seen.position) @ back, back
        twists[..., :3, 6:9], twists[..., 3:, 9:12] = size * posed.rotation, posed.rotation @ self._axes(setup[9:])
        shifts, turns = (from_base.rotation @ outputs.rates[..., k : k + 3, :] for k in (0, 3))
        twists[..., :3, SETUP:], twists[..., 3:, SETUP:] = shifts - skew(seen.position - output.position) @ turns, turns
        return seen, twists

    def _measured_angles(self) -> Array:
        angles = np.full((len(self._measured.values), 3), np.nan)
        for index in np.flatnonzero(self._measured.of_sort(Sort.ORIENTATION)):
            angles[:, self._places[index] - 3] = self._measured.values[:, index]
        return angles

    def _axes(self, angles: Array) -> Array:
        """As columns, those about which Euler angles turn."""
        axes = from_angles(angles, self._order)
        axes[..., self._outer] = np.eye(3)[self._outer]
        axes[..., self._middle] = about_axis(self._outer, angles[..., self._outer])[..., self._middle]
        return axes

    def _angle_rates(self, angles: Array) -> Array:
        """The inverse of `_axes`, which stays finite in gimbal lock."""
        axes = self._axes(angles).mT
        rows = cross(axes[:, [1, 2, 0]], axes[:, [2, 0, 1]])
        volume = dot(rows[:, 0], axes[:, 0])
        rows /= np.copysign(np.maximum(np.abs(volume), 1e-9), volume)[:, None, None]
        rows[:, self._middle] = axes[:, self._middle]
        return rows


def registered(machine: Machine, measured: Measurements, states: Array, q: Array, places: Indices) -> Array:
    """The set-up that best fits the nominal machine in those configurations, however far the instrument is turned."""
    setup = np.zeros(SETUP)
    if not (len(places) and len(q)):
        return setup
    rows = np.unique(np.linspace(0, len(q) - 1, _REGISTERED_ROWS).astype(int))
    observer, outputs = Observer(machine, measured.taken(rows)), nominal_outputs(machine, states[rows], q[rows])
    known, staying = np.isfinite(measured.values[rows]), _STAYING * np.eye(len(places))

    def whole(values: Array) -> Array:
        setup[places] = values
        return setup.copy()

    def residuals(values: Array) -> Array:
        return np.concatenate([observer.residuals(outputs, whole(values))[0][known], staying @ values])

    def rates(values: Array) -> Array:
        return np.vstack([observer.residuals(outputs, whole(values))[1][known][:, places], staying])

    best = None
    flips, turns = (0, np.pi) if 3 in places else (0,), np.arange(4) * np.pi / 2 if 5 in places else (0,)
    for flip, turn in itertools.product(flips, turns):
        start = np.zeros(SETUP)
        start[[3, 5]] = flip, wrapped(np.array(turn))
        start[9:] = observer.facing(outputs, start)
        found = least_squares(residuals, start[places], rates, loss="soft_l1", f_scale=_USUAL_MISFIT, max_nfev=30)
        if best is None or found.cost < best.cost / 2:  # of those that fit alike, the least turned stays
            best = found
    assert best is not None
    return whole(best.x)
