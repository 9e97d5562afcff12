"""The page itself. Its controls are made when they are first needed, and it is idle while hidden."""

from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtGui import QHideEvent, QShowEvent
from PySide6.QtWidgets import QWidget

from ui.builder.converting import TITLE, edit_as_bodies
from ui.document import Document
from ui.theme import theme
from ui.widgets.basics import button, column, label, scrolling, stack

if TYPE_CHECKING:
    from ui.builder.controls import BuilderControls

_OFFER = (
    "This design is given by its family's dimensions. As bodies and joints, drawn at home, any joint can be moved, "
    "added or deleted.\n\nIt keeps its drives, limits and payload. Its dimensions become plain coordinates, and its "
    "modes are found by the general solver, which is slower. You are told if anything else is left out."
)


class BuilderPage(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self._builder: BuilderControls | None = None
        self._area, self._offer = scrolling(), QWidget()
        convert = button(TITLE, "Undo brings the design back", partial(edit_as_bodies, document), primary=True)
        column(self._offer, label(_OFFER, "muted", wrap=True), convert, None)
        stack(self, self._offer, self._area)
        for signal in (document.machine_changed, document.draft_changed, theme.changed):
            signal.connect(self._follow)
        document.opened.connect(self._start_afresh)

    def showEvent(self, event: QShowEvent) -> None:
        self._follow()

    def hideEvent(self, event: QHideEvent) -> None:
        self._follow()

    def _start_afresh(self) -> None:
        if self._builder:
            self._builder.start_afresh()
        self._follow()

    def _follow(self) -> None:
        """An unfinished mechanism is drawn whichever page shows, since there is nothing else to see."""
        general = self._document.design.is_of("general")
        active = general and (self.isVisible() or not self._document.has_machine)
        self._offer.setVisible(not general)
        self._area.setVisible(general)
        if active and self._builder is None:
            from ui.builder.controls import BuilderControls  # it loads the general solver, which would delay the start

            self._builder = BuilderControls(self._document)
            self._area.setWidget(self._builder)
        if self._builder:
            self._builder.follow(active)
