"""What the tables of a check have in common: a line above them, and the worst pose of the figure that is clicked."""

from PySide6.QtWidgets import QWidget

from kinematics.analysis.requirements import Check, Worst
from ui.document import Document, Tone
from ui.studies.check.following import Follower
from ui.widgets.basics import button, hint, label, set_role
from ui.widgets.tables import Table

_WORST_POSE = "Worst pose"


class Answer(QWidget):
    """A subclass lays out `headline`, `again`, `nothing` and its `body`, and fills in `show_check`.

    While a check is under way the last one stays, greyed, so that the rows do not jump at every edit.
    """

    def __init__(self, document: Document, panel: QWidget, invitation: str) -> None:
        super().__init__()
        self.document, self.follower = document, Follower(document, panel, self)
        self.found: Check | None = None
        self.headline, self.nothing, self.body = label(wrap=True), hint(invitation), QWidget()
        self.again = button("Check again", "Search the required poses for the worst cases", self.follower.run)
        self.follower.changed.connect(self._follow)
        document.frame_changed.connect(self._follow_frame)

    def show_check(self, found: Check) -> None:
        raise NotImplementedError

    def redraw(self) -> None:
        if self.found and self.found is self.follower.result:
            for table in self.findChildren(Table):
                table.selectionModel().clear()  # or Qt would select the neighbour of a cell that goes
            self.show_check(self.found)

    def show_worst(self, worst: Worst, text: str, *, failed: bool = False, leg: int | None = None) -> None:
        """The sliders stay where they are, since the pose may be singular or beyond the limits."""
        if self.found is self.follower.result:
            self.document.show_frame(worst.configuration(self.document.machine), _WORST_POSE)
            legs = (leg,) if failed and leg is not None else ()
            self.document.notify(text, Tone.WARNING if failed else Tone.INFO, legs)

    def _follow(self) -> None:
        follower, found = self.follower, self.follower.result
        is_new, wanted = found is not self.found, bool(found or follower.has_sheet)
        self.found = found
        self.nothing.setVisible(not wanted)
        self.headline.setVisible(wanted)
        self.again.setVisible(wanted and not (found or follower.working))
        self.body.setEnabled(found is not None)
        if found or not (wanted and follower.working):
            self.body.setVisible(found is not None)
        if found is None:
            self.headline.setText(follower.excuse)
            set_role(self.headline, "muted")
        elif is_new:
            self.redraw()

    def _follow_frame(self) -> None:
        if self.document.frame is None:
            for table in self.findChildren(Table):
                table.clearSelection()
