"""Slender bars that join up a link whose shapes do not all touch, such as a linkage's ground pivots."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from kinematics.basics.arrays import Array, Points, norm, unit
from kinematics.exchange.cad.outlines import convex_hull, depth_inside
from kinematics.model.shapes import Balls, Bars, Finish, Plate, Rods, Solid
from kinematics.model.structure import Frame

_SLENDER = 0.6  # a strut's radius, as a share of the depth at which its ends are buried
_ALONG_A_BAR = 9  # places at which a strut may start


class Cores(NamedTuple):
    """Points inside some solids, and how deep each is."""

    points: Points
    depths: Array


def half_thickness(solid: Solid) -> float:
    if isinstance(solid, Plate):
        return min((solid.top - solid.bottom) / 2, solid.border)
    return min(float(solid.width), float(solid.depth)) / 2 if isinstance(solid, Bars) else float(solid.radius)


def struts(pieces: Sequence[Sequence[Solid]]) -> list[Rods]:
    """The shortest that join all the pieces, each of which is some solids that touch: a minimum spanning tree."""
    every = _cores([solid for piece in pieces for solid in piece], np.empty((0, 3))).points
    (joined, *apart), found = (_cores(piece, every) for piece in pieces), []
    while apart:
        gaps = [norm(joined.points[:, None] - each.points) for each in apart]
        nearest = int(np.argmin([each.min() for each in gaps]))
        here, there = np.unravel_index(gaps[nearest].argmin(), gaps[nearest].shape)
        other = apart.pop(nearest)
        radius = _SLENDER * float(min(joined.depths[here], other.depths[there]))
        found.append(Rods(joined.points[here][None], other.points[there][None], radius, Finish.STEEL))
        joined = Cores(np.vstack([joined.points, other.points]), np.append(joined.depths, other.depths))
    return found


def _cores(solids: Sequence[Solid], others: Points) -> Cores:
    each = [_core(solid, others) for solid in solids]
    depths = np.repeat([half_thickness(solid) for solid in solids], [len(points) for points in each])
    return Cores(np.concatenate(each), depths)


def _core(solid: Solid, others: Points) -> Points:
    """Points of a solid's middle. A plate's are its corners, and those right above or below the `others`."""
    if isinstance(solid, Balls):
        return solid.centre
    if isinstance(solid, Plate):
        frame, hull = Frame(solid.position, solid.rotation), convex_hull(solid.corners, solid.border)
        flat = np.array([*hull, *(point for point in frame.local(others)[:, :2] if depth_inside(hull, point))])
        return frame.in_base(np.column_stack([flat, np.full(len(flat), (solid.bottom + solid.top) / 2)]))
    run = solid.end[0] - solid.start[0]
    inset = min(half_thickness(solid), float(norm(run)) / 2) * unit(run)
    return np.linspace(solid.start[0] + inset, solid.end[0] - inset, _ALONG_A_BAR)
