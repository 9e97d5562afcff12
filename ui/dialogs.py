"""Questions, error reports and file dialogs. What they show is always plain text."""

import re
from collections.abc import Callable
from pathlib import Path
from typing import TypeAlias

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFileDialog, QMessageBox, QWidget

from ui import preferences

Answer: TypeAlias = QMessageBox.StandardButton
NOT_OPENED = "It could not be opened. Your work is unchanged."


def ask(parent: QWidget | None, question: str, detail: str, answers: Answer) -> int:
    """The user's choice among those answers and Cancel."""
    return _message(parent, QMessageBox.Icon.Question, question, detail, answers | Answer.Cancel)


def report(parent: QWidget | None, outcome: str, error: Exception) -> None:
    _message(parent, QMessageBox.Icon.Warning, outcome, cause_of(error), Answer.Ok)


def inform(parent: QWidget | None, outcome: str, detail: str) -> None:
    _message(parent, QMessageBox.Icon.Information, outcome, detail, Answer.Ok)


def cause_of(error: Exception) -> str:
    return f"{error.filename}: {error.strerror}." if isinstance(error, OSError) and error.filename else str(error)


def _message(parent: QWidget | None, icon: QMessageBox.Icon, text: str, detail: str, buttons: Answer) -> int:
    box = QMessageBox(icon, "Strutwork", "", buttons, parent)
    if buttons & Answer.Yes:  # which always replaces a file, so a stray Enter must not choose it
        box.setDefaultButton(Answer.Cancel)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setText(f"{text}\n\n{detail}".strip())
    answer = box.exec()
    box.deleteLater()
    return answer


def file_stem(name: str) -> str:
    """A name made safe for a file on any system."""
    return re.sub(r"[^\w-]+", "-", name).strip("-").lower()[:60] or "untitled"


def choose_file(parent: QWidget, title: str, filters: str) -> Path | None:
    name, _ = QFileDialog.getOpenFileName(parent, title, str(preferences.last_folder()), f"{filters};;All files (*)")
    if name:
        preferences.set_last_folder(Path(name).parent)
    return Path(name) if name else None


def save_file(parent: QWidget, title: str, name: str, filters: str, write: Callable[[Path], object]) -> Path | None:
    """Ask where to save and do so, reporting a failure. `filters` is such as "PNG (*.png);;SVG (*.svg)"."""
    dialog = QFileDialog(parent, title, str(preferences.last_folder()), filters)
    dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)

    def use_suffix_of(chosen: str) -> None:
        dialog.setDefaultSuffix(re.findall(r"\*\.(\w+)", chosen)[0])

    use_suffix_of(filters)
    dialog.filterSelected.connect(use_suffix_of)
    dialog.selectFile(file_stem(name))
    path = Path(dialog.selectedFiles()[0]) if dialog.exec() else None
    suffix = dialog.defaultSuffix()
    dialog.deleteLater()
    if path and path.suffix[1:].lower() not in re.findall(r"\*\.(\w+)", filters):  # Qt takes "rig v1.2" to have one
        path = path.with_name(f"{path.name}.{suffix}")
        if path.exists() and ask(parent, f"Replace {path.name}?", "", Answer.Yes) != Answer.Yes:
            return None
    try:
        if path:
            write(path)
            preferences.set_last_folder(path.parent)
    except (OSError, ValueError) as error:
        report(parent, "The file was not saved.", error)
        return None
    return path
