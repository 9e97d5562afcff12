"""The usual tolerances, and how the study is checked and mapped."""

from collections.abc import Sequence
from functools import partial

import numpy as np
from PySide6.QtWidgets import QWidget

from kinematics.analysis.tolerance.sources import Source
from kinematics.analysis.tolerance.study import USUAL_ANGLE, usual_length
from kinematics.basics.arrays import Array
from kinematics.basics.units import Kind
from ui.document import Document
from ui.studies.tolerance import NAME
from ui.widgets.basics import Choice, form, row, stack
from ui.widgets.numbers import NumberBox
from ui.widgets.slice_map import slice_choices

_SAMPLES, _USUAL_SAMPLES = (0, 200, 1000, 5000), 200


def own_tolerances(document: Document) -> dict[str, float]:
    """Those typed for single sources, by name and in the design's units."""
    return {name: own for name, own in document.setting(NAME, "own", {}).items() if isinstance(own, int | float)}


class ToleranceForm(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self._usual = {kind: NumberBox(f"Tolerance on {kind}s") for kind in Kind}
        for kind, box in self._usual.items():
            box.setToolTip(f"The default tolerance: ± on every {kind} that has none of its own below")
            box.setMinimum(0)
            box.setButtonSymbols(NumberBox.ButtonSymbols.NoButtons)
            box.valueChanged.connect(partial(self._set_usual, kind))
        self._samples = Choice("Random builds", meaning="Monte Carlo samples, each solved exactly as a check")
        self._samples.activated.connect(lambda _: document.configure(NAME, samples=self.samples()))
        self._axes = Choice("Error map", meaning="The slice of the workspace over which the error is mapped")
        self._axes.activated.connect(lambda _: document.configure(NAME, axes=self.axes()))
        usual = row(*self._usual.values())
        stack(self, form(("Default ±", usual), ("Check with", self._samples), ("Map over", self._axes)))

    def samples(self) -> int:
        return int(self._samples.currentData())

    def axes(self) -> list[str]:
        return str(self._axes.currentData()).split()

    def tolerances(self, sources: Sequence[Source]) -> Array:
        """Each source's own or else the usual, in the library's units."""
        own = own_tolerances(self._document)
        usual = {None: 0.0} | {kind: box.value() for kind, box in self._usual.items()}
        written = np.array([own.get(source.name, usual[source.kind]) for source in sources])
        tolerances: Array = written * self._document.machine.units.scales(sources)
        return tolerances

    def show_settings(self) -> None:
        document, family, units = self._document, self._document.machine.family, self._document.machine.units
        for kind, default in ((Kind.LENGTH, usual_length(family.size)), (Kind.ANGLE, USUAL_ANGLE)):
            box, written = self._usual[kind], float(f"{default / units.scale(kind):.3g}")
            box.setSuffix(units.suffix(kind))
            box.setSingleStep(written / 2)
            box.show_value(document.setting(NAME, kind.value, written))
        samples = document.setting(NAME, "samples", _USUAL_SAMPLES)
        self._samples.offer({count: f"{count or 'no'} random builds" for count in _SAMPLES}, samples)
        self._axes.offer(slice_choices(family), " ".join(map(str, document.setting(NAME, "axes", []))))

    def _set_usual(self, kind: Kind, value: float) -> None:
        self._document.configure(NAME, **{kind.value: value})
