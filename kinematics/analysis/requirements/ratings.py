"""The lines for what `[limits]` gives a greatest magnitude: the drives' and the pose's rates, and the like."""

from collections.abc import Iterator

import numpy as np

from kinematics.analysis.forces import force_unit, force_word
from kinematics.analysis.requirements.lines import magnitude_line
from kinematics.analysis.requirements.regions import Batch
from kinematics.analysis.requirements.result import Line, Needs, Worst
from kinematics.analysis.requirements.search import Search
from kinematics.basics.arrays import Array
from kinematics.basics.units import Units
from kinematics.machine.machine import Machine
from kinematics.model.family import Coordinate
from kinematics.model.sections import DRIVE_RATINGS

_MOTIONS = {"rate": ("speed", "/s"), "acceleration": ("acceleration", "/s²")}


def drive_lines(machine: Machine, needs: Needs) -> Iterator[Line]:
    for rating in DRIVE_RATINGS:
        needed, available = getattr(needs, rating).tolist(), getattr(machine.limits, rating)
        for index in np.flatnonzero(np.isfinite(available)).tolist():
            drive = machine.family.drives[index]
            name = f"{drive.name}.{rating}"
            if rating == "force":
                title = f"{drive.symbol}: {force_word(drive.kind)}"
                fields: dict[str, object] = {"title": title, "unit": force_unit(drive), "remark": needs.caveat}
            else:
                fields = _motion_fields(machine.units, drive, rating)
            yield magnitude_line(
                needed[index], available[index], needs.worst[name], name=name, group=rating, leg=drive.leg, **fields
            )


def pose_lines(search: Search) -> Iterator[Line]:
    machine, required = search.machine, search.machine.requirements
    available = np.concatenate([machine.limits.pose_rate, machine.limits.pose_acceleration])
    limited = np.flatnonzero(np.isfinite(available))
    if not len(limited):
        return

    def magnitudes(at: Batch) -> Array:
        on_paths = np.abs(np.hstack([at.motion.rate, at.motion.acceleration]))
        greatest: Array = np.maximum(on_paths, np.concatenate([required.speed, required.acceleration]))
        return greatest[:, limited]

    peaks = search.greatest(magnitudes)
    for figure, place in enumerate(limited.tolist()):
        order, index = divmod(place, len(machine.family.pose))
        coordinate, rating = machine.family.pose[index], list(_MOTIONS)[order]
        needed = peaks.values[figure] if np.isfinite(peaks.values[figure]) else np.nan
        fields = _motion_fields(machine.units, coordinate, rating)
        name = f"pose.{coordinate.name}.{rating}"
        worst = on_path if (on_path := peaks.worst(figure)).when else Worst.at(search.start)
        yield magnitude_line(float(needed), float(available[place]), worst, name=name, **fields)


def _motion_fields(units: Units, coordinate: Coordinate, rating: str) -> dict[str, object]:
    word, per_second = _MOTIONS[rating]
    unit = units.symbol(coordinate.kind) + per_second
    return {"title": f"{coordinate.symbol}: {word}", "unit": unit, "scale": units.scale(coordinate.kind)}
