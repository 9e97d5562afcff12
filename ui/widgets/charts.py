"""What is plotted of a run, as plain data in the design's units. Lengths and angles never share an axis."""

from collections.abc import Collection, Sequence
from typing import NamedTuple

import numpy as np

from kinematics import Machine
from kinematics.analysis.forces import force_unit, force_word
from kinematics.basics.arrays import Array, Mask
from kinematics.basics.units import Kind
from kinematics.model.family import Coordinate
from ui.theme import leg_colour

TIME = "time (s)"

_NEAR = 0.1  # of a chart's height: how close a curve must come to a limit for that to be drawn
_MARGIN = 0.08  # of its height, above and below; enough for a limit's caption
_FINEST = 1e-4  # the least margin, as a share of the values, lest rounding fill the chart
_ZERO = 1e-10  # values that are all below this are only rounding


class Curve(NamedTuple):
    name: str
    colour: str
    x: Array
    y: Array
    dashed: bool = False
    limits: Sequence[float] = ()
    target: Array | None = None  # what y was meant to be


class Frame(NamedTuple):
    """The range of a chart's vertical axis, and the limits within it with their captions."""

    low: float
    high: float
    limits: dict[float, str]


class Chart(NamedTuple):
    x_label: str
    y_label: str
    curves: Sequence[Curve]
    from_zero: bool = False
    resolution: float = np.inf  # a change of y that is real, however small beside y itself
    time: Array | None = None  # of the samples, if that is not on the x axis

    def frame(self, framed: Mask | None = None) -> Frame:
        """Round those samples, or all. A limit is left out unless its own curves come near it: others may cross it."""
        ranges = {curve.name: _range(curve, framed) for curve in self.curves}
        low, high = _ends(np.array([*ranges.values()]))
        if np.isnan(low):
            return Frame(-1, 1, {})
        low, reach, limits = 0.0 if self.from_zero else low, _NEAR * (high - low), {}
        for limit in {limit for curve in self.curves for limit in curve.limits}:
            owners = [curve.name for curve in self.curves if limit in curve.limits]
            if any(ranges[name][0] - reach <= limit <= ranges[name][1] + reach for name in owners):
                limits[limit] = "limit" if len(owners) == len(self.curves) else f"limit of {', '.join(owners)}"
                low, high = min(low, limit), max(high, limit)
        greatest = max(-low, high)
        least = min(_FINEST * greatest, self.resolution)
        margin = max(_MARGIN * (high - low), least) if greatest > _ZERO else 1.0
        return Frame(low - margin, high + margin, limits)


def _range(curve: Curve, framed: Mask | None) -> tuple[float, float]:
    values = curve.y[None] if curve.target is None else np.stack([curve.y, curve.target])
    return _ends(values if framed is None else values[:, framed])


def _ends(values: Array) -> tuple[float, float]:
    """The least and greatest that are finite, or NaN."""
    finite = values[np.isfinite(values)]
    return (float(finite.min()), float(finite.max())) if finite.size else (np.nan, np.nan)


class Series(NamedTuple):
    """Coordinates in time. The `values` of each method have shape (time, coordinates), in the library's units."""

    time: Array
    coordinates: Sequence[Coordinate]
    machine: Machine
    left_out: Collection[int] = ()

    def charts(
        self, quantity: str, values: Array, per: str = "", *, limits: Array | None = None, target: Array | None = None
    ) -> list[Chart]:
        """`per` follows the unit, as "/s" does. `limits` has shape (coordinates, 2)."""
        return [
            Chart(
                TIME,
                f"{quantity} ({self.machine.units.symbol(kind)}{per})",
                self._curves(indices, values, self.machine.units.scale(kind), limits, target),
                resolution=np.inf if per else self._resolution(indices),
            )
            for kind, indices in self._by_kind().items()
        ]

    def forces(self, values: Array, greatest: Array, caveat: str) -> list[Chart]:
        """`greatest` is each drive's limit, either way. `caveat` is what the forces leave out."""
        return [
            Chart(
                TIME,
                f"{force_word(kind)} ({force_unit(self.coordinates[indices[0]])})" + (caveat and f", {caveat}"),
                self._curves(indices, values, 1.0, either_way(greatest)),
            )
            for kind, indices in self._by_kind().items()
        ]

    def portraits(self, quantity: str, values: Array, rates: Array) -> list[Chart]:
        """Each coordinate's rate against its value."""
        return [
            Chart(
                across.y_label,
                up.y_label,
                [y._replace(x=x.y) for x, y in zip(across.curves, up.curves, strict=True)],
                time=self.time,
            )
            for across, up in zip(self.charts(quantity, values), self.charts("rate", rates, "/s"), strict=True)
        ]

    def _resolution(self, indices: Sequence[int]) -> float:
        return min(self.machine.digits(self.coordinates[index]).resolution for index in indices)

    def _by_kind(self) -> dict[Kind, list[int]]:
        shown = [index for index in range(len(self.coordinates)) if index not in self.left_out]
        groups = {kind: [index for index in shown if self.coordinates[index].kind is kind] for kind in Kind}
        return {kind: indices for kind, indices in groups.items() if indices}

    def _curves(
        self, indices: Sequence[int], values: Array, scale: float, limits: Array | None, target: Array | None = None
    ) -> list[Curve]:
        """A drive has its leg's colour, and is dashed if it is that leg's second."""
        curves: list[Curve] = []
        for index in indices:
            coordinate = self.coordinates[index]
            colour = leg_colour(index if coordinate.leg is None else coordinate.leg)
            curves.append(
                Curve(
                    coordinate.symbol,
                    colour,
                    self.time,
                    values[:, index] / scale,
                    dashed=any(curve.colour == colour for curve in curves),
                    limits=[] if limits is None else [end / scale for end in limits[index] if np.isfinite(end)],
                    target=None if target is None else target[:, index] / scale,
                )
            )
        return curves


def either_way(greatest: Array) -> Array:
    """Limits (n, 2) from the greatest magnitudes."""
    return np.outer(greatest, [-1, 1])
