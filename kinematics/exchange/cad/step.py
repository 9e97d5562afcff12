"""A STEP assembly (AP214) with one part for each link, at the present pose."""

import io
import re
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

from kinematics.analysis.result import Progress
from kinematics.basics.arrays import norm
from kinematics.basics.errors import NoAnswer, listed
from kinematics.basics.extras import needing_extra
from kinematics.exchange.cad.components import NEGLIGIBLE, components, span_ends, unused_name
from kinematics.exchange.snapshot import Snapshot
from kinematics.machine.machine import Configuration
from kinematics.model.colours import rgb
from kinematics.model.shapes import Solid
from kinematics.model.structure import FIXED_FRAME, Frame

with needing_extra("cad", "Open CASCADE", "STEP export"):
    from OCP.APIHeaderSection import APIHeaderSection_MakeHeader
    from OCP.BRep import BRep_Builder
    from OCP.gp import gp_Ax3, gp_Dir, gp_Pnt, gp_Trsf
    from OCP.IFSelect import IFSelect_RetDone
    from OCP.Message import Message
    from OCP.Quantity import Quantity_Color, Quantity_TOC_sRGB
    from OCP.STEPCAFControl import STEPCAFControl_Writer
    from OCP.TCollection import TCollection_ExtendedString, TCollection_HAsciiString
    from OCP.TDataStd import TDataStd_Name
    from OCP.TDocStd import TDocStd_Document
    from OCP.TopLoc import TopLoc_Location
    from OCP.TopoDS import TopoDS_Compound
    from OCP.XCAFDoc import XCAFDoc_ColorSurf, XCAFDoc_DocumentTool

    from kinematics.exchange.cad.fusing import Fused, fused

_MILLIMETRE = 1e-3  # the file's unit, which every CAD program takes and converts to its own
_ONE_WRITER = threading.Lock()  # the library's translator and its messages are global
_SCHEMATIC = (
    "The joints' centres and axes are exact. The shapes round them are schematic, as in the viewport: they have no "
    "holes, and overlap at the joints."
)


def write(work: Snapshot, stem: str, progress: Progress) -> tuple[bytes, list[str]]:
    machine = work.configuration.machine
    scale, placed = machine.units.metres / _MILLIMETRE, _placed_solids(work.configuration)
    total, done = sum(len(solids) for _, solids in placed.values()), 0
    parts: dict[str, tuple[Frame, Fused]] = {}
    with _ONE_WRITER, _silence():
        for name, (frame, solids) in placed.items():
            if solids:
                parts[name] = Frame(scale * frame.position, frame.rotation), fused(solids, scale)
                done += len(solids)
                progress(0.9 * done / total)
        contents = _written(_assembly(unused_name(machine.name or stem, parts), parts), stem)
    shapeless = [name for name in placed if name not in parts]
    return contents, _notes({name: part for name, (_, part) in parts.items()}, shapeless)


def _placed_solids(c: Configuration) -> dict[str, tuple[Frame, list[Solid]]]:
    """Each link and fixed obstacle: where its own frame is now, and its solids in that frame."""
    machine, bodies = c.machine, c.machine.bodies
    moves, near = bodies.link_displacements(c.state, c.q), NEGLIGIBLE * machine.family.size
    placed = {link: (moves[link].then(drawn), solids) for link, (drawn, solids) in components(machine).items()}
    for span in bodies.spans:
        start, end = span_ends(span, moves)
        is_pin = machine.family.planar and norm((end - start)[:2]) < near
        if (span.solid or is_pin) and norm(end - start) > near:
            frame, solids = placed[span.links[1]]
            solids.append(replace(span.rod, start=frame.local(start[None]), end=frame.local(end[None])))
    for name, solids in bodies.obstacles.items():
        placed[unused_name(name, placed)] = FIXED_FRAME, solids
    return placed


def _assembly(title: str, parts: dict[str, tuple[Frame, Fused]]) -> Any:
    document = TDocStd_Document(TCollection_ExtendedString("XmlXCAF"))
    XCAFDoc_DocumentTool.SetLengthUnit_s(document, _MILLIMETRE)
    shapes = XCAFDoc_DocumentTool.ShapeTool_s(document.Main())
    paints = XCAFDoc_DocumentTool.ColorTool_s(document.Main())
    root = shapes.NewShape()
    _name(root, title)
    for name, (frame, part) in parts.items():
        label = shapes.AddShape(part.solids[0] if len(part.solids) == 1 else _compound(part.solids), False)
        _name(label, name)
        _name(shapes.AddComponent(root, label, _location(frame)), name)
        main = part.main_colour()
        paints.SetColor(label, _colour(main), XCAFDoc_ColorSurf)
        for face, colour in part.colours:
            if colour != main and not (own := shapes.AddSubShape(label, face)).IsNull():
                paints.SetColor(own, _colour(colour), XCAFDoc_ColorSurf)
    shapes.UpdateAssemblies()
    return document


def _written(document: Any, stem: str) -> bytes:
    writer, stream = STEPCAFControl_Writer(), io.BytesIO()
    transferred = writer.Transfer(document)
    header = APIHeaderSection_MakeHeader(writer.ChangeWriter().Model())
    header.SetName(TCollection_HAsciiString(_encoded(stem)))
    header.SetOriginatingSystem(TCollection_HAsciiString("Strutwork"))
    for leave_blank in (header.SetAuthorValue, header.SetOrganizationValue):
        leave_blank(1, TCollection_HAsciiString(""))
    if not transferred or writer.WriteStream(stream) != IFSelect_RetDone:
        raise NoAnswer("Open CASCADE could not write these shapes. A glTF file (.glb) holds them as triangles.")
    return stream.getvalue()


@contextmanager
def _silence() -> Iterator[None]:
    """The library prints its statistics on standard output, where they would spoil a command's JSON."""
    messenger = Message.DefaultMessenger_s()
    printers = list(messenger.Printers())
    for printer in printers:
        messenger.RemovePrinter(printer)
    try:
        yield
    finally:
        for printer in printers:
            messenger.AddPrinter(printer)


def _name(label: Any, name: str) -> None:
    TDataStd_Name.Set_s(label, TCollection_ExtendedString(_encoded(name)))


def _encoded(text: str) -> str:
    """A STEP file holds only printable ASCII. Anything else goes as its code, and so does a backslash."""
    line = " ".join(text.split())
    return re.sub(
        r"[^ -\[\]-~]+", lambda run: f"\\X2\\{run[0].encode('utf-16-be', 'replace').hex().upper()}\\X0\\", line
    )


def _colour(colour: str) -> Any:
    return Quantity_Color(*rgb(colour), Quantity_TOC_sRGB)


def _compound(solids: list[Any]) -> Any:
    builder, compound = BRep_Builder(), TopoDS_Compound()
    builder.MakeCompound(compound)
    for solid in solids:
        builder.Add(compound, solid)
    return compound


def _location(frame: Frame) -> Any:
    x, _, z = frame.rotation.T
    move = gp_Trsf()
    move.SetDisplacement(gp_Ax3(), gp_Ax3(gp_Pnt(*frame.position), gp_Dir(*z), gp_Dir(*x)))
    return TopLoc_Location(move)


def _notes(parts: dict[str, Fused], shapeless: list[str]) -> list[str]:
    notes = [_SCHEMATIC]
    if apart := [name for name, part in parts.items() if part.has_struts]:
        notes.append(f"The shapes of {listed(apart)} do not all touch, so slender struts join them into one solid.")
    if grown := {name: part.growth for name, part in parts.items() if part.growth}:
        most = max(grown.values())
        notes.append(f"So that they unite, the bars and balls of {listed(grown)} are up to {most:.1%} thicker.")
    if loose := [name for name, part in parts.items() if len(part.solids) > 1]:
        notes.append(f"The shapes of {listed(loose)} could not be united, and are solids that overlap.")
    if shapeless:
        notes.append(f"Left out, for want of a shape: {listed(shapeless)}.")
    return notes
