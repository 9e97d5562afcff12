"""What the Builder's parts share: the sketch, what is selected in it, and the way to change it."""

from collections.abc import Callable
from enum import Enum, auto
from typing import NamedTuple

from PySide6.QtCore import QObject, Signal

from kinematics import DesignError
from kinematics.basics.arrays import Points
from kinematics.machine.building import operations
from kinematics.machine.building.fields import PARAMETERS
from kinematics.machine.building.references import dropped_text, is_machine, staying_automatic
from kinematics.machine.building.sketch import Drawn, Sketch, read_sketch
from kinematics.machine.design import Design
from kinematics.model.family import Changes, Key
from kinematics.model.structure import BASE
from ui.document import Document, Tone

_WRITTEN_OUT = "The repeated legs are now written out one by one, so each can be changed alone."


class Noun(Enum):
    BODY = auto()
    CONNECTION = auto()  # a joint or a rod
    TABLE = auto()  # a repeated leg, a stated length, or the parameters


class Selection(NamedTuple):
    noun: Noun
    name: str
    key: Key = ()  # of a table


THE_BASE = Selection(Noun.BODY, BASE)


class BuilderState(QObject):
    changed = Signal()  # the sketch, the selection or `alike`

    def __init__(self, document: Document, parent: QObject) -> None:
        super().__init__(parent)
        self.document = document
        self.sketch = read_sketch(document.design)
        self.selection = THE_BASE
        self.alike = False  # a change to a repeated leg is made to all its copies
        self._next: Selection | None = None  # what the edit under way will select

    @property
    def part(self) -> Drawn | None:
        """The selected joint or rod."""
        return self.sketch.parts[self.selection.name] if self.selection.noun is Noun.CONNECTION else None

    @property
    def anchor(self) -> Points | None:
        """The point from which building goes on: that of the selection, if it has one."""
        if part := self.part:
            return part.points[-1]
        held = self.selection.noun is Noun.BODY and self.sketch.structure.bodies.get(self.selection.name)
        return self.sketch.structure.points(self.selection.name)[-1] if held else None

    def refresh(self) -> None:
        """Follow the document."""
        if self.sketch.design is not self.document.design:
            self.sketch = read_sketch(self.document.design)
        self.select(self._next or self.selection)

    def select(self, selection: Selection) -> None:
        sketch = self.sketch
        exists = {
            Noun.BODY: selection.name in sketch.bodies,
            Noun.CONNECTION: selection.name in sketch.parts,
            Noun.TABLE: selection.key in (PARAMETERS, *sketch.holders, *sketch.keys("links")),
        }
        self.selection = selection if exists[selection.noun] else THE_BASE
        self.changed.emit()

    def keep_alike(self, alike: bool) -> None:
        self.alike = alike
        self.changed.emit()

    def adjust(self, changes: Changes, text: str) -> None:
        """Change numbers. While they do not fit, the last valid machine stays."""
        before, document = self.sketch, self.document
        if changes and document.draft and is_machine(finished := operations.changed(before, changes)):
            document.replace_design(finished, text)
        elif changes:
            document.propose(changes | staying_automatic(before.design), text)
        self._report(before)

    def restructure(self, operation: Callable[[Sketch], Design], text: str, then: Selection | None = None) -> None:
        """Make it another mechanism, and select `then`."""
        before = self.sketch
        try:
            design = operation(before)
        except DesignError as error:
            self.document.notify(str(error))
        else:
            self._next = then
            if design != before.design:
                self.document.replace_design(design, text)
        self._report(before)

    def delete_selected(self) -> None:
        noun, name, key = self.selection
        if part := self.part:
            then = Selection(Noun.BODY, part.connection.bodies[0])
            self.restructure(lambda s: operations.deleted(s, name, alike=self.alike), f"Delete {name}", then)
        elif noun is Noun.BODY and name != BASE:
            self.restructure(lambda s: operations.without_body(s, name), f"Delete {name}")
        elif noun is Noun.TABLE and key != PARAMETERS:
            self.restructure(lambda s: operations.changed(s, {key: None}), f"Delete {name}")

    def _report(self, before: Sketch) -> None:
        """Say what else an edit has changed."""
        self.refresh()
        self._next = None
        after = self.sketch
        unrolled = (
            before.legs and not after.legs and any(p.repeated and n in after.parts for n, p in before.parts.items())
        )
        remarks = _WRITTEN_OUT if unrolled else "", dropped_text(before.design, after.design)
        if any(remarks):
            self.document.notify(" ".join(filter(None, remarks)), Tone.INFO)
