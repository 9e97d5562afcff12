"""The least circle round a machine, seen from above."""

from itertools import combinations

import numpy as np

from kinematics.basics.arrays import Array
from kinematics.machine.machine import Configuration
from kinematics.model.interference.solids import solids_of
from kinematics.solvers.distances.solids import Solid

_RIM = np.exp(2j * np.pi * np.arange(72) / 72)  # a round edge is then short by at most 0.1% of its own radius
_RING = np.column_stack([_RIM.real, _RIM.imag])
_ON_CIRCLE = 1 + 1e-10


def footprint(c: Configuration) -> float:
    """The diameter, round every body's shape and any obstacle that it carries."""
    size = c.machine.family.size
    solids = solids_of(c.machine.bodies.parts(c.state, c.q), size)
    return 2 * size * least_circle(np.concatenate([_outline(each) for each in solids]))[1]


def _outline(solid: Solid) -> Array:
    """Points (n, 2) whose hull is its shadow."""
    if solid.ball:
        ring: Array = solid.centre[:2] + solid.ball * _RING
        return ring
    section = (solid.corners[:, None] + solid.border * _RING[: None if solid.border else 1]).reshape(-1, 2)
    outline: Array = (solid.ends[:, None, :2] + section @ solid.axes[:2, :2].T).reshape(-1, 2)
    return outline


def least_circle(points: Array) -> tuple[complex, float]:
    """Its centre and radius. Two or three points fix it; the furthest outside joins them until none is."""
    places = points[:, 0] + 1j * points[:, 1]
    fixing, centre, radius = [complex(places[0])], complex(places[0]), 0.0
    while abs((furthest := complex(places[np.abs(places - centre).argmax()])) - centre) > radius * _ON_CIRCLE:
        choices = [[*some, furthest] for count in (1, 2) for some in combinations(fixing, count)]
        centres = [_centre(*each) for each in choices]
        radii = [max(abs(place - each) for place in (*fixing, furthest)) for each in centres]
        best = int(np.argmin(radii))
        if radii[best] <= radius:  # only rounding is left
            break
        fixing, centre, radius = choices[best], centres[best], radii[best]
    return centre, radius


def _centre(first: complex, second: complex, third: complex | None = None) -> complex:
    """Of the least circle through them. Three in a line have none, and count as two."""
    ratio = 0j if third is None or first == second else (third - first) / (second - first)
    if not ratio.imag:
        return (first + second) / 2
    return first + (second - first) * (ratio - abs(ratio) ** 2) / (2j * ratio.imag)
