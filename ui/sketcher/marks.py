"""A linkage's loads and centres of mass, as they are drawn on the sketch and on the moving machine alike."""

import math

import numpy as np

from kinematics.basics.arrays import Points
from kinematics.families.linkage.dyads import AS_DRAWN, Placement, Plane
from kinematics.families.linkage.model import xy
from kinematics.families.linkage.sketch import Sketch
from ui.scene_items import Arrows, Caption, Item, Lines
from ui.theme import LIGHT

LOAD_COLOUR = "#e0409a"  # no leg's, and not the red of a limit
_SHORTEST, _LONGEST = 7, 15  # arrows of the least and the greatest force, in half widths of a link
_CLEARANCE = 1.5  # between an arrow and its point, so that a pin there does not hide its head
_TORQUE_RADIUS = 4.6
_RIM = np.exp(1j * np.linspace(0, math.tau, 33))
_IS_DARK = np.arange(32) // 8 % 2 == 0  # the first and third quarters


def lifted(places: Plane | complex, height: float = 0.0) -> Points:
    flat = xy(np.asarray(places))
    return np.concatenate([flat, np.full((*flat.shape[:-1], 1), height)], axis=-1)


def polyline(places: Plane) -> Plane:
    """Its segments, shape (..., n − 1, 2)."""
    return np.stack([places[..., :-1], places[..., 1:]], axis=-1)


def turning_arrow(centre: complex, radius: float, sense: float, colour: str) -> Lines:
    """Three quarters of a circle, counter-clockwise if `sense` is positive."""
    way = math.copysign(1, sense)
    arc = centre + radius * np.exp(1j * (math.pi / 2 + way * np.linspace(-0.75, 0.75, 25) * math.pi))
    back = 0.5 * radius * (arc[-3] - arc[-1]) / abs(arc[-3] - arc[-1])
    head = arc[-1] + back * np.array([np.exp(0.5j), 0, np.exp(-0.5j)])
    return Lines(lifted(np.concatenate([polyline(arc), polyline(head)])), colour, 2.4, on_top=True)


def load_arrows(sketch: Sketch, placed: Placement, half_width: float) -> list[tuple[complex, complex]]:
    """The tail and the tip of each. The tip is where the force acts; a pure torque reaches to the top of its arc."""
    forces = [complex(*load.force) for load in sketch.loads]
    greatest, arrows = max(map(abs, forces), default=0.0), []
    for load, force in zip(sketch.loads, forces, strict=True):
        tip = complex(placed.get(load.link, AS_DRAWN).at(sketch.load_point(load)))
        if force:
            back = -force / abs(force) * (_SHORTEST + (_LONGEST - _SHORTEST) * abs(force) / greatest)
        else:
            back = 1j * _TORQUE_RADIUS
        arrows.append((tip + half_width * back, tip))
    return arrows


def marks(sketch: Sketch, placed: Placement, half_width: float) -> list[Item]:
    """Links that are not in `placed` are where they are drawn."""
    return [*_centres(sketch, placed, 1.15 * half_width), *_loads(sketch, placed, half_width)]


def _centres(sketch: Sketch, placed: Placement, radius: float) -> list[Item]:
    """The usual quartered circle."""
    heavy = [link for link, mass in sketch.masses.items() if mass.mass]
    if not heavy:
        return []
    centres = np.array([placed.get(link, AS_DRAWN).at(sketch.centre_of_mass(link)) for link in heavy])[:, None]
    rim = centres + radius * _RIM
    between = centres + 0.9 * radius * _RIM[:-1] * np.exp(1j * math.pi / 32)
    spokes = np.stack([centres + 0.15 * (between - centres), between], axis=-1)
    dark = np.concatenate([spokes[:, _IS_DARK], polyline(rim)], axis=1)
    return [
        Lines(lifted(spokes[:, ~_IS_DARK].reshape(-1, 2)), LIGHT.field, 2.4, on_top=True),
        Lines(lifted(dark.reshape(-1, 2)), LIGHT.text, 1.8, on_top=True),
    ]


def _loads(sketch: Sketch, placed: Placement, half_width: float) -> list[Item]:
    items = list[Item]()
    for load, (tail, tip) in zip(sketch.loads, load_arrows(sketch, placed, half_width), strict=True):
        force, words = math.hypot(*load.force), []
        if force:
            head = tip + _CLEARANCE * half_width * (tail - tip) / abs(tail - tip)
            items.append(Arrows(lifted(tail)[None], lifted(head)[None], LOAD_COLOUR, on_top=True))
        if force or not load.torque:
            words.append(f"{force:.6g} N")
        if load.torque:
            items.append(turning_arrow(tip, _TORQUE_RADIUS * half_width, load.torque, LOAD_COLOUR))
            words.append(f"{abs(load.torque):.5g} N·m")
        items.append(Caption(lifted(tail), ", ".join(words)))
    return items
