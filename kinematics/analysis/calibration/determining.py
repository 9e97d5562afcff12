"""Which values the measurements determine. The others stay nominal."""

import numpy as np
from scipy.special import chdtrc

from kinematics.analysis.calibration.columns import whole_pose
from kinematics.analysis.calibration.pivoting import best_standing_in, distinct_columns, without_levers
from kinematics.analysis.calibration.problem import Problem
from kinematics.basics.arrays import Array, Indices, Mask, norm

# A value is fitted if its standard deviation, in sizes or radians, is below a limit. That is a multiple of the
# machine's errors, since a value that is known less well only spoils whatever was not measured.
_TIMES_SPREAD = 2.0
_LEAST_LIMIT = 2e-4  # a usual tolerance
_LIMIT_OF_WHOLE_POSES = 0.01  # where all is measured, there is nothing to spoil
_LIMIT_IF_NAMED = 0.05
_MOST_LEVER = 3.0  # times its limit: how uncertain the fitting of one value may leave another
_BY_CHANCE = 1e-3  # doubtful values are fitted if noise alone would favour them so much less often than this
_PLAUSIBLE = 5.0  # times the machine's errors: the most that a value may come to which shows only through those
_ROUNDING = 1e-8  # of the longest column


class Chooser:
    """It is asked first at the nominal machine, and again after each fit."""

    def __init__(self, problem: Problem) -> None:
        self._problem, measured = problem, problem.measured
        shares = np.isfinite(measured.values).mean(axis=0)
        often = {each for each, share in zip(measured.columns, shares, strict=True) if share > 0.5}
        self._least = _LIMIT_OF_WHOLE_POSES if often.issuperset(whole_pose(problem.model.machine)) else _LEAST_LIMIT
        self._named = [True] * len(problem.places) + [problem.model.unknowns[k].named for k in problem.mobility.free]
        self._chosen: list[int] = []
        self._hidden: Mask | None = None  # those that the nominal machine does not show, but its errors may

    def choose(self, wanted: Array, rates: Array, spread: float) -> Indices:
        """`rates` times the values is to meet `wanted`, both over the noise. `spread` is the size of the errors.

        The set-up comes first. Those that were chosen before are preferred, so that the choice settles.
        """
        problem = self._problem
        usual_limit = min(max(_TIMES_SPREAD * spread, self._least), _LIMIT_IF_NAMED)
        rates = rates * (limits := np.where(self._named, _LIMIT_IF_NAMED, usual_limit))
        order = np.array(list(dict.fromkeys([*self._chosen, *range(problem.count)])), dtype=int)
        hidden = np.zeros(problem.count, dtype=bool) if self._hidden is None else self._hidden & ~problem.of_setup
        doubtful = problem.doubtful | hidden
        tiers = [order[each[order]] for each in (problem.of_setup, ~doubtful, ~hidden, hidden)]
        usual = best_standing_in(rates, distinct_columns(rates, 1.0, *tiers[:2]), ~doubtful & ~problem.of_setup)
        every = distinct_columns(rates, 1.0, tiers[0], np.array(usual, dtype=int), *tiers[2:])
        every = without_levers(rates, every[: len(rates) - 1], _MOST_LEVER)
        while hidden[every].any():
            sizes = np.abs(np.linalg.lstsq(rates[:, every], wanted)[0]) * limits[every] * hidden[every]
            if sizes.max() < _PLAUSIBLE * spread:
                break
            del every[int(sizes.argmax())]
        usual = [index for index in every if not doubtful[index]]
        gain = norm(wanted @ np.linalg.qr(rates[:, every]).Q[:, len(usual) :]) ** 2
        is_demanded = len(every) > len(usual) and chdtrc(len(every) - len(usual), gain) < _BY_CHANCE
        self._chosen = every if is_demanded else usual
        if self._hidden is None:
            shown = distinct_columns(rates, _ROUNDING * norm(rates.T).max(), np.array(usual, dtype=int), *tiers)
            self._hidden = ~np.isin(np.arange(problem.count), shown)
        return np.array(sorted(self._chosen), dtype=int)
