"""Loads as tables and sentences, for the window, the command line and reports alike."""

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from kinematics.analysis.assumptions import with_caveat
from kinematics.analysis.forces import force_unit, force_word
from kinematics.analysis.loads.along_path import PathLoads, Peak
from kinematics.analysis.loads.assumed import MARK
from kinematics.analysis.loads.at_pose import Borne, Loads
from kinematics.analysis.paths.marks import seconds
from kinematics.analysis.tables import TextColumn
from kinematics.basics.arrays import Array, Mask, norm
from kinematics.basics.units import figure, with_units

SIGN_NOTE = "A joint's load is what its first body exerts on its second, along the base's axes, less any drive's own."
ON_BASE = {
    "base": "All that the machine exerts on its base: weight, loads and inertia",
    "shaking": "The part of the load on the base that comes of inertia",
}
_WHEN = "When that peak is first reached"


class LoadTable(NamedTuple):
    title: str  # what each row is
    names: Sequence[str]
    about: Sequence[str]  # each row
    columns: Sequence[TextColumn]

    @property
    def rows(self) -> list[tuple[str, ...]]:
        return list(zip(*(each.cells for each in self.columns), strict=True))

    def caveat(self, loads: Borne) -> str:
        return loads.assumed.caveat(any(cell.endswith(MARK) for column in self.columns for cell in column.cells))


def pose_tables(loads: Loads) -> list[LoadTable]:
    """Of the joints, the rods and the drives. The second has no rows if there are no rods."""
    unsure, drives = loads.assumed.undetermined, loads.machine.family.drives
    of_joints = _vector_columns("Force", "N", loads.force, unsure.force, "the force in the joint")
    if bears_moments(loads):
        of_joints += _vector_columns("Moment", "N·m", loads.moment, unsure.moment, "the moment about its centre")
    states = [
        "slack" if name in loads.slack else "tension" if value > 0 else "compression" if value < 0 else "no load"
        for name, value in zip(loads.rods, loads.tension, strict=True)
    ]
    of_rods = [
        TextColumn("Axial force (N)", _cells(loads.tension, unsure.tension), "Positive in tension"),
        TextColumn("State", states, "Whether it is pulled or pushed"),
    ]
    words = {force_word(drive.kind) for drive in drives}
    heading, cells = with_units(
        f"Drive {words.pop() if len(words) == 1 else 'force'}",
        list(map(figure, loads.drive_force)),
        list(map(force_unit, drives)),
    )
    of_drives = [TextColumn(heading, cells, "What it exerts, positive towards a greater drive value")]
    return [
        _of_joints(loads, of_joints),
        _of_rods(loads, of_rods),
        LoadTable("Drive", [each.name for each in drives], [each.meaning for each in drives], of_drives),
    ]


def peak_tables(loads: PathLoads) -> list[LoadTable]:
    """Of the joints, the rods and the base. The second has no rows if there are no rods."""
    unsure, peaks = loads.assumed.undetermined, loads.peaks
    of_joints = _peak_columns("force (N)", peaks["force"].values(), unsure.force)
    if bears_moments(loads):
        of_joints += _peak_columns("moment (N·m)", peaks["moment"].values(), unsure.moment)
    of_rods = _peak_columns("tension (N)", peaks["tension"].values(), unsure.tension)
    of_rods += _peak_columns("compression (N)", peaks["compression"].values(), unsure.tension)
    sure = np.zeros(len(ON_BASE), dtype=bool)
    of_base = _peak_columns("force (N)", (peaks[key]["force"] for key in ON_BASE), sure)
    of_base += _peak_columns("moment (N·m)", (peaks[key]["moment"] for key in ON_BASE), sure)
    on_base = LoadTable("Load", ["base, total", "base, shaking"], list(ON_BASE.values()), of_base)
    return [_of_joints(loads, of_joints), _of_rods(loads, of_rods), on_base]


def heaviest_line(loads: Loads | PathLoads) -> str:
    """Such as "Most loaded joint: knee2, 41.20 N at 0.31 s (massless legs)"."""
    if isinstance(loads, PathLoads):
        forces, times = np.array(list(loads.peaks["force"].values())).T
    else:
        forces, times = norm(loads.force), None
    if not forces.any():
        return with_caveat("No joint bears a force", loads.assumed.left_out)
    index = int((forces >= forces.max() * (1 - 1e-9)).argmax())  # the first of equals, whatever their rounding
    amount = _cell(forces[index], False) + " N" * math.isfinite(forces[index])
    marked = bool(loads.assumed.undetermined.force[index])
    when = "" if times is None else f" at {seconds(times[index])} s"
    line = f"Most loaded joint: {loads.joints[index]}, {amount}{MARK * marked}{when}"
    return with_caveat(line, loads.assumed.caveat(marked))


def base_line(loads: Loads) -> str:
    force, moment = (", ".join(map(figure, each)) for each in loads.base.reshape(2, 3))
    return with_caveat(f"On the base: ({force}) N, and ({moment}) N·m about its origin", loads.assumed.left_out)


def bears_moments(loads: Borne) -> bool:
    return not all(each.is_ball for each in loads.parts.bearings)


def _of_joints(loads: Borne, columns: Sequence[TextColumn]) -> LoadTable:
    about = [f"what {each.bodies[0]} exerts on {each.bodies[1]}" for each in loads.parts.bearings]
    return LoadTable("Joint", loads.joints, about, columns)


def _of_rods(loads: Borne, columns: Sequence[TextColumn]) -> LoadTable:
    joints = loads.joints
    about = [f"between {joints[each.ends[0]]} and {joints[each.ends[1]]}" for each in loads.parts.members]
    return LoadTable("Rod", loads.rods, about, columns)


def _vector_columns(title: str, unit: str, vectors: Array, unsure: Mask, what: str) -> list[TextColumn]:
    whole = TextColumn(f"{title} ({unit})", _cells(norm(vectors), unsure), f"The magnitude of {what}")
    parts: Mapping[str, Array] = dict(zip("xyz", vectors.T, strict=True))
    return [whole] + [
        TextColumn(
            f"{title[0]}{axis} ({unit})", list(map(figure, values)), f"The part of {what} along the base's {axis}"
        )
        for axis, values in parts.items()
    ]


def _peak_columns(quantity: str, peaks: Iterable[Peak], unsure: Mask) -> list[TextColumn]:
    values, times = np.array(list(peaks)).reshape(-1, 2).T
    when = [seconds(time) if value else "–" for value, time in zip(values, times, strict=True)]
    meaning = f"The greatest {quantity.partition(' ')[0]} along the path, between its rows too"
    return [TextColumn(f"Peak {quantity}", _cells(values, unsure), meaning), TextColumn("At (s)", when, _WHEN)]


def _cells(values: Array, unsure: Mask) -> list[str]:
    return list(map(_cell, values.tolist(), unsure.tolist()))


def _cell(value: float, is_unsure: bool) -> str:
    return (figure(value) if math.isfinite(value) else "unbounded") + MARK * is_unsure
