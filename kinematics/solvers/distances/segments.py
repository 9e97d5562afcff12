"""The distances between line segments, in batches."""

import numpy as np

from kinematics.basics.arrays import Array, Points, dot, norm


def segment_distances(first: Points, second: Points) -> Array:
    """Each is given by its ends, shape (..., 2, 3)."""
    u, v = first[..., 1, :] - first[..., 0, :], second[..., 1, :] - second[..., 0, :]
    w = first[..., 0, :] - second[..., 0, :]
    uu, vv, uv, uw, vw = dot(u, u) + 1e-100, dot(v, v) + 1e-100, dot(u, v), dot(u, w), dot(v, w)
    s = np.clip((uv * vw - vv * uw) / np.maximum(uu * vv - uv**2, 1e-16 * uu * vv), 0, 1)
    t = np.clip((vw + s * uv) / vv, 0, 1)
    s = np.clip((t * uv - uw) / uu, 0, 1)
    return norm(w + s[..., None] * u - t[..., None] * v)
