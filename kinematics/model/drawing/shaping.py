"""From a drawn structure to the shapes of its bodies, and the side from which to look at them."""

import numpy as np

from kinematics.basics.arrays import EZ, Array, Points, cross, norm, unit
from kinematics.model.drawing import planar
from kinematics.model.drawing.base import draw_base
from kinematics.model.drawing.bodies import draw_body
from kinematics.model.drawing.joints import draw_ball, draw_joint
from kinematics.model.drawing.rings import draw_rings
from kinematics.model.drawing.sketch import Sketch, extent
from kinematics.model.drawing.slides import draw_rod, draw_slide
from kinematics.model.drawing.spherical import nest_curved_links
from kinematics.model.link_shapes import Shapes
from kinematics.model.shapes import Labels
from kinematics.model.structure import BASE, Connection, JointType, Rod, Structure, is_type

_OFF_SQUARE = 18.0  # degrees by which the view is turned from face on, to show depth
_ELONGATED = 0.6  # a plan that is narrower than this share of its length is seen from its long side
_IN_THE_WAY = 0.01  # posts hide a machine if their heights times how far in front they stand pass this, in sizes²
_FREE_TRAVEL = 0.2, 0.35  # the least and the most for a passive slide with no range, each way, in sizes
_LABEL_GAP = 5.0  # in thicknesses
_MOST_LABELS = 8  # past this many legs, only the driven ones are numbered


def shapes_of(structure: Structure, stroke: Array) -> Shapes:
    """`stroke` (drives, 2) is a finite range of each drive, to size rails and barrels by."""
    sketch = Sketch(structure)
    if sketch.planar:
        heights = planar.level_seats(sketch)
    else:
        nest_curved_links(sketch)
    across = _long_side(sketch)
    on_rings = [] if sketch.planar else draw_rings(sketch)
    for slide in sorted(sketch.slides, key=lambda slide: -max(sketch.depth[body] for body in slide.bodies)):
        draw_slide(sketch, slide, _travel(sketch, slide, stroke))
    for joint in structure.joints:
        if joint not in sketch.slides and joint not in on_rings:
            (planar.draw_pin if sketch.planar else draw_joint)(sketch, joint)
    for rod in structure.rods:
        draw_rod(sketch, rod, _travel(sketch, rod, stroke))
        for body in rod.bodies:
            (planar.draw_eye if sketch.planar else draw_ball)(sketch, rod, body)
    for body in structure.bodies:
        if sketch.planar:
            planar.draw_flat_body(sketch, body, heights[body])
        elif body == BASE:
            draw_base(sketch, across)
        else:
            draw_body(sketch, body)
    _number_legs(sketch, across)
    return sketch.shapes


def best_azimuth(structure: Structure) -> float:
    """In degrees from +x."""
    sketch = Sketch(structure)
    nest_curved_links(sketch)
    x, y, _ = cross(_long_side(sketch), EZ)
    return float(np.degrees(np.arctan2(y, x))) + _OFF_SQUARE


def _long_side(sketch: Sketch) -> Points:
    """The viewer's right: the level direction in which the machine is longest, or x if there is little to choose.

    Of the two ways round, it is the one that puts the base's tall posts behind the machine.
    """
    seats = np.array(list(sketch.seats.values()))
    offsets = seats - seats.mean(axis=0)
    _, (length, width), (direction, _) = np.linalg.svd(offsets[:, :2], full_matrices=False)
    if width >= _ELONGATED * length or length < sketch.r:
        direction = np.array([1.0, 0.0])
    right: Points = np.append(direction * np.sign(direction @ [1.0, 0.3]), 0.0)
    fixed = [body == BASE for _, body in sketch.seats]
    heights = np.maximum(seats[fixed, 2] - seats[:, 2].mean(), 0)
    in_front = heights @ (offsets[fixed] @ cross(right, EZ)) > _IN_THE_WAY * sketch.structure.size**2
    return -right if in_front else right


def _travel(sketch: Sketch, connection: Connection, stroke: Array) -> Array:
    """How far back and forth it goes from the drawing. With no range, a passive slide is given a crank's throw."""
    structure = sketch.structure
    limits = stroke[structure.drives.index(connection)] if connection.drive else np.array(connection.range)
    cranks = (drive for drive in structure.drives if is_type(drive, JointType.REVOLUTE))
    throw = max((2 * norm(sketch.towards_rest(crank, sketch.inner_first(crank)[1])) for crank in cranks), default=0)
    free = structure.size * float(np.clip(throw / structure.size, *_FREE_TRAVEL))
    if BASE not in connection.bodies and all(map(sketch.is_hub, connection.bodies)):  # two halves of a platform
        free = min(free, extent(np.concatenate([structure.points(body) for body in connection.bodies])) / 2)
    travel = np.where(np.isfinite(limits), limits - connection.value, [-free, free])
    return np.array([min(travel[0], 0.0), max(travel[1], 0.0)])


def _number_legs(sketch: Sketch, across: Points) -> None:
    """A number that would cover another steps aside, along `across`."""
    structure, leg_of = sketch.structure, sketch.legs.of_connection
    driven = {leg_of[drive.name] for drive in structure.drives}
    shown = {*sketch.legs.of_body.values(), *(leg_of[rod.name] for rod in structure.rods), *driven}
    taken: list[Points] = []
    for leg in sorted(shown if len(shown) <= _MOST_LABELS else driven):
        body, point = sketch.label_places.get(leg) or _middle_of_leg(sketch, leg)
        while any(norm(point - other) < _LABEL_GAP * sketch.r for other in taken):
            point = point + sketch.r * across
        taken.append(point)
        sketch.add(body, Labels(point, (str(leg + 1),), (leg,)))


def _middle_of_leg(sketch: Sketch, leg: int) -> tuple[str, Points]:
    """A body near the leg's drive, and a point on it or beside it."""
    held = [each for each in sketch.structure.connections.values() if sketch.legs.of_connection[each.name] == leg]
    first = min(held, key=lambda each: (not each.drive, min(sketch.depth[body] for body in each.bodies)))
    inner, outer = sketch.inner_first(first)
    if isinstance(first, Rod):
        return sketch.links_of(first)[0], (sketch.seats[first, inner] + sketch.seats[first, outer]) / 2
    seat, onward = sketch.seats[first, outer], sketch.towards_rest(first, outer)
    if sketch.is_hub(outer) or norm(onward) < 6 * sketch.r:
        return outer, seat + 4 * sketch.r * unit(seat - sketch.structure.centre)
    return outer, seat + (1.0 if outer in sketch.centres else 0.55) * onward
