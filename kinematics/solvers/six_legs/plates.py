"""Platforms in a form that depends on neither their unit nor where their origins and axes were put."""

from typing import NamedTuple

import numpy as np

from kinematics.basics.arrays import Array, Indices, Mask, Points, Rotations
from kinematics.solvers.results import CLOSED
from kinematics.solvers.six_legs.descent import Frames

_FLAT = 1e-14


class Plates(NamedTuple):
    """n platforms, with each plate about its centroid, in its principal axes, and in units of the size."""

    joints: Points  # (n, 2, 6, 3): the base and then the platform
    lengths: Array  # (n, 6)
    possible: Mask  # (n,): no length was negative
    centres: Points  # (n, 2, 1, 3), as given
    axes: Rotations  # (n, 2, 3, 3), as rows, with the normal last
    size: float
    roughness: float  # the error that the joints and lengths came with
    flat: bool  # all of them

    @classmethod
    def of(cls, joints: Points, lengths: Array, size: float, roughness: float) -> "Plates":
        centres = joints.sum(axis=2, keepdims=True) / 6
        joints, lengths = (joints - centres) / size, lengths / size
        _, widths, axes = np.linalg.svd(joints, full_matrices=False)
        axes[..., 2, :] *= np.linalg.det(axes)[..., None]
        possible, flat = lengths.min(axis=1) >= -CLOSED / 10, bool(widths[..., 2].max() < _FLAT)
        return cls(joints @ axes.mT, np.maximum(lengths, 0), possible, centres, axes, size, roughness, flat)

    def row(self, index: int) -> "Plates":
        one = slice(index, index + 1)
        return Plates(
            self.joints[one],
            self.lengths[one],
            self.possible[one],
            self.centres[one],
            self.axes[one],
            self.size,
            self.roughness,
            self.flat,
        )

    def reduced(self, frames: Array) -> Frames:
        """Frames (k, 12) of the first platform, in this form."""
        (below, above), (base_axes, platform_axes) = self.centres[0, :, 0], self.axes[0]
        rotation = frames[:, 3:].reshape(-1, 3, 3)
        shift = (frames[:, :3] + rotation @ above - below) / self.size
        return Frames(shift @ base_axes.T, base_axes @ rotation @ platform_axes.T)

    def restored(self, rows: Indices, position: Points, rotation: Rotations) -> Array:
        """The inverse of `reduced`, for frames that each belong to one of those rows."""
        back = self.axes[rows, 0].mT
        rotation = back @ rotation @ self.axes[rows, 1]
        origin = back @ (self.size * position[..., None]) - rotation @ self.centres[rows, 1].mT
        return np.concatenate([origin[..., 0] + self.centres[rows, 0, 0], rotation.reshape(-1, 9)], axis=1)
