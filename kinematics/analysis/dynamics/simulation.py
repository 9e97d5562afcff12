"""Running an experiment: where it starts, what drives it, and when it is sampled."""

import math

import numpy as np

from kinematics.analysis.dynamics.direct import Moving, Plant
from kinematics.analysis.dynamics.experiment import LONGEST, Experiment, listed
from kinematics.analysis.dynamics.laws import ComputedTorque, Law, OpenLoop, Sprung
from kinematics.analysis.dynamics.pid import SampledPid
from kinematics.analysis.dynamics.record import Rows, Simulation
from kinematics.analysis.dynamics.run import Run
from kinematics.analysis.dynamics.stops import Watch
from kinematics.analysis.paths import PosePath, read_path
from kinematics.analysis.paths.marks import Rating, earliest, limit_marks
from kinematics.analysis.result import Progress, no_progress
from kinematics.basics.arrays import Array
from kinematics.basics.errors import DesignError, NoAnswer
from kinematics.basics.units import figure
from kinematics.machine.machine import Configuration
from kinematics.machine.mechanism import unreached

LEAST_SAMPLES, MOST_SAMPLES = 1000, 200_000
_PER_CYCLE = 12
_WEIGHTLESS = 1e-9  # an eigenvalue of the mass matrix, over the greatest, that may be only the error of its differences


def simulate(
    experiment: Experiment, start: Configuration | None = None, *, progress: Progress = no_progress
) -> Simulation:
    """Run an experiment on its own design, or else on the machine, branch and held drives of `start`.

    A run that meets a position limit or a singularity ends there, with the time and the cause in `stop`. Other broken
    limits are in `marks`. A run that cannot begin raises `NoAnswer`.
    """
    start = start or experiment.machine().home
    machine, family = start.machine, start.machine.family
    units = experiment.units(machine)
    pose, offset, rate = (
        listed(getattr(experiment, key), family.pose, key, missing) * units.scales(family.pose)
        for key, missing in (("pose", np.nan), ("offset", 0.0), ("rate", 0.0))
    )
    pose = np.where(np.isnan(pose), start.pose, pose)
    path = read_path(machine, experiment.path) if experiment.path else None
    if path:
        pose = path.after(np.zeros(1)).pose[0]
    ends = _ends(experiment, path)
    rest = _placed(start, pose, "pose")
    load = np.array([*experiment.load.force, *experiment.load.moment])
    plant = Plant(rest, experiment.payload, load)
    with np.errstate(all="ignore"):  # a trial span may stray where nothing is finite
        at_rest = plant.still(pose[None] / plant.scales)
        if stop := Watch(rest, (), stop_at_limits=False).first(at_rest.reached):
            raise NoAnswer(f"The run cannot start: {stop.cause}. Choose another pose.")
        _check_inertia(plant, at_rest)
        law = law_of(experiment, plant, at_rest, path)
        first = _placed(rest, pose + offset, "offset")
        plant.go_on_from(first.state, plant.reach((pose + offset) / plant.scales).q)
        run = Run(law, Watch(rest, law.idle, experiment.stop_at_limits), *_schedule(ends, law))
        rows = Rows.joined(list(run.rows((pose + offset) / plant.scales, rate / plant.scales, progress)))
    target = law.target.at(rows.time) if law.target else None
    rated: dict[Rating, Array] = {"rate": rows.q_rate, "force": rows.force, "pose_rate": rows.pose_rate}
    if rows.q_acceleration.size:
        rated["acceleration"] = rows.q_acceleration
    return Simulation(
        **dict(rows) | {"energy": rows.energy - rows.energy[0]},
        rest=pose,
        held=rest.held,
        force_limit=law.limit,
        start_up=law.start_up((pose + offset) / plant.scales, rate / plant.scales),
        target=target[0] * plant.scales if target else None,
        target_rate=target[1] * plant.scales if target else None,
        vibration=law.vibration,
        tuning=law.tuning,
        marks=earliest(limit_marks(machine, rows.time, rows.state, rows.q, rated)),
        stop=run.stop.at(rows.time[-1]) if run.stop else None,
    )


def law_of(experiment: Experiment, plant: Plant, rest: Moving, path: PosePath | None = None) -> Law:
    units = experiment.units(plant.machine)
    if experiment.control:
        return ComputedTorque(plant, rest, experiment.control, units, path)
    if experiment.pid:
        return SampledPid(plant, rest, experiment.pid, units, path)
    if experiment.springs:
        return Sprung(plant, rest, experiment.springs, units)
    assert experiment.forces
    return OpenLoop(plant, rest, experiment.forces, units)


def _placed(near: Configuration, pose: Array, key: str) -> Configuration:
    if np.array_equal(pose, near.pose):
        return near
    found = near.at_pose(pose)
    if not found:
        raise NoAnswer(f"The run cannot start: the experiment's {key} {unreached(near.machine.family)}.")
    return found


def _check_inertia(plant: Plant, rest: Moving) -> None:
    values, directions = np.linalg.eigh(plant.mass_matrix(rest)[0])
    if not values[-1] > 0:
        advice = "Enter a payload or the links' masses under Describe, or as [platform_mass] or [mass]."
        raise DesignError(f"The machine has no mass that moves. {advice}")
    if values[0] < _WEIGHTLESS * values[-1]:
        family = plant.machine.family
        name = family.pose[np.abs(directions[:, 0]).argmax()].name
        advice = "Give [platform_mass] or the payload both a mass and an inertia about every axis."
        if family.platform_freedoms < len(family.pose):
            advice = "It leaves the platform still, so give the links a [mass], or leave it out of geometry.pose."
        raise DesignError(
            f"Nothing resists a change of {name}, so any force would accelerate it without bound. {advice}"
        )


def _ends(experiment: Experiment, path: PosePath | None) -> Array:
    """The times that no span may pass: each row of a path, where its spline is not smooth, and the run's end."""
    if path is None:
        return np.array([experiment.duration])
    rows = path.time[1:] - path.time[0]
    if not len(rows):
        raise DesignError(f"{experiment.law}.path has one row; a target needs at least two.")
    duration = min(rows[-1], experiment.duration if "duration" in experiment.model_fields_set else LONGEST)
    return np.append(rows[rows < duration], duration)


def _schedule(ends: Array, law: Law) -> tuple[Array, Array]:
    """The samples' times, and those that no span may pass. A sampled controller's own are among both."""
    duration, period = float(ends[-1]), law.period
    interval = _interval(duration, law.fastest)
    if period is None:
        return _times(duration, interval), ends
    if duration / period > MOST_SAMPLES:
        raise DesignError(
            f"A sampling time of {period:g} s for {duration:g} s needs more than the limit of {MOST_SAMPLES:,} "
            "samples. Shorten the run, or lengthen pid.sample_time."
        )
    return _times(duration, period / math.ceil(period / interval - 1e-6)), _times(duration, period)[1:]


def _times(duration: float, interval: float) -> Array:
    return np.append(interval * np.arange(max(1, math.ceil(duration / interval - 1e-6))), duration)


def _interval(duration: float, fastest: float) -> float:
    """A round one between samples, which shows the fastest motion."""
    cycles = duration * fastest / (2 * np.pi)
    if not cycles * _PER_CYCLE <= MOST_SAMPLES:
        raise DesignError(
            f"Motion at {figure(fastest)} rad/s for {duration:g} s needs more than the limit of {MOST_SAMPLES:,} "
            "samples. Shorten the run, or lower the gains, stiffness or frequency."
        )
    longest = duration / max(LEAST_SAMPLES, cycles * _PER_CYCLE) * (1 + 1e-9)
    decade = 10.0 ** math.floor(math.log10(longest))
    return max(*(decade * step for step in (1, 2, 5) if decade * step <= longest), duration / MOST_SAMPLES)
