"""What there is to see. Each part is made when first needed and kept until its cause changes."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from kinematics import Configuration
from kinematics.basics.arrays import EZ, Array, Points, norm
from kinematics.model.colours import OBSTACLE_OPACITY
from kinematics.model.shape_tables import FLOOR
from kinematics.model.shapes import Finish, Labels, Part, Rods
from ui.theme import leg_colour, rgb, theme
from ui.viewport.camera import Lens
from ui.viewport.plates import Legs
from ui.viewport.solids import Solids, solids

_FLOOR_OPACITY = 0.12


def paint(finish: Finish, leg: int | None) -> str:
    if finish is Finish.LEG:
        return theme.colours.accent if leg is None else leg_colour(leg)
    return str(getattr(theme.colours, finish.name.lower()))


class Assembly:
    """The machine in one configuration."""

    def __init__(
        self, configuration: Configuration, alarmed: set[int], interfering: frozenset[str] = frozenset()
    ) -> None:
        self.configuration, self._alarmed, self.interfering = configuration, alarmed, interfering
        machine = configuration.machine
        self._parts = machine.bodies.parts(configuration.state, configuration.q, interfering)

    def colour(self, finish: Finish, leg: int | None) -> str:
        return theme.colours.danger if leg in self._alarmed else paint(finish, leg)

    @cached_property
    def solids(self) -> list[Solids]:
        return solids(self._parts, 1, lambda finish, leg: (*rgb(self.colour(finish, leg)), 1.0))

    @cached_property
    def obstacles(self) -> list[Solids]:
        """Those that stand still. They are glass, so that a wall does not hide the machine."""
        fixed = self.configuration.machine.bodies.obstacles
        return [each for name, own in fixed.items() for each in self._glass(name, own, OBSTACLE_OPACITY)]

    def ground(self, grid: "Floor") -> list[Solids]:
        """A disc on the grid, if the design gives the floor or something hits it."""
        machine = self.configuration.machine
        if machine.bodies.floor is None or (machine.spec.floor is None and FLOOR not in self.interfering):
            return []
        top = grid.centre[None] + 5e-4 * grid.radius * EZ
        return self._glass(
            FLOOR, [Rods(top - 1e-3 * grid.radius * EZ, top, 0.7 * grid.radius, Finish.OBSTACLE)], _FLOOR_OPACITY
        )

    def _glass(self, name: str, parts: Sequence[Part], opacity: float) -> list[Solids]:
        colour = theme.colours.danger if name in self.interfering else theme.colours.obstacle
        return solids(parts, 1, lambda finish, leg: (*rgb(colour), opacity))

    @cached_property
    def _legs(self) -> Legs:
        return Legs(self._parts)

    def seen(self, lens: Lens) -> list[Solids]:
        """With glass for the plates that would hide a leg. A planar machine's links already lie in plain sight."""
        if self.configuration.machine.family.planar:
            return self.solids
        return [self._legs.uncovered(each, lens) for each in self.solids]

    @cached_property
    def outline(self) -> Points:
        return np.concatenate([each.corners() for each in self.solids])

    @property
    def labels(self) -> list[Labels]:
        return [part for part in self._parts if isinstance(part, Labels)]


@dataclass(frozen=True)
class Floor:
    """A grid under the machine that fades towards its edge."""

    centre: Points
    radius: float
    spacing: float
    minor: Array  # (n, 2, 4): segments, with an opacity at each end
    major: Array

    @classmethod
    def under(cls, outline: Points, height: float | None = None) -> "Floor":
        """At a `height`, or else under the lowest point."""
        low, high = outline.min(axis=0), outline.max(axis=0)
        radius = 1.15 * float((high - low).max())
        power = 10.0 ** math.floor(math.log10(radius / 11))
        spacing = power * min((1, 2, 5, 10), key=lambda step: abs(math.log(step * power * 11 / radius)))
        level = low[2] if height is None else height
        centre = np.append(np.round((low + high)[:2] / (10 * spacing)) * 5 * spacing, level - 1e-3 * radius)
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
