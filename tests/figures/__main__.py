"""Redraw the figures of the families that are named, or of all."""

import sys

from kinematics.families import family_names

from .drawing import FOLDER, sheet_of, svg_of

FOLDER.mkdir(exist_ok=True)
for family in sys.argv[1:] or family_names():
    (FOLDER / f"{family}.svg").write_text(svg_of(sheet_of(family)), encoding="utf-8", newline="\n")
