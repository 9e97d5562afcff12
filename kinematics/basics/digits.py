"""How many digits a machine's figures get. Tables, messages, fields and slider steps all follow this one rule.

A coordinate is written to a ten-thousandth of its travel. A value too small to show in that many places gets more,
unless it is only rounding noise, which is written as zero.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

from kinematics.basics.units import Kind, Units

STEPS = 10_000
"""Into how many parts, at least, a coordinate's travel is resolved."""

NOISE = 1e-11
"""Of the machine's size, or in radians: what a solve or a move can leave in a coordinate that should be zero."""

_ROUNDING = 1e-14  # what it leaves in the closure equations; the answer is off by this over the margin
_MOST_NOISE = 1e-5  # at a singularity, where even a triple root is known to the cube root of the rounding
_ZERO_MARGIN = 1e-7  # a double root, and so its margin, is known only to the square root of the rounding
_ZERO_SHARE = 1e-9
_SIGNIFICANT = 3  # digits of a small value
_MOST_STEPS = 100  # a spin box's arrows step by this many of the last place


def places_for(span: float) -> int:
    """The decimal places that resolve one of `STEPS` parts of a span."""
    slack = 1e-9  # a span of 99.99999999999999 is one of 100
    return max(0, math.ceil(math.log10(STEPS / span) - slack))


def decimal(value: float, places: int, noise: float = 0.0, significant: int = _SIGNIFICANT) -> str:
    """With so many places, or with more if the value is above the noise and needs them for its significant digits."""
    fixed = f"{value:z.{places}f}"
    if not noise < abs(value) < 10.0 ** (significant - 1 - places):
        return fixed
    small = f"{value:.{significant}g}"
    if float(small) == float(fixed):
        return fixed
    needed = significant - 1 - math.floor(math.log10(abs(float(small))))
    return trimmed(f"{float(small):.{needed}f}") if needed <= _most_places(places, significant) else small


def _most_places(places: int, significant: int = _SIGNIFICANT) -> int:
    """Beyond so many places a small value gets an exponent."""
    return max(places + significant - 1, significant + 3)


def trimmed(number: str) -> str:
    """Without the zeros that end its decimals."""
    return number.rstrip("0").rstrip(".") if "." in number and "e" not in number else number


def margin_text(margin: float, places: int = 3) -> str:
    """A margin from 0 to 1. Only a singularity reads as zero."""
    return decimal(margin, places, _ZERO_MARGIN, significant=1)


def percent(share: float) -> str:
    return decimal(100 * share, 1, 100 * _ZERO_SHARE, significant=1) + "%"


def entry(value: float, significant: int = 8) -> str:
    """For a field: a number that someone wrote keeps all its digits, and a computed one is cut to so many."""
    written = f"{value:z.12g}"
    is_exact = math.isclose(float(written), value, rel_tol=1e-15)
    return written if is_exact else f"{value:z.{significant}g}"


def tick_labels(values: Sequence[float], spacing: float) -> list[str]:
    """Labels that tell ticks of that spacing apart, however far from zero they are."""
    places = max(0, 1 - math.floor(math.log10(spacing)))  # one more, for a spacing such as 2.5
    rounded = [round(value, places) for value in values]
    return [f"{value:z.12g}" for value in rounded]


@dataclass(frozen=True)
class Digits:
    """How one coordinate is written. `Machine.digits` gives it. Methods take values in the library's units."""

    places: int
    plain_places: int  # those of the machine's size, or of half a turn
    noise: float  # in the library's units
    scale: float  # what a written value is multiplied by to get the library's
    suffix: str

    @classmethod
    def of(cls, units: Units, kind: Kind, travel: float, size: float) -> Self:
        """For a coordinate with that travel, on a machine of that size."""
        whole = size if kind is Kind.LENGTH else 1.0
        scale = units.scale(kind)
        plain_places = places_for((size if kind is Kind.LENGTH else math.pi) / scale)
        return cls(places_for(travel / scale), plain_places, NOISE * whole, scale, units.suffix(kind))

    @property
    def resolution(self) -> float:
        """One in the last place, as written."""
        return 10.0**-self.places

    @property
    def step(self) -> float:
        """A step that is plain to see, as written: from a thousandth to a hundredth of the travel."""
        return _MOST_STEPS * self.resolution

    def at_margin(self, margin: float) -> Self:
        """For an answer solved at that margin: rounding grows towards a singularity."""
        relative = _ROUNDING / max(margin, _ROUNDING / _MOST_NOISE)
        return self.known_to(relative)

    def known_to(self, relative: float) -> Self:
        """For an answer whose method is good only to that share of the machine's size, or of a radian."""
        return replace(self, noise=self.noise * max(1.0, relative / NOISE))

    def with_places(self, least: int) -> Self:
        return replace(self, places=max(self.places, least))

    def plain(self) -> Self:
        """For a dimension, which has no travel."""
        return replace(self, places=self.plain_places)

    def for_headline(self) -> Self:
        """With a place fewer where the travel has added some, for a figure that a table gives in full."""
        return replace(self, places=max(self.plain_places, self.places - 1))

    def number(self, value: float) -> str:
        """Without its unit."""
        return decimal(value / self.scale, self.places, self.noise / self.scale)

    def text(self, value: float) -> str:
        return self.number(value) + self.suffix

    def quoted(self, value: float) -> str:
        """`text` for a sentence. A round value, such as a limit, is not padded with zeros for a short travel."""
        plain = self.plain()
        return (plain if plain.rounded(value) == self.rounded(value) else self).text(value)

    def widest(self, greatest: float) -> str:
        """A text as long as that of any value up to `greatest`, for a field to leave room."""
        smallest = "-0." + "0" * _most_places(self.places)
        return max(self.number(-greatest), smallest, key=len) + self.suffix

    def brief(self, value: float) -> str:
        """`number` without trailing zeros, for a value that stands in no column."""
        return trimmed(self.number(value))

    def rounded(self, value: float) -> float:
        """The written value, to the digits that are shown."""
        return float(self.number(value))
