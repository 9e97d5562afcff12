"""A multibody's equations in some configurations."""

from functools import cached_property

import numpy as np

from kinematics.basics.arrays import Array, Indices, Points, inverted
from kinematics.model.multibody.batches import dot, picked, turned
from kinematics.model.multibody.model import Multibody
from kinematics.model.multibody.spatial import carried_twist, carried_wrench, force_at
from kinematics.model.structure import Frame

_SINGULAR = 1e-9  # far below a singular forward margin, since these equations also hold every passive joint


class Constraints:
    """`frames` come from `Multibody.frames`. Whatever is solved for is NaN at a forward singularity."""

    def __init__(self, model: Multibody, frames: Frame) -> None:
        self.model, self.frames = model, frames
        self.screws = carried_twist(self.frames_of(model.screw_carriers), model.screws)
        self.rod_ends = self.points(model.rod_bodies, model.rod_ends)
        lines = self.rod_ends[..., 1, :] - self.rod_ends[..., 0, :]
        self.rod_lengths = np.sqrt(dot(lines, lines))
        self.rod_axes = lines / np.maximum(self.rod_lengths, 1e-300)[..., None]
        ties = carried_wrench(self.frames_of(model.tie_carriers), model.tie_wrenches)
        self.wrenches = np.concatenate([force_at(self.rod_ends[..., 0, :], self.rod_axes), ties], axis=-2)

    def frames_of(self, bodies: Indices) -> Frame:
        return Frame(picked(self.frames.position, bodies), picked(self.frames.rotation, bodies, -3))

    def points(self, bodies: Indices, drawn: Points) -> Points:
        """Where points that are fixed in those bodies have got to."""
        position, rotation = self.frames_of(bodies)
        points: Points = position + turned(rotation, drawn)
        return points

    @cached_property
    def joint_points(self) -> Points:
        """Each joint's centre, which moves with its second body."""
        return self.points(self.model.joint_bodies[:, 1], self.model.joint_points)

    @cached_property
    def output_point(self) -> Points:
        """The origin of the frame that is reported."""
        model = self.model
        return self.points(np.array(model.output), model.point(model.structure.frame.position))

    @property
    def inverse(self) -> Array:
        """The freedoms' rates for a unit rate of each row, shape (..., freedoms, rows).

        Rates that disagree, as they can where there are more rows than freedoms, are met by least squares.
        """
        return self._factors[0]

    @property
    def self_stress(self) -> Array:
        """Columns that span the forces in the rows which balance with no load, shape (..., rows, surplus)."""
        return self._factors[1]

    @cached_property
    def _factors(self) -> tuple[Array, Array]:
        model = self.model
        by_row, by_freedom = model.row_scales[:, None], model.freedom_scales
        matrix = model.matrix(self.screws, self.wrenches) * (by_freedom / by_row)
        rows, freedoms = matrix.shape[-2:]
        if rows < freedoms:  # so singular as drawn that an idle spin could not be told from the rest
            return np.full(matrix.mT.shape, np.nan), matrix[..., :0]
        if rows == freedoms:
            return inverted(matrix, _SINGULAR) * (by_freedom / by_row).T, matrix[..., :0]
        basis, triangle = np.linalg.qr(np.nan_to_num(matrix), mode="complete")
        inverse = inverted(triangle[..., :freedoms, :], _SINGULAR) @ basis[..., :freedoms].mT
        return inverse * (by_freedom / by_row).T, basis[..., freedoms:] / by_row
