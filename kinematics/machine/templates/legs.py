"""A general design with one repeated leg, from the leg's chain of joints."""

from collections import Counter
from dataclasses import replace
from functools import partial
from typing import Any

from kinematics.basics.units import Kind
from kinematics.machine.templates.chain import JOINT_TYPES, Chain, Layout
from kinematics.machine.templates.leg_points import LegPoints, Vector, leg_points, point_dimensions
from kinematics.machine.templates.template import TRAVELS, Dimension, Outline, Sizes, Template, driven, joint

Table = dict[str, Any]

_STROKE_SHARE = 0.4  # of a leg's length
_CRANK_SWING, _KNEE_SWING = 90.0, 60.0  # in degrees: a short crank is further from its dead centres than an even knee
_SLOPE = Dimension(
    "rail_slope",
    "Rail slope",
    "0 is level and 90 upright; rails climb towards the centre",
    90,
    Kind.ANGLE,
    within=(0, 180),
)
_CUBE_SLOPE = 35.2644  # at which three rails are square to each other
_TILTERS = "SPR", "SRR", "RSR"  # these swing sideways as they tilt, but are known by their tilt
_CENTRE_NAMES = {0: (), 1: ("head",), 2: ("foot", "head"), 3: ("foot", "knee", "head")}
_LINK_NAMES = {0: (), 1: (), 2: ("link",), 3: ("lower", "upper")}


def from_legs(chain: Chain) -> Template:
    """Raises `Misfit` if the chain has too many knees."""
    dimensions = point_dimensions(chain)
    if _has_sloping_rail(chain):
        dimensions.append(_SLOPE if chain.centres else replace(_SLOPE, default=_CUBE_SLOPE))
    kinds = {_kind(chain.letters[place]) for place in chain.driven}
    dimensions += [travel for kind, travel in TRAVELS.items() if kind in kinds]
    meaning = "Equal legs round a platform, each a chain of joints such as RPS or PUS."
    return Template(str(chain), meaning, "3-rps", tuple(dimensions), partial(_outline, chain))


def _kind(letter: str) -> Kind:
    return Kind.ANGLE if letter == "R" else Kind.LENGTH


def _has_sloping_rail(chain: Chain) -> bool:
    return chain.letters[0] == "P" and chain.layout is Layout.UPRIGHT and not chain.slides_along_hinges


def _outline(chain: Chain, sizes: Sizes) -> Outline:
    points = leg_points(chain, sizes)
    if "leg_length" in sizes and chain.letters.strip("P") == chain.letters and "P" in chain.letters:
        sizes.must_hold_stroke("leg_length")
    leg: Table = {"count": chain.count // 2, "mirror": [0, 1, 0]} if chain.is_paired else {"count": chain.count}
    leg |= _LegWriter(chain, points).tables()
    given = {key: value for key, value in sizes.items() if key not in ("stroke", "swing")}
    geometry: Table = {"origin": points.origin}
    if chain.count == 3 and chain.letters in _TILTERS:
        geometry["pose"] = ["z", "roll", "pitch"]
    tables = {"parameters": given | points.parameters, "geometry": geometry | {"legs": {"leg": leg}}}
    swing = _CRANK_SWING if points.shortest < points.size / 2 else _KNEE_SWING
    return Outline("general", tables, {Kind.LENGTH: _STROKE_SHARE * points.size, Kind.ANGLE: swing})


class _LegWriter:
    """Hinges are parallel. A universal joint has one axis along them, on the side of any hinge next to it."""

    def __init__(self, chain: Chain, points: LegPoints) -> None:
        self._chain, self._points, self._letters = chain, points, chain.letters
        self._centre_of = {place: index for index, places in enumerate(chain.centres) for place in places}
        self._last = len(chain.centres) - 1
        self._taken: Counter[str] = Counter()

    def tables(self) -> Table:
        joints: Table = {}
        rods: Table = {}
        body, place = "base", 0
        while place < len(self._letters):
            span = self._rod_span(place)
            end = place + (span or 1)
            following = "platform" if end == len(self._letters) else self._unique(self._body_after(end - 1))
            if span:
                rods[self._unique("l" if span == 3 else "rod")] = self._rod(place, span, body, following)
            else:
                joints |= self._joints(place, body, following)
            body, place = following, end
        return {name: table for name, table in (("joints", joints), ("rods", rods)) if table}

    def _unique(self, name: str) -> str:
        self._taken[name] += 1
        return name if self._taken[name] == 1 else f"{name}_{'abcdef'[self._taken[name] - 1]}"

    def _centres_before(self, place: int) -> int:
        return sum(places[0] < place for places in self._chain.centres)

    def _body_after(self, place: int) -> str:
        passed = self._centres_before(place + 1)
        if self._centre_of.get(place, -1) == self._centre_of.get(place + 1):
            return "cross"
        if not 0 < passed <= self._last:
            return "carriage" if passed == 0 else "block"
        if "P" in self._letters[place : place + 2]:
            return "piston" if self._letters[place] == "P" else "barrel"
        return _LINK_NAMES[self._last + 1][passed - 1]

    # Rods

    def _rod_span(self, place: int) -> int:
        """How many letters from here make one rod between ball joints, if any do."""
        if self._letters.startswith("SS", place):
            return 2
        return 3 if self._letters.startswith("SPS", place) and place + 1 in self._chain.driven else 0

    def _rod(self, place: int, span: int, first: str, second: str) -> Table:
        index = self._centre_of[place]
        rod = {"bodies": [first, second], "ends": self._points.centres[index : index + 2]}
        if span == 2:
            return rod
        return rod | {"drive": True, "range": driven(Kind.LENGTH, self._points.lengths[index])["range"]}

    # Joints

    def _joints(self, place: int, first: str, second: str) -> Table:
        """One joint, or two for a driven C, since only a joint with one freedom can be a drive."""
        letter, is_driven = self._letters[place], place in self._chain.driven
        if letter == "P":
            name, keys, reading = self._slide(place)
            drive = driven(Kind.LENGTH, reading) if is_driven else {}
            return {self._unique(name): joint("prismatic", first, second, **keys) | drive}
        keys = {"at": self._at(place), **self._axes(place)}
        name = _CENTRE_NAMES[self._last + 1][self._centre_of[place]]
        if not is_driven:
            return {self._unique(name): joint(JOINT_TYPES[letter], first, second, **keys)}
        if letter == "R":
            return {self._unique("theta"): joint("revolute", first, second, **keys) | driven(Kind.ANGLE)}
        sleeve = self._unique("sleeve")
        return {
            self._unique("s"): joint("prismatic", first, sleeve, **keys) | driven(Kind.LENGTH),
            self._unique(name): joint("revolute", sleeve, second, **keys),
        }

    def _at(self, place: int) -> Vector:
        if self._last:
            return self._points.centres[self._centre_of[place]]
        return self._rail_point() if self._letters.endswith("P") else self._points.head

    def _rail_point(self) -> Vector:
        """With no link to climb, a leg's carriage is level with the platform."""
        foot, head = self._points.foot, self._points.head
        return foot if self._last > 0 or self._letters[0] != "P" else [*foot[:2], head[2]]

    def _axes(self, place: int) -> Table:
        letter, index = self._letters[place], self._centre_of[place]
        places = self._chain.centres[index]
        if len(places) == 2:
            return {"axis": self._cross(index)[places.index(place)]}
        if letter == "U":
            return dict(zip(("axis", "axis2"), self._cross(index), strict=True))
        return {} if letter == "S" else {"axis": self._points.hinge}

    def _is_hinge(self, index: int) -> bool:
        centres = self._chain.centres
        return 0 <= index <= self._last and len(centres[index]) == 1 and self._letters[centres[index][0]] in "RC"

    def _cross(self, index: int) -> tuple[Vector, Vector]:
        """The two axes of a universal joint. With no hinge beside it, the one that is nearer the leg's end is level."""
        points = self._points
        hinge_first = self._is_hinge(index - 1) or (not self._is_hinge(index + 1) and index < max(self._last, 1))
        if self._chain.centres[index] == (0, 1) and 0 in self._chain.driven:  # it swings the leg out of its plane
            hinge_first = False
        link = index if hinge_first else index - 1
        square = points.square
        if 0 <= link < len(points.links) and self._chain.layout is Layout.UPRIGHT:
            x, _, z = points.links[link]
            square = [z, 0, _negated(x)]
        return (points.hinge, square) if hinge_first else (square, points.hinge)

    def _slide(self, place: int) -> tuple[str, Table, str]:
        """Its name, its place and axis, and what it reads at home."""
        points, passed = self._points, self._centres_before(place)
        earlier = len(self._letters[:place]) - len(self._letters[:place].rstrip("P"))  # slides just before it
        if passed == 0:
            return "s", {"at": self._rail_point()} | {"axis": self._rails()[earlier % 3]}, ""
        if passed <= self._last:
            axes = points.links[passed - 1], points.square, points.hinge
            return "l", {"axis": axes[earlier % 3]}, "" if earlier else points.lengths[passed - 1]
        radial = [*points.head[:2], 0]
        if self._chain.layout is Layout.PLANAR:
            axes = ([0, 1, 0] if self._last else points.links[0]), radial, points.hinge
        elif self._chain.layout is Layout.SIDEWAYS:
            axes = points.square, points.links[0], points.hinge
        elif set(self._letters) <= set("RP"):
            axes = points.hinge, radial, [0, 0, 1]
        else:
            axes = radial, [0, 0, 1], points.hinge
        return "slide", {"at": points.head, "axis": axes[earlier % 3]}, ""

    def _rails(self) -> tuple[Vector, Vector, Vector]:
        """The directions of the first, the second and the third of the slides that a leg starts with."""
        points = self._points
        if self._chain.layout is Layout.PLANAR:
            return [0, 1, 0], [-1, 0, 0], [0, 0, 1]
        if not _has_sloping_rail(self._chain):
            return points.hinge, points.links[0], points.square
        rail: Vector = ["-cos(rail_slope)", 0, "sin(rail_slope)"]
        across: Vector = ["-sin(rail_slope)", 0, "-cos(rail_slope)"]
        return (rail, points.hinge, across) if self._last > 0 else (rail, across, points.hinge)


def _negated(term: str | float) -> str | float:
    if not isinstance(term, str):
        return -term
    left, minus, right = term.partition(" - ")
    return f"{right} - {left}" if minus else term[1:] if term.startswith("-") else f"-{term}"
