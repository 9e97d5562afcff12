"""Velocities, accelerations and reactions, one dyad at a time and alike for all five kinds.

A twist (ω, vx, vy), its rate, and a wrench (moment, fx, fy) are arrays of shape (3, n), taken at the crank's pivot.
Points and vectors are (2, n). Each pair allows one twist S. Round a dyad's three pairs,

    T_before + x₀·S₀ + x₁·S₁ + x₂·S₂ = T_after

which the reciprocal basis W, with Wᵢ·Sⱼ = δᵢⱼ, solves in closed form. The same basis gives the reactions, since
a pair without friction passes only wrenches F with S·F = 0. At a dead point there is no such basis. All that depends
on it is then NaN, unless there is no motion or load to pass on.
"""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from typing import NamedTuple, TypeVar

import numpy as np

from kinematics.basics.arrays import Array, Mask
from kinematics.families.linkage.assur_groups import Pair
from kinematics.families.linkage.dyads import DEAD, Placement, Plane
from kinematics.families.linkage.model import Linkage

_Key = TypeVar("_Key")
STILL = np.zeros((3, 1))


def moment(force: Array, at: Array) -> Array:
    about_pivot: Array = at[0] * force[1] - at[1] * force[0]
    return about_pivot


def add_to(totals: dict[_Key, Array], key: _Key, amount: Array) -> None:
    totals[key] = totals[key] + amount if key in totals else amount


def vectors_of(points: Plane) -> Array:
    """Complex numbers as vectors, shape (2, n)."""
    return np.array([points.real, points.imag]).reshape(2, -1)


def _dot(a: Array, b: Array) -> Array:
    product: Array = np.einsum("in,in->n", a, b)
    return product


def _cross(a: Array, b: Array) -> Array:
    product = np.empty_like(a)
    for k in range(3):
        np.subtract(a[k - 2] * b[k - 1], a[k - 1] * b[k - 2], out=product[k])
    return product


def add_turning(vectors: Array, rate: Array, arm: Array) -> None:
    """Add rate × arm in place."""
    vectors[0] -= rate * arm[1]
    vectors[1] += rate * arm[0]


def _add_carried(rate: Array, twist: Array, by: Array) -> None:
    """Add in place how fast a twist changes because the link that holds its axis moves."""
    if by is not STILL:
        add_turning(rate[1:], by[0], twist[1:])
        add_turning(rate[1:], -twist[0], by[1:])


def _unbounded(result: Array, dead: Mask, *causes: Array) -> Array:
    """The result, made NaN in place at each dead point where any of its causes is not zero."""
    if dead.any():
        for cause in causes:
            result[..., dead & cause.any(axis=0)] = np.nan
    return result


class Reactions(NamedTuple):
    torque: Array  # of the drive on the crank
    forces: Mapping[tuple[Pair, str], Array]  # of each pair on each of its links
    couples: Mapping[str, Array]  # of each slider's guide on its block, about its joint
    on_frame: Array  # the sum of the forces that the moving links apply to it


class Motion(ABC):
    """The `twists` of every link and their `rates`, at `count` positions."""

    def __init__(self, linkage: Linkage, placed: Placement, count: int) -> None:
        self.linkage, self.placed, self.count = linkage, placed, count
        self.joints = {
            joint: vectors_of(placed[linkage.graph.owner(joint)].at(drawn)) for joint, drawn in linkage.joints.items()
        }
        self.twists, self.rates = {linkage.graph.ground: STILL}, {linkage.graph.ground: STILL}

    def turn_crank(self, crank: str, speed: Array, acceleration: Array | float) -> None:
        self.twists[crank], self.rates[crank] = np.zeros((3, self.count)), np.zeros((3, self.count))
        self.twists[crank][0], self.rates[crank][0] = speed, acceleration

    def position(self, link: str, drawn: complex) -> Array:
        """Where a point of a link is. One that stands still has shape (2, 1)."""
        return vectors_of(self.placed[link].at(drawn))

    def derivatives(self, link: str, position: Array) -> tuple[Array, Array]:
        """The velocity and acceleration of a link's point."""
        twist, rate = self.twists[link], self.rates[link]
        velocity, acceleration = twist[1:].copy(), rate[1:].copy()
        add_turning(velocity, twist[0], position)
        add_turning(acceleration, rate[0], position)
        add_turning(acceleration, twist[0], velocity)
        return velocity, acceleration

    @abstractmethod
    def reactions(self, borne: dict[str, Array]) -> Reactions:
        """What balances the wrench on each link, inertia included. Call it once."""


class DyadMotion(Motion):
    def __init__(
        self, linkage: Linkage, placed: Placement, reach_margins: Array, speed: Array, acceleration: Array | float
    ) -> None:
        super().__init__(linkage, placed, len(speed))
        self.turn_crank(linkage.graph.crank, speed, acceleration)
        # For the reactions: S₁, S₂ and W₁, W₂ of each dyad, and its dead points, where W is left at zero.
        self._bases: list[tuple[list[Array], list[Array], Mask]] = []
        for dyad, reach_margin in zip(linkage.dyads, reach_margins.T, strict=True):
            s = [self._allowed(pair) for pair in dyad.pairs]
            w = [_cross(s[1], s[2]), _cross(s[2], s[0]), _cross(s[0], s[1])]
            dead = reach_margin < DEAD
            scale = 1 / np.where(dead, np.inf, _dot(s[0], w[0]))
            for each in w:
                each *= scale
            self._move(dyad.chain, s, w, dead)
            self._bases.append((s[1:], w[1:], dead))

    def _allowed(self, pair: Pair) -> Array:
        """The unit twist S of a pair."""
        twist = np.empty((3, self.count))
        if pair.slides:
            guide = self.placed[self.linkage.graph.sliders[pair.name][0]]
            twist[0], twist[1:] = 0, vectors_of(guide.turn * self.linkage.dimensions.directions[pair.name])
        else:
            x, y = self.joints[pair.name]
            twist[0], twist[1], twist[2] = 1, y, -x
        return twist

    def _move(self, chain: tuple[str, ...], s: list[Array], w: list[Array], dead: Mask) -> None:
        """Each link of a dyad moves as the link that it hangs on does, and along its own pair."""
        before, first, second, after = chain
        twists, rates = self.twists, self.rates
        ends = ((first, before, s[0], w[0]), (second, after, s[2], -w[2]))
        gap = twists[after] - twists[before]
        for link, base, allowed, reciprocal in ends:
            twists[link] = _unbounded(_dot(reciprocal, gap), dead, gap) * allowed
            twists[link] += twists[base]
            rates[link] = np.array(np.broadcast_to(rates[base], allowed.shape))
            _add_carried(rates[link], twists[link], twists[base])
        gap = rates[second] - rates[first]
        _add_carried(gap, twists[first], twists[second])
        for link, _, allowed, reciprocal in ends:
            rates[link] += _unbounded(_dot(reciprocal, gap), dead, gap) * allowed

    def reactions(self, borne: dict[str, Array]) -> Reactions:
        """Each dyad loads the links that it hangs on.

        This uses up `borne` and the bases as it goes, so that their memory serves again.
        """
        graph, nothing = self.linkage.graph, np.zeros((3, self.count))
        forces: dict[tuple[Pair, str], Array] = {}
        couples: dict[str, Array] = {}

        def pass_on(pair: Pair, giver: str, taker: str, given: Array) -> None:
            add_to(forces, (pair, giver), -given[1:])
            add_to(forces, (pair, taker), given[1:].copy())
            if pair.slides:
                joint = self.joints[self.linkage.spec.geometry.sliders[pair.name].joint]
                on_block = 1 if taker == graph.sliders[pair.name][1] else -1
                couples[pair.name] = on_block * (given[0] - moment(given[1:], joint))

        for dyad in reversed(graph.dyads):
            (before, first, second, after), (s, w, dead) = dyad.chain, self._bases.pop()
            own = borne.pop(first, nothing)
            both = own + borne.pop(second, nothing)
            # The first pair's wrench is that which leaves none along what the second and third pairs allow.
            start = -_dot(s[0], own) * w[0]
            start -= _dot(s[1], both) * w[1]
            both += _unbounded(start, dead, own, both)
            pass_on(dyad.pairs[0], before, first, start)
            pass_on(dyad.pairs[1], first, second, start + own)
            pass_on(dyad.pairs[2], second, after, both)
            if before != graph.ground:
                add_to(borne, before, -start)
            if after != graph.ground:
                add_to(borne, after, both)
        held = -borne.pop(graph.crank, nothing)
        pass_on(Pair(graph.pivot, False), graph.ground, graph.crank, held)
        on_frame = [force for (_, link), force in forces.items() if link == graph.ground]
        return Reactions(held[0], forces, couples, sum(on_frame[1:], on_frame[0]))
