"""Give the rates, Jacobians, drive forces and mobility at a pose."""

import argparse
from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

import numpy as np

from app import arguments
from app.commands._options import add_pose, configuration_of, names
from app.commands._platform_load import add_load, load_of
from app.report import Report, configuration_fields, table, unit_fields
from kinematics import Configuration, NoAnswer
from kinematics.analysis.assumptions import holding_caveat, holding_friction, with_caveat
from kinematics.analysis.cables import cable_tensions, slack_cables, tension_line
from kinematics.analysis.forces import force_unit
from kinematics.analysis.mobility import formula_text, mobility
from kinematics.analysis.velocity import (
    LOAD,
    TWIST,
    forward_velocity,
    held_drives,
    holding_forces,
    inverse_velocity,
    written_jacobians,
)
from kinematics.basics.arrays import Array
from kinematics.basics.units import figure

_Section = tuple[dict[str, Any], str]


def configure(parser: argparse.ArgumentParser) -> None:
    add_pose(parser)
    given = parser.add_mutually_exclusive_group()
    given.add_argument("--q-rate", metavar="LIST", help="every drive's rate, in the design's units per second")
    given.add_argument(
        "--rate", metavar="NAME=VALUE,...", help="rates of pose coordinates, or else of vx, vy, vz, wx, wy and wz"
    )
    parser.add_argument("--hold", metavar="NAMES", help="spare drives that stay still, or 'none' for least norm")
    add_load(parser)
    parser.add_argument(
        "--weight", action="store_true", help="add the weight of the payload and the links, and the design's loads"
    )


def run(options: argparse.Namespace) -> Report:
    c = configuration_of(options)
    held = None if options.hold is None else names(options.hold, c.machine.family.drives)
    hold = None if held is None else [name for name in held if name != "none"]
    sections = []
    if options.q_rate is not None or options.rate is not None:
        sections.append(_rates(c, options, hold))
    if options.load is not None or options.weight:
        sections.append(_forces(c, options))
    jacobians, counted = _jacobians(c, held_drives(c, hold)), _mobility(c)
    payload = [] if options.weight else _payload_forces(c)
    data = configuration_fields(c) | unit_fields(c.machine)
    for fields, _ in (*payload, *sections, jacobians, counted):
        data |= fields
    shown = sections or [jacobians]
    friction = holding_friction(c.machine) if "caveat" in data else ""
    texts = *(text for _, text in (*shown, *payload)), friction, counted[1]
    return Report(data, "\n\n".join(filter(None, texts)))


def _rates(c: Configuration, options: argparse.Namespace, hold: Sequence[str] | None) -> _Section:
    machine, family = c.machine, c.machine.family
    if options.q_rate is not None:
        found = forward_velocity(c, arguments.vector(options.q_rate, "--q-rate", machine, family.drives))
    else:
        found = inverse_velocity(c, arguments.named(options.rate, "--rate", machine, family.pose + TWIST), hold=hold)
    data, texts = {}, []
    for name, coordinates in (("q_rate", family.drives), ("pose_rate", family.pose), ("twist", TWIST)):
        data[name] = getattr(found, name) / machine.units.scales(coordinates)
        header = [f"{each.name} ({getattr(machine.units, each.kind)}/s)" for each in coordinates]
        texts.append(table(header, [[f"{value:z.6g}" for value in data[name]]]))
    if family.redundant:
        data["rate_misfit"] = misfit = found.misfit / machine.units.scales(family.drives)
        if misfit.any():
            texts.append(
                f"The rates given disagree. These are the nearest that agree, up to {np.abs(misfit).max():.3g} away."
            )
    return data, "\n\n".join(texts)


def _forces(c: Configuration, options: argparse.Namespace) -> _Section:
    forces = holding_forces(c, load_of(options), weight=options.weight)
    caveat = holding_caveat(c.machine, weight=options.weight)
    return {"force": forces, "caveat": caveat} | _cable_fields(c, forces, ""), _force_table(c, forces, caveat)


def _payload_forces(c: Configuration) -> list[_Section]:
    """What holds the machine still by itself, if it has any mass or load and the pose is not singular."""
    bodies = c.machine.bodies
    if not (bodies.moving_mass or bodies.applied_loads):
        return []
    try:
        forces = holding_forces(c, np.zeros(len(LOAD)), weight=True)
    except NoAnswer:
        return []
    held = f"the {'moving mass' if bodies.masses else 'payload'} of {bodies.moving_mass:g} kg"
    held += " and the design's loads" if bodies.applied_loads else ""
    caveat = holding_caveat(c.machine)
    title = f"To hold {held}, which --weight adds to a --load:"
    fields = {"payload_force": forces, "payload_caveat": caveat, "caveat": caveat}
    fields |= _cable_fields(c, forces, "payload_")
    return [(fields, f"{title}\n{_force_table(c, forces, caveat)}")]


def _force_table(c: Configuration, forces: Array, caveat: str) -> str:
    header = [f"{drive.name} ({force_unit(drive)})" for drive in c.machine.family.drives]
    text = with_caveat(table(header, [[f"{value:z.6g}" for value in forces]]), caveat)
    return f"{text}\n{tension_line(c.machine, forces)}".rstrip()


def _cable_fields(c: Configuration, forces: Array, prefix: str) -> dict[str, Any]:
    if not c.machine.bodies.has_cables:
        return {}
    return {f"{prefix}tension": cable_tensions(c.machine, forces), f"{prefix}slack": slack_cables(c.machine, forces)}


def _jacobians(c: Configuration, held: tuple[int, ...]) -> _Section:
    matrices, units = written_jacobians(c, held), c.machine.units
    texts = []
    for matrix in matrices:
        cells = [[figure(value) if np.isfinite(value) else "unbounded" for value in line] for line in matrix.values]
        rows = ([row.name, *line] for row, line in zip(matrix.rows, cells, strict=True))
        header = ["", *(column.name for column in matrix.columns)]
        texts.append(f"{matrix.title} ({units.length}, {units.angle})\n{table(header, rows, text_columns=1)}")
    return {"jacobians": {matrix.name: matrix.values for matrix in matrices}}, "\n\n".join(texts)


def _mobility(c: Configuration) -> _Section:
    found = mobility(c)
    lines = [f"{chain.name}, by formula: {formula_text(chain)}" for chain in c.machine.family.topology]
    return {"mobility": asdict(found)}, "\n".join([*lines, f"By rank: {found.summary}"])
