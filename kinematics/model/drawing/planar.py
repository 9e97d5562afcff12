"""A planar machine: flat links in layers on their pins, over ground pivots or a base plate."""

import itertools

import numpy as np

from kinematics.basics.arrays import EZ, Points, cross, dot, norm, unit
from kinematics.model.drawing import hardware
from kinematics.model.drawing.bodies import distinct
from kinematics.model.drawing.sketch import Anchor, Sketch, round_about
from kinematics.model.drawing.slides import cylinder_foot
from kinematics.model.shapes import Bars, Finish, Plate, Rods
from kinematics.model.structure import BASE, Connection, Joint, JointType, Rod
from kinematics.model.topology import pieces

_LAYER = 1.5  # from one layer to the next, in thicknesses
_RAIL = 1  # the layers that a rail takes up, under its carriage
_STAND = np.array([[0.0, 0.0], [-2.2, -3.2], [2.2, -3.2]])  # a ground pivot's triangle


def stack_layers(sketch: Sketch) -> dict[str, float]:
    """Move the seats to their bodies' layers, and give each body's height."""
    structure, r = sketch.structure, sketch.r
    cylinders = [slide for slide in sketch.slides if cylinder_foot(sketch, slide) is not None]
    groups = pieces((body for body in sketch.depth if body != BASE), cylinders)
    layers = _layers(sketch, groups, [slide for slide in sketch.slides if slide not in cylinders])
    level = float(structure.frame.position[2])
    heights = {BASE: level - (2 + _RAIL) * _LAYER * r}
    for index, group in enumerate(groups):  # links that cross in one layer must not share a face
        heights |= dict.fromkeys(group, level + r * (_LAYER * (layers[group[0]] - 2) + 0.2 * index / len(groups)))
    for (each, body), seat in sketch.seats.items():
        above = max(heights[end] for end in each.bodies) + _LAYER * r
        sketch.seats[each, body] = _at_height(seat, above if isinstance(each, Rod) else heights[body])
    return heights


def _layers(sketch: Sketch, groups: list[list[str]], rails: list[Joint]) -> dict[str, int]:
    """Each group takes the lowest layer that is free at all its pins. Only carriages lie above the platform."""
    output = sketch.structure.output
    guide_of = {slider: guide for guide, slider in map(sketch.inner_first, rails) if guide != BASE}
    pins = np.array([seat[:2] for seat in sketch.seats.values()])
    owners = np.array([body for _, body in sketch.seats])
    layers = {BASE: 0}
    for group in sorted(groups, key=lambda group: (any(body in guide_of for body in group), output in group)):
        shared = (norm(pins[:, None] - pins[np.isin(owners, group)]) < 2 * sketch.r).any(axis=1)
        taken = {layers.get(body, 0) for body in owners[shared]}
        below = [layers.get(guide_of[body], 0) + _RAIL for body in group if body in guide_of]
        lowest = 1 + max([*below, *layers.values()] if output in group else below, default=0)
        layers |= dict.fromkeys(group, next(layer for layer in itertools.count(lowest) if layer not in taken))
    return layers


def _at_height(points: Points, height: float) -> Points:
    return points * [1, 1, 0] + height * EZ


def draw_pin(sketch: Sketch, joint: Joint) -> None:
    r = sketch.r
    lower, upper = sorted(joint.bodies, key=lambda body: sketch.seats[joint, body][2])
    foot, head = sketch.seats[joint, lower], sketch.seats[joint, upper]
    for body in joint.bodies:
        sketch.anchors[body].append(Anchor(sketch.seats[joint, body]))
    if joint.type is JointType.REVOLUTE:
        sketch.add(upper, Rods(head, head + 0.8 * r * EZ, 0.8 * r, Finish.DARK))
    sketch.add(upper, Rods(foot, head + 0.95 * r * EZ, 0.5 * r, Finish.STEEL))
    if joint.drive:
        sketch.add(lower, Rods(foot, head - 0.65 * r * EZ, 2.2 * r, Finish.DARK))
        sketch.add(upper, hardware.pins(head, EZ, 0.68 * r, 1.5 * r, *sketch.leg_paint(joint)))


def draw_eye(sketch: Sketch, rod: Connection, body: str) -> None:
    seat = sketch.seats[rod, body]
    sketch.add(body, hardware.pins(seat, EZ, 0.65 * sketch.r, 1.25 * sketch.r, *sketch.leg_paint(rod)))
    sketch.add(body, Rods(seat, seat + 0.9 * sketch.r * EZ, 0.5 * sketch.r, Finish.STEEL))
    sketch.anchors[body].append(Anchor(seat))


def draw_flat_body(sketch: Sketch, body: str, height: float) -> None:
    r, structure = sketch.r, sketch.structure
    anchors = np.array([anchor.point for anchor in sketch.anchors[body]]).reshape(-1, 3)
    sketch.add(body, Rods(anchors, _at_height(anchors, height), 0.5 * r, Finish.STEEL))
    places = [*anchors, *sketch.tool_tips] if body == structure.output else anchors
    flat = distinct([Anchor(_at_height(place, height)) for place in places], r / 2)
    points = np.array([anchor.point for anchor in flat]).reshape(-1, 3)
    if body == BASE:
        _ground(sketch, points, height)
    elif sketch.is_hub(body) and len(points) > 2 and not _hides_pins(sketch, body, points):
        sketch.add(body, Plate(points[:, :2], 1.6 * r, height - 0.5 * r, height + 0.6 * r, Finish.PLATFORM))
        sketch.add(body, Plate(points[:, :2], 1.8 * r, height - 0.6 * r, height, Finish.DARK))  # an edge to see it by
    elif len(points):
        _link(sketch, body, points, height)
    if body == structure.output and sketch.tool_tips:
        tip = _at_height(structure.frame.position, height)
        sketch.add(body, Rods(tip, tip + 0.75 * r * EZ, 0.55 * r, Finish.DARK))


def _link(sketch: Sketch, body: str, points: Points, height: float) -> None:
    """Bars round the outline of the pins, with a plain web between three or more, which the ghosts leave out."""
    r, paint = sketch.r, sketch.paint(body)
    ring = round_about(points, points.mean(axis=0))
    starts, ends = (ring, np.roll(ring, 1, axis=0)) if len(ring) > 2 else (ring[:-1], ring[1:])
    sketch.add(body, Bars(starts, ends, EZ, r, 1.7 * r, *paint))
    slides = [sketch.seats[each, body] for each in sketch.structure.bodies[body] if each in sketch.slides]
    bosses = points[[all(norm(point - seat) > r for seat in slides) for point in points]]
    sketch.add(body, hardware.pins(bosses, EZ, 0.6 * r, 1.3 * r, *paint))
    if paint.finish is Finish.PLATFORM:  # an edge to see it by
        sketch.add(body, Bars(starts, ends, EZ, 0.8 * r, 2.1 * r, Finish.DARK))
        sketch.add(body, hardware.pins(bosses, EZ, 0.4 * r, 1.5 * r, Finish.DARK))
    elif len(points) > 2 and not _hides_pins(sketch, body, points):
        sketch.add(body, Plate(points[:, :2], 0.3 * r, height - 0.3 * r, height + 0.2 * r, Finish.FRAME))


def _hides_pins(sketch: Sketch, body: str, points: Points) -> bool:
    """Whether a plate between the points would cover a joint of other bodies."""
    ring = round_about(points, points.mean(axis=0))
    others = [seat for (each, _), seat in sketch.seats.items() if body not in each.bodies and each not in sketch.slides]
    inward = cross(EZ, unit(np.roll(ring, -1, axis=0) - ring))
    depths = dot(np.reshape(others, (-1, 1, 3)) - ring, inward)
    return bool((depths > sketch.r / 10).all(axis=1).any())


def _ground(sketch: Sketch, pivots: Points, height: float) -> None:
    """A robot stands on one plate. A linkage has a stand for each pivot, as in a textbook."""
    r = sketch.r
    if len(sketch.structure.drives) > 1 and len(pivots) > 1:
        sketch.add(BASE, Plate(pivots[:, :2], 4 * r, height - 1.5 * r, height, Finish.FRAME))
        return
    for pivot in pivots:
        sketch.add(BASE, Plate(r * _STAND, 0.9 * r, -r, 0.0, Finish.FRAME, pivot))
