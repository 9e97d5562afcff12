"""A design's masses and loads, which are given in one drawing, restated for another drawing of the same links."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from kinematics.basics.arrays import Array, Points, Rotations, norm, perpendicular, unit
from kinematics.model.link_geometry import bar_points, fixed_in, telescopic_half
from kinematics.model.links import Link, links
from kinematics.model.masses import Legs, group_masses, legs_by_table, loaded_body
from kinematics.model.multibody.inertia import LinkMass
from kinematics.model.sections import BodyLoad, BodyMass
from kinematics.model.structure import FIXED_FRAME, Frame, Joint, JointType, Structure, point_on
from kinematics.model.topology import COINCIDENT

_SAME = 1e-10  # in sizes, or as a share of an inertia
_DIGITS = 12  # of the greatest entry, to which a point or an inertia is written
_IN_LINE = 1e-9  # the second singular value over the first, below which vectors do not settle a spin about themselves


class Redrawing:
    """`moves` are the bodies' displacements from the old drawing to the new. Without them, the joints tell.

    A point keeps its place in its link, and its share of the way along a bar that has grown.
    """

    def __init__(self, old: Structure, new: Structure, metres: float, moves: Mapping[str, Frame] | None = None) -> None:
        self._old, self._new, self._metres, self._moves = old, new, metres, moves

    def loads(self, tables: Sequence[BodyLoad]) -> list[BodyLoad]:
        loads = list(tables)
        for index, load in enumerate(tables):
            if load.at is not None:
                at, _ = self._carried(Link(loaded_body(self._old, load, index + 1)), np.array(load.at))
                if norm(at - load.at) > _SAME * self._new.size:
                    loads[index] = load.model_copy(update={"at": written(at, self._new.size)})
        return loads

    def masses(self, tables: Mapping[str, BodyMass], *, rigid: bool) -> dict[str, BodyMass]:
        """Each table stays as short as it can. Where legs have come to differ, each of their links gets its own.

        If the links are `rigid`, what a table leaves out stays as it was too. Otherwise it follows the new dimensions.
        """
        restated, overridden = dict[str, BodyMass](), set[str]()
        for name, legs in reversed(legs_by_table(self._old, tables).items()):
            table = tables[name]
            given = ["centre", "inertia"] if rigid else table.given
            wanted = [self._moved(each) for each in group_masses(self._old, legs, table, self._metres)] if given else []
            fitting = (each for each in self._candidates(table, legs, wanted) if self._fits(each, legs, wanted, given))
            if found := next(fitting, None) if given else table:
                restated[name] = found
            else:
                own = (each for each in wanted if each.link.name not in overridden)
                restated |= {
                    each.link.name: link_table(table, [each], given, self._metres, self._new.size) for each in own
                }
            overridden |= {link.name for leg in legs for link in leg}
        return {name: restated[name] for name in (*tables, *restated) if name in restated}

    def _candidates(self, table: BodyMass, legs: Legs, wanted: list[LinkMass]) -> Iterator[BodyMass]:
        yield table
        yield (shortest := link_table(table, wanted[: len(legs[0])], table.given, self._metres, self._new.size))
        if table.length is None and (half := telescopic_half(self._old, legs[0][0])) is not None:
            yield shortest.model_copy(update={"length": written(norm(half[1] - half[0]))})
        yield link_table(table, wanted[: len(legs[0])], ("centre", "inertia"), self._metres, self._new.size)

    def _fits(self, table: BodyMass, legs: Legs, wanted: list[LinkMass], given: Sequence[str]) -> bool:
        size = self._new.size * self._metres
        for found, each in zip(group_masses(self._new, legs, table, self._metres), wanted, strict=True):
            allowed = {
                "centre": _SAME * size,
                "inertia": _SAME * (np.trace(each.inertia) + _SAME * each.mass * size**2),
            }
            if any(np.abs(getattr(found, key) - getattr(each, key)).max() > allowed[key] for key in given):
                return False
        return True

    def _moved(self, mass: LinkMass) -> LinkMass:
        centre, turn = self._carried(mass.link, mass.centre / self._metres)
        return mass._replace(centre=centre * self._metres, inertia=turn @ mass.inertia @ turn.T)

    def _carried(self, link: Link, point: Points) -> tuple[Points, Rotations]:
        """Where a point of a link is in the new drawing, and how the link has turned."""
        old, new = bar_points(self._old, link), bar_points(self._new, link)
        is_half = telescopic_half(self._old, link) is not None
        if link.rod is not None:
            move = FIXED_FRAME._replace(rotation=_best_turn(unit(np.diff(old, axis=0)), unit(np.diff(new, axis=0))))
        elif self._moves is not None:
            move = self._moves.get(link.name, FIXED_FRAME)
        else:
            move = FIXED_FRAME._replace(
                rotation=_best_turn(*(_bearings(each, link) for each in (self._old, self._new)))
            )
        if link.rod is None and not is_half and len(own := fixed_in(self._old, link.name)) < 2:  # it has no length
            if not own and self._moves is not None:
                return move.at(point), move.rotation
            old, new = old[:1], new[:1]
        elif is_half:
            old, new = old[:1], new[:1]
        arm = point - old.mean(axis=0)
        carried = new.mean(axis=0) + move.rotation @ arm
        if len(old) == 2 and (length := norm(old[1] - old[0])) > COINCIDENT * self._old.size:
            share = arm @ (old[1] - old[0]) / length**2
            carried += share * (new[1] - new[0] - move.rotation @ (old[1] - old[0]))
        return carried, move.rotation


def has_same_links(old: Structure, new: Structure) -> bool:
    """Whether one is a redrawing of the other."""
    joinings = [
        [(each.name, each.bodies, getattr(each, "type", None)) for each in one.connections.values()]
        for one in (old, new)
    ]
    return joinings[0] == joinings[1] and links(old) == links(new)


def link_table(table: BodyMass, leg: Sequence[LinkMass], keys: Sequence[str], metres: float, size: float) -> BodyMass:
    """The table for those links together, with whichever of `centre` and `inertia` are among the keys."""
    centre = np.mean([each.centre for each in leg], axis=0) / metres
    inertia = np.sum([each.inertia for each in leg], axis=0)
    values = {"centre": written(centre, size), "inertia": written((inertia + inertia.T) / 2)}
    mass = written(np.sum([each.mass for each in leg]))
    return table.model_copy(update={"mass": mass} | {key: values[key] for key in keys})


def written(values: Array, whole: float = 0.0) -> Any:
    """As tuples, with rounding noise as zero. That is judged beside their greatest, or beside `whole`."""
    greatest = max(float(np.abs(values).max()), whole)
    if np.ndim(values):
        return tuple(written(each, greatest) for each in values)
    return round(float(values), _DIGITS - int(np.floor(np.log10(greatest)))) + 0.0 if greatest else 0.0


def _bearings(structure: Structure, link: Link) -> Points:
    """Vectors that are fixed in a body: those between its joints, in sizes, and its joints' axes."""
    points = np.array([point_on(each, link.name) for each in fixed_in(structure, link.name)]).reshape(-1, 3)
    if (half := telescopic_half(structure, link)) is not None:
        points = half
    arms = points - points.sum(axis=0) / max(len(points), 1)
    vectors = list(arms / structure.size)
    for joint in structure.bodies[link.name]:
        if isinstance(joint, Joint) and 0 < joint.type.freedoms < 3:
            is_cross = joint.type is JointType.UNIVERSAL and joint.bodies[1] == link.name
            vectors.append(joint.axis2 if is_cross and joint.axis2 is not None else joint.axis)
    return np.array(vectors).reshape(-1, 3)


def _best_turn(old: Points, new: Points) -> Rotations:
    """The rotation that best takes some vectors to others (Kabsch's), and of several the least."""
    left, values, right = np.linalg.svd(new.T @ old)
    if values[0] < COINCIDENT**2:
        return np.eye(3)
    if values[1] <= _IN_LINE * values[0]:
        return _least_turn(right[0], left[:, 0])
    turn: Rotations = (left * [1, 1, np.linalg.det(left @ right)]) @ right
    return turn


def _least_turn(old: Points, new: Points) -> Rotations:
    """Between two unit vectors, as two reflections."""
    between = unit(old + new) if norm(old + new) > COINCIDENT else perpendicular(old)
    turn: Rotations = (np.eye(3) - 2 * np.outer(between, between)) @ (np.eye(3) - 2 * np.outer(old, old))
    return turn
