"""Choosing what to fit."""

from functools import partial

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtWidgets import QGridLayout, QListWidget, QListWidgetItem, QSizePolicy, QWidget

from kinematics.analysis.calibration.unknowns import GROUPS, built_dimensions
from ui.document import Document
from ui.studies.calibrate import NAME
from ui.widgets.basics import check_box, label, stack

_BOXES = {
    "zeros": ("Drive zeros", "How far each drive is beyond its reading"),
    "lengths": ("Link lengths", "The length of every rod and link"),
    "places": ("Joint places", "Where each joint is on its body"),
    "axes": ("Joint axes", "The direction of each hinge and slide"),
    "instrument": ("Instrument's frame", "The measurements are in a frame of their own, as a tracker's are"),
    "target": ("Target's place", "What was measured is not the platform's origin, but a mark on it"),
}
_SHOWN_DIMENSIONS = 8


class UnknownsForm(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document, grid = document, QGridLayout()
        grid.setVerticalSpacing(2)
        self._boxes = {key: check_box(*texts) for key, texts in _BOXES.items()}
        for index, (key, box) in enumerate(self._boxes.items()):
            box.clicked.connect(partial(self._switch, key))
            grid.addWidget(box, *divmod(index, 2))
        self._dimensions, self._title = QListWidget(), label("The design's own dimensions", "muted")
        self._dimensions.setAccessibleName("Dimensions to fit")
        self._dimensions.setProperty("role", "ticks")
        self._dimensions.setToolTip("With only these and the zeros, the fitted design keeps its parameters")
        self._dimensions.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
        self._dimensions.itemChanged.connect(self._choose_dimensions)
        stack(self, label("What to fit", "heading"), grid, self._title, self._dimensions)

    def is_on(self, key: str) -> bool:
        return bool(self._document.setting(NAME, key, key in GROUPS))

    def fit(self) -> list[str]:
        """Names that the design has lost are passed over."""
        chosen = self._document.setting(NAME, "dimensions", [])
        return [
            *filter(self.is_on, GROUPS),
            *(name for name in built_dimensions(self._document.machine) if name in chosen),
        ]

    def show_settings(self) -> None:
        for key, box in self._boxes.items():
            box.setChecked(self.is_on(key))
        names, chosen, listing = built_dimensions(self._document.machine), self.fit(), self._dimensions
        with QSignalBlocker(listing):
            if [item.text() for item in self._items()] != names:
                listing.clear()
                listing.addItems(names)
            for item in self._items():
                item.setCheckState(Qt.CheckState.Checked if item.text() in chosen else Qt.CheckState.Unchecked)
        rows = min(len(names), _SHOWN_DIMENSIONS)
        listing.setFixedHeight(rows * max(listing.sizeHintForRow(0), 0) + 2 * listing.frameWidth())
        for widget in (listing, self._title):
            widget.setVisible(bool(names))

    def _items(self) -> list[QListWidgetItem]:
        return [self._dimensions.item(index) for index in range(self._dimensions.count())]

    def _switch(self, key: str, *_: object) -> None:
        self._document.configure(NAME, **{key: self._boxes[key].isChecked()})

    def _choose_dimensions(self) -> None:
        chosen = [item.text() for item in self._items() if item.checkState() == Qt.CheckState.Checked]
        self._document.configure(NAME, dimensions=chosen)
