"""What there is to see. Each part is made when first needed and kept until its cause changes."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from kinematics import Configuration
from kinematics.basics.arrays import Array, Points, norm
from kinematics.model.shapes import Finish, Labels
from ui.solving import MOST_GHOSTS
from ui.theme import leg_colour, rgb, theme
from ui.viewport.solids import Solids, solids

_CROWD = 16


def _paint(finish: Finish, leg: int | None) -> str:
    if finish is Finish.LEG:
        return theme.colours.accent if leg is None else leg_colour(leg)
    return str(getattr(theme.colours, finish.name.lower()))


class Assembly:
    """The machine in one configuration."""

    def __init__(self, configuration: Configuration, alarmed: set[int]) -> None:
        self.configuration, self._alarmed = configuration, alarmed
        machine = configuration.machine
        self._parts = machine.family.parts(configuration.state, configuration.q, machine.stroke)

    def colour(self, finish: Finish, leg: int | None) -> str:
        return theme.colours.danger if leg in self._alarmed else _paint(finish, leg)

    @cached_property
    def solids(self) -> list[Solids]:
        return solids(self._parts, 1, lambda finish, leg: (*rgb(self.colour(finish, leg)), 1.0))

    @cached_property
    def outline(self) -> Points:
        return np.concatenate([each.corners() for each in self.solids])

    @property
    def labels(self) -> list[Labels]:
        return [part for part in self._parts if isinstance(part, Labels)]


class Ghosts:
    """The other modes. Each solid's owner is its mode's place in `modes`."""

    def __init__(self, modes: tuple[Configuration, ...], current: int | None) -> None:
        self.solids: list[Solids] = []
        self._crowded = len(modes) > _CROWD
        if len(modes) < 2 and current is not None:
            return
        nearest = np.sort(np.argsort(np.abs(np.arange(len(modes)) - (current or 0)), kind="stable")[:MOST_GHOSTS])
        shown, owners = [modes[index] for index in (current or 0, *nearest)], np.append(-1, nearest)
        machine = shown[0].machine
        parts = machine.family.parts(np.array([c.state for c in shown]), np.array([c.q for c in shown]), machine.stroke)
        faint = 0.34 / len(nearest) ** 0.55  # so that many together are no denser than a few

        def paint(finish: Finish, leg: int | None) -> tuple[float, ...]:
            return (*rgb(_paint(finish, leg) if finish is Finish.LEG else theme.colours.ghost), faint)

        found = solids(parts, len(shown), paint, ghosts=True)
        self.solids = [replace(each, owners=owners[each.owners]) for each in found]

    @cached_property
    def wires(self) -> Points:
        """A crowd is drawn as lines: that many surfaces would be a fog, and slow without a graphics card."""
        crowd = [each.wires() for each in self.solids if self._crowded]
        return np.concatenate([np.empty((0, 2, 3)), *crowd])

    def surfaces(self, hot: int | None) -> list[Solids]:
        """With the mode under the pointer nearly opaque."""
        lit = [each.where(each.owners == hot) for each in self.solids]
        lit = [replace(each, colours=each.colours * (1, 1, 1, 0) + (0, 0, 0, 0.7)) for each in lit if len(each.owners)]
        return lit if self._crowded else [*self.solids, *lit]


@dataclass(frozen=True)
class Floor:
    """A grid under the machine that fades towards its edge."""

    centre: Points
    radius: float
    spacing: float
    minor: Array  # (n, 2, 4): segments, with an opacity at each end
    major: Array

    @classmethod
    def under(cls, outline: Points) -> "Floor":
        low, high = outline.min(axis=0), outline.max(axis=0)
        radius = 1.15 * float((high - low).max())
        power = 10.0 ** math.floor(math.log10(radius / 11))
        spacing = power * min((1, 2, 5, 10), key=lambda step: abs(math.log(step * power * 11 / radius)))
        centre = np.append(np.round((low + high)[:2] / (10 * spacing)) * 5 * spacing, low[2] - 1e-3 * radius)
        count = math.ceil(radius / spacing)
        places = np.arange(-count, count + 1)
        along = np.linspace(-radius, radius, 13)
        points = np.zeros((2, len(places), len(along), 4))
        points[0, ..., 0] = points[1, ..., 1] = along
        points[0, ..., 1] = points[1, ..., 0] = spacing * places[:, None]
        points[..., 3] = np.clip(1.7 * (1 - norm(points[..., :3]) / radius), 0, 1)
        points[..., :3] += centre
        segments = np.stack([points[:, :, :-1], points[:, :, 1:]], axis=-2)
        minor, major = (segments[:, chosen].reshape(-1, 2, 4) for chosen in (places % 5 != 0, places % 5 == 0))
        return cls(centre, radius, spacing, *(lines[lines[..., 3].any(axis=1)] for lines in (minor, major)))
