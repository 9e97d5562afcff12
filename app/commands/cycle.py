"""Turn a linkage's crank through one cycle, for its motion, reactions and driving torque."""

import argparse
from pathlib import Path
from typing import Any

import numpy as np

from app import arguments
from app.commands._runs import drive_table
from app.commands._tables import table_text
from app.report import Report, table, unit_fields
from kinematics.analysis.assumptions import force_caveat, with_caveat
from kinematics.analysis.cycle import Cycle, bending_stress, bounded, cycle
from kinematics.analysis.cycle_tables import dyad_table, peak_line, pin_table, split_table
from kinematics.analysis.drive_summary import summarise_cycle
from kinematics.basics.arrays import norm
from kinematics.basics.units import Kind
from kinematics.machine.cranks import USUAL_RPM


def configure(parser: argparse.ArgumentParser) -> None:
    arguments.add_design(parser)
    parser.add_argument("--steps", type=int, default=360, metavar="N", help="steps in the cycle (default: 360)")
    speed = f"the crank's speed, counter-clockwise (default: the design's, or {USUAL_RPM:g})"
    parser.add_argument("--rpm", type=float, metavar="X", help=speed)
    parser.add_argument("--split", action="store_true", help="list the reactions' peaks along and across each link")
    parser.add_argument("--pin", metavar="DIAMETER,ARM", help="the pins' size, for bending (default: the design's)")
    parser.add_argument("--out", type=Path, metavar="OUT.csv", help="also write every quantity at every step")


def run(options: argparse.Namespace) -> Report:
    machine = arguments.machine_of(options.design)
    found = cycle(machine, options.steps, rpm=options.rpm)
    pins = found.linkage.spec.pins
    size = [pins.diameter, pins.arm] if pins else []
    if options.pin is not None:
        size = arguments.numbers(options.pin, "--pin")
        if len(size) != 2 or not 1e-30 < min(size) <= max(size) < 1e30:
            raise ValueError(f"--pin is {options.pin}; it needs a diameter and an arm, both above 0, such as 8,10.")
    stresses = {name: bending_stress(machine, pin.peak, *size) for name, pin in found.pins.items() if size}
    if options.out:
        found.save(options.out)
    return Report(_data(found, stresses), "" if options.json else _text(found, stresses, split=options.split))


def _data(found: Cycle, stresses: dict[str, float]) -> dict[str, Any]:
    travel, radian = found.travel, 1 / found.machine.units.scale(Kind.ANGLE)
    dyads = zip(found.linkage.dyads, found.transmission.T, strict=True)
    return {
        "time": found.time,
        "angle": found.angle * radian,
        "torque": found.torque,
        "shaking_force": found.shaking_force,
        "joints": {name: joint._asdict() | _split_fields(found, name) for name, joint in found.joints.items()},
        "links": {name: {k: v * radian for k, v in link._asdict().items()} for name, link in found.links.items()},
        "sliders": {name: slider._asdict() for name, slider in found.sliders.items()},
        "dyads": [{"kind": dyad.kind, "links": dyad.links, "transmission": angles * radian} for dyad, angles in dyads],
        "pins": {
            name: pin._asdict() | ({"stress": stresses[name]} if stresses else {}) for name, pin in found.pins.items()
        },
        "limits": [travel.lower * radian, travel.upper * radian] if travel.rocks else [],
        "dead_points": [angle * radian for angle in travel.dead],
        "drives": summarise_cycle(found).records(),
        "caveat": found.caveat,
        "force_caveat": force_caveat(found.machine),
        **unit_fields(found.machine),
    }


def _split_fields(found: Cycle, joint: str) -> dict[str, Any]:
    links = found.split.get(joint, {})
    return {part: {link: getattr(parts, part) for link, parts in links.items()} for part in ("along", "across")}


def _text(found: Cycle, stresses: dict[str, float], *, split: bool) -> str:
    units, linkage, angles = found.machine.units, found.linkage, found.machine.digits(Kind.ANGLE)
    torque = np.where(np.abs(found.torque) < 1e-12 * np.nan_to_num(np.abs(found.torque)).mean(), 0, found.torque)
    forces = [torque, norm(found.shaking_force), *(found.joints[name].load for name in found.pins)]
    steps = ([angles.number(at), *map(bounded, values)] for at, *values in zip(found.angle, *forces, strict=True))
    header = [f"angle ({units.angle})", "torque (N·m)", "shaking (N)", *(f"{name} (N)" for name in found.pins)]
    tables = [
        with_caveat(table(header, steps), found.caveat),
        table_text(dyad_table(found)) if linkage.dyads or linkage.graph.closed_form else "",
        table_text(pin_table(found, stresses)),
        table_text(split_table(found)) if split else "",
        drive_table(summarise_cycle(found)),
        f"{found.summary}\n{peak_line(found)}",
    ]
    return "\n\n".join(filter(None, tables))
