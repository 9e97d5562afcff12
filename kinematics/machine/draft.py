"""A design that is no machine yet: one with a value that does not fit the others, or a mechanism half built."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

from kinematics.basics.errors import DesignError
from kinematics.machine.design import Design
from kinematics.machine.editing import edited, with_home_within_limits
from kinematics.machine.entries import TABLE, Entries
from kinematics.machine.machine import Configuration, Machine
from kinematics.model.family import Changes, Key

SECTION = "draft"  # of a design's entries, and of a snapshot's settings
_STAND_IN = """
format = 1
family = "general"
length_unit = "mm"

[geometry.joints.hinge]
type = "revolute"
bodies = ["base", "platform"]
at = [0, 0, 0]
axis = [0, 0, 1]
drive = true
"""


@dataclass(frozen=True)
class Draft:
    design: Design
    fault: DesignError  # why it is no machine
    alone: bool = False  # it never was one, so the machine that goes with it only stands in

    def changes_from(self, machine: Machine) -> Changes:
        """The values that are waiting to be applied."""
        return dict(_differences(machine.design.values, self.design.values, ()))

    def stored(self, machine: Machine, entries: Entries) -> Design:
        """As a file holds it: marked as unfinished, and with the last valid design."""
        mark: dict[str, Any] = {"unfinished": True}
        if not self.alone:
            mark["last_valid"] = replace(machine.design, entries={}).toml()
        return replace(self.design, entries={**entries, SECTION: mark})


def begun(design: Design) -> tuple[Configuration, Draft | None]:
    """A design at its home or, if it is no machine yet, as a draft beside a machine that stands in."""
    try:
        return Machine(design).home, None
    except DesignError as fault:
        stand_in = replace(Design.parse(_STAND_IN, design.origin), entries=design.entries)
        units: Changes = {(key,): unit for key in ("length_unit", "angle_unit") if (unit := design.get((key,)))}
        stand_in = stand_in.edited(units)
        return Machine(stand_in).home, Draft(design, fault, alone=True)


def proposed(c: Configuration, draft: Draft | None, changes: Changes) -> tuple[Configuration, Draft | None, str]:
    """As `edited`, but changes that leave no valid machine are kept in a draft until later ones make them fit."""
    design = (draft.design if draft else c.machine.design).edited(changes)
    if draft and draft.alone:
        return *begun(design), ""
    if draft:
        changes = replace(draft, design=design).changes_from(c.machine)
        if not changes:
            return c, None, ""
    try:
        configuration, remark = edited(c, changes)
        configuration, remark = with_home_within_limits(c.machine, configuration) or (configuration, remark)
    except DesignError as fault:
        return c, Draft(design, fault.with_traceback(None)), ""
    return configuration, None, remark


def resumed(design: Design) -> tuple[Configuration, Draft | None]:
    """A design as it was saved. Raises `DesignError` if it is not valid, unless it is marked as unfinished."""
    entries = dict(design.entries)
    mark = entries.pop(SECTION, None)
    design = replace(design, entries=entries)
    if mark is None:
        return Machine(design).home, None
    c, draft = begun(design)
    if draft and isinstance(text := mark.get("last_valid"), str):
        last_valid = Design.parse(text, f"{design.origin}: {TABLE}.{SECTION}.last_valid")
        return Machine(replace(last_valid, origin=design.origin, entries=entries)).home, replace(draft, alone=False)
    return c, draft


def draft_settings(draft: Draft | None) -> dict[str, dict[str, Any]]:
    """The section of a snapshot that holds it."""
    return {SECTION: {"text": replace(draft.design, entries={}).toml(), "alone": draft.alone}} if draft else {}


def draft_in(settings: Mapping[str, Mapping[str, Any]], machine: Machine) -> Draft | None:
    """The draft that `draft_settings` wrote, if any."""
    section = settings.get(SECTION, {})
    if not isinstance(text := section.get("text"), str):
        return None
    design = Design.parse(text, machine.design.origin)
    fault = draft.fault if (draft := begun(design)[1]) else DesignError("These changes have not been applied.")
    return Draft(design, fault, bool(section.get("alone")))


def _differences(old: Any, new: Any, key: Key) -> Iterator[tuple[Key, Any]]:
    """The smallest changes that make one table the other. The order of keys counts, as it numbers the drives."""
    if isinstance(old, dict) and isinstance(new, dict):
        kept = [name for name in old if name in new]
        if kept == list(new)[: len(kept)] or not key:
            for name in old | new:
                yield from _differences(old.get(name), new.get(name), (*key, name))
            return
    elif old == new:
        return
    elif _is_list_of_tables(old) and _is_list_of_tables(new) and len(old) == len(new):
        for index, (before, after) in enumerate(zip(old, new, strict=True)):
            yield from _differences(before, after, (*key, index))
        return
    yield key, new


def _is_list_of_tables(value: Any) -> bool:
    return isinstance(value, list) and all(isinstance(entry, dict) for entry in value)
