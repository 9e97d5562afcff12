"""How one or two dimensions change the workspace, and the lines of the sheet."""

import itertools
import time
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import Executor, ThreadPoolExecutor
from contextlib import ExitStack
from functools import partial
from threading import Event
from typing import Any, ClassVar, NamedTuple, Self

import numpy as np
from pydantic import Field, model_validator

from kinematics.analysis.dimensions import Dimension, changes_to
from kinematics.analysis.pooling import gathered, usable_cores
from kinematics.analysis.requirements import check
from kinematics.analysis.result import Progress, Result, no_progress
from kinematics.analysis.swept_lines import Reading, SweptLine, readings, swept_lines
from kinematics.analysis.variables import HELD, distinct_variables, split, variable, varied
from kinematics.analysis.workspace import scan_workspace
from kinematics.analysis.workspace.scan import check_grid
from kinematics.basics.arrays import Array, Mask
from kinematics.basics.errors import DesignError, NoAnswer
from kinematics.basics.units import Kind, Units
from kinematics.machine.editing import edited, home_at
from kinematics.machine.machine import Machine
from kinematics.model.family import Key

MOST_DESIGNS = 10_000
PENDING = "Not scanned."
_PREVIEW_EVERY = 0.4  # seconds


class Sweep(Result):
    """Arrays have an axis for each dimension, and NaN where `remarks` says why there is no workspace."""

    kind: ClassVar[str] = "sweep"

    names: tuple[str, ...]
    kinds: tuple[Kind | None, ...]
    values: tuple[Array, ...]
    grid: int
    volume: Array
    volume_error: Array
    worst_margin: Array
    volume_scale: float  # what to divide a volume by to have it in `volume_unit`
    volume_unit: str
    remarks: tuple[str, ...]  # one for each design, in the order of the flattened arrays
    lines: dict[str, SweptLine] = Field(default_factory=dict)  # empty unless the designs were checked
    passed: np.ndarray | None = None

    @model_validator(mode="after")
    def _parts_agree(self) -> Self:
        shapes = {self.volume.shape, self.volume_error.shape, self.worst_margin.shape, tuple(map(len, self.values))}
        shapes |= {each.shape for line in self.lines.values() for each in (line.needed, line.available, line.spare)}
        shapes |= set() if self.passed is None else {self.passed.shape}
        if len(shapes) > 1 or len(self.remarks) != self.volume.size or len(self.names) != len(self.values):
            raise ValueError("does not have one value for each design")
        return self

    @property
    def failed(self) -> Mask:
        """Which designs were checked and did not pass. Those that still wait have not failed."""
        if self.passed is None:
            return np.zeros(self.volume.shape, dtype=bool)
        failed: Mask = ~self.passed & (np.reshape(self.remarks, self.volume.shape) != PENDING)
        return failed

    def written(self, units: Units) -> list[Array]:
        """`values` in the design's units."""
        return [values / units.scale(kind) for values, kind in zip(self.values, self.kinds, strict=True)]

    def headings(self, units: Units) -> list[str]:
        return [units.titled(name, kind) for name, kind in zip(self.names, self.kinds, strict=True)]

    def changes(self, machine: Machine, place: Sequence[int]) -> dict[Key, Any]:
        """The edit that gives the swept machine the dimensions at one place in the arrays. `design` also moves home."""
        chosen = zip(self.names, self.values, place, strict=True)
        values = {variable(machine, name): float(values[index]) for name, values, index in chosen}
        return changes_to(machine, split(values)[0])

    def design(self, machine: Machine, place: Sequence[int]) -> Machine:
        """The design at one place in the arrays. Raises `DesignError` or `NoAnswer` if there is none."""
        chosen = zip(self.names, self.values, place, strict=True)
        return _variant(machine, {variable(machine, name): float(values[index]) for name, values, index in chosen})


class _Outcome(NamedTuple):
    figures: tuple[float, float, float] = (np.nan,) * 3
    unit: tuple[float, str] | None = None
    remark: str = ""
    lines: Mapping[str, Reading] = {}
    passed: bool = False


def _variant(machine: Machine, values: Mapping[Dimension, float]) -> Machine:
    """Where home is then out of reach, and is not itself swept, the design gets a new one near by."""
    sizes, of_home = split(values)
    if sizes:
        machine = edited(machine.home, changes_to(machine, sizes))[0].machine
    try:
        return varied(machine, of_home) if of_home else machine
    except DesignError:
        if any(each.key != HELD for each in of_home):
            raise
    q = machine.home.q.copy()
    for each, value in of_home.items():
        q[list(each.place)] = value
    return machine.edited(home_at(machine.follow(machine.home, q)))


def _evaluate(
    machine: Machine, grid: int, checked: bool, values: Mapping[Dimension, float], progress: Progress
) -> _Outcome:
    outcome = _Outcome()
    try:
        design = _variant(machine, values).home.machine
        if [each.name for each in design.family.pose] != [each.name for each in machine.family.pose]:
            return _Outcome(remark="This design moves in other coordinates, so its workspace cannot be compared.")
        if checked:
            sheet = check(design, sizing=False, progress=progress)
            outcome = _Outcome(lines=readings(design, sheet), passed=sheet.passed)
            if len(design.family.pose) == 1:  # it has a path, and no workspace
                return outcome
        found = scan_workspace(design, grid, threads=1, progress=progress)
    except (DesignError, NoAnswer) as error:
        return outcome._replace(remark=machine.design.without_origin(error))
    figures = found.volume, found.volume_error, found.worst_margin
    return outcome._replace(figures=figures, unit=found.volume_unit(machine.units))


def sweep(
    machine: Machine,
    vary: Mapping[str, Sequence[float] | Array],
    grid: int = 32,
    *,
    executor: Executor | None = None,
    progress: Progress = no_progress,
    preview: Callable[[Sweep], None] | None = None,
    checked: bool | None = None,
) -> Sweep:
    """The default workspace for every combination of the values of one or two dimensions.

    Designs are scanned on `executor`, which is left open, or else on this machine's cores. `preview` is given the
    designs done so far, now and then, with the remark `PENDING` for the others. Each design is also `checked`, by
    default if it has requirements.
    """
    chosen = [variable(machine, name) for name in vary]
    values = tuple(np.array(each, dtype=float, ndmin=1) for each in vary.values())
    shape = tuple(map(len, values))
    if not 1 <= len(set(chosen)) == len(chosen) <= 2:
        raise ValueError(f"A sweep varies one dimension or two different ones, not {', '.join(vary) or 'none'}.")
    if not 0 < np.prod(shape) <= MOST_DESIGNS or not all(np.isfinite(each).all() for each in values):
        raise ValueError(f"A sweep takes finite values for 1 to {MOST_DESIGNS:,} designs; this has {np.prod(shape):,}.")
    check_grid(grid)
    distinct_variables(machine, list(vary))
    designs = [dict(zip(chosen, map(float, each), strict=True)) for each in itertools.product(*values)]
    evaluate = partial(_evaluate, machine, grid, machine.spec.requirements is not None if checked is None else checked)

    def collected(outcomes: Sequence[_Outcome]) -> Sweep | None:
        unit = next((outcome.unit for outcome in outcomes if outcome.unit), None)
        lines = swept_lines([outcome.lines for outcome in outcomes], shape)
        if not (unit or lines):
            return None
        volume, error, margin = np.array([outcome.figures for outcome in outcomes]).T.reshape(3, *shape)
        return Sweep(
            names=tuple(each.name for each in chosen),
            kinds=tuple(each.kind for each in chosen),
            values=values,
            grid=grid,
            volume=volume,
            volume_error=error,
            worst_margin=margin,
            volume_scale=unit[0] if unit else 1.0,
            volume_unit=unit[1] if unit else "",
            remarks=tuple(outcome.remark for outcome in outcomes),
            lines=lines,
            passed=np.reshape([outcome.passed for outcome in outcomes], shape) if lines else None,
        )

    def show(outcomes: Sequence[_Outcome]) -> None:
        if preview and (so_far := collected(outcomes)):
            preview(so_far)

    outcomes = _run(evaluate, designs, executor, progress, show)
    if (result := collected(outcomes)) is None:
        raise NoAnswer(f"None of these designs has a workspace. The first: {outcomes[0].remark}")
    return result


def _run(
    evaluate: Callable[[Mapping[Dimension, float], Progress], _Outcome],
    designs: Sequence[Mapping[Dimension, float]],
    executor: Executor | None,
    progress: Progress,
    show: Callable[[Sequence[_Outcome]], None],
) -> list[_Outcome]:
    ended, shown, due = Event(), 0.0, 0.0

    def unless_ended(fraction: float) -> None:
        if ended.is_set():
            raise NoAnswer("The sweep was cancelled.")

    def report(fraction: float) -> None:
        nonlocal shown, due
        progress(fraction)
        if shown < fraction < 1 and time.monotonic() >= due:
            show([each.result() if each.done() else _Outcome(remark=PENDING) for each in futures])
            shown, due = fraction, time.monotonic() + _PREVIEW_EVERY

    with ExitStack() as stack:
        watch = no_progress if executor else unless_ended  # only our own threads can be stopped in mid-scan
        pool = executor or stack.enter_context(ThreadPoolExecutor(usable_cores()))
        stack.callback(ended.set)
        futures = [pool.submit(evaluate, values, watch) for values in designs]
        return gathered(futures, report)
