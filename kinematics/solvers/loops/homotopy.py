"""All the real solutions of a coupled group, by carrying its start system to the parameters that are asked for.

An answer is sure only if every path is accounted for: it ends at a solution of its own, or at a singular one, or it
leaves for infinity. As a check on the start system, each complex solution must also have its conjugate among the ends.
"""

import threading

import numpy as np

from kinematics.basics.arrays import Array, Mask, norm
from kinematics.solvers.loops.equations import Equations
from kinematics.solvers.loops.kernels.tables import Numbers
from kinematics.solvers.loops.kernels.tracking import PIVOTS
from kinematics.solvers.loops.monodromy import Starts, StartSystem, start_system
from kinematics.solvers.loops.solutions import Solutions
from kinematics.solvers.loops.tracker import TOLERANCE, Ends, Tracker, matches

_REAL, _NEARLY_REAL = 1e-9, 1e-4  # imaginary parts that are rounding, and that may hide two real solutions merging
_NEAR = 300  # a remoteness up to which a complex solution is accurate enough to look for its conjugate
_VERY_FAR = 3e3
_ARRIVED = 1e-8  # a path that is given up this close to its end has shown where that is
_SHAKY = 1e-4  # a least singular value that marks a multiple solution
_UNCHANGED = 3e-11  # an error that counts as none
_STRIDE = 0.05  # how far a solution is pushed, to see whether it lies on a continuum
_ATTEMPTS = 4
_AT_ONCE = 2**18  # pairs of paths, to bound the memory that a long batch takes


class HomotopySolver:
    def __init__(self, equations: Equations, closed: Array) -> None:
        self._equations, self._tracker, self._closed = equations, Tracker(equations), closed
        self._system: StartSystem | None = None
        self._searching = threading.Lock()

    @property
    def system(self) -> StartSystem:
        """Found on first use."""
        with self._searching:
            if self._system is None:
                self._system = start_system(self._tracker, self._closed)
            return self._system

    def solve(self, x: Array) -> Solutions:
        """For each row of the tree's values, those with the group's unknowns solved."""
        system, x = self.system, x.copy()
        starts = system.own or system.widened
        self._equations.every.normalise(x, self._closed)
        found = Solutions.isolated(x[:0], np.empty(0, dtype=int), len(x))
        found.unsure[:] = not system.proven
        chunk = max(1, _AT_ONCE // max(1, len(starts.x)) ** 2)
        with np.errstate(all="ignore"):
            for first in range(0, len(x) if len(starts.x) else 0, chunk):
                more = self._solve_some(x, np.arange(first, min(first + chunk, len(x))), starts)
                found = found.joined(more) if first or not system.proven else more
        return found

    def _solve_some(self, x: Array, rows: Numbers, starts: Starts) -> Solutions:
        tracker = self._tracker
        targets = x[rows[:, None], self._equations.every.values]
        ends = tracker.track(starts.x, starts.constants, targets, np.zeros(tracker.columns))
        own = tracker.normalised(ends.x)
        imaginary = np.abs(own.imag).max(axis=-1)
        firm = (imaginary < _REAL) & (ends.report[..., PIVOTS] > _SHAKY)
        plain = (ends.simple & (firm | (imaginary > _NEARLY_REAL))).all(axis=1) & self._paired(ends)
        place, path = np.nonzero(plain[:, None] & (imaginary < _REAL))
        found = Solutions.isolated(self._with(x[rows[place]], own[place, path].real), rows[place], len(x))
        for index in np.flatnonzero(~plain):
            real, sampled, sure = self._solve_with_care(x[rows[index]], ends.row(int(index)))
            unsure = (np.arange(len(x)) == rows[index]) & (not sure)
            found = found.joined(Solutions(real, np.full(len(real), rows[index]), sampled, unsure))
        return found

    def _with(self, x: Array, unknowns: Array) -> Array:
        x = np.array(np.broadcast_to(x, (len(unknowns), x.shape[-1])))
        x[:, self._equations.unknown.values] = unknowns
        return x

    def _paired(self, ends: Ends) -> Mask:
        """Whether no two paths have run together into one simple solution, and none lacks its conjugate."""
        keys = np.where(ends.simple[..., None], self._tracker.keys(ends.x), np.nan)
        near = ends.simple & (np.abs(keys).max(axis=-1) < _NEAR)
        doubled = (matches(keys, keys, 1e-8).sum(axis=-1) > 1) & (ends.report[..., PIVOTS] > _SHAKY)
        single = ~matches(keys.conj(), keys, 1e-5).any(axis=-1)
        return np.asarray(~(near & (doubled | single)).any(axis=-1))

    def _accounted_for(self, ends: Ends, arrived_before: int | None) -> bool:
        """Rounding stops a path that is very far out. That counts as infinity if two routes agree on the rest."""
        tracker, remoteness = self._tracker, self._tracker.remoteness(ends.x)
        # Towards a real solution of multiplicity m, the imaginary part falls as s to the power 1/m.
        staying_complex = (tracker.imaginary(ends.x) > 0.05) & (tracker.growth(tracker.imaginary, ends) > -1 / 16)
        known = (ends.left < _ARRIVED) | (staying_complex & (ends.left < np.where(remoteness > _NEAR, 1e-2, 1e-4)))
        if arrived_before == (ends.left < _ARRIVED).sum():
            known |= remoteness > _VERY_FAR
        return bool(known.all() and self._paired(ends))

    def _solve_with_care(self, x: Array, ends: Ends) -> tuple[Array, Mask, bool]:
        """One problem whose first paths left something open: its solutions, which are samples, and if that is all."""
        tracker, system, random = self._tracker, self.system, np.random.default_rng(0)
        target, seeds, arrived = x[self._equations.every.values], [], None
        for attempt in range(1, _ATTEMPTS + 1):
            own = tracker.normalised(ends.x)
            hopeful = np.where(ends.simple, np.abs(own.imag).max(axis=-1) < _NEARLY_REAL, np.abs(own).max(axis=-1) < 10)
            seeds.append(own[hopeful].real)
            sure, arrived = self._accounted_for(ends, arrived), int((ends.left < _ARRIVED).sum())
            if sure or attempt == _ATTEMPTS or not system.proven:
                break
            starts = system.own if system.own and attempt < _ATTEMPTS - 1 else system.widened
            aside = (starts.x[0] + target) / 2 + 0.2 * random.normal(size=(len(target), 2)) @ [1, 1j]
            tolerance = TOLERANCE / 4**attempt
            halfway = tracker.track(starts.x, starts.constants, aside[None], starts.constants, tolerance).row(0)
            ends = tracker.track(halfway.x, starts.constants, target[None], 0 * starts.constants, tolerance).row(0)
            ends.left[halfway.left > 0] = 1
        return *self._examined(self._with(x, np.concatenate(seeds))), sure

    def _examined(self, seeds: Array) -> tuple[Array, Mask]:
        """The distinct real solutions to which the seeds descend, and which of them lie on a continuum."""
        equations = self._equations
        equations.unknown.normalise(seeds)
        x, closed = equations.closed(seeds)
        x = x[closed]
        _, values, directions = np.linalg.svd(equations.linearised(x)[1])
        shaky, keys = values[:, -1] < _SHAKY, self._tracker.keys(x[:, equations.every.values])
        # Rounding spreads a multiple solution over all the points between which the equations hardly change.
        gaps, firmness = np.abs(keys[:, None] - keys).max(axis=-1), np.maximum(values[:, -1], values[:, -1:])
        same = matches(keys, keys, 1e-7) | (matches(keys, keys, 2e-3) & (gaps * firmness < _UNCHANGED))
        first = ~np.tril(same, -1).any(axis=1)
        x, shaky, values, directions = x[first], shaky[first], values[first], directions[first]
        sampled = np.zeros(len(x), dtype=bool)
        if shaky.any():
            free = (np.cos(np.arange(values.shape[1])) * (values < _SHAKY))[shaky, None] @ directions[shaky]
            pushed = equations.unknown.advanced(x[shaky], _STRIDE * free[:, 0] / norm(free))
            moved, _ = equations.closed(pushed)
            stayed = norm(moved - x[shaky]) > 0.4 * norm(pushed - x[shaky])
            singular = np.linalg.svd(equations.linearised(moved)[1], compute_uv=False)[:, -1] < _SHAKY
            sampled[shaky] = stayed & singular & (equations.misses(moved) < 1e-13)
        return x, sampled
