"""A sketch as the viewport draws it: a symbol for each joint with its axes and name, and struts for each body."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from kinematics.basics.arrays import Points, perpendicular
from kinematics.machine.building.sketch import Sketch
from kinematics.model.shapes import Balls, Bars, Finish, Part, Rods
from kinematics.model.structure import BASE, Connection, Joint, JointType, Rod, Structure, is_type
from kinematics.model.topology import Legs, legs, pieces
from ui.builder.state import Noun, Selection
from ui.scene_items import Caption, Item, Lines, Parts
from ui.theme import leg_colour, theme

_JOINT = 0.024  # a symbol's radius, in sizes
_STRUT, _AXIS, _HALO = 0.38, 5.0, 2.3  # in such radii
_DASHES = np.array([(-1, -0.72), (-0.62, -0.56), (-0.46, 0.46), (0.56, 0.62), (0.72, 1)])  # a centre line
_ARROWHEAD = 0.14  # of half an axis
_MOST_NAMES = 24  # with more joints and rods, only those of the selection are named
_FINISH = Finish.STEEL  # a part must have one; its item gives the colour


def _rod(start: Points, end: Points, radius: float) -> Rods:
    return Rods(start[None], end[None], radius, _FINISH)


def _axes(joint: Joint) -> list[Points]:
    if joint.type is JointType.UNIVERSAL and joint.axis2 is not None:
        return [joint.axis, joint.axis2]
    return [joint.axis] if joint.type.freedoms in (1, 2) or joint.axis2 is not None else []


def _symbol(each: Connection, radius: float) -> list[Part]:
    if isinstance(each, Rod):
        start, end = each.ends
        barrel = [_rod(start, (start + end) / 2, 0.6 * radius)] if each.drive else []
        shaft = [_rod(start, end, 0.3 * radius), *barrel] if each.length else []
        return [*shaft, Balls(np.array(each.ends), 0.8 * radius, _FINISH)]
    at, along = each.at, radius * each.axis
    if each.type is JointType.SPHERICAL:
        return [Balls(at[None], 1.15 * radius, _FINISH)]
    if each.type in (JointType.PRISMATIC, JointType.FIXED):
        half, across = (2.2 if each.type.freedoms else 0.8) * along, perpendicular(each.axis)[None]
        return [Bars((at - half)[None], (at + half)[None], across, 1.6 * radius, 1.6 * radius, _FINISH)]
    length, width = {JointType.REVOLUTE: (1.3, 1.0), JointType.CYLINDRICAL: (2.6, 0.8)}.get(each.type, (1.7, 0.55))
    return [_rod(at - length * radius * axis, at + length * radius * axis, width * radius) for axis in _axes(each)]


def _axis_lines(joints: list[Joint], radius: float) -> Points:
    """Centre lines, with an arrowhead at the end that readings count towards."""
    segments = [np.empty((0, 2, 3))]
    for at, axis in [(joint.at, axis) for joint in joints for axis in _axes(joint)]:
        half, across = _AXIS * radius * axis, _AXIS * radius * perpendicular(axis)
        barbs = [(half, half - _ARROWHEAD * (1.6 * half + side * across)) for side in (-0.7, 0.7)]
        segments += [at + _DASHES[..., None] * half, at + np.array(barbs)]
    return np.concatenate(segments)


def _struts(structure: Structure, body: str) -> Points:
    """From the middle of a body to each of its joints, shape (n, 2, 3)."""
    points = structure.points(body)
    if not len(points):
        return np.empty((0, 2, 3))
    middle = np.broadcast_to(points.mean(axis=0), points.shape)
    struts: Points = np.stack([middle, points], axis=1)[(points != middle).any(axis=1)]
    return struts


def _legs(structure: Structure) -> Legs:
    """Those of the finished machine, so that its colours are the sliders'. Loose pieces have none."""
    whole = len(pieces(structure.bodies, structure.connections.values())) == 1
    return legs(structure) if whole else Legs({}, {})


def _solids(sketch: Sketch, radius: float) -> Iterator[Item]:
    structure, colours, found = sketch.structure, theme.colours, _legs(sketch.structure)
    groups: dict[str, list[Part]] = defaultdict(list)
    for body in structure.bodies:
        own = leg_colour(found.of_body[body]) if body in found.of_body else colours.ghost
        struts = _struts(structure, body)
        colour = {sketch.output: colours.platform, BASE: colours.frame}.get(body, own)
        groups[colour] += [Rods(struts[:, 0], struts[:, 1], _STRUT * radius, _FINISH)] if len(struts) else []
    for name, part in sketch.parts.items():
        each, leg = part.connection, found.of_connection.get(name)
        coloured = leg is not None and (each.drive or isinstance(each, Rod))
        colour = colours.danger if part.faulty else leg_colour(leg or 0) if coloured else colours.steel
        groups[colour] += _symbol(each, radius)
    return (Parts(parts, colour) for colour, parts in groups.items())


def _wires(sketch: Sketch) -> Item:
    rods = np.array([rod.ends for rod in sketch.structure.rods]).reshape(-1, 2, 3)
    segments = np.concatenate([rods, *(_struts(sketch.structure, body) for body in sketch.structure.bodies)])
    return Lines(segments, theme.colours.text, 1.2, 0.5, on_top=True)


def _selected(sketch: Sketch, selection: Selection) -> list[Connection]:
    if selection.noun is Noun.BODY:
        return list(sketch.structure.bodies.get(selection.name, ()))
    if selection.noun is Noun.CONNECTION:
        return [sketch.parts[selection.name].connection]
    return [part.connection for part in sketch.parts.values() if part.key[:3] == selection.key]


def _halo(sketch: Sketch, selection: Selection, radius: float) -> list[Part]:
    if selection.noun is Noun.BODY:
        if not sketch.structure.bodies.get(selection.name):
            return []
        struts, points = _struts(sketch.structure, selection.name), sketch.structure.points(selection.name)
        return [Balls(points, 1.7 * radius, _FINISH), *(_rod(start, end, 0.9 * radius) for start, end in struts)]
    halo: list[Part] = []
    for each in _selected(sketch, selection):
        halo.append(Balls(np.array(sketch.parts[each.name].points), _HALO * radius, _FINISH))
        halo += [_rod(*each.ends, radius)] if isinstance(each, Rod) and each.length else []
    return halo


def _names(sketch: Sketch, selection: Selection) -> list[Item]:
    """Joints at one point share a caption."""
    named = sketch.structure.connections.values() if len(sketch.parts) <= _MOST_NAMES else _selected(sketch, selection)
    at: dict[tuple[float, ...], list[str]] = defaultdict(list)
    for each in named:
        at[tuple(np.mean(sketch.parts[each.name].points, axis=0).round(9))].append(each.name)
    return [Caption(np.array(point), ", ".join(names)) for point, names in at.items()]


def symbols(sketch: Sketch, selection: Selection, *, solid: bool, named: bool) -> list[Item]:
    """Unless `solid`, it is only an outline, to be seen through the machine."""
    if not sketch.parts:
        return []
    radius, colours = _JOINT * sketch.size, theme.colours
    joints = [joint for joint in sketch.structure.joints if not is_type(joint, JointType.FIXED)]
    chosen = [joint for joint in joints if selection[:2] == (Noun.CONNECTION, joint.name)]
    return [
        *(_solids(sketch, radius) if solid else [_wires(sketch)]),
        Parts(_halo(sketch, selection, radius), colours.accent, 0.3),
        Lines(_axis_lines(joints, radius), colours.text, 1.2, 0.6, on_top=True),
        Lines(_axis_lines(chosen, radius), colours.text, 2.2, on_top=True),
        *(_names(sketch, selection) if named else ()),
    ]


def outline(sketch: Sketch) -> Points:
    """What the view should hold. It ends at the lowest joint, where the floor is laid."""
    points = sketch.points if sketch.parts else np.zeros((1, 3))
    room = sketch.size * (_AXIS * _JOINT if sketch.is_begun else 0.5)
    corners = np.array([(x, y, z) for x in (-1, 1) for y in (-1, 1) for z in (0, 1 if sketch.is_begun else 2)])
    around: Points = (points[:, None] + room * corners).reshape(-1, 3)
    return around
