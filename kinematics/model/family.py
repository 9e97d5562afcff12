"""The contract that every family of mechanisms fulfils.

A family is immutable geometry. It works with three vectors:

- the **drives** `q`;
- the **pose**: the coordinates in which people describe where the platform is, in the work frame;
- the **state**: the family's own record of where every body is. With `q`, it fixes the whole machine, and the
  platform's frame depends on it alone. Snapshots store it, so its layout is part of their format,
  unless the family stores something else in its place.

A state changes by a **step**, a dimensionless vector that need not have the state's length. That lets a family
keep a rotation matrix, which has no gimbal lock, and step it by three small angles.

Every method takes arrays with any leading axes, which broadcast. Lengths are in the design's unit and angles in
radians. Limits, wrapping, polishing, following, margins and files are all done once, outside the families.
"""

import copy
import itertools
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from types import MappingProxyType
from typing import Any, ClassVar, NamedTuple, Self, TypeAlias

import numpy as np

from kinematics.basics.arrays import Array, Indices, Points, Rotations
from kinematics.basics.units import Kind, Units
from kinematics.model.fields import Evaluated
from kinematics.model.link_shapes import Shapes
from kinematics.model.schema import Table
from kinematics.model.sections import BodyLoad, BodyMass, Common
from kinematics.model.structure import FIXED_FRAME, Chain, Frame, Ranges, Structure, unlimited
from kinematics.solvers.results import MOST_MODES, Assembled, Status

OUT_OF_REACH = -1e-12
"""A reach margin below this is out of reach. Rounding must not put a stretched leg there."""

Key: TypeAlias = tuple[str | int, ...]
"""A value's place in a design, such as ("geometry", "base", 0, 2)."""

Changes: TypeAlias = dict[Key, Any]
"""New values by their keys, in the file's units. None removes a key."""


@dataclass(frozen=True)
class Coordinate:
    """A drive, a pose coordinate or a passive quantity.

    Euler angles name each orientation twice: with the middle one at 180° less its value, and the outer ones half a
    turn on. So the middle angle of a pose names its `outer` ones, leaving out any that is no pose coordinate.
    """

    name: str  # as typed in files and commands
    symbol: str  # as shown
    kind: Kind
    meaning: str  # for tooltips and messages, such as "leg 2's crank angle"
    leg: int | None = None  # counted from 0
    group: str = ""  # for a passive quantity, the key under [limits] that bounds it
    least: float = -np.inf  # bounds that hold where [limits] gives none
    most: float = np.inf
    outer: tuple[str, ...] = ()


@dataclass(frozen=True)
class BranchChoice:
    """One choice within the inverse problem, such as which way a knee bends. A branch picks one of each."""

    name: str
    options: tuple[str, ...]  # the usual one first; a single option makes this a bound on reach alone
    exhausted: (
        str  # why the pose is out of reach when this branch choice has no reach margin, such as "leg 2 cannot reach"
    )
    leg: int | None = None
    certain: bool = True  # False where reach ends because a continuation fails, and another posture may go on


POSTURE = BranchChoice("Posture", ("Nearest",), "a solution was not found in this posture", certain=False)
"""The last branch choice of a family that `iterates`."""


class InverseHints(NamedTuple):
    """What settles the inverse problem beyond the pose."""

    branch: Indices  # (..., branch choices): an option of each branch choice
    held: tuple[int, ...]  # the spare drives that stay put: one from each of `Family.spares`
    q: Array  # (..., drives): the held drives' values; the others are a nearby configuration's
    state: Array | None = None  # a nearby state, for a family that iterates; None while home is sought


class Reached(NamedTuple):
    """The inverse solution for one branch.

    `reach_margin` is dimensionless and continuous: positive while a branch choice's options are distinct, zero where
    they meet, and negative out of reach. There the state and drives are merely near, but still finite.
    """

    state: Array  # (..., state)
    q: Array  # (..., drives)
    reach_margin: Array  # (..., branch choices)


class Closure(NamedTuple):
    """The closure equations F(state, q) = 0 and their derivatives.

    There is one equation for each entry of a step, and as many more as the family's `surplus`. Then there is one
    for each redundant drive. Each is an angle, or a length over the machine's size. Scale the step so that the entries
    of `by_step` are of order one: its inverse condition number is the forward margin.
    """

    error: Array  # (..., equations)
    by_step: Array  # (..., equations, step)
    by_drive: Array  # (..., equations, drives)


class Ring(NamedTuple):
    """The flat ring within which a leg can put its far end."""

    centre: Points
    normal: Points
    inner: float
    outer: float
    leg: int


class Family(ABC):
    """Subclass this in `families/<name>.py` and name the subclass `FAMILY` there."""

    Spec: ClassVar[type[Table]]
    """The family's own tables of a design file: at least `geometry`. The constructor takes one."""

    title: str
    size: float  # a typical length of the whole machine; every tolerance is relative to it
    drives: tuple[Coordinate, ...]
    pose: tuple[Coordinate, ...]
    passive: tuple[Coordinate, ...] = ()  # undriven quantities that a design may limit
    parasitic: tuple[Coordinate, ...] = ()  # motion of the platform that follows from its pose, unasked
    branch_choices: tuple[BranchChoice, ...] = ()
    spares: tuple[tuple[int, ...], ...] = ()  # sets of drives of which one is held, by default the first
    redundant: tuple[int, ...] = ()  # drives that the others fix
    surplus: int = 0  # closure equations that follow from the others wherever an over-constrained machine closes
    drawn: tuple[Array, Array] | None = None  # the state and the drives in which its design shows it assembled
    structure_is_drawn: bool = False  # its `structure` is as its design draws it, and `body_frames` are moves from that
    written_drawing: Structure | None = None  # against which its design gives masses, if that need not be closed
    serial: tuple[int, ...] = ()  # drives outside the legs, whose `drive_margins` are those of the whole chain
    steps_legs: bool = False  # a step also moves the legs' passive joints, and not only what they carry
    azimuth: float = -72.0  # in degrees from +x: where the machine is best seen from
    gravity: tuple[float, ...] = (0.0, 0.0, -9.81)  # in m/s², where the design gives none
    iterates: bool = False  # `reach` is a continuation from `InverseHints.state`, so it may miss other postures
    stands: bool = True  # on a floor under its base, unless it is planar or its design says otherwise
    guesses_shapes: bool = False  # it is drawn by general rules, so links may overlap where real ones would not
    planar: bool = False  # all motion lies in the xy plane, which is shown face on with y up
    work: Frame = FIXED_FRAME  # the frame in which its poses are given; all else is in the base frame
    angle_order: str = "zyx"  # in which its design's `angles` are applied, as in `from_angles`
    fixed_angles: Mapping[str, float] = MappingProxyType({})  # outer Euler angles that let the middle one go round
    tool_mount: Frame = FIXED_FRAME  # the tool's frame, in the platform's
    pose_pivot: Points = FIXED_FRAME.position  # the point that the pose's angles leave still, in the posed frame
    cone_axes: Mapping[str, Points] = MappingProxyType({})  # (legs, 3), by the group of angles measured from them
    drawn_only: str = ""  # a caveat that names a dimension which its design omits, and which counts once rods stretch
    notes: tuple[str, ...] = ()  # what a user must be warned of in this geometry

    @abstractmethod
    def __init__(self, spec: Table) -> None: ...

    @abstractmethod
    def closure(self, state: Array, q: Array) -> Closure: ...

    @abstractmethod
    def frame(self, state: Array) -> tuple[Points, Rotations]:
        """The platform's frame in the base frame."""

    @abstractmethod
    def twist(self, state: Array) -> Array:
        """The velocity of the frame's origin and its angular velocity for a unit step, shape (..., 6, step)."""

    @abstractmethod
    def pose_of(self, state: Array) -> Array: ...

    @abstractmethod
    def assemble(self, q: Array, near: Array | None = None) -> Assembled:
        """Every real mode for each row of `q` (n, drives). A search that is not complete tries `near` too."""

    @abstractmethod
    def reach(self, pose: Array, hints: InverseHints) -> Reached: ...

    @abstractmethod
    def drive_margins(self, state: Array, q: Array) -> Array:
        """How well each drive still moves its leg, from 0 (an inverse singularity) to 1, shape (..., drives)."""

    @abstractmethod
    def home_candidates(self, lower: Array, upper: Array) -> tuple[Array, Array]:
        """Level, central poses (n, pose), best first, and the values (drives,) at which to hold spare drives.

        `lower` and `upper` are the drives' limits, infinite where there is none.
        """

    @abstractmethod
    def shapes(self, state: Array, q: Array, stroke: Array) -> Shapes:
        """Each link's shapes in one configuration or, where the `structure_is_drawn`, as it is drawn.

        `stroke` (drives, 2) is a finite range of each drive, to size rails and barrels by.
        """

    @abstractmethod
    def structure(self, ranges: Ranges = unlimited) -> Structure:
        """Its bodies and joints. Each drive is the connection of its name, and so is each passive quantity that can be.

        `ranges` is for the limits of the other passive quantities, such as a rod end's cone.
        """

    @abstractmethod
    def body_frames(self, state: Array, q: Array) -> dict[str, Frame]:
        """Where each moving body of the structure is."""

    def joint_readings(self, state: Array, q: Array) -> dict[str, tuple[float, ...]]:
        """By each joint's name, in one configuration."""
        values = *self.passive_values(state, q).tolist(), *q.tolist()
        return {each.name: (value,) for each, value in zip((*self.passive, *self.drives), values, strict=True)}

    def drawn_structure(self, state: Array, q: Array, ranges: Ranges = unlimited) -> Structure:
        """The structure as it is in one configuration, with its limits, and its drives in their order."""
        structure = self.structure(ranges).limited(ranges)
        places = {drive.name: place for place, drive in enumerate(self.drives)}
        joints = sorted(structure.joints, key=lambda joint: places.get(joint.name, len(places)))
        return replace(structure, joints=tuple(joints)).placed(
            self.body_frames(state, q), self.joint_readings(state, q)
        )

    @cached_property
    def topology(self) -> tuple[Chain, ...]:
        return self.structure().stages

    @property
    def platform_freedoms(self) -> int:
        """In how many independent ways the platform can move with every drive free."""
        return len(self.pose)

    @property
    def tool_axis(self) -> int | None:
        """On a five-axis machine, the platform's own axis about which a spin is no freedom."""
        return 2 if len(self.pose) == 5 else None

    @property
    def has_tool(self) -> bool:
        """Whether the tool's frame differs from the platform's."""
        return not all(map(np.array_equal, self.tool_mount, FIXED_FRAME))

    @property
    def has_one_crank(self) -> bool:
        """Whether it is planar and its only drive turns, so that it has a cycle."""
        return self.planar and [drive.kind for drive in self.drives] == [Kind.ANGLE]

    @property
    def posed_frame(self) -> Frame:
        """The frame that the pose describes, in the platform's: the tool's, moved to the pose's pivot."""
        return self.tool_mount.then(Frame(self.pose_pivot, np.eye(3)))

    def tool_frame(self, state: Array) -> Frame:
        """The tool's frame in the base frame. Unless the design has a tool, it is the platform's."""
        return Frame(*self.frame(state)).then(self.tool_mount)

    def stored_state(self, state: Array, q: Array) -> Array:
        """What a snapshot keeps of a state. It must mean the same in every later release."""
        return state

    def restored_state(self, stored: Array) -> Array:
        return stored

    def advance(self, state: Array, step: Array) -> Array:
        """The state after a step."""
        return state + step

    @cached_property
    def branches(self) -> Indices:
        """An option of each branch choice, shape (branches, choices): the usual one first, and at most `MOST_MODES`."""
        choices = itertools.product(*(range(len(choice.options)) for choice in self.branch_choices))
        return np.array(list(itertools.islice(choices, MOST_MODES)), dtype=int)

    def every_branch(self, pose: Array, hints: InverseHints) -> tuple[Array, Array, Status]:
        """The states and drives of the real branches at one pose, the usual one first. Some may be the same."""
        state, q, reach_margin = self.reach(
            np.broadcast_to(pose, (len(self.branches), len(pose))), hints._replace(branch=self.branches)
        )
        real = (reach_margin >= OUT_OF_REACH).all(axis=-1)
        return state[real], q[real], Status.PARTIAL if self.iterates else Status.COMPLETE

    def branch_of(self, state: Array, q: Array, held: tuple[int, ...]) -> Indices | None:
        """The branch that a configuration is on, from a family that can tell without trying them all."""
        return None

    def independent_closure(self, state: Array, q: Array) -> Closure:
        """The closure without its `surplus`. Its equations are mixed anew at each state, so compare no two of them."""
        closure = self.closure(state, q)
        if not self.surplus:
            return closure
        steps, loops = closure.by_step.shape[-1], closure.by_step.shape[-1] + self.surplus
        weights = [self.size if drive.kind is Kind.LENGTH else 1.0 for drive in self.drives]
        parts = closure.error[..., None], closure.by_step, closure.by_drive
        whole = np.concatenate([closure.by_step, closure.by_drive * weights], axis=-1)[..., :loops, :]
        mixing = np.linalg.svd(np.nan_to_num(whole), full_matrices=False).U[..., :steps].mT
        error, by_step, by_drive = (
            np.concatenate([mixing @ p[..., :loops, :], p[..., loops:, :]], axis=-2) for p in parts
        )
        return Closure(error[..., 0], by_step, by_drive)

    def passive_values(self, state: Array, q: Array) -> Array:
        """The value of each of `passive`."""
        return np.empty((*state.shape[:-1], 0))

    def axes_along_legs(self, state: Array, q: Array) -> dict[str, Points]:
        """The `cone_axes` with which those angles would be zero in one configuration."""
        return {}

    def with_cone_axes(self, axes: Mapping[str, Points]) -> Self:
        """The same machine with some of its ball joints mounted otherwise."""
        mounted = copy.copy(self)
        mounted.cone_axes = {**self.cone_axes, **axes}
        return mounted

    def parasitic_values(self, state: Array) -> Array:
        """The value of each of `parasitic`."""
        return np.empty((*state.shape[:-1], 0))

    def rings(self, q: Array) -> Sequence[Ring]:
        """For one set of drives, the reach of each leg that works in a plane."""
        return ()

    def settle(self, state: Array, q: Array) -> Array:
        """`q` with its redundant drives recomputed, each as near to its given value as closure allows."""
        return q

    def mass_tables(self, spec: Common) -> Mapping[str, BodyMass]:
        """The design's `[mass]`, by the names of the structure's links."""
        return spec.mass

    def load_tables(self, spec: Common) -> Sequence[BodyLoad]:
        """The design's `[[load]]`s, in the same way."""
        return spec.load

    def own_forces(self, state: Array, q: Array, rate: Array, acceleration: Array) -> Array:
        """The drives' forces (n, drives) in SI units for the design's masses and loads, if it `has_own_forces`."""
        raise NotImplementedError

    @property
    def has_own_forces(self) -> bool:
        """Whether it has a closed form that is quicker than the structure's inverse dynamics."""
        return type(self).own_forces is not Family.own_forces

    def evaluated_fields(self) -> Mapping[Key, Evaluated]:
        """The fields of its design whose value, kind or role their declaration does not give."""
        return {}

    def keeping_pose(self) -> Changes:
        """The edit that keeps its pose coordinates as they are, if they might change with its dimensions."""
        return {}

    def rewrites(self, units: Units) -> Mapping[str, Changes]:
        """Edits that the design form offers as buttons: each label with its changes, as `Design.edited` takes them."""
        return {}

    def entailed(self, changes: Changes, home_is: Callable[[Array, Array], bool]) -> Changes:
        """What else must change with an edit of the design, such as the places of loads on a link that is reshaped.

        `home_is` tells whether the design gives a home which is that state with those drives.
        """
        return {}

    def poses_at(self, points: Points, pose: Array, hints: InverseHints) -> Array:
        """The poses that put the platform's origin at each point of the base frame, shape (..., alternatives, pose).

        By default the other coordinates are kept from `pose`. A family that cannot translate freely turns the
        platform instead, and gives NaN where no turn will do.
        """
        poses, points = np.tile(pose, (*points.shape[:-1], 1, 1)), self.work.local(points)
        for index, coordinate in enumerate(self.pose):
            if coordinate.name in ("x", "y", "z"):
                poses[..., 0, index] = points[..., "xyz".index(coordinate.name)]
        return poses
