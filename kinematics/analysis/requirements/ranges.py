"""The strokes that the required poses need, and the lines for every range under `[limits]`."""

from typing import NamedTuple

import numpy as np

from kinematics.analysis.requirements.lines import judged, title_of
from kinematics.analysis.requirements.regions import Batch
from kinematics.analysis.requirements.result import Line, Worst
from kinematics.analysis.requirements.search import Search
from kinematics.basics.arrays import Array, wrapped
from kinematics.machine.machine import Machine
from kinematics.model.limits import ON_LIMIT, POSE, angular, scales

SIDES = ("least", "greatest")


class Ranges(NamedTuple):
    q: Array  # (drives, 2)
    worst: dict[str, Worst]  # by "l2.least" and the like
    lines: list[Line]


def ranges(search: Search) -> Ranges:
    machine = search.machine
    limits, drives = machine.limits, len(machine.family.drives)
    bounded = np.isfinite(np.column_stack([limits.lower, limits.upper]))
    if limits.gap_index is not None:
        bounded[limits.gap_index] = False  # it has a search of its own
    wanted = bounded.copy()
    wanted[:drives] = True
    indices, sides = wanted.nonzero()
    signs = 2.0 * sides - 1
    peaks = search.greatest(lambda at: signs * _values(search, at)[:, indices])
    needed = np.where(np.isfinite(peaks.values), signs * peaks.values, np.nan)
    worst, lines = {}, []
    for figure, (index, side) in enumerate(zip(indices.tolist(), sides.tolist(), strict=True)):
        place = peaks.worst(figure)
        if index < drives:
            worst[f"{limits.coordinates[index].name}.{SIDES[side]}"] = place
        if bounded[index, side]:
            lines.append(_range_line(machine, index, side, float(needed[figure]), place))
    return Ranges(needed[: 2 * drives].reshape(drives, 2), worst, lines)


def _values(search: Search, at: Batch) -> Array:
    """Of `limits.coordinates`. Any angle but a drive's counts as the turn of it that is nearest to its range."""
    limits, drives = search.machine.limits, at.q.shape[-1]
    values = limits.values(at.state, at.q, gap=False)
    turning = drives + np.flatnonzero(angular(limits.coordinates[drives:]))
    lower, upper = limits.lower[turning], limits.upper[turning]
    middle = np.where(np.isfinite(lower) & np.isfinite(upper), (lower + upper) / 2, 0.0)
    values[:, turning] = wrapped(values[:, turning], middle)
    return values


def _range_line(machine: Machine, index: int, side: int, needed: float, worst: Worst) -> Line:
    """The margin is a share of the range."""
    limits, coordinate = machine.limits, machine.limits.coordinates[index]
    available = float((limits.lower, limits.upper)[side][index])
    spare = available - needed if side else needed - available
    name = f"{POSE}.{coordinate.name}" if coordinate.group == POSE else coordinate.name
    group = name if coordinate.group == POSE else coordinate.group or "q"
    digits = machine.digits(coordinate)
    return judged(
        needed,
        available,
        spare,
        spare / float(limits.travel[index]),
        worst,
        name=f"{name}.{SIDES[side]}",
        group=f"{group}.{SIDES[side]}",
        title=f"{title_of(coordinate)}, {SIDES[side]}",
        passed=bool(spare >= -ON_LIMIT * scales([coordinate], machine.family.size)[0]),
        unit=machine.units.symbol(coordinate.kind),
        scale=digits.scale,
        places=digits.places,
        leg=coordinate.leg,
    )
