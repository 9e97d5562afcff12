"""Changing a linkage's dimensions.

A design file holds a drawing, not lengths. So each edit draws the linkage afresh where it now stands, with its
guides, masses and loads, and that position becomes home.
"""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import cache
from typing import Any, NamedTuple

import numpy as np
from pydantic import TypeAdapter, ValidationError

from kinematics.basics.arrays import Array, Indices
from kinematics.basics.errors import DesignError
from kinematics.families.linkage.closure import Equations
from kinematics.families.linkage.dyads import Placement
from kinematics.families.linkage.model import Linkage
from kinematics.families.linkage.spec import Place
from kinematics.model.family import Changes, Key
from kinematics.solvers.newton import descended
from kinematics.solvers.results import CLOSED

_CLEAR = 1e-4  # the least reach margin in which to draw a dyad, so that its assembly shows
_MOST_LEVERAGE = (
    5  # a point keeps its place in a triangle only if it then moves at most this many times as far as a joint
)
GROWTH_STEPS = 8  # in which a length is changed, so that Newton's method keeps the mode
_FLAT = 1e-6  # a triangle's height over its base, below which its joints count as in line


class Span(NamedTuple):
    """The distance between two joints of a link."""

    link: str
    start: str
    end: str
    length: float

    @property
    def name(self) -> str:
        return f"{self.link}: {self.start}–{self.end}"

    def check(self, size: float) -> None:
        if not self.length > CLOSED * size:
            raise DesignError(f"{self.name} is {self.length:g}; it must be greater than 0.")

    def refused(self, cause: str) -> DesignError:
        return DesignError(f"{self.name} cannot be {self.length:g}: {cause}.")


def link_spans(link: str, shape: Mapping[str, complex]) -> list[Span]:
    """The lengths that fix a moving link's shape: from its first two joints to each later one."""
    joints = list(shape)
    ends = [(start, end) for index, end in enumerate(joints) for start in joints[: min(index, 2)]]
    return [Span(link, start, end, abs(shape[end] - shape[start])) for start, end in ends]


def spans(linkage: Linkage) -> list[Span]:
    """The lengths that fix each link's shape. The ground's are those from the crank's pivot."""
    ground, pivot, shapes = linkage.graph.ground, linkage.graph.pivot, linkage.dimensions.shapes
    fixed = [Span(ground, pivot, end, abs(at - shapes[ground][pivot])) for end, at in shapes[ground].items()]
    moving = [span for link in linkage.moving for span in link_spans(link, shapes[link])]
    return [span for span in fixed if span.end != pivot] + moving


def written(value: complex, scale: float = 1.0, digits: int = 14) -> list[float]:
    """Two numbers for a design file, rounded as so many digits of `scale` would be."""
    places = digits - 1 - int(np.floor(np.log10(scale)))
    return [round(float(part), places) + 0.0 for part in (value.real, value.imag)]


def joint_moved(linkage: Linkage, placed: Placement, joint: str, place: complex) -> Changes:
    """The changes that draw it in that position, but for one joint. The links that carry it change their shapes."""
    target = place - linkage.origin
    shapes = {link: dict(shape) for link, shape in linkage.dimensions.shapes.items()}
    for link in linkage.graph.carriers[joint]:
        shapes[link][joint] = complex((target - placed[link].shift) / placed[link].turn)
    return _redrawn(linkage, placed, shapes)


@cache
def _places() -> TypeAdapter[tuple[float, ...]]:
    return TypeAdapter(Place)


def points_carried(linkage: Linkage, changes: Mapping[Key, Any]) -> Changes:
    """The further changes by which centres of mass and loads follow the joints that `changes` move in the drawing."""
    keys = {joint: ("geometry", "joints", joint) for joint in linkage.joints}
    places = {joint: changes[key] for joint, key in keys.items() if key in changes}
    try:
        moved = {joint: linkage.local(_places().validate_python(place)) for joint, place in places.items()}
    except ValidationError:
        return {}  # validating the design will say what is wrong
    further: Changes = {}
    for key, link, point in _points(linkage):
        old = linkage.dimensions.shapes[link]
        given = any(key[: len(other)] == other for other in changes)
        if not given and old.keys() & moved.keys():
            carried = carried_point(point, old, {joint: moved.get(joint, old[joint]) for joint in old}, linkage.size)
            further |= _drawn_at(linkage, key, point, carried)
    return further


def length_changed(linkage: Linkage, placed: Placement, q: Array, span: Span) -> Changes:
    """The changes that give it one new length and keep all others, in the mode of that position.

    The drives stay where they are, or else go to a position nearby in which the new linkage closes.
    """
    span.check(linkage.size)
    shapes = dict(linkage.dimensions.shapes)
    shapes[span.link] = shape_with(shapes[span.link], span, fixed=span.link == linkage.graph.ground)
    if not linkage.graph.closed_form:
        if reshaped := _closed_again(linkage, placed, q, shapes, False) or _closed_again(
            linkage, placed, q, shapes, True
        ):
            return _redrawn(linkage, reshaped, shapes)
        raise span.refused("the linkage would not close anywhere near here")
    sizes, signs = replace(linkage.dimensions, shapes=shapes), linkage.signs_of(placed)
    angles = q[0] + np.outer(np.linspace(0, np.pi, 361), [1, -1]).reshape(-1)
    closes = (linkage.place(angles, signs, sizes)[1] > _CLEAR).all(axis=1)
    if not closes.any():
        raise span.refused("the linkage would not close at any crank angle")
    return _redrawn(linkage, linkage.place(angles[closes.argmax()], signs, sizes)[0], shapes)


def _closed_again(
    linkage: Linkage, placed: Placement, q: Array, shapes: Mapping[str, Mapping[str, complex]], free: bool
) -> Placement | None:
    """Follow the links as they grow into new shapes. The drives are held, unless they are `free`."""
    old, state = linkage.dimensions.shapes, linkage.state_of(placed)[None]
    rows = slice(None, -len(q) if free else None)
    for share in np.linspace(0, 1, GROWTH_STEPS + 1)[1:]:
        between = {n: {j: at + share * (shapes[n][j] - at) for j, at in shape.items()} for n, shape in old.items()}
        equations = Equations(linkage, replace(linkage.dimensions, shapes=between))

        def linearised(states: Array, _: Indices, equations: Equations = equations) -> tuple[Array, Array]:
            error, by_step, _by_drive = equations(states, q)
            return error[:, rows], by_step[:, rows]

        state, errors = descended(linearised, equations.advance, state, 30)
        if not errors[0] < CLOSED / 100:
            return None
    return linkage.placement_of(state[0])


def shape_with(old: Mapping[str, complex], span: Span, *, fixed: bool) -> dict[str, complex]:
    """A link's joints with one span changed. Joints that were in a straight line stay so.

    Of the `fixed` link, only the span's end moves.
    """
    start, end = old[span.start], old[span.end]
    new = {**old, span.end: start + span.length * np.exp(1j * np.angle(end - start))}
    first, second, *others = old
    if fixed or old[first] == old[second]:
        return new
    lengths = {(s.start, s.end): s.length for s in (*link_spans(span.link, old), span)}
    base, old_base = new[second] - new[first], old[second] - old[first]
    for joint in others:
        side = ((old[joint] - old[first]) / old_base).imag
        if abs(side) > CLOSED:
            a, b = lengths[first, joint] / abs(base), lengths[second, joint] / abs(base)
            along = (a * a - b * b + 1) / 2
            if abs(along) > a * (1 + CLOSED):
                raise span.refused(f"{first}, {second} and {joint} make no triangle")
            new[joint] = new[first] + base * complex(along, np.copysign(max(a * a - along * along, 0) ** 0.5, side))
    return new


def carried_point(point: complex, old: Mapping[str, complex], new: Mapping[str, complex], size: float) -> complex:
    """Where a point of a link goes when the link changes shape: with a joint that it is at, or else in proportion.

    On a bar or a triangle, several changes in turn carry it to the same place as one change does.
    """
    for joint, place in old.items():
        if abs(place - point) < CLOSED * size:
            return new[joint]
    before, after = np.array(list(old.values())), np.array([new[joint] for joint in old])
    if len(old) == 3 and (weights := _barycentric(point, *old.values())):
        return complex(after @ weights)
    spread = before - before.mean()
    scale = np.vdot(spread, after) / np.vdot(spread, spread) if spread.any() else 1
    return complex(after.mean() + scale * (point - before.mean()))


def _barycentric(point: complex, a: complex, b: complex, c: complex) -> tuple[float, float, float] | None:
    """The weights of a triangle's corners in a point, or None if the triangle is too slender to hold it."""
    if a == b or abs((apex := (c - a) / (b - a)).imag) < _FLAT:
        return None
    place = (point - a) / (b - a)
    of_c = place.imag / apex.imag
    of_b = place.real - of_c * apex.real
    weights = 1 - of_b - of_c, of_b, of_c
    return weights if max(map(abs, weights)) <= _MOST_LEVERAGE else None


def _points(linkage: Linkage) -> Iterator[tuple[Key, str, complex]]:
    """The key, link and place of each centre of mass and load that the design draws."""
    for link, body in linkage.spec.mass.items():
        if body.centre:
            yield ("mass", link, "centre"), link, linkage.local(body.centre)
    for index, load in enumerate(linkage.spec.load):
        if load.at:
            yield ("load", index, "at"), load.link, linkage.local(load.at)


def _drawn_at(linkage: Linkage, key: Key, before: complex, now: complex) -> Changes:
    """The change that moves a point of the drawing, or none if it would move only by rounding."""
    moves = abs(now - before) > 1e-13 * linkage.size
    return {key: written(now + linkage.origin, linkage.size)} if moves else {}


def _redrawn(linkage: Linkage, placed: Placement, shapes: Mapping[str, Mapping[str, complex]]) -> Changes:
    graph = linkage.graph
    changes: Changes = {("home",): None}
    for joint, drawn in linkage.joints.items():
        link = graph.owner(joint)
        now = complex(placed[link].at(shapes[link][joint]))
        changes |= _drawn_at(linkage, ("geometry", "joints", joint), drawn, now)
    for key, link, drawn in _points(linkage):
        carried = carried_point(drawn, linkage.dimensions.shapes[link], shapes[link], linkage.size)
        changes |= _drawn_at(linkage, key, drawn, complex(placed[link].at(carried)))
    for name, slider in linkage.spec.geometry.sliders.items():
        if abs((turn := complex(placed[slider.link].turn)) - 1) > 1e-13:
            changes["geometry", "sliders", name, "direction"] = written(turn * linkage.dimensions.directions[name])
    return changes
