"""The other modes. Each is an outline of its platform on slim legs, with its number."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from kinematics import Configuration
from kinematics.basics.arrays import Array, Mask, Points, norm
from kinematics.model.shapes import Balls, Finish, Labels, Part
from ui.scene_items import Lines
from ui.solving import MOST_GHOSTS, WHOLE_GHOSTS
from ui.theme import rgb, theme
from ui.viewport.camera import Lens
from ui.viewport.scene import paint
from ui.viewport.solids import Paint, Solids, solids

_SLENDER = 3.0  # length over radius; a shorter part is a pin or a boss, and would only speckle a line drawing
_VEIL = 0.07  # a platform's opacity: enough to tell its inside, while several together still show what is behind
_LIT = 0.7  # the opacity of the ghost under the pointer
_TAG_PLACES = 12  # tried along each outline
_TAG_ROOM = 24  # pixels between two numbers, and from the view's edge


class Ghosts:
    """Each solid's owner is its mode's place in `modes`.

    More than a few whole assemblies cannot be told apart, so those further off in the list have only a faint platform.
    """

    def __init__(self, modes: tuple[Configuration, ...], current: int | None) -> None:
        self._modes, self._current = modes, current or 0
        by_distance = np.argsort(np.abs(np.arange(len(modes)) - self._current), kind="stable")[:MOST_GHOSTS]
        self._shown = [index for index in by_distance.tolist() if index != current]
        self._whole = self._shown[:WHOLE_GHOSTS]
        self._lit: dict[int, list[Solids]] = {}
        parts = [part for part in self._parts(self._shown) if not isinstance(part, Labels | Balls)]
        platforms = [part for part in parts if part.finish is Finish.PLATFORM]
        legs = [part for part in parts if part.finish in (Finish.LEG, Finish.STEEL)]
        self._platforms, self._legs = (self._moved(some, self._shown, _faint) for some in (platforms, legs))
        if self._platforms:
            self._legs = _of(self._legs, self._whole)
        self.solids = [*self._platforms, *self._legs]  # for picking
        self.veils = [each for each in _of(self._platforms, self._whole) if each.shape.is_plate]

    def _parts(self, owners: Sequence[int]) -> Sequence[Part]:
        """Of the current mode, and then of those."""
        modes = [self._modes[index] for index in (self._current, *owners)]
        machine = modes[0].machine
        states, q = np.array([c.state for c in modes]), np.array([c.q for c in modes])
        return machine.bodies.parts(states, q) if owners else ()

    @staticmethod
    def _moved(parts: Sequence[Part], owners: Sequence[int], painted: Paint) -> list[Solids]:
        numbers = np.array([-1, *owners])
        found = solids(parts, len(numbers), painted, only_moved=True)
        return [replace(each, owners=numbers[each.owners]) for each in found]

    @cached_property
    def lines(self) -> list[Lines]:
        """From the faintest to the boldest."""
        ghost = theme.colours.ghost
        far = _wires(_of(self.solids, self._shown[WHOLE_GHOSTS:]))
        legs = _of(self._legs, self._whole)
        width = 1.1 if any(each.shape.is_plate for each in legs) else 2.0  # a flat link has a line on either side
        lines = [Lines(far, ghost, 1.0, 0.16)]
        for colour in sorted({tuple(row) for each in legs for row in each.colours.tolist()}):
            segments = _wires([each.where((each.colours == colour).all(axis=1)) for each in legs])
            lines.append(Lines(segments, "#" + bytes(round(255 * part) for part in colour[:3]).hex(), width, 0.6))
        lines.append(Lines(_wires(_of(self._platforms, self._whole)), ghost, 1.8, 0.8))
        return [each for each in lines if len(each.segments)]

    def lit(self, mode: int) -> list[Solids]:
        """One mode with all its parts."""
        if mode not in self._lit:
            self._lit[mode] = self._moved(self._parts([mode]), [mode], _bold)
        return self._lit[mode]

    @cached_property
    def _tag_places(self) -> tuple[Points, list[int]]:
        """Points on the outline of each whole ghost, and their modes."""
        points: list[Points] = [np.empty((0, 3))]
        modes: list[int] = []
        for mode in self._whole:
            ends = _wires(_of(self._platforms, [mode]) or _of(self._legs, [mode]))[:, 1]
            points.append(ends[:: 1 + len(ends) // _TAG_PLACES])
            modes += [mode] * len(points[-1])
        return np.concatenate(points), modes

    def tags(self, lens: Lens, hidden: Callable[[Points], Mask]) -> Iterator[tuple[Array, int]]:
        """A pixel for each mode's number: on its outline, in sight, and as far from the other ghosts as can be."""
        points, modes = self._tag_places
        pixels, owners = lens.to_screen(points), np.array(modes)
        free = ~hidden(points) & ((pixels > _TAG_ROOM / 2) & (pixels < (lens.width, lens.height))).all(axis=1)
        gaps = norm(pixels[:, None] - pixels)
        room = np.where(owners[:, None] == owners, np.inf, gaps).min(axis=1, initial=lens.width)
        for mode in self._whole:
            if len(places := np.flatnonzero(free & (owners == mode))):
                best = places[room[places].argmax()]
                free &= gaps[best] > _TAG_ROOM
                yield pixels[best], mode


def _faint(finish: Finish, leg: int | None) -> tuple[float, ...]:
    return (*rgb(paint(finish, leg) if finish is Finish.LEG else theme.colours.ghost), _VEIL)


def _bold(finish: Finish, leg: int | None) -> tuple[float, ...]:
    return (*rgb(theme.colours.ghost if finish is Finish.PLATFORM else paint(finish, leg)), _LIT)


def _of(group: Sequence[Solids], owners: Sequence[int]) -> list[Solids]:
    chosen = (each.where((each.owners[:, None] == np.array(owners)).any(axis=1)) for each in group)
    return [each for each in chosen if len(each.owners)]


def _wires(group: Sequence[Solids]) -> Points:
    """Shape (n, 2, 3)."""
    wires: list[Points] = [np.empty((0, 2, 3))]
    for each in group:
        slender = norm(each.frames[:, 2]) > _SLENDER * norm(each.frames[:, :2]).min(axis=1)
        wires.append((each if each.shape.is_plate else each.where(slender)).wires())
    return np.concatenate(wires)
