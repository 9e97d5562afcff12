"""Find every mode for given drive values."""

import argparse
from dataclasses import replace

import numpy as np

from app.commands._options import add_drives, drives_of
from app.report import Report, configuration_fields, interference_cell, table, unit_fields
from kinematics import Modes
from kinematics.analysis.built_mode import mode_from_home
from kinematics.analysis.distinguishing import distinguishing
from kinematics.analysis.interference import untested_text
from kinematics.analysis.tables import cells, headings
from kinematics.basics.digits import STEPS, margin_text
from kinematics.solvers.portable import in_passing


def configure(parser: argparse.ArgumentParser) -> None:
    add_drives(parser)


def run(options: argparse.Namespace) -> Report:
    machine, q = drives_of(options)
    family = machine.family
    modes = machine.forward(q)
    modes.measure()
    with in_passing():  # or the command could not end until a kernel that it no longer needs was compiled
        modes.find_interference()
    built = mode_from_home(modes, q)
    listed = [configuration_fields(mode) | {"from_home": index == built} for index, mode in enumerate(modes)]
    data = {"status": modes.status, "modes": listed, **unit_fields(machine)}
    if not modes:
        return Report(data, modes.summary, answered=False)
    redundant = [family.drives[index] for index in family.redundant]
    others, values = distinguishing(modes)
    columns = [*family.pose, *others, *redundant, *(replace(drive, name="misfit") for drive in redundant[:1])]
    rows = []
    for number, (c, more) in enumerate(zip(modes, values, strict=True), 1):
        row = np.r_[c.pose, more, c.q[list(family.redundant)], c.misfit][: len(columns)]
        written = cells(machine, columns, row, c.forward_margin)
        verdicts = "yes" if c.within_limits else "no", interference_cell(c), "as built" if number - 1 == built else ""
        rows.append([str(number), *written, margin_text(c.forward_margin), *verdicts])
    text = table(["mode", *headings(machine, columns), "margin", "in limits", "interference", ""], rows)
    untested = filter(None, [untested_text(machine)])
    return Report(
        data, "\n".join([modes.summary, _as_built(built), *machine.notes, *_disagreement(modes), *untested, "", text])
    )


def _as_built(index: int | None) -> str:
    if index is None:
        return "A straight move of the drives from home reaches none of these."
    return f"The machine is built in mode {index + 1}: a straight move of the drives from home ends there."


def _disagreement(modes: Modes) -> list[str]:
    machine, misfit = modes[0].machine, min(mode.misfit for mode in modes)
    drives = [machine.family.drives[index] for index in machine.family.redundant]
    if not drives or misfit < machine.travel(drives[0]) / STEPS:
        return []
    names = " and ".join(drive.name for drive in drives)
    amount = machine.digits(drives[0]).text(misfit)
    return [f"The value given for {names} disagrees with the other drives by at least {amount}, and was recomputed."]
