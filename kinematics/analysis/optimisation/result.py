"""What the optimiser gives."""

from typing import ClassVar, Self

import numpy as np
from pydantic import model_validator

from kinematics.analysis.requirements import Line
from kinematics.analysis.result import Record, Result
from kinematics.basics.units import Kind
from kinematics.machine.design import Design
from kinematics.machine.machine import Machine


class Aimed(Record):
    """How an aim's figure is shown. Divide it by `scale` to have it in `unit`."""

    name: str
    title: str
    unit: str = ""
    scale: float = 1.0
    caveat: str = ""


class Varied(Record):
    """In the library's units."""

    name: str
    kind: Kind | None
    least: float
    greatest: float
    before: float


class Trace(Record):
    """What a fitted linkage traces. Points have shape (n, 2)."""

    joint: str
    curve: np.ndarray  # over the crank's travel
    wanted: np.ndarray
    reached: np.ndarray  # for each wanted point
    angles: np.ndarray  # the drive's, at each of those
    timed: bool = False  # whether those angles were given

    @property
    def misses(self) -> np.ndarray:
        misses: np.ndarray = np.hypot(*(self.reached - self.wanted).T)
        return misses


class Candidate(Record):
    """One design, with its values rounded as they are written, and judged by the full check."""

    values: dict[str, float]  # in the library's units
    figures: dict[str, float]  # by aim; NaN where there is none, as beyond a singularity
    failed: tuple[Line, ...]  # the tightest line of each group that fails, the worst first
    binding: tuple[str, ...]  # the titles of the lines that pass with next to nothing to spare
    notes: tuple[str, ...]
    text: str  # its design file
    origin: str
    trace: Trace | None = None

    @property
    def passed(self) -> bool:
        return not self.failed

    @property
    def design(self) -> Design:
        return Design.parse(self.text, self.origin)

    @property
    def machine(self) -> Machine:
        return Machine(self.design)


class Optimum(Result):
    kind: ClassVar[str] = "optimum"

    aims: tuple[Aimed, ...]
    varied: tuple[Varied, ...]
    # One design or, for two aims, their trade-off from the best at the first to the best at the second. If no design
    # passes, it holds the nearest.
    designs: tuple[Candidate, ...]
    before: dict[str, float]  # the figures of the design that was given
    passed_before: bool
    tried: int
    finished: bool  # False in a preview

    @model_validator(mode="after")
    def _parts_agree(self) -> Self:
        aims, names = [each.name for each in self.aims], [each.name for each in self.varied]
        parts = [(list(each.figures), list(each.values)) for each in self.designs]
        if not (aims and parts) or list(self.before) != aims or any(part != (aims, names) for part in parts):
            raise ValueError("does not have a value of each dimension and a figure of each aim for each design")
        return self

    @property
    def best(self) -> Candidate:
        return self.designs[0]

    @property
    def passed(self) -> bool:
        return self.best.passed
