"""How far each passive joint and rod end moves, and the mounting direction that makes its swing least."""

from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

import numpy as np

from kinematics.analysis.requirements.regions import Batch
from kinematics.analysis.requirements.result import Worst
from kinematics.analysis.requirements.search import FINE, Search
from kinematics.basics.arrays import Array, Points, angle_between, cross, dot, norm, perpendicular, unit
from kinematics.machine.machine import Machine
from kinematics.model.structure import BASE, SLIDING, UNLIMITED, Joint, JointType, Rod, Structure, is_type, other_body
from kinematics.solvers.least_cone import least_cones

_REFITS = 3  # of the cones, each time with the directions that the last search found outside them
_TIGHT = 2e-4  # radians: a cone that the search widens by less is the least, as nearly as anything can be mounted
_APART = 1e-6  # of the machine's size: joints that are closer give a link no direction


class Swing(NamedTuple):
    body: str
    worst: dict[str, Worst]
    swing: float | None = None
    slide: float | None = None
    mounting: tuple[float, ...] | None = None


class _Pointer(NamedTuple):
    """A line from a point of one body to a point of another, as drawn, which is seen from the `holder`."""

    name: str
    holder: str
    bodies: tuple[str, str]
    ends: tuple[Points, Points]


def passive_joints(structure: Structure) -> list[Joint]:
    return [joint for joint in structure.joints if joint.type.freedoms and not joint.drive]


def swings(search: Search) -> list[Swing]:
    """Of the `passive_joints`, and then of both ends of each rod."""
    structure, found = search.machine.bodies.structure, _of_hinges_and_slides(search) | _of_cones(search)
    ends = [_end_name(rod, end) for rod in structure.rods for end in (0, 1)]
    return [found[name] for name in (*(joint.name for joint in passive_joints(structure)), *ends)]


def _end_name(rod: Rod, end: int) -> str:
    """No joint can have it."""
    return f"{rod.name} {end}"


class _Sight:
    """Some pointers, in any configurations."""

    def __init__(self, machine: Machine, pointers: list[_Pointer]) -> None:
        self._bodies, self._model = machine.bodies, machine.bodies.multibody
        self._holders = self._model.indices([each.holder for each in pointers])
        self._carriers = np.array([self._model.indices(each.bodies) for each in pointers])
        self._ends = self._model.point(np.array([each.ends for each in pointers]))

    def __call__(self, state: Array, q: Array) -> Points:
        """Each as its holder is drawn, in the design's unit, shape (..., pointers, 3)."""
        position, rotation = self._model.frames(self._bodies.displacements(state, q))
        ends = position[..., self._carriers, :] + np.matvec(rotation[..., self._carriers, :, :], self._ends)
        lines: Points = np.vecmat(ends[..., 1, :] - ends[..., 0, :], rotation[..., self._holders, :, :])
        return lines / self._model.metres


def _of_hinges_and_slides(search: Search) -> dict[str, Swing]:
    """A turn is measured from the start, up to half a turn each way."""
    joints, size = passive_joints(search.machine.bodies.structure), search.machine.family.size
    hinges = [each for each in joints if is_type(each, JointType.REVOLUTE, JointType.CYLINDRICAL)]
    slides = [each for each in joints if is_type(each, *SLIDING)]
    if not hinges + slides:
        return {}
    pointers = [_on_body(each, each.bodies[1], size * perpendicular(each.axis)) for each in hinges]
    pointers += [_Pointer(each.name, each.bodies[0], each.bodies, (each.at, each.at)) for each in slides]
    sight, axes = _Sight(search.machine, pointers), np.array([each.axis for each in hinges + slides])
    at_start, turning = sight(search.start.state, search.start.q), np.arange(len(pointers)) < len(hinges)

    def readings(at: Batch) -> Array:
        lines = sight(at.state, at.q)
        turns = np.arctan2(dot(cross(at_start, lines), axes), dot(at_start, lines))
        values = np.where(turning, turns, dot(lines, axes))
        return np.hstack([values, -values])

    peaks, found = search.greatest(readings), dict[str, Swing]()
    for index, (pointer, (forth, back)) in enumerate(zip(pointers, peaks.values.reshape(2, -1).T, strict=True)):
        worst = peaks.worst(index if forth >= back else index + len(pointers))
        known, span = found.get(pointer.name, Swing(pointer.holder, {})), _known(forth + back)
        if turning[index]:
            found[pointer.name] = known._replace(swing=span / 2, worst={"swing": worst})
        else:
            found[pointer.name] = known._replace(slide=span, worst=known.worst | {"slide": worst})
    return found


def _of_cones(search: Search) -> dict[str, Swing]:
    pointers = list(_cone_pointers(search.machine.bodies.structure))
    if not pointers:
        return {}
    sight = _Sight(search.machine, pointers)
    batches = [search.samples(regions, FINE).batch for regions in search.regions]
    directions = np.concatenate([unit(sight(at.state, at.q))[at.reached] for at in batches])
    if not len(directions):
        directions = unit(sight(search.start.state, search.start.q))[None]

    def leans(axes: Points, at: Batch) -> Array:
        return angle_between(sight(at.state, at.q), axes)

    for _ in range(_REFITS):
        axes = least_cones(directions.swapaxes(0, 1))
        peaks = search.greatest(partial(leans, axes))
        worst = [peaks.worst(index) for index in range(len(pointers))]
        if (peaks.values < angle_between(directions, axes).max(axis=0) + _TIGHT).all():
            break
        outside = sight(np.array([each.state for each in worst]), np.array([each.q for each in worst]))
        directions = np.concatenate([directions, unit(outside)])
    return {
        pointer.name: Swing(pointer.holder, {"swing": place}, _known(swing), mounting=tuple(axis.tolist()))
        for pointer, place, swing, axis in zip(pointers, worst, peaks.values, axes, strict=True)
    }


def _known(value: float) -> float:
    return float(value) if np.isfinite(value) else np.nan


def _cone_pointers(structure: Structure) -> Iterator[_Pointer]:
    """A rod points from its first end on at both its ends, as its cones are given."""
    for joint in passive_joints(structure):
        if is_type(joint, JointType.SPHERICAL, JointType.UNIVERSAL):
            yield _stud(structure, joint)
    for rod in structure.rods:
        for end, body in enumerate(rod.bodies):
            yield _Pointer(_end_name(rod, end), body, rod.bodies, rod.ends)


def _stud(structure: Structure, joint: Joint) -> _Pointer:
    """That of a ball joint with a cone, or else the line of whichever body is more like a bar."""
    first, second = joint.bodies
    if joint.type is JointType.SPHERICAL and joint.range != UNLIMITED and joint.axis2 is not None:
        return _on_body(joint, second, structure.size * joint.axis2)
    link = min(second, first, key=lambda body: (body == BASE, len(structure.bodies[body]), body == structure.output))
    line = structure.points(link).mean(axis=0) - joint.at
    if norm(line) > _APART * structure.size:
        return _on_body(joint, link, line)
    slides = [each.axis for each in structure.bodies[link] if isinstance(each, Joint) and is_type(each, *SLIDING)]
    across = cross(joint.axis, joint.axis2) if joint.type is JointType.UNIVERSAL and joint.axis2 is not None else None
    return _on_body(
        joint, link, structure.size * next((each for each in (*slides, across) if each is not None), joint.axis)
    )


def _on_body(joint: Joint, body: str, line: Points) -> _Pointer:
    """A line that is fixed in one of a joint's bodies, as the other sees it."""
    return _Pointer(joint.name, other_body(joint, body), (body, body), (joint.at, joint.at + line))
