"""A sampled PID controller in each drive, which knows only its own drive's position."""

from collections import deque

import numpy as np

from kinematics.analysis.dynamics.direct import Moving, Plant
from kinematics.analysis.dynamics.experiment import Pid
from kinematics.analysis.dynamics.laws import SETTLED, Tracking
from kinematics.analysis.dynamics.tuning import Tuning, tuned
from kinematics.analysis.dynamics.vibration import preload_stiffness
from kinematics.analysis.paths import PosePath
from kinematics.basics.arrays import Array
from kinematics.basics.units import Units

_AHEAD = 32  # samples of the target that are worked out in one batch


class SampledPid(Tracking):
    """At each sample, force = feed-forward + kp·e + ki·Σe·T + kd·(e − the e before)/T, held until the next.

    The sum stands still while it would only push a drive further beyond its force limit.
    """

    period: float
    tuning: Tuning
    _wanted: Array  # these three are as they were at the last sample
    _error: Array
    _integral: Array

    def __init__(self, plant: Plant, rest: Moving, pid: Pid, units: Units, path: PosePath | None) -> None:
        super().__init__(plant, rest, pid, "pid", units, path)
        self.tuning = tuned(plant, rest, pid, self._weights > 0, preload_stiffness(plant, rest, self._holding(rest)))
        self.period = self.tuning.sample_time
        self._model = plant.parts.model(payload=pid.knows_payload, load=False) if pid.gravity_feedforward else None
        self._coming = deque[tuple[Array, Array]]()  # the target's drive values, with the feed-forward
        self._held: list[Array] = []
        self._wanted = self._error = self._integral = np.zeros(len(self.limit))

    def sample(self, x: Array) -> None:
        plant, first = self.plant, not self._held
        kp, ki, kd = self.tuning.kp, self.tuning.ki, self.tuning.kd
        q = plant.reach(x[None]).q[0]
        if not self._coming:
            self._look_ahead()
        wanted, feedforward = self._coming.popleft()
        self._wanted = plant.on_turn(wanted, q if first else self._wanted)
        error = (self._wanted - q) * plant.drive_si
        direct = feedforward + kp * error + (0.0 if first else kd * (error - self._error) / self.period)
        integral = self._integral + ki * self.period * error
        winds_up = np.sign(error) * (direct + integral) > self.limit
        self._integral, self._error = np.where(winds_up, self._integral, integral), error
        self._held.append((direct + integral).clip(-self.limit, self.limit))

    def _look_ahead(self) -> None:
        there = self.plant.still(self.target.at((len(self._held) + np.arange(_AHEAD)) * self.period)[0])
        forces = np.zeros_like(there.reached.q)
        if self._model is not None:
            reachable = (there.reached.reach_margin >= 0).all(axis=-1, keepdims=True)
            forces = np.nan_to_num(self._shared(there, self.plant.effort(there, self._model))) * reachable
        self._coming.extend(zip(there.reached.q, forces, strict=True))

    def demand(self, times: Array, moving: Moving) -> Array:
        samples = np.minimum(times / self.period + 1e-9, len(self._held) - 1).astype(int)
        return np.array([self._held[sample] for sample in samples.tolist()])

    def _settling_time(self) -> float:
        return SETTLED / self.tuning.decay if self.tuning.decay > 0 else 0.0
