"""What a simulation leaves behind."""

from pathlib import Path
from typing import Annotated, ClassVar, Self

import numpy as np
from pydantic import BeforeValidator, Field, model_validator

from kinematics.analysis.dynamics.tuning import Tuning
from kinematics.analysis.dynamics.vibration import Vibration
from kinematics.analysis.forces import force_heading
from kinematics.analysis.paths.marks import Mark
from kinematics.analysis.result import Columns, Result
from kinematics.basics.arrays import Array, wrapped
from kinematics.basics.units import figure
from kinematics.machine.machine import Configuration, Machine
from kinematics.model.limits import angular
from kinematics.text.tables import write_table


class Rows(Columns):
    """One row for each sample. Lengths are in the design's unit and angles in radians; the rest is SI."""

    time: Array
    pose: Array
    pose_rate: Array
    state: Array
    q: Array
    q_rate: Array = Field(default_factory=lambda: np.empty(0))  # a snapshot may lack it
    # It has no columns unless a limit or a cable depends on it, and a snapshot may lack it.
    q_acceleration: Array = Field(default_factory=lambda: np.empty(0))
    force: Array
    # What would keep the true machine exactly on a controller's target; NaN where that cannot be done. It is empty
    # without a controller, and a snapshot may lack it.
    needed_force: Array = Field(default_factory=lambda: np.empty(0))
    energy: Array  # kinetic, gravitational and in the springs


class Simulation(Rows, Result):
    """The rows of a whole run, with its energy counted from the start."""

    kind: ClassVar[str] = "simulation"

    rest: Array  # the pose about which the experiment is set
    held: tuple[int, ...]
    force_limit: Array
    target: Array | None = None
    target_rate: Array | None = None
    start_up: float = 0.0  # for how many seconds a controller is catching up with a target that it did not start on
    vibration: Vibration | None = None
    tuning: Tuning | None = None
    marks: tuple[Mark, ...] = ()  # where the design's limits are broken, in order
    stop: Annotated[Mark | None, BeforeValidator(lambda stop: stop or None)] = None  # a snapshot may hold "" for none

    @model_validator(mode="after")
    def _rows_agree(self) -> Self:
        columns = (self.pose, self.pose_rate, self.state, self.q, self.force, self.target, self.target_rate)
        if not self.time.size or any(rows is not None and rows.shape[:-1] != self.time.shape for rows in columns):
            raise ValueError("has columns of different lengths")
        if self.needed_force.size and self.needed_force.shape != self.force.shape:
            raise ValueError("does not have a needed force for each force")
        return self

    @property
    def summary(self) -> str:
        """How the run ended."""
        if self.stop:
            return f"Stopped at {figure(self.stop.start)} s: {self.stop.cause}."
        return f"Ran for {self.time[-1]:g} s."

    @property
    def error(self) -> Array:
        """The target less the pose. Without a controller, the rest pose stands in for the target."""
        return (self.rest if self.target is None else self.target) - self.pose

    @property
    def error_rate(self) -> Array:
        return -self.pose_rate if self.target_rate is None else self.target_rate - self.pose_rate

    def configuration(self, machine: Machine, time: float) -> Configuration:
        """The machine at the sample nearest to a time."""
        row = int(np.abs(self.time - time).argmin())
        return Configuration(machine, self.state[row], self.q[row], self.pose[row], self.held)

    def at_rest(self, machine: Machine) -> Configuration:
        """The machine at the rest pose, on the branch of the run."""
        hints = self.configuration(machine, 0).inverse_hints
        state, q, _ = machine.reach(self.rest, hints)
        q = np.where(angular(machine.family.drives), wrapped(q, hints.q), q)
        return Configuration(machine, state, q, self.rest, self.held)

    def save_csv(self, machine: Machine, path: Path) -> None:
        """In the design's units."""
        family, units = machine.family, machine.units
        header, columns = ["time (s)"], [self.time[:, None]]
        for pattern, coordinates, values in (
            ("{} ({})", family.pose, self.pose),
            ("{}_rate ({}/s)", family.pose, self.pose_rate),
            ("{}_target ({})", family.pose, self.target),
            ("{} ({})", family.drives, self.q),
            ("{}_rate ({}/s)", family.drives, self.q_rate if self.q_rate.size else None),
        ):
            if values is not None:
                header += [pattern.format(c.name, getattr(units, c.kind)) for c in coordinates]
                columns.append(machine.written(coordinates, values))
        header += [*map(force_heading, family.drives), "energy (J)"]
        write_table(path, header, np.hstack([*columns, self.force, self.energy[:, None]]))
