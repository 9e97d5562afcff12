"""The form of the links' masses."""

from typing import Any

import numpy as np
from PySide6.QtCore import QSignalBlocker
from PySide6.QtGui import QHideEvent, QShowEvent
from PySide6.QtWidgets import QWidget

from kinematics.analysis.assumptions import massless_links
from kinematics.basics.arrays import Array
from kinematics.basics.errors import listed
from kinematics.basics.units import Kind, tidy
from kinematics.machine.mass_edits import as_written
from kinematics.machine.mass_entries import MassEntry, MassProperties, mass_entries, mass_properties
from kinematics.model.family import Changes
from ui.docks.design import has_link_masses
from ui.docks.payload import written_inertia
from ui.document import Document
from ui.theme import theme
from ui.viewport.masses import mass_items
from ui.widgets.basics import button, check_box, column, label, stack
from ui.widgets.tables import NumberTable
from ui.widgets.waiting import mark_cells

_TABLE = _LAYER = "mass"
_SHAPE = "centre", "inertia", "length"  # what a table may say besides the mass
_DEFAULT_DIGITS = 6  # of a value that follows from the drawing


def _rounded(values: Array) -> Array:
    return np.array([float(f"{value:.{_DEFAULT_DIGITS}g}") for value in values.ravel()]).reshape(values.shape)


class MassForm(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document, self._entries, self._chosen = document, list[MassEntry](), ""
        self._links = self._table("Masses of the links", "none")
        self._links.set_columns(
            ("Mass (kg)", "Count"), ("In each leg. The rods of a pair share it", "How many have it")
        )
        self._links.edited.connect(self._edit_mass)
        self._links.currentCellChanged.connect(self._choose)
        self._each_leg = check_box("A row for each leg", "Give like links different masses")
        self._each_leg.clicked.connect(self._show)
        self._total = label(role="figure", wrap=True)
        self._total.setAccessibleName("Moving mass")
        self._massless = label(role="muted", wrap=True)
        self._heading, self._note = label(role="heading", wrap=True), label(role="muted", wrap=True)
        self._centre, self._inertia = self._table("Centre of mass"), self._table("Inertia of the link")
        self._length = self._table("Length of the link")
        for table in (self._centre, self._inertia):
            table.set_columns("xyz")
        self._inertia.set_row_names("xyz")
        self._inertia.setToolTip("The inertia tensor about the centre of mass, along the base's axes")
        self._length.set_columns(["From its own end of the leg"])
        self._centre.edited.connect(self._edit_centre)
        self._inertia.edited.connect(self._edit_inertia)
        self._length.edited.connect(lambda _line, _column, length: self._change({"length": tidy(length)}, "length"))
        meaning = "Forget its own centre, inertia and length"
        self._reset = button("Make it uniform", meaning, lambda: self._change(dict.fromkeys(_SHAPE), "shape"))
        self._details = QWidget()
        inertia = label("Inertia (kg·m²)"), self._inertia
        stack(self._details, self._heading, self._note, self._length, self._centre, *inertia, self._reset)
        column(self, self._links, self._each_leg, self._total, self._massless, self._details, None)
        for signal in (document.machine_changed, document.draft_changed, theme.changed):
            signal.connect(self._show)
        document.moved.connect(self._draw)
        document.frame_changed.connect(self._draw)

    def showEvent(self, event: QShowEvent) -> None:
        self._show()

    def hideEvent(self, event: QHideEvent) -> None:
        self._document.set_layer(_LAYER, [])

    def _table(self, name: str, blank: str = "") -> NumberTable:
        table = NumberTable(name, blank)
        table.refused.connect(self._refuse)
        return table

    def _is_idle(self) -> bool:
        return not (self.isVisible() and has_link_masses(self._document))

    @property
    def _entry(self) -> MassEntry:
        return next((each for each in self._entries if each.name == self._chosen), self._entries[0])

    def _entered(self, entry: MassEntry) -> dict[str, Any]:
        """Its table as the design gives it, valid or not, or else as it takes it from a group."""
        if isinstance(own := self._document.design.get((_TABLE, entry.name)), dict):
            return {key.lower(): value for key, value in own.items()}
        return as_written(entry.table) if entry.table and not entry.is_own else {}

    def _show(self) -> None:
        if self._is_idle():
            return
        machine, colours = self._document.machine, theme.colours
        self._entries = entries = mass_entries(machine, each_leg=self._each_leg.isChecked())
        self._each_leg.setVisible(self._each_leg.isChecked() or any(len(each.legs) > 1 for each in entries))
        masses = [self._entered(each).get("mass") for each in entries]
        with QSignalBlocker(self._links):
            self._links.set_row_names([each.name for each in entries], [listed(sorted(e.link_names)) for e in entries])
            self._links.show_values([[mass, len(each.legs)] for mass, each in zip(masses, entries, strict=True)])
            self._links.lock_column(1)
            self._links.setCurrentCell(entries.index(self._entry), 0)
            for line, each in enumerate(entries):
                self._links.colour_cell(line, 0, colours.text if each.is_own else colours.muted)
                self._links.colour_cell(line, 1, colours.muted)
        applied = [each.table and each.table.mass for each in entries]
        mark_cells(self._links, [[now != before, False] for now, before in zip(masses, applied, strict=True)])
        payload, massless = machine.spec.platform_mass, massless_links(machine)
        of_payload = f"That includes the payload of {payload.mass:g} kg. " if payload and payload.mass else ""
        self._total.setText(f"Moving mass: {machine.bodies.moving_mass:g} kg")
        of_links = f"Massless: {listed(massless)}." if massless else "Every link has mass."
        invitation = "" if any(masses) else " Type a link's mass to count it in every force."
        self._massless.setText(of_payload + of_links + invitation)
        self._show_details()

    def _properties(self) -> MassProperties:
        """With what is entered but waiting."""
        centre, inertia, length = mass_properties(self._document.machine, self._entry)
        entered = self._entered(self._entry)
        inertia = np.array(entered.get("inertia", _rounded(inertia)), dtype=float)
        return MassProperties(
            np.array(entered.get("centre", _rounded(centre)), dtype=float),
            np.diag(inertia) if inertia.ndim == 1 else inertia,
            length and entered.get("length", float(_rounded(np.array(length)))),
        )

    def _show_details(self) -> None:
        machine, entry = self._document.machine, self._entry
        entered, now, unit = self._entered(entry), self._properties(), machine.units.symbol(Kind.LENGTH)
        applied = as_written(entry.table) if entry.table else {}
        self._details.setVisible(bool(entered))
        self._heading.setText(entry.name)
        where = "as drawn" if machine.family.structure_is_drawn else "at home"
        others = ", for the first leg; the others follow" if len(entry.legs) > 1 else ""
        self._note.setText(f"In the base frame, {where}{others}. Grey values are those of a uniform bar.")
        self._length.setVisible(now.length is not None)
        self._length.set_row_names([f"Length ({unit})"])
        self._centre.set_row_names([f"Centre ({unit})"])
        for key, table, values in (
            ("length", self._length, [[now.length or 0.0]]),
            ("centre", self._centre, [now.centre.tolist()]),
            ("inertia", self._inertia, now.inertia.tolist()),
        ):
            table.show_values(values)
            mark_cells(table, entered.get(key) != applied.get(key))
            with QSignalBlocker(table):
                for line, place in np.ndindex(np.shape(values)):
                    table.colour_cell(line, place, theme.colours.text if key in entered else theme.colours.muted)
        self._reset.setEnabled(any(key in entered for key in _SHAPE))
        self._draw()

    def _draw(self) -> None:
        if not self._is_idle() and self._entries:
            self._document.set_layer(_LAYER, mass_items(self._document.shown, self._entry.link_names))

    def _choose(self, line: int) -> None:
        if 0 <= line < len(self._entries):
            self._chosen = self._entries[line].name
            self._show_details()

    def _edit_mass(self, line: int, column: int, mass: float | None) -> None:
        """It fills every selected cell."""
        chosen = [self._entries[each] for each, _ in self._links.chosen_with(line, column)]
        self._chosen = self._entries[line].name
        tables = {each.name: None if mass is None else self._entered(each) | {"mass": tidy(mass)} for each in chosen}
        self._propose(tables, "mass")

    def _edit_centre(self, _line: int, axis: int, value: float) -> None:
        centre = self._properties().centre
        centre[axis] = value
        self._change({"centre": [tidy(each) for each in centre]}, "centre")

    def _edit_inertia(self, line: int, axis: int, value: float) -> None:
        inertia = self._properties().inertia
        inertia[line, axis] = inertia[axis, line] = value
        self._change({"inertia": written_inertia(inertia)}, "inertia")

    def _change(self, values: dict[str, Any], what: str) -> None:
        table = {key: value for key, value in (self._entered(self._entry) | values).items() if value is not None}
        self._propose({self._entry.name: table}, what)

    def _propose(self, tables: dict[str, Any], what: str) -> None:
        changes: Changes = {(_TABLE, name): table for name, table in tables.items()}
        is_empty = not self._document.design.edited(changes).get((_TABLE,))
        self._document.propose({(_TABLE,): None} if is_empty else changes, f"Edit the {what} of {listed(tables)}")
        self._show()

    def _refuse(self, message: str) -> None:
        self._document.notify(message)
        self._show()
