"""Rods, bars, balls and plates as exact solids in Open CASCADE."""

from collections.abc import Sequence
from typing import Any, TypeAlias

import numpy as np
from OCP.BRepBuilderAPI import BRepBuilderAPI_MakeEdge, BRepBuilderAPI_MakeFace, BRepBuilderAPI_MakeWire
from OCP.BRepPrimAPI import BRepPrimAPI_MakeBox, BRepPrimAPI_MakeCylinder, BRepPrimAPI_MakePrism, BRepPrimAPI_MakeSphere
from OCP.GC import GC_MakeArcOfCircle
from OCP.gp import gp_Ax2, gp_Dir, gp_Pnt, gp_Vec

from kinematics.basics.arrays import EZ, Array, Points, cross, norm, perpendicular, unit
from kinematics.exchange.cad.outlines import rounded_outline
from kinematics.exchange.cad.struts import half_thickness
from kinematics.model.drawing.sketch import nearest_on
from kinematics.model.shapes import Balls, Bars, Plate, Rods, Solid
from kinematics.model.structure import Frame

Shape: TypeAlias = Any  # a TopoDS_Shape; the library has no types

_AROUND = np.array([(np.cos(angle), np.sin(angle)) for angle in np.radians(np.arange(360))])


def exact_solids(solids: Sequence[Solid], scale: float) -> list[Shape]:
    """Of one item each, with their lengths multiplied by `scale`."""
    return [_ball(solid, solids, scale) if isinstance(solid, Balls) else _flat_ended(solid, scale) for solid in solids]


def _ball(ball: Balls, among: Sequence[Solid], scale: float) -> Shape:
    """A pole is buried in another solid if it can be. With both poles bare, a reader may miss the ball's holes."""
    centre, others = ball.centre[0], [solid for solid in among if solid is not ball]
    ways = unit(np.array([EZ, *(way for solid in others for way in _ways_into(solid, centre))]))
    ways = ways[norm(ways) > 0]
    depths = [_depths(solid, centre + ball.radius * ways) for solid in others]
    pole = ways[np.max(depths, axis=0).argmax()] if others else EZ
    axes = _axes(scale * centre, pole, perpendicular(pole))
    return BRepPrimAPI_MakeSphere(axes, scale * float(ball.radius)).Solid()


def _ways_into(solid: Solid, point: Points) -> list[Points]:
    if isinstance(solid, Balls):
        return [solid.centre[0] - point]
    if isinstance(solid, Plate):
        middle = solid.position + solid.rotation @ [*solid.corners.mean(axis=0), (solid.bottom + solid.top) / 2]
        return [solid.rotation[:, 2], -solid.rotation[:, 2], middle - point]
    start, end = solid.start[0], solid.end[0]
    return [end - start, start - end, nearest_on(start, end, point) - point]


def _depths(solid: Solid, points: Points) -> Array:
    """How far inside a solid each point is, or less, and negative outside it."""
    if isinstance(solid, Balls):
        return solid.radius - norm(points - solid.centre)
    if isinstance(solid, Plate):
        own = Frame(solid.position, solid.rotation).local(points)
        inside = solid.border + ((_AROUND @ solid.corners.T).max(axis=1) - own[:, :2] @ _AROUND.T).min(axis=1)
        return np.asarray(np.min([inside, own[:, 2] - solid.bottom, solid.top - own[:, 2]], axis=0))
    along, offsets = unit(solid.end[0] - solid.start[0]), points - solid.start
    sides = half_thickness(solid) - norm(cross(offsets, along))
    return np.asarray(np.min([sides, offsets @ along, (solid.end - points) @ along], axis=0))


def _flat_ended(solid: Rods | Bars | Plate, scale: float) -> Shape:
    if isinstance(solid, Plate):
        return _prism(solid, scale)
    start, run = scale * solid.start[0], scale * (solid.end[0] - solid.start[0])
    along, length = unit(run), float(norm(run))
    if isinstance(solid, Rods):
        axes = _axes(start, along, perpendicular(along))
        return BRepPrimAPI_MakeCylinder(axes, scale * float(solid.radius), length).Solid()
    width, depth = scale * float(solid.width), scale * float(solid.depth)
    sideways = unit(cross(along, solid.across[0]))
    across = cross(sideways, along)
    corner = start - (width * across + depth * sideways) / 2
    return BRepPrimAPI_MakeBox(_axes(corner, along, across), width, depth, length).Solid()


def _prism(plate: Plate, scale: float) -> Shape:
    def point(flat: Array) -> Any:
        return gp_Pnt(*scale * Frame(plate.position, plate.rotation).at(np.append(flat, plate.bottom)))

    arcs, wire = rounded_outline(plate.corners, plate.border), BRepBuilderAPI_MakeWire()
    for arc, following in zip(arcs, [*arcs[1:], arcs[0]], strict=True):
        curve = GC_MakeArcOfCircle(point(arc.start), point(arc.middle), point(arc.end)).Value()
        wire.Add(BRepBuilderAPI_MakeEdge(curve).Edge())
        if norm(following.start - arc.end) > 1e-9 * plate.border:  # a disc has no straight edges
            wire.Add(BRepBuilderAPI_MakeEdge(point(arc.end), point(following.start)).Edge())
    rise = gp_Vec(*scale * (plate.top - plate.bottom) * plate.rotation[:, 2])
    return BRepPrimAPI_MakePrism(BRepBuilderAPI_MakeFace(wire.Wire(), True).Face(), rise).Shape()


def _axes(origin: Array, z: Array, x: Array) -> Any:
    return gp_Ax2(gp_Pnt(*origin), gp_Dir(*z), gp_Dir(*x))
