"""A drawn structure, compiled to the constant arrays on which its mechanics work."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from kinematics.basics.arrays import Array, Indices, Points, norm, unit
from kinematics.model.multibody.batches import turned
from kinematics.model.multibody.circuits import circuits
from kinematics.model.multibody.spatial import couple, force_at, slide_along, turn_about, velocity_at
from kinematics.model.structure import BASE, SLIDING, Frame, Joint, JointType, Structure, is_type, point_on
from kinematics.model.topology import is_planar

_IDLE = 1e-13  # an idle spin breaks the equations and moves the joints by less than the root of this
_IN_PLANE = [0, 1, 5]  # the entries of a twist that a planar machine uses


class Freedom(NamedTuple):
    """One motion of a joint. A ball joint has three, about axes that are fixed in its first body."""

    joint: int
    carrier: str  # the body in which its screw is fixed
    screw: Array  # the second body's twist on the first at a unit rate, as drawn


class Tie(NamedTuple):
    """An equation between two bodies: a driven joint's reading, or that an idle body does not spin."""

    bodies: tuple[str, str]
    carrier: str
    wrench: Array  # on the second body at a unit force, as drawn


class Multibody:
    """The unknowns are the rates of the joints' `freedoms`. The equations, or **rows**, are those of each loop, then
    one for each rod, and then one for each of the `ties`.

    Points are in metres from `origin`, the middle of the output's joints as drawn. `drives` names the driven
    connections in order, of which `redundant` many are fixed by the others. `size` is in the design's unit.
    """

    def __init__(self, structure: Structure, drives: Sequence[str], redundant: int, size: float, metres: float) -> None:
        self.structure, self.redundant, self.metres = structure, redundant, metres
        self.size, self.origin = size * metres, structure.points(structure.output).mean(axis=0) * metres
        self.bodies = {name: index for index, name in enumerate(structure.bodies)}
        self.output = self.bodies[structure.output]
        self.paths, self.loops, floating = circuits(structure)
        self.loop_entries = _IN_PLANE if is_planar(structure) else list(range(6))
        self.loop_rows = len(self.loops) * len(self.loop_entries)

        joints, rods = structure.joints, structure.rods
        freedoms = [each for index, joint in enumerate(joints) for each in self._freedoms(index, joint)]
        freedoms += [Freedom(len(joints) + k, BASE, screw) for k in range(len(floating)) for screw in np.eye(6)]
        self.screws = np.array([each.screw for each in freedoms]).reshape(-1, 6)
        self.screw_carriers = self.indices([each.carrier for each in freedoms])
        joint_of = [each.joint for each in freedoms]
        self.body_freedoms, self.loop_freedoms = self.paths[:, joint_of], self.loops[:, joint_of]
        self.freedom_scales = np.where(self.screws[:, 3:].any(axis=1), 1.0, self.size)

        self.joint_bodies = self.indices([body for joint in joints for body in joint.bodies]).reshape(-1, 2)
        self.joint_points = self.point(np.array([joint.at for joint in joints]).reshape(-1, 3))
        self.rod_bodies = self.indices([body for rod in rods for body in rod.bodies]).reshape(-1, 2)
        self.rod_ends = self.point(np.array([rod.ends for rod in rods]).reshape(-1, 2, 3))

        driven = [joint for joint in joints if joint.drive]
        self._set_ties([self._drive_tie(joint) for joint in driven])
        self.idle_ties = list(self._idle_spins())
        self._set_ties([*self.ties, *self.idle_ties])
        names = [rod.name for rod in rods] + [joint.name for joint in driven]
        self.drive_rows = self.loop_rows + np.array([names.index(name) for name in drives], dtype=int)
        self.rod_rows = slice(self.loop_rows, self.loop_rows + len(rods))

    def indices(self, bodies: Sequence[str]) -> Indices:
        return np.array([self.bodies[body] for body in bodies], dtype=int)

    def point(self, points: Points) -> Points:
        """Points of the base frame, in the design's unit, as they are held here."""
        held: Points = points * self.metres - self.origin
        return held

    def frames(self, displacements: Mapping[str, Frame]) -> Frame:
        """How each body has moved from the drawing, as it is held here: shapes (..., bodies, 3) and (..., 3, 3)."""
        shape = np.broadcast_shapes(*(frame.position.shape[:-1] for frame in displacements.values()))
        position = np.zeros((*shape, len(self.bodies), 3), order="F")
        rotation = np.empty((*shape, len(self.bodies), 3, 3), order="F")
        rotation[..., 0, :, :] = np.eye(3)
        for body, frame in displacements.items():
            position[..., self.bodies[body], :], rotation[..., self.bodies[body], :, :] = frame
        return Frame(self.point(position) + turned(rotation, self.origin), rotation)

    def matrix(self, screws: Array, wrenches: Array) -> Array:
        """The rate of each row for a unit rate of each freedom, from the screws and the rods' and ties' wrenches."""
        screws, wrenches = np.ascontiguousarray(screws), np.ascontiguousarray(wrenches)  # as LAPACK wants the result
        loops = self.loop_freedoms[:, None, :] * screws.mT[..., None, self.loop_entries, :]
        loops = loops.reshape(*screws.shape[:-2], self.loop_rows, len(self.screws))
        return np.concatenate([loops, wrenches @ screws.mT * self.spans], axis=-2)

    def _freedoms(self, index: int, joint: Joint) -> Iterator[Freedom]:
        (first, second), at = joint.bodies, self.point(joint.at)
        if is_type(joint, *SLIDING):
            yield Freedom(index, first, slide_along(joint.axis))
        if is_type(joint, JointType.REVOLUTE, JointType.CYLINDRICAL, JointType.UNIVERSAL):
            yield Freedom(index, first, turn_about(at, joint.axis))
        if joint.type is JointType.UNIVERSAL and joint.axis2 is not None:
            yield Freedom(index, second, turn_about(at, joint.axis2))
        if joint.type is JointType.SPHERICAL:
            yield from (Freedom(index, first, turn_about(at, axis)) for axis in np.eye(3))

    def _drive_tie(self, joint: Joint) -> Tie:
        """A drive that is read from another body, as through a belt, also reacts on that body."""
        slides = joint.type is JointType.PRISMATIC
        wrench = force_at(self.point(joint.at), joint.axis) if slides else couple(joint.axis)
        return Tie((joint.relative_to or joint.bodies[0], joint.bodies[1]), joint.bodies[1], wrench)

    def _set_ties(self, ties: Sequence[Tie]) -> None:
        self.ties = ties
        self.tie_wrenches = np.array([tie.wrench for tie in ties]).reshape(-1, 6)
        self.tie_carriers = self.indices([tie.carrier for tie in ties])
        pairs = np.vstack([self.rod_bodies, self.indices([b for tie in ties for b in tie.bodies]).reshape(-1, 2)])
        each_body = np.eye(len(self.bodies))
        self.sides = each_body[pairs[:, 1]] - each_body[pairs[:, 0]]  # (rods and ties, bodies)
        self.spans = self.sides @ self.body_freedoms
        of_loops = np.tile(np.repeat([self.size, 1.0], 3)[self.loop_entries], len(self.loops))
        of_ties = np.where(self.tie_wrenches[:, :3].any(axis=1), self.size, 1.0)
        self.row_scales = np.concatenate([of_loops, np.full(len(self.rod_ends), self.size), of_ties])

    def _idle_spins(self) -> Iterator[Tie]:
        """A link between two ball joints can spin with the drives locked, and so can a point. Each is held still."""
        first, second = self.rod_ends.swapaxes(0, 1)
        matrix = self.matrix(self.screws, np.vstack([force_at(first, unit(second - first)), self.tie_wrenches]))
        twists = (self.body_freedoms * self.freedom_scales)[..., None] * self.screws  # (bodies, freedoms, 6)
        rows = [matrix * self.freedom_scales / self.row_scales[:, None]]
        for body, connections in self.structure.bodies.items():
            held = (each for each in connections if not is_type(each, JointType.PRISMATIC, JointType.FIXED))
            points = (self.point(point_on(each, body)) for each in held)
            rows += [velocity_at(twists[self.bodies[body]], point).T / self.size for point in points]
        values, motions = np.linalg.eigh(np.vstack(rows).T @ np.vstack(rows))
        spins = twists[..., 3:].mT @ motions[:, values < _IDLE]  # (bodies, 3, idle motions)
        for _ in range(spins.shape[-1]):
            index = int((spins**2).sum(axis=(1, 2)).argmax())
            axis = unit(spins[index, :, norm(spins[index].T).argmax()])
            body = list(self.bodies)[index]
            yield Tie((BASE, body), body, couple(axis))
            stopped = unit(axis @ spins[index])
            spins = spins - (spins @ stopped)[..., None] * stopped
