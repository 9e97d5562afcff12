"""Loads in the viewport: an arrow at each joint, and each rod in the colour of its axial force."""

import numpy as np

from kinematics import Configuration
from kinematics.analysis.loads import Loads
from kinematics.basics.arrays import Array, norm
from kinematics.basics.units import figure
from ui.scene_items import Arrows, Caption, Item, Legend, Lines
from ui.theme import theme
from ui.viewport.vectors import LOAD_COLOURS, vector_pair

_TENSION, _COMPRESSION = "#0b6fe8", "#a62fd6"
_LONGEST = 0.22  # sizes: the arrow of the greatest force
_SHORTEST = 0.03  # of that, below which an arrow would be all head
_THINNEST, _THICKEST = 2.0, 7.0  # pixels


def load_items(c: Configuration, loads: Loads, load: Array, marked: int | None) -> list[Item]:
    """`load` is that on the platform. The joint `marked` gets a caption."""
    machine, forces = c.machine, norm(loads.force)
    items = vector_pair(c, load, 2 / (machine.family.size * machine.units.metres), LOAD_COLOURS)
    applied = zip(LOAD_COLOURS, ("force", "moment"), norm(load.reshape(2, 3)), ("N", "N·m"), strict=True)
    entries = [(hue, f"Applied {name} {figure(amount)} {unit}") for hue, name, amount, unit in applied if amount]
    if greatest := forces.max():
        seen, reach = forces > _SHORTEST * greatest, loads.force * (_LONGEST * machine.family.size / greatest)
        items.append(Arrows(loads.points[seen], (loads.points + reach)[seen], theme.colours.text, on_top=True))
        entries.append((theme.colours.text, f"Joint force, up to {figure(greatest)} N"))
    if marked is not None and marked < len(forces):
        items.append(Caption(loads.points[marked], f"{loads.joints[marked]}: {figure(forces[marked])} N"))
    rods, more = _rods(loads)
    return [*rods, *items, Legend("Loads", entries + more)] if entries else items


def _rods(loads: Loads) -> tuple[list[Item], list[tuple[str, str]]]:
    """A line through each, as thick as its force is great, and the legend's entries."""
    slack, tension = np.isin(loads.rods, loads.slack), loads.tension
    segments = loads.points[np.array([each.ends for each in loads.parts.members], dtype=int).reshape(-1, 2)]
    widths = np.round(np.interp(np.abs(tension), [0, np.abs(tension).max(initial=1e-100)], [_THINNEST, _THICKEST]))
    items, entries = list[Item](), []
    for chosen, colour, text in (
        (~slack & (tension > 0), _TENSION, "Tension, up to {} N"),
        (~slack & (tension < 0), _COMPRESSION, "Compression, up to {} N"),
        (slack, theme.colours.danger, "Slack cable"),
    ):
        if chosen.any():
            entries.append((colour, text.format(figure(np.abs(tension[chosen]).max()))))
        for width in np.unique(widths[chosen]).tolist():
            items.append(Lines(segments[chosen & (widths == width)], colour, width, on_top=True))
    return items, entries
