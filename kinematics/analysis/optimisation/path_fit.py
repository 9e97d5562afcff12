"""Fitting a linkage's dimensions so that one of its points follows given points: least squares from many starts."""

import math
from collections.abc import Callable
from concurrent.futures import Executor
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from kinematics.analysis.optimisation.default_ranges import fitting_ranges
from kinematics.analysis.optimisation.path_points import checked_points
from kinematics.analysis.optimisation.path_trials import Fit, PathProblem, turning_lines
from kinematics.analysis.optimisation.ranges import Ranges, Vary
from kinematics.analysis.optimisation.result import Aimed, Optimum
from kinematics.analysis.optimisation.running import Runner, candidate, check_settings
from kinematics.analysis.requirements import check
from kinematics.analysis.result import Progress, no_progress
from kinematics.basics.arrays import Array, Indices, wrapped
from kinematics.basics.errors import NoAnswer
from kinematics.basics.units import Kind
from kinematics.machine.cranks import turns_fully
from kinematics.machine.machine import Machine
from kinematics.machine.tracing import Tracing, traced_joint

MISS = "miss"
_SCREENED, _STARTS = 300, 8  # at the usual effort
_SPREADS = 0.02, 0.25  # of a range: how far the screened designs lie from the given one
_STEPS, _ROUNDS = 12, 5  # of a descent at once, between which it can be cancelled and the worse half is dropped
_EXACT = 2e-5  # in sizes: a miss that no other design need better
_PROBE = 1e-3  # of a range, to see whether a dimension matters
_FINER = 2  # places more than the optimiser's, since a path shows every one


def fit_path(
    machine: Machine,
    points: ArrayLike,
    angles: ArrayLike | None = None,
    *,
    joint: str | None = None,
    vary: Vary | None = None,
    seed: int = 0,
    effort: float = 1.0,
    executor: Executor | None = None,
    progress: Progress = no_progress,
    preview: Callable[[Optimum], None] | None = None,
) -> Optimum:
    """The linkage whose `joint` misses the points (n, 2) least, while its crank turns and its limits hold.

    It must be at each point at that one of the crank's `angles` or, without them, pass the points in their order. By
    default the joint is its traced point, and all its dimensions vary. The rest is as for `optimise`.
    """
    check_settings(seed, effort)
    if not machine.family.has_one_crank:
        raise ValueError(f"{machine.name} is not a planar linkage on one crank, so it has no path to fit.")
    points, angles = checked_points(points, angles)
    ranges = Ranges(machine, fitting_ranges(machine, points) if vary is None else vary)
    problem = PathProblem(machine, ranges, traced_joint(machine, joint), points, _within_limits(machine, angles))
    screened, starts = math.ceil(_SCREENED * effort), math.ceil(_STARTS * effort)
    runner = Runner(executor, progress, preview, screened + (2 * starts + _ROUNDS) * _STEPS * len(ranges))
    return _Fitting(problem, runner).run(np.random.default_rng(seed), screened, starts)


def _within_limits(machine: Machine, angles: Array | None) -> Array | None:
    lower, upper = machine.limits.drive_ranges[0].tolist()
    if angles is None or turns_fully(machine):
        return angles
    inside = wrapped(angles, (lower + upper) / 2)
    for row in np.flatnonzero((inside < lower - 1e-9) | (inside > upper + 1e-9))[:1]:
        angle, least, most = map(machine.digits(Kind.ANGLE).quoted, (angles[row], lower, upper))
        raise ValueError(
            f"Point {row + 1} is at a crank angle of {angle}, beyond the drive's limits, {least} to {most}."
        )
    return inside


def _rank(fit: Fit) -> tuple[bool, float]:
    return not fit.passes, fit.miss if fit.passes else fit.cost


class _Fitting:
    def __init__(self, problem: PathProblem, runner: Runner) -> None:
        self._problem, self._ranges, self._runner = problem, problem.ranges, runner
        self._before = problem.tried(problem.ranges.before)
        self._best: Fit | None = None  # rounded
        self._tried = 0

    def run(self, random: np.random.Generator, screened: int, starts: int) -> Optimum:
        """The given design is descended from first, so that of many exact fits one near to it is found."""
        ranges = self._ranges
        origin = ranges.points(ranges.before).clip(0, 1)
        (given,) = self._try([origin])
        free = self._mattering(given, origin)
        self._descend([given], free)
        if not self._is_exact():
            spreads = np.geomspace(*_SPREADS, screened)[:, None] * np.isin(np.arange(len(ranges)), free)
            others = self._try(list(origin + spreads * random.standard_normal(spreads.shape)))
            self._descend(sorted(others, key=lambda fit: fit.cost)[:starts], free)
        if self._best is None:
            raise NoAnswer("No values in these ranges give a linkage that can be assembled.")
        return self._optimum(finished=True)

    def _try(self, points: list[Array]) -> list[Fit]:
        self._tried += len(points)
        return self._runner.map(self._problem.tried, map(self._ranges.values, points))

    def _mattering(self, given: Fit, origin: Array) -> Indices:
        """The dimensions that change the path or a limit. The others, such as another traced point, are left alone."""
        beside = self._try(list(origin + np.diag(np.where(origin < 0.5, _PROBE, -_PROBE))))
        matters = [not math.isclose(each.cost, given.cost, rel_tol=1e-10) for each in beside]
        return np.flatnonzero(matters) if any(matters) and given.residuals is not None else np.arange(len(origin))

    def _is_exact(self) -> bool:
        best = self._best
        return bool(best and best.passes and best.miss < _EXACT * self._problem.machine.family.size)

    def _descend(self, fits: list[Fit], free: Indices) -> None:
        fits = [each for each in fits if each.residuals is not None]
        self._keep(fits)
        for _ in range(_ROUNDS):
            if not fits or self._is_exact():
                return
            work = partial(self._problem.descended, free=free, steps=_STEPS)
            ends = self._runner.map(work, fits, _STEPS * len(free))
            self._tried += sum(each.tried for each in ends)
            self._keep(ends)
            moving = [end for start, end in zip(fits, ends, strict=True) if end.cost < 0.99 * start.cost]
            fits = sorted(moving, key=lambda fit: fit.cost)[: max(len(fits) // 2, min(len(fits), 2))]

    def _keep(self, fits: list[Fit]) -> None:
        if fits:
            rounded = self._problem.tried(self._ranges.rounded(min(fits, key=_rank).values, _FINER))
            if rounded.residuals is not None and (self._best is None or _rank(rounded) < _rank(self._best)):
                self._best = rounded
                self._runner.announce(partial(self._optimum, finished=False))

    def _optimum(self, finished: bool) -> Optimum:
        problem, best = self._problem, self._best
        assert best is not None
        machine = self._ranges.applied(problem.machine, best.values)
        tracing = Tracing(machine, problem.joint)
        lines = [*turning_lines(machine, tracing), *check(machine, sizing=False).tightest.values()]
        found = candidate(
            self._ranges, best.values, machine, {MISS: best.miss}, lines, notes=(), trace=problem.trace(tracing)
        )
        return Optimum(
            aims=(Aimed(name=MISS, title="RMS miss", unit=machine.units.symbol(Kind.LENGTH)),),
            varied=self._ranges.records(),
            designs=(found,),
            before={MISS: self._before.miss},
            passed_before=self._before.passes,
            tried=self._tried,
            finished=finished,
        )
