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

_NODES = 18
_TOLERANCE = 1e-7  # of the greatest speed in a span
_FURTHEST = 0.5  # how far a coordinate may move in one span
_NUDGE = 1e-6
_PAST_GUARD = 1e-6


class _Rule(NamedTuple):
    """For a span from 0 to 1. The matrices act on values at the nodes."""

    nodes: Array
    series: Array  # (3, nodes + 1, nodes): to the Legendre series of the values, and of their two integrals
    once: Array  # to the first integral at the nodes
    twice: Array


def _polynomials(fractions: Array) -> Array:
    """The Legendre polynomials of a span, by way of their Chebyshev series, which takes few calls."""
    values: Array = np.cos(np.arccos((2 * fractions - 1).clip(-1, 1))[:, None] * np.arange(_NODES + 1)) @ _cosines()
    return values


@cache
def _cosines() -> Array:
    angles = np.pi * (np.arange(_NODES + 1) + 0.5) / (_NODES + 1)
    return np.linalg.solve(np.cos(np.outer(angles, np.arange(_NODES + 1))), legendre.legvander(np.cos(angles), _NODES))


@cache
def _rule() -> _Rule:
    roots = legendre.legroots([*[0] * (_NODES - 1), -1, 1]).real
    fit = np.linalg.inv(legendre.legvander(roots, _NODES - 1))
    integral, nodes = legendre.legint(fit, lbnd=-1, scl=0.5), (roots + 1) / 2
    once = _polynomials(nodes) @ integral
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
        passed = times - self.start
        once, twice = _polynomials(passed / self.length) @ (_rule().series[1:] @ self.accelerations)
        position = self.position + np.outer(passed, self.velocity) + self.length**2 * twice
        return position, self.velocity + self.length * once


class Integrator:
    """Remembers how long a span can be."""

    def __init__(self, accelerations: Accelerations, first_length: float, slow: float) -> None:
        """Below the speed `slow` the tolerance is absolute, so that noise in the accelerations is not chased."""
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
            guess = nearby[0] + np.outer(length * _rule().nodes, slopes[:, :size] @ velocity)
            span = Span(start, latest if last else start + length, length, position, velocity, guess)
            span, guards, error = self._solved(span, slopes)
            if error > 1 or not last:
                self._length = length * float(np.clip(0.9 * max(error, 1e-9) ** (-1.4 / _NODES), 0.4, 2.5))
            if error <= 1:
                return replace(span, end=start + length * _unguarded(guards)) if (guards < -_PAST_GUARD).any() else span
        return None

    def _solved(self, span: Span, slopes: Array) -> tuple[Span, Array, float]:
        """The span by Newton's method with one Jacobian, its guards, and its error over the tolerance."""
        rule, h, size = _rule(), span.length, len(span.position)
        coupling = np.kron(h * h * rule.twice, slopes[:, :size]) + np.kron(h * rule.once, slopes[:, size:])
        inverse = np.linalg.inv(np.eye(len(coupling)) - coupling)
        a = (inverse @ span.accelerations.ravel()).reshape(_NODES, size)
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
            error = h * np.abs(rule.series[0, _NODES - 2 : _NODES] @ a).max() / (_NODES * allowed)
            if unsettled < max(0.1, error / 10):
                return replace(span, accelerations=a), guards, error
            if not unsettled < 0.7 * before:
                break
            before = unsettled
        return span, np.empty(0), np.inf


def _unguarded(guards: Array) -> float:
    """The fraction of a span at which a guard is first clearly negative."""
    series, low, high = _rule().series[0] @ guards, 0.0, 1.0
    for _ in range(4):
        fractions = np.linspace(low, high, 129)
        broken = (_polynomials(fractions[1:]) @ series < -_PAST_GUARD).any(axis=-1)
        if broken.any():
            low, high = fractions[broken.argmax() :][:2]
    return high
