"""What can be drawn over a view. Points and directions are in the base frame, and offsets in points of paper."""

from collections.abc import Iterable
from typing import NamedTuple, TypeAlias

import numpy as np

from kinematics.basics.arrays import Array, Points, cross, norm, perpendicular, unit
from kinematics.exchange.figures.lettering import Lettering
from kinematics.exchange.figures.marks import ACCENT, INK, MUTED, SMALL, WHITE, Dots, Figure, Patch, Stroke, rough_width
from kinematics.exchange.figures.views import View

CENTRE_LINE = (7.0, 1.5, 1.0, 1.5)
_HEAD = 4.5  # an arrow's
_BESIDE = 14.0  # how far a dimension stands from what it measures
_UNSEEN = 0.2  # a direction that is shortened to less points at the viewer


class Length(NamedTuple):
    """A dimension between two points: the distance itself or, with `along`, its part in that direction."""

    start: Points
    end: Points
    text: str
    along: Points | None = None
    offset: float | None = None  # to the left of the way from start to end; by default, to the side with more room
    colour: str = ACCENT
    signed: bool = False  # it runs from a dot at its zero to one arrowhead


class Circle(NamedTuple):
    """Such as a pitch circle. Its text goes where there is room."""

    centre: Points
    normal: Points
    radius: float
    text: str = ""


class Angle(NamedTuple):
    """An arc from one direction to another, with an arrow for its sign."""

    centre: Points
    start: Points
    end: Points
    text: str
    radius: float = 26.0
    colour: str = ACCENT
    normal: Points | None = None  # about which it turns, right-handed; by default it takes the short way


class Arrow(NamedTuple):
    """Such as an axis, or the way in which a drive counts."""

    point: Points
    direction: Points
    text: str = ""
    length: float = 22.0
    colour: str = INK


class Label(NamedTuple):
    point: Points
    text: str


Annotation: TypeAlias = Length | Circle | Angle | Arrow | Label


def frame_arrows(point: Points, rotation: Array, names: Iterable[str] = "xyz") -> list[Arrow]:
    return [Arrow(point, axis, name) for axis, name in zip(rotation.T, names, strict=True)]


def annotate(figure: Figure, view: View, annotations: Iterable[Annotation], lettering: Lettering | None = None) -> None:
    """Lines are drawn first, so that labels can avoid them. Views on one figure share a `lettering`."""
    lettering, annotations = lettering or Lettering(figure), list(annotations)
    labelled = np.reshape([view.paper(each.point) for each in annotations if isinstance(each, Label)], (-1, 2))
    middle = labelled.mean(axis=0) if len(labelled) else np.array([figure.width, figure.height]) / 2
    for point in labelled:
        lettering.take(point + [[-3], [3]])
    waiting: list[tuple[Array, str, Array, str]] = []
    for each in annotations:
        match each:
            case Length():
                waiting += _length(lettering, view, each, middle)
            case Circle():
                waiting += _circle(lettering, view, each)
            case Angle():
                waiting += _angle(lettering, view, each)
            case Arrow():
                _arrow(lettering, view, each)
            case Label(point, text):
                waiting.append((view.paper(point), text, view.paper(point) - middle, INK))
    for point, text, outwards, colour in waiting:
        if text:
            lettering.label(point, text, outwards, colour)
    figure.add(Dots(labelled, 1.9, WHITE), Dots(labelled, 1.2, INK))


_Waiting: TypeAlias = list[tuple[Array, str, Array, str]]  # the arguments of `Lettering.label`


def _head(figure: Figure, tip: Array, way: Array, colour: str) -> None:
    back, side = tip - _HEAD * way, 0.24 * _HEAD * _left_of(way)
    figure.add(Patch(np.array([tip, back + side, back - side]), colour))


def _zero(figure: Figure, point: Array, colour: str) -> None:
    figure.add(Dots(point[None], 1.1, colour))


def _left_of(way: Array) -> Array:
    return np.array([way[1], -way[0]])


def _length(lettering: Lettering, view: View, length: Length, middle: Array) -> _Waiting:
    figure, ends = lettering.figure, view.paper(np.array([length.start, length.end]))
    way = unit(ends[1] - ends[0] if length.along is None else view.along(length.along))
    span = float((ends[1] - ends[0]) @ way)
    if abs(span) < 1:
        return [(ends[0], length.text, ends[0] - middle, length.colour)]
    way, span = way * np.sign(span), abs(span)
    left, centre = _left_of(way), ends[0] + span / 2 * way
    half = (np.abs(way) * rough_width(length.text) + np.abs(left) * SMALL) / 2

    def cost(offset: float) -> float:
        inwards = offset * float(left @ (centre - middle)) < 0
        return round(lettering.cost(centre + offset * left, half) + 12 * inwards + abs(offset), 6)

    offset = min(_BESIDE * np.array([1, -1, 1.9, -1.9]), key=cost) if length.offset is None else length.offset
    tips = ends[0] + offset * left + np.outer([0, span], way)
    for end, tip in zip(ends, tips, strict=True):
        out = unit(tip - end)
        figure.line(end + 1.5 * out, tip + 2.5 * out, colour=length.colour, width=0.3)
    inside = span > 3 * _HEAD or length.signed
    figure.line(*(tips + np.outer([-1, 1], way) * (0 if inside else 1.6 * _HEAD)), colour=length.colour, width=0.45)
    if length.signed:
        _zero(figure, tips[0], length.colour)
    else:
        _head(figure, tips[0], -way if inside else way, length.colour)
    _head(figure, tips[1], way if inside else -way, length.colour)
    lettering.take_line(*tips)
    if span < rough_width(length.text) + 2.5 * _HEAD:
        return [(tips.mean(axis=0), length.text, offset * left, length.colour)]
    upright = (np.arctan2(way[1], way[0]) + np.pi / 2 + 1e-6) % np.pi - np.pi / 2 - 1e-6
    lettering.write(tips.mean(axis=0), length.text, round(float(upright), 9), length.colour)
    return []


def arc(centre: Points, first: Points, second: Points, turn: float, count: int = 73) -> Points:
    """From the end of one radius towards that of another, at right angles to it."""
    angles = np.linspace(0, turn, count)[:, None]
    points: Points = centre + np.cos(angles) * first + np.sin(angles) * second
    return points


def _circle(lettering: Lettering, view: View, circle: Circle) -> _Waiting:
    first = circle.radius * perpendicular(unit(circle.normal))
    points = view.paper(arc(circle.centre, first, cross(unit(circle.normal), first), 2 * np.pi))
    lettering.figure.add(Stroke(points, ACCENT, 0.4, CENTRE_LINE))
    best = min(points[3::6], key=lambda point: round(lettering.cost(point, np.array([26.0, 20.0])), 6))
    return [(best, circle.text, best - view.paper(circle.centre), ACCENT)]


def _angle(lettering: Lettering, view: View, angle: Angle) -> _Waiting:
    start, end, radius = unit(angle.start), unit(angle.end), angle.radius / view.scale
    across = unit(end - (end @ start) * start if angle.normal is None else cross(angle.normal, start))
    turn = float(np.arctan2(end @ across, end @ start) % (2 * np.pi))
    points = view.paper(arc(angle.centre, radius * start, radius * across, turn, 25))
    centre = view.paper(angle.centre)
    for tip in points[[0, -1]]:
        lettering.figure.line(centre, centre + 1.15 * (tip - centre), colour=MUTED, width=0.3)
    lettering.figure.add(Stroke(points, angle.colour, 0.45))
    _zero(lettering.figure, points[0], angle.colour)
    _head(lettering.figure, points[-1], unit(points[-1] - points[-2]), angle.colour)
    halfway = points[len(points) // 2]
    return [(halfway, angle.text, halfway - centre, angle.colour)]


def _arrow(lettering: Lettering, view: View, arrow: Arrow) -> None:
    way, start = view.along(unit(arrow.direction)), view.paper(arrow.point)
    if norm(way) < _UNSEEN:
        return
    tip, way = start + arrow.length * way, unit(way)
    lettering.figure.line(start, tip - way, colour=arrow.colour, width=0.6)
    _head(lettering.figure, tip, way, arrow.colour)
    lettering.take_line(start, tip)
    middle = tip + way * [rough_width(arrow.text) / 2 + 2.5, SMALL / 2 + 1.5]
    lettering.figure.write(middle[0], middle[1] + 0.3 * SMALL, arrow.text, colour=arrow.colour, anchor="middle")
    lettering.take(middle + [[-3], [3]])
