"""Write any design, or an MJCF model, as bodies and joints, in the general family."""

import argparse
from pathlib import Path

from app import arguments
from app.report import Report
from kinematics import import_mjcf
from kinematics.machine.conversion import convert, left_out_text
from kinematics.machine.machine import Machine
from kinematics.text.robot_formats import is_mjcf


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("design", metavar="DESIGN", help="a design file, a snapshot, a preset's name or an MJCF model")
    parser.add_argument("--out", type=Path, required=True, metavar="FILE.toml", help="the design file to write")
    parser.add_argument(
        "--output", dest="body", metavar="BODY", help="the model's body or site whose frame is reported"
    )


def run(options: argparse.Namespace) -> Report:
    if options.out.suffix.lower() != ".toml":
        raise ValueError(f"--out is {options.out}; a design is saved as a .toml file.")
    if is_mjcf(Path(options.design)):
        machine, output, notes, left_out = import_mjcf(options.design, options.body)
        data, text = _written(machine, options.out)
        lines = [text, *notes, *["Left out:"] * bool(left_out), *(f"  {each}" for each in left_out)]
        return Report(data | {"output": output, "notes": list(notes), "left_out": list(left_out)}, "\n".join(lines))
    machine = arguments.machine_of(options.design)
    if options.body is not None:
        raise ValueError(f"--output is for an MJCF model. {options.design} is a design, and keeps its own output.")
    conversion = convert(machine)
    data, text = _written(conversion.machine, options.out)
    return Report(data | {"left_out": list(conversion.left_out)}, f"{text} {left_out_text(conversion)}".strip())


def _written(machine: Machine, path: Path) -> tuple[dict[str, object], str]:
    machine.save(path)
    structure = machine.family.structure()
    counts = {"bodies": len(structure.bodies), "joints": len(structure.joints), "rods": len(structure.rods)}
    text = f"Wrote {path}: {', '.join(f'{count} {things}' for things, count in counts.items())}."
    return {"out": str(path), **counts}, text
