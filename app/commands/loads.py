"""Give the loads in every joint, rod and cable at a pose."""

import argparse

from app.commands._loads import pose_fields, pose_text
from app.commands._options import add_pose, configuration_of
from app.commands._platform_load import add_load, load_of
from app.report import Report, configuration_fields, unit_fields
from kinematics.analysis.loads import loads_at


def configure(parser: argparse.ArgumentParser) -> None:
    add_pose(parser)
    add_load(parser)
    parser.add_argument("--no-weight", action="store_true", help="leave out gravity and the design's own loads")


def run(options: argparse.Namespace) -> Report:
    c = configuration_of(options)
    loads = loads_at(c, load_of(options), weight=not options.no_weight)
    return Report(configuration_fields(c) | unit_fields(c.machine) | pose_fields(loads), pose_text(loads))
