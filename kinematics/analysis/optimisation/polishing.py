"""The local search, by SLSQP: first to a design that passes, and then to the best one near by.

The greatest of several figures has creases, so each figure is instead held below a further variable, which is
minimised.
"""

import warnings
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from scipy.optimize import minimize

from kinematics.analysis.optimisation.ranges import Ranges
from kinematics.analysis.optimisation.trials import Goal, Trial
from kinematics.basics.arrays import Array, Indices

_SPARE = 1e-4  # the margin that is asked of each line, so that there is room to round the dimensions
_AT_LIMIT = 1e-8  # a line with no more margin, such as a redundant cable's, may never have any to spare
_STRIDE = 0.3  # of a range: the unit of the variables, which sets the length of the first step
_TOLERANCE = 1e-5  # of a cost, which is a share of its figure
_PATIENCE = 8  # steps that gain no more than ten times that, after which it stops
_REFUSED = 1.0  # added to every row of a design that cannot be judged
_WAY_BACK = 1 - np.array([0.02, 0.1, 0.3, 0.6])  # from a design that passes to a better one that just fails

Trying = Callable[[Sequence[Array]], list[Trial]]


class _Rows(NamedTuple):
    """Figures that are each to be below one of the further variables, or below zero for the owner −1."""

    of: Callable[[Trial], Array]
    owners: Indices
    floor: float | None  # of those variables


class Polisher:
    def __init__(self, trying: Trying, ranges: Ranges, goal: Goal, step: float) -> None:
        self._trying, self._ranges, self._goal, self._step = trying, ranges, goal, step
        self._known: dict[bytes, Trial] = {}

    def polished(self, start: Trial, steps: int) -> Trial:
        """The best of the designs that it tries."""
        (best,) = self._at([self._ranges.points(start.values)])
        if self._goal.shortfall(best) and not best.fault:
            best = self._descend(best, self._shortfalls(best), steps)
        if not self._goal.shortfall(best):
            best = self._descend(best, self._costs(best), steps)
        return best

    def _lacking(self, start: Trial) -> Callable[[Trial], Array]:
        """What each line lacks, and then the capped aim."""
        aim, cap = self._goal
        spare = np.where(np.abs(start.margins) < _AT_LIMIT, -_AT_LIMIT, _SPARE)
        if cap is None or not start.costs:
            return lambda trial: spare - trial.margins
        return lambda trial: np.concatenate([spare - trial.margins, trial.costs[1 - aim] - cap + _SPARE])

    def _shortfalls(self, start: Trial) -> _Rows:
        lacking = self._lacking(start)
        groups = [*start.groups, *[""] * (len(lacking(start)) - len(start.groups))]
        return _Rows(lacking, np.unique(groups, return_inverse=True)[1], 0.0)

    def _costs(self, start: Trial) -> _Rows:
        lacking, aim = self._lacking(start), self._goal.aim
        owners = np.repeat([0, -1], [len(start.costs[aim]), len(lacking(start))])
        return _Rows(lambda trial: np.concatenate([trial.costs[aim] - start.cost(aim), lacking(trial)]), owners, None)

    def _at(self, points: Sequence[Array]) -> list[Trial]:
        values = [self._ranges.values(point) for point in points]
        new = [each for each in values if each.tobytes() not in self._known]
        self._known |= {trial.values.tobytes(): trial for trial in self._trying(new)}
        return [self._known[each.tobytes()] for each in values]

    def _best(self) -> Trial:
        return min(self._known.values(), key=self._goal.rank)

    def _descend(self, start: Trial, rows: _Rows, steps: int) -> Trial:
        count, origin, first = len(self._ranges), self._ranges.points(start.values), rows.of(start)
        owning = (rows.owners[:, None] == np.arange(rows.owners.max() + 1)).astype(float)
        weights = np.concatenate([np.zeros(count), np.ones(owning.shape[1])])
        merits: list[float] = []

        def point_of(z: Array) -> Array:
            return np.clip(origin + _STRIDE * z[:count], 0, 1)

        def figures(trial: Trial) -> Array | None:
            is_alike = trial.groups == start.groups and bool(trial.costs or not start.costs)
            return rows.of(trial) if is_alike else None

        def room(z: Array) -> Array:
            found = figures(*self._at([point_of(z)]))
            spare: Array = owning @ z[count:] - (np.maximum(first, 0) + _REFUSED if found is None else found)
            return spare

        def slopes(z: Array) -> Array:
            point = point_of(z)
            moves = np.where(point + self._step <= 1, self._step, -self._step)
            here, *beside = map(figures, self._at([point, *(point + np.diag(moves))]))
            changes = [0 * first if here is None or each is None else each - here for each in beside]
            return np.hstack([-_STRIDE * np.column_stack(changes) / moves, owning])

        def stop_if_stalled(z: Array) -> None:
            merits.append(float(weights @ z - 10 * min(room(z).min(), 0)))
            if len(merits) > _PATIENCE and min(merits[:-_PATIENCE]) - min(merits) < 10 * _TOLERANCE:
                raise _Stalled(z)

        tops = [first[column > 0].max(initial=-np.inf if rows.floor is None else rows.floor) for column in owning.T]
        bounds = [*zip(-origin / _STRIDE, (1 - origin) / _STRIDE, strict=True), *[(rows.floor, None)] * len(tops)]
        try:
            with warnings.catch_warnings():
                warnings.filterwarnings("ignore", "Values in x were outside bounds")  # by rounding
                end = minimize(  # type: ignore[call-overload]  # its stubs allow no constraint that is a vector
                    lambda z: weights @ z,
                    np.concatenate([np.zeros(count), tops]),
                    jac=lambda z: weights,
                    method="SLSQP",
                    bounds=bounds,
                    constraints={"type": "ineq", "fun": room, "jac": slopes},
                    callback=stop_if_stalled,
                    options={"maxiter": steps, "ftol": _TOLERANCE},
                ).x
        except _Stalled as stalled:
            (end,) = stalled.args
        if np.isfinite(end).all():
            self._step_back(point_of(end))
        return self._best()

    def _step_back(self, end: Array) -> None:
        """SLSQP comes at a limit from beyond it, so its last design may just fail."""
        (last,), best = self._at([end]), self._best()
        if self._goal.shortfall(last) and not self._goal.shortfall(best):
            passing = self._ranges.points(best.values)
            self._at([passing + share * (end - passing) for share in _WAY_BACK])


class _Stalled(Exception):
    """Holds the last variables. SLSQP's own way to stop from a callback came only with scipy 1.17."""
