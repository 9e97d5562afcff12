"""In the viewport: the least cone of each ball joint and rod end, round its mounting axis."""

import numpy as np

from kinematics import Configuration
from kinematics.analysis.loads.parts import parts_of
from kinematics.analysis.requirements import Check
from kinematics.basics.arrays import Points, cross, perpendicular
from kinematics.model.structure import FIXED_FRAME
from ui.scene_items import Caption, Item, Legend, Lines, Spotlight
from ui.theme import theme

_SIDE, _AXIS = 0.14, 0.2  # sizes: the length of a cone's side, and of its axis
_ROUND = np.linspace(0, 2 * np.pi, 25)[:, None]
_RIBS = slice(0, -1, 6)  # of the points round the rim


def mounting_items(c: Configuration, found: Check, marked: str | None) -> list[Item]:
    """The joint `marked` gets a caption."""
    bodies, size = c.machine.bodies, c.machine.family.size
    structure, moved = bodies.structure, bodies.displacements(c.state, c.q)
    # A rod's axis points from its first end on at both ends, so at the second its cone opens backwards.
    places = [(joint.at, 1) for joint in structure.joints]
    places += [place for rod in structure.rods for place in zip(rod.ends, (1, -1), strict=True)]
    items, axes, outlines = list[Item](), [], []
    for name, (point, sense) in zip(parts_of(structure).joints, places, strict=True):
        if (joint := found.joints.get(name)) is None:
            continue
        frame = moved.get(joint.body, FIXED_FRAME)
        apex = frame.at(point)
        if name == marked:
            items.append(Caption(apex, name))
        if joint.mounting and joint.swing is not None and np.isfinite(joint.swing):
            axis = sense * frame.rotation @ joint.mounting
            axes.append([apex, apex + _AXIS * size * axis])
            outlines.append(apex + _SIDE * size * _cone(axis, joint.swing))
    if not axes:
        return items
    colours = theme.colours
    return [
        Lines(np.concatenate(outlines), colours.accent, 1.6, on_top=True),
        Lines(np.array(axes), colours.text, 2.0, on_top=True),
        Legend("Joints", [(colours.text, "Mounting axis"), (colours.accent, "Least swing")]),
        Spotlight(np.concatenate(axes)),
        *items,
    ]


def _cone(axis: Points, half_angle: float) -> Points:
    """Segments (n, 2, 3) of the rim and a few ribs, with the apex at the origin and sides of length 1."""
    across = perpendicular(axis)
    outward = np.cos(_ROUND) * across + np.sin(_ROUND) * cross(axis, across)
    rim = np.cos(half_angle) * axis + np.sin(half_angle) * outward
    return np.concatenate([np.stack([rim[:-1], rim[1:]], axis=1), np.stack([0 * rim[_RIBS], rim[_RIBS]], axis=1)])
