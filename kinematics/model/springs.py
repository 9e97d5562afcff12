"""From a design's `[stiffness]` to the compliance of each drive and rod. What it does not give is rigid."""

import math
from collections import Counter
from typing import Annotated, Any, NamedTuple

import numpy as np
from pydantic import AfterValidator, Field, PlainValidator

from kinematics.basics.arrays import Array
from kinematics.basics.errors import Fault
from kinematics.model.axial_links import Bar, bar_groups, bars
from kinematics.model.links import Link, link_groups, named_links
from kinematics.model.schema import LARGEST, ONE_OR_A_LIST, Table, for_each_drive
from kinematics.model.structure import Structure

RIGID = math.inf


def _checked(value: Any) -> float:
    if type(value) not in (int, float) or not value >= 1 / LARGEST:
        raise ValueError(f"is {value!r}; a stiffness must be a number greater than 0, or inf for a rigid part")
    return float(value) if value < LARGEST**2 else RIGID


def _one_or_by_name(rods: Any) -> float | dict[str, float]:
    if isinstance(rods, list):
        raise ValueError("must be one number for all the rods, or a table by name such as { distal = 2e7 }")
    if not isinstance(rods, dict):
        return _checked(rods)
    for name, value in rods.items():
        try:
            _checked(value)
        except ValueError as error:
            raise Fault(name, str(error)) from None
    return {name: _checked(value) for name, value in rods.items()}


Stiffness = Annotated[float, Field(strict=True), AfterValidator(_checked)]


class StiffnessTable(Table):
    """A design's `[stiffness]`."""

    drives: Annotated[tuple[Stiffness, ...], ONE_OR_A_LIST] = (RIGID,)  # in N/m or N·m/rad
    rods: Annotated[float | dict[str, float], PlainValidator(_one_or_by_name)] = RIGID  # along each rod, in N/m


class Springs(NamedTuple):
    """Compliances in SI units, with zero for what is rigid."""

    of_drives: Array
    bars: list[Bar]  # all that could stretch
    of_bars: Array

    @property
    def rigid(self) -> bool:
        return not (self.of_drives.any() or self.of_bars.any())


def springs_of(table: StiffnessTable, structure: Structure, drives: int) -> Springs:
    of_drives, found = 1 / for_each_drive(table.drives, drives, "stiffness.drives"), bars(structure)
    if not isinstance(table.rods, dict):
        return Springs(of_drives, found, np.full(len(found), 1 / table.rods))
    of_links = _link_compliances(table.rods, structure, found)
    return Springs(of_drives, found, np.array([sum(of_links.get(link, 0.0) for link in bar.links) for bar in found]))


def _link_compliances(given: dict[str, float], structure: Structure, found: list[Bar]) -> dict[Link, float]:
    """A name for one rod overrides one that stands for several. The halves of a telescopic rod are in series."""
    groups = bar_groups(structure, found)
    bar_of = {link: bar.name for bar in found for link in bar.links}
    named = {name: _rods_named(name, groups, structure) for name in given}
    compliances: dict[Link, float] = {}
    for name in sorted(given, key=lambda name: -len(named[name])):
        parts = Counter(bar_of[link] for link in named[name])
        compliances |= {link: 1 / (given[name] * parts[bar_of[link]]) for link in named[name]}
    return compliances


def _rods_named(name: str, groups: dict[str, list[list[Link]]], structure: Structure) -> list[Link]:
    key = f"stiffness.rods.{name}"
    if not groups:
        raise Fault(key, "names no rod: this machine has none, and no link between two undriven pivots.")
    if name not in groups and name in link_groups(structure):
        raise Fault(key, f"is no rod: it would bend, which is left out. Choose from {', '.join(sorted(groups))}.")
    return [link for leg in named_links(groups, name, key, "rod") for link in leg]
