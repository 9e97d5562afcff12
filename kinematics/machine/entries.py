"""A design's [studies] table: what was entered in each study's panel. It says nothing about the machine."""

from typing import Any, TypeAlias

from kinematics.basics.errors import DesignError

TABLE = "studies"
_DEEPEST = 16  # tables and lists within one another: far more than a panel needs, and far less than a parser can take

Entries: TypeAlias = dict[str, dict[str, Any]]
"""By study and then by key."""


def checked_entries(table: object, origin: str) -> Entries:
    """Raises `DesignError` unless each study has a table of plain values. What they mean is the study's affair."""
    if not isinstance(table, dict):
        raise DesignError(f"{origin}: {TABLE} must hold a table for each study, such as [{TABLE}.path].")
    for study, values in table.items():
        if not isinstance(values, dict):
            raise DesignError(f"{origin}: {TABLE}.{study} must be a table, headed [{TABLE}.{study}].")
        for key, value in values.items():
            if not is_plain(value):
                raise DesignError(f"{origin}: {TABLE}.{study}.{key} may hold only numbers, text, true and false.")
    return table


def is_plain(value: object, depth: int = 0) -> bool:
    """Whether both a design's TOML and a snapshot's JSON can hold it."""
    if isinstance(value, dict | list):
        items = value.values() if isinstance(value, dict) else value
        return depth < _DEEPEST and all(is_plain(item, depth + 1) for item in items)
    return isinstance(value, str | int | float)


def has_key(table: dict[str, Any], name: str) -> bool:
    """Whether this table, or one within it, has that key in any letter case."""
    return any(
        key.lower() == name or (isinstance(value, dict) and has_key(value, name)) for key, value in table.items()
    )
