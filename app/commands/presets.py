"""List the designs that come with Strutwork, by use."""

import argparse
from itertools import groupby

from app.report import Report, table
from kinematics.machine.catalogue import catalogue


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("words", nargs="*", metavar="WORD", help="list only the presets that mention all of these")


def run(options: argparse.Namespace) -> Report:
    search = " ".join(options.words)
    found = [preset for preset in catalogue() if preset.matches(search)]
    groups = {group: [each.name for each in presets] for group, presets in groupby(found, lambda each: each.group)}
    data = {"presets": sorted(preset.name for preset in found), "groups": groups}
    if not found:
        return Report(data, f"No preset mentions {search!r}. Leave the words out to list them all.", False)
    rows = [(preset.name, preset.design.values["family"], preset.description) for preset in found]
    headings, *lines = table(("preset", "family", "description"), rows, text_columns=3).splitlines()
    line_of = dict(zip((preset.name for preset in found), lines, strict=True))
    sections = ("\n".join([f"{group}:", *(line_of[name] for name in names)]) for group, names in groups.items())
    return Report(data, "\n\n".join([headings, *sections]))
