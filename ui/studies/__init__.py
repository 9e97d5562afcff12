"""The analysis panels.

Each package here is one study. Its `__init__` holds only `STUDY`, so that listing them costs nothing at start-up;
its `panel` module holds `PANEL`, a `StudyPanel`, and is imported when first needed. The package's name is also
the name of its results, settings and layers in the document. A module whose name starts with `_` is shared by several.
"""

import importlib
import pkgutil
from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum
from functools import cache

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from kinematics import Machine
from ui.document import Document


class Step(Enum):
    """The steps of the job, in order, each with its tooltip."""

    DESCRIBE = "The machine's dimensions, limits and payload"
    MOVE = "How far it goes from here, and what its joints do"
    ANALYSE = "Where it can go, where it loses control, and the loads on its drives and joints"
    DECIDE = "Whether it does the job, what to buy, and which dimensions would be better"
    BUILD = "What errors in the real machine do, and how to measure its pose"


@dataclass(frozen=True)
class Study:
    title: str  # one short word
    meaning: str
    step: Step
    order: int
    applies: Callable[[Machine], bool] = lambda machine: True
    manual: str = "window.md"  # the page that Help opens, with any #section


class StudyPanel(QWidget):
    """Built late, so it must show whatever the document already holds."""

    plots_wanted = Signal()  # asks for `plots` to be brought to the front

    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document = document
        self.plots: QWidget | None = None  # shown under the viewport while this study is the current one

    def run(self) -> None:
        """Do the study's main job with its present settings, as its primary button does."""

    def show_settings(self) -> None:
        """Show the document's settings again, after Undo or Redo has changed what was given to `configure`."""


@cache
def studies() -> dict[str, Study]:
    names = (module.name for module in pkgutil.iter_modules(__path__) if not module.name.startswith("_"))
    found = {name: importlib.import_module(f"{__name__}.{name}").STUDY for name in names}
    return dict(sorted(found.items(), key=lambda item: item[1].order))


def build_panel(name: str, document: Document) -> StudyPanel:
    panel: StudyPanel = importlib.import_module(f"{__name__}.{name}.panel").PANEL(document)
    return panel
