"""The moving bodies of a spatial machine: links, plates and spiders that join up their anchors, and the tool."""

import numpy as np

from kinematics.basics.arrays import Points, cross, dot, norm, unit
from kinematics.model.drawing import hardware
from kinematics.model.drawing.sketch import Anchor, Sketch, square_to
from kinematics.model.drawing.spherical import curved_link
from kinematics.model.shapes import Balls, Bars, Finish, Plate, Rods
from kinematics.model.structure import other_body

_FLAT = 0.3  # points are fit for a plate if it would be thinner than this share of its width
_NARROW = 0.12  # and if it would be wider than this share of its length


def draw_body(sketch: Sketch, body: str) -> None:
    anchors = distinct(sketch.anchors[body], sketch.r / 2)
    if not anchors:
        return
    points = np.array([anchor.point for anchor in anchors])
    root = points.mean(axis=0)
    if body in sketch.centres and (len(anchors) == 2 or not sketch.is_hub(body)):
        for other in points[1:]:
            sketch.add(body, curved_link(sketch.centres[body], points[0], other, 0.85 * sketch.r, sketch.paint(body)))
        root = points[0]
    elif len(anchors) == 2:
        _link(sketch, body, *anchors)
    elif sketch.is_hub(body) and len(anchors) > 2 and _suit_a_plate(points):
        root = _plate(sketch, body, points)
    elif len(anchors) > 2:
        root = _spider(sketch, body, anchors)
    if body == sketch.structure.output:
        _tool(sketch, root)


def distinct(anchors: list[Anchor], gap: float) -> list[Anchor]:
    kept: list[Anchor] = []
    for anchor in anchors:
        if all(norm(anchor.point - other.point) > gap for other in kept):
            kept.append(anchor)
    return kept


def _link(sketch: Sketch, body: str, first: Anchor, second: Anchor) -> None:
    """A bar between hinges, or else a tube, with a neck at each ball."""
    r, paint = sketch.r, sketch.paint(body)
    length, along = float(norm(second.point - first.point)), unit(second.point - first.point)
    if length < 3.5 * r and first.axis is None and second.axis is None:
        sketch.add(body, Rods(first.point, second.point, 0.6 * r, Finish.STEEL))
        return
    neck = min(2.6 * r, length / 3) * along
    start, end = first.point + first.ball * neck, second.point - second.ball * neck
    if first.ball or second.ball:
        sketch.add(body, Rods(first.point, second.point, 0.5 * r, Finish.STEEL))
    axes = [anchor.axis for anchor in (first, second) if anchor.axis is not None]
    if axes and not (first.ball or second.ball):
        sketch.add(body, Bars(start, end, square_to(along, *axes), 1.4 * r, 1.9 * r, *paint))
    else:
        sketch.add(body, Rods(start, end, 0.85 * r, *paint))


def _principal_axes(points: Points) -> Points:
    """As rows, from the direction in which the points spread most to that in which they spread least."""
    axes: Points = np.linalg.svd(points - points.mean(axis=0)).Vh
    return axes


def _suit_a_plate(points: Points) -> bool:
    length, width, thickness = np.ptp(points @ _principal_axes(points).T, axis=0)
    return bool(thickness < _FLAT * width and width > _NARROW * length)


def _plate(sketch: Sketch, body: str, points: Points) -> Points:
    """It lies on the side of the anchors that the legs do not come from. Gives the middle of the plate."""
    r, middle = sketch.r, points.mean(axis=0)
    first, _, normal = _principal_axes(points)
    held = sketch.structure.bodies[body]
    legs = [each for each in held if sketch.inner_first(each)[1] == body]
    arriving = [sketch.seats[each, body] - _leg_middle(sketch, each.name, body) for each in legs]
    lean = sum(float(dot(unit(each), normal)) for each in arriving) + 0.01 * normal[2]
    normal = normal if lean >= 0 else -normal
    heights = dot(points - middle, normal)
    level = float(np.median(heights) if np.ptp(heights) > 4 * r else heights.max()) + 0.7 * r
    rotation = np.column_stack([first, cross(normal, first), normal])
    corners = ((points - middle) @ rotation)[:, :2]
    sketch.add(
        body,
        Plate(corners, 2 * r, level, level + 1.2 * r, Finish.PLATFORM, middle, rotation),
        Rods(points, points + (level + 0.3 * r - heights)[:, None] * normal, 0.9 * r, Finish.DARK),
    )
    centre: Points = middle + (level + 0.6 * r) * normal
    return centre


def _leg_middle(sketch: Sketch, name: str, body: str) -> Points:
    """A point of what a connection joins to the body."""
    connection = sketch.structure.connections[name]
    other = other_body(connection, body)
    seat = sketch.seats[connection, other]
    return (
        seat
        if norm(seat - sketch.seats[connection, body]) > sketch.r
        else seat + sketch.towards_rest(connection, other)
    )


def _spider(sketch: Sketch, body: str, anchors: list[Anchor]) -> Points:
    """Arms from one knot. On a link that is between its far anchors, as at the elbow of a parallelogram."""
    r, paint = sketch.r, sketch.paint(body)
    points = np.array([anchor.point for anchor in anchors])
    lone = int(norm(points - points.mean(axis=0)).argmax())
    hinged = [index for index, anchor in enumerate(anchors) if not anchor.ball]
    lone = hinged[0] if len(hinged) == 1 else lone
    knot: Points = (points if sketch.is_hub(body) else np.delete(points, lone, axis=0)).mean(axis=0)
    sketch.add(body, Balls(knot, 1.25 * r, *paint))
    for anchor in anchors:
        if norm(anchor.point - knot) > r / 2:
            _link(sketch, body, anchor, Anchor(knot))
    return knot


def _tool(sketch: Sketch, root: Points) -> None:
    """It ends at the output frame's origin, on a stem if that is far from the body."""
    structure, r = sketch.structure, sketch.r
    tip, body = structure.frame.position, structure.output
    gap = float(norm(tip - root))
    if gap < 3.5 * r or any(norm(tip - anchor.point) < 2 * r for anchor in sketch.anchors[body]):
        return
    if body in sketch.centres and norm(tip - sketch.centres[body]) < r:
        return
    chuck = tip - min(gap, 7 * r) * unit(tip - root)
    sketch.add(body, Rods(root, chuck, 0.9 * r, Finish.PLATFORM), *hardware.tool(chuck, tip, 1.1 * r))
    sketch.add(body, Balls(root, 1.1 * r, Finish.PLATFORM))
