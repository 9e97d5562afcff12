"""The loads in the joints and rods at the present configuration. They follow the machine as it moves."""

from functools import partial

import numpy as np
from PySide6.QtWidgets import QWidget

from kinematics import Configuration, NoAnswer
from kinematics.analysis.assumptions import with_caveat
from kinematics.analysis.forces import force_unit
from kinematics.analysis.loads import Loads, loads_at
from kinematics.analysis.loads.tables import SIGN_NOTE, base_line, heaviest_line, pose_tables
from kinematics.analysis.velocity import LOAD
from kinematics.basics.arrays import Array
from ui.document import Document
from ui.studies._live_panel import LivePanel
from ui.studies.loads import NAME
from ui.studies.loads.scene import load_items
from ui.theme import theme
from ui.widgets.basics import column, label, row, set_role
from ui.widgets.coordinate_fields import listed_values
from ui.widgets.live import work_out
from ui.widgets.load_table import LoadTableView
from ui.widgets.payload_line import PayloadLine


def _solved(c: Configuration, load: Array, weight: bool) -> Loads | NoAnswer:
    try:
        return loads_at(c, load, weight=weight)
    except NoAnswer as error:
        return error


class LoadsPanel(LivePanel):
    def __init__(self, document: Document) -> None:
        super().__init__(document, NAME)
        self._load, self._weight = self._load_fields()
        self._verdict, self._base = label(role="figure", wrap=True), label(wrap=True)
        self._notes, self._caption = label(role="muted", wrap=True), label(role="muted", wrap=True)
        for text, name in ((self._verdict, "Greatest load"), (self._base, "On the base"), (self._notes, "Assumed")):
            text.setAccessibleName(name)
        self._joints, self._rods, self._drives = map(LoadTableView, ("Joint loads", "Rod forces", "Drive forces"))
        self._joints.itemSelectionChanged.connect(self._live.now)
        heading = row(label("Load on the platform", "heading"), None, self._weight)
        results = self._verdict, self._base, self._rods, self._drives, self._notes
        column(self, heading, self._load, PayloadLine(document), *results, None).setSpacing(4)
        self.plots = QWidget()
        layout = column(self.plots, self._caption, self._joints)
        layout.setContentsMargins(6, 4, 6, 4)
        layout.setStretch(1, 1)

    def _refresh(self) -> None:
        c, setting = self.document.configuration, self.document.setting
        load, weight = listed_values(setting(NAME, "load", {}), LOAD), setting(NAME, "weight", True)
        self._load.show_values(LOAD, [f" {force_unit(each)}" for each in LOAD], load)
        self._weight.setChecked(weight)
        wrench = np.array(load)
        work_out(self.document, NAME, partial(_solved, c, wrench, weight), partial(self._show, c, wrench))

    def _show(self, c: Configuration, load: Array, loads: Loads | NoAnswer) -> None:
        views = self._joints, self._rods, self._drives
        if isinstance(loads, NoAnswer):
            self._say(str(loads), "danger", "", "")
            self._caption.setText("The loads are unbounded here.")
            for view in views:
                view.show_table(None)
            self.document.set_layer(NAME, [])
            return
        verdict = (loads.warning, "danger") if loads.slack else (heaviest_line(loads), "figure")
        self._say(*verdict, base_line(loads), "\n".join(loads.notes))
        self._caption.setText(f"{with_caveat('Joints', loads.caveat)}. {SIGN_NOTE}")
        for view, table in zip(views, pose_tables(loads), strict=True):
            view.show_table(table, table.caveat(loads))
        self._rods.fit_height()
        self._drives.fit_height()
        colours = theme.colours
        for index, over in enumerate(np.abs(loads.drive_force) > c.machine.limits.force):
            self._drives.colour_cell(index, 0, colours.danger if over else colours.text)
        for index, name in enumerate(loads.rods):
            self._rods.colour_cell(index, 1, colours.danger if name in loads.slack else colours.text)
        marked = next((index.row() for index in self._joints.selectedIndexes()), None)
        self.document.set_layer(NAME, load_items(c, loads, load, marked))

    def _say(self, verdict: str, role: str, base: str, notes: str) -> None:
        set_role(self._verdict, role)
        for line, text in ((self._verdict, verdict), (self._base, base), (self._notes, notes)):
            line.setText(text)
            line.setVisible(bool(text))


PANEL = LoadsPanel
