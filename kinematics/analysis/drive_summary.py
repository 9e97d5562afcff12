"""What a run asks of each drive: the figures by which a motor is chosen."""

import math
from dataclasses import dataclass, replace

import numpy as np

from kinematics.analysis.assumptions import force_caveat
from kinematics.analysis.cables import SLACK_REMARK
from kinematics.analysis.cycle import Cycle, bounded
from kinematics.analysis.dynamics.record import Simulation
from kinematics.analysis.forces import force_unit, force_word, to_si
from kinematics.analysis.paths.runs import Motion
from kinematics.analysis.tables import TextColumn
from kinematics.basics.arrays import Array
from kinematics.basics.units import with_units
from kinematics.machine.machine import Machine

_NOISE = 1e-9  # of a column's greatest figure: what solving leaves in a drive that does nothing


@dataclass(frozen=True)
class DriveSummary:
    """Each array has one entry for each drive, and is infinite where the figure is unbounded.

    Positions and speeds are in the library's units. Forces are in N or N·m, and powers in W.
    """

    machine: Machine
    least: Array
    greatest: Array
    peak_speed: Array
    peak_force: Array
    rms_force: Array
    peak_power: Array
    caveat: str = ""  # what the forces leave out
    remark: str = ""  # a sentence on what else to know of the figures

    def records(self) -> list[dict[str, str | float]]:
        """One for each drive, in the design's units."""
        drives = self.machine.family.drives
        scales = self.machine.units.scales(drives)
        figures = {
            "least": self.least / scales,
            "greatest": self.greatest / scales,
            "peak_speed": self.peak_speed / scales,
            "peak_force": self.peak_force,
            "rms_force": self.rms_force,
            "peak_power": self.peak_power,
        }
        return [
            {"name": drive.name, **{key: float(values[index]) for key, values in figures.items()}}
            for index, drive in enumerate(drives)
        ]

    def columns(self) -> list[TextColumn]:
        machine, drives = self.machine, self.machine.family.drives
        words = {force_word(drive.kind) for drive in drives}
        word = words.pop() if len(words) == 1 else "force"
        places = [machine.units.symbol(drive.kind) for drive in drives]
        speeds = [f"{unit}/s" for unit in places]
        forces = [force_unit(drive) for drive in drives]
        speed = self.peak_speed / machine.units.scales(drives)

        def positions(values: Array) -> list[str]:
            return [machine.digits(drive).number(value) for drive, value in zip(drives, values, strict=True)]

        return [
            _column("From", "The drive's least position", places, positions(self.least)),
            _column("To", "The drive's greatest position", places, positions(self.greatest)),
            _column("Peak speed", "Its greatest speed, either way", speeds, _figures(speed)),
            _column(f"Peak {word}", "Its greatest force or torque, either way", forces, _figures(self.peak_force)),
            _column(
                f"RMS {word}",
                "The root mean square over time. Compare it with a motor's continuous rating",
                forces,
                _figures(self.rms_force),
            ),
            _column(
                "Peak power",
                "Its greatest mechanical power, driving or braking",
                ["W"] * len(drives),
                _figures(self.peak_power),
            ),
        ]


def summarise_samples(machine: Machine, time: Array, q: Array, rate: Array, force: Array) -> DriveSummary:
    """Of samples (n, drives), which need not be evenly spaced in time. NaN stands for an unbounded value."""
    duration = time[-1] - time[0]
    squares = force**2
    mean_square = np.trapezoid(squares, time, axis=0) / duration if duration > 0 else squares.mean(axis=0)
    power = np.where(rate == 0, 0.0, force * rate * to_si(machine, machine.family.drives))
    peaks = (np.abs(rate).max(axis=0), np.abs(force).max(axis=0), np.sqrt(mean_square), np.abs(power).max(axis=0))
    speed, peak, rms, most_power = (np.where(np.isnan(each), np.inf, each) for each in peaks)
    return DriveSummary(machine, q.min(axis=0), q.max(axis=0), speed, peak, rms, most_power)


def summarise_motion(machine: Machine, motion: Motion) -> DriveSummary | None:
    """It counts the samples between the path's rows too. None if the run stopped before its first row."""
    if not len(motion.rows):
        return None
    samples = motion.samples
    summary = _summarise_run(machine, samples.time, samples.q, samples.q_rate, samples.force, bool(motion.stop))
    remark = summary.remark
    if any(mark.kind == "singularity" for mark in motion.marks_and_stop):
        remark = f"{remark} Near the singularity, speeds or forces may grow without bound.".lstrip()
    if any(mark.kind == "tension" for mark in motion.marks):
        remark = f"{remark} {SLACK_REMARK}".lstrip()
    return replace(summary, caveat=force_caveat(machine), remark=remark)


def summarise_simulation(machine: Machine, result: Simulation) -> DriveSummary:
    """Of what the drives exerted."""
    rate = result.q_rate
    if not rate.size:  # an old snapshot has none
        rate = np.gradient(result.q, result.time, axis=0) if len(result.time) > 1 else np.zeros_like(result.q)
    summary = _summarise_run(machine, result.time, result.q, rate, result.force, bool(result.stop))
    remark = f"{summary.remark} The start-up transient is included.".lstrip() if result.start_up else summary.remark
    return replace(summary, caveat=force_caveat(machine), remark=remark)


def summarise_cycle(cycle: Cycle) -> DriveSummary:
    """The cycle's steps are even in time and close on themselves, so their plain mean is the mean over time."""
    travel, peak = cycle.travel, cycle.peak_torque
    ends = cycle.sense * travel.lower, cycle.sense * travel.upper
    least, greatest = sorted(ends) if travel.rocks else (0.0, travel.length)
    speed = abs(cycle.linkage.crank.rpm) * math.tau / 60
    rms = math.sqrt(np.mean(cycle.torque**2)) if math.isfinite(peak) else math.inf
    power = peak * speed if speed else 0.0
    summary = DriveSummary(cycle.machine, *np.array([[least, greatest, speed, peak, rms, power]]).T)
    return replace(summary, caveat=force_caveat(cycle.machine))


def _summarise_run(machine: Machine, time: Array, q: Array, rate: Array, force: Array, stopped: bool) -> DriveSummary:
    """The sample at which a run stopped may have positions only."""
    has_blank_end = stopped and len(time) > 1 and not np.isfinite([rate[-1], force[-1]]).all()
    known = slice(-1 if has_blank_end else None)
    summary = summarise_samples(machine, time[known], q[known], rate[known], force[known])
    remark = "The figures end where the run stopped." if stopped else ""
    return replace(summary, least=q.min(axis=0), greatest=q.max(axis=0), remark=remark)


def _figures(values: Array) -> list[str]:
    noise = _NOISE * values[np.isfinite(values)].max(initial=0)
    return [bounded(0.0 if value <= noise else value) for value in values.tolist()]


def _column(title: str, meaning: str, units: list[str], cells: list[str]) -> TextColumn:
    return TextColumn(*with_units(title, cells, units), meaning)
