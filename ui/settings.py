"""The settings of the view and of every study, and which of them a person entered."""

import json
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from kinematics.exchange.snapshot import Snapshot
from kinematics.machine import draft
from kinematics.machine.entries import Entries, is_plain

VIEW_SECTIONS = ("analysis", "camera", "view")  # every other section is a study's
_NOT_ENTERED = "not_entered"  # a snapshot's section that lists, for each study, the keys that are no entries


class SectionState(NamedTuple):
    """One side of an undo step."""

    section: str
    values: Mapping[str, Any]  # of the keys that the step changes; None for one that is not set
    entries: Mapping[str, Any]  # all of the section's


class Settings:
    """A snapshot keeps all `values`. A design keeps only the `entries`, and Undo covers only those."""

    def __init__(self, snapshot: Snapshot) -> None:
        self.entries: Entries = snapshot.configuration.machine.design.entries  # replaced, never changed in place
        self.values = {section: dict(values) for section, values in self.entries.items()}
        saved = dict(snapshot.settings)
        saved.pop(draft.SECTION, None)
        not_entered = saved.pop(_NOT_ENTERED, {})
        for section, values in saved.items():
            self.remember(section, values)
            if section not in VIEW_SECTIONS:
                passed_over = keys if isinstance(keys := not_entered.get(section), list) else []
                entered = {key: value for key, value in values.items() if key not in passed_over and is_plain(value)}
                self._set_entries(section, self.entries.get(section, {}) | entered)

    def for_snapshot(self) -> dict[str, dict[str, Any]]:
        not_entered = {
            section: [key for key, value in values.items() if value != self.entries.get(section, {}).get(key)]
            for section, values in self.values.items()
            if section not in VIEW_SECTIONS
        }
        return {section: dict(values) for section, values in self.values.items()} | {_NOT_ENTERED: not_entered}

    def remember(self, section: str, values: Mapping[str, Any]) -> None:
        self.values[section] = _updated(self.values.get(section, {}), values)

    def entering(self, section: str, values: Mapping[str, Any]) -> tuple[SectionState, SectionState]:
        """The states before and after those values are entered. Nothing changes until one is given to `restore`."""
        values = json.loads(json.dumps(values))  # a copy, and in the types that will come back from a file
        if not is_plain(_updated({}, values)):
            raise TypeError(f"A design cannot hold these settings of {section}: {values}")
        present, entries = self.values.get(section, {}), self.entries.get(section, {})
        before = SectionState(section, {key: present.get(key) for key in values}, entries)
        return before, SectionState(section, values, _updated(entries, values))

    def restore(self, state: SectionState) -> None:
        self.remember(state.section, state.values)
        self._set_entries(state.section, state.entries)

    def _set_entries(self, section: str, values: Mapping[str, Any]) -> None:
        self.entries = _updated(self.entries, {section: dict(values) or None})


def _updated(old: Mapping[str, Any], changes: Mapping[str, Any]) -> dict[str, Any]:
    """A copy, in which None has removed its key."""
    return {key: value for key, value in {**old, **changes}.items() if value is not None}


def changed_cells(before: object, after: object, place: tuple[object, ...] = ()) -> Iterator[tuple[object, ...]]:
    """The places at which two settings differ, down to the single cell of a table."""
    if isinstance(before, dict) and isinstance(after, dict):
        for key in sorted(before.keys() | after.keys()):
            yield from changed_cells(before.get(key), after.get(key), (*place, key))
    elif isinstance(before, list) and isinstance(after, list) and len(before) == len(after):
        for index, (old, new) in enumerate(zip(before, after, strict=True)):
            yield from changed_cells(old, new, (*place, index))
    elif before != after:
        yield place
