"""The lines for accuracy: how far the building errors that the sheet assumes can put the tool from its place."""

from collections.abc import Iterator

import numpy as np

from kinematics.analysis.requirements.lines import magnitude_line
from kinematics.analysis.requirements.regions import Batch
from kinematics.analysis.requirements.result import Line
from kinematics.analysis.requirements.search import COARSE, Search
from kinematics.analysis.tolerance.budget import Budget
from kinematics.analysis.tolerance.sources import DEFAULT_KINDS, Defaults
from kinematics.basics.arrays import Array, norm
from kinematics.basics.errors import listed
from kinematics.basics.units import Kind
from kinematics.machine.machine import Machine
from kinematics.model.requirements import OF_THE_TOOL

_WORDS = {"length": "lengths ±", "angle": "angles ±", "play": "play ", "backlash": "backlash "}


def accuracy_lines(search: Search) -> Iterator[Line]:
    """Here what is needed is the greatest error allowed, and what is there is the greatest that the machine makes."""
    machine, units = search.machine, search.machine.units
    allowed, table = machine.requirements.accuracy, machine.requirements.table.tolerances
    if not allowed:
        return
    defaults = Defaults(**{key: getattr(table, key) * units.scale(kind) for key, kind in DEFAULT_KINDS.items()})
    budget, pose = Budget(machine, defaults=defaults), machine.family.pose

    def errors(at: Batch) -> Array:
        found = np.zeros((len(at.q), len(pose) + len(OF_THE_TOOL)))
        if min(allowed) < len(pose):
            effects = np.abs(budget.model.sensitivity(at.state, at.q)[:, : len(pose)])
            worst = effects @ budget.tolerances
            found[:, : len(pose)] = np.minimum(norm(effects * budget.three_sigmas), worst) if table.rss else worst
        if max(allowed) >= len(pose):
            of_tool = budget.accuracy(at.state, at.q)
            both = (
                (of_tool.rss_position, of_tool.rss_angle)
                if table.rss
                else (of_tool.worst_position, of_tool.worst_angle)
            )
            found[:, len(pose) :] = np.column_stack(both)
        return found[:, list(allowed)]

    peaks = search.greatest(errors, COARSE)
    measures = [*((each.name, each.kind) for each in pose), *OF_THE_TOOL.items()]
    remark = _assumed(machine, budget.model.strains(search.start.state, search.start.q))
    for figure, (index, most) in enumerate(allowed.items()):
        (name, kind), error = measures[index], float(peaks.values[figure] if peaks.values[figure] >= 0 else np.nan)
        fields = {"name": f"accuracy.{name}", "title": f"Error in {name}", "remark": remark}
        line = magnitude_line(
            error, most, peaks.worst(figure), unit=units.symbol(kind), scale=units.scale(kind), **fields
        )
        yield line.model_copy(update={"needed": most, "available": error})


def _assumed(machine: Machine, is_strained: bool) -> str:
    table = machine.requirements.table.tolerances
    given = [(key.removesuffix("_angle"), getattr(table, key), Kind(kind)) for key, kind in DEFAULT_KINDS.items()]
    errors = listed(f"{_WORDS[key]}{value:g}{machine.units.suffix(kind)}" for key, value, kind in given if value)
    stiff = "; joints and drives equally stiff" if is_strained or machine.family.redundant else ""
    return f"{'RSS of 3σ' if table.rss else 'worst case'}, to first order, of {errors} alone{stiff}"
