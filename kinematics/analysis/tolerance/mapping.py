"""The error over a slice of the workspace."""

import numpy as np

from kinematics.analysis.result import Progress, Record
from kinematics.analysis.slices import slice_through
from kinematics.analysis.tolerance.model import ErrorModel
from kinematics.basics.arrays import Array, norm
from kinematics.machine.machine import Configuration


class ErrorMap(Record):
    axes: tuple[int, ...]  # two pose coordinates, or the only one
    ticks: Array  # (axes, n)
    rss: Array  # (n, n, measures) or (n, measures); NaN outside the workspace


def error_map(
    model: ErrorModel, c: Configuration, tolerances: Array, axes: tuple[int, ...], progress: Progress
) -> ErrorMap:
    def root_sum_of_squares(state: Array, q: Array) -> Array:
        with np.errstate(invalid="ignore", over="ignore"):  # at a singular sample
            return norm(model.sensitivity(state, q) * tolerances)

    nodes = slice_through(c, axes)
    return ErrorMap(axes=axes, ticks=nodes.ticks, rss=nodes.mapped(root_sum_of_squares, len(model.measures), progress))
