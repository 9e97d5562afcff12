"""The hardware of hinges, cardan joints, ball joints and rods, in a spatial machine."""

import numpy as np

from kinematics.basics.arrays import EY, EZ, Points, cross, dot, norm, unit
from kinematics.model.drawing import hardware
from kinematics.model.drawing.sketch import Anchor, Sketch, extent, square_to
from kinematics.model.shapes import Balls, Finish, Rods
from kinematics.model.structure import BASE, Connection, Joint, JointType, is_type, other_body

_STEEP = 0.7  # the sine of a slope
_MOTOR_ROOM = 16.0  # in thicknesses: what two motors need, end to end


def draw_joint(sketch: Sketch, joint: Joint) -> None:
    if joint.type is JointType.REVOLUTE:
        _hinge(sketch, joint)
    elif joint.type is JointType.UNIVERSAL:
        _cardan(sketch, joint)
    elif joint.type is JointType.SPHERICAL:
        draw_ball(sketch, joint, joint.bodies[1])
        sketch.anchors[joint.bodies[0]].append(Anchor(joint.at, ball=True))
    elif joint.type is JointType.FIXED:
        sketch.add(joint.bodies[1], Balls(joint.at, sketch.r, *sketch.paint(joint.bodies[1])))
        for body in joint.bodies:
            sketch.anchors[body].append(Anchor(joint.at))


def draw_ball(sketch: Sketch, connection: Connection, body: str) -> None:
    seat = sketch.seats[connection, body]
    sketch.add(body, Balls(seat, 1.2 * sketch.r, Finish.STEEL))
    sketch.anchors[body].append(Anchor(seat, ball=True))


def _hinge(sketch: Sketch, joint: Joint) -> None:
    r, axis = sketch.r, joint.axis
    inner, outer = sketch.inner_first(joint)
    seat, eye = sketch.seats[joint, inner], sketch.seats[joint, outer]
    if crosses := [body for body in joint.bodies if _is_cross(sketch, body)]:
        _yoke(sketch, joint, other_body(joint, crosses[0]), axis)
        sketch.add(crosses[0], Balls(seat, 0.75 * r, Finish.STEEL))
        if joint.drive:
            sketch.add(inner, *hardware.motor(seat + 2 * r * axis, axis, r))
        return
    stacked = norm(eye - seat) > r / 10
    outward = unit(seat - eye) if stacked else _motor_side(sketch, joint)
    sketch.add(outer, hardware.pins(eye, axis, r, 1.5 * r, *_boss_paint(sketch, joint, outer)))
    sketch.anchors[outer].append(Anchor(eye, axis))
    sketch.add(
        inner, Rods(eye - (1.4 if stacked else 2.1) * r * outward, seat + 2.1 * r * outward, 0.55 * r, Finish.STEEL)
    )
    if joint.drive and sketch.is_hub(inner):
        face = seat + (0.0 if stacked else 1.4) * r * outward
        sketch.add(inner, *hardware.motor(face, outward, 1.15 * r))
        sketch.anchors[inner].append(Anchor(face + 1.5 * r * outward, axis))
        return
    finish, legs = (Finish.DARK, None) if sketch.is_hub(inner) else sketch.paint(inner)
    sketch.add(inner, hardware.pins(seat, axis, (1.1 if stacked else 1.7) * r, 1.3 * r, finish, legs))
    sketch.anchors[inner].append(Anchor(seat, axis))
    if joint.drive:
        sketch.add(inner, *hardware.motor(seat + 1.7 * r * outward, outward, 0.85 * r))


def _boss_paint(sketch: Sketch, joint: Joint, body: str) -> tuple[Finish, tuple[int] | None]:
    """A driven boss shows its drive's colour, even on a platform."""
    if joint.drive:
        return sketch.leg_paint(joint)
    return (Finish.DARK, None) if sketch.is_hub(body) else sketch.paint(body)


def _motor_side(sketch: Sketch, joint: Joint) -> Points:
    """The end of a hinge's axis that is clear of the link it turns, or else lower, nearer its own body, or behind."""
    inner, outer = sketch.inner_first(joint)
    wishes = [-unit(sketch.towards_rest(joint, outer)), -EZ, unit(sketch.towards_rest(joint, inner)), EY]
    if not sketch.is_hub(inner):  # the knees of a pair of legs have no room for motors between them
        others = np.array([seat for (_, body), seat in sketch.seats.items() if body not in joint.bodies])
        away = sketch.seats[joint, inner] - others.reshape(-1, 3)
        wishes[:0] = unit(away[norm(away) < _MOTOR_ROOM * sketch.r])
    lean = next((lean for wish in wishes if abs(lean := float(dot(wish, joint.axis))) > 0.2), 1.0)
    return joint.axis if lean > 0 else -joint.axis


def _is_cross(sketch: Sketch, body: str) -> bool:
    """Whether it is the middle of a cardan joint that is written as two hinges."""
    hinges = [each for each in sketch.structure.bodies[body] if isinstance(each, Joint)]
    if sketch.is_hub(body) or body in sketch.centres or len(sketch.structure.bodies[body]) != 2:
        return False
    if sum(is_type(each, JointType.REVOLUTE) for each in hinges) != 2:
        return False
    together = extent(np.array([sketch.seats[each, body] for each in hinges])) < sketch.r / 10
    return together and bool(norm(cross(hinges[0].axis, hinges[1].axis)) > 0.5)


def _cardan(sketch: Sketch, joint: Joint) -> None:
    assert joint.axis2 is not None
    sketch.add(joint.bodies[1], Balls(joint.at, 0.75 * sketch.r, Finish.STEEL))
    for body, axis in zip(joint.bodies, (joint.axis, joint.axis2), strict=True):
        _yoke(sketch, joint, body, axis)


def _yoke(sketch: Sketch, joint: Joint, body: str, axis: Points) -> None:
    """A link's yoke opens away from the link, and a hub's towards the leg."""
    own, leg = sketch.towards_rest(joint, body), sketch.towards_rest(joint, other_body(joint, body))
    hung = body == BASE and sketch.is_hub(other_body(joint, body)) and own[2] > _STEEP * norm(own)
    if hung:  # as a foot is from its shin
        wishes = [EZ, -leg]
    elif body == BASE:
        wishes = [EZ if leg[2] < -0.3 * norm(leg) else -EZ, -leg]
    else:
        wishes = (
            [-leg, own, EZ] if sketch.is_hub(body) and not sketch.is_hub(other_body(joint, body)) else [own, -leg, EZ]
        )
    back = joint.at + 2 * sketch.r * square_to(axis, *wishes)
    sketch.add(body, *hardware.yoke(joint.at, axis, back, 0.9 * sketch.r))
    sketch.anchors[body].append(Anchor(back))
    sketch.hung += [back] * bool(hung)
