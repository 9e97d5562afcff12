"""The form of the shapes that are drawn and tested: the links' sizes, the floor, and the obstacles."""

from functools import partial

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QWidget

from kinematics.analysis.interference import untested_text
from kinematics.basics.arrays import EZ
from kinematics.basics.units import tidy
from kinematics.machine.shape_edits import tables_under
from kinematics.model.link_shapes import furthest
from kinematics.model.links import link_groups
from kinematics.model.shape_tables import LINK_LENGTHS, LinkShape
from ui.docks.obstacles import DEFAULT_DIGITS, ObstaclesForm, length_box, rounded
from ui.document import Document
from ui.widgets.basics import Choice, button, check_box, column, form, label
from ui.widgets.numbers import NumberBox

_FIELDS = LinkShape.model_fields


class _LinksForm(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self._link = Choice("Link to size", meaning="A name with no number stands for every leg's")
        self._link.activated.connect(self.show_design)
        self._boxes = {key: NumberBox(f"Link's {(_FIELDS[key].title or key).lower()}") for key in LINK_LENGTHS}
        self._boxes["layer"] = layer = NumberBox("Link's layer", places=0)
        layer.setRange(1, 999)
        self._rows = form(("Link", self._link), *((_FIELDS[key].title or key, box) for key, box in self._boxes.items()))
        for key, box in self._boxes.items():
            box.setToolTip(_FIELDS[key].description or "")
            box.valueChanged.connect(partial(self._edit, key))
        self._stand = check_box("Stand", _FIELDS["stand"].description or "")
        self._stand.clicked.connect(self._edit_stand)
        self._given = label(role="muted", wrap=True)
        self._reset = button("Use the default sizes", "Size this link in proportion to the machine", self._forget)
        column(self, label("Links", "heading"), self._rows, self._stand, self._given, self._reset)

    def show_design(self) -> None:
        machine = self._document.machine
        bodies, groups = machine.bodies, link_groups(machine.bodies.structure)
        sized = tables_under(machine.design, "shapes")
        whole_legs = {name for name, legs in groups.items() if len({link.end for link in legs[0]}) > 1} - sized.keys()
        counts = {name: sum(map(len, legs)) for name, legs in groups.items() if name not in whole_legs}
        texts = {name: f"{name} (all {count})" if count > 1 else name for name, count in counts.items()}
        self._link.offer(texts, self._link.currentData())
        links = [link.name for leg in groups[self._link.currentData()] for link in leg]
        sizes, written = bodies.sizer.sizes(links[0]), self._written()
        sizes |= {"layer": bodies.layers[links[0]]} if "layer" in sizes else {}
        for key, box in self._boxes.items():
            self._rows.setRowVisible(box, key in sizes)
            if key in sizes:
                if key != "layer":
                    length_box(box, machine)
                given = written.get(key)
                box.show_value(given if isinstance(given, int | float) else rounded(sizes[key]))
        self._stand.setVisible("stand" in sizes)
        self._stand.setChecked(written.get("stand") is not False)
        titles = [(_FIELDS[key].title or key).lower() for key in written if key in _FIELDS]
        others = f"Given here: {', '.join(titles)}. The rest are" if titles else "Sizes that you do not give are"
        self._given.setText(f"{others} in proportion to the machine. What is drawn is what is tested.")
        self._reset.setEnabled(bool(written))

    def _written(self) -> dict[str, object]:
        tables, name = tables_under(self._document.design, "shapes"), self._link.currentData()
        return tables.get(name) or tables.get(self._spelt(), {})

    def _spelt(self) -> str:
        """The chosen name as the design has it, which may be in another letter case."""
        name, tables = str(self._link.currentData()), tables_under(self._document.design, "shapes")
        others = {self._link.itemData(index) for index in range(self._link.count())} - {name}
        return next((each for each in tables if each.lower() == name.lower() and each not in others), name)

    def _change(self, values: dict[str, object], text: str) -> None:
        """A key that is set to None goes, and so does a table that is left empty."""
        name, tables = self._spelt(), tables_under(self._document.design, "shapes")
        if own := {key: value for key, value in (self._written() | values).items() if value is not None}:
            self._document.edit({("shapes", name): own}, text)
        else:
            self._document.edit({("shapes", name) if tables.keys() - {name} else ("shapes",): None}, text)
        self.show_design()

    def _edit(self, key: str, value: float) -> None:
        self._change({key: round(value) if key == "layer" else tidy(value)}, f"Edit the {key} of {self._spelt()}")

    def _edit_stand(self, wanted: bool) -> None:
        self._change({"stand": None if wanted else False}, "Restore the stand" if wanted else "Remove the stand")

    def _forget(self) -> None:
        self._change(dict.fromkeys(self._written()), f"Use the default sizes of {self._spelt()}")


class _FloorForm(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self._used = check_box("Floor", "No moving body may go below it")
        self._used.clicked.connect(self._switch)
        self._height = NumberBox("Floor's height")
        self._height.setToolTip("Along the base's z axis. By default, the underside of the base")
        self._height.valueChanged.connect(lambda height: self._change(tidy(height), "Move the floor"))
        self._rows = form(("Height", self._height))
        column(self, self._used, self._rows)

    def show_design(self) -> None:
        machine = self._document.machine
        floor = machine.bodies.floor
        self.setVisible(floor is not None or not machine.family.planar)
        self._used.setChecked(floor is not None)
        self._rows.setRowVisible(self._height, floor is not None)
        length_box(self._height, machine)
        self._height.show_value(rounded(floor or 0.0) if machine.spec.floor is None else floor or 0.0)

    def _switch(self, wanted: bool) -> None:
        """The design says nothing where its family's default will do."""
        machine = self._document.machine
        usual = machine.bodies.usual_floor
        if wanted == (usual is not None):
            self._change(None, "Add the floor" if wanted else "Remove the floor")
        elif wanted:
            solids = (solid for own in machine.bodies.shapes.values() for solid in own)
            lowest = -float(furthest(solids, -EZ[None])[0])
            self._change(rounded(lowest - abs(lowest) * 10.0 ** (1 - DEFAULT_DIGITS)), "Add the floor")
        else:
            self._change(False, "Remove the floor")

    def _change(self, floor: float | None, text: str) -> None:
        self._document.edit({("floor",): floor}, text)
        self.show_design()


class ShapesForm(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self._parts = _LinksForm(document), _FloorForm(document), ObstaclesForm(document)
        self._untested = label(role="warning", wrap=True)
        self._untested.setContentsMargins(10, 4, 10, 8)
        layout = column(self, *self._parts, self._untested, None)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        document.machine_changed.connect(self._show)
        document.solved_changed.connect(self._show_untested)

    def showEvent(self, event: QShowEvent) -> None:
        self._show()

    def _show(self) -> None:
        if self.isVisible() and self._document.has_machine:
            for part in self._parts:
                part.show_design()
            self._show_untested()

    def _show_untested(self) -> None:
        """That is known once the interference of the modes is."""
        document = self._document
        if self.isVisible():
            is_known = document.solved is not None and document.solved.hits is not None
            self._untested.setText(untested_text(document.machine) if is_known else "")
