"""How one or two dimensions change the workspace."""

import itertools
import os
import time
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import Executor, ThreadPoolExecutor
from contextlib import ExitStack
from threading import Event
from typing import Any, ClassVar, NamedTuple, Self

import numpy as np
from pydantic import model_validator

from kinematics.analysis.dimensions import changes_to, dimension
from kinematics.analysis.pooling import gathered
from kinematics.analysis.result import Progress, Result, no_progress
from kinematics.analysis.workspace import scan_workspace
from kinematics.analysis.workspace.scan import check_grid
from kinematics.basics.arrays import Array
from kinematics.basics.errors import DesignError, NoAnswer
from kinematics.basics.units import Kind, Units
from kinematics.machine.editing import edited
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

    @model_validator(mode="after")
    def _parts_agree(self) -> Self:
        shapes = {self.volume.shape, self.volume_error.shape, self.worst_margin.shape, tuple(map(len, self.values))}
        if len(shapes) > 1 or len(self.remarks) != self.volume.size or len(self.names) != len(self.values):
            raise ValueError("does not have one value for each design")
        return self

    def written(self, units: Units) -> list[Array]:
        """`values` in the design's units."""
        return [values / units.scale(kind) for values, kind in zip(self.values, self.kinds, strict=True)]

    def headings(self, units: Units) -> list[str]:
        return [units.titled(name, kind) for name, kind in zip(self.names, self.kinds, strict=True)]

    def changes(self, machine: Machine, place: Sequence[int]) -> dict[Key, Any]:
        """The edit that turns the swept machine into the design at one place in the arrays."""
        chosen = zip(self.names, self.values, place, strict=True)
        return changes_to(machine, {dimension(machine, name): values[index] for name, values, index in chosen})


class _Outcome(NamedTuple):
    figures: tuple[float, float, float] = (np.nan,) * 3
    unit: tuple[float, str] | None = None
    remark: str = ""


def _evaluate(machine: Machine, changes: Mapping[Key, Any], grid: int, progress: Progress) -> _Outcome:
    try:
        home = edited(machine.home, changes)[0].machine.home
        if [each.name for each in home.machine.family.pose] != [each.name for each in machine.family.pose]:
            return _Outcome(remark="This design moves in other coordinates, so its workspace cannot be compared.")
        found = scan_workspace(home.machine, grid, threads=1, progress=progress)
    except (DesignError, NoAnswer) as error:
        return _Outcome(remark=str(error).replace(f"{machine.design.origin}: ", ""))
    return _Outcome((found.volume, found.volume_error, found.worst_margin), found.volume_unit(machine.units))


def sweep(
    machine: Machine,
    vary: Mapping[str, Sequence[float] | Array],
    grid: int = 32,
    *,
    executor: Executor | None = None,
    progress: Progress = no_progress,
    preview: Callable[[Sweep], None] | None = None,
) -> Sweep:
    """The default workspace for every combination of the values of one or two dimensions.

    Designs are scanned on `executor`, which is left open, or else on this machine's cores. `preview` is given the
    designs done so far, now and then, with the remark `PENDING` for the others.
    """
    varied = [dimension(machine, name) for name in vary]
    values = tuple(np.array(each, dtype=float, ndmin=1) for each in vary.values())
    shape = tuple(map(len, values))
    if not 1 <= len(set(varied)) == len(varied) <= 2:
        raise ValueError(f"A sweep varies one dimension or two different ones, not {', '.join(vary) or 'none'}.")
    if not 0 < np.prod(shape) <= MOST_DESIGNS or not all(np.isfinite(each).all() for each in values):
        raise ValueError(f"A sweep takes finite values for 1 to {MOST_DESIGNS:,} designs; this has {np.prod(shape):,}.")
    check_grid(grid)
    edits = [changes_to(machine, dict(zip(varied, each, strict=True))) for each in itertools.product(*values)]

    def collected(outcomes: Sequence[_Outcome]) -> Sweep | None:
        unit = next((outcome.unit for outcome in outcomes if outcome.unit), None)
        if unit is None:
            return None
        volume, error, margin = np.array([outcome.figures for outcome in outcomes]).T.reshape(3, *shape)
        return Sweep(
            names=tuple(each.name for each in varied),
            kinds=tuple(each.kind for each in varied),
            values=values,
            grid=grid,
            volume=volume,
            volume_error=error,
            worst_margin=margin,
            volume_scale=unit[0],
            volume_unit=unit[1],
            remarks=tuple(outcome.remark for outcome in outcomes),
        )

    def show(outcomes: Sequence[_Outcome]) -> None:
        if preview and (so_far := collected(outcomes)):
            preview(so_far)

    outcomes = _run(machine, edits, grid, executor, progress, show)
    if (result := collected(outcomes)) is None:
        raise NoAnswer(f"None of these designs has a workspace. The first: {outcomes[0].remark}")
    return result


def _run(
    machine: Machine,
    edits: Sequence[Mapping[Key, Any]],
    grid: int,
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
        pool = executor or stack.enter_context(ThreadPoolExecutor(os.cpu_count()))
        stack.callback(ended.set)
        futures = [pool.submit(_evaluate, machine, changes, grid, watch) for changes in edits]
        return gathered(futures, report)
