"""Three or more equal cranks on one axis, which are built as carriages on a ring."""

import numpy as np

from kinematics.basics.arrays import Points, cross, dot, norm, unit
from kinematics.model.drawing import hardware
from kinematics.model.drawing.sketch import Anchor, Sketch
from kinematics.model.shapes import Bars, Finish, Rods
from kinematics.model.structure import BASE, Joint, JointType

_PIECES = 72  # straight pieces to a ring


def draw_rings(sketch: Sketch) -> list[Joint]:
    """Gives the hinges that it has drawn."""
    waiting = [joint for joint in sketch.structure.joints if _could_ride(sketch, joint)]
    drawn: list[Joint] = []
    while waiting:
        riders = [hinge for hinge in waiting if _share_a_circle(sketch, waiting[0], hinge)]
        waiting = [hinge for hinge in waiting if hinge not in riders]
        if len(riders) > 2:
            _ring(sketch, riders)
            drawn += riders
    return drawn


def _circle(sketch: Sketch, hinge: Joint) -> tuple[Points, Points]:
    """The centre round which the tip of its crank turns, and the arm from there to the tip."""
    crank = sketch.inner_first(hinge)[1]
    tip = sketch.seats[hinge, crank] + sketch.towards_rest(hinge, crank)
    centre = hinge.at + dot(tip - hinge.at, hinge.axis) * hinge.axis
    return centre, tip - centre


def _could_ride(sketch: Sketch, joint: Joint) -> bool:
    inner, outer = sketch.inner_first(joint)
    is_crank = joint.type is JointType.REVOLUTE and sketch.is_hub(inner) and not sketch.is_hub(outer)
    return is_crank and bool(norm(_circle(sketch, joint)[1]) > 6 * sketch.r)


def _share_a_circle(sketch: Sketch, first: Joint, second: Joint) -> bool:
    (centre, arm), (other_centre, other_arm) = _circle(sketch, first), _circle(sketch, second)
    tilt = norm(cross(first.axis, second.axis)) * norm(arm)
    gap = norm(centre - other_centre) + abs(norm(arm) - norm(other_arm)) + tilt
    return sketch.inner_first(first)[0] == sketch.inner_first(second)[0] and bool(gap < sketch.r / 2)


def _ring(sketch: Sketch, hinges: list[Joint]) -> None:
    """It lies on the side of the tips that is away from the platform."""
    r, structure, frame = sketch.r, sketch.structure, sketch.inner_first(hinges[0])[0]
    centre, arm = _circle(sketch, hinges[0])
    beyond = [seat for (_, body), seat in sketch.seats.items() if sketch.depth[body] == sketch.depth[frame] + 2]
    axis = hinges[0].axis
    up = axis if dot(np.mean(beyond or [structure.centre], axis=0) - centre, axis) >= 0 else -axis
    centre = centre - 3.4 * r * up
    angles = np.linspace(0, 2 * np.pi, _PIECES + 1)[:, None]
    rim = centre + np.cos(angles) * arm + np.sin(angles) * cross(up, arm)
    overlap = 1.3 * r / norm(arm) * np.diff(rim, axis=0) / 2  # so that no wedge opens between the pieces
    sketch.add(frame, Bars(rim[:-1] - overlap, rim[1:] + overlap, up, 1.2 * r, 2.4 * r, Finish.STEEL))
    if frame == BASE:
        pads = rim[_PIECES // 6 :: _PIECES // 3]
        sketch.add(frame, Rods(pads - 0.5 * r * up, pads - 2.7 * r * up, r, Finish.DARK))
        sketch.anchors[frame] += [Anchor(point - 1.8 * r * up) for point in pads]
        sketch.rims += list(rim[::2])
    else:
        sketch.rings[frame] = rim - 1.4 * r * up
    for hinge in hinges:
        crank, arm = sketch.inner_first(hinge)[1], _circle(sketch, hinge)[1]
        seat, ahead = centre + arm, 2.6 * r * unit(cross(up, arm))
        top = seat + 0.8 * r * up  # the carriage rides clear of the ring's posts
        sketch.add(crank, Bars(top - ahead, top + ahead, up, 2 * r, 4 * r, *sketch.leg_paint(hinge)))
        if hinge.drive:
            sketch.add(crank, *hardware.motor(top + 2 * r * unit(arm) + 0.3 * r * up, unit(arm), 0.65 * r))
        sketch.anchors[crank].append(Anchor(seat, unit(arm)))
        sketch.seats[hinge, frame] = sketch.seats[hinge, crank] = seat
        sketch.centres.pop(crank, None)
