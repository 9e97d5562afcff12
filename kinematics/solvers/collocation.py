"""Integrating ẍ = a(t, x, ẋ) by Radau collocation of high order, one long span of time after another.

scipy's integrators ask for one acceleration at a time, and a machine's costs nearly as much as twenty in a batch.
Here each Newton iteration asks for a whole span at once. The method is implicit, so stiff gains cost nothing once
their transient has died away. The coordinates should be dimensionless and of order one.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.polynomial import legendre

from kinematics.basics.arrays import Array

Accelerations: TypeAlias = Callable[[Array, Array, Array], tuple[Array, Array]]
"""From times (k,), positions and velocities (k, n): the accelerations (k, n) and some guards (k, any).

The accelerations must be smooth. A span ends just after a guard turns negative, so that the caller can change them.
"""

_NODES, _FEW_NODES = 18, 6
_TOLERANCE = 1e-7  # of the greatest speed in a span
_FURTHEST = 0.5  # how far a coordinate may move in one span
_SETTLED, _SETTLED_IF_SHORT = 0.1, 10.0  # Newton's last change, in tolerances; a short span leaves far less than that
_NUDGE = 1e-6
_PAST_GUARD = 1e-6


class _Rule(NamedTuple):
    """For a span from 0 to 1. The matrices act on values at the nodes."""

    nodes: Array
    series: Array  # (3, nodes + 1, nodes): to the Legendre series of the values, and of their two integrals
    once: Array  # to the first integral at the nodes
    twice: Array


def _polynomials(fractions: Array, count: int) -> Array:
    """The Legendre polynomials of a span, by way of their Chebyshev series, which takes few calls."""
    angles = np.arccos((2 * fractions - 1).clip(-1, 1))
    values: Array = np.cos(angles[:, None] * np.arange(count + 1)) @ _cosines(count)
    return values


@cache
def _cosines(count: int) -> Array:
    angles = np.pi * (np.arange(count + 1) + 0.5) / (count + 1)
    return np.linalg.solve(np.cos(np.outer(angles, np.arange(count + 1))), legendre.legvander(np.cos(angles), count))


@cache
def _rule(count: int) -> _Rule:
    roots = legendre.legroots([*[0] * (count - 1), -1, 1]).real
    fit = np.linalg.inv(legendre.legvander(roots, count - 1))
    integral, nodes = legendre.legint(fit, lbnd=-1, scl=0.5), (roots + 1) / 2
    once = _polynomials(nodes, count) @ integral
    # The position integrates the velocity's values at the nodes. Integrating its series is unstable when stiff.
    return _Rule(nodes, np.stack([np.pad(fit, ((0, 1), (0, 0))), integral, integral @ once]), once, once @ once)


@dataclass(frozen=True, eq=False)
class Span:
    """The motion from `start` to `end`, which is before `start + length` if a guard cut it short."""

    start: float
    end: float
    length: float
    position: Array
    velocity: Array
    accelerations: Array  # at the nodes

    def at(self, times: Array) -> tuple[Array, Array]:
        """The positions and velocities, each (k, n)."""
        passed, count = times - self.start, len(self.accelerations)
        once, twice = _polynomials(passed / self.length, count) @ (_rule(count).series[1:] @ self.accelerations)
        position = self.position + np.outer(passed, self.velocity) + self.length**2 * twice
        return position, self.velocity + self.length * once


class Integrator:
    """Remembers how long a span can be."""

    def __init__(self, accelerations: Accelerations, first_length: float, slow: float, *, short: bool = False) -> None:
        """Below the speed `slow` the tolerance is absolute, so that noise in the accelerations is not chased.

        `short` is for a caller who ends every span long before its accuracy would. Each then costs less.
        """
        self._count, self._settled = (_FEW_NODES, _SETTLED_IF_SHORT) if short else (_NODES, _SETTLED)
        self._accelerations, self._length, self._slow = accelerations, first_length, slow
        self._shortest = 1e-8 * first_length

    def span(self, start: float, position: Array, velocity: Array, latest: float) -> Span | None:
        """The next span, ending no later than `latest`. None if the motion cannot be carried on."""
        size = len(position)
        nudges = _NUDGE * np.eye(2 * size + 1, 2 * size, -1)
        nearby, _ = self._accelerations(
            np.full(len(nudges), start), position + nudges[:, :size], velocity + nudges[:, size:]
        )
        slopes = (nearby[1:] - nearby[0]).T / _NUDGE
        while np.isfinite(slopes).all() and self._length > self._shortest:
            last = start + 1.05 * self._length >= latest
            length = latest - start if last else self._length
            guess = nearby[0] + np.outer(length * _rule(self._count).nodes, slopes[:, :size] @ velocity)
            span = Span(start, latest if last else start + length, length, position, velocity, guess)
            span, guards, error = self._solved(span, slopes)
            if error > 1 or not last:
                self._length = length * float(np.clip(0.9 * max(error, 1e-9) ** (-1.4 / self._count), 0.4, 2.5))
            if error <= 1:
                return replace(span, end=start + length * _unguarded(guards)) if (guards < -_PAST_GUARD).any() else span
        return None

    def _solved(self, span: Span, slopes: Array) -> tuple[Span, Array, float]:
        """The span by Newton's method with one Jacobian, its guards, and its error over the tolerance."""
        count, h, size = self._count, span.length, len(span.position)
        rule = _rule(count)
        coupling = _kron(h * h * rule.twice, slopes[:, :size]) + _kron(h * rule.once, slopes[:, size:])
        inverse = np.linalg.inv(np.eye(len(coupling)) - coupling)
        a = (inverse @ span.accelerations.ravel()).reshape(count, size)
        times, before = span.start + h * rule.nodes, np.inf
        for _ in range(12):
            moved = np.outer(h * rule.nodes, span.velocity) + h * h * rule.twice @ a
            if not np.abs(moved).max() < _FURTHEST:
                break
            velocity = span.velocity + h * rule.once @ a
            wanted, guards = self._accelerations(times, span.position + moved, velocity)
            change = (inverse @ (wanted - a).ravel()).reshape(a.shape)
            a = a + change
            allowed = _TOLERANCE * max(np.abs(velocity).max(), self._slow)
            unsettled = h * np.abs(rule.once @ change).max() / allowed
            error = h * np.abs(rule.series[0, count - 2 : count] @ a).max() / (count * allowed)
            if unsettled < max(self._settled, error / 10):
                return replace(span, accelerations=a), guards, error
            if not unsettled < 0.7 * before:
                break
            before = unsettled
        return span, np.empty(0), np.inf


def _kron(outer: Array, inner: Array) -> Array:
    """`numpy.kron` of square matrices, without its set-up cost."""
    return (outer[:, None, :, None] * inner[:, None]).reshape(len(outer) * len(inner), -1)


def _unguarded(guards: Array) -> float:
    """The fraction of a span at which a guard is first clearly negative."""
    series, low, high = _rule(len(guards)).series[0] @ guards, 0.0, 1.0
    for _ in range(4):
        fractions = np.linspace(low, high, 129)
        broken = (_polynomials(fractions[1:], len(guards)) @ series < -_PAST_GUARD).any(axis=-1)
        if broken.any():
            low, high = fractions[broken.argmax() :][:2]
    return high
