"""The fields of the obstacles: boxes, cylinders and spheres, round the machine or on one of its links."""

import itertools
from functools import partial
from typing import Any

import numpy as np
from PySide6.QtWidgets import QLineEdit, QWidget

from kinematics import Machine
from kinematics.basics.arrays import EX
from kinematics.basics.units import Kind, tidy
from kinematics.machine.shape_edits import tables_under
from kinematics.model.link_shapes import furthest
from kinematics.model.links import link_groups
from kinematics.model.shape_tables import OBSTACLE_SIZES
from kinematics.model.structure import BASE
from ui.document import Document
from ui.widgets.basics import Choice, button, column, form, label, row, stack
from ui.widgets.numbers import NumberBox
from ui.widgets.tables import NumberTable

DEFAULT_DIGITS = 3  # of a size that the design does not give
_NEW_SIZE = 0.25  # of a new obstacle, in sizes of the machine
_VECTORS = {
    "centre": ("Centre", Kind.LENGTH, "The middle of the obstacle"),
    "size": ("Size", Kind.LENGTH, "The box's sides, along its own axes"),
    "angles": ("Turn", Kind.ANGLE, "Its roll, pitch and yaw. An unturned cylinder lies along z"),
}


def rounded(value: float, digits: int = DEFAULT_DIGITS) -> float:
    return tidy(float(f"{value:.{digits}g}"))


def length_box(box: NumberBox, machine: Machine) -> None:
    """Give a field the machine's unit of length, and steps that suit a link's thickness."""
    if box.suffix() != (suffix := f" {machine.units.symbol(Kind.LENGTH)}"):
        box.blockSignals(True)
        box.setSuffix(suffix)
        box.blockSignals(False)
    box.setSingleStep(10.0 ** np.floor(np.log10(machine.family.size / 100)))


def _new_obstacle(machine: Machine, shape: str) -> dict[str, Any]:
    """It stands clear of the machine, level with the output."""
    side = rounded(_NEW_SIZE * machine.family.size, 1)
    solids = (solid for own in machine.bodies.shapes.values() for solid in own)
    _, y, z = np.round(machine.bodies.structure.frame.position / side, 1) * side
    centre = [rounded(float(furthest(solids, EX[None])[0]) + side), rounded(y), rounded(z)]
    sizes = {"size": [side] * 3, "radius": tidy(side / 2), "length": tidy(2 * side)}
    return {"shape": shape, "centre": centre} | {key: sizes[key] for key in OBSTACLE_SIZES[shape]}


class ObstaclesForm(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document, self._vectors = document, list[str]()
        self._chosen = Choice("Obstacle")
        self._chosen.activated.connect(self.show_design)
        self._name = QLineEdit()
        self._name.setAccessibleName("Obstacle's name")
        self._name.editingFinished.connect(self._rename)
        self._carrier = Choice("Obstacle's link", meaning="On a moving link it is a payload or a tool, and part of it")
        self._carrier.activated.connect(self._mount)
        self._boxes = {key: NumberBox(f"Obstacle's {key}") for key in ("radius", "length")}
        for key, box in self._boxes.items():
            box.valueChanged.connect(partial(self._edit, key))
        self._table = NumberTable("Obstacle's place")
        self._table.set_columns("xyz")
        self._table.edited.connect(self._edit_entry)
        self._table.refused.connect(self._refuse)
        self._frame = label(role="muted", wrap=True)
        sizes = ((key.capitalize(), box) for key, box in self._boxes.items())
        self._rows = form(("Obstacle", self._chosen), ("Name", self._name), ("Fixed to", self._carrier), *sizes)
        remove = button("Remove the obstacle", "Take it out of the design", self._remove)
        self._fields = QWidget()
        stack(self._fields, self._rows, self._table, self._frame, remove)
        adders = (
            button(f"Add {shape}", f"Put a {shape} beside the machine", partial(self._add, shape))
            for shape in OBSTACLE_SIZES
        )
        column(self, label("Obstacles", "heading"), row(*adders), self._fields)

    def show_design(self) -> None:
        self._show(self._chosen.currentData())

    def _tables(self) -> dict[str, dict[str, Any]]:
        return tables_under(self._document.machine.design, "obstacles")

    def _show(self, chosen: str | None) -> None:
        machine = self._document.machine
        self._chosen.offer({name: f"{name} ({each.shape})" for name, each in machine.spec.obstacles.items()}, chosen)
        self._fields.setVisible(bool(machine.spec.obstacles))
        if (name := self._chosen.currentData()) is None:
            return
        obstacle, written, structure = machine.spec.obstacles[name], self._tables()[name], machine.bodies.structure
        self._name.setText(name)
        links = dict.fromkeys([BASE, structure.output, *link_groups(structure)])
        on = obstacle.on or BASE
        carrier = on if on in links else next(link for link in links if link.lower() == on.lower())
        self._carrier.offer({link: link for link in links}, carrier)
        for key, box in self._boxes.items():
            self._rows.setRowVisible(box, key in written)
            length_box(box, machine)
            box.show_value(written.get(key, 0))
        self._vectors = ["centre", *["size"] * (obstacle.shape == "box"), *["angles"] * (obstacle.shape != "sphere")]
        lines = [_VECTORS[key] for key in self._vectors]
        names = [f"{title} ({machine.units.symbol(kind)})" for title, kind, _ in lines]
        self._table.set_row_names(names, [meaning for _, _, meaning in lines])
        self._table.show_values([written.get(key, [0, 0, 0]) for key in self._vectors])
        frames = {structure.output: f"In the frame of {carrier}.", BASE: "In the base frame."}
        self._frame.setText(frames.get(carrier, "From the link's first joint, with x along it and z along its hinge."))

    def _change(self, changes: dict[str, Any], text: str) -> None:
        name = self._chosen.currentData()
        self._document.edit({("obstacles", name, key): value for key, value in changes.items()}, text)
        self._show(name)

    def _edit(self, key: str, value: float) -> None:
        self._change({key: tidy(value)}, f"Edit the obstacle's {key}")

    def _edit_entry(self, line: int, axis: int, value: float) -> None:
        key = self._vectors[line]
        vector = list(self._tables()[self._chosen.currentData()].get(key, [0, 0, 0]))
        vector[axis] = tidy(value)
        self._change({key: vector}, f"Edit the obstacle's {key}")

    def _mount(self) -> None:
        """Its centre would mean something else in another frame, so it starts again from a place that is in sight."""
        link, machine = self._carrier.currentData(), self._document.machine
        obstacle = machine.spec.obstacles[self._chosen.currentData()]
        if link != (obstacle.on or BASE):
            beside = _new_obstacle(machine, obstacle.shape)["centre"]
            values = {"on": None, "centre": beside} if link == BASE else {"on": link, "centre": None}
            self._change(values, f"Fix the obstacle to {link}")

    def _add(self, shape: str) -> None:
        machine = self._document.machine
        taken = {name.lower() for name in (*self._tables(), *machine.bodies.shapes)}
        names = itertools.chain([shape], (f"{shape}{number}" for number in itertools.count(2)))
        name = next(each for each in names if each not in taken)
        self._document.edit({("obstacles", name): _new_obstacle(machine, shape)}, f"Add a {shape}")
        self._show(name)
        self._document.fit_wanted.emit()

    def _rename(self) -> None:
        old, new, tables = self._chosen.currentData(), self._name.text().strip(), self._tables()
        if old in tables and new and new != old:
            if new.lower() in {name.lower() for name in tables if name != old}:
                self._document.notify(f"There is already an obstacle called {new}.")
            elif self._document.edit(
                {("obstacles",): {new if name == old else name: table for name, table in tables.items()}},
                "Rename the obstacle",
            ):
                old = new
        self._show(old)

    def _remove(self) -> None:
        key = ("obstacles", self._chosen.currentData()) if len(self._tables()) > 1 else ("obstacles",)
        self._document.edit({key: None}, "Remove the obstacle")
        self.show_design()

    def _refuse(self, message: str) -> None:
        self._document.notify(message)
        self.show_design()
