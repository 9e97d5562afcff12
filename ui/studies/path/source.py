"""What the editors of all kinds of path have in common."""

from collections.abc import Callable
from typing import Any, ClassVar, TypeAlias

import numpy as np
from PySide6.QtCore import Signal
from PySide6.QtWidgets import QLayout, QWidget

from kinematics import Configuration, DesignError, Machine
from kinematics.analysis.paths import Motion, PosePath, Replay, run_path
from kinematics.analysis.paths.required import sampled_table
from kinematics.analysis.paths.sources import STEP
from kinematics.analysis.result import Progress
from kinematics.basics.arrays import Array
from kinematics.model.limits import angular
from kinematics.model.schema import LARGEST
from ui.document import Document
from ui.widgets.basics import stack
from ui.widgets.numbers import NumberBox

NAME = "path"
_SMALL_SHIFT = 1 / 28  # of the machine's size
_SMALL_SHARE = 0.1  # of a travel that is too short for the usual move
_SMALL_TURN, _CRANK_TURN = np.radians([5, 20])
Work: TypeAlias = Callable[[Progress], Motion | Replay]
PathWork: TypeAlias = Callable[[Progress], PosePath]
TableWork: TypeAlias = Callable[[Progress], dict[str, Any]]


class Source(QWidget):
    """One way to make a path. Its settings are kept in the design's units, under keys that start with `key`."""

    key: ClassVar[str]
    title: ClassVar[str]

    edited = Signal()
    chosen = Signal()  # the user has picked something that should be run at once

    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document = document
        self._boxes: dict[str, tuple[NumberBox, Callable[[], float]]] = {}

    def applies(self) -> bool:
        return True

    def ready(self) -> bool:
        """Whether `work` has all that it needs without asking."""
        return True

    def path(self, start: Configuration) -> PathWork | None:
        """How a worker makes the path, from the present settings. None if the user has backed out."""
        raise NotImplementedError

    def work(self, start: Configuration) -> Work | None:
        """How a worker runs it."""
        path, through = self.path(start), self.document.setting(NAME, "through", False)
        if path is None:
            return None
        return lambda progress: run_path(
            start.machine, path(progress), start=start, through_singularities=through, progress=progress
        )

    def required(self, start: Configuration) -> TableWork | None:
        """How a worker writes it as one of the design's required paths."""
        path, home = self.path(start), self.home()
        return None if path is None else lambda progress: sampled_table(home, path(progress))

    def refresh(self) -> None:
        """Show the document's settings."""
        for name, (box, _) in self._boxes.items():
            box.show_value(self.number(name))

    def lay_out(self, *items: QWidget | QLayout) -> None:
        stack(self, *items)

    def setting(self, name: str, default: Any) -> Any:
        return self.document.setting(NAME, f"{self.key}_{name}", default)

    def store(self, **values: Any) -> None:
        self.document.configure(NAME, **{f"{self.key}_{name}": value for name, value in values.items()})
        self.refresh()
        self.edited.emit()

    def refuse(self, message: str) -> None:
        """Put back what was there before an entry, and say why."""
        self.refresh()
        self.document.notify(message)

    def table(self, name: str, default: Array, *, any_rows: bool = False) -> Array:
        """A stored array, or the default if there is none that fits this machine."""
        try:
            values = np.array(self.setting(name, []), dtype=float)
        except (TypeError, ValueError):
            return default
        fits = values.shape[1:] == default.shape[1:] if any_rows else values.shape == default.shape
        return values if fits and values.size and (np.abs(values) <= LARGEST).all() else default

    def box(self, name: str, title: str, meaning: str, default: Callable[[], float], suffix: str = "") -> NumberBox:
        """A field for a number that is not negative, tied to a setting."""
        box = NumberBox(title, suffix)
        box.setToolTip(meaning)
        box.setMinimum(0)
        box.valueChanged.connect(lambda value: self.store(**{name: value}))
        self._boxes[name] = box, default
        return box

    def step_box(self) -> NumberBox:
        box = self.box("step", "Time step", "The time between rows of the exported table", lambda: STEP, " s")
        box.setSingleStep(0.001)
        return box

    def number(self, name: str) -> float:
        return float(self.setting(name, float(self._boxes[name][1]())))

    def home(self) -> Configuration:
        """Home, or the present configuration of a design that has none."""
        try:
            return self.document.machine.home
        except DesignError:
            return self.document.configuration


def written(c: Configuration) -> Array:
    """The pose in the design's units, to as many places as the window shows."""
    digits = map(c.machine.digits, c.machine.family.pose)
    return np.array([each.rounded(value) for each, value in zip(digits, c.pose, strict=True)])


def round_figure(value: float) -> float:
    return float(f"{value:.1g}")


def small_moves(machine: Machine) -> Array:
    """For each pose coordinate, in the design's units, a move that is plain to see and that most machines can make."""
    units, family = machine.units, machine.family
    turn = _SMALL_TURN if len(family.pose) > 1 else _CRANK_TURN
    sizes = np.where(angular(family.pose), turn, _SMALL_SHIFT * family.size)
    travels = np.array([machine.travel(each) for each in family.pose])
    sizes = np.where(sizes > travels / 2, _SMALL_SHARE * travels, sizes)
    return np.array([round_figure(size) for size in sizes / units.scales(family.pose)])
