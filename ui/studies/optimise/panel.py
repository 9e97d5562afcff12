"""Optimising a design: the best so far is shown as the search goes, and applied as one step of Undo."""

import numpy as np
from PySide6.QtGui import QHideEvent, QShowEvent

from kinematics import Configuration
from kinematics.analysis.optimisation import Candidate, Optimum
from kinematics.analysis.optimisation.wording import failure, figure_lines, remarks, verdict
from kinematics.analysis.processes import Cores
from kinematics.model.shapes import Labels
from ui.document import Document
from ui.history import State
from ui.jobs import Job
from ui.scene_items import Item, Legend, Lines, Parts, Spotlight
from ui.studies import StudyPanel
from ui.studies.optimise import NAME
from ui.studies.optimise.aims import AimPage
from ui.studies.optimise.plots import OptimumPlots
from ui.studies.optimise.points import PointPage, lifted
from ui.theme import theme
from ui.widgets.basics import Choice, button, column, label, row
from ui.widgets.numbers import NumberBox
from ui.widgets.pages import Pages
from ui.widgets.stopping import CancelOrClear

_AIMS, _PATH = "Aims", "Follow a path"
_EFFORTS = {0.2: "Quick", 1.0: "Usual", 5.0: "Thorough"}
_DRAWING_JOB, _LOADING_JOB, _POINTS = f"{NAME}.drawing", f"{NAME}.loading", f"{NAME}.points"
_INVITATIONS = {
    _AIMS: "Searches these ranges for the best design that passes the check. The limits stay as they are.",
    _PATH: "Fits these dimensions so that the point follows the path, while the crank turns and the limits hold.",
}
_OPACITY = 0.45
_BORDER = 1.2  # plates reach about so much further out than their joints


class OptimisePanel(StudyPanel):
    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self._aims, self._points = AimPage(document), PointPage(document)
        self._points.changed.connect(self._draw_points)
        self._pages = Pages("Kind of search", {_AIMS: self._aims, _PATH: self._points})
        self._pages.turned.connect(self._turn)
        self._effort = Choice("Length of search", meaning="A longer search is surer to find the best design")
        self._effort.activated.connect(lambda: document.configure(NAME, effort=self._effort.currentData()))
        self._seed = NumberBox("Seed", places=0)
        self._seed.setRange(0, 999_999)
        self._seed.setToolTip("The same seed gives the same answer. Another shows whether a better one was missed")
        self._seed.valueChanged.connect(lambda seed: document.configure(NAME, seed=round(seed)))
        start = button("Optimise", "Search for the best design", self.run, primary=True)
        self._applying = button("Apply", "Take the design that was found, as one step of Undo", self._apply)
        self._figures, self._verdict = label(role="figure", wrap=True), label(wrap=True)
        self._warnings, self._remarks = label(role="warning", wrap=True), label(role="muted", wrap=True)
        texts = {"Best figures": self._figures, "Verdict": self._verdict, "Warnings": self._warnings}
        for name, line in texts.items():
            line.setAccessibleName(name)
        self.plots = self._plots = OptimumPlots()
        self._plots.chosen.connect(self._choose)
        self._chosen, self._has_plots = 0, False
        settings = row(label("Search"), self._effort, label("Seed"), self._seed)
        buttons = row(start, self._applying, CancelOrClear(document, NAME))
        column(self, self._pages, settings, buttons, *texts.values(), self._remarks, None)
        document.machine_changed.connect(self._refresh)
        document.results_changed.connect(lambda name: self._show_result() if name == NAME else None)
        theme.changed.connect(self._refresh)
        self.show_settings()

    def showEvent(self, event: QShowEvent) -> None:
        self.show_settings()

    def hideEvent(self, event: QHideEvent) -> None:
        self.document.jobs.cancel(_DRAWING_JOB)
        for layer in (NAME, _POINTS):
            self.document.set_layer(layer, [])

    def _refresh(self) -> None:
        """It is idle while hidden, but for its plots, which stay beside a form."""
        if self.isVisible() and self.document.has_machine:
            self.show_settings()

    def show_settings(self) -> None:
        document = self.document
        has_path = document.machine.family.has_one_crank
        self._pages.show_page(document.setting(NAME, "page", _AIMS), without=() if has_path else (_PATH,))
        self._aims.show_settings()
        if has_path:
            self._points.show_settings()
        effort = document.setting(NAME, "effort", 1.0)
        self._effort.offer(_EFFORTS, effort if effort in _EFFORTS else 1.0)
        self._seed.show_value(document.setting(NAME, "seed", 0))
        self._draw_points()
        self._show_result()

    def _turn(self, title: str) -> None:
        self.document.remember(NAME, page=title)
        self.show_settings()

    def run(self) -> None:
        try:
            search = (self._points if self._pages.title == _PATH else self._aims).search()
        except ValueError as error:
            self.document.notify(str(error))
            return
        seed, effort = round(self._seed.value()), self._effort.currentData()

        def work(job: Job[Optimum]) -> Optimum:
            with Cores() as cores:
                return search(seed=seed, effort=effort, executor=cores, progress=job.progress, preview=job.preview)

        self._chosen = 0
        self.document.set_result(NAME, None)
        self.document.jobs.start(NAME, work, self._deliver, "Optimising")

    def _deliver(self, found: Optimum) -> None:
        had_plots = self._has_plots
        self.document.set_result(NAME, found)
        if self._has_plots and not had_plots and (found.passed or found.finished):
            self.plots_wanted.emit()
        self._has_plots &= found.passed  # the first designs often fail, and are not worth the room

    def _design(self) -> tuple[Optimum, Candidate] | tuple[None, None]:
        found = self.document.result(NAME, Optimum)
        return (found, found.designs[min(self._chosen, len(found.designs) - 1)]) if found else (None, None)

    def _show_result(self) -> None:
        found, design = self._design()
        self._has_plots = self._plots.show_result(found, design, self.document.machine.units)
        texts = ["", "", "", _INVITATIONS[self._pages.title]]
        if found and design:
            warnings = "\n".join([*map(failure, design.failed), *design.notes])
            texts = ["\n".join(figure_lines(found, design)), verdict(found), warnings, " ".join(remarks(found, design))]
        for line, text in zip((self._figures, self._verdict, self._warnings, self._remarks), texts, strict=True):
            line.setText(text)
            line.setVisible(bool(text))
        if self.isVisible():
            for page in (self._aims, self._points):
                page.ranges.show_found(design.values if design and bool(design.trace) == (page is self._points) else {})
            self._draw(design)

    def _draw(self, design: Candidate | None) -> None:
        document, colour = self.document, theme.colours.good
        is_open = design is not None and design.design == document.machine.design
        self._applying.setEnabled(design is not None and not is_open)
        if design is None:
            document.jobs.cancel(_DRAWING_JOB)
            document.set_layer(NAME, [])
        else:
            work = lambda _: _drawn(design, colour, is_open)  # noqa: E731
            document.jobs.start(_DRAWING_JOB, work, lambda items: document.set_layer(NAME, items))

    def _draw_points(self) -> None:
        is_wanted = self.isVisible() and self._pages.title == _PATH
        self.document.set_layer(_POINTS, self._points.items() if is_wanted else [])

    def _choose(self, index: int) -> None:
        self._chosen = index
        self._show_result()
        if NAME not in self.document.jobs.active():  # loading it would end the search
            self._apply()

    def _apply(self) -> None:
        document, (found, design) = self.document, self._design()
        if not (found and design) or design.design == document.machine.design:
            return
        document.jobs.cancel(NAME)

        def take(home: Configuration) -> None:
            document.adopt(State(home), "Apply the optimised design")
            document.set_result(NAME, found)  # an edit drops results, but this one still describes the design
            document.fit_wanted.emit()

        document.jobs.start(_LOADING_JOB, lambda _: design.machine.home, take)


def _drawn(design: Candidate, colour: str, is_open: bool) -> list[Item]:
    """A see-through copy at its home, unless it is the open design, and the path that it traces."""
    items: list[Item] = []
    if not is_open:
        home = design.machine.home
        parts = [each for each in home.machine.bodies.parts(home.state, home.q) if not isinstance(each, Labels)]
        structure = home.machine.bodies.structure
        outline = structure.centre + _BORDER * (
            np.vstack([*map(structure.points, structure.bodies)]) - structure.centre
        )
        title = "Best design found" if design.passed else "Nearest design found"
        items += [Parts(parts, colour, _OPACITY), Legend("Optimise", [(colour, title)]), Spotlight(outline)]
    if design.trace:
        curve = lifted(design.trace.curve)
        items.append(Lines(np.stack([curve[:-1], curve[1:]], axis=1), colour, 2, on_top=True))
    return items


PANEL = OptimisePanel
