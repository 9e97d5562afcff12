"""What can be drawn flat: each plate with its joints' centres, and each link of a planar machine with its holes."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from kinematics.basics.arrays import EZ, Array, Points, cross, norm, perpendicular, unit
from kinematics.exchange.cad.components import NEGLIGIBLE, components, unused_name
from kinematics.exchange.cad.outlines import Arc, convex_hull, depth_inside, rounded_outline
from kinematics.machine.machine import Machine
from kinematics.model.drawing.bodies import principal_axes
from kinematics.model.link_geometry import fixed_in, link_axes
from kinematics.model.links import Link, links
from kinematics.model.shapes import Bars, Finish, Plate, Rods
from kinematics.model.structure import BASE, SLIDING, Frame, JointType, Structure, point_on

_LEAST_EYE = 1.5  # from a hole's centre to the outline, in its radii
_USUAL_PIN = 0.008  # a hole's radius in sizes, where no pin is drawn
_OPEN_TRAVEL = 0.1  # in sizes: how far each way a guide is drawn if its slide has no limit
_SQUARE_ON = 0.1  # the sine of the angle within which an axis is too near a plane's normal to be its x


class Centre(NamedTuple):
    name: str
    at: Points  # its z is its height above the part's face
    hole: float = 0.0  # a radius


class Guide(NamedTuple):
    """The line along which a slide's joint travels."""

    name: str
    ends: Points


@dataclass(frozen=True)
class FlatPart:
    """In a frame whose xy plane is the part's."""

    name: str
    centres: list[Centre]
    guides: list[Guide] = field(default_factory=list)
    outline: list[Arc] = field(default_factory=list)  # none for a bare pattern of joints
    thickness: float | None = None
    has_origin: bool = False  # whether the frame's origin is the design's own for that link, or right under it


def flat_parts(machine: Machine) -> list[FlatPart]:
    """The base's first. A base or an output that has no plate gives the pattern of its joints."""
    structure, parts = machine.bodies.structure, list[FlatPart]()
    frames = {name: each.drawn for name, each in components(machine).items()}
    for name, link in links(structure).items():
        if not machine.family.planar:
            parts += _plates(machine, link, frames[name], [part.name for part in parts])
        elif link.rod is None or not structure.rods[link.rod].cable:
            parts.append(_flat_link(machine, link, frames[name]))
    return parts


def _centres(structure: Structure, link: Link) -> list[Centre]:
    """As drawn. Those of a rod are named after the bodies that it joins."""
    if link.rod is None:
        return [Centre(each.name, point_on(each, link.name)) for each in fixed_in(structure, link.name)]
    rod = structure.rods[link.rod]
    return [Centre(rod.bodies[end], rod.ends[end]) for end in ((link.end,) if rod.drive else (0, 1))]


def _guides(structure: Structure, link: Link) -> Iterator[Guide]:
    for joint in structure.joints:
        if joint.type in SLIDING and joint.bodies[0] == link.name:
            travel = np.array(joint.range) - joint.value
            travel = np.where(np.isfinite(travel), travel, _OPEN_TRAVEL * structure.size * np.array([-1, 1]))
            yield Guide(joint.name, joint.at + travel[:, None] * joint.axis)


def _seen_in(frame: Frame, centres: Sequence[Centre], guides: Sequence[Guide]) -> tuple[list[Centre], list[Guide]]:
    return (
        [centre._replace(at=frame.local(centre.at)) for centre in centres],
        [guide._replace(ends=frame.local(guide.ends)) for guide in guides],
    )


def _face(own: Frame, point: Points, normal: Points) -> Frame:
    """The plane through a point, with the origin and the axes that are nearest to those of a link's own frame."""
    x, y, z = own.rotation.T
    normal = normal if normal @ z > -NEGLIGIBLE else -normal
    sideways = cross(normal, x if norm(cross(normal, x)) > _SQUARE_ON else y)
    axes = np.column_stack([unit(cross(sideways, normal)), unit(sideways), normal])
    return Frame(own.position + ((point - own.position) @ normal) * normal, axes)


def _plates(machine: Machine, link: Link, own: Frame, taken: list[str]) -> Iterator[FlatPart]:
    """Of a link of a spatial machine. Each joint is shown on the plate that is nearest to it."""
    structure = machine.bodies.structure
    plates = [each for each in machine.bodies.shapes[link.name] if isinstance(each, Plate)]
    centres, guides = _centres(structure, link), list(_guides(structure, link))
    has_origin = link.name in (BASE, structure.output)
    if has_origin and not plates:
        face = _face(own, *_best_plane(structure.points(link.name), own, structure.size))
        yield FlatPart(unused_name(link.name, taken), *_seen_in(face, centres, guides), has_origin=True)

    def nearest(point: Points) -> Plate:
        return min(plates, key=lambda plate: _distance(plate, point))

    for plate in plates:
        frame, normal = Frame(plate.position, plate.rotation), plate.rotation[:, 2]
        face = _face(own, frame.position, normal)
        top = plate.top if face.rotation[:, 2] @ normal > 0 else plate.bottom
        face = face._replace(position=face.position + top * normal)
        corners = face.local(_corners(plate))[:, :2]
        near_centres = [centre for centre in centres if nearest(centre.at) is plate]
        near_guides = [guide for guide in guides if nearest(guide.ends.mean(axis=0)) is plate]
        taken.append(unused_name(link.name, taken))
        outline, thickness = rounded_outline(corners, plate.border), plate.top - plate.bottom
        yield FlatPart(taken[-1], *_seen_in(face, near_centres, near_guides), outline, thickness, has_origin)


def _best_plane(points: Points, own: Frame, size: float) -> tuple[Points, Points]:
    """A point and a normal. It is the frame's own xy plane, unless the points are spread out in another."""
    z, near = own.rotation[:, 2], NEGLIGIBLE * size
    if np.ptp(points @ z) < near:
        return own.position, z
    along, across, normal = principal_axes(points)
    if np.ptp(points @ across) < near:  # they are in a line
        sideways = cross(z, along)
        normal = unit(cross(along, sideways)) if norm(sideways) > NEGLIGIBLE else perpendicular(along)
    return points.mean(axis=0), normal


def _corners(plate: Plate) -> Points:
    return Frame(plate.position, plate.rotation).in_base(np.pad(plate.corners, ((0, 0), (0, 1))))


def _distance(plate: Plate, point: Points) -> float:
    """From the box that holds a plate's corners."""
    own = Frame(plate.position, plate.rotation).local(point)
    low, high = [*plate.corners.min(axis=0), plate.bottom], [*plate.corners.max(axis=0), plate.top]
    return float(norm(own - np.clip(own, low, high)))


def _flat_link(machine: Machine, link: Link, own: Frame) -> FlatPart:
    """A link of a planar machine in one piece, which holds all its bars and plates, and is as wide as they are."""
    structure, sizes = machine.bodies.structure, machine.bodies.sizer.sizes(link.name)
    unpinned = {joint.name for joint in structure.joints if joint.type in (*SLIDING, JointType.FIXED)}
    centres = [
        centre
        if link.rod is None and centre.name in unpinned
        else centre._replace(hole=_hole(machine, link, centre.at))
        for centre in _centres(structure, link)
    ]
    centres += _traced_points(machine, link, centres)
    has_origin = link.name == BASE or (link.name == structure.output and len(centres) > 2)
    if link.name == structure.output and not has_origin:  # a plain bar is better laid along x
        if not _is_among(machine, own.position, centres):
            centres.append(Centre("output point", own.position))
        own = link_axes(structure, link)
    face = Frame(own.position, _upright(own.rotation[:, 0]))
    centres, guides = _seen_in(face, centres, list(_guides(structure, link)))
    centres = [centre._replace(at=centre.at * [1, 1, 0]) for centre in centres]
    material = [*face.local(_flat_points(machine, link)), *(centre.at for centre in centres)]
    border = sizes.get("border", sizes.get("radius", _USUAL_PIN * structure.size))
    corners = convex_hull(np.array(material or [guides[0].ends[0]])[:, :2], border)
    eyes = (_LEAST_EYE * centre.hole - depth_inside(corners, centre.at[:2]) for centre in centres)
    outline = rounded_outline(corners, max([border, *eyes]))
    return FlatPart(link.name, centres, guides, outline, sizes.get("thickness"), has_origin)


def _upright(x: Points) -> Array:
    """Axes that are seen from the machine's +z, so that no link is drawn as its mirror image."""
    y = cross(EZ, x)
    y = unit(y) if norm(y) > _SQUARE_ON else perpendicular(EZ)
    return np.column_stack([cross(y, EZ), y, EZ])


def _flat_points(machine: Machine, link: Link) -> Points:
    """The corners of a link's plates, and the ends of its bars."""
    points: list[Points] = []
    for solid in machine.bodies.shapes[link.name]:
        if isinstance(solid, Plate):
            points.extend(_corners(solid))
        elif isinstance(solid, Rods | Bars) and solid.finish is not Finish.OBSTACLE:
            points += [solid.start[0], solid.end[0]]
    return np.reshape(points, (-1, 3))


def _traced_points(machine: Machine, link: Link, joints: Sequence[Centre]) -> list[Centre]:
    """Corners of a link that carry a pin and join nothing, as a coupler point does. Each takes the nearest label."""
    bodies, found = machine.bodies, list(joints)
    labels = bodies.sizer.shapes.labels.get(link.name, [])
    plates = (each for each in bodies.shapes[link.name] if isinstance(each, Plate) and each.finish is Finish.LEG)
    for corner in (corner for plate in plates for corner in _corners(plate)):
        if labels and _pin_radii(machine, link, corner) and not _is_among(machine, corner, found):
            nearest = np.argmin([norm((label.point[0] - corner)[:2]) for label in labels])
            found.append(Centre(labels[nearest].text[0], corner, _hole(machine, link, corner)))
    return found[len(joints) :]


def _is_among(machine: Machine, point: Points, centres: Sequence[Centre]) -> bool:
    return any(norm((centre.at - point)[:2]) < NEGLIGIBLE * machine.family.size for centre in centres)


def _pin_radii(machine: Machine, link: Link, at: Points) -> list[float]:
    """Of the upright rods that a link has at a place."""
    bodies, near = machine.bodies, NEGLIGIBLE * machine.family.size
    drawn = [*bodies.shapes[link.name], *(span.rod for span in bodies.spans if link.name in span.links)]
    rods = (each for each in drawn if isinstance(each, Rods) and each.finish is not Finish.OBSTACLE)
    return [float(rod.radius) for rod in rods if norm((np.vstack([rod.start, rod.end]) - at)[:, :2]).max() < near]


def _hole(machine: Machine, link: Link, at: Points) -> float:
    """The radius of the design's `[pins]`, or else of the pin that is drawn there."""
    if (diameter := given_pins(machine)) is not None:
        return diameter / 2
    return min(_pin_radii(machine, link, at), default=_USUAL_PIN * machine.family.size)


def given_pins(machine: Machine) -> float | None:
    """Their diameter, for a design that has the table `[pins]`."""
    pins = getattr(machine.spec, "pins", None)
    return float(pins.diameter) if pins else None
