"""How noisy the measurements are, how large the machine's errors, and which rows do not belong.

All of it is judged on the linearised problem, with the errors taken as draws from one normal distribution whose width
is estimated too (empirical Bayes). That works however many of them the measurements leave open.
"""

from typing import NamedTuple

import numpy as np
from scipy.special import stdtrit

from kinematics.analysis.calibration.measurements import Measurements
from kinematics.basics.arrays import Array, Mask, norm

_LEAST_NOISE = 1e-9  # in sizes and radians: the accuracy of a closed pose
_MOST_CONTRAST = 100  # between the noise of two columns that is estimated, lest an exact one swamp the rest
_FEWEST = 4  # degrees of freedom, from which a noise is estimated on its own
_LENT = 10  # degrees of freedom that the columns of its sort lend to each column's estimate
_SPREADS = 1e-7, 0.1  # the bounds on the width of the errors
_SETTLED, _MOST_STEPS = 0.03, 20
_DOUBTFUL = 3.5  # robust standard deviations, from which a row is set aside for a closer look
_LEAST_SCORE = 5.0  # a residual that is smaller than this is never called a slip, since no model is exact
_FALSE_ALARMS = 1e-3  # the chance that a table of sound rows has one called a slip
_IMMATERIAL = 0.01  # of the nominal machine's usual misfit
_MOST_SLIPS = 0.25  # of the rows


class Noise(NamedTuple):
    sigmas: Array  # (rows, columns), in sizes and radians
    freedoms: Array  # on how many degrees of freedom each rests


class Weighting:
    """Stated sigmas fix how the cells compare, and the residuals their common scale. Others go by their columns."""

    def __init__(self, measured: Measurements, scales: Array) -> None:
        self._stated = np.isfinite(measured.sigmas)
        self._relative = np.where(self._stated, measured.sigmas / scales, 1.0) / np.sqrt(measured.weights)[:, None]
        sorts = [(each.sort, each.kind) for each in measured.columns]
        self._alike = np.array([[one == other for other in sorts] for one in sorts], dtype=float)

    def noise(self, residuals: Array, freedoms: Array) -> Noise:
        """`freedoms` is each cell's share of the degrees of freedom, and zero for one that does not count."""
        squares = np.where(freedoms > 0, residuals / self._relative, 0.0) ** 2
        stated, tiny = self._stated, 1e-300
        own_squares, own = (np.where(stated, 0.0, each).sum(axis=0) for each in (squares, freedoms))
        pooled = (np.where(freedoms > 0, residuals, 0.0) ** 2).sum() / (freedoms.sum() + tiny)
        pooled = own_squares.sum() / own.sum() if own.sum() >= _FEWEST else pooled
        shared = self._alike @ own
        of_sorts = np.where(shared >= _FEWEST, self._alike @ own_squares / (shared + tiny), pooled)
        variances = (own_squares + _LENT * of_sorts) / (own + _LENT)
        variances = np.maximum(variances, variances.max() / _MOST_CONTRAST**2)
        counted = np.where(shared >= _FEWEST, np.minimum(own + _LENT, shared), freedoms.sum())
        common = freedoms[stated].sum()
        factor = squares[stated].sum() / common if common >= _FEWEST else 1.0
        factor = max(factor, (_LEAST_NOISE / self._relative[stated].min(initial=np.inf)) ** 2)
        sigmas = self._relative * np.sqrt(np.where(stated, factor, np.maximum(variances, _LEAST_NOISE**2)))
        return Noise(sigmas, np.where(stated, max(common, _FEWEST), np.maximum(counted, 1.0)))


class Regression(NamedTuple):
    kept: Mask  # the rows that it was fitted to
    noise: Noise
    spread: float  # the standard deviation of the machine's errors
    residuals: Array
    scores: Array  # each residual over its own standard deviation


class Linearised:
    """`wanted` (rows, columns) is to be met by `rates` times the unknowns. The `loose` ones may be of any size."""

    def __init__(self, wanted: Array, rates: Array, loose: Mask, weighting: Weighting) -> None:
        self._known = np.isfinite(wanted)
        self._wanted, self._rates = np.nan_to_num(wanted), np.where(self._known[..., None], rates, 0.0)
        self._loose, self._weighting = loose, weighting
        self._usual = float(np.median(np.abs(wanted[self._known])))

    def regression(self, kept: Mask, start: Regression | None = None) -> Regression:
        """MacKay's iteration for the noise and the spread."""
        cells = self._known & kept[:, None]
        noise = start.noise if start else self._weighting.noise(self._wanted / 10, cells.astype(float))
        spread = start.spread if start else float(np.clip(self._usual, *_SPREADS))
        for _ in range(_MOST_STEPS):
            widths = np.where(self._loose, 1.0, spread)
            scaled = self._rates * widths / noise.sigmas[..., None]
            left, values, right = np.linalg.svd(scaled[cells], full_matrices=False)
            shares = values**2 / (1 + values**2)
            draws = ((self._wanted / noise.sigmas)[cells] @ left * values / (1 + values**2)) @ right
            residuals = self._wanted - self._rates @ (widths * draws)
            freedoms = np.zeros(cells.shape)
            freedoms[cells] = np.maximum(1 - left**2 @ shares, 1e-9)
            before, noise = noise, self._weighting.noise(residuals, freedoms)
            told = max(float((shares @ right**2)[~self._loose].sum()), 1e-12)
            last, spread = spread, float(np.clip(spread * norm(draws[~self._loose]) / np.sqrt(told), *_SPREADS))
            if max(np.abs(noise.sigmas / before.sigmas - 1).max(), abs(spread / last - 1)) < _SETTLED:
                break
        along = scaled[~kept] @ right.T
        freedoms[~kept] = 1 + norm(along / np.sqrt(1 + values**2)) ** 2 + norm(scaled[~kept] - along @ right) ** 2
        scores = np.abs(residuals) / (noise.sigmas * np.sqrt(np.maximum(freedoms, 1e-9)))
        return Regression(kept, noise, spread, residuals, np.where(self._known, scores, 0.0))

    def without_slips(self, start: Regression | None = None) -> Regression:
        """The worst rows are set aside until the rest agree, and then each comes back that the rest can explain."""
        usable = np.asarray(self._known.any(axis=1))
        found, spare = self.regression(usable, start), max(int(_MOST_SLIPS * usable.sum()), 1)
        while spare and found.kept.sum() > 2:
            doubts = self._doubts(found)
            worst = np.argsort(-doubts)[:spare]
            worst = worst[doubts[worst] >= max(_DOUBTFUL, 0.6 * doubts.max())]
            if not len(worst):
                break
            found, spare = (
                self.regression(found.kept & ~np.isin(np.arange(len(usable)), worst), found),
                spare - len(worst),
            )
        while True:
            limits = -stdtrit(found.noise.freedoms, _FALSE_ALARMS / 2 / self._known.sum())
            slips = (found.scores > np.maximum(limits, _LEAST_SCORE)) & self._known
            slips &= np.abs(found.residuals) > _IMMATERIAL * self._usual
            if not (back := usable & ~found.kept & ~slips.any(axis=1)).any():
                return found
            found = self.regression(found.kept | back, found)

    def _doubts(self, found: Regression) -> Array:
        """Each kept row's worst score, beside the median of its column's."""
        doubts = np.zeros(found.scores.shape)
        for column, cells in enumerate((self._known & found.kept[:, None]).T):
            if cells.any():
                scores = found.scores[cells, column]
                material = np.abs(found.residuals[cells, column]) > max(_IMMATERIAL * self._usual, _LEAST_NOISE)
                doubts[cells, column] = material * scores / np.clip(np.median(scores) / 0.6745, 1e-6, 1.0)
        worst: Array = doubts.max(axis=1)
        return worst
