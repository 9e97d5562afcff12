"""A linkage's cycle, worked out afresh after every edit and played in the viewport."""

from PySide6.QtGui import QHideEvent, QShowEvent
from PySide6.QtWidgets import QCheckBox

from kinematics.analysis.assumptions import force_caveat, with_caveat
from kinematics.analysis.cycle import Cycle, bounded
from kinematics.analysis.drive_summary import summarise_cycle
from kinematics.machine.cranks import FASTEST
from kinematics.machine.linkages import linkage_of
from ui import dialogs
from ui.document import Document
from ui.studies import StudyPanel
from ui.studies.cycle.follower import Follower
from ui.studies.cycle.groups import GroupsPage
from ui.studies.cycle.links import LinksPage
from ui.studies.cycle.pins import PinsPage
from ui.studies.cycle.plots import CyclePlots
from ui.studies.cycle.split import SplitPage
from ui.studies.cycle.survey import NAME, is_sketched
from ui.widgets.basics import button, check_box, column, keep_room, label, row, set_role
from ui.widgets.drive_table import DriveTable
from ui.widgets.numbers import NumberBox
from ui.widgets.pages import Pages
from ui.widgets.payload_line import PayloadLine
from ui.widgets.player import Player

_SECONDS = 4  # for one cycle at normal playing speed
_SHOWN = {
    "paths": ("Paths", "Show the path of every moving joint"),
    "forces": ("Forces", "Show the force of each pin on its most loaded link"),
    "grips": ("Drag joints", "Let the joints be dragged in the view, which changes the links"),
}


class CyclePanel(StudyPanel):
    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self._follower = follower = Follower(document, self)
        follower.surveyed.connect(self._show)
        self._player = player = Player(document, "the cycle", "%", 0)
        player.set_span(0, 100, 100 / _SECONDS)
        player.sought.connect(lambda percent: follower.play(percent / 100))
        follower.turned.connect(lambda share: player.show_value(100 * share))
        self.plots = plots = CyclePlots(document, follower)
        plots.angle_chosen.connect(lambda angle: player.stop_at(100 * follower.share_at(angle)))
        self._peak, self._summary = label(role="figure", wrap=True), label(role="muted", wrap=True)
        self._export = button("Export…", "Save every quantity at every step as CSV", self._save)
        self._checks = {key: self._check(key, *words) for key, words in _SHOWN.items()}
        self._pages: dict[str, PinsPage | SplitPage | LinksPage | GroupsPage] = {
            "Pins": PinsPage(document),
            "Split": SplitPage(document),
            "Links": LinksPage(document, follower.redraw),
            "Groups": GroupsPage(document),
        }
        self._tabs = Pages("Pages of the cycle", self._pages, self._export)
        self._tabs.turned.connect(lambda title: document.remember(NAME, page=title))
        self._speed = NumberBox("Crank speed", " rpm")
        self._speed.setToolTip("The crank's speed. Positive is counter-clockwise")
        self._speed.setRange(-FASTEST, FASTEST)
        self._speed.valueChanged.connect(lambda rpm: document.configure(NAME, rpm=rpm))
        checks = row(*self._checks.values(), None, self._speed)
        self._drive = DriveTable()
        keep_room(self._drive)
        column(
            self, player, checks, self._peak, self._drive, self._tabs, self._summary, PayloadLine(document), None
        ).setSpacing(4)

    @property
    def cycle(self) -> Cycle | None:
        return survey.cycle if (survey := self._follower.survey) else None

    def run(self) -> None:
        self.plots_wanted.emit()
        (self._player.pause if self._player.playing else self._player.play)()

    def showEvent(self, event: QShowEvent) -> None:
        self._follower.refresh()
        self.plots_wanted.emit()

    def hideEvent(self, event: QHideEvent) -> None:
        self._follower.clear()

    def _check(self, key: str, text: str, meaning: str) -> QCheckBox:
        check = check_box(text, meaning)
        check.clicked.connect(lambda on: self.document.remember(NAME, **{key: on}))
        return check

    def _show(self) -> None:
        if cycle := self.cycle:
            peak = f"Peak torque {bounded(cycle.peak_torque, 'N·m')}"
            self._peak.setText(with_caveat(peak, force_caveat(cycle.machine)))
            summary = f"{cycle.summary} Peak shaking force {bounded(cycle.peak_shaking_force, 'N')}."
            self._summary.setText(f"{summary} Shown are {cycle.caveat}." if cycle.caveat else summary)
        else:
            self._peak.setText("No cycle")
            self._summary.setText(self._follower.failure)
            self._player.pause()
        self._drive.show_summary(summarise_cycle(cycle) if cycle else None)
        sketched = is_sketched(self.document.machine)
        self._checks["grips"].setVisible(sketched)
        self._speed.setVisible(not sketched)
        self._speed.show_value(self._follower.rpm or 0.0)
        has_crank = not sketched or bool(linkage_of(self.document.machine).graph.crank)
        set_role(self._summary, "warning" if has_crank and not cycle else "muted")
        for widget in (self._player, self._export):
            widget.setEnabled(cycle is not None)
        for key, check in self._checks.items():
            check.setChecked(self.document.setting(NAME, key, True))
        self._tabs.show_page(self.document.setting(NAME, "page", ""), without=() if sketched else ("Links", "Groups"))
        self._pages[self._tabs.title].show_cycle(cycle)

    def _save(self) -> None:
        if cycle := self.cycle:
            name = f"{self.document.machine.name} cycle"
            dialogs.save_file(self, "Export the cycle", name, "CSV tables (*.csv)", cycle.save)


PANEL = CyclePanel
