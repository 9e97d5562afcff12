"""The controls that say which workspace to scan."""

from functools import partial
from typing import NamedTuple

import numpy as np
from PySide6.QtWidgets import QGridLayout, QVBoxLayout, QWidget

from kinematics import Configuration
from kinematics.analysis.workspace import Scope
from kinematics.analysis.workspace.scope import (
    POSITION,
    axis_choices,
    default_axes,
    has_workspace,
    may_fail_to_hold,
    tilts_to_reach,
)
from kinematics.basics.margin_grades import RULE
from kinematics.basics.units import Kind
from kinematics.model.family import Coordinate
from ui.document import Document
from ui.studies.workspace.limit_switches import ignored_keys, limit_switch, limited_sets
from ui.studies.workspace.settings import NAME, Switch
from ui.widgets.basics import Choice, form, label, row, stack
from ui.widgets.numbers import NumberBox

_FIXED, _SOME, _EVERY = "fixed", "some", "every"
_TILT_RANGE = np.radians(10)


class _Kind(NamedTuple):
    text: str
    axes: tuple[str, ...]
    others: str = _FIXED


def _kinds(c: Configuration) -> list[_Kind]:
    family, usual = c.machine.family, default_axes(c)
    names = tuple(coordinate.name for coordinate in family.pose)
    angles = tuple(coordinate.name for coordinate in family.pose if coordinate.kind is Kind.ANGLE)[:3]
    kinds = []
    if tilts_to_reach(family, usual):
        kinds.append(_Kind("Position, with any tilt", usual))
    elif set(usual) <= set(POSITION):
        kinds.append(_Kind("Position, at this orientation" if angles else "Position", usual))
        if angles:
            kinds += [
                _Kind("Reachable: some orientation", usual, _SOME),
                _Kind("Total: every orientation", usual, _EVERY),
            ]
    if len(names) <= 3 and set(names) not in (set(angles), {name for name in names if name in POSITION}):
        kinds.append(_Kind("Every pose coordinate", names))
    if len(angles) >= 2:
        kinds.append(_Kind("Orientation" if angles == names else "Orientation, at this position", angles))
    return kinds or [_Kind("The first three coordinates", usual)]


def _clear(layout: QGridLayout | QVBoxLayout) -> None:
    while item := layout.takeAt(0):
        if widget := item.widget():
            widget.hide()
            widget.deleteLater()


class Question(QWidget):
    """The kind, its axes and its ranges. `limits` is a second widget, to be placed further down."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self._kind = Choice("Kind", meaning="What to scan. Coordinates that are not scanned stay as they are now")
        self._kind.activated.connect(self._choose_kind)
        self._axes = [
            Choice(f"{place} axis", meaning="A coordinate to scan. Two give an area, and three a volume")
            for place in ("First", "Second", "Third")
        ]
        for place, axis in enumerate(self._axes):
            axis.setMinimumWidth(40)
            axis.activated.connect(lambda _, place=place: self._choose_axis(place))
        self._ranges = QGridLayout()
        self._ranges.setVerticalSpacing(3)
        stack(self, form(("Kind", self._kind), ("Axes", row(*self._axes))), self._ranges)

        self._margin = NumberBox("Least margin", places=3)
        self._margin.setToolTip(f"Leave out poses whose forward margin is below this. 0 keeps them all.\n{RULE}")
        self._margin.setRange(0, 0.999)
        self._margin.setSingleStep(0.01)
        self._margin.valueChanged.connect(lambda value: document.configure(NAME, least_margin=value))
        self._regular = Switch(
            document,
            "singularity_free",
            "Stop at singularities",
            "Keep only the part that the present pose reaches without crossing a singularity",
        )
        self._holding = Switch(
            document,
            "holding",
            "Hold the weight",
            "Keep only the poses in which it holds its weight at rest, with taut cables and within its force limits",
        )
        self._groups, self.limits = QVBoxLayout(), QWidget()
        stack(self.limits, self._groups, self._holding, self._regular, form(("Least margin", self._margin)))
        self._offered: list[_Kind] = []
        self._choices: dict[str, Coordinate] = {}
        self._built_for: object = None
        document.machine_changed.connect(self._adapt)
        document.opened.connect(self.show_settings)
        self._adapt()

    def scope(self) -> Scope:
        document, others = self._document, self._others()
        return Scope(
            axes=self._chosen_axes(),
            ranges={coordinate.name: self._range(coordinate) for coordinate in self._ranged()},
            total=others == _EVERY and bool(self._ranged()),
            least_margin=self._margin.value(),
            singularity_free=self._regular.isChecked(),
            ignore=ignored_keys(document),
            holding=self._holding.isChecked() and may_fail_to_hold(document.machine),
        )

    def _chosen_axes(self) -> tuple[str, ...]:
        names = [name for name in self._document.setting(NAME, "axes", []) if str(name) in self._choices]
        return tuple(names[:3]) if len(names) >= 2 else self._offered[0].axes

    def _others(self) -> str:
        others: str = self._document.setting(NAME, "others", _FIXED)
        return others

    def _ranged(self) -> list[Coordinate]:
        family, axes = self._document.machine.family, self._chosen_axes()
        if self._others() not in (_SOME, _EVERY) or tilts_to_reach(family, axes):
            return []
        return [coordinate for coordinate in family.pose if coordinate.name not in axes]

    def _range(self, coordinate: Coordinate) -> tuple[float, float]:
        """By default, a little either side of the present pose for an angle, and no range at all for a length."""
        c, half = self._document.configuration, _TILT_RANGE if coordinate.kind is Kind.ANGLE else 0.0
        middle = float(c.pose[c.machine.family.pose.index(coordinate)])
        low = self._document.setting(NAME, f"from_{coordinate.name}", middle - half)
        return low, self._document.setting(NAME, f"to_{coordinate.name}", middle + half)

    def _choose_kind(self, index: int) -> None:
        kind = self._offered[index] if index < len(self._offered) else _Kind("", self._chosen_axes())
        self._document.configure(NAME, axes=list(kind.axes), others=kind.others)
        self.show_settings()

    def _choose_axis(self, changed: int) -> None:
        """Choosing a coordinate that another axis has makes the two change places."""
        before, names = [*self._chosen_axes(), None][:3], [axis.currentData() for axis in self._axes]
        names = [before[changed] if name == names[changed] and k != changed else name for k, name in enumerate(names)]
        if len(axes := [name for name in names if name]) >= 2:
            self._document.configure(NAME, axes=axes)
        self.show_settings()

    def _set_end(self, key: str, scale: float, value: float) -> None:
        """The other ends are entered with it, since their defaults depend on the pose."""
        self._document.configure(NAME, **self._ends() | {key: value * scale})

    def _ends(self) -> dict[str, float]:
        return {
            f"{end}_{coordinate.name}": value
            for coordinate in self._ranged()
            for end, value in zip(("from", "to"), self._range(coordinate), strict=True)
        }

    def _adapt(self) -> None:
        """Edits of the geometry come at every step of a drag, and seldom change these controls."""
        machine = self._document.machine
        shape = machine.family.pose, machine.units, limited_sets(machine), may_fail_to_hold(machine)
        if shape != self._built_for:
            self._built_for = shape
            self.show_settings()

    def show_settings(self) -> None:
        document = self._document
        if not has_workspace(document.machine):
            return
        self._offered, self._choices = _kinds(document.configuration), axis_choices(document.configuration)
        axes, others = self._chosen_axes(), self._others()
        matches = [k for k, kind in enumerate(self._offered) if set(kind.axes) == set(axes) and kind.others == others]
        other = {_SOME: "Reachable, on chosen axes", _EVERY: "Total, on chosen axes"}.get(others, "Chosen axes")
        self._kind.clear()
        self._kind.addItems([kind.text for kind in self._offered] + [other] * (not matches))
        self._kind.setCurrentIndex(matches[0] if matches else len(self._offered))
        for place, box in enumerate(self._axes):
            box.clear()
            for name, coordinate in self._choices.items():
                box.addItem(coordinate.symbol, name)
            if place == 2:
                box.addItem("none", None)
            box.setCurrentIndex(box.findData(axes[place]) if place < len(axes) else box.count() - 1)
        self._show_ranges()
        self._margin.show_value(document.setting(NAME, "least_margin", 0.0))
        self._holding.setVisible(may_fail_to_hold(document.machine))
        _clear(self._groups)
        for each in limited_sets(document.machine):
            self._groups.addWidget(limit_switch(document, each))

    def _show_ranges(self) -> None:
        _clear(self._ranges)
        self._document.remember(NAME, **self._ends())  # so that they stay as shown when the machine moves
        units = self._document.machine.units
        for line, coordinate in enumerate(self._ranged()):
            self._ranges.addWidget(label(coordinate.symbol), line, 0)
            for place, (end, value) in enumerate(zip(("from", "to"), self._range(coordinate), strict=True)):
                scale = units.scale(coordinate.kind)
                box = NumberBox(f"{coordinate.name} {end}", units.suffix(coordinate.kind))
                box.setToolTip(f"One end of the range of {coordinate.meaning}. Make both the same to fix it")
                box.show_value(value / scale)
                box.valueChanged.connect(partial(self._set_end, f"{end}_{coordinate.name}", scale))
                self._ranges.addWidget(box, line, place + 1)
                self._ranges.setColumnStretch(place + 1, 1)
