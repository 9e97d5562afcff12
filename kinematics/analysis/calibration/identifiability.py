"""Which values the measurements determine. The others stay nominal.

With whole poses, some values can stand in for the rest at no cost. With less, they would spoil what was not measured:
one rod of a pair, standing in for both, tilts the platform. There the errors share what the measurements show, and it
is their undetermined combinations that stay nominal.
"""

from typing import NamedTuple

import numpy as np
from scipy.special import chdtrc

from kinematics.analysis.calibration.columns import whole_pose
from kinematics.analysis.calibration.pivoting import best_standing_in, distinct_columns, without_levers
from kinematics.analysis.calibration.problem import Problem
from kinematics.basics.arrays import Array, Indices, Mask, norm
from kinematics.model.building_errors.sources import Category

# A value is determined if its standard deviation, in sizes or radians, is below a limit.
_TIMES_SPREAD = 2.0  # the limit, over the size of the machine's errors
_LEAST_LIMIT = 2e-4  # a usual tolerance
_LIMIT_OF_WHOLE_POSES = 0.01
_LIMIT_IF_NAMED = 0.05
_MOST_LEVER = 3.0  # times its limit: how uncertain the fitting of one value may leave another
_BY_CHANCE = 1e-3  # doubtful values are fitted if noise alone would favour them so much less often than this
_PLAUSIBLE = 5.0  # times the machine's errors: the most that a value may come to which shows only through those
_LEAST_TOLD = 0.05  # of an error's variance: what the measurements must take away for it to share in the fit
_ROUNDING = 1e-8  # of the longest column


class Choice(NamedTuple):
    fitted: Indices
    pulls: Array  # on each of those towards its nominal value: one over the size of the errors, or zero
    open: int  # how many combinations of them only that pull settles


class Chooser:
    """It is asked first at the nominal machine, and again after each fit."""

    def __init__(self, problem: Problem) -> None:
        self._problem, measured = problem, problem.measured
        shares = np.isfinite(measured.values).mean(axis=0)
        often = {each for each, share in zip(measured.columns, shares, strict=True) if share > 0.5}
        self._is_whole = often.issuperset(whole_pose(problem.model.machine))
        free, setup = [problem.model.unknowns[k] for k in problem.mobility.free], len(problem.places)
        self._named = np.array([True] * setup + [each.named for each in free], dtype=bool)
        zeros = [getattr(each.part, "category", None) is Category.ZERO for each in free]
        self._zeros = np.array([False] * setup + zeros, dtype=bool)
        self._distinct: list[int] = []
        self._sharing = np.zeros(problem.count, dtype=bool)
        self._hidden: Mask | None = None  # those that the nominal machine does not show, but its errors may

    def choose(self, wanted: Array, rates: Array, spread: float) -> Choice:
        """`rates` times the values is to meet `wanted`, both over the noise. `spread` is the size of the errors."""
        least = _LIMIT_OF_WHOLE_POSES if self._is_whole else _LEAST_LIMIT
        limit = min(max(_TIMES_SPREAD * spread, least), _LIMIT_IF_NAMED)
        self._distinct = self._told_apart(wanted, rates, np.where(self._named, _LIMIT_IF_NAMED, limit), spread)
        distinct = np.isin(np.arange(self._problem.count), self._distinct)
        others = ~(distinct | self._named | self._problem.doubtful)
        if not self._is_whole and others.any():
            pulls = ~self._named * _TIMES_SPREAD / limit
            some = np.flatnonzero(distinct | others)
            triangle = np.linalg.qr(np.vstack([rates[:, some], np.diag(pulls[some])])).R
            self._sharing[some] |= 1 - (norm(np.linalg.inv(triangle)) * pulls[some]) ** 2 > _LEAST_TOLD
            if (sharing := others & self._sharing).any():
                fitted = np.flatnonzero(distinct | sharing)
                return Choice(fitted, pulls[fitted], int(sharing.sum()))
        return Choice(np.flatnonzero(distinct), np.zeros(distinct.sum()), 0)

    def _told_apart(self, wanted: Array, rates: Array, limits: Array, spread: float) -> list[int]:
        """The set-up comes first, and then the zeros. Those chosen before are preferred, so that the choice settles."""
        problem, rates = self._problem, rates * limits
        order = np.array(list(dict.fromkeys([*self._distinct, *range(problem.count)])), dtype=int)
        hidden = np.zeros(problem.count, dtype=bool) if self._hidden is None else self._hidden & ~problem.of_setup
        doubtful = problem.doubtful | hidden
        tiers = [order[each[order]] for each in (problem.of_setup, self._zeros & ~hidden, ~doubtful, ~hidden, hidden)]
        swappable = ~(doubtful | problem.of_setup | self._zeros)
        usual = best_standing_in(rates, distinct_columns(rates, 1.0, *tiers[:3]), swappable)
        every = distinct_columns(rates, 1.0, *tiers[:2], np.array(usual, dtype=int), *tiers[3:])
        every = without_levers(rates, every[: len(rates) - 1], _MOST_LEVER)
        while hidden[every].any():
            sizes = np.abs(np.linalg.lstsq(rates[:, every], wanted)[0]) * limits[every] * hidden[every]
            if sizes.max() < _PLAUSIBLE * spread:
                break
            del every[int(sizes.argmax())]
        usual = [index for index in every if not doubtful[index]]
        if self._hidden is None:
            shown = distinct_columns(
                rates, _ROUNDING * norm(rates.T).max(initial=0), np.array(usual, dtype=int), *tiers
            )
            self._hidden = ~np.isin(np.arange(problem.count), shown)
        gain = norm(wanted @ np.linalg.qr(rates[:, every]).Q[:, len(usual) :]) ** 2
        is_demanded = len(every) > len(usual) and chdtrc(len(every) - len(usual), gain) < _BY_CHANCE
        return every if is_demanded else usual
