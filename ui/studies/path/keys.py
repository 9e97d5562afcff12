"""The editor of a path through key poses."""

import numpy as np
from PySide6.QtCore import QEvent, QObject
from PySide6.QtWidgets import QHeaderView

from kinematics import Configuration, DesignError
from kinematics.analysis.paths import key_poses
from kinematics.analysis.paths.files import pasted_poses
from kinematics.analysis.paths.required import keys_table
from kinematics.basics.arrays import Array
from kinematics.basics.digits import entry
from kinematics.machine.mechanism import unreached
from ui.document import Document
from ui.studies.path.source import PathWork, Source, TableWork, small_moves, written
from ui.widgets.basics import Choice, button, form, row, sentence
from ui.widgets.tables import NumberTable

MOST_KEYS = 200
_SHOWN = 8  # rows, before the table scrolls
_PADDING = 13  # pixels, in each column


class KeyPoses(Source):
    key, title = "keys", "Key poses"

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self._table = NumberTable("Key poses")
        self._table.setToolTip("Type into a cell, or paste a table of times and poses")
        self._table.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        self._table.viewport().installEventFilter(self)
        self._table.edited.connect(self._typed)
        self._table.refused.connect(self.refuse)
        self._table.pasted.connect(self._paste)
        self._blend = Choice("Between poses", ("Stop at each", "Pass smoothly"), "Straight moves, or one spline")
        self._blend.activated.connect(lambda index: self.store(stop=index == 0))
        buttons = row(
            button("Add here", "Add the present pose at the end", self._add),
            button("Go to", "Put the machine at the selected key pose", self._go),
            button("Remove", "Remove the selected key pose", self._remove),
        )
        self.lay_out(self._table, buttons, form(("Motion", self._blend), ("Time step", self.step_box())))

    def path(self, start: Configuration) -> PathWork:
        keys, stop, step = self._keys(), self.setting("stop", True), self.number("step")
        poses = keys[:, 1:] * start.machine.units.scales(start.machine.family.pose)
        return lambda _: key_poses(keys[:, 0], poses, stop=stop, step=step)

    def required(self, start: Configuration) -> TableWork:
        keys, stop, home = self._keys(), self.setting("stop", True), written(self.home())
        return lambda _: keys_table(start.machine, keys[:, 0], keys[:, 1:] - home, stop=stop)

    def refresh(self) -> None:
        super().refresh()
        table, units, pose = self._table, self.document.machine.units, self.document.machine.family.pose
        table.set_columns(
            ["time\n(s)", *(f"{c.symbol}\n({units.symbol(c.kind)})" for c in pose)],
            ["When the pose is reached", *(sentence(c.meaning) for c in pose)],
        )
        table.set_rows([[entry(value) for value in key] for key in self._keys().tolist()])
        self._fit_table()
        self._blend.setCurrentIndex(0 if self.setting("stop", True) else 1)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Resize and self._table.columnCount():
            self._fit_table()
        return False

    def _fit_table(self) -> None:
        """Qt's own fitting pads the columns so much that six coordinates would always need scrolling."""
        table, advance = self._table, self.fontMetrics().horizontalAdvance
        names = ["time", *(c.symbol for c in self.document.machine.family.pose)]
        columns = zip(names, *table.rows(), strict=False)
        widths = [max(map(advance, ("mm", *texts))) + _PADDING for texts in columns]
        spare = max(table.viewport().width() - sum(widths), 0) // len(widths)
        for index, width in enumerate(widths):
            table.setColumnWidth(index, width + spare)
        rows = min(table.rowCount(), _SHOWN) * table.verticalHeader().defaultSectionSize()
        bars = table.horizontalHeader().sizeHint().height() + table.horizontalScrollBar().sizeHint().height()
        table.setFixedHeight(rows + bars + 2 * table.frameWidth())

    def _keys(self) -> Array:
        """Each row is a time and a pose. At first they go from home to either side and back, a second apart."""
        home, move = written(self.home()), small_moves(self.document.machine)
        poses = np.array([home, home + move, home + move * np.resize([-1, 1, -1], len(move)), home])
        return self.table("poses", np.column_stack([np.arange(len(poses)), poses]), any_rows=True)

    def _keep(self, keys: Array) -> None:
        if len(keys) > MOST_KEYS:
            self.refuse(f"That makes {len(keys):,} key poses; the limit is {MOST_KEYS}. Use a CSV file for more.")
        else:
            self.store(poses=keys[np.argsort(keys[:, 0], kind="stable")].tolist())

    def _typed(self, line: int, column: int, value: float) -> None:
        keys = self._keys()
        keys[line, column] = value
        self._keep(keys)

    def _paste(self, text: str) -> None:
        machine = self.document.machine
        try:
            time, poses = pasted_poses(machine, text)
        except DesignError as error:
            self.refuse(str(error))
        else:
            self._keep(np.column_stack([time, poses / machine.units.scales(machine.family.pose)]))

    def _add(self) -> None:
        keys = self._keys()
        self._keep(np.vstack([keys, [keys[-1, 0] + 1, *written(self.document.configuration)]]))
        self._table.setCurrentCell(self._table.rowCount() - 1, 0)

    def _remove(self) -> None:
        if len(keys := self._keys()) == 1:
            self.document.notify("A path needs at least one key pose. Add another before removing this one.")
        else:
            self._keep(np.delete(keys, min(self._table.currentRow(), len(keys) - 1), axis=0))

    def _go(self) -> None:
        machine, line = self.document.machine, max(self._table.currentRow(), 0)
        pose = self._keys()[line, 1:] * machine.units.scales(machine.family.pose)
        if found := self.document.configuration.at_pose(pose):
            self.document.go_to(found, f"Go to key pose {line + 1}")
        else:
            self.document.notify(f"Key pose {line + 1} {unreached(self.document.machine.family)} on this branch.")
