"""What the panels have in common whose figures follow the machine as it moves."""

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QCheckBox

from ui.document import Document
from ui.studies import StudyPanel
from ui.theme import theme
from ui.widgets.basics import check_box
from ui.widgets.coordinate_fields import CoordinateFields
from ui.widgets.live import Live


class LivePanel(StudyPanel):
    """A study fills in `_refresh`. `name` is that of its settings, its job and its layer."""

    def __init__(self, document: Document, name: str) -> None:
        super().__init__(document)
        self._name = name
        self._live = Live(self, document, self._refresh, self._leave)
        theme.changed.connect(self._live.now)

    def run(self) -> None:
        self._live.now()
        self.plots_wanted.emit()

    def show_settings(self) -> None:
        self._live.now()

    def showEvent(self, event: QShowEvent) -> None:
        if not event.spontaneous():
            self.plots_wanted.emit()

    def _set(self, **values: object) -> None:
        self.document.configure(self._name, **values)
        self._live.now()

    def _load_fields(self) -> tuple[CoordinateFields, QCheckBox]:
        """For the settings `load` and `weight`."""
        fields = CoordinateFields("Load")
        fields.edited.connect(lambda load: self._set(load=load))
        weight = check_box("With weight", "Add the weight of the payload and the links, and the design's loads")
        weight.clicked.connect(lambda checked: self._set(weight=checked))
        return fields, weight

    def _leave(self) -> None:
        self.document.jobs.cancel(self._name)
        self.document.set_layer(self._name, [])

    def _refresh(self) -> None:
        raise NotImplementedError
