"""Opening and saving, with a question before any edit, entry or result is lost."""

import itertools
from collections.abc import Callable
from datetime import datetime
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QImage
from PySide6.QtWidgets import QWidget

from kinematics import DesignError, Machine
from kinematics.exchange.snapshot import SUFFIX, Snapshot, save_snapshot
from kinematics.exchange.work import read_work
from kinematics.machine.design import Design, preset_design
from kinematics.text.robot_formats import MJCF_SUFFIXES, is_mjcf
from ui import dialogs, preferences
from ui.design_file import DesignFile
from ui.dialogs import Answer
from ui.document import Document, Tone
from ui.importing import ImportDialog
from ui.pictures import png, save_png, thumbnail
from ui.widgets.basics import finish_typing

_FOR_PRINT = 3  # a saved view is this many times as wide and high as the view


class Filing(QObject):
    files_changed = Signal()  # the recent files or the snapshots

    def __init__(self, document: Document, picture: Callable[[int], QImage], window: QWidget) -> None:
        """`picture` gives the view, enlarged by a factor."""
        super().__init__(window)
        self._document, self._picture, self._window = document, picture, window
        document.open_requested.connect(self.open_machine)

    def may_discard(self) -> bool:
        """Whether the open work can go: it is saved, or the user says so."""
        finish_typing()
        document = self._document
        changes, results = document.modified, document.has_unsaved_results
        if not (changes or results):
            return True
        if results:
            question = f"Save the {'changes and ' if changes else ''}results of {document.title}?"
            detail = "They will be lost otherwise. Results are saved as a snapshot in the gallery."
        else:
            question, detail = f"Save the changes to {document.title}?", "They will be lost otherwise."
        answer = dialogs.ask(self._window, question, detail, Answer.Save | Answer.Discard)
        if answer != Answer.Save:
            return answer == Answer.Discard
        if changes and not self.save():
            return False
        return not results or self.take_snapshot()

    def open(self) -> None:
        kinds = f"Designs, snapshots and MJCF models (*.toml *{SUFFIX} *{' *'.join(MJCF_SUFFIXES)})"
        if path := dialogs.choose_file(self._window, "Open", kinds):
            self.open_path(path)

    def open_path(self, path: Path) -> None:
        def read() -> tuple[Snapshot, DesignFile | None]:
            work, text = read_work(path)
            return work, None if text is None else DesignFile.holding(path, text)

        if is_mjcf(path):
            ImportDialog(self._window, path, self.open_new).open()
        elif self._open(read):
            self._remember(path)

    def open_preset(self, name: str) -> None:
        self.open_machine(Machine(preset_design(name)))

    def open_machine(self, machine: Machine) -> None:
        self._open(lambda: (Snapshot(machine.home), None))

    def open_new(self, design: Design) -> bool:
        """False if the user would rather keep the open work."""
        if agreed := self.may_discard():
            self._document.begin(design)
        return agreed

    def _open(self, read: Callable[[], tuple[Snapshot, DesignFile | None]]) -> bool:
        """A file that cannot be read is refused before the open work is put in question."""
        try:
            snapshot, file = read()
            if not self.may_discard():
                return False
            if file and self._document.path:
                snapshot, file = read()  # saving may just have rewritten that very file
        except DesignError as error:
            dialogs.report(self._window, dialogs.NOT_OPENED, error)
            return False
        self._document.open(snapshot, file)
        return True

    def save(self) -> bool:
        if self._document.path is None:
            return self.save_as()
        try:
            return self._save_design(self._document.path)
        except (OSError, ValueError) as error:
            dialogs.report(self._window, "The design was not saved.", error)
            return False

    def save_as(self) -> bool:
        saved = False

        def write(path: Path) -> None:
            nonlocal saved
            saved = self._save_design(path)

        dialogs.save_file(self._window, "Save design", self._document.name, "Designs (*.toml)", write)
        return saved

    def _save_design(self, path: Path) -> bool:
        """False if the user would rather keep what is on disk."""
        if (file := self._document.file) and file.would_lose_changes(path):
            question = f"{path.name} has changed on disk since this window read or saved it. Replace it?"
            detail = f"The changes in {path} would be lost. To keep both, cancel and use Save as with another name."
            if dialogs.ask(self._window, question, detail, Answer.Yes) != Answer.Yes:
                return False
        self._document.save(path)
        self._remember(path)
        self._document.notify(f"Saved {path.name}.", Tone.INFO)
        return True

    def take_snapshot(self) -> bool:
        """Keep the work in the gallery's folder, under a name of its own."""
        folder, name = preferences.snapshot_folder(), self._document.name
        paths = (folder / f"{dialogs.file_stem(name)}-{number}{SUFFIX}" for number in itertools.count(1))
        try:
            folder.mkdir(parents=True, exist_ok=True)
            self._save_snapshot(next(path for path in paths if not path.exists()), f"{name} {datetime.now():%H:%M}")
        except OSError as error:
            dialogs.report(self._window, "The snapshot was not saved. Choose another folder in the gallery.", error)
            return False
        return True

    def save_snapshot_as(self) -> None:
        name, kind = self._document.name, f"Snapshots (*{SUFFIX})"
        if path := dialogs.save_file(
            self._window, "Save snapshot", name, kind, lambda p: self._save_snapshot(p, p.stem)
        ):
            self._remember(path)

    def _save_snapshot(self, path: Path, title: str) -> None:
        self._document.end_playback()  # so that the picture is of the pose that is kept
        save_snapshot(self._document.snapshot(title, png(thumbnail(self._picture(1)))), path)
        self._document.note_snapshot_saved()
        self._document.notify(f"Snapshot saved as {path.name}.", Tone.INFO)
        self.files_changed.emit()

    def save_view(self) -> None:
        name, picture = self._document.name, self._picture(_FOR_PRINT)
        dialogs.save_file(self._window, "Save view", name, "PNG images (*.png)", lambda path: save_png(picture, path))

    def _remember(self, path: Path) -> None:
        preferences.add_recent_file(path)
        self.files_changed.emit()
