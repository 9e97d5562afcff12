"""The lines of the sheet, and what the drives need, for each design of a sweep."""

import re
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from kinematics.analysis.assumptions import titled
from kinematics.analysis.forces import force_unit
from kinematics.analysis.requirements import Check, Line
from kinematics.analysis.result import Record
from kinematics.basics.arrays import Array
from kinematics.machine.machine import Machine


class SweptLine(Record):
    """The arrays are in `unit`, and NaN where a design has no such figure. A drive's need has only `needed`."""

    title: str
    unit: str
    caveat: str
    needed: Array
    available: Array
    spare: Array

    def heading(self, title: str) -> str:
        return titled(title, self.unit, self.caveat)

    @property
    def is_need(self) -> bool:
        return bool(np.isnan(self.available).all())


class Reading(NamedTuple):
    title: str
    unit: str
    caveat: str
    figures: tuple[float, float, float]  # needed, available and to spare


def readings(machine: Machine, found: Check) -> dict[str, Reading]:
    """By name: the tightest line of each group, the greatest of each need, and then each leg's own lines."""
    drives, units, needs = machine.family.drives, machine.units, found.needs
    caveats = {"force": needs.caveat, "tension": needs.caveat}

    def reading(line: Line, title: str) -> Reading:
        needed, available, spare = (each / line.scale for each in (line.needed, line.available, line.spare))
        is_assumed = line.group.partition(".")[0] in ("stiffness", "frequency", "accuracy")
        caveat = line.remark if is_assumed else caveats.get(line.group, "")
        return Reading(f"{title}: margin" if line.words else title, line.unit, caveat, (needed, available, spare))

    def need(title: str, values: Array, symbols: Sequence[str], caveat: str = "") -> Reading:
        return Reading(title, " or ".join(dict.fromkeys(symbols)), caveat, (float(values.max()), np.nan, np.nan))

    tightest = found.tightest
    mixed = {line.group for line in found.lines.values() if line.unit != tightest[line.group].unit}
    groups = {group: reading(line, _group_title(line)) for group, line in tightest.items() if group not in mixed}
    scales, symbols = units.scales(drives), [units.symbol(each.kind) for each in drives]
    greatest = {
        "needs.force": need("Peak force", needs.force, [force_unit(each) for each in drives], needs.caveat),
        "needs.stroke": need("Longest stroke", np.ptp(needs.q, axis=1) / scales, symbols),
        "needs.rate": need("Peak speed", needs.rate / scales, [f"{each}/s" for each in symbols]),
        "needs.power": need("Peak power", needs.power, ["W"], needs.caveat),
    }
    return groups | greatest | {name: reading(line, line.title) for name, line in found.lines.items()}


def _group_title(tightest: Line) -> str:
    """One that holds whichever leg's line is the tightest."""
    if tightest.name == tightest.group:
        return tightest.title
    title, is_of_leg = re.subn(r"^Leg \d+'s", "Tightest leg's", tightest.title)
    return title if is_of_leg else f"Tightest {tightest.group.replace('_', ' ').replace('.', ', ')}"


def swept_lines(designs: Sequence[Mapping[str, Reading]], shape: tuple[int, ...]) -> dict[str, SweptLine]:
    """A line's caveat is the shortest of its designs', since the others only add that some poses are out of reach."""
    lines = {}
    for name in dict.fromkeys(name for each in designs for name in each):
        figures = np.array([each[name].figures if name in each else (np.nan,) * 3 for each in designs])
        needed, available, spare = np.where(np.isfinite(figures), figures, np.nan).T.reshape(3, *shape)
        title, unit, caveat, _ = min(
            (each[name] for each in designs if name in each), key=lambda each: len(each.caveat)
        )
        lines[name] = SweptLine(title=title, unit=unit, caveat=caveat, needed=needed, available=available, spare=spare)
    return lines
