"""Write a design for another program or a colleague; the suffix chooses the format."""

import argparse
from dataclasses import replace
from pathlib import Path

from app import arguments
from app.commands._options import add_pose, moved_to
from app.report import Report, progress_line
from kinematics import Configuration, load
from kinematics.analysis.paths import Motion, Replay, read_log, read_path, replay_log, run_path
from kinematics.exchange.export import FORMATS, export, format_of
from kinematics.exchange.snapshot import Snapshot, is_snapshot, load_snapshot


def configure(parser: argparse.ArgumentParser) -> None:
    add_pose(parser)
    formats = "; ".join(f"{suffix} for {each.meaning}" for suffix, each in FORMATS.items())
    parser.add_argument("--out", type=Path, required=True, metavar="FILE", help=f"the file to write: {formats}")
    tables = parser.add_mutually_exclusive_group()
    tables.add_argument("--path", type=Path, metavar="PATH.csv", help="poses in time, to run as motion does and show")
    tables.add_argument("--log", type=Path, metavar="LOG.csv", help="drives in time, to replay as poses does and show")
    arguments.add_sheet(parser)


def run(options: argparse.Namespace) -> Report:
    chosen, source = format_of(options.out), options.design
    work = load_snapshot(source) if is_snapshot(Path(source)) else Snapshot(load(source).home)
    work = replace(work, configuration=moved_to(work.configuration, options.pose, "--pose"))
    if options.path or options.log:
        work = replace(work, results={**work.results, "path": _run_of(work.configuration, options)})
    elif options.sheet:
        raise ValueError("--sheet chooses a sheet of the workbook that --path or --log names, and there is none.")
    with progress_line("Exporting") as progress:
        notes = export(work, options.out, progress=progress)
    data = {"out": str(options.out), "format": chosen.title, "notes": list(notes)}
    return Report(data, "\n".join([f"Wrote {options.out}: {chosen.meaning}.", *notes]))


def _run_of(start: Configuration, options: argparse.Namespace) -> Motion | Replay:
    machine = start.machine
    with progress_line("Following the table") as progress:
        if options.log:
            time, q = read_log(machine, options.log, sheet=options.sheet)
            return replay_log(machine, time, q, start=start, progress=progress)
        path = read_path(machine, options.path, sheet=options.sheet)
        return run_path(machine, path, start=start, progress=progress)
