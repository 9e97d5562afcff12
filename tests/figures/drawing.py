"""Which function draws each family's figure, and where it goes."""

from pathlib import Path

from kinematics.exchange.figures.svg import svg

from . import five_axis, general, planar, platforms, spherical
from .sheet import Sheet

FOLDER = Path(__file__).parents[2] / "docs" / "images" / "families"


def sheet_of(family: str) -> Sheet:
    name = family.replace("-", "_")
    for module in five_axis, general, planar, platforms, spherical:
        if hasattr(module, name):
            return getattr(module, name)()
    raise LookupError(f"The family {family} has no figure. Write a function {name} beside the others.")


def svg_of(sheet: Sheet) -> str:
    return svg(sheet.figure(), f"{sheet.family.title}: dimensions and signs") + "\n"
