"""Find the drive values of every branch for a given pose."""

import argparse

import numpy as np

from app import arguments
from app.commands._options import add_pose, start_of
from app.report import Report, configuration_fields, interference_cell, table, unit_fields
from kinematics.analysis.distinguishing import distinguishing
from kinematics.analysis.interference import untested_text
from kinematics.analysis.tables import cells, headings
from kinematics.basics.digits import margin_text
from kinematics.model.family import InverseHints
from kinematics.solvers.portable import in_passing
from kinematics.solvers.results import Status

_KNOWN = {
    Status.COMPLETE: "These are all the branches.",
    Status.PARTIAL: "There may be more.",
    Status.CONTINUUM: "A continuum of branches: the drives can move while the pose stays. These are samples.",
}


def configure(parser: argparse.ArgumentParser) -> None:
    add_pose(parser)
    parser.add_argument(
        "--hold", default="", metavar="NAME=VALUE,...", help="spare drives to hold (default: as at home)"
    )


def run(options: argparse.Namespace) -> Report:
    machine = arguments.machine_of(options.design)
    family = machine.family
    if options.pose is None:
        pose = start_of(options.design).pose
    else:
        pose = arguments.vector(options.pose, "--pose", machine, family.pose)
    hold = arguments.named(options.hold, "--hold", machine, family.drives)
    branches = machine.inverse(pose, hold)
    with in_passing():  # or the command could not end until the kernel for interference was compiled
        data = {"branches": [configuration_fields(branch) for branch in branches], **unit_fields(machine)}
    data["status"] = branches.status
    if not branches and branches.status is not Status.COMPLETE:
        return Report(data, "This pose was not found. It may still be reachable.", answered=False)
    if not branches and family.iterates:  # the one branch that could be followed does not tell why the others fail
        return Report(data, "No branch reaches this pose.", answered=False)
    if not branches:
        reach_margin = machine.reach(pose, InverseHints(machine.branches[0], *machine.holding(hold))).reach_margin
        cause = f": {family.branch_choices[reach_margin.argmin()].exhausted}" if reach_margin.min(initial=0) < 0 else ""
        return Report(data, f"No branch reaches this pose{cause}.", answered=False)
    others, values = distinguishing(branches)
    columns = [*family.drives, *others]
    rows = (
        [
            str(n),
            *cells(machine, columns, np.r_[c.q, more], c.inverse_margin),
            margin_text(c.inverse_margin),
            "yes" if c.within_limits else "no",
            interference_cell(c),
        ]
        for n, (c, more) in enumerate(zip(branches, values, strict=True), 1)
    )
    text = table(["branch", *headings(machine, columns), "margin", "in limits", "interference"], rows)
    return Report(data, f"{text}\n{_KNOWN[branches.status]}\n{untested_text(machine)}".rstrip())
