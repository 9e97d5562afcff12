"""The document's two recurring calculations, each with an immutable input so that a worker can do it."""

import time
from dataclasses import dataclass

import numpy as np

from kinematics import Blocked, Configuration, Modes
from kinematics.basics.arrays import Array
from kinematics.basics.digits import margin_text
from kinematics.basics.rotations import tilt
from kinematics.basics.units import Kind

WITHIN, BEYOND = "within", "out"
_warmed: set[tuple[str, str]] = set()


@dataclass(frozen=True)
class Request:
    """A new value for one drive, or for one pose coordinate."""

    of_pose: bool
    index: int
    value: float

    def carried_out(self, start: Configuration) -> "Moved":
        machine, stop = start.machine, None
        target = (start.pose if self.of_pose else start.q).copy()
        target[self.index] = self.value
        try:
            end = (machine.follow_pose if self.of_pose else machine.follow)(start, target, stop_at_limits=True)
        except Blocked as blocked:
            end, stop = blocked.reached, blocked.with_traceback(None)
        _ = end.slack, end.forward_margin, end.inverse_margin  # cached, to spare the GUI thread
        coordinate = (machine.family.pose if self.of_pose else machine.family.drives)[self.index]
        return Moved(self, f"Move {coordinate.symbol}", end, stop)


@dataclass(frozen=True)
class Moved:
    request: Request
    text: str
    configuration: Configuration
    stop: Blocked | None


@dataclass(frozen=True)
class Solved:
    """All the modes for the drives of one configuration."""

    modes: Modes
    current: int | None  # which of them that configuration is
    seconds: float
    rows: tuple[tuple[str, ...], ...]  # number, height, tilt, margin, any misfit, and limits of each, as text


def _cells(mode: Configuration, place: Array, angle: float) -> list[str]:
    machine, margin = mode.machine, mode.forward_margin
    lengths, angles = (machine.digits(kind).at_margin(margin) for kind in (Kind.LENGTH, Kind.ANGLE))
    cells = [*map(lengths.number, place), angles.number(angle), margin_text(margin)]
    for index in machine.family.redundant[:1]:
        cells.append(machine.digits(machine.family.drives[index]).at_margin(margin).number(mode.misfit))
    return [*cells, WITHIN if mode.within_limits else BEYOND]


def solve(c: Configuration) -> Solved:
    machine, family = c.machine, c.machine.family
    if (design := (machine.spec.family, machine.name)) not in _warmed:
        machine.forward(c.q)  # so that compiling or loading a solver is not timed
        _warmed.add(design)
    began = time.perf_counter()
    modes = machine.forward_near(c.q, c)
    seconds = time.perf_counter() - began
    if not modes:
        return Solved(modes, None, seconds, ())
    modes.measure()
    states, q = np.array([mode.state for mode in modes]), np.array([mode.q for mode in modes])
    distances = machine.distance(states, q, c.state, c.q)
    position, rotation = family.frame(states)
    places = position[:, :2] if family.planar else position[:, 2:]
    angles = np.arctan2(rotation[:, 1, 0], rotation[:, 0, 0]) if family.planar else tilt(rotation)
    rows = tuple(
        (str(number), *_cells(mode, place, angle))
        for number, (mode, place, angle) in enumerate(zip(modes, places, angles, strict=True), 1)
    )
    return Solved(modes, int(distances.argmin()) if distances.min() < 1e-3 else None, seconds, rows)
