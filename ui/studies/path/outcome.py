"""What came of a run: its summary, player and marks, with its plots and its trace."""

from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QWidget

from kinematics import Configuration, Machine
from kinematics.analysis.assumptions import force_caveat, with_caveat
from kinematics.analysis.drive_summary import summarise_motion
from kinematics.analysis.loads import loads_along
from kinematics.analysis.loads.files import save_loads
from kinematics.analysis.paths import Motion, Replay, save_motion, save_replay
from kinematics.analysis.paths.platform import platform_peaks
from kinematics.analysis.result import Progress
from ui import dialogs
from ui.document import Document
from ui.exporting import start_export
from ui.studies.path.loads import PeakLoads
from ui.studies.path.plots import PathPlots
from ui.studies.path.source import NAME
from ui.studies.path.trace import marked_trace
from ui.theme import theme
from ui.widgets.basics import button, label, row, set_role, stack
from ui.widgets.drive_table import DriveTable
from ui.widgets.marks import MarkChoice
from ui.widgets.player import Player


def _save_run(machine: Machine, run: Motion | Replay, with_loads: bool, file: Path, progress: Progress) -> None:
    if isinstance(run, Replay):
        save_replay(machine, run, file)
    elif with_loads:
        save_loads(run, loads_along(machine, run, components=True, progress=progress), file)
    else:
        save_motion(machine, run, file)


class Outcome(QWidget):
    """Hidden while there is no result. Its owner finds a place for `plots`."""

    def __init__(self, document: Document, parent: QWidget) -> None:
        super().__init__(parent)
        self._document = document
        self._frame: Configuration | None = None  # what was last played
        self._summary = label(wrap=True)
        self._summary.setAccessibleName("Outcome of the run")
        self._player = Player(document, "path")
        self._player.sought.connect(self._play)
        self._export = button("Export…", "Save the rows as a CSV file", self._save)
        self.plots = PathPlots(document)
        self.plots.sought.connect(self._player.stop_at)
        self._marks = MarkChoice(document, self.plots)
        self._marks.sought.connect(self._player.stop_at)
        headline = row(self._summary, self._export)
        headline.setStretch(0, 1)
        self._drives = DriveTable()
        self._peaks = label(role="muted", wrap=True)
        self._loads = PeakLoads(document)
        self._loads.changed.connect(lambda: self.plots.show_loads(self._loads.loads))
        self._loads.plot_wanted.connect(lambda: self.plots.choose("loads"))
        self._loads.sought.connect(self._player.stop_at)
        stack(self, self._player, headline, self._marks, self._drives, self._peaks, self._loads)
        document.results_changed.connect(self._show)
        document.opened.connect(self._show)
        theme.changed.connect(self._draw_trace)
        self._show()

    @property
    def result(self) -> Motion | Replay | None:
        return self._document.result(NAME, Motion) or self._document.result(NAME, Replay)

    @property
    def on_frame(self) -> bool:
        """Whether the view shows a frame of this run."""
        return self._frame is not None and self._document.frame is self._frame

    def follow_loads(self) -> None:
        self._loads.follow(self._document.result(NAME, Motion))

    def _show(self, name: str = NAME) -> None:
        if name != NAME:
            return
        self.follow_loads()
        result = self.result
        marks = result.marks_and_stop if result else ()
        playable = result is not None and len(result.rows) > 0
        self.setVisible(result is not None)
        self._summary.setText(result.summary if result else "")
        set_role(self._summary, "warning" if marks else "")
        self._export.setEnabled(playable)
        self._marks.show_marks(marks if playable else ())
        self._player.setVisible(playable)
        machine = self._document.machine
        self._drives.show_summary(summarise_motion(machine, result) if isinstance(result, Motion) else None)
        self._peaks.setText(platform_peaks(machine, result) if isinstance(result, Motion) else "")
        if result and playable:
            self._player.set_span(*result.samples.time[[0, -1]].tolist())
            if self.on_frame:
                self._play(self._player.value)
            else:
                self._player.show_match(result.samples.time, result.samples.state, self._document.configuration.state)
                self.plots.set_cursor(self._player.value)
        else:
            if self.on_frame:
                self._document.end_playback()
            self._player.pause()
            self._player.show_value(0)
        self.plots.refresh()
        self._draw_trace()

    def _draw_trace(self) -> None:
        document = self._document
        document.set_layer(NAME, marked_trace(document.machine, result) if (result := self.result) else [])

    def _play(self, time: float) -> None:
        if not ((result := self.result) and len(result.rows)):
            return
        self._frame = result.configuration(self._document.machine, time)
        self._document.show_frame(self._frame)
        self.plots.set_cursor(time)
        end = result.samples.time[-1]  # a stop lies just after it
        if here := [mark for mark in result.marks_and_stop if min(mark.start, end) <= time <= mark.end]:
            self._document.notify(str(here[-1]), legs=tuple(mark.leg for mark in here if mark.leg is not None))

    def _save(self) -> None:
        machine, result, loads = self._document.machine, self.result, self._loads.loads
        if result is None:
            return
        if isinstance(result, Replay):
            what, caveat = "poses", ""
        elif loads:
            what, caveat = "drives and loads", loads.caveat
        else:
            what, caveat = "drives", force_caveat(machine)
        write = partial(start_export, self._document, self, partial(_save_run, machine, result, loads is not None))
        title = with_caveat(f"Export the {what}", caveat)
        dialogs.save_file(self, title, f"{machine.name} {what}", "CSV tables (*.csv)", write)
