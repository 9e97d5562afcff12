"""Every way to put a rigid triangle's corners on three circles in space: at most 16, or a continuum."""

import numpy as np

from kinematics.basics.arrays import Array, Points, cross, norm, unit
from kinematics.solvers.results import Assembled

_ROUGH = 50  # how much the equations can magnify it, where a circle comes from two joints close together


def triangle_frames(circles: Array, corners: Points, roughness: float = 0.0) -> Assembled:
    """The frames that put corner i on circle i, each as a position followed by the rows of a rotation.

    `corners` (3, 3) are in the triangle's own frame. `circles` (n, 3, 3, 3) gives each circle's centre and two
    radii at right angles, as vectors. A circle with NaN in it has no solutions. `roughness` is the relative error
    that the circles and corners already have; two solutions that it could merge count as one.
    """
    # Imported here so that numba is loaded by the first solve, on a worker, and not while the window starts.
    from kinematics.solvers.three_circles.equations import MOST
    from kinematics.solvers.three_circles.solve import set_up_all, solve_all, write_frames

    edges = np.roll(corners, -1, axis=0) - corners
    along, normal = unit(edges[0]), unit(cross(edges[0], edges[1]))
    local = np.array([along, cross(normal, along), normal, corners.mean(axis=0)])
    frames = np.full((len(circles), MOST, 12), np.nan)
    count, status = np.empty((2, len(circles)), dtype=np.int64)
    circles = np.ascontiguousarray(circles)
    forms, radii, noise = np.empty_like(circles), np.empty((len(circles), 3)), np.empty(len(circles))
    set_up_all(circles, norm(edges), forms, radii, noise)
    solve_all(forms, radii, noise + _ROUGH * roughness, frames, count, status)
    write_frames(circles, local, count, frames)
    return Assembled(frames[:, : count.max(initial=0)], count, status)
