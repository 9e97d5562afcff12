"""How a platform with fewer than six freedoms shifts and turns, unasked, as it moves."""

from typing import ClassVar, Self

import numpy as np
from pydantic import model_validator

from kinematics.analysis.pooling import Workers
from kinematics.analysis.result import Named, Progress, Result, no_progress
from kinematics.analysis.workspace.field import Field
from kinematics.analysis.workspace.result import Start
from kinematics.analysis.workspace.runs import Lattice
from kinematics.analysis.workspace.sampler import Sampler
from kinematics.analysis.workspace.scope import Scope
from kinematics.analysis.workspace.search import Search, box_round
from kinematics.basics.arrays import Array
from kinematics.basics.units import Kind
from kinematics.machine.machine import Configuration, Machine

_GRID = 128


class ParasiticMap(Result):
    kind: ClassVar[str] = "workspace-parasitic"

    start: Start
    axes: tuple[Named, Named]
    lattice: Lattice
    motions: tuple[Named, ...]
    values: Array  # (grid, grid, motions), NaN where the pose cannot be reached

    @model_validator(mode="after")
    def _fills_the_lattice(self) -> Self:
        if self.values.shape != (self.lattice.grid, self.lattice.grid, len(self.motions)):
            raise ValueError("does not have a value of each motion at each node")
        return self


def has_parasitic_motion(machine: Machine) -> bool:
    return bool(machine.family.parasitic) and len(machine.family.pose) >= 2


def parasitic_map(start: Configuration, progress: Progress = no_progress) -> ParasiticMap:
    """The parasitic motion over all that two tilts reach, or else the first two coordinates. The others stay."""
    machine, family = start.machine, start.machine.family
    if not has_parasitic_motion(machine):
        lack = "one freedom, and a map needs two" if family.parasitic else "no parasitic motion"
        raise ValueError(f"{machine.name} has {lack}.")
    field = Field(start, Scope(axes=tuple(family.pose[index].name for index in _axes(machine))))
    search = Search(field, Sampler(field.slacks, Workers(progress, _GRID**2)))
    runs = search.enclosed(box_round(search.roughly()), _GRID)
    inside = runs.mask(np.arange(_GRID))
    poses = np.tile(start.pose, (int(inside.sum()), 1))
    poses[:, _axes(machine)] = runs.lattice.points(np.argwhere(inside))
    values = np.full((_GRID, _GRID, len(family.parasitic)), np.nan)
    values[inside] = family.parasitic_values(machine.reach(poses, start.inverse_hints).state)
    first, second = map(Named.of, field.axes)
    motions = tuple(map(Named.of, family.parasitic))
    return ParasiticMap(
        start=Start.at(start), axes=(first, second), lattice=runs.lattice, motions=motions, values=values
    )


def _axes(machine: Machine) -> list[int]:
    tilts = [index for index, coordinate in enumerate(machine.family.pose) if coordinate.kind is Kind.ANGLE]
    return tilts if len(tilts) == 2 else [0, 1]
