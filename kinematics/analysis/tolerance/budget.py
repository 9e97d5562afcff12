"""A machine with tolerances, and how far they can put its tool from where it should be."""

from collections.abc import Mapping
from functools import cached_property
from typing import Any, NamedTuple, Self

import numpy as np

from kinematics.analysis.tolerance.model import ErrorModel
from kinematics.analysis.tolerance.sources import Catalogue, Defaults, Group, spreads
from kinematics.basics.arrays import Array, dot, norm, unit
from kinematics.basics.rotations import skew
from kinematics.machine.machine import Machine
from kinematics.model.structure import Frame

_ALIKE = 1e-5  # two errors whose effects differ by less than this share are one
_PROBES = 3  # configurations near home in which to compare them
_DIRECTIONS, _STARTS, _ASCENTS = 48, 4, 5  # of the search for the worst direction


class Accuracy(NamedTuple):
    """Of the tool, in the design's unit and radians. Each has the leading shape of the configurations."""

    worst_position: Array
    rss_position: Array
    worst_angle: Array
    rss_angle: Array


class Budget:
    """`own` gives some sources their tolerances by name. A shared dimension counts only if it is among them."""

    def __init__(
        self, machine: Machine, own: Mapping[str, float] | None = None, defaults: Defaults | None = None
    ) -> None:
        catalogue = Catalogue(machine)
        counted = catalogue.tolerances(own or {}, defaults or Defaults())
        self.model = model = ErrorModel(catalogue, counted)
        twice = _counted_twice(model)
        self.replaced = tuple(model.sources[place].name for place in twice)  # by a dimension that is the same error
        if twice:
            self.model = ErrorModel(catalogue, set(counted) - {model.indices[place] for place in twice})
            self.model.shared = model.shared
        self.tolerances: Array = np.array([counted[index] for index in self.model.indices])

    @classmethod
    def from_settings(cls, machine: Machine, settings: Mapping[str, Any]) -> Self:
        """With what the window keeps for this study, as in `design.entries["tolerance"]`."""
        return cls(machine, *Catalogue(machine).from_settings(settings))

    @cached_property
    def three_sigmas(self) -> Array:
        return self.tolerances * spreads(self.model.sources)

    def accuracy(self, state: Array, q: Array) -> Accuracy:
        """To first order, and NaN at a singularity. An RSS is that of the three axes' 3σ, and at most the worst."""
        model, family = self.model, self.model.machine.family
        twists, frame = model.linear(state, q).twists, Frame(*family.frame(state))
        turns = twists[..., 3:, :]
        shifts = twists[..., :3, :] - skew(frame.rotation @ family.tool_mount.position) @ turns
        if family.tool_axis is not None:  # a spin about it is no error
            axis = frame.rotation[..., family.tool_axis, None]
            turns = turns - axis * (axis.mT @ turns)
        figures: list[Array] = []
        for columns in (shifts, turns * model.measuring.turns):
            worst = self._furthest(columns * self.tolerances[model.source_of])
            figures += [worst, np.minimum(norm(norm(columns * self.three_sigmas[model.source_of])), worst)]
        return Accuracy(*figures)

    def _furthest(self, effects: Array) -> Array:
        """The longest sum of effects (..., 3, columns): from the best of some directions, go on along each sum."""
        sums = self.model.extreme(_half_sphere() @ effects) @ effects.mT
        sums = np.take_along_axis(sums, np.argsort(-norm(sums))[..., :_STARTS, None], axis=-2)
        for _ in range(_ASCENTS):
            sums = self.model.extreme(unit(sums) @ effects) @ effects.mT
        longest: Array = norm(sums).max(axis=-1)
        return longest


def _half_sphere() -> Array:
    """Evenly spread directions, on a Fibonacci spiral."""
    steps = np.arange(_DIRECTIONS) + 0.5
    height, angle = steps / _DIRECTIONS, steps * np.pi * (3 - np.sqrt(5))
    return np.stack([np.sqrt(1 - height**2) * np.cos(angle), np.sqrt(1 - height**2) * np.sin(angle), height], axis=-1)


def _counted_twice(model: ErrorModel) -> list[int]:
    """The places of the machine's own errors that a named dimension repeats, as `base.2.x` does `base.l2.x`."""
    if not model.shared.dimensions:
        return []
    machine, home = model.machine, model.machine.home
    travels = np.array([machine.travel(each) for each in machine.family.pose])
    steps = 0.05 * np.random.default_rng(0).uniform(-1, 1, (_PROBES, len(travels))) * travels
    probes = [home, *filter(None, (home.at_pose(home.pose + step) for step in steps))]
    twists = model.linear(np.array([c.state for c in probes]), np.array([c.q for c in probes])).twists
    rows = model.by_source(twists / np.repeat([machine.family.size, 1.0], 3)[:, None]).reshape(-1, len(model.sources))
    effects = rows[np.isfinite(rows).all(axis=1)].T
    free = [k for k, each in enumerate(model.sources) if each.group in (Group.PLACE, Group.AXIS, Group.LENGTH)]
    twice: list[int] = []
    for source, effect in zip(model.sources, effects, strict=True):
        if source.group == Group.SHARED:
            gaps = norm(effects * np.sign(dot(effects, effect))[:, None] - effect)
            alike = [k for k in free if gaps[k] < _ALIKE * norm(effect) and model.sources[k].kind is source.kind]
            words = set(source.name.split("."))
            alike = sorted(
                set(alike) - set(twice), key=lambda k: (-len(words & {*model.sources[k].name.split(".")}), k)
            )
            twice += alike[:1]
    return twice
