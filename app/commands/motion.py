"""Find the drive positions, rates and forces along a path."""

import argparse
from pathlib import Path
from typing import Any

import numpy as np

from app import arguments
from app.commands import _tool_path
from app.commands._loads import path_fields, path_text
from app.commands._options import moved_to, start_of
from app.commands._runs import Column, coordinate_columns, derived_columns, run_report, time_column
from app.report import Report, progress_line
from kinematics import Configuration, Machine, NoAnswer
from kinematics.analysis.assumptions import force_caveat, what_has_mass
from kinematics.analysis.cables import pull_note
from kinematics.analysis.forces import force_unit
from kinematics.analysis.loads import PathLoads, loads_along
from kinematics.analysis.loads.files import save_loads
from kinematics.analysis.paths import Motion, read_path, run_path, save_motion
from kinematics.analysis.paths.files import motion_tensions
from kinematics.analysis.paths.platform import platform_peaks
from kinematics.analysis.paths.sources import PosePath
from kinematics.basics.arrays import Array
from kinematics.basics.digits import NOISE
from kinematics.basics.units import Kind
from kinematics.machine.mechanism import unreached


def configure(parser: argparse.ArgumentParser) -> None:
    arguments.add_design(parser)
    parser.add_argument(
        "path", type=Path, nargs="?", metavar="PATH.csv", help="a table of time and the pose coordinates"
    )
    arguments.add_sheet(parser)
    parser.add_argument("--hold", metavar="NAME=VALUE,...", help="the spare drives that stay put")
    parser.add_argument("--through-singularities", action="store_true", help="mark each and go on, instead of stopping")
    parser.add_argument("--out", type=Path, metavar="OUT.csv", help="save the drive table")
    parser.add_argument("--loads", action="store_true", help="add the loads in the joints and rods, and on the base")
    parser.add_argument("--components", action="store_true", help="as --loads, with each joint's six numbers")
    _tool_path.add_options(parser)


def run(options: argparse.Namespace) -> Report:
    start = start_of(options.design)
    machine = start.machine
    family, units = machine.family, machine.units
    start, path = _start_and_path(start, options)
    with progress_line("Following the path") as progress:
        motion = run_path(
            machine, path, start=start, through_singularities=options.through_singularities, progress=progress
        )
    loads = _loads(machine, motion, options)
    if options.out and loads:
        save_loads(motion, loads, options.out)
    elif options.out:
        save_motion(machine, motion, options.out)
    scales, pose_scales, radian = units.scales(family.drives), units.scales(family.pose), units.scale(Kind.ANGLE)
    data = {
        "time": motion.time,
        "q": motion.q / scales,
        "q_rate": motion.q_rate / scales,
        "q_acceleration": motion.q_acceleration / scales,
        "force": motion.force,
        "pose": motion.pose / pose_scales,
        "pose_rate": motion.pose_rate / pose_scales,
        "pose_acceleration": motion.pose_acceleration / pose_scales,
        "speed": motion.speed,
        "acceleration": motion.acceleration,
        "angular_speed": motion.angular_speed / radian,
        "angular_acceleration": motion.angular_acceleration / radian,
        "forward_margin": motion.forward_margin,
        "inverse_margin": motion.inverse_margin,
    }
    rate_names = [f"{drive.name} ({getattr(units, drive.kind)}/s)" for drive in family.drives]
    force_names = [f"{drive.name} ({force_unit(drive)})" for drive in family.drives]
    columns = [
        time_column(motion.time),
        *coordinate_columns(machine, family.drives, motion.q),
        *derived_columns(rate_names, data["q_rate"]),
        *derived_columns(force_names, motion.force),
        Column("margin", motion.forward_margin, noise=NOISE),
    ]
    note, caveat = what_has_mass(machine), force_caveat(machine)
    fields: dict[str, Any] = {**data, "note": note, "caveat": caveat}
    if machine.bodies.has_cables:
        fields["tension"] = motion_tensions(machine, motion)
    if options.loads or options.components:
        fields["loads"] = path_fields(loads) if loads and options.json else None
    notes = [*machine.notes, note, pull_note(machine), platform_peaks(machine, motion)]
    return run_report(machine, motion, fields, columns, [path_text(loads), *notes] if loads else notes, options, caveat)


def _loads(machine: Machine, motion: Motion, options: argparse.Namespace) -> PathLoads | None:
    if not ((options.loads or options.components) and len(motion.rows)):
        return None
    with progress_line("Finding the loads") as progress:
        return loads_along(machine, motion, components=options.components, progress=progress)


def _start_and_path(start: Configuration, options: argparse.Namespace) -> tuple[Configuration, PosePath]:
    if _tool_path.is_wanted(options):
        start = moved_to(start, options.centre, "--centre")
        if options.hold:
            start = _holding(start, start.pose, options.hold, "The surface's centre")
        return start, _tool_path.path_about(start, options)
    path = read_path(start.machine, options.path, sheet=options.sheet)
    if options.hold:
        start = _holding(start, path.after(np.zeros(1)).pose[0], options.hold, "The path's first pose")
    return start, path


def _holding(start: Configuration, pose: Array, text: str, what: str) -> Configuration:
    """The branch most like the start's at that pose, with those spare drives held."""
    machine = start.machine
    hold = arguments.named(text, "--hold", machine, machine.family.drives)
    branches = machine.inverse(pose, hold)
    if not branches:
        raise NoAnswer(f"{what} {unreached(machine.family)} with those drives held.")
    return min(branches, key=lambda c: int((c.inverse_hints.branch != start.inverse_hints.branch).sum()))
