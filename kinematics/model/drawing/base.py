"""What holds a spatial machine up: a plate on the floor, with footings, posts, and a portal for whatever hangs."""

import numpy as np

from kinematics.basics.arrays import EX, EZ, Points, cross, dot, norm, unit
from kinematics.model.drawing.bodies import distinct
from kinematics.model.drawing.sketch import Sketch, square_to
from kinematics.model.shapes import Bars, Finish, Plate, Rods
from kinematics.model.structure import BASE, Joint, JointType, other_body

_LEVEL = np.array([1.0, 1.0, 0.0])
_INSIDE = 0.8  # a post nearer the middle than this share of the moving parts' reach would be in their way
_FOOTING = 5.0  # the height, in thicknesses, up to which an anchor needs no post


def draw_base(sketch: Sketch, across: Points) -> None:
    """A portal spans the level direction `across`."""
    r, structure = sketch.r, sketch.structure
    anchors = np.array([anchor.point for anchor in distinct(sketch.anchors[BASE], r)]).reshape(-1, 3)
    moving = np.array([seat for (_, body), seat in sketch.seats.items() if body != BASE] + [structure.frame.position])
    middle = (np.concatenate([anchors, moving]) * _LEVEL).mean(axis=0)
    platform = max(sketch.seats[each, structure.output][2] for each in structure.bodies[structure.output])
    high = anchors[:, 2] > platform + 3 * r
    reach = float(norm(moving * _LEVEL - middle).max())
    hangs = bool((norm(anchors[high] * _LEVEL - middle) < _INSIDE * reach).any()) and len(structure.drives) > 1
    floor = min(anchors[:, 2].min(initial=np.inf) - 2 * r, _lowest(sketch, moving) - 2.5 * r)
    if high.all():
        floor -= 0.25 * (anchors[:, 2].max() - floor)  # room to work in
    feet = [_posts(sketch, anchors[~high], floor)]
    if hangs:
        feet.append(_portal(sketch, anchors[high], moving, floor, across))
    elif high.any():
        outside = anchors[high] + 3.5 * r * unit(anchors[high] * _LEVEL - middle)
        sketch.add(BASE, Rods(anchors[high], outside, 0.9 * r, Finish.DARK))
        feet.append(_posts(sketch, outside + r * EZ, floor))
        if len(structure.drives) > 2:
            _ring_beam(sketch, outside, middle)
    if sketch.towers:
        feet.append(_towers(sketch, np.array(sketch.towers), floor, middle, platform))
    corners = np.concatenate(feet)
    if np.linalg.svd(corners - corners.mean(axis=0), compute_uv=False)[1:2].sum() < 4 * r:  # it would topple
        corners = np.concatenate(
            [corners + 4 * r * step for step in (across, -across, cross(EZ, across), cross(across, EZ))]
        )
    sketch.add(BASE, Plate(corners[:, :2], 4.5 * r, floor - 1.5 * r, floor, Finish.FRAME))


def _lowest(sketch: Sketch, moving: Points) -> float:
    """The height of the lowest moving part, counting the swing of the cranks on the base."""
    heights = [float(moving[:, 2].min())]
    for joint in sketch.structure.bodies[BASE]:
        if isinstance(joint, Joint) and joint.type is JointType.REVOLUTE and joint.drive:
            crank = other_body(joint, BASE)
            arm = sketch.towards_rest(joint, crank)
            centre = sketch.seats[joint, crank] + dot(arm, joint.axis) * joint.axis
            swing = norm(cross(arm, joint.axis)) * norm(joint.axis * _LEVEL)
            heights.append(float(centre[2] - min(swing, 10 * sketch.r)))
    return min(heights)


def _posts(sketch: Sketch, tops: Points, floor: float) -> Points:
    """Gives their feet."""
    r, feet = sketch.r, tops * _LEVEL + floor * EZ
    tall = tops[:, 2] - floor > _FOOTING * r
    sketch.add(
        BASE,
        Rods(feet[~tall], tops[~tall] - 0.4 * r * EZ, 1.45 * r, Finish.DARK),
        Bars(feet[tall], tops[tall] - 0.4 * r * EZ, EX, 2.1 * r, 2.1 * r, Finish.FRAME),
        Rods(feet, feet + 0.6 * r * EZ, 2.4 * r, Finish.DARK),
    )
    return feet


def _ring_beam(sketch: Sketch, corners: Points, middle: Points) -> None:
    """Beams from each corner to the next, round the machine."""
    if len(corners) > 2:
        x, y, _ = (corners - middle).T
        corners = corners[np.argsort(np.arctan2(y, x))]
        for start, end in zip(corners, np.roll(corners, 1, axis=0), strict=True):
            side = square_to(unit(end - start), EZ)
            sketch.add(BASE, Bars(start, end, side, 1.6 * sketch.r, 1.6 * sketch.r, Finish.FRAME))


def _towers(sketch: Sketch, tops: Points, floor: float, middle: Points, platform: float) -> Points:
    """A post behind each upright rail. Their tops are tied together if the platform hangs between them."""
    if all(sketch.seats[each, BASE][2] > platform for each in sketch.structure.bodies[BASE]):
        _ring_beam(sketch, tops, middle)
    plumb = [any(norm((top - anchor.point) * _LEVEL) < sketch.r for anchor in sketch.anchors[BASE]) for top in tops]
    return _posts(sketch, tops[plumb], floor)


def _portal(sketch: Sketch, anchors: Points, moving: Points, floor: float, across: Points) -> Points:
    """A plate above the anchors, under a beam on two columns that clear the machine. Gives the corners of its feet."""
    r, ahead = sketch.r, cross(EZ, across)
    ceiling = float(anchors[:, 2].max()) + 2.2 * r
    middle = (anchors * _LEVEL).mean(axis=0)
    half = float(norm(np.concatenate([anchors, moving]) * _LEVEL - middle).max()) + 7 * r
    feet = middle + half * np.array([-across, across]) + floor * EZ
    heads = feet * _LEVEL + (ceiling + 2.6 * r) * EZ
    sketch.add(
        BASE,
        Bars(anchors, anchors * _LEVEL + ceiling * EZ, across, 2 * r, 2 * r, Finish.DARK),
        Plate(anchors[:, :2], 3 * r, ceiling, ceiling + 1.3 * r, Finish.FRAME),
        Bars(heads[0] - 1.3 * r * across, heads[1] + 1.3 * r * across, ahead, 3.2 * r, 2.6 * r, Finish.FRAME),
        Bars(feet, heads - 1.3 * r * EZ, ahead, 3.2 * r, 2.6 * r, Finish.FRAME),
    )
    return np.concatenate([feet + 0.3 * half * ahead, feet - 0.3 * half * ahead])
