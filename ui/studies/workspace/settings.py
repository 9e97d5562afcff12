"""The study's names in the document, and controls that are tied to its settings."""

from collections.abc import Sequence

from PySide6.QtWidgets import QCheckBox

from kinematics.analysis.workspace import Workspace
from ui.document import Document
from ui.widgets.basics import Choice

NAME = "workspace"
LIVE = "live"  # the setting of the switch
FREE, CLOUD, PARASITIC, BESIDE = (f"{NAME}.{part}" for part in ("free", "cloud", "parasitic", "beside."))


def current(document: Document) -> Workspace | None:
    return document.result(NAME, Workspace)


def overlays(document: Document) -> list[Workspace]:
    """The other workspaces that have the current one's axes."""
    own = current(document)
    others = (result for name, result in document.results.items() if name == FREE or name.startswith(BESIDE))
    return [each for each in others if own and isinstance(each, Workspace) and each.scope.axes == own.scope.axes]


class Switch(QCheckBox):
    def __init__(
        self, document: Document, key: str, text: str, meaning: str, *, default: bool = False, of_view: bool = False
    ) -> None:
        """One `of_view` changes only what is drawn, and not what is scanned."""
        super().__init__(text)
        self.setAccessibleName(text)
        self.setToolTip(meaning)
        self._document, self._key, self._default = document, key, default
        store = document.remember if of_view else document.configure
        self.clicked.connect(lambda on: store(NAME, **{key: on}))
        document.entry_restored.connect(self._restore)
        document.opened.connect(self._restore)
        self._restore()

    def _restore(self) -> None:
        self.setChecked(self._document.setting(NAME, self._key, self._default))


class Option(Choice):
    """A choice of the view that is stored by its text. The first is the default."""

    def __init__(self, document: Document, key: str, name: str, options: Sequence[str], meaning: str) -> None:
        super().__init__(name, options, meaning)
        self._document, self._key = document, key
        self.textActivated.connect(lambda text: document.remember(NAME, **{key: text}))
        document.opened.connect(self._restore)
        self._restore()

    def _restore(self) -> None:
        self.setCurrentIndex(max(self.findText(self._document.setting(NAME, self._key, "")), 0))
