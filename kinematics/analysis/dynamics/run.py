"""Integrating a machine under the forces that its drives exert, and sampling its motion."""

import math
from collections.abc import Iterator

import numpy as np

from kinematics.analysis.dynamics.direct import Moving
from kinematics.analysis.dynamics.friction import Friction
from kinematics.analysis.dynamics.laws import Law
from kinematics.analysis.dynamics.record import Rows
from kinematics.analysis.dynamics.stops import Stop, Watch
from kinematics.analysis.forces import forces_for_wrench
from kinematics.analysis.inverse_dynamics import inverse_dynamics
from kinematics.analysis.result import Progress
from kinematics.basics.arrays import Array, norm
from kinematics.basics.errors import NoAnswer
from kinematics.solvers.collocation import Integrator, Span

_MOST_IN_SPAN = 2000  # samples; this bounds memory and the wait for a cancel
_LEAST_CHECKS = 8  # in a stretch, however few samples it holds
_MOST_SPLITS = 6  # of an interval into four
_CLOSINGS, _CLOSING_CUTS = 6, 32  # how often, and into how many pieces, the interval that holds a stop is cut
_MOST_SPANS, _FURTHEST = 40, 0.2  # in a stretch, and how far x moves in it before no more are added
_BRIEF, _MOST_BRIEF = 1e-7, 200  # of the run: so many spans in a row, each cut shorter than this, are getting nowhere
_CHATTER = "the drives switch without end between sticking and sliding, or on and off their force limits"


class _Stretch(list[Span]):
    """Spans that are checked and sampled together: one, or many where a sampled controller makes them short."""

    def at(self, times: Array) -> tuple[Array, Array]:
        """The times must be in order."""
        groups = np.split(times, np.searchsorted(times, [span.end for span in self[:-1]], side="right"))
        x, rate = zip(*(span.at(group) for span, group in zip(self, groups, strict=True) if len(group)), strict=True)
        return np.concatenate(x), np.concatenate(rate)


class Run:
    """A drive at its force limit stays there for a whole span, and one that sticks stays stuck, so each span is smooth.

    `times` are those of the samples, and no span passes one of the `ends`.
    """

    def __init__(self, law: Law, watch: Watch, times: Array, ends: Array) -> None:
        self._law, self._plant, self._watch, self._times, self._ends = law, law.plant, watch, times, ends
        self._limited = np.flatnonzero(np.isfinite(law.limit))
        self._saturated = np.zeros(len(self._limited))  # −1 or 1 at a limit
        machine = law.plant.machine
        size = machine.family.size * machine.units.metres
        slow = 0.01 + 0.1 * math.sqrt(norm(machine.bodies.gravity) / size)  # weight and drives cancel only to rounding
        self._friction = Friction(law.plant, slow)
        first_length = min(times[-1] / 8, 4 / max(law.fastest, 1e-9))
        self._integrator = Integrator(self._accelerations, first_length, slow, short=law.period is not None)
        self._needs_acceleration = machine.bodies.has_cables or bool(np.isfinite(machine.limits.acceleration).any())
        self._brief = 0
        self.stop: Stop | None = None

    def rows(self, x: Array, rate: Array, progress: Progress) -> Iterator[Rows]:
        """The samples of each stretch in turn, from that start. If they end early, `stop` says why."""
        times, now = self._times, 0.0
        here = self._plant.moving(x[None], rate[None])
        if stop := self._watch.first(here.reached):
            raise NoAnswer(f"The run cannot start: {stop.cause}. Choose another pose or offset.")
        self._law.sample(x)
        yield self._sampled(times[:1], here)
        while now < times[-1] and not self.stop:
            progress(now / times[-1])
            stretch = self._integrated(now, here.x[-1], here.rate[-1])
            if not stretch:
                here = self._plant.moving(here.x[-1:], here.rate[-1:])
                self.stop = self._watch.stalled(here.reached, here.y_by_x[0])
                if self._brief > _MOST_BRIEF:
                    self.stop = Stop(0, "singularity", _CHATTER)
                if now not in times:
                    yield self._sampled(np.array([now]), here)
                return
            end = stretch[-1].end
            samples = times[slice(*np.searchsorted(times, [now, end], side="right"))]
            checks, here = self._checked(stretch, np.union1d(samples, np.linspace(now, end, _LEAST_CHECKS)))
            if stop := self._watch.first(here.reached):
                end = self._closed_in(stretch, checks, stop)
                checks = samples = np.append(samples[samples < end], end)
                here = self._plant.moving(*stretch.at(checks))
            kept = np.isin(checks, samples) & (checks > 0)
            yield self._sampled(checks, here).taken(kept)
            self._plant.go_on_from(here.reached.state[-1], here.reached.q[-1])
            now = end

    def _integrated(self, now: float, x: Array, rate: Array) -> _Stretch:
        """It is empty if the motion cannot be carried on."""
        stretch, start, period = _Stretch(), x, self._law.period
        while span := self._next_span(now, x, rate):
            stretch.append(span)
            if period is None:
                break
            now, ((x,), (rate,)) = span.end, span.at(np.array([span.end]))
            if now == round(now / period) * period:
                self._law.sample(x)
            if now == self._times[-1] or len(stretch) == _MOST_SPANS or np.abs(x - start).max() > _FURTHEST:
                break
        return stretch

    def _next_span(self, now: float, x: Array, rate: Array) -> Span | None:
        law = self._law
        if self._friction:
            here = self._plant.moving(x[None], rate[None])
            rate = self._friction.settle(here, law.demand(np.array([now]), here).clip(-law.limit, law.limit))
        end = self._ends[np.searchsorted(self._ends, now, side="right")]
        span = self._integrator.span(now, x, rate, min(end, now + _MOST_IN_SPAN * self._times[1]))
        is_brief = span is not None and span.end - now < min(_BRIEF * self._times[-1], span.length / 2)
        self._brief = self._brief + 1 if is_brief else 0
        return span if self._brief <= _MOST_BRIEF else None

    def _checked(self, stretch: _Stretch, checks: Array) -> tuple[Array, Moving]:
        """The motion at those times, and at more wherever it may graze a limit between them."""
        moving = self._plant.moving(*stretch.at(checks))
        for _ in range(_MOST_SPLITS):
            doubts = np.flatnonzero(self._watch.grazes(checks, moving.reached))
            if not 0 < len(doubts) <= _MOST_IN_SPAN:
                break
            checks = np.union1d(checks, np.linspace(checks[doubts], checks[doubts + 1], 5)[1:-1])
            moving = self._plant.moving(*stretch.at(checks))
        return checks, moving

    def _closed_in(self, stretch: _Stretch, checks: Array, stop: Stop) -> float:
        """The last sound moment before a stop."""
        for _ in range(_CLOSINGS):
            checks = np.linspace(checks[max(stop.sample - 1, 0)], checks[stop.sample], _CLOSING_CUTS + 1)
            stop = self._watch.first(self._plant.reach(stretch.at(checks)[0])) or stop._replace(sample=_CLOSING_CUTS)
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
        if not self._friction:
            return self._plant.acceleration(moving, forces), guards
        acceleration, of_friction = self._friction.accelerations(moving, forces)
        return acceleration, np.hstack([guards, of_friction])

    def _sampled(self, times: Array, moving: Moving) -> Rows:
        """The rows at those times. The last of them also settles which drives are at their limits."""
        plant, law = self._plant, self._law
        state, q, _ = moving.reached
        demand = law.demand(times, moving)
        forces = demand.clip(-law.limit, law.limit)
        self._saturated = np.sign(demand - forces)[-1, self._limited]
        accelerate = self._friction.acceleration_at if self._friction else plant.acceleration
        q_acceleration = np.empty((len(times), 0))
        if self._needs_acceleration:
            q_acceleration = moving.drive_acceleration(accelerate(moving, forces)) / plant.drive_si
        if held := list(plant.inverse_hints.held):
            forces[:, held] = self._borne_by_held(moving, accelerate(moving, forces))
        return Rows(
            time=times,
            pose=moving.x * plant.scales,
            pose_rate=moving.rate * plant.scales,
            state=state,
            q=q,
            q_rate=moving.drive_rate / plant.drive_si,
            q_acceleration=q_acceleration,
            force=forces,
            needed_force=self._needed(times),
            energy=plant.energy(moving) + law.stored(times, moving),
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
        rates = moving.drive_rate / plant.drive_si, moving.drive_acceleration(acceleration) / plant.drive_si
        if plant.parts.has_links:
            forces = inverse_dynamics(plant.machine, state, q, *rates, payload=plant.payload, load=plant.load)
            borne = forces.equilibrium.drive_forces
        else:
            borne = forces_for_wrench(plant.machine, state, q, plant.platform_wrench(moving, acceleration))
        return borne[:, list(plant.inverse_hints.held)]
