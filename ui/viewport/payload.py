"""The payload on the platform: always its centre of mass, and while its form is open also its size and weight."""

import itertools

import numpy as np
from PySide6.QtCore import QObject

from kinematics import Configuration
from kinematics.analysis.payload import equivalent_box
from kinematics.basics.arrays import Points, unit
from kinematics.basics.units import figure
from kinematics.model.sections import PlatformMass
from kinematics.model.shapes import Balls, Finish, Rods
from ui.document import Document
from ui.scene_items import Arrows, Board, Caption, Item, Lines, Parts

LAYER = "payload"
BRASS = "#b5893c"  # brass, as a weight is; no leg among the first six has it
_BALL, _STEM, _CROSS, _ARROW = 0.02, 0.005, 0.045, 0.3  # in sizes of the machine
_CORNERS = np.array(list(itertools.product((-0.5, 0.5), repeat=3)))
_EDGES = np.array([pair for pair in itertools.combinations(_CORNERS, 2) if np.abs(pair[0] - pair[1]).sum() == 1])


def payload_centres(c: Configuration) -> Points:
    """One or none, shape (n, 3)."""
    payload, (origin, rotation) = c.machine.spec.platform_mass, c.machine.family.frame(c.state)
    return (origin + rotation @ np.array(payload.centre))[None] if payload and payload.mass else np.empty((0, 3))


def payload_items(c: Configuration, *, detailed: bool) -> list[Item]:
    machine, payload = c.machine, c.machine.spec.platform_mass
    if payload is None or not payload.mass:
        return []
    size, origin, (centre,) = machine.family.size, machine.family.frame(c.state)[0], payload_centres(c)
    stem = [Rods(origin[None], centre[None], _STEM * size, Finish.STEEL)] if any(payload.centre) else []
    items: list[Item] = [Parts([Balls(centre[None], _BALL * size, Finish.STEEL), *stem], BRASS)]
    return [*items, *_details(c, payload, centre)] if detailed else items


def _details(c: Configuration, payload: PlatformMass, centre: Points) -> list[Item]:
    machine = c.machine
    (sides, axes), size = equivalent_box(payload), machine.family.size
    arms = _CROSS * size * c.rotation.T
    items: list[Item] = [
        Lines(np.stack([centre - arms, centre + arms], axis=1), BRASS, 2.5, on_top=True),
        Caption(centre, f"{figure(payload.mass, 3)} kg"),
    ]
    if sides.any():
        items.append(
            Lines(centre + (_EDGES * sides / machine.units.metres) @ (c.rotation @ axes).T, BRASS, on_top=True)
        )
    if (gravity := machine.bodies.gravity).any():
        items.append(Arrows(centre[None], (centre + _ARROW * size * unit(gravity))[None], BRASS, on_top=True))
    return items


class PayloadLayer(QObject):
    def __init__(self, document: Document, parent: QObject) -> None:
        super().__init__(parent)
        self._document, self._detailed, self._hidden = document, False, False
        document.moved.connect(self._draw)
        document.frame_changed.connect(self._draw)
        document.layers_changed.connect(self._follow_board)

    def show_detail(self, detailed: bool) -> None:
        self._detailed = detailed
        self._draw()

    def _machine_is_hidden(self) -> bool:
        """As it is while a panel draws a mechanism in its place."""
        return any(isinstance(item, Board) for layer in self._document.layers.values() for item in layer)

    def _follow_board(self) -> None:
        if self._hidden != self._machine_is_hidden():
            self._draw()

    def _draw(self) -> None:
        document, self._hidden = self._document, self._machine_is_hidden()
        shown = document.has_machine and not self._hidden
        document.set_layer(LAYER, payload_items(document.shown, detailed=self._detailed) if shown else [])
