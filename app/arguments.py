"""Arguments that several commands take."""

import argparse
import re
from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np

from kinematics import Machine, load
from kinematics.basics.arrays import Array
from kinematics.exchange.snapshot import is_snapshot, load_snapshot
from kinematics.machine.arguments import spelt
from kinematics.model.family import Coordinate


def add_design(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("design", metavar="DESIGN", help="a design file, a snapshot or a preset's name")


def add_sheet(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--sheet", metavar="NAME", help="which sheet of an .xlsx workbook, if several have the columns")


def machine_of(source: str) -> Machine:
    return load_snapshot(source).configuration.machine if is_snapshot(Path(source)) else load(source)


def numbers(text: str, flag: str) -> list[float]:
    """A list with commas or spaces between its numbers, or semicolons if they have decimal commas."""
    text = text.strip().strip("[]()").replace("−", "-")
    words = text.replace(",", ".").split(";") if ";" in text else re.split(r"\s*,\s*|\s+", text.strip())
    values = []
    for word in words:
        try:
            values.append(float(word))
        except ValueError:
            raise ValueError(f"{flag}: {word.strip()!r} is not a number. Write a list such as 1,2.5,-3.") from None
        if not np.isfinite(values[-1]):
            raise ValueError(f"{flag}: value {len(values)} is {word.strip()}; it must be a finite number.")
    return values


def vector(text: str, flag: str, machine: Machine, coordinates: Sequence[Coordinate]) -> Array:
    """One value for each coordinate, from the design's units into the library's."""
    values = numbers(text, flag)
    if len(values) != len(coordinates):
        names = ",".join(coordinate.name for coordinate in coordinates)
        raise ValueError(f"{flag} has {len(values)} values; {machine.name} needs {len(coordinates)}: {names}.")
    return machine.units.scales(coordinates) * values


def pairs(text: str, flag: str) -> Iterator[tuple[str, float]]:
    """The names and numbers in such as "s1=50,theta2=-30"."""
    for pair in filter(str.strip, text.split(";" if ";" in text else ",")):
        name, equals, value = pair.partition("=")
        if not equals:
            raise ValueError(f"{flag}: {pair!r} is not of the form name=value.")
        yield name.strip(), numbers(value.replace(",", "."), flag)[0]


def named(text: str, flag: str, machine: Machine, coordinates: Sequence[Coordinate]) -> dict[str, float]:
    """`pairs` in the library's units. Unknown names are left for the library to refuse."""
    scales = {coordinate.name: machine.units.scale(coordinate.kind) for coordinate in coordinates}
    values = {spelt(name, scales): value for name, value in pairs(text, flag)}
    return {name: value * scales.get(name, 1.0) for name, value in values.items()}
