"""Rods, bars, balls and plates as exact solids in Open CASCADE."""

from typing import Any, TypeAlias

import numpy as np
from OCP.BRepBuilderAPI import BRepBuilderAPI_MakeEdge, BRepBuilderAPI_MakeFace, BRepBuilderAPI_MakeWire
from OCP.BRepPrimAPI import BRepPrimAPI_MakeBox, BRepPrimAPI_MakeCylinder, BRepPrimAPI_MakePrism, BRepPrimAPI_MakeSphere
from OCP.GC import GC_MakeArcOfCircle
from OCP.gp import gp_Ax2, gp_Dir, gp_Pnt, gp_Vec

from kinematics.basics.arrays import Array, cross, norm, perpendicular, unit
from kinematics.exchange.cad.outlines import rounded_outline
from kinematics.model.shapes import Balls, Plate, Rods, Solid
from kinematics.model.structure import Frame

Shape: TypeAlias = Any  # a TopoDS_Shape; the library has no types

_SKEW = unit(np.array([0.31, 0.53, 0.79]))  # a ball's axis, so that its poles and seam avoid what joins it


def exact_solid(solid: Solid, scale: float) -> Shape:
    """Of one item, with its lengths multiplied by `scale`."""
    if isinstance(solid, Plate):
        return _prism(solid, scale)
    if isinstance(solid, Balls):
        axes = _axes(scale * solid.centre[0], _SKEW, perpendicular(_SKEW))
        return BRepPrimAPI_MakeSphere(axes, scale * float(solid.radius)).Solid()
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
