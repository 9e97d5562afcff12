"""Paths: the pose as a smooth function of time, made from rows, key poses or sinusoids."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from kinematics.basics.arrays import Array
from kinematics.model.schema import LARGEST
from kinematics.text.table_parser import MOST_ROWS

STEP = 0.01  # seconds between the rows of a path that is not given row by row
SHORTEST_STEP = 1e-12


class PoseMotion(NamedTuple):
    """Each has shape (..., pose)."""

    pose: Array
    rate: Array
    acceleration: Array


@dataclass(frozen=True, eq=False)
class PosePath:
    time: Array  # (rows,): the moments that get a row of results
    after: Callable[[Array], PoseMotion]  # given seconds since the first row, so that a large clock loses no digits
    cut: str = ""  # why the path ends before it was meant to


def timed_rows(time: ArrayLike, values: ArrayLike, place: Callable[[int], str] | None = None) -> tuple[Array, Array]:
    """Times (n,) and values (n, k) as arrays, or a `ValueError` that names the faulty row by `place`."""
    place = place or (lambda row: f"Row {row + 1}")
    times, rows = np.array(time, dtype=float), np.array(values, dtype=float)
    if times.ndim != 1 or rows.ndim != 2 or not 0 < len(times) == len(rows):
        raise ValueError(f"Times of shape {times.shape} and rows of shape {rows.shape}; give (n,) and (n, values).")
    for row in np.flatnonzero(~(np.abs(np.column_stack([times, rows])) <= LARGEST).all(axis=1))[:1].tolist():
        raise ValueError(f"{place(row)} holds a value that is not a finite number below {LARGEST:g}.")
    for row in np.flatnonzero(np.diff(times - times[0]) < SHORTEST_STEP)[:1].tolist():
        before, after = times[row : row + 2]
        raise ValueError(f"{place(row + 1)} is at {after:.15g} s, after {before:.15g} s. The time must increase.")
    return times, rows


def even_times(start: float, end: float, step: float) -> Array:
    """From start to end by `step`. The last step is as short or long as it takes to end there."""
    if not (SHORTEST_STEP <= step <= LARGEST and 0 <= end - start <= LARGEST):
        raise ValueError(f"A path of {end - start:g} s in steps of {step:g} s: both must be positive.")
    steps = max(round((end - start) / step), end > start)
    if steps + 1 > MOST_ROWS:
        raise ValueError(f"That makes {steps + 1:,} rows; the limit is {MOST_ROWS:,}. Take a longer time step.")
    return np.append(start + step * np.arange(steps), end)


def _spline(times: Array, poses: Array, ends: str) -> Callable[[Array], PoseMotion]:
    from scipy.interpolate import CubicSpline

    if len(times) == 1:
        return _stopping(times, poses)
    curve = CubicSpline(times - times[0], poses, bc_type="clamped" if ends == "rest" else "not-a-knot")
    return lambda elapsed: PoseMotion(curve(elapsed), curve(elapsed, 1), curve(elapsed, 2))


def _stopping(times: Array, poses: Array) -> Callable[[Array], PoseMotion]:
    """Straight moves of least jerk, s = 10u³ − 15u⁴ + 6u⁵, with no rate or acceleration at either end."""
    starts = times - times[0]
    spans, moves = np.diff(starts, append=np.inf), np.diff(poses, axis=0, append=poses[-1:])

    def after(elapsed: Array) -> PoseMotion:
        key = np.searchsorted(starts, elapsed, side="right") - 1
        span, move = spans[key, None], moves[key]
        u = (elapsed - starts[key])[..., None] / span
        return PoseMotion(
            poses[key] + move * u**3 * (10 - 15 * u + 6 * u**2),
            move / span * 30 * (u * (1 - u)) ** 2,
            move / span**2 * 60 * u * (1 - u) * (1 - 2 * u),
        )

    return after


def sampled_path(time: ArrayLike, poses: ArrayLike) -> PosePath:
    """The cubic spline through poses (n, pose) at rising times. Two rows give a line, and three a parabola."""
    times, rows = timed_rows(time, poses)
    return PosePath(times, _spline(times, rows, "free"))


def key_poses(time: ArrayLike, poses: ArrayLike, *, stop: bool = True, step: float = STEP) -> PosePath:
    """From rest to rest through poses (n, pose): straight, with a stop at each, or else along a spline."""
    times, rows = timed_rows(time, poses, lambda row: f"Key pose {row + 1}")
    return PosePath(
        even_times(times[0], times[-1], step), _stopping(times, rows) if stop else _spline(times, rows, "rest")
    )


def sinusoids(
    centre: ArrayLike,
    amplitude: ArrayLike,
    frequency: ArrayLike,
    phase: ArrayLike = 0.0,
    *,
    duration: float,
    step: float = STEP,
) -> PosePath:
    """Each coordinate is centre + amplitude · sin(2π · frequency · t + phase), with frequencies in Hz."""
    waves = np.array(np.broadcast_arrays(centre, amplitude, frequency, phase), dtype=float)
    if waves.ndim != 2 or not (np.abs(waves) <= LARGEST).all():
        raise ValueError("Sinusoids need a finite centre, amplitude, frequency and phase for each pose coordinate.")
    middle, swing, speed, lead = waves * [[1], [1], [2 * np.pi], [1]]

    def after(elapsed: Array) -> PoseMotion:
        angle = elapsed[..., None] * speed + lead
        offset = swing * np.sin(angle)
        return PoseMotion(middle + offset, swing * speed * np.cos(angle), -(speed**2) * offset)

    return PosePath(even_times(0.0, duration, step), after)
