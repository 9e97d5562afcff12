"""Putting the header together, under a comment on how to use it."""

import re
import textwrap
from collections.abc import Sequence
from importlib.resources import files

import numpy as np

from kinematics.analysis.result import Progress
from kinematics.basics.errors import listed
from kinematics.basics.units import Kind
from kinematics.exchange.c_code.model import ControllerModel
from kinematics.exchange.c_code.tables import Tables
from kinematics.exchange.c_code.text import commented, identifier
from kinematics.exchange.snapshot import Snapshot
from kinematics.model.family import Coordinate
from kinematics.model.structure import UNLIMITED

_WIDTH = 116
_SINGULAR = 1e-6  # a margin at home from which the C cannot start


def write(work: Snapshot, stem: str, progress: Progress) -> tuple[bytes, list[str]]:
    model, name = ControllerModel(work.configuration.machine, work.configuration.held), identifier(stem)
    progress(0.8)
    tables, notes, guard = Tables(model, name), _notes(model), f"{name.upper()}_STRUTWORK_H"
    solver = ["vectors", "equations", "newton", *["legs"] * bool(model.legs), "moves"]
    parts = [
        _top_comment(model, name, notes),
        f"#ifndef {guard}\n#define {guard}\n\n#include <math.h>\n",
        tables.counts(),
        _source("types.h", name),
        tables.constants(),
        *(_source(f"{part}.h", name) for part in solver),
        f"#endif /* {guard} */\n",
    ]
    renamed = [f"The names start with {name}, since C does not allow {stem!r}."] * (name != stem)
    return "\n".join(parts).encode(), renamed + notes


def _source(file: str, name: str) -> str:
    text = files(__package__).joinpath("source", file).read_text(encoding="utf-8")
    return re.sub(r"\b(rig|RIG)_", lambda found: f"{name if found[1] == 'rig' else name.upper()}_", text)


def _notes(model: ControllerModel) -> list[str]:
    machine, limits, home = model.machine, model.machine.limits, model.machine.home
    timed = limits.rate, limits.acceleration, limits.force, limits.pose_rate, limits.pose_acceleration
    unchecked = ["collisions" + ("" if limits.body_gap is None else " and limits.body_gap")]
    unchecked += dict.fromkeys(f"limits.{each.group or each.name}" for each in model.unchecked)
    unchecked += ["the limits of rates, accelerations and forces"] * any(np.isfinite(each).any() for each in timed)
    unchecked += ["whether the cables stay taut"] * machine.bodies.has_cables
    notes = [f"The code does not check {'; '.join(unchecked)}."]
    if model.held:
        held = listed(machine.family.drives[index].name for index in model.held)
        notes.append(f"The inverse holds {held}. Only the forward move changes a held drive.")
    if home.forward_margin < _SINGULAR:
        notes.append("Home is at a singularity, so the forward move cannot start there. Give the design another home.")
    if home.inverse_margin < _SINGULAR and not model.legs:
        notes.append("At home the pose does not settle the drives, so the inverse cannot start there. Move them first.")
    if not home.within_limits:
        notes.append("Home is beyond a limit. Moves may stay there or come back, but go no further.")
    return notes


def _top_comment(model: ControllerModel, name: str, notes: Sequence[str]) -> str:
    machine, family = model.machine, model.machine.family
    roles = dict.fromkeys(model.held, "held by the inverse") | dict.fromkeys(family.redundant, "redundant")
    lines = [
        *_wrapped(f"{machine.name}: kinematics for a controller, written by Strutwork."),
        "",
        *_source("usage.txt", name).splitlines(),
        "",
        f"Units: {machine.units.length} for lengths, and radians for angles.",
        *_wrapped(_pose_convention(model)),
        "",
        *_listing(model, "q", family.drives, machine.limits.drive_ranges.tolist(), roles),
        "",
        *_listing(model, "pose", family.pose, machine.limits.pose_ranges.tolist(), {}),
        "",
        *(line for note in notes for line in _wrapped(note)),
    ]
    return "/* " + "\n".join(f" * {line}".rstrip() for line in lines)[3:] + "\n */\n"


def _wrapped(text: str) -> list[str]:
    return textwrap.wrap(commented(text), _WIDTH)


def _pose_convention(model: ControllerModel) -> str:
    family, chain = model.machine.family, model.chain
    subject = "the tool" if family.has_tool else f"the body {model.structure.output}"
    frame = "the design's work frame" if model.machine.design.get(("frame",)) else "the base frame"
    names = dict(zip(model.pose_names, (each.name for each in family.pose), strict=True))
    axes = zip(model.structure.order, chain.angles, strict=False)
    rotation = " ".join(f"R{axis}({names.get(angle, '...')})" for axis, angle in axes)
    pivot = " The angles turn it about the design's pivot." * bool(family.pose_pivot.any())
    placed = f"The pose is that of {subject}, in {frame}" + (f", with the rotation {rotation}." if rotation else ".")
    return placed + pivot if chain.nodes else "The pose is given by joints' readings."


def _listing(
    model: ControllerModel, array: str, of: Sequence[Coordinate], ranges: list[list[float]], roles: dict[int, str]
) -> list[str]:
    width, lines = max(len(each.name) for each in of), []
    for index, (each, (least, most)) in enumerate(zip(of, ranges, strict=True)):
        unit = model.machine.units.length if each.kind is Kind.LENGTH else "rad"
        extent = unit if (least, most) == UNLIMITED else f"{least:.7g} to {most:.7g} {unit}"
        role = f"; {roles[index]}" if index in roles else ""
        lines.append(
            f"    {array}[{index}]  {commented(each.name):<{width}}  {commented(each.meaning)} ({extent}{role})"
        )
    return lines
