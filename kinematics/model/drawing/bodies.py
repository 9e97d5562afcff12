"""The moving bodies of a spatial machine: links, plates and spiders that join up their anchors, and the tool."""

import itertools

import numpy as np

from kinematics.basics.arrays import Mask, Points, cross, dot, norm, unit
from kinematics.model.drawing import hardware
from kinematics.model.drawing.sketch import Anchor, Sketch, nearest_on, square_to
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
    if (rim := sketch.rings.get(body)) is not None:  # what it carries passes through its middle
        for anchor in anchors:
            _ring_bracket(sketch, body, rim, anchor)
    elif len(beams := sketch.beams.get(body, [])) == 1 and len(anchors) == 3:  # a bridge, whose rail is its beam
        for anchor in anchors:
            _strut(sketch, body, beams[0], anchor)
    elif body in sketch.centres and (len(anchors) == 2 or not sketch.is_hub(body)):
        for other in points[1:]:
            sketch.add(body, curved_link(sketch.centres[body], points[0], other, 0.85 * sketch.r, sketch.paint(body)))
        root = points[0]
    elif len(anchors) == 2:
        _link(sketch, body, *anchors)
        root = nearest_on(points[0], points[1], sketch.structure.frame.position)
    elif sketch.is_hub(body) and (level := _on_a_plate(sketch, body, points)).any():
        root = _plate(sketch, body, points[level])
        for anchor in itertools.compress(anchors, ~level):
            _link(sketch, body, Anchor(root), anchor)
        root = _tool_mount(sketch, root, points[level])
    elif len(anchors) > 2:
        root = _spider(sketch, body, anchors)
    if body == sketch.structure.output and sketch.tool_tips:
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
        width = (1.3 + 0.04 * (list(sketch.depth).index(body) % 5)) * r  # links that cross must not share a face
        sketch.add(body, Bars(start, end, square_to(along, *axes), width, 1.9 * r, *paint))
    else:
        sketch.add(body, Rods(start, end, 0.85 * r, *paint))


def _strut(sketch: Sketch, body: str, beam: Points, anchor: Anchor) -> None:
    """From a beam to an anchor. At a hinge it is a cheek, which lets the other link fold past it."""
    start = nearest_on(beam[0], beam[1], anchor.point)
    if anchor.axis is None or norm(start - anchor.point) < 4 * sketch.r:
        _link(sketch, body, Anchor(start), anchor)
        return
    aside = 2.2 * sketch.r * anchor.axis
    sketch.add(body, hardware.pins(anchor.point + aside, anchor.axis, 0.9 * sketch.r, 1.3 * sketch.r, Finish.DARK))
    _link(sketch, body, Anchor(start + aside), anchor._replace(point=anchor.point + aside))


def _ring_bracket(sketch: Sketch, body: str, rim: Points, anchor: Anchor) -> None:
    """It stays in the plane of the rim, under the ring's carriages, until it is level with the anchor."""
    start, normal = rim[norm(rim - anchor.point).argmin()], principal_axes(rim)[2]
    elbow = anchor.point - dot(anchor.point - start, normal) * normal
    _link(sketch, body, Anchor(start), Anchor(elbow))
    _link(sketch, body, Anchor(elbow), anchor)
    sketch.add(body, Balls(elbow, 0.85 * sketch.r, *sketch.paint(body)))


def principal_axes(points: Points) -> Points:
    """As rows, from the direction in which the points spread most to that in which they spread least."""
    axes: Points = np.linalg.svd(points - points.mean(axis=0)).Vh
    return axes


def _on_a_plate(sketch: Sketch, body: str, points: Points) -> Mask:
    """All the points if they lie near a plane; or else those that carry the body, that it carries, or all but one."""
    held = sketch.structure.bodies[body]
    nearest = norm(points[:, None] - [sketch.seats[each, body] for each in held]).argmin(axis=1)
    carrying = np.array([sketch.inner_first(held[k])[1] == body for k in nearest])
    choices = [np.ones_like(carrying), carrying, ~carrying]
    if len(points) > 4:  # any three lie in a plane
        choices += list(~np.eye(len(points), dtype=bool))
    return next((chosen for chosen in choices if _suit_a_plate(points[chosen])), np.zeros_like(carrying))


def _suit_a_plate(points: Points) -> bool:
    if len(points) < 3:
        return False
    length, width, thickness = np.ptp(points @ principal_axes(points).T, axis=0)
    return bool(thickness < _FLAT * width and width > _NARROW * length)


def _plate(sketch: Sketch, body: str, points: Points) -> Points:
    """It lies on the side of the anchors that the legs do not come from. Gives the middle of the plate."""
    r, middle = sketch.r, points.mean(axis=0)
    first, _, normal = principal_axes(points)
    held = sketch.structure.bodies[body]
    legs = [each for each in held if sketch.inner_first(each)[1] == body]
    arriving = [sketch.seats[each, body] - _leg_middle(sketch, each.name, body) for each in legs]
    lean = sum(float(dot(unit(each), normal)) for each in arriving) + 0.01 * normal[2]
    seats = np.array([sketch.seats[each, body] for each in held])
    set_off = points - seats[norm(points[:, None] - seats).argmin(axis=1)]  # as motors and yokes are, from their joints
    lean += 2 * float(dot(unit(set_off), normal).sum())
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


def _tool_mount(sketch: Sketch, middle: Points, points: Points) -> Points:
    """The point of a plate right under the tool, if there is one."""
    normal = principal_axes(points)[2]
    aside = sketch.structure.frame.position - middle
    aside = aside - dot(aside, normal) * normal
    return middle + aside if norm(aside) < 0.6 * norm(points - middle).min() else middle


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
    seats = np.array([sketch.seats[each, body] for each in structure.bodies[body]])
    if gap < 3.5 * r or norm(seats - tip).min() < 2 * r:
        return
    if body in sketch.centres and norm(tip - sketch.centres[body]) < r:
        return
    chuck = tip - min(gap, 7 * r) * unit(tip - root)
    sketch.add(body, Rods(root, chuck, 0.9 * r, Finish.PLATFORM), *hardware.tool(chuck, tip, 1.1 * r))
    sketch.add(body, Balls(root, 1.1 * r, Finish.PLATFORM))
