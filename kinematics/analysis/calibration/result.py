"""What a calibration found."""

import os
from functools import cached_property
from pathlib import Path
from typing import ClassVar

import numpy as np

from kinematics.analysis.result import Named, Record, Result
from kinematics.basics.arrays import Array, Indices, Mask
from kinematics.basics.units import Kind
from kinematics.machine.design import Design
from kinematics.machine.machine import Machine
from kinematics.text.disk import replacing


class Fitted(Record):
    name: str
    kind: Kind | None  # None for a plain number
    nominal: float
    value: float
    sigma: float
    meaning: str


class Slip(Record):
    """A row that looks mistyped, with its worst cell."""

    row: int  # counting from 1
    column: int
    residual: float


def root_mean_square(values: Array) -> float:
    """Of those that are numbers. NaN if there is none."""
    known = values[np.isfinite(values)]
    return float(np.sqrt((known**2).mean())) if known.size else float("nan")


class Calibration(Result):
    """In the library's units. A residual is the measured less the predicted, and NaN where nothing was measured."""

    kind: ClassVar[str] = "calibration"

    design: str  # the text of the fitted design's file
    name: str  # of the machine
    parameters: tuple[Fitted, ...]
    undetermined: tuple[str, ...]  # left at their nominal values, since the measurements cannot tell them
    undetermined_combinations: int = 0  # of the fitted values, which stay nominal too
    constrained: tuple[str, ...]  # not free, since the machine would jam
    columns: tuple[Named, ...]
    headline: Mask  # the columns that the single figures are of: the lengths, or the angles if there are none
    rows: Indices  # counting from 1
    used: Mask  # which of them the fit is to
    before: Array  # (rows, columns)
    after: Array
    held_out: Array  # as each would be if its row were left out of the fit
    suspects: tuple[Slip, ...]
    unassembled: tuple[int, ...]  # the rows whose readings the design cannot take
    other_mode: tuple[int, ...]  # the rows that are in another mode than a move from home ends in
    unused_columns: tuple[str, ...]
    became_general: bool
    left_out: tuple[str, ...]  # the keys of the design for which the fitted one has no place
    noise_ratio: float | None  # the noise that was found, over that stated

    @cached_property
    def machine(self) -> Machine:
        return Machine(Design.parse(self.design, self.name))

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the fitted design."""
        with replacing(Path(path)) as file:
            file.write(self.design.encode())

    @property
    def rms_kind(self) -> Kind:
        return self.columns[int(self.headline.argmax())].kind

    @property
    def rms_before(self) -> float:
        return root_mean_square(self.before[self.used][:, self.headline])

    @property
    def rms_after(self) -> float:
        return root_mean_square(self.after[self.used][:, self.headline])

    @property
    def rms_held_out(self) -> float:
        return root_mean_square(self.held_out[self.used][:, self.headline])

    def rms_by_column(self) -> Array:
        """Before, after and held out, shape (columns, 3)."""
        stages = np.stack([self.before, self.after, self.held_out])[:, self.used]
        return np.array([[root_mean_square(stage) for stage in column] for column in np.moveaxis(stages, -1, 0)])
