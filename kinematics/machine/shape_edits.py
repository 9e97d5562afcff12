"""Keeping a design's shapes and obstacles in step with its size and with the names of its links."""

from collections.abc import Callable, Sequence
from typing import Any

from kinematics.machine.design import Design
from kinematics.model.family import Changes, Key
from kinematics.model.sections import Common
from kinematics.model.shape_tables import LINK_LENGTHS, OBSTACLE_LENGTHS


def shape_lengths(spec: Common) -> list[Key]:
    """The keys that may hold lengths."""
    of_links: list[Key] = [("shapes", name, key) for name in spec.shapes for key in LINK_LENGTHS]
    return [("floor",), *of_links, *(("obstacles", name, key) for name in spec.obstacles for key in OBSTACLE_LENGTHS)]


def tables_under(design: Design, key: str) -> dict[str, dict[str, Any]]:
    """The `shapes` or the `obstacles` as they are written, valid or not, with their own keys in lower case."""
    tables = design.get((key,))
    named = tables.items() if isinstance(tables, dict) else ()
    return {name: {k.lower(): value for k, value in own.items()} for name, own in named if isinstance(own, dict)}


def shapes_followed(design: Design, successors: Callable[[str], Sequence[str]]) -> Changes:
    """For an edit of the links. `successors` are the names that now stand for what is left of an earlier name's."""
    old_shapes, old_obstacles = tables_under(design, "shapes"), tables_under(design, "obstacles")
    shapes: dict[str, dict[str, Any]] = {}
    for name in sorted(old_shapes, key=lambda name: -len(successors(name))):  # a link's own table overrides
        shapes |= {new: shapes.get(new, {}) | old_shapes[name] for new in successors(name)}
    obstacles = {}
    for name, table in old_obstacles.items():
        carriers = successors(str(table["on"])) if "on" in table else None
        if carriers is None:
            obstacles[name] = table
        else:
            obstacles |= {name if len(carriers) == 1 else f"{name}_{link}": table | {"on": link} for link in carriers}
    pairs = ("shapes", old_shapes, shapes), ("obstacles", old_obstacles, obstacles)
    return {(key,): new or None for key, old, new in pairs if new != old}
