"""Find the poses that a log of drive positions gives, in one mode throughout."""

import argparse
from pathlib import Path

import numpy as np

from app import arguments
from app.commands._options import AT_START, start_of
from app.commands._runs import Column, coordinate_columns, run_report, time_column
from app.report import Report, progress_line
from kinematics import Configuration, Machine, NoAnswer
from kinematics.analysis.paths import read_log, replay_log, save_replay
from kinematics.basics.arrays import Array
from kinematics.basics.digits import NOISE


def configure(parser: argparse.ArgumentParser) -> None:
    arguments.add_design(parser)
    parser.add_argument("log", type=Path, metavar="LOG.csv", help="a table of time and the drives")
    arguments.add_sheet(parser)
    parser.add_argument("--mode", type=int, metavar="N", help=f"the first row's mode, as fk lists it {AT_START}")
    parser.add_argument("--out", type=Path, metavar="OUT.csv", help="save the poses")


def run(options: argparse.Namespace) -> Report:
    start = start_of(options.design)
    machine = start.machine
    family, units = machine.family, machine.units
    time, q = read_log(machine, options.log, sheet=options.sheet)
    if options.mode is not None:
        start = _numbered_mode(machine, q[0], options.mode)
    with progress_line("Following the log") as progress:
        replay = replay_log(machine, time, q, start=start, progress=progress)
    if options.out:
        save_replay(machine, replay, options.out)
    position, rotation = family.frame(replay.samples.state[replay.rows])
    data = {
        "time": replay.time,
        "pose": replay.pose / units.scales(family.pose),
        "position": position,
        "rotation": rotation,
        "forward_margin": replay.forward_margin,
    }
    note = ""
    if family.redundant:
        digits = machine.digits(family.drives[family.redundant[0]])
        data["misfit"] = replay.misfit / digits.scale
        note = f"The redundant drives are off by at most {digits.text(replay.misfit.max(initial=0))}."
    columns = [
        time_column(replay.time),
        *coordinate_columns(machine, family.pose, replay.pose),
        Column("margin", replay.forward_margin, noise=NOISE),
    ]
    return run_report(machine, replay, data, columns, [note], options)


def _numbered_mode(machine: Machine, q: Array, number: int) -> Configuration:
    modes = machine.forward(np.where(np.isnan(q), machine.home.q, q))
    if not modes:
        raise NoAnswer("The drive values in the first row cannot be assembled.")
    if not 1 <= number <= len(modes):
        raise ValueError(f"--mode is {number}; the first row has modes 1 to {len(modes)}.")
    return modes[number - 1]
