"""Choosing poses to measure, and saving them as a table to fill in."""

from PySide6.QtWidgets import QWidget

from kinematics.analysis.calibration import suggest_poses, wording
from kinematics.analysis.calibration.columns import Sort, measurable, whole_pose
from kinematics.analysis.calibration.pose_selection import MOST_POSES, Suggestion
from ui import dialogs
from ui.document import Document
from ui.studies.calibrate import NAME
from ui.studies.calibrate.unknowns import UnknownsForm
from ui.widgets.basics import Choice, button, form, label, row, stack
from ui.widgets.numbers import NumberBox
from ui.widgets.stopping import CancelOrClear

_USUAL_COUNT = 40
_INVITATION = "Get the drive readings that tell most about what is to be fitted, within the limits."


class PlanningForm(QWidget):
    def __init__(self, document: Document, unknowns: UnknownsForm) -> None:
        super().__init__()
        self._document, self._unknowns = document, unknowns
        self._count = NumberBox("Number of poses", places=0)
        self._count.setToolTip("Take at least twice as many measurements as there are values to fit")
        self._count.setRange(1, MOST_POSES)
        self._count.valueChanged.connect(lambda count: document.configure(NAME, count=round(count)))
        self._measure = Choice("To be measured", meaning="What the instrument will give at each pose")
        self._measure.activated.connect(lambda _: document.configure(NAME, measure=self._measure.currentData()))
        self._outcome = label(_INVITATION, "muted", wrap=True)
        self._outcome.setAccessibleName("Observability")
        suggest = button("Suggest poses…", "Choose the poses, and save them as a table", self._suggest, primary=True)
        fields = form(("Measure", self._measure), ("Poses", self._count))
        stack(self, fields, row(suggest, CancelOrClear(document, NAME)), self._outcome)

    def show_settings(self) -> None:
        machine = self._document.machine
        columns = [each for each in measurable(machine) if each.sort is not Sort.DRIVE]
        whole = whole_pose(machine)
        sets = [whole, *([each for each in whole if each.sort is sort] for sort in (Sort.POSITION, Sort.ORIENTATION))]
        names = (", ".join(each.name for each in some) for some in (*sets, *([each] for each in columns)) if some)
        self._measure.offer({each: each for each in names}, self._document.setting(NAME, "measure", ""))
        self._count.show_value(self._document.setting(NAME, "count", _USUAL_COUNT))
        self._outcome.setText(_INVITATION)

    def _suggest(self) -> None:
        machine, count, measure = self._document.machine, round(self._count.value()), self._measure.currentData()
        fit, instrument, target = self._unknowns.fit(), *map(self._unknowns.is_on, ("instrument", "target"))
        self._document.jobs.start(
            f"{NAME}.poses",
            lambda job: suggest_poses(
                machine, count, measure.split(", "), fit, instrument=instrument, target=target, progress=job.progress
            ),
            self._save,
            "Choosing poses",
        )

    def _save(self, found: Suggestion) -> None:
        self._outcome.setText(wording.suggestion_text(found))
        dialogs.save_file(
            self, "Save the poses to measure", f"{found.machine.name} poses", "Tables (*.csv)", found.save
        )
