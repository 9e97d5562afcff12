"""The forms that describe the design: its geometry, its limits, and its name and home."""

import importlib
from collections.abc import Callable
from dataclasses import dataclass

from PySide6.QtWidgets import QLineEdit, QWidget

from kinematics.machine.editing import home_at
from ui.builder.converting import can_build
from ui.builder.page import BuilderPage
from ui.docks.geometry import GeometryForm
from ui.docks.limits import LimitsForm
from ui.docks.payload import PayloadForm
from ui.document import Document
from ui.widgets.basics import button, column, form, label, scrolling


class _GeneralForm(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self._name = QLineEdit()
        self._name.setAccessibleName("The design's name")
        self._name.editingFinished.connect(self._rename)
        self._about = label(role="muted", wrap=True)
        home = button("Make this pose home", "Store the current pose and drives as the design's home", self._set_home)
        column(self, form(("Name", self._name)), self._about, home, None)
        document.machine_changed.connect(self._show)
        # This pose would not fit values that are waiting.
        document.draft_changed.connect(lambda: home.setEnabled(document.draft is None))

    def _show(self) -> None:
        machine = self._document.machine
        self._name.setText(machine.name)
        counts = f"Drives: {len(machine.family.drives)}. Platform freedoms: {len(machine.family.pose)}."
        self._about.setText("\n".join(filter(None, (machine.family.title, machine.spec.description, counts))))

    def _rename(self) -> None:
        if self._name.text() != self._document.machine.name:
            self._document.edit({("name",): self._name.text()}, "Rename")
            self._show()

    def _set_home(self) -> None:
        self._document.edit(home_at(self._document.configuration), "Set home")


@dataclass(frozen=True)
class Form:
    """A page of the Describe step. It scrolls by itself, and is built as soon as it applies unless it is `late`."""

    title: str  # one short word
    meaning: str
    build: Callable[[Document], QWidget]
    applies: Callable[[Document], bool] = lambda document: document.has_machine
    manual: str = "window.md#change-the-design"  # the page that Help opens, with any #section
    late: bool = False  # it has no work until it is shown, and is built then


def has_link_masses(document: Document) -> bool:
    """A linkage's are in its plane, and are edited in its sketch."""
    return document.has_machine and not document.design.is_of("linkage")


def _imported(module: str, name: str) -> Callable[[Document], QWidget]:
    """For a page whose code would delay the start."""
    return lambda document: scrolling(getattr(importlib.import_module(module), name)(document))


FORMS = {
    "geometry": Form("Geometry", "The dimensions", GeometryForm, manual="describe.md"),
    "sketch": Form(
        "Sketch",
        "Draw the linkage, and give it drives, masses and loads",
        _imported("ui.sketcher.page", "SketchPage"),
        lambda d: d.design.is_of("linkage"),
        manual="linkage.md#sketching",
    ),
    "builder": Form("Builder", "The bodies and joints, one by one", BuilderPage, can_build, "builder.md"),
    "limits": Form(
        "Limits",
        "The ranges and ratings of drives, joints and pose",
        lambda d: scrolling(LimitsForm(d)),
        manual="describe.md#limits",
    ),
    "payload": Form(
        "Payload",
        "The mass that the platform carries, and gravity",
        lambda d: scrolling(PayloadForm(d)),
        manual="describe.md#payload",
    ),
    "mass": Form(
        "Mass",
        "The links' masses",
        _imported("ui.docks.mass", "MassForm"),
        has_link_masses,
        "mass.md",
        late=True,
    ),
    "motors": Form(
        "Motors",
        "The drives' rotors, gears and friction",
        _imported("ui.docks.motors", "MotorsForm"),
        manual="mass.md#motors",
        late=True,
    ),
    "shapes": Form(
        "Shapes",
        "The links' sizes, the floor and obstacles, by which interference is found",
        _imported("ui.docks.shapes", "ShapesForm"),
        manual="interference.md",
        late=True,
    ),
    "general": Form(
        "General", "The design's name and home", lambda d: scrolling(_GeneralForm(d)), manual="describe.md"
    ),
}
