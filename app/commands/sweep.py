"""Vary one or two dimensions and measure each design's workspace and the lines of its sheet."""

import argparse
import re

import numpy as np

from app import arguments
from app.commands._cluster import cluster_executor
from app.commands._tables import table_text
from app.report import Report, progress_line, unit_fields
from kinematics import Machine
from kinematics.analysis.requirements import check
from kinematics.analysis.sweep import MOST_DESIGNS, sweep
from kinematics.analysis.sweep_wording import sweep_table
from kinematics.analysis.swept_lines import readings
from kinematics.analysis.variables import variable, variables
from kinematics.basics.arrays import Array
from kinematics.basics.errors import suggestion
from kinematics.model.fields import Role


def configure(parser: argparse.ArgumentParser) -> None:
    arguments.add_design(parser)
    add = parser.add_argument
    add(
        "--vary",
        action="append",
        default=[],
        metavar="NAME=FROM:TO:COUNT",
        help="a dimension and its values; once or twice",
    )
    add("--line", action="append", default=[], metavar="NAME", help="a line of the check to list, or needs.force")
    add("--grid", type=int, default=32, metavar="N", help="samples along each axis of a workspace (default: 32)")
    add("--cluster", metavar="ADDRESS", help="a Dask scheduler to run on (default: this machine's cores)")


def _values(text: str, machine: Machine) -> tuple[str, Array]:
    parts = re.fullmatch(r"([^=]+)=([^:]+):([^:]+):(\d+)", text.strip())
    if not parts or not 1 <= int(parts[4]) <= MOST_DESIGNS:
        raise ValueError(
            f"--vary: {text!r} is not of the form NAME=FROM:TO:COUNT, with a count from 1 to {MOST_DESIGNS}."
        )
    varied, (first, last) = variable(machine, parts[1].strip()), arguments.numbers(f"{parts[2]};{parts[3]}", "--vary")
    return varied.name, np.linspace(first, last, int(parts[4])) * machine.units.scale(varied.kind)


def _choices(machine: Machine) -> str:
    """A general design's drawn places run to hundreds, so they go by one example."""
    known = variables(machine).values()
    places = [each.name for each in known if each.role is Role.DRAWING and each.key[0] == "geometry"]
    names = [each.name for each in known if each.name not in places]
    return ", ".join([*names, *(f"any drawn number such as {name}" for name in places[-1:])])


def _check_lines(machine: Machine, names: list[str]) -> None:
    known = readings(machine, check(machine, rough=True)) if names else {}
    for name in names:
        if name not in known:
            raise ValueError(f"--line: the check of {machine.name} has no line {name!r}. {suggestion(name, known)}")


def run(options: argparse.Namespace) -> Report:
    machine = arguments.machine_of(options.design)
    if not options.vary:
        raise ValueError(f"--vary is missing. {machine.name} has these dimensions: {_choices(machine)}.")
    vary = dict(_values(text, machine) for text in options.vary)
    if len(vary) < len(options.vary):
        raise ValueError("--vary names the same dimension twice.")
    _check_lines(machine, options.line)
    with cluster_executor(options.cluster) as executor, progress_line("Sweeping") as progress:
        found = sweep(
            machine, vary, options.grid, executor=executor, progress=progress, checked=bool(options.line) or None
        )
    units = machine.units
    values = found.written(units)
    volume, error = found.volume / found.volume_scale, found.volume_error / found.volume_scale
    data = {
        "values": dict(zip(found.names, values, strict=True)),
        "volume": volume,
        "volume_error": error,
        "volume_unit": found.volume_unit,
        "worst_margin": found.worst_margin,
        "remarks": np.reshape(found.remarks, volume.shape),
    }
    if found.passed is not None:
        lines = {name: dict(line) for name, line in found.lines.items() if name in (options.line or found.lines)}
        data |= {"passed": found.passed, "lines": lines}
    text = table_text(sweep_table(found, units, options.line))
    return Report(data | unit_fields(machine), "\n".join([text, *dict.fromkeys(filter(None, found.remarks))]))
