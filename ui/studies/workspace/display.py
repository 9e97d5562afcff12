"""The controls for how a workspace is drawn, and the keeping of its layers in the viewport."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from kinematics import Machine
from kinematics.analysis.workspace import Workspace
from kinematics.analysis.workspace.clouds import METHODS, Cloud, cloud, has_clouds
from kinematics.basics.arrays import Array
from ui.document import Document
from ui.scene_items import Dots, Item, Legend
from ui.studies.workspace import layers
from ui.studies.workspace.chart import Chart, coordinates
from ui.studies.workspace.palette import COLOURINGS, overlay_colour, palette
from ui.studies.workspace.settings import CLOUD, NAME, Option, Switch, current, overlays
from ui.studies.workspace.slices import slice_of
from ui.theme import theme
from ui.widgets.basics import Choice, form, stack

_SLICE, _FIT, _LIVE, _DRAWING = (f"{NAME}.{part}" for part in ("slice", "fit", "live", "drawing"))
_OPACITY, _CHART_OPACITY = 0.34, 0.5


def _bodies(
    workspace: Workspace, others: Sequence[Workspace], chart: Chart, colouring: str, pick: Callable[[Array], None]
) -> tuple[list[Item], list[str]]:
    """The layer, and the colour of each cause. With others beside it, each workspace has one colour of its own."""
    colours, entries = palette(workspace, "Plain" if others else colouring)
    opacity = (_OPACITY if chart.literal else _CHART_OPACITY) / (1 + len(others)) ** 0.5
    items = layers.body(workspace, chart, colours, opacity, lambda place: pick(chart.read(place)))
    for place, other in enumerate(others):
        items += layers.body(other, chart, [overlay_colour(place)] * len(other.causes), opacity, None)
    if others:
        entries = [(colours[0], workspace.title[:40])]
        entries += [(overlay_colour(place), other.title[:40]) for place, other in enumerate(others)]
    title = "Workspaces" if others else "Bounded by"
    if workspace.box is None:
        items.append(Legend(f"{title if entries else 'Workspace'} (coarse)", entries or [(colours[0], "Within reach")]))
    elif entries:
        items.append(Legend(title, entries))
    return items, colours


def sketch_items(machine: Machine, workspace: Workspace) -> list[Item]:
    """In one colour, since the limits' colours go by their shares, and would change places from step to step."""
    chart = Chart.of(workspace, machine)
    items, _ = _bodies(workspace, (), chart, "Plain", lambda point: None)
    return items if chart.literal else items + layers.scale_bars(workspace, chart, machine)


class Display(QWidget):
    picked = Signal(object)  # a point of the workspace
    coloured = Signal(object)  # the colour of each of its causes

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self._chart: Chart | None = None
        self._colouring = Option(document, "colouring", "Colour", COLOURINGS, "What the boundary's colours show")
        self._colouring.activated.connect(self.show_results)
        self._fit = Option(
            document,
            "fit",
            "Inside",
            ("Nothing", "Largest box", "Largest cylinder"),
            "Draw the largest shape that fits. With two axes, these are a rectangle and a circle",
        )
        self._fit.activated.connect(self._show_fit)
        self._cloud = Choice(
            "Points",
            ("None", "From a grid of drives", "From a grid of poses"),
            "The platform's positions, by forward kinematics on a grid of drives or inverse on a grid of poses",
        )
        self._cloud.activated.connect(self._choose_cloud)
        self._rings = Switch(
            document, "rings", "Leg planes and rings", "Each leg's plane, and the ring that it reaches", of_view=True
        )
        self._rings.clicked.connect(self.show_pose)
        self._form = form(("Colour", self._colouring), ("Inside", self._fit), ("Points", self._cloud))
        stack(self, self._form, self._rings)

    def show_results(self) -> None:
        """The meshes are made in a job, since a fine one would hold up the window."""
        document, workspace = self._document, current(self._document)
        self._form.setRowVisible(self._cloud, has_clouds(document.machine))
        self._rings.setVisible(bool(document.machine.family.rings(document.configuration.q)))
        self._chart = chart = Chart.of(workspace, document.machine) if workspace else None
        if workspace and chart:
            work = partial(
                _bodies, workspace, overlays(document), chart, self._colouring.currentText(), self.picked.emit
            )
            document.jobs.start(_DRAWING, lambda _: work(), self._show_bodies)
        else:
            document.jobs.cancel(_DRAWING)
            self._show_bodies(([], []))
        self.show_slice()
        self._show_fit()

    def show_outdated(self) -> None:
        """The surface stays until a sketch replaces it, and says that it is old. All else goes."""
        document, self._chart = self._document, None
        document.jobs.cancel(_DRAWING)
        shown = document.layers.get(NAME, ())
        document.set_layer(NAME, [replace(i, title="Out of date") if isinstance(i, Legend) else i for i in shown])
        for name in (_SLICE, _FIT):
            document.set_layer(name, [])

    def show_slice(self) -> None:
        workspace = current(self._document)
        items = []
        if workspace and self._chart and len(workspace.axes) == 3:
            items = layers.cut(workspace, self._chart, *slice_of(self._document, workspace))
        self._document.set_layer(_SLICE, items)

    def show_pose(self) -> None:
        """The rings, and in a chart the point that stands for the present pose."""
        c, workspace = self._document.configuration, current(self._document)
        items = layers.rings(c) if self._rings.isChecked() else []
        if workspace and self._chart and not self._chart.literal:
            items.append(Dots(self._chart.place(coordinates(workspace, c))[None], theme.colours.text, 9))
        self._document.set_layer(_LIVE, items)

    def leave(self) -> None:
        self._document.set_layer(_LIVE, [])

    def _show_bodies(self, made: tuple[list[Item], list[str]]) -> None:
        items, colours = made
        workspace = current(self._document)
        if workspace and self._chart and not self._chart.literal:
            items += layers.scale_bars(workspace, self._chart, self._document.machine)
        self._document.set_layer(NAME, items)
        self.coloured.emit(colours)

    def _show_fit(self) -> None:
        workspace = current(self._document)
        fit = workspace and (None, workspace.box, workspace.cylinder)[self._fit.currentIndex()]
        self._document.set_layer(_FIT, layers.wire(fit, self._chart) if fit and self._chart else [])

    def _choose_cloud(self, index: int) -> None:
        document, start = self._document, self._document.configuration
        document.jobs.cancel(CLOUD)
        if index:
            keep = partial(document.set_result, CLOUD)
            document.jobs.start(CLOUD, lambda job: cloud(start, METHODS[index - 1], job.progress), keep, "Sampling")
        else:
            document.set_result(CLOUD, None)

    def show_cloud(self) -> None:
        found = self._document.result(CLOUD, Cloud)
        shown = found if found and found.method in METHODS else None
        if CLOUD not in self._document.jobs.active():
            self._cloud.setCurrentIndex(METHODS.index(shown.method) + 1 if shown else 0)
        self._document.set_layer(CLOUD, [Dots(shown.points, theme.colours.text, 1.6)] if shown else [])
