"""Turn a linkage's crank through one cycle, for its motion, reactions and driving torque."""

import argparse
from pathlib import Path
from typing import Any

import numpy as np

from app import arguments
from app.commands._runs import drive_table
from app.report import Report, table, unit_fields
from kinematics.analysis.assumptions import force_caveat, with_caveat
from kinematics.analysis.cycle import Cycle, bending_stress, bounded, cycle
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


def _split_table(found: Cycle) -> str:
    header = ["pin", "on link", "peak tension (N)", "peak compression (N)", "peak across (N)"]
    rows = ([*names, *map(bounded, peaks)] for names, peaks in found.split_peaks.items())
    return with_caveat(table(header, rows, text_columns=2), found.caveat)


def _text(found: Cycle, stresses: dict[str, float], *, split: bool) -> str:
    units, linkage = found.machine.units, found.linkage

    def angle(value: float) -> str:
        return found.machine.digits(Kind.ANGLE).number(value)

    shaking = bounded(found.peak_shaking_force, "N")
    peaks = f"Peak torque {bounded(found.peak_torque, 'N·m')}; peak shaking force {shaking}"
    dyads = (
        [str(number), dyad.kind, ", ".join(dyad.links), *map(angle, ends)]
        for number, (dyad, ends) in enumerate(zip(linkage.dyads, found.transmission_range, strict=True), 1)
    )
    pins = (
        [name, bounded(pin.peak), bounded(pin.mean), *([bounded(stresses[name] / 1e6)] if stresses else [])]
        for name, pin in found.pins.items()
    )
    torque = np.where(np.abs(found.torque) < 1e-12 * np.nan_to_num(np.abs(found.torque)).mean(), 0, found.torque)
    forces = [torque, norm(found.shaking_force), *(found.joints[name].load for name in found.pins)]
    steps = ([angle(at), *map(bounded, values)] for at, *values in zip(found.angle, *forces, strict=True))
    tables = [
        with_caveat(
            table([f"angle ({units.angle})", "torque (N·m)", "shaking (N)", *(f"{n} (N)" for n in found.pins)], steps),
            found.caveat,
        ),
        table(["dyad", "kind", "links", f"transmission from ({units.angle})", "to"], dyads, text_columns=3)
        if linkage.dyads or linkage.graph.closed_form
        else "",
        with_caveat(
            table(["pin", "peak (N)", "mean (N)", *["bending (MPa)"] * bool(stresses)], pins, text_columns=1),
            found.caveat,
        ),
        _split_table(found) if split else "",
        drive_table(summarise_cycle(found)),
        f"{found.summary}\n{with_caveat(peaks, force_caveat(found.machine))}.",
    ]
    return "\n\n".join(filter(None, tables))
