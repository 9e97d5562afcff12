"""Measure where the platform can go."""

import argparse
from pathlib import Path
from typing import Any

import numpy as np

from app import arguments
from app.commands._options import names, pose_spans, start_of
from app.commands._tables import table_text
from app.report import Report, configuration_fields, progress_line, table, unit_fields
from kinematics import Configuration, Machine
from kinematics.analysis.tables import cells, headings
from kinematics.analysis.workspace import Scope, Workspace, scan_workspace, wording
from kinematics.analysis.workspace.clouds import METHODS, cloud
from kinematics.analysis.workspace.field import Field
from kinematics.analysis.workspace.parasitic import parasitic_map
from kinematics.basics.units import Units
from kinematics.exchange.comparison import comparable
from kinematics.exchange.workspace_files import check_export, export_workspace, write_columns
from kinematics.machine.mechanism import unreached

_SCOPE_FLAGS = ("axes", "fix", "some", "every", "least_margin", "singularity_free", "free_spares", "ignore", "holding")


def configure(parser: argparse.ArgumentParser) -> None:
    arguments.add_design(parser)
    parser.add_argument("--grid", type=int, default=64, metavar="N", help="samples along each axis (default: 64)")
    parser.add_argument("--threads", type=int, metavar="N", help="how many cores to use (default: all)")
    parser.add_argument("--compare", nargs="+", default=[], metavar="DESIGN", help="others to list beside it")
    parser.add_argument(
        "--out",
        type=Path,
        action="append",
        default=[],
        metavar="FILE",
        help="save points (.csv) or the surface (.stl, .ply)",
    )
    add = parser.add_argument_group("which workspace").add_argument
    add("--axes", default="", metavar="NAMES", help="two or three pose coordinates (default: the position)")
    add("--fix", default="", metavar="NAME=VALUE,...", help="other coordinates, or held drives")
    add("--some", metavar="NAME=FROM:TO,...", help="count a point if some pose in these ranges reaches it")
    add("--every", metavar="NAME=FROM:TO,...", help="count a point only if every pose in these ranges reaches it")
    add("--least-margin", type=float, default=0.0, metavar="M", help="keep the forward margin above this")
    add("--singularity-free", action="store_true", help="keep only what is reached without crossing a singularity")
    add("--holding", action="store_true", help="keep only where it holds its weight: cables taut, forces within limits")
    add("--free-spares", action="store_true", help="let spare drives take any value in their ranges")
    add("--ignore", default="", metavar="KEYS", help="keys of the design's [limits] to leave out")
    add = parser.add_argument_group("instead of a scan").add_mutually_exclusive_group().add_argument
    add("--point", metavar="LIST", help="list the configurations that reach this point")
    add("--cloud", choices=METHODS, help="find the platform's positions on a grid of the drives or of the pose")
    add("--parasitic", action="store_true", help="map the parasitic motion over the tilts in reach")


def run(options: argparse.Namespace) -> Report:
    start = start_of(options.design)
    machine = start.machine
    _check_combination(options)
    if options.cloud or options.parasitic:
        return _samples(start, options)
    scope = _scope(machine, options).completed(start)
    if options.point is not None:
        return _point(Field(start, scope), options.point)
    for path in options.out:
        check_export(path, len(scope.axes))
    with progress_line("Scanning") as progress:
        found = scan_workspace(
            machine, options.grid, scope=scope, start=start, threads=options.threads, progress=progress
        )
        others = [comparable(source, found, progress) for source in options.compare]
    units = machine.units
    for path in options.out:
        export_workspace(found, path, units)
    data = _fields(found, units) | unit_fields(machine)
    if not others:
        return Report(data, _text(found, machine))
    rows = ([name, *values] for name, values in wording.comparison([found, *others], units).items())
    text = table(["", *(each.title for each in (found, *others))], rows, text_columns=1)
    return Report(data | {"compared": [_fields(each, units) for each in others]}, text)


def _check_combination(options: argparse.Namespace) -> None:
    """Refuse a flag that would be ignored."""
    if options.some and options.every:
        raise ValueError("--some and --every ask for different workspaces. Give one of them.")
    if options.point is not None:
        mode, unused = "--point", ["compare", "out"]
    elif options.cloud or options.parasitic:
        mode, unused = "--cloud" if options.cloud else "--parasitic", ["compare", *_SCOPE_FLAGS]
    else:
        return
    for name in unused:
        if getattr(options, name):
            raise ValueError(f"--{name.replace('_', '-')} does not apply to {mode}. Leave it out.")


def _scope(machine: Machine, options: argparse.Namespace) -> Scope:
    family = machine.family
    flag, text = ("--every", options.every) if options.every else ("--some", options.some or "")
    return Scope(
        axes=names(options.axes, machine.family.pose),
        fixed=arguments.named(options.fix, "--fix", machine, family.pose + family.drives),
        ranges=pose_spans(text, flag, machine),
        total=bool(options.every),
        least_margin=options.least_margin,
        singularity_free=options.singularity_free,
        free_spares=options.free_spares,
        ignore=names(options.ignore),
        holding=options.holding,
    )


def _fields(found: Workspace, units: Units) -> dict[str, Any]:
    scales, (scale, unit) = units.scales(found.axes), found.volume_unit(units)
    fits = {"box": found.box, "cylinder": found.cylinder}
    return {
        "name": found.title,
        "axes": found.scope.axes,
        "grid": found.grid,
        "volume": found.volume / scale,
        "volume_error": found.volume_error / scale,
        "volume_unit": unit,
        "lower": found.lower / scales,
        "upper": found.upper / scales,
        **{name: fit and {"centre": fit.centre / scales, "size": fit.size / scales} for name, fit in fits.items()},
        "worst_margin": found.worst_margin,
        "limits": wording.binding(found),
    }


def _text(found: Workspace, machine: Machine) -> str:
    units = machine.units
    figures = (f"{name}: {value}" for name, value in wording.figures(found, units).items())
    summary = [wording.headline(found, units), *figures, wording.caution(found, "--singularity-free")]
    summary.append(wording.slack_caution(found, machine, "--holding"))
    sections = [
        "\n".join(filter(None, summary)),
        table_text(wording.extent_table(machine, found.axes, found.lower, found.upper)),
        table_text(wording.binding_table(found)),
    ]
    return "\n\n".join(sections)


def _point(field: Field, text: str) -> Report:
    machine, family = field.machine, field.machine.family
    found = field.configurations(point := arguments.vector(text, "--point", machine, field.axes))
    data = {"configurations": [configuration_fields(c) for c in found], **unit_fields(machine)}
    if not found:
        verdict = unreached(family, "is outside the workspace")
        return Report(data, f"That point {verdict}: {field.obstacle(point)}.", answered=False)
    coordinates = family.pose + family.drives
    rows = (cells(machine, coordinates, np.concatenate([c.pose, c.q]), c.inverse_margin) for c in found)
    return Report(data, table(headings(machine, coordinates), rows))


def _samples(start: Configuration, options: argparse.Namespace) -> Report:
    """A cloud of positions or a map of parasitic motion, as the range of each of its columns."""
    if any(path.suffix.lower() != ".csv" for path in options.out):
        raise ValueError("--out: these points are saved as .csv.")
    machine = start.machine
    with progress_line("Sampling") as progress:
        if options.cloud:
            axes, rows = wording.CLOUD_AXES, cloud(start, options.cloud, progress).points
        else:
            axes, rows = wording.parasitic_rows(parasitic_map(start, progress))
    units = machine.units
    data = {"axes": [axis.name for axis in axes], "points": rows / units.scales(axes), **unit_fields(machine)}
    if not len(rows):
        return Report(data, "No sample is within the limits.", answered=False)
    for path in options.out:
        write_columns(path, axes, rows, units)
    extent = wording.extent_table(machine, axes, rows.min(axis=0), rows.max(axis=0))
    return Report(data, f"{len(rows)} points\n\n{table_text(extent)}")
