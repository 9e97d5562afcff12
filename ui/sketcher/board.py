"""The sketch in the viewport: what is drawn there, and what the pointer does to it."""

from collections.abc import Iterator
from functools import partial

import numpy as np
from PySide6.QtCore import QObject
from PySide6.QtWidgets import QWidget

from kinematics.basics.arrays import EZ, Points
from kinematics.basics.units import Kind
from kinematics.families.linkage import sketching
from kinematics.families.linkage.dyads import Plane
from kinematics.families.linkage.sketch import Sketch, pair
from kinematics.machine.linkages import linkage_of
from ui.scene_items import Board, Grip, Item, Sheet
from ui.sketcher.editor import SketchEditor
from ui.sketcher.marks import lifted, load_arrows, marks
from ui.sketcher.scene import Diagram, pointer
from ui.sketcher.tools import TOOLS, Click
from ui.theme import theme

_SKETCH, _POINTER, _MARKS = "sketch", "sketch.pointer", "loads"
_EMPTY_WIDTH = {"m": 0.6, "cm": 60.0, "mm": 600.0, "um": 600.0, "in": 24.0}  # room for a bench-top machine
_CORNERS = np.array([-1 - 0.7j, 1 + 0.7j]) / 2  # of an empty board of width 1
_MARGIN = 0.22  # of the sketch's size, left round it to draw on
_OVERHANG = 0.07  # of the board, by which a joint may leave it and still be in view
_SLENDERNESS = 62  # a machine's size over the half width of its links, as its own picture has it


def _place(point: Points) -> complex:
    return complex(point[0], point[1])


def _around(places: Plane, margin: float) -> Plane:
    low, high = complex(places.real.min(), places.imag.min()), complex(places.real.max(), places.imag.max())
    return np.array([low - margin * (1 + 1j), high + margin * (1 + 1j)])


class SketchBoard(QObject):
    """While the page is hidden and there is a machine to show, it only marks the loads and the centres of mass."""

    def __init__(self, editor: SketchEditor, page: QWidget) -> None:
        super().__init__(page)
        self._editor, self._page, self._document = editor, page, editor.document
        self._board: Board | None = None
        self.half_width = 1.0  # of a link
        editor.changed.connect(self.draw)
        theme.changed.connect(self.draw)
        self._document.settings_changed.connect(self._settings_changed)

    def draw(self) -> None:
        document, sketched = self._document, self._editor.sketched
        document.set_layer(_POINTER, [])
        if sketched and (self._page.isVisible() or not document.has_machine):
            document.set_layer(_SKETCH, self._items(sketched.sketch))
            document.set_layer(_MARKS, [])
            return
        document.set_layer(_SKETCH, [])
        if sketched and document.draft is None and document.setting("view", "labels", True):
            document.set_layer(_MARKS, marks(sketched.drawn, sketched.placed, sketched.drawn.size / _SLENDERNESS))
        else:
            document.set_layer(_MARKS, [])

    def _settings_changed(self, section: str) -> None:
        if section == "view":
            self.draw()

    def _items(self, sketch: Sketch) -> list[Item]:
        editor, board = self._editor, self._laid_under(sketch)
        self.half_width = float(np.ptp(board.outline, axis=0).max()) / 90
        if len(sketch.joints) > 1:
            self.half_width = min(self.half_width, sketch.size / 14)
        joints = lifted(np.array(list(sketch.joints.values()), dtype=complex))
        places = TOOLS[editor.tool].snaps
        return [
            board,
            Sheet(np.zeros(3), EZ, self._click, self._hover if places else None, joints if places else None),
            *Diagram(sketch, self.half_width, self._colours(sketch)).items(editor.selected),
            *self._grips(sketch, joints),
        ]

    def _laid_under(self, sketch: Sketch) -> Board:
        """The board stays as it is, and the grid with it, for as long as the sketch is on it."""
        places = np.array(list(sketch.joints.values()), dtype=complex)
        if self._board and _SKETCH in self._document.layers:
            places = np.append(places, [tail for tail, _ in load_arrows(sketch, {}, self.half_width)])
            low, high = self._board.outline
            spare, points = _OVERHANG * (high - low), lifted(places)
            if self._document.history.dragging or ((points >= low - spare) & (points <= high + spare)).all():
                return self._board
            corners = _around(np.append(_around(places, _OVERHANG * sketch.size), [_place(low), _place(high)]), 0)
        elif len(places) > 1:
            corners = _around(places, _MARGIN * sketch.size)
        else:
            corners = places.sum() + _CORNERS * _EMPTY_WIDTH[self._document.machine.units.length]
        keys = {"Esc": self._editor.cancel, "Del": self._editor.delete_selected}
        self._board = Board(lifted(corners), flat=True, keys=keys)
        return self._board

    def _colours(self, sketch: Sketch) -> dict[str, int]:
        """A machine's links keep the colours of their groups."""
        if self._document.draft is None:
            return {link: linkage_of(self._document.machine).graph.group_of(link) for link in sketch.moving}
        return {link: number for number, link in enumerate(sketch.moving)}

    def _grips(self, sketch: Sketch, joints: Points) -> Iterator[Grip]:
        """A selected mass or load comes first, so that it can be pulled off a joint."""
        kind, name = self._editor.selected or ("", "")
        if kind in ("mass", "load") and self._editor.tool == "Select":
            at = sketch.centre_of_mass(name) if kind == "mass" else sketch.load_point(sketch.loads[int(name)])
            yield Grip(lifted(at), EZ, partial(self._drag_point, kind, name), partial(self._click, lifted(at)), joints)
        for joint, point in zip(sketch.joints, joints, strict=True):
            yield Grip(point, EZ, partial(self._drag_joint, joint), partial(self._click, point), joints)

    def _click(self, point: Points) -> None:
        self._editor.click(Click(_place(point), 1.2 * self.half_width, self.half_width))

    def _hover(self, point: Points) -> None:
        place, started = _place(point), self._editor.started
        start, unit = started.click.place if started else None, self._document.machine.units.suffix(Kind.LENGTH)
        text = f"{place.real:.6g}, {place.imag:.6g}" if start is None else f"{abs(place - start):.5g}{unit}"
        self._document.set_layer(_POINTER, pointer(start, place, self.half_width, text))

    def _drag_joint(self, joint: str, point: Points) -> None:
        self._editor.drag_joint(joint, _place(point))

    def _drag_point(self, kind: str, name: str, point: Points) -> None:
        place = pair(_place(point))
        if kind == "mass":
            self._editor.edit(lambda sketch: sketching.mass_set(sketch, name, centre=place), "Move a centre of mass")
        else:
            self._editor.edit(lambda sketch: sketching.load_changed(sketch, int(name), at=place), "Move a load")
