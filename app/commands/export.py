"""Write a design for another program or a colleague; the suffix chooses the format."""

import argparse
from dataclasses import replace
from pathlib import Path

from app.commands._options import add_pose, moved_to
from app.report import Report, progress_line
from kinematics import load
from kinematics.exchange.export import FORMATS, export, format_of
from kinematics.exchange.snapshot import Snapshot, is_snapshot, load_snapshot


def configure(parser: argparse.ArgumentParser) -> None:
    add_pose(parser)
    formats = "; ".join(f"{suffix} for {each.meaning}" for suffix, each in FORMATS.items())
    parser.add_argument("--out", type=Path, required=True, metavar="FILE", help=f"the file to write: {formats}")


def run(options: argparse.Namespace) -> Report:
    chosen, source = format_of(options.out), options.design
    work = load_snapshot(source) if is_snapshot(Path(source)) else Snapshot(load(source).home)
    work = replace(work, configuration=moved_to(work.configuration, options.pose, "--pose"))
    with progress_line("Exporting") as progress:
        notes = export(work, options.out, progress=progress)
    data = {"out": str(options.out), "format": chosen.title, "notes": list(notes)}
    return Report(data, "\n".join([f"Wrote {options.out}: {chosen.meaning}.", *notes]))
