"""Writing a design's `[stiffness]`, and keeping it in step with the drives and rods."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

import numpy as np
from pydantic import ValidationError

from kinematics.basics.arrays import Array
from kinematics.basics.errors import DesignError, Fault
from kinematics.basics.units import tidy
from kinematics.machine.design import Design
from kinematics.machine.machine import Machine
from kinematics.model.axial_links import Bar, bar_groups, bars
from kinematics.model.family import Changes
from kinematics.model.springs import RIGID, StiffnessTable, springs_of
from kinematics.model.structure import Structure

TABLE = "stiffness"


def stiffnesses(machine: Machine) -> Array:
    """Of each drive and then of each rod, with inf for what is rigid."""
    springs = machine.bodies.springs
    return np.array([_stiffness(each) for each in (*springs.of_drives, *springs.of_bars)])


def with_stiffnesses(machine: Machine, values: Array) -> Changes:
    """The edit that gives it those `stiffnesses`. What does not change stays as it is written."""
    count, changed = len(machine.family.drives), values != stiffnesses(machine)
    entries = {}
    if changed[:count].any():
        entries["drives"] = _drives_entry(values[:count].tolist())
    if changed[count:].any():
        entries["rods"] = _rods_entry(machine.bodies.structure, values[count:].tolist())
    return _as_changes(machine.design, entries)


def refitted_drives(design: Design, old: Sequence[object], new: Sequence[object]) -> Changes:
    """Each drive that is left keeps its entry of a list, and a new one is rigid."""
    given = _table(design)
    if given is None or list(old) == list(new) or len(given.drives) != len(old) or len(old) == 1:
        return {}
    kept = [given.drives[old.index(drive)] if drive in old else RIGID for drive in new]
    return _as_changes(design, {"drives": _drives_entry(kept)})


def refitted_rods(design: Design, before: Structure, after: Structure, renamed: Callable[[Bar], str]) -> Changes:
    """Each rod that is left keeps the stiffness that it has by name. `renamed` gives what it is called afterwards."""
    given = _table(design)
    if given is None or not isinstance(given.rods, dict) or (old := _by_rod(given, before)) is None:
        return {}  # a mistake is left for the verdict to name
    kept = {renamed(bar): old[bar.name] for bar in bars(before)}
    new = _by_rod(given, after)
    if new is not None and all(kept.get(name, value) == value for name, value in new.items()):
        return {}
    values = [kept.get(bar.name, (new or {}).get(bar.name, RIGID)) for bar in bars(after)]
    return _as_changes(design, {"rods": _rods_entry(after, values)})


def with_rods_renamed(design: Design, names: Mapping[str, str | None]) -> Design:
    """For an edit whose structure is not at hand. What is renamed to None goes, and so does what is no rod now."""
    written = design.get((TABLE, "rods")) if _table(design) else None
    if not isinstance(written, dict):
        return design
    rods = {new: value for name, value in written.items() if (new := names.get(name, name))}
    while True:
        design = design.edited(_as_changes(design, {"rods": rods or None}))
        if (misfit := _misfit_rod(design, rods)) is None:
            return design
        rods = {name: value for name, value in rods.items() if name != misfit}


def _misfit_rod(design: Design, names: Iterable[str]) -> str | None:
    try:
        Machine(design)
    except DesignError as fault:
        return next((name for name in names if f"{TABLE}.rods.{name} " in str(fault)), None)
    return None


def _table(design: Design) -> StiffnessTable | None:
    try:
        return StiffnessTable.model_validate(design.get((TABLE,)))
    except ValidationError:
        return None


def _by_rod(table: StiffnessTable, structure: Structure) -> dict[str, float] | None:
    try:
        springs = springs_of(table.model_copy(update={"drives": (RIGID,)}), structure, 1)
    except Fault:
        return None
    return {bar.name: _stiffness(each) for bar, each in zip(springs.bars, springs.of_bars, strict=True)}


def _stiffness(compliance: float) -> float:
    return tidy(1 / compliance) if compliance else RIGID


def _drives_entry(values: list[float]) -> Any:
    if all(map(math.isinf, values)):
        return None
    return values[0] if len(set(values)) == 1 else values


def _rods_entry(structure: Structure, values: list[float]) -> Any:
    """One number for all, or else as few names as will do."""
    if len(set(values)) <= 1:
        return _drives_entry(values)
    found = bars(structure)
    left = {link: value for bar, value in zip(found, values, strict=True) for link in bar.links}
    groups = {name: {link for leg in legs for link in leg} for name, legs in bar_groups(structure, found).items()}
    entry = {}
    for name in sorted(groups, key=lambda name: -len(groups[name])):
        own = {left.get(link, RIGID) for link in groups[name]}
        whole = all(groups[name] >= {*bar.links} or groups[name].isdisjoint(bar.links) for bar in found)
        if whole and len(own) == 1 and RIGID not in own:
            entry[name] = own.pop()
            left = {link: value for link, value in left.items() if link not in groups[name]}
    return entry


def _as_changes(design: Design, entries: Mapping[str, Any]) -> Changes:
    """None removes an entry, and the table goes with its last."""
    left = {key: entries.get(key, design.get((TABLE, key))) for key in StiffnessTable.model_fields}
    if entries and all(value is None for value in left.values()):
        return {(TABLE,): None}
    return {(TABLE, key): value for key, value in entries.items()}
