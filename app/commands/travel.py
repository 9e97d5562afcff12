"""Find how far each pose coordinate can move by itself, within all limits."""

import argparse

from app.commands._options import add_pose, configuration_of
from app.report import Report, table, unit_fields
from kinematics.analysis.tables import printed
from kinematics.analysis.travel import End, travel
from kinematics.model.limits import ON_LIMIT


def configure(parser: argparse.ArgumentParser) -> None:
    add_pose(parser)


def run(options: argparse.Namespace) -> Report:
    start = configuration_of(options)
    machine, family, units = start.machine, start.machine.family, start.machine.units
    found = travel(start)
    ranges, stops, rows, causes = {}, {}, [], []
    for coordinate, value in zip(family.pose, start.pose.tolist(), strict=True):
        name, ends = coordinate.name, found.ends[coordinate.name]
        digits = printed(machine, coordinate).known_to(ON_LIMIT)
        ranges[name] = [end.value / digits.scale for end in ends]
        stops[name] = [_stop_fields(end) for end in ends]
        least, greatest = ("none" if end.kind == "none" else digits.number(end.value) for end in ends)
        rows.append([f"{name} ({getattr(units, coordinate.kind)})", least, digits.number(value), greatest])
        causes += [f"{side} {name}: {end.cause}." for side, end in zip(("Least", "Greatest"), ends, strict=True)]
    held = ", ".join(family.drives[index].name for index in start.held)
    kept = "One coordinate moves at a time" + (f", with {held} held." if held else ".")
    text = table(["coordinate", "least", "here", "greatest"], rows, text_columns=1)
    data = {"pose": start.pose / units.scales(family.pose), "ranges": ranges, "stops": stops, **unit_fields(machine)}
    return Report(data, "\n".join([kept, *machine.notes, "", text, "", *causes]))


def _stop_fields(end: End) -> dict[str, str | int | None]:
    """Legs count from 1, as they do in the cause."""
    return {"kind": end.kind, "cause": end.cause, "leg": None if end.leg is None else end.leg + 1}
