"""Reading and changing the open design's `[requirements]`."""

from collections.abc import Mapping
from typing import Any

from pydantic import ValidationError

from kinematics import DesignError
from kinematics.machine.arguments import spelt
from kinematics.machine.requirement_edits import REQUIREMENTS
from kinematics.model.family import Changes
from kinematics.model.requirements import POSITION, WEAKEST, RequirementTable
from ui.document import Document

Entries = Mapping[tuple[str, ...], Any]
"""Values by their keys within the table, with None for one that is to go."""

_ONE_NUMBER_MEANS = {"least_stiffness": WEAKEST, "accuracy": POSITION}


def entered(document: Document) -> RequirementTable:
    """With any entries that wait, while other values of the design do not fit."""
    try:
        return RequirementTable.model_validate(document.design.get(REQUIREMENTS) or {})
    except ValidationError:
        return document.machine.requirements.table


def value_at(table: RequirementTable, key: tuple[str, ...]) -> Any:
    value = getattr(table, key[0])
    if len(key) == 1:
        return value
    values = dict(value)
    return values.get(spelt(key[1], values))


def enter(document: Document, entries: Entries, text: str = "Edit the requirements") -> bool:
    """One step of Undo. Entries that spoil the sheet are refused with a notice."""
    before = document.design.get(REQUIREMENTS) or {}
    after = _with_entries(before, entries)
    if document.draft:  # which would take any value
        try:
            document.machine.edited({REQUIREMENTS: after})
        except DesignError as fault:
            document.notify(document.design.without_origin(fault))
            return False
    changes: Changes = {REQUIREMENTS: None}
    if after:
        changes = {(*REQUIREMENTS, key): after.get(key) for key in before | after if before.get(key) != after.get(key)}
    return before == after or document.edit(changes, text, control=tuple(entries))


def _with_entries(written: Mapping[str, Any], entries: Entries) -> dict[str, Any]:
    """A table goes with its last entry."""
    table = dict(written)
    for (name, *inner), value in entries.items():
        key = spelt(name, table)
        if inner:
            old = table.get(key, {})
            values = dict(old) if isinstance(old, dict) else {_ONE_NUMBER_MEANS[name]: old}
            values[spelt(inner[0], values)] = value
            table[key] = {each: kept for each, kept in values.items() if kept is not None} or None
        else:
            table[key] = value
        table = {each: kept for each, kept in table.items() if kept is not None}
    return table
