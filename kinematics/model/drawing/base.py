"""What holds a spatial machine up: a plate on the floor, with footings, posts, and a portal for whatever hangs."""

import itertools
from collections.abc import Iterator

import numpy as np

from kinematics.basics.arrays import EX, EZ, Mask, Points, cross, dot, norm, unit
from kinematics.model.drawing.bodies import distinct, principal_axes
from kinematics.model.drawing.sketch import Sketch, round_about, square_to
from kinematics.model.shapes import Bars, Finish, Plate, Rods
from kinematics.model.structure import BASE, SLIDING, Joint, JointType, other_body

_LEVEL = np.array([1.0, 1.0, 0.0])
_INSIDE = 0.7  # a post nearer the platform than this share of the machine's reach would be in its way
_ROOM = 0.4  # left under a hanging platform, as a share of the height of the machine
_TILT = 0.7  # the sine of the angle through which an arm or a platform should clear the stand
_SWAY = 0.55  # how far a hanging platform may swing aside, as a share of how far it hangs
_AIM = 0.9  # the same for a tool that is aimed through a ring
_STAND_OFF = 6.0  # from a high anchor to its post, in thicknesses
_FOOTING = 5.0  # the height, in thicknesses, up to which an anchor needs no post


def draw_base(sketch: Sketch, across: Points) -> None:
    """A portal spans the level direction `across`."""
    r, structure = sketch.r, sketch.structure
    anchors = np.reshape([anchor.point for anchor in distinct(sketch.anchors[BASE], r)], (-1, 3))
    towers = np.reshape(sketch.towers, (-1, 2, 3))
    fixed = np.concatenate([anchors, *towers])
    moving = np.array([seat for (_, body), seat in sketch.seats.items() if body != BASE] + sketch.tool_tips)
    carried = np.array([sketch.seats[each, structure.output] for each in structure.bodies[structure.output]])
    middle, platform = (carried * _LEVEL).mean(axis=0), float(carried[:, 2].max())
    reach = float(norm(np.concatenate([fixed, moving]) * _LEVEL - middle).max())

    def high(points: Points) -> Mask:
        from_hung = norm(points[:, None] - np.reshape(sketch.hung, (-1, 3))).min(axis=1, initial=np.inf)
        above: Mask = (from_hung < r) | (points[:, 2] > platform + 3 * r)
        return above

    def overhead(points: Points) -> Mask:
        return high(points) & (norm(points * _LEVEL - middle) < _INSIDE * reach) & (len(structure.drives) > 1)

    floor = min(fixed[:, 2].min() - 2 * r, _lowest(sketch, moving) - 2 * r)
    if high(fixed).all():
        floor -= _ROOM * (fixed[:, 2].max() - floor)
    sunk = [float(tip[2]) - sum(sketch.sinking.values()) - 2 * r for tip in sketch.tool_tips]
    floor = min([floor, *sunk])
    hung = overhead(towers[:, 0])
    drop = float(fixed[:, 2].max() - moving[:, 2].min())
    swing = _SWAY * drop + float(norm(carried * _LEVEL - middle).max())
    feet = [_posts(sketch, np.concatenate([anchors[~high(anchors)], towers[~hung, 0]]), floor)]
    if overhead(anchors).any() or hung.any():
        above = np.concatenate([anchors[high(anchors)], towers[hung, 1]])
        feet.append(_portal(sketch, above, np.concatenate([fixed, moving]), swing, floor, across))
    else:
        feet.append(_cage(sketch, anchors[high(anchors)], middle, _AIM * drop if sketch.rims else 0.0, floor))
    if high(towers.mean(axis=1)).all():  # the platform hangs between its rails
        _ring_beam(sketch, towers[~hung, 1], middle)
    _floor_plate(
        sketch, np.concatenate([*feet, np.reshape(sketch.rims, (-1, 3)) * _LEVEL + floor * EZ]), moving, floor, across
    )


def _cage(sketch: Sketch, anchors: Points, middle: Points, swing: float, floor: float) -> Points:
    """Posts outside high anchors, and outside a radius of `swing`, tied together at the top. Gives their feet."""
    r = sketch.r
    outward = anchors * _LEVEL - middle
    outside = anchors + np.maximum(_STAND_OFF * r, swing - norm(outward))[:, None] * unit(outward)
    sketch.add(BASE, Rods(anchors, outside, 0.9 * r, Finish.DARK))
    if len(sketch.structure.drives) > 2 and not (sketch.towers or sketch.rims):
        _ring_beam(sketch, outside, middle)
    return _posts(sketch, outside + r * EZ, floor)


def _lowest(sketch: Sketch, moving: Points) -> float:
    """The height of the lowest part so far, counting the swing of the cranks on the base, and of an output on it."""
    structure = sketch.structure
    bars = [part for parts in sketch.shapes.solids.values() for part in parts if isinstance(part, Rods | Bars)]
    ends = np.vstack([moving, *(end for bar in bars for end in (bar.start, bar.end))])
    heights = [float(ends[:, 2].min()), *(height - min(swing, 10 * sketch.r) for height, swing in _swings(sketch))]
    for joint in structure.bodies[structure.output]:
        if BASE in joint.bodies and isinstance(joint, Joint) and joint.type not in SLIDING:
            reach = norm(structure.points(structure.output) - joint.at).max()
            heights.append(float(joint.at[2] - _TILT * reach))
    return min(heights)


def _swings(sketch: Sketch) -> Iterator[tuple[float, float]]:
    """For each driven crank on the base, the height round which its tip turns, and how far it can rise or fall."""
    for joint in sketch.structure.bodies[BASE]:
        if isinstance(joint, Joint) and joint.type is JointType.REVOLUTE and joint.drive:
            crank = other_body(joint, BASE)
            arm = sketch.towards_rest(joint, crank)
            centre = sketch.seats[joint, crank] + dot(arm, joint.axis) * joint.axis
            yield float(centre[2]), float(norm(cross(arm, joint.axis)) * norm(joint.axis * _LEVEL))


def _posts(sketch: Sketch, tops: Points, floor: float) -> Points:
    """Gives their feet."""
    r = sketch.r
    feet: Points = tops * _LEVEL + floor * EZ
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
        corners = round_about(corners, middle)
        for start, end in zip(corners, np.roll(corners, 1, axis=0), strict=True):
            side = square_to(unit(end - start), EZ)
            sketch.add(BASE, Bars(start, end, side, 1.6 * sketch.r, 1.6 * sketch.r, Finish.FRAME))


def _floor_plate(sketch: Sketch, feet: Points, moving: Points, floor: float, across: Points) -> None:
    """The outline of the feet, or a rectangle under the machine if it would topple from those."""
    middle = moving.mean(axis=0)
    reach = float(norm((moving - middle) * _LEVEL).max())
    narrowest = np.ptp(feet @ principal_axes(feet)[1])
    if narrowest < 0.5 * reach:
        axes = np.array([across, cross(EZ, across)])
        held = np.concatenate([feet @ axes.T, middle @ axes.T + 0.3 * reach * np.array([[-1], [1]])])
        feet = np.array(list(itertools.product(*zip(held.min(axis=0), held.max(axis=0), strict=True)))) @ axes
    sketch.add(BASE, Plate(feet[:, :2], 4.5 * sketch.r, floor - 1.5 * sketch.r, floor, Finish.FRAME))


def _portal(sketch: Sketch, anchors: Points, machine: Points, swing: float, floor: float, across: Points) -> Points:
    """A plate above the anchors, under a beam on two columns that clear the machine. Gives the corners of its feet."""
    r, ahead = sketch.r, cross(EZ, across)
    ceiling = (
        max([float(anchors[:, 2].max()), *(height + _TILT * swing for height, swing in _swings(sketch))]) + 2.2 * r
    )
    middle = (anchors * _LEVEL).mean(axis=0)
    half = max(float(norm(machine * _LEVEL - middle).max()), swing) + 7 * r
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
