"""The Help menu's two dialogs."""

from importlib.metadata import version

from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QMainWindow, QMenu, QMessageBox, QWidget

from ui.widgets.basics import column, form, label, row

_MOUSE = (
    ("Orbit", "Drag"),
    ("Pan", "Right, middle or Shift drag"),
    ("Zoom at the pointer", "Wheel"),
    ("Fit", "Double click"),
    ("Choose a mode", "Click its ghost"),
    ("Move the platform", "Drag a handle"),
    ("Move a joint being drawn", "Drag it; Ctrl stops the snapping"),
    ("Orbit by keyboard", "Arrow keys"),
    ("Pan by keyboard", "Shift+arrow keys"),
    ("Zoom by keyboard", "+ and −"),
    ("Read a plot", "Point at it, or Tab to it and use the arrow keys"),
)


def _section(title: str, lines: list[tuple[str, str]]) -> QWidget:
    section = QWidget()
    column(section, label(title, "heading"), form(*((what, label(how, "muted")) for what, how in lines)), None)
    return section


def show_shortcuts(window: QMainWindow) -> None:
    """The keys are read from the menus, so the list cannot go stale."""
    keys = [
        (action.iconText(), " or ".join(k.toString(QKeySequence.SequenceFormat.NativeText) for k in action.shortcuts()))
        for menu in window.menuBar().findChildren(QMenu)
        for action in menu.actions()
        if action.shortcuts()
    ]
    half = (len(keys) + 1) // 2
    dialog = QDialog(window)
    dialog.setWindowTitle("Mouse and keyboard")
    close = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
    close.rejected.connect(dialog.reject)
    column(
        dialog,
        row(_section("In the view", list(_MOUSE)), _section("Keys", keys[:half]), _section("", keys[half:])),
        close,
    )
    dialog.exec()
    dialog.deleteLater()


def show_about(window: QMainWindow) -> None:
    QMessageBox.about(
        window, "About Strutwork", f"Strutwork {version('strutwork')}\n\nA workbench for parallel mechanisms."
    )
