"""The shopping list: one rating for like drives and like joints, with every part's under the viewport."""

from PySide6.QtGui import QGuiApplication, QHideEvent, QShowEvent
from PySide6.QtWidgets import QWidget

from kinematics.analysis.assumptions import with_caveat
from kinematics.analysis.requirements import Check
from kinematics.analysis.requirements.mounting import can_mount, least_swing_changes
from kinematics.analysis.requirements.shopping import drive_ratings, joint_ratings, motion_caveat, shopping_table
from kinematics.analysis.requirements.wording import summary
from kinematics.model.family import Changes
from kinematics.text.tables import write_table
from ui import dialogs
from ui.document import Document, Tone
from ui.studies import StudyPanel
from ui.studies.sizing import NAME
from ui.studies.sizing.parts import PartTables
from ui.studies.sizing.scene import mounting_items
from ui.theme import theme
from ui.widgets.basics import button, column, label, row, sentence, set_role, stack
from ui.widgets.tables import FittedTable

_MOUNTED = "Swings are either way from the best mounting."
_MOUNT = "Tilt the cones that limit the ball joints to the axes that are drawn"
_CANNOT_MOUNT = "This design has no cone of its own to tilt. In the Builder, give a ball joint or a rod end one"


class SizingPanel(StudyPanel):
    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.plots = self._parts = PartTables(document, self)
        self._verdict, self._notes = label(wrap=True), label(role="warning", wrap=True)
        self._verdict.setAccessibleName("Verdict of the check")
        self._of_drives, self._of_joints = label(role="heading", wrap=True), label(role="heading", wrap=True)
        self._drives, self._joints = FittedTable("Drives to buy"), FittedTable("Joints to buy")
        self._joints.verticalHeader().setDefaultSectionSize(2 * self.fontMetrics().height() + 6)
        self._mount = button("Mount for least swing", _MOUNT, self._mount_cones)
        copy = button("Copy", "Copy every drive's and joint's needs, for a spreadsheet", self._copy)
        save = button("Save CSV…", "Save every drive's and joint's needs", self._save)
        self._sheet = button("Requirements…", "Say what it must do", lambda: document.page_requested.emit("check"))
        self._list = QWidget()
        self._duty, self._mounted = label(role="muted", wrap=True), label(_MOUNTED, "muted", wrap=True)
        parts = self._of_drives, self._drives, self._duty, self._of_joints, self._joints, self._mounted
        stack(self._list, self._notes, *parts, row(self._mount, None), row(copy, save, None)).setSpacing(4)
        self._list.hide()
        column(self, self._verdict, row(self._sheet, None), self._list, None).setSpacing(2)
        self._parts.shown.connect(self._show_list)
        self._parts.follower.changed.connect(self._follow)
        for signal in (document.moved, document.frame_changed, theme.changed):
            signal.connect(self._draw)

    def run(self) -> None:
        self._parts.follower.run()
        self.plots_wanted.emit()

    def showEvent(self, event: QShowEvent) -> None:
        self._draw()
        if not event.spontaneous():
            self.plots_wanted.emit()

    def hideEvent(self, event: QHideEvent) -> None:
        if not event.spontaneous():
            self.document.set_layer(NAME, [])

    @property
    def _found(self) -> Check | None:
        return self._parts.follower.result

    def _follow(self) -> None:
        follower, found = self._parts.follower, self._found
        self._list.setVisible(not self._parts.body.isHidden())
        self._list.setEnabled(found is not None)
        self._sheet.setVisible(not (found or follower.has_sheet))
        if found:
            self._verdict.setText(summary(found))
            set_role(self._verdict, "good" if found.passed else "danger")
        else:
            self._verdict.setText(follower.excuse if follower.has_sheet else "Nothing is required of the machine yet.")
            set_role(self._verdict, "muted")

    def _show_list(self) -> None:
        machine, found = self.document.machine, self._found
        assert found is not None
        self._notes.setText("\n".join(found.notes))
        self._notes.setVisible(bool(found.notes))
        names, figures = drive_ratings(machine, found.needs)
        self._of_drives.setText(with_caveat("Drives to buy", found.needs.caveat))
        self._drives.caveat = found.needs.caveat
        self._drives.set_columns(names, ["The most that any of these needs"] * len(names))
        self._drives.set_row_names([each.heading for each in figures], [each.meaning for each in figures])
        self._drives.set_rows([each.cells for each in figures])
        self._drives.fit_height()
        assumed = motion_caveat(machine), f"the duty for RMS is {found.needs.duty}"
        self._duty.setText(" ".join(f"{sentence(each)}." for each in assumed if each))
        names, figures = joint_ratings(machine, list(found.joints.values()))
        self._of_joints.setText(with_caveat("Joints to buy", found.joint_caveat))
        self._joints.caveat = found.joint_caveat
        headings = [each.heading.replace(" (", "\n(") for each in figures]
        self._joints.set_columns(headings, [each.meaning for each in figures])
        self._joints.set_row_names([name.replace(" on ", "\non ", 1) for name in names])
        self._joints.set_rows(list(zip(*(each.cells for each in figures), strict=True)))
        self._joints.fit_height()
        for widget in (self._of_joints, self._joints, self._mounted):
            widget.setVisible(bool(names))
        self._mount.setVisible(any(joint.mounting for joint in found.joints.values()))
        self._mount.setEnabled(can_mount(machine))
        self._mount.setToolTip(_MOUNT if can_mount(machine) else _CANNOT_MOUNT)
        self._draw()

    def _draw(self) -> None:
        if self.isVisible():
            found, shown = self._found, self.document.shown
            self.document.set_layer(NAME, mounting_items(shown, found, self._parts.marked_joint) if found else [])

    def _mount_cones(self) -> None:
        if found := self._found:
            machine, jobs = self.document.machine, self.document.jobs
            jobs.start(NAME, lambda job: least_swing_changes(machine, found, job.progress), self._edit, "Mounting")

    def _edit(self, changes: Changes) -> None:
        if self.document.edit(changes, "Mount the joints for the least swing"):
            self.document.notify("The cones that limit the joints are now measured from these axes.", Tone.INFO)

    def _copy(self) -> None:
        if found := self._found:
            headings, rows = shopping_table(self.document.machine, found)
            texts = [[cell if isinstance(cell, str) else f"{cell:z.15g}" for cell in each] for each in rows]
            QGuiApplication.clipboard().setText("".join("\t".join(line) + "\n" for line in (headings, *texts)))
            self.document.notify(f"Copied {len(rows)} parts.", Tone.INFO)

    def _save(self) -> None:
        if found := self._found:
            table, name = shopping_table(self.document.machine, found), f"{self.document.name} sizing"
            dialogs.save_file(self, "Save the sizing", name, "CSV (*.csv)", lambda path: write_table(path, *table))


PANEL = SizingPanel
