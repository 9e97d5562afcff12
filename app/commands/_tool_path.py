"""The options by which `motion` makes a tool path, in place of reading a table."""

import argparse

import numpy as np

from app import arguments
from app.commands._options import AT_START
from app.report import progress_line
from kinematics import Configuration
from kinematics.analysis.paths import PosePath, Surface, tool_path
from kinematics.analysis.paths.sources import STEP
from kinematics.analysis.paths.surfaces import SHAPES
from kinematics.analysis.paths.tool import AIMS, USUAL_DURATION, USUAL_TURNS, tool_freedoms
from kinematics.basics.errors import suggestion
from kinematics.basics.units import Kind

_NEED_A_SURFACE = "turns", "duration", "aim", "tilt", "step", "centre"


def add_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("a tool path, in place of PATH.csv")
    group.add_argument(
        "--surface",
        action="append",
        metavar="SHAPE,BOTTOM,TOP,HEIGHT",
        help=f"a surface by its end radii and height; repeat it to join several, bottom first ({', '.join(SHAPES)})",
    )
    group.add_argument("--turns", type=float, help=f"how often the path winds round (default: {USUAL_TURNS:g})")
    group.add_argument("--duration", type=float, metavar="SECONDS", help=f"(default: {USUAL_DURATION:g})")
    group.add_argument(
        "--aim", type=str.lower, choices=AIMS, help="where the tool points (default: wall, or axis if it cannot tilt)"
    )
    group.add_argument("--tilt", type=float, metavar="ANGLE", help="the most that the tool leans from the axis")
    group.add_argument("--step", type=float, metavar="SECONDS", help=f"between rows (default: {STEP:g})")
    group.add_argument("--centre", metavar="LIST", help=f"the pose on which the surface is centred {AT_START}")


def is_wanted(options: argparse.Namespace) -> bool:
    """Raises `ValueError` unless the options give either a tool path or a table."""
    if options.surface:
        if options.path or options.sheet:
            raise ValueError("--surface makes the path, so no table is read. Give one or the other.")
        return True
    if options.path is None:
        raise ValueError("There is no path. Give a table, PATH.csv, or a --surface for the tool to wind up.")
    for name in _NEED_A_SURFACE:
        if getattr(options, name) is not None:
            raise ValueError(f"--{name} belongs to a tool path, and a table gives its own poses and times. Remove it.")
    return False


def path_about(centre: Configuration, options: argparse.Namespace) -> PosePath:
    machine = centre.machine
    surfaces = [_surface(text) for text in options.surface]
    with progress_line("Making the tool path") as progress:
        return tool_path(
            machine,
            surfaces,
            turns=USUAL_TURNS if options.turns is None else options.turns,
            duration=USUAL_DURATION if options.duration is None else options.duration,
            aim=options.aim or ("wall" if tool_freedoms(machine)[1] else "axis"),
            most_tilt=np.inf if options.tilt is None else options.tilt * machine.units.scale(Kind.ANGLE),
            start=centre,
            step=STEP if options.step is None else options.step,
            progress=progress,
        )


def _surface(text: str) -> Surface:
    flag = f"--surface {text}"
    word, _, rest = text.partition(";" if ";" in text else ",")
    name = word.strip().lower()
    shape = next((shape for shape in SHAPES if shape == name), None)
    if shape is None:
        raise ValueError(f"{flag}: {name!r} is not a shape. {suggestion(name, SHAPES)}")
    sizes = arguments.numbers(rest, flag) if rest.strip() else []
    if len(sizes) != 3:
        raise ValueError(
            f"{flag} has {len(sizes)} numbers; it needs 3: the bottom radius, the top radius and the height."
        )
    bottom, top, height = sizes
    if shape == "cylinder" and top != bottom:
        raise ValueError(f"{flag}: a cylinder's radii are equal. Make them so, or call it a cone.")
    try:
        return Surface(shape, bottom, top, height)
    except ValueError as error:
        raise ValueError(f"{flag}: {error}") from None
