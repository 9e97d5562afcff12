"""Where errors put the seats, and what they do to first order."""

import copy
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from kinematics.basics.arrays import Array, Indices, Points
from kinematics.basics.rotations import from_vector, vector_rates
from kinematics.basics.units import Kind
from kinematics.model.building_errors.sources import Category, ErrorSource
from kinematics.model.multibody.constraints import Constraints
from kinematics.model.multibody.model import Multibody
from kinematics.model.multibody.spatial import wrench_at
from kinematics.model.multibody.statics import Equilibrium
from kinematics.model.structure import Frame, Rod


class Deviations(NamedTuple):
    """What some errors come to, in SI units."""

    seats: Frame  # how each has moved within its body
    stretches: Array  # of each rod, and then of each driven joint's reading

    def taken(self, rows: Indices) -> "Deviations":
        return Deviations(Frame(self.seats.position[rows], self.seats.rotation[rows]), self.stretches[rows])


class BuildingErrors:
    """Errors are vectors over `sources`. Seats 2k and 2k + 1 are those of the structure's connection k."""

    def __init__(self, model: Multibody, sources: Sequence[ErrorSource]) -> None:
        self.model, self.sources = model, tuple(sources)
        structure = model.structure
        self.driven = [index for index, joint in enumerate(structure.joints) if joint.drive]
        self.seat_bodies = np.concatenate([model.joint_bodies, model.rod_bodies]).ravel()
        place = {name: index for index, name in enumerate(structure.connections)}
        stretched = [rod.name for rod in structure.rods] + [structure.joints[index].name for index in self.driven]
        self.pivots = np.concatenate([model.joint_points.repeat(2, axis=0), model.rod_ends.reshape(-1, 3)])
        shifts = np.zeros((len(sources), len(self.seat_bodies), 6))
        self._stretches = np.zeros((len(sources), len(stretched)))
        for index, source in enumerate(sources):
            turns = source.kind is Kind.ANGLE
            si = 1.0 if turns else model.metres
            for name in source.connections:
                if source.body is None:
                    self._stretches[index, stretched.index(name)] = si
                    continue
                seat = 2 * place[name] + structure.connections[name].bodies.index(source.body)
                shifts[index, seat, slice(3, 6) if turns else slice(3)] = si * source.direction
                if source.category is Category.AXIS:
                    self.pivots[seat] = model.point(source.point)
        self._shifts = shifts.reshape(len(sources), 6 * len(self.seat_bodies))
        # A drive's reading is taken between its seats, unless it is `relative_to` another body.
        sides = [[structure.joints[index].relative_to is None, -1.0] for index in self.driven]
        self._read_between = np.array(sides, dtype=float).reshape(-1, 2, 1)
        self._seated = _on_seats(model, self.driven)

    def deviations(self, errors: Array) -> Deviations:
        shifts = (errors @ self._shifts).reshape(*errors.shape[:-1], len(self.seat_bodies), 6)
        rotation = from_vector(shifts[..., 3:])
        position = self.pivots + shifts[..., :3] - np.matvec(rotation, self.pivots)
        return Deviations(Frame(position, rotation), errors @ self._stretches)

    def about(self, errors: Array) -> "BuildingErrors":
        """For the `work` of further errors on top of one set of them. A turn does not simply add to an earlier one."""
        shifts, other = self._shifts.reshape(len(self.sources), len(self.seat_bodies), 6).copy(), copy.copy(self)
        turns = (errors @ self._shifts).reshape(-1, 6)[:, 3:]
        shifts[..., 3:] = np.matvec(vector_rates(turns), shifts[..., 3:])
        other._shifts = shifts.reshape(self._shifts.shape)
        return other

    def seat_frames(self, frames: Frame, deviations: Deviations | None = None) -> Frame:
        """How each seat has moved from the drawing, with the bodies in those frames."""
        own = Frame(frames.position[..., self.seat_bodies, :], frames.rotation[..., self.seat_bodies, :, :])
        return own if deviations is None else own.then(deviations.seats)

    def constraints(self, frames: Frame, deviations: Deviations | None = None) -> Constraints:
        """The equations of the machine as built, or of the nominal one. Its frames are the bodies', then the seats'."""
        seats = self.seat_frames(frames, deviations)
        position = np.concatenate([frames.position, seats.position], axis=-2)
        return Constraints(self._seated, Frame(position, np.concatenate([frames.rotation, seats.rotation], axis=-3)))

    def output_twists(self, at: Constraints, point: Points) -> Array:
        """The shift in metres of the output's point that is at `point`, and its turn, for a unit of each source.

        The shape is (..., 6, sources), along the base's axes. `at` comes from `constraints`.
        """
        model, entries = self.model, self.model.loop_entries
        leading = at.frames.position.shape[:-2]
        loads = np.zeros((len(entries), *leading, len(model.bodies), 6))
        unit_loads = np.eye(6)[entries].reshape(-1, *[1] * len(leading), 6)
        in_plane = point if len(entries) == 6 else point * [1, 1, 0]
        loads[..., model.output, :] = wrench_at(np.broadcast_to(unit_loads, (len(entries), *leading, 6)), -in_plane)
        twists = np.zeros((*leading, 6, len(self.sources)))
        twists[..., entries, :] = np.moveaxis(self.work(at, loads), 0, -2)
        return twists

    def work(self, at: Constraints, loads: Array) -> Array:
        """The work of wrenches (..., bodies, 6) on the bodies, for a unit of each source: shape (..., sources)."""
        return self.work_in(Equilibrium(at, loads))

    def work_in(self, held: Equilibrium) -> Array:
        """The same from the forces that hold those wrenches."""
        model, at = self.model, held.at
        forces = np.zeros((*held.drive_forces.shape[:-1], self._stretches.shape[1]))
        forces[..., model.drive_rows - model.loop_rows] = held.drive_forces
        forces[..., : len(model.rod_ends)] = held.rod_thrusts
        return self.work_of(at, held.joint_wrenches, forces)

    def work_of(self, at: Constraints, joint_wrenches: Array, forces: Array) -> Array:
        """The same from the wrenches in the joints, and the forces in the rods and then in the driven joints."""
        rods, leading, count = len(self.model.rod_ends), forces.shape[:-1], len(self.seat_bodies)
        in_joints = wrench_at(joint_wrenches, -at.joint_points)
        in_rods = forces[..., :rods, None] * at.wrenches[..., :rods, :]
        passed_on = np.concatenate([in_joints, in_rods], axis=-2)
        in_drives = forces[..., rods:, None] * at.wrenches[..., rods : rods + len(self.driven), :]
        on_seats = passed_on[..., None, :] * [[1], [-1]]
        on_seats[..., self.driven, :, :] += in_drives[..., None, :] * self._read_between
        on_seats = on_seats.reshape(*leading, count, 6)
        seats = len(self.model.bodies) + np.arange(count)
        about_pivots = wrench_at(on_seats, at.points(seats, self.pivots)).reshape(*leading, count, 2, 3)
        as_drawn = (about_pivots @ at.frames_of(self.seat_bodies).rotation).reshape(-1, self._shifts.shape[1])
        work: Array = (as_drawn @ self._shifts.T).reshape(*leading, len(self.sources))
        work += forces @ self._stretches.T
        return work


def _on_seats(model: Multibody, driven: Sequence[int]) -> Multibody:
    """The same multibody with its joints and rods carried by their seats, whose frames follow the bodies'."""
    structure, seated = model.structure, copy.copy(model)
    seats = len(model.bodies) + np.arange(2 * len(structure.connections)).reshape(-1, 2)
    seated.joint_bodies, seated.rod_bodies = np.split(seats, [len(structure.joints)])
    counts = [0 if isinstance(each, Rod) else each.type.freedoms for each in structure.connections.values()]
    joint_of = np.repeat(np.arange(len(counts)), counts)
    carriers = model.screw_carriers[: len(joint_of)]
    on_second = (carriers == model.joint_bodies[joint_of, 1]).astype(int)
    seated.screw_carriers = np.concatenate([seats[joint_of, on_second], model.screw_carriers[len(joint_of) :]])
    seated.tie_carriers = np.concatenate([seats[list(driven), 1], model.tie_carriers[len(driven) :]])
    return seated
