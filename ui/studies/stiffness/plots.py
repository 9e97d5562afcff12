"""Under the viewport: the compliance at the tool, and the map."""

from PySide6.QtWidgets import QWidget

from kinematics.analysis.assumptions import with_caveat
from kinematics.analysis.slices import CAP
from kinematics.analysis.stiffness import StiffnessMap, wording
from kinematics.analysis.stiffness.mapping import MEASURES
from kinematics.analysis.velocity import LOAD
from ui.document import Document
from ui.studies.stiffness.reading import Reading
from ui.widgets.basics import hint, label, row, sentence, stack
from ui.widgets.slice_map import SliceMap
from ui.widgets.tables import FittedTable


class StiffnessPlots(QWidget):
    """A map takes the table's place while its page is on show."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document, self._hint = document, hint("")
        self._drawn: tuple[StiffnessMap, str] | None = None
        self._heading, self._table = label(role="heading", wrap=True), FittedTable("Compliance")
        self._table.set_row_names(
            wording.MOTIONS,
            [f"The displacement along {axis}" for axis in "xyz"] + [f"The turn about {axis}" for axis in "xyz"],
        )
        self._map_heading, self._map = label(role="heading", wrap=True), SliceMap(document, "Stiffness map")
        self._map.setToolTip(f"Colours stop at {CAP} times the median. Click to go there")
        self._figures, self._mapped = QWidget(), QWidget()
        stack(self._figures, self._heading, self._table).setSpacing(2)
        stack(self._mapped, self._map_heading, self._map).setSpacing(2)
        self._has_reading = self._wants_map = False
        self.setLayout(layout := row(self._hint, self._figures, self._mapped))
        layout.setContentsMargins(6, 4, 4, 2)
        self._arrange()

    def show_reading(self, reading: Reading | None, reason: str) -> None:
        """`reason` says why there is none."""
        self._has_reading = reading is not None
        self._hint.setText(reason)
        self._arrange()
        if reading is None:
            return
        machine, caveat = reading.machine, wording.caveat(reading.machine)
        title = f"Compliance at {wording.tool_name(machine)}, in {wording.COMPLIANCE_UNITS}"
        self._heading.setText(with_caveat(title, caveat))
        self._table.caveat = caveat
        if not self._table.columnCount():
            meanings = [sentence(each.meaning.replace("the platform's origin", "the tool")) for each in LOAD]
            self._table.set_columns([*(each.symbol for each in LOAD), "Deflection"], [*meanings, "Under the load"])
        rows = zip(
            wording.compliance_rows(reading.found.tool_compliance),
            wording.deflection_cells(machine, reading.deflection),
            strict=True,
        )
        self._table.set_rows([[*line, deflection] for line, deflection in rows])

    def show_map(self, result: StiffnessMap | None, name: str, *, again: bool = False) -> None:
        self._wants_map = result is not None
        self._arrange()
        if result is None:
            self._drawn = None
        elif not again and self._drawn and self._drawn[0] is result and self._drawn[1] == name:
            self._map.show_pose()
        else:
            self._drawn, machine = (result, name), self._document.machine
            (scale, unit), title = wording.shown_measure(machine, result, name), MEASURES[name].title
            self._map_heading.setText(with_caveat(title, wording.map_caveat(machine, result, name)))
            self._map.show_slice(result.pose, result.axes, result.ticks, result.values[name] / scale, unit)

    def _arrange(self) -> None:
        self._mapped.setVisible(self._wants_map)
        self._figures.setVisible(self._has_reading and not self._wants_map)
        self._hint.setVisible(not (self._has_reading or self._wants_map))
