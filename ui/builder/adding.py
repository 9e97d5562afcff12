"""Adding a joint or a rod between two bodies, by a button or by clicks in the viewport."""

from collections.abc import Sequence

import numpy as np
from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from kinematics import DesignError
from kinematics.basics.arrays import EX, EZ, Points
from kinematics.machine.building import operations
from kinematics.model.structure import Joint
from ui.builder.part_form import NEW_BODY
from ui.builder.state import BuilderState, Noun, Selection
from ui.widgets.basics import Choice, button, label, row, stack


class Adder(QWidget):
    placing_changed = Signal()

    def __init__(self, state: BuilderState) -> None:
        super().__init__()
        self._state = state
        self._followed: Selection | None = None
        self.clicks: list[Points] = []  # a rod's first end, until its second is placed
        self._kind = Choice("Kind to add", meaning="A joint, or a rod with a ball joint at each end")
        self._kind.offer({kind: kind.capitalize() for kind in operations.KINDS}, None)
        self._from = Choice("From body", meaning="The first body that the new joint or rod joins")
        self._to = Choice("To body", meaning="Its second body. A body exists once it has a joint")
        self._place = button("Place", "Click in the view where it goes. Esc cancels", self._start_or_stop)
        self._place.setCheckable(True)
        add = button("Add", "Add it beside the selection, and type its place below", self._add_beside, primary=True)
        bodies = row(label("from"), self._from, label("to"), self._to)
        stack(self, row(self._kind, add, self._place), bodies).setSpacing(4)
        self._kind.activated.connect(self._start_or_stop)
        state.changed.connect(self._show)

    @property
    def placing(self) -> bool:
        return self._place.isChecked()

    def stop_placing(self) -> None:
        if self.placing:
            self._place.setChecked(False)
            self._start_or_stop()

    def place(self, point: Points) -> None:
        """Take a click in the viewport."""
        points = [*self.clicks, point]
        if len(points) < self._ends:
            self.clicks = points
            self.placing_changed.emit()
        elif len(points) == 1 or (points[0] != point).any():
            self._add(points)

    @property
    def _ends(self) -> int:
        return 2 if self._kind.currentData() == operations.ROD else 1

    @property
    def _axis(self) -> Points:
        """For a new joint: that of the selected one, since neighbouring hinges are often parallel."""
        last = self._state.part and self._state.part.connection
        return last.axis if isinstance(last, Joint) else EZ

    def _start_or_stop(self) -> None:
        self.clicks = []
        self.placing_changed.emit()

    def _show(self) -> None:
        """A new selection is the body to go on from, so that a leg grows joint by joint."""
        state, first, second = self._state, self._from.currentData(), self._to.currentData()
        if state.selection != self._followed:
            self._followed = state.selection
            if state.part:
                first = state.part.connection.bodies[1]
            elif state.selection.noun is Noun.BODY:
                first = state.selection.name
        bodies = {name: name for name in state.sketch.bodies}
        self._from.offer(bodies, first)
        self._to.offer(NEW_BODY | bodies, None if second == first else second)

    def _add_beside(self) -> None:
        """A round step from the selection, where it can be seen, and not on the axis of a hinge."""
        size, anchor = self._state.sketch.size, self._state.anchor
        step = float(f"{size / 4:.1g}") * (EX if np.abs(self._axis).argmax() == 2 else EZ)
        start = np.zeros(3) if anchor is None else anchor + step
        self._add([start, start + 2 * step][: self._ends])

    def _add(self, points: Sequence[Points]) -> None:
        state, bodies = self._state, (self._from.currentData(), self._to.currentData())
        self.stop_placing()
        try:
            design, name = operations.added(state.sketch, self._kind.currentData(), bodies, points, self._axis)
        except DesignError as error:
            state.document.notify(str(error))
        else:
            state.restructure(lambda _: design, f"Add {name}", Selection(Noun.CONNECTION, name))
