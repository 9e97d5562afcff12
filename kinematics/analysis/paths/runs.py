"""What a run along a path or a log leaves behind."""

from typing import Any, ClassVar, Self

import numpy as np
from pydantic import model_validator

from kinematics.analysis.paths.breaches import breaches
from kinematics.analysis.paths.marks import Mark, Rating, seconds
from kinematics.analysis.result import Columns, Record, Result
from kinematics.basics.arrays import Array, norm
from kinematics.machine.machine import Configuration, Machine


class Track(Columns):
    """Configurations in time."""

    time: np.ndarray
    pose: np.ndarray
    state: np.ndarray
    q: np.ndarray
    forward_margin: np.ndarray
    inverse_margin: np.ndarray

    def before(self, end: float) -> Self:
        """Each moment before `end` once, in order."""
        times, order = np.unique(self.time, return_index=True)
        return self.taken(order[times < end])


class Samples(Track):
    """A track with what it asks of the drives, and how fast the platform moves."""

    q_rate: np.ndarray
    q_acceleration: np.ndarray
    force: np.ndarray
    pose_rate: np.ndarray
    pose_acceleration: np.ndarray
    twist: np.ndarray  # the velocity of the platform's origin and its angular velocity, in the base frame
    twist_rate: np.ndarray

    @model_validator(mode="before")
    @classmethod
    def _unknown_in_older_snapshots(cls, fields: Any) -> Any:
        if not isinstance(fields, dict) or "twist" in fields or not isinstance(fields.get("pose"), np.ndarray):
            return fields
        of_pose, of_twist = np.full(fields["pose"].shape, np.nan), np.full((len(fields["pose"]), 6), np.nan)
        return fields | {"pose_rate": of_pose, "pose_acceleration": of_pose, "twist": of_twist, "twist_rate": of_twist}

    @property
    def rated(self) -> dict[Rating, Array]:
        """All that `[limits]` may give a greatest magnitude, by its key there."""
        return {
            "rate": self.q_rate,
            "acceleration": self.q_acceleration,
            "force": self.force,
            "pose_rate": self.pose_rate,
            "pose_acceleration": self.pose_acceleration,
        }


class Run(Record):
    """The properties have one entry for each row of the path or log, up to where the run stopped."""

    samples: Track  # at the rows and between them
    rows: np.ndarray  # which of the samples are rows
    held: tuple[int, ...]
    marks: tuple[Mark, ...]  # the earliest MOST_MARKS, in order
    stop: Mark | None

    @property
    def time(self) -> Array:
        return self._at_rows(self.samples.time)

    @property
    def pose(self) -> Array:
        return self._at_rows(self.samples.pose)

    @property
    def q(self) -> Array:
        return self._at_rows(self.samples.q)

    @property
    def forward_margin(self) -> Array:
        return self._at_rows(self.samples.forward_margin)

    @property
    def inverse_margin(self) -> Array:
        return self._at_rows(self.samples.inverse_margin)

    @property
    def marks_and_stop(self) -> tuple[Mark, ...]:
        return (*self.marks, self.stop) if self.stop else self.marks

    @property
    def summary(self) -> str:
        """How the run went, in a sentence or two."""
        rows = f"{len(self.rows):,} row{'s' * (len(self.rows) != 1)}"
        if self.stop:
            return f"Stopped at {seconds(self.stop.start)} s: {self.stop.cause}. {rows} kept."
        if not self.marks:
            return f"{rows}, all within limits and clear of singularities."
        return f"{breaches(self.marks)} {rows}."

    def configuration(self, machine: Machine, time: float) -> Configuration:
        """The machine at the sample nearest to a time."""
        samples = self.samples
        after = min(int(samples.time.searchsorted(time)), len(samples.time) - 1)
        index = min(max(after - 1, 0), after, key=lambda k: abs(samples.time[k] - time))
        return Configuration(machine, samples.state[index], samples.q[index], samples.pose[index], self.held)

    def _at_rows(self, values: Array) -> Array:
        return values.take(self.rows, axis=0)


class Motion(Run, Result):
    """A run along a path."""

    kind: ClassVar[str] = "motion"

    samples: Samples

    @property
    def q_rate(self) -> Array:
        return self._at_rows(self.samples.q_rate)

    @property
    def q_acceleration(self) -> Array:
        return self._at_rows(self.samples.q_acceleration)

    @property
    def force(self) -> Array:
        return self._at_rows(self.samples.force)

    @property
    def pose_rate(self) -> Array:
        return self._at_rows(self.samples.pose_rate)

    @property
    def pose_acceleration(self) -> Array:
        return self._at_rows(self.samples.pose_acceleration)

    @property
    def speed(self) -> Array:
        """Of the platform's origin. This and the next three are magnitudes."""
        return norm(self._at_rows(self.samples.twist[:, :3]))

    @property
    def acceleration(self) -> Array:
        return norm(self._at_rows(self.samples.twist_rate[:, :3]))

    @property
    def angular_speed(self) -> Array:
        return norm(self._at_rows(self.samples.twist[:, 3:]))

    @property
    def angular_acceleration(self) -> Array:
        return norm(self._at_rows(self.samples.twist_rate[:, 3:]))


class Replay(Run, Result):
    """A run along a log. Its redundant drives are recomputed."""

    kind: ClassVar[str] = "replay"

    misfit: np.ndarray  # for each row, how far off their logged values were
