"""What a template is: its dimensions, and how they become the tables of a design."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

from kinematics.basics.errors import DesignError
from kinematics.basics.units import Kind, Units


@dataclass(frozen=True)
class Dimension:
    key: str
    label: str
    meaning: str
    default: float | None = None  # in millimetres or degrees. With none, it follows from the others unless it is given
    kind: Kind = Kind.LENGTH
    may_be_zero: bool = False
    within: tuple[float, float] | None = None  # for an angle that may be any of these, ends included


class Misfit(DesignError):
    """Dimensions that make no machine. The message uses their labels, and `keys` are those to blame."""

    def __init__(self, message: str, *keys: str) -> None:
        super().__init__(message)
        self.keys = keys


class Sizes(dict[str, float]):
    """The dimensions by key, in the design's length unit and in degrees. An automatic one is absent."""

    def __init__(self, values: Mapping[str, float], dimensions: tuple[Dimension, ...], units: Units) -> None:
        super().__init__(values)
        self.units = units
        self._dimensions = {each.key: each for each in dimensions}

    def quoted(self, key: str) -> str:
        """Such as "Rod (550 mm)"."""
        dimension = self._dimensions[key]
        return f"{dimension.label} ({self[key]:g}{self.units.suffix(dimension.kind)})"

    def length(self, value: float) -> str:
        return f"{value:.4g}{self.units.suffix(Kind.LENGTH)}"

    def must_span(self, key: str, gap: float, between: str, *others: str) -> None:
        """Raises `Misfit` unless that link is longer than the gap, which the `others` also set."""
        if self[key] <= abs(gap):
            message = f"{self.quoted(key)} is too short: it must be longer than the {self.length(abs(gap))} {between}."
            raise Misfit(message, key, *others)

    def must_hold_stroke(self, key: str) -> None:
        """Raises `Misfit` if a telescopic leg of that length would shrink to nothing."""
        if self.get("stroke", 0) >= 2 * self[key]:
            raise Misfit(f"{self.quoted('stroke')} must be less than twice {self.quoted(key)}.", "stroke", key)

    def must_meet(self, first: str, second: str, gap: float, *others: str) -> None:
        """Raises `Misfit` unless two links, joined at a knee, can span the gap."""
        if not abs(self[first] - self[second]) < gap < self[first] + self[second]:
            fault = "are too short for" if gap >= self[first] + self[second] else "differ by too much to fold into"
            links = f"{self.quoted(first)} and {self.quoted(second)}"
            message = f"{links} {fault} the {self.length(gap)} from a base joint to its platform joint."
            raise Misfit(message, first, second, *others)


@dataclass(frozen=True)
class Outline:
    """A design but for its heading and its drives' ranges.

    A general one has the ranges of its drives in terms of the parameters `stroke` and `swing`, which are added.
    """

    family: str
    tables: dict[str, Any]
    travels: Mapping[Kind, float] = field(default_factory=dict)  # the most that suits a sliding and a turning drive


@dataclass(frozen=True)
class Template:
    title: str
    meaning: str
    picture: str  # a preset that looks like it
    dimensions: tuple[Dimension, ...]
    outline: Callable[[Sizes], Outline]  # it fills in the automatic sizes, and raises `Misfit`
    page: str = "geometry"  # the form in which work on it goes on
    is_blank: bool = False  # it has nothing in it yet

    @property
    def name(self) -> str:
        """What a design is called by default, which is no preset's name."""
        return f"New {self.title[:1].lower()}{self.title[1:]}".replace("delta", "Delta")


STROKE = Dimension("stroke", "Stroke", "The whole travel of a sliding drive. Home is at its middle")
SWING = Dimension("swing", "Swing", "The whole travel of a turning drive. Home is at its middle", kind=Kind.ANGLE)
TRAVELS = {Kind.LENGTH: STROKE, Kind.ANGLE: SWING}


def base_radius(default: float, to: str = "each base joint") -> Dimension:
    return Dimension("base_radius", "Base radius", f"From the centre to {to}", default)


def platform_radius(default: float, to: str = "each of its joints") -> Dimension:
    return Dimension("platform_radius", "Platform radius", f"From the platform's centre to {to}", default)


def spacing(plate: str, default: float) -> Dimension:
    meaning = f"The angle between the two {plate} joints of a pair; 0 merges them"
    return Dimension(f"{plate}_spacing", f"{plate.capitalize()} spacing", meaning, default, Kind.ANGLE, within=(0, 120))


def rounded(value: float, digits: int = 3) -> float:
    """To so many significant digits, as a person would choose it."""
    return float(f"{value:.{digits}g}")


def joint(kind: str, first: str, second: str, **keys: Any) -> dict[str, Any]:
    """The table of a general design's joint."""
    return {"type": kind, "bodies": [first, second], **keys}


def driven(kind: Kind, reading: str = "") -> dict[str, Any]:
    """The keys that make a joint a drive, with what it reads at home in the middle of its range."""
    half = f"{TRAVELS[kind].key} / 2"
    if reading:
        return {"drive": True, "value": reading, "range": [f"{reading} - {half}", f"{reading} + {half}"]}
    return {"drive": True, "range": [f"-{half}", half]}
