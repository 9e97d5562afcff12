"""Keeping an over-constrained machine free to move while it is fitted.

Most errors would jam a rigid one. So only some of the unknowns are free, and the others are solved for, to leave no
strain in a set of configurations round home.
"""

import numpy as np

from kinematics.analysis.calibration.continuation import random_drives, track_within_limits
from kinematics.analysis.calibration.model import Model, Stations
from kinematics.analysis.calibration.pivoting import distinct_columns
from kinematics.basics.arrays import Array, Indices, norm

_STRAINING = 1e-7  # for an error of one size or radian: more than rounding
_RELIEVED = 1e-14
_TOLERATED = 1e-11  # a design with more strain than this would be taken for a locked structure
_TRIAL = 2e-3  # the errors with which it is tried whether the strain can really be relieved
_FEWEST, _MOST = 16, 60  # configurations
_INSIDE = 0.6  # of the way from home to where a move ends, as one may at a dead centre, where strain is boundless
_MOST_STEPS = 25


class Mobility:
    """`free` are the places of the unknowns that can be fitted. Those that are not `following` stay as they are."""

    def __init__(self, model: Model) -> None:
        self._model, machine, count = model, model.machine, len(model.unknowns)
        self._buildable = np.flatnonzero(model.buildable())
        self.free: Indices = self._buildable
        self.following: Indices = self.free[:0]
        rows, freedoms = len(model.built.model.row_scales), len(model.built.model.screws)
        if (stresses := rows - freedoms - len(machine.family.redundant)) <= 0 or count == len(model.dimensions):
            return
        samples = int(np.clip(count // stresses, _FEWEST, _MOST))
        ends = track_within_limits(machine, random_drives(machine, samples)).q
        states, q, _ = track_within_limits(machine, machine.home.q + _INSIDE * (ends - machine.home.q))
        self._stations = Stations(machine, states, q)
        rates = model.strains(self._stations, np.zeros(count))[1]
        # In a symmetric machine, such as one with parallelograms, some errors strain only to second order.
        if not (self._divides(rates, _STRAINING) or self._divides(self._rates_aside(), _TRIAL / 10)):
            self.free, self.following = self._buildable[norm(rates.T[self._buildable]) <= _STRAINING], self.free[:0]

    def completed(self, values: Array) -> tuple[Array, Array]:
        """The changes of all unknowns for those of the free ones, and their rates by those. NaN if it would jam."""
        changes, rates = np.zeros(len(self._model.unknowns)), np.eye(len(self._model.unknowns))[:, self.free]
        changes[self.free] = values
        if not len(self.following):
            return changes, rates
        changes[self.following], rates[self.following] = self._slope @ values, self._slope
        last = np.inf
        for _ in range(_MOST_STEPS):
            strains, of_strains = self._model.strains(self._stations, changes)
            worst = np.abs(strains).max()
            if not _RELIEVED < worst < last / 2:
                break
            changes[self.following] -= np.linalg.lstsq(of_strains[:, self.following], strains, _STRAINING / 10)[0]
            last = worst
        if not worst < _TOLERATED:
            return changes * np.nan, rates
        rates[self.following] -= np.linalg.lstsq(of_strains[:, self.following], of_strains @ rates, _STRAINING / 10)[0]
        return changes, rates

    def _divides(self, rates: Array, least: float) -> bool:
        """Choose which unknowns follow by those rates of the strains, and tell whether that works."""
        if np.isnan(rates).any():
            return False
        last_first = self._buildable[::-1]
        doubtful = np.array([self._model.unknowns[index].doubtful for index in last_first], dtype=bool)
        following = distinct_columns(rates, least, last_first[~doubtful], last_first[doubtful])
        self.following = np.array(sorted(following), dtype=int)
        self.free = np.setdiff1d(self._buildable, self.following)
        self._slope = -np.linalg.lstsq(rates[:, self.following], rates[:, self.free])[0]
        return bool(np.isfinite(self.completed(self._trial())[0]).all())

    def _trial(self) -> Array:
        own = self.free >= len(self._model.dimensions)
        return _TRIAL * np.random.default_rng(0).normal(size=len(self.free)) * own

    def _rates_aside(self) -> Array:
        """Those of a machine with errors whose strains cancel to first order."""
        changes = np.zeros(len(self._model.unknowns))
        changes[self.free] = self._trial()
        changes[self.following] = self._slope @ changes[self.free]
        return self._model.strains(self._stations, changes)[1]
