"""Changing a design under a machine that is already assembled."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from kinematics.basics.arrays import Array
from kinematics.basics.errors import DesignError
from kinematics.basics.units import tidy
from kinematics.machine.home import moved_from_drawing
from kinematics.machine.machine import Configuration, Machine
from kinematics.machine.mass_edits import masses_carried
from kinematics.machine.mechanism import unreached
from kinematics.model.family import Changes, Coordinate, Family, InverseHints, Key
from kinematics.model.polishing import polished

_AS_WRITTEN = 1e-8  # a home is written to twelve digits
_MOST_TYPED = 8  # digits; a home with more was worked out, and is nobody's choice
_NO_DIMENSIONS = "home", "limits", "frame"  # tables that may move home, and change no link
_FOLLOWED = "The platform has followed the new dimensions, and home is now here."


def edited(c: Configuration, changes: Mapping[Key, Any]) -> tuple[Configuration, str]:
    """The edited machine, assembled as nearly like `c` as it can be, and a remark if something had to give.

    Raises `DesignError` if the edit is not valid or leaves nothing that assembles.
    """
    changed, remark = _edited(c, changes)
    return _with_masses_carried(c.machine, changed, rigid=all(key[0] in _NO_DIMENSIONS for key in changes)), remark


def resized(machine: Machine, changes: Changes, pose: Mapping[int, float], held: Mapping[int, float]) -> Machine:
    """The machine with other dimensions, and with those of home's pose coordinates and held drives, by their places.

    Unlike `edited`, this never moves home to suit: it raises `DesignError`. A home that names its branch keeps it.
    """
    changes = {**machine.family.entailed(changes, partial(_gives_home, machine)), **changes}
    given, moves_home = machine.spec.home, bool(pose or held)
    if given.pose is None or ("home",) in changes:
        if given.q is not None and machine.family.drawn and ("home",) not in changes:
            changes |= _restated_home(machine, machine.edited({**changes, ("home",): None}))
        new = machine.edited(changes)
        new = _with_home_moved(new.home, new, pose, held) if moves_home else new
    else:
        scales = machine.units.scales(machine.family.pose)
        written = [tidy(pose[k] / scales[k]) if k in pose else value for k, value in enumerate(given.pose)]
        new = machine.edited(changes | ({("home", "pose"): written} if pose else {}))
        new = _with_home_moved(machine.home, new, pose, held) if given.q is not None or held else new
    return _with_masses_carried(machine, new.home, rigid=not changes).machine


def _with_home_moved(
    home: Configuration, machine: Machine, pose: Mapping[int, float], held: Mapping[int, float]
) -> Machine:
    """A like machine, whose home is on the branch of that one."""
    if not _alike(home.machine.family, machine.family):
        raise DesignError(f"{machine.design.origin}: With these dimensions it is another kind of machine.")
    hints = _hints_near(home, _translated(home, machine))
    target, q = home.pose.copy(), hints.q.copy()
    target[list(pose)], q[list(held)] = list(pose.values()), list(held.values())
    found = machine.branches_at(target, hints._replace(branch=hints.branch[None], q=q))
    if not found:
        raise DesignError(f"{machine.design.origin}: home.pose {unreached(machine.family)} on its branch.")
    return machine.edited(home_at(found[0]))


def _with_masses_carried(before: Machine, c: Configuration, *, rigid: bool) -> Configuration:
    changes = masses_carried(before, c.machine, rigid=rigid)
    return replace(c, machine=c.machine.edited(changes)) if changes else c


def _edited(c: Configuration, changes: Mapping[Key, Any]) -> tuple[Configuration, str]:
    changes = {**c.machine.family.entailed(dict(changes), partial(_gives_home, c.machine)), **changes}
    if any(key[0] == "home" for key in changes):
        return _carried(c, c.machine.edited(changes))
    try:
        changes, homeless = _without_home(c.machine, changes)
    except DesignError:
        if c.machine.design.get(("home",)) is None:
            raise
        return _carried(c, _with_home_kept(c.machine, changes))  # its drives may count their travel from home
    if c.machine.design.get(("home",)) is None and homeless.family.drawn:
        return _carried(c, homeless)
    changes |= _restated_home(c.machine, homeless)
    try:
        return _carried(c, c.machine.edited(changes))
    except DesignError:
        carried, _ = _carried(c, homeless)
        rehomed, _ = _carried(carried, homeless.edited(home_at(carried)))
        return rehomed, _FOLLOWED


def with_home_within_limits(before: Machine, c: Configuration) -> tuple[Configuration, str] | None:
    """`c` with another home, if new dimensions have pushed beyond the limits one that earlier edits had placed.

    That home keeps its drives instead of its pose. So the order in which dimensions are typed does no harm.
    """
    machine, given = c.machine, before.spec.home
    if all(value == float(f"{value:.{_MOST_TYPED}g}") for value in given.pose or ()):
        return None
    same_terms = (machine.spec.home, machine.spec.limits) == (given, before.spec.limits)
    if not (same_terms and _alike(before.family, machine.family)):
        return None
    if machine.home.within_limits or not before.home.within_limits:
        return None
    home = _at_same_drives(_translated(before.home, machine))
    if home is None or not home.within_limits:
        return None
    rehomed = machine.edited(home_at(home))
    rehomed = _with_masses_carried(machine, rehomed.home, rigid=False).machine
    if machine.distance(c.state, c.q, machine.home.state, machine.home.q) < _AS_WRITTEN:
        return rehomed.home, _FOLLOWED
    return _carried(c, rehomed)[0], "Home has followed the new dimensions."


def _without_home(machine: Machine, changes: Changes) -> tuple[Changes, Machine]:
    """The edited machine with no home given, and the changes with any that keep its pose coordinates as they were."""
    homeless = machine.edited({**changes, ("home",): None})
    old, new = _names(machine.family.pose), _names(homeless.family.pose)
    if old != new and len(old) == len(new) and (keeping := machine.family.keeping_pose()):
        with suppress(DesignError):
            return keeping | changes, machine.edited({**keeping, **changes, ("home",): None})
    return changes, homeless


def _with_home_kept(machine: Machine, changes: Changes) -> Machine:
    """An edited machine that cannot be without its home. A new work frame gives the same home other numbers."""
    changed = machine.edited(changes)
    if changed.spec.frame == machine.spec.frame or machine.spec.home.pose is None:
        return changed
    home = replace(machine.home, machine=changed, pose=changed.family.pose_of(machine.home.state))
    return changed.edited({("home", "pose"): home_at(home)["home", "pose"]})


def _restated_home(machine: Machine, homeless: Machine) -> Changes:
    """What the design's home must say to be the same home after an edit."""
    given, family = machine.spec.home, homeless.family
    if given.pose is not None:  # a new tool or pivot gives the same home other numbers
        restated = _in_place(machine.home, homeless)
        if restated and restated.pose.tolist() != machine.home.pose.tolist():
            return {("home", "pose"): home_at(restated)["home", "pose"]}
    elif given.q is not None and family.drawn and len(given.q) == len(family.drives):
        q = given.q * homeless.units.scales(family.drives)
        if not moved_from_drawing(homeless, q):  # it would be sought among all modes, which can take seconds
            return home_at(_carried(machine.home, homeless)[0])
    return {}


def _gives_home(machine: Machine, state: Array, q: Array) -> bool:
    """Whether the design gives a home, and it is that configuration."""
    given = machine.spec.home.pose is not None or machine.spec.home.q is not None
    return given and bool(machine.distance(machine.home.state, machine.home.q, state, q) < _AS_WRITTEN)


def home_at(c: Configuration) -> dict[Key, Any]:
    """The changes that make this configuration its design's home."""
    units, family = c.machine.units, c.machine.family
    written = {"pose": c.pose / units.scales(family.pose), "q": c.q / units.scales(family.drives)}
    return {("home", key): [float(f"{value:z.12g}") for value in values] for key, values in written.items()}


def _names(coordinates: Sequence[Coordinate]) -> list[str]:
    return [each.name for each in coordinates]


def _alike(old: Family, new: Family) -> bool:
    """Whether a state and a branch of one mean anything to the other. Drawn machines only need the same bodies."""
    if old.drawn and new.drawn:
        return list(old.structure().bodies) == list(new.structure().bodies)
    names = [(_names(f.drives + f.pose), [choice.name for choice in f.branch_choices]) for f in (old, new)]
    return names[0] == names[1] and old.topology == new.topology


def translated_state(old: Family, new: Family, state: Array, q: Array) -> Array:
    """One state in the layout of a like family: that in which each body has moved as far from its drawing."""
    return new.restored_state(old.stored_state(state, q)) if old.drawn and new.drawn else state


def _translated(c: Configuration, machine: Machine) -> Configuration:
    """`c` in the terms of a like machine, on which it need not close. A drive keeps its reading if it had one."""
    old, new = c.machine.family, machine.family
    if not (old.drawn and new.drawn):
        return Configuration(machine, c.state, c.q, c.pose, c.held)
    state, readings = translated_state(old, new, c.state, c.q), old.joint_readings(c.state, c.q)
    drawn = zip(_names(new.drives), new.drawn[1], strict=True)
    q = np.array([readings.get(name, (value,))[0] for name, value in drawn])
    pose = c.pose if _names(old.pose) == _names(new.pose) else new.pose_of(state)
    return Configuration(machine, state, q, pose, c.held if old.spares == new.spares else machine.default_held)


def _in_place(c: Configuration, machine: Machine) -> Configuration | None:
    """`c` itself on the other machine, if it closes there: the edit changed at most what the pose's numbers mean."""
    if not _alike(c.machine.family, machine.family):
        return None
    same = _translated(c, machine)
    try:
        if not np.abs(same.closure.error).max(initial=0) <= max(1e-14, 2 * np.abs(c.closure.error).max(initial=0)):
            return None
    except (ValueError, IndexError):  # the edit changed the state's length, as a linkage's new joint does
        return None
    old, new = c.machine.family.pose_of(c.state), machine.family.pose_of(same.state)
    return same if np.array_equal(old, new) else replace(same, pose=new)


def _hints_near(c: Configuration, same: Configuration) -> InverseHints:
    """For the branch that `c` is on. A drawn machine counts its branches from a drawing, which has moved."""
    old, new = c.machine.family, same.machine.family
    if not (old.drawn and new.drawn):
        return c.inverse_hints
    if _names(old.drives) != _names(new.drives):
        return same.inverse_hints
    q = new.drawn[1] + c.q - old.drawn[1]
    q[list(same.held)] = c.q[list(same.held)]
    states, closed = polished(new, same.state[None], q)
    return replace(same, state=states[0] if closed[0] else same.state, q=q).inverse_hints


def _carried(c: Configuration, machine: Machine) -> tuple[Configuration, str]:
    """`c` on another machine: unmoved if it closes there, or else at its pose, or else at its drives, or else home."""
    new = machine.family
    if not _alike(c.machine.family, new):
        return _home_of(machine), ""
    if kept := _in_place(c, machine):
        return kept, ""
    same = _translated(c, machine)
    hints = _hints_near(c, same)
    if at_same_pose := machine.branches_at(same.pose, hints._replace(branch=hints.branch[None])):
        return at_same_pose[0], ""
    if kept := _at_same_drives(same):
        return kept, f"The pose {unreached(new)} now, so the drives stayed and the platform moved."
    return _home_of(machine), f"The pose {unreached(new)} now, so the machine went home."


def _at_same_drives(near: Configuration) -> Configuration | None:
    """The assembly that Newton's method finds from one that does not close."""
    family = near.machine.family
    states, closed = polished(family, near.state[None], near.q)
    if not closed[0]:
        return None
    return near.moved_to(states[0], family.settle(states[0], near.q), family.pose_of(states[0]))


def _home_of(machine: Machine) -> Configuration:
    """A design that gives no home fails here by its dimensions, so the fault does not speak of one."""
    try:
        return machine.home
    except DesignError:
        cause = "no assembly was found" if machine.family.iterates else "the legs cannot reach the platform"
        raise DesignError(f"{machine.design.origin}: With these dimensions {cause}.") from None
