"""The nominal machine's configuration at each row's readings, in the mode that it is built in."""

from contextlib import suppress

import numpy as np

from kinematics.analysis.calibration.columns import Sort
from kinematics.analysis.calibration.continuation import Tracked, track_many
from kinematics.analysis.calibration.measurement_model import Observer, nominal_outputs
from kinematics.analysis.calibration.measurements import Measurements
from kinematics.analysis.result import Progress
from kinematics.basics.arrays import Array, Indices, Mask, norm, wrapped
from kinematics.machine.machine import Blocked, Machine
from kinematics.model.limits import angular, scales

_DETOURS = 3  # from how many neighbours a row is sought that no straight move from home reaches
_MOST_NEIGHBOURS = 500
_NEAR = 0.05  # in sizes and radians: a misfit that building errors can explain
_STRAY = 5  # a row that misfits by this many times the usual may be in another mode
_ALIKE = 1e-6  # misfits that differ by less are those of one place of the output, with the legs bent otherwise


def from_home(machine: Machine, q: Array) -> Tracked:
    """By straight moves, for readings (rows, ends, drives). An angle is tried on other turns too."""
    family, home = machine.family, machine.home
    flat = np.where(np.isnan(q), home.q, q).reshape(-1, q.shape[-1])
    nearest = np.where(angular(family.drives), wrapped(flat, home.q), flat)
    limited = np.isfinite(machine.limits.drive_ranges).any(axis=1)
    found = track_many(family, home.state, home.q, first := np.where(limited, machine.limits.wrap(flat), nearest))
    for targets in (flat, nearest):
        rows = np.flatnonzero(~found.arrived & (targets != first).any(axis=1))
        if len(rows):
            _take(found, rows, track_many(family, home.state, home.q, targets[rows]))
    return found.reshaped(*q.shape[:2])


def by_detours(machine: Machine, q: Array, placed: Tracked, progress: Progress) -> Tracked:
    """With more rows placed: by way of their neighbours, or through a point where the mode only touches another."""
    family, targets = machine.family, q.reshape(-1, q.shape[-1])
    found = placed.reshaped(len(targets))
    free = np.delete(np.arange(len(family.drives)), family.redundant)
    for rank in range(_DETOURS):
        rows, known = np.flatnonzero(~found.arrived), np.flatnonzero(found.arrived)[:_MOST_NEIGHBOURS]
        if not len(rows) or len(known) <= rank:
            break
        moves = np.nan_to_num(targets[rows, None] - found.q[known])
        moves = np.where(angular(family.drives), wrapped(moves), moves)
        chosen = norm((moves / scales(family.drives, family.size))[..., free]).argsort(axis=1)[:, rank]
        starts = found.states[known[chosen]], found.q[known[chosen]]
        _take(found, rows, track_many(family, *starts, starts[1] + moves[np.arange(len(rows)), chosen]))
    for row in np.flatnonzero(~found.arrived):
        progress(row / len(targets))
        with suppress(Blocked):
            end = machine.follow(machine.home, machine.limits.wrap(_filled(machine, targets[row])))
            found.states[row], found.q[row], found.arrived[row] = end.state, end.q, True
    return found.reshaped(*q.shape[:2])


def in_measured_modes(
    machine: Machine, measured: Measurements, placed: Tracked, setup: Array, progress: Progress
) -> tuple[Tracked, Mask]:
    """With each row that is lost or far off put in the mode that its measurements show, and which rows those are."""
    found, home = placed.reshaped(*placed.arrived.shape), machine.home
    misfits = np.where(placed.arrived[:, 0], _misfits(machine, measured, placed.states, placed.q, setup), np.inf)
    usual = float(np.quantile(misfits[np.isfinite(misfits)], 0.25)) if np.isfinite(misfits).any() else 0.0
    near = max(_NEAR, _STRAY * usual)
    telling = np.isfinite(measured.values[:, ~measured.of_sort(Sort.DISTANCE, Sort.DRIVE)]).sum(axis=1)
    enough = np.where(placed.arrived[:, 0], min(len(machine.family.pose), 3), 1)  # or a slip might match by chance
    moved = np.zeros(len(misfits), dtype=bool)
    for row in np.flatnonzero((misfits > near) & (telling >= enough)):
        progress(row / len(misfits))
        if not (modes := machine.forward(_filled(machine, measured.q[row, 0]))):
            continue
        states, q = np.array([mode.state for mode in modes]), np.array([mode.q for mode in modes])
        own = _misfits(machine, measured.taken(np.full(len(q), row)), states[:, None], q[:, None], setup)
        best = np.where(own < own.min() + _ALIKE, machine.distance(states, q, home.state, home.q), np.inf).argmin()
        if own[best] < min(2 * near, misfits[row] / _STRAY):
            ends = (np.nan_to_num(measured.q[row] - measured.q[row, 0]) == 0).all(axis=1)
            found.states[row, ends], found.q[row, ends], found.arrived[row, ends] = states[best], q[best], True
            moved[row] = True
    return found, moved


def _filled(machine: Machine, q: Array) -> Array:
    return np.where(np.isnan(q), machine.home.q, q)


def _misfits(machine: Machine, measured: Measurements, states: Array, q: Array, setup: Array) -> Array:
    residuals = Observer(machine, measured).residuals(nominal_outputs(machine, states, q), setup)[0]
    return norm(np.nan_to_num(residuals[:, ~measured.of_sort(Sort.DISTANCE)]))


def _take(found: Tracked, rows: Indices, more: Tracked) -> None:
    rows = rows[more.arrived]
    found.states[rows], found.q[rows], found.arrived[rows] = more.taken(more.arrived)
