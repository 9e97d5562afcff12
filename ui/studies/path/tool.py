"""The editor of a tool path over a surface of revolution."""

from collections.abc import Callable

import numpy as np
from PySide6.QtWidgets import QLayout, QWidget

from kinematics import Configuration, DesignError, NoAnswer
from kinematics.analysis.paths import PosePath, Surface, tool_path
from kinematics.analysis.paths.tool import AIMS, SHAPES, Aim, Shape, tool_freedoms
from kinematics.analysis.result import Progress
from kinematics.basics.units import Kind
from kinematics.machine.mechanism import unreached
from ui.document import Document
from ui.studies.path.source import Source, Work, round_figure
from ui.widgets.basics import Choice, button, form, label, row

_AIMS = ("Along the wall", "Normal to the wall", "Along the axis")


def _pair(first: QWidget, word: str, second: QWidget) -> QLayout:
    between = label(word)
    between.setFixedWidth(between.fontMetrics().horizontalAdvance("to"))
    return row(first, between, second)


class ToolPath(Source):
    key, title = "tool", "Tool path"

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self._aims = True
        self._shape = Choice("Surface", map(str.capitalize, SHAPES), "The surface of revolution that the tool winds up")
        self._shape.activated.connect(lambda index: self.store(shape=SHAPES[index]))
        self._aim = Choice("Tool direction", _AIMS, "Along the wall for printing, or normal to it for cutting")
        self._aim.activated.connect(lambda index: self.store(aim=AIMS[index]))
        self._bottom = self.box("bottom", "Bottom radius", "The radius at the bottom", self._share(0.035))
        self._top = self.box("top", "Top radius", "The radius at the top", self._share(0.05))
        self._height = self.box("height", "Height", "The surface's height", self._share(0.12))
        self._tilt = self.box("tilt", "Greatest tilt", "The most that the tool leans from the axis", self._usual_tilt)
        turns = self.box("turns", "Turns", "How often the path winds round", lambda: 6.0, " turns")
        duration = self.box("duration", "Duration", "How long the path lasts", lambda: 12.0, " s")
        here = button("Centre here", "Centre the surface on the tool as it is now, and along its axis", self._centre)
        self.lay_out(
            form(
                ("Surface", row(self._shape, here)),
                ("Radius", _pair(self._bottom, "to", self._top)),
                ("Height", _pair(self._height, "in", turns)),
                ("Tool", self._aim),
                ("Tilt up to", self._tilt),
                ("Duration", duration),
                ("Time step", self.step_box()),
            )
        )

    def applies(self) -> bool:
        try:
            places, self._aims = tool_freedoms(self.document.machine)
        except DesignError:
            return False
        return places

    def work(self, start: Configuration) -> Work:
        machine, shape, aim = start.machine, self._chosen_shape(), self._chosen_aim()
        scales = machine.units.scales(machine.family.pose)
        centre = self.table("centre", self.home().pose / scales) * scales
        bottom, top, height, tilt, turns, duration, step = map(
            self.number, ("bottom", "top", "height", "tilt", "turns", "duration", "step")
        )

        def path(progress: Progress) -> PosePath:
            about = start.at_pose(centre)
            if not about:
                verdict = unreached(start.machine.family)
                raise NoAnswer(f"The surface's centre {verdict}. Move the tool, and press Centre here.")
            return tool_path(
                machine,
                Surface(shape, bottom, top, height),
                turns=turns,
                duration=duration,
                aim=aim,
                most_tilt=tilt * machine.units.scale(Kind.ANGLE),
                start=about,
                step=step,
                progress=progress,
            )

        return self.running(start, path)

    def refresh(self) -> None:
        units = self.document.machine.units
        for box in (self._bottom, self._top, self._height):
            box.setSuffix(units.suffix(Kind.LENGTH))
            box.setSingleStep(self._share(0.004)())
        self._tilt.setSuffix(units.suffix(Kind.ANGLE))
        self._tilt.setSingleStep(round_figure(self._usual_tilt() / 8))
        super().refresh()
        self._shape.setCurrentIndex(SHAPES.index(self._chosen_shape()))
        self._aim.setCurrentIndex(AIMS.index(self._chosen_aim()))
        self._aim.setEnabled(self._aims)
        self._top.setEnabled(self._chosen_shape() != "cylinder")
        self._tilt.setEnabled(self._chosen_aim() != "axis")

    def _chosen_shape(self) -> Shape:
        return next((shape for shape in SHAPES if shape == self.setting("shape", "")), "hyperboloid")

    def _chosen_aim(self) -> Aim:
        return next((aim for aim in AIMS if aim == self.setting("aim", "")), "wall") if self._aims else "axis"

    def _share(self, share: float) -> Callable[[], float]:
        return lambda: round_figure(share * self.document.machine.family.size)

    def _usual_tilt(self) -> float:
        return float(f"{np.radians(8) / self.document.machine.units.scale(Kind.ANGLE):.2g}")

    def _centre(self) -> None:
        c = self.document.configuration
        self.store(centre=(c.pose / c.machine.units.scales(c.machine.family.pose)).tolist())
