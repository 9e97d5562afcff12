"""Fit a design to measurements of the real machine, or suggest poses to measure."""

import argparse
import re
from pathlib import Path
from typing import Any

from app import arguments
from app.commands._tables import table_text
from app.report import Report, progress_line, table, unit_fields
from kinematics import Machine
from kinematics.analysis.calibration import Calibration, calibrate, suggest_poses, wording
from kinematics.analysis.calibration.columns import measurable, named_column
from kinematics.analysis.calibration.measurements import row_numbers
from kinematics.analysis.tables import cells, headings
from kinematics.basics.units import Kind, Units

_ONLY_FOR_A_FIT = "measured", "sigma", "leave_out", "keep_all", "sheet"


def configure(parser: argparse.ArgumentParser) -> None:
    arguments.add_design(parser)
    add = parser.add_argument
    add("measured", nargs="?", metavar="MEASURED.csv", help="each drive's reading, and what was measured there")
    add("--out", type=Path, metavar="FILE", help="the fitted design (.toml), or with --suggest the table (.csv)")
    add(
        "--fit",
        metavar="NAME,...",
        help="zeros, lengths, places, axes, dimensions, or single names (default: the first four)",
    )
    add("--instrument", action="store_true", help="also fit the frame in which the measurements are given")
    add("--target", action="store_true", help="also fit the place on the platform that was measured")
    add("--sigma", metavar="NAME=S,...", help="the noise of columns, or of each length or angle (default: estimated)")
    add("--leave-out", metavar="ROWS", help="rows not to use, counting from 1, such as 3,10-12")
    add("--keep-all", action="store_true", help="also use the rows that look mistyped")
    arguments.add_sheet(parser)
    add("--suggest", type=int, metavar="N", help="instead, choose N poses to measure")
    add("--measure", metavar="NAME,...", help="with --suggest, what will be measured (default: the whole pose)")


def _words(text: str | None) -> list[str] | None:
    return None if text is None else re.findall(r"[^,;\s]+", text)


def _sigmas(text: str, machine: Machine) -> dict[str, float]:
    sigmas = {}
    for name, sigma in arguments.pairs(text, "--sigma"):
        is_kind = name in tuple(Kind)
        kind = Kind(name) if is_kind else named_column(measurable(machine), name, "a column, 'length' or 'angle'").kind
        sigmas[name] = sigma * machine.units.scale(kind)
    return sigmas


def run(options: argparse.Namespace) -> Report:
    machine = arguments.machine_of(options.design)
    if options.suggest is not None:
        return _suggest(machine, options)
    if options.measured is None:
        raise ValueError("Give a table of measurements after the design, or --suggest N to get one to fill in.")
    if options.measure:
        raise ValueError("--measure goes with --suggest. A fit uses whichever columns the table has.")
    if options.out and options.out.suffix.lower() != ".toml":
        raise ValueError(f"--out is {options.out}; a design is saved as a .toml file.")
    found = calibrate(
        machine,
        options.measured,
        _words(options.fit),
        instrument=options.instrument,
        target=options.target,
        sigmas=_sigmas(options.sigma or "", machine),
        leave_out=row_numbers(options.leave_out or ""),
        keep_all=options.keep_all,
        sheet=options.sheet,
    )
    if options.out:
        found.save(options.out)
    data = _data(found, machine.units) | {"out": options.out and str(options.out), **unit_fields(machine)}
    return Report(data, _text(found, machine.units, options.out))


def _data(found: Calibration, units: Units) -> dict[str, Any]:
    scale, scales = units.scale(found.rms_kind), units.scales(found.columns)
    stages = "rms_before", "rms_after", "rms_held_out"
    return {
        **{stage: getattr(found, stage) / scale for stage in stages},
        "rms_unit": getattr(units, found.rms_kind),
        "parameters": [
            {
                "name": each.name,
                **{key: getattr(each, key) / units.scale(each.kind) for key in ("value", "sigma", "nominal")},
                "meaning": each.meaning,
            }
            for each in found.parameters
        ],
        "undetermined": found.undetermined,
        "undetermined_combinations": found.undetermined_combinations,
        "constrained": found.constrained,
        "columns": [
            {"name": each.name, **dict(zip(stages, figures.tolist(), strict=True))}
            for each, figures in zip(found.columns, found.rms_by_column() / scales[:, None], strict=True)
        ],
        "rows": found.rows,
        "used": found.used,
        "before": found.before / scales,
        "after": found.after / scales,
        "suspects": [
            {
                "row": slip.row,
                "column": found.columns[slip.column].name,
                "residual": slip.residual / scales[slip.column],
            }
            for slip in found.suspects
        ],
        "unassembled": found.unassembled,
        "left_out": found.left_out,
        "remarks": [*wording.warnings(found, units), *wording.remarks(found)],
    }


def _text(found: Calibration, units: Units, out: Path | None) -> str:
    values = wording.value_table(found, units)
    values = values._replace(header=[title.replace("± σ", "sigma") for title in values.header])
    lines = [f"{wording.headline(found, units)}.", wording.summary(found, units)]
    lines += [*wording.warnings(found, units), *wording.remarks(found)]
    lines.append(f"Wrote {out}." if out else "Add --out FILE.toml to save the fitted design.")
    return "\n\n".join([table_text(values), table_text(wording.residual_table(found, units)), "\n".join(lines)])


def _suggest(machine: Machine, options: argparse.Namespace) -> Report:
    if any(getattr(options, name) for name in _ONLY_FOR_A_FIT):
        raise ValueError("--suggest comes before any measuring, so it takes no table, --sigma or rows to leave out.")
    if options.out and options.out.suffix.lower() == ".toml":
        raise ValueError(f"--out is {options.out}; with --suggest it is a table, so end its name in .csv.")
    with progress_line("Choosing poses") as progress:
        found = suggest_poses(
            machine,
            options.suggest,
            _words(options.measure),
            _words(options.fit),
            instrument=options.instrument,
            target=options.target,
            progress=progress,
        )
    drives, ends = machine.family.drives, found.ends.shape[1]
    if options.out:
        found.save(options.out)
        listing = f"Wrote {options.out}. Fill in its empty columns."
    else:
        rows = (cells(machine, drives * ends, row.ravel()) for row in found.ends)
        listing = table(headings(machine, drives * ends), rows)
    readings = found.ends / machine.units.scales(drives)
    data = {"q": readings[:, 0], "q_to": readings[:, 1] if ends > 1 else None}
    data |= {key: getattr(found, key) for key in ("index", "random_index", "determined", "unknowns")}
    return Report(data | unit_fields(machine), f"{listing}\n\n{wording.suggestion_text(found)}")
