"""Give the compliance, the deflection under a load and the natural frequencies at a pose, and map them."""

import argparse
from typing import Any

from app import arguments
from app.commands._options import add_pose, configuration_of, names
from app.commands._platform_load import add_load, load_of
from app.commands._tables import table_text
from app.report import Report, configuration_fields, progress_line, table, unit_fields
from kinematics import Configuration
from kinematics.analysis.assumptions import with_caveat
from kinematics.analysis.slices import TICKS
from kinematics.analysis.stiffness import Stiffness, stiffness, stiffness_map, wording
from kinematics.basics.arrays import Array
from kinematics.model.family import Changes

_Section = tuple[dict[str, Any], str]


def configure(parser: argparse.ArgumentParser) -> None:
    add_pose(parser)
    add = parser.add_argument
    add("--drives", metavar="LIST", help="the drives' stiffness in N/m or N·m/rad, in place of the design's")
    add("--rods", metavar="N/M", help="every rod's axial stiffness or NAME=VALUE,..., in place of the design's")
    add_load(parser)
    add("--at-tool", action="store_true", help="apply the load, and give the deflection, at the tool")
    add("--weight", action="store_true", help="add the weight of the payload and the links, and the design's loads")
    add("--map", action="store_true", help="also map the figures over a slice of the workspace")
    add("--axes", metavar="NAMES", help="the two pose coordinates of that map (default: x,y or the last two)")
    add("--grid", type=int, metavar="N", help=f"its samples each way (default: {TICKS})")


def run(options: argparse.Namespace) -> Report:
    c, load = _with_stiffness(configuration_of(options), options), load_of(options)
    found = stiffness(c)
    sections = [_compliance(found), _frequencies(found)]
    if options.load is not None or options.weight:
        sections.append(_deflection(found, load, options))
    if options.map or options.axes is not None or options.grid is not None:
        sections.append(_map(c, load, options))
    sections.append(({"notes": c.machine.notes}, "\n".join(c.machine.notes)))
    data = configuration_fields(c) | unit_fields(c.machine)
    for fields, _ in sections:
        data |= fields
    return Report(data, "\n\n".join(text for _, text in sections if text))


def _with_stiffness(c: Configuration, options: argparse.Namespace) -> Configuration:
    changes: Changes = {}
    if options.drives is not None:
        changes["stiffness", "drives"] = arguments.numbers(options.drives, "--drives")
    if options.rods is not None and "=" in options.rods:
        changes["stiffness", "rods"] = dict(arguments.pairs(options.rods, "--rods"))
    elif options.rods is not None:
        values = arguments.numbers(options.rods, "--rods")
        if len(values) != 1:
            raise ValueError(f"--rods has {len(values)} values. Give one for all the rods, or name=value for each.")
        changes["stiffness", "rods"] = values[0]
    return Configuration(c.machine.edited(changes), c.state, c.q, c.pose, c.held) if changes else c


def _compliance(found: Stiffness) -> _Section:
    caveat = wording.caveat(found.configuration.machine)
    texts = [
        f"{with_caveat(title, caveat)}\n{table_text(each)}" for title, each in wording.compliance_tables(found).items()
    ]
    keys = "compliance", "tool_compliance", "least_stiffness", "least_rotational_stiffness"
    texts.append("\n".join(wording.least_lines(found)))
    return {key: getattr(found, key) for key in keys} | {"caveat": caveat}, "\n\n".join(texts)


def _frequencies(found: Stiffness) -> _Section:
    caveat, shapes = wording.frequency_caveat(found.configuration.machine), found.mode_shapes()
    fields = {"frequencies": found.frequencies, "frequency_caveat": caveat}
    if not len(shapes):
        return fields, "No natural frequency: the springs move no mass. Give [platform_mass] or [mass]."
    return fields, f"{with_caveat('Natural frequencies', caveat)}\n{table_text(wording.frequency_table(found, shapes))}"


def _deflection(found: Stiffness, load: Array, options: argparse.Namespace) -> _Section:
    machine = found.configuration.machine
    deflection = found.deflection(load, at_tool=options.at_tool, weight=options.weight)
    written = wording.written_deflection(machine, deflection)
    place = wording.tool_name(machine) if options.at_tool else "the platform's origin"
    title = f"Deflection at {place}: {wording.deflection_text(machine, deflection)}"
    title = with_caveat(title, wording.deflection_caveat(machine, options.weight))
    return {
        "deflection": written
    }, f"{title}\n{table(wording.MOTIONS, [wording.deflection_cells(machine, deflection)])}"


def _map(c: Configuration, load: Array, options: argparse.Namespace) -> _Section:
    machine, grid = c.machine, TICKS if options.grid is None else options.grid
    axes = names(options.axes or "", machine.family.pose)
    with progress_line("Mapping") as progress:
        found = stiffness_map(
            c, axes, grid=grid, load=load, at_tool=options.at_tool, weight=options.weight, progress=progress
        )
    coordinates = [machine.family.pose[axis] for axis in found.axes]
    mapped = [each.name for each in coordinates]
    fields = {
        "axes": mapped,
        "ticks": found.ticks / machine.units.scales(coordinates)[:, None],
        "singular": found.singular,
        **found.values,
    }
    return {"map": fields}, "\n".join(wording.map_lines(machine, found))
