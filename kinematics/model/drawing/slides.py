"""Whatever slides or spans a gap: telescopic cylinders, rails with their carriages, sleeves on shafts, and rods."""

from dataclasses import replace

import numpy as np

from kinematics.basics.arrays import EX, EZ, Array, Points, cross, dot, norm, unit
from kinematics.model.drawing import hardware
from kinematics.model.drawing.sketch import Anchor, Sketch, extent, nearest_on, square_to
from kinematics.model.shapes import Bars, Finish, Rods
from kinematics.model.structure import BASE, SLIDING, Connection, Joint, JointType, Rod, is_type, other_body

_NECK = 3.0  # between a cylinder and the joint at its end, in thicknesses
_UPRIGHT = 0.8  # a rail whose direction rises by more than this stands on its lower end


def draw_rod(sketch: Sketch, rod: Rod, travel: Array) -> None:
    """`travel` is how far it may shorten and lengthen from the drawing."""
    start, end = (sketch.seats[rod, body] for body in rod.bodies)
    first, second = sketch.links_of(rod)
    if rod.cable:
        _cable(sketch, rod, start, end)
    elif rod.drive:
        sketch.add(first, Rods(start, start + _neck(sketch, start, end), 0.55 * sketch.r, Finish.STEEL))
        _telescope(sketch, rod, (first, second), start, end, end, travel[0])
    else:
        sketch.add(first, Rods(start, end, 0.6 * sketch.r, *sketch.leg_paint(rod)))


def _cable(sketch: Sketch, rod: Rod, start: Points, end: Points) -> None:
    """A ferrule at each end, and a thin line between them."""
    r, (first, second) = sketch.r, sketch.links_of(rod)
    neck, paint = _neck(sketch, start, end), sketch.leg_paint(rod)
    sketch.add(first, Rods(start, start + neck, 0.3 * r, *paint))
    sketch.add(second, Rods(end - neck, end, 0.3 * r, *paint))
    sketch.shapes.span(first, second, Rods(start, end, 0.18 * r, *paint), solid=True)
    sketch.label_places.setdefault(sketch.legs.of_connection[rod.name], (first, start + 0.25 * (end - start)))


def draw_slide(sketch: Sketch, joint: Joint, travel: Array) -> None:
    """`travel` is how far the second body may move back and forth from the drawing."""
    _, slider = sketch.inner_first(joint)
    axis = joint.axis if slider == joint.bodies[1] else -joint.axis
    head, foot = _head(sketch, joint), cylinder_foot(sketch, joint)
    depth = sketch.depth[slider]
    sketch.sinking[depth] = max(sketch.sinking.get(depth, 0.0), *(-axis[2] * travel * joint.drive))
    if _is_quill(sketch, joint, axis, travel):
        _quill(sketch, joint, axis, travel)
    elif foot is not None:
        outwards = dot(head - foot, axis) > 0
        _cylinder(sketch, joint, foot, foot + dot(head - foot, axis) * axis, travel[0] if outwards else -travel[1])
    elif joint.type is JointType.CYLINDRICAL:
        _sleeve(sketch, joint, axis, travel)
    else:
        _rail(sketch, joint, head, axis, travel)


def _fixed_seats(sketch: Sketch, joint: Joint, body: str) -> Points:
    """A body's other seats, but for those of slides that have yet to be put somewhere."""
    others = [each for each in sketch.structure.bodies[body] if each is not joint and not is_type(each, *SLIDING)]
    return np.array([sketch.seats[each, body] for each in others]).reshape(-1, 3)


def _head(sketch: Sketch, joint: Joint) -> Points:
    """The middle of what a slide moves. A platform that rides on several slides has each where it is drawn."""
    _, slider = sketch.inner_first(joint)
    held = _fixed_seats(sketch, joint, slider)
    riding = [
        each
        for each in sketch.structure.bodies[slider]
        if is_type(each, *SLIDING) and sketch.inner_first(each)[1] == slider
    ]
    return (
        held.mean(axis=0)
        if len(held) and len(riding) == 1 and slider not in sketch.rings
        else sketch.seats[joint, slider]
    )


def cylinder_foot(sketch: Sketch, joint: Joint) -> Points | None:
    """Where the barrel starts, if the slide is in line with what it pushes."""
    guide, _ = sketch.inner_first(joint)
    head, seats = _head(sketch, joint), _fixed_seats(sketch, joint, guide)
    if not sketch.is_hub(guide) and len(seats) and extent(seats) < 4 * sketch.r:
        foot: Points = seats.mean(axis=0)
    elif _is_ram(sketch, joint):
        lowest = min(sketch.structure.points(guide)[:, 2].min(), head[2] - 12 * sketch.r)
        foot = head - (head[2] - lowest) / joint.axis[2] * joint.axis
    else:
        return None
    along, aside = abs(dot(head - foot, joint.axis)), norm(cross(head - foot, joint.axis))
    return foot if along > 2.5 * _NECK * sketch.r and aside < 0.35 * along else None


def _is_ram(sketch: Sketch, joint: Joint) -> bool:
    """Whether it lifts a platform from below, through which a rail would run."""
    _, slider = sketch.inner_first(joint)
    carried = [other_body(each, slider) for each in sketch.structure.bodies[slider] if isinstance(each, Joint)]
    lifts = any(sketch.is_hub(body) and body not in joint.bodies for body in carried) or sketch.is_hub(slider)
    return lifts and slider not in sketch.rings and bool(abs(joint.axis[2]) > _UPRIGHT)


def _is_quill(sketch: Sketch, joint: Joint, axis: Points, travel: Array) -> bool:
    """Whether it feeds a tool through the middle of a platform, from which the tool always stays clear."""
    guide, slider = sketch.inner_first(joint)
    around, reach = _fixed_seats(sketch, joint, guide), sketch.towards_rest(joint, slider)
    if sketch.planar or guide == BASE or len(around) < 3 or len(sketch.structure.bodies[slider]) > 2:
        return False
    through_middle = norm(around.mean(axis=0) - joint.at) < extent(around) / 4
    nearest = (dot(reach, axis) + travel) * np.sign(dot(reach, axis))
    return bool(through_middle and norm(cross(reach, axis)) < sketch.r and nearest.min() > 2 * _NECK * sketch.r)


def _quill(sketch: Sketch, joint: Joint, axis: Points, travel: Array) -> None:
    """A shaft that is long enough to stay in its sleeve."""
    r, (guide, slider) = sketch.r, sketch.inner_first(joint)
    sense = np.sign(dot(sketch.towards_rest(joint, slider), axis))
    ahead, (least, most) = sense * axis, np.sort(sense * travel)
    tail, nose = joint.at - (most + 6 * r) * ahead, joint.at + (_NECK * r - least) * ahead
    sketch.add(guide, Rods(joint.at - 5 * r * ahead, joint.at + r * ahead, 1.6 * r, *sketch.leg_paint(joint)))
    if joint.drive:
        aside = square_to(ahead, EX)
        sketch.add(guide, *hardware.motor(joint.at - 3.6 * r * ahead + 1.4 * r * aside, aside, 0.7 * r))
    sketch.add(slider, Rods(tail, nose, 0.7 * r, Finish.STEEL))
    sketch.seats[joint, slider] = nose
    sketch.anchors[guide].append(Anchor(joint.at))
    sketch.anchors[slider].append(Anchor(nose))


def _cylinder(sketch: Sketch, joint: Joint, foot: Points, head: Points, shortening: float) -> None:
    guide, slider = sketch.inner_first(joint)
    neck = _NECK * sketch.r * unit(head - foot)
    start = foot if sketch.is_hub(guide) else foot + neck
    end = head if sketch.is_hub(slider) else head - neck
    _telescope(sketch, joint, (guide, slider), foot, head, end, shortening)
    if sketch.is_hub(guide):
        sketch.add(guide, Rods(foot, foot + neck, 1.9 * sketch.r, Finish.DARK))
    for body, seat in ((guide, start), (slider, end)):
        sketch.seats[joint, body] = seat
        sketch.anchors[body].append(Anchor(seat))


def _neck(sketch: Sketch, foot: Points, head: Points) -> Points:
    """From a leg's foot to where its barrel starts."""
    return min(_NECK * sketch.r, 0.12 * float(norm(head - foot))) * unit(head - foot)


def _telescope(
    sketch: Sketch, leg: Connection, links: tuple[str, str], foot: Points, head: Points, end: Points, shortening: float
) -> None:
    """A barrel, and a piston that stops at `end`, on the way to the head."""
    number, (barrel, piston) = sketch.legs.of_connection[leg.name], links
    shortest = hardware.retracted(foot, head, float(norm(head - foot)) + shortening)
    start, mouth = foot + _neck(sketch, foot, head), foot + hardware.BARREL * shortest
    sketch.add(barrel, *hardware.barrels(start, mouth, 1.1 * sketch.r, (number,), driven=leg.drive))
    rod, stage = hardware.pistons(foot, head, shortest, 0.58 * sketch.r)
    sketch.add(piston, replace(rod, end=end))
    sketch.shapes.span(barrel, piston, replace(stage, end=end), solid=True)
    sketch.label_places.setdefault(number, (barrel, start + 0.62 * (mouth - start)))


def _sleeve(sketch: Sketch, joint: Joint, axis: Points, travel: Array) -> None:
    r, (guide, slider) = sketch.r, sketch.inner_first(joint)
    ends = joint.at + (travel + [-3 * r, 3 * r])[:, None] * axis
    held = ends[np.argmin(ends[:, 2] if guide == BASE else norm(ends - joint.at - sketch.towards_rest(joint, guide)))]
    sketch.add(guide, Rods(ends[0], ends[1], 0.6 * r, Finish.STEEL))
    sketch.add(guide, hardware.pins(held, axis, r, 1.3 * r, *sketch.paint(guide)))
    sketch.shapes.span(guide, slider, Rods(held, joint.at, 0.5 * r, Finish.STEEL))  # should it slide off the end
    sketch.add(slider, hardware.pins(joint.at, axis, 2.2 * r, 1.4 * r, *sketch.paint(slider)))
    if joint.drive:
        sketch.add(guide, *hardware.motor(held, unit(held - joint.at), r))
    sketch.seats[joint, guide] = held
    sketch.anchors[guide].append(Anchor(held, axis))
    sketch.anchors[slider].append(Anchor(joint.at, axis))


def _motor_at_start(sketch: Sketch, joint: Joint, ends: Points, upright: bool) -> bool:
    """A rail's motor is on top or, on a link, at the end that is further from the other links' joints."""
    if upright:
        return bool(ends[0, 2] > ends[1, 2])
    others = [seat for (each, _), seat in sketch.seats.items() if not set(each.bodies) & set(joint.bodies)]
    if BASE in joint.bodies or not others:
        return False
    room = norm(ends[:, None] - np.array(others)).min(axis=1)
    return bool(room[0] > room[1] + sketch.r)


def _rail(sketch: Sketch, joint: Joint, head: Points, axis: Points, travel: Array) -> None:
    """A slide is the same wherever it is put, so its carriage goes right behind what it carries."""
    r, (guide, slider) = sketch.r, sketch.inner_first(joint)
    outward = (head - sketch.structure.centre) * [1, 1, 0]
    upright = abs(axis[2]) > _UPRIGHT
    hanging = head[2] > sketch.structure.frame.position[2] + 6 * r and not sketch.planar
    back = square_to(axis, *([outward, EX] if upright else [EZ if hanging else -EZ]))
    side = cross(axis, back)
    held = _fixed_seats(sketch, joint, slider)
    clearance = (1.3 if sketch.planar else 3.8 if len(held) else 2.6) * r  # a leg's joint needs room to swing
    if not sketch.planar:
        stacked = (each for each in sketch.railed if sketch.inner_first(each)[0] == slider)
        held = np.vstack([held, *(sketch.seats[each, slider] for each in stacked)])
    sketch.railed.append(joint)
    carriage = head + (clearance + dot(held - head, back).max(initial=0.0)) * back
    ends = carriage + (travel + [-3.4 * r, 3.4 * r])[:, None] * axis
    if _motor_at_start(sketch, joint, ends, upright):
        ends = ends[::-1]
    along, bars = unit(ends[1] - ends[0]), 1.15 * r * np.array([side, -side])
    sketch.add(
        slider,
        Bars(carriage - 2.4 * r * axis, carriage + 2.4 * r * axis, side, 4.2 * r, 1.8 * r, *sketch.leg_paint(joint)),
    )
    sketch.add(
        guide,
        Rods(ends[0] + bars, ends[1] + bars, 0.42 * r, Finish.STEEL),
        Rods(ends[0], ends[1], 0.3 * r, Finish.DARK),
        Bars(
            ends - 0.5 * r * axis + 0.3 * r * back,
            ends + 0.5 * r * axis + 0.3 * r * back,
            side,
            4.4 * r,
            2.6 * r,
            Finish.DARK,
        ),
        Bars(ends[0] + 1.7 * r * back, ends[1] + 1.7 * r * back, side, 3.8 * r, 1.2 * r, *sketch.paint(guide)),
    )
    sketch.shapes.span(guide, slider, Rods(ends[1], carriage, 0.27 * r, Finish.DARK))  # should it run off the end
    if joint.drive:
        sketch.add(guide, *hardware.motor(ends[1] + 0.5 * r * along, along, 0.8 * r))
    sketch.seats[joint, guide], sketch.seats[joint, slider] = ends.mean(axis=0) + 1.7 * r * back, carriage
    sketch.anchors[slider].append(Anchor(carriage))
    supports = ends + 1.7 * r * back
    if guide == BASE and upright:
        sketch.towers.append(supports)
    elif guide != BASE:  # a link holds its rail at the nearest point
        sketch.beams.setdefault(guide, []).append(supports)
        middle = sketch.seats[joint, guide] + sketch.towards_rest(joint, guide)
        sketch.anchors[guide].append(Anchor(nearest_on(supports[0], supports[1], middle)))
    elif not sketch.planar or len(sketch.structure.drives) > 1:
        sketch.anchors[guide] += [Anchor(point) for point in supports]
