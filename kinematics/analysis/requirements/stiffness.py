"""The lines for the least stiffness at the tool, and for the lowest natural frequency."""

from collections.abc import Iterator

import numpy as np

from kinematics.analysis.requirements.lines import magnitude_line
from kinematics.analysis.requirements.regions import Batch
from kinematics.analysis.requirements.result import Line
from kinematics.analysis.requirements.search import COARSE, Search
from kinematics.analysis.stiffness.batch import StiffnessBatch
from kinematics.analysis.stiffness.wording import caveat, frequency_caveat, prefixed
from kinematics.basics.arrays import Array
from kinematics.machine.requirements import DIRECTIONS, STIFFNESSES, TURNS

_NO_SPRINGS = "the design has no [stiffness], so it is unknown"
_NO_MASS = "nothing has mass; give the design a payload"
_SOFTEST = 1e-100  # stands in for the zero stiffness of a singularity, whose inverse is searched


def stiffness_lines(search: Search) -> Iterator[Line]:
    machine, required = search.machine, search.machine.requirements
    directions, frequency = list(required.least_stiffness), required.table.least_frequency
    if not (directions or frequency):
        return
    is_rigid = machine.bodies.springs.rigid

    def softness(at: Batch) -> Array:
        """The inverse of each figure, which is zero for what is rigid."""
        if is_rigid:
            return np.full((len(at.q), len(directions) + bool(frequency)), np.nan)
        batch, columns = StiffnessBatch(machine, at.state, at.q), []
        if directions:
            weakest = 1 / batch.least_stiffness.clip(_SOFTEST)
            along = np.nan_to_num(batch.tool_compliance.diagonal(axis1=-2, axis2=-1), nan=1 / _SOFTEST)
            columns.append(np.column_stack([along, weakest])[:, directions])
        if frequency:
            columns.append(1 / batch.lowest_frequency.clip(_SOFTEST))
        return np.column_stack(columns)

    peaks = search.greatest(softness, COARSE)
    least = np.where(peaks.values >= 0, 1 / np.abs(peaks.values), np.nan)
    least[least <= _SOFTEST] = 0.0
    for figure, (index, needed) in enumerate(required.least_stiffness.items()):
        scale, unit = prefixed(needed, "N·m/rad" if index in TURNS else "N/m")
        title = f"Stiffness {(*DIRECTIONS, 'in the weakest direction')[index]}"
        fields = {"name": f"stiffness.{STIFFNESSES[index]}", "title": title, "unit": unit, "scale": scale}
        remark = _NO_SPRINGS if is_rigid else caveat(machine)
        yield magnitude_line(needed, least[figure], peaks.worst(figure), remark=remark, **fields)
    if frequency:
        has_mass = machine.bodies.moving_mass or machine.bodies.motors.inertia.any()
        remark = _NO_SPRINGS if is_rigid else frequency_caveat(machine) if has_mass else _NO_MASS
        fields = {"name": "frequency", "title": "Lowest frequency", "unit": "Hz", "remark": remark}
        yield magnitude_line(frequency, least[-1] if has_mass else np.nan, peaks.worst(len(directions)), **fields)
