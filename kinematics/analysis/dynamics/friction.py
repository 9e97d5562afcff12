"""Coulomb friction in the drives, each of which either slides or sticks.

A sliding drive's friction is constant. A stuck one is a constraint, whose force must stay within the same bound. So the
motion is smooth until a guard says that a drive has come to rest or broken loose. Which of the drives at rest then
stick follows from Gauss's principle: their friction is that, within its bounds, which leaves the least acceleration.
"""

import numpy as np

from kinematics.analysis.dynamics.direct import Moving, Plant
from kinematics.basics.arrays import Array, Mask, norm, solved

_AT_REST = 1e-7  # of the pace: the error of the integration
_KEEN = 10.0  # a guard is overshot by 1e-6, and this brings a drive's rate there down to that error
_DEPENDENT = 1e-12  # an eigenvalue, over the greatest, at which stuck drives hold one another
_SHARING = 1e-6  # the weight of the forces' own size, which makes redundant drives share their friction


class Friction:
    """`slow` is a speed of x, below which tolerances are absolute."""

    def __init__(self, plant: Plant, slow: float) -> None:
        self._plant, self._slow = plant, slow
        self._bound = plant.motors.coulomb.copy()
        self._bound[list(plant.inverse_hints.held)] = 0
        self._rubs = self._bound > 0
        self._way = np.zeros(len(self._bound))  # −1 or 1 for a drive that slides
        self._stuck: Mask = np.zeros(len(self._bound), dtype=bool)
        self._speeds, self._forces = np.ones((2, len(self._bound)))  # by which the guards are measured
        self._units = np.ones(len(self._bound))  # of force, in which all drives move the machine equally

    def __bool__(self) -> bool:
        return bool(self._rubs.any())

    def accelerations(self, moving: Moving, forces: Array) -> tuple[Array, Array]:
        """That of x, while each drive goes on sliding or sticking, and the guards that end this."""
        acceleration, holding = self._solved(moving, forces, self._way, self._stuck)
        sliding = (_KEEN * self._way * moving.drive_rate / self._speeds)[:, self._way != 0]
        spare = [((self._bound + side * holding) / self._forces)[:, self._stuck] for side in (-1, 1)]
        return acceleration, np.hstack([sliding, *spare])

    def acceleration_at(self, moving: Moving, forces: Array) -> Array:
        """For moments of any earlier spans, in which the drives' rates tell which of them stick."""
        rate = moving.drive_rate
        resting = np.abs(rate) < _AT_REST * self._paces(moving)
        _, holding = self._solved(moving, forces, np.sign(rate) * ~resting, resting & self._rubs)
        friction = np.where(resting, holding.clip(-self._bound, self._bound), -self._bound * np.sign(rate))
        return self._plant.acceleration(moving, forces + friction)

    def settle(self, here: Moving, forces: Array) -> Array:
        """Decide which drives stick from one moment on. Returns the rate of x, with those drives exactly at rest."""
        plant, rate, self._speeds = self._plant, here.drive_rate[0], self._paces(here)[0]
        self._forces = self._bound + np.abs(forces[0])
        onwards = np.where(self._way, self._way * rate, np.abs(rate))
        resting = self._rubs & (self._stuck | (onwards < _AT_REST * self._speeds))
        self._way, self._stuck = np.sign(rate) * (self._rubs & ~resting), resting
        mass, imbalance = plant.mass_matrix(here)[0], plant.imbalance(here, forces - self._bound * self._way)[0]
        if not resting.any() or not np.isfinite(imbalance).all() or not np.linalg.eigvalsh(mass)[0] > 0:
            unchanged: Array = here.rate[0]
            return unchanged
        root = np.linalg.cholesky(mass)  # to coordinates whose mass matrix is the identity
        columns = np.linalg.solve(root, here.drive_by_x[0].T)
        self._units = 1 / np.maximum(norm(columns.T), _DEPENDENT * norm(columns.T).max())
        columns, units = (columns * self._units)[:, resting], self._units[resting]
        inverse = np.linalg.pinv(columns.T, _DEPENDENT**0.5)
        free = np.linalg.solve(root, imbalance) + inverse @ (here.drive_coasting[0, resting] * units)
        self._way[resting] = -_bounds_reached(columns, -free, self._bound[resting] / units)
        self._stuck = resting & (self._way == 0)
        stopped: Array = here.rate[0] - np.linalg.solve(root.T, inverse @ (rate[resting] * units))
        return stopped

    def _paces(self, moving: Moving) -> Array:
        """A usual speed of each drive at each moment."""
        paces: Array = np.abs(moving.rate).max(axis=-1, keepdims=True, initial=self._slow) * self._plant.drive_sizes
        return paces

    def _solved(self, moving: Moving, forces: Array, way: Array, stuck: Mask) -> tuple[Array, Array]:
        """The acceleration of x, and the friction that holds each stuck drive."""
        plant = self._plant
        imbalance = plant.imbalance(moving, forces - self._bound * way)
        rows = moving.drive_by_x * (self._units * stuck)[..., None]
        both = solved(plant.mass_matrix(moving), np.concatenate([imbalance[..., None], rows.mT], axis=-1))
        free, by_share = both[..., 0], both[..., 1:]
        if not stuck.any():
            return free, np.zeros_like(forces)
        give = np.linalg.pinv(np.nan_to_num(rows @ by_share), _DEPENDENT, hermitian=True)
        shares = -np.matvec(give, moving.drive_acceleration(free) * self._units * stuck)
        return free + np.matvec(by_share, shares), shares * self._units


def _bounds_reached(columns: Array, wanted: Array, bounds: Array) -> Array:
    """Of the amounts within ±bounds of each column that come nearest to a vector: −1 or 1 at a bound, otherwise 0."""
    from scipy.optimize import lsq_linear

    count, scale = len(bounds), bounds.max()
    matrix, padded = np.vstack([columns, _SHARING * np.eye(count)]), np.append(wanted / scale, np.zeros(count))
    found = lsq_linear(matrix, padded, (-bounds / scale, bounds / scale), "bvls", tol=1e-18, max_iter=10 * count)
    reached: Array = found.active_mask.astype(float)
    return reached
