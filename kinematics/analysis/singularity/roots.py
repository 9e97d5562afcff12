"""Singular poses by root finding: between two poses, or near one."""

import itertools
from collections.abc import Callable, Sequence
from typing import TypeAlias

import numpy as np

from kinematics.analysis.singularity.margins import Loss, Probe
from kinematics.basics.arrays import Array, Indices, Mask, norm, unit
from kinematics.basics.margin_grades import AT
from kinematics.machine.machine import Configuration
from kinematics.model.limits import scales
from kinematics.solvers.crossings import clearance
from kinematics.solvers.results import CLOSED

_DESCENTS = 7

Gauge: TypeAlias = Callable[[Array, Indices], Array]
"""Given poses and which pair each lies between, a value that changes sign at what is sought."""


def root_between(gauge: Gauge, first: Array, second: Array) -> Array:
    """The fraction of the way from each first pose to its second at which the gauge is zero, or else NaN.

    Each is the end of the last bracket at which the gauge is not negative, so the edge of reach is still in reach.
    """
    from scipy.optimize.elementwise import find_root

    def value(fractions: Array, pairs: Indices) -> Array:
        return gauge(first[pairs] + fractions[:, None] * (second - first)[pairs], pairs)

    ends = np.zeros(len(first)), np.ones(len(first))
    found = find_root(value, ends, args=(np.arange(len(first)),), tolerances={"xatol": 1e-11}, maxiter=45)
    (low, high), (at_low, at_high) = found.bracket, found.f_bracket
    fractions = np.where((at_high == 0) | (at_low < 0), high, low)
    return np.where(np.sign(at_low) * np.sign(at_high) <= 0, fractions, np.nan)


def rank_gauge(start: Configuration, loss: Loss, first: Array) -> Gauge:
    """The determinant of the matrix that loses rank, seen along its own singular vectors at each first pose.

    That is positive to begin with, and unlike the plain determinant it exists for redundant drives too.
    """
    matrices, rank = Probe(start, first).matrix(loss)
    left, _, right = np.linalg.svd(matrices, full_matrices=False)
    left, right = left[..., :rank].mT, right[..., :rank, :].mT

    def gauge(poses: Array, pairs: Indices) -> Array:
        determinants: Array = np.linalg.det(left[pairs] @ Probe(start, poses).matrix(loss)[0] @ right[pairs])
        return determinants

    return gauge


def clearance_gauge(start: Configuration, loss: Loss, first: Array) -> Gauge:
    """Slower than `rank_gauge`, but it also changes sign where two singularities lie together."""
    matrices, rank = Probe(start, first).matrix(loss)

    def gauge(poses: Array, pairs: Indices) -> Array:
        return clearance(matrices[pairs], Probe(start, poses).matrix(loss)[0], rank)

    return gauge


def pits(margins: Array) -> Indices:
    """The nodes (n, axes) of a grid that are lower than their neighbours, and steeply enough to be near a zero."""
    from scipy.ndimage import maximum_filter, minimum_filter

    lowest = minimum_filter(np.nan_to_num(margins, nan=np.inf), 3, mode="nearest")
    highest = maximum_filter(np.nan_to_num(margins), 3, mode="nearest")
    return np.argwhere((margins == lowest) & (2 * margins < highest) & (highest > AT))


def descended(start: Configuration, axes: Sequence[int], poses: Array, loss: Loss, stride: float) -> tuple[Array, Mask]:
    """Each pose moved along the axes to the bottom of its pit in one margin, and whether that is singular.

    This finds what no sign reveals: lone points, as where a wrist lines up or redundant drives fail together.
    The margin is a cone there, so Newton's method is applied to its square. `stride` bounds a dimensionless step.
    """
    family, count = start.machine.family, len(axes)
    embed = np.diag(scales(family.pose, family.size))[list(axes)]
    stencil = np.array(list(itertools.product((0, -1, 1), repeat=count)), dtype=float)
    squares = (stencil[:, :, None] * stencil[:, None, :]).reshape(len(stencil), -1) / 2
    fit = np.linalg.pinv(np.column_stack([np.ones(len(stencil)), stencil, squares]))
    spacing = np.full(len(poses), stride / 8)
    for _ in range(_DESCENTS):
        around = Probe(start, poses[:, None] + spacing[:, None, None] * stencil @ embed).of(loss)
        terms = around**2 @ fit.T  # of a quadratic: its value, its slopes and its second derivatives
        slopes, hessians = terms[:, 1 : count + 1], terms[:, count + 1 :].reshape(-1, count, count)
        curvatures, frames = np.linalg.eigh(hessians)
        damping = (0.1 * around[:, :1] + 1e-4) * np.abs(curvatures).max(axis=1, keepdims=True)
        curvatures = np.abs(curvatures) + damping
        steps = -spacing[:, None] * np.matvec(frames, np.vecmat(slopes, frames) / np.maximum(curvatures, 1e-300))
        lengths = np.minimum(norm(steps), stride)
        poses, spacing = poses + lengths[:, None] * unit(steps) @ embed, np.maximum(lengths / 16, 1e-9)
    probe = Probe(start, poses)
    # At such a point a leg has no reach margin left, and rounding must not put it out of reach.
    return poses, (probe.reach_margin > -CLOSED) & (probe.of(loss) < AT / 10)
