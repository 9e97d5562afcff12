"""Tracking a group's complex solutions, and telling where each path ended.

Points here are the group's own values, `x[..., equations.every.values]`: the unknowns, and then the parameters.
"""

from collections.abc import Callable
from functools import cache
from typing import NamedTuple

import numpy as np

from kinematics.basics.arrays import Array, Mask
from kinematics.solvers.loops.equations import Equations
from kinematics.solvers.loops.kernels.tables import SLIDE, VALUES, Numbers
from kinematics.solvers.loops.kernels.tracking import CORRECTION, END, PIVOTS, STEPS, Homotopy, track_all
from kinematics.solvers.portable import compiled_with_helpers

TOLERANCE = 0.02  # of the first attempt at a path

_CONVERGED = 1e-6  # the last correction at a simple solution. One far from the real ones gets no better
_SINGULAR = 1e-11  # the least pivot over the greatest
_SAME = 1e-6  # two keys that agree this well are one solution's
_NUDGE = 1e-3  # of s, by which a path is extended to see where it is heading


class Ends(NamedTuple):
    """Each has the leading shape (targets, paths)."""

    x: Numbers
    tangent: Numbers
    report: Array

    @property
    def left(self) -> Array:
        """How far from its end each path was given up."""
        return self.report[..., END]

    @property
    def simple(self) -> Mask:
        """It reached a nonsingular solution."""
        report = self.report
        arrived = (report[..., END] == 0) & (report[..., CORRECTION] < _CONVERGED)
        return np.asarray(arrived & (report[..., PIVOTS] > _SINGULAR))

    def row(self, index: int) -> "Ends":
        return Ends(*(part[index] for part in self))


@cache
def _kernel() -> Callable[..., None]:
    compiled: Callable[..., None] = compiled_with_helpers(track_all)
    return compiled


class Tracker:
    """The group's first equations are as many as its unknowns. Any others are mixed into them with random weights,
    which keeps every isolated solution of them all isolated, and adds some that the caller must weed out."""

    def __init__(self, equations: Equations) -> None:
        self.equations, random = equations, np.random.default_rng(0)
        self.columns, self.unknown = equations.unknown.columns, len(equations.unknown.values)
        self.mixing = random.uniform(-1, 1, (self.columns, len(equations.rows) - self.columns))
        self.steps = 0  # tried so far, as a measure of work that does not depend on the clock
        kinds = np.array([equations.tree.nodes[node].kind for node in equations.unknown.nodes])
        owners = np.repeat(np.arange(len(kinds)), np.take(VALUES, kinds))
        self._slides = (kinds == SLIDE)[owners]
        self._members = (owners[:, None] == np.flatnonzero(kinds != SLIDE)).astype(complex)  # (values, quaternions)
        weights = random.uniform(0.5, 1.5, (2, self.unknown)) * random.choice([-1, 1], (2, self.unknown))
        self._key_of_slides = (weights * self._slides).T.astype(complex)
        self._key_of_turns = np.hstack(list(weights[..., None] * self._members))

    def track(
        self, starts: Numbers, constants: Numbers, targets: Numbers, wanted: Numbers, tolerance: float = TOLERANCE
    ) -> Ends:
        """Carry solutions of F = `constants` to the parameters of each of `targets`, and to F = `wanted`."""
        shape = len(targets), len(starts)
        x = np.zeros((*shape, starts.shape[1]), dtype=complex)
        ends = Ends(x, x.copy(), np.zeros((*shape, 4)))
        line = np.array([wanted, constants - wanted], dtype=complex)
        homotopy = Homotopy(self.columns, self.equations.every.columns, self.unknown, self.mixing, line, tolerance)
        starts, targets = (np.array(points, dtype=complex, order="C") for points in (starts, targets))
        _kernel()(self.equations.compact, homotopy, starts, targets, *ends)
        ends.x[..., self.unknown :] = targets[:, None, self.unknown :]
        self.steps += int(ends.report[..., STEPS].sum())
        return ends

    def constants_at(self, x: Array) -> Array:
        """The constants for which real values of the whole tree are a solution."""
        errors = self.equations.errors(x)
        return errors[..., : self.columns] + errors[..., self.columns :] @ self.mixing.T

    def normalised(self, x: Numbers) -> Numbers:
        """The unknowns' values, with each quaternion's square made 1. A real solution is then real."""
        own = x[..., : self.unknown]
        scaled: Numbers = own / (np.sqrt(own**2 @ self._members) @ self._members.T + self._slides)
        return scaled

    def keys(self, x: Numbers) -> Numbers:
        """Two numbers that tell solutions apart, shape (..., 2). Those of the conjugate solution are conjugate."""
        own = x[..., : self.unknown]
        turns = (own @ self._key_of_turns).reshape(*own.shape[:-1], 2, self._members.shape[1]) ** 2
        keys: Numbers = (turns / (own**2 @ self._members)[..., None, :]).sum(axis=-1) + own @ self._key_of_slides
        return keys

    def remoteness(self, x: Numbers) -> Array:
        """About the greatest entry of any joint's matrix: 1 or so for a real solution, and unbounded at infinity."""
        own = np.abs(self.normalised(x))
        return np.asarray(np.where(self._slides, 1 + own, 2 * own**2).max(axis=-1))

    def imaginary(self, x: Numbers) -> Array:
        """How far from real it is."""
        return np.asarray(np.abs(self.normalised(x).imag).max(axis=-1))

    def growth(self, measure: Callable[[Numbers], Array], ends: Ends) -> Array:
        """The power of 1/s with which a measure was growing where each path was given up."""
        further = ends.x + (_NUDGE * ends.left)[..., None] * ends.tangent
        power: Array = np.log(measure(further) / measure(ends.x)) / _NUDGE
        return power


def matches(keys: Numbers, others: Numbers, tolerance: float = _SAME) -> Mask:
    """Which of the keys (..., n, 2) are which of the others (..., m, 2), shape (..., n, m)."""
    slack = tolerance * (1 + np.abs(keys).sum(axis=-1, keepdims=True))
    first, second = (np.abs(keys[..., k, None] - others[..., None, :, k]) < slack for k in range(2))
    same: Mask = first & second
    return same
