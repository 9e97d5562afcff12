"""The usual tolerances, and how the study is checked and mapped."""

from functools import partial

from PySide6.QtWidgets import QWidget

from kinematics.analysis.tolerance.sources import DEFAULT_KINDS, USUAL_ANGLE, usual_length
from kinematics.basics.units import Kind
from ui.document import Document
from ui.studies.tolerance import NAME
from ui.widgets.basics import Choice, form, row, stack
from ui.widgets.numbers import NumberBox
from ui.widgets.slice_map import slice_choices

_SAMPLES, _USUAL_SAMPLES = (0, 200, 1000, 5000), 200
_BOXES = {
    "length": ("Tolerance on lengths", "± on every joint's place, link's length and linear drive"),
    "angle": ("Tolerance on angles", "± on every joint's axis and rotary drive"),
    "play": ("Play in the joints", "The radial clearance of every joint"),
    "backlash": ("Backlash of linear drives", "The whole lost motion of every linear drive"),
    "backlash_angle": ("Backlash of rotary drives", "The whole lost motion of every rotary drive"),
}


def own_tolerances(document: Document) -> dict[str, float]:
    """Those typed for single sources, by name and in the design's units."""
    return {name: own for name, own in document.setting(NAME, "own", {}).items() if isinstance(own, int | float)}


class ToleranceForm(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self._usual = {key: NumberBox(name) for key, (name, _) in _BOXES.items()}
        for key, box in self._usual.items():
            box.setToolTip(f"{_BOXES[key][1]} that has no value of its own below")
            box.setMinimum(0)
            box.setButtonSymbols(NumberBox.ButtonSymbols.NoButtons)
            box.valueChanged.connect(partial(self._set_usual, key))
        self._samples = Choice("Random builds", meaning="Monte Carlo samples, each solved exactly as a check")
        self._samples.activated.connect(lambda _: document.configure(NAME, samples=self.samples()))
        self._axes = Choice("Error map", meaning="The slice of the workspace over which the error is mapped")
        self._axes.activated.connect(lambda _: document.configure(NAME, axes=self.axes()))
        length, angle, play, *backlash = self._usual.values()
        usual = ("Default ±", row(length, angle)), ("Joint play", play), ("Backlash", row(*backlash))
        stack(self, form(*usual, ("Check with", self._samples), ("Map over", self._axes)))

    def samples(self) -> int:
        return int(self._samples.currentData())

    def axes(self) -> list[str]:
        return str(self._axes.currentData()).split()

    def show_settings(self) -> None:
        document, family, units = self._document, self._document.machine.family, self._document.machine.units
        usual = {Kind.LENGTH: usual_length(document.machine), Kind.ANGLE: USUAL_ANGLE}
        for key, kind in DEFAULT_KINDS.items():
            box, written = self._usual[key], float(f"{usual[kind] / units.scale(kind):.3g}")
            box.setSuffix(units.suffix(kind))
            box.setSingleStep(written / 2)
            box.show_value(document.setting(NAME, key, written if key == kind.value else 0.0))
            if key.startswith("backlash"):
                box.setVisible(any(drive.kind is kind for drive in family.drives))
        samples = document.setting(NAME, "samples", _USUAL_SAMPLES)
        self._samples.offer({count: f"{count or 'no'} random builds" for count in _SAMPLES}, samples)
        self._axes.offer(slice_choices(family), " ".join(map(str, document.setting(NAME, "axes", []))))

    def _set_usual(self, key: str, value: float) -> None:
        self._document.configure(NAME, **{key: value})
