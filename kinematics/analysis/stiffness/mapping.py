"""Stiffness, deflection and the lowest frequency over a slice of the workspace."""

from collections.abc import Sequence
from typing import ClassVar, NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike
from pydantic import model_validator

from kinematics.analysis.result import Progress, Result, no_progress
from kinematics.analysis.slices import TICKS, map_axes, slice_through
from kinematics.analysis.stiffness.batch import StiffnessBatch
from kinematics.analysis.stiffness.pose import check_elastic
from kinematics.analysis.velocity import LOAD
from kinematics.analysis.workspace.margins import signed_margin
from kinematics.basics.arrays import Array, norm
from kinematics.basics.errors import NoAnswer
from kinematics.machine.arguments import checked_vector
from kinematics.machine.machine import Configuration

LEAST_GRID, MOST_GRID = 8, 512


class Measure(NamedTuple):
    title: str
    unit: str  # none for the design's unit of length
    worst_is_least: bool = True


MEASURES = {
    "least_stiffness": Measure("Least stiffness", "N/m"),
    **{f"stiffness_{axis}": Measure(f"Stiffness along {axis}", "N/m") for axis in "xyz"},
    "least_rotational_stiffness": Measure("Least rotational stiffness", "N·m/rad"),
    "lowest_frequency": Measure("Lowest frequency", "Hz"),
    "deflection": Measure("Deflection", "", worst_is_least=False),
}


class StiffnessMap(Result):
    kind: ClassVar[str] = "stiffness-map"

    pose: Array  # gives the coordinates that are not mapped
    axes: tuple[int, ...]  # two pose coordinates, or the only one
    ticks: Array  # (axes, n)
    load: Array  # with the next two, what the deflection is under
    at_tool: bool
    weight: bool
    values: dict[str, Array]  # (n, n) or (n,) by the names of `MEASURES`; NaN outside the workspace
    singular: bool  # a forward singularity passes between the nodes, so that no node is the worst pose

    @model_validator(mode="after")
    def _fills_the_grid(self) -> Self:
        if not 1 <= len(self.axes) <= 2 or self.ticks.ndim != 2 or len(self.ticks) != len(self.axes):
            raise ValueError("needs ticks for each of one or two axes")
        if self.pose.ndim != 1 or not all(0 <= axis < len(self.pose) for axis in self.axes):
            raise ValueError("has axes that are not in its pose")
        if self.load.shape != (6,) or not self.values or self.values.keys() - MEASURES.keys():
            raise ValueError("has no load of six values, or no known measures")
        if any(each.shape != self.ticks.shape[1:] * len(self.axes) for each in self.values.values()):
            raise ValueError("does not have a value of each measure at each node")
        return self

    def worst(self, name: str) -> tuple[float, Array]:
        """The worst value of a measure at any node, and the pose there."""
        values, pose = self.values[name], self.pose.copy()
        node = np.unravel_index(np.nanargmin(values if MEASURES[name].worst_is_least else -values), values.shape)
        pose[list(self.axes)] = [ticks[index] for ticks, index in zip(self.ticks, node, strict=True)]
        return float(values[node]), pose


def stiffness_map(
    c: Configuration,
    /,
    axes: Sequence[str] = (),
    *,
    grid: int = TICKS,
    load: ArrayLike = (0, 0, 0, 0, 0, 0),
    at_tool: bool = False,
    weight: bool = False,
    progress: Progress = no_progress,
) -> StiffnessMap:
    """Over two pose coordinates within the limits, with the others and the branch as in `c`.

    A measure is left out if it is infinite everywhere, and so is the deflection if there is no load.
    """
    machine, wrench = c.machine, checked_vector(load, LOAD, "load")
    check_elastic(machine)
    if not LEAST_GRID <= grid <= MOST_GRID:
        raise ValueError(f"grid is {grid}; it must be from {LEAST_GRID} to {MOST_GRID}.")
    chosen = map_axes(machine.family, axes)
    nodes = slice_through(c, chosen, grid)
    if not nodes.inside.any():
        raise NoAnswer("No pose of this slice is within the limits. Move the platform into its workspace.")

    def measure(state: Array, q: Array) -> Array:
        return _measures(StiffnessBatch(machine, state, q), wrench, at_tool, weight)

    every = zip(MEASURES, np.moveaxis(nodes.mapped(measure, len(MEASURES), progress), -1, 0), strict=True)
    values = {name: each.copy() for name, each in every if (np.isfinite(each) & (each > 0)).any()}
    if not values:
        raise NoAnswer("There is nothing to map: each pose of this slice is singular, or rigid in every direction.")
    margins = signed_margin(c, nodes.state, nodes.q)
    singular = bool(margins.min() <= 0 <= margins.max())
    return StiffnessMap(
        pose=c.pose,
        axes=chosen,
        ticks=nodes.ticks,
        load=wrench,
        at_tool=at_tool,
        weight=weight,
        values=values,
        singular=singular,
    )


def _measures(batch: StiffnessBatch, load: Array, at_tool: bool, weight: bool) -> Array:
    """In the order of `MEASURES`."""
    with np.errstate(divide="ignore"):
        along = 1 / batch.tool_compliance.diagonal(axis1=-2, axis2=-1)[:, :3]
    motions = batch.motions_at(batch.load_point(at_tool))
    shift = (
        norm((batch.amounts(load, at_tool, weight)[..., None] * motions[..., :3]).sum(axis=0)) / batch.at.model.metres
    )
    stiffnesses = batch.least_stiffness, np.where(np.isnan(along), 0.0, along), batch.least_rotational_stiffness
    return np.column_stack([*stiffnesses, batch.lowest_frequency, np.where(np.isnan(shift), np.inf, shift)])
