"""Surfaces of revolution, alone or joined end to end into a nozzle (Filippov, section 6.3.1)."""

import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, TypeAlias, get_args

import numpy as np

from kinematics.basics.arrays import Array, Indices, Points
from kinematics.basics.errors import suggestion

Shape: TypeAlias = Literal["cylinder", "cone", "hyperboloid", "ellipsoid", "paraboloid"]
SHAPES: tuple[Shape, ...] = get_args(Shape)
MOST_SECTIONS = 50

_LEAST_SAMPLES = 30  # of a section, so that one as thin as a flange is still followed
_THINNEST = 1e-6  # of the whole height: the samples of a thinner section would be lost in rounding


@dataclass(frozen=True)
class Surface:
    """Given by its height and the radii at its ends. A cylinder has the bottom's radius throughout.

    The hyperboloid has its waist at the narrower end, and the ellipsoid its equator at the wider one.
    """

    shape: Shape
    bottom_radius: float
    top_radius: float
    height: float

    def __post_init__(self) -> None:
        if self.shape not in SHAPES:
            raise ValueError(f"{self.shape!r} is not a shape. {suggestion(self.shape, SHAPES)}")
        radii = (self.bottom_radius,) if self.shape == "cylinder" else (self.bottom_radius, self.top_radius)
        if not (0 < self.height < np.inf and min(radii) >= 0 and 0 < sum(radii) < np.inf):
            raise ValueError("The surface needs a positive height, and radii that are not negative nor all zero.")

    @property
    def end_radius(self) -> float:
        """The radius that it has at the top."""
        return self.bottom_radius if self.shape == "cylinder" else self.top_radius

    def profile(self, share: Array) -> tuple[Array, Array]:
        """The radius at each share of the height, and the angle by which the wall leans outwards there."""
        bottom, top = self.bottom_radius, self.end_radius
        if self.shape in ("cylinder", "cone"):
            return bottom + (top - bottom) * share, np.full(share.shape, np.arctan2(top - bottom, self.height))
        # The square of the radius runs from one end to the other as w(share), whose slope is w′.
        if self.shape == "paraboloid":
            w, slope = share, np.ones_like(share)
        elif (top > bottom) == (self.shape == "hyperboloid"):
            w, slope = share**2, 2 * share
        else:
            w, slope = share * (2 - share), 2 - 2 * share
        radius = np.sqrt(bottom**2 * (1 - w) + top**2 * w)
        return radius, np.arctan2((top**2 - bottom**2) * slope / 2, radius * self.height)

    def points(self, share: Array, azimuth: Array) -> Points:
        """In a frame whose origin is halfway up the axis."""
        return _revolved(self.profile(share)[0], (share - 0.5) * self.height, azimuth)


class Nozzle:
    """Surfaces on one axis, from the bottom up. A share is of the whole height."""

    def __init__(self, sections: Sequence[Surface]) -> None:
        if not 0 < len(sections) <= MOST_SECTIONS:
            raise ValueError(f"The nozzle has {len(sections)} sections; it needs from 1 to {MOST_SECTIONS}.")
        for number, (below, above) in enumerate(itertools.pairwise(sections), 1):
            if not math.isclose(below.end_radius, above.bottom_radius):
                raise ValueError(
                    f"Section {number} ends with a radius of {below.end_radius:.12g}, and the next starts with "
                    f"{above.bottom_radius:.12g}. Make them equal, or put a cone between them."
                )
            if below.end_radius == 0:
                raise ValueError(f"Section {number} closes to a point, so no other can follow it. Widen its top.")
        self._sections = tuple(sections)
        heights = np.cumsum([0.0, *(section.height for section in sections)])
        self._height, self._ends = heights[-1], heights / heights[-1]
        if (spans := np.diff(self._ends)).min() < _THINNEST:
            raise ValueError(
                f"Section {spans.argmin() + 1} is under a millionth of the nozzle's height. Make it taller."
            )

    def samples(self, count: int) -> Array:
        """About so many shares, every join among them.

        They are closer together at the two ends, where a closed surface's radius changes without bound.
        """
        stretches = [
            np.linspace(low, high, max(round(count * (high - low) / (np.pi / 2)), _LEAST_SAMPLES))[1:]
            for low, high in itertools.pairwise(np.arcsin(np.sqrt(self._ends)))
        ]
        shares: Array = np.sin(np.concatenate([[0.0], *stretches])) ** 2
        return shares

    def points(self, share: Array, azimuth: Array) -> Points:
        """In a frame whose origin is halfway up the axis."""
        return _revolved(self._profile(share)[0], (share - 0.5) * self._height, azimuth)

    def leans(self, share: Array, blend: float) -> Array:
        """The wall's outward lean, with each corner's jump spread over the share `blend` on either side of it.

        A tool cannot turn in no time. The blend takes no more than half of a section, so no two overlap.
        """
        leans, section = self._profile(share)[1], self._section_at(share)
        spans = np.diff(self._ends)
        for index, (below, above) in enumerate(itertools.pairwise(self._sections)):
            jump = above.profile(np.zeros(1))[1] - below.profile(np.ones(1))[1]
            reach = min(blend, spans[index] / 2, spans[index + 1] / 2)
            u = ((share - self._ends[index + 1] + reach) / (2 * reach)).clip(0, 1)
            smooth_step = u**3 * (10 - 15 * u + 6 * u**2)
            leans += jump * (smooth_step - (section > index))
        return leans

    def _section_at(self, share: Array) -> Indices:
        return np.searchsorted(self._ends[1:-1], share)

    def _profile(self, share: Array) -> tuple[Array, Array]:
        radii, leans = np.empty((2, len(share)))
        section_at = self._section_at(share)
        for index, (low, high) in enumerate(itertools.pairwise(self._ends)):
            own = section_at == index
            radii[own], leans[own] = self._sections[index].profile((share[own] - low) / (high - low))
        return radii, leans


def _revolved(radius: Array, height: Array, azimuth: Array) -> Points:
    return np.stack(np.broadcast_arrays(radius * np.cos(azimuth), radius * np.sin(azimuth), height), axis=-1)
