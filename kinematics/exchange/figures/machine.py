"""A machine in one view, with any dimensions and labels.

>>> c = kinematics.load("delta").home
>>> marks = [Length(np.zeros(3), c.position, "h"), Label(c.position, "platform")]
>>> text = machine_svg(c, "front", marks)
"""

from collections.abc import Iterable, Sequence

import numpy as np

from kinematics.basics.arrays import Array, Points
from kinematics.exchange.figures.annotations import Annotation, Circle, Length, annotate, frame_arrows
from kinematics.exchange.figures.lettering import Lettering
from kinematics.exchange.figures.marks import Figure
from kinematics.exchange.figures.shading import shaded
from kinematics.exchange.figures.svg import svg
from kinematics.exchange.figures.views import Direction, View, axes_of
from kinematics.exchange.solid_meshes import Mesh, machine_meshes, solid_meshes
from kinematics.machine.machine import Configuration, Machine
from kinematics.model.standard_views import STANDARD_VIEWS

PALE = 0.5  # how far a machine fades under its annotations
_TRIAD = 16.0  # the length of its arrows
_ROOM = 30.0  # round a machine that has annotations


def best_direction(machine: Machine) -> Direction:
    """That from which the window first shows it."""
    return "Top" if machine.family.planar else (machine.family.azimuth, STANDARD_VIEWS["Isometric"][1])


def machine_figure(
    c: Configuration,
    direction: Direction | None = None,
    annotations: Iterable[Annotation] = (),
    size: tuple[float, float] = (400, 300),
) -> Figure:
    """With its obstacles, and the base's axes in a corner. `size` is in points."""
    obstacles = solid_meshes(solid for solids in c.machine.bodies.obstacles.values() for solid in solids)
    axes = axes_of(best_direction(c.machine) if direction is None else direction)
    return mesh_figure([*machine_meshes(c), *obstacles], axes, list(annotations), size)


def machine_svg(
    c: Configuration,
    direction: Direction | None = None,
    annotations: Iterable[Annotation] = (),
    size: tuple[float, float] = (400, 300),
) -> str:
    """`machine_figure` as the text of a file."""
    return svg(machine_figure(c, direction, annotations, size), c.machine.name)


def mesh_figure(
    meshes: Sequence[Mesh],
    axes: Array,
    annotations: Sequence[Annotation],
    size: tuple[float, float],
    axis_names: Sequence[str] = "xyz",
) -> Figure:
    figure = Figure(*size)
    points = np.concatenate([*(mesh.vertices for mesh in meshes), *(_reach(each, axes) for each in annotations)])
    view = View.fitted(axes, points, np.array(size), _ROOM if annotations else 6.0)
    if meshes:
        figure.add(shaded(meshes, view, PALE * bool(annotations)))
    _add_triad(figure, axes, axis_names)
    annotate(figure, view, annotations)
    return figure


def _add_triad(figure: Figure, axes: Array, names: Sequence[str]) -> None:
    """In the emptiest corner."""
    lettering, reach = Lettering(figure), 1.6 * _TRIAD * np.vstack([np.zeros(3), np.eye(3)])
    half = np.ptp(View(axes, 1.0, np.zeros(2)).box(reach), axis=0) / 2 + 5
    corners = np.array([(x, y) for y in (figure.height - half[1], half[1]) for x in (half[0], figure.width - half[0])])
    middle = min(corners, key=lambda corner: round(lettering.cost(corner, half), 6))
    arrows = [arrow._replace(length=_TRIAD) for arrow in frame_arrows(np.zeros(3), np.eye(3), names)]
    annotate(figure, View.centred(axes, 1.0, reach, middle), arrows, lettering)


def _reach(annotation: Annotation, axes: Array) -> Points:
    """The points that must be in sight for it."""
    if isinstance(annotation, Length):
        return np.array([annotation.start, annotation.end])
    if isinstance(annotation, Circle):
        normal = annotation.normal / np.linalg.norm(annotation.normal)
        spans = annotation.radius * np.sqrt((1 - (axes[:2] @ normal) ** 2).clip(0))[:, None] * axes[:2]
        return np.vstack([annotation.centre + spans, annotation.centre - spans])
    return np.array([annotation[0]])
