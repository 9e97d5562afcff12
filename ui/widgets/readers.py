"""What a plot's cursor reads: the sample nearest to a point, and its values in words. Nothing here touches Qt."""

import math
import re
from collections.abc import Callable, Sequence
from functools import cached_property
from typing import NamedTuple, Protocol, TypeAlias

import numpy as np

from kinematics.basics.arrays import Array, Mask
from kinematics.basics.digits import NOISE, STEPS, decimal, places_for
from kinematics.basics.units import with_unit

Index: TypeAlias = tuple[int, int]  # what the arrow keys change: across, and up
Point: TypeAlias = tuple[float, float]

_LABEL = re.compile(r"(?P<name>.*?) \((?P<unit>[^()]*)\)(?P<remark>,.*)?")
_SAMPLED = 2000  # values are enough to tell how many digits all of them need
_USUAL = (2, 98)  # percentiles: a spike at a singularity must not cost the other values their digits
_NOISE = 1e-9  # of the usual values: what solving and differencing leave in one that should be zero


class Line(NamedTuple):
    name: str
    value: str  # with its unit
    colour: str = ""  # of its curve


class Reading(NamedTuple):
    point: Point  # in the axes' own coordinates. Its y is NaN for a reading of several curves at one x
    lines: Sequence[Line]
    dots: Sequence[tuple[Point, str]] = ()  # on the curves that are read, with their colours

    @property
    def text(self) -> str:
        return "\n".join(f"{line.name}\t{line.value}" for line in self.lines)


class Reader(Protocol):
    @property
    def shape(self) -> Index:
        """How many samples there are, across and up."""

    def nearest(self, point: Point, pixel: Point) -> Index:
        """`pixel` is the size of one along each axis."""

    def read(self, index: Index) -> Reading: ...


class Quantity:
    """Writes the values of one axis, to a ten-thousandth of their span."""

    def __init__(self, label: str, *values: Array | Mask, step: float = math.inf) -> None:
        """`label` is as in "torque (N·m), massless legs". Values that are `step` apart are always told apart."""
        parts = _LABEL.fullmatch(label)
        self.name, unit = (parts["name"], parts["unit"]) if parts else (label, "")
        self._unit = f"× {unit}" if unit.startswith("10") else unit
        self._values, self._step = values, step

    @cached_property
    def _places_and_noise(self) -> tuple[int, float]:
        some = np.concatenate([each.ravel()[:: 1 + each.size // _SAMPLED] for each in self._values], dtype=float)
        finite = some[np.isfinite(some)]
        low, high = np.percentile(finite, _USUAL, method="nearest").tolist() if finite.size else (0.0, 0.0)
        greatest = max(-low, high)
        noise = max(_NOISE * greatest, NOISE)
        if all(each.dtype.kind == "i" for each in self._values):  # counts
            return 0, noise
        span = next(each for each in (high - low, greatest, 1.0) if each > noise)
        return places_for(min(span, STEPS * self._step)), noise

    def number(self, value: float) -> str:
        if not math.isfinite(value):
            return "no value" if math.isnan(value) else "unbounded"
        places, noise = self._places_and_noise
        return decimal(0.0 if abs(value) <= noise else value, places)

    def text(self, value: float) -> str:
        return with_unit(self.number(value), self._unit)

    def line(self, value: float, name: str = "", colour: str = "") -> Line:
        return Line(name or self.name, self.text(value), colour)


class Trace(NamedTuple):
    name: str
    colour: str
    x: Array
    y: Array


class Curves:
    """Curves over an x that never falls. All are read at once, at a sample of the first."""

    def __init__(self, x_label: str, y_label: str, traces: Sequence[Trace]) -> None:
        self._traces, self._x = traces, traces[0].x
        self._across = Quantity(x_label, self._x, step=_usual_step(self._x))
        self._up = Quantity(y_label, *(trace.y for trace in traces))
        self.shape = len(self._x), 1

    def nearest(self, point: Point, pixel: Point) -> Index:
        return _nearest(self._x, point[0]), 0

    def read(self, index: Index) -> Reading:
        x = float(self._x[index[0]])
        lines, dots = [self._across.line(x)], []
        for trace in self._traces:
            y = float(trace.y[index[0] if trace.x is self._x else _nearest(trace.x, x)])
            lines.append(self._up.line(y, trace.name, trace.colour))
            dots.append(((x, y), trace.colour))
        return Reading((x, math.nan), lines, dots)


class Loops:
    """Curves that may turn back, as in a phase portrait or a polar plot. The nearest one is read."""

    def __init__(
        self, x_label: str, y_label: str, traces: Sequence[Trace], also: Sequence[tuple[str, Array]] = ()
    ) -> None:
        """`also` has the label and values of anything else that is known at each sample, such as the time."""
        self._traces = traces
        self._across = Quantity(x_label, *(trace.x for trace in traces))
        self._up = Quantity(y_label, *(trace.y for trace in traces))
        self._also = [(Quantity(label, values), values) for label, values in also]
        self.shape = max(len(trace.x) for trace in traces), len(traces)

    def nearest(self, point: Point, pixel: Point) -> Index:
        best = []
        for place, trace in enumerate(self._traces):
            gaps = ((trace.x - point[0]) / pixel[0]) ** 2 + ((trace.y - point[1]) / pixel[1]) ** 2
            gaps[np.isnan(gaps)] = np.inf
            sample = int(gaps.argmin())
            best.append((gaps[sample], sample, place))
        return min(best)[1:]

    def read(self, index: Index) -> Reading:
        trace = self._traces[index[1]]
        sample = min(index[0], len(trace.x) - 1)
        x, y = float(trace.x[sample]), float(trace.y[sample])
        lines = [Line(trace.name, "", trace.colour)] if trace.name else []
        lines += [self._across.line(x), self._up.line(y)]
        lines += [quantity.line(float(values[sample])) for quantity, values in self._also]
        return Reading((x, y), lines, [((x, y), trace.colour)])


class Cells:
    """A map. `values[i, j]` is sampled evenly from x[0] to x[-1] and from y[0] to y[-1]."""

    def __init__(
        self,
        labels: tuple[str, str, str],
        x: Sequence[float],
        y: Sequence[float],
        values: Array | Mask,
        words: Callable[[float], str] | None = None,
    ) -> None:
        """`labels` are those of x, y and the values. `words` writes a value that is no figure."""
        self.shape = len(values), values.shape[1]
        self._x, self._y = np.linspace(x[0], x[-1], self.shape[0]), np.linspace(y[0], y[-1], self.shape[1])
        self._across, self._up = Quantity(labels[0], self._x), Quantity(labels[1], self._y)
        self._values, self._quantity = values, Quantity(labels[2], values)
        self._words = words or self._quantity.text

    def nearest(self, point: Point, pixel: Point) -> Index:
        return int(np.abs(self._x - point[0]).argmin()), int(np.abs(self._y - point[1]).argmin())

    def read(self, index: Index) -> Reading:
        x, y = float(self._x[index[0]]), float(self._y[index[1]])
        value = Line(self._quantity.name, self._words(float(self._values[index])))
        return Reading((x, y), [self._across.line(x), self._up.line(y), value])


class Bars:
    """A histogram. Each trace has one value for each bar, and x at the bars' middles."""

    def __init__(self, x_label: str, y_label: str, edges: Array, traces: Sequence[Trace]) -> None:
        self._edges, self._traces = edges, traces
        self._across, self._heights = Quantity(x_label, edges), [Quantity(y_label, trace.y) for trace in traces]
        self.shape = len(edges) - 1, 1

    def nearest(self, point: Point, pixel: Point) -> Index:
        return _nearest(self._traces[0].x, point[0]), 0

    def read(self, index: Index) -> Reading:
        bar = index[0]
        low, high = self._edges[bar : bar + 2].tolist()
        lines, dots = [self._across.line(low, "from"), self._across.line(high, "to")], []
        for trace, heights in zip(self._traces, self._heights, strict=True):
            height = float(trace.y[bar])
            lines.append(heights.line(height, f"{heights.name}, {trace.name}", trace.colour))
            dots.append(((float(trace.x[bar]), height), trace.colour))
        return Reading(((low + high) / 2, math.nan), lines, dots)


def reader_of(x_label: str, y_label: str, traces: Sequence[Trace]) -> Reader:
    """The reader that suits those curves."""
    if all((np.diff(trace.x) >= 0).all() for trace in traces):
        return Curves(x_label, y_label, traces)
    return Loops(x_label, y_label, traces)


def _nearest(rising: Array, value: float) -> int:
    after = min(int(rising.searchsorted(value)), len(rising) - 1)
    before = max(after - 1, 0)
    return before if value - rising[before] <= rising[after] - value else after


def _usual_step(rising: Array) -> float:
    steps = np.diff(rising)
    steps = steps[steps > 0]
    return float(f"{np.median(steps):.2g}") if len(steps) else math.inf
