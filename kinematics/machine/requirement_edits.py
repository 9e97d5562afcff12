"""Keeping a design's `[requirements]` in step with its pose coordinates."""

from collections.abc import Mapping
from typing import Any

from kinematics.basics.errors import DesignError, Fault
from kinematics.machine.arguments import spelt
from kinematics.machine.design import Design
from kinematics.model.requirements import BY_POSE_COORDINATE, OF_THE_TOOL, PATH_TABLES

REQUIREMENTS = ("requirements",)
Renaming = Mapping[str, str | None]  # new names by the old, with None for a coordinate that has gone


def renamed_table(written: Mapping[str, Any], names: Renaming) -> dict[str, Any]:
    """A `[requirements]` table as written. A path that moves a coordinate which has gone goes with it."""

    def new_name(name: str) -> str | None:
        return names.get(spelt(name, names), name)

    def renamed(tables: Mapping[str, Any], keys: tuple[str, ...]) -> dict[str, Any]:
        return {
            key: {new: value for name, value in table.items() if (new := new_name(name))}
            if key.lower() in keys and isinstance(table, dict)
            else table
            for key, table in tables.items()
        }

    table = renamed(written, BY_POSE_COORDINATE)
    for key, paths in written.items():
        if key.lower() == "paths":
            whole = (name for name, path in paths.items() if all(map(new_name, _named_in(path, PATH_TABLES))))
            table[key] = {name: renamed(paths[name], PATH_TABLES) for name in whole}
    return {key: value for key, value in table.items() if value != {} or written[key] == {}}


def _named_in(tables: Mapping[str, Any], keys: tuple[str, ...]) -> list[str]:
    return [name for key, table in tables.items() if key.lower() in keys and isinstance(table, dict) for name in table]


def required_coordinates(design: Design) -> list[str]:
    """The pose coordinates that its requirements name, as they are typed."""
    written = _written(design)
    paths: dict[str, Any] = next((paths for key, paths in written.items() if key.lower() == "paths"), {})
    names = _named_in(written, BY_POSE_COORDINATE)
    names += [name for path in paths.values() for name in _named_in(path, PATH_TABLES)]
    return [name for name in dict.fromkeys(names) if name.lower() not in OF_THE_TOOL]


def with_coordinates_renamed(design: Design, names: Renaming) -> Design:
    written = _written(design)
    return design.edited({REQUIREMENTS: renamed_table(written, names)}) if written else design


def _pose_names(design: Design) -> list[str] | None:
    """None while it is no mechanism."""
    try:
        return [coordinate.name for coordinate in design.family().pose]
    except (DesignError, Fault):
        return None


def with_fitting_requirements(design: Design) -> Design:
    """Without those on coordinates that it has lost. While it is no mechanism, they all stay."""
    if not (named := required_coordinates(design)) or (names := _pose_names(design)) is None:
        return design
    return with_coordinates_renamed(design, {name: None for name in named if spelt(name, names) not in names})


def has_lost_requirements(before: Design, after: Design) -> bool:
    return len(required_coordinates(after)) < len(required_coordinates(before))


def _written(design: Design) -> dict[str, Any]:
    """Nothing, unless it has the shape of the table. The verdict on the design names any mistake in that."""
    written = design.get(REQUIREMENTS)
    if not isinstance(written, dict):
        return {}
    paths = design.get((*REQUIREMENTS, "paths")) or {}
    return written if isinstance(paths, dict) and all(isinstance(path, dict) for path in paths.values()) else {}
