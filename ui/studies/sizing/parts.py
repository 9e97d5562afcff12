"""Under the viewport: what each drive and each joint needs."""

from collections.abc import Sequence

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QAbstractItemView, QWidget

from kinematics.analysis.assumptions import with_caveat
from kinematics.analysis.requirements import Check, Worst
from kinematics.analysis.requirements.wording import drive_columns, joint_columns, worst_text
from kinematics.analysis.tables import TextColumn
from ui.document import Document
from ui.studies.check.answer import Answer
from ui.studies.sizing import NAME
from ui.widgets.basics import column, label, row, stack, tooltip
from ui.widgets.pages import Pages
from ui.widgets.tables import FittedTable

_DRIVES, _JOINTS = "Drives", "Joints"
_INVITATION = "Say on the Check page what the machine must do. What each drive and joint needs is then listed here."
# The figure whose worst pose a column shows, by a word of its heading.
_OF_DRIVES = {"from": "least", "to": "greatest", "stroke": "greatest", "speed": "rate"}
_OF_DRIVES |= {"acceleration": "acceleration", "power": "power"}
_OF_JOINTS = "force", "moment", "slide", "swing"
_IN_WORDS = {"least": "least position", "greatest": "greatest position", "rate": "peak speed"}


class _PartTable(FittedTable):
    def __init__(self, name: str) -> None:
        super().__init__(name)
        self._words: list[list[str]] = []
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 4)  # so that six drives fit a laptop
        self.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectItems)

    def show_parts(self, names: Sequence[str], columns: Sequence[TextColumn], caveat: str) -> None:
        self._words, self.caveat = [each.heading.lower().split() for each in columns], caveat
        meanings = [f"{each.meaning}. Click a figure to see its worst pose" for each in columns]
        self.set_columns([each.heading.replace(" (", "\n(") for each in columns], meanings)
        self.set_row_names(names)
        self.set_rows(list(zip(*(each.cells for each in columns), strict=True)))

    def chosen(self) -> tuple[int, list[str]] | None:
        """The selected cell's row, and the words of its heading."""
        return next(((index.row(), self._words[index.column()]) for index in self.selectedIndexes()), None)


class PartTables(Answer):
    shown = Signal()  # another check

    def __init__(self, document: Document, panel: QWidget) -> None:
        super().__init__(document, panel, _INVITATION)
        self._caption = label(role="muted")
        self._caption.setAccessibleName("Assumed in the sizing")
        self._caption.setMinimumWidth(1)  # a long one must not widen the window
        self._drives, self._joints = _PartTable("Drive needs"), _PartTable("Joint needs")
        self._drives.itemSelectionChanged.connect(self._show_drive)
        self._joints.itemSelectionChanged.connect(self._show_joint)
        self._pages = Pages("Parts", {_DRIVES: self._drives, _JOINTS: self._joints}, self._caption)
        self._pages.turned.connect(self._turn)
        stack(self.body, self._pages)
        bottom = row(self.headline, self.again)
        bottom.setStretch(0, 1)
        layout = column(self, self.body, bottom, self.nothing)
        layout.setContentsMargins(6, 0, 6, 2)
        layout.setSpacing(0)
        layout.setStretchFactor(self.body, 1)
        self.body.hide()
        self.follower.changed.connect(
            lambda: self.headline.setVisible(self.body.isHidden() and self.nothing.isHidden())
        )

    @property
    def marked_joint(self) -> str | None:
        chosen = self._joints.chosen()
        return list(self.found.joints)[chosen[0]] if chosen and self.found else None

    def show_check(self, found: Check) -> None:
        machine, needs = self.document.machine, found.needs
        self._pages.show_page(self.document.setting(NAME, "page", ""), without=() if found.joints else (_JOINTS,))
        symbols = [drive.symbol for drive in machine.family.drives]
        self._drives.show_parts(symbols, drive_columns(machine, needs), needs.caveat)
        if joints := list(found.joints.values()):
            self._joints.show_parts(list(found.joints), joint_columns(machine, joints), found.joint_caveat)
        caveat = found.joint_caveat if self._pages.title == _JOINTS else needs.caveat
        self._caption.setText(with_caveat("Worst cases", caveat))
        self._caption.setToolTip(tooltip(caveat))
        self.shown.emit()

    def _turn(self, title: str) -> None:
        self.document.remember(NAME, page=title)
        self.document.end_playback()
        self.redraw()

    def _show_drive(self) -> None:
        if self.found and (chosen := self._drives.chosen()):
            drive = self.document.machine.family.drives[chosen[0]]
            figure = next((_OF_DRIVES[word] for word in chosen[1] if word in _OF_DRIVES), "force")
            words = _IN_WORDS.get(figure, f"peak {figure}")
            self._show_figure(drive.symbol, words, self.found.needs.worst[f"{drive.name}.{figure}"])

    def _show_joint(self) -> None:
        if self.found and (chosen := self._joints.chosen()):
            joint = list(self.found.joints.values())[chosen[0]]
            known = [figure for figure in _OF_JOINTS if figure in joint.worst]
            figure = next((each for each in known if each in chosen[1]), known[-1])
            self._show_figure(joint.name, f"greatest {figure}", joint.worst[figure])

    def _show_figure(self, part: str, figure: str, worst: Worst) -> None:
        self.show_worst(worst, f"{part} has its {figure} at {worst_text(self.document.machine, worst)}.")
