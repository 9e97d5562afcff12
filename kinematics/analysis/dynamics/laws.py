"""What the drives do: follow a target by computed torque, act as springs, or exert given forces."""

from abc import ABC, abstractmethod
from typing import NamedTuple, Self

import numpy as np

from kinematics.analysis.dynamics.direct import Moving, Plant
from kinematics.analysis.dynamics.experiment import Control, Controller, Forces, Springs, Wave, listed
from kinematics.analysis.dynamics.tuning import Tuning
from kinematics.analysis.dynamics.vibration import Vibration, natural_vibration
from kinematics.analysis.inverse_dynamics import motor_forces
from kinematics.analysis.paths import PosePath
from kinematics.basics.arrays import Array, solved
from kinematics.basics.errors import DesignError, suggestion
from kinematics.basics.units import Kind, Units
from kinematics.machine.arguments import spelt
from kinematics.model.family import Coordinate
from kinematics.solvers.least_distance import least_distance

_ON_TARGET = 1e-9  # in radians or sizes, and in those per second
SETTLED = 3.0  # time constants, after which an error's envelope is down to 5%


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
    period: float | None = None  # of a law that holds its forces from one `sample` to the next
    vibration: Vibration | None = None
    tuning: Tuning | None = None

    def __init__(self, plant: Plant, idle: tuple[int, ...] = ()) -> None:
        family = plant.machine.family
        self.plant, self.idle = plant, idle
        self.limit = np.full(len(family.drives), np.inf)
        self._weights = plant.drive_sizes**-2
        self._weights[[*plant.inverse_hints.held, *idle]] = 0

    @abstractmethod
    def demand(self, times: Array, moving: Moving) -> Array:
        """The forces, before `limit` is applied."""

    def sample(self, x: Array) -> None:  # noqa: B027
        """Called at the start, and after each `period`."""

    def start_up(self, x: Array, rate: Array) -> float:
        """For how many seconds after that start a controller is catching up with its target."""
        return 0.0

    def needed(self, moving: Moving, acceleration: Array) -> Array:
        """The forces that give the true machine, with its loads and friction, that acceleration of x."""
        plant = self.plant
        effort = plant.effort(moving, plant.truth, acceleration)
        if not plant.machine.spec.motors:
            return self._shared(moving, effort)
        rates = moving.drive_rate / plant.drive_si, moving.drive_acceleration(acceleration) / plant.drive_si
        return self._with_motors(moving, effort, motor_forces(plant.machine, *rates))

    def stored(self, times: Array, moving: Moving) -> Array:
        """The energy in the drives, in J."""
        return np.zeros(len(times))

    def _shared(self, moving: Moving, effort: Array) -> Array:
        """The forces of least norm that give this force along each coordinate."""
        weighted = self._weights[:, None] * moving.drive_by_x
        forces: Array = (weighted @ solved(moving.drive_by_x.mT @ weighted, effort[..., None]))[..., 0]
        return self._taut(moving, forces) if self.plant.machine.bodies.has_cables else forces

    def _taut(self, moving: Moving, forces: Array) -> Array:
        """With the least preload that leaves no cable below its least tension, wherever there is such a one."""
        active, sizes = self._weights > 0, self.plant.drive_sizes[self._weights > 0]
        lacking = (forces + self.plant.machine.bodies.least_tensions)[:, active] * sizes
        cables, slack = ~np.isneginf(lacking).any(axis=0), (lacking > 0).any(axis=1)
        if slack.any() and active.sum() > moving.x.shape[-1]:
            basis = np.linalg.qr(moving.drive_by_x[slack][:, active] / sizes[:, None], mode="complete").Q
            fighting = basis[..., moving.x.shape[-1] :]
            amounts = np.nan_to_num(least_distance(-fighting[:, cables], lacking[slack][:, cables]))
            forces[np.ix_(slack, active)] += np.matvec(fighting, amounts) / sizes
        return forces

    def _with_motors(self, moving: Moving, effort: Array, motors: Array) -> Array:
        """Each drive overcomes its own rotor and friction, and together they drag those of the idle ones."""
        own = motors * (self._weights > 0)
        return own + self._shared(moving, effort + np.vecmat(motors - own, moving.drive_by_x))

    def _holding(self, rest: Moving) -> Array:
        """The forces that keep the machine at rest against its weight and load."""
        forces: Array = self.needed(rest, np.zeros_like(rest.x))[0]
        return forces


class Tracking(Law):
    """A controller with a target and force limits. `key` names its table."""

    target: Sinusoid | Followed

    def __init__(
        self, plant: Plant, rest: Moving, control: Controller, key: str, units: Units, path: PosePath | None
    ) -> None:
        machine, family = plant.machine, plant.machine.family
        redundant = {family.drives[index].name: index for index in family.redundant}
        idle = [spelt(name, redundant) for name in control.idle]
        for name in idle:
            if name not in redundant:
                advice = suggestion(name, redundant) if redundant else "This machine has none."
                raise DesignError(f"{key}.idle: {name!r} is not a redundant drive. {advice}")
        super().__init__(plant, tuple(redundant[name] for name in idle))
        scale = units.scales(family.pose) / plant.scales
        wave = Sinusoid.of(control, key, family.pose, units, rest.x[0], scale)
        self.target = Followed(path, plant.scales) if path else wave
        typed = listed(control.force_limit, family.drives, f"{key}.force_limit", np.inf)
        self.limit = np.where(np.isinf(typed) & control.rated, machine.limits.force, typed)
        self.limit[list(plant.inverse_hints.held)] = np.inf
        self.fastest = wave.frequency

    def start_up(self, x: Array, rate: Array) -> float:
        target, target_rate, _ = self.target.at(np.zeros(1))
        return 0.0 if np.abs([target[0] - x, target_rate[0] - rate]).max() < _ON_TARGET else self._settling_time()

    @abstractmethod
    def _settling_time(self) -> float: ...


class ComputedTorque(Tracking):
    """Asks the controller's own model for the forces that give ẍ = ẍd + kd·(ẋd − ẋ) + kp·(xd − x).

    The model has the rotors and the viscous friction, but no Coulomb friction.
    """

    def __init__(self, plant: Plant, rest: Moving, control: Control, units: Units, path: PosePath | None) -> None:
        super().__init__(plant, rest, control, "control", units, path)
        self._kd, self._kp = control.gains
        mass, inertia = control.model_mass, control.model_inertia
        self._model = plant.parts.model(mass=mass, inertia=inertia, payload=control.knows_payload, load=False)
        self.fastest = max(self.fastest, (self._kp * max(1, mass, inertia)) ** 0.5)

    def demand(self, times: Array, moving: Moving) -> Array:
        plant, (x, rate, acceleration) = self.plant, self.target.at(times)
        wanted = acceleration + self._kd * (rate - moving.rate) + self._kp * (x - moving.x)
        effort = plant.effort(moving, self._model, wanted)
        if not plant.machine.spec.motors:
            return self._shared(moving, effort)
        motors = self._model.rotors * moving.drive_acceleration(wanted) + plant.motors.viscous * moving.drive_rate
        return self._with_motors(moving, effort, motors)

    def _settling_time(self) -> float:
        decay = -float(np.roots([1, self._kd, self._kp]).real.max())  # of the error's slowest part, in 1/s
        return SETTLED / decay if decay > 0 else 0.0  # an error that never dies away is no transient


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
        stretching = moving.drive_rate - end_rate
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
