"""Find what building errors and play do to the pose."""

import argparse
from typing import Any

import numpy as np

from app import arguments
from app.commands._options import add_pose, configuration_of, names
from app.commands._tables import table_text
from app.report import Report, progress_line, table, unit_fields
from kinematics import Configuration, Machine
from kinematics.analysis.assumptions import with_caveat
from kinematics.analysis.tables import headings
from kinematics.analysis.tolerance import Tolerances, pose_error, study_tolerances, wording
from kinematics.analysis.tolerance.model import ErrorModel
from kinematics.analysis.tolerance.sources import USUAL_ANGLE, Catalogue
from kinematics.basics.units import Kind, Units


def configure(parser: argparse.ArgumentParser) -> None:
    add_pose(parser)
    add = parser.add_argument
    add(
        "--length",
        type=float,
        metavar="T",
        help="± on every place, length and linear drive (default: about 1/5000 of the machine)",
    )
    add("--angle", type=float, metavar="T", help="± on every axis and rotary drive (default: 0.02°)")
    add("--play", type=float, default=0.0, metavar="C", help="the radial clearance of every joint (default: none)")
    add("--backlash", type=float, default=0.0, metavar="B", help="the whole lost motion of every linear drive")
    add("--backlash-angle", type=float, default=0.0, metavar="B", help="the same for every rotary drive")
    add("--set", default="", metavar="NAME=T,...", help="± on some sources or dimensions, such as base=0.1,l2=0.05")
    add("--samples", type=int, default=500, metavar="N", help="random builds to solve exactly (default: 500)")
    add("--axes", default="", metavar="A,B", help="the pose coordinates of the error map")
    add("--errors", metavar="NAME=E,...", help="instead, the change of pose for these signed errors")


def _by_source(text: str, flag: str, c: Configuration) -> dict[str, float]:
    catalogue, values = Catalogue(c.machine), {}
    for name, value in arguments.pairs(text, flag):
        for source in (catalogue.sources[index] for index in catalogue.named(name)):
            values[source.name] = value * c.machine.units.scale(source.kind)
    return values


def _shift(c: Configuration, errors: str) -> Report:
    machine = c.machine
    given = _by_source(errors, "--errors", c)
    shifts, catalogue = pose_error(c, given), Catalogue(machine)
    redrawing = ErrorModel(catalogue, catalogue.given(given)).shared.redrawing()
    remarks = [wording.redrawing_remark(redrawing)] if redrawing else []
    linear, exact = np.array(shifts) / machine.units.scales(machine.family.pose)
    shown = machine.written(machine.family.pose, np.array(shifts))
    rows = (
        [name, *(f"{v:z.6g}" for v in values)] for name, values in zip(("first order", "exact"), shown, strict=True)
    )
    text = table(["", *headings(machine, machine.family.pose)], rows, text_columns=1)
    text = "\n\n".join([text, *remarks])
    closes = bool(np.isfinite(exact).all())
    data = {"linear": linear, "exact": exact, "remarks": remarks, **unit_fields(machine)}
    return Report(data, text if closes else "With these errors the machine does not assemble near this pose.", closes)


def run(options: argparse.Namespace) -> Report:
    c = configuration_of(options)
    if options.errors is not None:
        return _shift(c, options.errors)
    units = c.machine.units
    given = _by_source(options.set, "--set", c)
    angle = USUAL_ANGLE if options.angle is None else options.angle * units.scale(Kind.ANGLE)
    with progress_line("Solving random builds") as progress:
        found = study_tolerances(
            c,
            given,
            length=options.length,
            angle=angle,
            samples=options.samples,
            axes=names(options.axes),
            progress=progress,
            play=options.play,
            backlash=options.backlash,
            backlash_angle=options.backlash_angle * units.scale(Kind.ANGLE),
        )
    return Report(_data(c.machine, found), with_caveat(_text(found, units), wording.caveat(c.machine, found)))


def _data(machine: Machine, found: Tolerances) -> dict[str, Any]:
    units, pose = machine.units, machine.family.pose
    measures, sources, shares = units.scales(found.measures), units.scales(found.sources), found.shares()
    known = np.array([np.nan if each.name in found.unbuildable else 1.0 for each in found.sources])
    axes = [pose[axis] for axis in found.map.axes]
    return {
        "measures": [each.name for each in found.measures],
        "worst_case": found.worst_case / measures,
        "rss": found.rss / measures,
        "monte_carlo": found.monte_carlo / measures,
        "worst_case_of_play": found.of_play / measures,
        "groups": wording.group_shares(found),
        "caveat": wording.caveat(machine, found),
        "remarks": wording.remarks(found),
        "assembled": len(found.assembled),
        "sources": [
            {
                "name": found.sources[index].name,
                "group": found.sources[index].group,
                "meaning": found.sources[index].meaning,
                "tolerance": found.tolerances[index] / sources[index],
                "share": shares[index],
                "sensitivity": known[index] * found.sensitivity[:, index] * sources[index] / measures,
            }
            for index in found.ranking()
        ],
        "map": {
            "axes": [axis.name for axis in axes],
            "ticks": found.map.ticks / units.scales(axes)[:, None],
            "rss": found.map.rss / measures,
        },
        **unit_fields(machine),
    }


def _text(found: Tolerances, units: Units) -> str:
    return "\n\n".join([*map(table_text, wording.budget_tables(found, units)), *wording.remarks(found)])
