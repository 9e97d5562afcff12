"""What each link of a machine is made of, where it is drawn."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple, TypeVar

import numpy as np

from kinematics.basics.arrays import Array, Points, cross, norm, unit
from kinematics.model.shapes import Balls, Bars, Labels, Part, Plate, Rods, Solid
from kinematics.model.structure import Frame

AnyPart = TypeVar("AnyPart", bound=Part)
_POINTS = "start", "end", "centre", "point"


class Span(NamedTuple):
    """A round bar whose start is fixed in one link and whose end in another, so that its length may change.

    A `solid` one counts as part of the second link: a cable, or the inner stage of a leg that is stretched further
    than its piston reaches. The rest are only drawn, as the pin is that joins two layers of a planar machine.
    """

    links: tuple[str, str]
    rod: Rods
    solid: bool = False


@dataclass(frozen=True)
class Shapes:
    """Parts are taken apart as they are added: each holds one item, with points of shape (1, 3) and plain sizes."""

    solids: dict[str, list[Solid]] = field(default_factory=dict)
    labels: dict[str, list[Labels]] = field(default_factory=dict)
    spans: list[Span] = field(default_factory=list)

    def add(self, link: str, *parts: Part) -> None:
        for part in parts:
            for item in items(part):
                self._keep(link, item)

    def add_each(self, pattern: str, *parts: Part, legs: int | None = None) -> None:
        """The items of each part go to the `legs` in turn, whose numbers fill a pattern such as `barrel{}`."""
        for part in parts:
            for index, item in enumerate(items(part)):
                self._keep(pattern.format(1 + (index % legs if legs else index)), item)

    def span(self, first: str, second: str, rods: Rods, *, solid: bool = False) -> None:
        self.spans.extend(Span((first, second), rod, solid) for rod in items(rods))

    def span_each(self, first: str, second: str, rods: Rods, *, solid: bool = False) -> None:
        """Between the links of two patterns, as in `add_each`."""
        for number, rod in enumerate(items(rods), 1):
            self.span(first.format(number), second.format(number), rod, solid=solid)

    def include(self, other: "Shapes", frame: Frame, names: Mapping[str, str]) -> None:
        """Add the shapes of a module that is drawn in a frame, and some of whose links have other names here."""
        for link, part in other.parts():
            self._keep(names.get(link, link), moved(part, frame))
        for (first, second), rod, solid in other.spans:
            self.span(names.get(first, first), names.get(second, second), moved(rod, frame), solid=solid)

    def parts(self) -> Iterator[tuple[str, Part]]:
        """Every solid and label, with its link."""
        yield from ((link, solid) for link, own in self.solids.items() for solid in own)
        yield from ((link, label) for link, own in self.labels.items() for label in own)

    def _keep(self, link: str, item: Part) -> None:
        if isinstance(item, Labels):
            self.labels.setdefault(link, []).append(item)
        elif not isinstance(item, Rods | Bars) or (item.start != item.end).any():
            self.solids.setdefault(link, []).append(item)


def items(part: AnyPart) -> Iterator[AnyPart]:
    """A part of one configuration, as parts of one item each."""
    if isinstance(part, Plate):
        yield part
        return
    own = vars(part)
    vectors = {name: np.reshape(own[name], (-1, 3)) for name in (*_POINTS, "across") if name in own}
    sizes = {name: np.ravel(own[name]).tolist() for name in ("radius", "width", "depth") if name in own}
    words = {name: own[name] for name in ("legs", "text") if own.get(name) is not None}
    counts = [len(each) for each in vectors.values()]
    for index in range(max(counts) if all(counts) else 0):
        values: dict[str, Any] = {name: each[index % len(each)][None] for name, each in vectors.items()}
        values |= {name: each[index % len(each)] for name, each in sizes.items()}
        values |= {name: (each[index % len(each)],) for name, each in words.items()}
        yield type(part)(**own | values)


def moved(part: AnyPart, frame: Frame) -> AnyPart:
    """A part that is given in a single frame, as it lies in the base frame."""
    own = vars(part)
    values: dict[str, Any] = {name: frame.in_base(own[name]) for name in _POINTS if name in own}
    if isinstance(part, Plate):
        values = frame.then(Frame(part.position, part.rotation))._asdict()
    elif isinstance(part, Bars):
        values["across"] = part.across @ frame.rotation.T
    return replace(part, **values)


def furthest(solids: Iterable[Solid], directions: Points) -> Array:
    """How far solids of one item each reach along each of some unit directions (m, 3); −∞ if there are none."""
    reach: Array = np.full(len(directions), -np.inf)
    for solid in solids:
        reach = np.maximum(reach, _furthest(solid, directions))
    return reach


def _furthest(solid: Solid, directions: Points) -> Array:
    if isinstance(solid, Balls):
        reach = directions @ solid.centre[0] + solid.radius
    elif isinstance(solid, Plate):
        own = directions @ solid.rotation
        rim = (own[:, :2] @ solid.corners.T).max(axis=1) + solid.border * np.hypot(own[:, 0], own[:, 1])
        reach = directions @ solid.position + rim + np.maximum(own[:, 2] * solid.bottom, own[:, 2] * solid.top)
    else:
        along = unit(solid.end[0] - solid.start[0])
        reach = np.maximum(directions @ solid.start[0], directions @ solid.end[0])
        if isinstance(solid, Rods):
            reach += solid.radius * norm(cross(directions, along))
        else:
            reach += solid.width / 2 * np.abs(directions @ solid.across[0])
            reach += solid.depth / 2 * np.abs(directions @ cross(along, solid.across[0]))
    return np.asarray(reach)
