"""The table that answers the sheet."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QHeaderView, QWidget

from kinematics import Machine
from kinematics.analysis.requirements import Check, Line
from kinematics.analysis.requirements.wording import LINE_HEADINGS, line_cells, summary, worst_text
from ui.document import Document
from ui.studies.check import NAME
from ui.studies.check.answer import Answer
from ui.theme import theme
from ui.widgets.basics import check_box, column, row, sentence, set_role, stack, tooltip
from ui.widgets.tables import Table

_LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
_HEADINGS = *LINE_HEADINGS, "Remark"
_MEANINGS = (
    "A requirement, or a limit on which the requirements bear. Click one to see its worst pose",
    "Whether the machine meets it at every required pose",
    "What the job asks",
    "What the machine has",
    "What is to spare, or lacking",
    "What the figure assumes, and where it is worst",
)
_TITLE, _RESULT, _SPARE, _REMARK = 0, 1, 4, 5
_INVITATION = "Type how far and how fast the machine must move. Each requirement and limit is then answered here."


def _remark(machine: Machine, line: Line) -> str:
    where = "" if line.words else f"at {worst_text(machine, line.worst)}"
    return "; ".join(filter(None, [line.remark, where]))


def _story(machine: Machine, line: Line) -> str:
    """For the viewport, while it shows the line's worst pose."""
    where = worst_text(machine, line.worst)
    if line.words and line.passed:
        return f"{line.title}: {line.words[1]}. It comes nearest to failing at {where}."
    if line.words:
        way = f" The way there ends at {where}." if line.name == "reach" else ""
        return f"{line.title}: {line.remark or line.words[1]}.{way}"
    _, _, needed, available, spare = line_cells(line)
    figures = [f"{needed} needed", f"{available} available", f"{spare} to spare" if line.passed else spare]
    return f"{line.title}: {', '.join(filter(None, figures))}. {sentence(_remark(machine, line))}."


class LineTable(Answer):
    def __init__(self, document: Document, panel: QWidget) -> None:
        super().__init__(document, panel, _INVITATION)
        self._lines: list[Line] = []
        self.headline.setAccessibleName("Verdict")
        self._every = check_box("Every leg", "List each leg's line, and not only the tightest of each kind")
        self._every.clicked.connect(self._choose_lines)
        self._table = table = Table("Requirement lines")
        table.set_columns(_HEADINGS, _MEANINGS)
        table.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Interactive)
        table.horizontalHeader().setStretchLastSection(True)
        for index in (_TITLE, _RESULT, _REMARK):
            if heading := table.horizontalHeaderItem(index):
                heading.setTextAlignment(_LEFT)
        table.itemSelectionChanged.connect(self._show_selected)
        stack(self.body, table)
        top = row(self.headline, self.again, self._every)
        top.setStretch(0, 1)
        layout = column(self, top, self.body, self.nothing)
        layout.setContentsMargins(6, 4, 6, 4)
        layout.setStretchFactor(self.body, 1)
        self.body.hide()
        self.follower.changed.connect(lambda: self._every.setVisible(self.body.isVisibleTo(self)))
        theme.changed.connect(self.redraw)

    def show_check(self, found: Check) -> None:
        machine, table, colours = self.document.machine, self._table, theme.colours
        self.headline.setText(summary(found))
        set_role(self.headline, "good" if found.passed else "danger")
        self._every.setChecked(every := self.document.setting(NAME, "every_leg", False))
        self._lines = sorted((found.lines if every else found.tightest).values(), key=_order)
        table.set_rows([[*line_cells(line), _remark(machine, line)] for line in self._lines])
        for r, line in enumerate(self._lines):
            table.colour_cell(r, _RESULT, colours.good if line.passed else colours.danger)
            table.colour_cell(r, _SPARE, colours.text if line.passed else colours.danger)
            table.colour_cell(r, _REMARK, colours.muted)
            for item in filter(None, (table.item(r, c) for c in (_TITLE, _RESULT, _REMARK))):
                item.setTextAlignment(_LEFT)
                item.setToolTip(tooltip(_story(machine, line)))
        for index in range(_REMARK):
            table.resizeColumnToContents(index)

    def _choose_lines(self, every: bool) -> None:
        self.document.remember(NAME, every_leg=every)
        self.document.end_playback()
        self.redraw()

    def _show_selected(self) -> None:
        if self.found and (selected := self._table.selectedIndexes()):
            line = self._lines[selected[0].row()]
            self.show_worst(line.worst, _story(self.document.machine, line), failed=not line.passed, leg=line.leg)


def _order(line: Line) -> tuple[bool, bool]:
    """Failures first, led by those that spoil every figure. Of the rest, those with figures lead."""
    return line.passed, line.passed == bool(line.words)
