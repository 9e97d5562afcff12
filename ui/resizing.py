"""Changes to a design as a whole: scaling it, and centring its home."""

from PySide6.QtWidgets import QDialog, QDialogButtonBox, QWidget

from kinematics import DesignError, Machine, NoAnswer
from kinematics.basics.digits import entry
from kinematics.machine.centring import centred
from kinematics.machine.form_wording import in_words_of_form
from ui.document import Document, Tone
from ui.widgets.basics import button, column, form, label, row
from ui.widgets.numbers import NumberBox

_FACTORS = 1e-6, 1e6  # from metres to microns, and back
_SCALED = "Every length is scaled: dimensions, parameters, ranges, home, tool and work frames, and centres of mass."
_NOT_SCALED = (
    "Angles, masses, inertias, loads and gravity are not. Nor are the limits on rate, acceleration and force, "
    "or what is entered in the studies."
)
_DIALOG_WIDTH = 24  # in lines of text


class ScaleDialog(QDialog):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Scale the design")
        self.factor = NumberBox("Scale factor", " ×")
        self.factor.setToolTip("2 makes the machine twice as large, and 0.5 half as large")
        self.factor.setRange(*_FACTORS)
        self.factor.setSingleStep(0.5)
        self.factor.setValue(2)
        self.factor.selectAll()
        answers = QDialogButtonBox(QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel)
        answers.accepted.connect(self.accept)
        answers.rejected.connect(self.reject)
        notes = label(_SCALED, wrap=True), label(_NOT_SCALED, "muted", wrap=True)
        column(self, form(("Factor", self.factor)), *notes, answers).setSpacing(10)
        self.setMinimumWidth(_DIALOG_WIDTH * self.fontMetrics().height())


def can_resize(document: Document) -> bool:
    """Both changes start from the last valid machine, and so would lose the values that wait."""
    return document.draft is None


def scale_design(document: Document, parent: QWidget) -> None:
    """Ask for a factor. The larger machine is shown at its home."""
    from kinematics.machine.scaling import scaled  # it loads the general family, which would delay the start

    dialog = ScaleDialog(parent)
    accepted = dialog.exec()
    dialog.factor.interpretText()
    factor = dialog.factor.value()
    dialog.deleteLater()
    if not accepted or factor == 1:
        return
    try:
        home = Machine(scaled(document.machine, factor)).home
    except DesignError as error:
        document.notify(f"{in_words_of_form(error, document.machine)} The design was not scaled.")
        return
    document.go_to(home, "Scale the design")
    document.homed.emit()
    document.fit_wanted.emit()
    document.notify(f"Every length is scaled by {entry(factor)}. {_NOT_SCALED}", Tone.INFO)


def centre_home(document: Document) -> None:
    try:
        home, remark = centred(document.machine)
    except (DesignError, NoAnswer) as error:
        document.notify(document.design.without_origin(error))
        return
    document.go_to(home, "Centre home")
    document.homed.emit()
    document.notify(remark, Tone.INFO)


class ResizingButtons(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        scale = button("Scale the design…", "Multiply every length by one factor", lambda: scale_design(document, self))
        centre = button("Centre home", "Put home where every drive is at mid-stroke", lambda: centre_home(document))
        column(self, row(scale, centre)).setContentsMargins(10, 4, 10, 6)
        document.draft_changed.connect(lambda: self.setEnabled(can_resize(document)))
