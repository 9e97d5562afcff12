"""What every hexapod shares: a platform held by six struts with a ball joint at each end.

The drives set the struts' lengths or move their feet. The pose is that of the tool's frame, turned about a pivot:
a point p of that frame is at (x, y, z) + pivot + A·(p − pivot), where A is the product of the three rotations.
"""

from abc import abstractmethod
from collections.abc import Sequence
from functools import cached_property

import numpy as np

from kinematics.basics.arrays import (
    EZ,
    Array,
    Mask,
    Points,
    angle_between,
    cross,
    inverse_condition,
    norm,
    perpendicular,
    unit,
)
from kinematics.basics.rotations import from_angles, from_vector, rigid_state, rotated, to_angles
from kinematics.basics.units import Kind
from kinematics.families._shared.bodies import (
    cone,
)
from kinematics.families._shared.rigid import RigidPlatform, spread
from kinematics.families.stewart.clearance import clearances, joined_pairs
from kinematics.families.stewart.spec import Convention, Geometry, Tool
from kinematics.model.drawing.hardware import placed
from kinematics.model.family import Coordinate, InverseHints
from kinematics.model.mobility import counted_chain
from kinematics.model.shapes import Balls, Finish, Labels, Part, Plate, Rods
from kinematics.model.structure import Cone, Frame, Joint, Ranges, Rod, Structure
from kinematics.solvers.results import CLOSED, Assembled
from kinematics.solvers.six_legs.struts import strut_frames

LEGS = tuple(range(6))
ALWAYS_SINGULAR = 3 * CLOSED
"""A design whose best forward margin is below this is singular at every pose, to within what counts as closed."""

# Three poses with nothing special about them, the shifts in sizes.
_TRIAL_TURNS = from_vector(np.array([[-0.2, 0.3, -0.1], [0.9, -0.5, -0.6], [-0.4, -1.3, 1.9]]))
_TRIAL_SHIFTS = np.array([[[0.1, 0.2, 0.6]], [[0.6, -0.3, 0.3]], [[-0.2, 0.5, -0.4]]])


def _plate_axes(joints: Points) -> Array:
    """A rotation whose last column is the normal of the plane nearest to the joints, pointing up."""
    normal = np.linalg.svd(joints - joints.mean(axis=0))[2][2]
    normal *= np.sign(normal[2] if abs(normal[2]) > 1e-9 else normal[np.abs(normal).argmax()])
    across = perpendicular(normal)
    return np.stack([across, cross(normal, across), normal], axis=-1)


def facing(axes: Array, legs: Points) -> Array:
    """A plate's axes, turned over if the legs (6, 3) run against their z, as those of a hexapod that hangs do."""
    return axes if legs.sum(axis=0) @ axes[:, 2] >= 0 else axes * [1, -1, -1]


def is_flat(joints: Points, axes: Array) -> bool:
    """Whether the joints are close enough to the plane of those axes to be drawn on a plate."""
    return bool(np.ptp(joints @ axes[:, 2]) < 0.5 * spread(joints))


def spider(hub: Points, joints: Points, r: float, finish: Finish) -> list[Part]:
    """A body for joints that no plate could carry: an arm from a hub (..., 1, 3) to each."""
    return [Balls(hub, 2.2 * r, finish), Rods(np.broadcast_to(hub, joints.shape), joints, 0.85 * r, finish)]


def _for_each_leg(group: str, symbol: str, kind: Kind) -> tuple[Coordinate, ...]:
    words = group.replace("_", " ")
    return tuple(
        Coordinate(f"{group}{i + 1}", f"{symbol} {i + 1}", kind, f"leg {i + 1}'s {words}", i, group) for i in LEGS
    )


def _pose_coordinates(order: str) -> tuple[Coordinate, ...]:
    names = {"x": "roll", "y": "pitch", "z": "yaw"}
    outer = {order[1]: (names[order[0]], names[order[2]])}
    return (
        *(Coordinate(axis, axis, Kind.LENGTH, f"the platform's position along {axis}") for axis in "xyz"),
        *(
            Coordinate(name, name, Kind.ANGLE, f"the rotation about {axis}", outer=outer.get(axis, ()))
            for axis, name in names.items()
        ),
    )


class Hexapod(RigidPlatform):
    passive = (
        *_for_each_leg("base_joint", "base", Kind.ANGLE),
        *_for_each_leg("platform_joint", "platform", Kind.ANGLE),
        *_for_each_leg("clearance", "clearance", Kind.LENGTH),
    )

    def __init__(self, geometry: Geometry, tool: Tool, convention: Convention) -> None:
        self.base, self.joints = geometry.joints("base"), geometry.joints("platform")
        self.size = 2 * max(spread(self.base), self.radius)
        self._order = self.angle_order = convention.rotation
        self.pose = _pose_coordinates(self._order)
        self._is_offset = any(tool.position + tool.angles + tool.pivot)
        self.tool_mount = Frame(np.array(tool.position), from_angles(np.array(tool.angles), self._order))
        self.pose_pivot = np.array(tool.pivot)
        self._pivot_on_platform = self.tool_mount.at(self.pose_pivot)

    @abstractmethod
    def struts(self, q: Array) -> tuple[Points, Array]:
        """Each strut's foot in the base frame, shape (..., 6, 3) or (6, 3), and its length, shape (..., 6) or (6,)."""

    def _always_singular(self, feet: Points) -> Mask:
        """Whether struts on these feet would leave the platform singular at every pose."""
        return self._best_margin(feet) < ALWAYS_SINGULAR

    # The pose

    def state_of(self, pose: Array) -> Array:
        rotation = from_angles(pose[..., 3:], self._order)
        if not self._is_offset:
            return rigid_state(pose[..., :3], rotation)
        rotation = rotation @ self.tool_mount.rotation.T
        return rigid_state(pose[..., :3] + self.pose_pivot - rotation @ self._pivot_on_platform, rotation)

    def pose_of(self, state: Array) -> Array:
        position, rotation = self.frame(state)
        if self._is_offset:
            position, rotation = (
                position + rotation @ self._pivot_on_platform - self.pose_pivot,
                rotation @ self.tool_mount.rotation,
            )
        return np.concatenate([position, to_angles(rotation, self._order)], axis=-1)

    def poses_at(self, points: Points, pose: Array, hints: InverseHints) -> Array:
        return super().poses_at(points + (pose[:3] - self.state_of(pose)[:3]), pose, hints)

    def _level_poses(self, heights: Array) -> Array:
        """The poses that hold the platform unturned, with its joints' centroid so far above the base's."""
        positions = self.base.mean(axis=0) - self.centroid + np.outer(heights, self._base_axes[:, 2])
        return self.pose_of(rigid_state(positions, np.eye(3)))

    # The forward problem

    def assemble(self, q: Array, near: Array | None = None) -> Assembled:
        feet, lengths = self.struts(q)
        lengths = np.broadcast_to(lengths, q.shape)
        return strut_frames(feet, self.joints, lengths, self.size, self._roughness, near, self._always_singular(feet))

    @cached_property
    def _roughness(self) -> float:
        """The error, in sizes, that rounding leaves in joints and lengths worked out from a far origin."""
        farthest = norm(self.base.mean(axis=0)) + norm(self.centroid)
        return min(float(np.spacing(1.0) * farthest) / self.size, CLOSED / 500)

    def _best_margin(self, feet: Points) -> Array:
        """The greatest forward margin at the trial poses."""
        joints = self.size * _TRIAL_SHIFTS + (self.joints - self.centroid) @ _TRIAL_TURNS
        legs = joints - (feet - feet.sum(axis=-2, keepdims=True) / 6)[..., None, :, :]
        margin: Array = inverse_condition(self.force_rows(joints, unit(legs))).max(axis=-1)
        return margin

    # Passive joints

    @cached_property
    def _base_axes(self) -> Array:
        return _plate_axes(self.base)

    @cached_property
    def _platform_axes(self) -> Array:
        return _plate_axes(self.joints)

    @cached_property
    def cone_axes(self) -> dict[str, Points]:  # type: ignore[override]
        return {"base_joint": self._usual_foot_axes(), "platform_joint": np.tile(self._platform_axes[:, 2], (6, 1))}

    def _usual_foot_axes(self) -> Points:
        return np.tile(self._base_axes[:, 2], (6, 1))

    def axes_along_legs(self, state: Array, q: Array) -> dict[str, Points]:
        legs = unit(self.placed_joints(state) - self.struts(q)[0])
        return {"base_joint": legs, "platform_joint": legs @ self.frame(state)[1]}

    @cached_property
    def _joined(self) -> Mask:
        feet, _ = self.struts(np.arange(6.0))  # with unlike drives, so that moving feet do not happen to meet
        return joined_pairs(feet, self.joints, CLOSED * self.size)

    def _passive(self, state: Array, feet: Points, legs: Points, at_feet: Array) -> Array:
        """The angles at the feet, then each leg's angle from its cone's axis on the platform, then its clearance."""
        axes = rotated(self.frame(state)[1], self.cone_axes["platform_joint"])
        apart = clearances(feet, legs, self._joined, self.size)
        return np.concatenate([at_feet, angle_between(legs, axes), apart], axis=-1)

    # The structure

    def _strut(self, leg: int, foot: tuple[str, Points, Cone | None], ranges: Ranges, name: str) -> Rod:
        """From a point of some body, in whose cone it stands, to the platform."""
        body, point, lean = foot
        head = cone(self.cone_axes["platform_joint"][leg], ranges(f"platform_joint{leg + 1}"))
        return Rod(name, (body, "platform"), (point, self.joints[leg]), cones=(lean, head))

    def _structure(self, stage: str, joints: tuple[Joint, ...], rods: tuple[Rod, ...]) -> Structure:
        pose = tuple(coordinate.name for coordinate in self.pose)
        return Structure(joints, rods, pose=pose, order=self._order, stages=(counted_chain(stage, joints + rods),))

    # Drawing

    def _platform_parts(self, state: Array, feet: Points, r: float) -> Sequence[Part]:
        """The upper ball joints, their plate, and the tool and pivot. `r` is about the radius of a ball."""
        joints, (position, rotation) = self.placed_joints(state), self.frame(state)

        def on_platform(points: Points) -> Points:
            return placed(position, rotation, points)

        parts: list[Part] = [Balls(joints, 1.2 * r, Finish.STEEL)]
        if is_flat(self.joints, self._platform_axes):
            own = facing(self._platform_axes, (joints - feet) @ rotation)
            high = self.joints @ own
            deck = high[:, 2].max() + 0.9 * r
            hangers = (high + (deck - high[:, 2:]) * EZ) @ own.T
            root, axes = hangers.mean(axis=0, keepdims=True), rotation @ own
            parts += [
                Rods(joints, on_platform(hangers), 0.8 * r, Finish.DARK),
                Plate(high[:, :2], 2.6 * r, deck, deck + 1.3 * r, Finish.PLATFORM, position, axes),
            ]
        else:
            root = self.centroid[None]
            parts += spider(on_platform(root), joints, r, Finish.PLATFORM)
        # A tool or pivot that is far away, as on a telescope, is left out: it would dwarf the machine.
        tool, pivot = self.tool_mount.position[None], self._pivot_on_platform[None]
        if tool.any() and np.abs(tool - root).max() < 2 * self.size:
            tip = on_platform(tool)
            parts += [Rods(on_platform(root), tip, 0.5 * r, Finish.STEEL), Balls(tip, 0.8 * r, Finish.DARK)]
        if self.pose_pivot.any() and np.abs(pivot - root).max() < 2 * self.size:
            parts += [Balls(on_platform(pivot), 0.7 * r, Finish.PLATFORM), Labels(on_platform(pivot), ["pivot"])]
        return parts
