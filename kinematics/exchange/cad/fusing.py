"""Uniting a link's shapes into one sound solid."""

import io
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from OCP.BRepAlgoAPI import BRepAlgoAPI_Fuse
from OCP.BRepCheck import BRepCheck_Analyzer
from OCP.BRepGProp import BRepGProp
from OCP.collections import List_TopoDS_Shape
from OCP.GProp import GProp_GProps
from OCP.STEPControl import STEPControl_AsIs, STEPControl_Reader, STEPControl_Writer
from OCP.TopAbs import TopAbs_FACE, TopAbs_SOLID
from OCP.TopExp import TopExp_Explorer

from kinematics.basics.arrays import unit
from kinematics.exchange.cad.exact_solids import Shape, exact_solids
from kinematics.exchange.cad.struts import half_thickness, struts
from kinematics.exchange.solid_meshes import colour_of
from kinematics.model.shapes import Balls, Bars, Plate, Solid

_GROWTHS = 0.0, 0.002, 0.01, 0.03
"""Surfaces that only graze each other defeat a union. It is then tried with shapes thicker by up to these shares."""
_VOLUME_SLACK = 1e-3  # a share of a volume, for the error of its integral


class Fused(NamedTuple):
    solids: list[Shape]  # one, unless the shapes could not be united and are left to overlap
    colours: list[tuple[Shape, str]]  # of faces
    growth: float = 0.0  # that it took
    has_struts: bool = False

    def main_colour(self) -> str:
        """That of the greatest area."""
        areas: dict[str, float] = defaultdict(float)
        for face, colour in self.colours:
            properties = GProp_GProps()
            BRepGProp.SurfaceProperties_s(face, properties)
            areas[colour] += properties.Mass()
        return max(areas, key=areas.__getitem__)


class Union(NamedTuple):
    pieces: list[Shape]
    faces: list[list[Shape]]  # what is left of each shape's


def fused(solids: Sequence[Solid], scale: float) -> Fused:
    """Of solids of one item each, with their lengths multiplied by `scale`. Struts join those that are apart."""
    for growth in _GROWTHS if len(solids) > 1 else ():
        shares = growth * np.random.default_rng(0).uniform(0.1, 1, len(solids))
        grown = [_grown(solid, share) for solid, share in zip(solids, shares, strict=True)]
        union = _union(grown, scale)
        if union and len(union.pieces) > 1:
            grown += struts([_members(piece, grown, union) for piece in union.pieces])
            union = _union(grown, scale)
        if union and len(union.pieces) == 1 and _survives_a_file(union.pieces[0]):
            return Fused(union.pieces, _painted(grown, union.faces), growth, len(grown) > len(solids))
    shapes = exact_solids(solids, scale)
    return Fused(shapes, _painted(solids, [_within(shape, TopAbs_FACE) for shape in shapes]))


def _union(solids: Sequence[Solid], scale: float) -> Union | None:
    """None if the result cannot be right."""
    shapes = exact_solids(solids, scale)
    volumes = [_volume(shape) for shape in shapes]
    operation = BRepAlgoAPI_Fuse()
    operation.SetArguments(_listed(shapes[:1]))
    operation.SetTools(_listed(shapes[1:]))
    operation.SetUseOBB(True)
    operation.Build()
    if not operation.IsDone():
        return None
    operation.SimplifyResult()  # joins the faces that lie in one surface
    pieces = _within(operation.Shape(), TopAbs_SOLID)
    found = [_volume(piece) for piece in pieces]
    plausible = (1 - _VOLUME_SLACK) * max(volumes) <= sum(found) <= (1 + _VOLUME_SLACK) * sum(volumes)
    if not plausible or min(found) < (1 - _VOLUME_SLACK) * min(volumes):
        return None
    return Union(pieces, [list(_remains(operation, shape)) for shape in shapes])


def _remains(operation: Any, shape: Shape) -> Iterator[Shape]:
    for face in _within(shape, TopAbs_FACE):
        if not operation.IsDeleted(face):
            yield from list(operation.Modified(face)) or [face]


def _members(piece: Shape, solids: Sequence[Solid], union: Union) -> list[Solid]:
    """The solids that show on a piece."""
    own = _within(piece, TopAbs_FACE)
    pairs = zip(solids, union.faces, strict=True)
    return [solid for solid, faces in pairs if any(face.IsSame(each) for face in faces[:1] for each in own)]


def _painted(solids: Sequence[Solid], faces: Sequence[list[Shape]]) -> list[tuple[Shape, str]]:
    return [(face, colour_of(solid)) for solid, own in zip(solids, faces, strict=True) for face in own]


def _survives_a_file(solid: Shape) -> bool:
    """One that is valid here may still be read back wrongly, as where a ball just touches a face from inside."""
    if not BRepCheck_Analyzer(solid).IsValid():
        return False
    writer, reader, stream = STEPControl_Writer(), STEPControl_Reader(), io.BytesIO()
    writer.Transfer(solid, STEPControl_AsIs)
    writer.WriteStream(stream)
    reader.ReadStream("part", io.BytesIO(stream.getvalue()))
    if not reader.TransferRoots() or len(read := _within(reader.OneShape(), TopAbs_SOLID)) != 1:
        return False
    return BRepCheck_Analyzer(read[0]).IsValid() and abs(_volume(read[0]) / _volume(solid) - 1) < _VOLUME_SLACK


def _within(shape: Shape, kind: Any) -> list[Shape]:
    explorer, found = TopExp_Explorer(shape, kind), []
    while explorer.More():
        found.append(explorer.Current())
        explorer.Next()
    return found


def _listed(shapes: Iterable[Shape]) -> Any:
    own = List_TopoDS_Shape()
    for shape in shapes:
        own.Append(shape)
    return own


def _volume(shape: Shape) -> float:
    properties = GProp_GProps()
    BRepGProp.VolumeProperties_s(shape, properties)
    return float(properties.Mass())


def _grown(solid: Solid, share: float) -> Solid:
    """Thicker by a share of its thickness. A plate stays exact."""
    if isinstance(solid, Plate):
        return solid
    if isinstance(solid, Balls):
        return replace(solid, radius=(1 + share) * solid.radius)
    half = half_thickness(solid)
    beyond = share * half * unit(solid.end - solid.start)
    longer = replace(solid, start=solid.start - beyond, end=solid.end + beyond)
    if isinstance(longer, Bars):
        return replace(longer, width=longer.width + 2 * share * half, depth=longer.depth + 2 * share * half)
    return replace(longer, radius=(1 + share) * half)
