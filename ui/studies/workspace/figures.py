"""A workspace in numbers: its size, what fits in it, and its extent along each axis."""

from PySide6.QtWidgets import QWidget

from kinematics import Machine
from kinematics.analysis.workspace import Workspace, wording
from kinematics.model.limits import ON_LIMIT
from ui.widgets.basics import label, stack
from ui.widgets.tables import FittedTable


class Figures(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self._headline, self._fits = label(role="figure", wrap=True), label(wrap=True)
        self._headline.setAccessibleName("Size of the workspace")
        self._fits.setAccessibleName("What fits in the workspace")
        self._conditions = label(role="muted", wrap=True)
        self._conditions.setAccessibleName("What the scan kept fixed")
        self._extent = FittedTable("Extent of the workspace")
        self._extent.set_columns(("From", "To", "Extent"))
        self._caution = label(role="warning", wrap=True)
        stack(self, self._headline, self._conditions, self._fits, self._extent, self._caution)

    def show_workspace(self, workspace: Workspace | None, machine: Machine) -> None:
        if workspace:
            units = machine.units
            self._headline.setText(wording.headline(workspace, units))
            self._conditions.setText(wording.conditions(workspace, machine))
            self._conditions.setVisible(bool(self._conditions.text()))
            fits = "\n".join(f"{name}: {value}" for name, value in wording.figures(workspace, units).items())
            self._fits.setText(fits or f"Preview, on a grid of {workspace.grid}.")
            ends = zip(workspace.axes, workspace.lower, workspace.upper, strict=True)
            self._extent.set_row_names([units.heading(axis) for axis in workspace.axes])
            self._extent.set_rows(
                [
                    [machine.digits(axis).known_to(ON_LIMIT).number(v) for v in (low, high, high - low)]
                    for axis, low, high in ends
                ]
            )
            self._extent.fit_height()
            singular = wording.caution(workspace, "“Stop at singularities”")
            self._caution.setText(
                f"{singular} {wording.slack_caution(workspace, machine, '“Hold the weight”')}".strip()
            )
            self._caution.setVisible(bool(self._caution.text()))
        self.setVisible(workspace is not None)
