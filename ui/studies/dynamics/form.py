"""The form in which an experiment is edited."""

import math
from pathlib import Path
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QLayout, QWidget

from kinematics import Machine
from kinematics.analysis.dynamics.experiment import Experiment
from kinematics.basics.digits import entry
from kinematics.basics.units import figure
from kinematics.text.tables import FILE_FILTER
from ui import dialogs
from ui.studies.dynamics import fields
from ui.studies.dynamics.named import Key, NamedTable, key_in, value_at
from ui.widgets.basics import Choice, button, check_box, form, label, row, stack
from ui.widgets.numbers import NumberBox
from ui.widgets.pages import Pages
from ui.widgets.tables import NumberTable

_CHOOSE_PATH = "Path file…"


class ExperimentForm(QWidget):
    """It only reports what was typed; its owner shows what was accepted."""

    edited = Signal(object)  # changes, as `Experiment.edited` takes them
    refused = Signal(str)

    def __init__(self, payload: QWidget) -> None:
        """`payload` tells of the design's, and leads to its form."""
        super().__init__()
        self._experiment = Experiment.of({"control": {}})
        self._redundant: list[str] = []
        self._numbers: dict[fields.Number, NumberBox] = {}
        self._switches: dict[fields.Switch, QCheckBox] = {}
        self._gains = Choice("Gains", ("From settling time", "Typed"), "How the controller's gains are set")
        self._gains.activated.connect(self._choose_gains)
        self._target = Choice("Target", ("Sinusoids", _CHOOSE_PATH), "What the controller is asked to follow")
        self._target.activated.connect(self._choose_target)
        self._derived = label(role="muted")
        self._timing = form(("Target", self._target), *map(self._number_row, fields.TIMING))
        self._controller = form(
            ("Gains", self._gains),
            *map(self._number_row, fields.RESPONSE + fields.GAINS),
            ("", self._derived),
            *map(self._number_row, fields.MODEL + fields.SAMPLING),
        )
        self._pose = NamedTable("Motion of the pose", "Each row is in its coordinate's unit")
        self._drives = NamedTable("What the drives do", "A held spare drive stays locked, and its row is ignored")
        self._pid = NamedTable(
            "PID gains", "Each drive's own. A dash has the gain worked out from the machine's masses"
        )
        self._extra = label(wrap=True)
        self._extra.setAccessibleName("The experiment's own payload")
        self._remove_extra = button(
            "Remove", "Leave only the design's payload", lambda: self.edited.emit({("payload",): None})
        )
        extra = row(self._extra, self._remove_extra)
        extra.setStretch(0, 1)
        self._load = NumberTable("Steady load")
        self._load.setToolTip(
            "Acts on the platform at its origin, along the base's axes. The controller does not model it"
        )
        self._load.set_columns("xyz")
        self._load.set_row_names(("Load N", "Moment N·m"))
        self._load.edited.connect(self._edit_load)
        for table in (self._pose, self._drives, self._pid):
            table.changed.connect(self.edited)
        for editor in (self._pose, self._drives, self._pid, self._load):
            editor.refused.connect(self.refused)
        contents: dict[str, tuple[QWidget | QLayout, ...]] = {
            "Motion": (self._timing, self._pose, self._switch(fields.STOPS)),
            "Control": (self._controller, self._pid, self._switch(fields.FEEDFORWARD)),
            "Drives": (self._drives, *map(self._switch, (fields.RATED, fields.IDLE, fields.BALANCED))),
            "Loads": (payload, extra, self._switch(fields.KNOWS_PAYLOAD), self._load),
        }
        pages = {title: QWidget() for title in contents}
        for title, page in pages.items():
            stack(page, *contents[title])
        self._pages = Pages("Pages of the experiment", pages)
        self._page = ""  # the one last turned to. It returns with a law that has it
        self._pages.turned.connect(self._note_page)
        stack(self, self._pages)

    def _note_page(self, title: str) -> None:
        self._page = title

    def _number_row(self, field: fields.Number) -> tuple[str, NumberBox]:
        box = self._numbers[field] = NumberBox(field.name, field.suffix, field.places)
        box.setToolTip(field.meaning)
        box.setMinimum(0)
        box.setSingleStep(field.step)
        box.setSpecialValueText("Automatic" if field.automatic else "")
        box.valueChanged.connect(
            lambda value: self.edited.emit({field.key: (value or None) if field.automatic else value})
        )
        return field.name, box

    def _switch(self, field: fields.Switch) -> QCheckBox:
        box = self._switches[field] = check_box(field.name, field.meaning)
        box.clicked.connect(lambda on: self._flip(field, on))
        return box

    def _flip(self, field: fields.Switch, on: bool) -> None:
        idle = self._redundant if on else None
        self.edited.emit({key_in(self._experiment, field.key): idle if field is fields.IDLE else on})

    def _choose_target(self, from_file: int) -> None:
        key = self._experiment.law, "path"
        changes: dict[Key, Any] = {key: None}
        if from_file:
            path = dialogs.choose_file(self, "Follow a path", FILE_FILTER)
            changes = {key: str(path), ("duration",): None} if path else {}
        self.edited.emit(changes)

    def _choose_gains(self, typed: int) -> None:
        """Either way the gains stay as they are, as far as a settling time can describe them."""
        assert self._experiment.control
        kd, kp = self._experiment.control.gains
        values: dict[str, float | None] = dict.fromkeys(("kd", "kp", "settling_time", "damping"))
        if typed:
            values |= {"kd": kd, "kp": kp}
        elif kd and kp:
            values |= {"settling_time": 6 / kd, "damping": kd / (2 * kp**0.5)}
        self.edited.emit({("control", key): value for key, value in values.items()})

    def _edit_load(self, line: int, axis: int, value: float) -> None:
        key = ("load", ("force", "moment")[line])
        vector = list(value_at(self._experiment, key))
        vector[axis] = value
        self.edited.emit({key: vector})

    def show_experiment(self, experiment: Experiment, machine: Machine) -> None:
        """Raises `DesignError` if it names a coordinate that the machine lacks."""
        self._experiment, family, units = experiment, machine.family, experiment.units(machine)
        self._redundant = [family.drives[index].name for index in family.redundant]
        path = experiment.path
        pose_columns = fields.PATH_COLUMNS if path else fields.POSE_COLUMNS[experiment.law]
        self._pose.show_named(experiment, pose_columns, family.pose, units)
        self._drives.show_named(experiment, fields.DRIVE_COLUMNS[experiment.law], family.drives, units)
        if experiment.pid:
            self._pid.show_named(experiment, fields.GAIN_COLUMNS, family.drives, units)
        self._pid.setVisible(experiment.pid is not None)
        self._pages.show_page(self._page, without=() if experiment.controller else ("Control",))
        self._show_rows(path)
        self._show_switches(machine)
        self._show_extra_payload()
        self._load.show_values([experiment.load.force, experiment.load.moment])

    def _show_extra_payload(self) -> None:
        """An experiment that was read from a file may bring one of its own."""
        extra = self._experiment.payload
        self._extra.setText(f"This experiment adds {entry(extra.mass)} kg to it." if extra else "")
        for widget in (self._extra, self._remove_extra):
            widget.setVisible(extra is not None)

    def _show_rows(self, path: str) -> None:
        control = self._experiment.control
        typed = control is not None and control.kd is not None
        unused = (fields.RESPONSE if typed else ()) + (fields.TIMING if path else ())
        for field, box in self._numbers.items():
            value = None if field in unused else value_at(self._experiment, field.key)
            automatic = field.automatic and value_at(self._experiment, field.key[:1]) is not None
            rows = self._timing if field in fields.TIMING else self._controller
            rows.setRowVisible(box, value is not None or automatic)
            box.show_value(value or 0.0)
        self._target.setItemText(1, f"{Path(path).name}…" if path else _CHOOSE_PATH)
        self._target.setCurrentIndex(bool(path))
        self._timing.setRowVisible(self._target, self._experiment.controller is not None)
        self._gains.setCurrentIndex(typed)
        self._controller.setRowVisible(self._gains, control is not None)
        self._controller.setRowVisible(self._derived, control is not None and not typed)
        if control:
            self._derived.setText("kd {} 1/s, kp {} 1/s²".format(*(figure(gain, 3) for gain in control.gains)))

    def _show_switches(self, machine: Machine) -> None:
        moot = {
            fields.RATED: all(map(math.isinf, machine.limits.force)),
            fields.IDLE: not self._redundant,
            fields.KNOWS_PAYLOAD: self._experiment.payload is None,
        }
        for field, box in self._switches.items():
            value = value_at(self._experiment, field.key)
            box.setVisible(value is not None and not moot.get(field))
            box.setChecked(bool(value))
