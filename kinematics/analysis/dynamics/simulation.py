"""Running an experiment: integrating the machine under the forces that its drives exert."""

import math
from collections.abc import Iterator

import numpy as np

from kinematics.analysis.assumptions import is_simulated
from kinematics.analysis.body import Body
from kinematics.analysis.dynamics.direct import Moving, Plant
from kinematics.analysis.dynamics.experiment import LONGEST, Experiment, listed
from kinematics.analysis.dynamics.laws import Law, law_of
from kinematics.analysis.dynamics.record import Rows, Simulation
from kinematics.analysis.dynamics.stops import Stop, Watch
from kinematics.analysis.forces import forces_for_wrench
from kinematics.analysis.paths import PosePath, read_path
from kinematics.analysis.paths.marks import earliest, limit_marks
from kinematics.analysis.result import Progress, no_progress
from kinematics.basics.arrays import Array, norm
from kinematics.basics.errors import DesignError, NoAnswer
from kinematics.basics.units import figure
from kinematics.machine.machine import Configuration
from kinematics.machine.mechanism import unreached
from kinematics.solvers.collocation import Integrator, Span

LEAST_SAMPLES, MOST_SAMPLES = 1000, 200_000
_PER_CYCLE = 12
_MOST_IN_SPAN = 2000  # samples; this bounds memory and the wait for a cancel
_LEAST_CHECKS = 8  # in a span, however few samples it holds
_MOST_SPLITS = 6  # of an interval into four
_CLOSINGS, _CLOSING_CUTS = 6, 32  # how often, and into how many pieces, the interval that holds a stop is cut


def simulate(
    experiment: Experiment, start: Configuration | None = None, *, progress: Progress = no_progress
) -> Simulation:
    """Run an experiment on its own design, or else on the machine, branch and held drives of `start`.

    A run that meets a position limit or a singularity ends there, with the time and the cause in `stop`. Other broken
    limits are in `marks`. A run that cannot begin raises `NoAnswer`.
    """
    start = start or experiment.machine().home
    machine, family = start.machine, start.machine.family
    if not is_simulated(machine):
        advice = "`strutwork cycle` gives its forces over a crank's turn, and `strutwork motion` along any path"
        raise DesignError(f"{machine.name} has one freedom and is not simulated; {advice}.")
    units = experiment.units(machine)
    pose, offset, rate = (
        listed(getattr(experiment, key), family.pose, key, missing) * units.scales(family.pose)
        for key, missing in (("pose", np.nan), ("offset", 0.0), ("rate", 0.0))
    )
    pose = np.where(np.isnan(pose), start.pose, pose)
    path = read_path(machine, experiment.control.path) if experiment.control and experiment.control.path else None
    if path:
        pose = path.after(np.zeros(1)).pose[0]
    ends = _ends(experiment, path)
    rest = _placed(start, pose, "pose")
    load = np.array([*experiment.load.force, *experiment.load.moment])
    plant = Plant(rest, Body.of(machine, experiment.payload), load)
    with np.errstate(all="ignore"):  # a trial span may stray where nothing is finite
        at_rest = plant.still(pose[None] / plant.scales)
        if stop := Watch(rest, (), stop_at_limits=False).first(at_rest.reached):
            raise NoAnswer(f"The run cannot start: {stop.cause}. Choose another pose.")
        _check_inertia(plant, at_rest)
        law = law_of(experiment, plant, at_rest, path)
        first = _placed(rest, pose + offset, "offset")
        plant.go_on_from(first.state, plant.reach((pose + offset) / plant.scales).q)
        run = _Run(law, Watch(rest, law.idle, experiment.stop_at_limits), ends)
        rows = Rows.joined(list(run.rows((pose + offset) / plant.scales, rate / plant.scales, progress)))
    target = law.target.at(rows.time) if law.target else None
    return Simulation(
        **dict(rows) | {"energy": rows.energy - rows.energy[0]},
        rest=pose,
        held=rest.held,
        force_limit=law.limit,
        start_up=law.start_up((pose + offset) / plant.scales, rate / plant.scales),
        target=target[0] * plant.scales if target else None,
        target_rate=target[1] * plant.scales if target else None,
        vibration=law.vibration,
        marks=earliest(
            limit_marks(
                machine,
                rows.time,
                rows.state,
                rows.q,
                {"rate": rows.q_rate, "force": rows.force, "pose_rate": rows.pose_rate},
            )
        ),
        stop=run.stop.at(rows.time[-1]) if run.stop else None,
    )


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
        raise DesignError("The platform has no mass. Enter the payload under Describe, or as [platform_mass].")
    if values[0] < 1e-10 * values[-1]:
        family = plant.machine.family
        name = family.pose[np.abs(directions[:, 0]).argmax()].name
        advice = "Give [platform_mass] or the payload both a mass and an inertia about every axis."
        if family.platform_freedoms < len(family.pose):
            advice = "It leaves the platform still, and only the platform has mass. Leave it out of geometry.pose."
        raise DesignError(
            f"Nothing resists a change of {name}, so any force would accelerate it without bound. {advice}"
        )


def _ends(experiment: Experiment, path: PosePath | None) -> Array:
    """The times that no span may pass: each row of a path, where its spline is not smooth, and the run's end."""
    if path is None:
        return np.array([experiment.duration])
    rows = path.time[1:] - path.time[0]
    if not len(rows):
        raise DesignError("control.path has one row; a target needs at least two.")
    duration = min(rows[-1], experiment.duration if "duration" in experiment.model_fields_set else LONGEST)
    return np.append(rows[rows < duration], duration)


def _times(duration: float, fastest: float) -> Array:
    """The samples' times, at a round interval that shows the fastest motion."""
    cycles = duration * fastest / (2 * np.pi)
    if not cycles * _PER_CYCLE <= MOST_SAMPLES:
        raise DesignError(
            f"Motion at {figure(fastest)} rad/s for {duration:g} s needs more than the limit of {MOST_SAMPLES:,} "
            "samples. Shorten the run, or lower the gains, stiffness or frequency."
        )
    longest = duration / max(LEAST_SAMPLES, cycles * _PER_CYCLE) * (1 + 1e-9)
    decade = 10.0 ** math.floor(math.log10(longest))
    interval = max(*(decade * step for step in (1, 2, 5) if decade * step <= longest), duration / MOST_SAMPLES)
    return np.append(interval * np.arange(math.ceil(duration / interval - 1e-6)), duration)


class _Run:
    """A drive at its force limit stays there for a whole span, so that each span is smooth."""

    def __init__(self, law: Law, watch: Watch, ends: Array) -> None:
        self._law, self._plant, self._watch, self._ends = law, law.plant, watch, ends
        self._limited = np.flatnonzero(np.isfinite(law.limit))
        self._saturated = np.zeros(len(self._limited))  # −1 or 1 at a limit
        self.stop: Stop | None = None

    def rows(self, x: Array, rate: Array, progress: Progress) -> Iterator[Rows]:
        """The samples of each span in turn, from that start. If they end early, `stop` says why."""
        times, now = _times(self._ends[-1], self._law.fastest), 0.0
        here = self._plant.moving(x[None], rate[None])
        if stop := self._watch.first(here.reached):
            raise NoAnswer(f"The run cannot start: {stop.cause}. Choose another pose or offset.")
        yield self._sampled(times[:1], here)
        size = self._plant.machine.family.size * self._plant.machine.units.metres
        slow = 0.01 + 0.1 * math.sqrt(norm(self._plant.gravity) / size)  # weight and drives cancel only to rounding
        integrator = Integrator(self._accelerations, min(times[-1] / 8, 4 / max(self._law.fastest, 1e-9)), slow)
        while now < times[-1] and not self.stop:
            progress(now / times[-1])
            latest = min(self._ends[np.searchsorted(self._ends, now, side="right")], now + _MOST_IN_SPAN * times[1])
            span = integrator.span(now, here.x[-1], here.rate[-1], latest)
            if span is None:
                here = self._plant.moving(here.x[-1:], here.rate[-1:])
                self.stop = self._watch.stalled(here.reached, here.twist_by_x[0])
                if now not in times:
                    yield self._sampled(np.array([now]), here)
                return
            samples = times[slice(*np.searchsorted(times, [now, span.end], side="right"))]
            checks, here = self._checked(span, np.union1d(samples, np.linspace(now, span.end, _LEAST_CHECKS)))
            if stop := self._watch.first(here.reached):
                end = self._closed_in(span, checks, stop)
                checks = samples = np.append(samples[samples < end], end)
                here = self._plant.moving(*span.at(checks))
            kept = np.isin(checks, samples) & (checks > 0)
            yield self._sampled(checks, here).taken(kept)
            self._plant.go_on_from(here.reached.state[-1], here.reached.q[-1])
            now = span.end

    def _checked(self, span: Span, checks: Array) -> tuple[Array, Moving]:
        """The motion at those times, and at more wherever it may graze a limit between them."""
        moving = self._plant.moving(*span.at(checks))
        for _ in range(_MOST_SPLITS):
            doubts = np.flatnonzero(self._watch.grazes(checks, moving.reached))
            if not 0 < len(doubts) <= _MOST_IN_SPAN:
                break
            checks = np.union1d(checks, np.linspace(checks[doubts], checks[doubts + 1], 5)[1:-1])
            moving = self._plant.moving(*span.at(checks))
        return checks, moving

    def _closed_in(self, span: Span, checks: Array, stop: Stop) -> float:
        """The last sound moment before a stop."""
        for _ in range(_CLOSINGS):
            checks = np.linspace(checks[max(stop.sample - 1, 0)], checks[stop.sample], _CLOSING_CUTS + 1)
            stop = self._watch.first(self._plant.reach(span.at(checks)[0])) or stop._replace(sample=_CLOSING_CUTS)
        self.stop = stop
        return float(checks[max(stop.sample - 1, 0)])

    def _accelerations(self, times: Array, x: Array, rate: Array) -> tuple[Array, Array]:
        moving = self._plant.moving(x, rate)
        forces = self._law.demand(times, moving)
        limit, sign = self._law.limit[self._limited], self._saturated
        demand = forces[:, self._limited]
        forces[:, self._limited] = np.where(sign, sign * limit, demand)
        share = demand / np.maximum(limit, 1e-9)
        # Each guard turns negative where its drive reaches a limit or leaves one, which ends the span.
        guards = np.hstack([np.where(sign, sign * share - 1, 1 - share), np.where(sign, 1, 1 + share)])
        return self._plant.acceleration(moving, forces), guards

    def _sampled(self, times: Array, moving: Moving) -> Rows:
        """The rows at those times. The last of them also settles which drives are at their limits."""
        plant, law = self._plant, self._law
        state, q, _ = moving.reached
        demand = law.demand(times, moving)
        forces = demand.clip(-law.limit, law.limit)
        self._saturated = np.sign(demand - forces)[-1, self._limited]
        if held := list(plant.inverse_hints.held):
            forces[:, held] = self._borne_by_held(moving, plant.acceleration(moving, forces))
        energy = plant.body.energy(moving.position, moving.rotation, moving.twist, plant.gravity)
        return Rows(
            time=times,
            pose=moving.x * plant.scales,
            pose_rate=moving.rate * plant.scales,
            state=state,
            q=q,
            q_rate=np.matvec(moving.drive_by_x, moving.rate) / plant.drive_si,
            force=forces,
            needed_force=self._needed(times),
            energy=energy + law.stored(times, moving),
        )

    def _needed(self, times: Array) -> Array:
        """The inverse dynamics of the law's target, with no columns if it has none."""
        if self._law.target is None:
            return np.empty((len(times), 0))
        x, rate, acceleration = self._law.target.at(times)
        moving = self._plant.moving(x, rate)
        forces = self._law.needed(moving, acceleration)
        if held := list(self._plant.inverse_hints.held):
            forces[:, held] = self._borne_by_held(moving, acceleration)
        forces[~(moving.reached.reach_margin >= 0).all(axis=-1)] = np.nan
        return forces

    def _borne_by_held(self, moving: Moving, acceleration: Array) -> Array:
        plant, (state, q, _) = self._plant, moving.reached
        twist_rate = moving.twist_rate(acceleration)
        wrench = plant.body.wrench(moving.rotation, moving.twist[:, 3:], twist_rate, plant.gravity) - plant.load
        return forces_for_wrench(plant.machine, state, q, wrench)[:, list(plant.inverse_hints.held)]
