"""A planar machine: flat links on their pins, and ground pivots or a base plate. `layers.py` lifts them apart."""

import numpy as np

from kinematics.basics.arrays import EZ, Points, cross, dot, norm, unit
from kinematics.model.drawing import hardware
from kinematics.model.drawing.bodies import distinct
from kinematics.model.drawing.sketch import Anchor, Sketch, round_about
from kinematics.model.drawing.slides import cylinder_foot
from kinematics.model.shapes import Bars, Finish, Plate, Rods
from kinematics.model.structure import BASE, Joint, JointType, Rod

_RAIL = 3.0  # from a guide up to what slides on its rail, in thicknesses
_STAND = np.array([[0.0, 0.0], [-2.2, -3.2], [2.2, -3.2]])  # a ground pivot's triangle


def level_seats(sketch: Sketch) -> dict[str, float]:
    """Move the seats to their bodies' heights, and give those. All lie at the output's, but for rails and carriages."""
    structure = sketch.structure
    steps = dict.fromkeys(structure.bodies, 0)
    for slide in sorted(sketch.slides, key=lambda slide: max(sketch.depth[body] for body in slide.bodies)):
        guide, slider = sketch.inner_first(slide)
        steps[slider] = max(steps[slider], steps[guide] + (cylinder_foot(sketch, slide) is None))
    level = float(structure.frame.position[2])
    heights = {body: level + _RAIL * sketch.r * (step - steps[structure.output]) for body, step in steps.items()}
    for (each, body), seat in sketch.seats.items():
        sketch.seats[each, body] = _at_height(seat, level if isinstance(each, Rod) else heights[body])
    return heights


def _at_height(points: Points, height: float) -> Points:
    return points * [1, 1, 0] + height * EZ


def draw_pin(sketch: Sketch, joint: Joint) -> None:
    r, (inner, outer) = sketch.r, sketch.inner_first(joint)
    foot, head = sketch.seats[joint, inner], sketch.seats[joint, outer]
    for body, seat in ((inner, foot), (outer, head)):
        sketch.anchors[body].append(Anchor(seat))
        sketch.add(body, Rods(seat, seat + 0.85 * r * EZ, 0.5 * r, Finish.STEEL))
        if joint.type is JointType.REVOLUTE:
            sketch.add(body, Rods(seat, seat + 0.75 * r * EZ, 0.8 * r, Finish.DARK))
    sketch.shapes.span(inner, outer, Rods(foot, head, (0.7 if joint.drive else 0.48) * r, Finish.STEEL))
    if joint.drive:
        sketch.add(inner, Rods(foot, foot + (2.0 if inner == BASE else 0.7) * r * EZ, 2.2 * r, Finish.DARK))
        sketch.add(outer, hardware.pins(head, EZ, 0.68 * r, 1.5 * r, *sketch.leg_paint(joint)))


def draw_eye(sketch: Sketch, rod: Rod, body: str) -> None:
    r, seat, link = sketch.r, sketch.seats[rod, body], sketch.links_of(rod)[rod.bodies.index(body)]
    sketch.add(link, hardware.pins(seat, EZ, 0.65 * r, 1.25 * r, *sketch.leg_paint(rod)))
    sketch.add(link, Rods(seat, seat + 0.85 * r * EZ, 0.5 * r, Finish.STEEL))
    sketch.shapes.span(body, link, Rods(seat, seat, 0.48 * r, Finish.STEEL))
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
