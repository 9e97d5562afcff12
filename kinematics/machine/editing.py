"""Changing a design under a machine that is already assembled."""

import re
from collections.abc import Mapping
from functools import partial
from typing import Any

import numpy as np

from kinematics.basics.arrays import Array
from kinematics.basics.errors import DesignError
from kinematics.machine.machine import Configuration, Machine
from kinematics.machine.mechanism import unreached
from kinematics.model.family import Family, Key
from kinematics.model.polishing import polished
from kinematics.text.validation_errors import field_name

_AS_WRITTEN = 1e-8  # a home is written to twelve digits


def edited(c: Configuration, changes: Mapping[Key, Any]) -> tuple[Configuration, str]:
    """The edited machine, assembled as nearly like `c` as it can be, and a remark if something had to give.

    Raises `DesignError` if the edit is not valid or leaves nothing that assembles.
    """
    changes = {**c.machine.family.entailed(dict(changes), partial(_gives_home, c.machine)), **changes}
    if any(key[0] == "home" for key in changes):
        return _carried(c, c.machine.edited(changes))
    homeless = c.machine.edited({**changes, ("home",): None})
    if c.machine.spec.home.pose is not None:  # a new tool or pivot gives the same home other numbers
        home = c.machine.home
        restated = _in_place(home, homeless)
        if restated and restated.pose.tolist() != home.pose.tolist():
            changes = {**changes, ("home", "pose"): home_at(restated)["home", "pose"]}
    try:
        return _carried(c, c.machine.edited(changes))
    except DesignError:
        carried, remark = _carried(c, homeless)
        rehomed, _ = _carried(carried, homeless.edited(home_at(carried)))
        return rehomed, f"{remark} The old home {unreached(homeless.family)}, so home is now here.".strip()


def _gives_home(machine: Machine, state: Array, q: Array) -> bool:
    """Whether the design gives a home, and it is that configuration."""
    given = machine.spec.home.pose is not None or machine.spec.home.q is not None
    return given and bool(machine.distance(machine.home.state, machine.home.q, state, q) < _AS_WRITTEN)


def in_words_of_form(error: DesignError, machine: Machine) -> str:
    """A message about an edit, with the fields' labels in place of the file's name and keys."""
    message = str(error).replace(f"{machine.design.origin}: ", "")
    for parameter in machine.parameters:
        message = message.replace(f"{field_name(parameter.key)} ", f"{parameter.label} ")
    for number, drive in enumerate(machine.family.drives, 1):
        message = message.replace(f"limits.q (entry {number})", f"The range of {drive.symbol}")
    return re.sub(r"^geometry ", "This geometry ", message)


def home_at(c: Configuration) -> dict[Key, Any]:
    """The changes that make this configuration its design's home."""
    units, family = c.machine.units, c.machine.family
    written = {"pose": c.pose / units.scales(family.pose), "q": c.q / units.scales(family.drives)}
    return {("home", key): [float(f"{value:z.12g}") for value in values] for key, values in written.items()}


def _alike(old: Family, new: Family) -> bool:
    """Whether a state and a branch of one mean anything to the other."""
    names = [([c.name for c in f.drives + f.pose], [choice.name for choice in f.branch_choices]) for f in (old, new)]
    return names[0] == names[1] and old.topology == new.topology


def _in_place(c: Configuration, machine: Machine) -> Configuration | None:
    """`c` itself on the other machine, if it closes there: the edit changed at most what the pose's numbers mean."""
    family = machine.family
    if not _alike(c.machine.family, family):
        return None
    try:
        if not np.abs(family.closure(c.state, c.q).error).max() <= max(1e-14, 2 * np.abs(c.closure.error).max()):
            return None
    except (ValueError, IndexError):  # the edit changed the state's length, as a linkage's new joint does
        return None
    old, new = c.machine.family.pose_of(c.state), family.pose_of(c.state)
    return Configuration(machine, c.state, c.q, c.pose if np.array_equal(old, new) else new, c.held)


def _carried(c: Configuration, machine: Machine) -> tuple[Configuration, str]:
    """`c` on another machine: unmoved if it closes there, or else at its pose, or else at its drives, or else home."""
    new = machine.family
    if not _alike(c.machine.family, new):
        return machine.home, ""
    if kept := _in_place(c, machine):
        return kept, ""
    if at_same_pose := machine.branches_at(c.pose, c.inverse_hints._replace(branch=c.inverse_hints.branch[None])):
        return at_same_pose[0], ""
    states, closed = polished(new, c.state[None], c.q)
    if closed[0]:
        kept = Configuration(machine, states[0], new.settle(states[0], c.q), new.pose_of(states[0]), c.held)
        return kept, f"The pose {unreached(new)} now, so the drives stayed and the platform moved."
    return machine.home, f"The pose {unreached(new)} now, so the machine went home."
