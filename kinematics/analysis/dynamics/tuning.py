"""Gains for a PID controller in each drive, and whether the sampled loop that they make is stable."""

import numpy as np

from kinematics.analysis.dynamics.direct import Moving, Plant
from kinematics.analysis.dynamics.experiment import PID_GAINS, Pid, listed
from kinematics.analysis.result import Record
from kinematics.basics.arrays import Array, Mask

GAIN_UNITS = {"kp": ("N/m", "N·m/rad"), "ki": ("N/(m·s)", "N·m/(rad·s)"), "kd": ("N·s/m", "N·m·s/rad")}
"""For a drive that slides, and for one that turns."""

# The share of a velocity error that the rate gain may take away in one sample. It rings above 1, and is unstable at 2.
_MOST_CORRECTED = 0.6
_SAMPLE_TIMES = (1e-3, 5e-4, 2e-4, 1e-4)  # s: usual ones of servo drives
_LEAST_BANDWIDTH = 10.0  # rad/s: a softer loop barely holds a machine of common size up against its weight
_NEUTRAL = 1e-6  # how near to 1 a pole lies if a gain of zero leaves it there


class Tuning(Record):
    """The gains of each drive's PID controller, in SI units."""

    kp: Array
    ki: Array
    kd: Array
    sample_time: float
    bandwidth: float | None  # for which the gains that were not given were worked out
    decay: float  # of the slowest small error at rest, in 1/s, without Coulomb friction; negative if it grows
    too_soft: bool = False  # whether the sampling has forced that bandwidth below any that is of use


def tuned(plant: Plant, rest: Moving, pid: Pid, active: Mask, sagging: Array) -> Tuning:
    """For the `active` drives. `sagging` is the stiffness of x that the weight and the loads give.

    Gains that are not given put three poles at the bandwidth, for the heaviest way in which the machine can move. The
    bandwidth is lowered if the lightest way would otherwise be too quick for the sampling.
    """
    masses, spread = _masses(plant, rest, active)
    period = pid.sample_time or _sample_time(spread)
    pole = min(pid.bandwidth, _greatest_bandwidth(spread, period))
    usual = np.outer([3 * pole**2, pole**3, 3 * pole], masses)
    drives = plant.machine.family.drives
    given = np.array([listed(getattr(pid, key), drives, f"pid.{key}", np.nan) for key in PID_GAINS])
    kp, ki, kd = gains = np.where(np.isnan(given), usual, given) * active
    bandwidth = pole if np.isnan(given[:, active]).any() else None
    decay = _slowest_decay(plant, rest, gains, period, sagging)
    too_soft = bandwidth is not None and pole < min(pid.bandwidth, _LEAST_BANDWIDTH)
    return Tuning(kp=kp, ki=ki, kd=kd, sample_time=period, bandwidth=bandwidth, decay=decay, too_soft=too_soft)


def usual_sample_time(plant: Plant, rest: Moving) -> float:
    """That of an experiment which gives none, and leaves no drive idle."""
    return _sample_time(_masses(plant, rest, np.ones(len(plant.drive_si), dtype=bool))[1])


def _greatest_bandwidth(spread: float, period: float) -> float:
    return _MOST_CORRECTED / (3 * spread * period)


def _sample_time(spread: float) -> float:
    quick_enough = (period for period in _SAMPLE_TIMES if _greatest_bandwidth(spread, period) >= _LEAST_BANDWIDTH)
    return next(quick_enough, _SAMPLE_TIMES[-1])


def _masses(plant: Plant, rest: Moving, active: Mask) -> tuple[Array, float]:
    """A mass for each drive, such that together they match the machine's heaviest way of moving. Also how many times
    they exceed its lightest. Of some blends of what a drive feels with the others locked and free, the best is taken.
    """
    (locked, free), mass, drive_by_x = plant.felt_masses(rest), plant.mass_matrix(rest)[0], rest.drive_by_x[0]
    blends = active * np.array([locked**share * free ** (1 - share) for share in (0.0, 0.25, 0.5, 0.75, 1.0)])
    ratios = np.linalg.eigvals(np.linalg.solve(mass, (drive_by_x.T * blends[:, None]) @ drive_by_x)).real
    least = np.maximum(ratios.min(axis=1), 1e-12)
    best = int((ratios.max(axis=1) / least).argmin())
    return blends[best] / least[best], float(ratios[best].max() / least[best])


def _slowest_decay(plant: Plant, rest: Moving, gains: Array, period: float, sagging: Array) -> float:
    from scipy.linalg import expm

    mass, drive_by_x, size = plant.mass_matrix(rest)[0], rest.drive_by_x[0], rest.x.shape[-1]
    of_drives = np.vstack([gains, plant.motors.viscous])
    kp, ki, kd, viscous = np.linalg.solve(mass, (drive_by_x.T * of_drives[:, None]) @ drive_by_x)
    weight, one, none = np.linalg.solve(mass, sagging), np.eye(size), np.zeros((size, size))
    # Time is counted in samples. The state is x, its rate, the x before, and the sum of all earlier x.
    between = np.block([[none, one, none], [-(period**2) * weight, -period * viscous, one], [none, none, none]])
    push = period**2 * np.hstack([-kp - ki * period - kd / period, none, kd / period, -ki * period])
    moved = expm(between)[: 2 * size] @ np.vstack([np.eye(2 * size, 4 * size), push])
    step = np.vstack([moved, np.block([[one, none, none, none], [one, none, none, one]])])
    poles = np.linalg.eigvals(np.nan_to_num(step))
    return -float(np.log(np.abs(poles[np.abs(poles - 1) > _NEUTRAL]).max(initial=1e-9))) / period
