"""Where a workspace's coordinates are drawn in the viewport."""

from dataclasses import dataclass

import numpy as np

from kinematics import Configuration, Machine
from kinematics.analysis.workspace import Workspace
from kinematics.analysis.workspace.scope import POSITION
from kinematics.basics.arrays import Array, Points, wrapped
from kinematics.basics.units import Kind
from ui.viewport.places import posed_points


@dataclass(frozen=True)
class Chart:
    """A position is drawn where it is. Any other coordinate takes a free direction, from where the scan began."""

    origin: Points
    directions: Array  # (axes, 3): the shift for one unit of each coordinate
    literal: bool  # every axis is a position

    @classmethod
    def of(cls, workspace: Workspace, machine: Machine) -> "Chart":
        start = workspace.start.of(machine)
        names = workspace.scope.axes
        free = iter(index for index, name in enumerate(POSITION) if name not in names)
        slots = [POSITION.index(name) if name in POSITION else next(free) for name in names]
        turning = np.array([axis.kind is Kind.ANGLE for axis in workspace.axes])
        widest = (workspace.upper - workspace.lower)[turning].max(initial=1e-9)
        directions = np.eye(3)[slots] * np.where(turning, machine.family.size / widest, 1.0)[:, None]
        work = machine.family.work
        began = work.local(posed_points(machine.family, start.pose, start.position))
        at = np.array([workspace.scope.fixed.get(x, value) for x, value in zip(POSITION, began, strict=True)])
        at[slots] = began[slots]
        origin = work.in_base(at - coordinates(workspace, start) @ directions)
        return cls(origin, directions @ work.rotation.T, set(names) <= set(POSITION))

    def place(self, points: Array) -> Points:
        return self.origin + points @ self.directions

    def read(self, place: Points) -> Array:
        points: Array = np.linalg.pinv(self.directions).T @ (place - self.origin)
        return points


def coordinates(workspace: Workspace, c: Configuration) -> Array:
    """Where a configuration is along the workspace's axes."""
    names = (coordinate.name for coordinate in c.machine.family.pose)
    position = c.machine.family.work.local(c.position)
    values = dict(zip(POSITION, position, strict=True)) | dict(zip(names, c.pose, strict=True))
    point = np.array([values[axis.name] for axis in workspace.axes])
    turning = [axis.kind is Kind.ANGLE for axis in workspace.axes]
    return np.where(turning, wrapped(point, (workspace.lower + workspace.upper) / 2), point)
