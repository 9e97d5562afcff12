"""The table of what a run asks of each drive."""

from PySide6.QtWidgets import QWidget

from kinematics.analysis.assumptions import with_caveat
from kinematics.analysis.drive_summary import DriveSummary
from ui.widgets.basics import label, sentence, stack
from ui.widgets.tables import FittedTable

_SMALLER = 0.9  # its type, so that six columns fit a panel


class DriveTable(QWidget):
    """Each drive's range, peak speed, peak and RMS force, and peak power. It is hidden while there are none."""

    def __init__(self) -> None:
        super().__init__()
        self._heading, self._remark = label(role="heading", wrap=True), label(role="muted", wrap=True)
        self._table = FittedTable("Drive summary")
        font = self._table.font()
        font.setPointSizeF(_SMALLER * self._table.fontInfo().pointSizeF())
        for part in (self._table, self._table.horizontalHeader(), self._table.verticalHeader()):
            part.setFont(font)
        stack(self, self._heading, self._table, self._remark).setSpacing(2)

    def show_summary(self, summary: DriveSummary | None) -> None:
        self.setVisible(summary is not None)
        if summary is None:
            return
        drives, columns = summary.machine.family.drives, summary.columns()
        self._heading.setText(with_caveat("Drives" if len(drives) > 1 else "Drive", summary.caveat))
        headings = [each.heading.replace(" ", "\n") for each in columns]
        self._table.caveat = summary.caveat
        self._table.set_columns(headings, [each.meaning for each in columns])
        self._table.set_row_names([drive.symbol for drive in drives], [sentence(drive.meaning) for drive in drives])
        self._table.set_rows(list(zip(*(each.cells for each in columns), strict=True)))
        self._table.fit_height()
        self._remark.setText(summary.remark)
        self._remark.setVisible(bool(summary.remark))
