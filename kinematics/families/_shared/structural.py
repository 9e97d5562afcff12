"""The family contract, fulfilled from a structure alone."""

from collections.abc import Mapping
from dataclasses import replace
from functools import cached_property

import numpy as np

from kinematics.basics.arrays import Array, Indices, Points, Rotations, norm, wrapped
from kinematics.basics.rotations import rigid_state
from kinematics.model.drawing.shaping import best_azimuth, shapes_of
from kinematics.model.family import OUT_OF_REACH, BranchChoice, Closure, Family, InverseHints, Reached
from kinematics.model.limits import angular
from kinematics.model.link_shapes import Shapes
from kinematics.model.mobility import stages_of
from kinematics.model.position.branches import Branches
from kinematics.model.position.forward import ForwardProblem
from kinematics.model.position.freedoms import Freedoms, rank
from kinematics.model.position.gauges import Gauges
from kinematics.model.position.pose import Pose
from kinematics.model.position.readings import cartesian_coordinate, first_reading, passive_readings
from kinematics.model.structure import BASE, CARTESIAN, Frame, Ranges, Structure, unlimited
from kinematics.model.topology import in_no_loop, is_planar, legs
from kinematics.solvers.results import Assembled, Status


class StructuralFamily(Family):
    """A machine that is solved from its drawn structure, with no closed forms of its own."""

    steps_legs = True
    structure_is_drawn = True
    stands = False
    guesses_shapes = True

    def __init__(self, structure: Structure) -> None:
        self._structure, self.work = structure, structure.work
        self.size, self.planar = structure.size, is_planar(structure)
        self.azimuth = best_azimuth(structure)
        self._freedoms = freedoms = Freedoms(structure)
        self._pose = pose = Pose(structure, freedoms)
        self.redundant, self.spares = freedoms.redundant, freedoms.spares(pose.nearby_rates)
        self._forward = forward = ForwardProblem(structure, pose, self.redundant)
        self.surplus, self.drawn = forward.surplus, (forward.drawn_state, forward.drawn_q)

        leg_of = legs(structure).of_connection
        read = (structure.connections[name] for name in (*pose.joints, *(drive.name for drive in structure.drives)))
        own = {each.name: first_reading(structure, each, leg_of[each.name]).coordinate for each in read}
        self.drives = tuple(own[drive.name] for drive in structure.drives)
        self.pose = tuple(
            cartesian_coordinate(pose, CARTESIAN.index(name), structure.output) if name in CARTESIAN else own[name]
            for name in pose.names
        )
        self.parasitic = tuple(cartesian_coordinate(pose, index, structure.output) for index in pose.parasitic)
        self.fixed_angles = {
            CARTESIAN[k]: float(pose.drawn[k]) for k in (pose.outer, pose.inner) if pose.always_constant[k]
        }
        connections = forward.structure.connections.values()
        self._passive = [
            reading for each in connections for reading in passive_readings(structure, each, leg_of[each.name])
        ]
        self.passive = tuple(reading.coordinate for reading in self._passive)
        if not (self.spares or pose.joints) and (self.tool_axis is not None or not self.parasitic):
            # Only where the pose is the platform's whole motion does its twist show every fault of these drives.
            self.serial = tuple(index for index, drive in enumerate(structure.drives) if in_no_loop(structure, drive))

    @cached_property
    def _branches(self) -> Branches:
        return Branches(self._forward, self._freedoms, self._pose, tuple(spares[0] for spares in self.spares))

    @property
    def branch_choices(self) -> tuple[BranchChoice, ...]:  # type: ignore[override]
        return self._branches.branch_choices

    @property
    def iterates(self) -> bool:  # type: ignore[override]
        return self._branches.iterates

    @cached_property
    def platform_freedoms(self) -> int:
        return rank(self._freedoms.nearby.twists)

    @property
    def tool_axis(self) -> int | None:
        """That of the last Euler angle, if the pose has all the other coordinates."""
        pose = self._pose
        return pose.inner - 3 if len(pose.posed) == 5 and pose.inner not in pose.posed else None

    def closure(self, state: Array, q: Array) -> Closure:
        return self._forward.closure(state, q)

    def advance(self, state: Array, step: Array) -> Array:
        return self._forward.advance(state, step)

    def frame(self, state: Array) -> tuple[Points, Rotations]:
        return self._forward.frame(state)

    def twist(self, state: Array) -> Array:
        return self._forward.twist(state)

    def pose_of(self, state: Array) -> Array:
        return self._forward.pose_of(state)

    def settle(self, state: Array, q: Array) -> Array:
        return self._forward.settle(state, q) if self.redundant else q

    def assemble(self, q: Array, near: Array | None = None) -> Assembled:
        return self._forward.assemble(q, near)

    def reach(self, pose: Array, hints: InverseHints) -> Reached:
        return self._branches.reach(pose, hints)

    def every_branch(self, pose: Array, hints: InverseHints) -> tuple[Array, Array, Status]:
        """Nearest first to where the hints' own branch leads."""
        states, q, status = self._branches.every(pose, hints.held, hints.q)
        if hints.state is not None:
            hints = hints._replace(branch=self.branch_of(hints.state, hints.q, hints.held))
        usual = self.reach(pose, hints)
        if status is not Status.COMPLETE and (usual.reach_margin >= OUT_OF_REACH).all():
            states, q = np.vstack([states, usual.state]), np.vstack([q, usual.q])
        gaps = np.where(angular(self.drives), wrapped(q - usual.q), (q - usual.q) / self.size)
        turns = self.frame(states)[1] - self.frame(usual.state)[1]
        order = np.lexsort((norm(states - usual.state), np.round(norm(gaps), 9), np.round(norm(turns).sum(axis=-1), 6)))
        return states[order], q[order], status

    def branch_of(self, state: Array, q: Array, held: tuple[int, ...]) -> Indices:
        return self._branches.branch_of(state, q, held)

    def drive_margins(self, state: Array, q: Array) -> Array:
        count = max(map(len, self.spares), default=1)
        holdings = [[spares[min(k, len(spares) - 1)] for spares in self.spares] for k in range(count)]
        return self._forward.drive_margins(state, q, holdings)

    def home_candidates(self, lower: Array, upper: Array) -> tuple[Array, Array]:
        return self.pose_of(self._forward.drawn_state)[None], self._forward.drawn_q

    def parasitic_values(self, state: Array) -> Array:
        return self._pose.cartesian(*self.frame(state))[..., self._pose.parasitic]

    @cached_property
    def _passive_gauges(self) -> tuple[Gauges, Array, Array]:
        """With what their readings are multiplied by, and what is then added."""
        gauges = [reading.gauge for reading in self._passive]
        drawn = np.array([reading.drawn for reading in self._passive])
        return self._forward.spanning.measuring(gauges), self._forward.scales(gauges), drawn

    def passive_values(self, state: Array, q: Array) -> Array:
        gauges, scales, drawn = self._passive_gauges
        values: Array = drawn + scales * gauges.readings(self._forward.complete(self._forward.values(state, q)))
        return values

    def structure(self, ranges: Ranges = unlimited) -> Structure:
        return self._counted

    @cached_property
    def _counted(self) -> Structure:
        return replace(self._structure, stages=stages_of(self._structure))

    def joint_readings(self, state: Array, q: Array) -> dict[str, tuple[float, ...]]:
        readings = super().joint_readings(state, q)
        return {name: (*values, *readings.get(f"{name}_2", ())) for name, values in readings.items()}

    def stored_state(self, state: Array, q: Array) -> Array:
        """Each moving body's shift and rotation from the drawing, and then the state, whose layout may change."""
        frames = self.body_frames(state, q)
        return np.concatenate([*(rigid_state(*frames[body]) for body in self._structure.bodies if body != BASE), state])

    def restored_state(self, stored: Array) -> Array:
        """The stored state only supplies the last bits, if it still is what the bodies say."""
        bodies = [body for body in self._structure.bodies if body != BASE]
        rows, exact = stored[: 12 * len(bodies)].reshape(len(bodies), 12), stored[12 * len(bodies) :]
        frames = {body: Frame(row[:3], row[3:].reshape(3, 3)) for body, row in zip(bodies, rows, strict=True)}
        state = self._forward.state_with(frames)
        return exact if self._forward.same_state(state, exact) else state

    def body_frames(self, state: Array, q: Array) -> dict[str, Frame]:
        return self._forward.displacements(self._forward.complete(self._forward.values(state, q)))

    def state_with(self, displacements: Mapping[str, Frame]) -> Array:
        """The inverse of `body_frames`, for one position."""
        return self._forward.state_with(displacements)

    def shapes(self, state: Array, q: Array, stroke: Array) -> Shapes:
        return shapes_of(self._structure, stroke)
