"""A linkage's motion, reactions and driving torque over one cycle of its crank."""

import math
from collections.abc import Iterator
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

import numpy as np

from kinematics.basics.arrays import Array, wrapped
from kinematics.basics.units import Kind, figure
from kinematics.families.linkage.crank_travel import Travel
from kinematics.families.linkage.kinetostatics import Kinetostatics, LinkMotion
from kinematics.families.linkage.tracking import find_travel
from kinematics.machine.cranks import Cranked, turns_fully
from kinematics.machine.machine import Configuration, Machine
from kinematics.text.tables import write_table

MOST_STEPS = 100_000
UNBOUNDED = "unbounded"
_ROUNDING = 1e-9  # of a reaction's peak: what solving leaves of a part that is zero


class PinLoad(NamedTuple):
    peak: float
    mean: float


class SplitPeaks(NamedTuple):
    tension: float
    compression: float
    across: float


class Cycle(Kinetostatics):
    """Peaks and means are infinite where a dead point makes them so, even one that falls between two steps."""

    def __init__(self, cranked: Cranked, travel: Travel, steps: int) -> None:
        self._cranked, self.machine, linkage = cranked, cranked.machine, cranked.linkage
        self.sense = cranked.sense  # −1 if the drive's reading falls as the crank's angle rises
        rpm = linkage.crank.rpm
        self.way = way = -1.0 if rpm < 0 else 1.0  # the direction in which the crank sets out
        covered, ends = np.arange(steps) * (travel.length / steps), {}
        for end in (travel.lower, travel.upper) if travel.rocks else ():
            reached = travel.covered(end, way, way)
            if 0 < (step := round(reached / travel.length * steps)) < steps:
                covered[step], ends[step] = reached, end
        angles, directions = travel.after(covered, way)
        angles[list(ends)] = list(ends.values())
        self.time = covered / (abs(rpm) * math.tau / 60 or math.nan)
        super().__init__(linkage, travel, angles, directions)
        if self.machine.spec.motors:
            speeds = directions * (abs(rpm) * math.tau / 60)
            self.torque = self.torque + self.machine.bodies.motors.forces(speeds, np.array(linkage.crank.acceleration))

    def find(self, c: Configuration) -> float | None:
        """The angle at which the cycle passes through a configuration, if it does."""
        angle = self.travel.find(self.sense * float(c.q[0]), self._cranked.placement(c))
        return None if angle is None else self.on_turn(angle)

    def on_turn(self, angle: float) -> float:
        """An angle of the travel, counted as `angle` is: onwards from the start in the crank's direction."""
        return float(self.travel.after(np.array(self.travel.covered(angle, self.way, self.way)), self.way)[0])

    def configuration(self, angle: float) -> Configuration:
        """The machine at any angle of the cycle."""
        clear = self.travel.clear_of_spins(np.array(angle))
        return self._cranked.configuration(self.travel.place(clear), clear)

    @cached_property
    def _with_dead_points(self) -> tuple[Kinetostatics, ...]:
        dead = np.array(self.travel.dead)
        return (self, Kinetostatics(self.linkage, self.travel, dead, np.ones(len(dead)))) if len(dead) else (self,)

    @property
    def peak_torque(self) -> float:
        return _peak([np.abs(each.torque) for each in self._with_dead_points])

    @property
    def peak_shaking_force(self) -> float:
        return _peak([np.hypot(*each.shaking_force.T) for each in self._with_dead_points])

    @cached_property
    def transmission_range(self) -> Array:
        """The least and greatest angle of each dyad, shape (dyads, 2)."""
        angles = np.concatenate([each.transmission for each in self._with_dead_points])
        return np.stack([angles.min(axis=0), angles.max(axis=0)], axis=-1)

    @cached_property
    def pins(self) -> dict[str, PinLoad]:
        loads = {}
        for pin in self.linkage.graph.pins:
            values = [each.joints[pin].load for each in self._with_dead_points]
            peak = _peak(values)
            loads[pin] = PinLoad(peak, float(values[0].mean()) if math.isfinite(peak) else peak)
        return loads

    @cached_property
    def split_peaks(self) -> dict[tuple[str, str], SplitPeaks]:
        """By each pin and link of `split`."""

        def peaks(pin: str, link: str) -> SplitPeaks:
            along, across = np.hstack([each.split[pin][link] for each in self._with_dead_points])
            noise = _ROUNDING * np.fmax.reduce(np.hypot(along, across), initial=0)
            found = (_peak([values]) for values in (along, -along, np.abs(across)))
            return SplitPeaks(*(peak if peak > noise else 0.0 for peak in found))

        return {(pin, link): peaks(pin, link) for pin, links in self.split.items() for link in links}

    @property
    def summary(self) -> str:
        """How the crank moves, in words."""
        travel, angles = self.travel, self.machine.digits(Kind.ANGLE)
        speed = f"at {abs(self.linkage.crank.rpm):g} rpm"
        if travel.rocks:
            ends = (angles.text(end) for end in (travel.lower, travel.upper))
            text = f"The crank rocks between {' and '.join(ends)} {speed}."
        else:
            turns = round(travel.length / math.tau)
            text = f"The crank turns fully {speed}." + f" The motion repeats after {turns} turns." * (turns > 1)
        if travel.dead:
            dead = ", ".join(angles.text(angle) for angle in travel.dead)
            ends_only = travel.dead == (travel.lower, travel.upper)
            text += " Both ends are dead points." if ends_only else f" Dead points: {dead}."
        return text

    @property
    def caveat(self) -> str:
        """What the reactions assume, if statics alone does not fix them."""
        graph = self.linkage.graph
        return "the least pin forces that balance, as a bar is redundant" * (graph.mobility(graph.links) < 1)

    def save(self, path: str | Path) -> None:
        """Write a CSV file in the design's units, with a row for each step."""
        names, columns = zip(*self._columns(), strict=True)
        rows = np.column_stack(columns).tolist()
        write_table(Path(path), names, ([v if math.isfinite(v) else UNBOUNDED for v in row] for row in rows))

    def _columns(self) -> Iterator[tuple[str, Array]]:
        units = self.machine.units
        length, angle, radian = units.length, units.angle, 1 / units.scale(Kind.ANGLE)

        def both(name: str, unit: str, vectors: Array) -> Iterator[tuple[str, Array]]:
            return ((f"{name}{axis} ({unit})", values) for axis, values in zip("xy", vectors.T, strict=True))

        if np.isfinite(self.time).all():
            yield "time (s)", self.time
        yield f"angle ({angle})", self.angle * radian
        yield "torque (N*m)", self.torque
        yield from both("shaking force ", "N", self.shaking_force)
        for number, values in enumerate(self.transmission.T, 1):
            yield f"transmission {number} ({angle})", values * radian
        for name, joint in self.joints.items():
            yield from both(f"{name} ", length, joint.position)
            yield from both(f"{name} v", f"{length}/s", joint.velocity)
            yield from both(f"{name} a", f"{length}/s^2", joint.acceleration)
            for link, force in joint.reaction.items() if len(joint.reaction) > 1 else ():
                yield from both(f"{name} on {link} {'least ' * bool(self.caveat)}F", "N", force)
        for name, motion in self.links.items():
            for word, per, values in zip(LinkMotion._fields, ("", "/s", "/s^2"), motion, strict=True):
                yield f"{name} {word} ({angle}{per})", values * radian
        for name, slider in self.sliders.items():
            yield f"{name} travel ({length})", slider.travel
            yield from both(f"{name} guide F", "N", slider.force)
            yield f"{name} guide moment (N*m)", slider.moment
        for name, links in self.split.items():
            for link, parts in links.items():
                for word, values in parts._asdict().items():
                    yield f"{name} on {link} {'least ' * bool(self.caveat)}{word} (N)", values


def cycle(machine: Machine, steps: int = 360, *, start: Configuration | None = None, rpm: float | None = None) -> Cycle:
    """One cycle from the drawn position, or from `start` and in its mode, at the design's speed or at `rpm`.

    The steps are even in time, but the one nearest to each end of a rocking crank's travel is moved onto it.
    """
    if not 1 <= steps <= MOST_STEPS:
        raise ValueError(f"steps is {steps}; it must be from 1 to {MOST_STEPS:,}.")
    cranked = Cranked(machine, rpm)
    return Cycle(cranked, _travel(cranked, start), steps)


def cycle_through(c: Configuration, steps: int = 360, *, rpm: float | None = None) -> tuple[Cycle, float]:
    """The cycle that a configuration is on, from the drawn position if that is on it too, and the crank's angle."""
    found = cycle(c.machine, steps, rpm=rpm)
    if (angle := found.find(c)) is not None:
        return found, angle
    found = cycle(c.machine, steps, start=c, rpm=rpm)
    return found, found.travel.start


def _travel(cranked: Cranked, start: Configuration | None = None) -> Travel:
    """The crank's travel. Limits of the drive count if they hold the start and span less than a turn."""
    linkage, sense = cranked.linkage, cranked.sense
    angle, placed = linkage.drawn_angle, linkage.drawn
    if start is not None:
        angle, placed = sense * float(start.q[0]), cranked.placement(start)
    lower, upper = sorted((sense * cranked.machine.limits.drive_ranges[0]).tolist())
    if not turns_fully(cranked.machine):
        inside = float(wrapped(np.array(angle), (lower + upper) / 2))
        if lower - 1e-9 <= inside <= upper + 1e-9:
            return find_travel(linkage, min(max(inside, lower), upper), placed, (lower, upper))
    return find_travel(linkage, angle, placed)


def _peak(values: list[Array]) -> float:
    peak = float(np.concatenate(values).max())
    return math.inf if math.isnan(peak) else peak


def bending_stress(machine: Machine, load: float, diameter: float, arm: float) -> float:
    """In Pa, for a round pin with that load at `arm` from its support: σ = 32·F·arm / (π·d³)."""
    return 32 * load * arm / (math.pi * diameter**3 * machine.units.metres**2)


def bounded(value: float, unit: str = "") -> str:
    """A figure with its unit, or the word for one that a dead point makes unbounded."""
    return f"{figure(value)} {unit}".rstrip() if math.isfinite(value) else UNBOUNDED
