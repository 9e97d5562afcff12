"""Limits that are spheres. At a fixed orientation, a telescopic leg keeps the platform within a spherical shell."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from kinematics.analysis.workspace.runs import Lattice, Runs
from kinematics.basics.arrays import Array, dot

_TRIALS = 24


@dataclass(frozen=True)
class Shells:
    """Each limit's slack is sense · (√(|point − centre|² + lift) − radius), with lengths in units of `size`."""

    origin: Array
    size: float
    centres: Array  # (alternatives, limits, axes), from the origin
    lifts: Array  # (alternatives, limits): the squared distance along directions that are not scanned
    radii: Array  # (alternatives, limits)
    senses: Array  # (limits,): 1 to stay outside the sphere, −1 inside

    @classmethod
    def recognised(
        cls, values_at: Callable[[Array], Array], bounds: Array, senses: Array, origin: Array, size: float
    ) -> "Shells | None":
        """The shells, if every limited value (points, alternatives, limits) is a distance less a constant.

        Then (value + k)² = |p − c|² + lift, which is linear in k, c and one more unknown. A fit to many more
        points than that is exact or else far off.
        """
        if not len(bounds):
            return None
        points = np.random.default_rng(0).uniform(-2, 2, (_TRIALS, len(origin)))
        values = np.moveaxis(values_at(origin + size * points), 0, -1) / size
        if not np.isfinite(values).all():
            return None
        terms = np.ones((*values.shape, len(origin) + 2))
        terms[..., 1], terms[..., 2:] = 2 * values, 2 * points
        target = (dot(points, points) - values**2)[..., None]
        fit = np.linalg.pinv(terms) @ target
        constant, offsets, centres = fit[..., 0, 0], fit[..., 1, 0], fit[..., 2:, 0]
        if np.abs(terms @ fit - target).max() > 1e-10 or (values + offsets[..., None] < 0).any():
            return None
        lifts = np.maximum(offsets**2 - constant - dot(centres, centres), 0)
        return cls(origin, size, centres, lifts, bounds / size + offsets, senses)

    def slacks(self, points: Array) -> Array:
        """Shape (n, alternatives, limits)."""
        local = (points - self.origin) / self.size
        slacks: Array = self._squared_distance @ np.vstack([local.T, dot(local, local), np.ones(len(local))])
        np.sqrt(np.abs(slacks, out=slacks), out=slacks)
        slacks -= self.radii.T[..., None]
        slacks *= self.senses[:, None, None]
        return slacks.T

    @cached_property
    def _squared_distance(self) -> Array:
        """Its coefficients of (point, |point|², 1), shape (limits, alternatives, axes + 2)."""
        constants = np.stack([np.ones_like(self.lifts), dot(self.centres, self.centres) + self.lifts], axis=-1)
        return np.concatenate([-2 * self.centres, constants], axis=-1).swapaxes(0, 1).copy()

    def runs(self, lattice: Lattice, report: Callable[[], None]) -> Runs:
        """Exactly where each column of the lattice meets the limits of the first alternative. `report` may cancel."""
        centres = (self.origin + self.size * self.centres[0] - lattice.origin) / lattice.spacing
        squares = (np.maximum(self.radii[0], 0) ** 2 - self.lifts[0]) * (self.size / lattice.spacing[-1]) ** 2
        ticks, stretch = np.arange(lattice.grid), lattice.spacing / lattice.spacing[-1]

        def chords(limit: int) -> Array:
            """The squared half chord that a sphere cuts from each column."""
            report()
            square = squares[limit]
            for axis in range(lattice.dimensions - 1):
                square = np.subtract.outer(square, ((ticks - centres[limit, axis]) * stretch[axis]) ** 2)
            return np.ravel(square)

        # Each column keeps the stretch inside all the outer spheres, less the holes that the inner ones make.
        low = np.zeros(lattice.grid ** (lattice.dimensions - 1))
        high = low + lattice.grid - 1
        for limit in np.flatnonzero(self.senses < 0).tolist():
            half = np.sqrt(np.maximum(chords(limit), 0))
            low, high = np.maximum(low, centres[limit, -1] - half), np.minimum(high, centres[limit, -1] + half)
        columns = np.flatnonzero(low < high)
        holes = np.flatnonzero(self.senses > 0).tolist()
        starts, stops = np.full((2, len(columns), len(holes) + 1), np.inf)
        starts[:, -1] = -np.inf
        for k, limit in enumerate(holes):
            square = chords(limit)[columns]
            half = np.sqrt(np.abs(square))
            stops[:, k] = np.where(square > 0, centres[limit, -1] - half, np.inf)
            starts[:, k] = np.where(square > 0, centres[limit, -1] + half, np.inf)
        # Sorted apart, the ends of overlapping holes still pair up to give the gaps between them.
        starts = np.maximum(np.sort(starts, axis=1), low[columns, None])
        stops = np.minimum(np.sort(stops, axis=1), high[columns, None])
        report()
        rows, gaps = np.nonzero(starts < stops)
        return Runs(lattice=lattice, columns=columns[rows], ends=np.stack([starts[rows, gaps], stops[rows, gaps]], -1))
