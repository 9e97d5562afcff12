"""From a drawn structure to the shapes of its bodies, and the side from which to look at them."""

import numpy as np

from kinematics.basics.arrays import EZ, Array, Points, cross, norm, unit
from kinematics.model.drawing import planar
from kinematics.model.drawing.base import draw_base
from kinematics.model.drawing.bodies import draw_body
from kinematics.model.drawing.joints import draw_ball, draw_joint
from kinematics.model.drawing.sketch import SLIDING, Shapes, Sketch
from kinematics.model.drawing.slides import draw_rod, draw_slide
from kinematics.model.drawing.spherical import nest_curved_links
from kinematics.model.shapes import Labels
from kinematics.model.structure import BASE, Connection, Rod, Structure, key_of

_OFF_SQUARE = 18.0  # degrees by which the view is turned from face on, to show depth
_ELONGATED = 0.6  # a plan that is narrower than this share of its length is seen from its long side
_FREE_TRAVEL = 0.22  # of a passive slide with no range, each way, in sizes
_MOST_LABELS = 8  # past this many legs, only the driven ones are numbered


def shapes_of(structure: Structure, stroke: Array) -> Shapes:
    """`stroke` (drives, 2) is a finite range of each drive, to size rails and barrels by."""
    sketch = Sketch(structure)
    if sketch.planar:
        heights = planar.stack_layers(sketch)
    else:
        nest_curved_links(sketch)
    slides = [joint for joint in structure.joints if joint.type in SLIDING]
    for slide in sorted(slides, key=lambda slide: -max(sketch.depth[body] for body in slide.bodies)):
        draw_slide(sketch, slide, _travel(structure, slide, stroke))
    for joint in structure.joints:
        if joint not in slides:
            (planar.draw_pin if sketch.planar else draw_joint)(sketch, joint)
    for rod in structure.rods:
        draw_rod(sketch, rod, _travel(structure, rod, stroke))
        for body in rod.bodies:
            (planar.draw_eye if sketch.planar else draw_ball)(sketch, rod, body)
    for body in structure.bodies:
        if sketch.planar:
            planar.draw_flat_body(sketch, body, heights[body])
        elif body == BASE:
            draw_base(sketch, _long_side(structure))
        else:
            draw_body(sketch, body)
    _number_legs(sketch)
    return Shapes(dict(sketch.shapes.of_body), sketch.shapes.spans)


def best_azimuth(structure: Structure) -> float:
    """In degrees from +x."""
    x, y, _ = cross(_long_side(structure), EZ)
    return float(np.degrees(np.arctan2(y, x))) + _OFF_SQUARE


def _long_side(structure: Structure) -> Points:
    """The level direction in which the machine is longest, or x if there is little to choose."""
    plan = np.concatenate([structure.points(body) for body in structure.bodies])[:, :2]
    _, (length, width), (direction, _) = np.linalg.svd(plan - plan.mean(axis=0), full_matrices=False)
    if width >= _ELONGATED * length or length < 1e-6 * structure.size:
        direction = np.array([1.0, 0.0])
    return np.append(direction * np.sign(direction @ [1.0, 0.3]), 0.0)


def _travel(structure: Structure, connection: Connection, stroke: Array) -> Array:
    """How far back and forth it goes from the drawing."""
    limits = stroke[structure.drives.index(connection)] if connection.drive else np.array(connection.range)
    travel = np.where(np.isfinite(limits), limits - connection.value, _FREE_TRAVEL * structure.size * np.array([-1, 1]))
    return np.array([min(travel[0], 0.0), max(travel[1], 0.0)])


def _number_legs(sketch: Sketch) -> None:
    structure, leg_of = sketch.structure, sketch.legs.of_connection
    driven = {leg_of[drive.name] for drive in structure.drives}
    shown = {*sketch.legs.of_body.values(), *(leg_of[rod.name] for rod in structure.rods), *driven}
    for leg in sorted(shown if len(shown) <= _MOST_LABELS else driven):
        body, point = sketch.label_places.get(leg) or _middle_of_leg(sketch, leg)
        sketch.add(body, Labels(point, (str(leg + 1),), (leg,)))


def _middle_of_leg(sketch: Sketch, leg: int) -> tuple[str, Points]:
    """A body near the leg's drive, and a point on it or beside it."""
    held = [each for each in sketch.structure.connections.values() if sketch.legs.of_connection[each.name] == leg]
    first = min(held, key=lambda each: (not each.drive, min(sketch.depth[body] for body in each.bodies)))
    inner, outer = sketch.inner_first(first)
    if isinstance(first, Rod):
        return key_of(first), (sketch.seats[first, inner] + sketch.seats[first, outer]) / 2
    seat, onward = sketch.seats[first, outer], sketch.towards_rest(first, outer)
    if sketch.is_hub(outer) or norm(onward) < 6 * sketch.r:
        return outer, seat + 4 * sketch.r * unit(seat - sketch.structure.centre)
    return outer, seat + (1.0 if outer in sketch.centres else 0.55) * onward
