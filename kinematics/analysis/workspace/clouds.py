"""The two plain ways to see where the platform's origin goes: step the drives, or step the pose."""

from typing import ClassVar, Self

import numpy as np
from pydantic import model_validator

from kinematics.analysis.pooling import Workers
from kinematics.analysis.result import Progress, Result, no_progress
from kinematics.analysis.workspace.field import Field
from kinematics.analysis.workspace.sampler import Sampler
from kinematics.analysis.workspace.scope import Scope
from kinematics.analysis.workspace.search import Search, box_round
from kinematics.basics.arrays import Array, Points
from kinematics.basics.errors import suggestion
from kinematics.machine.machine import Configuration, Machine
from kinematics.model.limits import ON_LIMIT

METHODS = ("drives", "poses")
_SAMPLES = 20**3
_PIECE = 256
_SAME = 1e-5


class Cloud(Result):
    kind: ClassVar[str] = "workspace-cloud"

    method: str
    points: Points

    @model_validator(mode="after")
    def _holds_points(self) -> Self:
        if self.points.shape[1:] != (3,):
            raise ValueError("does not hold points")
        return self


def has_clouds(machine: Machine) -> bool:
    """With more than three freedoms, a grid of them all would be too coarse to show anything."""
    return 2 <= len(machine.family.pose) <= 3


def cloud(start: Configuration, method: str, progress: Progress = no_progress) -> Cloud:
    """The origin's places within limits, on the start's branch and with its held drives."""
    if method not in METHODS:
        raise ValueError(f"method: {method!r} is not known. {suggestion(method, METHODS)}")
    if not has_clouds(start.machine):
        raise ValueError(f"A grid of {method} needs two or three freedoms; {start.machine.name} has {len(start.pose)}.")
    return Cloud(method=method, points={"drives": _from_drives, "poses": _from_poses}[method](start, progress))


def _grid(ranges: Array) -> Array:
    steps = round(_SAMPLES ** (1 / len(ranges)))
    return np.stack(np.meshgrid(*np.linspace(ranges[:, 0], ranges[:, 1], steps).T), axis=-1).reshape(-1, len(ranges))


def _from_drives(start: Configuration, progress: Progress) -> Points:
    """Solve the forward problem on a grid of the drives, and keep each mode that the branch leads back to."""
    machine, family = start.machine, start.machine.family
    moving = np.delete(np.arange(len(start.q)), [*start.held, *family.redundant])

    def origins(values: Array) -> Points:
        q = np.tile(start.q, (len(values), 1))
        q[:, moving] = values
        states = family.assemble(q).states
        row, mode = np.nonzero(np.isfinite(states[..., 0]))
        states = states[row, mode]
        q = family.settle(states, q[row])
        back = machine.reach(family.pose_of(states), start.inverse_hints)
        slack = np.delete(machine.limits.slack(states, q, any_turn=True), start.held, axis=-1)
        kept = (machine.distance(back.state, back.q, states, q) < _SAME) & (slack >= -ON_LIMIT).all(axis=-1)
        return family.frame(states[kept])[0]

    grid = _grid(machine.stroke[moving])
    return Workers(progress, len(grid) / 2).map(origins, grid, _PIECE)


def _from_poses(start: Configuration, progress: Progress) -> Points:
    """Solve the inverse problem on a grid of the pose coordinates, parasitic motion included."""
    field = Field(start, Scope(axes=tuple(coordinate.name for coordinate in start.machine.family.pose)))
    sampler = Sampler(field.slacks, Workers(progress, 2 * _SAMPLES))
    poses = _grid(box_round(Search(field, sampler).roughly()).T)
    return sampler.map(field.positions, poses[sampler.values(poses) >= 0])
