"""A machine with given errors: solved exactly for the same readings of its drives, and drawn as a structure."""

from dataclasses import replace

import numpy as np

from kinematics.basics.arrays import Array, Points, cross, dot, norm, perpendicular, unit, wrapped
from kinematics.basics.errors import NoAnswer
from kinematics.basics.rotations import from_vector
from kinematics.model.building_errors.effects import BuildingErrors, Deviations
from kinematics.model.building_errors.newton_step import NewtonStep
from kinematics.model.multibody.constraints import Constraints
from kinematics.model.multibody.spatial import couple, force_at, slide_along, turn_about, wrench_at
from kinematics.model.structure import SLIDING, Frame, Joint, JointType, Rod, Structure

_SETTLED = 1e-11  # a step this small, in sizes and radians, leaves an error far below that of any closure
_MOST_STEPS = 30


class AsBuilt:
    """Frames are the bodies' as `Multibody.frames` gives them, and errors are vectors over `errors.sources`."""

    def __init__(self, errors: BuildingErrors) -> None:
        self.errors, self.model = errors, errors.model
        joints = self.model.structure.joints

        def of_type(*types: JointType) -> Array:
            return np.array([joint.type in types for joint in joints], dtype=float)[:, None]

        self._slides = of_type(*SLIDING)
        self._hinged = of_type(JointType.REVOLUTE, JointType.CYLINDRICAL)
        self._unturned = of_type(JointType.PRISMATIC, JointType.FIXED)
        self._crossed = of_type(JointType.UNIVERSAL)
        self._axes = np.array([joint.axis for joint in joints]).reshape(-1, 3)
        seconds = np.array([joint.axis if joint.axis2 is None else joint.axis2 for joint in joints]).reshape(-1, 3)
        self._witnesses = np.where(self._crossed > 0, seconds, perpendicular(self._axes))  # they show a joint's turn
        self._read_from = self.model.indices([joint.relative_to or joint.bodies[0] for joint in joints])
        self._is_relative = np.array([joint.relative_to is not None for joint in joints], dtype=bool)

    def solve(self, nominal: Frame, errors: Array) -> Frame:
        """Where the bodies go from the nominal machine's frames. Both may have leading axes, which broadcast.

        The frames are NaN where Newton's method stops converging, since the machine does not assemble near there.
        """
        shape = np.broadcast_shapes(nominal.position.shape[:-2], errors.shape[:-1])
        start = Frame(_in_rows(nominal.position, shape, 2), _in_rows(nominal.rotation, shape, 3))
        deviations = self.errors.deviations(_in_rows(errors, shape, 1))
        spans = self._spans(nominal, self.errors.seat_frames(nominal))
        deviations = deviations._replace(stretches=deviations.stretches + _in_rows(spans, shape, 1))
        found = Frame(np.full_like(start.position, np.nan), np.full_like(start.rotation, np.nan))
        if nominal.position.ndim == 2 and len(self.model.row_scales) == len(self.model.screws):
            # Many builds in one configuration can nearly all do with the nominal machine's one inverse.
            self._iterate(start, deviations, found, NewtonStep(self.errors.constraints(nominal)))
        self._iterate(start, deviations, found)
        return Frame(*(each.reshape(*shape, *each.shape[1:]) for each in found))

    def constraints(self, frames: Frame, errors: Array) -> Constraints:
        """In frames that `solve` gave, for `BuildingErrors.output_twists` about the machine as built."""
        return self.errors.constraints(frames, self.errors.deviations(errors))

    def output(self, frames: Frame) -> Frame:
        """The frame that is reported, in the base frame and the design's unit."""
        index = self.model.output
        moved = Frame(frames.position[..., index, :], frames.rotation[..., index, :, :])
        return self._in_design_unit(moved).then(self.model.structure.frame)

    def readings(self, frames: Frame, deviations: Deviations | None = None) -> Array:
        """How far each joint's first motion has gone from the drawing, in SI units and within half a turn."""
        return self._readings(frames, self.errors.seat_frames(frames, deviations))

    def _readings(self, frames: Frame, seats: Frame) -> Array:
        first, second = self._halves(seats)
        origin = np.where(self._is_relative[:, None], frames.position[..., self._read_from, :], first.position)
        turn = np.where(self._is_relative[:, None, None], frames.rotation[..., self._read_from, :, :], first.rotation)
        position, rotation = Frame(origin, turn).inverse.then(second)
        points, ahead = self.model.joint_points, cross(self._axes, self._witnesses)
        travel = dot(self._axes, position + np.matvec(rotation, points) - points)
        witnesses = np.matvec(rotation, self._witnesses)
        angle = np.arctan2(dot(witnesses, ahead), dot(witnesses, cross(ahead, self._axes)))
        return np.where(self._slides[:, 0] > 0, travel, angle)

    def reading_loads(self, at: Constraints, joint: int) -> Array:
        """The wrenches (..., bodies, 6) whose work is the change in that joint's reading."""
        source, second = self._read_from[joint], self.model.joint_bodies[joint, 1]
        axis = at.frames.rotation[..., source, :, :] @ self._axes[joint]
        witness = at.frames.rotation[..., second, :, :] @ self._witnesses[joint]
        across = axis - dot(axis, witness)[..., None] * witness
        turning = couple(across / dot(across, axis)[..., None])
        wrench = force_at(at.joint_points[..., joint, :], axis) if self._slides[joint, 0] else turning
        loads = np.zeros((*wrench.shape[:-1], len(self.model.bodies), 6))
        loads[..., second, :], loads[..., source, :] = wrench, -wrench
        return loads

    def reading_rates(self, at: Constraints, joint: int, errors: BuildingErrors) -> Array:
        """The change in a passive joint's reading for a unit of each source, with that of its own seats' moves."""
        loads = self.reading_loads(at, joint)
        in_joints = np.zeros((*loads.shape[:-2], len(self._axes), 6))
        wrench = loads[..., self.model.joint_bodies[joint, 1], :]
        in_joints[..., joint, :] = -wrench_at(wrench, at.joint_points[..., joint, :])
        forces = np.zeros((*loads.shape[:-2], len(self.model.rod_ends) + len(errors.driven)))
        return errors.work(at, loads) + errors.work_of(at, in_joints, forces)

    def misfits(self, at: Constraints, errors: BuildingErrors | None = None) -> Array:
        """How much a unit of each source strains an over-constrained machine, shape (self-stresses, ..., sources).

        Only errors for which these cancel in every configuration leave a rigid machine that still moves. Away from
        the nominal machine, give `errors` as `BuildingErrors.about` does.
        """
        joints, forces = NewtonStep(at).self_stress
        if not len(forces):
            return np.zeros((*forces.shape[:-1], len(self.errors.sources)))
        forces = forces[..., : len(self.model.rod_ends) + len(self.errors.driven)]
        return (errors or self.errors).work_of(at, joints, forces)

    def strains(self, nominal: Frame, frames: Frame, errors: Array) -> Array:
        """The exact misfits (..., self-stresses) of one set of errors, in the frames that `solve` gave for them."""
        seats = self.errors.seat_frames(frames, self.errors.deviations(errors))
        newton = NewtonStep(self.constraints(frames, errors))
        return -newton.strains(self._gaps(seats), self.excess(nominal, frames, errors))

    def excess(self, nominal: Frame, frames: Frame, errors: Array) -> Array:
        """How far each rod's length and each tie's reading is beyond what the nominal frames and the errors ask."""
        deviations = self.errors.deviations(errors)
        wanted = deviations.stretches + self._spans(nominal, self.errors.seat_frames(nominal))
        return self._excess(frames, self.errors.seat_frames(frames, deviations), wanted)

    def structure(self, errors: Array) -> Structure:
        """Drawn where its drives read what they read in the nominal drawing. Raises `NoAnswer` if it cannot be."""
        model, nominal = self.model, self.model.structure
        drawn = Frame(np.zeros((len(model.bodies), 3)), np.tile(np.eye(3), (len(model.bodies), 1, 1)))
        frames, deviations = self.solve(drawn, errors), self.errors.deviations(errors)
        if np.isnan(frames.position).any():
            raise NoAnswer("With these errors the machine does not assemble near where it is drawn.")
        seats = self._in_design_unit(self.errors.seat_frames(frames, deviations))
        moves = self.readings(frames, deviations) / np.where(self._slides[:, 0] > 0, model.metres, 1.0)
        stretches = deviations.stretches[len(nominal.rods) :]
        moves[self.errors.driven] -= stretches / np.where(self._slides[self.errors.driven, 0] > 0, model.metres, 1.0)
        joints, rods = list[Joint](), list[Rod]()
        for index, each in enumerate(nominal.connections.values()):
            own = {body: Frame(*(part[2 * index + side] for part in seats)) for side, body in enumerate(each.bodies)}
            alone = replace(nominal, joints=nominal.joints[index : index + 1], rods=(), output=each.bodies[1])
            if index < len(nominal.joints):
                (joint,) = alone.placed(own, {}).joints
                reads = joint.type.freedoms in (1, 2) and (model.redundant or not joint.drive)
                joints.append(replace(joint, value=joint.value + float(moves[index])) if reads else joint)
            else:
                old = nominal.rods[len(rods)]
                (rod,) = replace(alone, rods=(old,)).placed(own, {}).rods
                zero = old.zero + float(deviations.stretches[len(rods)]) / model.metres
                rods.append(replace(rod, zero=zero) if rod.drive else rod)
        return replace(nominal, joints=tuple(joints), rods=tuple(rods), frame=self.output(frames))

    def _in_design_unit(self, frames: Frame) -> Frame:
        origin = self.model.origin
        return Frame((frames.position + origin - frames.rotation @ origin) / self.model.metres, frames.rotation)

    def _halves(self, seats: Frame) -> tuple[Frame, Frame]:
        """The frames of the joints' first seats, and of their second."""
        count = 2 * len(self._axes)
        first, second = (Frame(seats.position[..., k:count:2, :], seats.rotation[..., k:count:2, :, :]) for k in (0, 1))
        return first, second

    def _spans(self, frames: Frame, seats: Frame) -> Array:
        """The length of each rod, and then the reading of each driven joint."""
        position, rotation = seats
        first = 2 * len(self._axes)
        ends = position[..., first:, :] + np.matvec(rotation[..., first:, :, :], self.model.rod_ends.reshape(-1, 3))
        lengths = norm(ends[..., 1::2, :] - ends[..., ::2, :])
        return np.concatenate([lengths, self._readings(frames, seats)[..., self.errors.driven]], axis=-1)

    def _excess(self, frames: Frame, seats: Frame, wanted: Array) -> Array:
        """By how much each rod and tie is over what is wanted. An idle spin may be anything."""
        excess = self._spans(frames, seats) - wanted
        turns = np.concatenate([np.zeros(len(self.model.rod_ends)), 1 - self._slides[self.errors.driven, 0]])
        idle = len(self.model.ties) - len(self.errors.driven)
        return np.pad(np.where(turns > 0, wrapped(excess), excess), [(0, 0), (0, idle)])

    def _gaps(self, seats: Frame) -> Array:
        """The twist of each joint's second seat from where the joint allows it."""
        first, second = self._halves(seats)
        near, far = (seat.position + np.matvec(seat.rotation, self.model.joint_points) for seat in (first, second))
        axes, witnesses = np.matvec(first.rotation, self._axes), np.matvec(second.rotation, self._witnesses)
        shift = far - near
        shift -= self._slides * dot(shift, axes)[..., None] * axes
        turn: Points = self._hinged * cross(axes, np.matvec(second.rotation, self._axes))
        if self._unturned.any():
            turn += self._unturned * cross(first.rotation.mT, second.rotation.mT).sum(axis=-2) / 2
        if self._crossed.any():
            normals = cross(axes, witnesses)
            opened = (dot(self._axes, self._witnesses) - dot(axes, witnesses)) / norm(normals).clip(_SETTLED)
            turn += self._crossed * opened[..., None] * unit(normals)
        return slide_along(shift) + turn_about(far, turn)

    def _iterate(self, start: Frame, wanted: Deviations, found: Frame, fixed: NewtonStep | None = None) -> None:
        """Fill in the rows that `found` lacks. Each step must be shorter than the last, so that no build jumps."""
        rows = np.flatnonzero(np.isnan(found.position[:, 0, 0]) & np.isfinite(start.position).all(axis=(1, 2)))
        frames, last = Frame(start.position[rows], start.rotation[rows]), np.full(len(rows), 1.0)
        for _ in range(_MOST_STEPS):
            if not len(rows):
                return
            own = wanted.taken(rows)
            newton = fixed or NewtonStep(self.errors.constraints(frames, own))
            seats = self.errors.seat_frames(frames, own)
            twists = newton.twists(self._gaps(seats), self._excess(frames, seats, own.stretches))
            frames = Frame(twists[..., :3], from_vector(twists[..., 3:])).then(frames)
            step = np.abs(twists / np.repeat([self.model.size, 1.0], 3)).max(axis=(1, 2))
            done = step < _SETTLED
            found.position[rows[done]], found.rotation[rows[done]] = frames.position[done], frames.rotation[done]
            going = ~done & (step < last)
            rows, last, frames = rows[going], step[going], Frame(frames.position[going], frames.rotation[going])


def _in_rows(values: Array, shape: tuple[int, ...], own_axes: int) -> Array:
    """Broadcast to a leading shape, which is then made one axis."""
    own = values.shape[values.ndim - own_axes :]
    return np.broadcast_to(values, (*shape, *own)).reshape(int(np.prod(shape)), *own)
