"""Workspaces, their slices, what fits in them and the legs' rings, as things for the viewport to draw."""

from collections.abc import Callable, Sequence
from typing import TypeAlias

import numpy as np

from kinematics import Configuration, Machine
from kinematics.analysis.surface import Surface
from kinematics.analysis.workspace import Workspace
from kinematics.analysis.workspace.result import Fit
from kinematics.basics.arrays import Array, Indices, Points, cross, perpendicular, unit
from ui.scene_items import Caption, Item, Lines, Mesh
from ui.studies.workspace.chart import Chart
from ui.theme import leg_colour, rgb, theme

Clicked: TypeAlias = Callable[[Points], None] | None
_TURN = np.linspace(0, 2 * np.pi, 73)
_CIRCLE = np.column_stack([np.cos(_TURN), np.sin(_TURN)])


def body(workspace: Workspace, chart: Chart, colours: Sequence[str], opacity: float, clicked: Clicked) -> list[Item]:
    """The surface with a colour for each cause, or with two axes the area and its outline."""
    boundary = workspace.boundary
    vertices = chart.place(boundary.vertices)
    if len(workspace.axes) == 2:
        runs, fill = workspace.runs, colours[0] if len(set(colours)) == 1 else theme.colours.accent
        ends = np.stack([runs.places(heights) for heights in runs.ends.T], axis=1)
        strips = chart.place(runs.lattice.points(ends[:, [0, 0, 1, 1]] + np.outer([-0.5, 0.5, 0.5, -0.5], [1, 0])))
        area = _flat(strips, fill, opacity * 0.6, clicked)
        return [area, *outline(vertices[boundary.faces], boundary.causes, colours, 3)]
    faces = boundary.faces if np.linalg.det(chart.directions) > 0 else boundary.faces[:, ::-1]
    # A vertex where limits meet gets a copy for each, so that colour and shading both change sharply there.
    owners = np.empty(len(vertices), dtype=int)
    owners[faces] = boundary.causes[:, None]
    strays = owners[faces] != boundary.causes[:, None]
    pairs = (faces.astype(int) * len(colours) + boundary.causes[:, None])[strays]
    copies, numbers = np.unique(pairs, return_inverse=True)
    faces = faces.copy()
    faces[strays] = len(vertices) + numbers
    surface = Surface(vertices=np.vstack([vertices, vertices[copies // len(colours)]]), faces=faces)
    tints = np.array([rgb(colour) for colour in colours])[np.append(owners, copies % len(colours))]
    return [Mesh(surface.vertices, faces, surface.normals(), tints, opacity, clicked)]


def outline(segments: Points, causes: Indices, colours: Sequence[str], width: float) -> list[Item]:
    tints = np.array(colours)[causes]
    return [Lines(segments[tints == tint], str(tint), width, on_top=True) for tint in np.unique(tints)]


def cut(workspace: Workspace, chart: Chart, axis: int, value: float) -> list[Item]:
    segments = workspace.boundary.cut(axis, value)[0]
    return [Lines(chart.place(segments), theme.colours.text, 1.6, 0.8)] if len(segments) else []


def wire(fit: Fit, chart: Chart) -> list[Item]:
    """The edges of a box or a cylinder, or the outline of a rectangle or a circle."""
    rim = _CIRCLE if fit.rounded else np.array([[1, 1], [-1, 1], [-1, -1], [1, -1], [1, 1]])
    if len(fit.size) == 2:
        edges = _joined(rim)
    else:
        low, high = (np.column_stack([rim, np.full(len(rim), end)]) for end in (-1, 1))
        edges = np.concatenate([_joined(low), _joined(high), np.stack([low, high], axis=1)[:: len(rim) // 8 or 1]])
    return [Lines(chart.place(fit.centre + fit.size / 2 * edges), theme.colours.text, 1.6, on_top=True)]


def scale_bars(workspace: Workspace, chart: Chart, machine: Machine) -> list[Item]:
    """For a workspace that is drawn as a chart, a line along each axis with the value at its far end."""
    middle = (workspace.lower + workspace.upper) / 2
    along = np.eye(len(middle), dtype=bool)
    ends = chart.place(np.stack([np.where(along, end, middle) for end in (workspace.lower, workspace.upper)], axis=1))
    captions = (
        Caption(bar[1], f"{axis.symbol} {machine.digits(axis).for_headline().text(value)}")
        for axis, bar, value in zip(workspace.axes, ends, workspace.upper, strict=True)
    )
    return [Lines(ends, theme.colours.muted, 1.2, on_top=True), *captions]


def rings(c: Configuration) -> list[Item]:
    """Each leg's plane, and the ring in it that its far end can reach."""
    items: list[Item] = []
    for ring in c.machine.family.rings(c.q):
        across = perpendicular(ring.normal)
        plane, colour = np.stack([across, cross(ring.normal, across)]), leg_colour(ring.leg)
        inner, outer = (_joined(ring.centre + radius * _CIRCLE @ plane) for radius in (ring.inner, ring.outer))
        border = ring.centre + ring.outer * np.array([[1, 1], [-1, 1], [-1, -1], [1, -1], [1, 1]]) @ plane
        items += [
            _flat(np.concatenate([outer, inner[:, ::-1]], axis=1), colour, 0.1, None),
            Lines(np.concatenate([inner, outer]), colour, 1.6),
            Lines(_joined(border), colour, 1, 0.5),
        ]
    return items


def _joined(path: Array) -> Array:
    return np.stack([path[:-1], path[1:]], axis=1)


def _flat(quadrilaterals: Points, colour: str, opacity: float, clicked: Clicked) -> Mesh:
    """Quadrilaterals (n, 4, 3) in one plane."""
    first, vertices = quadrilaterals[len(quadrilaterals) // 2], quadrilaterals.reshape(-1, 3)
    normals = np.tile(unit(cross(first[2] - first[0], first[3] - first[1])), (len(vertices), 1))
    faces = np.arange(len(vertices)).reshape(-1, 4)[:, [0, 1, 2, 0, 2, 3]].reshape(-1, 3)
    return Mesh(vertices, faces, normals, colour, opacity, clicked)
