"""The least-squares fit, of as many unknowns as the measurements determine and to the rows that agree."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np
from scipy.optimize import least_squares

from kinematics.analysis.calibration.identifiability import Choice, Chooser
from kinematics.analysis.calibration.noise import Linearised, Regression, Weighting
from kinematics.analysis.calibration.problem import Problem
from kinematics.analysis.result import Progress
from kinematics.basics.arrays import Array, Mask, norm, solved

_MOST_ROUNDS, _PLAIN_STEPS, _MOST_EVALUATIONS = 8, 6, 25
_SAME_NOISE = 0.15
_CONVERGED = 1e-3  # a step of this many standard deviations
_LEAST_SCALE = 1e-3  # of the noise that was assumed, for a table that is met exactly
_LONE = 1e-6  # a row whose leverage is this close to 1 cannot be predicted from the others


class Fit(NamedTuple):
    values: Array
    choice: Choice  # of the values that are fitted; the others are zero
    kept: Mask  # the rows that were fitted to
    slips: Mask  # the rows that look mistyped
    sigmas: Array  # of the cells, by which they were weighed
    scores: Array  # each cell's residual in standard deviations


def fit(problem: Problem, progress: Progress, *, keep_all: bool) -> Fit:
    """What is determined, the weights and the slips each depend on the fit, so all are found in turns."""
    weighting, chooser = Weighting(problem.measured, problem.observer.scales), Chooser(problem)
    values: Array = np.zeros(problem.count)
    found: Fit | None = None
    robust: Regression | None = None
    for turn in range(_MOST_ROUNDS):
        pause = partial(progress, 1 - 0.6**turn)
        pause()
        residuals, rates, *_ = problem.at(values)
        wanted = rates @ values - residuals
        linear = Linearised(wanted, rates, problem.of_setup, weighting)
        robust, usable = linear.without_slips(robust), np.asarray(np.isfinite(residuals).any(axis=1))
        used = linear.regression(usable, robust) if keep_all else robust
        cells, sigmas = np.isfinite(residuals) & used.kept[:, None], used.noise.sigmas
        choice = chooser.choose((wanted / sigmas)[cells], (rates / sigmas[..., None])[cells], used.spread)
        new = Fit(values, choice, used.kept, usable & ~robust.kept, sigmas, robust.scores)
        if found and _is_same(found, new):
            return new._replace(choice=found.choice, sigmas=found.sigmas)
        values = _minimised(problem, values, choice, cells, sigmas, pause)
        found = new._replace(values=values, kept=used.kept & np.isfinite(problem.at(values).residuals).any(axis=1))
    assert found
    return found


def _is_same(old: Fit, new: Fit) -> bool:
    same = np.array_equal(old.choice.fitted, new.choice.fitted) and np.array_equal(old.kept, new.kept)
    return same and bool(np.abs(new.sigmas / old.sigmas - 1).max() < _SAME_NOISE)


def _weighed_rates(rates: Array, choice: Choice, cells: Mask, sigmas: Array) -> Array:
    """Of the cells, and then of the pulls."""
    return np.vstack([rates[cells][:, choice.fitted] / sigmas[cells][:, None], np.diag(choice.pulls)])


def _minimised(
    problem: Problem, values: Array, choice: Choice, cells: Mask, sigmas: Array, pause: Callable[[], None]
) -> Array:
    fitted, pulls, _ = choice

    def whole(own: Array) -> Array:
        full = np.zeros(problem.count)
        full[fitted] = own
        return full

    def residuals(own: Array) -> Array:
        pause()
        return np.concatenate([(problem.at(whole(own)).residuals / sigmas)[cells], pulls * own])

    def rates(own: Array) -> Array:
        return _weighed_rates(problem.at(whole(own)).rates, choice, cells, sigmas)

    best = values[fitted]
    if np.isnan(residuals(best)).any():
        best = np.zeros(len(fitted))
        cells = cells & np.isfinite(problem.at(whole(best)).residuals)
    if not len(fitted):
        return whole(best)
    # Weak directions lie in curved valleys. Full Gauss–Newton steps cut across them, where a trust region would creep.
    here, least = best, norm(residuals(best))
    for _ in range(_PLAIN_STEPS):
        step = -np.linalg.lstsq(rates(here), residuals(here))[0]
        if norm(rates(here) @ step) < _CONVERGED or np.isnan(residuals(here := here + step)).any():
            break
        if norm(residuals(here)) < least:
            best, least = here, norm(residuals(here))

    return whole(least_squares(residuals, best, rates, ftol=1e-6, max_nfev=_MOST_EVALUATIONS).x)


class Statistics(NamedTuple):
    root: Array  # (values, fitted): times its transpose, the covariance of the values
    held_out: Array  # each residual as it would be if its row were left out of the fit
    noise: Array  # (rows, columns)


def statistics(problem: Problem, found: Fit) -> Statistics:
    residuals, rates, *_ = problem.at(found.values)
    cells = np.isfinite(residuals) & found.kept[:, None]
    weighed = np.where(cells, residuals / found.sigmas, 0.0)
    basis = np.linalg.qr(_weighed_rates(rates, found.choice, cells, found.sigmas)).Q
    basis, fitted = basis[: cells.sum()], found.choice.fitted
    scale = np.sqrt((weighed**2).sum() / max(cells.sum() - (basis**2).sum(), 1))
    root = np.zeros((problem.count, len(fitted)))
    noise = max(scale, _LEAST_SCALE) * found.sigmas
    root[fitted] = np.linalg.inv(np.linalg.qr(_weighed_rates(rates, found.choice, cells, noise)).R)
    by_row = np.zeros((*cells.shape, len(fitted)))
    by_row[cells] = basis
    rests = np.eye(cells.shape[1]) - by_row @ by_row.mT
    held_out = solved(rests, weighed[..., None])[..., 0] * found.sigmas
    predictable = np.linalg.eigvalsh(rests)[:, :1] > _LONE
    return Statistics(root, np.where(cells & predictable, held_out, np.nan), noise)
