"""The Builder in the viewport: selecting, dragging and placing.

A drag only redraws the sketch. The design is changed once, when it ends, so nothing is built or solved meanwhile.
"""

from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QObject

from kinematics.basics.arrays import Points
from kinematics.basics.digits import entry
from kinematics.basics.units import Kind
from kinematics.machine.building import placing
from kinematics.machine.building.sketch import Drawn, Sketch
from kinematics.model.structure import JointType, is_type
from ui.builder.adding import Adder
from ui.builder.state import BuilderState, Noun, Selection
from ui.builder.symbols import outline, symbols
from ui.scene_items import Board, Caption, Dots, Grip, Item, Lines, Sheet
from ui.theme import theme

_DRAWING, _POINTER = "builder", "builder.pointer"


class _Handle(NamedTuple):
    """A joint, or one end of a rod. With no name, it is the output frame's origin."""

    name: str | None
    end: int = 0


def _by_weight(sketch: Sketch) -> list[tuple[str, Drawn]]:
    """Slides and welds come last: where they are drawn changes nothing in the motion."""
    return sorted(
        sketch.parts.items(), key=lambda each: is_type(each[1].connection, JointType.PRISMATIC, JointType.FIXED)
    )


class Pointing(QObject):
    def __init__(self, state: BuilderState, adder: Adder) -> None:
        super().__init__(state)
        self._state, self._adder, self._document = state, adder, state.document
        self._with_machine = False
        self._drag: tuple[_Handle, Points] | None = None
        self._board: Board | None = None
        self._document.drag_ending.connect(self._drop)

    def hide(self) -> None:
        self._drag = None
        for layer in (_DRAWING, _POINTER):
            self._document.set_layer(layer, ())

    def show(self, *, with_machine: bool) -> None:
        sketch, adder = self._state.sketch, self._adder
        keys: dict[str, Callable[[], None]] = {"Del": self._state.delete_selected}
        if adder.placing:
            keys = {"Esc": adder.stop_placing}
        self._with_machine = with_machine and not adder.placing
        self._board = None if self._with_machine else Board(outline(sketch), keys=keys)
        self._draw(sketch, sketch.origin)
        self._document.set_layer(_POINTER, ())

    def _draw(self, sketch: Sketch, origin: Points) -> None:
        named = self._document.setting("view", "labels", True)
        items = symbols(sketch, self._state.selection, solid=not self._with_machine, named=named)
        items += [self._sheet()] if self._adder.placing else self._grips(sketch, origin)
        if self._drag:  # its coordinates take the place of its name
            items = [
                each for each in items if not (isinstance(each, Caption) and np.allclose(each.point, self._drag[1]))
            ]
        self._document.set_layer(_DRAWING, [*items, self._board] if self._board else items)

    def _snaps(self) -> Points:
        return np.vstack([self._state.sketch.points, np.zeros(3)])

    def _grips(self, sketch: Sketch, origin: Points) -> Iterator[Item]:
        """The selection's come first, so that they are the ones seized where several coincide."""
        state = self._state
        places = {_Handle(name, end): at for name, part in _by_weight(sketch) for end, at in enumerate(part.points)}
        chosen = [handle for handle in places if state.part and handle.name == state.selection.name]
        if state.selection[:2] == (Noun.BODY, sketch.output):
            chosen = [_Handle(None)]
            places[chosen[0]] = origin
            yield Caption(origin, f"{sketch.output}'s frame")
        snaps = self._snaps()
        for handle in dict.fromkeys((*chosen, *places)):
            dragged, clicked = partial(self._dragged, handle), partial(self._clicked, places[handle])
            for along in (None, *np.eye(3)) if handle in chosen else (None,):
                yield Grip(places[handle], None, dragged, clicked, snaps, along)

    def _clicked(self, point: Points) -> None:
        """Further clicks go through whatever else is at that point."""
        state = self._state
        here = [name for name, part in _by_weight(state.sketch) if any(np.allclose(at, point) for at in part.points)]
        if here:
            following = here.index(state.selection.name) + 1 if state.part and state.selection.name in here else 0
            state.select(Selection(Noun.CONNECTION, here[following % len(here)]))

    def _dragged(self, handle: _Handle, point: Points) -> None:
        state, self._drag = self._state, (handle, point)
        if not self._document.history.dragging:
            self._drop()
            return
        if handle.name is None:
            self._draw(state.sketch, point)
        else:
            if state.selection != (selection := Selection(Noun.CONNECTION, handle.name)):
                state.select(selection)
            self._draw(state.sketch.moved(handle.name, handle.end, point, alike=state.alike), state.sketch.origin)
        self._mark(point)

    def _drop(self) -> None:
        drag, self._drag, state = self._drag, None, self._state
        if drag is None:
            return
        (name, end), point = drag
        if name is None:
            state.adjust(placing.origin_moved(state.sketch, point), "Move the output frame")
        elif name in state.sketch.parts:
            state.adjust(placing.moved(state.sketch, name, end, point, alike=state.alike), f"Move {name}")

    def _sheet(self) -> Sheet:
        """Through the rod's first end, or else the selection."""
        through = next((p for p in (*self._adder.clicks, self._state.anchor) if p is not None), np.zeros(3))
        return Sheet(through, None, self._adder.place, self._mark, self._snaps())

    def _mark(self, point: Points) -> None:
        """The pointer's place in numbers, and lines along the axes to the joints with which it is in line."""
        sketch, accent = self._state.sketch, theme.colours.accent
        in_line = sketch.points[(sketch.points == point).sum(axis=1) == 2]
        floor = np.append(point[:2], min(point[2], *sketch.points[:, 2], point[2] if sketch.parts else 0))
        guides = np.array([(point, other) for other in (*in_line, floor, *self._adder.clicks)])
        text = ", ".join(entry(value, 6) for value in point) + sketch.units.suffix(Kind.LENGTH)
        items: list[Item] = [Lines(guides, accent, 1.2, 0.8, on_top=True), Dots(point[None], accent, 8)]
        self._document.set_layer(_POINTER, [*items, Caption(point, text)])
