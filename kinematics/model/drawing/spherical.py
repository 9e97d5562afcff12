"""Links whose hinges point at one centre: they are bent round it, on nested spheres."""

import numpy as np

from kinematics.basics.arrays import EZ, Points, angle_between, cross, dot, norm, unit
from kinematics.model.drawing.sketch import Paint, Sketch, square_to
from kinematics.model.shapes import Rods
from kinematics.model.structure import BASE, Joint, JointType, is_type
from kinematics.model.topology import is_spherical, pieces

_MEETING = 1e-6  # axes that pass this close, in sizes, meet
_BEND = np.radians(6)  # between the straight pieces of a curved link
_SHELL = 2.6  # from one sphere to the next, in thicknesses


def nest_curved_links(sketch: Sketch) -> None:
    """Seat the hinges of each spherical linkage on its spheres, wherever on their axes they are written."""
    structure = sketch.structure
    centres = {body: centre for body in structure.bodies if (centre := _centre(sketch, body)) is not None}
    concentric = [
        joint
        for joint in structure.joints
        if all(body in centres for body in joint.bodies)
        and norm(centres[joint.bodies[0]] - centres[joint.bodies[1]]) < 10 * _MEETING * structure.size
    ]
    for links in pieces(centres, concentric):
        if len(links) > 1 or is_spherical(structure):
            _nest(sketch, sorted(links, key=sketch.depth.__getitem__), centres[links[0]])


def _centre(sketch: Sketch, body: str) -> Points | None:
    """The one point where a moving body's axes meet, if it has only hinges."""
    held = sketch.structure.bodies[body]
    hinges = [each for each in held if isinstance(each, Joint) and is_type(each, JointType.REVOLUTE)]
    if body == BASE or len(hinges) < max(len(held), 2):
        return None
    across = np.concatenate([np.eye(3) - np.outer(hinge.axis, hinge.axis) for hinge in hinges])
    levels = np.concatenate([hinge.at - dot(hinge.at, hinge.axis) * hinge.axis for hinge in hinges])
    centre, _, rank, _ = np.linalg.lstsq(across, levels, rcond=1e-3)
    size = sketch.structure.size
    meet = rank == 3 and np.abs(across @ centre - levels).max() < _MEETING * size
    return centre if meet and norm(centre - sketch.structure.centre) < 2 * size else None


def _nest(sketch: Sketch, links: list[str], centre: Points) -> None:
    structure = sketch.structure
    hinges = [joint for joint in structure.joints if set(joint.bodies) & set(links)]
    hinges.sort(key=lambda hinge: sum(sketch.depth[body] for body in hinge.bodies))
    radius = max(float(norm(hinge.at - centre)) for hinge in hinges)
    if is_spherical(structure):
        radius = max(radius, structure.size / 2)
        sketch.r = radius / 20
    elif radius < 4 * sketch.r:
        radius = (4 if len(links) < 3 else 10) * sketch.r  # a gimbal in place of a ball joint, or a whole wrist
    outermost = sketch.depth[links[0]]
    shell = min(_SHELL * sketch.r, 0.5 * radius / (sketch.depth[links[-1]] - outermost + 1))
    sides: dict[Joint, Points] = {}
    for hinge in hinges:
        side = sides[hinge] = _side(sketch, hinge, centre, sides)
        inner, outer = sketch.inner_first(hinge)
        steps = {inner: sketch.depth[inner] - outermost, outer: sketch.depth[outer] - outermost}
        steps[outer] = max(steps[outer], steps[inner] + 1) if outer not in links else steps[outer]
        for body, step in steps.items():
            sketch.seats[hinge, body] = centre + (radius - step * shell) * side
    sketch.centres |= dict.fromkeys(links, centre)


def _side(sketch: Sketch, hinge: Joint, centre: Points, sides: dict[Joint, Points]) -> Points:
    """Which end of its axis a hinge is at: as written, or else near the hinge before it, or else low down."""
    inner, _ = sketch.inner_first(hinge)
    before = [side for other, side in sides.items() if inner in other.bodies and inner != BASE]
    wishes = [(hinge.at - centre) / sketch.structure.size, *before[:1], EZ if before else -EZ, hinge.axis]
    lean = next(lean for wish in wishes if abs(lean := float(dot(wish, hinge.axis))) > 1e-3)
    return hinge.axis if lean > 0 else -hinge.axis


def curved_link(centre: Points, start: Points, end: Points, radius: float, paint: Paint) -> Rods:
    """A rod bent round `centre`. Its pieces overlap only enough to close each bend: more would stripe a ghost."""
    first, last = start - centre, end - centre
    arc = float(angle_between(first, last))
    normal = cross(first, last)
    onward = unit(cross(normal, first)) if np.sin(arc) > 1e-6 else square_to(unit(first), EZ)
    shares = np.linspace(0, 1, 2 + int(arc / _BEND))[:, None]
    distances = norm(first) + shares * (norm(last) - norm(first))
    points = centre + distances * (np.cos(shares * arc) * unit(first) + np.sin(shares * arc) * onward)
    starts, ends = points[:-1], points[1:]
    wedge = radius * _BEND / 2 * unit(ends - starts)
    return Rods(starts - wedge, ends + wedge, radius, *paint)
