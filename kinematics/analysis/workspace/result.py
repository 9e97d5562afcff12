"""What a scan finds. Coordinates run along the workspace's own axes, with angles in radians."""

import math
from typing import ClassVar, Self

import numpy as np
from pydantic import model_validator

from kinematics.analysis.result import Named, Record, Result
from kinematics.analysis.workspace.runs import Runs
from kinematics.analysis.workspace.scope import Scope
from kinematics.basics.arrays import Array, Indices, cross, norm
from kinematics.basics.units import METRES, Kind, Units
from kinematics.machine.machine import Configuration, Machine


class Cause(Record):
    """Something that bounds a workspace."""

    text: str
    label: str  # shorter, for a legend
    group: str  # the same for like limits of all legs
    leg: int | None = None


class Boundary(Record):
    vertices: Array  # (n, axes)
    faces: Indices  # (m, axes): triangles, counter-clockwise seen from outside, or the segments of an outline
    causes: Indices  # (m,): the limit that binds at each face

    @model_validator(mode="after")
    def _faces_join_vertices(self) -> Self:
        if self.vertices.ndim != 2 or self.faces.shape != (*self.causes.shape, self.vertices.shape[1]):
            raise ValueError("is not a mesh")
        if self.faces.dtype.kind != "i" or not 0 <= self.faces.min() <= self.faces.max() < len(self.vertices):
            raise ValueError("has faces that name missing vertices")
        return self

    def cut(self, axis: int, value: float) -> tuple[Array, Indices]:
        """The segments (n, 2, 3) in which a plane meets the surface, and the cause of each."""
        above = (self.vertices[:, axis] > value)[self.faces]
        crossed = above != above[:, [1, 2, 0]]
        face, side = np.nonzero(crossed)
        start, end = self.vertices[self.faces[face, side]], self.vertices[self.faces[face, (side + 1) % 3]]
        share = (value - start[:, axis]) / (end[:, axis] - start[:, axis])
        return (start + share[:, None] * (end - start)).reshape(-1, 2, 3), self.causes[face[::2]]


class Fit(Record):
    """A box, or if `rounded` a cylinder along the last axis. In two dimensions, a rectangle or a circle."""

    centre: Array
    size: Array  # along each axis, so a cylinder's is (diameter, diameter, height)
    rounded: bool

    @property
    def volume(self) -> float:
        return float(self.size.prod()) * (np.pi / 4 if self.rounded else 1)


class Start(Record):
    """The configuration that a scan set out from, which fixes its branch."""

    state: Array
    q: Array
    pose: Array
    held: tuple[int, ...]

    @classmethod
    def at(cls, c: Configuration) -> Self:
        return cls(state=c.state, q=c.q, pose=c.pose, held=c.held)

    def of(self, machine: Machine) -> Configuration:
        return Configuration(machine, self.state, self.q, self.pose, self.held)


class Kept(Named):
    """A pose coordinate that stayed at one value throughout a scan."""

    value: float


class Workspace(Result):
    kind: ClassVar[str] = "workspace"

    title: str
    length_unit: str
    scope: Scope
    start: Start
    axes: tuple[Named, ...]
    kept: tuple[Kept, ...]
    grid: int
    volume: float  # an area, if there are two axes
    volume_error: float
    lower: Array
    upper: Array
    worst_margin: float = 0.0  # the least forward margin found; 0 if a singularity runs through the workspace
    box: Fit | None  # None in a preview, which has no worst margin either
    cylinder: Fit | None  # also None if the first two axes have different units
    causes: tuple[Cause, ...]
    boundary: Boundary
    runs: Runs

    @model_validator(mode="after")
    def _parts_agree(self) -> Self:
        fits = [part for fit in (self.box, self.cylinder) if fit for part in (fit.centre, fit.size)]
        vectors = [self.lower, self.upper, self.runs.lattice.origin, self.boundary.vertices[0], *fits]
        if any(vector.shape != (len(self.axes),) for vector in vectors):
            raise ValueError("does not have one value for each of its axes")
        if self.scope.axes != tuple(axis.name for axis in self.axes) or self.grid != self.runs.lattice.grid:
            raise ValueError("has axes or a grid that differ between its parts")
        if not 0 <= self.boundary.causes.min() <= self.boundary.causes.max() < len(self.causes):
            raise ValueError("has faces that name missing limits")
        if self.length_unit not in METRES:
            raise ValueError(f"has the unknown unit {self.length_unit!r}")
        return self

    def points(self, most: int = 96) -> Array:
        """The lattice's nodes that lie inside (n, axes), evenly thinned to at most `most` along each axis."""
        ticks = np.arange(0, self.grid, math.ceil(self.grid / most))
        return self.runs.lattice.points(ticks[np.argwhere(self.runs.mask(ticks))])

    def shares(self) -> Array:
        """The fraction of the boundary at which each of `causes` binds, with the extent scaled to a cube."""
        corners = (self.boundary.vertices / self.runs.lattice.spacing)[self.boundary.faces]
        sides = corners[:, 1:] - corners[:, :1]
        areas = norm(cross(sides[:, 0], sides[:, 1]) if len(self.axes) == 3 else sides[:, 0])
        shares: Array = np.bincount(self.boundary.causes, areas, len(self.causes)) / areas.sum()
        return shares

    def volume_unit(self, units: Units) -> tuple[float, str]:
        """What to divide the volume by to show it, and the unit that it then has, such as "mm·deg²"."""
        kinds = [axis.kind for axis in self.axes]
        names = {Kind.LENGTH: units.symbol(Kind.LENGTH), Kind.ANGLE: units.angle}
        powers = (names[kind] + ("", "²", "³")[kinds.count(kind) - 1] for kind in Kind if kind in kinds)
        return float(units.scales(self.axes).prod()), "·".join(powers)

    def in_unit(self, length_unit: str) -> "Workspace":
        """The same shape with its lengths in another unit, to compare. Its start and scope stay as they were."""
        ratio = METRES[self.length_unit] / METRES[length_unit]
        scale = np.array([ratio if axis.kind is Kind.LENGTH else 1.0 for axis in self.axes])

        def scaled(record: Record | None, *names: str) -> Record | None:
            return record and record.model_copy(update={name: getattr(record, name) * scale for name in names})

        changes = {
            "length_unit": length_unit,
            "kept": tuple(
                each.model_copy(update={"value": each.value * ratio}) if each.kind is Kind.LENGTH else each
                for each in self.kept
            ),
            "volume": self.volume * float(scale.prod()),
            "volume_error": self.volume_error * float(scale.prod()),
            "lower": self.lower * scale,
            "upper": self.upper * scale,
            "box": scaled(self.box, "centre", "size"),
            "cylinder": scaled(self.cylinder, "centre", "size"),
            "boundary": scaled(self.boundary, "vertices"),
            "runs": self.runs.model_copy(update={"lattice": scaled(self.runs.lattice, "origin", "spacing")}),
        }
        return self.model_copy(update=changes)
