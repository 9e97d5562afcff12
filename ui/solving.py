"""The document's two recurring calculations, each with an immutable input so that a worker can do it."""

import time
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from kinematics import Blocked, Configuration, Modes
from kinematics.analysis.interference import Pairs
from kinematics.basics.arrays import Array
from kinematics.basics.digits import Digits, margin_text
from kinematics.basics.rotations import tilt
from kinematics.basics.units import Kind
from kinematics.model.family import Coordinate, Family
from ui.alarms import has_listed_pairs, ready_interference

MOST_GHOSTS = 64  # the modes next to the current one in the list are drawn; hundreds would make every frame slow
WHOLE_GHOSTS = 7  # of those, the nearest have legs and a number
_MOST_COLUMNS = 3  # of a mode's place, for which the table has room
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
        _ = (
            end.slack,
            end.forward_margin,
            end.inverse_margin,
            ready_interference(end),
        )  # cached, to spare the GUI thread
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
    rows: tuple[tuple[str, ...], ...]  # number, place, margin and any misfit of each, as text
    hits: tuple[Pairs, ...] | None = None  # the interference of each. A new machine's follows its modes

    def at(self, c: Configuration) -> "Solved | None":
        """The same list if `c` is one of it, unless its redundant drives make that another problem."""
        index = next((index for index, mode in enumerate(self.modes) if mode is c), None)
        return None if index is None or c.machine.family.redundant else replace(self, current=index)

    def with_hits(self, c: Configuration) -> "Solved":
        """`c` is the configuration that was solved."""
        _ = c.interference  # cached, to spare the GUI thread
        self.modes.find_interference()
        return replace(self, hits=tuple(mode.interference for mode in self.modes))


def telling_coordinates(family: Family) -> tuple[Coordinate, ...]:
    """The pose of a drawn machine that turns, if it has few coordinates. All a wrist's modes are of one height."""
    driven = {drive.name for drive in family.drives}.intersection(each.name for each in family.pose)
    turns = any(each.kind is Kind.ANGLE for each in family.pose)
    return family.pose if family.drawn and turns and len(family.pose) <= _MOST_COLUMNS and not driven else ()


def _places(family: Family, states: Array) -> tuple[Array, list[Coordinate | Kind]]:
    """The figures (modes, columns) that say where each mode is, and what they are."""
    if coordinates := telling_coordinates(family):
        return family.pose_of(states), list(coordinates)
    position, rotation = family.work.inverse.then(family.tool_frame(states))
    lengths = position[:, :2] if family.planar else position[:, 2:]
    angles = np.arctan2(rotation[:, 1, 0], rotation[:, 0, 0]) if family.planar else tilt(rotation)
    return np.column_stack([lengths, angles]), [*[Kind.LENGTH] * lengths.shape[1], Kind.ANGLE]


def _cells(mode: Configuration, place: Array, columns: Sequence[Digits]) -> list[str]:
    machine, margin = mode.machine, mode.forward_margin
    cells = [digits.at_margin(margin).number(value) for digits, value in zip(columns, place, strict=True)]
    cells.append(margin_text(margin))
    for index in machine.family.redundant[:1]:
        cells.append(machine.digits(machine.family.drives[index]).at_margin(margin).number(mode.misfit))
    return cells


def solve(c: Configuration) -> Solved:
    solved = _modes_of(c)
    return solved.with_hits(c) if has_listed_pairs(c.machine) else solved


def _modes_of(c: Configuration) -> Solved:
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
    states, q = modes.stacked()
    distances = machine.distance(states, q, c.state, c.q)
    places, quantities = _places(family, states)
    columns = [machine.digits(quantity) for quantity in quantities]
    listed = enumerate(zip(modes, places, strict=True), 1)
    rows = tuple((str(number), *_cells(mode, place, columns)) for number, (mode, place) in listed)
    return Solved(modes, int(distances.argmin()) if distances.min() < 1e-3 else None, seconds, rows)
