"""Forward kinematics where the legs meet in three pairs: the 3-3, 6-3 and 3-6 platforms.

Two legs that share a joint hold it on a circle about the line through their other ends.
"""

from dataclasses import dataclass

import numpy as np

from kinematics.basics.arrays import Array, Indices, Points, cross, norm, perpendicular, unit
from kinematics.basics.rotations import rigid_state
from kinematics.solvers.results import Assembled
from kinematics.solvers.three_circles import triangle_frames

_SAME = 1e-12  # of the machine's size
_APART = 1e-4  # ends closer than this place their circle too roughly


@dataclass(frozen=True)
class LegPairs:
    legs: Indices  # (3, 2)
    shared: Points  # (3, 3): the joint that each pair shares
    ends: Points  # (3, 2, 3), or (n, 3, 2, 3) for n sets of lengths: its other two joints
    inverted: bool  # the shared joints are on the base

    def assemble(self, lengths: Array, roughness: float = 0.0) -> Assembled:
        """The modes for each row of `lengths` (n, 6), in the order in which the legs are listed."""
        origin = self.ends[..., :1, 0, :]
        line = self.ends[..., 1, :] - self.ends[..., 0, :]
        apart, axis = norm(line), unit(line)
        lengths = np.where(lengths >= 0, lengths, np.nan)
        first, second = lengths[:, self.legs[:, 0]], lengths[:, self.legs[:, 1]]
        # The circle's centre is `along` the axis from the first end, and NaN marks two legs that cannot meet.
        along = ((first - second) * (first + second) + apart**2) / (2 * apart)
        squared = (first - along) * (first + along)
        radius = np.sqrt(np.where(squared > -1e-14 * (first + apart) ** 2, np.maximum(squared, 0), np.nan))
        across = perpendicular(axis)
        circles = np.empty((len(lengths), 3, 3, 3))
        circles[:, :, 0] = self.ends[..., 0, :] - origin + along[..., None] * axis
        circles[:, :, 1] = radius[..., None] * across
        circles[:, :, 2] = radius[..., None] * cross(axis, across)
        frames, count, status = triangle_frames(circles, self.shared, roughness)
        frames[..., :3] += origin
        if self.inverted:
            back = frames[..., 3:].reshape(*frames.shape[:2], 3, 3).mT
            frames = rigid_state(-(back @ frames[..., :3, None])[..., 0], back)
        return Assembled(frames, count, status)


def leg_pairs(base: Points, platform: Points, size: float) -> LegPairs | None:
    """The pairs, in whatever order the legs are listed, or None if neither plate has three double joints.

    `base` is (6, 3), or (n, 6, 3) for joints that move with the drives.
    """
    ways = [(platform, base, False)]
    if base.ndim == 2:
        ways.append((base, platform, True))
    for meeting, other, inverted in ways:
        same = norm(meeting[:, None] - meeting) <= _SAME * size
        if same.sum(axis=1).tolist() == [2] * 6:
            legs = np.argwhere(np.triu(same, 1))
            ends = other[..., legs, :]
            if (norm(ends[..., 1, :] - ends[..., 0, :]) > _APART * size).all():
                return LegPairs(legs, meeting[legs[:, 0]], ends, inverted)
    return None
