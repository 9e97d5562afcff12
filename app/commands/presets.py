"""List the designs that come with Strutwork."""

import argparse

from app.report import Report, table
from kinematics.machine.design import preset_designs


def configure(parser: argparse.ArgumentParser) -> None:
    """This command has no arguments of its own."""


def run(options: argparse.Namespace) -> Report:
    designs = preset_designs()
    rows = [(name, design.values["family"], design.values["description"]) for name, design in designs.items()]
    return Report({"presets": list(designs)}, table(("preset", "family", "description"), rows, text_columns=3))
