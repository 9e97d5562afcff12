"""One view of a machine as a kinematic diagram: plates, links, and the usual symbols for joints."""

import numpy as np
from scipy.spatial import ConvexHull

from kinematics.basics.arrays import EZ, Array, Points, angle_between, cross, norm, perpendicular, unit
from kinematics.basics.rotations import from_vector
from kinematics.exchange.figures.annotations import CENTRE_LINE, Annotation, Arrow, annotate, arc
from kinematics.exchange.figures.marks import INK, MUTED, WHITE, Dots, Figure, Mark, Patch, Stroke, Text
from kinematics.exchange.figures.views import View
from kinematics.model.structure import Frame, Joint, JointType

from .lettering import ClearLettering

BASE_TINT, PLATFORM_TINT, LINK_TINT, DRIVEN_TINT = "#eceef2", "#dfeaf7", "#c9d0da", "#f6c9a8"
_JOINT = 3.0  # the radius of a joint's symbol


class Schematic:
    """Points are in the base frame, and sizes in points of paper. Plates lie behind links, and those behind joints."""

    def __init__(self, view: View, size: tuple[float, float], title: str) -> None:
        self.view, self._size, self._title = view, size, title
        self.sides: dict[str, tuple[float, float]] = {}  # for a label that must lie one way: right and down
        self._plates: list[Mark] = []
        self._links: list[tuple[float, list[Mark]]] = []  # each with its depth
        self._symbols: list[Mark] = []
        self._balloons: list[Mark] = []
        self._annotations: list[Annotation] = []
        self._labels: list[tuple[Array, str, Array, str]] = []

    def plate(self, points: Points, tint: str = PLATFORM_TINT) -> None:
        self._plates += _outlined(self.view.paper(np.array(points)), tint)

    def link(self, *points: Points, width: float = 2.4, tint: str = LINK_TINT) -> None:
        line = self.view.paper(np.array(points))
        depth = round(float(np.mean(np.array(points) @ self.view.axes[2]) * self.view.scale), 6)
        self._links.append((depth, [Stroke(line, INK, width), Stroke(line, tint, round(width - 1, 2))]))

    def curved_link(self, start: Points, end: Points) -> None:
        """Round the origin."""
        first, second = unit(start), unit(cross(cross(start, end), start))
        directions = arc(np.zeros(3), first, second, float(angle_between(start, end)), 17)
        self.link(*directions * np.linspace(norm(start), norm(end), 17)[:, None])

    def cylinder(self, foot: Points, head: Points) -> None:
        self.link(foot, head, width=1.8)
        depth, marks = self._links.pop()
        barrel = self.view.paper(foot + np.outer([0.14, 0.5], head - foot))
        self._links.append((depth, [*marks, *_outlined(_band(*barrel, 2.3), DRIVEN_TINT)]))

    def guide(self, *points: Points) -> None:
        """A centre line, or any other that is only for construction."""
        self._plates.append(Stroke(self.view.paper(np.array(points)), MUTED, 0.35, CENTRE_LINE))

    def circle(self, centre: Points, radius: float) -> None:
        self.guide(*arc(centre, *radius * np.eye(3)[:2], 2 * np.pi, 49))

    def ground(self, point: Points) -> None:
        """A fixed support under a joint."""
        at = self.view.paper(point)
        self._plates += _outlined(at + [[0, 0], [-5, 8], [5, 8]], BASE_TINT)
        self._plates.append(Stroke(at + [[-8, 8], [8, 8]], INK, 0.6))
        self._plates += [Stroke(at + [[x, 8], [x - 3, 11]], INK, 0.4) for x in range(-5, 9, 3)]

    def balls(self, *points: Points) -> None:
        flat = self.view.paper(np.array(points))
        self._symbols += [Dots(flat, _JOINT, INK), Dots(flat, _JOINT - 0.6, WHITE)]

    def joints(self, *joints: Joint) -> None:
        for joint in joints:
            tint = DRIVEN_TINT if joint.drive else WHITE
            if joint.type is JointType.PRISMATIC:
                self.block(joint.at, joint.axis, tint)
            elif joint.type is JointType.SPHERICAL:
                self.balls(joint.at)
            else:
                for axis in (joint.axis2, joint.axis) if joint.type is JointType.UNIVERSAL else (joint.axis,):
                    self.hinge(joint.at, axis, tint)

    def block(self, point: Points, axis: Points, tint: str = DRIVEN_TINT) -> None:
        at, way = self.view.paper(point), self.view.along(axis)
        way = 6.5 * unit(way) if norm(way) > 0.2 else np.array([3.6, 0.0])
        self._symbols += _outlined(_band(at - way, at + way, 3.6), tint)

    def hinge(self, point: Points, axis: Points, tint: str = WHITE) -> None:
        """A short cylinder along its axis."""
        axis = axis if axis @ self.view.axes[2] > -1e-9 else -axis
        first = _JOINT * perpendicular(axis)
        rim = self.view.paper(point) + self.view.along(arc(np.zeros(3), first, cross(axis, first), 2 * np.pi, 17)[1:])
        half = 4.5 * self.view.along(axis)
        if norm(half) < 0.1:
            at = self.view.paper(point)[None]
            self._symbols += [Dots(at, _JOINT + 0.3, INK), Dots(at, _JOINT - 0.3, tint), Dots(at, 0.7, INK)]
        else:
            self._symbols += [*_outlined(np.vstack([rim - half, rim + half]), tint), *_outlined(rim + half, tint)]

    def number(self, point: Points, number: int, shift: tuple[float, float] = (0, 0)) -> None:
        """Of a leg, in a balloon."""
        at = self.view.paper(point) + shift
        self._balloons += [Dots(at[None], 5.2, INK), Dots(at[None], 4.8, WHITE)]
        self._balloons.append(Text(at + [0, 2.5], str(number), 7.0, anchor="middle", face="bold"))

    def frame(self, frame: Frame, mark: str = "", length: float = 24.0, axes: str = "xyz") -> None:
        """`mark` follows each axis's letter."""
        self._symbols.append(Dots(self.view.paper(frame.position)[None], 1.1, INK))
        for name, axis in zip("xyz", frame.rotation.T, strict=True):
            if name in axes and norm(self.view.along(axis)) > 0.3:
                self.arrow(frame.position, axis, name + mark, length)

    def arrow(self, point: Points, way: Points, text: str, length: float = 24.0, colour: str = INK) -> None:
        self.add(Arrow(point, way, "", length, colour))
        self.label(point + unit(way) * length / self.view.scale, text, way, colour)

    def turn(self, point: Points, axis: Points, text: str, radius: float, colour: str) -> None:
        """Most of a circle, right-handed about an axis."""
        back = self.view.axes[2]
        start = self.view.axes[0] if abs(axis @ back) > 0.99 else unit(cross(axis, back))
        start = from_vector(0.75 * np.pi * axis) @ start
        points = self.view.paper(arc(point, *radius / self.view.scale * np.array([start, cross(axis, start)]), 5.0, 25))
        self._symbols.append(Stroke(points[:-1], colour, 0.6))
        way = unit(points[-1] - points[-4])
        self._symbols.append(
            Patch(np.vstack([_band(points[-1] - 3 * way, points[-1], 1.3)[::3], points[-1] + way]), colour)
        )
        outwards = np.array([-1.0, -0.3] if abs(axis[1]) < 0.5 else [0.0, 1.0])
        self._labels.append((points[(points @ outwards).argmax()], text, outwards, colour))

    def label(self, point: Points, text: str, outwards: Points = EZ, colour: str = INK) -> None:
        self._labels.append((self.view.paper(point), text, self.view.along(np.array(outwards)), colour))

    def add(self, annotation: Annotation) -> None:
        self._annotations.append(annotation)

    def figure(self) -> Figure:
        links = [mark for _, marks in sorted(self._links, key=lambda each: each[0]) for mark in marks]
        figure = Figure(*self._size, [*self._plates, *links, *self._symbols])
        lettering = ClearLettering(figure, self.sides, (BASE_TINT, PLATFORM_TINT))
        for dots in (mark for mark in (*self._symbols, *self._balloons) if isinstance(mark, Dots)):
            for point in dots.points:
                lettering.take(point + [[-dots.radius], [dots.radius]])
        lettering.write(np.array([figure.width / 2, figure.height - 6]), self._title, colour=MUTED)
        annotate(figure, self.view, self._annotations, lettering)
        for label in self._labels:
            lettering.label(*label)
        figure.add(*self._balloons)
        figure.marks = [mark for mark in figure.marks if not _is_blank(mark)]
        return figure


def _is_blank(mark: Mark) -> bool:
    return not mark.text if isinstance(mark, Text) else not len(mark.points)


def _band(start: Array, end: Array, half_width: float) -> Array:
    side = half_width * unit(end - start)[::-1] * [1, -1]
    return np.array([start + side, end + side, end - side, start - side])


def _outlined(points: Array, tint: str) -> list[Mark]:
    """Their convex hull, from its least corner on. Seen edge on, it is a line."""
    points = np.unique(points.round(2), axis=0)
    if np.linalg.svd(points - points.mean(axis=0), compute_uv=False)[-1] < 0.1:
        return [Stroke(points[[0, -1]], INK, 0.6)]
    corners = ConvexHull(points).vertices
    ring = points[np.roll(corners, -corners.argmin())]
    return [Patch(ring, tint), Stroke(np.vstack([ring, ring[:1]]), INK, 0.6)]
