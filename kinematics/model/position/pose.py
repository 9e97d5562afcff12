"""A structure's pose coordinates: which they are, and the chain of virtual joints that they make."""

import numpy as np

from kinematics.basics.arrays import Array, Mask, Points, Rotations, cross, norm, wrapped
from kinematics.basics.errors import Fault, listed
from kinematics.basics.rotations import about_axis, to_angles
from kinematics.model.position.freedoms import LOST, Freedoms, Motions, rank
from kinematics.model.position.gauges import reduced
from kinematics.model.structure import CARTESIAN, FIXED_FRAME, Structure
from kinematics.solvers.loops.groups import independent, scattered
from kinematics.solvers.loops.kernels.tables import BALL, SLIDE, TURN
from kinematics.solvers.loops.tree import Node

_STILL = 1e-9  # a coordinate that changes less, in radians or sizes, is constant
_TURN_MERIT = 0.6  # by default a turn describes the motion only where it moves the joints well more than the origin


class Pose:
    """The six Cartesian coordinates of the output frame are `posed`, constant or parasitic. Joints may be posed too."""

    def __init__(self, structure: Structure, freedoms: Freedoms) -> None:
        self._structure = structure
        self.outer, self.middle, self.inner = (3 + "xyz".index(axis) for axis in structure.order)
        self.scales = np.repeat([structure.size, 1.0], 3)
        self.always_constant = np.zeros(6, dtype=bool)
        self.posed: list[int] = []
        drawn_turn = structure.work.rotation.T @ structure.frame.rotation
        self._drawn_in_gimbal_lock = abs(drawn_turn[self.outer - 3, self.inner - 3]) > 1 - _STILL
        self.drawn = self.cartesian(*structure.frame)
        self.always_constant = self._still(*freedoms.output(scattered(freedoms.problem.tree, 0.2)))
        self.constant = self._still(*freedoms.output(np.array([sample.x for sample in freedoms.samples])))
        self.names = structure.pose or self._best(freedoms)
        self.joints = [name for name in self.names if name not in CARTESIAN]
        self.posed = [CARTESIAN.index(name) for name in self.names if name in CARTESIAN]
        self.places = np.argsort(np.argsort([name not in CARTESIAN for name in self.names], kind="stable"))
        self.parasitic = [k for k in range(6) if k not in self.posed and not self.constant[k]]
        self.nearby_rates = self._checked_rates(freedoms)

    @property
    def goes_round(self) -> bool:
        """Whether the middle angle can take any value, as it can if one of the others never changes."""
        return bool(self.always_constant[[self.outer, self.inner]].any())

    def cartesian(self, position: Points, rotation: Rotations) -> Array:
        """In the work frame, shape (..., 6)."""
        if (work := self._structure.work) is not FIXED_FRAME:
            position, rotation = work.local(position), work.rotation.T @ rotation
        if not self.goes_round:
            return np.concatenate([position, to_angles(self._steadied(rotation), self._structure.order)], axis=-1)
        six = np.concatenate([position, self.drawn[3:] + 0 * position], axis=-1)  # NaN stays NaN
        # Without the constant turn, the rotation is about one axis and then another.
        if self.always_constant[self.outer]:
            first, second = self.middle, self.inner
            turn = about_axis(self.outer - 3, -self.drawn[self.outer]) @ rotation
        else:
            first, second = self.outer, self.middle
            turn = rotation @ about_axis(self.inner - 3, -self.drawn[self.inner])
        a, b = first - 3, second - 3
        third, sign = 3 - a - b, 1 if (b - a) % 3 == 1 else -1
        six[..., first] = np.arctan2(sign * turn[..., third, b], turn[..., b, b])
        six[..., second] = np.arctan2(sign * turn[..., a, third], turn[..., a, a])
        return six

    def _steadied(self, rotation: Rotations) -> Rotations:
        """In gimbal lock, rounding alone would decide the outer angles of an output that does not turn at all."""
        return np.where(np.abs(rotation) < _STILL, 0.0, rotation) if self._drawn_in_gimbal_lock else rotation

    def changes(self, position: Points, rotation: Rotations) -> Array:
        """Of the six from the drawing, in sizes and radians."""
        changes: Array = (self.cartesian(position, rotation) - self.drawn) / self.scales
        changes[..., 3:] = wrapped(changes[..., 3:])
        return changes

    def _still(self, position: Points, rotation: Rotations) -> Mask:
        still: Mask = np.abs(self.changes(position, rotation)).max(axis=0) < _STILL
        return still

    def _axes(self, rotation: Rotations) -> dict[int, Points]:
        """About which each angle turns, in the base frame, the outer first."""
        work = self._structure.work.rotation
        outer = np.broadcast_to(work[:, self.outer - 3], rotation.shape[:-1])
        angle = self.cartesian(np.zeros(rotation.shape[:-1]), rotation)[..., self.outer]
        middle = about_axis(self.outer - 3, angle)[..., self.middle - 3] @ work.T
        return {self.outer: outer, self.middle: middle, self.inner: rotation[..., self.inner - 3]}

    def rates(self, twists: Array, rotation: Rotations) -> Array:
        """The rates (..., 6, k) of the six for twists (..., 6, k). An angle's is times a factor of at most 1."""
        velocities = self._structure.work.rotation.T @ twists[..., :3, :]
        if {3, 4, 5}.issubset(self.posed):  # the angular velocity says the same, without gimbal lock
            return np.concatenate([velocities, twists[..., 3:, :]], axis=-2)
        axes = self._axes(rotation)
        rows = np.stack([cross(axes[3 + (k + 1) % 3], axes[3 + (k + 2) % 3]) for k in range(3)], axis=-2)
        rows[..., self.middle - 3, :] = axes[self.middle]
        return np.concatenate([velocities, rows @ twists[..., 3:, :]], axis=-2)

    def _best(self, freedoms: Freedoms) -> tuple[str, ...]:
        """The coordinates that change most, one for each freedom of the output, by pivoted Gram–Schmidt."""
        count = rank(freedoms.nearby.twists)
        if not count:
            raise Fault("geometry.output", f"is {self._structure.output!r}, which cannot move. Name another body.")
        weights = np.repeat([1.0, _TURN_MERIT * max(freedoms.output_radius, 0.05)], 3)[:, None]
        motions: Motions = freedoms.drawn if rank(freedoms.drawn.twists) == count else freedoms.nearby
        twists = np.linalg.svd(weights * motions.twists)[0][:, :count] / weights
        rest, chosen = weights * self.rates(twists, motions.rotation), list[int]()
        for _ in range(count):
            lengths = np.round(norm(rest), 9)
            lengths[chosen] = -1
            chosen.append(int(lengths.argmax()))
            row = rest[chosen[-1]] / max(lengths[chosen[-1]], LOST)
            rest = rest - np.outer(rest @ row, row)
        return tuple(CARTESIAN[k] for k in sorted(chosen))

    def _checked_rates(self, freedoms: Freedoms) -> Array:
        """Of the pose coordinates, in their order, for the motions near the drawing."""
        motions = freedoms.nearby
        cartesian = self.rates(motions.twists, motions.rotation)[self.posed]
        rates: Array = np.concatenate([cartesian, motions.readings[len(freedoms.drives) :]])[self.places]
        sound = independent(rates, least=LOST)
        if len(sound) < len(self.names):
            row = next(row for row in range(len(rates)) if row not in sound)
            cause = "never changes" if norm(rates[row]) < LOST else f"follows from {listed(self.names[:row])}"
            count = motions.basis.shape[1]
            advice = f"The machine has {count} freedom{'s' * (count > 1)}; leave the key out to have them chosen."
            raise Fault("geometry.pose", f"has {self.names[row]}, which {cause}. {advice}")
        return rates

    def carrier(self, constant: Mask) -> tuple[list[Node], list[int | None]]:
        """A chain from the base to the output without the `constant` coordinates, and which one each node is.

        Where all three angles are parasitic they are one ball joint, which is None.
        """
        origin = reduced(self._structure, self._structure.frame.position)
        moving = [k for k in range(6) if k in self.posed or not constant[k]]
        directions = self._structure.work.rotation.T.copy()
        chain: dict[int | None, Node] = {k: Node(SLIDE, 0, directions[k]) for k in moving if k < 3}
        axes = self._axes(self._structure.frame.rotation)
        if all(k in moving and k not in self.posed for k in axes):
            chain[None] = Node(BALL, 0, anchor=origin)
        else:
            chain |= {k: Node(TURN, 0, axis, origin) for k, axis in axes.items() if k in moving}
        return list(chain.values()), list(chain)
