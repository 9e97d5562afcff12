"""What the drives do: follow a target by computed torque, act as springs, or exert given forces."""

from abc import ABC, abstractmethod
from dataclasses import replace
from typing import NamedTuple, Self

import numpy as np

from kinematics.analysis.body import Body
from kinematics.analysis.dynamics.direct import Moving, Plant
from kinematics.analysis.dynamics.experiment import Control, Experiment, Forces, Springs, Wave, listed
from kinematics.analysis.dynamics.vibration import Vibration, natural_vibration
from kinematics.analysis.paths import PosePath
from kinematics.basics.arrays import Array, solved
from kinematics.basics.errors import DesignError, suggestion
from kinematics.basics.units import Kind, Units
from kinematics.machine.arguments import spelt
from kinematics.model.family import Coordinate
from kinematics.model.limits import scales

_ON_TARGET = 1e-9  # in radians or sizes, and in those per second
_SETTLED = 3.0  # time constants, after which an error's envelope is down to 5%


class Sinusoid(NamedTuple):
    centre: Array
    amplitude: Array
    frequency: float
    phase: Array

    @classmethod
    def of(
        cls, wave: Wave, key: str, coordinates: tuple[Coordinate, ...], units: Units, centre: Array, scale: Array
    ) -> Self:
        """`scale` converts the amplitudes as written."""
        amplitude = scale * listed(wave.amplitude, coordinates, f"{key}.amplitude")
        phase = units.scale(Kind.ANGLE) * listed(wave.phase, coordinates, f"{key}.phase")
        return cls(centre, amplitude, wave.frequency if amplitude.any() else 0.0, phase)

    def at(self, times: Array) -> tuple[Array, Array, Array]:
        """The values and their first two derivatives."""
        angles = self.frequency * times[:, None] + self.phase
        swing = self.amplitude * np.sin(angles)
        return self.centre + swing, self.frequency * self.amplitude * np.cos(angles), -(self.frequency**2) * swing


class Followed(NamedTuple):
    """A path as a target, with its time counted from its first row."""

    path: PosePath
    scales: Array

    def at(self, times: Array) -> tuple[Array, Array, Array]:
        pose, rate, acceleration = self.path.after(times)
        return pose / self.scales, rate / self.scales, acceleration / self.scales


class Law(ABC):
    """Forces are in N or N·m, one for each drive. Those of held drives do no work, and are found afterwards."""

    fastest: float  # the highest frequency to expect, in rad/s
    target: Sinusoid | Followed | None = None  # of x
    vibration: Vibration | None = None

    def __init__(self, plant: Plant, idle: tuple[int, ...] = ()) -> None:
        family = plant.machine.family
        self.plant, self.idle = plant, idle
        self.limit = np.full(len(family.drives), np.inf)
        self._weights = (scales(family.drives, family.size) * plant.drive_si) ** -2
        self._weights[[*plant.inverse_hints.held, *idle]] = 0

    @abstractmethod
    def demand(self, times: Array, moving: Moving) -> Array:
        """The forces, before `limit` is applied."""

    def start_up(self, x: Array, rate: Array) -> float:
        """For how many seconds after that start a controller is catching up with its target."""
        return 0.0

    def needed(self, moving: Moving, acceleration: Array) -> Array:
        """The forces that give the true body, with its load, that acceleration of x."""
        plant = self.plant
        effort = plant.effort(moving, plant.body, moving.twist_rate(acceleration))
        return self._shared(moving, effort - plant.load @ moving.twist_by_x)

    def stored(self, times: Array, moving: Moving) -> Array:
        """The energy in the drives, in J."""
        return np.zeros(len(times))

    def _shared(self, moving: Moving, effort: Array) -> Array:
        """The forces of least norm that give this force along each coordinate."""
        weighted = self._weights[:, None] * moving.drive_by_x
        forces: Array = (weighted @ solved(moving.drive_by_x.mT @ weighted, effort[..., None]))[..., 0]
        return forces

    def _holding(self, rest: Moving) -> Array:
        """The forces that keep the machine at rest against its weight and load."""
        forces: Array = self.needed(rest, np.zeros_like(rest.x))[0]
        return forces


class ComputedTorque(Law):
    """Asks the controller's own model for the forces that give ẍ = ẍd + kd·(ẋd − ẋ) + kp·(xd − x)."""

    target: Sinusoid | Followed

    def __init__(self, plant: Plant, rest: Moving, control: Control, units: Units, path: PosePath | None) -> None:
        machine, family = plant.machine, plant.machine.family
        redundant = {family.drives[index].name: index for index in family.redundant}
        idle = [spelt(name, redundant) for name in control.idle]
        for name in idle:
            if name not in redundant:
                advice = suggestion(name, redundant) if redundant else "This machine has none."
                raise DesignError(f"control.idle: {name!r} is not a redundant drive. {advice}")
        super().__init__(plant, tuple(redundant[name] for name in idle))
        scale = units.scales(family.pose) / plant.scales
        wave = Sinusoid.of(control, "control", family.pose, units, rest.x[0], scale)
        self.target = Followed(path, plant.scales) if path else wave
        self._kd, self._kp = control.gains
        known = plant.body if control.knows_payload else Body.of(machine)
        self._model = replace(
            known, mass=known.mass * control.model_mass, inertia=known.inertia * control.model_inertia
        )
        typed = listed(control.force_limit, family.drives, "control.force_limit", np.inf)
        self.limit = np.where(np.isinf(typed) & control.rated, machine.limits.force, typed)
        self.limit[list(plant.inverse_hints.held)] = np.inf
        self.fastest = max(wave.frequency, (self._kp * max(1, control.model_mass, control.model_inertia)) ** 0.5)

    def demand(self, times: Array, moving: Moving) -> Array:
        x, rate, acceleration = self.target.at(times)
        wanted = acceleration + self._kd * (rate - moving.rate) + self._kp * (x - moving.x)
        return self._shared(moving, self.plant.effort(moving, self._model, moving.twist_rate(wanted)))

    def start_up(self, x: Array, rate: Array) -> float:
        target, target_rate, _ = self.target.at(np.zeros(1))
        if np.abs([target[0] - x, target_rate[0] - rate]).max() < _ON_TARGET:
            return 0.0
        decay = -float(np.roots([1, self._kd, self._kp]).real.max())  # of the error's slowest part, in 1/s
        return _SETTLED / decay if decay > 0 else 0.0  # an error that never dies away is no transient


class Sprung(Law):
    """The springs are preloaded, so that the machine is in balance at its rest pose."""

    def __init__(self, plant: Plant, rest: Moving, springs: Springs, units: Units) -> None:
        super().__init__(plant)
        drives = plant.machine.family.drives
        self._stiffness = listed(springs.stiffness, drives, "springs.stiffness") * (self._weights > 0)
        self._damping = listed(springs.damping, drives, "springs.damping")
        scale = units.scales(drives) * plant.drive_si
        self._ends = Sinusoid.of(springs, "springs", drives, units, rest.reached.q[0] * plant.drive_si, scale)
        self._preload = self._holding(rest)
        self.vibration = natural_vibration(plant, rest, self._stiffness, self._preload)
        self.fastest = max(self._ends.frequency, np.abs(self.vibration.frequencies).max())

    def demand(self, times: Array, moving: Moving) -> Array:
        end, end_rate, _ = self._ends.at(times)
        stretch = moving.reached.q * self.plant.drive_si - end
        stretching: Array = np.matvec(moving.drive_by_x, moving.rate) - end_rate
        return self._preload - self._stiffness * stretch - self._damping * stretching

    def stored(self, times: Array, moving: Moving) -> Array:
        stretch = moving.reached.q * self.plant.drive_si - self._ends.at(times)[0]
        return stretch**2 @ self._stiffness / 2 - stretch @ self._preload


class OpenLoop(Law):
    def __init__(self, plant: Plant, rest: Moving, forces: Forces, units: Units) -> None:
        super().__init__(plant)
        drives = plant.machine.family.drives
        steady = listed(forces.constant, drives, "forces.constant") + (self._holding(rest) if forces.balanced else 0)
        self._forces = Sinusoid.of(forces, "forces", drives, units, steady, np.ones(len(drives)))
        self.fastest = self._forces.frequency

    def demand(self, times: Array, moving: Moving) -> Array:
        return self._forces.at(times)[0]


def law_of(experiment: Experiment, plant: Plant, rest: Moving, path: PosePath | None = None) -> Law:
    units = experiment.units(plant.machine)
    if experiment.control:
        return ComputedTorque(plant, rest, experiment.control, units, path)
    if experiment.springs:
        return Sprung(plant, rest, experiment.springs, units)
    assert experiment.forces
    return OpenLoop(plant, rest, experiment.forces, units)
