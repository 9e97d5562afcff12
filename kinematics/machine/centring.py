"""Putting home where the drives are at mid-stroke."""

from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from kinematics.basics.arrays import Array, Mask
from kinematics.basics.errors import DesignError, NoAnswer
from kinematics.machine.editing import edited, home_at
from kinematics.machine.home import moved_from_drawing
from kinematics.machine.machine import Blocked, Configuration, Machine
from kinematics.model.limits import angular
from kinematics.solvers.results import SINGULAR

_SAME = 1e-7  # as `Mechanism.distance` measures; a home is written to twelve digits


def centred(machine: Machine) -> tuple[Configuration, str]:
    """The new home of the machine with its home at mid-stroke, and what a user should know of it.

    A drive without a range, or with one of a whole turn, stays as it is. If mid-stroke cannot be used, home is the
    level pose that is furthest from the limits. Raises `NoAnswer` if that is no good either.
    """
    ranged, middle = _mid_stroke(machine)
    if not ranged.any():
        raise NoAnswer("No drive has a range to be in the middle of. Give the drives ranges under Limits.")
    obstacle = ""
    for start in _starts(machine):
        try:
            end = machine.follow(start, np.where(ranged, middle, start.q))
        except Blocked:
            obstacle = obstacle or "The machine meets a singularity on its way to mid-stroke."
            continue
        if not (fault := _fault(end)):
            return _as_home(end), "Home is at mid-stroke."
        obstacle = obstacle or f"At mid-stroke {fault}."
    if (level := _level(machine)) and not _fault(level):
        return _as_home(level), f"{obstacle} Home is the level pose that is furthest from the limits.".strip()
    raise NoAnswer(f"{obstacle} Home was not changed.".strip())


def _mid_stroke(machine: Machine) -> tuple[Mask, Array]:
    """Which drives have a middle, and where it is."""
    lower, upper = machine.limits.drive_ranges.T
    whole_turn = angular(machine.family.drives) & (upper - lower >= 2 * np.pi - _SAME)
    ranged = np.isfinite(upper - lower) & ~whole_turn
    return ranged, np.where(ranged, lower, 0) + np.where(ranged, upper - lower, 0) / 2


def _starts(machine: Machine) -> Iterator[Configuration]:
    """Home comes first, as it is in the mode that the machine is built in."""
    with suppress(DesignError):
        yield machine.home
    if level := _level(machine):
        yield level


def _level(machine: Machine) -> Configuration | None:
    """Where home would be if the design gave none. A drawn machine has no level pose, only its drawing."""
    if machine.family.drawn:
        return None
    try:
        home = machine.edited({("home",): None}).home
    except DesignError:
        return None
    return Configuration(machine, home.state, home.q, home.pose, home.held)


def _fault(c: Configuration) -> str:
    if not c.within_limits:
        return c.machine.limits.describe(int(c.slack.argmin()), c.state, c.q)
    return "the machine is singular" if c.forward_margin < SINGULAR else ""


def _as_home(c: Configuration) -> Configuration:
    """A drawn machine's home is given by its drives alone where they lead to it, since then no search is needed."""
    machine, changes = c.machine, home_at(c)
    with suppress(DesignError):
        if machine.distance(machine.home.state, machine.home.q, c.state, c.q) < _SAME:
            return machine.home
    moved = moved_from_drawing(machine, c.q)
    if moved and machine.distance(moved.state, moved.q, c.state, c.q) < _SAME:
        changes["home", "pose"] = None
    return edited(c, changes)[0].machine.home
