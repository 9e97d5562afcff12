"""Write any design as bodies and joints, in the general family."""

import argparse
from pathlib import Path

from app import arguments
from app.report import Report
from kinematics.machine.conversion import convert, left_out_text


def configure(parser: argparse.ArgumentParser) -> None:
    arguments.add_design(parser)
    parser.add_argument("--out", type=Path, required=True, metavar="FILE.toml", help="the design file to write")


def run(options: argparse.Namespace) -> Report:
    if options.out.suffix.lower() != ".toml":
        raise ValueError(f"--out is {options.out}; a design is saved as a .toml file.")
    conversion = convert(arguments.machine_of(options.design))
    conversion.machine.save(options.out)
    structure = conversion.machine.family.structure()
    counts = {"bodies": len(structure.bodies), "joints": len(structure.joints), "rods": len(structure.rods)}
    text = f"Wrote {options.out}: {', '.join(f'{count} {things}' for things, count in counts.items())}."
    data = {"out": str(options.out), **counts, "left_out": list(conversion.left_out)}
    return Report(data, f"{text} {left_out_text(conversion)}".strip())
