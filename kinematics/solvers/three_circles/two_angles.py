"""Every pair of angles (a, b) that solves two equations (1, cos a, sin a) · form · (1, cos b, sin b)ᵀ = 0.

Spherical and planar three-legged mechanisms reduce to this. It is the three-circle system in (a, b, a′), with a
third equation that ties the copy a′ to a. No equation of that shape has a′ = a as its only and simple root, so
it also allows a′ = a + LAG, and those solutions are dropped. They belong to no symmetry of the machine, so unlike
a triangle's mirror images they never merge with true ones or form a continuum of their own.
"""

import math

import numpy as np

from kinematics.basics.arrays import Array, dot
from kinematics.solvers.results import STATUSES, Assembled, Status
from kinematics.solvers.three_circles.equations import MOST
from kinematics.solvers.three_circles.solve import solve_all

_MOST_ISOLATED = 8
_LAG = 2.3456  # not a round angle
_COS, _SIN = math.cos(_LAG / 2), math.sin(_LAG / 2)
_TIE = np.array([[-_COS, 0, 0], [0, _COS, -_SIN], [0, _SIN, _COS]])  # cos(a′ − a − LAG/2) − cos(LAG/2)


def angle_pairs(forms: Array) -> Assembled:
    """The solutions for each pair of `forms` (n, 2, 3, 3), as (cos a, sin a, cos b, sin b): at most 8 or a continuum.

    Scale the forms so that their rounding is that of numbers near 1. A form with NaN in it has no solutions.
    """
    system = np.empty((len(forms), 3, 3, 3))
    system[:, 0], system[:, 1], system[:, 2] = forms[:, 0], forms[:, 1].mT, _TIE
    points = np.full((len(forms), MOST, 6), np.nan)
    noise = np.finfo(float).eps * (np.abs(system).sum(axis=(1, 2, 3)) + 8)
    count, status = np.empty((2, len(forms)), dtype=np.int64)
    solve_all(system, np.ones((len(forms), 3)), noise, points, count, status)
    tied = dot(points[..., :2], points[..., 4:]) > 0.5
    pairs, count = np.full((len(forms), MOST, 4), np.nan), tied.sum(axis=1)
    pairs[np.arange(MOST) < count[:, None]] = points[tied, :4]
    for row in np.flatnonzero(status != STATUSES.index(Status.COMPLETE)):
        samples = _damped_search(forms[row])
        if len(samples) > _MOST_ISOLATED:
            status[row], count[row] = STATUSES.index(Status.CONTINUUM), min(len(samples), MOST)
            pairs[row] = np.nan
            pairs[row, : count[row]] = samples[np.linspace(0, len(samples) - 1, count[row]).round().astype(int)]
    return Assembled(pairs[:, : count.max(initial=0)], count, status)


def _damped_search(forms: Array) -> Array:
    """Well-separated solutions (k, 4) from a grid of starts.

    Unlike Newton's own steps, damped ones also converge where the two equations are one, or have a double curve.
    """
    angles = np.stack(np.meshgrid(*[np.linspace(0.1, 0.1 + 2 * np.pi, 20, endpoint=False)] * 2), -1).reshape(-1, 2)
    for _ in range(60):
        cos, sin = np.cos(angles), np.sin(angles)
        terms, slopes = np.stack([np.ones_like(cos), cos, sin], -1), np.stack([np.zeros_like(cos), -sin, cos], -1)
        firsts, seconds = (np.stack([terms[:, k], slopes[:, k]], axis=1)[:, None] for k in (0, 1))
        values = firsts @ forms @ seconds.mT
        error, jacobian = values[..., 0, :1], values[..., [1, 0], [0, 1]]
        normal = jacobian.mT @ jacobian
        damping = (error.mT @ error + 1e-13 * np.abs(normal).max(axis=(1, 2), keepdims=True) + 1e-30) * np.eye(2)
        angles = angles - np.linalg.solve(normal + damping, jacobian.mT @ error)[..., 0]
    found = terms[np.abs(error[..., 0]).max(axis=1) < 1e-14, :, 1:].reshape(-1, 4)
    apart: list[Array] = []
    for pair in found:
        if all(np.abs(pair - other).max() > 0.1 for other in apart):
            apart.append(pair)
    return np.array(apart)
