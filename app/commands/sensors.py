"""Fit a hexapod's pose to its legs and six more measured lengths."""

import argparse

import numpy as np

from app import arguments
from app.commands._options import add_drives, drives_of
from app.commands._tables import table_text
from app.report import Report, configuration_fields, table, unit_fields
from kinematics.analysis.sensors import SENSORS, checked_anchors, fit_lengths, fit_table, misfit_line, residual_text


def configure(parser: argparse.ArgumentParser) -> None:
    add_drives(parser)
    parser.add_argument(
        "--lengths", metavar="LIST", required=True, help="from each platform joint to its sensor's base joint"
    )
    parser.add_argument(
        "--anchors", metavar="LIST", help="each sensor's base joint, 1 to 6 (default: the neighbouring leg's)"
    )


def run(options: argparse.Namespace) -> Report:
    machine, q = drives_of(options)
    family = machine.family
    given = None if options.anchors is None else arguments.vector(options.anchors, "--anchors", machine, SENSORS) - 1
    anchors = checked_anchors(machine, given)
    fit = fit_lengths(machine, q, arguments.vector(options.lengths, "--lengths", machine, SENSORS), anchors)
    poses = fit.configurations(machine)
    best = min(range(len(poses)), key=lambda index: round(poses[index].misfit / family.size, 9))
    data = {
        "misfit": poses[best].misfit,
        "anchors": anchors + 1,
        "modes": [
            configuration_fields(c) | {"misfit": c.misfit, "residuals": residuals}
            for c, residuals in zip(poses, fit.residuals, strict=True)
        ],
        **unit_fields(machine),
    }
    residuals = (
        [str(joint + 1), str(anchors[joint] + 1), residual_text(machine, on_leg), residual_text(machine, on_sensor)]
        for joint, (on_leg, on_sensor) in enumerate(np.reshape(fit.residuals[best], (2, 6)).T)
    )
    sections = (
        misfit_line(machine, poses[best].misfit),
        table_text(fit_table(machine, fit)),
        table(
            ["joint", "anchor", *(f"{what} residual ({machine.units.length})" for what in ("leg", "sensor"))], residuals
        ),
    )
    return Report(data, "\n\n".join(sections))
