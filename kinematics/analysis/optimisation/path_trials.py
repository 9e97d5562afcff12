"""Judging how nearly one linkage traces the points, and the least-squares descent from it."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy.interpolate import CubicSpline
from scipy.optimize import least_squares

from kinematics.analysis.optimisation.ranges import Ranges
from kinematics.analysis.optimisation.result import Trace
from kinematics.analysis.optimisation.running import UNFIT, Shared
from kinematics.analysis.requirements import Line, Worst, check
from kinematics.analysis.requirements.lines import judged, title_of
from kinematics.basics.arrays import Array, Indices
from kinematics.machine.machine import Machine
from kinematics.machine.tracing import Tracing
from kinematics.model.family import Changes
from kinematics.model.limits import ON_LIMIT

_SPARE = 2e-3  # the margin that is asked of the crank and of each limit; a penalty always gives a little
_PENALTY = 10.0  # sizes of miss that count as much as a whole margin lacking
_REFUSED = 1e3  # in sizes: the miss of what is no linkage
_FIRST_MATCHES = 3  # places on the curve that are tried for the first point
_WEIGHTLESS: Changes = {("mass",): None, ("load",): None}  # a path needs neither, and they take most of the time
_STEP = 1e-6  # of a range, for slopes


@dataclass(frozen=True, eq=False)
class Fit:
    values: Array  # as written
    residuals: Array | None  # in sizes: each point's x and y, and then the penalties. None if it is no linkage
    miss: float = math.inf  # RMS
    passes: bool = False
    tried: int = 1

    @property
    def cost(self) -> float:
        return math.inf if self.residuals is None else float(self.residuals @ self.residuals)


class PathProblem(Shared):
    def __init__(self, machine: Machine, ranges: Ranges, joint: str, points: Array, angles: Array | None) -> None:
        self.machine, self.ranges, self.joint, self.points, self.angles = machine, ranges, joint, points, angles
        self._judged = machine if machine.spec.requirements else machine.edited(_WEIGHTLESS)

    def tried(self, values: Array) -> Fit:
        try:
            with np.errstate(all="ignore"):
                machine = self.ranges.applied(self._judged, values)
                tracing = Tracing(machine, self.joint)
                trace = self.trace(tracing)
                margins = np.array([tracing.freedom, *tracing.slack(), *_sheet_margins(machine)])
        except UNFIT:
            return Fit(values, None)
        errors = (trace.reached - trace.wanted).ravel() / math.sqrt(len(trace.wanted))
        residuals = np.concatenate([errors / self.machine.family.size, _PENALTY * (_SPARE - margins).clip(0)])
        if not np.isfinite(residuals).all():
            return Fit(values, None)
        return Fit(values, residuals, float(np.linalg.norm(errors)), bool(margins.min() >= 0))

    def trace(self, tracing: Tracing) -> Trace:
        angles = _matched(tracing, self.points) if self.angles is None else self.angles
        curve, reached = (np.column_stack([each.real, each.imag]) for each in (tracing.curve, tracing.at(angles)))
        timed = self.angles is not None
        return Trace(joint=self.joint, curve=curve, wanted=self.points, reached=reached, angles=angles, timed=timed)

    def descended(self, start: Fit, free: Indices, steps: int) -> Fit:
        """By scipy's trust-region method, in the `free` dimensions."""
        assert start.residuals is not None
        refused, point, tried = np.full(len(start.residuals), _REFUSED), self.ranges.points(start.values), 0

        def fit_at(shifted: Array) -> Fit:
            point[free] = shifted - 1
            return self.tried(self.ranges.values(point))

        def residuals(shifted: Array) -> Array:
            nonlocal tried
            tried, found = tried + 1, fit_at(shifted).residuals
            return found if found is not None and found.shape == refused.shape else refused

        # It runs from 1 to 2, since scipy takes its steps for slopes as a share of each value.
        first = 1 + point[free].clip(0, 1)
        end = least_squares(
            residuals,
            first,
            bounds=(1, 2),
            x_scale=0.02,
            diff_step=np.full(len(first), _STEP),
            ftol=1e-4,
            max_nfev=steps,
        )
        found = fit_at(end.x)
        return Fit(found.values, found.residuals, found.miss, found.passes, tried)


def _sheet_margins(machine: Machine) -> list[float]:
    """A line that is just at its limit may have no more to give, so it is asked for none."""
    lines = check(machine, rough=True).lines.values() if machine.spec.requirements else ()
    return [_SPARE if line.passed and line.margin < ON_LIMIT else line.margin for line in lines]


def turning_lines(machine: Machine, tracing: Tracing) -> Iterator[Line]:
    """Whether the crank turns, and whether each limit holds on the way."""

    def line(name: str, title: str, margin: float, needed: str) -> Line:
        words = needed, needed if margin >= -ON_LIMIT else "not so"
        fields = {"name": name, "title": title, "words": words, "passed": margin >= -ON_LIMIT}
        return judged(0.0, margin, margin, margin, Worst.at(machine.home), **fields)

    yield line("crank", "The crank turns", tracing.freedom, "fully" if tracing.closed else "through its range")
    for coordinate, slack in zip(machine.limits.coordinates, tracing.slack().tolist(), strict=True):
        if math.isfinite(slack):
            title = f"{title_of(coordinate)}, as the crank turns"
            yield line(f"{coordinate.name}.turning", title, slack, "in range")


def _matched(tracing: Tracing, points: Array) -> Array:
    """The crank angles at which the curve comes nearest to the points in their order, turning either way."""
    wanted, curve, angles = points[:, 0] + 1j * points[:, 1], tracing.curve, tracing.angles
    squares, count = np.abs(curve - wanted[:, None]) ** 2, len(curve) - 1
    orders = np.array([np.arange(count + 1), np.arange(count, -1, -1)])
    if tracing.closed:
        first = squares[0, :count]
        dips = np.flatnonzero((first <= np.roll(first, 1)) & (first <= np.roll(first, -1)))
        seams = dips[first[dips].argsort()[:_FIRST_MATCHES]]
        orders = ((seams[:, None, None] + orders) % count).reshape(-1, count + 1)
    nearest = angles[_in_order(squares, orders)]
    spline = CubicSpline(angles, np.append(curve[:-1], curve[0]) if tracing.closed else curve)
    spacing, found = angles[1] - angles[0], nearest
    for _ in range(4):  # Newton's method, between the samples on each side
        at = angles[0] + (found - angles[0]) % math.tau if tracing.closed else found
        gap, slope, bend = spline(at) - wanted, spline(at, 1), spline(at, 2)
        speed = np.abs(slope) ** 2
        step = (gap * slope.conj()).real / np.maximum(speed + (gap * bend.conj()).real, speed / 4 + 1e-300)
        found = (found - step).clip(nearest - spacing, nearest + spacing)
        found = found if tracing.closed else found.clip(angles[0], angles[-1])
    return found


def _in_order(squares: Array, orders: Indices) -> Indices:
    """The sample for each point, with the least sum of squares (points, samples), in one of the orders (n, samples)."""
    totals = squares[:, orders]
    for point in range(1, len(totals)):
        totals[point] += np.minimum.accumulate(totals[point - 1], axis=-1)
    order, places = int(totals[-1].min(axis=-1).argmin()), [orders.shape[1]]
    for total in totals[::-1, order]:
        places.append(int(total[: places[-1] + 1].argmin()))
    chosen: Indices = orders[order, places[:0:-1]]
    return chosen
