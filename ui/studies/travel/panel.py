"""The travel of each pose coordinate from here, and what the passive joints read."""

import math
from typing import NamedTuple

from kinematics import Configuration, NoAnswer
from kinematics.analysis.passive_joints import JointReading, passive_joints
from kinematics.analysis.result import Progress
from kinematics.analysis.travel import End, Travel, travel
from kinematics.basics.digits import Digits
from kinematics.model.limits import ON_LIMIT
from ui.alarms import alarmed_coordinates
from ui.document import Document
from ui.studies import StudyPanel
from ui.studies.travel import NAME
from ui.theme import theme
from ui.widgets.basics import column, label, sentence, set_role, tooltip
from ui.widgets.live import Live
from ui.widgets.tables import FittedTable

_TRAVEL_COLUMNS = {
    "Pose": "The coordinate that moves, while the others stay as they are",
    "Min, max": "Its least value, and below that its greatest",
    "From here": "How far that is from the present pose",
    "Stopped by": "The limit that is met first, the end of reach, or a forward singularity",
}
_JOINT_COLUMNS = {
    "Joint": "A joint that is not driven, or another quantity that the design may limit",
    "Value": "Its value in the present pose",
    "Min": "Its lower limit",
    "Max": "Its upper limit",
}
_LONGEST_NAME = 16  # letters; a longer one would push the figures out of sight


class _Figures(NamedTuple):
    c: Configuration
    travel: Travel | str  # or why there is none
    joints: list[JointReading]


def _work_out(c: Configuration, progress: Progress) -> _Figures:
    found: Travel | str
    try:
        found = travel(c, progress=progress)
    except NoAnswer as error:
        found = str(error)
    return _Figures(c, found, passive_joints(c))


def _shortened(name: str) -> str:
    half = _LONGEST_NAME // 2
    return name if len(name) <= _LONGEST_NAME else f"{name[: half - 1]}…{name[-half:]}"


def _end_cells(end: End | None, digits: Digits, here: float) -> list[str]:
    if end is None:
        return ["–", "–", ""]
    if not math.isfinite(end.value):
        return ["none", "–", _shortened(end.label)]
    distance = digits.number(end.value - here)
    sign = "+" if float(distance) > 0 else ""
    return [digits.number(end.value), sign + distance, _shortened(end.label)]


def _fill(table: FittedTable, rows: list[list[str]], meanings: list[str]) -> None:
    table.set_rows(rows)
    for line, meaning in enumerate(meanings):
        for place in range(table.columnCount()):
            if item := table.item(line, place):
                item.setToolTip(tooltip(sentence(meaning)))
    table.fit_height()


class TravelPanel(StudyPanel):
    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self._ends, self._joints = FittedTable("Travel from here"), FittedTable("Passive joints")
        self._note = label("Finding the travel…", "muted", wrap=True)
        self._joints_heading = label("Passive joints", "heading")
        self._joints_note = label("Δ marks a joint that is measured from home.", "muted", wrap=True)
        self._shown: _Figures | None = None
        joints = self._joints_heading, self._joints, self._joints_note
        column(self, label("Travel from here", "heading"), self._ends, self._note, *joints, None)
        for widget in (self._ends, *joints):
            widget.hide()  # until there are figures
        self._live = Live(self, document, self._refresh, self._leave)
        document.machine_changed.connect(self._forget)
        theme.changed.connect(self._colour_joints)
        self._forget()

    def run(self) -> None:
        self._live.now()

    def _forget(self) -> None:
        """The figures stay until those of the new machine come, but the columns are then fitted afresh."""
        self._shown = None

    def _leave(self) -> None:
        self.document.jobs.cancel(NAME)

    def _refresh(self) -> None:
        """A job that is under way is left to end, or a long drag would never show a figure."""
        c, jobs = self.document.configuration, self.document.jobs
        if NAME not in jobs.active() and (self._shown is None or self._shown.c is not c):
            jobs.start(NAME, lambda job: _work_out(c, job.progress), self._show)

    def _show(self, figures: _Figures) -> None:
        if self._shown is None:
            for table, columns in ((self._ends, _TRAVEL_COLUMNS), (self._joints, _JOINT_COLUMNS)):
                table.set_columns(list(columns), list(columns.values()))
        self._shown = figures
        self._show_travel(figures.c, figures.travel)
        self._show_joints(figures.c, figures.joints)
        self._live.now()

    def _show_travel(self, c: Configuration, found: Travel | str) -> None:
        machine, rows, meanings = c.machine, [], []
        for coordinate, here in zip(machine.family.pose, c.pose.tolist(), strict=True):
            digits = machine.digits(coordinate).known_to(ON_LIMIT)
            name = f"{_shortened(coordinate.symbol)} ({machine.units.symbol(coordinate.kind)})"
            ends = (None, None) if isinstance(found, str) else found.ends[coordinate.name]
            for end in ends:
                rows.append([name, *_end_cells(end, digits, here)])
                meanings.append(coordinate.meaning + (f"\n{sentence(end.cause)}" if end else ""))
        _fill(self._ends, rows, meanings)
        self._ends.show()
        held = ", ".join(machine.family.drives[index].symbol for index in c.held)
        kept = "One coordinate moves at a time, within all limits" + (f", with {held} held." if held else ".")
        self._note.setText(found if isinstance(found, str) else kept)
        set_role(self._note, "warning" if isinstance(found, str) else "muted")

    def _show_joints(self, c: Configuration, joints: list[JointReading]) -> None:
        machine, rows = c.machine, []
        for joint in joints:
            coordinate = joint.coordinate
            digits = machine.digits(coordinate.kind if joint.from_home else coordinate)
            name = f"{'Δ ' * joint.from_home}{_shortened(coordinate.symbol)} ({machine.units.symbol(coordinate.kind)})"
            bounds = (digits.brief(end) if math.isfinite(end) else "–" for end in (joint.lower, joint.upper))
            rows.append([name, digits.number(joint.value), *bounds])
        _fill(self._joints, rows, [joint.coordinate.meaning for joint in joints])
        for widget in (self._joints_heading, self._joints):
            widget.setVisible(bool(joints))
        self._joints_note.setVisible(any(joint.from_home for joint in joints))
        self._colour_joints()

    def _colour_joints(self) -> None:
        if self._shown is None:
            return
        c, colours = self._shown.c, theme.colours
        alarmed = {index - len(c.q) for index in alarmed_coordinates(c)}
        for line in range(len(c.machine.family.passive)):
            self._joints.colour_cell(line, 1, colours.danger if line in alarmed else colours.text)
        for line in range(len(c.machine.family.passive), self._joints.rowCount()):
            self._joints.colour_cell(line, 1, colours.text)


PANEL = TravelPanel
