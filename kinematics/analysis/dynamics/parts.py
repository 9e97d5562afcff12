"""Every mass and steady load as a **part**: a point and three axes that move with its link.

With the point at the centre of mass, and the axes the principal ones, a body's kinetic energy is half a weighted sum
of their squared rates. The point's weight is the mass, and an axis's is the second moment of the mass along it. So in
the coordinates y of all those vectors the mass matrix is constant and diagonal, and d'Alembert's principle needs only
their derivatives. A simulation asks for those far too often to solve the loop equations each time.
"""

from typing import NamedTuple

import numpy as np

from kinematics.analysis.body import Body
from kinematics.basics.arrays import Array, Points, cross, unit
from kinematics.machine.machine import Machine
from kinematics.model.multibody.applied import AppliedLoad
from kinematics.model.multibody.inertia import LinkMass, transverse_inertia
from kinematics.model.sections import PlatformMass

_NONE = np.zeros(3)
_IS_POINT = np.array([[1.0], [0.0], [0.0], [0.0]])
_LOAD, _LADEN, _UNLADEN = range(3)  # the platform's parts: its own frame, and its mass with and without the payload


class _Part(NamedTuple):
    vectors: Points  # (4, 3): the point and the axes, as drawn
    weights: Array  # (4,)
    force: Points = _NONE
    torque: Points = _NONE


def _of_mass(mass: float, centre: Points, inertia: Array) -> _Part:
    moments, axes = np.linalg.eigh(np.trace(inertia) / 2 * np.eye(3) - inertia)
    return _Part(np.vstack([centre, axes.T]), np.append(mass, moments))


def _of_load(at: Points, force: Points, torque: Points) -> _Part:
    return _Part(np.vstack([at, np.eye(3)]), np.zeros(4), force, torque)


class Model(NamedTuple):
    """The masses and loads as they are, or as a controller believes them to be. All is in SI units."""

    weights: Array  # of each coordinate of y
    gravity: Array  # the force of the weight along each
    forces: Array  # that of the weight and the loads
    torques: Points  # on each part
    rotors: Array  # the inertia of each drive's own

    def unbalanced(self, y: Array, y_acceleration: Array) -> Array:
        """The force along each coordinate of y that the joints must supply."""
        needed = self.weights * y_acceleration - self.forces
        if self.torques.any():  # a torque is three couples, one on each axis
            couples = cross(self.torques[:, None], y.reshape(len(y), -1, 4, 3)) * (1 - _IS_POINT) / 2
            needed -= couples.reshape(y.shape)
        return needed


class Parts:
    """Those of the platform come first. If there are no others, no link's place is ever worked out."""

    def __init__(self, machine: Machine, payload: PlatformMass | None, load: Array) -> None:
        self._machine, bodies = machine, machine.bodies
        carried = [Body.of(machine, payload), *([Body.of(machine)] if payload else [])]
        on_platform = [_of_load(_NONE, load[:3], load[3:]), *(_of_mass(b.mass, b.centre, b.inertia) for b in carried)]
        self._on_platform = np.concatenate([part.vectors for part in on_platform])
        self._has_payload = payload is not None
        rigid = [each for each in bodies.masses if each.link.rod is None]
        rods = [each for each in bodies.masses if each.link.rod is not None]
        self.has_links = bool(bodies.masses or bodies.applied_loads)
        on_links = [*self._carried(rigid, bodies.applied_loads), *self._on_rods(rods)] if self.has_links else []
        self._parts = [*on_platform, *on_links]

    def _carried(self, masses: list[LinkMass], loads: list[AppliedLoad]) -> list[_Part]:
        model = self._machine.bodies.multibody
        parts = [_of_mass(each.mass, each.centre - model.origin, each.inertia) for each in masses]
        parts += [_of_load(each.at - model.origin, each.force, each.torque) for each in loads]
        self._carriers = model.indices([*(each.link.name for each in masses), *(each.body for each in loads)])
        self._drawn = np.array([part.vectors for part in parts]).reshape(-1, 4, 3)
        return parts

    def _on_rods(self, masses: list[LinkMass]) -> list[_Part]:
        """A rod's mass lies along it, so only its first axis counts."""
        model = self._machine.bodies.multibody
        rods = np.array([each.link.rod for each in masses], dtype=int)[:, None]
        own_end_first = np.array([[each.link.end, 1 - each.link.end] for each in masses], dtype=int).reshape(-1, 2)
        self._rod_bodies, self._rod_ends = model.rod_bodies[rods, own_end_first], model.rod_ends[rods, own_end_first]
        self._along, parts = np.empty((len(masses), 1)), []
        for index, (each, (own, other)) in enumerate(zip(masses, self._rod_ends, strict=True)):
            axis = unit(other - own)
            self._along[index] = (each.centre - model.origin - own) @ axis
            across = transverse_inertia(each.inertia, axis)
            parts.append(_Part(np.zeros((4, 3)), np.array([each.mass, across, 0.0, 0.0])))
        return parts

    def coordinates(self, state: Array, q: Array) -> Array:
        """y, shape (..., 12 · parts). It starts with the platform's origin and axes."""
        machine, shape = self._machine, state.shape[:-1]
        position, rotation = machine.family.frame(state)
        turned = (rotation.reshape(-1, 3) @ self._on_platform.T).reshape(*shape, 3, -1).mT.copy()
        turned[..., ::4, :] += machine.units.metres * position[..., None, :]
        if not self.has_links:
            return turned.reshape(*shape, -1)
        places, turns = machine.bodies.multibody.frames(machine.bodies.displacements(state, q))
        carried = self._drawn @ turns[..., self._carriers, :, :].mT
        carried[..., 0, :] += places[..., self._carriers, :]
        ends = places[..., self._rod_bodies, :] + np.matvec(turns[..., self._rod_bodies, :, :], self._rod_ends)
        on_rods = np.zeros((*ends.shape[:-2], 4, 3))
        on_rods[..., 1, :] = unit(ends[..., 1, :] - ends[..., 0, :])
        on_rods[..., 0, :] = ends[..., 0, :] + self._along * on_rods[..., 1, :]
        return np.concatenate([each.reshape(*shape, -1) for each in (turned, carried, on_rods)], axis=-1)

    def model(self, *, mass: float = 1.0, inertia: float = 1.0, payload: bool = True, load: bool = True) -> Model:
        """With every mass and every inertia so many times the true one. `payload` and `load` are the experiment's."""
        bodies = self._machine.bodies
        _, weights, forces, torques = (np.array(column) for column in zip(*self._parts, strict=True))
        weights *= [mass, inertia, inertia, inertia]
        if self._has_payload:
            weights[_UNLADEN if payload else _LADEN] = 0
        if not load:
            forces[_LOAD] = torques[_LOAD] = 0
        gravity = (weights[..., None] * _IS_POINT * bodies.gravity).ravel()
        steady = gravity + (forces[:, None] * _IS_POINT).ravel()
        return Model(np.repeat(weights.ravel(), 3), gravity, steady, torques, inertia * bodies.motors.inertia)
