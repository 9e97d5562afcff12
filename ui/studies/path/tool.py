"""The editor of a tool path over surfaces of revolution, which are joined end to end."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from PySide6.QtWidgets import QLayout, QWidget

from kinematics import Configuration, DesignError, NoAnswer
from kinematics.analysis.paths import PosePath, Surface, tool_path
from kinematics.analysis.paths.surfaces import MOST_SECTIONS, SHAPES, Shape
from kinematics.analysis.paths.tool import AIMS, USUAL_DURATION, USUAL_TURNS, Aim, tool_freedoms
from kinematics.analysis.result import Progress
from kinematics.basics.units import Kind
from kinematics.machine.mechanism import unreached
from ui.document import Document
from ui.studies.path.source import PathWork, Source, round_figure
from ui.widgets.basics import Choice, button, form, label, row
from ui.widgets.numbers import NumberBox

_AIMS = ("Along the wall", "Normal to the wall", "Along the axis")


class _Section(NamedTuple):
    """It starts with the radius at which the one below it ends."""

    shape: Shape
    top: float
    height: float


def _pair(first: QWidget, word: str, second: QWidget) -> QLayout:
    between = label(word)
    between.setFixedWidth(between.fontMetrics().horizontalAdvance("to"))
    return row(first, between, second)


class ToolPath(Source):
    key, title = "tool", "Tool path"

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self._aims, self._edited = True, 0
        self._section = Choice("Section", meaning="The section that is edited below, counted from the bottom")
        self._section.activated.connect(self._choose)
        self._add_button = button("Add", "Join another section to the top of this one", self._add)
        self._remove_button = button("Remove", "Remove this section", self._remove)
        self._shape = Choice("Surface", map(str.capitalize, SHAPES), "The surface of revolution that the tool winds up")
        self._shape.activated.connect(lambda index: self._change(shape=SHAPES[index]))
        self._aim = Choice("Tool direction", _AIMS, "Along the wall for printing, or normal to it for cutting")
        self._aim.activated.connect(lambda index: self.store(aim=AIMS[index]))
        self._bottom = self.box("bottom", "Bottom radius", "The radius at this section's bottom", self._share(0.035))
        self._top = self._section_box("top", "Top radius", "The radius at this section's top")
        self._height = self._section_box("height", "Height", "This section's height")
        self._tilt = self.box("tilt", "Greatest tilt", "The tool's greatest tilt from the axis", self._usual_tilt)
        turns = self.box("turns", "Turns", "The number of turns in the whole path", lambda: USUAL_TURNS, " turns")
        duration = self.box("duration", "Duration", "How long the path lasts", lambda: USUAL_DURATION, " s")
        here = button("Centre here", "Centre the surface on the tool as it is now, and along its axis", self._centre)
        self.lay_out(
            form(
                ("Section", row(self._section, self._add_button, self._remove_button)),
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

    def path(self, start: Configuration) -> PathWork:
        machine, aim = start.machine, self._chosen_aim()
        sections, bottoms = self._sections(), self._bottoms()
        scales = machine.units.scales(machine.family.pose)
        centre = self.table("centre", self.home().pose / scales) * scales
        tilt, turns, duration, step = map(self.number, ("tilt", "turns", "duration", "step"))

        def path(progress: Progress) -> PosePath:
            about = start.at_pose(centre)
            if not about:
                verdict = unreached(start.machine.family)
                raise NoAnswer(f"The surface's centre {verdict}. Move the tool, and press Centre here.")
            return tool_path(
                machine,
                [
                    Surface(each.shape, bottom, each.top, each.height)
                    for each, bottom in zip(sections, bottoms, strict=False)
                ],
                turns=turns,
                duration=duration,
                aim=aim,
                most_tilt=tilt * machine.units.scale(Kind.ANGLE),
                start=about,
                step=step,
                progress=progress,
            )

        return path

    def refresh(self) -> None:
        units = self.document.machine.units
        for box in (self._bottom, self._top, self._height):
            box.setSuffix(units.suffix(Kind.LENGTH))
            box.setSingleStep(self._share(0.004)())
        self._tilt.setSuffix(units.suffix(Kind.ANGLE))
        self._tilt.setSingleStep(round_figure(self._usual_tilt() / 8))
        super().refresh()
        self._show_section()
        self._aim.setCurrentIndex(AIMS.index(self._chosen_aim()))
        self._aim.setEnabled(self._aims)
        self._tilt.setEnabled(self._chosen_aim() != "axis")

    def _show_section(self) -> None:
        sections, radii = self._sections(), self._bottoms()
        self._edited = index = min(self._edited, len(sections) - 1)
        self._section.offer({k: f"{k + 1} of {len(sections)}" for k in range(len(sections))}, index)
        self._shape.setCurrentIndex(SHAPES.index(sections[index].shape))
        self._bottom.show_value(radii[index])
        self._top.show_value(radii[index + 1])
        self._height.show_value(sections[index].height)
        self._bottom.setEnabled(index == 0)
        self._top.setEnabled(sections[index].shape != "cylinder")
        self._add_button.setEnabled(len(sections) < MOST_SECTIONS)
        self._remove_button.setEnabled(len(sections) > 1)

    def _section_box(self, field: str, title: str, meaning: str) -> NumberBox:
        box = NumberBox(title)
        box.setToolTip(meaning)
        box.setMinimum(0)
        box.valueChanged.connect(lambda value: self._change(**{field: value}))
        return box

    def _sections(self) -> list[_Section]:
        """The first has settings of its own. Each of those `above` is a row, with its shape's place in `SHAPES`."""
        first = _Section(
            next((shape for shape in SHAPES if shape == self.setting("shape", "")), "hyperboloid"),
            float(self.setting("top", self._share(0.05)())),
            float(self.setting("height", self._share(0.12)())),
        )
        above = self.table("above", np.empty((0, 3)), any_rows=True).tolist()
        return [first, *(_Section(SHAPES[int(shape) % len(SHAPES)], top, height) for shape, top, height in above)]

    def _bottoms(self) -> list[float]:
        """The radius at the bottom of each section, and last at the top of them all."""
        radii = [self.number("bottom")]
        for section in self._sections():
            radii.append(radii[-1] if section.shape == "cylinder" else section.top)
        return radii

    def _keep(self, sections: list[_Section], **more: float) -> None:
        first, *above = sections
        rows = [[SHAPES.index(each.shape), each.top, each.height] for each in above]
        self.store(**first._asdict(), above=rows, **more)

    def _choose(self, index: int) -> None:
        self._edited = index
        self._show_section()

    def _change(self, **fields: Any) -> None:
        sections = self._sections()
        sections[self._edited] = sections[self._edited]._replace(**fields)
        self._keep(sections)

    def _add(self) -> None:
        """A cone that keeps the radius, so that the sections above stay as they are."""
        sections, below = self._sections(), self._edited
        sections.insert(below + 1, _Section("cone", self._bottoms()[below + 1], sections[below].height / 2))
        self._edited += 1
        self._keep(sections)

    def _remove(self) -> None:
        """Without the lowest section, the next keeps its own bottom radius."""
        sections, bottom = self._sections(), self._bottoms()[1 if self._edited == 0 else 0]
        del sections[self._edited]
        self._keep(sections, bottom=bottom)

    def _chosen_aim(self) -> Aim:
        return next((aim for aim in AIMS if aim == self.setting("aim", "")), "wall") if self._aims else "axis"

    def _share(self, share: float) -> Callable[[], float]:
        return lambda: round_figure(share * self.document.machine.family.size)

    def _usual_tilt(self) -> float:
        return float(f"{np.radians(8) / self.document.machine.units.scale(Kind.ANGLE):.2g}")

    def _centre(self) -> None:
        c = self.document.configuration
        self.store(centre=(c.pose / c.machine.units.scales(c.machine.family.pose)).tolist())
